//! Berlekamp's iteration in t steps. Where S(2j) = S(j)^2, every second discrepancy is zero.

use super::{Locator, Problem};
use crate::notation::row;
use crate::poly::Poly;

pub(super) fn locator(problem: &Problem<'_>) -> Locator {
    let Problem { code, field, page, syndromes, .. } = problem;
    page.heading("Berlekamp's table for binary codes");
    page.row(|| row!["k", "Lambda(x)", "T(x)", "Delta"]);
    let (mut lambda, mut correction, mut length) = (Poly::one(), Poly::one(), 0);
    for k in 0..code.t() {
        let delta = problem.discrepancy(&lambda, syndromes, 2 * k);
        page.row(|| row![k, problem.poly(&lambda), problem.poly(&correction), problem.element(delta)]);
        let next = lambda.sub(field, &correction.shifted(1).scaled(field, delta));
        if delta == 0 || length > k {
            correction = correction.shifted(2);
        } else {
            correction = lambda.shifted(1).scaled(field, field.inv(delta));
            length = 2 * k + 1 - length;
        }
        lambda = next;
    }
    page.row(|| row![code.t(), problem.poly(&lambda), "-", "-"]);
    Locator { polynomial: lambda, length }
}
