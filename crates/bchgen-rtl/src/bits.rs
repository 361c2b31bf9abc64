//! Values of any width.

use std::cmp::Ordering;
use std::fmt;
use std::ops::BitXorAssign;

/// An unsigned value of a fixed width. Bit 0 is the least significant.
///
/// Like a slice, it panics on an index beyond its width.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bits {
    width: usize,
    /// Lowest first; the bits beyond `width` are zero.
    words: Vec<u64>,
}

/// The lowest `width` bits of a word.
#[inline]
pub(crate) fn mask(width: usize) -> u64 {
    if width >= 64 { u64::MAX } else { (1 << width) - 1 }
}

/// Cuts `width` bits into pieces of at most `size`, as (lowest bit, width).
pub(crate) fn chunks(width: usize, size: usize) -> impl DoubleEndedIterator<Item = (usize, usize)> {
    (0..width).step_by(size).map(move |lo| (lo, size.min(width - lo)))
}

/// The positions of the high bits in words, lowest first.
#[inline]
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let nonzero = |word: u64| (word != 0).then_some(word);
        std::iter::successors(nonzero(word), move |rest| nonzero(rest & (rest - 1)))
            .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
    })
}

impl Bits {
    /// All bits low.
    pub fn zero(width: usize) -> Self {
        Self { width, words: vec![0; width.div_ceil(64)] }
    }

    /// All bits high.
    pub fn ones(width: usize) -> Self {
        Self::from_words(width, |_| u64::MAX)
    }

    /// The lowest `width` bits of `value`.
    pub fn from_u64(width: usize, value: u64) -> Self {
        Self::from_words(width, |index| if index == 0 { value } else { 0 })
    }

    /// The value whose bit `i` is `bit(i)`.
    pub fn from_fn(width: usize, mut bit: impl FnMut(usize) -> bool) -> Self {
        let mut bits = Self::zero(width);
        for index in 0..width {
            bits.words[index / 64] |= u64::from(bit(index)) << (index % 64);
        }
        bits
    }

    /// The value whose 64-bit word `i` is `word(i)`, cut to `width`.
    pub fn from_words(width: usize, mut word: impl FnMut(usize) -> u64) -> Self {
        Self { width, words: chunks(width, 64).map(|(lo, size)| word(lo / 64) & mask(size)).collect() }
    }

    /// The number of bits.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The value in 64-bit words, lowest first.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// One bit.
    pub fn bit(&self, index: usize) -> bool {
        self.field(index, 1) == 1
    }

    /// Changes one bit.
    pub fn set_bit(&mut self, index: usize, value: bool) {
        self.set_field(index, 1, value.into());
    }

    /// The `width` bits from `lo` up; at most 64.
    pub fn field(&self, lo: usize, width: usize) -> u64 {
        self.check_field(lo, width);
        if width == 0 {
            return 0;
        }
        let (word, shift) = (lo / 64, lo % 64);
        let spill = if shift + width > 64 { self.words[word + 1] << (64 - shift) } else { 0 };
        (self.words[word] >> shift | spill) & mask(width)
    }

    /// Replaces the `width` bits from `lo` up, at most 64, by the lowest bits of `value`.
    pub fn set_field(&mut self, lo: usize, width: usize, value: u64) {
        let change = (self.field(lo, width) ^ value) & mask(width);
        if change == 0 {
            return;
        }
        let (word, shift) = (lo / 64, lo % 64);
        self.words[word] ^= change << shift;
        if shift + width > 64 {
            self.words[word + 1] ^= change >> (64 - shift);
        }
    }

    fn check_field(&self, lo: usize, width: usize) {
        assert!(width <= 64 && lo + width <= self.width, "no field {lo}+:{width} in {} bits", self.width);
    }

    /// The `width` bits from `lo` up.
    pub fn slice(&self, lo: usize, width: usize) -> Self {
        Self::from_words(width, |word| self.field(lo + 64 * word, (width - 64 * word).min(64)))
    }

    /// Joins values, the lowest part first.
    pub fn concat<'a>(parts: impl IntoIterator<Item = &'a Bits>) -> Self {
        let mut joined = Self::zero(0);
        for part in parts {
            let base = joined.width;
            joined.width += part.width;
            joined.words.resize(joined.width.div_ceil(64), 0);
            for (lo, size) in chunks(part.width, 64) {
                joined.set_field(base + lo, size, part.words[lo / 64]);
            }
        }
        joined
    }

    /// The lowest 64 bits.
    pub fn to_u64(&self) -> u64 {
        self.words.first().copied().unwrap_or(0)
    }

    /// Whether every bit is low.
    pub fn is_zero(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// The number of high bits.
    pub fn count_ones(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The positions of the high bits, lowest first.
    pub fn iter_ones(&self) -> impl Iterator<Item = usize> + '_ {
        ones(&self.words)
    }

    pub(crate) fn is_ones(&self) -> bool {
        self.count_ones() == self.width
    }

    /// Combines two values of one width word by word, lowest first.
    pub(crate) fn zip(&self, other: &Self, mut combine: impl FnMut(u64, u64) -> u64) -> Self {
        Self::from_words(self.width, |index| combine(self.words[index], other.words[index]))
    }
}

impl BitXorAssign<&Bits> for Bits {
    fn bitxor_assign(&mut self, other: &Bits) {
        assert_eq!(self.width, other.width, "`^=` needs equal widths");
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word ^= other);
    }
}

impl BitXorAssign for Bits {
    fn bitxor_assign(&mut self, other: Bits) {
        *self ^= &other;
    }
}

/// By width, then by value.
impl Ord for Bits {
    fn cmp(&self, other: &Self) -> Ordering {
        self.width.cmp(&other.width).then_with(|| self.words.iter().rev().cmp(other.words.iter().rev()))
    }
}

impl PartialOrd for Bits {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Hexadecimal without a prefix, padded with zeros to the width.
impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        chunks(self.width, 64)
            .rev()
            .try_for_each(|(lo, size)| write!(f, "{:01$x}", self.words[lo / 64], size.div_ceil(4)))
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}'h{self}", self.width)
    }
}
