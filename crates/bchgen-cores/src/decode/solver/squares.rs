//! The ring `previous` of a binary solver with one digit-serial cell, in a RAM.
//!
//! It starts as the even syndromes, which a RAM cannot load at once. But each is the square of an earlier syndrome,
//! so the first iteration works them out on the steps in which the RAM would wait for the cell.

use bchgen_rtl::Expr;

use super::section::Section;
use crate::{
    bits::{bits_for, cleared_unless},
    kit::{State, Unit},
};

pub(super) struct Squares {
    group: State,
    first_iteration: Expr,
    /// The cell's operand from `previous`, or that from `current`, is to be squared.
    of_previous: Expr,
    of_current: Expr,
    /// The group after this one starts with no syndrome.
    is_past_syndromes: Expr,
}

impl Squares {
    pub fn new(section: &Section, u: &mut Unit) -> Self {
        let (Section { cx, timing, .. }, groups) = (section, section.folding.groups);
        let even = cx.plan.equation.iterations - 1;
        u.comment(
            "The rest of `previous` is in a RAM, where place j starts as syndrome 2j + 2. In the first iteration, the \
             cell's operands at place j are syndromes 2j + 2 and 2j + 3, so their squares go to 2j + 1 and 2j + 2.",
        );
        let group = u.state("group", bits_for((groups - 1).max(2 * even)));
        let first = u.state("first_iteration", 1);
        u.load(&first, &timing.control, &timing.idle);
        let last_even = Expr::constant(group.head().width(), even as u64 - 1);
        let is_past_syndromes = u.stage("is_past_syndromes", &!group.head().less_than(&last_even));
        let goes_on = first.head() & &timing.ring.level & !&is_past_syndromes;
        let of_previous = u.stage("squares_previous", &timing.idle.select(timing.is_busy_next(), &goes_on));
        let of_current = u.stage("squares_current", &of_previous);
        Self { group, first_iteration: first.head().clone(), of_previous, of_current, is_past_syndromes }
    }

    /// Whether what enters the RAM is the cell's operand from `current`.
    pub fn takes_current(&self, swap: &Expr) -> Expr {
        &self.of_current | (!&self.of_previous & swap)
    }

    /// What reaches the ring's first place as it moves. `first` is the ring as the first iteration needs it.
    pub fn circle(
        &self,
        section: &Section,
        u: &mut Unit,
        kept: &Expr,
        first: &[Expr],
        last_group: &Expr,
    ) -> Expr {
        let Section { cx, timing, .. } = section;
        let (group, width) = (self.group.head(), self.group.head().width());
        let next = u.wire("next_group", cleared_unless(&!last_group, &(group + Expr::constant(width, 1))));
        u.load(&self.group, &timing.ring, &cleared_unless(&!&timing.idle, &next));

        let doubled = |low: bool, number: &Expr| Expr::concat([&Expr::bool(low), number]).resize(width);
        let address = self.of_current.select(&doubled(false, &next), group);
        let address = u.stage("write_address", &self.of_previous.select(&doubled(true, group), &address));
        let squares = u.stage("squares", &(&self.of_previous | &self.of_current));
        let writes =
            u.stage("writes", &(&self.of_previous | &self.of_current | (&timing.ring.level & !&timing.idle)));
        let kept = u.stage("kept", kept);
        let square = cx.algebra.frobenius(u, "kept_squared", &kept, 2);

        let memory = u.memory("previous_groups", kept.width(), 1 << width);
        let (writes, reads) = (u.on_step(&writes), u.on_step(timing.product_ends_next()));
        u.write(&memory, &writes, &address, &squares.select(&square, &kept));
        let read = u.read(&memory, "previous_read_q", &reads, &next);

        // Above the syndromes there is only the 1 of the polynomial.
        let one = first.iter().position(|value| *value == cx.algebra.constant(1));
        let is_one = one.map_or(Expr::bool(false), |place| group.is(place as u64 - 1));
        let is_unwritten =
            u.wire("is_unwritten", &self.first_iteration & &self.is_past_syndromes & !last_group);
        is_unwritten.select(&is_one.resize(kept.width()), &read)
    }
}
