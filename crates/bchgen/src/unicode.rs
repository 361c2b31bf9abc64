//! Text as Windows saves it: with a byte-order mark, or as UTF-16.

use std::io::{self, BufRead, BufReader, Cursor, Read};

/// The text of `source` as UTF-8, without its byte-order mark.
pub(crate) fn to_utf8(mut source: impl Read + 'static) -> io::Result<Box<dyn Read>> {
    let mut head = Vec::new();
    source.by_ref().take(2).read_to_end(&mut head)?;
    if head == [0xef, 0xbb] {
        source.by_ref().take(1).read_to_end(&mut head)?;
    }
    // Without a mark, UTF-16 shows by the zero byte of its first character, which is ASCII.
    let (mark, unit): (usize, Option<ReadUnit>) = match head[..] {
        [0xef, 0xbb, 0xbf] => (3, None),
        [0xff, 0xfe] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff] => (2, Some(u16::from_be_bytes)),
        [b'\t'..=b'~', 0] => (0, Some(u16::from_le_bytes)),
        [0, b'\t'..=b'~'] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    let rest = Cursor::new(head.split_off(mark)).chain(source);
    Ok(match unit {
        Some(unit) => Box::new(Utf16 { source: BufReader::new(rest), unit, pending: Cursor::default() }),
        None => Box::new(rest),
    })
}

type ReadUnit = fn([u8; 2]) -> u16;

struct Utf16<R> {
    source: BufReader<R>,
    unit: ReadUnit,
    pending: Cursor<String>,
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pending.fill_buf()?.is_empty() {
            let mut bytes = vec![0; self.source.fill_buf()?.len().next_multiple_of(2)];
            self.source.read_exact(&mut bytes).map_err(|cause| match cause.kind() {
                io::ErrorKind::UnexpectedEof => io::Error::other("its UTF-16 ends in half a character"),
                _ => cause,
            })?;
            // A surrogate pair that is cut here is lost, but only a comment can hold one.
            let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(self.unit).collect();
            self.pending = Cursor::new(String::from_utf16_lossy(&units));
        }
        self.pending.read(buffer)
    }
}
