//! The decoder's last stage: it adds the corrections to the buffered beat and attaches the verdict.

use bchgen_rtl::Expr;

use crate::{
    ports::weave,
    unit::{Bundle, Context, Unit, cleared_unless, split},
};

/// `received` plus `corrections`, symbol by symbol, for as many symbols as were received.
pub(crate) fn correct(cx: &Context, top: &mut Unit, received: &Expr, corrections: &Expr) -> Expr {
    let received = Expr::concat(cx.algebra.to_digits(top, "received", received));
    let sum = cx.algebra.add(top, "corrected", &received, &corrections.resize(received.width()));
    cx.algebra.to_symbols(&top.wire("corrected", sum))
}

/// Returns the last stage: `offer`, `data`, `last`, `status` and `code`. `beat` is the sequencer's outputs.
pub(crate) fn last_stage(
    cx: &Context,
    top: &mut Unit,
    received: &Expr,
    corrections: &Expr,
    status: &Expr,
    beat: &Bundle,
) -> Bundle {
    let (shape, bits) = (cx.plan.shape, cx.plan.symbol_bits());
    top.comment("The corrected beat.");
    let corrected = correct(cx, top, received, corrections).resize(shape.width() * bits);
    let live = cx.live_lanes(&beat.flag("message_end", false), &beat.get("code"), |code| {
        shape.lanes_in_last_message_round(code)
    });
    let symbols = split(&corrected, bits).into_iter().enumerate();
    let mut data = Expr::concat(symbols.map(|(index, symbol)| symbol.gated(&live[index / shape.channels])));
    if let Some(overlay) = beat.find("overlay") {
        data = data ^ weave(&vec![overlay; shape.channels], bits);
    }

    // The words that take turns deliver their verdicts one after the other.
    let mut verdicts = vec![status.clone()];
    for slot in 1..shape.depth {
        verdicts.insert(0, top.stage(&format!("status_p{slot}"), &verdicts[0]));
    }
    let last = top.wire("frame_ends", beat.get("last_round") & beat.flag("closing", true));

    let mut stage = Bundle::default();
    stage.set("offer", top.pulse("offer", &beat.get("offer")));
    stage.set("data", top.capture("data", &beat.get("load"), &data));
    stage.set("last", top.stage("last", &last));
    stage.set("status", top.stage("status", &cleared_unless(&last, &Expr::concat(verdicts))));
    stage.merge(&beat.only(&["code"]).map(|name, code| top.stage(name, code)));
    stage
}
