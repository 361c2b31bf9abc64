//! The twins of `forney.v` and `gf_divider.v`.

use std::collections::VecDeque;

use bchgen_code::Element;
use bchgen_rtl::Bits as Value;
use rust_hdl::prelude::*;

use super::terms::Terms;
use super::{Registers, pack, unpack};
use crate::instance::Instance;
use crate::library::Family;
use crate::width::{Port, check_widths};
use crate::{Error, Parameters, Width};

/// The Reed-Solomon library's unit for Forney's formula: from the search's flags to the errors' values.
///
/// `Locator` is `(T + 1) M` bits wide, `Evaluator` is `T M`, `Flags` is `W`, `Count` is `clog2(T + 1)`, and
/// `Errors` is `W M`. `T` is `R / 2`, but at least 1.
#[derive(LogicBlock)]
pub struct Forney<Locator: Width, Evaluator: Width, Flags: Width, Count: Width, Errors: Width> {
    /// The clock.
    pub clk: Signal<In, Clock>,
    /// The synchronous reset.
    pub rst: Signal<In, Bit>,
    /// The locator, the coefficient of x^0 lowest.
    pub in_locator: Locator::In,
    /// The evaluator, in the same order.
    pub in_evaluator: Evaluator::In,
    /// The two polynomials are offered.
    pub in_valid: Signal<In, Bit>,
    /// They will be taken, together with the word's first beat from the search.
    pub in_ready: Signal<Out, Bit>,
    /// The search's flag for each symbol of a beat, the first highest.
    pub search_errors: Flags::In,
    /// The search's count.
    pub search_count: Count::In,
    /// The search's verdict.
    pub search_fail: Signal<In, Bit>,
    /// Marks the word's last beat.
    pub search_last: Signal<In, Bit>,
    /// The search offers a beat.
    pub search_valid: Signal<In, Bit>,
    /// The beat will be taken.
    pub search_ready: Signal<Out, Bit>,
    /// The error in each symbol of a beat, the first highest; 0 where there was no flag.
    pub out_errors: Errors::Out,
    /// The `search_count` of this beat.
    pub out_count: Count::Out,
    /// The `search_fail` of this beat.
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

struct State {
    first: bool,
    flags: Value,
    evaluator: Terms,
    odd_part: Terms,
    /// From the first symbol of a beat on.
    lanes: Vec<Lane>,
    /// From the first stage on.
    stages: VecDeque<Stage>,
    chain: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Stage {
    valid: bool,
    /// `{count, fail, last}`.
    status: u64,
}

#[derive(Clone)]
struct Lane {
    /// The two sums, and then the divider's steps.
    divisions: Vec<Division>,
    quotient: Element,
}

#[derive(Clone, Copy, Default)]
struct Division {
    dividend: Element,
    divisor: Element,
    /// The divisor to the power 2^k - 1, for this step's k of the chain.
    power: Element,
}

impl Lane {
    fn advance(&mut self, parameters: &Parameters, chain: &[usize], dividend: Element, divisor: Element) {
        let (field, last) = (parameters.code().field(), self.divisions[chain.len() - 1]);
        self.quotient = if last.divisor == 0 { 0 } else { field.div(last.dividend, last.divisor) };
        self.divisions.rotate_right(1);
        self.divisions[0] = Division { dividend, divisor, power: 0 };
        for (division, k) in self.divisions.iter_mut().zip(chain) {
            division.power =
                if division.divisor == 0 { 0 } else { field.pow(division.divisor, (1 << k) - 1) };
        }
    }

    fn registers(&self, m: usize, out: &mut Registers<'_>) {
        out.number("numerator_q", m, self.divisions[0].dividend.into());
        out.number("denominator_q", m, self.divisions[0].divisor.into());
        for (s, step) in self.divisions[1..].iter().enumerate() {
            for (name, value) in
                [("dividend", step.dividend), ("divisor", step.divisor), ("power", step.power)]
            {
                out.number(format_args!("u_divide.step[{s}].{name}_q"), m, value.into());
            }
        }
        out.number("u_divide.quotient_q", m, self.quotient.into());
    }
}

impl<Locator: Width, Evaluator: Width, Flags: Width, Count: Width, Errors: Width>
    Forney<Locator, Evaluator, Flags, Count, Errors>
{
    /// The unit with these parameters.
    ///
    /// # Errors
    ///
    /// If the code is binary, or if the types are not as wide as the ports; the error then states the right ones.
    pub fn new(parameters: &Parameters) -> Result<Self, Error> {
        if parameters.family() == Family::Binary {
            return Err(Error::OutsideLibrary {
                limit: "has no Forney unit for a binary code, where every error is 1".into(),
                fix: "take the flags of Chien as the errors".into(),
            });
        }
        let (m, t, width, count) =
            (parameters.m(), parameters.t(), parameters.width(), parameters.count_bits());
        let ports = [
            ("in_locator", Locator::In::BITS, (t + 1) * m),
            ("in_evaluator", Evaluator::In::BITS, t * m),
            ("search_errors", Flags::In::BITS, width),
            ("search_count", Count::In::BITS, count),
            ("out_errors", Errors::Out::BITS, width * m),
        ];
        check_widths("Forney", &parameters.shared_module("forney"), &ports)?;
        let (first_root, chain) = (parameters.code().first_root() as usize, parameters.inversion_chain());
        Ok(Self {
            clk: Signal::default(),
            rst: Signal::default(),
            in_locator: Port::new((t + 1) * m),
            in_evaluator: Port::new(t * m),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            search_errors: Port::new(width),
            search_count: Port::new(count),
            search_fail: Signal::default(),
            search_last: Signal::default(),
            search_valid: Signal::default(),
            search_ready: Signal::default(),
            out_errors: Port::new(width * m),
            out_count: Port::new(count),
            out_fail: Signal::default(),
            out_last: Signal::default(),
            out_valid: Signal::default(),
            out_ready: Signal::default(),
            _parameters: parameters.clone(),
            _state: State {
                first: false,
                flags: Value::zero(width),
                evaluator: Terms::new(first_root..first_root + t),
                odd_part: Terms::new((1..=t).step_by(2)),
                lanes: vec![Lane { divisions: vec![Division::default(); chain.len()], quotient: 0 }; width],
                stages: vec![Stage::default(); parameters.forney_stages()].into(),
                chain,
            },
        })
    }

    fn last_stage(&self) -> Stage {
        self._state.stages[self._state.stages.len() - 1]
    }

    fn advances(&self) -> bool {
        !self.last_stage().valid || self.out_ready.val()
    }

    fn takes_beats(&self) -> bool {
        self.advances() && (!self._state.first || self.in_valid.val())
    }

    fn tick(&mut self) {
        let take = self.search_valid.val() && self.takes_beats();
        if self.advances() {
            self.divide();
            self.pass_on(take);
        }
        if take {
            self.move_terms();
            self._state.first = self.search_last.val();
        }
        if self.rst.val() {
            self._state.first = true;
            self._state.stages.iter_mut().for_each(|stage| stage.valid = false);
        }
    }

    fn divide(&mut self) {
        let (state, parameters) = (&mut self._state, &self._parameters);
        for (l, lane) in state.lanes.iter_mut().enumerate() {
            let is_flagged = state.flags.bit(parameters.width() - 1 - l);
            let sum = |terms: &Terms| if is_flagged { terms.sum(parameters.code(), l) } else { 0 };
            lane.advance(parameters, &state.chain, sum(&state.evaluator), sum(&state.odd_part));
        }
        let errors: Vec<_> = state.lanes.iter().rev().map(|lane| lane.quotient).collect();
        self.out_errors.write(&pack(&errors, parameters.m()));
    }

    fn pass_on(&mut self, take: bool) {
        let (state, width) = (&mut self._state, self._parameters.width());
        state.flags = if take { self.search_errors.read(width) } else { Value::zero(width) };
        let (count, fail, last) =
            (self.search_count.piece(0), self.search_fail.val(), self.search_last.val());
        let status = u64::from(count) << 2 | u64::from(fail) << 1 | u64::from(last);
        state.stages.pop_back();
        state.stages.push_front(Stage { valid: take, status });
        let count = Value::from_u64(self._parameters.count_bits(), self.last_stage().status >> 2);
        self.out_count.write(&count);
    }

    fn move_terms(&mut self) {
        let (state, parameters) = (&mut self._state, &self._parameters);
        let (code, m, t) = (parameters.code(), parameters.m(), parameters.t());
        if state.first {
            state.evaluator.load(code, &unpack(&self.in_evaluator.read(t * m), m));
            state.odd_part.load(code, unpack(&self.in_locator.read((t + 1) * m), m)[1..].iter().step_by(2));
        } else {
            state.evaluator.skip(code, parameters.width());
            state.odd_part.skip(code, parameters.width());
        }
    }

    pub(super) fn registers(&self, out: &mut Registers<'_>) {
        let (state, m, status_bits) = (&self._state, self._parameters.m(), self._parameters.count_bits() + 2);
        let (stages, status) = (&state.stages, |stage: &Stage| Value::from_u64(status_bits, stage.status));
        out.flag("first_q", state.first);
        out.value("flags_q", state.flags.clone());
        out.value("valid_q", Value::from_fn(stages.len(), |stage| stages[stage].valid));
        out.value("status_q", Value::concat(&stages.iter().map(status).collect::<Vec<_>>()));
        out.within("u_evaluator", |out| state.evaluator.registers(m, out));
        out.within("u_odd_part", |out| state.odd_part.registers(m, out));
        for (l, lane) in state.lanes.iter().enumerate() {
            out.within(format_args!("lane[{l}]"), |out| lane.registers(m, out));
        }
    }
}

impl<Locator: Width, Evaluator: Width, Flags: Width, Count: Width, Errors: Width> Logic
    for Forney<Locator, Evaluator, Flags, Count, Errors>
{
    fn update(&mut self) {
        if self.clk.pos_edge() {
            self.tick();
        }
        let Stage { valid, status } = self.last_stage();
        (self.out_valid.next, self.out_fail.next, self.out_last.next) =
            (valid, status & 2 != 0, status & 1 != 0);
        self.in_ready.next = self.advances() && self._state.first && self.search_valid.val();
        self.search_ready.next = self.takes_beats();
    }

    fn connect(&mut self) {
        self.in_ready.connect();
        self.search_ready.connect();
        self.out_errors.connect();
        self.out_count.connect();
        self.out_fail.connect();
        self.out_last.connect();
        self.out_valid.connect();
    }

    fn hdl(&self) -> Verilog {
        Instance::of_library("forney", &self._parameters, &[]).wrapped_by(self)
    }
}
