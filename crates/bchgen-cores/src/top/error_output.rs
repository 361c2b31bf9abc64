//! The output side of a decoder that sends a list of errors, and so keeps no word.

use super::data_output::word_buffer;
use crate::{
    Error,
    decode::{datapath::Outcome, error_list, sequencer::Sequence, statistics},
    kit::{Context, Staged, Unit},
    plan::Plan,
    stream::{Beat, buffer, output},
};

/// What the decoder's header says of its output.
pub(super) fn description(plan: &Plan) -> String {
    format!(
        "a list of each word's errors: a beat for each of its beats that needs a correction, and always one for \
         its last. m_axis_tdata is {{index, pattern}}: that beat's number from 0, in {} bits, and what to XOR \
         onto it",
        plan.index_bits()
    )
}

/// The stage on which the skid stage may be offered the entry for a word's first beat.
pub(super) fn last_stage(plan: &Plan, verdict: usize) -> usize {
    verdict + statistics::latency(plan) + error_list::LATENCY
}

pub(super) fn place(
    cx: &Context,
    top: &mut Unit,
    received: &Staged<Beat>,
    mut outcome: Staged<Outcome>,
    mut sequence: Sequence,
) -> Result<(), Error> {
    let stated = last_stage(cx.plan, outcome.stage());
    // Only the received word tells in which direction a bit is changed.
    if cx.plan.options().statistics {
        let read = sequence.at(top, outcome.stage() - buffer::LATENCY).map(|cues| cues.valid.clone());
        let buffered = word_buffer(cx, top, received, &read)?;
        outcome = statistics::place(cx, top, &buffered, &outcome, &mut sequence)?;
    }
    let cues = sequence.at(top, outcome.stage());
    let beat = error_list::place(cx, top, &outcome, &cues);
    top.on_stage("the last stage", &beat, stated);
    let what = "{index, pattern}: a beat's number, and what to XOR onto it";
    output::place(cx, top, "decoder_skid", output::Contents { what, symbols: None }, &beat)
}
