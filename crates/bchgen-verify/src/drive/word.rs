//! What only the cores for memory words have: their inputs, their stages and their syndrome.

use bchgen_code::Symbol;
use bchgen_rtl::Bits;

use super::{CoreKind, Frame, Inputs, Interface, Pin, Transfers};

impl Interface {
    /// Whether the core has the port `clk`.
    pub fn is_clocked(&self) -> bool {
        !self.whole_words || self.stages > 0
    }

    /// The name of the input that takes a whole word.
    pub fn word_in(&self) -> &'static str {
        if self.core == CoreKind::Encoder { "message" } else { "received" }
    }

    pub(super) fn word_inputs(&self) -> Vec<(Pin, &'static str, usize)> {
        let ports = [
            (Pin::Ready, "enable", self.stages.min(1)),
            (Pin::Data, self.word_in(), self.slots_in() * self.symbol_bits()),
            (Pin::Erased, "erased", if self.erasures { self.slots_in() } else { 0 }),
        ];
        ports.into_iter().filter(|port| port.2 > 0).collect()
    }

    /// The width of `syndrome`; 0 if there is none.
    pub fn syndrome_bits(&self) -> usize {
        if self.syndrome { self.codes[0].parity_length() * self.symbol_bits() } else { 0 }
    }
}

impl Frame {
    /// What the port `syndrome` must hold, if there is one: the check symbols, XOR those of the message.
    pub fn syndrome(&self, interface: &Interface) -> Option<Bits> {
        let code = Some(&interface.codes[0]).filter(|_| interface.syndrome)?;
        let encoded = code.encode(&code.message(&self.symbols)).expect("the word has a whole message");
        let checks = self.symbols.iter().zip(encoded).skip(code.k());
        let differences: Vec<Symbol> = checks.map(|(read, due)| read ^ due).collect();
        let mut port = Bits::zero(interface.syndrome_bits());
        interface.pack(&differences, &mut port);
        Some(port)
    }
}

/// Follows words through register stages, which have no handshake to say where a word is.
#[derive(Clone)]
pub(super) struct Occupancy {
    stages: usize,
    /// A bit for each stage that holds a word, the first lowest.
    taken: u32,
}

impl Occupancy {
    pub fn new(stages: usize) -> Self {
        Self { stages, taken: 0 }
    }

    /// Takes an edge, and says what moves on it. `enable` acts as the ready of both sides.
    pub fn edge(&mut self, inputs: &Inputs) -> Transfers {
        let moves = inputs.ready || self.stages == 0;
        let shifted = self.taken << 1 | u32::from(inputs.valid);
        if moves {
            self.taken = shifted;
        }
        let offered = shifted >> self.stages & 1 == 1;
        let delivered = offered && moves;
        Transfers { accepted: inputs.valid && moves, offered, delivered, ends: delivered }
    }
}
