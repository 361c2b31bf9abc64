//! The twin of `encoder.v`. It divides a symbol at a time, where the Verilog takes a beat at once.

use bchgen_code::Element;
use bchgen_rtl::Bits as Value;

use super::stream::{Framed, Framer, Skid};
use super::{Registers, Twin, pack, unpack};
use crate::Parameters;
use crate::engine::{Engine, Inputs, Outputs};

/// The library's encoder.
pub struct EncoderTwin {
    parameters: Parameters,
    framer: Framer,
    /// From x^0 up.
    remainder: Vec<Element>,
    skid: Skid,
}

impl EncoderTwin {
    /// The encoder with these parameters, and every register zero.
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            parameters: parameters.clone(),
            framer: Framer::new(parameters, parameters.message_beats()),
            remainder: vec![0; parameters.code().n() - parameters.code().k()],
            skid: Skid::new(parameters, 0),
        }
    }

    /// Steps the division register through a beat, and returns that beat of the codeword.
    fn divide(&mut self, beat: &Framed) -> Value {
        let (code, bits) = (self.parameters.code(), self.parameters.symbol_bits());
        let mut symbols = unpack(&beat.data, bits);
        for (position, symbol) in symbols.iter_mut().rev().enumerate() {
            self.remainder.rotate_right(1);
            let leaving = std::mem::take(&mut self.remainder[0]);
            if position >= beat.message_lanes {
                *symbol = leaving;
            }
            let cells = self.remainder.iter_mut().zip(code.generator());
            match *symbol ^ leaving {
                0 => {}
                1 => cells.for_each(|(cell, tap)| *cell ^= tap),
                feedback => cells.for_each(|(cell, &tap)| *cell ^= code.field().mul(feedback, tap)),
            }
        }
        pack(&symbols, bits)
    }
}

impl Engine for EncoderTwin {
    fn outputs(&self) -> Outputs {
        self.skid.outputs(self.skid.is_ready() && !self.framer.filling)
    }

    fn tick(&mut self, inputs: &Inputs) {
        let beat = self.framer.offer(inputs);
        let moves = beat.valid && self.skid.is_ready();
        let payload = moves
            .then(|| self.divide(&beat))
            .map(|sent| self.skid.payload(&sent, beat.last, &Value::zero(0)));
        self.skid.tick(inputs, payload);
        self.framer.tick(inputs, moves);
        if inputs.reset {
            self.remainder.fill(0);
        }
    }
}

impl Twin for EncoderTwin {
    fn registers(&self, out: &mut Registers<'_>) {
        out.within("u_framer", |out| self.framer.registers(out));
        out.value("remainder_q", pack(&self.remainder, self.parameters.symbol_bits()));
        out.within("u_skid", |out| self.skid.registers(out));
    }
}
