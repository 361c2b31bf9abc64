//! Where the words lie in a record of a raw file, such as a flash page. Nothing here knows of a code.

mod piece;

use std::fmt;
use std::str::FromStr;

pub(crate) use piece::{LONGEST_RECORD, Origin, Piece, Pieces};

use crate::formats::number;

/// A layout as the user gives it.
#[derive(Clone, Debug)]
pub(crate) enum Layout {
    /// A `[layout]` table, and the file that holds it.
    Table(Record, String),
    /// The size of the sectors is left to the code.
    Page(Page),
}

impl Layout {
    pub(crate) fn record_bytes(&self) -> usize {
        match self {
            Self::Table(record, _) => record.bytes,
            Self::Page(page) => page.main + page.spare,
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Table(_, file) => write!(f, "the layout of {file}"),
            Self::Page(page) => write!(f, "--page {page}"),
        }
    }
}

/// The size of a record and what lies in it. No piece leaves it, and no byte is in two words.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) bytes: usize,
    pub(crate) words: Vec<Pieces>,
    /// None stands for the stored bytes of the messages.
    pub(crate) data: Option<Pieces>,
}

impl Record {
    /// A record that is one word.
    pub(crate) fn whole(bytes: usize) -> Self {
        Self { bytes, words: vec![Pieces(vec![Piece::range(0, bytes)])], data: None }
    }

    /// The `[layout]` table that says this.
    pub(crate) fn table(&self) -> String {
        let words: String = self.words.iter().map(|word| format!("  {},\n", word.spelt())).collect();
        let data = self.data.as_ref().map_or(String::new(), |data| format!("data = {}\n", data.spelt()));
        format!("[layout]\nbytes = {}\nwords = [\n{words}]\n{data}", self.bytes)
    }
}

/// Which piece has each byte of a record.
pub(crate) struct Owners<'a> {
    /// For each byte, 0 or a place in `pieces` counted from 1.
    numbers: Vec<u32>,
    pieces: Vec<&'a Piece>,
}

impl<'a> Owners<'a> {
    pub(crate) fn new(bytes: usize) -> Self {
        Self { numbers: vec![0; bytes], pieces: Vec::new() }
    }

    /// Gives these pieces their bytes, unless one leaves the record or takes a byte that has an owner.
    pub(crate) fn claim(&mut self, pieces: &'a Pieces) -> Result<(), String> {
        let bytes = self.numbers.len();
        for piece in &pieces.0 {
            if piece.offsets().next_back().is_some_and(|last| last >= bytes) {
                return Err(format!(
                    "the piece {piece} leaves the record, which has {bytes} bytes; correct the piece, or `bytes`"
                ));
            }
            if let Some((offset, other)) = self.clash(piece) {
                return Err(format!(
                    "the piece {piece} overlaps {other} at byte {offset}; A..B stops before B, and a byte may be \
                     named once"
                ));
            }
            self.pieces.push(piece);
            piece.offsets().for_each(|offset| self.numbers[offset] = self.pieces.len() as u32);
        }
        Ok(())
    }

    /// The first byte of a piece that has an owner, and that owner.
    pub(crate) fn clash(&self, piece: &Piece) -> Option<(usize, &'a Piece)> {
        let offset = piece.offsets().find(|&offset| self.numbers[offset] > 0)?;
        Some((offset, self.pieces[self.numbers[offset] as usize - 1]))
    }
}

/// The usual flash page: whole sectors, then a spare area in which their parities stand side by side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    pub(crate) main: usize,
    pub(crate) spare: usize,
    /// The parities' offset into the spare area. Without it they end with the page.
    pub(crate) parity_at: Option<usize>,
}

impl Page {
    /// The page with sectors of these sizes in turn, each a pair of message bytes and parity bytes.
    pub(crate) fn record(self, sizes: &[(usize, usize)], parity_first: bool) -> Result<Record, String> {
        let Self { main, spare, parity_at } = self;
        let round: usize = sizes.iter().map(|size| size.0).sum();
        if !main.is_multiple_of(round) {
            return Err(format!(
                "its {main} bytes are no whole number of this code's messages, which take {round}; give the --k \
                 of one sector, or write a [layout] table"
            ));
        }
        let sectors = sizes.repeat(main / round);
        let parities: usize = sectors.iter().map(|size| size.1).sum();
        let mut parity = main + parity_at.unwrap_or(spare.saturating_sub(parities));
        if parity + parities > main + spare {
            let fix = match spare.checked_sub(parities) {
                Some(latest) => {
                    format!("give a --parity-at of at most {latest}, counted from the spare area's start")
                }
                None => "name a weaker code, or correct the page's size".into(),
            };
            return Err(format!(
                "the parities take {parities} bytes, at {parity}..{}, and so leave the spare area of {spare}; {fix}",
                parity + parities
            ));
        }
        let mut sector = 0;
        let word = |(message_bytes, parity_bytes)| {
            let mut pieces = vec![Piece::range(sector, message_bytes), Piece::range(parity, parity_bytes)];
            (sector, parity) = (sector + message_bytes, parity + parity_bytes);
            pieces.rotate_left(usize::from(parity_first));
            Pieces(pieces)
        };
        Ok(Record { bytes: main + spare, words: sectors.into_iter().map(word).collect(), data: None })
    }
}

impl FromStr for Page {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let size = |text: &str| number::within::<usize>(1..=LONGEST_RECORD as u64 / 2)(text).ok();
        let sizes = text.split_once('+').and_then(|(main, spare)| Some((size(main)?, size(spare)?)));
        let (main, spare) =
            sizes.ok_or("expected the bytes of the main area and of the spare area, as in 2048+64")?;
        Ok(Self { main, spare, parity_at: None })
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}+{}", self.main, self.spare)
    }
}
