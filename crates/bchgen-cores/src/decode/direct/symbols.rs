//! One or two errors in a Reed-Solomon code.
//!
//! An error `e` with the locator `X` adds `Y * X^j` to syndrome `j`, where its *weight* `Y` is `e * X^first_root`.

use bchgen_rtl::{Bits, Expr};

use super::{
    Findings,
    checks::Checks,
    formulas::{Formulas, Multiples, sum_of_products},
    positions::{Pointer, located, locator_rows},
};
use crate::{
    Error,
    arithmetic::Combination,
    bits::split,
    kit::{Context, Unit},
};

pub(super) fn place_one(cx: &Context, top: &mut Unit, word: &Expr) -> Result<Findings, Error> {
    let (code, formulas, checks) = (cx.plan.code(0), Formulas::new(cx)?, syndromes(cx, top, word));
    let s: Vec<_> = checks.iter().map(|syndrome| syndrome.value.clone()).collect();
    let is_clean = top.wire("clean", Expr::concat(&s).is(0));
    top.comment("One error has the locator s1 / s0.");
    let s0_inverse = formulas.inverse(top, "s0", &s[0]);
    let s1 = formulas.multiples(top, "s1", &s[1]);
    let x = top.described_wire("x", s1.times(&s0_inverse), "s1 / s0");
    let at = Pointer::new(top, "at_x", &x, &locator_rows(code, 1), located(code));

    top.comment("The error's value.");
    let value = if code.first_root() == 1 {
        // This need not wait for the locator.
        let (square, s1_inverse) =
            (top.wire("s0_squared", formulas.square(&s[0])), formulas.inverse(top, "s1", &s[1]));
        let value = formulas.multiples(top, "s0_squared", &square).times(&s1_inverse);
        top.described_wire("value", value, "s0 / x = s0^2 / s1")
    } else {
        value(cx, top, &formulas, "value", &s[0], &at)
    };
    let errors = spread(cx, top, &[("value", &value, &at)]);

    top.comment("The word is corrected only if the locator lies inside it, and fits every syndrome.");
    let mut is_found = top.wire("x_inside", at.is_inside());
    for j in 2..s.len() {
        let due = formulas.multiples(top, &format!("s{}_factor", j - 1), &s[j - 1]).times(&x);
        let due = top.described_wire(format!("s{j}_due"), due, format!("s{} * x", j - 1));
        is_found = is_found & top.wire(format!("s{j}_fits"), s[j].equals(&due));
    }
    let is_found = top.wire("found", is_found);
    Ok(Findings { checks, errors, is_exact: s.len() == 2, fail: !(is_clean | &is_found), count: is_found })
}

pub(super) fn place_two(cx: &Context, top: &mut Unit, word: &Expr) -> Result<Findings, Error> {
    let (code, formulas, checks) = (cx.plan.code(0), Formulas::new(cx)?, syndromes(cx, top, word));
    let s: Vec<_> = checks.iter().map(|syndrome| syndrome.value.clone()).collect();
    let is_clean = top.wire("clean", Expr::concat(&s).is(0));
    top.comment("Two errors' locators are the roots of d x^2 + a x + b. With fewer errors, all three are 0.");
    let multiples: Vec<Multiples> =
        (0..s.len() - 1).map(|j| formulas.multiples(top, &format!("s{j}"), &s[j])).collect();
    let [s1_squared, s2_squared] = [1, 2].map(|j| top.wire(format!("s{j}_squared"), formulas.square(&s[j])));
    let d = top.described_wire("d", multiples[0].times(&s[2]) ^ s1_squared, "s0 s2 + s1^2");
    let a = sum_of_products(&[(&multiples[0], &s[3]), (&multiples[1], &s[2])]);
    let a = top.described_wire("a", a, "s0 s3 + s1 s2");
    let b = top.described_wire("b", multiples[1].times(&s[3]) ^ s2_squared, "s1 s3 + s2^2");

    top.comment("The sum of the locators is a / d, or with one error s1 / s0.");
    let has_two = top.wire("two_locators", d.any());
    let dividend = top.wire("dividend", has_two.select(&a, &s[1]));
    let divisor = top.wire("divisor", has_two.select(&d, &s[0]));
    let divisor_inverse = formulas.inverse(top, "divisor", &divisor);
    let sum = formulas.multiples(top, "dividend", &dividend).times(&divisor_inverse);
    let sum = top.described_wire("sum", sum, "dividend / divisor");

    top.comment("The locators are sum * y and sum * (y + 1). With one error the first is 0.");
    let bd = formulas.multiples(top, "b", &b).times(&d);
    let bd = top.described_wire("bd", bd, "b d");
    let a_inverse = formulas.inverse(top, "a", &a);
    let over_a_squared = top.wire("a_inverse_squared", formulas.square(&a_inverse));
    let c = formulas.multiples(top, "bd", &bd).times(&over_a_squared);
    let c = top.described_wire("c", c, "b d / a^2");
    let (y, has_no_roots) = formulas.solve_quadratic(top, &c);
    let x1 = formulas.multiples(top, "sum", &sum).times(&y);
    let x1 = top.described_wire("x1", x1, "sum * y");
    let x2 = top.wire("x2", &x1 ^ &sum);
    let [first, second] = [("at_x1", &x1), ("at_x2", &x2)]
        .map(|(name, x)| Pointer::loose(top, name, x, &locator_rows(code, 1), located(code)));

    top.comment("The errors' values. Their weights add up to s0, and times the locators to s1.");
    let sum_inverse = formulas.inverse(top, "sum", &sum);
    let weight_2 = sum_of_products(&[(&multiples[0], &y), (&multiples[1], &sum_inverse)]);
    let weight_2 = top.described_wire("weight_2", weight_2, "s0 y + s1 / sum");
    let weight_1 = top.wire("weight_1", &weight_2 ^ &s[0]);
    let value_1 = value(cx, top, &formulas, "value_1", &weight_1, &first);
    let value_2 = value(cx, top, &formulas, "value_2", &weight_2, &second);
    let errors = spread(cx, top, &[("value_1", &value_1, &first), ("value_2", &value_2, &second)]);

    top.comment("The word is corrected only if each locator lies inside it, and they fit every syndrome.");
    let (x1_inside, mut fits) =
        (top.wire("x1_inside", first.is_inside()), top.wire("x2_inside", second.is_inside()));
    if s.len() > 4 {
        let product = formulas.multiples(top, "x1", &x1).times(&x2);
        let product = top.described_wire("product", product, "x1 x2");
        for j in 4..s.len() {
            let due = sum_of_products(&[(&multiples[j - 1], &sum), (&multiples[j - 2], &product)]);
            let doc = format!("s{} sum + s{} product", j - 1, j - 2);
            let due = top.described_wire(format!("s{j}_due"), due, doc);
            fits = fits & top.wire(format!("s{j}_fits"), s[j].equals(&due));
        }
    }
    let one = top.wire("one_found", &fits & !&has_two & a.is(0));
    let two = top.wire("two_found", fits & x1_inside & !has_no_roots);
    Ok(Findings {
        checks,
        errors,
        is_exact: false,
        fail: !(is_clean | &one | &two),
        count: Expr::concat([one, two]),
    })
}

/// The word at each root, from the first on.
fn syndromes(cx: &Context, top: &mut Unit, word: &Expr) -> Vec<Checks> {
    let code = cx.plan.code(0);
    let first = i64::from(code.first_root());
    top.comment(format!("The syndromes: sJ is the word at beta^({first} + J). {}", cx.notation()));
    let factors = |j: i64| (0..code.n() as i64).map(|place| code.beta((first + j) * place)).collect();
    let sums: Vec<(_, Vec<_>)> = (0..code.d() as i64 - 1).map(|j| (format!("s{j}"), factors(j))).collect();
    let bits = code.symbol_bits();
    let all = Combination { name: "syndromes", terms: &split(word, bits), sums: sums.clone() };
    let checks = |(value, (_, factors)): (Expr, &(_, Vec<_>))| {
        let image = |at: usize| code.field().mul(factors[at / bits], code.to_element(1 << (at % bits)));
        let rows = (0..bits).map(|bit| Bits::from_fn(word.width(), |at| image(at) >> bit & 1 == 1));
        Checks { value, rows: rows.collect() }
    };
    cx.algebra.combine_symbols(top, all, 0).into_iter().zip(&sums).map(checks).collect()
}

/// The value of the error that has this `weight`, at the position `at`.
fn value(cx: &Context, top: &mut Unit, formulas: &Formulas, name: &str, weight: &Expr, at: &Pointer) -> Expr {
    let code = cx.plan.code(0);
    let first = i64::from(code.first_root());
    if code.beta(first) == 1 {
        return weight.clone();
    }
    let factor = at.column_in(top, &format!("{name}_factor"), &locator_rows(code, -first));
    top.describe(&factor, format!("its locator to the power of -{first}"));
    let value = formulas.multiples(top, &format!("{name}_weight"), weight).times(&factor);
    top.wire(name, value)
}

/// Each symbol's correction: the value of the error that points at it, if any does. A locator of 0 has the value 0.
fn spread(cx: &Context, top: &mut Unit, errors: &[(&str, &Expr, &Pointer)]) -> Expr {
    let as_symbol = |&(name, value, at): &(&str, &Expr, &Pointer)| {
        (cx.algebra.as_symbol(top, &format!("{name}_symbol"), value), at.hits.clone())
    };
    let errors: Vec<_> = errors.iter().map(as_symbol).collect();
    let correction = |position| {
        let terms = errors.iter().map(|(value, hits)| value.gated(&hits.bit(position)));
        terms.fold(Expr::zero(cx.plan.symbol_bits()), |either, term| either | term)
    };
    top.wire("errors", Expr::concat((0..cx.plan.code(0).n()).map(correction)))
}
