//! The cores for memory words: the streaming units with one beat to a word, and wires for their stages.

use std::sync::Arc;

use bchgen_rtl::{Expr, Module};

use crate::{
    Error, OnFail,
    channel::Datapath,
    corrector, remainder,
    unit::{Bundle, Context, split},
};

/// A word with its first symbol at the other end.
fn reversed(cx: &Context, word: &Expr) -> Expr {
    Expr::concat(split(word, cx.plan.symbol_bits()).iter().rev())
}

pub(crate) fn encoder(cx: &Context) -> Result<Arc<Module>, Error> {
    let (code, bits) = (cx.plan.code(0), cx.plan.symbol_bits());
    let mut top = cx.top(
        "encoder",
        "Systematic encoder, with no clock. A word's first symbol is at the most significant end.",
    );
    let message = top.input("message", code.k() * bits, "the symbols to protect");
    let mut nets = Bundle::default();
    nets.set("data", reversed(cx, &message).resize(code.length() * bits));
    top.place("remainder", &remainder::build(cx)?, &mut nets);
    top.output("codeword", reversed(cx, &nets.get("encoded")), "the message, and below it the parity");
    top.finish()
}

pub(crate) fn decoder(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, code, bits) = (cx.plan, cx.plan.code(0), cx.plan.symbol_bits());
    let mut top =
        cx.top("decoder", "Decoder, with no clock. A word's first symbol is at the most significant end.");
    let received = top.input("received", code.length() * bits, "the word as it was read");
    let word = top.wire("word", reversed(cx, &received));
    let mut nets = Bundle::default();
    nets.set("data", word.clone());
    let datapath = Datapath::new(cx)?;
    datapath.solve(&mut top, 0, &mut nets);
    let (corrections, status) = datapath.search(&mut top, 0, &mut nets, &Bundle::default());

    let (fail, width) = (status.bit(0), code.k() * bits);
    let corrections =
        if plan.options().on_fail == OnFail::Original { corrections.gated(&!&fail) } else { corrections };
    let mask = Expr::bits(cx.overlay(code, code.mask(), false).remove(0)).resize(width);
    let message = corrector::correct(cx, &mut top, &word.resize(width), &corrections) ^ mask;
    top.output("message", reversed(cx, &message), "the corrected message");
    top.output("count", status.slice(1, plan.count_bits()), "the symbols corrected; 0 on failure");
    top.output("fail", fail, "no codeword is near enough");
    top.finish()
}
