//! Holds a solver to `--correct`, where that is less than the distance allows.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use super::solution::{DEGREE, SPARE_DISTANCE, UNCORRECTABLE};
use crate::kit::{Context, Record, Unit};

/// Adds the limit to the findings in `record`. `slack` is the distance that errors and erasures leave unused.
///
/// The solver still takes every syndrome, which is what detects the other errors.
pub(super) fn impose(cx: &Context, u: &mut Unit, record: &mut Record, slack: &Expr) {
    let (plan, equation) = (cx.plan, &cx.plan.equation);
    let Some(limit) = equation.limit else { return };
    // What the margin is with no error, and what each error takes from it.
    let (margin, unsearched, cost) = match equation.erasures {
        true => {
            let margin = slack + record.get(DEGREE).resize(slack.width());
            let doc = "an erasure leaves this as it is, and an error lowers it by one";
            (u.described_wire("margin", margin, doc), equation.punctured - plan.searched_punctures(), 1)
        }
        false => (slack.clone(), equation.punctured, if equation.binary { 1 } else { 2 }),
    };
    let more_than = |errors: usize| {
        cx.by_code(record, |code: &Code| {
            match (equation.iterations_of(code) - unsearched).saturating_sub(cost * errors) {
                0 => Expr::bool(false),
                least => margin.less_than(&Expr::constant(margin.width(), least as u64)),
            }
        })
    };
    let (is_past, is_reached) =
        (more_than(limit), limit.checked_sub(1).map_or_else(|| Expr::bool(true), more_than));
    let is_past = u.described_wire("past_limit", is_past, format!("the errors are more than {limit}"));
    record.set(UNCORRECTABLE, record.get(UNCORRECTABLE) | is_past);
    // A wrong extension bit is one more error.
    let spare = record.get(SPARE_DISTANCE);
    record.set(SPARE_DISTANCE, Expr::concat([spare.bit(0), spare.bit(1) & !is_reached]));
}
