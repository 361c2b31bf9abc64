//! The twin of `syndrome.v`.

use bchgen_code::Element;
use rust_hdl::prelude::*;

use super::{Registers, pack};
use crate::instance::Instance;
use crate::width::{Port, check_widths};
use crate::{Error, Parameters, Width};

/// The library's syndrome calculators: S(1) to S(2T) of each word.
///
/// `Data` is `W` bits wide and `Syndromes` is `2 T M`.
#[derive(LogicBlock)]
pub struct Syndrome<Data: Width, Syndromes: Width> {
    /// The clock.
    pub clk: Signal<In, Clock>,
    /// The synchronous reset.
    pub rst: Signal<In, Bit>,
    /// A beat of the word, first bit highest. Spare lanes of the last beat are ignored.
    pub in_data: Data::In,
    /// Marks the word's last beat.
    pub in_last: Signal<In, Bit>,
    /// A beat is offered.
    pub in_valid: Signal<In, Bit>,
    /// The beat will be taken.
    pub in_ready: Signal<Out, Bit>,
    /// The syndromes, S(1) lowest.
    pub out_syndromes: Syndromes::Out,
    /// The syndromes are those of a whole word.
    pub out_valid: Signal<Out, Bit>,
    /// The syndromes will be taken.
    pub out_ready: Signal<In, Bit>,
    _parameters: Parameters,
    _state: State,
}

#[derive(Default)]
struct State {
    first: bool,
    valid: bool,
    /// S(1) to S(2T). The odd ones are registers, and the even ones follow them.
    syndromes: Vec<Element>,
}

impl<Data: Width, Syndromes: Width> Syndrome<Data, Syndromes> {
    /// The unit with these parameters.
    ///
    /// # Errors
    ///
    /// If the types are not as wide as the ports; the error states the right ones.
    pub fn new(parameters: &Parameters) -> Result<Self, Error> {
        let (width, count) = (parameters.width(), 2 * parameters.code().t());
        let bus = count * parameters.m();
        let ports = [("in_data", Data::In::BITS, width), ("out_syndromes", Syndromes::Out::BITS, bus)];
        check_widths("Syndrome", &Parameters::shared_module("syndrome"), &ports)?;
        Ok(Self {
            clk: Signal::default(),
            rst: Signal::default(),
            in_data: Port::new(width),
            in_last: Signal::default(),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            out_syndromes: Port::new(bus),
            out_valid: Signal::default(),
            out_ready: Signal::default(),
            _parameters: parameters.clone(),
            _state: State { syndromes: vec![0; count], ..State::default() },
        })
    }

    fn is_ready(&self) -> bool {
        !self._state.valid || self.out_ready.val()
    }

    fn tick(&mut self) {
        let (ready, valid, last) = (self.is_ready(), self.in_valid.val(), self.in_last.val());
        if ready && valid {
            self.absorb_beat();
            self._state.first = last;
        }
        if ready {
            self._state.valid = valid && last;
        }
        if self.rst.val() {
            (self._state.first, self._state.valid) = (true, false);
        }
    }

    fn absorb_beat(&mut self) {
        let (field, width) = (self._parameters.code().field(), self._parameters.width());
        let spare = self._parameters.spare_lanes() as i64;
        let beat = self.in_data.read(width);
        let powers = beat.iter_ones().map(|lane| lane as i64 - spare);
        let powers: Vec<i64> = powers.filter(|&power| power >= 0 || !self.in_last.val()).collect();
        let State { first, syndromes, .. } = &mut self._state;
        for j in 1..=syndromes.len() {
            syndromes[j - 1] = if j % 2 == 0 {
                field.mul(syndromes[j / 2 - 1], syndromes[j / 2 - 1])
            } else {
                let carried =
                    if *first { 0 } else { field.mul(syndromes[j - 1], field.exp((j * width) as i64)) };
                powers.iter().fold(carried, |sum, power| sum ^ field.exp(j as i64 * power))
            };
        }
        self.out_syndromes.write(&pack(syndromes, self._parameters.m()));
    }

    pub(super) fn registers(&self, out: &mut Registers<'_>) {
        out.flag("first_q", self._state.first);
        out.flag("valid_q", self._state.valid);
        for (j, &syndrome) in (1..).zip(&self._state.syndromes).step_by(2) {
            out.number(format_args!("root[{j}].odd.syndrome_q"), self._parameters.m(), syndrome.into());
        }
    }
}

impl<Data: Width, Syndromes: Width> Logic for Syndrome<Data, Syndromes> {
    fn update(&mut self) {
        if self.clk.pos_edge() {
            self.tick();
        }
        self.in_ready.next = self.is_ready();
        self.out_valid.next = self._state.valid;
    }

    fn connect(&mut self) {
        self.in_ready.connect();
        self.out_syndromes.connect();
        self.out_valid.connect();
    }

    fn hdl(&self) -> Verilog {
        Instance::of_library("syndrome", &self._parameters, &[]).wrapped_by(self)
    }
}
