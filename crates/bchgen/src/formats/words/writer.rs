//! Writes words, or a JSON object for each, to standard output.

use std::io::{self, BufWriter, StdoutLock, Write};

use bchgen_code::Symbol;
use serde::Serialize;

use super::{Assembler, Format, Shape, Style, hex, packed, text};
use crate::error::{Error, Result};

const BUFFER_BYTES: usize = 1 << 18;

/// Buffered standard output. End with [`Writer::finish`], which reports a failed write.
pub(crate) struct Writer {
    output: BufWriter<StdoutLock<'static>>,
    style: Style,
    shape: Shape,
    buffer: Vec<u8>,
    /// Only with a layout.
    assembler: Option<Assembler>,
}

impl Writer {
    pub(crate) fn new(style: Style, shape: Shape, assembler: Option<Assembler>) -> Self {
        Self {
            output: BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock()),
            style,
            shape,
            buffer: Vec::new(),
            assembler,
        }
    }

    /// Writes a word of any length that the shape's family has, marked if it has `failed` and the format has room for that.
    pub(crate) fn write(&mut self, symbols: &[Symbol], failed: bool) -> Result {
        let reversed: Vec<Symbol>;
        let symbols = if self.style.ascending {
            reversed = symbols.iter().rev().copied().collect();
            &reversed
        } else {
            symbols
        };
        self.buffer.clear();
        match self.style.format {
            Format::Text => text::print(&mut self.buffer, symbols, &self.shape),
            Format::Hex => hex::print(&mut self.buffer, symbols, &self.shape),
            raw => packed::pack(&mut self.buffer, symbols, &self.shape, raw),
        }
        if !self.style.format.is_raw() {
            self.buffer.extend_from_slice(if failed { b" # failed\n" } else { b"\n" });
        }
        let mut buffer = std::mem::take(&mut self.buffer);
        let written = self.write_word(&mut buffer);
        self.buffer = buffer;
        written
    }

    /// Writes a word that has stayed packed, as [`Style::packs`] allows.
    pub(crate) fn write_packed(&mut self, word: &mut [u8]) -> Result {
        self.write_word(packed::orient_bytes(word, self.style.format))
    }

    fn write_word(&mut self, bytes: &mut [u8]) -> Result {
        let Some(assembler) = &mut self.assembler else { return self.write_bytes(bytes) };
        assembler.put(bytes, self.shape.holds_codewords, &mut self.output).map_err(Error::output)
    }

    /// Writes bytes as they are.
    pub(crate) fn write_bytes(&mut self, bytes: &[u8]) -> Result {
        self.output.write_all(bytes).map_err(Error::output)
    }

    /// Writes an object on a line of its own.
    pub(crate) fn write_json(&mut self, row: &impl Serialize) -> Result {
        serde_json::to_writer(&mut self.output, row).map_err(|cause| Error::output(cause.into()))?;
        self.write_bytes(b"\n")
    }

    /// Flushes when the input has run dry, so that a live source gets each answer at once.
    pub(crate) fn flush_if(&mut self, drained: bool) -> Result {
        if drained { self.output.flush().map_err(Error::output) } else { Ok(()) }
    }

    pub(crate) fn finish(mut self) -> Result {
        self.flush_if(true)
    }
}
