//! The key equation's solvers: from syndromes to the error locator and evaluator.

mod folded;
mod peterson;
mod recursion;
mod timing;

use std::sync::Arc;

use bchgen_rtl::{Expr, Module};

pub(crate) use self::folded::section_prefix;
use self::recursion::Row;
use crate::{
    Error, Plan, Solver, erasures, syndrome,
    unit::{Bundle, Context, Notes, Unit},
};

/// The notes that every solver passes on.
const PASSING: &[&str] = &["code", "closing", "odd", "extension_erased"];
/// The notes that every solver makes.
const FINDINGS: &[&str] = &["degree", "hopeless", "margin"];

/// What a solver has when `done`.
struct Solution {
    done: Expr,
    /// The locator's coefficients, then the evaluator's.
    coefficients: Vec<Expr>,
    notes: Bundle,
}

/// A coefficient that the solver hands to the search.
pub(crate) struct Coefficient {
    pub port: String,
    /// The name of the search's register for it.
    pub term: String,
    /// The power of beta by which that term grows from one symbol to the next.
    pub exponent: i64,
    pub doc: String,
}

/// The locator's coefficients, then the evaluator's.
pub(crate) fn coefficients(plan: &Plan) -> Vec<Coefficient> {
    let (equation, schedule) = (&plan.equation, plan.schedule());
    let locator = (0..=equation.degree).map(|i| Coefficient {
        port: format!("locator_{i}"),
        term: format!("term_{i}"),
        exponent: schedule.term_exponent(i),
        doc: format!("coefficient of x^{i} in the error locator"),
    });
    let evaluator = (0..if equation.binary { 0 } else { equation.degree }).map(|i| Coefficient {
        port: format!("evaluator_{i}"),
        term: format!("evaluator_term_{i}"),
        // Forney's factor X^(1-c) is part of the term. Peterson's evaluator is the error itself, times X^c.
        exponent: match plan.solver {
            Solver::Peterson { .. } => equation.first_root,
            _ => schedule.term_exponent(i) + equation.first_root - 1,
        },
        doc: format!("coefficient of x^{i} in the error evaluator"),
    });
    locator.chain(evaluator).collect()
}

fn description(plan: &Plan) -> String {
    let equation = &plan.equation;
    let layout = match equation.binary {
        true => {
            "A binary code needs only the odd syndromes in `current` and the even ones in `previous`. Above them \
             stand the locator's odd coefficients, and above those its even ones.\n\n"
        }
        false => {
            "The syndromes come highest first, and what is left of them at the end is the evaluator.\n\n"
        }
    };
    let recursion = format!(
        "Berlekamp's iteration, without inversion, in {} iterations. One row of {} coefficients holds the \
         locator times the syndromes, divided by a power of x that grows with each iteration, with the locator \
         itself above that. So the next discrepancy is always its lowest coefficient, and each iteration is:\n\n  \
         current[j-1] <= gamma * current[j] - discrepancy * previous[j]\n  \
         previous[j]  <= swap ? current[j] : previous[j]\n\n{layout}`slack` is the distance that the errors so far leave \
         unused. A word that ends with it below zero has too many errors.",
        equation.iterations,
        equation.cells()
    );
    match plan.solver {
        Solver::Peterson { .. } => peterson::description(equation).to_owned(),
        Solver::Unrolled => {
            format!("{recursion}\n\nEach iteration has logic of its own, whose names start with its number.")
        }
        Solver::Folded(folding) => format!("{recursion}\n\n{}", folded::description(plan, &folding)),
    }
}

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let plan = cx.plan;
    let mut u = cx.unit("berlekamp", &description(plan));
    let start = u.input_if(true, "start", "the inputs hold a word's results");
    let mut syndromes = Bundle::default();
    for source in syndrome::sources(plan) {
        let name = format!("syndrome_{}", source.power);
        syndromes.set(&name, u.input(&name, cx.algebra.bits(), format!("the word at beta^{}", source.power)));
    }
    let powers = plan.equation.syndrome_powers().into_iter();
    let syndromes: Vec<_> = powers.filter_map(|power| syndromes.find(&format!("syndrome_{power}"))).collect();
    let mut notes = Notes::new(plan, &[PASSING, &["doomed"]].concat()).inputs(&mut u);
    if plan.equation.erasures {
        erasures::inputs(cx, &mut u, &mut notes);
    }

    let Solution { done, coefficients: values, mut notes } = match plan.solver {
        Solver::Peterson { stages } => peterson::solve(cx, &mut u, stages, &start, &syndromes, &notes),
        Solver::Unrolled => {
            let row = Row::first(cx, &mut u, &syndromes, notes);
            unrolled(cx, &mut u, &start, row)
        }
        Solver::Folded(folding) => {
            let row = Row::first(cx, &mut u, &syndromes, notes);
            folded::solve(cx, &mut u, &folding, start, row)
        }
    };

    u.comment(cx.wording("The results stand while `done` is high.", "The results."));
    u.timing_output("done", &done, "the outputs hold a word's results");
    for (coefficient, value) in coefficients(plan).iter().zip(values) {
        u.output(&coefficient.port, value, &coefficient.doc);
    }
    notes.set("hopeless", notes.get("hopeless") | notes.flag("doomed", false));
    Notes::new(plan, FINDINGS).outputs(&mut u, &notes);
    Notes::new(plan, PASSING).forward(&mut u, &notes);
    u.finish()
}

/// All the notes that leave the solver.
pub(crate) fn notes(plan: &Plan) -> Notes {
    Notes::new(plan, &[PASSING, FINDINGS].concat())
}

fn unrolled(cx: &Context, u: &mut Unit, start: &Expr, mut row: Row) -> Solution {
    let iterations = cx.plan.equation.iterations;
    for iteration in 1..=iterations {
        let prefix = format!("i{iteration}_");
        u.comment(format!("Iteration {iteration}."));
        let next = row.iterate(cx, u, &prefix);
        let mut staged = |name: &str, values: &[Expr]| -> Vec<_> {
            values
                .iter()
                .enumerate()
                .map(|(j, value)| u.stage(&format!("{prefix}{name}_{j}"), value))
                .collect()
        };
        let (current, previous) = (staged("current", &next.current), staged("previous", &next.previous));
        row = Row {
            current,
            previous,
            border: next.border,
            control: next.control.map(|name, value| u.stage(&format!("{prefix}{name}"), value)),
        };
    }
    row.solution(cx, u.pulse_train("start", start, iterations).remove(iterations))
}
