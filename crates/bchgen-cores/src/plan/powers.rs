//! Which power of beta each syndrome, symbol and term stands for.

use bchgen_code::Code;

use super::{Plan, Solver};

/// The rotator takes about as many cells as it saves in five syndromes.
const FEWEST_ROTATED_SYNDROMES: usize = 8;

/// Where a syndrome comes from.
pub(crate) struct SyndromeSource {
    pub power: i64,
    /// An earlier syndrome and the exponent that gives this one, which then needs no register.
    pub conjugate_of: Option<(i64, i64)>,
}

impl Plan {
    /// The powers of the syndromes of `code`, in the solver's order. A weaker code has none for some places.
    pub(crate) fn solver_syndromes(&self, code: &Code) -> Vec<Option<i64>> {
        let first = i64::from(code.first_root());
        let own = first..first + code.d() as i64 - 1;
        let powers =
            self.equation.syndrome_powers().into_iter().map(|power| power + first - self.equation.first_root);
        powers.map(|power| own.contains(&power).then_some(power)).collect()
    }

    /// Whether all codes have the same first root.
    pub fn shares_first_root(&self) -> bool {
        self.codes.iter().all(|code| code.first_root() == self.codes[0].first_root())
    }

    /// The syndromes that the solver takes, by rising power.
    pub(crate) fn syndrome_sources(&self) -> Vec<SyndromeSource> {
        let code = self.code(0);
        let (period, q) = (code.natural_length() as i64, i64::from(code.q()));
        let mut powers: Vec<_> =
            self.codes.iter().flat_map(|code| self.solver_syndromes(code)).flatten().collect();
        let is_closed = self.equation.binary && matches!(self.solver, Solver::Peterson { .. });
        powers.retain(|power| power % 2 == 1 || !(is_closed || self.squares_syndromes()));
        powers.sort_unstable();
        powers.dedup();
        // For each residue, the nearest of its conjugates so far.
        let mut known = vec![None; period as usize];
        let mut source = |power: i64| {
            let conjugate_of = known[(power % period) as usize];
            let exponents = std::iter::successors(Some(q), |exponent| Some(exponent * q));
            for exponent in exponents.take_while(|&exponent| exponent < i64::from(code.field().size())) {
                let entry: &mut Option<(i64, i64)> = &mut known[(power * exponent % period) as usize];
                if entry.is_none_or(|(_, farther)| exponent < farther) {
                    *entry = Some((power, exponent));
                }
            }
            SyndromeSource { power, conjugate_of }
        };
        let is_needed =
            |source: &SyndromeSource| source.conjugate_of.is_none() || !self.equation.detects_only;
        powers.into_iter().map(&mut source).filter(is_needed).collect()
    }

    /// The powers of the syndromes that have a register. The others are their conjugates.
    pub(crate) fn registered_syndromes(&self) -> Vec<i64> {
        let sources = self.syndrome_sources().into_iter();
        sources.filter(|source| source.conjugate_of.is_none()).map(|source| source.power).collect()
    }

    /// Whether each word passes the rotator, so that every syndrome adds the same value on a beat.
    ///
    /// That needs a word of the code's natural length, a symbol at a time. It pays where many syndromes would each
    /// take more than one LUT's worth of a symbol's bits.
    pub(crate) fn rotates_words(&self) -> bool {
        let code = self.code(0);
        let is_plain = !(self.is_switched() || self.variable_length() || self.equation.is_seeded());
        let is_cyclic = code.length() == code.natural_length() && self.field().characteristic() == 2;
        self.has_steps_to_spare
            && is_plain
            && is_cyclic
            && (self.shape.lanes, self.datapath().shape.depth) == (1, 1)
            && self.symbol_bits() > self.device.lut_inputs[0]
            && self.registered_syndromes().len() >= FEWEST_ROTATED_SYNDROMES
    }

    /// Whether the syndromes count powers of x from a word's end, since words differ in length.
    pub(crate) fn counts_from_end(&self) -> bool {
        self.is_switched() || self.variable_length() && self.loops()
    }

    /// Whether a locator must then be moved to its word's start for the search.
    pub(crate) fn scales_locator(&self) -> bool {
        self.counts_from_end() && !self.equation.detects_only
    }

    /// The symbol whose locator is 1, for syndromes and solver.
    pub(crate) fn origin(&self, code: &Code) -> i64 {
        if self.counts_from_end() {
            (self.shape.rounds(code) * self.shape.lanes) as i64 - 1
        } else {
            self.search_origin()
        }
    }

    /// The origin for the search. It is the middle lane, which keeps the lanes' factors small.
    pub(crate) fn search_origin(&self) -> i64 {
        (self.shape.lanes / 2) as i64
    }

    /// The term of the locator that the search holds still.
    pub(crate) fn middle_term(&self) -> usize {
        self.equation.degree.div_ceil(2)
    }

    /// The power of beta by which term `index` of the locator grows from one symbol to the next.
    pub(crate) fn term_exponent(&self, index: usize) -> i64 {
        let centred = index as i64 - self.middle_term() as i64;
        if self.equation.binary { centred } else { -centred }
    }

    /// The same for the evaluator.
    pub(crate) fn evaluator_exponent(&self, code: &Code, index: usize) -> i64 {
        let first_root = i64::from(code.first_root());
        // Forney's factor X^(1-c) is part of the term. Peterson's evaluator is the error itself, times X^c.
        match self.solver {
            Solver::Peterson { .. } => first_root,
            _ => self.term_exponent(index) + first_root - 1,
        }
    }

    /// The coefficients that the solver hands to the search: the locator's, then the evaluator's.
    pub(crate) fn coefficients(&self) -> usize {
        self.equation.degree + 1 + self.equation.evaluator_terms()
    }

    /// The exponent of the term of coefficient `place` of those.
    pub(crate) fn coefficient_exponent(&self, code: &Code, place: usize) -> i64 {
        match place.checked_sub(self.equation.degree + 1) {
            Some(index) => self.evaluator_exponent(code, index),
            None => self.term_exponent(place),
        }
    }

    /// The punctured symbols whose values the search must see to lie in the alphabet.
    ///
    /// Take y^q - y of each such value y. For each root whose q-th power is a root too, these have a syndrome
    /// of zero. So with a run of g such roots, any g of them are zero once the others are.
    pub(crate) fn searched_punctures(&self) -> usize {
        let unproven = |code: &Code| {
            let (first, checks, period) = (code.first_root() as usize, code.d() - 1, code.natural_length());
            let is_root = |power: usize| (power + period - first % period) % period < checks;
            let implied: Vec<_> =
                (first..first + checks).map(|power| is_root(power * code.q() as usize)).collect();
            let run = implied.split(|&implied| !implied).map(<[bool]>::len).max().unwrap_or(0);
            self.equation.punctured.saturating_sub(run)
        };
        self.codes.iter().filter(|_| self.equation.punctured > 0).map(unproven).max().unwrap_or(0)
    }

    /// The lanes of the search: those of a round, and behind them one for each of those punctured symbols.
    pub(crate) fn search_lanes(&self) -> usize {
        self.shape.lanes + self.searched_punctures()
    }
}
