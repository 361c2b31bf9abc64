//! Bytes as a string of bits, most significant first.

use crate::Symbol;

/// Symbols in lanes of 1, 2, 4, 8 or 16 bits, with zeros up to a whole byte.
pub(super) fn pack(symbols: &[Symbol], lane: usize) -> Vec<u8> {
    fn narrow<const LANES: usize>(symbols: &[Symbol]) -> Vec<u8> {
        let byte = |lanes: &[Symbol]| {
            (1..)
                .zip(lanes)
                .fold(0, |byte, (place, &symbol)| byte | (symbol as u8) << (8 - place * (8 / LANES)))
        };
        let (whole, rest) = symbols.as_chunks::<LANES>();
        whole.iter().map(|lanes| byte(lanes)).chain((!rest.is_empty()).then(|| byte(rest))).collect()
    }
    match lane {
        1 => narrow::<8>(symbols),
        2 => narrow::<4>(symbols),
        4 => narrow::<2>(symbols),
        8 => narrow::<1>(symbols),
        _ => symbols.iter().flat_map(|symbol| symbol.to_be_bytes()).collect(),
    }
}

/// The `count` bits from `start` on, at most 64, at the top of a word that is otherwise zero.
#[inline]
pub(super) fn read(bytes: &[u8], start: usize, count: usize) -> u64 {
    let rest = &bytes[start / 8..];
    let window = match rest.first_chunk() {
        Some(&window) => u128::from_be_bytes(window),
        None => {
            rest.iter().zip((0..16).rev()).fold(0, |window, (&byte, i)| window | u128::from(byte) << (8 * i))
        }
    };
    (window << (start % 8) >> 64) as u64 & !u64::MAX.unbounded_shr(count as u32)
}

/// XORs a word onto the 64 bits from `start` on, as far as there are bytes.
#[inline]
pub(super) fn toggle(bytes: &mut [u8], start: usize, word: u64) {
    let window = (u128::from(word) << 64 >> (start % 8)).to_be_bytes();
    xor(&mut bytes[start / 8..], &window[..9]);
}

#[inline]
pub(super) fn xor(bytes: &mut [u8], other: &[u8]) {
    bytes.iter_mut().zip(other).for_each(|(byte, other)| *byte ^= other);
}

/// Sets the bits of the last byte that lie behind the first `used` of all.
#[inline]
pub(super) fn pad(bytes: &mut [u8], used: usize, with_ones: bool) {
    if let Some(last) = bytes.get_mut(used / 8) {
        let padding = 0xff >> (used % 8);
        *last = if with_ones { *last | padding } else { *last & !padding };
    }
}

/// The zeros among the first `count` bits, if they are at most `limit`. A written word is given up on early.
pub(super) fn few_zeros(bytes: &[u8], count: usize, limit: usize) -> Option<usize> {
    (0..count).step_by(64).try_fold(0, |zeros, start| {
        let taken = (count - start).min(64);
        Some(zeros + taken - read(bytes, start, taken).count_ones() as usize).filter(|&zeros| zeros <= limit)
    })
}

/// The ones among the first `count` bits.
pub(super) fn count_ones(bytes: &[u8], count: usize) -> usize {
    let starts = (0..count.min(8 * bytes.len())).step_by(64);
    starts.map(|start| read(bytes, start, (count - start).min(64)).count_ones() as usize).sum()
}
