//! Makes a round's beats arrive back to back, for datapaths in which words take turns.

use bchgen_rtl::Expr;

use super::{Beat, LAST_SLOT};
use crate::{
    Error,
    kit::{Block, Context, Signals, Staged, Unit},
    plan::Plan,
};

const DESCRIPTION: &str = "Collects one beat for each word that takes turns in the datapath, and then sends them \
    on consecutive steps. The units behind can thus tell the words apart by time alone.";

/// The steps from a round's last beat coming in to its first going out. A core without this unit takes none.
pub(crate) fn latency(plan: &Plan) -> usize {
    usize::from(plan.datapath().shape.depth > 1)
}

pub(crate) fn build(cx: &Context, given: &Staged<Beat>) -> Result<Block<Staged<Beat>, Staged<Beat>>, Error> {
    let depth = cx.plan.shape.depth;
    let mut u = cx.unit("gather", DESCRIPTION);
    u.port_group("From the framer");
    let inputs = Beat {
        valid: u.input("valid", 1, "a beat has entered"),
        advance: None,
        first: u.input("first", 1, "it is of its frame's first round"),
        last: u.input("last", 1, "it is of its frame's last round"),
        data: u.input("data", given.data.width(), "its symbols"),
        erased: given.erased.as_ref().map(|flags| u.input("erased", flags.width(), "its erasure flags")),
        record: given.record.inputs(&mut u),
    };
    let full = u.wire("round_full", &inputs.valid & inputs.record.get(LAST_SLOT));

    u.comment("The round's beats are collected, and then move to a shift register that sends them.");
    let burst = |u: &mut Unit, name: &str, beat: &Expr| {
        let width = beat.width();
        let collected = u.shared_state(&format!("{name}_collected"), (depth - 1) * width);
        let round = Expr::concat([collected.head(), beat]);
        u.shift(&collected, &inputs.valid, &round.slice(width, round.width() - width));
        let burst = u.shared_state(&format!("{name}_burst"), round.width());
        let rest = burst.head().slice(width, round.width() - width);
        u.shift(&burst, &Expr::bool(true), &full.select(&round, &Expr::concat([&rest, beat])));
        burst.head().slice(0, width)
    };
    let data = burst(&mut u, "data", &inputs.data);
    let erased = inputs.erased.as_ref().map(|flags| burst(&mut u, "erased", flags));

    u.comment("A one for each beat of the burst that is still to go.");
    let to_go = u.shared_state("to_go", depth);
    u.reset_state(&to_go, &Expr::zero(depth));
    let fewer = to_go.head().slice(1, depth - 1).resize(depth);
    let next = u.wire("to_go_d", fewer | full.repeat(depth));
    u.shift(&to_go, &Expr::bool(true), &next);
    let advance = u.enable("advance", &to_go.head().bit(0), &next.bit(0));

    u.comment("What the beats of the round have in common.");
    let (first, last) = (u.capture("first", &full, &inputs.first), u.capture("last", &full, &inputs.last));
    let mut record =
        inputs.record.without(&[LAST_SLOT]).map_signals(|name, value| u.capture(name, &full, value));
    record.set(LAST_SLOT, !to_go.head().bit(1));
    u.port_group("To the datapath");
    let outputs = Beat {
        valid: u.output("valid_out", to_go.head().bit(0), "a beat is sent"),
        advance: Some(u.output("advance", advance, "a beat is sent, and this clock is a step")),
        first: u.output("first_out", first, "it is of its frame's first round"),
        last: u.output("last_out", last, "it is of its frame's last round"),
        data: u.output("data_out", data, "its symbols"),
        erased: erased.map(|flags| u.output("erased_out", flags, "its erasure flags")),
        record: record.outputs(&mut u, &inputs.record),
    };
    u.into_block(given.beside(inputs), given.after(latency(cx.plan), outputs))
}
