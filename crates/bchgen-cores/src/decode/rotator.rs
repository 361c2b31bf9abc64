//! Brings a word of a cyclic code into the form in which its syndromes are cheapest.
//!
//! Horner's rule counts powers of x from the last symbol that it takes, and the search from the word's first. So
//! each syndrome would need the symbols times a constant of its own. But in a cyclic code the place after the last
//! symbol is that of the first, so it is enough to take the first symbol last.
//!
//! A word of equal symbols has the syndrome 0 at every root but 1. Adding the one that cancels the symbol now in
//! front leaves a beat on which the syndromes are only cleared, by their flip-flops' own reset. That symbol itself
//! is sent on this beat, which makes up for the sum at a root of 1.

use bchgen_rtl::Expr;

use crate::{
    Error,
    kit::{Block, Context, Staged, Unit},
    plan::Plan,
    stream::{ADVANCE, Beat},
};

/// The steps from a word's last beat in to its last beat out. A core without this unit takes none.
pub(super) fn latency(plan: &Plan) -> usize {
    if plan.rotates_words() { 2 } else { 0 }
}

/// Each channel's `beats`, which have passed this unit if the core has it.
pub(super) fn place(
    cx: &Context,
    top: &mut Unit,
    beats: Vec<Staged<Beat>>,
) -> Result<Vec<Staged<Beat>>, Error> {
    if !cx.plan.rotates_words() {
        return Ok(beats);
    }
    top.comment("Each word is rotated by a symbol, which makes its syndromes cheaper.");
    cx.place_in_channels(top, "rotator", build, |channel| beats[channel].clone())
}

fn build(cx: &Context, given: &Staged<Beat>) -> Result<Block<Staged<Beat>, Staged<Beat>>, Error> {
    let mut u = cx.unit(
        "rotator",
        "Passes on a word's second symbol, then its later ones, and last its first. The code is cyclic, so Horner's \
         rule then counts powers of x from the word's first symbol, as the search does.\n\nThe second symbol is also \
         added to all the others. A word of equal symbols is zero at every root but 1, so the syndromes stay as they \
         were, and the first beat out is free for clearing them.",
    );
    u.port_group("A received beat");
    let beat = given.beside(Beat {
        valid: u.input("valid", 1, "a beat has entered"),
        advance: None,
        first: u.input("first", 1, "it is a word's first"),
        last: u.input("last", 1, "it is a word's last"),
        data: u.input("data", given.data.width(), "its symbol"),
        erased: None,
        record: given.record.inputs(&mut u),
    });
    let Beat { valid, first, last, data, .. } = &*beat;

    u.comment("The word's first two symbols. The offset is zero until the second is in.");
    let second = u.capture("second", valid, first);
    u.describe(&second, "the next beat is a word's second");
    let opening = u.capture("opening", &(valid & first), data);
    let offset = u.state("offset", data.width());
    u.preset_or_load(&offset, [(&(valid & first), &Expr::zero(data.width())), (&(valid & &second), data)]);

    u.comment("The first symbol leaves on the step after the last, on which no other can.");
    let ended = u.pulse("ended", &(valid & last));
    let passes = u.wire("passes", &ended | (valid & !first));
    let symbol = u.capture("symbol", &passes, &(ended.select(&opening, data) ^ offset.head()));
    let (first, last) = (u.stage("first", &second), u.stage("last", &ended));
    let valid = u.pulse("valid", &passes);
    let advance = u.enable("advance", &valid, &passes);
    let leaving = given.stage() + latency(cx.plan);
    let record = u.align("", &beat.map(|beat| beat.record.clone()), leaving);

    u.port_group("To the syndrome calculators");
    let outputs = Beat {
        valid: u.output("valid_out", valid, "a beat is passed on"),
        advance: Some(u.output("advance", advance, ADVANCE)),
        first: u.output("first_out", first, "it is a word's first"),
        last: u.output("last_out", last, "or its last"),
        data: u.output("data_out", symbol, "its symbol"),
        erased: None,
        record: record.outputs(&mut u, &beat.record),
    };
    u.into_block(beat, record.beside(outputs))
}
