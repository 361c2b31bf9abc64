//! Which value the decoder's named registers hold on which step.

use bchgen_code::Code;

use super::{Plan, Solver};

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
}

impl<'a> Schedule<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        Self { plan }
    }

    /// The instance of `unit` (`syndrome`, `berlekamp`, `chien`, ...) that serves `channel`.
    pub fn instance(&self, unit: &str, channel: usize) -> String {
        if self.plan.shape.channels > 1 { format!("{unit}_ch{channel}") } else { unit.to_owned() }
    }

    /// The symbol whose locator is 1, for syndromes and solver. Counting from there, and not from the
    /// word's end, lets the search start at a shortened word's first symbol with no multiplier.
    pub fn origin(&self, code: &Code) -> i64 {
        let shape = self.plan.shape;
        if self.plan.is_switched() {
            (shape.rounds(code) * shape.lanes) as i64 - 1
        } else {
            self.search_origin()
        }
    }

    /// The origin for the search. It is the middle lane, which keeps the lanes' factors small.
    pub fn search_origin(&self) -> i64 {
        (self.plan.shape.lanes / 2) as i64
    }

    /// The syndrome powers that have a register `syndrome_POWER_q`; the others are their conjugates.
    /// After round `r` of `R`, it holds the syndrome of the symbols so far, mask and all, times
    /// `beta^(-POWER * lanes * (R - 1 - r))`.
    pub fn syndrome_registers(&self) -> Vec<i64> {
        crate::syndrome::sources(self.plan)
            .into_iter()
            .filter(|s| s.conjugate_of.is_none())
            .map(|s| s.power)
            .collect()
    }

    /// The steps from a round's last beat entering to the syndrome registers holding its slot 0.
    pub fn syndrome_delay(&self) -> usize {
        self.plan.solver_start()
    }

    /// Where `register` (`discrepancy`, `gamma` or `slack`) of the inversionless Berlekamp-Massey
    /// algorithm stands as iteration `iteration`, from 0, begins. `None` where no register holds it.
    ///
    /// `gamma` starts at 1 and the locator becomes `gamma * locator - discrepancy * x * previous`. `previous`
    /// starts at 1 in the binary form and with erasures, and otherwise at 0. In an iteration that takes an
    /// erasure, the latest beat's first, `discrepancy` is `1 / X`; in an idle one it is 0. `slack`, in two's
    /// complement, is the count of the other iterations less the errors found, which the general form doubles.
    pub fn iteration(&self, register: &str, iteration: usize) -> Option<Moment> {
        let start = self.plan.solver_start();
        match self.plan.solver {
            Solver::Peterson { .. } => None,
            Solver::Unrolled => (iteration > 0)
                .then(|| Moment { signal: format!("i{iteration}_{register}_q"), step: start + iteration }),
            Solver::Folded(folding) => {
                let section = iteration / folding.share;
                let prefix = crate::solver::section_prefix(self.plan, section);
                let rounds = section + iteration * folding.iteration_rounds();
                Some(Moment {
                    signal: format!("{prefix}{register}_q"),
                    step: start + rounds * self.plan.shape.depth + 1,
                })
            }
        }
    }

    /// Where the solver puts out coefficient `index` of the locator. It is defined for a word whose slack
    /// ends at 0 or more. Peterson's form gives a multiple of it, for a word that can be corrected.
    pub fn locator(&self, index: usize) -> Moment {
        let latency = self.plan.solver.latency(&self.plan.equation, self.plan.shape.depth);
        Moment { signal: format!("locator_{index}"), step: self.plan.solver_start() + latency }
    }

    /// Where the search holds term `index` for round `round`: the locator's coefficient times
    /// `beta^(term_exponent(index) * (round * lanes + search_origin() - origin(code)))`.
    pub fn term(&self, index: usize, round: usize) -> Moment {
        Moment {
            signal: format!("term_{index}_q"),
            step: self.plan.search_start() + 1 + round * self.plan.shape.depth,
        }
    }

    /// The power of beta by which term `index` of the locator grows from one symbol to the next. The
    /// middle term is held still, which scales the sum and leaves its zeros where they are.
    pub fn term_exponent(&self, index: usize) -> i64 {
        let centred = index as i64 - self.plan.equation.degree.div_ceil(2) as i64;
        if self.plan.equation.binary { centred } else { -centred }
    }

    /// As `term_exponent`, for term `index` of the evaluator, which is in `evaluator_term_INDEX_q`.
    pub fn evaluator_exponent(&self, index: usize) -> i64 {
        crate::solver::coefficients(self.plan)[self.plan.equation.degree + 1 + index].exponent
    }

    /// The steps from a beat at the syndrome unit's inputs to its outputs holding that beat.
    pub fn syndrome_steps(&self) -> usize {
        self.clocked(self.plan.solver_start() - self.plan.intake_steps())
    }

    /// The steps from the search's `start` to its outputs `slope_LANE` and `value_LANE` for the first round.
    pub fn sum_steps(&self) -> usize {
        self.clocked(self.plan.stages.sums)
    }

    /// The steps from the search's `start` to its output `roots` for the first round.
    pub fn root_steps(&self) -> usize {
        self.clocked(self.plan.stages.roots)
    }

    /// The steps that `NAME_gf_inverse` takes, in a core that has it.
    pub fn inverse_steps(&self) -> usize {
        self.clocked(self.plan.stages.errors - self.plan.stages.sums - 1)
    }

    fn clocked(&self, steps: usize) -> usize {
        if self.plan.options().combinational { 0 } else { steps }
    }
}
