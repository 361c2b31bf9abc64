//! Divides each discrepancy by gamma, so that a cell needs one multiplier in place of two.

use bchgen_rtl::Expr;

use super::{recursion::Next, section::Section, serial::Digits};
use crate::{
    Error,
    decode::inverter,
    kit::{Staged, Unit},
};

/// Works out the next iteration's quotient in the last `digits` rounds of this one. On the round before those,
/// `lowest` is the next discrepancy.
pub(super) fn divide(section: &Section, u: &mut Unit, digits: usize, lowest: &Expr) -> Result<Next, Error> {
    let Section { cx, timing, control, swap, .. } = section;
    let (algebra, always) = (&cx.algebra, Expr::bool(true));
    let name = |what: &str| timing.name(what);
    u.comment("The next discrepancy over the next gamma, worked out while the rest of the row is updated.");
    let gamma = Staged::new(0, u.wire(name("next_gamma"), control.next_gamma(swap)));
    let inverse = u.place(&name("inverter"), &inverter::build_for_solver(cx)?, &gamma);
    // A ROM is slow to answer, so a register follows it where the division starts late enough.
    let is_late = section.folding.groups - digits > 1;
    let due = cx.plan.shape.depth.max(1 + usize::from(is_late));
    let inverse = u.align(&name("inverse"), &inverse, due).into_inner();

    let serial = Digits::new(cx, digits);
    let dividend = u.state(&name("next_discrepancy"), serial.padded_bits());
    if digits == 1 {
        u.shift(&dividend, &always, lowest);
        let quotient = algebra.multiply(u, &name("division"), dividend.tail(), &inverse);
        return Ok(Next { discrepancy: dividend.tail().clone(), quotient: Some(quotient) });
    }
    u.describe(
        dividend.head(),
        "rotates by a digit on each step, and is back in place as the iteration ends",
    );
    let begins = timing.idle_or_groups_to_come(u, "takes_discrepancy", digits);
    let rotated = u.wire(name("next_discrepancy_rotated"), serial.rotated(dividend.tail()));
    u.shift(&dividend, &always, &begins.select(&lowest.resize(rotated.width()), &rotated));
    let quotient =
        serial.sum_of_products(u, &name("division"), &[("digit", dividend.tail(), &inverse)], &begins);
    Ok(Next { discrepancy: rotated.resize(algebra.bits()), quotient: Some(quotient) })
}
