//! Books the work on each word for the steps on which the plan's schedule has that word in each unit.

use bchgen_cores::{Plan, Solver};
use bchgen_rtl::Bits;

use super::board::{Board, When};
use super::work::Work;
use super::{Extent, Place};
use crate::model::timing::Turn;

/// An iteration of the solver: the unit that shows it, and its steps after a word's last round has entered.
struct Iteration {
    unit: String,
    start: usize,
    steps: usize,
}

pub(super) struct Units<'a> {
    plan: &'a Plan,
    extent: Extent,
    /// Empty for a solver in closed form.
    iterations: Vec<Iteration>,
}

impl<'a> Units<'a> {
    pub fn new(plan: &'a Plan, extent: Extent) -> Self {
        let schedule = plan.schedule();
        let iteration = |index: usize| {
            let (prefix, start, steps) = match plan.solver() {
                Solver::Detector | Solver::Peterson { .. } => return None,
                Solver::Unrolled => (format!("i{index}_"), schedule.syndrome_delay() + index, 1),
                Solver::Folded(folding) => {
                    let moment = schedule.iteration("slack", index)?;
                    let steps = folding.iteration_rounds() * plan.shape().depth;
                    (moment.signal.replace("slack_q", ""), moment.step, steps)
                }
            };
            Some(Iteration { unit: format!("{prefix}berlekamp"), start, steps })
        };
        Self { plan, extent, iterations: (0..plan.equation().iterations).filter_map(iteration).collect() }
    }

    /// The solver and the units behind it.
    pub fn declare(&self, board: &mut Board, place: Place) {
        if self.plan.equation().detects_only {
            return;
        }
        let (Extent { errors, degree, checks, .. }, lanes) = (self.extent, self.plan.shape().lanes);
        for section in self.iterations.chunk_by(|a, b| a.unit == b.unit) {
            let mut solver = board.declare(place.unit(&section[0].unit));
            solver.word_and_phase().number("step").element("discrepancy", true).number("L");
            solver.polynomial("sigma", errors, checks);
        }
        if self.iterations.is_empty() {
            board.declare(place.unit("berlekamp")).word_and_phase();
        }
        let mut search = board.declare(place.unit("chien"));
        search.word_and_phase().polynomial("Lambda", degree, degree).number("position").flags("root", lanes);
        board
            .declare(place.unit("correction"))
            .word_and_phase()
            .number("position")
            .errors("corrected", lanes);
    }

    /// Books a round, and gives the step on which the syndromes hold it.
    pub fn sum(&self, board: &mut Board, place: Place, turn: &Turn, word: u64, phase: &str) -> u64 {
        let start = turn.step + self.plan.schedule().syndrome_delay() as u64;
        let end = start + self.plan.shape().depth as u64;
        board.book(place.unit("syndrome"), When::Steps(start..end)).word_and_phase(word, phase);
        if !turn.is_last {
            board.book(place.unit("syndrome"), When::Steps(end..u64::MAX)).word_and_phase(word, "waiting");
        }
        start
    }

    /// Books all that follows a word's last round, whose schedule counts from `base`.
    pub fn decode(&self, board: &mut Board, place: Place, base: u64, work: &Work) {
        if self.plan.equation().detects_only {
            return;
        }
        let during =
            |start: usize, steps: usize| When::Steps(base + start as u64..base + (start + steps) as u64);
        self.solve(board, place, during, work);
        self.search(board, place, during, work);
    }

    fn solve(&self, board: &mut Board, place: Place, during: impl Fn(usize, usize) -> When, work: &Work) {
        let (equation, schedule) = (self.plan.equation(), self.plan.schedule());
        if self.iterations.is_empty() {
            let start = schedule.syndrome_delay();
            let when = during(start, (schedule.locator(0).step - start).max(1));
            board.book(place.unit("berlekamp"), when).word_and_phase(work.number, "solving");
        }
        let skipped = equation.iterations - equation.iterations_of(&work.code);
        for (index, Iteration { unit, start, steps }) in self.iterations.iter().enumerate() {
            // The binary form leaves out every second step, whose discrepancy is zero.
            let step =
                if equation.binary { Some(2 * index) } else { index.checked_sub(skipped + work.erasures) };
            let row = step.and_then(|step| work.rows.get(step));
            let phase = match row {
                Some(_) => "iterating",
                None if !equation.binary && index >= skipped => "erasure",
                None => "skipping",
            };
            board
                .book(place.unit(unit), during(*start, *steps))
                .word_and_phase(work.number, phase)
                .number("step", row.and(step).map(|step| step + 1))
                .element("discrepancy", row.map(|row| row.discrepancy))
                .number("L", row.map(|row| row.length))
                .polynomial("sigma", self.extent.checks, row.map(|row| &row.sigma[..]));
        }
    }

    fn search(&self, board: &mut Board, place: Place, during: impl Fn(usize, usize) -> When, work: &Work) {
        let (shape, schedule) = (self.plan.shape(), self.plan.schedule());
        let (rounds, lambda) = (work.length.div_ceil(shape.lanes), work.lambda.as_deref());
        board
            .book(place.unit("chien"), during(schedule.root_delay(), rounds * shape.depth))
            .word_and_phase(work.number, if lambda.is_some() { "searching" } else { "too many" })
            .polynomial("Lambda", self.extent.degree, lambda);
        board
            .book(place.unit("correction"), during(schedule.correction_delay(), rounds * shape.depth))
            .word_and_phase(work.number, if work.corrections.is_some() { "applying" } else { "failing" });
        for round in 0..rounds {
            let (first, later) = (round * shape.lanes, round * shape.depth);
            let roots = lambda.map(|_| Bits::from_fn(shape.lanes, |lane| work.is_root(first + lane)));
            board
                .book(place.unit("chien"), during(schedule.root_delay() + later, shape.depth))
                .number("position", work.position(first))
                .flags("root", roots);
            board
                .book(place.unit("correction"), during(schedule.correction_delay() + later, shape.depth))
                .number("position", work.position(first))
                .errors("corrected", first..first + shape.lanes, work.corrections.as_deref());
        }
    }
}
