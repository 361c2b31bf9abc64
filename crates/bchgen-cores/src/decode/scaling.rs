//! The factors by which the scaler moves the locator of a word of variable length.
//!
//! Coefficient i needs y^e(i), where y is beta to the distance between the two origins and e(i) is the exponent
//! of its term. A factor that all share does no harm, so e(0) is taken off. The syndrome unit runs a register through
//! a few powers of y while the word comes in, and the scaler gets the others by multiplying.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use crate::{
    kit::{Context, Field, Record, State, Unit},
    plan::Plan,
};

/// The powers of y that [`exponents`] lists, the first lowest.
pub(super) const LENGTH_POWERS: Field =
    Field { name: "length_powers", doc: "some powers of beta to the word's length, for the scaler" };

fn exponent(plan: &Plan, code: &Code, place: usize) -> i64 {
    plan.coefficient_exponent(code, place) - plan.term_exponent(0)
}

/// From one group of coefficients to the next.
fn stride(plan: &Plan) -> i64 {
    (plan.term_exponent(1) - plan.term_exponent(0)) * plan.scaler_folding().0 as i64
}

/// The group in which `multiplier` passes from the locator to the evaluator, if it does.
fn crossing(plan: &Plan, multiplier: usize) -> Option<usize> {
    let multipliers = plan.scaler_folding().0;
    let group = (plan.equation.degree + 1).checked_sub(multiplier + 1)? / multipliers + 1;
    (group * multipliers + multiplier < plan.coefficients()).then_some(group)
}

/// The powers of y that have a register.
fn exponents(plan: &Plan) -> Vec<i64> {
    let (multipliers, groups) = plan.scaler_folding();
    let places = (0..multipliers)
        .flat_map(|m| [Some(m), crossing(plan, m).map(|group| group * multipliers + m)])
        .flatten();
    let of_codes = |place| plan.codes().iter().map(move |code| exponent(plan, code, place));
    let mut all: Vec<_> = places.flat_map(of_codes).chain((groups > 1).then(|| stride(plan))).collect();
    all.retain(|&exponent| exponent != 0);
    all.sort_unstable();
    all.dedup();
    all
}

/// Adds those registers to the syndrome unit, if the core needs any.
pub(super) fn accumulate(cx: &Context, u: &mut Unit, advance: &Expr, first: &Expr) -> Option<Expr> {
    let (plan, algebra, lanes) = (cx.plan, &cx.algebra, cx.plan.shape.lanes as i64);
    let exponents = (plan.variable_length() && plan.loops() && plan.scales_locator())
        .then(|| exponents(plan))
        .filter(|all| !all.is_empty())?;
    u.comment(
        "Powers of y, which is beta to the distance from the word's end to where the search counts from.",
    );
    let register = |(index, &exponent): (usize, &i64)| {
        let name = format!("length_power_{index}");
        let power = u.accumulate(true, &name, algebra.bits(), advance, |u, old| {
            let moved = algebra.scale(u, &format!("{name}_moved"), old, algebra.beta(-exponent * lanes));
            first.select(
                &algebra.constant(algebra.beta(exponent * (plan.search_origin() + 1 - lanes))),
                &moved,
            )
        });
        u.describe(&power, format!("y^{exponent}"));
        power
    };
    Some(Expr::concat(exponents.iter().enumerate().map(register)))
}

/// What the scaler knows of a word's length as it loads the word, and from then on.
pub(super) struct Factors<'a> {
    pub loading: &'a Record,
    pub held: &'a Record,
    /// It has no word, or is loading one.
    pub idle: &'a Expr,
    pub next_group: &'a Expr,
}

impl Factors<'_> {
    /// The next value of the `factor` of `multiplier`.
    pub fn next(&self, cx: &Context, u: &mut Unit, multiplier: usize, factor: &State) -> Expr {
        let (plan, algebra, exponents) = (cx.plan, &cx.algebra, exponents(cx.plan));
        let (multipliers, groups) = plan.scaler_folding();
        let power = |record: &Record, exponent: i64| match exponents.binary_search(&exponent) {
            Ok(index) => record.get(LENGTH_POWERS).slice(index * algebra.bits(), algebra.bits()),
            Err(_) => algebra.constant(1),
        };
        let at =
            |record: &Record, place| cx.by_code(record, |code| power(record, exponent(plan, code, place)));
        let first = at(self.loading, multiplier);
        if groups == 1 {
            return first;
        }
        let mut later = algebra.multiply(
            u,
            &format!("next_factor_{multiplier}"),
            factor.tail(),
            &power(self.held, stride(plan)),
        );
        if let Some(group) = crossing(plan, multiplier) {
            later = self
                .next_group
                .is(group as u64)
                .select(&at(self.held, group * multipliers + multiplier), &later);
        }
        self.idle.select(&first, &later)
    }
}
