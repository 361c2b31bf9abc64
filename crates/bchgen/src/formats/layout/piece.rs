//! The pieces of which a word, or the data, is put together.

use std::fmt;
use std::str::FromStr;

use crate::formats::number;

/// The most bytes in a record, and so in a piece.
pub(crate) const LONGEST_RECORD: usize = 16 << 20;

/// Some bytes in a row.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) origin: Origin,
    pub(crate) count: usize,
    /// As the user spelt it, for messages.
    text: String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    /// Every `step`-th byte of the record, from `start`.
    Stored { start: usize, step: usize },
    /// A value that the code covers and the record does not hold.
    Unstored(u8),
}

impl Piece {
    pub(crate) fn range(start: usize, count: usize) -> Self {
        Self { origin: Origin::Stored { start, step: 1 }, count, text: format!("{start}..{}", start + count) }
    }

    /// Its places in the record.
    pub(crate) fn offsets(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        let (start, step, count) = match self.origin {
            Origin::Stored { start, step } => (start, step, self.count),
            Origin::Unstored(_) => (0, 1, 0),
        };
        (0..count).map(move |index| start + index * step)
    }

    pub(crate) fn is_stored(&self) -> bool {
        matches!(self.origin, Origin::Stored { .. })
    }
}

impl FromStr for Piece {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let malformed = || {
            format!(
                "{text:?} is no piece; write A..B for the bytes from A up to but not including B, A..B/S for \
                 every S-th of them, or 00*21 for bytes that are not stored, with commas between the pieces"
            )
        };
        let size = |digits: &str| match number::parse(digits.trim()).ok_or_else(malformed)? {
            value if value <= 2 * LONGEST_RECORD as u64 => Ok(value as usize),
            _ => Err(format!("the piece {text:?} is larger than any record")),
        };
        let (origin, count) = if let Some((byte, count)) = text.split_once('*') {
            let byte = byte.trim().to_lowercase();
            let digits = Some(byte.strip_prefix("0x").unwrap_or(&byte)).filter(|digits| digits.len() == 2);
            let value = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
            (Origin::Unstored(value.ok_or_else(malformed)?), size(count)?)
        } else {
            let (range, step) = text.split_once('/').unwrap_or((text, "1"));
            let (start, end) = range.split_once("..").ok_or_else(malformed)?;
            let (start, end, step) = (size(start)?, size(end)?, size(step)?);
            if step == 0 {
                return Err(format!(
                    "the piece {text:?} has a step of 0; for every byte, leave the step out"
                ));
            }
            (Origin::Stored { start, step }, end.saturating_sub(start).div_ceil(step))
        };
        if count == 0 {
            return Err(format!(
                "the piece {text:?} holds no byte; A..B needs a B above A, and `ascending` turns a word round"
            ));
        }
        Ok(Self { origin, count, text: text.into() })
    }
}

impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.text)
    }
}

/// Pieces in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pieces(pub(crate) Vec<Piece>);

impl Pieces {
    /// The number of bytes, stored or not.
    pub(crate) fn size(&self) -> usize {
        self.0.iter().map(|piece| piece.count).sum()
    }

    /// Each piece with the number of bytes before it.
    pub(crate) fn placed(&self) -> impl Iterator<Item = (usize, &Piece)> {
        self.0.iter().scan(0, |before, piece| Some((std::mem::replace(before, *before + piece.count), piece)))
    }

    /// The part that gives `count` bytes from `first` on.
    pub(crate) fn part(&self, first: usize, count: usize) -> Self {
        let clip = |(before, piece): (usize, &Piece)| {
            let (from, to) = (first.max(before), (first + count).min(before + piece.count));
            let origin = match piece.origin {
                Origin::Stored { start, step } => {
                    Origin::Stored { start: start + (from - before) * step, step }
                }
                unstored => unstored,
            };
            (from < to).then(|| Piece { origin, count: to - from, text: piece.text.clone() })
        };
        Self(self.placed().filter_map(clip).collect())
    }

    /// Replaces `bytes` by these pieces of a record.
    pub(crate) fn gather(&self, record: &[u8], bytes: &mut Vec<u8>) {
        bytes.clear();
        for piece in &self.0 {
            match piece.origin {
                Origin::Stored { start, step: 1 } => bytes.extend_from_slice(&record[start..][..piece.count]),
                Origin::Stored { .. } => bytes.extend(piece.offsets().map(|offset| record[offset])),
                Origin::Unstored(value) => bytes.resize(bytes.len() + piece.count, value),
            }
        }
    }

    /// The reverse of [`gather`](Self::gather).
    pub(crate) fn scatter(&self, bytes: &[u8], record: &mut [u8]) {
        for (before, piece) in self.placed() {
            let own = &bytes[before..][..piece.count];
            match piece.origin {
                Origin::Stored { start, step: 1 } => record[start..][..piece.count].copy_from_slice(own),
                _ => piece.offsets().zip(own).for_each(|(offset, &byte)| record[offset] = byte),
            }
        }
    }

    /// As a `.toml` file spells them.
    pub(crate) fn spelt(&self) -> String {
        format!("{:?}", self.0.iter().map(|piece| piece.text.as_str()).collect::<Vec<_>>().join(", "))
    }
}

impl FromStr for Pieces {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let pieces = text.split([',', ';']).map(str::trim).filter(|piece| !piece.is_empty());
        let pieces: Vec<Piece> = pieces.map(str::parse).collect::<Result<_, _>>()?;
        if pieces.iter().any(Piece::is_stored) {
            Ok(Self(pieces))
        } else {
            Err(format!("{text:?} names no byte of the record; give a piece such as 0..512"))
        }
    }
}
