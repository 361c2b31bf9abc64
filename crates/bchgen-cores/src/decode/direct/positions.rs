//! From a value that names a position of the word to what is known of that position.

use bchgen_code::Code;
use bchgen_rtl::{Bits, Expr};

use super::formulas::LUT_INPUTS;
use crate::kit::Unit;

/// A table of this many address bits is two LUTs deep, and always worth having.
pub(super) const SMALL_TABLE_BITS: usize = 8;
/// A larger table is, unless it has more entries than this for each position.
const MOST_ENTRIES_A_POSITION: usize = 8;

/// For each bit of an element, that bit of each position's locator to the `power`. The extension bit has 0.
pub(super) fn locator_rows(code: &Code, power: i64) -> Vec<Bits> {
    let locators: Vec<_> = (0..code.n() as i64).rev().map(|place| code.beta(power * place)).collect();
    let row = |bit| Bits::from_fn(code.length(), |i| locators.get(i).is_some_and(|x| x >> bit & 1 == 1));
    (0..code.field().degree()).map(row).collect()
}

/// The column of `position`, in at most 64 `rows`.
pub(super) fn column(rows: &[Bits], position: usize) -> u64 {
    rows.iter().rev().fold(0, |column, row| column << 1 | u64::from(row.bit(position)))
}

/// A signal that is one position's column, or none's.
pub(super) struct Pointer {
    value: Expr,
    columns: Vec<u64>,
    /// A flag for each position, high if it is the one.
    pub hits: Expr,
}

impl Pointer {
    /// Compares `value` with the first `positions` columns of `rows`, in the wire `name`.
    pub fn new(top: &mut Unit, name: &str, value: &Expr, rows: &[Bits], positions: usize) -> Self {
        let columns: Vec<_> = (0..positions).map(|position| column(rows, position)).collect();
        let hits = top.wire(name, Expr::concat(columns.iter().map(|&column| matches(value, column))));
        Self { value: value.clone(), columns, hits }
    }

    /// The same for all positions, where each flag is to share its LUT with the bit that it corrects. A long value
    /// is compared in two parts, so that the positions share the comparisons of the higher.
    pub fn for_one_bit(top: &mut Unit, name: &str, value: &Expr, rows: &[Bits]) -> Self {
        let low_bits = LUT_INPUTS - 1;
        if value.width() < SMALL_TABLE_BITS {
            return Self::new(top, name, value, rows, rows[0].width());
        }
        let columns: Vec<_> = (0..rows[0].width()).map(|position| column(rows, position)).collect();
        let high = top.wire("high", value.slice(low_bits, value.width() - low_bits));
        let low = top.wire("low", value.slice(0, low_bits));
        let hit = |&column: &u64| matches(&high, column >> low_bits) & matches(&low, column);
        let hits = top.wire(name, Expr::concat(columns.iter().map(hit)));
        Self { value: value.clone(), columns, hits }
    }

    fn has_tables(&self) -> bool {
        let bits = self.value.width();
        bits <= SMALL_TABLE_BITS || 1 << bits <= MOST_ENTRIES_A_POSITION * self.columns.len()
    }

    fn table(&self, entry: impl Fn(usize) -> u64, otherwise: u64) -> Vec<u64> {
        let mut table = vec![otherwise; 1 << self.value.width()];
        for (position, &column) in self.columns.iter().enumerate() {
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
            let rows = rows.iter().map(|row| row.slice(0, self.columns.len()));
            return top.wire(name, self.hits.linear(rows.collect()));
        }
        let tables = rows.iter().map(|row| self.table(|position| row.bit(position).into(), 0));
        top.truth_tables(name, &self.value, tables)
    }
}

/// Whether `value` is the lowest bits of `column`.
fn matches(value: &Expr, column: u64) -> Expr {
    value.equals(&Expr::bits(Bits::from_u64(value.width(), column)))
}
