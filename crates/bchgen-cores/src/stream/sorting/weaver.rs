//! Weaves corrected words, which come one after another, into their frame again.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use super::store::{self, Count, Side};
use crate::{
    Error,
    bits::cleared_unless,
    kit::{Block, Context, Signals, Staged},
    stream::skid::OutputBeat,
};

/// The steps from the last beat of a frame's last word at the inputs to the frame's first beat at the outputs.
pub(crate) const LATENCY: usize = 3;

const DESCRIPTION: &str = "Stores the corrected words of a frame, which come one after another, and then sends the \
    frame in the order in which it came in, with the status of all its words on its last beat.";

pub(crate) fn build(
    cx: &Context,
    given: &Staged<OutputBeat>,
) -> Result<Block<Staged<OutputBeat>, Staged<OutputBeat>>, Error> {
    let (plan, layout) = (cx.plan, cx.plan.weaver_layout());
    let mut u = cx.unit("weaver", DESCRIPTION);
    u.port_group("From the datapath");
    let offer = u.input("offer", 1, "there is a corrected beat");
    let inputs = given.map_payload(&offer, |name, doc, value| u.input(name, value.width(), doc));

    u.comment("The frame is written slot by slot.");
    let write_round = Count::until(&mut u, "write_round", layout.rounds, &offer, &inputs.last);
    let word_written = u.wire("word_written", &offer & &inputs.last);
    let write_slot = Count::fixed(&mut u, "write_slot", layout.slots, &word_written);
    let frame_written = u.wire("frame_written", &word_written & &write_slot.is_last);
    let written_record =
        inputs.record.map_signals(|name, value| u.capture(&format!("written_{name}"), &frame_written, value));

    u.comment("From the next step on, it is read round by round.");
    let reading = u.shared_state("reading", 1);
    let reads = reading.head();
    let read_slot = Count::fixed(&mut u, "read_slot", layout.slots, reads);
    let round_read = u.wire("round_read", reads & &read_slot.is_last);
    let rounds = |code: &Code| plan.datapath().beats_sent(code);
    let read_round = Count::cyclic(&mut u, "read_round", layout.rounds, &round_read, |of| {
        cx.by_code(&written_record, |code| of(rounds(code)))
    });
    let frame_read = u.wire("frame_read", &round_read & &read_round.is_last);
    store::hold_between(&mut u, &reading, &frame_written, &frame_read);

    let writer = Side {
        name: "write",
        moves: &offer,
        ends_frame: &frame_written,
        slot: &write_slot,
        round: &write_round,
    };
    let reader =
        Side { name: "read", moves: reads, ends_frame: &frame_read, slot: &read_slot, round: &read_round };
    let fetched = store::place(&mut u, layout, &writer, &inputs.data, &reader);

    u.comment("The statuses are collected, and then held while those of the next frame come in.");
    let first_fetched = u.delay("frame_written", &frame_written, LATENCY - 1);
    let status = inputs.status.as_ref().map(|status| {
        let collected = u.shared_state("collected_status", layout.slots * status.width());
        let kept = collected.head().slice(status.width(), (layout.slots - 1) * status.width());
        u.shift(&collected, &word_written, &Expr::concat([&kept, status]));
        u.capture("held_status", &first_fetched, collected.head())
    });

    u.comment("A register stands between the memory, which is slow, and the output.");
    let (was_read, was_last) = (u.pulse("was_read", reads), u.stage("was_last", &frame_read));
    let (offer, data, last) =
        (u.pulse("offer", &was_read), u.stage("data", &fetched), u.stage("last", &was_last));
    let record = written_record.map_signals(|name, value| u.capture(name, &first_fetched, value));
    u.port_group("To the output");
    let outputs = OutputBeat {
        offer: u.output("offer_out", offer, "a beat of the frame is sent"),
        data: u.output("data_out", data, "its symbols, the first lowest"),
        index: None,
        keep: None,
        last: u.output("last_out", &last, "it ends its frame"),
        status: status.map(|status| {
            u.output("status_out", cleared_unless(&last, &status), "each word's status if so, else 0")
        }),
        record: record.outputs(&mut u, &inputs.record),
    };
    u.into_block(given.beside(inputs), given.after(LATENCY, outputs))
}
