//! The cyclic Chien search.

use std::sync::Arc;

use bchgen_code::Element;
use bchgen_rtl::{Expr, Module};

use crate::{
    Error, Plan, Solver,
    arithmetic::{LinearMap, gf2_map},
    solver::{self, Coefficient},
    unit::{Context, Unit},
};

fn description(loops: bool) -> String {
    let how = match loops {
        true => {
            "Cyclic Chien search. Each term is loaded with a coefficient and then multiplied by a constant on \
             every step."
        }
        false => "Chien search of the whole word at once, with a lane for each symbol.",
    };
    format!(
        "{how} Where the locator's terms add up to zero, the symbol is in error.\n\nThe powers are centred on \
         the middle term and the middle lane. That scales each sum, keeps its zeros, and makes the constants \
         sparse."
    )
}

/// Whether a word's last beat has lanes that are not searched.
pub(crate) fn has_spare_lanes(plan: &Plan) -> bool {
    plan.codes().iter().any(|code| plan.shape.lanes_in_last_round(code, code.n()) < plan.shape.lanes)
}

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, shape, algebra) = (cx.plan, cx.plan.shape, &cx.algebra);
    let (field, loops) = (algebra.field(), plan.most_rounds() > 1);
    let mut u = cx.unit("chien", &description(loops));
    let start = u.input_if(loops, "start", "load the coefficients");
    let coefficients = solver::coefficients(plan);
    let inputs: Vec<_> = coefficients.iter().map(|c| u.input(&c.port, algebra.bits(), &c.doc)).collect();
    let ends = loops && has_spare_lanes(plan);
    let last = u.input_if(ends, "last_round", "the sums are those of a word's last beat");
    let code = if ends { cx.code_input(&mut u) } else { Expr::zero(0) };
    let live = cx.live_lanes(&last, &code, |code| shape.lanes_in_last_round(code, code.n()));

    let mut terms = Vec::new();
    for (coefficient, input) in coefficients.iter().zip(&inputs) {
        let (name, step) = (&coefficient.term, coefficient.exponent * shape.lanes as i64);
        if !loops {
            terms.push(u.stage(name, input));
            continue;
        }
        u.comment(match step {
            0 => format!("{} stays as it is.", coefficient.port),
            _ => format!("{} times beta^{step} a beat.", coefficient.port),
        });
        let term = u.state(name, algebra.bits());
        let moved = algebra.scale(&mut u, &format!("{name}_moved"), term.tail(), algebra.beta(step));
        match algebra.beta(step) {
            1 => u.update(&term, &[(&start, input)]),
            _ => u.shift(&term, &Expr::bool(true), &start.select(input, &moved)),
        }
        terms.push(term.head().clone());
    }

    u.comment("The polynomials at each lane's symbol.");
    let (locator, evaluator) = coefficients.split_at(plan.equation.degree + 1);
    let (locator_terms, evaluator_terms) = terms.split_at(locator.len());
    let zeros: Vec<Expr> = if plan.stages.shifted_sums {
        (0..shape.lanes).map(|lane| !shifted_sum(cx, &mut u, lane, locator, locator_terms).any()).collect()
    } else if evaluator.is_empty() || matches!(plan.solver, Solver::Peterson { .. }) {
        evaluate(cx, &mut u, "sum", locator, locator_terms, |_| 1).iter().map(|sum| !sum.any()).collect()
    } else {
        // Forney's formula needs x times the derivative. In characteristic 2 that is the odd terms.
        let index = |i: usize| (i % field.characteristic() as usize) as Element;
        let slopes = evaluate(cx, &mut u, "slope", locator, locator_terms, index);
        let rests = evaluate(cx, &mut u, "rest", locator, locator_terms, |i| field.sub(index(i), 1));
        for (lane, slope) in slopes.iter().enumerate() {
            u.output(
                format!("slope_{lane}"),
                slope,
                format!("x times the locator's derivative, in lane {lane}"),
            );
        }
        slopes.iter().zip(rests).map(|(slope, rest)| slope.equals(&rest)).collect()
    };
    if !evaluator.is_empty() {
        for (lane, value) in
            evaluate(cx, &mut u, "value", evaluator, evaluator_terms, |_| 1).iter().enumerate()
        {
            u.output(format!("value_{lane}"), value, format!("the evaluator, in lane {lane}"));
        }
    }

    u.comment("A root counts only within the word.");
    let roots = u.stage("roots", &Expr::concat(zeros.iter().zip(live).map(|(zero, live)| zero & live)));
    u.output("roots", roots, "a flag for each lane whose symbol is in error");
    u.finish()
}

/// The power of beta by which a term is multiplied in `lane`.
fn lane_exponent(plan: &Plan, coefficient: &Coefficient, lane: usize) -> i64 {
    coefficient.exponent * (lane as i64 - plan.schedule().search_origin())
}

/// For each lane, the sum of the terms times their `weight`, a step later.
fn evaluate(
    cx: &Context,
    u: &mut Unit,
    name: &str,
    coefficients: &[Coefficient],
    terms: &[Expr],
    weight: impl Fn(usize) -> Element,
) -> Vec<Expr> {
    let algebra = &cx.algebra;
    let used: Vec<_> = (0..terms.len()).filter(|&i| weight(i) != 0).collect();
    let factor = |i: usize, lane| {
        algebra.field().mul(weight(i), algebra.beta(lane_exponent(cx.plan, &coefficients[i], lane)))
    };
    let factors: Vec<_> =
        (0..cx.plan.shape.lanes).map(|lane| used.iter().map(|&i| factor(i, lane)).collect()).collect();
    let terms: Vec<_> = used.iter().map(|&i| terms[i].clone()).collect();
    let sums = algebra.combine(u, &format!("{name}s"), &terms, &factors);
    sums.iter().enumerate().map(|(lane, sum)| u.stage(&format!("{name}_{lane}"), sum)).collect()
}

/// The locator in one lane, two steps later. Where alpha is x, a term's factor is a shift, so the terms are
/// added as they are and the lane reduces once.
fn shifted_sum(
    cx: &Context,
    u: &mut Unit,
    lane: usize,
    coefficients: &[Coefficient],
    terms: &[Expr],
) -> Expr {
    let (field, bits) = (cx.algebra.field(), cx.algebra.bits());
    let step = i64::from(cx.plan.code(0).root_step());
    let shifts: Vec<_> = coefficients.iter().map(|c| step * lane_exponent(cx.plan, c, lane)).collect();
    let (lowest, highest) =
        shifts.iter().fold((0, 0), |(lowest, highest), &shift| (shift.min(lowest), shift.max(highest)));
    let width = bits + (highest - lowest) as usize;
    let placed = terms
        .iter()
        .zip(&shifts)
        .map(|(term, shift)| Expr::concat([&Expr::zero((shift - lowest) as usize), term]));
    let total = placed.fold(Expr::zero(width), |sum, term| sum ^ term.resize(width));
    let unreduced = u.stage(&format!("unreduced_{lane}"), &total);
    let images = vec![(0..width as i64).map(|bit| field.exp(lowest + bit)).collect()];
    let sum = gf2_map(u, &format!("reduced_{lane}"), &unreduced, &LinearMap::new(bits, images));
    u.stage(&format!("sum_{lane}"), &sum)
}
