//! The input side of a streaming core: the ports `s_axis_*`, and the framer.

use bchgen_rtl::Expr;

use super::{
    Beat, KEEP, MessageBeat, TAG,
    beat::Source,
    bus, framer, gather,
    lanes::{reorder, reorder_keep},
    packing::unpacker,
    sorting::sorter,
};
use crate::{
    Error,
    kit::{CODE, Context, Enables, Record, Staged, Unit},
};

/// Opens an encoder.
pub(crate) fn message(cx: &Context, top: &mut Unit) -> Result<Staged<MessageBeat>, Error> {
    let (source, ready) = ports(cx, top, "message symbols", false);
    let aligned = unpacker::for_messages(cx, top, source)?;
    let framed = top.place("framer", &framer::for_messages(cx, &aligned.source)?, &aligned.source);
    let takes = aligned.takes(top, &framed.ready);
    drive_ready(top, &ready, &takes);
    Ok(framed.message)
}

/// Opens a decoder.
pub(crate) fn received(cx: &Context, top: &mut Unit) -> Result<Staged<Beat>, Error> {
    let (source, ready) = ports(cx, top, "received symbols", cx.plan.equation.erasures);
    let aligned = unpacker::for_received_words(cx, top, source)?;
    let framed = top.place("framer", &framer::for_received_words(cx, &aligned.source)?, &aligned.source);
    let takes = aligned.takes(top, &framed.ready);
    drive_ready(top, &ready, &takes);
    if cx.plan.sorts() {
        top.comment("The words of a frame go on one after another.");
        return Ok(top.place("sorter", &sorter::build(cx, &framed.received)?, &framed.received));
    }
    if gather::latency(cx.plan) == 0 {
        return Ok(framed.received);
    }
    Ok(top.place("gather", &gather::build(cx, &framed.received)?, &framed.received))
}

/// Gives `s_axis_tready` its value.
fn drive_ready(top: &mut Unit, port: &Expr, takes: &Expr) {
    let ready = &top.handshakes_allowed & takes;
    top.assign(port, ready);
}

/// The core's clock enable, which the output side drives.
fn enables(cx: &Context, top: &mut Unit) -> Enables {
    if cx.plan.options().no_backpressure {
        return Enables::always();
    }
    let (run, run_next) = (top.declare("run", 1), top.declare("run_next", 1));
    top.describe(&run, "clock enable of the whole core, low while the output is stalled");
    top.describe(&run_next, "`run` on the next clock");
    Enables { run: Some(run), run_next: Some(run_next) }
}

/// Adds the ports, and returns what the source drives and the wire of `s_axis_tready`.
fn ports(cx: &Context, top: &mut Unit, what: &str, takes_erasures: bool) -> (Source, Expr) {
    let (plan, width) = (cx.plan, cx.plan.port_width());
    bus::open(plan, top);
    top.enables = enables(cx, top);
    top.port_group("Input stream");
    let bits = width * plan.symbol_bits();
    let data =
        top.input("s_axis_tdata", bus::data_width(plan, bits), bus::data_doc(plan, what, bits, "ignored"));
    let data = reorder(plan, &data.slice(0, bits));
    let valid = top.input("s_axis_tvalid", 1, "the source offers a beat") & &top.handshakes_allowed;
    let ready = top.declare("s_axis_tready", 1);
    top.output("s_axis_tready", &ready, "the core takes it");
    let proviso = if plan.variable_length() { " if every word is the longest" } else { "" };
    let is_packed = plan.options().packed;
    let meaning =
        if is_packed { "ignored".into() } else { format!("the word ends here; may be tied low{proviso}") };
    let last = top.input("s_axis_tlast", 1, meaning) & Expr::bool(!is_packed);
    let erased =
        takes_erasures.then(|| reorder(plan, &top.input("s_axis_tuser", width, "an erasure flag a lane")));

    // The framer reads these on a word's first beat.
    let mut record = Record::default();
    if plan.is_switched() {
        record.set(CODE, top.input("s_axis_tid", plan.id_bits(), "on a word's first beat, its code"));
    }
    let keep = (plan.keep_bits() > 0)
        .then(|| reorder_keep(plan, &top.input("s_axis_tkeep", plan.keep_bits(), KEEP)));
    if let Some(bits) = plan.options().tag_bits {
        record.set(TAG, top.input("s_axis_tdest", bits, "on a word's first beat, its tag"));
    }
    top.comment("The input side counts the beats of each word.");
    (Source { valid, last, data, erased, keep, record }, ready)
}
