//! The end of a streaming core's output side: the skid stage, and the ports `m_axis_*`.

use bchgen_rtl::Expr;

use super::{
    KEEP, TAG,
    lanes::{reorder, reorder_keep},
    skid::{self, OutputBeat},
};
use crate::{
    Error,
    kit::{CODE, Context, Field, Unit},
};

/// The port on which each field of the record leaves the core.
const SIDEBANDS: &[(Field, &str)] = &[(CODE, "m_axis_tid"), (TAG, "m_axis_tdest")];

/// Sends `beat`, which holds `what`, through the module `NAME_suffix`.
pub(crate) fn place(
    cx: &Context,
    top: &mut Unit,
    suffix: &str,
    what: &str,
    beat: &OutputBeat,
) -> Result<(), Error> {
    top.comment("The output side takes up the sink's stalls, and drives `run`.");
    top.port_group("Output stream");
    let data_bits = beat.data.width() + beat.index.as_ref().map_or(0, Expr::width);
    let (data, valid) = (top.declare("m_axis_tdata", data_bits), top.declare("m_axis_tvalid", 1));
    top.output("m_axis_tdata", &data, what);
    top.output("m_axis_tvalid", &valid, "the core offers a beat");
    let inputs =
        skid::Inputs { beat: beat.clone(), ready: top.input("m_axis_tready", 1, "the sink takes it") };
    let skid::Outputs { run, run_next, beat } = top.place("skid", &skid::build(cx, suffix, beat)?, &inputs);
    let enables = top.enables.clone();
    for (wire, value) in [(enables.run, run), (enables.run_next, run_next)] {
        wire.inspect(|wire| top.assign(wire, value));
    }
    top.assign(&data, Expr::concat([reorder(cx.plan, &beat.data)].into_iter().chain(beat.index.clone())));
    top.assign(&valid, &beat.offer);
    top.output("m_axis_tlast", &beat.last, "the word ends here");
    if let Some(status) = &beat.status {
        let comma = if cx.plan.options().interleave > 1 { "," } else { "" };
        let doc = format!("{}{comma} on the last beat, else 0", cx.plan.frame_status_text());
        top.output("m_axis_tuser", status, doc);
    }
    if let Some(keep) = &beat.keep {
        top.output("m_axis_tkeep", reorder_keep(cx.plan, keep), KEEP);
    }
    for field in beat.record.fields() {
        match SIDEBANDS.iter().find(|(known, _)| *known == field) {
            Some((_, port)) => drop(top.output(port, beat.record.get(field), field.doc)),
            None => top.fail(field.name, "this field of the record is neither used up nor given a port"),
        }
    }
    Ok(())
}
