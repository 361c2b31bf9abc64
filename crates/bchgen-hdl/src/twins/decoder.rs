//! The twin of `decoder.v`: the three units under `rust-hdl`, and the streaming around them.

use bchgen_rtl::Bits as Value;
use rust_hdl::prelude::*;

use super::stream::{Fifo, Framer, Skid};
use super::{Berlekamp, Chien, Registers, Syndrome, Twin};
use crate::Parameters;
use crate::engine::{Engine, Inputs, Outputs};
use crate::library::counter_bits;
use crate::width::{AnyWidth, Port};

/// One word each in the syndromes and the solver, and one in each stage of the search.
const MOST_WORDS: usize = 5;

/// More passes than a change needs to cross the three units.
const SETTLING_PASSES: usize = 32;

#[derive(LogicBlock)]
struct Units {
    syndrome: Syndrome<AnyWidth, AnyWidth>,
    berlekamp: Berlekamp<AnyWidth, AnyWidth, AnyWidth>,
    chien: Chien<AnyWidth, AnyWidth, AnyWidth, AnyWidth>,
}

impl Logic for Units {
    fn update(&mut self) {
        let Self { syndrome, berlekamp, chien } = self;
        for (sinks, sources) in [
            (&mut berlekamp.in_syndromes, &syndrome.out_syndromes),
            (&mut chien.in_locator, &berlekamp.out_locator),
            (&mut chien.in_length, &berlekamp.out_length),
        ] {
            sinks.iter_mut().zip(sources).for_each(|(sink, source)| sink.next = source.val());
        }
        berlekamp.in_valid.next = syndrome.out_valid.val();
        syndrome.out_ready.next = berlekamp.in_ready.val();
        chien.in_valid.next = berlekamp.out_valid.val();
        berlekamp.out_ready.next = chien.in_ready.val();
    }
}

impl Units {
    fn new(parameters: &Parameters) -> Self {
        const FITS: &str = "ports of any width fit every code";
        let mut units = Self {
            syndrome: Syndrome::new(parameters).expect(FITS),
            berlekamp: Berlekamp::new(parameters).expect(FITS),
            chien: Chien::new(parameters).expect(FITS),
        };
        units.settle(false, false);
        units
    }

    fn settle(&mut self, clk: bool, reset: bool) {
        let Self { syndrome, berlekamp, chien } = self;
        (syndrome.rst.next, berlekamp.rst.next, chien.rst.next) = (reset, reset, reset);
        let clock = Clock { clk };
        (syndrome.clk.next, berlekamp.clk.next, chien.clk.next) = (clock, clock, clock);
        assert!(simulate(self, SETTLING_PASSES), "the units have no combinational loop");
    }
}

/// The library's decoder.
pub struct DecoderTwin {
    parameters: Parameters,
    framer: Framer,
    units: Units,
    buffer: Fifo,
    short_words: Fifo,
    beat: usize,
    waiting: bool,
    tail_errors: Value,
    skid: Skid,
}

impl DecoderTwin {
    /// The decoder with these parameters, and every register zero.
    pub fn new(parameters: &Parameters) -> Self {
        let (width, beats) = (parameters.width(), parameters.beats());
        let crossing = beats + parameters.solver_clocks() + 6;
        Self {
            parameters: parameters.clone(),
            framer: Framer::new(parameters, beats),
            units: Units::new(parameters),
            buffer: Fifo::new(width, crossing.min(MOST_WORDS * parameters.message_beats())),
            short_words: Fifo::new(1, MOST_WORDS),
            beat: 0,
            waiting: false,
            tail_errors: Value::zero(width),
            skid: Skid::new(width, parameters.status_bits()),
        }
    }

    fn has_room(&self) -> bool {
        self.units.syndrome.in_ready.val() && !self.buffer.is_full()
    }

    /// Takes a beat from the search. Returns the beat to send, unless it must wait for the verdict.
    fn correct(&mut self) -> Option<Value> {
        let (chien, width) = (&self.units.chien, self.parameters.width());
        let (ends, at_tail) = (chien.out_last.val(), self.beat + 1 == self.parameters.message_beats());
        if !self.waiting {
            self.tail_errors = chien.out_errors.read(width);
        }
        let message_lanes = self.parameters.code().k() - self.beat * width;
        self.waiting = at_tail && !ends;
        self.beat = if ends { 0 } else { self.beat + usize::from(!at_tail) };
        if self.waiting {
            return None;
        }
        let bit =
            |lane| width - lane <= message_lanes && self.buffer.head.bit(lane) != self.tail_errors.bit(lane);
        let status = match (ends, chien.out_fail.val() || self.short_words.head.bit(0)) {
            (false, _) => 0,
            (true, true) => 1,
            (true, false) => u64::from(chien.out_count.piece(0)) << 1,
        };
        let status = Value::from_u64(self.parameters.status_bits(), status);
        Some(Skid::payload(&Value::from_fn(width, bit), ends, &status))
    }
}

impl Engine for DecoderTwin {
    fn outputs(&self) -> Outputs {
        self.skid.outputs(self.has_room() && !self.framer.filling)
    }

    fn tick(&mut self, inputs: &Inputs) {
        let beat = self.framer.offer(inputs);
        let take = beat.valid && self.has_room();
        let Units { syndrome, chien, .. } = &mut self.units;
        syndrome.in_data.write(&beat.data);
        syndrome.in_last.next = beat.last;
        syndrome.in_valid.next = beat.valid && !self.buffer.is_full();
        chien.out_ready.next = self.skid.is_ready();
        let searched = chien.out_valid.val() && self.skid.is_ready();
        let word_searched = searched && chien.out_last.val();
        self.units.settle(false, inputs.reset);

        let payload = if searched { self.correct() } else { None };
        let filled = (take && beat.last).then(|| Value::from_u64(1, self.framer.filling.into()));
        self.short_words.tick(inputs.reset, filled, word_searched);
        self.buffer.tick(
            inputs.reset,
            (take && beat.message_lanes > 0).then_some(beat.data),
            payload.is_some(),
        );
        self.skid.tick(inputs, payload);
        self.framer.tick(inputs, take);
        if inputs.reset {
            (self.beat, self.waiting) = (0, false);
        }
        self.units.settle(true, inputs.reset);
    }
}

impl Twin for DecoderTwin {
    fn registers(&self, out: &mut Registers<'_>) {
        out.within("u_framer", |out| self.framer.registers(out));
        out.within("u_syndrome", |out| self.units.syndrome.registers(out));
        out.within("u_berlekamp", |out| self.units.berlekamp.registers(out));
        out.within("u_chien", |out| self.units.chien.registers(out));
        out.number("beat_q", counter_bits(self.parameters.message_beats()), self.beat);
        out.flag("waiting_q", self.waiting);
        out.value("tail_errors_q", self.tail_errors.clone());
        out.within("u_buffer", |out| self.buffer.registers(out));
        out.within("u_short_words", |out| self.short_words.registers(out));
        out.within("u_skid", |out| self.skid.registers(out));
    }
}
