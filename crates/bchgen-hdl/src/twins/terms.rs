//! The terms of a polynomial at one position after another, as in `chien.v` and `terms.v`.

use bchgen_code::{Code, Element};

use super::Registers;

/// Each term's power e, and its value: the coefficient times beta^(-ep) at the current position p.
pub(super) struct Terms(Vec<(i64, Element)>);

impl Terms {
    pub fn new(powers: impl Iterator<Item = usize>) -> Self {
        Self(powers.map(|power| (power as i64, 0)).collect())
    }

    /// Starts at a word's first position, which is n - 1.
    pub fn load<'a>(&mut self, code: &Code, coefficients: impl IntoIterator<Item = &'a Element>) {
        for ((power, term), &coefficient) in self.0.iter_mut().zip(coefficients) {
            *term = code.field().mul(coefficient, code.beta(*power * (1 - code.n() as i64)));
        }
    }

    /// Moves down by so many positions.
    pub fn skip(&mut self, code: &Code, positions: usize) {
        for (power, term) in &mut self.0 {
            *term = code.field().mul(*term, code.beta(*power * positions as i64));
        }
    }

    /// The polynomial's value so many positions further down.
    pub fn sum(&self, code: &Code, positions: usize) -> Element {
        let ahead =
            |&(power, term): &(i64, Element)| code.field().mul(term, code.beta(power * positions as i64));
        self.0.iter().fold(0, |sum, term| sum ^ ahead(term))
    }

    pub fn registers(&self, m: usize, out: &mut Registers<'_>) {
        for (i, &(_, term)) in self.0.iter().enumerate() {
            out.number(format_args!("term[{i}].term_q"), m, term.into());
        }
    }
}
