//! A codeword, and the ways to damage it.

use bchgen_code::{Code, Element, Symbol};
use rand::Rng;
use rand::seq::index;
use rand_chacha::ChaCha8Rng;

/// Finding the pattern that has given syndromes takes time in the square of the parity.
const MOST_PARITY: usize = 4096;

pub(super) struct Word<'a> {
    pub code: &'a Code,
    /// The n of the longest word that the core takes for this code.
    pub longest: usize,
    pub rng: &'a mut ChaCha8Rng,
    pub symbols: Vec<Symbol>,
    pub erased: Vec<bool>,
}

pub(super) fn random_symbols(code: &Code, count: usize, rng: &mut ChaCha8Rng) -> Vec<Symbol> {
    (0..count).map(|_| rng.random_range(0..code.q()) as Symbol).collect()
}

/// The distance that the punctured symbols leave.
pub(super) fn distance(code: &Code) -> usize {
    code.d() - code.punctured()
}

impl<'a> Word<'a> {
    /// A random codeword.
    pub fn new(code: &'a Code, rng: &'a mut ChaCha8Rng) -> Self {
        let symbols = code.encode(&random_symbols(code, code.k(), rng)).expect("the message fits the code");
        Self { code, longest: code.n(), rng, erased: vec![false; symbols.len()], symbols }
    }

    /// Different indices, in random order; all of them if there are fewer than `count`.
    pub fn places(&mut self, count: usize) -> Vec<usize> {
        index::sample(self.rng, self.symbols.len(), count.min(self.symbols.len())).into_vec()
    }

    /// A number of errors that can be corrected with `spare` more, most often the largest.
    pub fn nearly_t(&mut self, spare: usize) -> Option<usize> {
        let most = self.code.corrected_errors().checked_sub(spare)?;
        Some(if self.rng.random() { most } else { self.rng.random_range(0..=most) })
    }

    /// A nonzero element of the alphabet.
    pub fn error_value(&mut self) -> Element {
        self.code.to_element(self.rng.random_range(1..self.code.q()) as Symbol)
    }

    /// A nonzero element of the field.
    pub fn element(&mut self) -> Element {
        self.rng.random_range(1..self.code.field().size()) as Element
    }

    /// Adds an element to a symbol, unless the sum is outside the alphabet.
    pub fn add(&mut self, index: usize, value: Element) -> Option<()> {
        let (code, mask) = (self.code, self.code.mask()[index]);
        let sum = code.field().add(code.to_element(self.symbols[index] ^ mask), value);
        self.symbols[index] = code.to_symbol(sum)? ^ mask;
        Some(())
    }

    pub fn hit(&mut self, places: impl IntoIterator<Item = usize>) {
        for index in places {
            let value = self.error_value();
            self.add(index, value).expect("the alphabet is closed");
        }
    }

    pub fn errors(&mut self, count: usize) {
        let places = self.places(count);
        self.hit(places);
    }

    /// Erases some symbols, which may still be right, and puts errors in others.
    pub fn erasures(&mut self, erasures: usize, errors: usize) -> Option<()> {
        let places = self.places(erasures + errors);
        let (erased, wrong) = places.split_at_checked(erasures).filter(|(_, wrong)| wrong.len() == errors)?;
        for (&index, symbol) in erased.iter().zip(random_symbols(self.code, erasures, self.rng)) {
            (self.erased[index], self.symbols[index]) = (true, symbol);
        }
        self.hit(wrong.iter().copied());
        Some(())
    }

    /// The exponent of each designed root.
    pub fn exponents(&self) -> std::ops::Range<i64> {
        let first = i64::from(self.code.first_root());
        first..first + self.code.d() as i64 - 1
    }

    /// Adds `value(j)` to the syndrome at beta^j, if a pattern over the alphabet does that. The pattern
    /// may reach into the punctured symbols, whose values make no difference to a decoder.
    pub fn add_syndromes(&mut self, value: impl Fn(i64) -> Element) -> Option<()> {
        let (code, field) = (self.code, self.code.field());
        let (first, period) = (self.exponents().start, code.natural_length() as i64);
        let before = code.syndromes(&self.symbols).ok()?;
        let unsent =
            self.add_at_cosets(|_, exponent| value(first + (exponent as i64 - first).rem_euclid(period)))?;
        let lost = |j| unsent.iter().fold(0, |sum, &term| field.add(field.mul(sum, code.beta(j)), term));
        let due = self
            .exponents()
            .zip(before)
            .map(|(j, syndrome)| field.sub(field.add(syndrome, value(j)), lost(j)));
        due.eq(code.syndromes(&self.symbols).ok()?).then_some(())
    }

    /// Adds the parity pattern that has `value(coset, exponent)` at the first root of each coset, by
    /// Lagrange interpolation over the roots of the generator. The other roots take the conjugates.
    /// Returns the part of it that falls on punctured symbols.
    pub fn add_at_cosets(&mut self, value: impl Fn(usize, usize) -> Element) -> Option<Vec<Element>> {
        let (code, field) = (self.code, self.code.field());
        let parity = Some(code.n() - code.k()).filter(|&parity| parity <= MOST_PARITY)?;
        let mut pattern = vec![0; parity];
        for (coset, exponents) in code.root_cosets().iter().enumerate() {
            let (mut root, mut due) = (code.beta(exponents[0] as i64), value(coset, exponents[0]));
            for _ in exponents {
                let horner = |sum, coefficient| field.add(field.mul(sum, root), coefficient);
                let mut carry = 0;
                let divide = |&coefficient: &Element| {
                    carry = horner(carry, coefficient);
                    carry
                };
                // g(x) / (x - root), from the highest power.
                let quotient: Vec<Element> = code.generator()[1..].iter().rev().map(divide).collect();
                let scale = field.div(due, quotient.iter().copied().fold(0, horner));
                for (sum, term) in pattern.iter_mut().zip(quotient) {
                    *sum = field.add(*sum, field.mul(scale, term));
                }
                (root, due) = (field.pow(root, code.q().into()), field.pow(due, code.q().into()));
            }
        }
        if code.extended() && self.rng.random() {
            self.hit([code.n()]);
        }
        let unsent = pattern.split_off(parity - code.punctured());
        pattern.into_iter().enumerate().try_for_each(|(index, value)| self.add(code.k() + index, value))?;
        unsent.iter().all(|&value| code.to_symbol(value).is_some()).then_some(unsent)
    }
}
