//! The last stage of a decoder that lists errors: it numbers the beats, and offers those that need a correction.

use bchgen_rtl::Expr;

use super::{corrector::frame_end, datapath::Outcome, sequencer::Cues};
use crate::{
    bits::cleared_unless,
    kit::{Context, SPARE_GRAINS, Signals, Staged, Unit},
    stream::{LAST_SLOT, skid::OutputBeat},
};

/// The steps from the corrections to their entry in the list.
pub(crate) const LATENCY: usize = 1;

/// Adds the last stage to `top`.
pub(crate) fn place(
    cx: &Context,
    top: &mut Unit,
    outcome: &Staged<Outcome>,
    cues: &Staged<Cues>,
) -> Staged<OutputBeat> {
    let outcome = top.on_stage("the corrections", outcome, cues.stage());
    top.comment("A beat is listed if it needs a correction, or ends the word and so carries the status.");
    let pattern = top.wire("pattern", cx.algebra.to_symbols(&outcome.corrections));
    let (last, status) = frame_end(cx, top, &outcome.status, cues);
    let is_listed = top.wire("listed", &cues.valid & (pattern.any() | &last));
    let beat = OutputBeat {
        offer: top.pulse("offer", &is_listed),
        data: top.stage("pattern", &pattern),
        keep: None,
        last: top.stage("last", &last),
        status: Some(top.stage("status", &status)),
        record: cues
            .record
            .without(&[LAST_SLOT, SPARE_GRAINS])
            .map_signals(|name, value| top.stage(name, value)),
        index: Some(index(cx, top, &(&cues.valid & !&last))),
    };
    cues.after(LATENCY, beat)
}

/// The number of the beat in the last stage. `goes_on` says that another of its frame follows the passing one.
fn index(cx: &Context, top: &mut Unit, goes_on: &Expr) -> Expr {
    let width = cx.plan.index_bits();
    if !cx.plan.loops() {
        return Expr::zero(width);
    }
    top.comment("A word's beats pass on consecutive steps, so their count needs no enable.");
    let (goes_on, index) = (top.pulse("word_goes_on", goes_on), top.shared_state("index", width));
    let next = index.head() + Expr::constant(width, 1);
    top.shift(&index, &Expr::bool(true), &cleared_unless(&goes_on, &next));
    index.head().clone()
}
