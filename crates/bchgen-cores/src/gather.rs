//! Makes a round's beats arrive back to back, for datapaths in which words take turns.

use std::sync::Arc;

use bchgen_rtl::{Expr, Module};

use crate::{
    Error,
    unit::{Context, Notes},
};

const DESCRIPTION: &str = "Collects one beat for each word that takes turns in the datapath, and then sends them \
    on consecutive steps. The units behind can thus tell the words apart by time alone.";

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let mut u = cx.unit("gather", DESCRIPTION);
    let valid = u.input("valid", 1, "a beat has entered");
    let closing = u.input("closing", 1, "it ends its round");
    let full = u.wire("round_full", &valid & &closing);

    let mut payloads = vec![("data", shape.width() * plan.symbol_bits(), "the beat's symbols")];
    payloads.extend(plan.equation.erasures.then_some(("erased", shape.width(), "its erasure flags")));
    for (name, width, doc) in payloads {
        let beat = u.input(name, width, doc);
        let collected = u.shared_state(&format!("{name}_collected"), (shape.depth - 1) * width);
        let round = Expr::concat([collected.head(), &beat]);
        u.shift(&collected, &valid, &round.slice(width, round.width() - width));
        let burst = u.shared_state(&format!("{name}_burst"), round.width());
        let rest = burst.head().slice(width, round.width() - width);
        u.shift(&burst, &Expr::bool(true), &full.select(&round, &Expr::concat([&rest, &beat])));
        u.output(format!("{name}_out"), burst.head().slice(0, width), doc);
    }

    u.comment("A one for each beat of the burst that is still to go.");
    let to_go = u.shared_state("to_go", shape.depth);
    u.reset_state(&to_go, &Expr::zero(shape.depth));
    let fewer = to_go.head().slice(1, shape.depth - 1).resize(shape.depth);
    let next = u.wire("to_go_d", fewer | full.repeat(shape.depth));
    u.shift(&to_go, &Expr::bool(true), &next);
    let advance = u.enable("advance", &to_go.head().bit(0), &next.bit(0));
    u.output("advance", advance, "a beat is sent, and this clock is a step");
    u.output("valid_out", to_go.head().bit(0), "a beat is sent");
    u.output("closing_out", !to_go.head().bit(1), "it ends its round");

    let notes = Notes::new(plan, &["code", "doomed"]);
    let held = notes.inputs(&mut u).map(|name, note| u.capture(name, &full, note));
    notes.forward(&mut u, &held);
    for (name, doc) in
        [("first", "the round is its frame's first"), ("last", "the round is its frame's last")]
    {
        let flag = u.input(name, 1, doc);
        let held = u.capture(name, &full, &flag);
        u.output(format!("{name}_out"), held, doc);
    }
    u.finish()
}
