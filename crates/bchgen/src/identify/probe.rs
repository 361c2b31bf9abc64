//! A few words that are taken to be clean, and the roots that they then must have.

use bchgen_code::Symbol;

use super::binary::BinaryPolynomial;
use super::reading::Reading;

/// More words than this are not tried one by one.
const MOST_SINGLES: usize = 12;
/// With more words than this, three clean ones stand side by side.
const MOST_PAIRED: usize = 5;

/// Words by their place among those that are studied.
#[derive(Clone, Copy)]
pub(super) enum Probe {
    /// The two differences share the generator, whatever the mask.
    Triple([usize; 3]),
    /// A multiple of the generator, if there is no mask.
    Single(usize),
    /// The same under `--mask erased`.
    Inverted(usize),
    /// The difference is a multiple, whatever the mask.
    Pair([usize; 2]),
}

impl Probe {
    /// Every three neighbours in a ring, disjoint ones first. If under a third are damaged, some three are clean.
    pub(super) fn triples(words: usize) -> Vec<Self> {
        let starts = (0..3).flat_map(|offset| (offset..words).step_by(3));
        let count = if words > 3 { words } else { words / 3 };
        starts.take(count).map(|start| Self::Triple([0, 1, 2].map(|index| (start + index) % words))).collect()
    }

    /// What is left to try where no three words agree.
    pub(super) fn singles(words: usize) -> Vec<Self> {
        let singles =
            (0..words.min(MOST_SINGLES)).flat_map(|word| [Self::Single(word), Self::Inverted(word)]);
        let pairs = (0..words).flat_map(|second| (0..second).map(move |first| Self::Pair([first, second])));
        singles.chain(pairs.filter(|_| words <= MOST_PAIRED)).collect()
    }

    /// The word that the others are compared with.
    pub(super) fn anchor(self) -> usize {
        match self {
            Self::Triple([word, ..]) | Self::Single(word) | Self::Inverted(word) | Self::Pair([word, _]) => {
                word
            }
        }
    }

    /// Whether one word is spent on learning the mask.
    pub(super) fn cancels_mask(self) -> bool {
        matches!(self, Self::Triple(_) | Self::Pair(_))
    }

    /// One or two multiples of the generator, from x^0 up.
    pub(super) fn multiples(self, reading: &Reading) -> Vec<Vec<Symbol>> {
        let word = |index: usize| reading.polynomial(&reading.cut.words[index]);
        let anchor = word(self.anchor());
        let difference = |other| anchor.iter().zip(word(other)).map(|(a, b)| a ^ b).collect();
        match self {
            Self::Triple([_, second, third]) => vec![difference(second), difference(third)],
            Self::Pair([_, second]) => vec![difference(second)],
            Self::Single(_) => vec![anchor],
            Self::Inverted(_) => {
                vec![anchor.iter().map(|symbol| symbol ^ Symbol::MAX >> (16 - reading.bits)).collect()]
            }
        }
    }
}

/// The common divisor of a binary code's multiples.
pub(super) fn common_bits(multiples: &[Vec<Symbol>]) -> Vec<Symbol> {
    let all = multiples.iter().map(|bits| BinaryPolynomial::new(bits));
    let common = all.reduce(BinaryPolynomial::gcd).map(|common| common.coefficients()).unwrap_or_default();
    common.into_iter().skip_while(|&bit| bit == 0).collect()
}

/// A word of symbols, with its variable set to the field's x, is a polynomial over GF(2). If x is a root of the code,
/// as it nearly always is, the field's polynomial divides that.
pub(super) fn at_x<'a>(symbols: impl ExactSizeIterator<Item = &'a Symbol>, bits: usize) -> Vec<Symbol> {
    let mut sum = vec![0; symbols.len() + bits];
    for (power, symbol) in symbols.enumerate() {
        (0..bits).for_each(|bit| sum[power + bit] ^= symbol >> bit & 1);
    }
    sum
}
