//! The ends of words of any length, from `tlast`, `tkeep` and the count of the longest.

use bchgen_code::Code;
use bchgen_rtl::{Bits, Expr};

use super::tracker::{MessageEnds, Tracker};
use crate::{
    bits::{bits_for, cleared_unless, sign, signed},
    kit::{Context, Countdown, SPARE_GRAINS},
    plan::End,
    stream::FURTHER_ROUNDS,
};

pub(super) const ENCODER: &str = "Takes messages of any length. One ends at tlast, or where the longest does. Behind \
    it the framer lowers `ready`, and makes up beats of zeros for the parity.";
pub(super) const DECODER: &str = "Takes received words of any length. One ends at tlast, or where the longest does. \
    A word of a length that its code lacks, such as one with no message, gets `frame_error`.";

/// The count of the rounds that the source has sent of a word, and whether this one `ends` them.
struct Rounds {
    before: Expr,
    at_longest: Expr,
    ends: Expr,
}

fn count_rounds(cx: &Context, at: &mut Tracker, counts: &Expr, longest: impl Fn(&Code) -> usize) -> Rounds {
    let most = cx.plan.codes().iter().map(&longest).max().unwrap_or(1);
    if most == 1 {
        return Rounds { before: Expr::bool(false), at_longest: Expr::bool(true), ends: Expr::bool(true) };
    }
    let (u, width) = (&mut at.u, bits_for(most - 1));
    let state = u.shared_state("rounds_before", width);
    let before = state.head().clone();
    let at_longest = u.wire("at_longest", cx.by_code(&at.record, |code| before.is(longest(code) as u64 - 1)));
    // Beats are made up only to fill the round of an early tlast, or behind the message.
    let ends = u.wire("input_ends", at.padding.head() | &at.source.last | &at_longest);
    u.reset_state(&state, &Expr::zero(width));
    u.shift(&state, &(&at.tick & counts), &cleared_unless(&!&ends, &(&before + Expr::constant(width, 1))));
    Rounds { before, at_longest, ends }
}

/// The beat's units in use, and the grains that it has to spare. Units past the longest `end` do not count.
fn units_in_use(cx: &Context, at: &mut Tracker, at_longest: &Expr, end: End) -> Option<(Expr, Option<Expr>)> {
    let (plan, keep) = (cx.plan, at.source.keep.clone()?);
    let is_within = |unit| {
        let is_past = |code: &Code| Expr::bool(plan.lane_of_unit(unit) >= plan.longest_ending(code, end));
        !(at_longest & cx.by_code(&at.record, is_past))
    };
    let within = Expr::concat((0..keep.width()).map(is_within));
    let in_use = at.u.wire("units_in_use", at.source.last.select(&keep, &!Expr::zero(keep.width())) & within);
    let (grains, units) = (plan.endings(), keep.width() / plan.endings());
    let spare = (grains > 1).then(|| {
        // The spare grains are the last. Bit b of their number is the parity of every 2^b-th of their flags.
        let is_counted = |bit: usize, unit: usize| {
            unit > 0 && unit.is_multiple_of(units) && (grains - unit / units).is_multiple_of(1 << bit)
        };
        let rows =
            (0..bits_for(grains - 1)).map(|bit| Bits::from_fn(keep.width(), |unit| is_counted(bit, unit)));
        let unused = at.u.wire("units_unused", !&in_use);
        at.u.described_wire("spare_count", unused.linear(rows.collect()), "how many grains are unused")
    });
    Some((in_use, spare))
}

/// Whether the round is a received word's last, and with that whether its code lacks a word of this length.
pub(super) fn word_ends(cx: &Context, at: &mut Tracker) -> (Expr, Expr) {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let Rounds { before, at_longest, ends } =
        count_rounds(cx, at, &Expr::bool(true), |code| shape.rounds(code));
    if plan.loops() {
        at.record.set(FURTHER_ROUNDS, before.clone());
    }
    let mut is_ragged = Expr::bool(false);
    if let Some((in_use, spare)) = units_in_use(cx, at, &at_longest, End::Word) {
        spare.into_iter().for_each(|spare| at.record.set(SPARE_GRAINS, spare));
        if plan.endings() < in_use.width() {
            let whole = cx.keep(&cx.live_lanes(&Expr::bool(true), &at.record, End::Word, |_, lanes| lanes));
            let differs = whole.map_or_else(|| Expr::bool(false), |whole| in_use.differs(&whole));
            is_ragged = at.u.described_wire("ragged", differs, "the frame's words would differ in length");
        }
    }
    let width = bits_for(plan.most_rounds());
    let parity_rounds =
        cx.by_ending(&at.record, End::Word, width, |code, lanes| shape.before_parity(code, lanes).0 as u64);
    let is_empty = at.u.described_wire(
        "no_message",
        before.resize(width).less_than(&parity_rounds),
        "the word would be all parity",
    );
    (ends, is_ragged | is_empty)
}

pub(super) fn message_ends(cx: &Context, at: &mut Tracker, in_message: &Expr) -> MessageEnds {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let in_message = if plan.loops() { in_message.clone() } else { Expr::bool(true) };
    let rounds = count_rounds(cx, at, &in_message, |code| shape.message_rounds(code));
    let message = at.u.wire("message_ends", &in_message & rounds.ends);
    if let Some((_, Some(spare))) = units_in_use(cx, at, &rounds.at_longest, End::Message) {
        let held = at.u.capture("message_spare", &(&at.tick & &in_message), &spare);
        let spare = at.u.wire("spare_now", in_message.select(&spare, &held));
        at.record.set(SPARE_GRAINS, spare);
    }
    if !plan.loops() {
        return MessageEnds { message, word: Expr::bool(true), overlay: None };
    }

    let parity_rounds = |code: &Code, lanes| plan.behind_message(code, lanes).0;
    let most = plan.codes().iter().map(|code| parity_rounds(code, shape.lanes)).max().unwrap_or(0);
    let (u, width) = (&mut at.u, Countdown::width(most));
    let left = u.shared_state("parity_left", width);
    u.describe(left.head(), "the rounds of parity after this one, less one");
    let first = |code: &Code, lanes| {
        signed(width, parity_rounds(code, lanes) as i64 - 2).as_constant().map_or(0, |bits| bits.to_u64())
    };
    let first = cx.by_ending(&at.record, End::Message, width, first);
    u.shift(&left, &at.tick, &in_message.select(&first, &Countdown::decrement(left.head())));
    let fits =
        cx.by_ending(&at.record, End::Message, 1, |code, lanes| (parity_rounds(code, lanes) == 0).into());
    let word = u.wire("word_ends", in_message.select(&(&message & fits), &sign(left.head())));
    MessageEnds { message, word, overlay: None }
}
