//! A section's two rings as registers, which load a whole row in one step.

use std::collections::BTreeMap;

use bchgen_rtl::Expr;

use super::{
    divider, previous_ram,
    recursion::{self, Next, Row},
    section::Section,
    squares::Squares,
};
use crate::{
    Error,
    kit::{State, Unit},
    plan::Folding,
};

/// A place in a ring: its register, and the element that this stands for.
struct Place {
    state: State,
    value: Expr,
}

impl Place {
    fn new(section: &Section, u: &mut Unit, name: &str, unreduced: bool) -> Self {
        let (algebra, name) = (&section.cx.algebra, section.timing.name(name));
        let state = u.state(&name, if unreduced { algebra.product_bits() } else { algebra.bits() });
        Self { value: algebra.reduce(u, &name, state.tail()), state }
    }

    fn load_or_move(&self, Section { timing, .. }: &Section, u: &mut Unit, loaded: &Expr, next: &Expr) {
        u.load(&self.state, &timing.ring, &timing.idle.select(&loaded.resize(next.width()), next));
    }
}

/// Loads `row` while the section is idle, and returns what it has become after `iterations`.
pub(super) fn build(section: &Section, u: &mut Unit, row: &Row, iterations: usize) -> Result<Row, Error> {
    let Section { cx, folding, timing, swap, .. } = section;
    let (algebra, Folding { cells, groups, .. }) = (&cx.algebra, **folding);
    let (places, pipelined) = (cells * groups, folding.is_pipelined());
    let loaded =
        |values: &[Expr], index: usize| values.get(index).cloned().unwrap_or_else(|| algebra.constant(0));
    let copies = recursion::copies(cx, &section.control);
    let penultimate = timing.groups_to_come(u, "penultimate", 1);

    u.comment("The two rings. The cells' results enter one place early, which shifts the row.");
    // The last place of `current` only ever holds the locator's first 1, which `leading_one` stands for.
    let current: Vec<_> = (0..places - 1)
        .map(|j| Place::new(section, u, &format!("current_{j}"), pipelined && j + cells + 1 >= places))
        .collect();
    let stored = cx.plan.stored_lanes(folding);
    let mut previous: BTreeMap<_, _> = (0..places)
        .filter(|j| *j < cells || j % cells >= stored)
        .map(|j| (j, Place::new(section, u, &format!("previous_{j}"), false)))
        .collect();
    let last_syndrome = last_syndrome(section, u, &row.last_syndrome, &penultimate);
    let leading_one = section.leading_one(u, &loaded(&row.current, places - 1));
    if pipelined && copies.as_constant().is_none() {
        // The updated group is there a step later, once reduced, and is copied then.
        let copied = u.state(&timing.name("copied"), 1);
        u.describe(copied.head(), "the last group of `previous` is to be taken from `current`");
        u.load(&copied, &timing.ring, &(&copies & !&timing.idle));
        for (j, place) in previous.range_mut(places - cells..) {
            let value = copied.tail().select(&current[j - 1].value, &place.value);
            place.value = u.wire(timing.name(&format!("previous_{j}")), value);
        }
    }

    let squares = cx.plan.squares_syndromes().then(|| Squares::new(section, u));
    let swap = &squares.as_ref().map_or_else(|| swap.clone(), |squares| squares.takes_current(swap));
    let own: Vec<_> =
        (0..cells).map(|j| current.get(j).map_or(&leading_one, |place| &place.value).clone()).collect();
    let earlier: Vec<_> = previous.range(..cells).map(|(_, place)| place.value.clone()).collect();
    let (mut updated, mut kept) = (section.cells(u, &own, &earlier)?, Vec::new());
    for (cell, result) in updated.iter_mut().enumerate() {
        let swapped = recursion::kept(swap, &last_syndrome[cell], &own[cell], &earlier[cell]);
        if !pipelined {
            *result = algebra.reduce(u, &section.cell_name(cell), result);
        }
        kept.push(if pipelined { swapped } else { copies.select(result, &swapped) });
    }

    u.comment("The rings load, or move on by a group.");
    let mut arriving: Vec<_> =
        current.iter().skip(cells - 1).map(|place| place.value.clone()).chain(updated).collect();
    // `arriving[0]` leaves the ring. At an iteration's end it is the row's lowest coefficient, which must
    // not be taken for the highest, so it is set aside a step before.
    let next = if groups == 1 {
        Next { discrepancy: arriving[0].clone(), division: None }
    } else if let Some(digits) = cx.plan.division_digits(folding) {
        divider::divide(section, u, digits, &arriving[digits * cells])?
    } else {
        let next_discrepancy = u.state(&timing.name("next_discrepancy"), algebra.bits());
        u.describe(
            next_discrepancy.head(),
            "the updated row's lowest coefficient, kept until the iteration ends",
        );
        u.load(&next_discrepancy, &timing.ring, &arriving[cells]);
        Next { discrepancy: next_discrepancy.tail().clone(), division: None }
    };
    if groups > 1 {
        arriving[cells] = penultimate.select(&leading_one, &arriving[cells]);
    }
    for (j, (place, next)) in current.iter().zip(&arriving[1..]).enumerate() {
        place.load_or_move(section, u, &loaded(&row.current, j), next);
    }
    for (&j, place) in previous.range(stored..) {
        let next = previous.get(&(j + cells)).map_or(&kept[j % cells], |behind| &behind.value);
        place.load_or_move(section, u, &loaded(&row.previous, j), next);
    }
    if let Some(squares) = squares {
        let last_group = timing.groups_to_come(u, "last_group", 0);
        let next = squares.circle(section, u, &kept[0], &row.previous, &last_group);
        previous[&0].load_or_move(section, u, &row.previous[0], &next);
    } else if stored > 0 {
        for (place, next) in previous.values().zip(previous_ram::circle(section, u, &own[..stored])) {
            u.load(&place.state, &timing.ring, &next);
        }
    }

    let value =
        |place: Option<&Place>| place.map_or_else(|| algebra.constant(0), |place| place.value.clone());
    let places = 0..row.current.len();
    // The flags move down a place in each iteration.
    let flag = |j: usize| row.last_syndrome.get(j + iterations).cloned().unwrap_or_else(|| Expr::bool(false));
    Ok(Row {
        current: places.clone().map(|j| value(current.get(j))).collect(),
        previous: places.clone().map(|j| value(previous.get(&j))).collect(),
        last_syndrome: places.map(flag).collect(),
        control: section.update_control(u, next),
    })
}

/// The flags of the last syndrome, in a ring that moves as `current` does. Those of the cells come first.
fn last_syndrome(section: &Section, u: &mut Unit, loaded: &[Expr], penultimate: &Expr) -> Vec<Expr> {
    let (timing, Folding { cells, groups, .. }) = (&section.timing, *section.folding);
    let never = Expr::bool(false);
    if loaded.iter().all(|flag| *flag == never) {
        return vec![never; cells];
    }
    let ring: Vec<_> =
        (1..cells * groups).map(|j| u.state(&timing.name(&format!("last_syndrome_{}", j - 1)), 1)).collect();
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
            (_, true) => arriving & !penultimate,
            _ => arriving.clone(),
        };
        u.load(state, &timing.ring, &timing.idle.select(loaded.get(j).unwrap_or(&never), &next));
    }
    flags.into_iter().chain([never]).collect()
}
