//! Which value the decoder's named registers hold on which step.

use bchgen_code::{Code, Element};

use crate::{
    decode::{datapath::Stages, inverter, rest, solution, solver},
    plan::{Plan, Solver},
};

/// A place and a time in one channel's datapath.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moment {
    /// The signal's name inside its unit.
    pub signal: String,
    /// The steps from the one on which the frame's last beat entered, for the word in slot 0. The word
    /// in slot `s` follows `s` steps later.
    pub step: usize,
}

/// Which value the decoder's named registers hold on which step. Elements are as
/// [`encode_element`](crate::encode_element) writes them.
#[derive(Clone, Copy, Debug)]
pub struct Schedule<'a> {
    plan: &'a Plan,
    stages: Stages,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        Self { plan, stages: plan.stages() }
    }

    /// The instance of `unit` (`syndrome`, `berlekamp`, `chien`, ...) that serves `channel`.
    pub fn instance(&self, unit: &str, channel: usize) -> String {
        self.plan.shape.instance(unit, channel)
    }

    /// The symbol whose locator is 1, for syndromes and solver. Counting from there, and not from the
    /// word's end, lets the search start at a shortened word's first symbol with no multiplier.
    pub fn origin(&self, code: &Code) -> i64 {
        self.plan.origin(code)
    }

    /// The origin for the search. It is the middle lane, which keeps the lanes' factors small.
    pub fn search_origin(&self) -> i64 {
        self.plan.search_origin()
    }

    /// The syndrome powers that have a register `syndrome_POWER_q`; the others are their conjugates.
    /// After round `r` of `R`, it holds the syndrome of the symbols so far, mask and all, times
    /// `beta^(-POWER * lanes * (R - 1 - r))`.
    pub fn syndrome_registers(&self) -> Vec<i64> {
        self.plan.registered_syndromes()
    }

    /// Whether a word passes the unit `rotator`. The syndrome unit then gets its symbol 1, then its later symbols, and
    /// last its symbol 0, with symbol 1 added to all but that first. Each comes a step sooner than `syndrome_delay`
    /// says, but for symbol 0, which follows the word's last. The registers hold Horner's plain sum of those, in
    /// which the first counts only at a root that is 1.
    pub fn rotates_words(&self) -> bool {
        self.plan.rotates_words()
    }

    /// The steps from a round's last beat entering to the syndrome registers holding its slot 0.
    pub fn syndrome_delay(&self) -> usize {
        self.stages.syndromes
    }

    /// Where `register` (`discrepancy`, `gamma` or `slack`) of the inversionless Berlekamp-Massey
    /// algorithm stands as iteration `iteration`, from 0, begins. `None` where no register holds it.
    /// A solver that divides has `quotient` in place of `gamma`: the discrepancy over gamma. Where `previous` starts at 0,
    /// it is 0 in the first iteration, and with [`Plan::leaves_previous_undefined`] until the first swap.
    ///
    /// `gamma` starts at 1 and the locator becomes `gamma * locator - discrepancy * x * previous`. `previous`
    /// starts at 1 in the binary form and with erasures, and otherwise at 0. In an iteration that takes a
    /// punctured symbol, in their order, or then an erasure, the latest beat's first, `discrepancy` is `1 / X`; in an idle one it is 0. `slack`, in two's
    /// complement, is the count of the other iterations less the errors found, which the general form doubles.
    pub fn iteration(&self, register: &str, iteration: usize) -> Option<Moment> {
        let start = self.stages.syndromes;
        match self.plan.solver {
            Solver::Detector | Solver::Peterson { .. } => None,
            // Until the punctured symbols are in, the values can be constants, which need no register.
            Solver::Unrolled => (iteration > self.plan.equation.punctured)
                .then(|| Moment { signal: format!("i{iteration}_{register}_q"), step: start + iteration }),
            Solver::Folded(folding) => {
                let section = iteration / folding.share;
                let prefix = solver::section_prefix(self.plan, section);
                let rounds = folding.loading() + section + iteration * folding.iteration_rounds();
                Some(Moment {
                    signal: format!("{prefix}{register}_q"),
                    step: start + rounds * self.plan.shape.depth + 1,
                })
            }
        }
    }

    /// Where the solver puts out coefficient `index` of the locator. It is defined for a word whose slack
    /// ends at 0 or more, within the equation's limit. Peterson's form gives a multiple of it, for a word that can be corrected.
    pub fn locator(&self, index: usize) -> Moment {
        self.coefficient(index)
    }

    /// As `locator`, where the evaluator's coefficients follow the locator's. It is also the search's input.
    pub fn coefficient(&self, place: usize) -> Moment {
        let (shifts, last) = std::iter::successors(Some(place), |&place| self.plan.shifts_from(place))
            .enumerate()
            .last()
            .unwrap_or_default();
        let port = solution::coefficients(self.plan).swap_remove(last).port;
        Moment { signal: port, step: self.stages.locator - shifts }
    }

    /// Where the search holds term `index` for round `round`: the locator's coefficient times
    /// `beta^(term_exponent(index) * (round * lanes + search_origin() - origin(code)))`.
    pub fn term(&self, index: usize, round: usize) -> Moment {
        Moment {
            signal: format!("term_{index}_q"),
            step: self.stages.search + 1 + round * self.plan.shape.depth,
        }
    }

    /// The registers of the evaluator's terms, which hold 0 while the search rests.
    pub fn evaluator_terms(&self) -> impl Iterator<Item = String> {
        let terms = solution::coefficients(self.plan).into_iter().skip(self.plan.equation.degree + 1);
        terms.map(|coefficient| format!("{}_q", coefficient.term))
    }

    /// What term `index` holds while the search rests.
    pub fn resting_term(&self, index: usize) -> Element {
        (index == self.plan.middle_term()).into()
    }

    /// The round from which the search rests on a word that has no error and no erasure, if it does.
    pub fn first_resting_round(&self) -> Option<usize> {
        (self.plan.searched_punctures() == 0).then_some(rest::FIRST_ROUND)
    }

    /// The power of beta by which all of a word's terms differ from that, for each symbol between the two origins.
    pub fn common_exponent(&self) -> i64 {
        if self.plan.variable_length() { -self.term_exponent(0) } else { 0 }
    }

    /// The steps from a frame's last beat entering to the search's `roots` for the first round of slot 0.
    pub fn root_delay(&self) -> usize {
        self.stages.chien.roots
    }

    /// As `root_delay`, to the corrections of that round.
    pub fn correction_delay(&self) -> usize {
        self.stages.corrections
    }

    /// The power of beta by which term `index` of the locator grows from one symbol to the next. The
    /// middle term is held still, which scales the sum and leaves its zeros where they are.
    pub fn term_exponent(&self, index: usize) -> i64 {
        self.plan.term_exponent(index)
    }

    /// As `term_exponent`, for term `index` of the first code's evaluator, which is in `evaluator_term_INDEX_q`.
    pub fn evaluator_exponent(&self, index: usize) -> i64 {
        self.plan.evaluator_exponent(self.plan.code(0), index)
    }

    /// In a decoder that lists errors, the register of the top level that is high while the last stage has an entry.
    pub fn list_entry(&self) -> Option<&'static str> {
        self.plan.lists_errors().then_some("offer_q")
    }

    /// The steps from a beat at the syndrome unit's inputs to its outputs holding that beat.
    pub fn syndrome_steps(&self) -> usize {
        self.clocked(self.stages.syndromes - self.stages.beats)
    }

    /// The steps from the search's `start` to its outputs `slope_LANE` and `value_LANE` for the first round.
    pub fn sum_steps(&self) -> usize {
        self.clocked(self.stages.chien.sums - self.stages.search)
    }

    /// The steps from the search's `start` to its output `roots` for the first round.
    pub fn root_steps(&self) -> usize {
        self.clocked(self.stages.chien.roots - self.stages.search)
    }

    /// The steps that `NAME_gf_inverse` takes, in a core that has it.
    pub fn inverse_steps(&self) -> usize {
        self.clocked(inverter::latency(self.plan))
    }

    fn clocked(&self, steps: usize) -> usize {
        if self.plan.form.is_clocked() { steps } else { 0 }
    }
}
