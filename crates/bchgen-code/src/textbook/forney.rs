//! Forney's formula for the error values.

use super::Problem;
use crate::Element;
use crate::notation::row;
use crate::poly::Poly;

/// The error at each of `powers`, which are all the roots of the locator and so are simple.
pub(super) fn values(problem: &Problem<'_>, locator: &Poly, powers: &[usize]) -> Vec<Element> {
    let Problem { code, field, page, syndromes, .. } = problem;
    let evaluator = Poly::new(syndromes.clone()).mul(field, locator).truncated(syndromes.len());
    let derivative = locator.derivative(field);
    let first_root = i64::from(code.first_root());
    page.heading("Error values, by Forney's formula");
    page.line(|| {
        format!("Omega(x) = S(x) Lambda(x) mod x^{} = {}", syndromes.len(), problem.poly(&evaluator))
    });
    page.line(|| format!("Lambda'(x) = {}", problem.poly(&derivative)));
    page.line(|| format!("e = -X^(1-c) Omega(1/X) / Lambda'(1/X), with first root c = {first_root}"));
    page.row(|| row!["place", "X", "Omega(1/X)", "Lambda'(1/X)", "e"]);
    let value = |&power: &usize| {
        let location = code.beta(power as i64);
        let [above, below] = [&evaluator, &derivative].map(|poly| poly.evaluate(field, field.inv(location)));
        let value = field.neg(field.mul(field.pow(location, 1 - first_root), field.div(above, below)));
        page.row(|| {
            let elements = [location, above, below, value].map(|element| problem.element(element));
            [row![format!("x^{power}")], elements.to_vec()].concat()
        });
        value
    };
    powers.iter().map(value).collect()
}
