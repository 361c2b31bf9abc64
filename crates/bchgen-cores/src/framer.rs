//! The input stage of both cores: it counts a frame's beats and fills up one that ends early.

use std::sync::Arc;

use bchgen_code::Code;
use bchgen_rtl::{Expr, Module};

use crate::{
    Error,
    unit::{Context, Countdown, Notes, Unit, by_round, cleared_unless, sign, signed, split},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Encoder,
    Decoder,
}

/// What the port `advance` means.
pub(crate) const ADVANCE: &str = "a beat has entered, and this clock is a step";

const ENCODER: &str = "Takes messages and counts their beats. Behind a message, and behind an early tlast, it \
    lowers `ready` and makes up beats of zeros until a codeword's beats are full.";
const DECODER: &str = "Takes received words and counts their beats. Behind an early tlast it lowers `ready`, \
    makes up beats of zeros until the word is full, and marks it doomed.";

/// Where in its frame the beat that is about to enter stands.
struct Position {
    /// The rounds left after this one, less one.
    left: Expr,
    first: Expr,
    last: Expr,
    closing: Expr,
    code: Expr,
    /// The beat enters, and ends a round.
    tick: Expr,
}

pub(crate) fn build(cx: &Context, side: Side) -> Result<Arc<Module>, Error> {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let mut u = match side {
        Side::Encoder => cx.unit("encoder_framer", ENCODER),
        Side::Decoder => cx.unit("decoder_framer", DECODER),
    };
    let s_valid = u.input("s_valid", 1, "the source offers a beat");
    let s_last = u.input("s_last", 1, "the source ends its word here");
    let s_data = u.input("s_data", shape.width() * plan.symbol_bits(), "its symbols, the first lowest");
    let takes_erasures = side == Side::Decoder && plan.equation.erasures;
    let s_erased = takes_erasures.then(|| u.input("s_erased", shape.width(), "its erasure flags"));

    let padding = u.shared_state("padding", 1);
    let enters = u.declare("enters", 1);
    let at = locate(cx, &mut u, &enters);
    let frame_ends = u.wire("frame_ends", &at.last & &at.closing);
    let blocked = match side {
        Side::Encoder => Expr::bool(false),
        Side::Decoder => &frame_ends & too_soon(cx, &mut u, &(&enters & &frame_ends), &at.code),
    };
    let input_ends = match side {
        Side::Encoder => message_ends(cx, &mut u, &at),
        Side::Decoder => at.last.clone(),
    };

    u.comment("A beat enters from the source, or is made up.");
    u.assign(&enters, (padding.head() | &s_valid) & !&blocked);
    let pads_next = match side {
        Side::Encoder => padding.head() | &s_last | (&input_ends & &at.closing),
        Side::Decoder => padding.head() | &s_last,
    };
    u.flag(&padding, false, &enters, &(!&frame_ends & pads_next));
    let ready = u.on_step(&(!padding.head() & !&blocked));
    u.output("ready", ready, "the source's beat is taken");

    u.comment("The beat, with zeros in its spare lanes.");
    let live = cx.live_lanes(&input_ends, &at.code, |code| match side {
        Side::Encoder => shape.lanes_in_last_message_round(code),
        Side::Decoder => shape.lanes_in_last_round(code, code.length()),
    });
    let cleaned = |beat: &Expr| {
        let symbols = split(beat, beat.width() / shape.width());
        let kept =
            symbols.iter().enumerate().map(|(index, symbol)| symbol.gated(&live[index / shape.channels]));
        cleared_unless(&!padding.head(), &Expr::concat(kept))
    };
    let valid = u.pulse("valid", &enters);
    u.output("valid", &valid, "a beat has entered");
    let accumulates = side == Side::Encoder || (shape.depth == 1 && !plan.stages.input_registered);
    if accumulates && plan.most_rounds() > 1 {
        // The encoder's register is cleared on the clock after reset, for which it must be enabled.
        let advance = u.enable("advance", &valid, &enters);
        u.reset_to(&advance, Expr::bool(side == Side::Encoder));
        u.output("advance", advance, ADVANCE);
    }
    let staged = |u: &mut Unit, name: &str, value: &Expr, doc: &str| {
        let value = u.stage(name, value);
        u.output(name, value, doc);
    };
    staged(&mut u, "data", &cleaned(&s_data), "its symbols, the first lowest");
    if let Some(s_erased) = s_erased {
        staged(&mut u, "erased", &cleaned(&s_erased), "its erasure flags");
    }
    staged(&mut u, "first", &at.first, "it holds a word's first symbol");
    staged(&mut u, "last", &at.last, "it holds a word's last symbol");
    let mut notes = crate::unit::Bundle::default();
    if shape.depth > 1 {
        notes.set("closing", u.stage("closing", &at.closing));
    }
    if plan.is_switched() {
        notes.set("code", u.stage("code", &at.code));
    }
    Notes::new(plan, &["code", "closing"]).outputs(&mut u, &notes);

    if side == Side::Decoder {
        let stray = match plan.codes().len() {
            codes if codes.is_power_of_two() => Expr::bool(false),
            codes => !at.code.less_than(&Expr::constant(plan.id_bits(), codes as u64)),
        };
        staged(
            &mut u,
            "doomed",
            &(padding.head() | stray),
            "on the last beat: the word fails whatever it holds",
        );
        return u.finish();
    }
    let in_message = u.shared_state("in_message", 1);
    u.flag(&in_message, true, &at.tick, &(&at.last | (in_message.head() & !&input_ends)));
    staged(&mut u, "message", in_message.head(), "it holds a message symbol");
    staged(&mut u, "message_end", &input_ends, "it holds a word's last message symbol");
    let overlay = cx.by_code(&at.code, |code| by_round(&at.left, &cx.overlay(code, code.mask(), true)));
    if overlay.as_constant().is_none_or(|overlay| !overlay.is_zero()) {
        staged(&mut u, "overlay", &overlay, "the mask for this beat of each word");
    }
    u.finish()
}

fn locate(cx: &Context, u: &mut Unit, enters: &Expr) -> Position {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    u.comment("The counters run down to -1, so that their top bits mark the end.");
    let slot = Countdown::cyclic(u, Unit::shared_state, "slots_left", shape.depth, enters);
    let tick = u.wire("round_ends", enters & &slot.last);
    let first = u.shared_state("at_first", 1);
    let (left, last, code) = if plan.is_switched() {
        let s_id = u.input("s_id", plan.id_bits(), "on a first beat, the word's code");
        let opens =
            first.head() & slot.value.equals(&Countdown::value_at(slot.value.width(), shape.depth, 0));
        let held = u.shared_state("frame_code", plan.id_bits());
        let code = u.wire("code_now", opens.select(&s_id, held.head()));
        u.update(&held, &[(enters, &code)]);

        // A first beat is never the last, so `last` need not wait for the code.
        let width = Countdown::width(plan.most_rounds()).max(2);
        let counted = u.shared_state("rounds_left", width);
        let full = cx.by_code(&code, |code| Countdown::value_at(width, shape.rounds(code), 0));
        let left = u.wire("rounds_left_now", first.head().select(&full, counted.head()));
        let last = sign(counted.head());
        u.reset_state(&counted, &Expr::zero(width));
        u.update(&counted, &[(&tick, &cleared_unless(&!&last, &Countdown::decrement(&left)))]);
        (left, last, code)
    } else {
        let round = Countdown::cyclic(u, Unit::shared_state, "rounds_left", plan.most_rounds(), &tick);
        (round.value, round.last, Expr::zero(0))
    };
    u.flag(&first, true, &tick, &last);
    let first = if plan.most_rounds() == 1 { Expr::bool(true) } else { first.head().clone() };
    Position { left, first, last, closing: slot.last, code, tick }
}

/// Whether this round holds the message's last symbol. It is worked out a round ahead where it can be.
fn message_ends(cx: &Context, u: &mut Unit, at: &Position) -> Expr {
    let shape = cx.plan.shape;
    if cx.plan.codes().iter().all(|code| shape.message_rounds(code) == shape.rounds(code)) {
        return at.last.clone();
    }
    let next_is_end = cx.by_code(&at.code, |code| match shape.message_rounds(code).checked_sub(2) {
        Some(round) => at.left.equals(&Countdown::value_at(at.left.width(), shape.rounds(code), round)),
        None => Expr::bool(false),
    });
    let at_once = &at.first & cx.by_code(&at.code, |code| Expr::bool(shape.message_rounds(code) == 1));
    if next_is_end.as_constant().is_some() {
        return at_once;
    }
    let foreseen = u.shared_state("at_message_end", 1);
    u.flag(&foreseen, false, &at.tick, &next_is_end);
    foreseen.head() | at_once
}

/// Whether the units behind are still busy with the frame before, so that this one may not end yet.
fn too_soon(cx: &Context, u: &mut Unit, ends: &Expr, code: &Expr) -> Expr {
    let plan = cx.plan;
    let ids = 0..plan.codes().len();
    let shortest = plan.fewest_rounds() * plan.shape.depth;
    let mut wait = |name: &str, id_after: fn(usize) -> usize| {
        let spacing = |id: usize| plan.spacing(id, id_after(id));
        let longest = ids.clone().map(spacing).max().unwrap_or(0);
        if longest <= shortest {
            return Expr::bool(false);
        }
        u.comment("A frame's last beat waits until the solver and the search have time for it.");
        let width = Countdown::width(longest);
        let id_of = |code: &Code| plan.codes().iter().position(|known| known == code).unwrap_or(0);
        let full = cx.by_code(code, |code| Countdown::value_at(width, spacing(id_of(code)), 0));
        let left = u.shared_state(name, width);
        let waiting = !sign(left.head());
        u.reset_state(&left, &signed(width, -1));
        u.update(&left, &[(ends, &full), (&waiting, &Countdown::decrement(left.head()))]);
        waiting
    };
    let busy = wait("busy_left", |id| id);
    if !plan.drains_on_change() {
        return busy;
    }
    let draining = wait("drain_left", |id| id + 1);
    // `code` follows an input on a first beat, which `ready` must not; this is its copy from a step before.
    let current = u.stage("current_code", code);
    let previous = u.capture("previous_code", ends, code);
    busy | (draining & previous.differs(&current))
}
