//! The reformulated inversionless Berlekamp-Massey recursion, whatever hardware runs it.
//!
//! Berlekamp's t-step form for binary codes touches only every other coefficient, and is then the same
//! recursion on other starting values: the odd syndromes, the locator's odd part and its even part follow
//! each other in one row. Each iteration has use for one syndrome less, and the odd part moves into its place.

use bchgen_rtl::Expr;

use super::Solution;
use crate::{
    erasures,
    unit::{Bundle, Context, Countdown, Unit, bits_for, cleared_unless, sign, signed},
};

/// The solver's state as an iteration begins.
pub(super) struct Row {
    /// The row's coefficients but for the lowest, which is the discrepancy.
    pub current: Vec<Expr>,
    pub previous: Vec<Expr>,
    /// In the binary form, a flag beside each of `current`: it is the last that stems from the syndromes.
    pub border: Vec<Expr>,
    /// `gamma`, `discrepancy`, `slack`, the erasures, and whatever else goes with the word.
    pub control: Bundle,
}

impl Row {
    pub fn first(cx: &Context, u: &mut Unit, syndromes: &[Expr], mut control: Bundle) -> Self {
        let (plan, algebra) = (cx.plan, &cx.algebra);
        let equation = &plan.equation;
        let (cells, iterations) = (equation.cells(), equation.iterations);
        // A 1 stands where the locator starts, far enough up to be clear of the syndromes at the end.
        let row = |low: Vec<Expr>, one: Option<usize>| {
            let mut row = low;
            row.resize(cells + 1, algebra.constant(0));
            one.into_iter().for_each(|index| row[index] = algebra.constant(1));
            row
        };
        let one = iterations + equation.locator_place();
        let every_other = |from: usize| syndromes.iter().skip(from).step_by(2).cloned().collect();
        let (current, mut previous) = match (equation.binary, equation.erasures) {
            (true, _) => (
                row(every_other(0), Some(one)),
                row(every_other(1), Some(equation.odd_place() + iterations - 1)),
            ),
            (_, true) => (row(syndromes.to_vec(), Some(one)), row(syndromes.to_vec(), Some(one))),
            // Until the first swap any multiple of `previous` will do, so it needs no loading.
            _ => (row(syndromes.to_vec(), Some(one)), row(Vec::new(), None)),
        };
        previous.truncate(cells);

        control.set("gamma", algebra.constant(1));
        control.set("slack", Expr::zero(bits_for(iterations) + 1));
        if equation.erasures || plan.is_switched() {
            control.set("length", Expr::zero(plan.count_bits()));
        }
        if equation.idles {
            let until_change = |own: usize| if equation.binary { own } else { iterations - own };
            let turns = |own| signed(bits_for(iterations) + 2, until_change(own) as i64 - 1);
            control
                .set("turns", cx.by_code(&control.get("code"), |code| turns(equation.iterations_of(code))));
        }
        let control = begin(cx, u, "first_", control, &current[0]);
        let border =
            (1..=cells).map(|place| Expr::bool(equation.binary && place + 1 == iterations)).collect();
        Self { current: current[1..].to_vec(), previous, border, control }
    }

    /// One whole iteration, with a cell for each coefficient.
    pub fn iterate(&self, cx: &Context, u: &mut Unit, prefix: &str) -> Self {
        let algebra = &cx.algebra;
        let swap = u.wire(format!("{prefix}swap"), swaps(&self.control));
        let copies = copies(cx, &self.control);
        let factors = Factors::new(cx, u, prefix, &self.control);
        let (mut current, mut previous) = (Vec::new(), Vec::new());
        for (j, (own, earlier)) in self.current.iter().zip(&self.previous).enumerate() {
            let name = format!("{prefix}cell_{j}");
            let sum = factors.apply(cx, u, &name, own, earlier);
            let updated = algebra.reduce(u, &name, &sum);
            previous.push(copies.select(&updated, &kept(&swap, &self.border[j], own, earlier)));
            current.push(updated);
        }
        let control = advance(cx, u, prefix, &self.control, &swap, &current.remove(0));
        current.push(algebra.constant(0));
        let border = self.border[1..].iter().cloned().chain([Expr::bool(false)]).collect();
        Self { current, previous, border, control }
    }

    /// What the row holds after the last iteration.
    pub fn solution(self, cx: &Context, done: Expr) -> Solution {
        let (equation, count_bits) = (&cx.plan.equation, cx.plan.count_bits());
        let Self { current, mut control, .. } = self;
        let row: Vec<_> = std::iter::once(control.get("discrepancy")).chain(current).collect();
        let (degree, place) = (equation.degree, equation.locator_place());
        let coefficients = if equation.binary {
            (0..=degree)
                .map(|i| row[if i % 2 == 0 { place } else { equation.odd_place() } + i / 2].clone())
                .collect()
        } else {
            [&row[place..=place + degree], &row[..place]].concat()
        };

        let slack = control.get("slack");
        let used = Expr::constant(slack.width(), equation.iterations as u64) - &slack;
        let errors = if equation.binary { used } else { used.slice(1, slack.width() - 1) };
        control.set("degree", control.find("length").unwrap_or_else(|| errors.resize(count_bits)));
        // Seeding after the last iteration means that an erasure is left over.
        control.set("hopeless", sign(&slack) | control.flag("seeding", false));
        let two_spare = if equation.binary { slack.any() } else { slack.slice(1, slack.width() - 1).any() };
        control.set("margin", Expr::concat([slack.any(), two_spare]));
        Solution { done, coefficients, notes: control }
    }
}

/// The two factors that all the cells of an iteration share.
pub(super) struct Factors {
    gamma: Expr,
    minus_discrepancy: Expr,
}

impl Factors {
    pub fn new(cx: &Context, u: &mut Unit, prefix: &str, control: &Bundle) -> Self {
        let minus_discrepancy =
            cx.algebra.negate(u, &format!("{prefix}minus_discrepancy"), &control.get("discrepancy"));
        Self { gamma: control.get("gamma"), minus_discrepancy }
    }

    /// `gamma * current - discrepancy * previous`, unreduced.
    pub fn apply(&self, cx: &Context, u: &mut Unit, name: &str, current: &Expr, previous: &Expr) -> Expr {
        let kept = cx.algebra.product(u, &format!("{name}_gamma"), &self.gamma, current);
        let correction =
            cx.algebra.product(u, &format!("{name}_discrepancy"), &self.minus_discrepancy, previous);
        cx.algebra.add(u, &format!("{name}_sum"), &kept, &correction)
    }
}

/// A cell's next `previous`. At the `border` it is cleared, for the locator to take that place.
pub(super) fn kept(swap: &Expr, border: &Expr, current: &Expr, previous: &Expr) -> Expr {
    cleared_unless(&!border, &swap.select(current, previous))
}

/// Whether the locator grows in this iteration.
pub(super) fn swaps(control: &Bundle) -> Expr {
    control.get("discrepancy").any() & !sign(&control.get("slack")) & !control.flag("seeding", false)
}

/// Whether `previous` becomes the updated row: it follows the locator until the erasures are all in.
pub(super) fn copies(cx: &Context, control: &Bundle) -> Expr {
    control.find("seeding").map_or_else(|| Expr::bool(false), |seeding| seeding | idles(cx, control))
}

/// Whether the word's code is a weaker one, which has no use for this iteration.
fn idles(cx: &Context, control: &Bundle) -> Expr {
    match control.find("turns") {
        Some(turns) if cx.plan.equation.binary => sign(&turns),
        Some(turns) => !sign(&turns),
        None => Expr::bool(false),
    }
}

/// The control of the next iteration, where `lowest` is the updated row's lowest coefficient.
pub(super) fn advance(
    cx: &Context,
    u: &mut Unit,
    prefix: &str,
    control: &Bundle,
    swap: &Expr,
    lowest: &Expr,
) -> Bundle {
    let binary = cx.plan.equation.binary;
    let (slack, seeding) = (control.get("slack"), control.flag("seeding", false));
    let one = |like: &Expr| Expr::constant(like.width(), 1);
    let mut next = control.clone();
    next.set("gamma", swap.select(&control.get("discrepancy"), &control.get("gamma")));
    // A swap turns the slack into -slack in the binary form, and into -slack - 1 in the general one.
    let counted = match binary {
        true => (&slack ^ swap.repeat(slack.width())) + one(&slack),
        false => swap.select(&!&slack, &(&slack + one(&slack))),
    };
    next.set("slack", (&seeding | idles(cx, control)).select(&slack, &counted));
    if let Some(length) = control.find("length") {
        let growth =
            if binary { Expr::concat([Expr::bool(false), slack]) } else { slack }.resize(length.width());
        next.set("length", (swap | &seeding).select(&(&length + growth.gated(swap) + one(&length)), &length));
    }
    if let Some(turns) = control.find("turns") {
        next.set("turns", Countdown::decrement(&turns));
    }
    begin(cx, u, &format!("{prefix}next_"), next, lowest)
}

/// Picks an iteration's discrepancy. Multiplying the locator by an erasure's factor is an iteration too.
fn begin(cx: &Context, u: &mut Unit, prefix: &str, mut control: Bundle, lowest: &Expr) -> Bundle {
    let works = u.wire(format!("{prefix}works"), !idles(cx, &control));
    let mut discrepancy = lowest.gated(&works);
    if cx.plan.equation.erasures {
        let (seeding, inverse_locator) = erasures::take(cx, u, prefix, &mut control, &works);
        let seeding = u.wire(format!("{prefix}seeding"), seeding);
        discrepancy = seeding.select(&inverse_locator, &discrepancy);
        control.set("seeding", seeding);
    }
    control.set("discrepancy", u.wire(format!("{prefix}discrepancy"), discrepancy));
    control
}
