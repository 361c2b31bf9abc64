//! Every decision about a core, taken before a circuit is built.

mod equation;
mod limits;
mod schedule;
mod shape;
mod size;
mod solver;
mod stages;

use std::sync::Arc;

use bchgen_code::{Code, Field};
use bchgen_rtl::Module;

pub(crate) use self::stages::Stages;
pub use self::{
    equation::Equation,
    schedule::{Moment, Schedule},
    shape::Shape,
    solver::{Folding, Solver},
};
use crate::{Error, LaneOrder, OnFail, Options, error::refuse, unit::bits_for};

/// The largest decoder that is built, in estimated logic cells.
const MAX_AREA: usize = 1_000_000;

/// The shape, folding and timing of one encoder and decoder.
///
/// Each core is a pipeline under one clock enable, which is low only while its output is stalled.
/// A *step* is a clock with that enable high, and all times inside the pipeline are in steps.
#[derive(Clone, Debug)]
pub struct Plan {
    codes: Vec<Code>,
    options: Options,
    pub(crate) shape: Shape,
    pub(crate) equation: Equation,
    pub(crate) solver: Solver,
    pub(crate) stages: Stages,
}

impl Plan {
    /// Plans the smallest core that meets `options`. Several codes give a core that switches between them.
    pub fn new(codes: &[Code], options: &Options) -> Result<Self, Error> {
        limits::check(codes, options)?;
        let width = if options.combinational { codes[0].length() } else { options.width };
        let shape = Shape::new(width, options.interleave);
        let equation = Equation::new(codes, options.erasures);
        let solver = Solver::Unrolled;
        let stages = Stages::new(&codes[0], &shape, &equation, &solver);
        let mut plan =
            Self { codes: codes.to_vec(), options: options.clone(), shape, equation, solver, stages };
        plan.choose_solver()?;
        plan.check_size()?;
        Ok(plan)
    }

    fn use_solver(&mut self, solver: Solver) {
        self.solver = solver;
        self.stages = Stages::new(&self.codes[0], &self.shape, &self.equation, &solver);
    }

    fn solvers(&self) -> Vec<Solver> {
        Solver::candidates(&self.equation, self.field(), !self.is_switched(), self.shape.depth == 1)
    }

    fn choose_solver(&mut self) -> Result<(), Error> {
        let depth = self.shape.depth;
        let rounds = self.options.word_interval.map_or(self.fewest_rounds(), |interval| interval / depth);
        let mut weighed = Vec::new();
        for solver in self.solvers() {
            if solver.interval() <= rounds {
                self.use_solver(solver);
                let latency = (0..self.codes.len()).map(|id| self.latency(id)).max().unwrap_or(0);
                weighed.push((size::solver_area(self, &solver), latency, solver));
            }
        }
        let bound = self.options.max_latency.unwrap_or(usize::MAX);
        let in_time = weighed.iter().filter(|(_, latency, _)| *latency <= bound);
        let Some(&(.., solver)) = in_time.min_by_key(|(area, latency, _)| (*area, *latency)) else {
            let least = weighed.iter().map(|(_, latency, _)| *latency).min().unwrap_or(0);
            refuse!(
                "no decoder has a latency of {bound} or less; the least possible is {least}, so allow \
                 --max-latency {least} or raise --width"
            );
        };
        self.use_solver(solver);
        Ok(())
    }

    fn check_size(&self) -> Result<(), Error> {
        let area = size::decoder_area(self, &self.solver);
        if area <= MAX_AREA {
            return Ok(());
        }
        let folding_helps = self.solvers().iter().any(|solver| size::decoder_area(self, solver) <= MAX_AREA);
        let fix = match (self.options.combinational, folding_helps, self.options.max_latency) {
            (true, ..) => "drop --combinational for a streaming core",
            (_, false, _) => "no --word-interval makes it small enough, so lower t, --width or --interleave",
            (_, _, Some(_)) => "allow a larger --max-latency or --word-interval",
            _ => "allow more clocks a word with --word-interval",
        };
        refuse!("this decoder would take about {area} logic cells, past the limit of {MAX_AREA}; {fix}");
    }

    /// Builds `NAME_encoder`.
    pub fn encoder(&self, name: &str) -> Result<Arc<Module>, Error> {
        crate::encoder::build(&crate::unit::Context::new(self, name)?)
    }

    /// Builds `NAME_decoder`.
    pub fn decoder(&self, name: &str) -> Result<Arc<Module>, Error> {
        crate::decoder::build(&crate::unit::Context::new(self, name)?)
    }

    /// The codes, in the order of their ids.
    pub fn codes(&self) -> &[Code] {
        &self.codes
    }

    /// The code that a `tid` picks. An id past the list stands for the last.
    pub fn code(&self, id: usize) -> &Code {
        &self.codes[id.min(self.codes.len() - 1)]
    }

    /// The options as they were given.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// How a frame is spread over lanes and clocks. A combinational core has one beat.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The form of the key equation.
    pub fn equation(&self) -> Equation {
        self.equation
    }

    /// The solver that was chosen.
    pub fn solver(&self) -> Solver {
        self.solver
    }

    /// Which value the decoder's named registers hold on which step.
    pub fn schedule(&self) -> Schedule<'_> {
        Schedule::new(self)
    }

    /// The lane order, with the default resolved.
    pub fn lane_order(&self) -> LaneOrder {
        let usual = match self.options.combinational {
            true => LaneOrder::FirstHigh,
            false => LaneOrder::usual(self.symbol_bits(), self.options.width),
        };
        self.options.lane_order.unwrap_or(usual)
    }

    /// The lane of `tdata` that holds a beat's symbol number `index`.
    pub fn lane(&self, index: usize) -> usize {
        self.lane_order().lane(index, self.shape.width())
    }

    /// Bits in a symbol.
    pub fn symbol_bits(&self) -> usize {
        self.codes[0].symbol_bits()
    }

    /// Bits in `m_axis_tuser`: a `{count, fail}` for each word of a frame.
    pub fn status_bits(&self) -> usize {
        (self.count_bits() + 1) * self.options.interleave
    }

    /// Bits in `tid`; 0 for a core with one code, which has no such port.
    pub fn id_bits(&self) -> usize {
        if self.is_switched() { bits_for(self.codes.len() - 1) } else { 0 }
    }

    /// The clock edges from a frame's first beat into an empty decoder to its first beat out.
    pub fn latency(&self, id: usize) -> usize {
        let beats = self.shape.beats(self.code(id));
        let waits_for_verdict = self.beats_out(id) == 1;
        beats - 1 + self.decoder_delay(id) + 1 + if waits_for_verdict { beats - 1 } else { 0 }
    }

    /// The clocks between frames that the decoder sustains.
    pub fn word_interval(&self, id: usize) -> usize {
        self.shape.beats(self.code(id)).max(self.solver.interval() * self.shape.depth)
    }

    /// The decoder takes the last beat of a frame with the id `next` no sooner than this many steps after
    /// that of the frame before, which had the id `previous`.
    pub fn spacing(&self, previous: usize, next: usize) -> usize {
        let held_back = self.drains_on_change() && previous != next;
        self.word_interval(previous) + if held_back { self.shape.beats(self.code(previous)) } else { 0 }
    }

    /// A beat that enters the encoder on step `s` is in its last stage on step `s + encoder_delay()`.
    pub fn encoder_delay(&self) -> usize {
        2
    }

    /// If a frame's last beat enters the decoder on step `s`, its beat `i` passes the last stage on step
    /// `s + decoder_delay(id) + i`.
    pub fn decoder_delay(&self, id: usize) -> usize {
        self.search_start() + self.release_stage(self.code(id)) + 1
    }

    /// The beats that the decoder sends for a frame.
    pub fn beats_out(&self, id: usize) -> usize {
        match self.options.emit {
            crate::Emit::Message => self.shape.message_beats(self.code(id)),
            crate::Emit::Codeword => self.shape.beats(self.code(id)),
        }
    }

    pub(crate) fn field(&self) -> &Field {
        self.codes[0].field()
    }

    pub(crate) fn is_switched(&self) -> bool {
        self.codes.len() > 1
    }

    /// A word held back for its verdict leaves a word later, so a shorter one behind it could overtake it.
    pub(crate) fn drains_on_change(&self) -> bool {
        self.is_switched() && self.options.on_fail == OnFail::Original
    }

    pub(crate) fn count_bits(&self) -> usize {
        bits_for(self.equation.degree)
    }

    pub(crate) fn fewest_rounds(&self) -> usize {
        self.codes.iter().map(|code| self.shape.rounds(code)).min().unwrap_or(1)
    }

    pub(crate) fn most_rounds(&self) -> usize {
        self.codes.iter().map(|code| self.shape.rounds(code)).max().unwrap_or(1)
    }

    /// The steps from a frame's last beat entering to its first word's last round reaching the units.
    pub(crate) fn intake_steps(&self) -> usize {
        1 + usize::from(self.shape.depth > 1)
    }

    /// The steps from a frame's last beat entering to the solver loading its first word.
    pub(crate) fn solver_start(&self) -> usize {
        self.intake_steps() + usize::from(self.stages.input_registered) + 1
    }

    /// The steps from a frame's last beat entering to the search loading its first word.
    pub(crate) fn search_start(&self) -> usize {
        let scaling = if self.is_switched() { crate::scaler::latency(self) } else { 0 };
        self.solver_start() + self.solver.latency(&self.equation, self.shape.depth) + scaling
    }

    /// The stage on which a word's first round meets its corrections.
    pub(crate) fn release_stage(&self, code: &Code) -> usize {
        match self.options.on_fail {
            OnFail::Flag => self.stages.verdict,
            OnFail::Original => self.stages.verdict + (self.shape.rounds(code) - 1) * self.shape.depth + 2,
        }
    }
}
