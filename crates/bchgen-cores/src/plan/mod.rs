//! Every decision about a core, taken before a circuit is built.

mod advice;
mod device;
mod direct;
mod equation;
mod form;
mod lengths;
mod limits;
mod outputs;
mod packing;
mod powers;
mod shape;
mod sharing;
mod size;
mod solver;
mod sorting;
mod status;

use bchgen_code::{Code, Field};

pub(crate) use self::{
    device::Device, direct::Direct, form::Form, lengths::End, powers::SyndromeSource, sorting::FrameLayout,
};
pub use self::{
    equation::Equation,
    packing::{Gearbox, Packing, PackingObstacle, Portion, packing_obstacle},
    shape::Shape,
    solver::{Folding, Solver},
};
use crate::{Error, LaneOrder, OnFail, Options, bits::bits_for, error::refuse};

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
    pub(crate) form: Form,
    pub(crate) device: Device,
    pub(crate) shape: Shape,
    pub(crate) equation: Equation,
    pub(crate) solver: Solver,
    /// Whether the bound on the latency leaves steps for a unit that only saves area.
    has_steps_to_spare: bool,
    /// The plan of the datapath, where that stands behind a sorter.
    sorted: Option<Box<Self>>,
    /// One divider works out the error values of all lanes.
    pub(crate) shares_divider: bool,
}

impl Plan {
    /// Plans the smallest core that meets `options`, where `latency` gives that of a plan's decoder.
    pub(crate) fn smallest(
        codes: &[Code],
        options: &Options,
        latency: fn(&Self) -> usize,
    ) -> Result<Self, Error> {
        limits::check(codes, options)?;
        let form = Form::of(options);
        let width = if form == Form::Stream { options.width } else { codes[0].length() };
        let mut plan = Self {
            codes: codes.to_vec(),
            options: options.clone(),
            form,
            device: Device::ICE40,
            shape: packing::shape(&codes[0], width, options),
            equation: Equation::new(codes, options.erasures),
            solver: Solver::Unrolled,
            has_steps_to_spare: options.max_latency.is_none(),
            sorted: None,
            shares_divider: false,
        };
        let mut spending = Self { has_steps_to_spare: true, ..plan.clone() };
        // Sorting only adds to the least latency.
        if let Err(least) = plan.choose_solver(latency) {
            let bound = options.max_latency.unwrap_or(usize::MAX);
            refuse!(
                "no decoder has a latency of {bound} or less; the least possible is {least}, so allow \
                 --max-latency {least}{}",
                advice::for_latency(&plan, bound, latency)
            );
        }
        let finish = |plan: Self| plan.sorted_if_smaller(latency).shared_if_smaller(latency);
        let mut plan = finish(plan);
        // Spare steps save little, so they must not cost a larger solver.
        if !plan.has_steps_to_spare && spending.choose_solver(latency).is_ok() {
            let spending = finish(spending);
            if (spending.solver, spending.sorts()) == (plan.solver, plan.sorts()) {
                plan = spending;
            }
        }
        plan.datapath().check_size()?;
        Ok(plan)
    }

    /// Whether an inverse comes from a ROM. A wider element is raised to a power.
    pub(crate) fn looks_up_inverses(&self) -> bool {
        crate::arithmetic::element_bits(self.field()) <= self.device.rom_address_bits
    }

    /// The rounds that the solver may take for a word.
    fn allowed_rounds(&self) -> usize {
        let usual = if self.options.packed { self.packed_rounds() } else { self.fewest_rounds() };
        self.options.word_interval.map_or(usual, |interval| interval / self.shape.depth)
    }

    /// The scaler's multipliers, and the groups of coefficients that pass through them. It takes a round to load.
    pub(crate) fn scaler_folding(&self) -> (usize, usize) {
        let rounds = match self.variable_length() {
            true => self.allowed_rounds(),
            false => self.fewest_rounds().max(self.solver.interval(&self.equation)),
        };
        let multipliers = self.coefficients().div_ceil(rounds - 1);
        (multipliers, self.coefficients().div_ceil(multipliers))
    }

    /// The fewest rounds between the ends of two words.
    pub(crate) fn least_rounds(&self) -> usize {
        match self.variable_length() {
            true => self.solver.interval(&self.equation).max(if self.counts_from_end() {
                1 + self.scaler_folding().1
            } else {
                1
            }),
            false => self.fewest_rounds(),
        }
    }

    /// Takes the smallest solver that is in time. If none is, the error is the least latency.
    fn choose_solver(&mut self, latency: fn(&Self) -> usize) -> Result<(), usize> {
        let rounds = self.allowed_rounds();
        let mut weighed = Vec::new();
        for solver in self.datapath().solvers() {
            self.set_solver(solver);
            let (datapath, pause) = (self.datapath(), self.datapath().pause());
            let has_pause = pause == 0 || self.most_rounds() + pause <= rounds;
            if solver.interval(&self.equation) <= rounds && has_pause {
                weighed.push((size::solver_area(datapath, &solver), latency(self), solver));
            }
        }
        // Where all are past the limit of size, `check_size` says what helps.
        let is_allowed =
            |(.., solver): &(_, _, Solver)| size::decoder_area(self.datapath(), solver) <= MAX_AREA;
        if weighed.iter().any(is_allowed) {
            weighed.retain(is_allowed);
        }
        let bound = self.options.max_latency.unwrap_or(usize::MAX);
        let in_time = weighed.iter().filter(|(_, latency, _)| *latency <= bound);
        let Some(&(.., solver)) = in_time.min_by_key(|(area, latency, _)| (*area, *latency)) else {
            return Err(weighed.iter().map(|(_, latency, _)| *latency).min().unwrap_or(0));
        };
        self.set_solver(solver);
        Ok(())
    }

    fn set_solver(&mut self, solver: Solver) {
        self.solver = solver;
        self.sorted.iter_mut().for_each(|datapath| datapath.set_solver(solver));
    }

    fn check_size(&self) -> Result<(), Error> {
        let area = size::decoder_area(self, &self.solver);
        if area <= MAX_AREA || self.direct().is_some() {
            return Ok(());
        }
        let folding_helps = self.solvers().iter().any(|solver| size::decoder_area(self, solver) <= MAX_AREA);
        let fix = match (self.form == Form::Word, folding_helps, self.options.max_latency) {
            (true, ..) => &format!("drop {} for a streaming core", form::word_flag(&self.options)),
            (_, false, _) => "no --word-interval makes it small enough, so lower t, --width or --interleave",
            (_, _, Some(_)) => "allow a larger --max-latency or --word-interval",
            _ => "allow more clocks a word with --word-interval",
        };
        refuse!("this decoder would take about {area} logic cells, past the limit of {MAX_AREA}; {fix}");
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

    /// How a frame is spread over lanes and clocks. A memory word is one beat.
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

    /// The lane order, with the default resolved.
    pub fn lane_order(&self) -> LaneOrder {
        let usual = match self.form {
            Form::Word => LaneOrder::FirstHigh,
            Form::Stream => LaneOrder::usual(self.symbol_bits(), self.options.width),
        };
        self.options.lane_order.unwrap_or(usual)
    }

    /// The lane of `tdata` that holds a beat's symbol number `index`.
    pub fn lane(&self, index: usize) -> usize {
        self.lane_order().lane(index, self.port_width())
    }

    /// Bits in a symbol.
    pub fn symbol_bits(&self) -> usize {
        self.codes[0].symbol_bits()
    }

    /// Bits in `tid`; 0 for a core with one code, which has no such port.
    pub fn id_bits(&self) -> usize {
        if self.is_switched() { bits_for(self.codes.len() - 1) } else { 0 }
    }

    /// The clocks between frames that the decoder sustains. Where frames share beats, that is rounded up.
    pub fn word_interval(&self, id: usize) -> usize {
        self.port_beats(id).max(self.pipeline_interval(id))
    }

    /// The beats that a frame of codewords fills at the ports, rounded up.
    pub(crate) fn port_beats(&self, id: usize) -> usize {
        (self.code(id).length() * self.options.interleave).div_ceil(self.port_width())
    }

    /// The fewest steps between two frames in the decoder's pipeline.
    pub(crate) fn pipeline_interval(&self, id: usize) -> usize {
        if let Some(datapath) = &self.sorted {
            return self.shape.depth * datapath.pipeline_interval(id);
        }
        (self.shape.beats(self.code(id)) + self.pause())
            .max(self.solver.interval(&self.equation).max(self.least_rounds()) * self.shape.depth)
    }

    /// The clocks that the decoder needs for even the shortest frame.
    pub fn least_interval(&self, id: usize) -> usize {
        if self.variable_length() { self.least_rounds() * self.shape.depth } else { self.word_interval(id) }
    }

    /// The decoder takes the last beat of a frame with the id `next` no sooner than this many steps after
    /// that of the frame before, which had the id `previous` and its code's greatest length.
    pub fn spacing(&self, previous: usize, next: usize) -> usize {
        let held_back = self.drains_on_change() && previous != next;
        self.pipeline_interval(previous) + if held_back { self.shape.beats(self.code(previous)) } else { 0 }
    }

    /// The beats that the decoder's pipeline sends for a frame; for a list of errors, the most.
    pub fn beats_out(&self, id: usize) -> usize {
        self.beats_sent(self.code(id))
    }

    pub(crate) fn beats_sent(&self, code: &Code) -> usize {
        match self.options.emit {
            crate::Emit::Message => self.shape.message_beats(code),
            crate::Emit::Codeword | crate::Emit::Errors => self.shape.beats(code),
        }
    }

    pub(crate) fn field(&self) -> &Field {
        self.codes[0].field()
    }

    pub(crate) fn is_switched(&self) -> bool {
        self.codes.len() > 1
    }

    /// Whether a word's corrections wait for its verdict.
    pub(crate) fn holds_back(&self) -> bool {
        self.options.on_fail == OnFail::Original && !self.equation.detects_only
    }

    /// A word held back for its verdict leaves a word later, so a shorter one behind it could overtake it.
    pub(crate) fn drains_on_change(&self) -> bool {
        self.is_switched() && !self.variable_length() && self.holds_back()
    }

    pub(crate) fn fewest_rounds(&self) -> usize {
        self.codes.iter().map(|code| self.shape.rounds(code)).min().unwrap_or(1)
    }

    pub(crate) fn most_rounds(&self) -> usize {
        self.codes.iter().map(|code| self.shape.rounds(code)).max().unwrap_or(1)
    }

    /// Whether a word takes several rounds, so that the units have loops.
    pub(crate) fn loops(&self) -> bool {
        self.most_rounds() > 1
    }

    /// Whether the last round of some code's message has lanes to spare.
    pub(crate) fn message_leaves_lanes(&self) -> bool {
        self.leaves_lanes(End::Message, |_, lanes| lanes)
    }

    /// Whether the syndrome unit takes its enable from the unit before it.
    pub(crate) fn sums_on_advance(&self) -> bool {
        self.loops() && self.shape.depth == 1 && !self.registers_beat_sums() && !self.rotates_words()
    }

    /// Whether the syndrome unit registers what a beat adds before it adds it.
    pub(crate) fn registers_beat_sums(&self) -> bool {
        self.shape.lanes * self.symbol_bits() > self.device.direct_sum_bits
    }
}
