//! Holds a frame back until the decoder's units have time for it.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use crate::{
    bits::{sign, signed},
    kit::{CODE, Context, Countdown, Record, Unit},
    stream::FURTHER_ROUNDS,
};

/// Whether the next beat must wait, since the units behind are still busy with the frame before.
pub(super) fn is_too_soon(
    cx: &Context,
    u: &mut Unit,
    enters: &Expr,
    is_last: &Expr,
    record: &Record,
) -> Expr {
    let (plan, ends) = (cx.plan, &(enters & is_last));
    let ids = 0..plan.codes().len();
    let shortest = plan.shape.depth * if plan.variable_length() { 1 } else { plan.fewest_rounds() };
    let mut wait = |name: &str, id_after: fn(usize) -> usize| {
        let spacing = |id: usize| plan.spacing(id, id_after(id));
        let longest = ids.clone().map(spacing).max().unwrap_or(0);
        if longest <= shortest {
            return (Expr::bool(false), Expr::bool(false));
        }
        u.comment("A frame's last beat waits until the solver and the search have time for it.");
        let width = Countdown::width(longest);
        let id_of = |code: &Code| plan.codes().iter().position(|known| known == code).unwrap_or(0);
        let full = match plan.variable_length() {
            true => own_spacing(cx, u, record, width),
            false => cx.by_code(record, |code| Countdown::value_at(width, spacing(id_of(code)), 0)),
        };
        let held = u.shared_state(&format!("{name}_up"), width);
        let waiting = !sign(held.head());
        u.reset_state(&held, &Countdown::mirror(&signed(width, -1)));
        u.update(&held, &[(ends, &Countdown::mirror(&full)), (&waiting, &Countdown::advance(held.head()))]);
        let left = u.wire(name, Countdown::mirror(held.head()));
        (waiting, pause(cx, u, ends, &left))
    };
    let (busy, paused) = wait("busy_left", |id| id);
    if !plan.drains_on_change() {
        return (is_last & busy) | paused;
    }
    let (draining, _) = wait("drain_left", |id| id + 1);
    // `code` follows an input on a first beat, which `ready` must not; this is its copy from a step before.
    let current = u.stage("current_code", &record.get(CODE));
    let previous = u.capture("previous_code", ends, &record.get(CODE));
    is_last & (busy | (draining & previous.differs(&current)))
}

/// Whether the solver still reads the syndromes of the frame before, whose last beat started the count `left`.
fn pause(cx: &Context, u: &mut Unit, ends: &Expr, left: &Expr) -> Expr {
    let Some(last) = cx.plan.pause().checked_sub(1) else { return Expr::bool(false) };
    let paused = u.shared_state("paused", 1);
    u.describe(paused.head(), "the solver is reading the syndromes, so no beat may change them");
    let is_over = left.equals(&Countdown::value_at(left.width(), cx.plan.spacing(0, 0), last));
    u.flag(&paused, false, &Expr::bool(true), &(ends | (paused.head() & !is_over)));
    paused.head().clone()
}

/// Where a [`Countdown`] of `width` bits starts for a word of variable length: the search takes as long as the
/// word did, and no word takes less than the solver.
fn own_spacing(cx: &Context, u: &mut Unit, record: &Record, width: usize) -> Expr {
    let (depth, least) = (cx.plan.shape.depth, cx.plan.least_rounds());
    let floor = Countdown::value_at(width, least * depth, 0);
    if least >= cx.plan.most_rounds() {
        return floor;
    }
    let further = record.get(FURTHER_ROUNDS);
    let beats = further.resize(width) * signed(width, depth as i64);
    let own = if depth == 1 { Countdown::decrement(&beats) } else { beats + signed(width, depth as i64 - 2) };
    let is_short = further.less_than(&Expr::constant(further.width(), least as u64));
    u.described_wire("spacing", is_short.select(&floor, &own), "the steps that this frame needs, less 2")
}
