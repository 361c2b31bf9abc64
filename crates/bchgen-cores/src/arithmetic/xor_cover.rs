//! Chooses shared sums of a few bits, so that each of some given sums of those bits is short.
//!
//! A sum of bits is a *pattern*, with a 1 for each bit that it takes. A table holds the fewest terms that make
//! each pattern. So terms that cancel are found too: `a + b + c` may be `(a + b + c + d) + d`.

/// The most bits. The table doubles with each.
pub(super) const WIDEST: usize = 14;
/// Where the patterns times the table's size are no more than this, each choice is tried a second time.
const MOST_REVISED: usize = 1 << 12;
/// The cost of a LUT on one device.
pub(super) const LUT: usize = 150;
const NUDGE: usize = LUT / 10;

pub(super) type Pattern = usize;

/// What is to be made, and at what price.
pub(super) struct Demand<'a> {
    pub bits: usize,
    /// Each pattern, and the number of rows that take it.
    pub patterns: Vec<(Pattern, usize)>,
    /// The cost of a row with so many terms.
    pub row_costs: &'a [usize],
    /// The most bits in a shared sum.
    pub sum_bits: usize,
    pub sum_cost: usize,
}

/// What the rows of one pattern save by a new sum, for each count of terms that they need beside it.
struct Saving {
    pattern: Pattern,
    by_rest: [usize; WIDEST + 1],
}

/// Shared sums, and the fewest terms that make each pattern with them.
pub(super) struct Cover {
    sums: Vec<Pattern>,
    fewest_terms: Vec<u8>,
}

impl Cover {
    fn new(bits: usize) -> Self {
        let mut fewest_terms = vec![0];
        for bit in 0..bits {
            fewest_terms.extend_from_within(..);
            fewest_terms[1 << bit..].iter_mut().for_each(|terms| *terms += 1);
        }
        Self { sums: Vec::new(), fewest_terms }
    }

    fn add(&mut self, sum: Pattern) {
        let table = &mut self.fewest_terms[..];
        for pattern in 0..table.len() {
            if table[pattern ^ sum] < table[pattern] {
                table[pattern] = table[pattern ^ sum] + 1;
            }
        }
        self.sums.push(sum);
    }

    /// What the rows would save if `sum` were shared too.
    fn gain(&self, savings: &[Saving], sum: Pattern) -> usize {
        let table = &self.fewest_terms[..];
        savings.iter().map(|saving| saving.by_rest[usize::from(table[saving.pattern ^ sum])]).sum()
    }

    /// The sums that `pattern` takes, and its single bits. No sum is taken that leaves the row's cost as it is.
    pub fn terms_of(&self, mut pattern: Pattern, row_costs: &[usize]) -> (Vec<Pattern>, Pattern) {
        let (mut sums, least) = (Vec::new(), row_costs[usize::from(self.fewest_terms[pattern])]);
        while row_costs[sums.len() + pattern.count_ones() as usize] > least {
            let shortens = |&&sum: &&Pattern| self.fewest_terms[pattern ^ sum] < self.fewest_terms[pattern];
            let cancelled = |&&sum: &&Pattern| (sum & !pattern).count_ones();
            let Some(&sum) = self.sums.iter().filter(shortens).min_by_key(cancelled) else { break };
            sums.push(sum);
            pattern ^= sum;
        }
        (sums, pattern)
    }
}

impl Demand<'_> {
    /// Shares the sums that save the most, until none saves more than it costs.
    ///
    /// In a small problem it then asks of each sum whether the others would do better without it.
    pub fn cover(&self) -> Cover {
        let candidates = light_patterns(self.bits, self.sum_bits);
        let mut best = self.grow(Cover::new(self.bits), &candidates);
        if self.patterns.len() << self.bits > MOST_REVISED {
            return best;
        }
        for doubted in best.sums.clone() {
            let mut others = Cover::new(self.bits);
            best.sums.iter().filter(|&&sum| sum != doubted).for_each(|&sum| others.add(sum));
            let other = self.grow(others, &candidates);
            if self.cost(&other) <= self.cost(&best) {
                best = other;
            }
        }
        best
    }

    /// One look at all candidates serves for each that then still saves nearly as much as the best.
    fn grow(&self, mut cover: Cover, candidates: &[Pattern]) -> Cover {
        loop {
            let mut savings = self.savings(&cover);
            let gain =
                |savings: &[_], cover: &Cover, sum| cover.gain(savings, sum).saturating_sub(self.sum_cost);
            let gains = candidates.iter().map(|&sum| (gain(&savings, &cover, sum), sum));
            let mut gains: Vec<_> = gains.filter(|&(gain, _)| gain > 0).collect();
            gains.sort_unstable_by(|a, b| b.cmp(a));
            let Some(enough) = gains.first().map(|&(best, _)| best - best / 5) else { return cover };
            for &(_, sum) in gains.iter().take_while(|&&(gain, _)| gain >= enough) {
                if gain(&savings, &cover, sum) >= enough {
                    cover.add(sum);
                    savings = self.savings(&cover);
                }
            }
        }
    }

    /// A nudge towards fewer terms leads the search over the steps of the rows' costs.
    fn row_cost(&self, terms: u8) -> usize {
        self.row_costs[usize::from(terms)] + usize::from(terms) * NUDGE
    }

    fn savings(&self, cover: &Cover) -> Vec<Saving> {
        let saving = |&(pattern, rows): &(Pattern, usize)| {
            let terms = cover.fewest_terms[pattern];
            let saved =
                |rest| rows * self.row_cost(terms).saturating_sub(self.row_cost(terms.min(rest as u8 + 1)));
            (terms > 1).then(|| Saving { pattern, by_rest: std::array::from_fn(saved) })
        };
        self.patterns.iter().filter_map(saving).collect()
    }

    fn cost(&self, cover: &Cover) -> usize {
        let of_rows = |&(pattern, rows): &(Pattern, usize)| rows * self.row_cost(cover.fewest_terms[pattern]);
        cover.sums.len() * self.sum_cost + self.patterns.iter().map(of_rows).sum::<usize>()
    }
}

/// The patterns of `bits` that take from 2 to `most` of them.
fn light_patterns(bits: usize, most: usize) -> Vec<Pattern> {
    let mut patterns: Vec<Pattern> = vec![0];
    for bit in 0..bits {
        let lighter = patterns.iter().filter(|pattern| (pattern.count_ones() as usize) < most);
        patterns.extend(lighter.map(|pattern| pattern | 1 << bit).collect::<Vec<_>>());
    }
    patterns.retain(|pattern| pattern.count_ones() >= 2);
    patterns
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn a_sum_serves_rows_that_lack_one_of_its_bits() {
        // No pair serves enough rows to pay, but each row is within one bit of the sum of all four.
        let rows = [0b0111, 0b1011, 0b1101, 0b1110];
        let row_costs = [0, 0, LUT, 2 * LUT, 2 * LUT, 2 * LUT];
        let patterns = rows.map(|row| (row, 1)).into();
        let demand = Demand { bits: 4, patterns, row_costs: &row_costs, sum_bits: 4, sum_cost: 3 * LUT };
        let cover = demand.cover();
        assert_eq!(
            rows.map(|row| cover.terms_of(row, &row_costs)),
            rows.map(|row| (vec![0b1111], row ^ 0b1111))
        );
    }
}
