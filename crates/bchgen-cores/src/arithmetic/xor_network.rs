//! Finds the sums that the rows of a GF(2) matrix have in common, so that it is small on narrow and on wide LUTs.
//!
//! Synthesis regroups only a few XORs at a time, so it does not find these by itself. Each shared sum is one LUT
//! straight on the inputs, which keeps the network at most one level deeper than the plain matrix.

use std::collections::BTreeMap;

use bchgen_rtl::Bits;

use super::LutInputs;
use super::xor_cover::{self, Demand, LUT, Pattern};

/// Sums are sought among this many neighbouring columns, which keeps the search linear in the matrix's size.
const WINDOW: usize = 32;
/// The most columns that are covered together, in a matrix that is too wide to be covered whole.
const COVER_WINDOW: usize = 10;
/// Such narrow windows pay only where many rows draw on each.
const FEWEST_ROWS_A_COLUMN: usize = 4;
/// What a shared sum costs beyond its LUTs, since synthesis does not keep every sum as it is written.
const SURCHARGE: usize = LUT / 2;
/// A matrix is left plain, and easier to read, unless sharing saves this much.
const WORTHWHILE: usize = LUT;

/// `rows` apply to the input with the `shared` sums of it appended.
pub(super) struct Network {
    pub shared: Vec<Bits>,
    pub rows: Vec<Bits>,
}

/// A set of rows.
type Rows = Vec<u64>;

fn common(a: &Rows, b: &Rows) -> Rows {
    a.iter().zip(b).map(|(a, b)| a & b).collect()
}

fn count_common(a: &Rows, b: &Rows) -> usize {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones() as usize).sum()
}

/// The LUTs of so many inputs that add up `terms`.
fn luts(terms: usize, inputs: usize) -> usize {
    terms.saturating_sub(1).div_ceil(inputs - 1)
}

/// The cost of a sum, on the narrow and the wide LUTs together.
fn cost(terms: usize, lut_inputs: LutInputs) -> usize {
    lut_inputs.iter().map(|&inputs| LUT * luts(terms, inputs)).sum()
}

/// The smallest network found for `rows`, if it is smaller than they are. Each row's last LUT has `addends`
/// other inputs, and each `block` of columns is one symbol or element. Covers save a few LUTs more than the
/// greedy search, but cost a map that `is_critical` up to 5% of its clock rate.
pub(super) fn factor(
    rows: &[Bits],
    block: usize,
    addends: usize,
    is_critical: bool,
    lut_inputs: LutInputs,
) -> Option<Network> {
    let width = rows.first()?.width();
    let size = |rows: &[Bits], addends| -> usize {
        rows.iter().map(|row| cost(row.count_ones() + addends, lut_inputs)).sum()
    };
    let plain = size(rows, addends);
    if rows.iter().all(|row| row.count_ones() + addends <= lut_inputs[0]) {
        return None;
    }
    let window = window(width, block);
    let covered = (!is_critical && (window == width || rows.len() >= FEWEST_ROWS_A_COLUMN * window))
        .then(|| by_covers(rows, window, addends, lut_inputs));
    let total = |network: &Network| {
        network.shared.len() * SURCHARGE + size(&network.shared, 0) + size(&network.rows, addends)
    };
    let best = covered.into_iter().chain([greedy(rows, width, lut_inputs[0])]).min_by_key(total)?;
    (total(&best) + WORTHWHILE <= plain).then_some(best)
}

/// The columns that are covered together. Whole blocks have the most in common.
fn window(width: usize, block: usize) -> usize {
    match block {
        _ if width <= xor_cover::WIDEST => width,
        ..=COVER_WINDOW => COVER_WINDOW / block * block,
        _ => block.div_ceil(block.div_ceil(COVER_WINDOW)),
    }
}

/// Cuts the input into windows, and shares in each the sums that make its part of the rows shortest.
fn by_covers(rows: &[Bits], window: usize, addends: usize, lut_inputs: LutInputs) -> Network {
    let width = rows[0].width();
    let row_cost = |terms: usize| match window == width {
        true => cost(terms + addends, lut_inputs),
        // The row has terms from other windows too, so each takes its share of a LUT.
        false => lut_inputs.iter().map(|inputs| LUT * terms / (inputs - 1)).sum(),
    };
    let row_costs: Vec<_> = (0..=2 * window).map(row_cost).collect();
    let (mut shared, mut terms) = (Vec::new(), vec![Vec::new(); rows.len()]);
    for lo in (0..width).step_by(window) {
        let bits = window.min(width - lo);
        let patterns: Vec<_> = rows.iter().map(|row| row.field(lo, bits) as Pattern).collect();
        let mut sorted = patterns.clone();
        sorted.sort_unstable();
        let demand = Demand {
            bits,
            patterns: sorted.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect(),
            row_costs: &row_costs,
            sum_bits: lut_inputs[0],
            sum_cost: cost(2, lut_inputs) + SURCHARGE,
        };
        let cover = demand.cover();
        let mut columns = BTreeMap::new();
        for (&pattern, terms) in patterns.iter().zip(&mut terms) {
            let (sums, single) = cover.terms_of(pattern, &row_costs);
            terms.extend((0..bits).filter(|bit| single >> bit & 1 == 1).map(|bit| lo + bit));
            terms.extend(sums.into_iter().map(|pattern| {
                *columns.entry(pattern).or_insert_with(|| {
                    let mut sum = Bits::zero(width);
                    sum.set_field(lo, bits, pattern as u64);
                    shared.push(sum);
                    width + shared.len() - 1
                })
            }));
        }
    }
    let row = |terms: &Vec<usize>| {
        let mut row = Bits::zero(width + shared.len());
        terms.iter().for_each(|&column| row.set_bit(column, true));
        row
    };
    Network { rows: terms.iter().map(row).collect(), shared }
}

/// Shares the sum that saves the most, again and again.
fn greedy(rows: &[Bits], width: usize, lut_inputs: usize) -> Network {
    let mut columns = vec![vec![0; rows.len().div_ceil(64)]; width];
    for (index, row) in rows.iter().enumerate() {
        row.iter_ones().for_each(|column| columns[column][index / 64] |= 1 << (index % 64));
    }

    let mut shared = Vec::new();
    let mut users = Vec::new();
    let window = width.div_ceil(width.div_ceil(WINDOW).max(1)).max(1);
    for (number, columns) in columns.chunks_mut(window).enumerate() {
        while let Some((members, rows)) = best_sum(columns, lut_inputs) {
            for &member in &members {
                columns[member].iter_mut().zip(&rows).for_each(|(column, taken)| *column &= !taken);
            }
            let mut sum = Bits::zero(width);
            members.iter().for_each(|member| sum.set_bit(number * window + member, true));
            shared.push(sum);
            users.push(rows);
        }
    }

    columns.extend(users);
    let row = |index: usize| {
        Bits::from_fn(columns.len(), |column| columns[column][index / 64] >> (index % 64) & 1 == 1)
    };
    Network { shared, rows: (0..rows.len()).map(row).collect() }
}

/// The columns whose sum saves the most, and the rows that use it. It is grown from the commonest pair.
fn best_sum(columns: &[Rows], lut_inputs: usize) -> Option<(Vec<usize>, Rows)> {
    let pairs = (0..columns.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let (a, b) = pairs.max_by_key(|&(a, b)| count_common(&columns[a], &columns[b]))?;
    let (mut members, mut rows) = (vec![a, b], common(&columns[a], &columns[b]));
    // The sum costs a LUT, and each user sheds all of its inputs but one.
    let mut best = (lut_inputs - 1, None);
    loop {
        let shed = count_common(&rows, &rows) * (members.len() - 1);
        if shed > best.0 {
            best = (shed, Some((members.clone(), rows.clone())));
        }
        let others = (0..columns.len()).filter(|column| !members.contains(column));
        match others.max_by_key(|&column| count_common(&rows, &columns[column])) {
            Some(next) if members.len() < lut_inputs => {
                rows = common(&rows, &columns[next]);
                members.push(next);
            }
            _ => return best.1,
        }
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    /// A dense matrix from a fixed stream of bits.
    fn dense(rows: usize, columns: usize) -> Vec<Bits> {
        let mut state = 0x9e37_79b9_7f4a_7c15_u64;
        let mut bit = |_| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            state >> 63 == 1
        };
        (0..rows).map(|_| Bits::from_fn(columns, &mut bit)).collect()
    }

    /// The matrix that `network` stands for.
    fn expanded(network: &Network, width: usize) -> Vec<Bits> {
        let expand = |row: &Bits| {
            let mut sum = row.slice(0, width);
            row.iter_ones()
                .filter(|&column| column >= width)
                .for_each(|column| sum ^= &network.shared[column - width]);
            sum
        };
        network.rows.iter().map(expand).collect()
    }

    const LUT_INPUTS: LutInputs = [4, 6];

    fn size(rows: &[Bits], addends: usize, inputs: usize) -> usize {
        rows.iter().map(|row| luts(row.count_ones() + addends, inputs)).sum()
    }

    #[test]
    fn a_network_is_the_same_map_in_fewer_luts_of_either_size() {
        for (rows, columns, block, addends) in [
            (13, 13, 13, 2),
            (128, 8, 8, 4),
            (104, 8, 1, 3),
            (70, 100, 10, 0),
            (300, 37, 1, 0),
            (60, 42, 14, 0),
            (9, 70, 1, 0),
        ] {
            let matrix = dense(rows, columns);
            let network =
                factor(&matrix, block, addends, false, LUT_INPUTS).expect("a dense matrix has sums to share");
            assert_eq!(expanded(&network, columns), matrix);
            assert!(network.shared.iter().all(|sum| sum.count_ones() <= 4));
            for inputs in LUT_INPUTS {
                let found = network.shared.len() + size(&network.rows, addends, inputs);
                assert!(found < size(&matrix, addends, inputs), "{rows} by {columns} on {inputs} inputs");
            }
        }
    }

    #[test]
    fn many_sums_of_a_byte_take_no_more_than_a_lut_each_and_two_tables_of_four_bits() {
        let network =
            factor(&dense(128, 8), 8, 1, false, LUT_INPUTS).expect("a dense matrix has sums to share");
        assert!(network.shared.len() + size(&network.rows, 1, 4) <= 128 + 2 * 11);
    }

    #[test]
    fn a_sparse_matrix_is_left_plain() {
        let pairs: Vec<_> = (0..8).map(|row| Bits::from_u64(9, 3 << row)).collect();
        assert!(factor(&pairs, 9, 1, false, LUT_INPUTS).is_none());
    }
}
