//! Tells erased flash by its few zeros, for `--blank`.

use bchgen_rtl::Expr;

use super::tally;
use crate::{
    Error,
    bits::{bits_for, split},
    kit::{Block, Context, Field, Record, Staged, Unit},
    plan::{End, Plan},
    stream::{ADVANCE, Beat, FRAME_ERROR, lanes::weave},
};

/// It holds on the word's last beat, as `ZEROS` does.
pub(super) const BLANK: Field = Field { name: "blank", doc: "the word is erased flash" };
pub(super) const ZEROS: Field = Field { name: "zeros", doc: "its zeros, if it is blank" };

/// The steps for which a beat waits for the count. A core without this unit takes none.
pub(super) fn latency(plan: &Plan) -> usize {
    plan.blank_limit().map_or(0, |_| tally::stages(plan.shape.lanes) + 1)
}

/// Each channel's part of the `received` beats, which has passed this unit if the core has it.
pub(super) fn place(
    cx: &Context,
    top: &mut Unit,
    received: &Staged<Beat>,
) -> Result<Vec<Staged<Beat>>, Error> {
    let beat = |channel| received.map(|beat| beat.of_channel(cx.plan, channel));
    let Some(limit) = cx.plan.blank_limit() else {
        return Ok((0..cx.plan.shape.channels).map(beat).collect());
    };
    top.comment("A word with few zeros is marked as blank.");
    cx.place_in_channels(top, "zero_counter", |cx, given| build(cx, limit, given), beat)
}

fn build(
    cx: &Context,
    limit: usize,
    given: &Staged<Beat>,
) -> Result<Block<Staged<Beat>, Staged<Beat>>, Error> {
    let (plan, loops, lanes) = (cx.plan, cx.plan.loops(), cx.plan.shape.lanes);
    let description = format!(
        "Counts a word's zeros. With no more than {limit} it is blank: erased flash, which decodes to all ones \
         whatever codeword is near. Each beat waits here until it has been counted."
    );
    let mut u = cx.unit("zero_counter", &description);
    u.port_group("A received beat");
    let beat = given.beside(Beat {
        valid: u.input("valid", 1, "a beat has entered"),
        advance: None,
        first: u.input_if(loops, "first", "it is a word's first"),
        last: u.input_if(loops, "last", "it is a word's last"),
        data: u.input("data", lanes, "its bits, the first lowest"),
        erased: None,
        record: given.record.inputs(&mut u),
    });
    let (adding, leaving) = (given.stage() + latency(plan) - 1, given.stage() + latency(plan));
    let valids = u.pulse_train("valid", &beat.map(|beat| beat.valid.clone()), leaving);
    let [.., valid_in_sum, valid] = &valids[..] else { unreachable!("the unit takes a step or more") };

    u.comment("The beat's zeros. Spare lanes do not count.");
    let in_use = Expr::concat(cx.live_lanes(&beat.last, &beat.record, End::Word, |_, lanes| lanes));
    let flags = beat.beside(u.wire("is_zero", !&beat.data & in_use));
    let in_beat = tally::of_round(&mut u, "zeros", bits_for(lanes), &flags, adding);

    u.comment("The word's zeros so far. The top bit stays set once they have overflowed the others.");
    let (bits, starts) = (bits_for(limit), u.align("starts", &beat.map(|beat| beat.first.clone()), adding));
    let advance = u.on_step(valid_in_sum);
    let count = u.accumulate(loops, "count", bits + 1, &advance, |u, old| {
        let (old, width) = (u.wire("count_before", old.gated(&!&*starts)), bits.max(in_beat.width()) + 1);
        let sum = u.wire("sum", old.slice(0, bits).resize(width) + in_beat.resize(width));
        Expr::concat([sum.slice(0, bits), old.bit(bits) | sum.slice(bits, width - bits).any()])
    });

    u.comment("The beat, as late as the count. A word of a wrong length is never blank.");
    let late = u.align("", &beat.map(|beat| Beat { valid: Expr::bool(true), ..beat.clone() }), leaving);
    let is_few = count.less_than(&Expr::constant(bits + 1, limit as u64 + 1));
    let mut record = late.record.clone();
    record.set(BLANK, is_few & !late.record.flag(FRAME_ERROR, false));
    record.set(ZEROS, count.slice(0, bits));
    let advance = (loops && !plan.registers_beat_sums()).then(|| u.enable("advance", valid, valid_in_sum));
    u.port_group("To the syndrome calculators");
    let mut mark = |name, value: &Expr, doc| if loops { u.output(name, value, doc) } else { value.clone() };
    let (first, last) = (
        mark("first_out", &late.first, "the beat is a word's first"),
        mark("last_out", &late.last, "or its last"),
    );
    let outputs = Beat {
        first,
        last,
        valid: u.output("valid_out", valid, "a beat is passed on"),
        advance: advance.map(|advance| u.output("advance", advance, ADVANCE)),
        data: u.output("data_out", &late.data, "its bits"),
        erased: None,
        record: record.outputs(&mut u, &beat.record),
    };
    u.into_block(beat, late.beside(outputs))
}

/// One word's status, from what its decoding has found. That of a blank word overrules it.
pub(super) fn status(u: &mut Unit, record: &Record, fail: Expr, count: &Expr) -> Expr {
    let Some(blank) = record.find(BLANK) else {
        let fail = u.wire("fail", fail);
        return Expr::concat([&fail, &count.gated(&!&fail)]);
    };
    u.comment("A blank word does not fail, and its count is its zeros.");
    let fail = u.wire("fail", fail & !&blank);
    let count = blank.select(&record.get(ZEROS).resize(count.width()), &count.gated(&!&fail));
    Expr::concat([fail, count, blank])
}

/// The flag `blank` in one word's `status`, which holds on all its beats. It is 0 in a core without it.
pub(crate) fn flag(plan: &Plan, status: &Expr) -> Expr {
    let field = plan.status_fields().into_iter().find(|field| field.0 == BLANK.name);
    field.map_or_else(|| Expr::bool(false), |(_, lowest, _)| status.bit(lowest))
}

/// A `beat` with ones for the bits of its blank words. `status` has that of each channel.
pub(super) fn fill(plan: &Plan, beat: Expr, status: &Expr) -> Expr {
    if plan.blank_limit().is_none() {
        return beat;
    }
    let words = split(status, status.width() / plan.shape.channels);
    beat | weave(&words.iter().map(|word| flag(plan, word).repeat(plan.shape.lanes)).collect::<Vec<_>>(), 1)
}
