//! Words in files: their formats, a streaming reader and a writer.

use std::path::PathBuf;

use bchgen_code::{Code, Symbol};
use clap::builder::ArgPredicate;
use clap::{Args, ValueEnum};

mod comments;
mod foreign;
mod free_form;
mod hex;
mod lengths;
mod packed;
mod placement;
mod plain;
mod reader;
mod records;
mod report;
mod samples;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod turns;
mod writer;

pub(crate) use placement::{Placement, Slot};
pub(crate) use reader::Reader;
pub(crate) use records::Assembler;
pub(crate) use report::{Row, Tally};
pub(crate) use samples::{Samples, Units};
pub(crate) use turns::TurnArgs;
pub(crate) use writer::Writer;

pub(crate) const HEADING: &str = "Words in files";

/// A layout is of raw bytes.
pub(crate) const RAW_BY_DEFAULT: [(&str, ArgPredicate, &str); 2] =
    [("page", ArgPredicate::IsPresent, "bin"), ("layout", ArgPredicate::IsPresent, "bin")];

/// FILE, and how words are written in it.
#[derive(Args, Clone, Debug)]
pub(crate) struct WordArgs {
    /// The words to read [default: standard input]
    pub(crate) file: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) style: Style,
}

/// How words are written, on the way in and out.
#[derive(Args, Clone, Copy, Debug)]
pub(crate) struct Style {
    /// How words are written, in the input and the output
    #[arg(long, help_heading = HEADING, value_enum, ignore_case = true, default_value_t = Format::Text)]
    #[arg(default_value_ifs = RAW_BY_DEFAULT)]
    pub(crate) format: Format,
    /// A word starts with its lowest power of x, not with its first transmitted symbol
    #[arg(long, help_heading = HEADING)]
    pub(crate) ascending: bool,
    /// Line ends mean nothing: the symbols fill one word after another, as in a column or a file for $readmemh
    #[arg(long, help_heading = HEADING)]
    pub(crate) free_form: bool,
}

impl Style {
    pub(crate) fn check_free_form(self) -> Result<(), &'static str> {
        match self.free_form && self.format.is_raw() {
            true => Err("--free-form is for text and hex, since raw bytes have no lines; drop it"),
            false => Ok(()),
        }
    }

    /// Whether [`Code::packed`] works on the file's bytes for all these codes. Feed it with
    /// [`Reader::read_packed`] and [`Writer::write_packed`].
    pub(crate) fn packs(self, codes: &[Code], depth: usize) -> bool {
        let suits = self.format == Format::Bin || (self.format == Format::BinLsb && codes[0].q() == 2);
        suits && depth == 1 && !self.ascending && codes.iter().all(|code| code.packed().is_some())
    }

    /// Refuses a format that has no records.
    pub(crate) fn check_for_records(self) -> Result<(), String> {
        if self.format.is_raw() {
            return Ok(());
        }
        Err("it places the bytes of a raw file, so the format must be bin or bin-lsb; `xxd -r -p` turns hex into bytes"
            .into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// A word a line: 0s and 1s, or integers; ? is an erasure
    Text,
    /// A word a line, in hex digits
    Hex,
    /// Raw bytes, most significant bit first, each word padded to a whole byte
    Bin,
    /// The same, least significant bit first
    BinLsb,
}

impl Format {
    pub(crate) fn is_raw(self) -> bool {
        matches!(self, Self::Bin | Self::BinLsb)
    }
}

/// What a file holds: the messages or the codewords of a code, perhaps in frames.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    code: Code,
    depth: usize,
    holds_codewords: bool,
}

impl Shape {
    /// Frames of `depth` messages.
    pub(crate) fn messages(code: &Code, depth: usize) -> Self {
        Self { code: code.clone(), depth, holds_codewords: false }
    }

    /// Frames of `depth` codewords, damaged or not.
    pub(crate) fn codewords(code: &Code, depth: usize) -> Self {
        Self { code: code.clone(), depth, holds_codewords: true }
    }

    /// The symbols in the longest frame.
    fn length(&self) -> usize {
        self.depth * if self.holds_codewords { self.code.length() } else { self.code.k() }
    }

    fn is_binary(&self) -> bool {
        self.code.q() == 2
    }

    /// The bytes that the longest frame takes in the raw formats.
    fn bytes(&self) -> usize {
        self.bytes_for(self.length())
    }

    fn noun(&self) -> String {
        let word = if self.holds_codewords { "word" } else { "message" };
        if self.depth == 1 { word.into() } else { format!("frame of {} {word}s", self.depth) }
    }

    fn check_alphabet(&self, symbols: &[Symbol]) -> Result<(), String> {
        self.symbol(symbols.iter().fold(0, |largest, &symbol| symbol.max(largest)).into()).map(drop)
    }

    /// A value as a symbol, if it is in the alphabet.
    fn symbol(&self, value: u64) -> Result<Symbol, String> {
        let q = u64::from(self.code.q());
        if value < q {
            Ok(value as Symbol)
        } else {
            Err(format!("{value} is no symbol: they run from 0 to {}", q - 1))
        }
    }
}

/// A word, or a frame of words, as it was read: first transmitted symbol first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Word {
    /// An erased symbol is 0.
    pub(crate) symbols: Vec<Symbol>,
    /// The indices of the erased symbols, ascending.
    pub(crate) erased: Vec<usize>,
}

impl Word {
    /// The erasures that fall to one word of a frame, as indices into that word.
    pub(crate) fn erased_in_word(&self, word: usize, depth: usize) -> Vec<usize> {
        self.erased.iter().filter(|&index| index % depth == word).map(|index| index / depth).collect()
    }

    /// Appends a symbol, or an erasure for none.
    fn push(&mut self, symbol: Option<Symbol>) {
        if symbol.is_none() {
            self.erased.push(self.symbols.len());
        }
        self.symbols.push(symbol.unwrap_or(0));
    }

    fn reverse(&mut self) {
        self.symbols.reverse();
        self.erased = self.erased.iter().rev().map(|index| self.symbols.len() - 1 - index).collect();
    }
}
