//! The order of symbols within a beat.

use bchgen_rtl::Expr;

use crate::{bits::split, plan::Plan};

/// Turns a port's lanes into a beat with its first symbol lowest, or back: each order is its own inverse.
pub(crate) fn reorder(plan: &Plan, value: &Expr) -> Expr {
    let lanes = split(value, value.width() / plan.port_width());
    Expr::concat((0..lanes.len()).map(|index| &lanes[plan.lane(index)]))
}

/// The same for the bits of `tkeep`.
pub(crate) fn reorder_keep(plan: &Plan, keep: &Expr) -> Expr {
    Expr::concat((0..keep.width()).map(|index| keep.bit(plan.keep_bit(index))))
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
