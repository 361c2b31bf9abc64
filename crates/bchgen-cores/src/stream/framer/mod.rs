//! The input stage of both cores: it finds where each beat stands in its frame, and makes up those that are missing.
//!
//! `fixed` and `variable` find the ends of words of one length and of any, and `spacing` holds a frame back.

mod fixed;
mod spacing;
mod tracker;
mod variable;

use bchgen_rtl::Expr;

pub(crate) use self::tracker::input_registers;
use self::tracker::{Tracker, staged, staged_if};
use super::{Beat, FRAME_ERROR, MessageBeat, beat::Source, packing::packer_has_room};
use crate::{
    Error,
    kit::{Block, CODE, Context, Staged, signals},
    plan::{End, Plan},
};

/// The steps from a beat entering to the framer's outputs holding it.
pub(crate) const LATENCY: usize = 1;

const GATES: &str = "Flags and counters here hold their value through gates, and count down by adding all ones, where \
    an `if` would read better. On an iCE40 that `if` puts `rst` in front of their clock enable, which measures \
    as the encoder's slowest path.";

signals! {
    pub(crate) struct EncoderOutputs {
        ready: Expr,
        message: Staged<MessageBeat>,
    }
}

signals! {
    pub(crate) struct DecoderOutputs {
        ready: Expr,
        received: Staged<Beat>,
    }
}

/// Whether the encoder keeps `rst` away from clock enables. Only one of fixed length is fast enough for that to matter.
pub(crate) fn holds_through_gates(plan: &Plan) -> bool {
    plan.device.reset_waits_for_enable && !plan.variable_length()
}

pub(crate) fn for_messages(cx: &Context, given: &Source) -> Result<Block<Source, EncoderOutputs>, Error> {
    let plan = cx.plan;
    let description = if plan.variable_length() { variable::ENCODER } else { fixed::ENCODER };
    let gates = holds_through_gates(plan);
    let mut u = cx.unit("encoder_framer", &format!("{description}\n\n{}", if gates { GATES } else { "" }));
    u.holds_through_gates = gates;
    let mut at = Tracker::new(cx, u, given, false);
    let in_message = at.u.shared_state("in_message", 1);
    let ends = match plan.variable_length() {
        true => variable::message_ends(cx, &mut at, in_message.head()),
        false => fixed::message_ends(cx, &mut at),
    };
    at.u.flag(&in_message, true, &at.tick, &(&ends.word | (in_message.head() & !&ends.message)));
    let frame_ends = at.end_frame(&ends.word);
    let has_room = plan
        .encoder_packing()
        .packer
        .map(|packer| packer_has_room(&mut at.u, packer, &at.enters, &frame_ends));
    let blocked = has_room.map_or(Expr::bool(false), |has_room| !has_room);
    let ready = at.admit(&frame_ends, &blocked, &(&ends.message & &at.last_slot));

    let live = cx.live_lanes(&ends.message, &at.record, End::Message, |_, lanes| lanes);
    // The encoder's register is cleared on the clock after reset, for which it must be enabled.
    let beat = at.beat(cx, &live, &ends.word, plan.loops().then_some(true), plan.encoder_marks_first());
    let Tracker { mut u, ports, .. } = at;
    let message = staged_if(plan.loops(), &mut u, "message", in_message.head(), "it holds a message symbol");
    let marks_end = plan.encoder_marks_message_end();
    let message_end =
        staged_if(marks_end, &mut u, "message_end", &ends.message, "it holds a word's last message symbol");
    let overlay =
        ends.overlay.map(|mask| staged(&mut u, "xor_mask", &mask, "the mask for this beat of each word"));
    let message = Staged::new(LATENCY, MessageBeat { beat, message, message_end, overlay });
    u.into_block(ports, EncoderOutputs { ready, message })
}

pub(crate) fn for_received_words(
    cx: &Context,
    given: &Source,
) -> Result<Block<Source, DecoderOutputs>, Error> {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let description = if plan.variable_length() { variable::DECODER } else { fixed::DECODER };
    let mut at = Tracker::new(cx, cx.unit("decoder_framer", description), given, input_registers(plan) > 0);
    let (last, is_misfit) = match plan.variable_length() {
        true => variable::word_ends(cx, &mut at),
        false => (fixed::count_rounds(cx, &mut at, |code| shape.rounds(code)).last, Expr::bool(false)),
    };
    let frame_ends = at.end_frame(&last);
    let is_early = spacing::is_too_soon(cx, &mut at.u, &at.enters, &frame_ends, &at.record);
    let blocked = at.u.wire("blocked", is_early);
    let ready = at.admit(&frame_ends, &blocked, &Expr::bool(false));

    let live = cx.live_lanes(&last, &at.record, End::Word, |_, lanes| lanes);
    let marks_first = plan.loops() && !plan.sorts();
    let mut beat = at.beat(cx, &live, &last, plan.sums_on_advance().then_some(false), marks_first);
    let is_unlisted = match plan.codes().len() {
        codes if codes.is_power_of_two() => Expr::bool(false),
        codes => !at.record.get(CODE).less_than(&Expr::constant(plan.id_bits(), codes as u64)),
    };
    let Tracker { mut u, ports, padding, .. } = at;
    let (error, doc) =
        (padding.head() | is_unlisted | is_misfit, format!("on the last beat: {}", FRAME_ERROR.doc));
    beat.record.set(FRAME_ERROR, staged(&mut u, FRAME_ERROR.name, &error, &doc));
    u.into_block(ports, DecoderOutputs { ready, received: Staged::new(LATENCY, beat) })
}
