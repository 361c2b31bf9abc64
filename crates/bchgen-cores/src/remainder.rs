//! The encoder's datapath: a feedback shift register that divides by the generator polynomial.

use std::sync::Arc;

use bchgen_code::{Code, Element};
use bchgen_rtl::{Expr, Module};

use crate::{
    Error,
    unit::{Context, Unit, split},
};

const DESCRIPTION: &str = "Divides the message by the generator polynomial, a beat at a time, and then shifts the \
    parity out. `parity_q` has the symbol that is sent first at its low end.\n\nWhere the message does not fill \
    its last beat, it is divided as if zeros led it, which changes nothing, and the parity's first symbols \
    fill that beat up.";

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, shape, algebra) = (cx.plan, cx.plan.shape, &cx.algebra);
    let (lanes, bits, digit_bits) = (shape.lanes, plan.symbol_bits(), algebra.symbol_digit_bits());
    let loops = plan.most_rounds() > 1;
    let spare = |code: &Code| lanes - shape.lanes_in_last_message_round(code);
    let most_spare = plan.codes().iter().map(spare).max().unwrap_or(0);
    let symbols = plan.codes().iter().map(|code| code.n() - code.k()).max().unwrap_or(0);
    let extended = plan.code(0).extended();

    let mut u = cx.unit("remainder", DESCRIPTION);
    let valid = u.input_if(loops, "valid", "a beat has entered");
    let data = u.input("data", lanes * bits, "its message symbols, the first lowest, and zeros behind them");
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

    let parity = loops.then(|| u.state("parity", symbols * digit_bits));
    let old =
        parity.as_ref().map_or_else(|| Expr::zero(symbols * digit_bits), |parity| parity.tail().clone());
    let aligned = align(cx, &mut u, &data, [&valid, &first, &code], most_spare, spare);

    u.comment("The quotient's next symbols: the message, less the parity so far.");
    // Of the word before, the symbols that shared a beat with its message are still in the register.
    let stale = if most_spare > 0 { first.clone() } else { Expr::bool(false) };
    let top = split(&old.resize(lanes * digit_bits).gated(&!stale), digit_bits);
    let aligned = algebra.to_digits(&mut u, "message", &aligned);
    let feedback = {
        let less = algebra.mix_symbols(&mut u, "negated", &top, &diagonal(lanes, algebra.field().neg(1)));
        let sum = algebra.add(&mut u, "quotient", &Expr::concat(aligned), &less);
        u.wire("feedback", sum.gated(&message))
    };

    let (inputs, factors) = feedback_taps(cx, &feedback, &code, symbols);
    let product = algebra.mix_symbols(&mut u, "feedback_times_g", &inputs, &factors);
    let shifted = window(&old, lanes * digit_bits, old.width());
    let next = algebra.add(&mut u, "parity_sum", &shifted, &product.slice(0, old.width()));
    let new = match &parity {
        Some(parity) => {
            u.reset_state(parity, &Expr::zero(old.width()));
            u.shift(parity, &valid, &next);
            parity.head().clone()
        }
        None => u.stage("parity", &next),
    };

    u.comment("The beat to send: the message, or the parity that is about to be shifted out.");
    let (old, new) = (algebra.to_symbols(&old), algebra.to_symbols(&new));
    let leaving = cx.by_code(&code, |code| window(&old, spare(code) * bits, data.width()));
    let sent = u.stage("sent", &(message.select(&data, &leaving) ^ overlay));
    let code = if plan.is_switched() { u.stage("code", &code) } else { code };
    let filling = cx.by_code(&code, |code| {
        Expr::concat([Expr::zero((lanes - spare(code)) * bits), window(&new, 0, spare(code) * bits)])
    });
    let mut encoded = sent ^ filling.gated(&u.stage("message_end", &message_end));
    if extended {
        u.comment("The extension bit: the parity of the message so far and of its parity.");
        let weight = product.bit(product.width() - 1);
        let odd = crate::syndrome::accumulate(&mut u, loops, "odd", 1, &valid, |_, odd| {
            odd.gated(&!&first) ^ &weight
        });
        encoded = encoded ^ cx.extension_lanes(&(u.stage("last", &last) & odd), &code);
    }
    u.output("encoded", encoded, "the codeword's beat, a step later");
    u.finish()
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
    [valid, first, code]: [&Expr; 3],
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
        _ => u.capture("carried", valid, &data.slice(data.width() - width, width)).gated(&!first),
    };
    let both = Expr::concat([&carried, data]);
    u.wire("aligned", cx.by_code(code, |code| both.slice(width - spare(code) * bits, data.width())))
}

/// The feedback once for each generator, zero for all but the word's own, and what each of those symbols
/// adds to each parity symbol. With an extension bit there is a last row for that.
fn feedback_taps(cx: &Context, feedback: &Expr, id: &Expr, symbols: usize) -> (Vec<Expr>, Vec<Vec<Element>>) {
    let (plan, field) = (cx.plan, cx.algebra.field());
    let mut generators: Vec<_> = plan.codes().iter().map(Code::generator).collect();
    generators.sort_unstable();
    generators.dedup();
    let mut inputs = Vec::new();
    let mut factors = vec![Vec::new(); symbols + usize::from(plan.code(0).extended())];
    for generator in generators {
        let chosen = cx.by_code(id, |code| Expr::bool(code.generator() == generator));
        inputs.extend(split(&feedback.gated(&chosen), cx.algebra.symbol_digit_bits()));
        for mut column in lane_parities(cx, generator) {
            let weight = column.iter().fold(1, |sum, &symbol| field.add(sum, symbol));
            column.resize(symbols, 0);
            column.push(weight);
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
