//! Decides when the search rests: on a clean word, and between words.

use bchgen_rtl::Expr;

use super::solution::{DEGREE, Solution};
use crate::kit::{Context, Staged, Unit};

/// The first round of a clean word on which the terms are at rest: its degree and the decision take one each.
pub(crate) const FIRST_ROUND: usize = 2;

/// High on the steps on which the search for `solution` is to drop its terms. `searching` is high from the step
/// after it has loaded a word until that word has passed.
pub(super) fn place(
    cx: &Context,
    top: &mut Unit,
    channel: usize,
    solution: &Staged<Solution>,
    searching: &Expr,
) -> Staged {
    if !cx.plan.loops() {
        return solution.beside(Expr::bool(false));
    }
    let name = |what| cx.plan.shape.instance(what, channel);
    let (idle, found) = (!searching, solution.record.get(DEGREE));
    // The verdict has the same register, so synthesis builds only one.
    let degree = top.state(&name("degree"), found.width());
    let loads = top.start_or_idle(&solution.done, &idle);
    top.update(&degree, &[(&loads, &found)]);
    let no_roots = (idle | !degree.tail().any()) & !&solution.done;
    // It clears many flip-flops, so it is a plain register where the next word announces itself.
    let rests = match &solution.finishing {
        Some(finishing) => top.next_round(&name("search_rests"), &(no_roots & !finishing)),
        None => {
            let no_roots = top.next_round(&name("no_roots"), &no_roots);
            top.wire(name("search_rests"), no_roots & !solution.loads_search())
        }
    };
    top.describe(&rests, "the search has nothing to find: its word is clean, or has passed");
    solution.beside(rests)
}
