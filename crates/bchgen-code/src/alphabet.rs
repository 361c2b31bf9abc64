//! How the symbols on the wire sit in the field of the roots.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{CodeError, Element, Field, Symbol, modulus};

const CCSDS_POLYNOMIAL: u32 = 0x187;
/// The CCSDS basis is the dual of the powers 0 to 7 of x to this power.
const CCSDS_DUAL_OF: i64 = 117;

/// What the bits of a symbol mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Basis {
    /// Bit i is the coefficient of x^i.
    #[default]
    Polynomial,
    /// Berlekamp's dual basis of GF(256), as CCSDS 131.0-B sends it.
    CcsdsDual,
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Polynomial => "polynomial",
            Self::CcsdsDual => "ccsds-dual",
        })
    }
}

impl FromStr for Basis {
    type Err = CodeError;

    fn from_str(text: &str) -> Result<Self, CodeError> {
        [Self::Polynomial, Self::CcsdsDual]
            .into_iter()
            .find(|basis| basis.to_string().eq_ignore_ascii_case(text))
            .ok_or_else(|| {
                CodeError::Parameter(format!("{text:?} is no basis: use polynomial or ccsds-dual"))
            })
    }
}

/// GF(q) inside a field, both ways.
pub(crate) struct Alphabet {
    elements: Vec<Element>,
    symbols: Vec<Option<Symbol>>,
}

impl Alphabet {
    pub(crate) fn new(field: &Field, q: u32, basis: Basis) -> Result<Self, CodeError> {
        let mut elements: Vec<Element> = (0..q).map(|symbol| embed(field, q, symbol)).collect();
        if basis == Basis::CcsdsDual {
            if q != 256 || field.polynomial() != CCSDS_POLYNOMIAL {
                return Err(CodeError::Parameter(format!(
                    "--basis ccsds-dual is a basis of GF(256) over {CCSDS_POLYNOMIAL:#x} only: use a \
                     Reed-Solomon code with --poly {CCSDS_POLYNOMIAL:#x}, or the preset ccsds-223"
                )));
            }
            (0..256).for_each(|element| elements[dual_coordinates(field, element)] = element);
        }
        let mut symbols = vec![None; field.size() as usize];
        for (symbol, &element) in elements.iter().enumerate() {
            symbols[usize::from(element)] = Some(symbol as Symbol);
        }
        Ok(Self { elements, symbols })
    }

    #[inline]
    pub(crate) fn element(&self, symbol: Symbol) -> Element {
        self.elements[usize::from(symbol)]
    }

    #[inline]
    pub(crate) fn symbol(&self, element: Element) -> Option<Symbol> {
        *self.symbols.get(usize::from(element))?
    }
}

/// A symbol of a proper subfield has its digits on the powers of that subfield's primitive element.
fn embed(field: &Field, q: u32, symbol: u32) -> Element {
    if q == field.size() {
        return symbol as Element;
    }
    let step = i64::from(field.order() / (q - 1));
    let terms = modulus::digits(symbol, field.characteristic()).zip(0..);
    terms.fold(0, |sum, (digit, i)| field.add(sum, field.mul(digit as Element, field.exp(step * i))))
}

/// Coordinate i in a dual basis is the trace of the product with member i of the basis that it is dual to.
fn dual_coordinates(field: &Field, element: Element) -> usize {
    let trace = |value| (0..8).fold(0, |sum, i| sum ^ field.pow(value, 1 << i));
    (0..8).fold(0, |bits, i| {
        bits << 1 | usize::from(trace(field.mul(element, field.pow(2, CCSDS_DUAL_OF * i))))
    })
}
