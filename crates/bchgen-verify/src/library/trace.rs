//! One word's way through the textbook's algebra, with no notion of clocks.

use bchgen_code::{Code, Element, Field};
use bchgen_hdl::Parameters;

use crate::model::trace::{Berlekamp, horner};

/// The solver before an iteration, or after the last. Each polynomial fills its register.
pub(super) struct Step {
    pub locator: Vec<Element>,
    pub correction: Vec<Element>,
    /// S(x) Lambda(x), cut off below the power of this iteration's number.
    pub evaluator: Vec<Element>,
    pub gamma: Element,
    pub length: usize,
    /// None where no iteration follows.
    pub discrepancy: Option<Element>,
}

pub(super) struct Trace {
    /// After each beat, the syndromes of [`stored_roots`].
    pub syndromes: Vec<Vec<Element>>,
    /// These stop after the first length above t, since the registers hold no such locator.
    pub steps: Vec<Step>,
}

/// The powers of beta whose syndromes have a register. In a binary code, the others are squares of these.
pub(super) fn stored_roots(code: &Code) -> impl Iterator<Item = i64> + use<> {
    roots(code).step_by(if code.is_reed_solomon() { 1 } else { 2 })
}

fn roots(code: &Code) -> impl Iterator<Item = i64> + use<> {
    (i64::from(code.first_root())..).take(code.d() - 1)
}

/// The coefficients in a register of the solver.
pub(super) fn places(code: &Code) -> usize {
    code.t().max(1) + 1
}

impl Trace {
    pub fn new(parameters: &Parameters, word: &[Element]) -> Self {
        let (code, field, width) = (parameters.code(), parameters.code().field(), parameters.width());
        let mut padded = word.to_vec();
        padded.resize(word.len().next_multiple_of(width), 0);
        let spare = (padded.len() - word.len()) as i64;

        // The unit takes the factor x^spare of the padding out from the first beat on.
        let mut sums = vec![0; code.d() - 1];
        let after = |beat: &[Element]| {
            let add = |(j, sum): (i64, &mut Element)| {
                *sum = horner(field, code.beta(j), *sum, beat.iter().copied());
                field.mul(*sum, code.beta(-j * spare))
            };
            stored_roots(code).zip(&mut sums).map(add).collect()
        };
        let syndromes = padded.chunks(width).map(after).collect();

        let all: Vec<_> = roots(code).map(|j| horner(field, code.beta(j), 0, word.iter().copied())).collect();
        Self { syndromes, steps: solve(code, &all) }
    }
}

/// A binary code needs only every second one.
pub(super) fn iterations(code: &Code) -> usize {
    if code.is_reed_solomon() { code.d() - 1 } else { code.t() }
}

fn solve(code: &Code, syndromes: &[Element]) -> Vec<Step> {
    let (field, mut steps) = (code.field(), Vec::new());
    let form = if code.is_reed_solomon() { Berlekamp::general } else { Berlekamp::binary };
    let mut solver = form(field, syndromes);
    // A coefficient above x^t is never used, and so not kept.
    let register = |polynomial: &[Element], shift: usize| {
        let coefficient = |i: usize| polynomial.get(i.checked_sub(shift)?).filter(|_| i <= code.t());
        (0..places(code)).map(|i| coefficient(i).copied().unwrap_or(0)).collect()
    };
    loop {
        let is_last = solver.iterations == iterations(code) || solver.errors > code.t();
        steps.push(Step {
            locator: register(&solver.locator, 0),
            correction: register(&solver.previous, 1),
            evaluator: register(&product(field, syndromes, &solver.locator, solver.iterations), 0),
            gamma: solver.gamma,
            length: solver.errors,
            discrepancy: (!is_last).then(|| solver.discrepancy()),
        });
        if is_last {
            return steps;
        }
        solver.iterate();
    }
}

/// The first `count` coefficients of a product.
fn product(field: &Field, left: &[Element], right: &[Element], count: usize) -> Vec<Element> {
    let coefficient = |i| left[..=i].iter().rev().zip(right).fold(0, |sum, (&a, &b)| sum ^ field.mul(a, b));
    (0..count).map(coefficient).collect()
}
