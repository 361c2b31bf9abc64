//! The parity checks of a code. Each is a *row* of the check matrix, with a bit for each bit of the word.

use bchgen_code::Code;
use bchgen_rtl::{Bits, Expr};

use super::{
    formulas::{LUT_INPUTS, sum},
    positions::locator_rows,
};
use crate::kit::Unit;

/// The sums of more rows than this are too many to look through.
const MOST_MIXED_ROWS: usize = 14;

/// A wire with the parity of the word under each of its rows.
pub(super) struct Checks {
    pub value: Expr,
    pub rows: Vec<Bits>,
}

impl Checks {
    pub fn new(top: &mut Unit, name: &str, word: &Expr, rows: &[Bits], doc: &str) -> Self {
        let value = top.described_wire(name, Expr::concat(rows.iter().map(|row| parity(word, row))), doc);
        Self { value, rows: rows.to_vec() }
    }
}

/// The sums of the rows that it was given.
#[derive(Default)]
struct Span(Vec<(usize, Bits)>);

impl Span {
    /// `row` less a sum that clears as many of its lowest bits as any can.
    fn reduce(&self, mut row: Bits) -> Bits {
        for (pivot, known) in &self.0 {
            if row.bit(*pivot) {
                row ^= known;
            }
        }
        row
    }

    /// Takes `row` in, and tells whether it was outside.
    fn insert(&mut self, row: &Bits) -> bool {
        let rest = self.reduce(row.clone());
        let pivot = rest.iter_ones().next();
        self.0.extend(pivot.map(|pivot| (pivot, rest)));
        pivot.is_some()
    }
}

/// The change to the `bits` below the message that would make the word a codeword, from `all` of its checks.
pub(super) fn differences(all: &[Checks], bits: usize) -> Expr {
    let rows: Vec<_> = all.iter().flat_map(|checks| &checks.rows).collect();
    let mut span = Span::default();
    let unit = |width, one| Bits::from_fn(width, |bit| bit == one);
    // Behind each row stands its number, so that a sum of rows says which they are.
    for (number, row) in rows.iter().enumerate() {
        span.insert(&Bits::concat([&row.slice(0, bits), &unit(rows.len(), number)]));
    }
    let sums = (0..bits).map(|bit| span.reduce(unit(bits + rows.len(), bit)).slice(bits, rows.len()));
    Expr::concat(all.iter().map(|checks| &checks.value)).linear(sums.collect())
}

/// The checks that a binary `code` has beyond `known`, none of them a sum of others. That of the extension bit is first.
pub(super) fn further_rows(code: &Code, known: &[Bits]) -> Vec<Bits> {
    let mut span = Span::default();
    known.iter().for_each(|row| _ = span.insert(row));
    let parity = code.extended().then(|| Bits::ones(code.length()));
    let of_roots = code.root_cosets().into_iter().flat_map(|coset| locator_rows(code, coset[0] as i64));
    parity.into_iter().chain(of_roots).filter(|row| span.insert(row)).collect()
}

/// As many checks as `rows`, which say the same and read the fewest bits.
pub(super) fn lightest(rows: &[Bits]) -> Vec<Bits> {
    if rows.len() > MOST_MIXED_ROWS {
        return rows.to_vec();
    }
    let mut sums = vec![Bits::zero(rows[0].width())];
    for row in rows {
        for index in 0..sums.len() {
            sums.push(sums[index].clone());
            *sums.last_mut().expect("one was just added") ^= row;
        }
    }
    sums.sort_by_key(Bits::count_ones);
    let mut span = Span::default();
    sums.into_iter().filter(|row| span.insert(row)).take(rows.len()).collect()
}

/// The parity of the bits of `word` that `row` covers, a LUT's worth at a time. Synthesis keeps that shape.
fn parity(word: &Expr, row: &Bits) -> Expr {
    let ones: Vec<_> = row.iter_ones().collect();
    let part = |ones: &[usize]| {
        let (lo, width) = (ones[0], ones[ones.len() - 1] + 1 - ones[0]);
        word.slice(lo, width).linear(vec![row.slice(lo, width)])
    };
    sum(&ones.chunks(LUT_INPUTS).map(part).collect::<Vec<_>>(), LUT_INPUTS)
}
