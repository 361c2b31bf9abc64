//! What goes into a core: words that trip decoders, with stalls, short words and resets between.

mod corner_cases;
mod driver;
mod generator;
mod lengths;
mod limits;
mod outside_alphabet;
mod patterns;
mod sample;
mod sequencer;
mod series;
#[cfg(test)]
mod tests;
mod word;

use bchgen_code::{Code, Symbol, unweave, weave};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::drive::{Frame, Interface};
pub(crate) use driver::StreamDriver;
pub use patterns::{Numbered, Patterns, SymbolError};
pub use series::Weight;
use word::Word;

/// How long a run is. A longer run begins as a shorter one with the same seed does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// So many frames, besides the given ones and those that a reset interrupts.
    Words(usize),
    /// Every kind of word and every stall profile once, and then more until so many clocks have passed.
    Clocks(u64),
    /// To time a core: so many frames of the first code at full rate, then half as many that each find it empty.
    Trial(usize),
}

impl Effort {
    /// What takes a few seconds: about a thousand words, but for long words fewer.
    pub fn usual(interface: &Interface) -> Self {
        let interval = interface.promises.first().map_or(1, |promise| promise.interval);
        Self::Clocks((1000 * interval / interface.interleave).clamp(2000, 200_000) as u64)
    }
}

/// All that decides the inputs of a run.
#[derive(Clone, Debug)]
pub struct Stimulus {
    /// The same seed gives the same inputs on every machine.
    pub seed: u64,
    /// When to stop.
    pub effort: Effort,
    /// Frames to send before the random ones.
    pub given: Vec<Frame>,
}

impl Stimulus {
    /// The shortest run that has every kind of word and every stall profile.
    pub fn brief(seed: u64) -> Self {
        Self { seed, effort: Effort::Clocks(0), given: Vec::new() }
    }
}

/// Random codewords, and a channel that puts errors in them.
pub struct Channel {
    code: Code,
    interleave: usize,
    /// Two generators, so that the codewords are the same whatever the errors.
    words: ChaCha8Rng,
    errors: ChaCha8Rng,
}

impl Channel {
    /// For frames of `interleave` words.
    pub fn new(code: &Code, interleave: usize, seed: u64) -> Self {
        let [words, errors] = [seed, !seed].map(ChaCha8Rng::seed_from_u64);
        Self { code: code.clone(), interleave, words, errors }
    }

    /// Takes another code from here on.
    pub fn switch_to(&mut self, code: &Code) {
        self.code.clone_from(code);
    }

    /// A frame of random codewords, whose messages have one of these lengths. Panics if the code lacks it.
    pub fn codewords_among(&mut self, lengths: &[usize]) -> Vec<Symbol> {
        let index = if lengths.len() > 1 { self.words.random_range(0..lengths.len()) } else { 0 };
        self.codewords_of(&self.code.with_message_length(lengths[index]).expect("the code has this length"))
    }

    /// A frame of the longest random codewords.
    pub fn codewords(&mut self) -> Vec<Symbol> {
        self.codewords_of(&self.code.clone())
    }

    fn codewords_of(&mut self, code: &Code) -> Vec<Symbol> {
        weave(&(0..self.interleave).map(|_| Word::new(code, &mut self.words).symbols).collect::<Vec<_>>())
    }

    /// The frame with `errors` symbols of each word changed.
    pub fn damage(&mut self, frame: &[Symbol], errors: usize) -> Vec<Symbol> {
        let damage = |symbols: Vec<Symbol>| {
            let k = (symbols.len() + self.code.k()).saturating_sub(self.code.length());
            let own = self.code.variable_length().then(|| self.code.with_message_length(k).ok()).flatten();
            let (code, longest) = (own.as_ref().unwrap_or(&self.code), self.code.n());
            let mut word = Word { code, longest, rng: &mut self.errors, symbols, erased: Vec::new() };
            word.errors(errors);
            word.symbols
        };
        weave(&unweave(frame, self.interleave).into_iter().map(damage).collect::<Vec<_>>())
    }
}
