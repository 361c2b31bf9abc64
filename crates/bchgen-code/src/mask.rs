//! The constant that is XORed onto every codeword.

use std::fmt;

use crate::{CodeError, Symbol};

/// A mask as it is named, apart from any code.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mask {
    #[default]
    None,
    /// Lower-case hex digits, with no leading zero.
    Hex(String),
    /// Whatever makes all ones a codeword.
    Erased,
}

impl Mask {
    pub(crate) fn parse(text: &str) -> Result<Self, CodeError> {
        let plain = text.to_lowercase().replace(['_', ' '], "");
        let digits = plain.strip_prefix("0x").unwrap_or(&plain);
        if plain == "erased" {
            return Ok(Self::Erased);
        }
        if digits.is_empty() || !digits.chars().all(|c| c.is_ascii_hexdigit()) {
            return Err(CodeError::Parameter(format!("--mask {text:?} is neither hex digits nor `erased`")));
        }
        Ok(match digits.trim_start_matches('0') {
            "" => Self::None,
            digits => Self::Hex(digits.into()),
        })
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::None => "0",
            Self::Hex(digits) => digits,
            Self::Erased => "erased",
        })
    }
}

/// A hex number as `length` symbols of `bits` bits, right-aligned.
pub(crate) fn from_hex(digits: &str, length: usize, bits: usize) -> Result<Vec<Symbol>, CodeError> {
    let mut symbols = vec![0; length];
    for (place, digit) in digits.chars().rev().filter_map(|c| c.to_digit(16)).enumerate() {
        for bit in (0..4).filter(|bit| digit >> bit & 1 == 1).map(|bit| 4 * place + bit) {
            let index = length.checked_sub(1 + bit / bits).ok_or_else(|| {
                CodeError::Parameter(format!("--mask is wider than the {} bits of a codeword", length * bits))
            })?;
            symbols[index] |= 1 << (bit % bits);
        }
    }
    Ok(symbols)
}

/// The inverse of [`from_hex`], with no leading zero.
pub(crate) fn to_hex(symbols: &[Symbol], bits: usize) -> String {
    let ascending: Vec<u32> = symbols
        .iter()
        .rev()
        .flat_map(|&symbol| (0..bits).map(move |bit| u32::from(symbol) >> bit & 1))
        .collect();
    let digit = |nibble: &[u32]| char::from_digit(nibble.iter().rev().fold(0, |sum, bit| 2 * sum + bit), 16);
    let digits: String = ascending.chunks(4).rev().filter_map(digit).skip_while(|&c| c == '0').collect();
    if digits.is_empty() { "0".into() } else { digits }
}
