//! Berlekamp-Massey: the shortest shift register that generates the syndromes.
//!
//! With f erasures it runs on the modified syndromes from the f-th on, which depend on the errors alone.

use super::{Locator, Problem};
use crate::notation::row;
use crate::poly::Poly;

pub(super) fn locator(problem: &Problem<'_>) -> Locator {
    let Problem { field, page, .. } = problem;
    let sequence = problem.free_syndromes();
    let name = |step: usize| match problem.erasures() {
        0 => format!("S{}", problem.syndrome_number(step)),
        erasures => format!("Xi{}", erasures + step),
    };
    page.heading("Berlekamp-Massey shift register");
    page.row(|| row!["step", "input", "discrepancy", "L", "taps sigma(x)", "correction B(x)"]);
    page.row(|| row![0, "", "", 0, 1, "x"]);
    let (mut sigma, mut correction, mut length) = (Poly::one(), Poly::one().shifted(1), 0);
    for (step, &input) in sequence.iter().enumerate() {
        let discrepancy = problem.discrepancy(&sigma, &sequence, step);
        let next = sigma.sub(field, &correction.scaled(field, discrepancy));
        if discrepancy != 0 && 2 * length <= step {
            correction = sigma.scaled(field, field.inv(discrepancy));
            length = step + 1 - length;
        }
        (sigma, correction) = (next, correction.shifted(1));
        page.row(|| {
            let input = format!("{} = {}", name(step), problem.element(input));
            row![
                step + 1,
                input,
                problem.element(discrepancy),
                length,
                problem.poly(&sigma),
                problem.poly(&correction)
            ]
        });
    }
    Locator { polynomial: sigma, length }
}
