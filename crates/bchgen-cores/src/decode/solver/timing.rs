//! The steps of one section of a folded solver.

use bchgen_rtl::Expr;

use crate::{
    kit::{Context, Countdown, Staged, Strobe, Unit},
    plan::Folding,
};

/// The steps of one section. It loads on every step that it is idle, so `start` reaches only the counters.
pub(super) struct Timing {
    /// What the section's names start with.
    pub prefix: String,
    pub idle: Expr,
    /// The rings load, or a group's products are complete and they move on.
    pub ring: Strobe,
    /// The control loads, or an iteration ends.
    pub control: Strobe,
    /// The group is the last but one.
    pub penultimate: Expr,
    pub done: Staged,
    active: Expr,
    groups_left: Expr,
}

impl Timing {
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
                format!("Counts {}, down to -1 and a step ahead of the datapath.", loops.join(" within "))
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
            within = u.wire(format!("{prefix}{name}_end"), &within & counter.last);
            (counter.value, within.clone())
        };
        let (_, product_ends) = count("digits", folding.digits);
        let (groups_left, iteration_ends) = count("groups", folding.groups);
        let (_, last) = count("iterations", iterations);
        let finishes = if last.as_constant().is_some() { active.clone() } else { last };
        u.flag(&counting, false, &Expr::bool(true), &(&active & !&finishes));

        u.comment("What the datapath does on this step.");
        let finishing = u.pulse_next_round(&format!("{prefix}finishing"), &finishes);
        Self {
            prefix: prefix.to_owned(),
            idle: u.next_round(&format!("{prefix}idle"), &!&active),
            penultimate: u.next_round(&format!("{prefix}penultimate"), &groups_left.is(0)),
            // The counters finish in their last round, and two registers follow.
            done: start.after(
                (rounds + 1) * cx.plan.shape.depth,
                u.pulse_next_round(&format!("{prefix}done"), &finishing),
            ),
            ring: u.strobe(&format!("{prefix}move_rings"), &(!&active | product_ends)),
            control: u.strobe(&format!("{prefix}move_control"), &(!&active | iteration_ends)),
            active,
            groups_left,
        }
    }

    /// The section is idle, or `groups` of the iteration are still to come after this one.
    pub fn before_last(&self, u: &mut Unit, name: &str, groups: usize) -> Expr {
        u.next_round(
            &format!("{}{name}", self.prefix),
            &(!&self.active | self.groups_left.is(groups as u64 - 1)),
        )
    }
}
