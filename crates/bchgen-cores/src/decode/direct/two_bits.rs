//! Two errors in a binary code. Their locators have the sum S1, and their cubes have the sum S3.

use bchgen_code::Element;
use bchgen_rtl::{Bits, Expr};

use super::{
    Findings,
    checks::{self, Checks},
    formulas::Formulas,
    positions::{Pointer, located, locator_rows},
};
use crate::{
    Error,
    kit::{Context, Unit},
};

pub(super) fn place(cx: &Context, top: &mut Unit, word: &Expr, power: usize) -> Result<Findings, Error> {
    let (code, formulas) = (cx.plan.code(0), Formulas::new(cx)?);
    let [locators, cubes] = [power, 3 * power].map(|power| locator_rows(code, power as i64));
    let parity_row = Vec::from_iter(code.extended().then(|| Bits::ones(code.length())));
    let spare = checks::further_rows(code, &[&locators[..], &cubes, &parity_row].concat());

    top.comment(format!("The syndromes. {}", cx.notation()));
    let mut checks = vec![
        Checks::new(top, "s1", word, &locators, &format!("the word at beta^{power}")),
        Checks::new(top, "s3", word, &cubes, "and at the cube of that"),
    ];
    checks.extend(code.extended().then(|| Checks::new(top, "odd_weight", word, &parity_row, "")));
    let (s1, s3) = (checks[0].value.clone(), checks[1].value.clone());
    let is_odd = checks.get(2).map(|parity| parity.value.clone());
    let mut is_clean = top.wire("no_locator", Expr::concat([&s1, &s3]).is(0));

    top.comment(
        "The errors' locators are s1 * y and s1 * (y + 1), where y^2 + y = s3 / s1^3 + 1. With one error the \
         first is 0.",
    );
    let divisor = inverse_cube(cx, top, &formulas, &s1);
    let c = formulas.multiples(top, "s3", &s3).times(&divisor) ^ cx.algebra.constant(1);
    let c = top.described_wire("c", c, "s3 / s1^3 + 1");
    let is_one = top.described_wire("one_locator", c.is(0), "s3 = s1^3");
    let (y, has_no_roots) = formulas.solve_quadratic(top, &c);
    let x1 = formulas.multiples(top, "s1", &s1).times(&y);
    let x1 = top.described_wire("x1", x1, "s1 * y");
    let x2 = top.wire("x2", &x1 ^ &s1);

    top.comment("A bit is wrong if its locator is one of the two.");
    let [first, second] = [("at_x1", &x1), ("at_x2", &x2)]
        .map(|(name, x)| Pointer::new(top, name, x, &locators, located(code)));
    let extension = is_odd.as_ref().map(|odd| top.wire("extension_wrong", odd ^ &is_one));
    let errors = top.wire("errors", Expr::concat(extension.into_iter().chain([&first.hits ^ &second.hits])));

    top.comment("The word is corrected only if each locator lies inside it.");
    let [x1_inside, x2_inside] =
        [("x1_inside", &first), ("x2_inside", &second)].map(|(name, x)| top.wire(name, x.is_inside()));
    let has_two = top.wire("may_be_two", !has_no_roots & !is_odd.clone().unwrap_or(Expr::bool(false)));
    let mut x2_counts = x2_inside;
    if !spare.is_empty() {
        let found = Checks::new(top, "spare_checks", word, &spare, "they only detect");
        let due = [("x1", &first), ("x2", &second)]
            .map(|(name, x)| x.column_in(top, &format!("spare_checks_of_{name}"), &spare));
        let agree = top.wire("spare_checks_agree", found.value.equals(&(&due[0] ^ &due[1])));
        checks.push(found);
        (is_clean, x2_counts) = (is_clean & &agree, x2_counts & agree);
    }
    let is_found = top.wire("found", &x2_counts & (&is_one | (has_two & x1_inside)));
    let count = match is_odd {
        Some(odd) => [&odd & (&is_clean | (x2_counts & is_one)), &is_found & !odd],
        None => [x2_counts & &is_one, &is_found & !is_one],
    };
    Ok(Findings { checks, errors, is_exact: false, count: Expr::concat(count), fail: !(is_clean | is_found) })
}

/// `1 / s1^3`, and 0 for 0.
fn inverse_cube(cx: &Context, top: &mut Unit, formulas: &Formulas, s1: &Expr) -> Expr {
    let field = cx.algebra.field();
    if s1.width() <= cx.plan.device.rom_address_bits {
        let entry = |x: u32| if x == 0 { 0 } else { field.pow(x as Element, -3).into() };
        return top.look_up("s1_cube_inverse", s1, (0..field.size()).map(entry).collect(), s1.width());
    }
    let square = top.wire("s1_squared", formulas.square(s1));
    let cube = formulas.multiples(top, "s1_squared", &square).times(s1);
    let cube = top.wire("s1_cube", cube);
    formulas.inverse(top, "s1_cube", &cube)
}
