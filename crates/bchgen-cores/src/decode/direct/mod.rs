//! Decoders of memory words with one or two errors, which follow from the syndromes in closed form.
//!
//! They take the place of the whole general datapath. Symbol `i` of a word has the locator `beta^(n - 1 - i)`.

mod checks;
mod formulas;
mod one_bit;
mod positions;
mod symbols;
mod two_bits;

use bchgen_rtl::Expr;

use self::checks::Checks;
use super::datapath::Outcome;
use crate::{
    Error,
    kit::{Context, Unit},
    plan::Direct,
};

/// What a direct decoder finds in a word.
struct Findings {
    /// Every check of the code.
    checks: Vec<Checks>,
    /// What to add to each symbol.
    errors: Expr,
    /// Whether `errors` is zero on failure.
    is_exact: bool,
    /// The number of errors, and 0 on failure.
    count: Expr,
    fail: Expr,
}

/// What a datapath may know beyond its outcome, and so spare the output side.
#[derive(Default)]
pub(crate) struct Shortcuts {
    /// The corrections are zero on failure.
    pub is_exact: bool,
    /// The check symbols as read, XOR those of the message as read, with the first lowest.
    pub check_differences: Option<Expr>,
}

/// Adds to `top` the logic from `word`, whose first symbol is lowest, to its corrections and its status.
pub(crate) fn place(
    cx: &Context,
    top: &mut Unit,
    direct: Direct,
    word: &Expr,
) -> Result<(Outcome, Shortcuts), Error> {
    let code = cx.plan.code(0);
    let mask = Expr::bits(cx.overlay(code, code.mask(), false).remove(0));
    let word = top.wire("word_without_mask", word ^ mask);
    let Findings { checks, errors, is_exact, count, fail } = match direct {
        Direct::OneBit => one_bit::place(cx, top, &word),
        Direct::TwoBits { power } => two_bits::place(cx, top, &word, power)?,
        Direct::OneSymbol => symbols::place_one(cx, top, &word)?,
        Direct::TwoSymbols => symbols::place_two(cx, top, &word)?,
    };
    let check_differences =
        cx.plan.options().syndrome.then(|| checks::differences(&checks, code.k() * code.symbol_bits()));
    let status = Expr::concat([fail, count.resize(cx.plan.count_bits())]);
    Ok((Outcome { corrections: errors, status }, Shortcuts { is_exact, check_differences }))
}
