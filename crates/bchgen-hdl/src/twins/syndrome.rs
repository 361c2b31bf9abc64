//! The twin of `syndrome.v`.

use bchgen_code::Element;
use rust_hdl::prelude::*;

use super::{Registers, pack, unpack};
use crate::instance::Instance;
use crate::library::Family;
use crate::width::{Port, check_widths};
use crate::{Error, Parameters, Width};

/// The library's syndrome calculators: the value of each word at each root of the code.
///
/// For a binary code, `Data` is `W` bits wide and `Syndromes` is `2 T M`. For a Reed-Solomon code they are
/// `W M` and `R M`.
#[derive(LogicBlock)]
pub struct Syndrome<Data: Width, Syndromes: Width> {
    /// The clock.
    pub clk: Signal<In, Clock>,
    /// The synchronous reset.
    pub rst: Signal<In, Bit>,
    /// A beat of the word, first symbol highest. Spare lanes of the last beat are ignored.
    pub in_data: Data::In,
    /// Marks the word's last beat.
    pub in_last: Signal<In, Bit>,
    /// A beat is offered.
    pub in_valid: Signal<In, Bit>,
    /// The beat will be taken.
    pub in_ready: Signal<Out, Bit>,
    /// The syndromes, that of the first root lowest.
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
    /// In a binary code only S(1), S(3) and so on are registers, and the even ones follow them.
    syndromes: Vec<Element>,
}

impl<Data: Width, Syndromes: Width> Syndrome<Data, Syndromes> {
    /// The unit with these parameters.
    ///
    /// # Errors
    ///
    /// If the types are not as wide as the ports; the error states the right ones.
    pub fn new(parameters: &Parameters) -> Result<Self, Error> {
        let (width, count) = (parameters.beat_bits(), parameters.syndromes());
        let bus = count * parameters.m();
        let ports = [("in_data", Data::In::BITS, width), ("out_syndromes", Syndromes::Out::BITS, bus)];
        check_widths("Syndrome", &parameters.shared_module("syndrome"), &ports)?;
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
        let (parameters, code) = (&self._parameters, self._parameters.code());
        let (field, spare) = (code.field(), parameters.spare_lanes() as i64);
        let beat = unpack(&self.in_data.read(parameters.beat_bits()), parameters.symbol_bits());
        let counts = |&(power, symbol): &(i64, Element)| symbol != 0 && (power >= 0 || !self.in_last.val());
        let terms: Vec<_> = (-spare..).zip(beat).filter(counts).collect();
        let State { first, syndromes, .. } = &mut self._state;
        for j in 0..syndromes.len() {
            syndromes[j] = if parameters.family() == Family::Binary && j % 2 == 1 {
                field.mul(syndromes[j / 2], syndromes[j / 2])
            } else {
                let root = i64::from(code.first_root()) + j as i64;
                let at_root = |(power, symbol): (i64, Element)| field.mul(symbol, code.beta(root * power));
                let carried = if *first { 0 } else { at_root((parameters.width() as i64, syndromes[j])) };
                terms.iter().fold(carried, |sum, &term| sum ^ at_root(term))
            };
        }
        self.out_syndromes.write(&pack(syndromes, parameters.m()));
    }

    pub(super) fn registers(&self, out: &mut Registers<'_>) {
        out.flag("first_q", self._state.first);
        out.flag("valid_q", self._state.valid);
        let m = self._parameters.m();
        for (j, &syndrome) in self._state.syndromes.iter().enumerate() {
            match self._parameters.family() {
                Family::ReedSolomon => out.number(format_args!("root[{j}].syndrome_q"), m, syndrome.into()),
                Family::Binary if j % 2 == 1 => {}
                Family::Binary => {
                    out.number(format_args!("root[{}].odd.syndrome_q", j + 1), m, syndrome.into())
                }
            }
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
