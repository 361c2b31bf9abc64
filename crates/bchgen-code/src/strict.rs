//! What all decoders share: their result, and the checks that make them fail on the same words.

use crate::poly::Poly;
use crate::{Code, Element, Failure, Symbol};

/// A corrected word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    codeword: Vec<Symbol>,
    changed: Vec<usize>,
    is_blank: bool,
}

impl Decoded {
    pub(crate) fn new(received: &[Symbol], codeword: Vec<Symbol>) -> Self {
        let changed = (0..codeword.len()).filter(|&index| codeword[index] != received[index]).collect();
        Self::with_changes(codeword, changed)
    }

    /// Where the changed indices are known already, in ascending order.
    pub(crate) fn with_changes(codeword: Vec<Symbol>, changed: Vec<usize>) -> Self {
        Self { codeword, changed, is_blank: false }
    }

    pub(crate) fn blank(length: usize, zeros: Vec<usize>) -> Self {
        Self { codeword: vec![1; length], changed: zeros, is_blank: true }
    }

    /// Whether the word was [blank](Code::blank_limit), and so taken for erased flash.
    pub fn is_blank(&self) -> bool {
        self.is_blank
    }

    /// The codeword, as it was transmitted. Of a blank word it is all ones, which need not be a codeword.
    pub fn codeword(&self) -> &[Symbol] {
        &self.codeword
    }

    /// The indices, ascending, at which the codeword differs from the received word.
    pub fn changed(&self) -> &[usize] {
        &self.changed
    }
}

impl Code {
    /// The locator of some places of a word, from x^0 up: the product of 1 - beta^power x over them.
    ///
    /// The places are indices. One that is given twice counts once, and the extension bit has no part in it.
    /// They count in the longest word; for another, ask the code [of its length](Self::with_message_length).
    pub fn locator(&self, indices: &[usize]) -> Vec<Element> {
        let (field, n) = (self.field(), self.n());
        let places = sorted_set(indices).into_iter().filter(|&index| index < n);
        let factors = places.map(|index| Poly::new(vec![1, field.neg(self.beta((n - 1 - index) as i64))]));
        Poly::product(field, factors).coefficients().to_vec()
    }

    /// Fails if the erasures and the punctured symbols alone reach the distance.
    pub(crate) fn check_erasures(&self, erasures: usize) -> Result<(), Failure> {
        let limit = self.d() - 1 - self.punctured();
        if erasures <= limit { Ok(()) } else { Err(Failure::TooManyErasures { erasures, limit }) }
    }

    /// Fails if a locator claims more errors than are corrected beside the erasures, punctured symbols included.
    pub(crate) fn check_errors(&self, errors: usize, erasures: usize) -> Result<(), Failure> {
        let limit = self.errors_beside(erasures);
        if errors <= limit { Ok(()) } else { Err(Failure::TooManyErrors { errors, limit }) }
    }

    /// Fails if the extension bit, counted like any other, puts the codeword out of reach.
    pub(crate) fn check_extension(
        &self,
        changed: impl Iterator<Item = usize>,
        erased: &[usize],
    ) -> Result<(), Failure> {
        let (errors, erasures) =
            (changed.filter(|index| erased.binary_search(index).is_err()).count(), erased.len());
        if 2 * errors + erasures >= self.d() {
            return Err(Failure::ExtensionBit { errors, erasures });
        }
        self.check_errors(errors, 0)
    }

    /// Whether S(2j) = S(j)^2 pairs up the syndromes.
    pub(crate) fn is_narrow_sense_binary(&self) -> bool {
        self.q() == 2 && self.first_root() as usize % self.natural_length() == 1
    }
}

pub(crate) fn sorted_set(indices: &[usize]) -> Vec<usize> {
    let mut set = indices.to_vec();
    set.sort_unstable();
    set.dedup();
    set
}
