//! The encoder: an input side, a remainder unit for each channel, and an output side.

use std::sync::Arc;

use bchgen_code::Code;
use bchgen_rtl::Module;

use super::word;
use crate::{
    Error,
    encode::datapath,
    kit::{Context, SPARE_GRAINS, Signals, Staged, Unit},
    plan::{End, Form, Plan},
    stream::{self, LAST_SLOT, MessageBeat, framer, input, output, packing::packer, skid::OutputBeat},
};

fn description(plan: &Plan) -> String {
    let sends = match plan.options().parity_only {
        true => "only each message's parity, which starts on a new beat",
        false => "each message on, with the parity straight behind it",
    };
    format!("Systematic encoder: it sends {sends}.\n\n{}", stream::description(plan))
}

pub(super) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let plan = cx.plan;
    let mut top = match plan.form {
        Form::Stream => cx.top("encoder", &description(plan)),
        Form::Word => cx.top("encoder", &word::description("Systematic encoder", plan.encoder_stages())),
    };
    let message = match plan.form {
        Form::Stream => input::message(cx, &mut top)?,
        Form::Word => word::message(cx, &mut top),
    };
    let encoded = datapath::place(cx, &mut top, &message)?;
    match plan.form {
        Form::Stream => send(cx, &mut top, &message, &encoded)?,
        Form::Word => word::codeword(cx, &mut top, &encoded),
    }
    top.finish()
}

/// The output side that sends whole codewords, or their parity alone.
fn send(cx: &Context, top: &mut Unit, message: &Staged<MessageBeat>, encoded: &Staged) -> Result<(), Error> {
    top.comment("What goes with the beat, as late as its data.");
    let beat = &message.beat;
    let lanes = |code: &Code, lanes| cx.plan.behind_message(code, lanes).1;
    let keep = cx.keep(&cx.live_lanes(&beat.last, &beat.record, End::Message, lanes));
    top.holds_through_gates = framer::holds_through_gates(cx.plan);
    let parity_only = cx.plan.options().parity_only;
    let is_sent =
        if parity_only && cx.plan.loops() { &beat.valid & !&message.message } else { beat.valid.clone() };
    let offer = top.pulse("offer", &is_sent);
    if top.holds_through_gates {
        top.describe(&offer, "it holds through gates, for the reason that the framer gives");
    }
    let sent = OutputBeat {
        keep: keep.map(|keep| top.stage("keep", &keep)),
        offer,
        data: top.on_stage("the codeword", encoded, message.stage() + 1).clone(),
        last: top.stage("last", &(&beat.last & beat.record.flag(LAST_SLOT, true))),
        status: None,
        index: None,
        record: beat
            .record
            .without(&[LAST_SLOT, SPARE_GRAINS])
            .map_signals(|name, value| top.stage(name, value)),
    };
    top.on_stage("the last stage", encoded, cx.plan.encoder_delay());
    let sent = packer::place(cx, top, "encoder_packer", cx.plan.encoder_packing().packer, &sent)?;
    let contents = match parity_only {
        true => output::Contents { what: "parity symbols", symbols: Some(|code| code.length() - code.k()) },
        false => output::Contents { what: "codeword symbols", symbols: Some(Code::length) },
    };
    output::place(cx, top, "encoder_skid", contents, &sent)
}
