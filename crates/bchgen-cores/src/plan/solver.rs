//! The solvers that a decoder can have, and the time that each takes.

use bchgen_code::Field;

use super::{Equation, Plan};
use crate::arithmetic::element_bits;

/// The widest digit of a digit-serial multiplier. A wider one is slower than a pipelined whole one.
const MAX_DIGIT_BITS: usize = 4;
/// From this many groups on, the ring's last group is not read at once, and can hold unreduced products.
const PIPELINED_GROUPS: usize = 3;
/// From this many groups on, a RAM saves more flip-flops than its addresses cost.
const STORED_GROUPS: usize = 6;
/// The steps of a product that leave the RAM time to take two squares, and to give the first of them back.
const SQUARING_DIGITS: usize = 4;
/// The most RAM blocks that a solver's ring takes.
const RING_BLOCKS: usize = 2;

/// How the key equation is solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solver {
    /// It is not solved: the core only tests whether the syndromes are zero.
    Detector,
    /// Peterson's closed form, in a pipeline of `stages`.
    Peterson {
        /// Registers between syndromes and locator.
        stages: usize,
    },
    /// A pipeline with a stage for each iteration, which takes a word on every clock.
    Unrolled,
    /// Iterations share their multipliers.
    Folded(Folding),
}

/// How a folded solver shares its multipliers. It is a chain of sections, each of which takes a round
/// to load a word and then does its share of the iterations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Folding {
    /// Iterations in each section but the last, which does the rest.
    pub share: usize,
    /// Coefficients updated at once.
    pub cells: usize,
    /// Groups of that many coefficients in an iteration.
    pub groups: usize,
    /// Rounds that a multiplication takes, a digit in each.
    pub digits: usize,
    /// Whether the row is divided by gamma, which halves the multipliers and takes a ROM of inverses.
    pub divides: bool,
    /// Whether both rings are in RAM. They then load and unload a group at a time, and the input pauses for that.
    pub in_ram: bool,
}

impl Folding {
    /// Whether the cells' products enter the ring unreduced.
    pub(crate) fn is_pipelined(&self) -> bool {
        self.digits == 1 && self.groups >= PIPELINED_GROUPS
    }

    /// The rounds that an iteration takes.
    pub fn iteration_rounds(&self) -> usize {
        self.groups * self.digits
    }

    /// The rounds before the first iteration in which the syndromes are read.
    pub fn loading(&self) -> usize {
        if self.in_ram { self.groups } else { 0 }
    }

    /// The rounds in which the coefficients leave. The lowest is the discrepancy, and in no ring.
    pub(crate) fn unloading(&self, equation: &Equation) -> usize {
        if self.in_ram { (equation.degree + equation.evaluator_terms()).div_ceil(self.cells) } else { 1 }
    }

    /// The iterations of each section, in order.
    pub fn sections(&self, equation: &Equation) -> Vec<usize> {
        (0..equation.iterations)
            .step_by(self.share)
            .map(|done| self.share.min(equation.iterations - done))
            .collect()
    }
}

impl Solver {
    /// Every solver worth weighing. `closed` allows Peterson's form, and `serial` digit-serial multipliers.
    fn candidates(equation: &Equation, field: &Field, closed: bool, serial: bool) -> Vec<Self> {
        if equation.detects_only {
            return vec![Self::Detector];
        }
        let m = field.degree() as usize;
        let mut all = vec![Self::Unrolled];
        if closed && !equation.is_seeded() {
            match (equation.binary, equation.iterations) {
                (true, 1) => all.push(Self::Peterson { stages: 0 }),
                // In a larger field, the square gets a stage of its own.
                (true, t @ 2..=3) => all.push(Self::Peterson { stages: t - 1 + usize::from(m > 5) }),
                (false, 2..=3) => all.push(Self::Peterson { stages: equation.iterations - 1 }),
                _ => {}
            }
        }
        let serial = serial && field.characteristic() == 2;
        let mut digit_counts = shares(m);
        digit_counts.retain(|&digits| digits == 1 || serial && m.div_ceil(digits) <= MAX_DIGIT_BITS);
        for share in shares(equation.iterations) {
            for cells in shares(equation.cells()) {
                let groups = equation.cells().div_ceil(cells);
                let plain = Folding { share, cells, groups, digits: 1, divides: false, in_ram: false };
                let mut foldings: Vec<_> =
                    digit_counts.iter().map(|&digits| Folding { digits, ..plain }).collect();
                // The division needs a round of its own, while other groups are updated.
                foldings.extend((groups > 1).then_some(Folding { divides: true, ..plain }));
                all.extend(foldings.iter().copied().map(Self::Folded));
                if share == equation.iterations && groups >= STORED_GROUPS {
                    all.extend(
                        foldings.iter().map(|&folding| Self::Folded(Folding { in_ram: true, ..folding })),
                    );
                }
            }
        }
        all
    }

    /// Whether the locator is never scaled, so that its first coefficient stays 1.
    pub fn divides(&self) -> bool {
        matches!(self, Self::Folded(Folding { divides: true, .. }))
    }

    /// The fewest rounds between two words.
    pub(crate) fn interval(&self, equation: &Equation) -> usize {
        match self {
            Self::Folded(folding) if folding.in_ram => 1 + self.latency(equation, 1),
            Self::Folded(folding) => 1 + folding.share * folding.iteration_rounds(),
            _ => 1,
        }
    }

    /// The steps from syndromes to locator, where a round has `depth` steps.
    pub(crate) fn latency(&self, equation: &Equation, depth: usize) -> usize {
        match self {
            Self::Detector => 1,
            Self::Peterson { stages } => *stages,
            Self::Unrolled => equation.iterations,
            Self::Folded(folding) => {
                let sections = equation.iterations.div_ceil(folding.share);
                let transfers = folding.loading() + sections * folding.unloading(equation);
                depth * (transfers + equation.iterations * folding.iteration_rounds())
            }
        }
    }
}

impl Plan {
    /// The rounds that a division takes, a digit of the discrepancy in each, in a solver that divides.
    pub(crate) fn division_digits(&self, folding: &Folding) -> Option<usize> {
        let bits = element_bits(self.field());
        let is_serial = self.field().characteristic() == 2 && self.shape.depth == 1 && folding.is_pipelined();
        // The first two rounds work out the discrepancy, and beside a RAM the third keeps it.
        let rounds = || folding.groups - 2 - usize::from(folding.in_ram);
        folding.divides.then(|| if is_serial { bits.div_ceil(bits.div_ceil(rounds())) } else { 1 })
    }

    /// Whether the cells share the quotient's multiples, so that their products need no reducing. Those take as long
    /// to work out as a RAM takes to answer, so beside one they cost no time.
    pub(crate) fn shares_multiples(&self) -> bool {
        let is_shared =
            matches!(self.solver, Solver::Folded(Folding { divides: true, in_ram: true, cells: 2.., .. }));
        is_shared && self.field().characteristic() == 2
    }

    /// Whether the ring `previous` is undefined until the first swap, so that the quotient must be 0 so long.
    /// A simulator knows that 0 times an undefined element is 0 only if the product is made of gates.
    pub fn leaves_previous_undefined(&self) -> bool {
        matches!(self.solver, Solver::Folded(Folding { divides: true, in_ram: true, .. }))
            && !self.equation.loads_previous()
            && self.field().characteristic() == 2
    }

    /// The steps after a frame's last beat in which no beat enters, since the solver still reads the syndromes.
    /// A sorter makes that pause itself, behind each word.
    pub fn pause(&self) -> usize {
        match self.solver {
            Solver::Folded(folding) if !self.sorts() => folding.loading(),
            _ => 0,
        }
    }

    /// The coefficient through whose term that with this `place` reaches its own, where they are shifted in.
    pub(crate) fn shifts_from(&self, place: usize) -> Option<usize> {
        let Solver::Folded(Folding { cells, in_ram: true, .. }) = self.solver else { return None };
        let places = self.equation.row_places();
        places.iter().position(|&behind| behind == places[place] + cells).filter(|_| places[place] > 0)
    }

    /// Every solver that suits the core, whatever time it takes.
    pub(super) fn solvers(&self) -> Vec<Solver> {
        let (is_alone, is_scaled) = (self.shape.depth == 1, self.counts_from_end() || self.is_switched());
        let mut all = Solver::candidates(&self.equation, self.field(), !self.counts_from_end(), is_alone);
        // A packed pipeline may have steps to spare, but its port takes a beat on every clock.
        let may_pause = self.loops() && !self.options.packed;
        let ram_lanes = if is_alone && !is_scaled && may_pause { self.ram_lanes() } else { 0 };
        all.retain(|solver| match solver {
            Solver::Folded(folding) => {
                (!folding.divides || self.looks_up_inverses())
                    && (!folding.in_ram || folding.cells <= ram_lanes)
            }
            _ => true,
        });
        all
    }

    /// The most cells whose lanes of a ring fit its RAM blocks.
    fn ram_lanes(&self) -> usize {
        RING_BLOCKS * self.device.ram_word_bits / element_bits(self.field())
    }

    /// The cells whose lanes of the ring `previous` need no loading, and so go into a RAM even at full rate.
    pub(crate) fn stored_lanes(&self, folding: &Folding) -> usize {
        let bits = element_bits(self.field());
        let lanes = folding.cells.min(self.ram_lanes());
        let can_square = self.equation.binary && folding.cells == 1 && folding.digits >= SQUARING_DIGITS;
        let is_loaded =
            self.equation.loads_previous() && !can_square || folding.share < self.equation.iterations;
        let pays =
            folding.groups >= STORED_GROUPS && lanes * bits * folding.groups >= self.device.smallest_ram_bits;
        if pays && !is_loaded && self.shape.depth == 1 { lanes } else { 0 }
    }

    /// Whether the solver takes only the odd syndromes, and squares its way to the even ones that fill its RAM.
    pub(crate) fn squares_syndromes(&self) -> bool {
        self.equation.binary
            && matches!(&self.solver, Solver::Folded(folding) if self.stored_lanes(folding) > 0)
    }
}

/// Each size that the largest part has when `total` is split evenly into some number of parts.
fn shares(total: usize) -> Vec<usize> {
    let mut sizes: Vec<_> = (1..=total).map(|parts| total.div_ceil(parts)).collect();
    sizes.dedup();
    sizes
}
