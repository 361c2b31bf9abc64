//! The encoder's datapath: a feedback shift register that divides by the generator polynomial.

use std::sync::Arc;

use bchgen_code::{Code, Element};
use bchgen_rtl::{Bits, Expr, Module};

use crate::{
    Error, framer,
    syndrome::accumulate,
    unit::{Context, Unit, cleared_unless, split},
};

const DESCRIPTION: &str = "Divides the message by the generator polynomial, a beat at a time, and then shifts \
    the parity out. `parity` has the symbol that is sent first at its low end. The register is cut before the \
    feedback fans out: it holds the feedback, and the rest of the parity without it.\n\nWhere the message does \
    not fill its last beat, it is divided as if zeros led it, which changes nothing, and the parity's first \
    symbols fill that beat up.";
const COMBINATIONAL: &str = "Puts the parity behind the message. It is the remainder by the generator polynomial, \
    which is a linear map of the message: `parity`, with its first symbol at the low end.";

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, shape, algebra) = (cx.plan, cx.plan.shape, &cx.algebra);
    let (lanes, bits, digit_bits) = (shape.lanes, plan.symbol_bits(), algebra.symbol_digit_bits());
    let loops = plan.most_rounds() > 1;
    let spare = |code: &Code| lanes - shape.lanes_in_last_message_round(code);
    let most_spare = plan.codes().iter().map(spare).max().unwrap_or(0);
    let symbols = plan.codes().iter().map(|code| code.n() - code.k()).max().unwrap_or(0);
    let extended = plan.code(0).extended();

    let mut u = cx.unit("remainder", cx.wording(DESCRIPTION, COMBINATIONAL));
    let advance = u.input_if(loops, "advance", framer::ADVANCE);
    let what = cx.wording("its message symbols", "the message symbols");
    let data = u.input("data", lanes * bits, format!("{what}, the first lowest, and zeros behind them"));
    let first = u.input_if(loops && (most_spare > 0 || extended), "first", "it is a word's first");
    let message = u.input_if(loops, "message", "it holds a message symbol");
    let message_end = u.input_if(loops && most_spare > 0, "message_end", "it holds the last message symbol");
    let last = u.input_if(loops && extended, "last", "it is a word's last");
    let code = cx.code_input(&mut u);
    let overlay = match (plan.codes().iter().any(|code| is_overlaid(cx, code)), &u.run) {
        (false, _) => Expr::zero(data.width()),
        (true, Some(_)) => u.input("overlay", data.width(), "the mask for this beat"),
        (true, None) => Expr::bits(cx.overlay(plan.code(0), plan.code(0).mask(), true).remove(0)),
    };

    u.comment(cx.wording("The parity so far.", "The parity."));
    let (beat_bits, parity_bits) = (lanes * digit_bits, symbols * digit_bits);
    let held = loops.then(|| u.state("feedback", beat_bits));
    let rest = (parity_bits > beat_bits && loops).then(|| u.state("rest", parity_bits - beat_bits));
    let held_code = if plan.is_switched() { remember(&mut u, "code", &advance, &code) } else { code.clone() };

    let aligned = align(cx, &mut u, &data, [&advance, &first, &code], most_spare, spare);
    let aligned = Expr::concat(algebra.to_digits(&mut u, "message", &aligned));
    let old_feedback =
        held.as_ref().map_or_else(|| u.stage("feedback", &aligned), |held| held.tail().clone());
    let (inputs, factors) = feedback_taps(cx, &old_feedback, &held_code, symbols);
    let product = algebra.mix_symbols(&mut u, "feedback_times_g", &inputs, &factors);
    let old_rest =
        rest.as_ref().map_or_else(|| Expr::zero(1), |rest| rest.tail().clone()).resize(parity_bits);
    let sum = algebra.add(&mut u, "parity_sum", &old_rest, &product);
    // Declared, so that it has its name even where it is the product alone: the proofs read it.
    let parity = u.declare("parity", parity_bits);
    u.assign(&parity, sum);

    let mut feedback = aligned;
    if let Some(held) = &held {
        u.comment("The quotient's next symbols: the message, less the parity so far.");
        // Of the word before, the symbols that shared a beat with its message are still there.
        let stale = if most_spare > 0 { first.clone() } else { Expr::bool(false) };
        let top = split(&parity.resize(beat_bits).gated(&!stale), digit_bits);
        let less = algebra.mix_symbols(&mut u, "negated", &top, &diagonal(lanes, algebra.field().neg(1)));
        let quotient = algebra.add(&mut u, "quotient", &feedback, &less);
        feedback = u.wire("quotient", quotient);

        u.comment(
            "The register is cleared on the clock after reset, so that `rst` need not reach its enable.",
        );
        let clear = u.register("clear_q", 1);
        u.reset_to(&clear, Expr::bool(true));
        u.drive(&clear, Expr::bool(false));
        u.shift_or_clear(held, &advance, &clear, &cleared_unless(&message, &feedback));
        if let Some(rest) = &rest {
            let shifted = parity.slice(beat_bits, parity_bits - beat_bits);
            u.shift_or_clear(rest, &advance, &clear, &shifted);
        }
    }

    u.comment(cx.wording(
        "The beat to send: the message, or the parity that is about to be shifted out.",
        "The codeword.",
    ));
    let parity = algebra.to_symbols(&parity);
    let leaving = cx.by_code(&code, |code| window(&parity, spare(code) * bits, data.width()));
    let sent = u.stage("sent", &(message.select(&data, &leaving) ^ overlay));
    let filling = cx.by_code(&held_code, |code| {
        Expr::concat([Expr::zero((lanes - spare(code)) * bits), window(&parity, 0, spare(code) * bits)])
    });
    let mut encoded = sent ^ filling.gated(&u.stage("message_end", &message_end));
    if extended {
        u.comment("The extension bit: the parity of the message so far and of its parity.");
        let weight = cx.by_code(&code, |code| (&feedback & odd_lanes(cx, code)).parity()) & &message;
        let odd = accumulate(&mut u, loops, "odd", 1, &advance, |_, odd| odd.gated(&!&first) ^ &weight);
        encoded = encoded ^ cx.extension_lanes(&(u.stage("last", &last) & odd), &held_code);
    }
    u.output(
        "encoded",
        encoded,
        cx.wording("the codeword's beat, a step later", "the codeword, its first symbol lowest"),
    );
    u.finish()
}

/// `value` as it was on the last beat.
fn remember(u: &mut Unit, name: &str, advance: &Expr, value: &Expr) -> Expr {
    let held = u.shared_state(name, value.width());
    u.shift_on(&held, advance, value);
    held.head().clone()
}

/// The lanes in which a 1 of feedback changes a binary codeword's weight by an odd number.
fn odd_lanes(cx: &Context, code: &Code) -> Expr {
    let parities = lane_parities(cx, code.generator());
    Expr::bits(Bits::from_fn(parities.len(), |lane| parities[lane].iter().fold(1, |odd, bit| odd ^ bit) == 1))
}

/// Whether anything is XORed onto the codewords of `code`.
fn is_overlaid(cx: &Context, code: &Code) -> bool {
    cx.overlay(code, code.mask(), true).iter().any(|round| !round.is_zero())
}

/// `width` bits of `value` from `lo` up, with zeros past its end.
fn window(value: &Expr, lo: usize, width: usize) -> Expr {
    if width == 0 { Expr::zero(0) } else { value.resize(lo + width).slice(lo, width) }
}

fn diagonal(size: usize, factor: Element) -> Vec<Vec<Element>> {
    (0..size).map(|row| (0..size).map(|column| if row == column { factor } else { 0 }).collect()).collect()
}

/// The beat, moved up by the lanes that the message's last beat has to spare.
fn align(
    cx: &Context,
    u: &mut Unit,
    data: &Expr,
    [advance, first, code]: [&Expr; 3],
    most_spare: usize,
    spare: impl Fn(&Code) -> usize,
) -> Expr {
    if most_spare == 0 {
        return data.clone();
    }
    let bits = cx.plan.symbol_bits();
    let width = most_spare * bits;
    let carried = match cx.plan.most_rounds() {
        1 => Expr::zero(width),
        _ => remember(u, "carried", advance, &data.slice(data.width() - width, width)).gated(&!first),
    };
    let both = Expr::concat([&carried, data]);
    u.wire("aligned", cx.by_code(code, |code| both.slice(width - spare(code) * bits, data.width())))
}

/// The feedback once for each generator, zero for all but the word's own, and what each of those symbols
/// adds to each parity symbol.
fn feedback_taps(cx: &Context, feedback: &Expr, id: &Expr, symbols: usize) -> (Vec<Expr>, Vec<Vec<Element>>) {
    let mut generators: Vec<_> = cx.plan.codes().iter().map(Code::generator).collect();
    generators.sort_unstable();
    generators.dedup();
    let mut inputs = Vec::new();
    let mut factors = vec![Vec::new(); symbols];
    for generator in generators {
        let chosen = cx.by_code(id, |code| Expr::bool(code.generator() == generator));
        inputs.extend(split(&feedback.gated(&chosen), cx.algebra.symbol_digit_bits()));
        for mut column in lane_parities(cx, generator) {
            column.resize(symbols, 0);

            factors.iter_mut().zip(column).for_each(|(row, factor)| row.push(factor));
        }
    }
    (inputs, factors)
}

/// For each lane, the parity of a message that ends with a beat that holds only a 1, in that lane.
fn lane_parities(cx: &Context, generator: &[Element]) -> Vec<Vec<Element>> {
    let field = cx.algebra.field();
    let taps: Vec<_> = generator.iter().rev().skip(1).copied().collect();
    let step = |parity: &Vec<Element>| {
        let rest = parity.iter().skip(1).chain(&[0]);
        Some(rest.zip(&taps).map(|(&symbol, &tap)| field.sub(symbol, field.mul(parity[0], tap))).collect())
    };
    let mut parities: Vec<_> =
        std::iter::successors(Some(taps.clone()), step).take(cx.plan.shape.lanes).collect();
    parities.reverse();
    parities
}
