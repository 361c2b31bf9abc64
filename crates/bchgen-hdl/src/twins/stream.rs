//! The twins of `lanes.v`, `framer.v`, `skid.v` and `fifo.v`.

use bchgen_rtl::Bits as Value;

use super::Registers;
use crate::Parameters;
use crate::engine::{Inputs, Outputs};
use crate::library::counter_bits;

/// Converts between the lane order of the ports and first symbol highest, either way.
fn reorder(beat: &Value, symbol_bits: usize) -> Value {
    let (width, unit) = (beat.width(), if symbol_bits > 1 { symbol_bits } else { 8 });
    if width.is_multiple_of(unit) {
        Value::from_fn(width, |i| beat.bit(width - unit - i / unit * unit + i % unit))
    } else {
        beat.clone()
    }
}

/// A beat of a word, as the framer offers it.
pub(super) struct Framed {
    pub data: Value,
    /// How many lanes, from the first, belong to the message.
    pub message_lanes: usize,
    pub last: bool,
    pub valid: bool,
}

pub(super) struct Framer {
    parameters: Parameters,
    taken_beats: usize,
    beat: usize,
    parity: bool,
    pub filling: bool,
}

impl Framer {
    /// A framer to which the stream brings `taken_beats` of each word.
    pub fn new(parameters: &Parameters, taken_beats: usize) -> Self {
        Self { parameters: parameters.clone(), taken_beats, beat: 0, parity: false, filling: false }
    }

    pub fn offer(&self, inputs: &Inputs) -> Framed {
        let (width, bits) = (self.parameters.width(), self.parameters.symbol_bits());
        let message_left = if self.parity { 0 } else { self.parameters.code().k() - self.beat * width };
        Framed {
            data: if self.filling { Value::zero(width * bits) } else { reorder(&inputs.data, bits) },
            message_lanes: message_left.min(width),
            last: self.beat + 1 == self.parameters.beats(),
            valid: self.filling || inputs.valid,
        }
    }

    pub fn tick(&mut self, inputs: &Inputs, moves: bool) {
        if inputs.reset || moves && self.beat + 1 == self.parameters.beats() {
            (self.beat, self.parity, self.filling) = (0, false, false);
        } else if moves {
            self.beat += 1;
            self.parity |= self.beat == self.parameters.message_beats();
            self.filling |= inputs.last || self.beat == self.taken_beats;
        }
    }

    pub fn registers(&self, out: &mut Registers<'_>) {
        out.number("beat_q", counter_bits(self.parameters.beats()), self.beat);
        out.flag("parity_q", self.parity);
        out.flag("filling_q", self.filling);
    }
}

/// The output register. Its payload is `{status, last, data}`.
pub(super) struct Skid {
    width: usize,
    symbol_bits: usize,
    data: Value,
    spare: Value,
    valid: bool,
    spare_valid: bool,
}

impl Skid {
    pub fn new(parameters: &Parameters, status_bits: usize) -> Self {
        let (width, symbol_bits) = (parameters.beat_bits(), parameters.symbol_bits());
        let empty = Value::zero(width + 1 + status_bits);
        Self { width, symbol_bits, data: empty.clone(), spare: empty, valid: false, spare_valid: false }
    }

    /// The payload for a beat whose first symbol is highest.
    pub fn payload(&self, data: &Value, last: bool, status: &Value) -> Value {
        Value::concat([&reorder(data, self.symbol_bits), &Value::from_u64(1, last.into()), status])
    }

    pub fn is_ready(&self) -> bool {
        !self.spare_valid
    }

    /// One edge. A payload is only given while the register is ready.
    pub fn tick(&mut self, inputs: &Inputs, payload: Option<Value>) {
        let free = !self.valid || inputs.ready;
        let offered = self.spare_valid || payload.is_some();
        if let Some(payload) = payload {
            self.spare = payload;
        }
        if free && offered {
            self.data.clone_from(&self.spare);
        }
        self.valid = !inputs.reset && (offered || !free);
        self.spare_valid = !inputs.reset && offered && !free;
    }

    /// The core's outputs, where `ready` is its `s_axis_tready`.
    pub fn outputs(&self, ready: bool) -> Outputs {
        Outputs {
            ready,
            data: self.data.slice(0, self.width),
            valid: self.valid,
            last: self.data.bit(self.width),
            user: self.data.slice(self.width + 1, self.data.width() - self.width - 1),
            id: Value::zero(0),
            keep: Value::zero(0),
            tag: Value::zero(0),
        }
    }

    pub fn registers(&self, out: &mut Registers<'_>) {
        out.value("data_q", self.data.clone());
        out.value("spare_q", self.spare.clone());
        out.flag("valid_q", self.valid);
        out.flag("spare_valid_q", self.spare_valid);
    }
}

pub(super) struct Fifo {
    memory: Vec<Value>,
    pub head: Value,
    /// Both count to twice the depth.
    write: usize,
    read: usize,
}

impl Fifo {
    pub fn new(width: usize, depth: usize) -> Self {
        let head = Value::zero(width);
        Self { memory: vec![head.clone(); depth.next_power_of_two()], head, write: 0, read: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.write == self.read ^ self.memory.len()
    }

    pub fn tick(&mut self, reset: bool, push: Option<Value>, pop: bool) {
        let depth = self.memory.len();
        self.read = (self.read + usize::from(pop)) % (2 * depth);
        self.head.clone_from(&self.memory[self.read % depth]);
        if let Some(entry) = push {
            self.memory[self.write % depth] = entry;
            self.write = (self.write + 1) % (2 * depth);
        }
        if reset {
            (self.write, self.read) = (0, 0);
        }
    }

    pub fn registers(&self, out: &mut Registers<'_>) {
        out.value("head_q", self.head.clone());
        out.number("write_q", counter_bits(2 * self.memory.len()), self.write);
        out.number("read_q", counter_bits(2 * self.memory.len()), self.read);
    }
}
