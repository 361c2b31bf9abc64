//! The list of a word's erasures: the syndrome unit records it, and the solver uses it up.
//!
//! It is a stack with an entry for each beat that has an erasure: the inverse locator of the beat's first
//! symbol, and its flags. It has room for one more than the solver has iterations, so a word with too many
//! erasures, however many, leaves one over.

use bchgen_rtl::{Bits, Expr};

use crate::{
    Plan,
    arithmetic::encode_element,
    syndrome::accumulate,
    unit::{Bundle, Context, Unit},
};

fn entries(plan: &Plan) -> usize {
    plan.most_rounds().min(plan.equation.iterations + 1)
}

fn place(entry: usize) -> String {
    format!("erasure_place_{entry}")
}

fn lanes(entry: usize) -> String {
    format!("erasure_lanes_{entry}")
}

const PLACE_DOC: &str = "1 / X of the first symbol of a beat with erasures";
const LANES_DOC: &str = "that beat's flags; 0 past the end of the list";

/// Adds the stack and its outputs to the syndrome unit.
pub(crate) fn record(cx: &Context, u: &mut Unit, advance: &Expr, beat: &Bundle, erased: &Expr) {
    let (plan, algebra) = (cx.plan, &cx.algebra);
    let first = beat.get("first");
    let start =
        cx.by_code(&beat.get("code"), |code| algebra.constant(code.beta(-plan.schedule().origin(code))));
    if plan.most_rounds() == 1 {
        let flags = u.stage(&lanes(0), erased);
        u.output(place(0), start, PLACE_DOC);
        u.output(lanes(0), flags, LANES_DOC);
        return;
    }

    u.comment("A stack of the beats that have erasures. A word's first beat empties it.");
    let mut here = start.clone();
    accumulate(u, true, "next_place", algebra.bits(), advance, |u, next| {
        here = u.wire("place", first.select(&start, next));
        algebra.scale(u, "place_moved", &here, algebra.beta(plan.shape.lanes as i64))
    });
    let push = u.wire("push", erased.any());
    let (mut place_above, mut lanes_above) = (here, erased.clone());
    for entry in 0..entries(plan) {
        let held = accumulate(u, true, &place(entry), algebra.bits(), advance, |_, old| {
            push.select(&std::mem::replace(&mut place_above, old.clone()), old)
        });
        u.output(place(entry), held, PLACE_DOC);
        let held = accumulate(u, true, &lanes(entry), erased.width(), advance, |_, old| {
            let old = old.gated(&!&first);
            push.select(&std::mem::replace(&mut lanes_above, old.clone()), &old)
        });
        u.output(lanes(entry), held, LANES_DOC);
    }
}

/// Adds the stack to the solver's inputs.
pub(crate) fn inputs(cx: &Context, u: &mut Unit, list: &mut Bundle) {
    for entry in 0..entries(cx.plan) {
        list.set(place(entry), u.input(place(entry), cx.algebra.bits(), PLACE_DOC));
        list.set(lanes(entry), u.input(lanes(entry), cx.plan.shape.lanes, LANES_DOC));
    }
}

/// Takes an erasure off `list` if `allowed`. Returns whether there was one, and its 1 / X.
pub(crate) fn take(
    cx: &Context,
    u: &mut Unit,
    prefix: &str,
    list: &mut Bundle,
    allowed: &Expr,
) -> (Expr, Expr) {
    let (algebra, width) = (&cx.algebra, cx.plan.shape.lanes);
    let flags = list.get(&lanes(0));
    let (rest, offset) = if width == 1 {
        (Expr::bool(false), algebra.constant(1))
    } else {
        let rest = u.wire(format!("{prefix}later_lanes"), &flags & (&flags - Expr::constant(width, 1)));
        // With one flag set, this XOR of constants picks the flag's own.
        let offsets: Vec<_> =
            (0..width).map(|lane| encode_element(algebra.field(), algebra.beta(lane as i64))).collect();
        let rows = (0..algebra.bits()).map(|bit| Bits::from_fn(width, |lane| offsets[lane] >> bit & 1 == 1));
        let offset = u.wire(format!("{prefix}lane_offset"), (&flags ^ &rest).linear(rows.collect()));
        (rest, offset)
    };
    let inverse_locator = algebra.multiply(u, &format!("{prefix}erasure"), &list.get(&place(0)), &offset);

    let pop = u.wire(format!("{prefix}pop"), allowed & !rest.any());
    for entry in 0..entries(cx.plan) {
        let (own_place, own_lanes) = (list.get(&place(entry)), list.get(&lanes(entry)));
        let kept = if entry == 0 { allowed.select(&rest, &own_lanes) } else { own_lanes };
        let below = list.find(&lanes(entry + 1)).unwrap_or_else(|| Expr::zero(width));
        list.set(lanes(entry), pop.select(&below, &kept));
        list.set(
            place(entry),
            pop.select(&list.find(&place(entry + 1)).unwrap_or_else(|| own_place.clone()), &own_place),
        );
    }
    (allowed & flags.any(), inverse_locator)
}
