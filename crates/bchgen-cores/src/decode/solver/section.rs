//! What a section of a folded solver has wherever its rings are: the control, and the cells.

use bchgen_rtl::Expr;

use super::{
    recursion::{self, Control, Factors, Next},
    serial::Digits,
    shared_factor,
    timing::Timing,
};
use crate::{
    Error,
    kit::{Context, Signals, State, Unit},
    plan::Folding,
};

pub(super) struct Section<'a> {
    pub cx: &'a Context<'a>,
    pub folding: &'a Folding,
    pub timing: Timing,
    /// What the control loads.
    first: Control,
    states: Vec<State>,
    pub control: Control,
    pub swap: Expr,
    /// On the round before, an iteration was under way in which the locator grows.
    pub swapped: Expr,
}

impl<'a> Section<'a> {
    /// Declares the control's registers, which take `first` while the section is free.
    pub fn new(
        cx: &'a Context<'a>,
        u: &mut Unit,
        folding: &'a Folding,
        timing: Timing,
        first: &Control,
    ) -> Self {
        u.comment("What the cells of an iteration share.");
        let first =
            first.map_factors(|_, factor| factor.resize(Digits::new(cx, folding.digits).padded_bits()));
        let mut states = Vec::new();
        let control = first.map_signals(|name, value| {
            states.push(u.state(&timing.name(name), value.width()));
            states[states.len() - 1].tail().clone()
        });
        // Where a product takes several steps, the swap has time for a register.
        let (name, swap) = (timing.name("swap"), recursion::swaps(&control));
        let swap = if folding.digits > 1 { u.stage(&name, &swap) } else { u.wire(name, swap) };
        u.describe(&swap, "the locator grows in this iteration");
        let swapped = u.next_round(&timing.name("swapped"), &(&swap & !&timing.idle));
        Self { cx, folding, timing, first, states, control, swap, swapped }
    }

    /// The row's highest coefficient, which is `first` in the first iteration and then 0.
    pub fn leading_one(&self, u: &mut Unit, first: &Expr) -> Expr {
        if first.as_constant().is_some_and(|first| first.is_zero()) {
            return first.clone();
        }
        let leading_one = u.state(&self.timing.name("leading_one"), 1);
        u.describe(leading_one.head(), "the row's highest coefficient: 1 in the first iteration, and then 0");
        u.load(&leading_one, &self.timing.control, &(&self.timing.free & first.bit(0)));
        leading_one.tail().resize(first.width())
    }

    /// The name of a cell's result.
    pub fn cell_name(&self, cell: usize) -> String {
        self.timing.name(&format!("cell_{cell}"))
    }

    /// The cells' results for these coefficients of the two rings. They may need reducing.
    pub fn cells(&self, u: &mut Unit, current: &[Expr], previous: &[Expr]) -> Result<Vec<Expr>, Error> {
        let Self { cx, timing, control, .. } = self;
        u.comment("The cells.");
        let operands = current.iter().zip(previous).enumerate();
        match (&control.gamma, &control.division) {
            (Some(gamma), _) if self.folding.digits > 1 => {
                let serial = Digits::new(cx, self.folding.digits);
                let cell = |(cell, (own, earlier))| {
                    let products = [(gamma, own), (&control.discrepancy, earlier)];
                    serial.sum_of_products(u, &self.cell_name(cell), &products, &timing.ring.level)
                };
                operands.map(cell).collect()
            }
            (_, Some(division)) if cx.plan.shares_multiples() => {
                shared_factor::add_products(cx, u, current, &division.quotient, previous)
            }
            _ => {
                let factors = Factors::new(cx, u, &timing.name(""), control);
                let cell = |(cell, (own, earlier))| factors.apply(cx, u, &self.cell_name(cell), own, earlier);
                Ok(operands.map(cell).collect())
            }
        }
    }

    /// Drives the control's registers, and returns what they hold.
    pub fn update_control(&self, u: &mut Unit, next: Next) -> Control {
        let Self { cx, timing, control, .. } = self;
        let bits = cx.algebra.bits();
        u.comment("The next iteration's control.");
        // The factors rotate by a digit on each step, and are back in place at the end of each product.
        let digits = Digits::new(cx, self.folding.digits);
        let midway = control.map_factors(|name, factor| {
            u.wire(timing.name(&format!("{name}_rotated")), digits.rotated(factor))
        });
        let ending = midway.map_factors(|_, factor| factor.resize(bits));
        let next = recursion::advance(cx, u, &timing.name(""), &ending, &self.swap, next);
        let next = next.map_factors(|_, factor| factor.resize(control.discrepancy.width()));
        let all = [&self.first, control, &midway, &next].map(Signals::flatten);
        for (index, state) in self.states.iter().enumerate() {
            let [first, now, midway, next] = all.each_ref().map(|signals| &signals[index].2);
            if control.division.as_ref().is_some_and(|division| division.gamma_inverse == *now) {
                u.preset_or_load(state, [(&timing.free, first), (&self.swapped, next)]);
            } else if midway != now {
                let busy = timing.control.level.select(next, midway);
                u.shift(state, &timing.control_is_live(), &timing.free.select(first, &busy));
            } else if next == now {
                u.update(state, &[(&timing.free, first)]);
            } else {
                u.load(state, &timing.control, &timing.free.select(first, next));
            }
        }
        control.map_factors(|_, factor| factor.resize(bits))
    }
}
