//! Words whose code is not known yet, and so neither their length nor their alphabet.

use std::io;
use std::path::{Path, PathBuf};

use bchgen_code::Symbol;

use super::comments::BlockComments;
use super::source::Source;
use super::{Format, Style, foreign, hex, packed, text};
use crate::error::{Error, Result};
use crate::formats::layout::Record;
use crate::formats::number;

/// No more of an input is kept.
const MOST_BYTES: usize = 16 << 20;
const MOST_LINES: usize = 4096;
/// A record with at most one zero bit in so many bytes is erased flash.
const BYTES_A_FLIP: usize = 256;

/// A word as its format spells it: the bits or symbols of `text`, the digits of `hex`, or raw bytes. An erasure is 0.
pub(crate) type Units = Vec<Symbol>;

/// The start of an input.
pub(crate) struct Samples {
    pub(crate) name: PathBuf,
    pub(crate) format: Format,
    /// Whether line ends mean nothing.
    pub(crate) free_form: bool,
    /// The unit that is all ones.
    pub(crate) ones: Symbol,
    /// Whether the input goes on.
    pub(crate) is_partial: bool,
    /// The records that were passed over, since they are erased or all zeros.
    pub(crate) erased_records: u64,
    pub(crate) zeroed_records: u64,
    /// The units that were read, or the words where each is a line.
    pub(crate) size: u64,
    bytes: Vec<u8>,
    lines: Vec<Units>,
    /// All the lines in a row, with `--free-form`.
    stream: Units,
}

/// The values of a line, and its number.
type Line = (Vec<String>, u64);

impl Samples {
    /// Reads FILE, or standard input. `record_bytes` is the size of a layout's records.
    pub(crate) fn read(path: Option<&Path>, style: Style, record_bytes: Option<usize>) -> Result<Self> {
        let Style { format, free_form, .. } = style;
        let path = path.filter(|path| path.as_os_str() != "-");
        let name = path.map_or("standard input".into(), PathBuf::from);
        let unreadable = |cause| Error::cannot_read(&name, cause);
        let mut source = Source::open(path, !format.is_raw(), true).map_err(unreadable)?;
        let mut samples = Self {
            name: name.clone(),
            format,
            free_form,
            ones: 0xff,
            is_partial: false,
            erased_records: 0,
            zeroed_records: 0,
            size: 0,
            bytes: Vec::new(),
            lines: Vec::new(),
            stream: Vec::new(),
        };
        if format.is_raw() {
            match record_bytes {
                Some(size) => samples.read_records(&mut source, size).map_err(unreadable)?,
                None => {
                    source.read_bytes(&mut samples.bytes, MOST_BYTES + 1).map_err(unreadable)?;
                    samples.size = samples.bytes.len() as u64;
                }
            }
            samples.is_partial = samples.bytes.len() > MOST_BYTES;
        } else {
            let lines = samples.read_lines(&mut source)?;
            samples.parse(&lines)?;
        }
        Ok(samples)
    }

    /// Keeps the records that have been written, which in a dump may lie far behind its start.
    fn read_records(&mut self, source: &mut Source, size: usize) -> io::Result<()> {
        let mut record = Vec::new();
        while self.bytes.len() <= MOST_BYTES {
            source.read_bytes(&mut record, size)?;
            self.size += record.len() as u64;
            let spend = |left: usize, byte: &u8| left.checked_sub(byte.count_zeros() as usize);
            if record.len() < size {
                self.bytes.append(&mut record);
                break;
            } else if record.iter().try_fold(size / BYTES_A_FLIP, spend).is_some() {
                self.erased_records += 1;
            } else if record.iter().all(|&byte| byte == 0) {
                self.zeroed_records += 1;
            } else {
                self.bytes.append(&mut record);
            }
        }
        Ok(())
    }

    fn refusal(&self, line: u64, cause: &str) -> Error {
        Error::BadInput(format!("{}, line {line}: {cause}", self.name.display()))
    }

    fn read_lines(&mut self, source: &mut Source) -> Result<Vec<Line>> {
        let (mut lines, mut buffer, mut comments, mut size) =
            (Vec::new(), Vec::new(), BlockComments::default(), 0);
        for number in 1.. {
            if !source
                .read_line(&mut buffer, MOST_BYTES)
                .map_err(|cause| Error::cannot_read(&self.name, cause))?
            {
                break;
            }
            size += buffer.len();
            if (lines.len() == MOST_LINES && !self.free_form) || (size > MOST_BYTES / 4 && !lines.is_empty())
            {
                self.is_partial = true;
                return Ok(lines);
            } else if buffer.contains(&0) {
                return Err(self.refusal(number, foreign::RAW));
            }
            let line = comments.strip(&String::from_utf8_lossy(&buffer), number);
            let check = |field: &str| match self.format {
                Format::Hex => hex::digits(field).map(|_| field.into()),
                _ => plain_value(field),
            };
            let values = text::fields(&line).and_then(|fields| fields.into_iter().map(check).collect());
            let values: Vec<String> = values.map_err(|cause| {
                self.refusal(
                    number,
                    &foreign::cause(&line, source.buffered(), lines.is_empty()).unwrap_or(cause),
                )
            })?;
            lines.extend((!values.is_empty()).then_some((values, number)));
        }
        match comments.open_since {
            Some(line) => {
                Err(self.refusal(line, "this /* starts a comment that never ends; close it with */"))
            }
            None => Ok(lines),
        }
    }

    fn parse(&mut self, lines: &[Line]) -> Result {
        let values = || lines.iter().flat_map(|line| &line.0);
        let is_binary = self.format == Format::Text && values().all(|value| bits_of(value).is_some());
        let width = symbol_digits(lines, self.free_form);
        let units = |value: &String| match self.format {
            Format::Hex => hex::digits(value).map(|digits| {
                let zeros = std::iter::repeat_n(0, width.saturating_sub(digits.len()));
                zeros.chain(digits.into_iter().map(|digit| digit.unwrap_or(0))).collect()
            }),
            _ if is_binary => Ok(bits_of(value).unwrap_or_default()),
            _ if value == "?" => Ok(vec![0]),
            _ => number::parse(value)
                .and_then(|value| value.try_into().ok())
                .map(|value| vec![value])
                .ok_or_else(|| {
                    format!(
                        "{} is no symbol of up to 16 bits, and the file is not all 0s and 1s{}",
                        text::quoted(value),
                        text::advice(value)
                    )
                }),
        };
        let mut words: Vec<Units> = Vec::new();
        for (values, number) in lines {
            let word = values.iter().map(units).collect::<std::result::Result<Vec<_>, _>>();
            let word = word.map_err(|cause| self.refusal(*number, &cause))?.concat();
            if let Some(first) = words.first().filter(|first| first.len() != word.len() && !self.free_form) {
                let unit = if self.format == Format::Hex {
                    "hex digits"
                } else if is_binary {
                    "bits"
                } else {
                    "symbols"
                };
                let (found, expected, first_line) = (word.len(), first.len(), lines[0].1);
                let is_header = foreign::cause(&lines[0].0.join(","), &[], true);
                return Err(is_header.map(|cause| self.refusal(first_line, &cause)).unwrap_or_else(|| self.refusal(*number, &format!(
                    "this word has {found} {unit}, and that of line {first_line} has {expected}; give words of one length, one a line, or --free-form"
                ))));
            }
            words.push(word);
        }
        let largest = words.iter().flatten().fold(1, |largest, &unit| unit.max(largest));
        self.ones = if self.format == Format::Hex { 0xf } else { Symbol::MAX >> largest.leading_zeros() };
        if self.free_form {
            self.stream = words.concat();
        } else {
            self.lines = words;
        }
        self.size = (self.stream.len() + self.lines.len()) as u64;
        Ok(())
    }

    /// Whether each word is a line. Otherwise a record of units tells where the words lie.
    pub(crate) fn has_lines(&self) -> bool {
        !self.format.is_raw() && !self.free_form
    }

    /// Whether an input without lines is, or may be, whole records of so many units.
    pub(crate) fn is_whole_records(&self, units: usize) -> bool {
        self.is_partial || self.size.is_multiple_of(units as u64)
    }

    /// The lines; or of each record, the words that are as long as its longest.
    pub(crate) fn words<'a>(&'a self, record: Option<&'a Record>) -> impl Iterator<Item = Units> {
        let in_records = record.into_iter().flat_map(|record| {
            let longest = record.words.iter().map(|word| word.size()).max();
            self.bytes.chunks_exact(record.bytes).flat_map(move |bytes| {
                record.words.iter().filter(move |word| Some(word.size()) == longest).map(move |word| {
                    let mut gathered = Vec::new();
                    word.gather(bytes, &mut gathered);
                    gathered.into_iter().map(Symbol::from).collect()
                })
            })
        });
        let in_stream =
            record.into_iter().flat_map(|record| self.stream.chunks_exact(record.bytes).map(Vec::from));
        self.lines.iter().cloned().chain(in_records).chain(in_stream)
    }

    /// Whether a word is all zeros or all ones, which suits nearly every code.
    pub(crate) fn is_constant(&self, word: &[Symbol]) -> bool {
        [0, self.ones].iter().any(|constant| word.iter().all(|unit| unit == constant))
    }

    /// All the whole symbols of so many bits in a word, the padding's too.
    pub(crate) fn symbols(word: &[Symbol], format: Format, bits: usize) -> Vec<Symbol> {
        let (from, to) = match format {
            Format::Text => return word.to_vec(),
            Format::Hex => (4, if bits == 1 { 1 } else { bits.next_multiple_of(4) }),
            Format::Bin | Format::BinLsb => (8, bits),
        };
        let units = word.iter().map(|&unit| unit.into());
        packed::regroup(units, (from, to), word.len() * from / to, format)
            .map(|value| value as Symbol)
            .collect()
    }
}

/// A value of `text` as bits, a whole number or `?`.
fn plain_value(field: &str) -> std::result::Result<String, String> {
    let value = text::whole_float(field, false)?.unwrap_or_else(|| field.into());
    if number::parse(&value).is_some() || bits_of(&value).is_some() {
        return Ok(value);
    }
    let advice = if value.contains('^') {
        "; a power of a needs the field, so write the symbol's number"
    } else {
        text::advice(field)
    };
    Err(format!("{} is neither bits nor a symbol such as 12 or 0x0c{advice}", text::quoted(field)))
}

fn bits_of(value: &str) -> Option<Units> {
    let mut bits = Vec::new();
    text::each_bit(value, |bit| bits.push(bit.unwrap_or(0))).ok().map(|()| bits)
}

/// The digits of a symbol in `hex`, where symbols stand apart and some lack their leading zeros; otherwise 0.
fn symbol_digits(lines: &[Line], free_form: bool) -> usize {
    let width = |value: &String| hex::digits(value).map_or(0, |digits| digits.len());
    if free_form {
        return lines
            .iter()
            .flat_map(|line| &line.0)
            .map(width)
            .max()
            .filter(|&widest| widest <= 4)
            .unwrap_or(0);
    }
    // The last group of a binary word may be short in every line.
    let widths = || lines.iter().flat_map(|line| line.0.iter().rev().skip(1).map(width));
    let last_widths =
        || lines.iter().filter(|line| line.0.len() > 1).filter_map(|line| line.0.last().map(width));
    let differ = widths().min() != widths().max() || last_widths().min() != last_widths().max();
    widths().chain(last_widths()).max().filter(|&widest| differ && widest <= 4).unwrap_or(0)
}
