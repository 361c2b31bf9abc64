//! Peterson's closed forms, multiplied out so that nothing is divided.

use bchgen_rtl::Expr;

use super::Solution;
use crate::{
    Equation,
    unit::{Bundle, Context, Unit},
};

pub(super) fn description(equation: &Equation) -> &'static str {
    match (equation.binary, equation.degree) {
        (true, 1) => "Peterson's closed form for one error: the locator is 1 + S1 x.",
        (true, 2) => {
            "Peterson's closed form for two errors. With D = S1^3 + S3, the locator is\n\n  S1 + S1^2 x + D x^2\n\n\
             but its first coefficient is 1 where S1 is 0."
        }
        (true, _) => {
            "Peterson's closed form for three errors. With D = S1^3 + S3 and E = S1^2 S3 + S5, the locator is\n\n  \
             D + S1 D x + E x^2 + (D^2 + S1 E) x^3\n\nbut its first two coefficients take 1 for a D of 0."
        }
        (false, _) => {
            "Peterson's closed form for one error. Each syndrome is then the one before it times 1 / X, which \
             gives the locator, and the last is the error's value times a power of X."
        }
    }
}

pub(super) fn solve(
    cx: &Context,
    u: &mut Unit,
    stages: usize,
    start: &Expr,
    syndromes: &[Expr],
    notes: &Bundle,
) -> Solution {
    let (degree, count_bits) = (cx.plan.equation.degree, cx.plan.count_bits());
    let (coefficients, hopeless) = match cx.plan.equation.binary {
        true => (binary(cx, u, stages, syndromes), Expr::bool(false)),
        false => single_error(cx, u, stages, syndromes),
    };
    u.comment("A locator that stands for no pattern has fewer distinct roots than its degree.");
    let found = (1..=degree).fold(Expr::zero(count_bits), |lower, i| {
        coefficients[i].any().select(&Expr::constant(count_bits, i as u64), &lower)
    });
    let mut notes = notes.map(|name, note| u.delay(name, note, stages));
    notes.set("degree", found);
    notes.set("hopeless", hopeless);
    notes.set("margin", (!coefficients[degree].any()).repeat(2));
    Solution { done: u.pulse_train("start", start, stages).remove(stages), coefficients, notes }
}

/// `x`, or 1 in place of 0.
fn nonzero(x: &Expr) -> Expr {
    x | (!x.any()).resize(x.width())
}

fn binary(cx: &Context, u: &mut Unit, stages: usize, syndromes: &[Expr]) -> Vec<Expr> {
    let (algebra, t) = (&cx.algebra, syndromes.len());
    if t == 1 {
        return vec![algebra.constant(1), syndromes[0].clone()];
    }
    let early = stages + 1 - t;
    let square = algebra.frobenius(u, "square", &syndromes[0], 2);
    let square = u.delay("square", &square, early);
    let s: Vec<_> = syndromes
        .iter()
        .enumerate()
        .map(|(i, s)| u.delay(&format!("early_s{}", 2 * i + 1), s, early))
        .collect();
    let cube = algebra.multiply(u, "cube", &s[0], &square);
    let d = u.stage("d", &(cube ^ &s[1]));
    let s1 = u.stage("s1", &s[0]);
    if t == 2 {
        return vec![nonzero(&s1), algebra.frobenius(u, "s1_squared", &s1, 2), d];
    }
    let e = algebra.multiply(u, "square_s3", &square, &s[1]) ^ &s[2];
    let e = u.stage("e", &e);
    let scale = u.wire("scale", nonzero(&d));
    let linear = algebra.multiply(u, "s1_d", &s1, &scale);
    let cubic = algebra.frobenius(u, "d_squared", &d, 2) ^ algebra.multiply(u, "s1_e", &s1, &e);
    [scale, linear, e, cubic]
        .iter()
        .enumerate()
        .map(|(i, value)| u.stage(&format!("locator_{i}"), value))
        .collect()
}

/// The locator and the evaluator from two or three syndromes, and whether no single error explains them.
fn single_error(cx: &Context, u: &mut Unit, stages: usize, syndromes: &[Expr]) -> (Vec<Expr>, Expr) {
    let algebra = &cx.algebra;
    let s: Vec<_> = syndromes.iter().enumerate().map(|(i, s)| u.stage(&format!("s{i}"), s)).collect();
    let mut hopeless = s[1..].iter().fold(Expr::bool(false), |any, later| any | (later.any() ^ s[0].any()));
    let late = stages - 1;
    hopeless = u.delay("some_zero", &hopeless, late);
    if let [first, middle, last] = &s[..] {
        let (outer, inner) =
            (algebra.multiply(u, "outer", first, last), algebra.multiply(u, "inner", middle, middle));
        hopeless = hopeless | u.stage("outer", &outer).differs(&u.stage("inner", &inner));
    }
    let values = [nonzero(&s[0]), algebra.negate(u, "minus_s1", &s[1]), s[s.len() - 1].clone()];
    (
        values.iter().enumerate().map(|(i, value)| u.delay(&format!("result_{i}"), value, late)).collect(),
        hopeless,
    )
}
