//! Peterson's closed forms, multiplied out so that nothing is divided.

use bchgen_rtl::Expr;

use crate::{
    decode::solution::{DEGREE, SPARE_DISTANCE, Solution, UNCORRECTABLE},
    kit::{Context, Record, Staged, Unit},
    plan::Equation,
};

pub(super) fn description(equation: &Equation) -> &'static str {
    match (equation.binary, equation.iterations) {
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
    start: &Staged,
    syndromes: &Staged<Vec<Expr>>,
    record: &Record,
) -> Staged<Solution> {
    let (degree, count_bits) = (cx.plan.equation.degree, cx.plan.count_bits());
    let (coefficients, uncorrectable) = match cx.plan.equation.binary {
        true => within_degree(degree, &binary(cx, u, stages, syndromes)),
        false => single_error(cx, u, stages, syndromes),
    };
    u.comment("A locator that stands for no pattern has fewer distinct roots than its degree.");
    let found = (1..=degree).fold(Expr::zero(count_bits), |lower, i| {
        coefficients[i].any().select(&Expr::constant(count_bits, i as u64), &lower)
    });
    let mut record = u.align("", &start.beside(record.clone()), coefficients.stage()).into_inner();
    record.set(DEGREE, found);
    record.set(UNCORRECTABLE, uncorrectable);
    record.set(SPARE_DISTANCE, (!coefficients[degree].any()).repeat(2));
    let done = u.align_pulse("start", start, coefficients.stage());
    done.map(|done| Solution {
        done: done.clone(),
        finishing: None,
        unloading: None,
        coefficients: coefficients.into_inner(),
        record,
    })
}

/// The coefficients up to `degree`, and whether the locator claims more errors, which `--correct` forbids.
fn within_degree(degree: usize, locator: &Staged<Vec<Expr>>) -> (Staged<Vec<Expr>>, Expr) {
    let (kept, higher) = locator.split_at(degree + 1);
    (locator.beside(kept.to_vec()), higher.iter().fold(Expr::bool(false), |any, term| any | term.any()))
}

/// `x`, or 1 in place of 0.
fn nonzero(x: &Expr) -> Expr {
    x | (!x.any()).resize(x.width())
}

fn binary(cx: &Context, u: &mut Unit, stages: usize, syndromes: &Staged<Vec<Expr>>) -> Staged<Vec<Expr>> {
    let (algebra, t) = (&cx.algebra, syndromes.len());
    if t == 1 {
        return syndromes.map(|s| vec![algebra.constant(1), s[0].clone()]);
    }
    let cubing = syndromes.stage() + stages + 1 - t;
    let square = syndromes.beside(algebra.frobenius(u, "square", &syndromes[0], 2));
    let square = u.align("square", &square, cubing);
    let mut early = |(i, s): (usize, &Expr)| {
        u.align(&format!("early_s{}", 2 * i + 1), &syndromes.beside(s.clone()), cubing)
    };
    let s: Vec<_> = syndromes.iter().enumerate().map(&mut early).collect();
    let cube = algebra.multiply(u, "cube", &s[0], &square);
    let d = u.pipe("d", &square.beside(cube ^ &*s[1]));
    let s1 = u.pipe("s1", &s[0]);
    if t == 2 {
        return d.map(|d| vec![nonzero(&s1), algebra.frobenius(u, "s1_squared", &s1, 2), d.clone()]);
    }
    let e = algebra.multiply(u, "square_s3", &square, &s[1]) ^ &*s[2];
    let e = u.pipe("e", &square.beside(e));
    let scale = u.wire("scale", nonzero(&d));
    let linear = algebra.multiply(u, "s1_d", &s1, &scale);
    let cubic = algebra.frobenius(u, "d_squared", &d, 2) ^ algebra.multiply(u, "s1_e", &s1, &e);
    u.pipe_each("locator", &e.map(|e| vec![scale, linear, e.clone(), cubic]))
}

/// The locator and the evaluator from two or three syndromes, and whether no single error explains them.
fn single_error(
    cx: &Context,
    u: &mut Unit,
    stages: usize,
    syndromes: &Staged<Vec<Expr>>,
) -> (Staged<Vec<Expr>>, Expr) {
    let (algebra, end) = (&cx.algebra, syndromes.stage() + stages);
    let s = u.pipe_each("s", syndromes);
    let some_zero = s[1..].iter().fold(Expr::bool(false), |any, later| any | (later.any() ^ s[0].any()));
    let mut uncorrectable = u.align("some_zero", &s.beside(some_zero), end).into_inner();
    if let [first, middle, last] = &s[..] {
        let products = [("outer", first, last), ("inner", middle, middle)];
        let products = products.map(|(name, a, b)| (name, s.beside(algebra.multiply(u, name, a, b))));
        let [outer, inner] = products.map(|(name, product)| u.pipe(name, &product));
        uncorrectable = uncorrectable | u.on_stage("outer", &outer, end).differs(&inner);
    }
    let values = vec![nonzero(&s[0]), algebra.negate(u, "minus_s1", &s[1]), s[s.len() - 1].clone()];
    (u.align("result", &s.beside(values), end), uncorrectable)
}
