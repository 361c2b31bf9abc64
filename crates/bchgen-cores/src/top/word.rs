//! The input and output sides of the cores for memory words: a whole word on plain ports.

use bchgen_rtl::{Bits, Expr};

use crate::{
    Emit, Error, OnFail,
    arithmetic::Combination,
    bits::split,
    decode::{corrector, datapath::Outcome, direct},
    kit::{Context, Staged, Unit},
    plan::Direct,
    stream::{Beat, MessageBeat},
};

/// The header of the core that `what` names.
pub(super) fn description(what: &str, stages: usize) -> String {
    let order = "A word's first symbol is at the most significant end.";
    let edges = if stages == 1 { "one rising edge".into() } else { format!("{stages} rising edges") };
    match stages {
        0 => format!("{what}, with no clock. {order}"),
        _ => format!(
            "{what}. {order} Its results stand after {edges} with `enable` high, and hold while that is low. \
             There is no reset."
        ),
    }
}

/// A word with its first symbol at the other end.
fn reversed(cx: &Context, word: &Expr) -> Expr {
    Expr::concat(split(word, cx.plan.symbol_bits()).iter().rev())
}

pub(super) fn message(cx: &Context, top: &mut Unit) -> Staged<MessageBeat> {
    let (code, bits) = (cx.plan.code(0), cx.plan.symbol_bits());
    let message = top.input("message", code.k() * bits, "the symbols to protect");
    let first_lowest = top.described_wire("symbols", reversed(cx, &message), "the first lowest");
    let mask = cx.overlay(code, code.mask(), true).remove(0);
    let whole = MessageBeat {
        beat: Beat::whole_word(first_lowest.resize(code.length() * bits)),
        message: Expr::bool(true),
        message_end: Expr::bool(true),
        overlay: (!mask.is_zero()).then(|| Expr::bits(mask)),
    };
    Staged::new(0, whole)
}

pub(super) fn codeword(cx: &Context, top: &mut Unit, encoded: &Expr) {
    top.output("codeword", reversed(cx, encoded), "the message, and below it the parity");
}

fn received_port(cx: &Context, top: &mut Unit) -> Expr {
    top.input("received", cx.plan.code(0).length() * cx.plan.symbol_bits(), "the word as it was read")
}

pub(super) fn received(cx: &Context, top: &mut Unit) -> Staged<Beat> {
    let (symbols, received) = (cx.plan.code(0).length(), received_port(cx, top));
    let word = top.described_wire("word", reversed(cx, &received), "its first symbol lowest");
    let erased = cx.plan.options().erasures.then(|| {
        let erased =
            top.input("erased", symbols, "a flag for each symbol that is known to be bad, in their order");
        let flags = Expr::concat(split(&erased, 1).iter().rev());
        top.described_wire("erasure_flags", flags, "that of the first symbol lowest")
    });
    Staged::new(cx.plan.intake(), Beat { erased, ..Beat::whole_word(word) })
}

/// The name of the decoder's data port, and its symbols.
fn emitted(cx: &Context) -> (&'static str, usize) {
    let code = cx.plan.code(0);
    if cx.plan.options().emit == Emit::Codeword { ("codeword", code.length()) } else { ("message", code.k()) }
}

/// The code's mask, with its first symbol lowest.
fn mask(cx: &Context) -> Expr {
    let code = cx.plan.code(0);
    Expr::bits(cx.overlay(code, code.mask(), false).remove(0))
}

/// `corrections`, or with `--on-fail original` none of them on failure.
fn kept(cx: &Context, top: &mut Unit, corrections: Expr, fail: &Expr) -> Expr {
    match cx.plan.options().on_fail {
        OnFail::Original => top.wire("kept", corrections.gated(&!fail)),
        OnFail::Flag => corrections,
    }
}

fn outputs(cx: &Context, top: &mut Unit, data: Expr, count: &Expr, fail: &Expr) {
    let name = emitted(cx).0;
    top.output(name, data, format!("the corrected {name}"));
    top.output("count", count.resize(cx.plan.count_bits()), "the symbols corrected; 0 on failure");
    top.output("fail", fail, "no codeword is near enough");
}

fn syndrome_output(cx: &Context, top: &mut Unit, syndrome: impl FnOnce(&mut Unit) -> Expr) {
    if cx.plan.options().syndrome {
        top.comment("The syndrome for an error log.");
        let syndrome = syndrome(top);
        top.output("syndrome", syndrome, "the check symbols as read, XOR those of the message as read");
    }
}

/// The output side of the general datapath.
pub(super) fn corrected(cx: &Context, top: &mut Unit, received: &Beat, outcome: &Outcome) {
    let ((name, symbols), fail) = (emitted(cx), outcome.status.bit(0));
    let width = symbols * cx.plan.symbol_bits();
    top.comment(format!("The corrected {name}."));
    let corrections = outcome.corrections.resize(symbols * cx.algebra.symbol_digit_bits());
    let corrections = kept(cx, top, corrections, &fail);
    let mut data = corrector::correct(cx, top, &received.data.resize(width), &corrections);
    if cx.plan.options().emit != Emit::Codeword {
        data = top.wire("unmasked", data ^ mask(cx).resize(width));
    }
    outputs(cx, top, reversed(cx, &data), &outcome.status.slice(1, cx.plan.count_bits()), &fail);
    syndrome_output(cx, top, |top| syndrome(cx, top, &received.data));
}

/// A whole direct decoder. It works on the bits in the order of the ports, so that its Verilog numbers them alike.
pub(super) fn decode_directly(cx: &Context, top: &mut Unit, direct: Direct) -> Result<(), Error> {
    let received = received_port(cx, top);
    let word = top.wire("unmasked", &received ^ reversed(cx, &mask(cx)));
    let found = direct::place(cx, top, direct, &word)?;

    let (name, symbols) = emitted(cx);
    let width = symbols * cx.plan.symbol_bits();
    let sent = |whole: &Expr| whole.slice(whole.width() - width, width);
    top.comment(format!("The corrected {name}."));
    let corrections =
        if found.is_exact { sent(&found.errors) } else { kept(cx, top, sent(&found.errors), &found.fail) };
    let data = if cx.plan.options().emit == Emit::Codeword { received } else { sent(&word) };
    outputs(cx, top, data ^ corrections, &found.count, &found.fail);
    syndrome_output(cx, top, |_| found.check_differences(cx.plan.code(0)));
    Ok(())
}

/// The check symbols of `word`, XOR those that the encoder gives for its message. The first is highest.
fn syndrome(cx: &Context, top: &mut Unit, word: &Expr) -> Expr {
    let (code, bits) = (cx.plan.code(0), cx.plan.symbol_bits());
    let one = code.to_symbol(1).unwrap_or_default();
    let encode = |place: Option<usize>| {
        let message: Vec<_> = (0..code.k()).map(|index| if Some(index) == place { one } else { 0 }).collect();
        code.encode(&message).expect("it is a message of this code")
    };
    // With a mask, the codeword of the zero message is not zero.
    let (origin, units): (_, Vec<_>) =
        (encode(None), (0..code.k()).map(|place| encode(Some(place))).collect());
    let sum = |check: usize| {
        let of_message = units.iter().map(|unit| code.to_element(unit[check] ^ origin[check]));
        let own = (code.k()..code.length()).map(|place| (place == check).into());
        (format!("check_{}_difference", check - code.k()), of_message.chain(own).collect())
    };
    let origin_bits = Bits::from_fn(word.width(), |bit| origin[bit / bits] >> (bit % bits) & 1 == 1);
    let word = top.wire("unmasked_word", word ^ Expr::bits(origin_bits));
    let sums = (code.k()..code.length()).rev().map(sum).collect();
    let all = Combination { name: "check_difference", terms: &split(&word, bits), sums };
    cx.algebra.mix_symbols(top, all, "each check bit, XOR the message bits that it covers")
}
