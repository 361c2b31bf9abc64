//! The steps of one section of a folded solver.

use bchgen_rtl::Expr;

use crate::{
    bits::sign,
    kit::{Context, Countdown, Staged, Strobe, Unit},
    plan::Folding,
};

/// The counts of a section's iterations. They are a round ahead of its datapath.
pub(super) struct Counters {
    /// What the section's names start with.
    prefix: String,
    pub active: Expr,
    groups: Countdown,
    product_ends: Expr,
    iteration_ends: Expr,
    /// The datapath takes the last round of the last iteration.
    pub finishing: Staged,
}

impl Counters {
    /// The iterations begin on the round after `start`.
    pub fn new(
        cx: &Context,
        u: &mut Unit,
        prefix: &str,
        folding: &Folding,
        iterations: usize,
        start: &Staged,
    ) -> Self {
        let loops = [(folding.digits, "digits"), (folding.groups, "groups"), (iterations, "iterations")];
        let loops: Vec<_> = loops.iter().filter(|(count, _)| *count > 1).map(|(_, name)| *name).collect();
        u.comment(match loops.is_empty() {
            true => "The control, a step ahead of the datapath.".into(),
            false => {
                format!("Counts {}, a step ahead of the datapath.", loops.join(" within "))
            }
        });
        let counting = u.state(&format!("{prefix}counting"), 1);
        let active = u.wire(format!("{prefix}active"), &**start | counting.tail());
        // `within` is the counters' end alone: one of several values stands there only while active.
        let (mut within, mut rounds) = (Expr::bool(true), 1);
        let mut count = |name: &str, length: usize| {
            rounds *= length;
            let tick = if within.as_constant().is_some() { &active } else { &within };
            let counter = Countdown::cyclic(u, Unit::state, &format!("{prefix}{name}_left"), length, tick);
            within = u.wire(format!("{prefix}{name}_end"), &within & &counter.last);
            (counter, within.clone())
        };
        let (_, product_ends) = count("digits", folding.digits);
        let (groups, iteration_ends) = count("groups", folding.groups);
        let (_, last) = count("iterations", iterations);
        let finishes = if last.as_constant().is_some() { active.clone() } else { last };
        u.flag(&counting, false, &Expr::bool(true), &(&active & !&finishes));

        u.comment("What the datapath does on this step.");
        let finishing = u.pulse_next_round(&format!("{prefix}finishing"), &finishes);
        let finishing = start.after(rounds * cx.plan.shape.depth, finishing);
        Self { prefix: prefix.to_owned(), active, groups, product_ends, iteration_ends, finishing }
    }
}

/// What a section's datapath does on a step. It loads on every step that it is free, so `start` reaches only
/// the counters.
pub(super) struct Timing {
    /// No iteration is under way.
    pub idle: Expr,
    /// The section holds no word. Unless its rings take several steps to load and unload, that is `idle`.
    pub free: Expr,
    /// The section is idle, or a group's products are complete: the rings move on.
    pub ring: Strobe,
    /// The control loads, or an iteration ends.
    pub control: Strobe,
    counters: Counters,
}

impl Timing {
    /// `transfers` says that the rings load or unload on the next round.
    pub fn new(u: &mut Unit, counters: Counters, transfers: &Expr) -> Self {
        let Counters { prefix, active, product_ends, iteration_ends, .. } = &counters;
        let (idle, frees) = (u.next_round(&format!("{prefix}idle"), &!active), !active & !transfers);
        Self {
            free: match transfers.as_constant() {
                Some(_) => idle.clone(),
                None => u.next_round(&format!("{prefix}free"), &frees),
            },
            idle,
            ring: u.strobe(&format!("{prefix}move_rings"), &(!active | product_ends)),
            control: u.strobe(&format!("{prefix}move_control"), &(frees | iteration_ends)),
            counters,
        }
    }

    /// `what`, as the section names it.
    pub fn name(&self, what: &str) -> String {
        format!("{}{what}", self.counters.prefix)
    }

    /// Whether the control may change: it keeps its word while the rings load or unload.
    pub fn control_is_live(&self) -> Expr {
        if self.free == self.idle { Expr::bool(true) } else { &self.free | !&self.idle }
    }

    /// An iteration is under way on the next round.
    pub fn is_busy_next(&self) -> &Expr {
        &self.counters.active
    }

    /// A group's products are complete on the next round.
    pub fn product_ends_next(&self) -> &Expr {
        &self.counters.product_ends
    }

    /// An iteration ends on the next round.
    pub fn iteration_ends_next(&self) -> &Expr {
        &self.counters.iteration_ends
    }

    /// As the rings move, a number for the group that reaches the cells, and for the one behind it.
    pub fn coming_groups(&self) -> &[Expr; 2] {
        self.counters.groups.mirrored.as_ref().expect("a ring in RAM has several groups")
    }

    /// So many `groups` of the iteration are still to come after this one.
    pub fn groups_to_come(&self, u: &mut Unit, name: &str, groups: usize) -> Expr {
        u.next_round(&self.name(name), &self.foresees(groups))
    }

    /// As `groups_to_come`, or the section is idle.
    pub fn idle_or_groups_to_come(&self, u: &mut Unit, name: &str, groups: usize) -> Expr {
        u.next_round(&self.name(name), &(!&self.counters.active | self.foresees(groups)))
    }

    fn foresees(&self, groups: usize) -> Expr {
        let left = &self.counters.groups.value;
        groups.checked_sub(1).map_or_else(|| sign(left), |count| left.is(count as u64))
    }
}
