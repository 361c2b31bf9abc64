//! The ends of words that have their code's one length.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use super::tracker::{MessageEnds, Tracker};
use crate::{
    bits::{cleared_unless, sign},
    kit::{Context, Countdown, Unit, by_round},
};

pub(super) const ENCODER: &str = "Takes messages and counts their beats. Behind a message, and behind an early \
    tlast, it lowers `ready` and makes up beats of zeros until a codeword's beats are full.";
pub(super) const DECODER: &str = "Takes received words and counts their beats. Behind an early tlast it lowers \
    `ready`, makes up beats of zeros until the word is full, and sets `frame_error`.";

/// The count of a word's `rounds`.
pub(super) fn count_rounds(cx: &Context, at: &mut Tracker, rounds: impl Fn(&Code) -> usize) -> Countdown {
    let (plan, Tracker { u, tick, first, record, .. }) = (cx.plan, at);
    let most = plan.codes().iter().map(&rounds).max().unwrap_or(1);
    if !plan.is_switched() {
        return Countdown::cyclic(u, Unit::shared_state, "rounds_left", most, tick);
    }
    // A first beat is never the last, so `last` need not wait for the code.
    let width = Countdown::width(most).max(2);
    let counted = u.shared_state("rounds_left", width);
    let full = cx.by_code(record, |code| Countdown::value_at(width, rounds(code), 0));
    let full = u.described_wire("rounds_left_at_first", full, "the rounds of the word's code, less 2");
    let value = u.wire("rounds_left_now", first.select(&full, counted.head()));
    let last = sign(counted.head());
    u.reset_state(&counted, &Expr::zero(width));
    u.update(&counted, &[(tick, &cleared_unless(&!&last, &Countdown::decrement(&value)))]);
    Countdown { value, last, mirrored: None }
}

pub(super) fn message_ends(cx: &Context, at: &mut Tracker) -> MessageEnds {
    let round = count_rounds(cx, at, |code| cx.plan.encoder_rounds(code));
    let overlay = cx.by_code(&at.record, |code| by_round(&round.value, &cx.encoder_overlay(code)));
    let is_overlaid = overlay.as_constant().is_none_or(|overlay| !overlay.is_zero());
    MessageEnds {
        message: is_message_end(cx, at, &round),
        word: round.last,
        overlay: is_overlaid.then_some(overlay),
    }
}

/// Whether this round holds the message's last symbol. It is worked out a round ahead where it can be.
fn is_message_end(cx: &Context, at: &mut Tracker, round: &Countdown) -> Expr {
    let shape = cx.plan.shape;
    if cx.plan.codes().iter().all(|code| shape.message_rounds(code) == cx.plan.encoder_rounds(code)) {
        return round.last.clone();
    }
    let next_is_end = cx.by_code(&at.record, |code| match shape.message_rounds(code).checked_sub(2) {
        Some(before) => round.value.equals(&Countdown::value_at(
            round.value.width(),
            cx.plan.encoder_rounds(code),
            before,
        )),
        None => Expr::bool(false),
    });
    let at_once = &at.first & cx.by_code(&at.record, |code| Expr::bool(shape.message_rounds(code) == 1));
    if next_is_end.as_constant().is_some() {
        return at_once;
    }
    let foreseen = at.u.shared_state("at_message_end", 1);
    at.u.describe(foreseen.head(), "this round ends the message, as was seen a round ahead");
    at.u.flag(&foreseen, false, &at.tick, &next_is_end);
    foreseen.head() | at_once
}
