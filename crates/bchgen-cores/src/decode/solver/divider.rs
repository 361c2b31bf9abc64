//! Divides each discrepancy by gamma, so that a cell needs one multiplier in place of two.

use bchgen_rtl::Expr;

use super::{
    recursion::{Division, Next},
    section::Section,
    serial::Digits,
};
use crate::{
    Error,
    decode::inverter,
    kit::{Staged, Unit},
};

/// Works out the next iteration's quotient in the last `digits` rounds of this one. On the round before those,
/// `lowest` is the next discrepancy.
pub(super) fn divide(section: &Section, u: &mut Unit, digits: usize, lowest: &Expr) -> Result<Next, Error> {
    let Section { cx, timing, control, swapped, .. } = section;
    let (algebra, always) = (&cx.algebra, Expr::bool(true));
    let name = |what: &str| timing.name(what);
    u.comment("The next discrepancy over the next gamma, worked out while the rest of the row is updated.");
    let held = &control.division.as_ref().expect("the solver divides").gamma_inverse;
    u.describe(held, "1 / gamma; in a swap it has the next value from the third group on");
    let discrepancy = Staged::new(0, control.discrepancy.clone());
    let looked_up = u.place(&name("inverter"), &inverter::build_for_solver(cx)?, &discrepancy);
    let gamma_inverse = u.align(&name("discrepancy_inverse"), &looked_up, cx.plan.shape.depth).into_inner();
    // A ROM is slow to answer, so the division reads the register where it starts late enough.
    let inverse = if section.folding.groups - digits > 1 {
        held.clone()
    } else {
        u.wire(name("next_gamma_inverse"), swapped.select(&gamma_inverse, held))
    };
    let next =
        |discrepancy, quotient| Next { discrepancy, division: Some(Division { gamma_inverse, quotient }) };

    let serial = Digits::new(cx, digits);
    let dividend = u.state(&name("next_discrepancy"), serial.padded_bits());
    if digits == 1 {
        u.shift(&dividend, &always, lowest);
        let quotient = algebra.multiply(u, &name("division"), dividend.tail(), &inverse);
        return Ok(next(dividend.tail().clone(), quotient));
    }
    u.describe(
        dividend.head(),
        "rotates by a digit on each step, and is back in place as the iteration ends",
    );
    let begins = timing.idle_or_groups_to_come(u, "takes_discrepancy", digits);
    let rotated = u.wire(name("next_discrepancy_rotated"), serial.rotated(dividend.tail()));
    u.shift(&dividend, &always, &begins.select(&lowest.resize(rotated.width()), &rotated));
    let quotient = serial.sum_of_products(u, &name("division"), &[(dividend.tail(), &inverse)], &begins)?;
    Ok(next(rotated.resize(algebra.bits()), quotient))
}
