//! The AXI4-Stream ports of both cores, and the order of symbols within a beat.

use bchgen_rtl::Expr;

use crate::{
    Error, Plan,
    framer::{self, Side},
    skid,
    unit::{Bundle, Context, Unit, split},
};

/// Turns a port's lanes into a beat with its first symbol lowest, or back: each order is its own inverse.
pub(crate) fn reorder(plan: &Plan, value: &Expr) -> Expr {
    let lanes = split(value, value.width() / plan.shape.width());
    Expr::concat((0..lanes.len()).map(|index| &lanes[plan.lane(index)]))
}

/// What the beat holds for the word in `channel`.
pub(crate) fn channel_of(plan: &Plan, beat: &Expr, channel: usize) -> Expr {
    Expr::concat(
        split(beat, beat.width() / plan.shape.width()).iter().skip(channel).step_by(plan.shape.channels),
    )
}

/// The beat that holds each channel's symbols of `bits` bits.
pub(crate) fn weave(channels: &[Expr], bits: usize) -> Expr {
    let lanes = 0..channels[0].width() / bits;
    Expr::concat(lanes.flat_map(|lane| channels.iter().map(move |channel| channel.slice(lane * bits, bits))))
}

/// How a core's header describes its stream.
pub(crate) fn stream_description(plan: &Plan) -> String {
    let symbols = match (plan.shape.width(), plan.symbol_bits()) {
        (1, 1) => "one bit".to_owned(),
        (1, bits) => format!("one {bits}-bit symbol"),
        (width, 1) => format!("{width} bits, in the lane order `{}`", plan.lane_order()),
        (width, bits) => format!("{width} symbols of {bits} bits, in the lane order `{}`", plan.lane_order()),
    };
    format!(
        "Both sides are AXI4-Stream. A beat holds {symbols}. Each word starts on a new beat, and ends when its \
         beats are counted or at s_axis_tlast. No output depends combinationally on an input."
    )
}

/// Adds the input ports and the framer, and returns the framer's outputs.
pub(crate) fn open(cx: &Context, top: &mut Unit, side: Side) -> Result<Bundle, Error> {
    let plan = cx.plan;
    top.clocked();
    top.run = Some(top.declare("run", 1));
    top.run_next = Some(top.declare("run_next", 1));
    let mut nets = Bundle::default();
    let what = if side == Side::Encoder { "message symbols" } else { "received symbols" };
    let data = top.input("s_axis_tdata", plan.shape.width() * plan.symbol_bits(), what);
    nets.set("s_data", reorder(plan, &data));
    nets.set("s_valid", top.input("s_axis_tvalid", 1, "the source offers a beat"));
    let ready = top.declare("s_axis_tready", 1);
    top.output("s_axis_tready", &ready, "the core takes it");
    nets.set("s_last", top.input("s_axis_tlast", 1, "the word ends here; may be tied low"));
    if side == Side::Decoder && plan.equation.erasures {
        nets.set(
            "s_erased",
            reorder(plan, &top.input("s_axis_tuser", plan.shape.width(), "an erasure flag a lane")),
        );
    }
    if plan.is_switched() {
        nets.set("s_id", top.input("s_axis_tid", plan.id_bits(), "on a word's first beat, its code"));
    }
    top.place("framer", &framer::build(cx, side)?, &mut nets);
    top.assign(&ready, nets.get("ready"));
    Ok(nets)
}

/// Adds the skid stage and the output ports, behind a last stage of `offer`, `data`, `last`, `status` and `code`.
pub(crate) fn close(cx: &Context, top: &mut Unit, side: Side, last_stage: &Bundle) -> Result<(), Error> {
    let (suffix, what) = match side {
        Side::Encoder => ("encoder_skid", "codeword symbols"),
        Side::Decoder => ("decoder_skid", "corrected symbols"),
    };
    let skid = skid::build(cx, suffix, &last_stage.only(&["data", "last", "status", "code"]))?;
    let mut nets = last_stage.clone();
    let (data, valid) =
        (top.declare("m_axis_tdata", nets.get("data").width()), top.declare("m_axis_tvalid", 1));
    top.output("m_axis_tdata", &data, what);
    top.output("m_axis_tvalid", &valid, "the core offers a beat");
    nets.set("m_ready", top.input("m_axis_tready", 1, "the sink takes it"));
    top.place("skid", &skid, &mut nets);
    if let (Some(run), Some(run_next)) = (top.run.clone(), top.run_next.clone()) {
        top.assign(&run, nets.get("run"));
        top.assign(&run_next, nets.get("run_next"));
    }
    top.assign(&data, reorder(cx.plan, &nets.get("m_data")));
    top.assign(&valid, nets.get("m_valid"));
    top.output("m_axis_tlast", nets.get("m_last"), "the word ends here");
    if let Some(status) = nets.find("m_status") {
        top.output("m_axis_tuser", status, "{count, fail} on the last beat, else 0");
    }
    if let Some(code) = nets.find("m_code") {
        top.output("m_axis_tid", code, "the word's code");
    }
    Ok(())
}
