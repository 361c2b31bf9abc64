//! Counters that end on -1, so that their top bit is the terminal count and no comparator is needed.

use bchgen_rtl::Expr;

use super::{State, Unit};
use crate::bits::{bits_for, sign, signed};

/// A counter that runs from `length - 2` down to -1.
pub(crate) struct Countdown {
    pub value: Expr,
    /// High on the last count.
    pub last: Expr,
    /// A cyclic count as its register holds it, and the one that follows. Their low bits make addresses at no cost.
    pub mirrored: Option<[Expr; 2]>,
}

impl Countdown {
    pub fn width(length: usize) -> usize {
        if length <= 2 { 1 } else { bits_for(length - 2) + 1 }
    }

    /// The value at count number `index` of `length`.
    pub fn value_at(width: usize, length: usize, index: usize) -> Expr {
        signed(width, length as i64 - 2 - index as i64)
    }

    pub fn decrement(value: &Expr) -> Expr {
        value - Expr::constant(value.width(), 1)
    }

    /// A count as its register holds it, or the reverse. Below the top bit it is inverted, so that the register
    /// counts up: to count down, a Xilinx carry chain needs a LUT in front of each bit.
    pub fn mirror(value: &Expr) -> Expr {
        let low = value.width() - 1;
        if low == 0 { value.clone() } else { Expr::concat([!value.slice(0, low), sign(value)]) }
    }

    /// As `decrement`, for a count that is mirrored.
    pub fn advance(mirrored: &Expr) -> Expr {
        mirrored + Expr::constant(mirrored.width(), 1)
    }

    /// Counts the steps with `tick` high, and starts again after `length` of them.
    pub fn cyclic(
        unit: &mut Unit,
        declare: fn(&mut Unit, &str, usize) -> State,
        name: &str,
        length: usize,
        tick: &Expr,
    ) -> Self {
        if length == 1 {
            return Self { value: Expr::bool(true), last: Expr::bool(true), mirrored: None };
        }
        let width = Self::width(length);
        let state = declare(unit, &format!("{name}_up"), width);
        let (held, first) = (state.tail(), Self::mirror(&Self::value_at(width, length, 0)));
        let last = sign(held);
        unit.describe(state.head(), format!("counts {length}, up to where its top bit is set"));
        let doc = format!("the same count, from {} down to -1", length as i64 - 2);
        let value = unit.described_wire(name, Self::mirror(held), doc);
        unit.reset_state(&state, &first);
        // The count that would follow the last is known, so only the bits in which the first differs need a gate.
        let change = &first ^ Self::advance(&Self::mirror(&signed(width, -1)));
        let following = if width == 1 { !held } else { Self::advance(held) ^ change.gated(&last) };
        if unit.holds_through_gates && state.head() == state.tail() {
            let tick = unit.on_step(tick);
            unit.drive(held, (&tick & &last).select(&first, &(held + tick.resize(width))));
        } else {
            unit.update(&state, &[(tick, &following)]);
        }
        Self { value, last, mirrored: Some([held.clone(), following]) }
    }
}
