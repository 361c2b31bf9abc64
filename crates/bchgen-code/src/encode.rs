//! Messages to codewords and back.

use crate::poly::Poly;
use crate::{Code, Element, Symbol, WordError};

impl Code {
    /// The systematic codeword of k symbols, as transmitted.
    pub fn encode(&self, message: &[Symbol]) -> Result<Vec<Symbol>, WordError> {
        self.check_symbols(message, self.k())?;
        let unmasked = match self.engine() {
            Some(engine) => {
                self.extend(message.iter().copied().chain(engine.parity(self, message)).collect())
            }
            None => self.unmasked_codeword(message),
        };
        Ok(self.toggle_mask(&unmasked))
    }

    /// The message of a systematic word: its first k symbols, unmasked.
    pub fn message(&self, word: &[Symbol]) -> Vec<Symbol> {
        self.toggle_mask(&word[..self.k().min(word.len())])
    }

    /// The codeword that is the message times the generator, as transmitted.
    pub fn encode_nonsystematic(&self, message: &[Symbol]) -> Result<Vec<Symbol>, WordError> {
        self.check_symbols(message, self.k())?;
        let product = self.generator_poly().mul(self.field(), &Poly::from_word(&self.elements(message)));
        Ok(self.toggle_mask(&self.extend(self.symbols(&product.to_word(self.n())))))
    }

    /// The quotient of a word by the generator, which undoes [`Self::encode_nonsystematic`].
    pub fn message_nonsystematic(&self, word: &[Symbol]) -> Result<Vec<Symbol>, WordError> {
        self.check_symbols(word, self.length())?;
        let (quotient, _) = self.word_poly(word).div_rem(self.field(), self.generator_poly());
        Ok(self.symbols(&quotient.to_word(self.k())))
    }

    /// The message, then minus the remainder of message * x^(n-k) by the generator, then the extension bit.
    pub(crate) fn unmasked_codeword(&self, message: &[Symbol]) -> Vec<Symbol> {
        let shifted = Poly::from_word(&self.elements(message)).shifted(self.n() - self.k());
        let (_, remainder) = shifted.div_rem(self.field(), self.generator_poly());
        self.extend(self.symbols(&shifted.sub(self.field(), &remainder).to_word(self.n())))
    }

    /// The polynomial for which a transmitted word stands.
    pub(crate) fn word_poly(&self, word: &[Symbol]) -> Poly {
        Poly::from_word(&self.elements(&self.toggle_mask(&word[..self.n()])))
    }

    /// Masks or unmasks a word, or its beginning.
    pub(crate) fn toggle_mask(&self, word: &[Symbol]) -> Vec<Symbol> {
        word.iter().zip(self.mask()).map(|(symbol, mask)| symbol ^ mask).collect()
    }

    /// Appends the extension bit, if the code has one, to n unmasked symbols.
    pub(crate) fn extend(&self, mut word: Vec<Symbol>) -> Vec<Symbol> {
        if self.extended() {
            word.push(word.iter().fold(0, |parity, bit| parity ^ bit));
        }
        word
    }

    fn elements(&self, symbols: &[Symbol]) -> Vec<Element> {
        symbols.iter().map(|&symbol| self.to_element(symbol)).collect()
    }

    pub(crate) fn symbols(&self, elements: &[Element]) -> Vec<Symbol> {
        let symbol = |&element| self.to_symbol(element).expect("the alphabet is a field, so it is closed");
        elements.iter().map(symbol).collect()
    }
}
