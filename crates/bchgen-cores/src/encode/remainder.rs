//! The encoder's datapath: a feedback shift register that divides by the generator polynomial.

use bchgen_code::Code;
use bchgen_rtl::{Bits, Expr};

use super::{alignment, outgoing, taps};
use crate::{
    Error,
    bits::{cleared_unless, window},
    kit::{Block, CODE, Context, Record, SPARE_GRAINS, Signals, Staged, Unit},
    stream::{ADVANCE, Beat, LAST_SLOT, MessageBeat},
};

/// The steps from a beat of the message to that of the codeword.
pub(crate) const LATENCY: usize = 1;

const DESCRIPTION: &str = "Divides the message by the generator polynomial, a beat at a time, and then shifts \
    the parity out. `parity` has the symbol that is sent first at its low end. The register is cut before the \
    feedback fans out: it holds the feedback, and the rest of the parity without it.";
const LATE: &str = "The message does not fill its last beat. So it is divided as if zeros led it, which changes \
    nothing.";
const SHORT_STEP: &str = "Where a message does not fill its last beat, that beat and the parity are both moved up, \
    so that the division takes a shorter step.";
const STRADDLES: &str = " The parity's first symbols then fill that beat up.";
const COMBINATIONAL: &str = "Puts the parity behind the message. It is the remainder by the generator polynomial, \
    which is a linear map of the message: `parity`, with its first symbol at the low end.";

fn inputs(cx: &Context, u: &mut Unit, given: &MessageBeat) -> MessageBeat {
    let (plan, loops) = (cx.plan, cx.plan.loops());
    let extended = plan.code(0).extended();
    u.port_group(cx.wording("A beat of the message", ""));
    let advance = u.input_if(loops, "advance", ADVANCE);
    let what = cx.wording("its message symbols", "the message symbols");
    let data =
        u.input("data", given.beat.data.width(), format!("{what}, the first lowest, and zeros behind them"));
    let first = u.input_if(plan.encoder_marks_first(), "first", "it is a word's first");
    let message = u.input_if(loops, "message", "it holds a message symbol");
    let message_end =
        u.input_if(plan.encoder_marks_message_end(), "message_end", "it holds the last message symbol");
    let marks_last = loops && extended && !plan.variable_length() || plan.encoder_overhang() > 0;
    let last = u.input_if(marks_last, "last", "it is a word's last");
    let fields =
        if plan.finishes_parity() { &[CODE, SPARE_GRAINS, LAST_SLOT][..] } else { &[CODE, SPARE_GRAINS] };
    let record = given.beat.record.only(fields).inputs(u);
    let overlay = given.overlay.as_ref().map(|mask| u.input_like("xor_mask", mask, "the mask for this beat"));
    MessageBeat {
        beat: Beat { advance: Some(advance), first, last, record, ..Beat::whole_word(data) },
        message,
        message_end,
        overlay,
    }
}

pub(crate) fn build(
    cx: &Context,
    given: &Staged<MessageBeat>,
) -> Result<Block<Staged<MessageBeat>, Staged>, Error> {
    let (plan, algebra, loops) = (cx.plan, &cx.algebra, cx.plan.loops());
    let last_beat = match plan.endings() {
        1 if plan.message_leaves_lanes() => LATE,
        1 => "",
        _ => SHORT_STEP,
    };
    let last_beat = format!("{last_beat}{}", if plan.parity_straddles() { STRADDLES } else { "" });
    let mut u = cx.unit("remainder", cx.wording(&format!("{DESCRIPTION}\n\n{last_beat}"), COMBINATIONAL));
    let inputs = given.beside(inputs(cx, &mut u, given));
    let MessageBeat { beat: Beat { data, first, last, record, .. }, message, .. } = &*inputs;
    let advance = inputs.beat.advance.clone().unwrap_or_else(|| Expr::bool(true));

    u.comment(cx.wording("The parity so far.", "The parity."));
    let digit_bits = algebra.symbol_digit_bits();
    let symbols = plan.codes().iter().map(|code| code.n() - code.k()).max().unwrap_or(0);
    let appends_extension = plan.variable_length() && plan.code(0).extended();
    let spare = record.find(SPARE_GRAINS).map(|spare| u.wire("spare_lanes", spare.gated(message)));
    // A short step leaves more of the parity behind than a whole one.
    let longest =
        symbols + usize::from(appends_extension) + spare.as_ref().map_or(0, |_| alignment::most_spare(plan));
    let (beat_bits, longest_bits) = (plan.shape.lanes * digit_bits, longest * digit_bits);
    let held = loops.then(|| u.state("feedback", beat_bits));
    let rest = (longest_bits > beat_bits && loops).then(|| u.state("rest", longest_bits - beat_bits));
    held.iter().for_each(|held| u.describe(held.head(), "the quotient's latest symbols"));
    rest.iter().for_each(|rest| u.describe(rest.head(), "the parity, less what that feedback adds to it"));
    let word = record
        .without(&[LAST_SLOT])
        .map_signals(|name, value| alignment::remember(cx, &mut u, name, &advance, value));

    let aligned = match &spare {
        Some(spare) => alignment::raised(cx, &mut u, "data", data, plan.symbol_bits(), spare),
        None => alignment::delayed(cx, &mut u, data, [&advance, first], record),
    };
    let aligned = Expr::concat(algebra.to_digits(&mut u, "message", &aligned));
    let old_feedback =
        held.as_ref().map_or_else(|| u.stage("feedback", &aligned), |held| held.tail().clone());
    let product = taps::product(cx, &mut u, &old_feedback, &word, symbols);
    let old_rest = rest.as_ref().map_or_else(|| Expr::zero(1), |rest| rest.tail().clone());
    let width = product.width() + usize::from(appends_extension);
    let sum = algebra.add(&mut u, "parity_sum", &old_rest.resize(width), &product.resize(width));
    // Declared, so that it has its name even where it is the product alone: the proofs read it.
    let mut parity = u.declare("parity", width);
    u.assign(&parity, sum);

    let clear = if loops { u.register("clear_q", 1) } else { Expr::bool(false) };
    if plan.finishes_parity() {
        parity = finish(cx, &mut u, &inputs, &word, &parity, [&advance, &clear]);
    }

    let mut feedback = aligned;
    if let Some(held) = &held {
        u.comment("The quotient's next symbols: the message, less the parity so far.");
        // Of the word before, the symbols that shared a beat with its message are still there.
        let stale = if plan.parity_straddles() { first.clone() } else { Expr::bool(false) };
        let above = window(&parity, beat_bits, longest_bits.saturating_sub(beat_bits));
        let mut own = Expr::concat([parity.resize(beat_bits).gated(&!stale), above]);
        if let Some(spare) = &spare {
            own = u.wire("own_parity", own);
            own = alignment::raised(cx, &mut u, "parity", &own, digit_bits, spare);
        }
        let less = algebra.negate_symbols(&mut u, "minus_parity", &own.resize(beat_bits));
        let quotient = algebra.add(&mut u, "quotient", &feedback, &less);
        feedback = u.wire("quotient", quotient);

        u.comment(
            "The register is cleared on the clock after reset, so that `rst` need not reach its enable.",
        );
        u.reset_to(&clear, Expr::bool(true));
        u.drive(&clear, Expr::bool(false));
        u.shift_or_clear(held, &advance, &clear, &cleared_unless(message, &feedback));
        // What would take a further beat to shift out has left beside the last one.
        let clear = &clear | last & Expr::bool(plan.encoder_overhang() > 0);
        if let Some(rest) = &rest {
            u.shift_or_clear(rest, &advance, &clear, &own.slice(beat_bits, longest_bits - beat_bits));
        }
    }

    let choose = if plan.options().parity_only { outgoing::parity } else { outgoing::codeword };
    let sent = choose(cx, &mut u, &inputs, &algebra.to_symbols(&parity), &word);
    let mut encoded = u.on_stage("sent", &sent, given.stage() + LATENCY).clone();
    if plan.code(0).extended() && !appends_extension {
        u.comment("The extension bit: the parity of the message so far and of its parity.");
        let weight = cx.by_code(record, |code| (&feedback & taps::odd_lanes(cx, code)).parity()) & message;
        let odd = u.accumulate(loops, "odd", 1, &advance, |_, odd| odd.gated(&!first) ^ &weight);
        encoded = encoded ^ outgoing::extension_lanes(cx, &(u.stage("last", last) & odd), &word);
    }
    if let overhang @ 1.. = plan.encoder_overhang() {
        u.comment(
            "The symbols above a word's last beat are its last, which do not fill a beat of their own.",
        );
        let (from, bits) = (alignment::most_spare(plan) + plan.shape.lanes, plan.symbol_bits());
        let symbols = algebra.to_symbols(&parity).slice(from * bits, overhang * bits);
        encoded = Expr::concat([encoded, u.stage("overhang", &symbols)]);
    }
    let what = if plan.options().parity_only { "parity" } else { "codeword" };
    u.port_group(cx.wording(format!("A beat of the {what}"), String::new()));
    let doc = cx
        .wording(format!("the {what}'s beat, a step later"), "the codeword, its first symbol lowest".into());
    let encoded = u.output("encoded", encoded, doc);
    u.into_block(inputs, sent.beside(encoded))
}

/// The `parity` of `word` as it is sent: once it is complete, it is punctured, or gains extension bit and mask.
fn finish(
    cx: &Context,
    u: &mut Unit,
    beat: &MessageBeat,
    word: &Record,
    parity: &Expr,
    [advance, clear]: [&Expr; 2],
) -> Expr {
    let (plan, bits) = (cx.plan, cx.algebra.symbol_digit_bits());
    u.comment("What is sent of the parity, once it is complete.");
    let (mut complete, mut odd) = (Expr::bool(true), beat.beat.data.parity());
    if plan.loops() {
        let (ended, weight) = (u.shared_state("complete", 1), u.state("odd", 1));
        let ends = beat.beat.record.flag(LAST_SLOT, true).select(&beat.message_end, ended.head());
        u.shift_or_clear(&ended, advance, clear, &ends);
        u.shift_on(&weight, advance, &(weight.tail().gated(&!&beat.beat.first) ^ odd));
        (complete, odd) = (ended.head().clone(), weight.tail().clone());
    } else {
        odd = u.stage("odd", &odd);
    }
    let pattern = |is_set: &dyn Fn(&Code, usize) -> bool| {
        cx.by_code(word, |code| Expr::bits(Bits::from_fn(parity.width(), |bit| is_set(code, bit))))
    };
    let punctured = pattern(&|code, bit| code.punctured() > 0 && bit / bits >= code.length() - code.k());
    let mut extras = Expr::zero(parity.width());
    if plan.variable_length() {
        let extension = pattern(&|code, bit| code.extended() && bit == code.n() - code.k());
        let mask = pattern(&|code, bit| {
            code.mask().get(code.k() + bit / bits).is_some_and(|symbol| symbol >> (bit % bits) & 1 == 1)
        });
        extras = extension.gated(&(odd ^ parity.parity())) ^ mask;
    }
    u.wire("sent_parity", (parity & !punctured.gated(&complete)) ^ extras.gated(&complete))
}
