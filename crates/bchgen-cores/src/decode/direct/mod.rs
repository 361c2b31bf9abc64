//! Decoders of memory words with one or two errors, which follow from the syndromes in closed form.
//!
//! They take the place of the whole general datapath. A word stands as on its port, with the last symbol lowest. So
//! *position* `i` has the locator `beta^i`, but that an extension bit stands below them all and has none.

mod checks;
mod formulas;
mod one_bit;
mod positions;
mod symbols;
mod two_bits;

use bchgen_code::Code;
use bchgen_rtl::Expr;

use self::checks::Checks;
use crate::{
    Error,
    kit::{Context, Unit},
    plan::Direct,
};

/// What a direct decoder finds in a word.
pub(crate) struct Findings {
    /// Every check of the code.
    checks: Vec<Checks>,
    /// What to add to each symbol.
    pub errors: Expr,
    /// Whether `errors` is zero on failure.
    pub is_exact: bool,
    /// The number of errors, and 0 on failure.
    pub count: Expr,
    pub fail: Expr,
}

impl Findings {
    /// The check symbols as read, XOR those of the message as read.
    pub fn check_differences(&self, code: &Code) -> Expr {
        checks::differences(&self.checks, code.parity_length() * code.symbol_bits())
    }
}

/// Adds to `top` the logic from `word`, which has no mask, to its errors and its status.
pub(crate) fn place(cx: &Context, top: &mut Unit, direct: Direct, word: &Expr) -> Result<Findings, Error> {
    match direct {
        Direct::OneBit => Ok(one_bit::place(cx, top, word)),
        Direct::TwoBits { power } => two_bits::place(cx, top, word, power),
        Direct::OneSymbol => symbols::place_one(cx, top, word),
        Direct::TwoSymbols => symbols::place_two(cx, top, word),
    }
}
