//! The twin of each library's `berlekamp.v`.

mod binary;
mod reed_solomon;

use bchgen_code::Element;
use bchgen_rtl::Bits as Value;
use rust_hdl::prelude::*;

use super::{Registers, pack, unpack};
use crate::instance::Instance;
use crate::library::Family;
use crate::width::{Port, check_widths};
use crate::{Absent, Error, Parameters, Width};

/// The library's Berlekamp iteration datapath: from the syndromes to the error locator.
///
/// `Syndromes` is `2 T M` bits wide, `Locator` is `(T + 1) M`, and `Length` is `clog2(T + 1) + 1`. For a
/// Reed-Solomon code, `T` is `R / 2` but at least 1, `Syndromes` is `R M` bits wide, and `Evaluator` is `T M`.
#[derive(LogicBlock)]
pub struct Berlekamp<Syndromes: Width, Locator: Width, Length: Width, Evaluator: Width = Absent> {
    /// The clock.
    pub clk: Signal<In, Clock>,
    /// The synchronous reset.
    pub rst: Signal<In, Bit>,
    /// The syndromes, that of the first root lowest.
    pub in_syndromes: Syndromes::In,
    /// Syndromes are offered.
    pub in_valid: Signal<In, Bit>,
    /// The unit is idle, and will take them.
    pub in_ready: Signal<Out, Bit>,
    /// The locator times some nonzero constant, the coefficient of x^0 lowest.
    pub out_locator: Locator::Out,
    /// For a Reed-Solomon code, the error evaluator times the same constant.
    pub out_evaluator: Evaluator::Out,
    /// The register length L. Above T, the word cannot be corrected.
    pub out_length: Length::Out,
    /// The iterations are over.
    pub out_valid: Signal<Out, Bit>,
    /// The locator will be taken.
    pub out_ready: Signal<In, Bit>,
    _parameters: Parameters,
    _state: State,
}

/// In the order of the values of `state_q`.
#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Idle,
    Discrepancy,
    Update,
    Done,
}

#[derive(Default)]
struct State {
    phase: Phase,
    iteration: usize,
    index: usize,
    length: usize,
    locator: Vec<Element>,
    correction: Vec<Element>,
    discrepancy: Element,
    gamma: Element,
    syndromes: Vec<Element>,
    /// This and the rest serve only Reed-Solomon codes.
    evaluator: Vec<Element>,
    auxiliary: Vec<Element>,
    syndrome: Element,
    sum: Element,
}

impl State {
    fn cleared(parameters: &Parameters) -> Self {
        let zero = vec![0; parameters.t() + 1];
        Self {
            locator: zero.clone(),
            correction: zero.clone(),
            evaluator: zero.clone(),
            auxiliary: zero,
            syndromes: vec![0; parameters.syndromes()],
            ..Self::default()
        }
    }

    /// What both solvers start from.
    fn started(parameters: &Parameters, syndromes: Vec<Element>) -> Self {
        let mut state = Self { index: parameters.t(), gamma: 1, syndromes, ..Self::cleared(parameters) };
        state.locator[0] = 1;
        state
    }
}

impl<Syndromes: Width, Locator: Width, Length: Width, Evaluator: Width>
    Berlekamp<Syndromes, Locator, Length, Evaluator>
{
    /// The unit with these parameters, of which it uses `M`, `POLY`, and `T` or `R`.
    ///
    /// # Errors
    ///
    /// If the types are not as wide as the ports; the error states the right ones.
    pub fn new(parameters: &Parameters) -> Result<Self, Error> {
        let (m, t) = (parameters.m(), parameters.t());
        let (syndromes, locator, length) =
            (parameters.syndromes() * m, (t + 1) * m, parameters.status_bits());
        let evaluator = if parameters.family() == Family::ReedSolomon { t * m } else { 0 };
        let ports = [
            ("in_syndromes", Syndromes::In::BITS, syndromes),
            ("out_locator", Locator::Out::BITS, locator),
            ("out_length", Length::Out::BITS, length),
            ("out_evaluator", Evaluator::Out::BITS, evaluator),
        ];
        check_widths("Berlekamp", &parameters.shared_module("berlekamp"), &ports)?;
        Ok(Self {
            clk: Signal::default(),
            rst: Signal::default(),
            in_syndromes: Port::new(syndromes),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            out_locator: Port::new(locator),
            out_evaluator: Port::new(evaluator),
            out_length: Port::new(length),
            out_valid: Signal::default(),
            out_ready: Signal::default(),
            _parameters: parameters.clone(),
            _state: State::cleared(parameters),
        })
    }

    fn tick(&mut self) {
        let (parameters, state) = (&self._parameters, &mut self._state);
        let (m, t) = (parameters.m(), parameters.t());
        let moves = match state.phase {
            Phase::Idle if self.in_valid.val() => {
                let syndromes = unpack(&self.in_syndromes.read(parameters.syndromes() * m), m);
                *state = match parameters.family() {
                    Family::Binary => binary::loaded(parameters, syndromes),
                    Family::ReedSolomon => reed_solomon::loaded(parameters, syndromes),
                };
                true
            }
            Phase::Discrepancy | Phase::Update => {
                match parameters.family() {
                    Family::Binary => binary::turn(state, parameters),
                    Family::ReedSolomon => reed_solomon::turn(state, parameters),
                }
                true
            }
            Phase::Done if self.out_ready.val() => {
                state.phase = Phase::Idle;
                false
            }
            Phase::Idle | Phase::Done => false,
        };
        if moves {
            self.out_locator.write(&pack(&state.locator, m));
            self.out_evaluator.write(&pack(&state.evaluator[..t], m));
            self.out_length.write(&Value::from_u64(parameters.status_bits(), state.length as u64));
        }
        if self.rst.val() {
            state.phase = Phase::Idle;
        }
    }

    pub(super) fn registers(&self, out: &mut Registers<'_>) {
        let (state, m, count_bits) = (&self._state, self._parameters.m(), self._parameters.count_bits());
        out.number("state_q", 2, state.phase as usize);
        let has_evaluator = self._parameters.family() == Family::ReedSolomon;
        out.number("iteration_q", count_bits + usize::from(has_evaluator), state.iteration);
        out.number("index_q", count_bits, state.index);
        out.number("length_q", count_bits + 1, state.length);
        out.value("locator_q", pack(&state.locator, m));
        out.value("correction_q", pack(&state.correction, m));
        out.number("discrepancy_q", m, state.discrepancy.into());
        out.number("gamma_q", m, state.gamma.into());
        out.value("syndromes_q", pack(&state.syndromes, m));
        if has_evaluator {
            out.value("evaluator_q", pack(&state.evaluator, m));
            out.value("auxiliary_q", pack(&state.auxiliary, m));
            out.number("syndrome_q", m, state.syndrome.into());
            out.number("sum_q", m, state.sum.into());
        }
    }
}

impl<Syndromes: Width, Locator: Width, Length: Width, Evaluator: Width> Logic
    for Berlekamp<Syndromes, Locator, Length, Evaluator>
{
    fn update(&mut self) {
        if self.clk.pos_edge() {
            self.tick();
        }
        self.in_ready.next = self._state.phase == Phase::Idle;
        self.out_valid.next = self._state.phase == Phase::Done;
    }

    fn connect(&mut self) {
        self.in_ready.connect();
        self.out_locator.connect();
        self.out_evaluator.connect();
        self.out_length.connect();
        self.out_valid.connect();
    }

    fn hdl(&self) -> Verilog {
        Instance::of_library("berlekamp", &self._parameters, &["N", "FIRST_ROOT", "ROOT_STEP", "W"])
            .wrapped_by(self)
    }
}
