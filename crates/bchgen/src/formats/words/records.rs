//! Takes records apart into words on the way in, and puts them together again on the way out.

use std::io::{self, Write};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, Sender};

use super::source::Source;
use super::{Placement, Shape, Slot, Style};
use crate::formats::layout::Layout;

/// What erased flash holds, and so what a byte holds that nothing names.
const UNNAMED: u8 = 0xff;

/// Reads records and gives their words; or reads their data and gives the messages.
pub(super) struct Splitter {
    pub(super) placement: Rc<Placement>,
    reads_data: bool,
    record: Vec<u8>,
    /// The slot of the next word.
    next: usize,
    records: u64,
    /// Takes a copy of each record to the [`Assembler`].
    copies: Option<Sender<Vec<u8>>>,
}

/// Why there is no next word.
pub(super) enum Stop {
    End,
    /// The input ends inside a record.
    Short(String),
    Unreadable(io::Error),
}

impl Splitter {
    /// Replaces the shapes, which the words take in turn, by those of one record's words.
    pub(super) fn new(layout: &Layout, shapes: &mut Vec<Shape>, style: Style) -> Result<Self, String> {
        let Shape { depth, holds_codewords, .. } = shapes[0];
        let codes: Vec<_> = shapes.iter().map(|shape| shape.code.clone()).collect();
        let placement = Rc::new(Placement::new(layout, &codes, depth, style)?);
        let shape = |slot: &Slot| Shape { code: slot.code().clone(), depth, holds_codewords };
        *shapes = placement.slots.iter().map(shape).collect();
        Ok(Self {
            placement,
            reads_data: !holds_codewords,
            record: Vec::new(),
            next: 0,
            records: 0,
            copies: None,
        })
    }

    /// The bytes of input for one record.
    fn input_bytes(&self) -> usize {
        if self.reads_data { self.placement.data.size() } else { self.placement.record_bytes }
    }

    /// Refuses an input of this size, if it ends inside a record.
    pub(super) fn check_size(&self, size: u64) -> Result<(), String> {
        let each = self.input_bytes() as u64;
        let (number, found) = (size / each + 1, size % each);
        let (what, fix) = match self.reads_data {
            true => ("a record's data", "pad the input"),
            false => ("a record", "check the layout's size, or cut the input"),
        };
        if found == 0 {
            return Ok(());
        }
        Err(format!(
            "record {number}: the input ends after {found} bytes of it, but {what} takes {each}; {fix} to whole records"
        ))
    }

    /// Whether the next word needs more input than so many bytes.
    pub(super) fn needs_more_than(&self, bytes: usize) -> bool {
        self.next == 0 && bytes < self.input_bytes()
    }

    pub(super) fn read(&mut self, source: &mut Source, word: &mut Vec<u8>) -> Result<(), Stop> {
        if self.next == 0 {
            self.read_record(source, word)?;
        }
        let slot = &self.placement.slots[self.next];
        if self.reads_data {
            slot.message.gather(&self.record, word);
        } else {
            slot.gather(&self.record, word);
        }
        self.next = (self.next + 1) % self.placement.slots.len();
        Ok(())
    }

    fn read_record(&mut self, source: &mut Source, scratch: &mut Vec<u8>) -> Result<(), Stop> {
        let count = self.input_bytes();
        let input = if self.reads_data { &mut *scratch } else { &mut self.record };
        source.read_bytes(input, count).map_err(Stop::Unreadable)?;
        let found = input.len();
        if found == 0 {
            return Err(Stop::End);
        }
        self.check_size(self.records * count as u64 + found as u64).map_err(Stop::Short)?;
        if self.reads_data {
            self.record.clear();
            self.record.resize(self.placement.record_bytes, UNNAMED);
            self.placement.data.scatter(scratch, &mut self.record);
        }
        self.records += 1;
        // An assembler that is gone wants no more.
        self.copies.iter().for_each(|copies| drop(copies.send(self.record.clone())));
        Ok(())
    }

    /// What takes the words back, in their order. It holds only the records whose words are under way.
    pub(super) fn assembler(&mut self) -> Assembler {
        let (sender, records) = mpsc::channel();
        self.copies = Some(sender);
        let (placement, keeps_padding) = (Rc::clone(&self.placement), !self.reads_data);
        Assembler { placement, records, record: Vec::new(), data: Vec::new(), next: 0, keeps_padding }
    }
}

/// Takes codewords and writes records; or takes messages and writes the records' data.
pub(crate) struct Assembler {
    placement: Rc<Placement>,
    records: Receiver<Vec<u8>>,
    record: Vec<u8>,
    data: Vec<u8>,
    next: usize,
    /// A corrected record differs from the one that was read only in its errors.
    keeps_padding: bool,
}

impl Assembler {
    /// Puts the next word in its place, and writes the record once that is complete.
    pub(super) fn put(
        &mut self,
        word: &mut [u8],
        is_codeword: bool,
        output: &mut impl Write,
    ) -> io::Result<()> {
        if self.next == 0 {
            self.record = self.records.try_recv().expect("a record is read before its words are written");
        }
        let slot = &self.placement.slots[self.next];
        if is_codeword && self.keeps_padding && slot.padding != 0 {
            let offset = slot.word.0.last().and_then(|piece| piece.offsets().next_back());
            let (stored, last) = (offset.map_or(0, |offset| self.record[offset]), word.len() - 1);
            word[last] = word[last] & !slot.padding | stored & slot.padding;
        }
        if is_codeword { &slot.word } else { &slot.message }.scatter(word, &mut self.record);
        self.next = (self.next + 1) % self.placement.slots.len();
        match (self.next, is_codeword) {
            (1.., _) => Ok(()),
            (0, true) => output.write_all(&self.record),
            (0, false) => {
                self.placement.data.gather(&self.record, &mut self.data);
                output.write_all(&self.data)
            }
        }
    }
}
