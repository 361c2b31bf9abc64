//! Peterson-Gorenstein-Zierler: the locator and the error values, each from a system of linear equations.

use super::{Locator, Problem};
use crate::notation::row;
use crate::poly::Poly;
use crate::{Element, Field};

/// The rows of a square matrix, each with its right-hand side behind it.
type System = Vec<Vec<Element>>;

/// With v errors, the matrix of v x v syndromes is the largest that is not singular.
pub(super) fn locator(problem: &Problem<'_>) -> Locator {
    let Problem { code, field, page, syndromes, .. } = problem;
    page.heading("Peterson-Gorenstein-Zierler: the number of errors v, and the locator");
    for errors in (1..=code.t()).rev() {
        let equation = |i: usize| [&syndromes[i..i + errors], &[field.neg(syndromes[i + errors])]].concat();
        let system: System = (0..errors).map(equation).collect();
        let (determinant, solution) = solve(field, system.clone());
        page.line(|| {
            format!("v = {errors}: the matrix of syndromes has determinant {}", problem.element(determinant))
        });
        if determinant != 0 {
            show(problem, &system, &solution, |i| format!("Lambda{}", errors - i));
            page.line(|| "The remaining syndromes must obey the same recurrence.".into());
            let polynomial = Poly::from_word(&[&solution[..], &[1]].concat());
            return Locator { polynomial, length: errors };
        }
    }
    page.line(|| "v = 0: no matrix is regular, so every syndrome must be 0.".into());
    Locator { polynomial: Poly::one(), length: 0 }
}

/// The first syndromes are sums of the values times powers of their locations: a Vandermonde system.
pub(super) fn values(problem: &Problem<'_>, powers: &[usize]) -> Vec<Element> {
    let equation = |j: usize| {
        let weights =
            powers.iter().map(|&power| problem.code.beta(power as i64 * problem.syndrome_number(j) as i64));
        weights.chain([problem.syndromes[j]]).collect()
    };
    let system: System = (0..powers.len()).map(equation).collect();
    let (_, values) = solve(problem.field, system.clone());
    problem.page.heading("Error values, from a Vandermonde system");
    show(problem, &system, &values, |i| format!("e(x^{})", powers[i]));
    values
}

/// Gauss-Jordan elimination: the determinant and, unless that is zero, the solution.
fn solve(field: &Field, mut system: System) -> (Element, Vec<Element>) {
    let size = system.len();
    let mut determinant = 1;
    for column in 0..size {
        let Some(pivot) = (column..size).find(|&row| system[row][column] != 0) else {
            return (0, Vec::new());
        };
        if pivot != column {
            system.swap(pivot, column);
            determinant = field.neg(determinant);
        }
        let lead = system[column][column];
        determinant = field.mul(determinant, lead);
        let unit: Vec<Element> = system[column].iter().map(|&entry| field.div(entry, lead)).collect();
        for row in &mut system {
            let factor = row[column];
            row.iter_mut()
                .zip(&unit)
                .for_each(|(entry, &u)| *entry = field.sub(*entry, field.mul(factor, u)));
        }
        system[column] = unit;
    }
    (determinant, system.iter().map(|row| row[size]).collect())
}

fn show(problem: &Problem<'_>, system: &System, solution: &[Element], unknown: impl Fn(usize) -> String) {
    for (i, equation) in system.iter().enumerate() {
        problem.page.row(|| {
            let mut entries: Vec<String> = equation.iter().map(|&entry| problem.element(entry)).collect();
            let right = entries.pop().unwrap_or_default();
            let (equals, so) = if i == (system.len() - 1) / 2 { ("| = |", "|  so") } else { ("|   |", "|") };
            let solved = format!("{} = {}", unknown(i), problem.element(solution[i]));
            [row!["|"], entries, row!["| |", unknown(i), equals, right, so, solved]].concat()
        });
    }
}
