//! The decoder's last stage: it adds the corrections to the buffered beat and attaches the verdict.

use bchgen_rtl::Expr;

use super::{blank, datapath::Outcome, sequencer::Cues};
use crate::{
    Emit,
    bits::{cleared_unless, split},
    kit::{Context, SPARE_GRAINS, Signals, Staged, Unit},
    plan::End,
    stream::{LAST_SLOT, lanes::weave, skid::OutputBeat},
};

/// The steps from the corrections to the corrected beat.
pub(crate) const LATENCY: usize = 1;

/// `received` plus `corrections`, symbol by symbol, for as many symbols as were received.
pub(crate) fn correct(cx: &Context, top: &mut Unit, received: &Expr, corrections: &Expr) -> Expr {
    if cx.plan.equation.detects_only {
        return received.clone();
    }
    let received = Expr::concat(cx.algebra.to_digits(top, "received", received));
    let sum = cx.algebra.add(top, "corrected", &received, &corrections.resize(received.width()));
    cx.algebra.to_symbols(&top.wire("corrected", sum))
}

/// Whether the passing beat ends its frame, and the status of all the frame's words if so, or else 0.
pub(super) fn frame_end(cx: &Context, top: &mut Unit, status: &Expr, cues: &Cues) -> (Expr, Expr) {
    // The words that take turns deliver their verdicts one after the other.
    let mut verdicts = vec![status.clone()];
    for slot in 1..cx.plan.shape.depth {
        verdicts.insert(0, top.stage(&format!("status_p{slot}"), &verdicts[0]));
    }
    let last = top.wire("frame_ends", &cues.last_round & cues.record.flag(LAST_SLOT, true));
    let status = cleared_unless(&last, &Expr::concat(verdicts));
    (last, status)
}

/// Adds the last stage to `top`.
pub(crate) fn place(
    cx: &Context,
    top: &mut Unit,
    received: &Staged,
    outcome: &Staged<Outcome>,
    cues: &Staged<Cues>,
) -> Staged<OutputBeat> {
    let received = top.on_stage("the buffered beat", received, cues.stage());
    let Outcome { corrections, status } = top.on_stage("the corrections", outcome, cues.stage());
    let (shape, bits) = (cx.plan.shape, cx.plan.symbol_bits());
    top.comment("The corrected beat.");
    let corrected = correct(cx, top, received, corrections).resize(shape.width() * bits);
    let corrected = blank::fill(cx.plan, corrected, status);
    let message_end = cues.message_end.clone().unwrap_or_else(|| Expr::bool(false));
    let live =
        cx.live_lanes(&message_end, &cues.record, End::Word, |code, lanes| match cx.plan.options().emit {
            Emit::Message => shape.before_parity(code, lanes).1,
            Emit::Codeword | Emit::Errors => lanes,
        });
    let live: Vec<_> =
        live.iter().enumerate().map(|(lane, live)| top.wire(format!("lane_{lane}_in_use"), live)).collect();
    let symbols = split(&corrected, bits).into_iter().enumerate();
    let mut data = Expr::concat(symbols.map(|(index, symbol)| symbol.gated(&live[index / shape.channels])));
    if let Some(overlay) = &cues.overlay {
        data = data ^ weave(&vec![overlay.clone(); shape.channels], bits);
    }

    let (last, status) = frame_end(cx, top, status, cues);

    let beat = OutputBeat {
        offer: top.pulse("offer", &cues.offer),
        data: top.capture("data", &cues.load, &data),
        keep: cx.keep(&live).map(|keep| top.capture("keep", &cues.load, &keep)),
        index: None,
        last: top.stage("last", &last),
        status: Some(top.stage("status", &status)),
        record: cues
            .record
            .without(&[LAST_SLOT, SPARE_GRAINS])
            .map_signals(|name, value| top.stage(name, value)),
    };
    cues.after(LATENCY, beat)
}
