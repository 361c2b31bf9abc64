//! Chien search on a block of places at once.
//!
//! From place to place, term i of the locator runs through a fixed cycle of the field's elements; its
//! coefficient only picks the cycle and where to enter it. With the cycles written out, the search is an
//! XOR of slices, which the compiler vectorises. Only each element's low byte is kept, as a sieve: in a
//! larger field, one place in 256 gets through without being a root, and the caller checks those.

use std::sync::OnceLock;

use crate::{Code, Element};

/// The places a step: as many bytes as fit in the vector registers, with some to spare.
const BLOCK: usize = 128;

/// The cycles of each term of a locator but the constant one, built when first needed.
pub(super) struct Search(Vec<OnceLock<Cycles>>);

/// The cycles of multiplying by one element. Cycle c starts at alpha^c.
struct Cycles {
    count: u32,
    period: u32,
    /// The steps along a cycle that multiply by alpha^count.
    stride: u32,
    /// Each cycle, run on for a block, so that no slice has to wrap.
    low_bytes: Vec<u8>,
}

/// A term's place in its cycle.
struct Cursor<'a> {
    cycle: &'a [u8],
    offset: usize,
    period: usize,
    advance: usize,
}

impl Cycles {
    fn new(code: &Code, term: usize) -> Self {
        let field = code.field();
        let factor = code.beta(-(term as i64));
        let from =
            |start: Element| std::iter::successors(Some(start), |&value| Some(field.mul(value, factor)));
        let period = 1 + from(factor).take_while(|&value| value != 1).count();
        let count = field.order() / period as u32;
        let stride = from(1).take_while(|&value| value != field.exp(count.into())).count() as u32;
        let cycles = (0..count).flat_map(|cycle| from(field.exp(cycle.into())).take(period + BLOCK));
        Self { count, period: period as u32, stride, low_bytes: cycles.map(|value| value as u8).collect() }
    }

    fn enter(&self, log: u32) -> Cursor<'_> {
        let (period, cycle) = (self.period as usize, (log % self.count) as usize);
        Cursor {
            cycle: &self.low_bytes[cycle * (period + BLOCK)..][..period + BLOCK],
            offset: (log / self.count * self.stride % self.period) as usize,
            period,
            advance: (BLOCK as u32 % self.period) as usize,
        }
    }
}

impl Search {
    pub(super) fn new(code: &Code) -> Self {
        Self((1..code.d()).map(|_| OnceLock::new()).collect())
    }

    /// The ascending powers inside the word at which a locator, with constant term 1, is zero.
    pub(super) fn roots(
        &self,
        code: &Code,
        locator: &[Element],
        is_root: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let (field, degree) = (code.field(), locator.len() - 1);
        let cursor = |term: usize| {
            let log = field.log(locator[term])?;
            Some(self.0[term - 1].get_or_init(|| Cycles::new(code, term)).enter(log))
        };
        let mut cursors = Vec::with_capacity(degree);
        cursors.extend((1..=degree).filter_map(cursor));
        let mut roots = Vec::with_capacity(degree);
        for start in (0..code.n()).step_by(BLOCK) {
            let sums = next_block(&mut cursors);
            for (first, &chunk) in (start..).step_by(8).zip(sums.as_chunks().0) {
                let mut zeros = zero_bytes(u64::from_le_bytes(chunk));
                while zeros != 0 {
                    let power = first + zeros.trailing_zeros() as usize / 8;
                    if power < code.n() && (field.degree() <= 8 || is_root(power)) {
                        roots.push(power);
                    }
                    zeros &= zeros - 1;
                }
            }
            if roots.len() == degree {
                break;
            }
        }
        roots
    }
}

/// Kept apart from its caller, whose reads of single words would otherwise undo the vectorising.
#[inline(never)]
fn next_block(cursors: &mut [Cursor<'_>]) -> [u8; BLOCK] {
    let mut sums = [1; BLOCK];
    for cursor in cursors {
        let terms = &cursor.cycle[cursor.offset..][..BLOCK];
        (0..BLOCK).for_each(|i| sums[i] ^= terms[i]);
        let next = cursor.offset + cursor.advance;
        cursor.offset = next.min(next.wrapping_sub(cursor.period));
    }
    sums
}

/// The top bit of each byte that is zero.
fn zero_bytes(word: u64) -> u64 {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    !(((word & LOW_BITS) + LOW_BITS) | word | LOW_BITS)
}
