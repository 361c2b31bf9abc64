//! A layout fitted to its codes: the code of each word, where its message lies, and what of it is not stored.

use bchgen_code::{Code, Symbol};

use super::{Shape, Style, packed};
use crate::formats::layout::{Layout, Origin, Owners, Pieces};

/// A layout that suits its codes.
pub(crate) struct Placement {
    pub(super) record_bytes: usize,
    pub(super) slots: Vec<Slot>,
    pub(super) data: Pieces,
}

/// The place of one word in a record, or with `--interleave` of one frame.
pub(crate) struct Slot {
    /// Codewords, of the code that is shortened to this place.
    shape: Shape,
    pub(super) word: Pieces,
    pub(super) message: Pieces,
    /// The bits of the word's last byte that hold no symbol.
    pub(super) padding: u8,
    /// Each symbol with bits that are not stored: its index in the frame, those bits, and their values.
    unstored_symbols: Vec<(usize, Symbol, Symbol)>,
    /// The same for a packed word, byte by byte.
    unstored_bytes: Vec<(usize, u8)>,
}

impl Placement {
    /// The words of a record take the codes of `turns` in order.
    pub(crate) fn new(layout: &Layout, turns: &[Code], depth: usize, style: Style) -> Result<Self, String> {
        Self::fit(layout, turns, depth, style).map_err(|cause| format!("{layout}: {cause}"))
    }

    fn fit(layout: &Layout, turns: &[Code], depth: usize, style: Style) -> Result<Self, String> {
        style.check_for_records()?;
        let shapes: Vec<_> = turns.iter().map(|code| Shape::codewords(code, depth)).collect();
        let record = match layout {
            Layout::Table(record, _) => record.clone(),
            Layout::Page(page) => {
                page.record(&shapes.iter().map(sector).collect::<Result<Vec<_>, _>>()?, style.ascending)?
            }
        };
        if !record.words.len().is_multiple_of(turns.len()) {
            return Err(format!(
                "--tid lists {} codes, which do not come out even with a record's {} words; give one for each",
                turns.len(),
                record.words.len()
            ));
        }
        let slot = |(word, shape): (&Pieces, &Shape)| {
            Slot::new(word, shape, style).map_err(|cause| format!("the word {} {cause}", word.spelt()))
        };
        let slots: Vec<_> =
            record.words.iter().zip(shapes.iter().cycle()).map(slot).collect::<Result<_, _>>()?;
        let stored = slots.iter().flat_map(|slot| &slot.message.0).filter(|piece| piece.is_stored());
        if let Some(data) = &record.data {
            check_data(data, &slots, record.bytes, style)?;
        }
        let data = record.data.unwrap_or_else(|| Pieces(stored.cloned().collect()));
        Ok(Self { record_bytes: record.bytes, slots, data })
    }

    /// The place of the frame that has so many before it in the file.
    pub(crate) fn slot(&self, frame: u64) -> &Slot {
        &self.slots[(frame % self.slots.len() as u64) as usize]
    }

    /// The record of a word, both counted from 1, and the offset of the word's first stored byte in the file.
    pub(super) fn locate(&self, word: u64) -> String {
        let frame = (word - 1) / self.slots[0].shape.depth as u64;
        let record = frame / self.slots.len() as u64;
        let first = self.slot(frame).word.0.iter().filter_map(|piece| piece.offsets().next()).min();
        let offset = record * self.record_bytes as u64 + first.unwrap_or(0) as u64;
        format!("in record {}, at offset {offset} = {offset:#x}", record + 1)
    }
}

/// The bytes of message and of parity in a page's word.
fn sector(shape: &Shape) -> Result<(usize, usize), String> {
    let bits = shape.message_bits();
    if bits.is_multiple_of(8) {
        return Ok((bits / 8, shape.bytes() - bits / 8));
    }
    Err(format!(
        "a sector is whole bytes, but this code's message has {bits} bits; give the --k of one sector"
    ))
}

/// Refuses data that names parity, which `encode` would overwrite and a decoder core does not send.
fn check_data(data: &Pieces, slots: &[Slot], bytes: usize, style: Style) -> Result<(), String> {
    if let Some(slot) = slots.iter().find(|slot| slot.shape.starts_message_inside_a_byte(style)) {
        return Err(format!("the word {} {INSIDE_A_BYTE}; leave `data` out", slot.word.spelt()));
    }
    let parity = |slot: &Slot| {
        let (message, parity) = (slot.message.size(), slot.word.size() - slot.message.size());
        slot.word.part(if style.ascending { 0 } else { message }, parity)
    };
    let (parities, mut owners) = (slots.iter().map(parity).collect::<Vec<_>>(), Owners::new(bytes));
    parities.iter().try_for_each(|parity| owners.claim(parity))?;
    match data.0.iter().find_map(|piece| Some((piece, owners.clash(piece)?))) {
        None => Ok(()),
        Some((piece, (offset, owner))) => Err(format!(
            "the piece {piece} of `data` takes byte {offset}, which is parity in {owner}; leave the parity out, or \
             for whole records give --emit codeword"
        )),
    }
}

const INSIDE_A_BYTE: &str = "is ascending, and its message starts inside a byte";

impl Slot {
    /// An error continues a sentence whose subject is the word.
    fn new(word: &Pieces, longest: &Shape, style: Style) -> Result<Self, String> {
        let shape = longest.shortened_to(word.size())?;
        let (bytes, message_bytes) = (word.size(), shape.message_bits().div_ceil(8));
        let message = word.part(if style.ascending { bytes - message_bytes } else { 0 }, message_bytes);
        let spare_bits = 8 * bytes - shape.length() * shape.code.symbol_bits();
        let padding = packed::orient_bytes(&mut [(1 << spare_bits) - 1], style.format)[0];

        let (mut bits, mut values) = (vec![0; bytes], vec![0; bytes]);
        let message_area = match style.ascending {
            true => bytes - message_bytes..bytes,
            false => 0..shape.message_bits() / 8,
        };
        for (before, piece) in word.placed() {
            let Origin::Unstored(value) = piece.origin else { continue };
            let area = before..before + piece.count;
            if area.start < message_area.start || area.end > message_area.end {
                return Err(format!(
                    "has parity in the piece {piece}, which is not stored; only its bytes {message_area:?} are \
                     message, and parity that is left out takes --puncture"
                ));
            } else if shape.starts_message_inside_a_byte(style) {
                return Err(format!("{INSIDE_A_BYTE}, so it cannot have the piece {piece}"));
            } else if shape.code.mask()[..shape.code.k()].iter().any(|&symbol| symbol != 0) {
                return Err(format!("has the piece {piece}, which does not go with a mask on the message"));
            }
            bits[area.clone()].fill(0xff);
            values[area].fill(value);
        }
        let symbols = |bytes: &[u8]| {
            let symbols = packed::unpack(bytes, shape.length(), &shape, style.format);
            if style.ascending { symbols.into_iter().rev().collect() } else { symbols }
        };
        let unstored_symbols = (0..).zip(symbols(&bits)).zip(symbols(&values));
        let unstored_symbols = unstored_symbols
            .map(|((index, bits), value)| (index, bits, value))
            .filter(|s| s.1 != 0)
            .collect();
        let values = packed::orient_bytes(&mut values, style.format).iter().copied().enumerate();
        let unstored_bytes = values.filter(|&(index, _)| bits[index] != 0).collect();
        Ok(Self { shape, word: word.clone(), message, padding, unstored_symbols, unstored_bytes })
    }

    /// The code at this word's length.
    pub(crate) fn code(&self) -> &Code {
        &self.shape.code
    }

    /// Takes the word out of a record. In erased flash, what is not stored counts as erased too.
    pub(super) fn gather(&self, record: &[u8], word: &mut Vec<u8>) {
        self.word.gather(record, word);
        let limit = self.code().blank_limit().filter(|_| self.shape.depth == 1);
        let Some(limit) = limit.filter(|_| !self.unstored_bytes.is_empty()) else { return };
        self.unstored_bytes.iter().for_each(|&(index, _)| word[index] = 0xff);
        let (&last, others) = word.split_last().expect("a word has a byte");
        let mut bytes = others.iter().copied().chain([last | self.padding]);
        let is_blank = bytes.try_fold(limit, |left, byte| left.checked_sub(byte.count_zeros() as usize));
        if is_blank.is_none() {
            self.word.gather(record, word);
        }
    }

    /// Puts symbols before a frame, for a core of this code that takes only the longest.
    pub(crate) fn lengthen(&self, frame: &mut Vec<Symbol>, longest: &Code) {
        let zeros = || frame.iter().filter(|&&bit| bit == 0).count();
        let is_blank = longest.blank_limit().is_some_and(|limit| zeros() <= limit);
        let missing = self.shape.depth * longest.length() - frame.len();
        frame.splice(..0, std::iter::repeat_n(if is_blank { 1 } else { self.fill() }, missing));
    }

    /// What a shortened codeword lacks of a whole one.
    fn fill(&self) -> Symbol {
        if self.code().pads_with_ones() { (self.code().q() - 1) as Symbol } else { 0 }
    }

    /// Whether a corrected word, or its message, differs from what is not stored. It is the frame's word `number`,
    /// and has been [lengthened](Self::lengthen) by `added` symbols.
    pub(crate) fn is_contradicted_by(&self, corrected: &[Symbol], number: usize, added: usize) -> bool {
        let (depth, (before, own)) = (self.shape.depth, corrected.split_at(added));
        let mut unstored = self.unstored_symbols.iter().filter(|symbol| symbol.0 % depth == number);
        before.iter().any(|&symbol| symbol != self.fill())
            || unstored.any(|&(index, bits, value)| own[index / depth] & bits != value)
    }

    /// Corrects a packed word with `correct`, but fails, and undoes it, if that changes a byte that is not stored.
    pub(crate) fn guard(
        &self,
        word: &mut [u8],
        correct: impl FnOnce(&mut [u8]) -> Option<usize>,
    ) -> Option<usize> {
        if self.unstored_bytes.is_empty() {
            return correct(word);
        }
        let received = word.to_vec();
        let changed = correct(word)?;
        if self.unstored_bytes.iter().all(|&(index, value)| word[index] == value) {
            return Some(changed);
        }
        word.copy_from_slice(&received);
        None
    }
}

impl Shape {
    fn message_bits(&self) -> usize {
        self.depth * self.code.k() * self.code.symbol_bits()
    }

    fn starts_message_inside_a_byte(&self, style: Style) -> bool {
        style.ascending && !(self.parity() * self.code.symbol_bits()).is_multiple_of(8)
    }

    /// The codewords of so many bytes. Where several lengths take as many, it is the one whose message is whole bytes.
    fn shortened_to(&self, bytes: usize) -> Result<Self, String> {
        let (longest, parity) = (self.bytes(), self.bytes_for(self.parity()));
        if bytes > longest {
            return Err(format!(
                "has {bytes} bytes, but one of this code has at most {longest}; correct its pieces, or name a longer code"
            ));
        }
        let fits = |k: &usize| self.bytes_for(self.depth * k + self.parity()) == bytes;
        let lengths: Vec<_> = (1..=self.code.k()).filter(fits).collect();
        let is_whole = |k: &&usize| (self.depth * **k * self.code.symbol_bits()).is_multiple_of(8);
        let k = match (&lengths[..], lengths.iter().find(is_whole)) {
            _ if bytes == longest => self.code.k(),
            (&[k], _) | (_, Some(&k)) => k,
            _ if bytes <= parity => {
                return Err(format!(
                    "has {bytes} bytes, but this code's parity alone takes {parity}; add its message"
                ));
            }
            _ => {
                return Err(format!(
                    "has {bytes} bytes, which is no length of a shortened {}; the longest has {longest}",
                    self.noun()
                ));
            }
        };
        let code = self.code.with_message_length(k).map_err(|cause| format!("is too short: {cause}"))?;
        Ok(Self::codewords(&code, self.depth))
    }
}
