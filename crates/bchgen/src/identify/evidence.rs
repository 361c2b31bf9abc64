//! Whether a code explains the words better than chance can, and which code does that best.
//!
//! A word *pays* a code the ratio of two chances: that of the word if the code sent it, and that of the word as noise.
//! On noise, that pay averages at most 1, and so does its product over the words. Each combination of reading, code and
//! mask also has a *prior*, and the priors sum to at most 1. So on noise the sum of prior times pay averages at most 1,
//! and by Markov's inequality no term reaches 1 / p but with a chance of at most p. That holds however the codes were
//! searched for.

use std::collections::BTreeMap;

use bchgen_code::{Code, CodeSpec, Preset, Symbol};

use super::description::Setting;
use super::reading::Reading;
use super::runs::Run;
use super::search::Finding;
use crate::formats::words::{Format, Samples, Style};

/// Noise gets a code once in so many inputs, at most.
pub(crate) const FALSE_CLAIMS: f64 = 10_000.0;

/// The chances of a word from a code: it is clean, it can be corrected, or it is anything at all.
const CLEAN: f64 = 12.0 / 16.0;
const CORRECTABLE: f64 = 3.0 / 16.0;
const GARBLED: f64 = 1.0 / 16.0;
/// The part of the prior that the presets share.
const PRESETS: f64 = 0.25;
/// A finding with fewer bits cannot repay its prior, unless the other words add much.
const LEAST_WEIGHT: usize = 16;
/// Words may agree in so many bits by chance.
const CHANCE_BITS: usize = 20;

/// A code, and the style in which `decode` reads the words with it.
pub(crate) struct Answer<'a> {
    pub(crate) code: Code,
    pub(crate) style: Style,
    pub(crate) reading: &'a Reading<'a>,
    /// Noise is explained so well with a chance of at most 2 to the minus this.
    pub(crate) evidence: f64,
    /// What chooses among the answers that are beyond chance.
    rank: f64,
}

pub(super) fn likeliest<'a>(readings: &'a [Reading<'a>], findings: &[Finding]) -> Option<Answer<'a>> {
    let least = findings.first().map_or(0, |best| best.weight * 2 / 3).max(LEAST_WEIGHT);
    let found = findings.iter().filter(|finding| finding.weight >= least);
    let found = found.flat_map(|finding| {
        let reading = &readings[finding.reading];
        proposals(reading, finding).flat_map(move |runs| {
            reading.styles().filter_map(move |style| from_finding(reading, style, finding, &runs))
        })
    });
    let answers = readings.iter().flat_map(from_presets).chain(found);
    let answers = answers.filter(|answer| answer.evidence >= FALSE_CLAIMS.log2());
    answers.reduce(|best, next| if next.rank > best.rank { next } else { best })
}

/// The presets need no search, so they are found even where every word is damaged.
fn from_presets<'a>(reading: &'a Reading<'a>) -> Vec<Answer<'a>> {
    let presets: Vec<_> = Preset::all().iter().filter(|preset| preset.length() == reading.length).collect();
    let prior = PRESETS / presets.len() as f64;
    let code = |preset: &&Preset| {
        CodeSpec::new(preset.name()).variable_length(reading.has_bytes_in_hex).resolve().ok()
    };
    let suits = |code: &Code| code.symbol_bits() == reading.bits && code.extended() == reading.is_extended();
    let answers = |code: Code| {
        reading.styles().filter_map(move |style| Answer::new(reading, style, code.clone(), prior.log2()))
    };
    presets.iter().filter_map(code).filter(suits).flat_map(answers).collect()
}

/// The runs of each code that a finding stands for. Few words may share a root at either end by chance: every
/// second binary word has the root 1.
fn proposals(reading: &Reading, finding: &Finding) -> impl Iterator<Item = Vec<Run>> + use<> {
    let field = finding.symbols.field;
    let weight = |run: &Run| {
        run.degree(field, reading.is_binary()) * reading.bits * finding.voters.count_ones() as usize
    };
    let whole = weight(&finding.runs[0]);
    let trimmed = finding.runs.iter().flat_map(|run| run.trimmed(field));
    let weaker = trimmed.filter(|run| (1..=CHANCE_BITS).contains(&(whole - weight(run))));
    let all: Vec<_> = std::iter::once(finding.runs.clone()).chain(weaker.map(|run| vec![run])).collect();
    all.into_iter()
}

fn from_finding<'a>(
    reading: &'a Reading<'a>,
    style: (Style, f64),
    finding: &Finding,
    runs: &[Run],
) -> Option<Answer<'a>> {
    let (symbols, is_binary, is_ascending) = (finding.symbols, reading.is_binary(), style.0.ascending);
    let setting = Setting {
        field: symbols.field,
        is_binary,
        symbols: (!is_binary).then(|| (symbols, symbols.other_alpha())),
    };
    let runs = runs.iter().map(|&run| if is_ascending { run.inverse(symbols.field) } else { run });
    let description = setting.describe(runs)?;
    // Only an odd distance can be extended.
    let distance = description.distance - usize::from(reading.is_extended() && description.distance % 2 == 0);
    let spec = CodeSpec::new(if is_binary { "bch" } else { "rs" }).n(reading.n()).d(distance);
    let spec =
        description.apply(spec).extended(reading.is_extended()).variable_length(reading.has_bytes_in_hex);
    let plain = spec.resolve().ok()?;

    let words = reading.cut.words.iter().enumerate().filter(|(index, _)| finding.voters >> index & 1 == 1);
    let masks: Vec<_> =
        words.take(5).filter_map(|(_, word)| mask_of(&plain, &sent(reading, style.0, word))).collect();
    // The vote has not seen the extension bit.
    let mask = masks.iter().max_by_key(|&mask| masks.iter().filter(|&other| other == mask).count())?;
    let ones = (plain.q() - 1) as Symbol;
    let masked = |name: &str| spec.clone().mask(name).resolve().ok();
    let (code, mask_prior) = if mask.iter().all(|&symbol| symbol == 0) {
        (plain, 0.75f64.log2())
    } else if mask_of(&plain, &vec![ones; plain.length()]).as_ref() == Some(mask) {
        (masked("erased").or_else(|| masked(&in_hex(mask, reading.bits)))?, -4.0)
    } else if mask.iter().all(|&symbol| symbol == ones) {
        (masked(&in_hex(mask, reading.bits))?, -4.0)
    } else {
        (masked(&in_hex(mask, reading.bits))?, -3.0 - (mask.len() * reading.bits) as f64)
    };
    // Each field that is larger than a binary word needs is half as usual as the one before.
    let field_prior =
        if is_binary { f64::from(reading.n().ilog2()) - symbols.field.degree as f64 } else { 0.0 };
    Answer::new(
        reading,
        style,
        code,
        ((1.0 - PRESETS) * description.prior()).log2() + field_prior + mask_prior,
    )
}

/// A word's symbols, first sent first.
fn sent(reading: &Reading, style: Style, word: &[Symbol]) -> Vec<Symbol> {
    let symbols = reading.symbols(word);
    if style.ascending { symbols.into_iter().rev().collect() } else { symbols }
}

/// The mask on the parity under which a word is a codeword.
fn mask_of(plain: &Code, word: &[Symbol]) -> Option<Vec<Symbol>> {
    let codeword = plain.encode(&word[..plain.k()]).ok()?;
    Some(word.iter().zip(codeword).skip(plain.k()).map(|(sent, due)| sent ^ due).collect())
}

/// Symbols as one right-aligned number.
fn in_hex(symbols: &[Symbol], bits: usize) -> String {
    let all: Vec<_> =
        symbols.iter().flat_map(|symbol| (0..bits).rev().map(move |bit| symbol >> bit & 1)).collect();
    let digit =
        |bits: &[Symbol]| char::from_digit(bits.iter().fold(0, |sum, &bit| sum << 1 | u32::from(bit)), 16);
    all.rchunks(4).rev().filter_map(digit).collect()
}

impl<'a> Answer<'a> {
    /// `prior` is that of the code given the reading, as a power of 2.
    fn new(reading: &'a Reading<'a>, (style, share): (Style, f64), code: Code, prior: f64) -> Option<Self> {
        let has_whole_bytes = code.k().is_multiple_of(8);
        if reading.has_bytes_in_hex && !has_whole_bytes {
            return None;
        }
        // Padding leaves up to 8 lengths open. One has a message of whole bytes, and one may be unshortened.
        let length = match (reading.is_binary() && style.format != Format::Text, has_whole_bytes) {
            (false, _) => 1.0,
            (true, true) => 0.5,
            (true, false) if code.n() == code.natural_length() || code.preset().is_some() => 0.125,
            (true, false) => 1.0 / 32.0,
        };
        let words: Vec<_> = reading.cut.words.iter().map(|word| sent(reading, style, word)).collect();
        let evidence = pay(&code, &words) + prior + (reading.prior * share * length).log2();
        // Bits that are alike in all words are padding, unless the messages themselves are much alike.
        let padding = reading.alike_padding() as f64 * if has_varied_ends(&words) { 1.0 } else { 0.001 };
        // Two codewords in a row are a codeword of a longer code.
        let size = 8.0 * (reading.cut.words[0].len() as f64).log2();
        Some(Self { code, style, reading, evidence, rank: evidence + padding - size })
    }

    /// What the decoder makes of each word of the input.
    pub(crate) fn fates<'s>(&'s self, samples: &'s Samples) -> impl Iterator<Item = Fate> {
        samples.words(self.reading.cut.record.as_ref()).map(|word| {
            if samples.is_constant(&word) {
                return if word[0] == 0 { Fate::Zeros } else { Fate::Erased };
            }
            let symbols = sent(self.reading, self.style, &word);
            let zeros = || symbols.iter().filter(|&&symbol| symbol == 0).count();
            match self.code.decode(&symbols, &[]) {
                Ok(decoded) if decoded.changed().is_empty() => Fate::Clean,
                Ok(_) => Fate::Corrected,
                Err(_) if self.reading.is_binary() && zeros() <= self.code.t() => Fate::Erased,
                Err(_) => Fate::Failed,
            }
        })
    }
}

/// What becomes of a sample word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Clean,
    Corrected,
    Failed,
    /// All ones, or so nearly that `--blank` could tell it.
    Erased,
    Zeros,
}

/// What the words pay a code, as a power of 2.
///
/// Real files repeat themselves as noise does not. So a codeword pays once, and one that is constant pays nothing.
fn pay(code: &Code, words: &[Vec<Symbol>]) -> f64 {
    let parity_bits = (code.parity_length() * code.symbol_bits()) as f64;
    let (mut paid, mut fines) = (BTreeMap::new(), 0.0);
    for word in words {
        let Ok(decoded) = code.decode(word, &[]) else {
            fines += GARBLED.log2();
            continue;
        };
        let errors = decoded.changed().len();
        let patterns = (0..errors)
            .map(|error| ((word.len() - error) as f64 * f64::from(code.q() - 1) / (error + 1) as f64).log2());
        let chance = if errors == 0 { CLEAN } else { CORRECTABLE / code.t() as f64 };
        let explained = parity_bits + chance.log2() - patterns.sum::<f64>();
        // The logarithm of 2^explained + GARBLED, which may be too large to hold.
        let own = if explained > 64.0 { explained } else { (explained.exp2() + GARBLED).log2() };
        fines += own.min(0.0);
        if decoded.codeword().iter().any(|&symbol| symbol != decoded.codeword()[0]) {
            let best = paid.entry(decoded.codeword().to_vec()).or_insert(0.0);
            *best = own.max(*best);
        }
    }
    paid.values().sum::<f64>() + fines
}

/// Whether the symbols near both ends, but not at them, differ from word to word. A few may agree by chance.
fn has_varied_ends(words: &[Vec<Symbol>]) -> bool {
    let length = words[0].len();
    let places = (8..length.saturating_sub(8)).filter(|&place| place < 32 || place + 32 >= length);
    let alike = places.filter(|&place| words.iter().all(|word| word[place] == words[0][place]));
    words.len() > 2 && alike.count() <= 2
}
