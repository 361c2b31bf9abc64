//! The words that trip decoders. Each maker gives up if its code has no such word.

use rand::Rng;

use super::word::{Word, distance, random_symbols};

pub(super) type CornerCase = (&'static str, fn(&mut Word) -> Option<()>);

pub(super) const ERROR_CASES: &[CornerCase] = &[
    ("all zeros", |word| constant(word, 0)),
    ("all ones", |word| constant(word, word.code.q() - 1)),
    ("noise", noise),
    ("errors at the ends", ends),
    ("errors in the parity only", parity_only),
    ("burst of t", |word| burst(word, word.code.corrected_errors())),
    ("burst of t+1", |word| burst(word, word.code.corrected_errors() + 1)),
    ("zero first discrepancy", |word| cancelling_errors(word, 0)),
    ("errors whose last syndrome is zero", |word| cancelling_errors(word, word.code.d() - 2)),
    ("root in the shortened region", shortened_root),
    ("repeated root", repeated_root),
    ("error value outside the alphabet", outside_alphabet),
    ("only the first syndrome disagrees", |word| lone_syndrome(word, 0)),
    ("only the last syndrome disagrees", |word| lone_syndrome(word, word.code.root_cosets().len() - 1)),
    ("extension bit among t errors", |word| extension_bit(word, 1)),
    ("extension bit beside t errors", |word| extension_bit(word, 0)),
];

pub(super) const ERASURE_CASES: &[CornerCase] = &[
    ("one erasure", |word| word.erasures(1, distance(word.code).checked_sub(2)? / 2)),
    ("d-1 erasures", |word| word.erasures(distance(word.code) - 1, 0)),
    ("d erasures", |word| word.erasures(distance(word.code), 0)),
    ("erasures and errors within the limit", within_limit),
    ("erasures and errors at the limit", |word| at_distance(word, distance(word.code) - 1)),
    ("erasures and errors past the limit", |word| at_distance(word, distance(word.code))),
    ("erasures of right symbols", |word| flag(word, distance(word.code) - 1)),
    ("erasures that wrap a counter", |word| {
        let wraps = word.rng.random_range(1..=2);
        flag(word, wraps * word.code.d().next_power_of_two())
    }),
    ("all erased", |word| flag(word, word.symbols.len())),
    ("erasures at the ends", erased_ends),
    ("erasures in noise", |word| {
        let erasures = distance(word.code).checked_sub(word.rng.random_range(1..=2))?;
        noise(word).and_then(|()| flag(word, erasures))
    }),
];

/// For words that are shorter than the longest. The search passes these places for longer words.
pub(super) const SHORTENED_CASES: &[CornerCase] = &[
    ("root just outside the word's own length", |word| root_at(word, word.code.n())),
    ("root that only a longer word has", |word| {
        let power = word.rng.random_range(word.code.n()..word.longest);
        root_at(word, power)
    }),
];

pub(super) const PUNCTURE_CASES: &[CornerCase] = &[
    ("errors next to the punctured symbols", |word| {
        let (end, errors) = (word.symbols.len(), word.code.corrected_errors());
        (errors > 0).then(|| word.hit(end - errors..end))
    }),
    ("repeated root at a punctured symbol", |word| {
        let power = word.rng.random_range(0..word.code.punctured() as i64);
        double_root(word, power, 1)
    }),
    ("punctured value outside the alphabet", |word| punctured_outside_alphabet(word, 0)),
    ("error and punctured values outside the alphabet", |word| {
        Some(word.code.corrected_errors())
            .filter(|&errors| errors > 0)
            .and_then(|errors| punctured_outside_alphabet(word, errors))
    }),
];

fn constant(word: &mut Word, symbol: u32) -> Option<()> {
    word.symbols.fill(symbol as _);
    Some(())
}

fn noise(word: &mut Word) -> Option<()> {
    word.symbols = random_symbols(word.code, word.symbols.len(), word.rng);
    Some(())
}

/// Up to `count` of the first and last symbols of the message and of the parity.
fn end_places(word: &mut Word, count: usize) -> Vec<usize> {
    let mut places = vec![0, word.code.k() - 1, word.code.k(), word.code.n() - 1, word.symbols.len() - 1];
    places.retain(|&index| index < word.symbols.len());
    places.dedup();
    let first = word.rng.random_range(0..places.len());
    places.rotate_left(first);
    places.truncate(count);
    places
}

fn ends(word: &mut Word) -> Option<()> {
    let places = end_places(word, word.code.corrected_errors().max(1));
    word.hit(places);
    Some(())
}

fn parity_only(word: &mut Word) -> Option<()> {
    let k = word.code.k();
    let parity = Some(word.symbols.len() - k).filter(|&parity| parity > 0)?;
    let places = rand::seq::index::sample(word.rng, parity, word.code.corrected_errors().max(1));
    word.hit(places.into_iter().map(|index| k + index));
    Some(())
}

fn burst(word: &mut Word, length: usize) -> Option<()> {
    let start = word.rng.random_range(0..=word.symbols.len() - length);
    (length > 0).then(|| word.hit(start..start + length))
}

/// Correctable errors that cancel in one syndrome, so that the solver meets a zero discrepancy.
fn cancelling_errors(word: &mut Word, syndrome: usize) -> Option<()> {
    let (code, field, clean) = (word.code, word.code.field(), word.symbols.clone());
    let errors = word.nearly_t(1).filter(|&errors| errors > 0)?;
    word.errors(errors);
    let sum = Some(code.syndromes(&word.symbols).ok()?[syndrome]).filter(|&sum| sum != 0)?;
    let exponent = word.exponents().start + syndrome as i64;
    word.places(code.length()).into_iter().find_map(|index| {
        let power = code.n().checked_sub(index + 1).filter(|_| word.symbols[index] == clean[index])?;
        word.add(index, field.neg(field.div(sum, code.beta(exponent * power as i64))))
    })
}

/// The syndromes of up to t errors, one of them in a symbol that is never sent.
fn shortened_root(word: &mut Word) -> Option<()> {
    let code = word.code;
    let unsent = Some(code.n()..code.natural_length()).filter(|unsent| !unsent.is_empty())?;
    // The two powers next to the word are those that a search meets in spare lanes.
    let choices = [unsent.start, unsent.end - 1, word.rng.random_range(unsent)];
    let power = choices[word.rng.random_range(0..3)];
    root_at(word, power)
}

/// The syndromes of up to t errors, one of them at this power of x.
fn root_at(word: &mut Word, power: usize) -> Option<()> {
    let (code, power, value) = (word.code, power as i64, word.error_value());
    let errors = word.nearly_t(1)?;
    word.errors(errors);
    word.add_syndromes(|j| code.field().mul(value, code.beta(j * power)))
}

/// The power of x of any symbol that is sent.
fn sent_power(word: &mut Word) -> i64 {
    word.rng.random_range(word.code.punctured() as i64..word.code.n() as i64)
}

fn repeated_root(word: &mut Word) -> Option<()> {
    let power = sent_power(word);
    double_root(word, power, 2)
}

/// The syndromes j X^j have the locator (1 - X x)^2, which counts as `weight` errors.
fn double_root(word: &mut Word, power: i64, weight: usize) -> Option<()> {
    let (code, field, value) = (word.code, word.code.field(), word.error_value());
    let errors = word.nearly_t(weight)?;
    word.errors(errors);
    let times = |j: i64| field.mul(value, (j % i64::from(field.characteristic())) as _);
    word.add_syndromes(|j| field.mul(times(j), code.beta(j * power)))
}

fn outside_alphabet(word: &mut Word) -> Option<()> {
    let code = word.code;
    let value = Some(word.element()).filter(|&value| code.to_symbol(value).is_none())?;
    let (power, errors) = (sent_power(word), word.nearly_t(1)?);
    word.errors(errors);
    word.add_syndromes(|j| code.field().mul(value, code.beta(j * power)))
}

/// The key equation has a solution with all its roots in the word, at the punctured symbols and `others` more.
fn punctured_outside_alphabet(word: &mut Word, others: usize) -> Option<()> {
    let (code, field) = (word.code, word.code.field());
    let places = word.places(others).into_iter().map(|index| code.n() - 1 - index);
    let powers: Vec<i64> = (0..code.punctured()).chain(places).map(|power| power as i64).collect();
    let values = super::outside_alphabet::values(code, &powers, word.rng)?;
    let errors = word.nearly_t(others)?;
    word.errors(errors);
    let terms =
        |j| powers.iter().zip(&values).map(move |(power, &value)| field.mul(value, code.beta(j * power)));
    word.add_syndromes(|j| terms(j).fold(0, |sum, term| field.add(sum, term)))
}

/// All syndromes but those of one coset belong to a correctable pattern.
fn lone_syndrome(word: &mut Word, lone: usize) -> Option<()> {
    let code = word.code;
    let errors = if word.rng.random() { 0 } else { word.nearly_t(0)? };
    word.errors(errors);
    let is_full = code.q().pow(code.root_cosets()[lone].len() as u32) == code.field().size();
    let value = if is_full { word.element() } else { word.error_value() };
    word.add_at_cosets(|coset, _| if coset == lone { value } else { 0 }).map(drop)
}

fn extension_bit(word: &mut Word, fewer: usize) -> Option<()> {
    let n = word.code.extended().then_some(word.code.n())?;
    let places = rand::seq::index::sample(word.rng, n, word.code.corrected_errors().checked_sub(fewer)?);
    word.hit(places.into_iter().chain([n]));
    Some(())
}

fn flag(word: &mut Word, count: usize) -> Option<()> {
    let places = Some(word.places(count)).filter(|places| places.len() == count)?;
    places.into_iter().for_each(|index| word.erased[index] = true);
    Some(())
}

/// Erasures and errors with 2 x errors + erasures = `distance`.
fn at_distance(word: &mut Word, distance: usize) -> Option<()> {
    let errors = word.rng.random_range(0..=distance.checked_sub(1)? / 2);
    word.erasures(distance - 2 * errors, errors)
}

fn within_limit(word: &mut Word) -> Option<()> {
    let within = Some(1..distance(word.code)).filter(|within| !within.is_empty())?;
    let distance = word.rng.random_range(within);
    at_distance(word, distance)
}

fn erased_ends(word: &mut Word) -> Option<()> {
    let places = end_places(word, distance(word.code) - 1);
    places.iter().for_each(|&index| word.erased[index] = true);
    word.hit(places);
    Some(())
}
