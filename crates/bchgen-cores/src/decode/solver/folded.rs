//! The recursion, folded onto as few multipliers as a word's time allows.

use std::collections::BTreeMap;

use bchgen_rtl::Expr;

use super::{
    divider,
    recursion::{self, Control, Factors, Next, Row},
    serial::Digits,
    stored,
    timing::Timing,
};
use crate::{
    Error,
    decode::solution::Solution,
    kit::{Context, Signals, Staged, State, Unit},
    plan::{Folding, Plan, Solver},
};

/// What the names in section `section` start with.
pub(crate) fn section_prefix(plan: &Plan, section: usize) -> String {
    match plan.solver {
        Solver::Folded(folding) if folding.share < plan.equation.iterations => format!("s{section}_"),
        _ => String::new(),
    }
}

pub(super) fn description(plan: &Plan, folding: &Folding) -> String {
    let Folding { share, cells, groups, digits, divides } = *folding;
    let mut text = match groups {
        1 => "All coefficients are updated at once.".to_owned(),
        _ => format!("The row circles through the multipliers in {groups} groups of {cells}."),
    };
    if digits > 1 {
        text += &format!(" A product takes {digits} steps, a digit of gamma and the discrepancy in each.");
    }
    if divides {
        text +=
            " The row is divided by gamma, so a cell has one multiplier: `quotient` is discrepancy / gamma.";
    }
    if share < plan.equation.iterations {
        text +=
            &format!(" A chain of sections, each with a word of its own, does {share} iterations apiece.");
    }
    text
}

pub(super) fn solve(
    cx: &Context,
    u: &mut Unit,
    folding: &Folding,
    mut start: Staged,
    mut row: Row,
) -> Result<Staged<Solution>, Error> {
    for (index, iterations) in folding.sections(&cx.plan.equation).into_iter().enumerate() {
        let prefix = section_prefix(cx.plan, index);
        let timing = Timing::new(cx, u, &prefix, folding, iterations, &start);
        let section = Section { cx, folding, iterations, prefix, timing };
        row = section.build(u, &row)?;
        start = section.timing.done;
    }
    Ok(start.map(|done| row.solution(cx, u, done.clone())))
}

struct Section<'a> {
    cx: &'a Context<'a>,
    folding: &'a Folding,
    iterations: usize,
    prefix: String,
    timing: Timing,
}

/// A place in a ring: its register, and the element that this stands for.
struct Place {
    state: State,
    value: Expr,
}

impl Section<'_> {
    /// Loads `row` while it is idle, and returns what it has become by `done`.
    fn build(&self, u: &mut Unit, row: &Row) -> Result<Row, Error> {
        let Self { cx, prefix, timing, .. } = self;
        let (algebra, Folding { cells, groups, digits, .. }) = (&cx.algebra, *self.folding);
        let (bits, places) = (algebra.bits(), cells * groups);
        let (pipelined, serial) = (self.folding.is_pipelined(), Digits::new(cx, digits));
        let loaded =
            |values: &[Expr], index: usize| values.get(index).cloned().unwrap_or_else(|| algebra.constant(0));

        u.comment("What the cells of an iteration share.");
        let first = row.control.map_factors(|_, factor| factor.resize(serial.padded_bits()));
        let mut states = Vec::new();
        let control = first.map_signals(|name, value| {
            states.push(u.state(&format!("{prefix}{name}"), value.width()));
            states[states.len() - 1].tail().clone()
        });
        let swap = self.swap(u, &control);
        let copies = recursion::copies(cx, &control);

        u.comment("The two rings. The cells' results enter one place early, which shifts the row.");
        // The last place of `current` only ever holds the locator's first 1, which `leading_one` stands for.
        let current: Vec<_> = (0..places - 1)
            .map(|j| self.place(u, &format!("current_{j}"), pipelined && j + cells + 1 >= places))
            .collect();
        let stored = cx.plan.stored_lanes(self.folding);
        let mut previous: BTreeMap<_, _> = (0..places)
            .filter(|j| *j < cells || j % cells >= stored)
            .map(|j| (j, self.place(u, &format!("previous_{j}"), false)))
            .collect();
        let last_syndrome = self.last_syndrome(u, &row.last_syndrome);
        let leading_one = self.leading_one(u, &loaded(&row.current, places - 1));
        if pipelined && copies.as_constant().is_none() {
            // The updated group is there a step later, once reduced, and is copied then.
            let copied = u.state(&format!("{prefix}copied"), 1);
            u.describe(copied.head(), "the last group of `previous` is to be taken from `current`");
            u.load(&copied, &timing.ring, &(&copies & !&timing.idle));
            for (j, place) in previous.range_mut(places - cells..) {
                let value = copied.tail().select(&current[j - 1].value, &place.value);
                place.value = u.wire(format!("{prefix}previous_{j}"), value);
            }
        }

        u.comment("The cells.");
        let factors = (digits == 1).then(|| Factors::new(cx, u, prefix, &control));
        let (mut updated, mut kept) = (Vec::new(), Vec::new());
        for (&cell, earlier) in previous.range(..cells) {
            let name = format!("{prefix}cell_{cell}");
            let own = current.get(cell).map_or(&leading_one, |place| &place.value);
            let sum = match &factors {
                Some(factors) => factors.apply(cx, u, &name, own, &earlier.value),
                None => {
                    let products = [
                        ("gamma", &control.gamma, own),
                        ("discrepancy", &control.discrepancy, &earlier.value),
                    ];
                    serial.sum_of_products(u, &name, &products, &timing.ring.level)
                }
            };
            let swapped = recursion::kept(&swap, &last_syndrome[cell], own, &earlier.value);
            let result = if pipelined { sum } else { algebra.reduce(u, &name, &sum) };
            kept.push(if pipelined { swapped } else { copies.select(&result, &swapped) });
            updated.push(result);
        }

        u.comment("The rings load, or move on by a group.");
        let mut arriving: Vec<_> =
            current.iter().skip(cells - 1).map(|place| place.value.clone()).chain(updated).collect();
        // `arriving[0]` leaves the ring. At an iteration's end it is the row's lowest coefficient, which must
        // not be taken for the highest, so it is set aside a step before.
        let next = if groups == 1 {
            Next { discrepancy: arriving[0].clone(), quotient: None }
        } else if let Some(digits) = cx.plan.division_digits(self.folding) {
            divider::divide(cx, u, timing, digits, (&control, &swap), &arriving[digits * cells])?
        } else {
            let next_discrepancy = u.state(&format!("{prefix}next_discrepancy"), bits);
            u.describe(
                next_discrepancy.head(),
                "the updated row's lowest coefficient, kept until the iteration ends",
            );
            u.load(&next_discrepancy, &timing.ring, &arriving[cells]);
            Next { discrepancy: next_discrepancy.tail().clone(), quotient: None }
        };
        if groups > 1 {
            arriving[cells] = timing.penultimate.select(&leading_one, &arriving[cells]);
        }
        for (j, (place, next)) in current.iter().zip(&arriving[1..]).enumerate() {
            self.load_or_move(u, place, &loaded(&row.current, j), next);
        }
        for (&j, place) in previous.range(stored..) {
            let next = previous.get(&(j + cells)).map_or(&kept[j % cells], |behind| &behind.value);
            self.load_or_move(u, place, &loaded(&row.previous, j), next);
        }
        if stored > 0 {
            for (place, next) in previous.values().zip(stored::circle(cx, u, timing, groups, &kept[..stored]))
            {
                u.load(&place.state, &timing.ring, &next);
            }
        }

        self.update_control(u, &first, &control, &states, &swap, next);
        let value =
            |place: Option<&Place>| place.map_or_else(|| algebra.constant(0), |place| place.value.clone());
        let control = control.map_factors(|_, factor| factor.resize(bits));
        Ok(Row {
            current: (0..row.current.len()).map(|j| value(current.get(j))).collect(),
            previous: (0..row.current.len()).map(|j| value(previous.get(&j))).collect(),
            last_syndrome: self.last_syndrome_after(&row.last_syndrome),
            control,
        })
    }

    fn place(&self, u: &mut Unit, name: &str, unreduced: bool) -> Place {
        let (algebra, name) = (&self.cx.algebra, format!("{}{name}", self.prefix));
        let state = u.state(&name, if unreduced { algebra.product_bits() } else { algebra.bits() });
        Place { value: algebra.reduce(u, &name, state.tail()), state }
    }

    fn load_or_move(&self, u: &mut Unit, place: &Place, loaded: &Expr, next: &Expr) {
        let loaded = loaded.resize(next.width());
        u.load(&place.state, &self.timing.ring, &self.timing.idle.select(&loaded, next));
    }

    /// The flags of the last syndrome, in a ring that moves as `current` does. Those of the cells come first.
    fn last_syndrome(&self, u: &mut Unit, loaded: &[Expr]) -> Vec<Expr> {
        let Folding { cells, groups, .. } = *self.folding;
        let never = Expr::bool(false);
        if loaded.iter().all(|flag| *flag == never) {
            return vec![never; cells];
        }
        let ring: Vec<_> = (1..cells * groups)
            .map(|j| u.state(&format!("{}last_syndrome_{}", self.prefix, j - 1), 1))
            .collect();
        u.describe(
            ring[0].head(),
            "a flag beside each of `current`: it is the last that stems from the syndromes",
        );
        let flags: Vec<_> = ring.iter().map(|state| state.tail().clone()).collect();
        for (j, state) in ring.iter().enumerate() {
            let arriving = if j + cells < ring.len() {
                &flags[j + cells]
            } else {
                flags.get(j + cells - ring.len()).unwrap_or(&never)
            };
            let next = match (groups, j + 1 == cells) {
                (1, _) => flags.get(j + 1).unwrap_or(&never).clone(),
                (_, true) => arriving & !&self.timing.penultimate,
                _ => arriving.clone(),
            };
            u.load(
                state,
                &self.timing.ring,
                &self.timing.idle.select(loaded.get(j).unwrap_or(&never), &next),
            );
        }
        flags.into_iter().chain([never]).collect()
    }

    /// The flags of the last syndrome after this section. They move down a place in each iteration.
    fn last_syndrome_after(&self, loaded: &[Expr]) -> Vec<Expr> {
        (0..loaded.len())
            .map(|j| loaded.get(j + self.iterations).cloned().unwrap_or_else(|| Expr::bool(false)))
            .collect()
    }

    /// The row's highest coefficient, which is `first` in the first iteration and then 0.
    fn leading_one(&self, u: &mut Unit, first: &Expr) -> Expr {
        if first.as_constant().is_some_and(|first| first.is_zero()) {
            return first.clone();
        }
        let leading_one = u.state(&format!("{}leading_one", self.prefix), 1);
        u.describe(leading_one.head(), "the row's highest coefficient: 1 in the first iteration, and then 0");
        u.load(&leading_one, &self.timing.control, &(&self.timing.idle & first.bit(0)));
        leading_one.tail().resize(first.width())
    }

    /// Whether this iteration swaps. Where a product takes several steps, that has time for a register.
    fn swap(&self, u: &mut Unit, control: &Control) -> Expr {
        let (name, swap) = (format!("{}swap", self.prefix), recursion::swaps(control));
        let swap = if self.folding.digits > 1 { u.stage(&name, &swap) } else { u.wire(name, swap) };
        u.describe(&swap, "the locator grows in this iteration");
        swap
    }

    fn update_control(
        &self,
        u: &mut Unit,
        loaded: &Control,
        control: &Control,
        states: &[State],
        swap: &Expr,
        next: Next,
    ) {
        let (timing, bits) = (&self.timing, self.cx.algebra.bits());
        u.comment("The next iteration's control.");
        // The factors rotate by a digit on each step, and are back in place at the end of each product.
        let digits = Digits::new(self.cx, self.folding.digits);
        let midway = control.map_factors(|name, factor| {
            u.wire(format!("{}{name}_rotated", self.prefix), digits.rotated(factor))
        });
        let ending = midway.map_factors(|_, factor| factor.resize(bits));
        let next = recursion::advance(self.cx, u, &self.prefix, &ending, swap, next);
        let next = next.map_factors(|_, factor| factor.resize(control.gamma.width()));
        let [loaded, control, midway, next] = [loaded, control, &midway, &next].map(Signals::flatten);
        for (index, state) in states.iter().enumerate() {
            let [first, now, midway, next] = [&loaded, &control, &midway, &next].map(|all| &all[index].2);
            if midway != now {
                let busy = timing.control.level.select(next, midway);
                u.shift(state, &Expr::bool(true), &timing.idle.select(first, &busy));
            } else if next == now {
                u.update(state, &[(&timing.idle, first)]);
            } else {
                u.load(state, &timing.control, &timing.idle.select(first, next));
            }
        }
    }
}
