//! The ways in which a file of unknown words may be read: where each word lies, and which symbols it holds.

use std::ops::RangeInclusive;

use bchgen_code::Symbol;

use super::field::DEGREES;
use crate::formats::layout::{Layout, Page, Record};
use crate::formats::words::{Format, Samples, Style, Units};

/// The words that are searched and weighed. Their votes are the bits of a `u32`.
pub(super) const STUDIED: usize = 32;
const LONGEST_WORD: usize = 1 << *DEGREES.end();
/// The sectors of a page whose code is unknown.
const SECTOR_BYTES: [usize; 4] = [256, 512, 1024, 2048];

/// One way to cut the input into words.
pub(crate) struct Cut {
    /// None where a word is a line.
    pub(crate) record: Option<Record>,
    /// Whether other cuts are tried for want of a length.
    is_guess: bool,
    /// In a page the parity is known to come last.
    may_ascend: bool,
    free_form: bool,
    /// The first different words that are not all zeros or all ones.
    pub(crate) words: Vec<Units>,
}

impl Cut {
    /// All the cuts that agree with what is given. `n` is `--n`.
    pub(crate) fn all(samples: &Samples, layout: Option<&Layout>, n: Option<usize>) -> Vec<Self> {
        let sizes = n.map(|n| sizes_in_units(n, samples.format));
        let may_take = |bytes: usize| sizes.as_ref().is_none_or(|sizes| sizes.contains(&bytes));
        let records: Vec<_> = match layout {
            _ if samples.has_lines() => vec![None],
            Some(Layout::Table(record, _)) => vec![Some(record.clone())],
            Some(&Layout::Page(page)) => pages(page, n.is_some(), may_take).map(Some).collect(),
            None => {
                let most = if n.is_some() { 4 * LONGEST_WORD } else { LONGEST_WORD / 8 };
                let sizes = (1..=most).filter(|&bytes| may_take(bytes) && samples.is_whole_records(bytes));
                sizes.map(|bytes| Some(Record::whole(bytes))).collect()
            }
        };
        let is_guess = n.is_none() && records.len() > 1;
        let may_ascend = !matches!(layout, Some(Layout::Page(_)));
        let cut = |record: Option<Record>| Self {
            words: studied(samples, record.as_ref()),
            record,
            is_guess,
            may_ascend,
            free_form: samples.free_form,
        };
        records.into_iter().map(cut).collect()
    }
}

/// What a word of n symbols may take. With bits, n may also have been meant as bytes.
fn sizes_in_units(n: usize, format: Format) -> Vec<usize> {
    let degrees = DEGREES.filter(|bits| n < 1 << bits);
    match format {
        Format::Text => vec![n, n + 1],
        Format::Hex => degrees
            .map(|bits| n * bits.div_ceil(4))
            .chain([n.div_ceil(4), (n + 1).div_ceil(4), 2 * n])
            .collect(),
        Format::Bin | Format::BinLsb => degrees
            .map(|bits| (n * bits).div_ceil(8))
            .chain([n.div_ceil(8), (n + 1).div_ceil(8), n])
            .collect(),
    }
}

fn pages(page: Page, has_length: bool, may_take: impl Fn(usize) -> bool) -> impl Iterator<Item = Record> {
    let is_usual = move |sector: &usize| has_length || SECTOR_BYTES.contains(sector) || *sector == page.main;
    let sectors = (1..=page.main.min(LONGEST_WORD))
        .filter(move |&size| page.main.is_multiple_of(size))
        .filter(is_usual);
    let with_parity = move |sector: usize| {
        (1..=(page.spare * sector / page.main).min(sector.max(256))).map(move |parity| (sector, parity))
    };
    let sizes = sectors.flat_map(with_parity).filter(move |(sector, parity)| may_take(sector + parity));
    sizes.filter_map(move |size| page.record(&[size], false).ok())
}

/// Erased flash with a few flipped bits says nothing, so such words are taken only for want of others.
fn studied(samples: &Samples, record: Option<&Record>) -> Vec<Units> {
    let (mut written, mut erased) = (Vec::new(), Vec::new());
    for word in samples.words(record).filter(|word| !samples.is_constant(word)) {
        let is_erased = word.iter().filter(|&&unit| unit != samples.ones).count() <= word.len() / 32;
        let list = if is_erased { &mut erased } else { &mut written };
        if list.len() < STUDIED && !list.contains(&word) {
            list.push(word);
        }
        if written.len() == STUDIED {
            break;
        }
    }
    if written.is_empty() { erased } else { written }
}

/// Where the parity bit of an extended code stands in the file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extension {
    None,
    Last,
    /// The word is then ascending.
    First,
}

/// One guess at the symbols of a cut's words. It leaves open whether they are ascending.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub(crate) cut: &'a Cut,
    format: Format,
    /// 1 for a binary code, and otherwise the degree of the field.
    pub(super) bits: usize,
    /// The symbols in a word, with the extension bit.
    pub(super) length: usize,
    extension: Extension,
    /// The bits of padding.
    spare: usize,
    /// Hex digits that spell the bytes of `bin`, as `--variable-length` has them.
    pub(super) has_bytes_in_hex: bool,
    /// How usual all this is, but for the length of a binary word. Over all readings it sums to less than 1.
    pub(super) prior: f64,
}

impl<'a> Reading<'a> {
    /// All the readings that agree with the words, and with `--n`.
    pub(crate) fn all(samples: &Samples, cuts: &'a [Cut], n: Option<usize>) -> Vec<Self> {
        let mut readings = Vec::new();
        for cut in cuts.iter().filter(|cut| !cut.words.is_empty()) {
            let (format, length, prior) = (samples.format, cut.words[0].len(), 1.0 / cuts.len() as f64);
            let extension = Extension::None;
            let plain =
                Self { cut, format, bits: 1, length, extension, spare: 0, has_bytes_in_hex: false, prior };
            let bytes = match format {
                Format::Text => None,
                Format::Hex => Some(length / 2),
                _ => Some(length),
            };
            let has_n = |reading: &Self| n.is_none_or(|n| n == reading.n() || n == reading.length);
            let all = plain.alphabets(samples).into_iter().flat_map(Self::extensions);
            readings.extend(all.filter(|reading| {
                let is_given = n.is_some() && has_n(reading);
                let suits = has_n(reading) || (reading.is_binary() && bytes == n);
                let longest = if reading.is_binary() { LONGEST_WORD } else { 1 << reading.bits };
                suits && (3..longest).contains(&reading.n()) && (is_given || reading.has_steady_padding())
            }));
        }
        readings
    }

    fn alphabets(self, samples: &Samples) -> Vec<Self> {
        let (units, words) = (self.length, &self.cut.words);
        let with = |bits: usize, length, spare, share: f64| Self {
            bits,
            length,
            spare,
            prior: self.prior * share,
            ..self
        };
        let share = |bits| if bits == 8 { 0.25 } else { 1.0 / 64.0 };
        match self.format {
            Format::Text if samples.ones == 1 => vec![self],
            Format::Text => {
                let degrees = degrees_for(samples.ones, units, words.len()).zip(1..);
                degrees.map(|(bits, rank)| with(bits, units, 0, 0.5f64.powi(rank))).collect()
            }
            Format::Hex => {
                let all_words = || samples.words(self.cut.record.as_ref());
                let top = all_words().map(|word| word[0]).max().unwrap_or(0);
                let leading = (0..4).filter(|spare| top >> (4 - spare) == 0);
                let mut all: Vec<_> = leading.map(|spare| with(1, 4 * units - spare, spare, 0.45)).collect();
                let trailing = (1..8).filter(|_| units.is_multiple_of(2) && words.len() > 2);
                all.extend(
                    trailing.map(|spare| Self {
                        has_bytes_in_hex: true,
                        ..with(1, 4 * units - spare, spare, 0.05)
                    }),
                );
                for digits in (1..=4).filter(|&digits| units.is_multiple_of(digits)) {
                    let widest = with(4 * digits, units / digits, 0, 1.0);
                    let largest = all_words().flat_map(|word| widest.symbols(&word)).max().unwrap_or(0);
                    let degrees = degrees_for(largest, widest.length, words.len());
                    let degrees = degrees.filter(|bits| bits.div_ceil(4) == digits);
                    all.extend(degrees.map(|bits| with(bits, widest.length, 0, share(bits))));
                }
                all
            }
            Format::Bin | Format::BinLsb => {
                let mut all: Vec<_> = (0..8).map(|spare| with(1, 8 * units - spare, spare, 0.5)).collect();
                for bits in DEGREES.filter(|&bits| bits == 8 || !self.cut.is_guess) {
                    let spares = (0..8).filter(|spare| (8 * units - spare).is_multiple_of(bits));
                    // A symbol of under 8 bits leaves up to four lengths for one number of bytes.
                    let share = share(bits) / spares.clone().count() as f64;
                    all.extend(spares.map(|spare| with(bits, (8 * units - spare) / bits, spare, share)));
                }
                let other = if self.format == Format::Bin { Format::BinLsb } else { Format::Bin };
                let orders = |own: Self| {
                    let turned = Self { format: other, prior: own.prior / 4.0, ..own };
                    // Bytes are the same in both orders.
                    [Self { prior: own.prior * 0.75, ..own }, turned].into_iter().take(if own.bits == 8 {
                        1
                    } else {
                        2
                    })
                };
                all.into_iter().flat_map(orders).collect()
            }
        }
    }

    /// A binary word may be extended where most words agree in their parity.
    fn extensions(self) -> Vec<Self> {
        let parity = |word: &Units| self.symbols(word).iter().fold(0, |sum, bit| sum ^ bit);
        if !self.is_binary() || !self.has_steady_padding() || !self.is_steady(parity) {
            return vec![self];
        }
        let kinds = [(Extension::None, 1.0), (Extension::Last, 0.125), (Extension::First, 0.125)];
        kinds.map(|(extension, share)| Self { extension, prior: self.prior * share, ..self }).into()
    }

    /// The spare bits of a word. Those that lead a number in hex are 0.
    fn padding(&self, word: &[Symbol]) -> Symbol {
        match (self.format, word) {
            (Format::Bin, [.., last]) => last & ((1 << self.spare) - 1),
            (Format::BinLsb, [.., last]) => last >> (8 - self.spare),
            (Format::Hex, [.., high, low]) if self.has_bytes_in_hex => {
                (high << 4 | low) & ((1 << self.spare) - 1)
            }
            _ => 0,
        }
    }

    /// The bits of padding in which the words agree. One that differs takes back four, so noise counts for little.
    pub(super) fn alike_padding(&self) -> usize {
        let words = &self.cut.words;
        let in_place = |place: usize| {
            let ones = words.iter().filter(|word| self.padding(word) >> place & 1 == 1).count();
            words.len().saturating_sub(4 * ones.min(words.len() - ones))
        };
        (0..self.spare).map(in_place).sum()
    }

    /// Whether most words end in the same padding, and where there are few, whether its bits are alike.
    fn has_steady_padding(&self) -> bool {
        let padding = |word: &Units| self.padding(word);
        let is_plain = |word| [0, (1 << self.spare) - 1].contains(&padding(word));
        if self.cut.words.len() > 2 { self.is_steady(padding) } else { self.cut.words.iter().any(is_plain) }
    }

    /// Whether two words of three have one value. One or two words cannot tell.
    fn is_steady(&self, value: impl Fn(&Units) -> Symbol) -> bool {
        let mut values: Vec<_> = self.cut.words.iter().map(value).collect();
        values.sort_unstable();
        values.len() < 3 || values.chunk_by(|a, b| a == b).any(|same| 3 * same.len() >= 2 * values.len())
    }

    pub(super) fn is_binary(&self) -> bool {
        self.bits == 1
    }

    pub(super) fn is_extended(&self) -> bool {
        self.extension != Extension::None
    }

    /// The symbols of the cyclic code.
    pub(super) fn n(&self) -> usize {
        self.length - usize::from(self.is_extended())
    }

    /// The styles in which `decode` may read these words, each with how usual it is.
    pub(super) fn styles(&self) -> impl Iterator<Item = (Style, f64)> + use<> {
        let (format, extension, may_ascend) = (self.format, self.extension, self.cut.may_ascend);
        let free_form = self.cut.free_form;
        // With the extended readings, these sum to 1.
        let orders = [(false, 0.81, Extension::First), (true, 0.07, Extension::Last)];
        let orders = orders.into_iter().filter(move |order| order.2 != extension && (may_ascend || !order.0));
        orders.map(move |(ascending, share, _)| (Style { format, ascending, free_form }, share))
    }

    /// A word's symbols, in the order of the file.
    pub(super) fn symbols(&self, word: &[Symbol]) -> Vec<Symbol> {
        let is_number = self.format == Format::Hex && !self.has_bytes_in_hex;
        let mut symbols = Samples::symbols(word, self.format, self.bits);
        symbols.drain(..if is_number { self.spare } else { 0 });
        symbols.truncate(self.length);
        symbols
    }

    /// The polynomial of a word without its extension bit, from x^0 up, if the word is not ascending.
    pub(super) fn polynomial(&self, word: &[Symbol]) -> Vec<Symbol> {
        let symbols = self.symbols(word).into_iter().rev();
        symbols.skip(usize::from(self.extension == Extension::Last)).take(self.n()).collect()
    }
}

/// The fields that have this symbol and this length. Only few words can miss a field's top bit by chance.
fn degrees_for(largest: Symbol, length: usize, words: usize) -> RangeInclusive<usize> {
    let least = (usize::from(largest).max(length).max(2).ilog2() + 1) as usize;
    least..=(least + 4 / words).min(*DEGREES.end())
}
