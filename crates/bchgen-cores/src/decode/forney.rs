//! Error values, by Forney's formula.

use bchgen_rtl::Expr;

use super::{
    chien::{self, Search},
    inverter,
};
use crate::{
    Error,
    bits::cleared_unless,
    kit::{Block, Context, Staged, Unit, signals},
    plan::{Plan, Solver},
};

signals! {
    /// The errors in each lane.
    pub(super) struct Errors {
        /// What to add to each symbol, as digits.
        corrections: Staged,
        /// The roots that count.
        roots: Staged,
        /// The symbols that are corrected, where that is not every root.
        changed: Option<Staged>,
    }
}

impl Errors {
    /// What a core without this unit makes of the search: each root is a bit to flip, or there can be none.
    pub fn without_values(cx: &Context, search: &Search) -> Self {
        let none = Expr::zero(cx.plan.shape.lanes * cx.algebra.symbol_digit_bits());
        let corrections =
            if cx.plan.equation.binary { search.roots.clone() } else { search.roots.beside(none) };
        Self { corrections, roots: search.roots.clone(), changed: None }
    }
}

/// How the error's value follows from the search's sums.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// The solver has worked it out.
    Given,
    /// It must be 0 or 1, so the evaluator is 0 or equals the slope.
    Compared,
    Divided,
}

fn method(plan: &Plan) -> Method {
    match plan.solver {
        Solver::Peterson { .. } => Method::Given,
        _ if plan.code(0).q() == 2 => Method::Compared,
        _ => Method::Divided,
    }
}

/// Whether the core has this unit.
pub(super) fn is_needed(plan: &Plan) -> bool {
    plan.equation.evaluator_terms() > 0
}

/// Whether the verdict depends on the values: one may be 0 at an erasure, or lie outside the alphabet.
fn judges_values(plan: &Plan) -> bool {
    is_needed(plan) && (plan.equation.erasures || plan.code(0).q() < plan.field().size())
}

/// The stages of the errors of a word's first round. `build` checks them.
#[derive(Clone, Copy)]
pub(super) struct Stages {
    pub corrections: usize,
    /// The flags that the verdict counts.
    pub flags: usize,
}

impl Stages {
    pub fn new(plan: &Plan, search: chien::Stages) -> Self {
        let corrections = meeting(plan, search) + usize::from(divides(plan));
        Self { corrections, flags: if judges_values(plan) { corrections + 1 } else { search.roots } }
    }
}

fn divides(plan: &Plan) -> bool {
    is_needed(plan) && method(plan) == Method::Divided
}

/// The stage on which the roots meet what has been made of the sums.
fn meeting(plan: &Plan, search: chien::Stages) -> usize {
    search.roots.max(search.sums + if divides(plan) { inverter::latency(plan) } else { 1 })
}

pub(super) fn build(cx: &Context, given: &Search) -> Result<Block<Search, Errors>, Error> {
    let (plan, algebra, code) = (cx.plan, &cx.algebra, cx.plan.code(0));
    let (stated, meeting) = (Stages::new(plan, given.stages()), meeting(plan, given.stages()));
    let method = method(plan);
    let mut u = cx.unit(
        "forney",
        match method {
            Method::Given => "Error values. With one error, the evaluator at the root is its value.",
            Method::Compared => {
                "Error values, by Forney's formula. The quotient of evaluator and slope must be 0 or 1, so they \
                 are compared and not divided."
            }
            Method::Divided => "Error values, by Forney's formula: at a root, the evaluator divided by the slope.",
        },
    );
    let inverter =
        (method == Method::Divided).then(|| inverter::build(cx, given.slopes.stage())).transpose()?;
    let Search { slopes, values, roots, sent_roots } = given.inputs(cx, &mut u);
    let behind = |what| cx.wording(format!(", a step behind the {what}"), String::new());

    let at_meeting = u.align("roots", &roots, meeting);
    let (mut corrections, mut strays) = (Vec::new(), Vec::new());
    for lane in 0..plan.search_lanes() {
        u.comment(format!("Lane {lane}."));
        let (value, root) = (values.beside(values[lane].clone()), at_meeting.bit(lane));
        let name = |what: &str| format!("{what}_{lane}");
        let meet = |u: &mut Unit, what: &str, signal: &Staged| {
            let staged = u.pipe(&name(what), signal);
            u.align(&name(what), &staged, meeting)
        };
        let error = match (slopes.get(lane), &inverter) {
            (Some(slope), Some(inverter)) => {
                let inverse = u.place(&name("inverter"), inverter, &slopes.beside(slope.clone()));
                let inverse = u.align(&name("inverse"), &inverse, meeting);
                let value = u.align(&name("value"), &value, meeting);
                let product = algebra.product(&mut u, &name("quotient"), &value, &inverse);
                let product = u.pipe(&name("quotient"), &value.beside(cleared_unless(&root, &product)));
                product.map(|product| algebra.reduce(&mut u, &name("error"), product))
            }
            (Some(slope), None) => {
                let nonzero = meet(&mut u, "nonzero", &value.map(Expr::any));
                let one = meet(&mut u, "one", &value.map(|value| value.equals(slope)));
                strays.push(&root & &*nonzero & !&*one);
                corrections.push(root & u.on_stage("corrections", &nonzero, stated.corrections));
                continue;
            }
            _ => meet(&mut u, "value", &value).map(|value| value.gated(&root)),
        };
        let error = u.on_stage("corrections", &error, stated.corrections);
        strays.push(algebra.is_outside_alphabet(&mut u, &name("outside"), error));
        let negated = algebra.negate(&mut u, &name("minus_error"), error);
        corrections.push(algebra.as_symbol(&mut u, &name("correction"), &negated));
    }

    u.comment("All lanes.");
    u.port_group("The errors");
    if let Some(sent) = &sent_roots {
        let sent = u.align("sent_roots", sent, stated.corrections);
        corrections = (0..plan.shape.lanes).map(|lane| corrections[lane].gated(&sent.bit(lane))).collect();
    }
    let port = u.output("corrections", Expr::concat(&corrections), "what to add to each lane's symbol");
    let corrections = Staged::new(stated.corrections, corrections);
    let mut errors = Errors { corrections: corrections.beside(port), roots: roots.clone(), changed: None };
    if judges_values(plan) {
        u.comment(match code.q() < code.field().size() {
            true => "A root whose value lies outside the alphabet is not counted, so its word fails.",
            false => "An erased symbol may be right as it came, so roots and changes are counted apart.",
        });
        let roots = u.align("late_roots", &at_meeting, corrections.stage());
        let outside = u.wire("outside", Expr::concat(strays));
        let found = u.pipe("found", &roots.map(|roots| roots & !outside));
        let doc = format!("the roots that count{}", behind("corrections"));
        errors.roots = found.map(|found| u.output("roots_out", found, doc));
    }
    if plan.equation.erasures || sent_roots.is_some() {
        let changed = u.pipe("changed", &corrections.map(|all| Expr::concat(all.iter().map(Expr::any))));
        let doc = format!("the lanes that are corrected{}", behind("corrections"));
        errors.changed = Some(changed.map(|changed| u.output("changed", changed, doc)));
    }
    u.on_stage("the flags", &errors.roots, stated.flags);
    u.into_block(Search { slopes, values, roots, sent_roots }, errors)
}
