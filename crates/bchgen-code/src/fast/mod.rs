//! The default encoder and decoder for characteristic 2, by tables.
//!
//! Words are packed into bytes, most significant bit first, a symbol in a *lane* of 1, 2, 4, 8 or 16 bits.
//! Parity, syndromes and the locator's values are all linear over GF(2), so each is an XOR of table rows:
//! [`divider`] takes 64 bits a step, and [`search`] a block of places.

mod bits;
mod divider;
mod packed;
mod search;
mod solver;

use std::sync::{Arc, OnceLock};

use divider::{Divider, MAX_WORDS, Remainder};
pub use packed::PackedCodec;
use solver::Solver;

use crate::code;
use crate::mask::Mask;
use crate::{Code, Element, Failure, Symbol};

/// An index into a word, and what to XOR onto the symbol there.
pub(crate) type Correction = (usize, Symbol);

/// The tables that all lengths of a code share.
pub(crate) struct Tables {
    lane: usize,
    divider: Divider,
    /// Built for the first word with an error.
    solver: OnceLock<Solver>,
}

impl code::Tables for Option<Engine> {}
impl code::Tables for Option<Arc<Tables>> {}

impl Code {
    /// The fast path, if the code has one.
    pub(crate) fn engine(&self) -> Option<&Engine> {
        let build = |code: &Code| {
            let shared = code.tables_of_any_length(|code| Tables::new(code).map(Arc::new));
            Some(Engine::new(code, shared.clone()?))
        };
        self.tables(build).as_ref()
    }
}

impl Tables {
    /// None for an odd characteristic, or for more parity than tables are worth.
    fn new(code: &Code) -> Option<Self> {
        let lane = code.symbol_bits().next_power_of_two();
        let suits = code.field().characteristic() == 2 && (code.n() - code.k()) * lane <= 64 * MAX_WORDS;
        suits.then(|| Self { lane, divider: Divider::new(code, lane), solver: OnceLock::new() })
    }
}

/// The fast path for one length. Its methods take that code again, since the code owns the engine.
pub(crate) struct Engine {
    tables: Arc<Tables>,
    lane: usize,
    message_bits: usize,
    /// The mask, packed; empty if there is none.
    mask: Vec<u8>,
    /// What the divider makes of a codeword under the mask; empty if there is none.
    codeword_remainder: Vec<u64>,
}

impl Engine {
    pub(crate) fn new(code: &Code, tables: Arc<Tables>) -> Self {
        let (lane, divider) = (tables.lane, &tables.divider);
        let (message_bits, mut mask, mut codeword_remainder) = (code.k() * lane, Vec::new(), Vec::new());
        if code.parameters().mask != Mask::None {
            mask = bits::pack(code.mask(), lane);
            codeword_remainder = divider.remainder(&mask, message_bits)[..divider.words()].to_vec();
        }
        Self { tables, lane, message_bits, mask, codeword_remainder }
    }

    pub(crate) fn pack(&self, symbols: &[Symbol]) -> Vec<u8> {
        bits::pack(symbols, self.lane)
    }

    /// The n - k parity symbols of a message, unmasked.
    pub(crate) fn parity(&self, code: &Code, message: &[Symbol]) -> impl Iterator<Item = Symbol> {
        let (parity, lane) = (self.tables.divider.parity(&self.pack(message), self.message_bits), self.lane);
        let starts = (0..code.n() - code.k()).map(move |index| index * lane);
        starts.map(move |start| (parity[start / 64] << (start % 64) >> (64 - lane)) as Symbol)
    }

    /// The remainder of the errors in a word by the generator.
    #[inline]
    fn error_remainder(&self, word: &[u8]) -> Remainder {
        let mut remainder = self.tables.divider.remainder(word, self.message_bits);
        remainder.iter_mut().zip(&self.codeword_remainder).for_each(|(word, mask)| *word ^= mask);
        remainder
    }

    fn solver(&self, code: &Code) -> &Solver {
        self.tables.solver.get_or_init(|| Solver::new(code, self.lane))
    }

    pub(crate) fn syndromes(&self, code: &Code, word: &[u8]) -> Vec<Element> {
        self.solver(code).syndromes(&self.error_remainder(word))
    }

    /// What turns a packed word into its codeword, by ascending index. The erasures are ascending too.
    pub(crate) fn corrections(
        &self,
        code: &Code,
        word: &[u8],
        erased: &[usize],
    ) -> Result<Vec<Correction>, Failure> {
        code.check_erasures(erased.len())?;
        let remainder = self.error_remainder(word);
        let mut corrections = if self.tables.divider.is_clean(&remainder) {
            Vec::new()
        } else if erased.is_empty() && code.error_limit() == Some(0) {
            return Err(Failure::TooManyErrors { errors: 1, limit: 0 });
        } else {
            self.solver(code).corrections(code, &remainder, erased)?
        };
        if code.extended() {
            let ones = bits::count_ones(word, code.length()) + bits::count_ones(&self.mask, code.length());
            if !(ones + corrections.len()).is_multiple_of(2) {
                corrections.push((code.n(), 1));
            }
            code.check_extension(corrections.iter().map(|&(index, _)| index), erased)?;
        }
        Ok(corrections)
    }
}
