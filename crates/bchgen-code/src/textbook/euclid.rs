//! Sugiyama's decoder: Euclid's algorithm on x^(d-1) and the syndromes, stopped half way.
//!
//! Each row keeps t(x) Xi(x) = r(x) mod x^(d-1), the key equation, where Xi(x) is S(x) if nothing is erased.

use super::{Locator, Problem};
use crate::Failure;
use crate::notation::row;
use crate::poly::Poly;

pub(super) fn locator(problem: &Problem<'_>) -> Result<Locator, Failure> {
    let Problem { field, page, syndromes, .. } = problem;
    let erasures = problem.erasures();
    let bound = (syndromes.len() + erasures).div_ceil(2);
    let (mut previous_r, mut r) = (Poly::one().shifted(syndromes.len()), problem.xi.clone());
    let (mut previous_t, mut t) = (Poly::default(), Poly::one());

    page.heading("Euclid's algorithm");
    page.line(|| format!("It stops when deg r < (d - 1 + erasures) / 2, that is, below {bound}."));
    page.row(|| row!["i", "quotient", "remainder r(x)", "t(x)"]);
    page.row(|| row![-1, "", problem.poly(&previous_r), 0]);
    page.row(|| row![0, "", problem.poly(&r), 1]);
    let mut step = 0;
    while r.degree() >= bound {
        let (quotient, next_r) = previous_r.div_rem(field, &r);
        let next_t = previous_t.sub(field, &quotient.mul(field, &t));
        (previous_r, r, previous_t, t) = (r, next_r, t, next_t);
        step += 1;
        page.row(|| row![step, problem.poly(&quotient), problem.poly(&r), problem.poly(&t)]);
    }

    if t.at(0) == 0 || r.coefficients().len() > t.degree() + erasures {
        return Err(Failure::NoSolution);
    }
    let sigma = t.scaled(field, field.inv(t.at(0)));
    page.line(|| format!("sigma(x) = t(x) / t(0) = {}", problem.poly(&sigma)));
    Ok(Locator { length: sigma.degree(), polynomial: sigma })
}
