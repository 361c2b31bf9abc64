//! Decoding a word, by the fast path or by a textbook's algorithm.

use std::borrow::Cow;

use crate::strict::sorted_set;
use crate::{Algorithm, Code, DecodeError, Decoded, Element, Symbol, WordError, textbook};

impl Code {
    /// The one codeword with 2 x errors + erasures < d, if there is one, by the fastest method.
    ///
    /// `erased` holds indices into `received`, in any order; the values there do not matter. Punctured
    /// symbols count as erasures. The errors must also be within the code's [limit](Self::error_limit), and a
    /// [blank](Self::blank_limit) word gives all ones.
    pub fn decode(&self, received: &[Symbol], erased: &[usize]) -> Result<Decoded, DecodeError> {
        let (code, erased) = self.check_received(received, erased)?;
        if let Some(blank) = code.decode_blank(received) {
            return Ok(blank);
        }
        let Some(engine) = code.engine() else {
            return Ok(textbook::decode(&code, Algorithm::Massey, received, &erased)?);
        };
        let corrections = engine.corrections(&code, &engine.pack(received), &erased)?;
        let mut codeword = received.to_vec();
        corrections.iter().for_each(|&(index, error)| codeword[index] ^= error);
        Ok(Decoded::with_changes(codeword, corrections.into_iter().map(|(index, _)| index).collect()))
    }

    /// The same answer as [`decode`](Self::decode), by a textbook's algorithm.
    pub fn decode_with(
        &self,
        algorithm: Algorithm,
        received: &[Symbol],
        erased: &[usize],
    ) -> Result<Decoded, DecodeError> {
        let (code, erased) = self.check_received(received, erased)?;
        algorithm.check(self, !erased.is_empty())?;
        Ok(textbook::decode(&code, algorithm, received, &erased)?)
    }

    /// The work of [`decode_with`](Self::decode_with) as a textbook sets it out, in powers of alpha.
    ///
    /// A word that cannot be corrected is no error here: its text ends with the reason.
    pub fn explain(
        &self,
        algorithm: Algorithm,
        received: &[Symbol],
        erased: &[usize],
    ) -> Result<String, DecodeError> {
        let (code, erased) = self.check_received(received, erased)?;
        algorithm.check(self, !erased.is_empty())?;
        Ok(textbook::explain(&code, algorithm, received, &erased))
    }

    /// The values of a received word, unmasked, at the d - 1 designed roots. Punctured symbols are taken as 0.
    pub fn syndromes(&self, received: &[Symbol]) -> Result<Vec<Element>, WordError> {
        let code = self.for_word(received)?;
        Ok(match code.engine() {
            Some(engine) => engine.syndromes(&code, &engine.pack(received)),
            None => textbook::syndromes(&code, &code.word_poly(received)),
        })
    }

    /// Gives the code of the word's length, and the erasures in order and once each.
    fn check_received(
        &self,
        received: &[Symbol],
        erased: &[usize],
    ) -> Result<(Cow<'_, Code>, Vec<usize>), WordError> {
        let (code, length) = (self.for_word(received)?, received.len());
        match erased.iter().find(|&&index| index >= length) {
            Some(&index) => Err(WordError::Erasure { index, length }),
            None if self.blank_limit().is_some() && !erased.is_empty() => Err(WordError::ErasureBesideBlank),
            None => Ok((code, sorted_set(erased))),
        }
    }
}

impl Algorithm {
    /// Whether the algorithm applies to a code, and to words with erasures. The error names one that does.
    pub fn check(self, code: &Code, erasures: bool) -> Result<(), DecodeError> {
        let reason = match self {
            Self::Binary if !code.is_narrow_sense_binary() => "needs a binary code with first root 1",
            Self::Pgz | Self::Berlekamp | Self::Binary if erasures => "takes no erasures",
            Self::Pgz | Self::Berlekamp | Self::Binary if code.punctured() > 0 => {
                "takes no erasures, and so no punctured code"
            }
            _ => return Ok(()),
        };
        Err(DecodeError::Unsuitable { algorithm: self, reason })
    }
}
