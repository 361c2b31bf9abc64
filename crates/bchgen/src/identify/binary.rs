//! Greatest common divisors over GF(2), 64 coefficients at a time.

use bchgen_code::Symbol;

/// A polynomial over GF(2), from x^0 up. Its last word is not zero.
#[derive(Clone)]
pub(super) struct BinaryPolynomial(Vec<u64>);

impl BinaryPolynomial {
    /// From its coefficients, x^0 first.
    pub(super) fn new(bits: &[Symbol]) -> Self {
        let word = |bits: &[Symbol]| bits.iter().rev().fold(0, |word, &bit| word << 1 | u64::from(bit));
        let mut polynomial = Self(bits.chunks(64).map(word).collect());
        polynomial.trim();
        polynomial
    }

    /// x^n + 1.
    pub(super) fn cycle(n: usize) -> Self {
        let mut words = vec![0; n / 64 + 1];
        words[0] = 1;
        words[n / 64] |= 1 << (n % 64);
        Self(words)
    }

    pub(super) fn coefficients(&self) -> Vec<Symbol> {
        (0..self.length()).map(|power| (self.0[power / 64] >> (power % 64) & 1) as Symbol).collect()
    }

    pub(super) fn gcd(mut self, mut other: Self) -> Self {
        while other.length() > 0 {
            while let Some(shift) = self.length().checked_sub(other.length()) {
                self.add_shifted(&other, shift);
            }
            std::mem::swap(&mut self, &mut other);
        }
        self
    }

    /// The degree plus one, or 0 for zero.
    fn length(&self) -> usize {
        self.0.last().map_or(0, |last| 64 * self.0.len() - last.leading_zeros() as usize)
    }

    fn add_shifted(&mut self, other: &Self, shift: usize) {
        let (words, bits) = (shift / 64, shift % 64);
        let (sum, added) = (&mut self.0[words..], &other.0[..]);
        // Most of a search is spent here. An unoptimised build would call an iterator for each word.
        let (mut carry, mut index) = (0, 0);
        while index < added.len() {
            sum[index] ^= added[index] << bits | carry;
            carry = added[index] >> 1 >> (63 - bits);
            index += 1;
        }
        if carry != 0 {
            sum[index] ^= carry;
        }
        self.trim();
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}
