//! A memory of two frames, of which one is written while the other is read in another order.

use bchgen_rtl::Expr;

use crate::{
    bits::bits_for,
    kit::{State, Unit},
    plan::FrameLayout,
};

/// A counter from 0 up.
pub(super) struct Count {
    pub value: Expr,
    /// High on its last count.
    pub is_last: Expr,
}

impl Count {
    /// Counts the steps with `tick` high, at most `most` of them, and starts again behind one with `is_last`.
    pub fn until(u: &mut Unit, name: &str, most: usize, tick: &Expr, is_last: &Expr) -> Self {
        if most == 1 {
            return Self { value: Expr::zero(0), is_last: is_last.clone() };
        }
        let width = bits_for(most - 1);
        let count = u.shared_state(name, width);
        u.reset_state(&count, &Expr::zero(width));
        // With `tick` as its enable, `rst` and `run` would pass two or three gates on the way to that slow input.
        let next = (tick & is_last).select(&Expr::zero(width), &(count.head() + tick.resize(width)));
        u.shift(&count, &Expr::bool(true), &next);
        Self { value: count.head().clone(), is_last: is_last.clone() }
    }

    /// Counts to a length of at most `most`. `by_length` makes a signal of a function of that length, which must
    /// not change during a count.
    pub fn cyclic(
        u: &mut Unit,
        name: &str,
        most: usize,
        tick: &Expr,
        by_length: impl Fn(&dyn Fn(usize) -> Expr) -> Expr,
    ) -> Self {
        if most == 1 {
            return Self::until(u, name, most, tick, &Expr::bool(true));
        }
        let foreseen = u.shared_state(&format!("{name}_is_last"), 1);
        u.describe(foreseen.head(), "seen a count ahead");
        let is_single = by_length(&|length| Expr::bool(length == 1));
        let count = Self::until(u, name, most, tick, &(foreseen.head() | &is_single));
        let last_but_one =
            by_length(&|length| Expr::constant(count.value.width(), length.saturating_sub(2) as u64));
        hold_between(u, &foreseen, &(tick & count.value.equals(&last_but_one) & !is_single), tick);
        count
    }

    /// Counts to `length`.
    pub fn fixed(u: &mut Unit, name: &str, length: usize, tick: &Expr) -> Self {
        Self::cyclic(u, name, length, tick, |of| of(length))
    }
}

/// One side of the memory.
pub(super) struct Side<'a> {
    /// `write` or `read`
    pub name: &'a str,
    /// A beat is moved on this step.
    pub moves: &'a Expr,
    /// It is its frame's last.
    pub ends_frame: &'a Expr,
    pub slot: &'a Count,
    pub round: &'a Count,
}

impl Side<'_> {
    fn address(&self, u: &mut Unit, layout: FrameLayout) -> Expr {
        let half = u.shared_state(&format!("{}_half", self.name), 1);
        u.flag(&half, false, &Expr::bool(true), &(half.head() ^ self.ends_frame));
        let [low, high] = if layout.is_by_slot() { [self.round, self.slot] } else { [self.slot, self.round] };
        let address = Expr::concat([&low.value, half.head(), &high.value]);
        u.wire(format!("{}_address", self.name), address.resize(layout.address_bits()))
    }
}

/// Makes `flag` high from the step after `start` up to one with `end`.
pub(super) fn hold_between(u: &mut Unit, flag: &State, start: &Expr, end: &Expr) {
    u.flag(flag, false, &Expr::bool(true), &(start | (flag.head() & !end)));
}

/// Adds the memory, and returns the beat that was read on the step before.
pub(super) fn place(u: &mut Unit, layout: FrameLayout, writer: &Side, data: &Expr, reader: &Side) -> Expr {
    u.comment("Frames take the memory's two halves in turn, so no place is read while it is written.");
    let (write_address, read_address) = (writer.address(u, layout), reader.address(u, layout));
    let memory = u.memory("beats", data.width(), layout.depth());
    let (writes, reads) = (u.on_step(writer.moves), u.on_step(reader.moves));
    u.write(&memory, &writes, &write_address, data);
    u.read(&memory, "read_data_q", &reads, &read_address)
}
