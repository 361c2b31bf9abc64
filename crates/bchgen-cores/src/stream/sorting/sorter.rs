//! Turns a frame into its words, one after another.

use bchgen_rtl::Expr;

use super::store::{self, Count, Side};
use crate::{
    Error,
    bits::{sign, signed},
    kit::{Block, Context, Countdown, Signals, Staged, Unit},
    plan::Plan,
    stream::{ADVANCE, Beat, LAST_SLOT},
};

/// The steps from a frame's last beat at the inputs to its first word's first beat at the outputs.
const LATENCY: usize = 3;

/// The steps from a frame's last beat at the inputs to the beat of `slot` and `round` at the outputs.
pub(crate) fn delay(plan: &Plan, slot: usize, round: usize) -> usize {
    LATENCY + slot * plan.datapath().pipeline_interval(0) + round
}

fn description(plan: &Plan) -> String {
    let (slots, channels) = (plan.shape.depth, plan.shape.channels);
    let turns = match channels {
        1 => format!("its {slots} words one after another"),
        _ => format!("its words in {slots} slots of {channels}, one slot after another"),
    };
    format!(
        "Stores a frame as it comes in, a beat for each slot in each round, and then sends {turns}, {} steps \
         apart. So the units behind hold only one word at a time.",
        plan.datapath().pipeline_interval(0)
    )
}

/// To the units behind, it is a framer: their stages count from a word's last beat here as they would from there.
pub(crate) fn build(cx: &Context, given: &Staged<Beat>) -> Result<Block<Staged<Beat>, Staged<Beat>>, Error> {
    let layout = cx.plan.sorter_layout();
    let mut u = cx.unit("sorter", &description(cx.plan));
    u.port_group("From the framer");
    let inputs = Beat {
        valid: u.input("valid", 1, "a beat has entered"),
        advance: None,
        first: Expr::bool(true),
        last: u.input("last", 1, "it is of its frame's last round"),
        data: u.input("data", given.data.width(), "its symbols"),
        erased: given.erased.as_ref().map(|flags| u.input("erased", flags.width(), "its erasure flags")),
        record: given.record.inputs(&mut u),
    };

    u.comment("The frame is written round by round.");
    let write_slot =
        Count::until(&mut u, "write_slot", layout.slots, &inputs.valid, &inputs.record.get(LAST_SLOT));
    let round_written = u.wire("round_written", &inputs.valid & &write_slot.is_last);
    let write_round = Count::until(&mut u, "write_round", layout.rounds, &round_written, &inputs.last);
    let frame_written = u.wire("frame_written", &round_written & &inputs.last);
    let written_record = inputs
        .record
        .without(&[LAST_SLOT])
        .map_signals(|name, value| u.capture(&format!("written_{name}"), &frame_written, value));

    u.comment("From the next step on, it is read slot by slot.");
    let reading = u.shared_state("reading", 1);
    let (reads, word_read) = (u.declare("reads", 1), u.declare("word_read", 1));
    let read_round = Count::fixed(&mut u, "read_round", layout.rounds, &reads);
    u.assign(&word_read, &reads & &read_round.is_last);
    let read_slot = Count::fixed(&mut u, "read_slot", layout.slots, &word_read);
    let frame_read = u.wire("frame_read", &word_read & &read_slot.is_last);
    store::hold_between(&mut u, &reading, &frame_written, &frame_read);
    let pauses = pause(&mut u, cx.plan.datapath().pipeline_interval(0) - layout.rounds, &word_read);
    u.assign(&reads, reading.head() & !pauses);

    let writer = Side {
        name: "write",
        moves: &inputs.valid,
        ends_frame: &frame_written,
        slot: &write_slot,
        round: &write_round,
    };
    let reader =
        Side { name: "read", moves: &reads, ends_frame: &frame_read, slot: &read_slot, round: &read_round };
    let stored = Expr::concat([&inputs.data].into_iter().chain(&inputs.erased));
    let fetched = store::place(&mut u, layout, &writer, &stored, &reader);

    u.comment("A register stands between the memory, which is slow, and the syndromes.");
    let was_read = u.pulse("was_read", &reads);
    let was_first = u.stage("was_first", &read_round.value.is(0));
    let was_last = u.stage("was_last", &read_round.is_last);
    let (valid, bits) = (u.pulse("valid", &was_read), inputs.data.width());
    let advance = cx.plan.datapath().sums_on_advance().then(|| {
        let advance = u.enable("advance", &valid, &was_read);
        u.reset_to(&advance, Expr::bool(false));
        advance
    });
    let (first, last) = (u.stage("first", &was_first), u.stage("last", &was_last));
    let data = u.stage("data", &fetched.slice(0, bits));
    let erased = inputs.erased.as_ref().map(|flags| u.stage("erased", &fetched.slice(bits, flags.width())));
    let word_begins = &was_read & &was_first;
    let record = written_record.map_signals(|name, value| u.capture(name, &word_begins, value));
    u.port_group("To the datapath");
    let outputs = Beat {
        valid: u.output("valid_out", valid, "a beat is sent"),
        advance: advance.map(|advance| u.output("advance", advance, ADVANCE)),
        first: u.output("first_out", first, "it holds a word's first symbol"),
        last: u.output("last_out", last, "it holds a word's last symbol"),
        data: u.output("data_out", data, "its symbols"),
        erased: erased.map(|flags| u.output("erased_out", flags, "its erasure flags")),
        record: record.outputs(&mut u, &inputs.record),
    };
    u.into_block(given.beside(inputs), given.beside(outputs))
}

/// High on the `steps` steps behind one with `word_read`.
fn pause(u: &mut Unit, steps: usize, word_read: &Expr) -> Expr {
    if steps == 0 {
        return Expr::bool(false);
    }
    u.comment(format!("The solver needs a pause of {steps} behind each word. Its counter runs down to -1."));
    let width = Countdown::width(steps + 1);
    let left = u.shared_state("pause_left", width);
    let pauses = !sign(left.head());
    u.reset_state(&left, &signed(width, -1));
    let full = Countdown::value_at(width, steps + 1, 0);
    u.update(&left, &[(word_read, &full), (&pauses, &Countdown::decrement(left.head()))]);
    pauses
}
