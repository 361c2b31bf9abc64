//! The key equation's solvers: from syndromes to the error locator and evaluator.

mod divider;
mod folded;
mod peterson;
mod previous_ram;
mod ram_rings;
mod recursion;
mod rings;
mod section;
mod serial;
mod shared_factor;
mod squares;
mod timing;

use bchgen_rtl::Expr;

pub(crate) use self::folded::section_prefix;
use self::recursion::Row;
use super::{
    solution::{DEGREE, SPARE_DISTANCE, Solution, UNCORRECTABLE, UNLOADING_DOC, coefficients},
    syndrome::Syndromes,
};
use crate::{
    Error,
    kit::{Block, Context, Signals, Staged, Unit},
    plan::{Plan, Solver},
    stream::FRAME_ERROR,
};

/// The steps from the syndromes to the locator.
pub(super) fn latency(plan: &Plan) -> usize {
    plan.solver.latency(&plan.equation, plan.shape.depth)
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
    let (form, update, gamma) = match plan.solver.divides() {
        true => (
            "with one division",
            "current[j] - quotient * previous[j]",
            "`quotient` is the discrepancy over gamma, the discrepancy of the latest swap",
        ),
        false => (
            "without inversion",
            "gamma * current[j] - discrepancy * previous[j]",
            "`gamma` is the discrepancy of the latest swap",
        ),
    };
    let recursion = format!(
        "Berlekamp's iteration, {form}, in {} iterations. One row of {} coefficients holds the \
         locator times the syndromes, divided by a power of x that grows with each iteration, with the locator \
         itself above that. So the next discrepancy is always its lowest coefficient, and each iteration is:\n\n  \
         current[j-1] <= {update}\n  \
         previous[j]  <= swap ? current[j] : previous[j]\n\n{layout}{gamma}. `slack` \
         is the distance that the errors so far leave unused. A word that ends with it below zero has too many errors.",
        equation.iterations,
        equation.cells()
    );
    match plan.solver {
        Solver::Detector => unreachable!("a core that only detects has no solver"),
        Solver::Peterson { .. } => peterson::description(equation).to_owned(),
        Solver::Unrolled => {
            format!("{recursion}\n\nEach iteration has logic of its own, whose names start with its number.")
        }
        Solver::Folded(folding) => format!("{recursion}\n\n{}", folded::description(plan, &folding)),
    }
}

pub(super) fn build(
    cx: &Context,
    given: &Staged<Syndromes>,
) -> Result<Block<Staged<Syndromes>, Staged<Solution>>, Error> {
    let plan = cx.plan;
    let mut u = cx.unit("berlekamp", &description(plan));
    let powers: Vec<_> = plan.syndrome_sources().iter().map(|source| source.power).collect();
    let inputs = given.beside(given.inputs(cx, &mut u));
    let syndromes = inputs.beside(in_solver_order(cx, &mut u, &powers, &inputs));
    let start = inputs.map(|inputs| inputs.done.clone());

    let solution = match plan.solver {
        Solver::Detector => unreachable!("a core that only detects has no solver"),
        Solver::Peterson { stages } => {
            peterson::solve(cx, &mut u, stages, &start, &syndromes, &inputs.record)
        }
        Solver::Unrolled => {
            let row = Row::first(cx, &mut u, &syndromes, &inputs);
            unrolled(cx, &mut u, &start, row)
        }
        Solver::Folded(folding) => {
            let row = Row::first(cx, &mut u, &syndromes, &inputs);
            match folding.in_ram {
                true => ram_rings::solve(cx, &mut u, &folding, &start, &row)?,
                false => folded::solve(cx, &mut u, &folding, start, row)?,
            }
        }
    };
    let Solution { done, finishing, unloading, coefficients: values, record } =
        u.on_stage("done", &solution, given.stage() + latency(plan));

    u.comment(cx.wording("The results stand while `done` is high.", "The results."));
    u.port_group("To the search");
    let mut findings = record.only(if plan.code(0).extended() {
        &[DEGREE, UNCORRECTABLE, SPARE_DISTANCE]
    } else {
        &[DEGREE, UNCORRECTABLE]
    });
    findings.set(UNCORRECTABLE, record.get(UNCORRECTABLE) | record.flag(FRAME_ERROR, false));
    let outputs = Solution {
        done: u.timing_output("done", done, "the outputs hold a word's results"),
        // A scaler would come between it and the search.
        finishing: finishing
            .as_ref()
            .filter(|_| !plan.scales_locator())
            .map(|finishing| u.output("finishing", finishing, "`done` comes on the word's next step")),
        unloading: unloading.as_ref().map(|unloading| u.output("unloading", unloading, UNLOADING_DOC)),
        coefficients: coefficients(plan)
            .iter()
            .zip(values)
            .filter(|(c, _)| c.shifts_from.is_none())
            .map(|(c, value)| u.output(&c.port, value, &c.doc))
            .collect(),
        record: findings
            .and(&record.without(&[DEGREE, UNCORRECTABLE, SPARE_DISTANCE, FRAME_ERROR]))
            .outputs(&mut u, &inputs.record),
    };
    u.into_block(inputs, solution.beside(outputs))
}

/// The syndromes of the word's own code, which the inputs hold at `powers`, as the solver takes them.
fn in_solver_order(cx: &Context, u: &mut Unit, powers: &[i64], inputs: &Syndromes) -> Vec<Expr> {
    let codes = cx.plan.codes();
    let orders: Vec<_> = codes.iter().map(|code| cx.plan.solver_syndromes(code)).collect();
    let find = |power: i64| Some(inputs.syndromes[powers.binary_search(&power).ok()?].clone());
    let choose = |place: usize| {
        // Where a weaker code has none, any will do.
        let any = find(orders.iter().find_map(|order| order[place])?)?;
        let mut own = orders.iter().map(|order| order[place].and_then(find));
        let chosen = cx.by_code(&inputs.record, |_| own.next().flatten().unwrap_or_else(|| any.clone()));
        Some(u.wire(format!("own_syndrome_{place}"), chosen))
    };
    (0..orders[0].len()).filter_map(choose).collect()
}

fn unrolled(cx: &Context, u: &mut Unit, start: &Staged, row: Row) -> Staged<Solution> {
    let mut row = start.beside(row);
    for iteration in 1..=cx.plan.equation.iterations {
        let prefix = format!("i{iteration}_");
        u.comment(format!("Iteration {iteration}."));
        let next = row.iterate(cx, u, &prefix);
        let mut staged =
            |name: &str, values: Vec<Expr>| u.pipe_each(&format!("{prefix}{name}"), &row.beside(values));
        let (current, previous) = (staged("current", next.current), staged("previous", next.previous));
        row = current.map(|current| Row {
            current: current.clone(),
            previous: previous.into_inner(),
            last_syndrome: next.last_syndrome,
            control: next.control.map_signals(|name, value| u.stage(&format!("{prefix}{name}"), value)),
        });
    }
    let done = u.align_pulse("start", start, row.stage());
    done.map(|done| row.into_inner().solution(cx, u, done.clone()))
}
