//! The lanes of the ring `previous` that stay in a RAM. Each group has an address of its own and is written only in a
//! swap, so it needs no multiplexer. The ring starts as zeros, so it needs no loading either.

use bchgen_rtl::{Expr, Memory};

use super::section::Section;
use crate::{
    bits::{bits_for, cleared_unless, split},
    kit::Unit,
};

pub(super) struct PreviousRam {
    memory: Memory,
    address_bits: usize,
}

impl PreviousRam {
    pub fn new(Section { cx, folding, .. }: &Section, u: &mut Unit, lanes: usize) -> Self {
        let width = lanes * cx.algebra.bits();
        let address_bits = bits_for(folding.groups.max(cx.plan.device.smallest_ram_bits.div_ceil(width)) - 1);
        Self { memory: u.memory("previous_groups", width, 1 << address_bits), address_bits }
    }

    /// Each lane of the group that is so many moves `ahead` of the cells. Before the first swap it is undefined.
    pub fn read(&self, Section { cx, timing, .. }: &Section, u: &mut Unit, ahead: usize) -> Vec<Expr> {
        let address = timing.coming_groups()[ahead].resize(self.address_bits);
        let moves = u.on_strobe(&timing.ring);
        split(&u.read(&self.memory, "previous_read_q", &moves, &address), cx.algebra.bits())
    }

    /// In a swap, keeps the cells' operands from `current`.
    pub fn keep(&self, Section { timing, swap, .. }: &Section, u: &mut Unit, current: &[Expr]) {
        let address = u.state("write_group", self.address_bits);
        u.load(&address, &timing.ring, &timing.coming_groups()[0].resize(self.address_bits));
        let writes = u.on_strobe(&timing.ring) & swap & !&timing.idle;
        u.write(&self.memory, &writes, address.tail(), &Expr::concat(current));
    }
}

/// What reaches the first place of each lane as the ring moves, where the cells have `current` before them.
pub(super) fn circle(section: &Section, u: &mut Unit, current: &[Expr]) -> Vec<Expr> {
    let Section { timing, swapped, .. } = section;
    u.comment(
        "The rest of `previous` is in a RAM. Until the first swap has written that, zeros take its place.",
    );
    let ram = PreviousRam::new(section, u, current.len());
    ram.keep(section, u, current);
    let read = ram.read(section, u, 1);

    // This is worked out a step ahead, since it clears many flip-flops.
    let is_unwritten = u.state("is_unwritten", 1);
    let stays = is_unwritten.tail() & !(swapped & timing.iteration_ends_next());
    u.shift(&is_unwritten, &Expr::bool(true), &(!timing.is_busy_next() | stays));
    read.iter().map(|lane| cleared_unless(&!is_unwritten.tail(), lane)).collect()
}
