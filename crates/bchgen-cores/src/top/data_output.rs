//! The output side of a decoder that sends corrected data: buffer, corrector, weaver and skid stage.

use bchgen_code::Code;

use crate::{
    Emit, Error,
    decode::{corrector, datapath::Outcome, holdback, sequencer::Sequence, statistics},
    kit::{Context, Staged, Unit},
    plan::Plan,
    stream::{
        Beat, buffer, output,
        packing::{packer, queue},
        skid::OutputBeat,
        sorting::weaver,
    },
};

/// The stage on which the corrector gives a word's first beat, but for `holdback::lag`.
pub(super) fn last_stage(plan: &Plan, verdict: usize) -> usize {
    verdict + holdback::latency(plan) + statistics::latency(plan) + corrector::LATENCY
}

/// Places the units that lead from the outcome to the corrected beat.
pub(super) fn correct(
    cx: &Context,
    top: &mut Unit,
    received: &Staged<Beat>,
    mut outcome: Staged<Outcome>,
    mut sequence: Sequence,
) -> Result<Staged<OutputBeat>, Error> {
    let stated = last_stage(cx.plan, outcome.stage());
    if cx.plan.holds_back() {
        (outcome, sequence) = holdback::place(cx, top, &outcome, &mut sequence)?;
    }
    let read = sequence.at(top, outcome.stage() - buffer::LATENCY).map(|cues| cues.valid.clone());
    let mut buffered = word_buffer(cx, top, received, &read)?;
    if cx.plan.options().statistics {
        outcome = statistics::place(cx, top, &buffered, &outcome, &mut sequence)?;
        buffered = top.align("buffered", &buffered, outcome.stage());
    }
    let cues = sequence.at(top, outcome.stage());
    let beat = corrector::place(cx, top, &buffered, &outcome, &cues);
    top.on_stage("the last stage", &beat, stated);
    Ok(beat)
}

/// Places the units that lead from the corrected beat to the ports.
pub(super) fn send(cx: &Context, top: &mut Unit, beat: &Staged<OutputBeat>) -> Result<(), Error> {
    let mut beat = beat.clone();
    if cx.plan.sorts() {
        top.comment("The corrected words are woven into their frame again.");
        beat = top.place("weaver", &weaver::build(cx, &beat)?, &beat);
    }
    let packing = cx.plan.decoder_packing();
    let beat = queue::place(cx, top, &packing, &beat)?;
    let beat = packer::place(cx, top, "decoder_packer", packing.packer, &beat)?;
    let symbols = if cx.plan.options().emit == Emit::Codeword { Code::length } else { Code::k };
    let contents = output::Contents { what: "corrected symbols", symbols: Some(symbols) };
    output::place(cx, top, "decoder_skid", contents, &beat)
}

/// Places the buffer of received beats, and returns the one that `read` fetches.
pub(super) fn word_buffer(
    cx: &Context,
    top: &mut Unit,
    received: &Staged<Beat>,
    read: &Staged,
) -> Result<Staged, Error> {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let symbols = match plan.options().emit {
        Emit::Message if !plan.loops() && !plan.options().statistics => plan.code(0).k() * shape.channels,
        _ => shape.width(),
    };

    // It is fullest as a frame's first beat is read: that frame, and all that has come since its last round.
    let frame = plan.most_rounds() * shape.depth;
    let lag = plan.codes().iter().map(|code| holdback::lag(plan, code)).max().unwrap_or(0);
    let wait = read.stage() + buffer::LATENCY + lag - received.stage();
    let since = match plan.is_switched() || plan.variable_length() {
        true => wait,
        false => wait.min(shape.depth + frame * (wait / plan.pipeline_interval(0) + 1)),
    };
    let needed = frame - shape.depth + since + 1;

    let inputs = buffer::Inputs {
        write: received.valid.clone(),
        write_data: received.data.slice(0, symbols * plan.symbol_bits()),
        read: read.clone(),
    };
    let block = buffer::build(cx, "buffer", "the received words", needed, &inputs)?;
    top.comment("The received words wait here for their corrections.");
    Ok(top.place("buffer", &block, &inputs))
}
