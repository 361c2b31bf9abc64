//! `--format bin` and `bin-lsb`: symbols packed into bytes with no gaps.

use bchgen_code::Symbol;

use super::{Format, Shape};

/// `bin-lsb` is `bin` with the bits of every symbol and of every byte reversed.
fn oriented(value: u32, bits: usize, format: Format) -> u32 {
    if format == Format::BinLsb { value.reverse_bits() >> (32 - bits) } else { value }
}

/// Turns the bytes of a binary word from the file's bit order to the most significant first, or back.
pub(super) fn orient_bytes(bytes: &mut [u8], format: Format) -> &mut [u8] {
    if format == Format::BinLsb {
        bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    }
    bytes
}

/// Cuts a stream of `from`-bit values into `count` values of `to` bits.
pub(super) fn regroup(
    mut values: impl Iterator<Item = u32>,
    (from, to): (usize, usize),
    count: usize,
    format: Format,
) -> impl Iterator<Item = u32> {
    let (mut held, mut bits) = (0u32, 0);
    (0..count).map(move |_| {
        while bits < to {
            held = held << from | oriented(values.next().unwrap_or(0), from, format);
            bits += from;
        }
        bits -= to;
        oriented(held >> bits & ((1 << to) - 1), to, format)
    })
}

pub(super) fn unpack(bytes: &[u8], count: usize, shape: &Shape, format: Format) -> Vec<Symbol> {
    if shape.code.symbol_bits() == 8 {
        return bytes.iter().map(|&byte| byte.into()).collect();
    }
    let values = bytes.iter().map(|&byte| byte.into());
    regroup(values, (8, shape.code.symbol_bits()), count, format).map(|v| v as Symbol).collect()
}

pub(super) fn pack(bytes: &mut Vec<u8>, symbols: &[Symbol], shape: &Shape, format: Format) {
    if shape.code.symbol_bits() == 8 {
        return bytes.extend(symbols.iter().map(|&symbol| symbol as u8));
    }
    let padding = if shape.holds_codewords && shape.code.pads_with_ones() { shape.code.q() - 1 } else { 0 };
    let values = symbols.iter().map(|&symbol| symbol.into()).chain(std::iter::repeat(padding));
    let count = shape.bytes_for(symbols.len());
    bytes.extend(regroup(values, (shape.code.symbol_bits(), 8), count, format).map(|v| v as u8));
}
