//! The twin of `berlekamp.v`.

use bchgen_code::Element;
use bchgen_rtl::Bits as Value;
use rust_hdl::prelude::*;

use super::{Registers, pack, unpack};
use crate::instance::Instance;
use crate::width::{Port, check_widths};
use crate::{Error, Parameters, Width};

/// The library's Berlekamp iteration datapath: from the syndromes to the error locator.
///
/// `Syndromes` is `2 T M` bits wide, `Locator` is `(T + 1) M`, and `Length` is `clog2(T + 1) + 1`.
#[derive(LogicBlock)]
pub struct Berlekamp<Syndromes: Width, Locator: Width, Length: Width> {
    /// The clock.
    pub clk: Signal<In, Clock>,
    /// The synchronous reset.
    pub rst: Signal<In, Bit>,
    /// The syndromes, S(1) lowest.
    pub in_syndromes: Syndromes::In,
    /// Syndromes are offered.
    pub in_valid: Signal<In, Bit>,
    /// The unit is idle, and will take them.
    pub in_ready: Signal<Out, Bit>,
    /// The locator times some nonzero constant, the coefficient of x^0 lowest.
    pub out_locator: Locator::Out,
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
}

impl State {
    fn cleared(t: usize) -> Self {
        let (locator, correction) = (vec![0; t + 1], vec![0; t + 1]);
        Self { locator, correction, syndromes: vec![0; 2 * t], ..Self::default() }
    }

    fn loaded(t: usize, syndromes: Vec<Element>) -> Self {
        let mut state = Self { phase: Phase::Discrepancy, index: t, gamma: 1, syndromes, ..Self::cleared(t) };
        (state.locator[0], state.correction[1]) = (1, 1);
        state
    }

    /// One clock of either pass: the top coefficients go through the multipliers to the bottom.
    fn turn(&mut self, parameters: &Parameters) {
        let (field, t) = (parameters.code().field(), parameters.code().t());
        let lengthen = self.discrepancy != 0 && self.length <= self.iteration;
        if self.phase == Phase::Discrepancy {
            self.discrepancy ^= field.mul(self.locator[t], self.syndromes[t]);
        } else {
            let source = if lengthen { &self.locator } else { &self.correction };
            let shifted = if self.index < 2 { 0 } else { source[t - 2] };
            self.locator[t] =
                field.mul(self.gamma, self.locator[t]) ^ field.mul(self.discrepancy, self.correction[t]);
            self.correction[t] = shifted;
            self.correction.rotate_right(1);
        }
        self.locator.rotate_right(1);
        self.syndromes.rotate_left(1);

        let pass_ends = self.index == 0;
        self.index = if pass_ends { t } else { self.index - 1 };
        if pass_ends && self.phase == Phase::Discrepancy {
            self.phase = Phase::Update;
        } else if pass_ends {
            if lengthen {
                (self.length, self.gamma) = (2 * self.iteration + 1 - self.length, self.discrepancy);
            }
            (self.iteration, self.discrepancy) = (self.iteration + 1, 0);
            self.phase = if self.iteration == t { Phase::Done } else { Phase::Discrepancy };
        }
    }
}

impl<Syndromes: Width, Locator: Width, Length: Width> Berlekamp<Syndromes, Locator, Length> {
    /// The unit with these parameters, of which it uses `M`, `POLY` and `T`.
    ///
    /// # Errors
    ///
    /// If the types are not as wide as the ports; the error states the right ones.
    pub fn new(parameters: &Parameters) -> Result<Self, Error> {
        let (m, t) = (parameters.m(), parameters.code().t());
        let (syndromes, locator, length) = (2 * t * m, (t + 1) * m, parameters.status_bits());
        let ports = [
            ("in_syndromes", Syndromes::In::BITS, syndromes),
            ("out_locator", Locator::Out::BITS, locator),
            ("out_length", Length::Out::BITS, length),
        ];
        check_widths("Berlekamp", &Parameters::shared_module("berlekamp"), &ports)?;
        Ok(Self {
            clk: Signal::default(),
            rst: Signal::default(),
            in_syndromes: Port::new(syndromes),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            out_locator: Port::new(locator),
            out_length: Port::new(length),
            out_valid: Signal::default(),
            out_ready: Signal::default(),
            _parameters: parameters.clone(),
            _state: State::cleared(t),
        })
    }

    fn tick(&mut self) {
        let (parameters, state) = (&self._parameters, &mut self._state);
        let (m, t) = (parameters.m(), parameters.code().t());
        let moves = match state.phase {
            Phase::Idle if self.in_valid.val() => {
                *state = State::loaded(t, unpack(&self.in_syndromes.read(2 * t * m), m));
                true
            }
            Phase::Discrepancy | Phase::Update => {
                state.turn(parameters);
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
            self.out_length.write(&Value::from_u64(parameters.status_bits(), state.length as u64));
        }
        if self.rst.val() {
            state.phase = Phase::Idle;
        }
    }

    pub(super) fn registers(&self, out: &mut Registers<'_>) {
        let (state, m, count_bits) = (&self._state, self._parameters.m(), self._parameters.count_bits());
        out.number("state_q", 2, state.phase as usize);
        out.number("iteration_q", count_bits, state.iteration);
        out.number("index_q", count_bits, state.index);
        out.number("length_q", count_bits + 1, state.length);
        out.value("locator_q", pack(&state.locator, m));
        out.value("correction_q", pack(&state.correction, m));
        out.number("discrepancy_q", m, state.discrepancy.into());
        out.number("gamma_q", m, state.gamma.into());
        out.value("syndromes_q", pack(&state.syndromes, m));
    }
}

impl<Syndromes: Width, Locator: Width, Length: Width> Logic for Berlekamp<Syndromes, Locator, Length> {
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
        self.out_length.connect();
        self.out_valid.connect();
    }

    fn hdl(&self) -> Verilog {
        Instance::of_library("berlekamp", &self._parameters, &["N", "W"]).wrapped_by(self)
    }
}
