//! The twin of `encoder.v`. It divides a bit at a time, where the Verilog takes a beat at once.

use bchgen_rtl::Bits as Value;

use super::stream::{Framed, Framer, Skid};
use super::{Registers, Twin};
use crate::Parameters;
use crate::engine::{Engine, Inputs, Outputs};

/// The library's encoder.
pub struct EncoderTwin {
    /// g(x) without its leading term.
    taps: Value,
    framer: Framer,
    remainder: Value,
    skid: Skid,
}

impl EncoderTwin {
    /// The encoder with these parameters, and every register zero.
    pub fn new(parameters: &Parameters) -> Self {
        let code = parameters.code();
        let parity_bits = code.n() - code.k();
        Self {
            taps: Value::from_fn(parity_bits, |power| code.generator()[power] != 0),
            framer: Framer::new(parameters, parameters.message_beats()),
            remainder: Value::zero(parity_bits),
            skid: Skid::new(parameters.width(), 0),
        }
    }

    /// Steps the division register through a beat, and returns that beat of the codeword.
    fn divide(&mut self, beat: &Framed) -> Value {
        let (width, top) = (beat.data.width(), self.remainder.width() - 1);
        let mut sent = Value::zero(width);
        for (position, lane) in (0..width).rev().enumerate() {
            let leaving = self.remainder.bit(top);
            let bit = if position < beat.message_lanes { beat.data.bit(lane) } else { leaving };
            let words = self.remainder.words();
            let carry = |i: usize| i.checked_sub(1).map_or(0, |below| words[below] >> 63);
            self.remainder = Value::from_words(top + 1, |i| words[i] << 1 | carry(i));
            if bit != leaving {
                self.remainder ^= &self.taps;
            }
            sent.set_bit(lane, bit);
        }
        sent
    }
}

impl Engine for EncoderTwin {
    fn outputs(&self) -> Outputs {
        self.skid.outputs(self.skid.is_ready() && !self.framer.filling)
    }

    fn tick(&mut self, inputs: &Inputs) {
        let beat = self.framer.offer(inputs);
        let moves = beat.valid && self.skid.is_ready();
        let payload = moves.then(|| Skid::payload(&self.divide(&beat), beat.last, &Value::zero(0)));
        self.skid.tick(inputs, payload);
        self.framer.tick(inputs, moves);
        if inputs.reset {
            self.remainder = Value::zero(self.taps.width());
        }
    }
}

impl Twin for EncoderTwin {
    fn registers(&self, out: &mut Registers<'_>) {
        out.within("u_framer", |out| self.framer.registers(out));
        out.value("remainder_q", self.remainder.clone());
        out.within("u_skid", |out| self.skid.registers(out));
    }
}
