//! Reads words one at a time, and says where a bad one stands.

use std::collections::VecDeque;
use std::fmt::Display;
use std::path::PathBuf;
use std::rc::Rc;

use bchgen_code::{Code, PackedCodec};

use super::comments::BlockComments;
use super::free_form::Stream;
use super::records::{Assembler, Splitter, Stop};
use super::source::Source;
use super::{Format, Placement, Shape, Slot, Style, Word, WordArgs, foreign, hex, packed, plain, text};
use crate::error::{Error, Result};
use crate::formats::layout::Layout;
use crate::formats::{number, output};

/// A line may be so much longer than a word needs.
const SPARE_BYTES: usize = 1 << 20;
/// With `--free-form` a line may hold many words, all of which are then in memory.
const LONGEST_FREE_LINE: usize = 16 << 20;
/// More bytes than a symbol takes in any usual file.
const BYTES_A_SYMBOL: usize = 16;

/// The words of a file or of standard input.
pub(crate) struct Reader {
    source: Source,
    name: PathBuf,
    style: Style,
    /// That of the next word.
    shape: Shape,
    /// Those of the words behind it, which repeat; empty if all have one.
    later_shapes: VecDeque<Shape>,
    /// That of the word last read, at its length.
    code: Code,
    /// The lines read, or the words in a raw format.
    position: u64,
    buffer: Vec<u8>,
    comments: BlockComments,
    /// Only with `--free-form`.
    stream: Option<Stream>,
    /// Only with a layout.
    splitter: Option<Splitter>,
    has_values: bool,
    has_warned_of_zeros: bool,
    quiet: bool,
}

impl Reader {
    /// Opens FILE, or standard input, whose words take these shapes of one family in turn, over and over. `quiet`
    /// drops the progress bar and the hints.
    pub(crate) fn open(
        args: &WordArgs,
        mut shapes: Vec<Shape>,
        layout: Option<&Layout>,
        quiet: bool,
    ) -> Result<Self> {
        let splitter = layout.map(|layout| Splitter::new(layout, &mut shapes, args.style));
        let splitter = splitter.transpose().map_err(Error::BadInput)?;
        shapes.iter().try_for_each(|shape| shape.check_style(args.style)).map_err(Error::BadInput)?;
        let mut later_shapes = VecDeque::from(shapes);
        let shape = later_shapes.pop_front().expect("there is at least one turn");
        let path = args.file.as_deref().filter(|path| path.as_os_str() != "-");
        let name = path.map_or("standard input".into(), PathBuf::from);
        let is_raw = args.style.format.is_raw();
        args.style.check_free_form().map_err(Error::bad_input)?;
        let source = Source::open(path, !is_raw, quiet).map_err(|cause| Error::cannot_read(&name, cause))?;
        let reader = Self {
            source,
            name,
            style: args.style,
            stream: args.style.free_form.then(|| Stream::new(shape.clone(), args.style.format)),
            code: shape.code.clone(),
            shape,
            later_shapes,
            position: 0,
            buffer: Vec::new(),
            comments: BlockComments::default(),
            splitter,
            has_values: false,
            has_warned_of_zeros: false,
            quiet,
        };
        reader.source.size.filter(|_| is_raw).map_or(Ok(()), |size| reader.check_size(size))?;
        Ok(reader)
    }

    /// Refuses a raw file whose last word will be, before any is read.
    fn check_size(&self, size: u64) -> Result {
        if let Some(splitter) = &self.splitter {
            return splitter.check_size(size).map_err(|cause| self.refusal_of_file(cause));
        }
        let shapes = || std::iter::once(&self.shape).chain(&self.later_shapes);
        let round: u64 = shapes().map(|shape| shape.bytes() as u64).sum();
        let (before, mut rest) = (size / round * shapes().count() as u64, size % round);
        for (number, shape) in (before + 1..).zip(shapes()) {
            if (1..shape.bytes() as u64).contains(&rest) {
                let refusal = |cause| format!("{}, word {number}: {cause}", self.name.display());
                shape.symbols_in_last(rest as usize).map_err(|cause| Error::BadInput(refusal(cause)))?;
            }
            rest = rest.saturating_sub(shape.bytes() as u64);
        }
        Ok(())
    }

    /// The next word, which has a length and the alphabet of its shape. Only codewords may hold erasures.
    pub(crate) fn read(&mut self) -> Result<Option<Word>> {
        let next = if self.style.format.is_raw() { self.read_raw() } else { self.read_text() };
        let Some(mut word) = next? else { return Ok(None) };
        if !word.erased.is_empty() && !self.shape.holds_codewords {
            return Err(self.refusal("a message cannot hold an erasure (?), only a received word can"));
        }
        if self.style.ascending {
            word.reverse();
        }
        self.take_turn(word.symbols.len())?;
        Ok(Some(word))
    }

    /// The code of the word last read. If that is short, it is the code shortened to it.
    pub(crate) fn code(&self) -> &Code {
        &self.code
    }

    /// Where the words lie, if there is a layout.
    pub(crate) fn placement(&self) -> Option<Rc<Placement>> {
        self.splitter.as_ref().map(|splitter| Rc::clone(&splitter.placement))
    }

    /// With a layout, the place of the word last read.
    pub(crate) fn slot(&self) -> Option<&Slot> {
        Some(self.splitter.as_ref()?.placement.slot(self.position.checked_sub(1)?))
    }

    /// With a layout, what puts the records together again. It must then be given every word.
    pub(crate) fn assembler(&mut self) -> Option<Assembler> {
        self.splitter.as_mut().map(Splitter::assembler)
    }

    /// Notes the code of a frame of so many symbols, and goes on to the next shape.
    fn take_turn(&mut self, symbols: usize) -> Result {
        let Shape { code, depth, .. } = &self.shape;
        let k = (symbols - self.shape.parity()) / depth;
        if k != self.code.k() || !self.later_shapes.is_empty() {
            self.code = if k == code.k() { code.clone() } else { code.with_message_length(k)? };
        }
        if let Some(next) = self.later_shapes.pop_front() {
            self.stream.iter_mut().for_each(|stream| stream.reshape(next.clone()));
            self.later_shapes.push_back(std::mem::replace(&mut self.shape, next));
        }
        Ok(())
    }

    /// The next word and its codec, where [`Style::packs`].
    pub(crate) fn read_packed(&mut self) -> Result<Option<(PackedCodec<'_>, &mut [u8])>> {
        let Some(symbols) = self.read_bytes()? else { return Ok(None) };
        self.take_turn(symbols)?;
        let codec = self.code.packed().expect("the caller has asked whether the code packs");
        Ok(Some((codec, packed::orient_bytes(&mut self.buffer, self.style.format))))
    }

    /// Fills the buffer with the next frame, and gives the number of its symbols.
    fn read_bytes(&mut self) -> Result<Option<usize>> {
        let count = self.shape.bytes();
        let outcome = match &mut self.splitter {
            Some(splitter) => splitter.read(&mut self.source, &mut self.buffer),
            None => self.source.read_bytes(&mut self.buffer, count).map_err(Stop::Unreadable),
        };
        match outcome {
            Ok(()) => {}
            Err(Stop::End) => self.buffer.clear(),
            Err(Stop::Short(cause)) => return Err(self.refusal_of_file(cause)),
            Err(Stop::Unreadable(cause)) => return Err(Error::cannot_read(&self.name, cause)),
        }
        if self.buffer.is_empty() {
            return Ok(self.end());
        }
        (self.position, self.has_values) = (self.position + 1, true);
        if self.buffer.len() == count {
            return Ok(Some(self.shape.length()));
        }
        self.shape.symbols_in_last(self.buffer.len()).map(Some).map_err(|cause| self.refusal(cause))
    }

    /// Whether the next read may have to wait, so that the output so far should be flushed.
    pub(crate) fn is_drained(&self) -> bool {
        let buffered = self.source.buffered();
        if let Some(splitter) = &self.splitter {
            return splitter.needs_more_than(buffered.len());
        }
        if self.style.format.is_raw() {
            return buffered.len() < self.shape.bytes();
        }
        if let Some(stream) = &self.stream {
            return !stream.has_word() && buffered.len() < BYTES_A_SYMBOL * self.shape.length().max(256);
        }
        let mut start = 0;
        let lines = memchr::memchr2_iter(b'\n', b'\r', buffered)
            .map(|end| &buffered[std::mem::replace(&mut start, end + 1)..end]);
        let has_digit = |line: &[u8]| {
            line.iter().take_while(|byte| !matches!(byte, b'#' | b'/')).any(u8::is_ascii_hexdigit)
        };
        // What follows a `/*` may be all comment.
        self.comments.open_since.is_some()
            || !lines.take_while(|line| memchr::memchr(b'*', line).is_none()).any(has_digit)
    }

    /// The line or the number of the word last read.
    pub(crate) fn place(&self) -> String {
        format!("{} {}", if self.style.format.is_raw() { "word" } else { "line" }, self.position)
    }

    /// An error about the word last read, with its file and place.
    pub(crate) fn refusal(&self, cause: impl Display) -> Error {
        self.refusal_of_file(format_args!("{}: {cause}", self.place()))
    }

    fn refusal_of_file(&self, place_and_cause: impl Display) -> Error {
        Error::BadInput(format!("{}, {place_and_cause}", self.name.display()))
    }

    fn read_raw(&mut self) -> Result<Option<Word>> {
        let Some(count) = self.read_bytes()? else { return Ok(None) };
        let symbols = packed::unpack(&self.buffer, count, &self.shape, self.style.format);
        self.shape.check_alphabet(&symbols).map_err(|cause| self.refusal(cause))?;
        Ok(Some(Word { symbols, erased: Vec::new() }))
    }

    fn read_text(&mut self) -> Result<Option<Word>> {
        loop {
            let taken = self.stream.as_mut().map_or(Ok(None), Stream::take);
            if let Some(word) = taken.map_err(|cause| self.refusal(cause))? {
                return Ok(Some(word));
            }
            let usual = SPARE_BYTES + BYTES_A_SYMBOL * self.shape.length();
            let limit = if self.style.free_form { usual.max(LONGEST_FREE_LINE) } else { usual };
            if !self
                .source
                .read_line(&mut self.buffer, limit)
                .map_err(|e| Error::cannot_read(&self.name, e))?
            {
                return self.end_of_text();
            }
            self.position += 1;
            if let Some(word) = self.parse_line(limit).map_err(|cause| self.refusal(cause))? {
                return Ok(Some(word));
            }
        }
    }

    /// The word of the line just read. A blank line has none, and with `--free-form` the values go to the stream.
    fn parse_line(&mut self, limit: usize) -> std::result::Result<Option<Word>, String> {
        if self.stream.is_none()
            && self.comments.open_since.is_none()
            && let Some(word) = plain::parse(&self.buffer, &self.shape, self.style.format)
        {
            self.has_values = true;
            return Ok(Some(word));
        }
        if self.buffer.contains(&0) {
            return Err(foreign::RAW.into());
        }
        if self.buffer.len() > limit {
            return Err(format!(
                "the line has over {} MiB; break it up, or for raw bytes give --format bin",
                limit >> 20
            ));
        }
        let line = self.comments.strip(&String::from_utf8_lossy(&self.buffer), self.position);
        let is_first = !self.has_values;
        self.parse_values(&line)
            .map_err(|cause| foreign::cause(&line, self.source.buffered(), is_first).unwrap_or(cause))
    }

    fn parse_values(&mut self, line: &str) -> std::result::Result<Option<Word>, String> {
        let fields = text::fields(line)?;
        if fields.is_empty() {
            return Ok(None);
        }
        self.has_values = true;
        self.warn_of_leading_zeros(&fields);
        match (&mut self.stream, self.style.format) {
            (Some(stream), _) => stream.extend(&fields).map(|()| None),
            (None, Format::Hex) => hex::parse(&fields, &self.shape).map(Some),
            (None, _) => text::parse(&fields, &self.shape).map(Some),
        }
    }

    fn warn_of_leading_zeros(&mut self, fields: &[&str]) {
        if self.has_warned_of_zeros || self.style.format == Format::Hex || self.shape.is_binary() {
            return;
        }
        if let Some(warning) = fields.iter().find_map(|field| number::leading_zeros(field)) {
            self.has_warned_of_zeros = true;
            let (name, place) = (self.name.display(), self.place());
            output::note(format_args!(
                "warning: {name}, {place}: {warning}, or for hex digits give --format hex"
            ));
        }
    }

    fn end_of_text(&mut self) -> Result<Option<Word>> {
        if let Some(line) = self.comments.open_since {
            self.position = line;
            return Err(self.refusal("this /* starts a comment that never ends; close it with */"));
        }
        let last = self.stream.as_mut().map_or(Ok(None), Stream::finish);
        Ok(last.map_err(|cause| self.refusal(cause))?.or_else(|| self.end()))
    }

    /// An empty input is no error, but more often a failed export than an intention.
    fn end<T>(&mut self) -> Option<T> {
        if !std::mem::replace(&mut self.has_values, true) && !self.quiet {
            output::note(format_args!("hint: {} holds no words", self.name.display()));
        }
        None
    }
}
