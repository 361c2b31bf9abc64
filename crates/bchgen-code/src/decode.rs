//! Strict decoding.

use crate::poly::Poly;
use crate::{Code, DecodeError, Element, Failure, Symbol, WordError};

/// A corrected word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    codeword: Vec<Symbol>,
    changed: Vec<usize>,
}

impl Decoded {
    /// The codeword, as it was transmitted.
    pub fn codeword(&self) -> &[Symbol] {
        &self.codeword
    }

    /// The indices, ascending, at which the codeword differs from the received word.
    pub fn changed(&self) -> &[usize] {
        &self.changed
    }
}

impl Code {
    /// The values of a received word at the d - 1 designed roots.
    pub fn syndromes(&self, received: &[Symbol]) -> Result<Vec<Element>, WordError> {
        self.check_symbols(received, self.length())?;
        let word = self.word_poly(received);
        let roots = (0..self.d() as i64 - 1).map(|j| self.beta(i64::from(self.first_root()) + j));
        Ok(roots.map(|root| word.evaluate(self.field(), root)).collect())
    }

    /// The one codeword with 2 x errors + erasures < d, if there is one. `erased` holds indices.
    pub fn decode(&self, received: &[Symbol], erased: &[usize]) -> Result<Decoded, DecodeError> {
        let (f, n, d) = (self.field(), self.n(), self.d());
        let syndromes = self.syndromes(received)?;
        if let Some(&index) = erased.iter().find(|&&index| index >= self.length()) {
            return Err(WordError::Erasure { index, length: self.length() }.into());
        }
        let erased: std::collections::BTreeSet<usize> = erased.iter().copied().collect();
        if erased.len() >= d {
            return Err(Failure::TooManyErasures { erasures: erased.len(), limit: d - 1 }.into());
        }
        let factor = |&index: &usize| Poly::new(vec![1, f.neg(self.beta((n - 1 - index) as i64))]);
        let mut locator = Poly::product(f, erased.range(..n).map(factor));
        let erasures = locator.degree();
        let (mut previous, mut length) = (locator.clone(), erasures);
        for r in erasures..d - 1 {
            let discrepancy =
                (0..=r.min(length)).fold(0, |sum, i| f.add(sum, f.mul(locator.at(i), syndromes[r - i])));
            previous = previous.shifted(1);
            let updated = locator.sub(f, &previous.scaled(f, discrepancy));
            if discrepancy != 0 && 2 * length <= r + erasures {
                length = r + 1 + erasures - length;
                previous = locator.scaled(f, f.inv(discrepancy));
            }
            locator = updated;
        }
        let (errors, limit) = (length - erasures, (d - 1 - erasures) / 2);
        if errors > limit {
            return Err(Failure::TooManyErrors { errors, limit }.into());
        }
        let powers: Vec<_> = (0..n).filter(|&i| locator.evaluate(f, self.beta(-(i as i64))) == 0).collect();
        if powers.len() != length {
            return Err(Failure::MissingRoots { expected: length, found: powers.len() }.into());
        }
        let evaluator = Poly::new(syndromes).mul(f, &locator).truncated(d - 1);
        let mut word = self.toggle_mask(&received[..n]);
        for power in powers {
            let x = self.beta(-(power as i64));
            let ratio = f.div(evaluator.evaluate(f, x), locator.derivative(f).evaluate(f, x));
            let value = f.mul(ratio, f.pow(x, i64::from(self.first_root()) - 1));
            let fixed = self.to_symbol(f.add(self.to_element(word[n - 1 - power]), value));
            word[n - 1 - power] = fixed.ok_or(Failure::ValueOutsideAlphabet { power })?;
        }
        let codeword = self.toggle_mask(&self.extend(word));
        let changed: Vec<_> = (0..self.length()).filter(|&i| codeword[i] != received[i]).collect();
        let errors = changed.iter().filter(|index| !erased.contains(index)).count();
        if 2 * errors + erased.len() >= d {
            return Err(Failure::ExtensionBit { errors, erasures: erased.len() }.into());
        }
        Ok(Decoded { codeword, changed })
    }
}
