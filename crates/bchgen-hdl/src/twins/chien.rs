//! The twin of `chien.v`.

use bchgen_rtl::Bits as Value;
use rust_hdl::prelude::*;

use super::terms::Terms;
use super::{Registers, unpack};
use crate::instance::Instance;
use crate::library::counter_bits;
use crate::width::{Port, check_widths};
use crate::{Error, Parameters, Width};

/// The library's cyclic Chien search: from a locator to a flag for each symbol in error.
///
/// `Locator` is `(T + 1) M` bits wide, `Length` is `clog2(T + 1) + 1`, `Errors` is `W`, and `Count` is
/// `clog2(T + 1)`. For a Reed-Solomon code, `T` is `R / 2`, but at least 1.
#[derive(LogicBlock)]
pub struct Chien<Locator: Width, Length: Width, Errors: Width, Count: Width> {
    /// The clock.
    pub clk: Signal<In, Clock>,
    /// The synchronous reset.
    pub rst: Signal<In, Bit>,
    /// The locator, the coefficient of x^0 lowest. It must not be zero.
    pub in_locator: Locator::In,
    /// The register length L: how many roots the word must hold.
    pub in_length: Length::In,
    /// A locator is offered.
    pub in_valid: Signal<In, Bit>,
    /// The locator will be taken.
    pub in_ready: Signal<Out, Bit>,
    /// A flag for each symbol of a beat, the first highest. Spare lanes are zero.
    pub out_errors: Errors::Out,
    /// The errors up to and including this beat.
    pub out_count: Count::Out,
    /// On the last beat: the count is not L.
    pub out_fail: Signal<Out, Bit>,
    /// Marks the word's last beat.
    pub out_last: Signal<Out, Bit>,
    /// A beat is offered.
    pub out_valid: Signal<Out, Bit>,
    /// The beat will be taken.
    pub out_ready: Signal<In, Bit>,
    _parameters: Parameters,
    _state: State,
}

/// A beat in the second or third stage.
#[derive(Clone)]
struct Flags {
    valid: bool,
    last: bool,
    length: usize,
    lanes: Value,
}

struct State {
    terms: Terms,
    terms_valid: bool,
    terms_length: usize,
    beat: usize,
    roots: Flags,
    errors: Flags,
    count: usize,
}

impl<Locator: Width, Length: Width, Errors: Width, Count: Width> Chien<Locator, Length, Errors, Count> {
    /// The unit with these parameters.
    ///
    /// # Errors
    ///
    /// If the types are not as wide as the ports; the error states the right ones.
    pub fn new(parameters: &Parameters) -> Result<Self, Error> {
        let (terms, width, count) = (parameters.t() + 1, parameters.width(), parameters.count_bits());
        let ports = [
            ("in_locator", Locator::In::BITS, terms * parameters.m()),
            ("in_length", Length::In::BITS, count + 1),
            ("out_errors", Errors::Out::BITS, width),
            ("out_count", Count::Out::BITS, count),
        ];
        check_widths("Chien", &parameters.shared_module("chien"), &ports)?;
        let empty = Flags { valid: false, last: false, length: 0, lanes: Value::zero(width) };
        Ok(Self {
            clk: Signal::default(),
            rst: Signal::default(),
            in_locator: Port::new(terms * parameters.m()),
            in_length: Port::new(count + 1),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            out_errors: Port::new(width),
            out_count: Port::new(count),
            out_fail: Signal::default(),
            out_last: Signal::default(),
            out_valid: Signal::default(),
            out_ready: Signal::default(),
            _parameters: parameters.clone(),
            _state: State {
                terms: Terms::new(0..terms),
                terms_valid: false,
                terms_length: 0,
                beat: 0,
                roots: empty.clone(),
                errors: empty,
                count: 0,
            },
        })
    }

    fn advances(&self) -> bool {
        !self._state.errors.valid || self.out_ready.val()
    }

    fn at_last_beat(&self) -> bool {
        self._state.beat + 1 == self._parameters.beats()
    }

    fn is_ready(&self) -> bool {
        self.advances() && (!self._state.terms_valid || self.at_last_beat())
    }

    /// The stages move from the last to the first, so that each reads what stood before the edge.
    fn tick(&mut self) {
        let ready = self.is_ready();
        if self.advances() {
            self.count_roots();
            self.find_roots();
        }
        if ready {
            self.load();
        }
        if self.rst.val() {
            let state = &mut self._state;
            (state.terms_valid, state.roots.valid, state.errors.valid) = (false, false, false);
            (state.beat, state.errors.last) = (0, true);
        }
    }

    fn count_roots(&mut self) {
        let (state, count_bits) = (&mut self._state, self._parameters.count_bits());
        state.errors.valid = state.roots.valid;
        if state.roots.valid {
            let before = if state.errors.last { 0 } else { state.count };
            state.count = (before + state.roots.lanes.count_ones()) % (2 << count_bits);
            state.errors.clone_from(&state.roots);
            self.out_errors.write(&state.errors.lanes);
            self.out_count.write(&Value::from_u64(count_bits, state.count as u64));
        }
    }

    fn find_roots(&mut self) {
        let last = self.at_last_beat();
        let (state, code, width) = (&mut self._state, self._parameters.code(), self._parameters.width());
        state.roots.valid = state.terms_valid;
        if !state.terms_valid {
            return;
        }
        let spare = if last { self._parameters.spare_lanes() } else { 0 };
        state.roots.lanes =
            Value::from_fn(width, |lane| lane >= spare && state.terms.sum(code, width - 1 - lane) == 0);
        state.terms.skip(code, width);
        (state.roots.last, state.roots.length) = (last, state.terms_length);
        state.beat = if last { 0 } else { state.beat + 1 };
    }

    fn load(&mut self) {
        let (state, code, m) = (&mut self._state, self._parameters.code(), self._parameters.m());
        state.terms_valid = self.in_valid.val();
        if state.terms_valid {
            state.terms.load(code, &unpack(&self.in_locator.read((self._parameters.t() + 1) * m), m));
            state.terms_length = self.in_length.piece(0) as usize;
        }
    }

    pub(super) fn registers(&self, out: &mut Registers<'_>) {
        let (state, parameters) = (&self._state, &self._parameters);
        let length_bits = parameters.count_bits() + 1;
        state.terms.registers(parameters.m(), out);
        out.flag("terms_valid_q", state.terms_valid);
        out.number("terms_length_q", length_bits, state.terms_length);
        out.number("beat_q", counter_bits(parameters.beats()), state.beat);
        for (stage, lanes, flags) in [("roots", "roots", &state.roots), ("errors", "errors_q", &state.errors)]
        {
            out.value(lanes, flags.lanes.clone());
            out.number(format_args!("{stage}_valid_q"), 1, flags.valid.into());
            out.number(format_args!("{stage}_last_q"), 1, flags.last.into());
            out.number(format_args!("{stage}_length_q"), length_bits, flags.length);
        }
        out.number("count_q", length_bits, state.count);
    }
}

impl<Locator: Width, Length: Width, Errors: Width, Count: Width> Logic
    for Chien<Locator, Length, Errors, Count>
{
    fn update(&mut self) {
        if self.clk.pos_edge() {
            self.tick();
        }
        let State { errors, count, .. } = &self._state;
        self.out_fail.next = errors.last && *count != errors.length;
        self.out_last.next = errors.last;
        self.out_valid.next = errors.valid;
        self.in_ready.next = self.is_ready();
    }

    fn connect(&mut self) {
        self.in_ready.connect();
        self.out_errors.connect();
        self.out_count.connect();
        self.out_fail.connect();
        self.out_last.connect();
        self.out_valid.connect();
    }

    fn hdl(&self) -> Verilog {
        Instance::of_library("chien", &self._parameters, &["FIRST_ROOT"]).wrapped_by(self)
    }
}
