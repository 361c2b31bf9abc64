//! From a value that names a position of the word to what is known of that position.

use std::ops::Range;

use bchgen_code::Code;
use bchgen_rtl::{Bits, Expr};

use super::formulas::LUT_INPUTS;
use crate::kit::Unit;

/// A table of this many address bits is two LUTs deep, and always worth having.
pub(super) const SMALL_TABLE_BITS: usize = 8;
/// A larger table is, unless it has more entries than this for each position.
const MOST_ENTRIES_A_POSITION: usize = 8;

/// Whether a value of so many `bits`, which names one of so many `positions`, is best looked up.
fn is_worth_a_table(bits: usize, positions: usize) -> bool {
    bits <= SMALL_TABLE_BITS || bits <= (MOST_ENTRIES_A_POSITION * positions).ilog2() as usize
}

/// The positions that have a locator: all but an extension bit.
pub(super) fn located(code: &Code) -> Range<usize> {
    code.length() - code.n()..code.length()
}

/// For each bit of an element, that bit of each position's locator to the `power`. The extension bit has 0.
pub(super) fn locator_rows(code: &Code, power: i64) -> Vec<Bits> {
    let mut locators = vec![0; located(code).start];
    locators.extend((0..code.n() as i64).map(|place| code.beta(power * place)));
    let row = |bit| Bits::from_fn(code.length(), |position| locators[position] >> bit & 1 == 1);
    (0..code.field().degree()).map(row).collect()
}

/// The column of `position`, in at most 64 `rows`.
pub(super) fn column(rows: &[Bits], position: usize) -> u64 {
    rows.iter().rev().fold(0, |column, row| column << 1 | u64::from(row.bit(position)))
}

/// A signal that is one position's column, or none's.
pub(super) struct Pointer {
    value: Expr,
    positions: Range<usize>,
    columns: Vec<u64>,
    /// A flag for each of those positions, high if it is the one.
    pub hits: Expr,
}

impl Pointer {
    /// Compares `value` with the columns of `rows` at `positions`, in the wire `name`.
    pub fn new(top: &mut Unit, name: &str, value: &Expr, rows: &[Bits], positions: Range<usize>) -> Self {
        let columns: Vec<_> = positions.clone().map(|position| column(rows, position)).collect();
        let hits = top.wire(name, Expr::concat(columns.iter().map(|&column| matches(value, column))));
        Self { value: value.clone(), positions, columns, hits }
    }

    /// The same, where a flag may be anything while `value` is no column. Each reads only the bits that tell its
    /// column from the others, unless the flags must also say whether there is one.
    pub fn loose(top: &mut Unit, name: &str, value: &Expr, rows: &[Bits], positions: Range<usize>) -> Self {
        if !is_worth_a_table(value.width(), positions.len()) {
            return Self::new(top, name, value, rows, positions);
        }
        let columns: Vec<_> = positions.clone().map(|position| column(rows, position)).collect();
        let hit = |&column: &u64| {
            let mask = telling_bits(column, &columns, value.width());
            matches(&(value & Expr::bits(Bits::from_u64(value.width(), mask))), column & mask)
        };
        let doc = "each flag reads only the bits that tell its position from the others";
        let hits = top.described_wire(name, Expr::concat(columns.iter().map(hit)), doc);
        Self { value: value.clone(), positions, columns, hits }
    }

    /// As `new` for all positions, where each flag is to share its LUT with the bit that it corrects. A long value
    /// is compared in two parts, so that the positions share the comparisons of the higher.
    pub fn for_one_bit(top: &mut Unit, name: &str, value: &Expr, rows: &[Bits]) -> Self {
        let (low_bits, positions) = (LUT_INPUTS - 1, 0..rows[0].width());
        if value.width() < SMALL_TABLE_BITS {
            return Self::new(top, name, value, rows, positions);
        }
        let columns: Vec<_> = positions.clone().map(|position| column(rows, position)).collect();
        let high = top.wire("high", value.slice(low_bits, value.width() - low_bits));
        let low = top.wire("low", value.slice(0, low_bits));
        let hit = |&column: &u64| matches(&high, column >> low_bits) & matches(&low, column);
        let hits = top.wire(name, Expr::concat(columns.iter().map(hit)));
        Self { value: value.clone(), positions, columns, hits }
    }

    fn has_tables(&self) -> bool {
        is_worth_a_table(self.value.width(), self.positions.len())
    }

    fn table(&self, entry: impl Fn(usize) -> u64, otherwise: u64) -> Vec<u64> {
        let mut table = vec![otherwise; 1 << self.value.width()];
        for (position, &column) in self.positions.clone().zip(&self.columns) {
            table[column as usize] = entry(position);
        }
        table
    }

    /// Whether it points at a position.
    pub fn is_inside(&self) -> Expr {
        if self.has_tables() { self.value.lookup(self.table(|_| 1, 0), 1) } else { self.hits.any() }
    }

    /// Whether it is neither zero nor a position's column, where a table of its own can say so.
    pub fn is_astray(&self) -> Option<Expr> {
        self.has_tables().then(|| {
            let mut table = self.table(|_| 0, 1);
            table[0] = 0;
            self.value.lookup(table, 1)
        })
    }

    /// The wire `name`, with that position's column in other `rows`, or zero if there is no such position.
    pub fn column_in(&self, top: &mut Unit, name: &str, rows: &[Bits]) -> Expr {
        if !self.has_tables() {
            let rows = rows.iter().map(|row| row.slice(self.positions.start, self.positions.len()));
            return top.wire(name, self.hits.linear(rows.collect()));
        }
        let tables = rows.iter().map(|row| self.table(|position| row.bit(position).into(), 0));
        top.truth_tables(name, &self.value, tables)
    }
}

/// A mask of bits in which `column` differs from each of the other `columns`, and none of which can be spared.
fn telling_bits(column: u64, columns: &[u64], width: usize) -> u64 {
    let tells = |mask: &u64| columns.iter().all(|other| *other == column || (other ^ column) & mask != 0);
    (0..width).fold((1 << width) - 1, |mask, bit| Some(mask & !(1 << bit)).filter(tells).unwrap_or(mask))
}

/// Whether `value` is the lowest bits of `column`.
fn matches(value: &Expr, column: u64) -> Expr {
    value.equals(&Expr::bits(Bits::from_u64(value.width(), column)))
}
