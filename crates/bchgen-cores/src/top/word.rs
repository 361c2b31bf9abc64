//! The input and output sides of the cores for memory words: a whole word on plain ports.

use bchgen_rtl::{Bits, Expr};

use crate::{
    Emit, OnFail,
    arithmetic::Combination,
    bits::split,
    decode::{corrector, datapath::Outcome, direct::Shortcuts},
    kit::{Context, Staged, Unit},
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

pub(super) fn received(cx: &Context, top: &mut Unit) -> Staged<Beat> {
    let symbols = cx.plan.code(0).length();
    let received = top.input("received", symbols * cx.plan.symbol_bits(), "the word as it was read");
    let word = top.described_wire("word", reversed(cx, &received), "its first symbol lowest");
    let erased = cx.plan.options().erasures.then(|| {
        let erased =
            top.input("erased", symbols, "a flag for each symbol that is known to be bad, in their order");
        let flags = Expr::concat(split(&erased, 1).iter().rev());
        top.described_wire("erasure_flags", flags, "that of the first symbol lowest")
    });
    Staged::new(cx.plan.intake(), Beat { erased, ..Beat::whole_word(word) })
}

pub(super) fn corrected(
    cx: &Context,
    top: &mut Unit,
    received: &Beat,
    outcome: &Outcome,
    shortcuts: Shortcuts,
) {
    let (plan, code) = (cx.plan, cx.plan.code(0));
    let emits_codeword = plan.options().emit == Emit::Codeword;
    let (name, symbols) = if emits_codeword { ("codeword", code.length()) } else { ("message", code.k()) };
    let (fail, width) = (outcome.status.bit(0), symbols * plan.symbol_bits());
    top.comment(format!("The corrected {name}."));
    let corrections = match plan.options().on_fail {
        OnFail::Original if !shortcuts.is_exact => top.wire(
            "kept",
            outcome.corrections.resize(symbols * cx.algebra.symbol_digit_bits()).gated(&!&fail),
        ),
        _ => outcome.corrections.clone(),
    };
    let mut data = corrector::correct(cx, top, &received.data.resize(width), &corrections);
    if !emits_codeword {
        let mask = Expr::bits(cx.overlay(code, code.mask(), false).remove(0)).resize(width);
        data = top.wire("unmasked", data ^ mask);
    }
    top.output(name, reversed(cx, &data), format!("the corrected {name}"));
    top.output("count", outcome.status.slice(1, plan.count_bits()), "the symbols corrected; 0 on failure");
    top.output("fail", fail, "no codeword is near enough");
    if plan.options().syndrome {
        top.comment("The syndrome for an error log.");
        let syndrome = match shortcuts.check_differences {
            Some(differences) => {
                reversed(cx, &top.described_wire("check_differences", differences, "the first lowest"))
            }
            None => syndrome(cx, top, &received.data),
        };
        top.output("syndrome", syndrome, "the check symbols as read, XOR those of the message as read");
    }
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
