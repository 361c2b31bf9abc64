//! The algebra of decoding, step by step as a textbook has it, with no notion of clocks or registers.

use bchgen_code::{Element, Field};

/// Horner's rule: the value at `root` of a word so far, once `symbols` have followed those behind `sum`.
pub fn horner(
    field: &Field,
    root: Element,
    sum: Element,
    symbols: impl IntoIterator<Item = Element>,
) -> Element {
    symbols.into_iter().fold(sum, |sum, symbol| field.add(field.mul(sum, root), symbol))
}

/// A term of the Chien search at one position after another.
pub fn chien_term(field: &Field, first: Element, factor: Element) -> impl Iterator<Item = Element> {
    std::iter::successors(Some(first), move |&term| Some(field.mul(term, factor)))
}

/// The inversionless Berlekamp-Massey algorithm, between two iterations. Polynomials run from x^0 up.
///
/// An iteration makes the locator `gamma * locator - discrepancy * x * previous`.
#[derive(Clone, Debug)]
pub struct Berlekamp<'a> {
    field: &'a Field,
    syndromes: &'a [Element],
    /// The syndromes that an iteration passes: 2 in the t-step form for narrow-sense binary codes.
    stride: usize,
    /// The syndromes, and erasures in their place, that have been passed.
    passed: usize,
    /// A multiple of the locator polynomial so far.
    pub locator: Vec<Element>,
    /// The locator from before the length last changed, shifted.
    pub previous: Vec<Element>,
    /// The discrepancy at which the length last changed.
    pub gamma: Element,
    /// The length of the shift register, without the erasures: the errors found so far.
    pub errors: usize,
    /// The iterations so far that took a syndrome.
    pub iterations: usize,
    /// Whether each new locator is divided by gamma, as in Massey's own form.
    pub divides: bool,
}

impl<'a> Berlekamp<'a> {
    /// The general form, which takes an iteration for each syndrome.
    pub fn general(field: &'a Field, syndromes: &'a [Element]) -> Self {
        let (locator, previous) = (vec![1], vec![1]);
        Self {
            field,
            syndromes,
            stride: 1,
            passed: 0,
            locator,
            previous,
            gamma: 1,
            errors: 0,
            iterations: 0,
            divides: false,
        }
    }

    /// The t-step form, for S1, S2, ... of a binary word, whose every second discrepancy is zero.
    pub fn binary(field: &'a Field, syndromes: &'a [Element]) -> Self {
        Self { stride: 2, ..Self::general(field, syndromes) }
    }

    /// How far the locator is from predicting the next syndrome.
    pub fn discrepancy(&self) -> Element {
        let terms = self.locator.iter().zip(self.syndromes[..=self.passed].iter().rev());
        terms.fold(0, |sum, (&coefficient, &syndrome)| {
            self.field.add(sum, self.field.mul(coefficient, syndrome))
        })
    }

    /// Half the syndromes taken less the errors found, doubled in the general form. The length can grow only
    /// while this is not negative, and a word whose slack ends negative has too many errors.
    pub fn slack(&self) -> i64 {
        self.iterations as i64 - (2 * self.errors / self.stride) as i64
    }

    /// Takes the next syndrome, and returns the discrepancy.
    pub fn iterate(&mut self) -> Element {
        let discrepancy = self.discrepancy();
        let updated = self.updated(discrepancy);
        let before = std::mem::replace(&mut self.locator, updated);
        let mut shift = self.stride;
        if discrepancy != 0 && self.slack() >= 0 {
            self.errors = self.stride * self.iterations + 1 - self.errors;
            (self.previous, self.gamma, shift) = (before, discrepancy, shift - 1);
        }
        self.previous.splice(0..0, vec![0; shift]);
        self.iterations += 1;
        self.passed += self.stride;
        discrepancy
    }

    /// Spends an iteration, before all that take a syndrome, on the factor `1 - locator * x` of an erasure.
    /// Returns `locator`, which has stood in for the discrepancy.
    pub fn erase(&mut self, locator: Element) -> Element {
        self.locator = self.updated(locator);
        self.previous.clone_from(&self.locator);
        self.passed += 1;
        locator
    }

    /// An iteration that a weak code does not need. It only scales the locator; its discrepancy is 0.
    pub fn idle(&mut self) -> Element {
        self.locator = self.updated(0);
        0
    }

    fn updated(&self, discrepancy: Element) -> Vec<Element> {
        let field = self.field;
        let (scale, discrepancy) =
            if self.divides { (1, field.div(discrepancy, self.gamma)) } else { (self.gamma, discrepancy) };
        let mut updated: Vec<Element> = self.locator.iter().map(|&c| field.mul(scale, c)).collect();
        updated.resize(updated.len().max(self.previous.len() + 1), 0);
        for (sum, &coefficient) in updated[1..].iter_mut().zip(&self.previous) {
            *sum = field.sub(*sum, field.mul(discrepancy, coefficient));
        }
        updated
    }
}

#[cfg(test)]
mod tests {
    use bchgen_code::Code;
    use pretty_assertions::assert_eq;

    use super::*;

    /// The locator with a constant term of 1, as powers of alpha.
    fn powers(field: &Field, locator: &[Element]) -> Vec<Option<u32>> {
        let degree = locator.iter().rposition(|&coefficient| coefficient != 0).unwrap();
        locator[..=degree].iter().map(|&coefficient| field.log(field.div(coefficient, locator[0]))).collect()
    }

    #[test]
    fn both_forms_solve_the_textbook_word_of_length_15() {
        let code: Code = "bch:15,5".parse().unwrap();
        let field = code.field();
        let word: Vec<Element> = (0..15).rev().map(|power| [3, 5, 12].contains(&power).into()).collect();
        let syndromes: Vec<_> = (1..=6).map(|j| horner(field, field.exp(j), 0, word.clone())).collect();
        assert_eq!(syndromes, [0, 0, 10, 0, 10, 5].map(|power| field.exp(power)));
        let forms = [(Berlekamp::binary(field, &syndromes), 3), (Berlekamp::general(field, &syndromes), 6)];
        for (mut solver, iterations) in forms {
            (0..iterations).for_each(|_| _ = solver.iterate());
            assert_eq!(powers(field, &solver.locator), [Some(0), Some(0), None, Some(5)]);
            assert_eq!((solver.errors, solver.slack()), (3, 0));
        }
    }

    #[test]
    fn erasures_and_errors_are_the_roots_of_the_locator() {
        let code: Code = "rs:12,8".parse().unwrap();
        let (field, mut word) = (code.field(), vec![0; 12]);
        (word[1], word[4], word[9]) = (7, 2, 11);
        let syndromes = code.syndromes(&word).unwrap();
        let mut solver = Berlekamp::general(field, &syndromes);
        [10, 2].into_iter().for_each(|power| _ = solver.erase(field.exp(power)));
        (0..2).for_each(|_| _ = solver.iterate());
        let is_root = |&power: &i64| horner(field, field.exp(power), 0, solver.locator.clone()) == 0;
        assert_eq!((0..12).filter(is_root).collect::<Vec<_>>(), [2, 7, 10]);
    }
}
