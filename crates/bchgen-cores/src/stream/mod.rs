//! What a streaming core has around its datapath: the AXI4-Stream sides, and the memories.

mod beat;
pub(crate) mod buffer;
mod bus;
pub(crate) mod framer;
pub(crate) mod gather;
pub(crate) mod input;
pub(crate) mod lanes;
pub(crate) mod output;
pub(crate) mod packing;
pub(crate) mod skid;
pub(crate) mod sorting;

pub(crate) use self::beat::{ADVANCE, Beat, FRAME_ERROR, FURTHER_ROUNDS, LAST_SLOT, MessageBeat, TAG};
use crate::plan::Plan;

/// What `tkeep` means.
const KEEP: &str = "all ones, but on a word's last beat a flag for each unit in use";

/// How a core's header describes its stream.
pub(crate) fn description(plan: &Plan) -> String {
    let symbols = match (plan.port_width(), plan.symbol_bits()) {
        (1, 1) => "one bit".to_owned(),
        (1, bits) => format!("one {bits}-bit symbol"),
        (width, 1) => format!("{width} bits, in the lane order `{}`", plan.lane_order()),
        (width, bits) => format!("{width} symbols of {bits} bits, in the lane order `{}`", plan.lane_order()),
    };
    let ends = match (plan.variable_length(), plan.keep_bits()) {
        (false, _) => "ends when its beats are counted or at s_axis_tlast",
        (true, 0) => "has a length of its own: it ends at s_axis_tlast, or at the longest that its code has",
        (true, _) => {
            "has a length of its own: it ends at s_axis_tlast, where tkeep marks what is in use, or at the longest that its code has"
        }
    };
    let (what, weaving) = match plan.options().interleave {
        1 => ("word", String::new()),
        words => (
            "frame",
            format!(" A frame holds {words} words, and its symbol j belongs to word j mod {words}."),
        ),
    };
    let framing = match plan.options().packed {
        true => format!(
            "Each {what} follows the one before with no lane between, the first starts at reset, and only full beats leave"
        ),
        false => format!("Each {what} starts on a new beat, and {ends}"),
    };
    let sink = if plan.options().no_backpressure { " The sink must take every beat." } else { "" };
    let exception = if plan.options().strict_axi {
        ", except that s_axis_tready and m_axis_tvalid fall with aresetn"
    } else {
        ""
    };
    format!(
        "Both sides are AXI4-Stream. A beat holds {symbols}.{weaving} {framing}. No \
         output depends combinationally on an input{exception}.{sink}"
    )
}
