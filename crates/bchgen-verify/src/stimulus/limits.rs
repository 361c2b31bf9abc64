//! The words on either side of the limits of `--correct` and `--blank`.

use bchgen_code::{Code, Symbol};
use rand::Rng;

use super::corner_cases::CornerCase;
use super::word::{Word, distance};

/// The blank words that are drawn in search of one near a codeword.
const DRAWS: usize = 64;

/// Without erasures, every number of errors is sent anyway.
const ERASURE_CASES: &[CornerCase] = &[
    ("erasures beside the most errors that are corrected", |word| beside_erasures(word, 0)),
    ("erasures beside one error more than is corrected", |word| beside_erasures(word, 1)),
];

const BLANK_CASES: &[CornerCase] = &[
    ("blank, with the most zeros", |word| scattered_zeros(word, word.code.blank_limit()?)),
    ("blank, with its zeros first", |word| zeros_at(word, 0..word.code.blank_limit()?)),
    ("blank, with its zeros last", |word| last_zeros(word, word.code.blank_limit()?)),
    ("blank, and near a codeword", near_a_codeword),
    ("one zero too many to be blank", |word| scattered_zeros(word, word.code.blank_limit()? + 1)),
    ("one zero too many to be blank, all last", |word| last_zeros(word, word.code.blank_limit()? + 1)),
    ("zeros that wrap a counter", |word| {
        let wraps = word.rng.random_range(1..=4);
        scattered_zeros(word, wraps * (word.code.blank_limit()? + 1).next_power_of_two())
    }),
];

/// Those for `code`, in a core that takes `erasures` or does not.
pub(super) fn cases(code: &Code, erasures: bool) -> impl Iterator<Item = &'static CornerCase> {
    let limited = if erasures && code.error_limit().is_some() { ERASURE_CASES } else { &[] };
    limited.iter().chain(if code.blank_limit().is_some() { BLANK_CASES } else { &[] })
}

/// The distance would allow them all.
fn beside_erasures(word: &mut Word, excess: usize) -> Option<()> {
    let errors = word.code.corrected_errors() + excess;
    let most = (distance(word.code) - 1).checked_sub(2 * errors).filter(|&most| most > 0)?;
    let erasures = word.rng.random_range(1..=most);
    word.erasures(erasures, errors)
}

fn zeros_at(word: &mut Word, places: impl IntoIterator<Item = usize>) -> Option<()> {
    word.symbols.fill(1);
    places.into_iter().try_for_each(|index| word.symbols.get_mut(index).map(|bit| *bit = 0))
}

fn last_zeros(word: &mut Word, zeros: usize) -> Option<()> {
    let length = word.symbols.len();
    zeros_at(word, length.checked_sub(zeros)?..length)
}

fn scattered_zeros(word: &mut Word, zeros: usize) -> Option<()> {
    let places = Some(word.places(zeros)).filter(|places| places.len() == zeros)?;
    zeros_at(word, places)
}

/// A decoder that knew nothing of blank words would correct it. In a strong code such words are too rare to find.
fn near_a_codeword(word: &mut Word) -> Option<()> {
    let mut facts = word.code.facts();
    let limit = facts.blank.take()?;
    let plain = facts.code().ok()?;
    let is_near = |symbols: &[Symbol]| plain.decode(symbols, &[]).is_ok();
    (0..DRAWS).find_map(|_| scattered_zeros(word, limit).filter(|()| is_near(&word.symbols)))
}
