//! Berlekamp's iteration, as a table with a row for each step mu.

use super::{Locator, Problem};
use crate::Element;
use crate::notation::row;
use crate::poly::Poly;

struct Row {
    mu: isize,
    sigma: Poly,
    /// By how much sigma misses the next syndrome; the last row has none.
    discrepancy: Option<Element>,
    length: isize,
    /// The earlier row that corrected sigma.
    rho: Option<isize>,
}

pub(super) fn locator(problem: &Problem<'_>) -> Locator {
    let Problem { field, page, syndromes, .. } = problem;
    let row = |mu: isize, sigma: Poly, length, rho| {
        let next = (mu as usize) < syndromes.len();
        let discrepancy = next.then(|| problem.discrepancy(&sigma, syndromes, mu as usize));
        Row { mu, sigma, discrepancy, length, rho }
    };
    let start = Row { mu: -1, sigma: Poly::one(), discrepancy: Some(1), length: 0, rho: None };
    let mut earlier = vec![start];
    let mut current = row(0, Poly::one(), 0, None);
    while let Some(discrepancy) = current.discrepancy {
        let Row { mu, ref sigma, length, .. } = current;
        let next = if discrepancy == 0 {
            row(mu + 1, sigma.clone(), length, None)
        } else {
            // The row with the largest rho - l gives the shortest register. The nearest row need not.
            let usable = earlier.iter().filter_map(|row| Some((row, row.discrepancy.filter(|&d| d != 0)?)));
            let (rho, its_discrepancy) =
                usable.rev().max_by_key(|(row, _)| row.mu - row.length).expect("row -1 is always usable");
            let shifted = rho.sigma.shifted((mu - rho.mu) as usize);
            let correction = shifted.scaled(field, field.div(discrepancy, its_discrepancy));
            row(mu + 1, sigma.sub(field, &correction), length.max(rho.length + mu - rho.mu), Some(rho.mu))
        };
        earlier.push(std::mem::replace(&mut current, next));
    }

    page.heading("Berlekamp's table");
    page.row(|| row!["mu", "sigma(x)", "d", "l", "mu-l", "rho"]);
    for Row { mu, sigma, discrepancy, length, rho } in earlier.iter().chain([&current]) {
        page.row(|| {
            let discrepancy = discrepancy.map_or("-".into(), |value| problem.element(value));
            let rho = rho.map_or(String::new(), |rho| rho.to_string());
            row![mu, problem.poly(sigma), discrepancy, length, mu - length, rho]
        });
    }
    Locator { polynomial: current.sigma, length: current.length as usize }
}
