//! Counts the bits that the decoder changes, in each direction.

use bchgen_rtl::Expr;

use super::{blank, datapath::Outcome, sequencer::Sequence, tally};
use crate::{
    Error,
    bits::split,
    kit::{Block, Context, Staged, Unit, signals},
    plan::Plan,
    stream::lanes::channel_of,
};

const DESCRIPTION: &str = "Counts the bits of a word that its corrections change from 0 to 1, and those that they change \
    from 1 to 0.";

signals! {
    struct Inputs {
        first: Expr,
        received: Expr,
        corrections: Expr,
    }
}

/// The steps from a round's corrections to the counts that hold them. A core without this unit takes none.
pub(crate) fn latency(plan: &Plan) -> usize {
    if plan.options().statistics { tally::stages(plan.shape.lanes * plan.symbol_bits()) + 1 } else { 0 }
}

/// Places this unit in each channel, and returns `outcome` as late as the counts, with those in its status.
pub(crate) fn place(
    cx: &Context,
    top: &mut Unit,
    received: &Staged,
    outcome: &Staged<Outcome>,
    sequence: &mut Sequence,
) -> Result<Staged<Outcome>, Error> {
    let plan = cx.plan;
    top.comment("The bits that are corrected are counted, and the beat waits for that.");
    let received = top.on_stage("the buffered beat", received, outcome.stage());
    let first = sequence.at(top, outcome.stage()).first_round.clone().unwrap_or_else(|| Expr::bool(true));
    let counts = cx.place_in_channels(top, "statistics", build, |channel| {
        let [received, corrections] =
            [received, &outcome.corrections].map(|beat| channel_of(plan, beat, channel));
        outcome.beside(Inputs { first: first.clone(), received, corrections })
    })?;
    let corrections = top.align(
        "counted_corrections",
        &outcome.map(|outcome| outcome.corrections.clone()),
        counts[0].stage(),
    );
    let verdicts =
        top.align("verdict_status", &outcome.map(|outcome| outcome.status.clone()), counts[0].stage());
    let verdicts = split(&verdicts, verdicts.width() / counts.len());
    let status = verdicts.iter().zip(&counts).flat_map(|(verdict, counts)| {
        // A blank word's zeros are all set, and its count is their number.
        let of_blank = verdict.slice(1, plan.count_bits()).resize(counts.width());
        [verdict.clone(), blank::flag(plan, verdict).select(&of_blank, &counts.gated(&!verdict.bit(0)))]
    });
    let status = top.wire("full_status", Expr::concat(status));
    Ok(corrections.map(|corrections| Outcome { corrections: corrections.clone(), status }))
}

fn build(cx: &Context, given: &Staged<Inputs>) -> Result<Block<Staged<Inputs>, Staged>, Error> {
    let mut u = cx.unit("statistics", DESCRIPTION);
    u.port_group("A beat of the word");
    let inputs = given.beside(Inputs {
        first: u.input_if(cx.plan.loops(), "first", "it is the word's first"),
        received: u.input("received", given.received.width(), "as it came"),
        corrections: u.input("corrections", given.corrections.width(), "the bits to change"),
    });
    let first =
        u.align("first", &inputs.map(|inputs| inputs.first.clone()), given.stage() + latency(cx.plan) - 1);
    let counts = [("set", !&inputs.received), ("cleared", inputs.received.clone())].map(|(name, among)| {
        u.comment(format!("The bits that are {name}."));
        let flags = inputs.beside(u.wire(format!("being_{name}"), &inputs.corrections & among));
        tally::count(cx, &mut u, name, cx.plan.statistics_bits(), &flags, &first)
    });
    u.port_group("The word so far");
    let counts = first.after(1, u.output("counts", Expr::concat(counts), "{bits_cleared, bits_set}"));
    u.into_block(inputs, counts)
}
