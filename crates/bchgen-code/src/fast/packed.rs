//! The fast path on bytes, for dumps and captures.

use super::{Engine, bits};
use crate::{Code, DecodeError, WordError};

/// Encodes and corrects words that are packed into bytes, without unpacking them.
///
/// Symbols follow each other with no gap, most significant bit first, and each word is padded to a whole
/// byte. Padding is ignored on the way in. On the way out it is zero, but ones behind a codeword if
/// [`Code::pads_with_ones`].
///
/// Bytes do not tell a word's length in symbols, so a codec takes one length: the longest. For another, ask the
/// code [of that length](Code::with_message_length).
///
/// ```
/// let code: bchgen_code::Code = "nand-512-t8".parse()?;
/// let codec = code.packed().expect("a binary code packs");
/// let mut page = Vec::new();
/// codec.encode(&[0xa5; 512], &mut page)?;
/// page[100] ^= 0x11;
/// assert_eq!(codec.correct(&mut page)?, 2);
/// assert_eq!(codec.message(&mut page)?, [0xa5; 512]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct PackedCodec<'a> {
    code: &'a Code,
    engine: &'a Engine,
}

impl Code {
    /// The codec for packed words. There is one where q is 2, 4, 16, 256 or 65536 and the parity is at
    /// most 4096 bits.
    pub fn packed(&self) -> Option<PackedCodec<'_>> {
        let engine = self.engine().filter(|engine| engine.lane == self.symbol_bits())?;
        Some(PackedCodec { code: self, engine })
    }
}

impl PackedCodec<'_> {
    /// Replaces the contents of `codeword` by the systematic codeword of a message, as transmitted.
    pub fn encode(&self, message: &[u8], codeword: &mut Vec<u8>) -> Result<(), WordError> {
        let Self { code, engine } = self;
        let (message_bits, word_bits) = (self.check(message, code.k())?, code.length() * engine.lane);
        codeword.clear();
        codeword.extend_from_slice(message);
        bits::pad(codeword, message_bits, false);
        codeword.resize(word_bits.div_ceil(8), 0);
        let parity = engine.tables.divider.parity(message, message_bits);
        for (start, &word) in
            (message_bits..word_bits).step_by(64).zip(&parity[..engine.tables.divider.words()])
        {
            bits::toggle(codeword, start, word);
        }
        if code.extended() && !bits::count_ones(codeword, code.n()).is_multiple_of(2) {
            bits::toggle(codeword, code.n(), 1 << 63);
        }
        bits::xor(codeword, &engine.mask);
        bits::pad(codeword, word_bits, code.pads_with_ones());
        Ok(())
    }

    /// Turns a word into its codeword, strictly, and counts the symbols that changed.
    ///
    /// A word that cannot be corrected stays as it is, but for its padding. A [blank](Self::is_blank) one
    /// becomes all ones.
    pub fn correct(&self, word: &mut [u8]) -> Result<usize, DecodeError> {
        let Self { code, engine } = self;
        let word_bits = self.check(word, code.length())?;
        if let Some(zeros) = self.zeros_if_blank(word) {
            word.fill(0xff);
            bits::pad(word, word_bits, false);
            return Ok(zeros);
        }
        bits::pad(word, word_bits, code.pads_with_ones());
        let corrections = engine.corrections(code, word, &[])?;
        for &(index, error) in &corrections {
            bits::toggle(word, index * engine.lane, u64::from(error) << (64 - engine.lane));
        }
        Ok(corrections.len())
    }

    /// Whether a word as it was received, before [`correct`](Self::correct), is [blank](Code::blank_limit).
    #[inline]
    pub fn is_blank(&self, word: &[u8]) -> bool {
        self.code.blank_limit().is_some()
            && self.check(word, self.code.length()).is_ok()
            && self.zeros_if_blank(word).is_some()
    }

    fn zeros_if_blank(&self, word: &[u8]) -> Option<usize> {
        bits::few_zeros(word, self.code.length(), self.code.blank_limit()?)
    }

    /// Unmasks and pads the message at the start of a word, in place, and gives its bytes.
    pub fn message<'w>(&self, word: &'w mut [u8]) -> Result<&'w mut [u8], WordError> {
        self.check(word, self.code.length())?;
        let message_bits = self.code.k() * self.engine.lane;
        let message = &mut word[..message_bits.div_ceil(8)];
        bits::xor(message, &self.engine.mask);
        bits::pad(message, message_bits, false);
        Ok(message)
    }

    /// Gives the bits of so many symbols, if `bytes` has the size for them.
    fn check(&self, bytes: &[u8], symbols: usize) -> Result<usize, WordError> {
        let bits = symbols * self.engine.lane;
        let (expected, found) = (bits.div_ceil(8), bytes.len());
        if found == expected { Ok(bits) } else { Err(WordError::Bytes { expected, found }) }
    }
}

impl std::fmt::Debug for PackedCodec<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("PackedCodec").field(self.code).finish()
    }
}
