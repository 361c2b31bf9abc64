//! The reformulated inversionless Berlekamp-Massey recursion, whatever hardware runs it.
//!
//! Berlekamp's t-step form for binary codes touches only every other coefficient, and is then the same
//! recursion on other starting values: the odd syndromes, the locator's odd part and its even part follow
//! each other in one row. Each iteration has use for one syndrome less, and the odd part moves into its place.

use bchgen_rtl::Expr;

use crate::{
    bits::{bits_for, cleared_unless, sign, signed},
    decode::{
        erasures::{self, ErasureList, Punctures},
        limit,
        solution::{DEGREE, SPARE_DISTANCE, Solution, UNCORRECTABLE},
        syndrome::Syndromes,
    },
    kit::{Context, Countdown, Record, Unit, signals},
};

signals! {
    /// What a solver that divides has in place of gamma.
    pub(super) struct Division {
        /// It changes early in an iteration, in time for the division. In `Next` it is what a swap makes of it.
        gamma_inverse: Expr,
        /// The discrepancy over gamma.
        quotient: Expr,
    }
}

signals! {
    /// What the cells of an iteration share, and all else that goes with the word.
    pub(super) struct Control {
        record: Record,
        /// The erasures that are not in the locator yet.
        erasures: Option<ErasureList>,
        punctures: Option<Punctures>,
        gamma: Option<Expr>,
        slack: Expr,
        /// The length of the shift register less the roots that are not searched, where the slack does not tell it.
        length: Option<Expr>,
        /// Counts down to where a weaker code starts or stops idling.
        idle_count: Option<Expr>,
        /// This iteration takes an erasure, or a punctured symbol.
        takes_erasure: Option<Expr>,
        discrepancy: Expr,
        division: Option<Division>,
    }
}

impl Control {
    fn takes_erasure(&self) -> Expr {
        self.takes_erasure.clone().unwrap_or_else(|| Expr::bool(false))
    }

    /// The same with `gamma` and `discrepancy`, the multipliers' factors, changed.
    pub fn map_factors(&self, mut change: impl FnMut(&str, &Expr) -> Expr) -> Self {
        Self {
            gamma: self.gamma.as_ref().map(|gamma| change("gamma", gamma)),
            discrepancy: change("discrepancy", &self.discrepancy),
            ..self.clone()
        }
    }
}

/// The solver's state as an iteration begins.
pub(super) struct Row {
    /// The row's coefficients but for the lowest, which is the discrepancy.
    pub current: Vec<Expr>,
    pub previous: Vec<Expr>,
    /// In the binary form, a flag beside each of `current`: it is the last that stems from the syndromes.
    pub last_syndrome: Vec<Expr>,
    pub control: Control,
}

impl Row {
    pub fn first(cx: &Context, u: &mut Unit, syndromes: &[Expr], word: &Syndromes) -> Self {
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
        let previous_one = Some(equation.odd_place() + iterations - 1);
        let (current, mut previous) = match (equation.binary, equation.is_seeded()) {
            // Such a solver is given only the odd syndromes.
            (true, _) if plan.squares_syndromes() => {
                let second = algebra.frobenius(u, "syndrome_2", &syndromes[0], 2);
                (row(syndromes.to_vec(), Some(one)), row(vec![second], previous_one))
            }
            (true, _) => (row(every_other(0), Some(one)), row(every_other(1), previous_one)),
            (_, true) => (row(syndromes.to_vec(), Some(one)), row(syndromes.to_vec(), Some(one))),
            // Until the first swap any multiple of `previous` will do, so it needs no loading.
            _ => (row(syndromes.to_vec(), Some(one)), row(Vec::new(), None)),
        };
        previous.truncate(cells);

        let unsearched = (equation.punctured - plan.searched_punctures()) as i64;
        let until_change = |own: usize| if equation.binary { own } else { iterations - own };
        let idle_count = |own| signed(bits_for(iterations) + 2, until_change(own) as i64 - 1);
        let control = Control {
            record: word.record.clone(),
            erasures: word.erasures.clone(),
            punctures: Punctures::all(cx, &word.record),
            gamma: (!plan.solver.divides()).then(|| algebra.constant(1)),
            slack: Expr::zero(bits_for(iterations) + 1),
            length: (equation.is_seeded() || plan.is_switched())
                .then(|| signed(plan.count_bits(), -unsearched)),
            idle_count: equation
                .idles
                .then(|| cx.by_code(&word.record, |code| idle_count(equation.iterations_of(code)))),
            takes_erasure: None,
            discrepancy: current[0].clone(),
            division: plan.solver.divides().then(|| Division {
                gamma_inverse: algebra.constant((!plan.leaves_previous_undefined()).into()),
                // It multiplies `previous`, which is zero unless it is loaded.
                quotient: if equation.loads_previous() { current[0].clone() } else { algebra.constant(0) },
            }),
        };
        let control = begin(cx, u, "first_", control);
        let last_syndrome =
            (1..=cells).map(|place| Expr::bool(equation.binary && place + 1 == iterations)).collect();
        Self { current: current[1..].to_vec(), previous, last_syndrome, control }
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
            previous.push(copies.select(&updated, &kept(&swap, &self.last_syndrome[j], own, earlier)));
            current.push(updated);
        }
        let next = Next { discrepancy: current.remove(0), division: None };
        let control = advance(cx, u, prefix, &self.control, &swap, next);
        current.push(algebra.constant(0));
        let last_syndrome = self.last_syndrome[1..].iter().cloned().chain([Expr::bool(false)]).collect();
        Self { current, previous, last_syndrome, control }
    }

    /// What the row holds after the last iteration.
    pub fn solution(self, cx: &Context, u: &mut Unit, done: Expr) -> Solution {
        let (equation, count_bits) = (&cx.plan.equation, cx.plan.count_bits());
        let Self { current, control, .. } = self;
        let row: Vec<_> = std::iter::once(control.discrepancy.clone()).chain(current).collect();
        let coefficients = equation.row_places().into_iter().map(|place| row[place].clone()).collect();

        let (slack, mut record) = (control.slack.clone(), control.record.clone());
        let used = Expr::constant(slack.width(), equation.iterations as u64) - &slack;
        let used = u.described_wire(
            "distance_used",
            used,
            if equation.binary { "the errors" } else { "twice the errors" },
        );
        let errors = if equation.binary { used } else { used.slice(1, slack.width() - 1) };
        record.set(DEGREE, control.length.clone().unwrap_or_else(|| errors.resize(count_bits)));
        // Taking one after the last iteration means that an erasure is left over.
        record.set(UNCORRECTABLE, sign(&slack) | control.takes_erasure());
        let two_spare = if equation.binary { slack.any() } else { slack.slice(1, slack.width() - 1).any() };
        record.set(SPARE_DISTANCE, Expr::concat([slack.any(), two_spare]));
        limit::impose(cx, u, &mut record, &slack);
        Solution { done, finishing: None, unloading: None, coefficients, record }
    }
}

/// The two factors that all the cells of an iteration share.
pub(super) struct Factors {
    gamma: Expr,
    /// What `previous` is multiplied by.
    name: &'static str,
    minus_factor: Expr,
}

impl Factors {
    pub fn new(cx: &Context, u: &mut Unit, prefix: &str, control: &Control) -> Self {
        let gamma = control.gamma.clone().unwrap_or_else(|| cx.algebra.constant(1));
        let (name, factor) = match &control.division {
            Some(division) => ("quotient", &division.quotient),
            None => ("discrepancy", &control.discrepancy),
        };
        let minus_factor = cx.algebra.negate(u, &format!("{prefix}minus_{name}"), factor);
        Self { gamma, name, minus_factor }
    }

    /// `gamma * current - discrepancy * previous`, or that over gamma. It may need reducing.
    pub fn apply(&self, cx: &Context, u: &mut Unit, name: &str, current: &Expr, previous: &Expr) -> Expr {
        let kept = cx.algebra.product(u, &format!("{name}_gamma"), &self.gamma, current);
        let correction =
            cx.algebra.product(u, &format!("{name}_{}", self.name), &self.minus_factor, previous);
        cx.algebra.add(u, &format!("{name}_sum"), &kept, &correction)
    }
}

/// A cell's next `previous`. At the `last_syndrome` it is cleared, for the locator to take that place.
pub(super) fn kept(swap: &Expr, last_syndrome: &Expr, current: &Expr, previous: &Expr) -> Expr {
    cleared_unless(&!last_syndrome, &swap.select(current, previous))
}

/// Whether the locator grows in this iteration.
pub(super) fn swaps(control: &Control) -> Expr {
    control.discrepancy.any() & !sign(&control.slack) & !control.takes_erasure()
}

/// Whether `previous` becomes the updated row: it follows the locator until the erasures are all in.
pub(super) fn copies(cx: &Context, control: &Control) -> Expr {
    control
        .takes_erasure
        .as_ref()
        .map_or_else(|| Expr::bool(false), |takes_erasure| takes_erasure | idles(cx, control))
}

/// Whether the word's code is a weaker one, which has no use for this iteration.
fn idles(cx: &Context, control: &Control) -> Expr {
    match &control.idle_count {
        Some(idle_count) if cx.plan.equation.binary => sign(idle_count),
        Some(idle_count) => !sign(idle_count),
        None => Expr::bool(false),
    }
}

/// What the updated row gives the next iteration.
pub(super) struct Next {
    /// Its lowest coefficient.
    pub discrepancy: Expr,
    pub division: Option<Division>,
}

/// The control of the next iteration.
pub(super) fn advance(
    cx: &Context,
    u: &mut Unit,
    prefix: &str,
    control: &Control,
    swap: &Expr,
    Next { discrepancy, division }: Next,
) -> Control {
    let binary = cx.plan.equation.binary;
    let (slack, takes_erasure) = (&control.slack, control.takes_erasure());
    let one = |like: &Expr| Expr::constant(like.width(), 1);
    // A swap turns the slack into -slack in the binary form, and into -slack - 1 in the general one.
    let counted = match binary {
        true => swap.select(&!slack, slack) + one(slack),
        false => swap.select(&!slack, &(slack + one(slack))),
    };
    let grown = |length: &Expr| {
        let growth = if binary { Expr::concat([&Expr::bool(false), slack]) } else { slack.clone() };
        (swap | &takes_erasure)
            .select(&(length + cleared_unless(swap, &growth.resize(length.width())) + one(length)), length)
    };
    let next = Control {
        gamma: control.gamma.as_ref().map(|gamma| swap.select(&control.discrepancy, gamma)),
        slack: (&takes_erasure | idles(cx, control)).select(slack, &counted),
        length: control.length.as_ref().map(grown),
        idle_count: control.idle_count.as_ref().map(Countdown::decrement),
        discrepancy,
        division,
        ..control.clone()
    };
    begin(cx, u, &format!("{prefix}next_"), next)
}

/// Picks an iteration's discrepancy, which comes in as the row's lowest coefficient. Multiplying the locator
/// by an erasure's factor is an iteration too.
fn begin(cx: &Context, u: &mut Unit, prefix: &str, mut control: Control) -> Control {
    control.idle_count =
        control.idle_count.map(|idle_count| u.wire(format!("{prefix}idle_count"), idle_count));
    let is_active = u.wire(format!("{prefix}is_active"), !idles(cx, &control));
    let puncture = control.punctures.as_mut().map(|punctures| punctures.take(cx, u, prefix, &is_active));
    let is_free = puncture.as_ref().map_or_else(|| is_active.clone(), |(takes, _)| &is_active & !takes);
    let erasure = control.erasures.as_mut().map(|list| erasures::take(cx, u, prefix, list, &is_free));
    let seeds: Vec<_> = erasure.into_iter().chain(puncture).collect();
    if let Some(any) = seeds.iter().map(|(takes, _)| takes.clone()).reduce(|any, takes| any | takes) {
        control.takes_erasure = Some(u.wire(format!("{prefix}takes_erasure"), any));
    }
    // Gamma is 1 until the erasures are in, so their quotient is their discrepancy.
    let mut pick = |name: &str, of_row: &Expr| {
        let of_row = of_row.gated(&is_active);
        u.wire(
            format!("{prefix}{name}"),
            seeds.iter().fold(of_row, |other, (takes, place)| takes.select(place, &other)),
        )
    };
    let discrepancy = pick("discrepancy", &control.discrepancy);
    if let Some(division) = &mut control.division {
        division.quotient = pick("quotient", &division.quotient);
    }
    Control { discrepancy, ..control }
}
