//! The recursion, folded onto as few multipliers as a word's time allows.

use bchgen_rtl::Expr;

use super::{
    recursion::Row,
    rings,
    section::Section,
    timing::{Counters, Timing},
};
use crate::{
    Error,
    decode::solution::Solution,
    kit::{Context, Staged, Unit},
    plan::{Folding, Plan, Solver},
};

/// What the names in section `section` start with.
pub(crate) fn section_prefix(plan: &Plan, section: usize) -> String {
    match plan.solver {
        Solver::Folded(folding) if folding.share < plan.equation.iterations => format!("s{section}_"),
        _ => String::new(),
    }
}

pub(super) fn description(plan: &Plan, folding: &Folding) -> String {
    let Folding { share, cells, groups, digits, in_ram, .. } = *folding;
    let mut text = match groups {
        1 => "All coefficients are updated at once.".to_owned(),
        _ => format!("The row circles through the multipliers in {groups} groups of {cells}."),
    };
    if digits > 1 {
        text += &format!(" A product takes {digits} steps, a digit of gamma and the discrepancy in each.");
    }
    if in_ram {
        text += " Both rings are in RAM, so a word enters and leaves them a group at a time.";
    }
    if share < plan.equation.iterations {
        text +=
            &format!(" A chain of sections, each with a word of its own, does {share} iterations apiece.");
    }
    text
}

pub(super) fn solve(
    cx: &Context,
    u: &mut Unit,
    folding: &Folding,
    mut start: Staged,
    mut row: Row,
) -> Result<Staged<Solution>, Error> {
    let mut finishing = None;
    for (index, iterations) in folding.sections(&cx.plan.equation).into_iter().enumerate() {
        let prefix = section_prefix(cx.plan, index);
        let counters = Counters::new(cx, u, &prefix, folding, iterations, &start);
        let done = u.pulse_next_round(&format!("{prefix}done"), &counters.finishing);
        finishing = Some((*counters.finishing).clone());
        start = counters.finishing.after(cx.plan.shape.depth, done);
        let timing = Timing::new(u, counters, &Expr::bool(false));
        row = rings::build(&Section::new(cx, u, folding, timing, &row.control), u, &row, iterations)?;
    }
    let mut solution = Solution { finishing, ..row.solution(cx, u, (*start).clone()) };
    if folding.divides {
        // The locator is never scaled, so the search needs no multiplexer for its first coefficient.
        solution.coefficients[0] = cx.algebra.constant(1);
    }
    Ok(start.beside(solution))
}
