//! The twin of `decoder.v`: the units under `rust-hdl`, and the streaming around them.

use bchgen_rtl::Bits as Value;

use super::stream::{Fifo, Framer, Skid};
use super::units::{Found, Units};
use super::{Registers, Twin};
use crate::Parameters;
use crate::engine::{Engine, Inputs, Outputs};
use crate::library::{SEARCH_STAGES, counter_bits};
use crate::width::Port;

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
        let (width, beats) = (parameters.beat_bits(), parameters.beats());
        let stages = SEARCH_STAGES + parameters.forney_stages();
        let crossing = beats + parameters.solver_clocks() + stages + 3;
        // One word each in the syndromes and the solver, and one in each stage behind them.
        let most_words = stages + 2;
        Self {
            parameters: parameters.clone(),
            framer: Framer::new(parameters, beats),
            units: Units::new(parameters),
            buffer: Fifo::new(width, crossing.min(most_words * parameters.message_beats())),
            short_words: Fifo::new(1, most_words),
            beat: 0,
            waiting: false,
            tail_errors: Value::zero(width),
            skid: Skid::new(parameters, parameters.status_bits()),
        }
    }

    fn has_room(&self) -> bool {
        self.units.syndrome.in_ready.val() && !self.buffer.is_full()
    }

    /// Takes a beat from the search. Returns the beat to send, unless it must wait for the verdict.
    fn correct(&mut self, found: Found) -> Option<Value> {
        let (parameters, width) = (&self.parameters, self.parameters.beat_bits());
        let (ends, at_tail) = (found.last, self.beat + 1 == self.parameters.message_beats());
        if !self.waiting {
            self.tail_errors = found.errors;
        }
        let message_bits = parameters.code().k() * parameters.symbol_bits() - self.beat * width;
        self.waiting = at_tail && !ends;
        self.beat = if ends { 0 } else { self.beat + usize::from(!at_tail) };
        if self.waiting {
            return None;
        }
        let bit =
            |lane| width - lane <= message_bits && self.buffer.head.bit(lane) != self.tail_errors.bit(lane);
        let status = match (ends, found.fail || self.short_words.head.bit(0)) {
            (false, _) => 0,
            (true, true) => 1,
            (true, false) => u64::from(found.count) << 1,
        };
        let status = Value::from_u64(self.parameters.status_bits(), status);
        Some(self.skid.payload(&Value::from_fn(width, bit), ends, &status))
    }
}

impl Engine for DecoderTwin {
    fn outputs(&self) -> Outputs {
        self.skid.outputs(self.has_room() && !self.framer.filling)
    }

    fn tick(&mut self, inputs: &Inputs) {
        let beat = self.framer.offer(inputs);
        let take = beat.valid && self.has_room();
        let syndrome = &mut self.units.syndrome;
        syndrome.in_data.write(&beat.data);
        syndrome.in_last.next = beat.last;
        syndrome.in_valid.next = beat.valid && !self.buffer.is_full();
        let found = self.units.take(self.skid.is_ready(), self.parameters.beat_bits());
        let word_searched = found.as_ref().is_some_and(|found| found.last);
        self.units.settle(false, inputs.reset);

        let payload = found.and_then(|found| self.correct(found));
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
        self.units.registers(out);
        out.number("beat_q", counter_bits(self.parameters.message_beats()), self.beat);
        out.flag("waiting_q", self.waiting);
        out.value("tail_errors_q", self.tail_errors.clone());
        out.within("u_buffer", |out| self.buffer.registers(out));
        out.within("u_short_words", |out| self.short_words.registers(out));
        out.within("u_skid", |out| self.skid.registers(out));
    }
}
