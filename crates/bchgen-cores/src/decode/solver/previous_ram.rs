//! The lanes of the ring `previous` that circle through a RAM. They start as zeros, so they need no loading.

use bchgen_rtl::Expr;

use super::section::Section;
use crate::{
    bits::{bits_for, cleared_unless, split},
    kit::Unit,
};

/// What reaches the first place of each lane as the ring moves, where `kept` enters the last of its places.
pub(super) fn circle(section: &Section, u: &mut Unit, kept: &[Expr]) -> Vec<Expr> {
    let (Section { cx, timing, .. }, groups) = (section, section.folding.groups);
    u.comment("The rest of `previous` is in a RAM. In the first iteration, zeros take the place of what that holds.");
    let written = u.wire("kept", Expr::concat(kept));
    // The RAM's own register and the lane's first place hold the other two groups.
    let distance = groups - 2;
    let depth =
        (distance + 1).max(cx.plan.device.smallest_ram_bits.div_ceil(written.width())).next_power_of_two();
    let number = |value: usize| Expr::constant(bits_for(depth - 1), value as u64);
    let address = u.state("write_address", number(0).width());
    u.load(&address, &timing.ring, &cleared_unless(&!&timing.idle, &(address.tail() + number(1))));
    let read_address = u.wire("read_address", address.tail() - number(distance));

    let (memory, moves) = (u.memory("previous_groups", written.width(), depth), u.on_strobe(&timing.ring));
    u.write(&memory, &moves, address.tail(), &written);
    let read = u.read(&memory, "previous_read_q", &moves, &read_address);

    let first = u.state("first_iteration", 1);
    u.load(&first, &timing.control, &timing.idle);
    let is_unwritten = u.wire("is_unwritten", &timing.idle | (first.tail() & !&timing.control.level));
    split(&read, cx.algebra.bits()).iter().map(|lane| cleared_unless(&!&is_unwritten, lane)).collect()
}
