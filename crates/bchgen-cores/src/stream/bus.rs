//! What `--strict-axi` makes of a core's ports. Without it, all of this folds away.

use bchgen_code::Code;
use bchgen_rtl::{Bits, Expr};

use super::skid::OutputBeat;
use crate::{
    kit::{Context, Unit},
    plan::Plan,
};

/// Adds clock and reset.
pub(super) fn open(plan: &Plan, top: &mut Unit) {
    if plan.options().strict_axi {
        top.handshakes_allowed = top.clocked_by_amba();
    } else {
        top.clocked();
    }
}

/// The width of a `tdata` that holds so many bits.
pub(super) fn data_width(plan: &Plan, bits: usize) -> usize {
    if plan.options().strict_axi { bits.next_multiple_of(8) } else { bits }
}

/// The comment of a `tdata` whose lowest `bits` bits hold `what`. The others are as `padding` says.
pub(super) fn data_doc(plan: &Plan, what: &str, bits: usize, padding: &str) -> String {
    match data_width(plan, bits) - 1 {
        top if top < bits => what.into(),
        top if top == bits => format!("{what}; bit {top} is {padding}"),
        top => format!("{what}; bits {top}:{bits} are {padding}"),
    }
}

/// `m_axis_tkeep` with a bit for each byte, if the core has that. A word of a code sends `symbols`, from the start
/// of a beat on.
pub(super) fn kept_bytes(cx: &Context, beat: &OutputBeat, symbols: fn(&Code) -> usize) -> Option<Expr> {
    let (plan, width, bits) = (cx.plan, cx.plan.port_width(), cx.plan.symbol_bits());
    let (bytes, is_aligned) = (width * bits / 8, 8usize.is_multiple_of(bits) || bits.is_multiple_of(8));
    if !(plan.options().strict_axi && is_aligned && (width * bits).is_multiple_of(8) && bytes > 1) {
        return None;
    }
    let on_last_beat = cx.by_code(&beat.record, |code| {
        let sent = symbols(code) * plan.options().interleave;
        let spare = if plan.options().packed { 0 } else { sent.next_multiple_of(width) - sent };
        let mut keep = Bits::zero(bytes);
        for lane in (0..width - spare).map(|index| plan.lane(index)) {
            (lane * bits / 8..((lane + 1) * bits).div_ceil(8)).for_each(|byte| keep.set_bit(byte, true));
        }
        Expr::bits(keep)
    });
    Some(beat.last.select(&on_last_beat, &Expr::bits(Bits::ones(bytes))))
}

/// Tells Vivado's block design which ports make up a stream, and which clock and reset go with it.
pub(super) fn close(plan: &Plan, top: &mut Unit) {
    if plan.options().strict_axi {
        top.set_port_attributes(vivado_attributes);
    }
}

fn vivado_attributes(port: &str) -> Vec<(String, String)> {
    let (role, parameters) = match (port, port.rsplit_once('_')) {
        ("aclk", _) => (
            "signal:clock:1.0 aclk CLK".into(),
            Some("ASSOCIATED_BUSIF s_axis:m_axis, ASSOCIATED_RESET aresetn"),
        ),
        ("aresetn", _) => ("signal:reset:1.0 aresetn RST".into(), Some("POLARITY ACTIVE_LOW")),
        (_, Some((stream, signal))) => {
            (format!("interface:axis:1.0 {stream} {}", signal.to_uppercase()), None)
        }
        _ => return Vec::new(),
    };
    let parameters = parameters.map(|text| ("X_INTERFACE_PARAMETER".into(), text.into()));
    [("X_INTERFACE_INFO".into(), format!("xilinx.com:{role}"))].into_iter().chain(parameters).collect()
}
