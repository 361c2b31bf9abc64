//! What unpacker and packer are made of: a register that symbols enter at the top, and a window on its oldest.

use bchgen_rtl::Expr;

use crate::{
    bits::{bits_for, signed, window},
    kit::{State, Unit},
    plan::{Gearbox, Portion},
};

/// A beat at one side of a gearbox.
pub(super) struct Move {
    /// It moves on this step.
    pub happens: Expr,
    /// It is a frame's last.
    pub is_last: Expr,
}

impl Move {
    /// On the side of a port, where the last beat is like any other.
    pub fn of_full_beat(happens: Expr) -> Self {
        Self { happens, is_last: Expr::bool(false) }
    }
}

fn by_portion(portion: Portion, is_last: &Expr, value: impl Fn(usize) -> Expr) -> Expr {
    match portion.last == portion.usual {
        true => value(portion.usual),
        false => is_last.select(&value(portion.last), &value(portion.usual)),
    }
}

/// What a counter's comment says of its unit, where that is more than a symbol.
pub(super) fn counted(gearbox: Gearbox) -> String {
    match gearbox.grain() {
        1 => String::new(),
        grain => format!(", in steps of {grain}"),
    }
}

/// How full a gearbox is.
pub(super) struct Level {
    gearbox: Gearbox,
    /// The room that is left, in grains. The oldest symbol lies just above it.
    free: State,
}

impl Level {
    pub fn new(u: &mut Unit, gearbox: Gearbox) -> Self {
        let (grain, capacity) = (gearbox.grain(), gearbox.capacity);
        let free = u.shared_state("free", bits_for(capacity / grain));
        u.describe(free.head(), format!("how many of its {capacity} places are empty{}", counted(gearbox)));
        u.reset_state(&free, &Expr::constant(free.head().width(), (capacity / grain) as u64));
        Self { gearbox, free }
    }

    fn has_free(&self, symbols: usize) -> Expr {
        let (free, grains) = (self.free.head(), symbols.div_ceil(self.gearbox.grain()));
        if grains == 0 {
            Expr::bool(true)
        } else {
            !free.less_than(&Expr::constant(free.width(), grains as u64))
        }
    }

    /// Whether it can give a beat that `is_last` or not.
    pub fn can_give(&self, u: &mut Unit, is_last: &Expr) -> Expr {
        let Gearbox { gives, capacity, builds_stock, .. } = self.gearbox;
        let has_beat = by_portion(gives, is_last, |symbols| !self.has_free(capacity - symbols + 1));
        let has_beat = u.described_wire("has_beat", has_beat, "the symbols of a beat are there");
        if !builds_stock {
            return has_beat;
        }
        let had_beat = u.pulse("had_beat", &has_beat);
        u.describe(
            &had_beat,
            "after a gap the output waits a step, which builds up a stock against further gaps",
        );
        has_beat & had_beat
    }

    /// Whether it can take a beat that `is_last` or not, while another goes `out`.
    pub fn can_take(&self, is_last: &Expr, out: &Move) -> Expr {
        let Gearbox { takes, gives, .. } = self.gearbox;
        let fits =
            |given: usize| by_portion(takes, is_last, |taken| self.has_free(taken.saturating_sub(given)));
        out.happens.select(&by_portion(gives, &out.is_last, fits), &fits(0))
    }

    pub fn follow(&self, u: &mut Unit, into: &Move, out: &Move) {
        let (Gearbox { takes, gives, .. }, free) = (self.gearbox, self.free.head());
        let grains = |symbols: usize| (symbols / self.gearbox.grain()) as i64;
        let change = |given: usize| {
            let by = |taken: usize| signed(free.width(), grains(given) - grains(taken));
            into.happens.select(&by_portion(takes, &into.is_last, by), &by(0))
        };
        let change = out.happens.select(&by_portion(gives, &out.is_last, change), &change(0));
        let meaning = format!("what leaves, less what comes in, modulo {}", 1u64 << free.width());
        let change = u.described_wire("free_change", change, meaning);
        u.shift(&self.free, &Expr::bool(true), &(free + change));
    }

    /// Stores the beats that come `into` the gearbox, `bits` for each symbol, and returns the oldest symbols.
    pub fn store(&self, u: &mut Unit, name: &str, beat: &Expr, bits: usize, into: &Move) -> Expr {
        let Gearbox { takes, gives, capacity, .. } = self.gearbox;
        let held = u.shared_state(&format!("{name}_held"), capacity * bits);
        let behind = |symbols: usize| {
            let kept = window(held.head(), symbols * bits, (capacity - symbols) * bits);
            Expr::concat([kept, beat.slice(0, symbols * bits)])
        };
        u.shift(&held, &into.happens, &by_portion(takes, &into.is_last, behind));

        let grain = self.gearbox.grain();
        let levels = ((capacity - gives.last) / grain + 1).next_power_of_two().ilog2() as usize;
        let oldest = (0..levels).rev().fold(held.head().clone(), |symbols, level| {
            let (distance, within) = ((grain << level) * bits, symbols.width());
            let needed = within.min(gives.usual * bits + distance - grain * bits);
            // What would move down from past the top is never used, and so needs no multiplexer.
            let moving = needed.min(within - distance);
            let moved = self
                .free
                .head()
                .bit(level)
                .select(&symbols.slice(distance, moving), &symbols.slice(0, moving));
            let all = Expr::concat([moved, window(&symbols, moving, needed - moving)]);
            u.wire(format!("{name}_down_{}", grain << level), all)
        });
        oldest.slice(0, gives.usual * bits)
    }
}

/// Keeps a copy of the level of `packer`, for beats that reach it some fixed steps after they are `sent` here.
/// Returns whether a beat that `is_last` or not will find room.
pub(crate) fn packer_has_room(u: &mut Unit, packer: Gearbox, sent: &Expr, is_last: &Expr) -> Expr {
    u.comment("The level that the packer will have when a beat from here reaches it.");
    let level = Level::new(u, packer);
    let out = Move::of_full_beat(level.can_give(u, &Expr::bool(false)));
    level.follow(u, &Move { happens: sent.clone(), is_last: is_last.clone() }, &out);
    u.wire("packer_has_room", level.can_take(is_last, &out))
}
