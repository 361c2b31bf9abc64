//! The end of a streaming core's output side: the skid stage or a plain register, and the ports `m_axis_*`.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use super::{
    KEEP, TAG, bus,
    lanes::{reorder, reorder_keep},
    skid::{self, OutputBeat},
};
use crate::{
    Error,
    kit::{CODE, Context, Field, Unit},
};

/// The port on which each field of the record leaves the core.
const SIDEBANDS: &[(Field, &str)] = &[(CODE, "m_axis_tid"), (TAG, "m_axis_tdest")];

/// What the beats of an output side hold.
#[derive(Clone, Copy)]
pub(crate) struct Contents<'a> {
    /// The comment of `m_axis_tdata`.
    pub what: &'a str,
    /// The symbols that leave for a word of a code, from the start of a beat on. None if `tdata` is no row of symbols.
    pub symbols: Option<fn(&Code) -> usize>,
}

/// Sends `beat` to the sink. A skid stage, if there is one, is the module `NAME_suffix`.
pub(crate) fn place(
    cx: &Context,
    top: &mut Unit,
    suffix: &str,
    contents: Contents,
    beat: &OutputBeat,
) -> Result<(), Error> {
    let (plan, bits) = (cx.plan, beat.data.width() + beat.index.as_ref().map_or(0, Expr::width));
    let has_skid = !plan.options().no_backpressure;
    top.comment(if has_skid {
        "The output side takes up the sink's stalls, and drives `run`."
    } else {
        "The output register."
    });
    top.port_group("Output stream");
    let (data, valid) =
        (top.declare("m_axis_tdata", bus::data_width(plan, bits)), top.declare("m_axis_tvalid", 1));
    top.output("m_axis_tdata", &data, bus::data_doc(plan, contents.what, bits, "0"));
    top.output("m_axis_tvalid", &valid, "the core offers a beat");
    let beat = if has_skid { through_skid(cx, top, suffix, beat)? } else { through_register(top, beat) };
    let payload = Expr::concat([reorder(plan, &beat.data)].into_iter().chain(beat.index.clone()));
    top.assign(&data, payload.resize(data.width()));
    let offer = &top.handshakes_allowed & &beat.offer;
    top.assign(&valid, offer);
    let ends = if plan.options().packed { "a word ends in this beat" } else { "the word ends here" };
    top.output("m_axis_tlast", &beat.last, ends);
    if let Some(status) = &beat.status {
        let comma = if cx.plan.options().interleave > 1 { "," } else { "" };
        let doc = format!("{}{comma} on the last beat, else 0", cx.plan.frame_status_text());
        top.output("m_axis_tuser", status, doc);
    }
    if let Some(keep) = &beat.keep {
        top.output("m_axis_tkeep", reorder_keep(cx.plan, keep), KEEP);
    } else if let Some(keep) = contents.symbols.and_then(|symbols| bus::kept_bytes(cx, &beat, symbols)) {
        top.output("m_axis_tkeep", keep, "a flag for each byte that holds a symbol");
    }
    for field in beat.record.fields() {
        match SIDEBANDS.iter().find(|(known, _)| *known == field) {
            Some((_, port)) => drop(top.output(port, beat.record.get(field), field.doc)),
            None => top.fail(field.name, "this field of the record is neither used up nor given a port"),
        }
    }
    bus::close(plan, top);
    Ok(())
}

/// Adds `m_axis_tready`, from which the skid stage makes the core's clock enable.
fn through_skid(cx: &Context, top: &mut Unit, suffix: &str, beat: &OutputBeat) -> Result<OutputBeat, Error> {
    let inputs =
        skid::Inputs { beat: beat.clone(), ready: top.input("m_axis_tready", 1, "the sink takes it") };
    let skid::Outputs { run, run_next, beat } = top.place("skid", &skid::build(cx, suffix, beat)?, &inputs);
    let enables = top.enables.clone();
    for (wire, value) in [(enables.run, run), (enables.run_next, run_next)] {
        wire.inspect(|wire| top.assign(wire, value));
    }
    Ok(beat)
}

/// It takes as long as the skid stage, so a core's timing is the same with either.
fn through_register(top: &mut Unit, beat: &OutputBeat) -> OutputBeat {
    let offer = top.pulse("m_valid", &beat.offer);
    beat.map_payload(&offer, |name, _, value| top.stage(&format!("m_{name}"), value))
}
