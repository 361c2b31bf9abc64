//! One error in a binary code: the syndrome is the error's column of the check matrix.

use std::collections::HashSet;

use bchgen_rtl::{Bits, Expr};

use super::{
    Findings,
    checks::{self, Checks},
    positions::{Pointer, SMALL_TABLE_BITS, column},
};
use crate::kit::{Context, Unit};

pub(super) fn place(cx: &Context, top: &mut Unit, word: &Expr) -> Findings {
    let rows = checks::further_rows(cx.plan.code(0), &[]);
    let (locating, spare) = rows.split_at(locating_rows(&rows));

    top.comment("The syndrome, which is 0 for a codeword. Each bit is the parity of the word under a row of the check \
         matrix, summed a LUT's worth at a time.");
    let syndrome = Checks::new(top, "checks", word, &checks::lightest(locating), "");
    top.comment("An error in one bit gives the syndrome that is that bit's column of the check matrix.");
    let error = Pointer::for_one_bit(top, "errors", &syndrome.value, &syndrome.rows);
    top.comment("A syndrome that is a column means one error, and any other but 0 means more.");
    let is_column = top.wire("one_error", error.is_inside());
    let is_astray = error.is_astray().unwrap_or_else(|| !&is_column & syndrome.value.any());
    let is_astray = top.wire("more_errors", is_astray);
    if spare.is_empty() {
        let checks = vec![syndrome];
        return Findings { checks, errors: error.hits, is_exact: true, count: is_column, fail: is_astray };
    }

    top.comment("The checks that are left only detect. They must be what that error gives.");
    let spare = Checks::new(top, "spare_checks", word, spare, "");
    let due = error.column_in(top, "spare_checks_due", &spare.rows);
    let differ = top.wire("spare_checks_differ", spare.value.differs(&due));
    Findings {
        checks: vec![syndrome, spare],
        errors: error.hits,
        is_exact: false,
        count: is_column & !&differ,
        fail: is_astray | differ,
    }
}

/// How many of `rows` locate an error: the fewest that tell all positions apart, but all of a small syndrome.
fn locating_rows(rows: &[Bits]) -> usize {
    let suffice = |&count: &usize| {
        let mut seen = HashSet::from([0]);
        (0..rows[0].width()).all(|position| seen.insert(column(&rows[..count], position)))
    };
    if rows.len() <= SMALL_TABLE_BITS {
        rows.len()
    } else {
        (1..rows.len()).find(suffice).unwrap_or(rows.len())
    }
}
