//! Error values from one divider, which all the lanes of a wide core share.

use bchgen_rtl::Expr;

use super::{
    chien::{self, SLOPE_DOC, Search, VALUE_DOC},
    forney::{self, Errors},
    inverter, tally,
};
use crate::{
    Error,
    bits::{bits_for, cleared_unless, split},
    kit::{Block, Context, Staged, Unit, signals},
    plan::Plan,
};

signals! {
    pub(super) struct Inputs {
        start: Staged,
        uncorrectable: Staged,
        /// The search's sums are those of a word.
        in_word: Staged,
        search: Search,
    }
}

/// A root whose turn has come.
struct Turn {
    is_taken: Expr,
    row: Expr,
    lane: Expr,
}

/// The steps from the search's roots to the turn of the first, if none is before it.
const QUEUE_LATENCY: usize = 4;
/// The steps from a quotient to a correction: one to write it, and one to read it.
const RETURN_LATENCY: usize = 2;

/// The most steps for which a root waits for those before it. It is the last of a word whose roots fill its first
/// beats, behind a word whose roots fill its last. Earlier words add nothing, as none has more roots than beats.
fn longest_wait(plan: &Plan) -> usize {
    let roots = plan.equation.degree;
    2 * (roots - roots.div_ceil(plan.shape.lanes))
}

pub(super) fn stages(plan: &Plan, search: chien::Stages) -> forney::Stages {
    let quotient = search.roots + QUEUE_LATENCY + inverter::latency(plan) + 1;
    let corrections = quotient + longest_wait(plan) + RETURN_LATENCY;
    // The verdict counts the roots just in time, so that it does not delay them a second time.
    forney::Stages { corrections, flags: corrections - tally::stages(plan.shape.lanes) - 1 }
}

/// The rows of the memories: one for each beat with a root in `steps` steps, and a free one.
fn rows(plan: &Plan, steps: usize) -> usize {
    let words = steps.div_ceil(plan.fewest_rounds()) + 1;
    (steps.min(words * plan.equation.degree) + 1).next_power_of_two()
}

fn description(plan: &Plan) -> String {
    format!(
        "Error values, by Forney's formula: at a root, the evaluator divided by the slope.\n\nA word has at most {} \
         roots, so the lanes share one divider. Each beat with a root takes the next row of the memories, and its \
         roots then take their turns, one a step. None waits more than {} steps. Each value goes to its lane's \
         memory, and the row is read a fixed time after it was taken.",
        plan.equation.degree,
        longest_wait(plan)
    )
}

pub(super) fn build(cx: &Context, given: &Inputs) -> Result<Block<Inputs, Errors>, Error> {
    let (plan, algebra, lanes) = (cx.plan, &cx.algebra, cx.plan.shape.lanes);
    let searched = given.search.stages();
    let stated = stages(plan, searched);
    let rows = rows(plan, stated.corrections - searched.roots);
    let mut u = cx.unit("forney", &description(plan));
    u.port_group("From the solver");
    let start = given.start.beside(u.input("start", 1, "the search loads a word"));
    let uncorrectable = start.beside(u.input("uncorrectable", 1, "with `start`: the word fails anyway"));
    u.port_group("From the sequencer");
    let in_word = given.in_word.beside(u.input("in_word", 1, "the sums are those of a word"));
    let search = given.search.inputs(cx, &mut u);

    u.comment(
        "The locator of a word that fails anyway may be zero, so its roots have no bound and do not count.",
    );
    let fails = start.after(1, u.capture("fails", &start, &uncorrectable));
    let fails = u.align("fails", &fails, in_word.stage());
    let counts = in_word.after(1, u.pulse("roots_count", &(&*in_word & !&*fails)));
    let counts = u.on_stage("roots_count", &counts, searched.roots);
    let found = search.roots.map(|roots| u.wire("found", cleared_unless(counts, roots)));
    let has_root = found.map(|found| u.wire("has_root", found.any()));

    u.comment("Every beat is written to the free row, and one with a root keeps it.");
    let free_row = row_counter(&mut u, "free_row", rows, &has_root);
    let writes = u.on_step(counts);
    let mut store = |name: &str, data: &Staged| {
        let data = u.align(name, data, searched.roots);
        let memory = u.memory(format!("waiting_{name}"), data.width(), rows);
        u.write(&memory, &writes, &free_row, &data);
        memory
    };
    let roots = store("roots", &search.roots);
    let sums = search.values.map(|values| Expr::concat(values.iter().chain(search.slopes.iter())));
    let sums = store("sums", &sums);

    u.comment("The next row's roots are fetched ahead.");
    let (fetches, has_next) = (u.declare("fetches", 1), u.shared_state("has_next", 1));
    let fetch_row = row_counter(&mut u, "fetch_row", rows, &fetches);
    let enable = u.on_step(&fetches);
    let next_roots = u.read(&roots, "next_roots_q", &enable, &fetch_row);
    let next_row = u.capture("next_row", &fetches, &fetch_row);
    let (turn, takes_next) = take_turns(&mut u, &next_roots.gated(has_next.head()), &next_row);
    let keeps_next = has_next.head() & !takes_next;
    u.assign(&fetches, fetch_row.differs(&free_row) & !&keeps_next);
    u.flag(&has_next, false, &Expr::bool(true), &(&fetches | keeps_next));

    u.comment("The divider.");
    let enable = u.on_step(&Expr::bool(true));
    let sums = split(&u.read(&sums, "row_sums_q", &enable, &turn.row), algebra.bits());
    let turn = search.roots.after(QUEUE_LATENCY, turn.later(&mut u, "turn"));
    let (values, slopes) = sums.split_at(lanes);
    let [value, slope] =
        [("value", VALUE_DOC, values), ("slope", SLOPE_DOC, slopes)].map(|(name, doc, all)| {
            turn.beside(u.described_wire(name, pick(&turn.lane, all), format!("{doc}, at the root")))
        });
    let inverse = u.place("inverter", &inverter::build(cx, slope.stage())?, &slope);
    let value = u.align("value", &value, inverse.stage());
    let product = algebra.product(&mut u, "quotient", &value, &inverse);
    let product = u.pipe("quotient", &value.beside(product));
    let error = algebra.reduce(&mut u, "error", &product);
    let negated = algebra.negate(&mut u, "minus_error", &error);
    let correction = algebra.as_symbol(&mut u, "correction", &negated);
    let turn = (1..=product.stage() - turn.stage())
        .fold(turn.into_inner(), |turn, step| turn.later(&mut u, &format!("turn_p{step}")));

    u.comment("By the time that a row is due, all its roots have had their turns.");
    let is_due = u.align_pulse("has_root", &has_root, product.stage() + longest_wait(plan) + 1);
    let due_row = row_counter(&mut u, "due_row", rows, &is_due);
    let flags = u.align("found", &found, stated.flags);
    let due_roots = u.align("due_roots", &flags, is_due.stage() + 1);
    let lane = |lane: usize| {
        let memory = u.memory(format!("corrections_{lane}"), correction.width(), rows);
        let (writes, reads) = (u.on_step(&(&turn.is_taken & turn.lane.is(lane as u64))), u.on_step(&is_due));
        u.write(&memory, &writes, &turn.row, &correction);
        u.read(&memory, format!("correction_{lane}_q"), &reads, &due_row).gated(&due_roots.bit(lane))
    };
    let corrections = due_roots.beside(Expr::concat((0..lanes).map(lane)));
    u.on_stage("corrections", &corrections, stated.corrections);

    u.port_group("The errors");
    let early = stated.corrections - stated.flags;
    let errors = Errors {
        corrections: corrections.map(|all| u.output("corrections", all, "what to add to each lane's symbol")),
        roots: flags.map(|flags| u.output("roots_out", flags, format!("their roots, {early} steps ahead"))),
        changed: None,
    };
    u.into_block(Inputs { start, uncorrectable, in_word, search }, errors)
}

impl Turn {
    fn later(&self, u: &mut Unit, name: &str) -> Self {
        Self {
            is_taken: u.pulse(&format!("{name}_is_taken"), &self.is_taken),
            row: u.stage(&format!("{name}_row"), &self.row),
            lane: u.stage(&format!("{name}_lane"), &self.lane),
        }
    }
}

/// Gives each root of a row a step, the earliest first. Also returns whether this step takes the next row.
fn take_turns(u: &mut Unit, next_roots: &Expr, next_row: &Expr) -> (Turn, Expr) {
    u.comment("The roots of a row take their turns, the earliest first.");
    let (lanes, pending) = (next_roots.width(), u.shared_state("pending", next_roots.width()));
    let roots = pending.head();
    let has_earlier = |lane| if lane == 0 { Expr::bool(false) } else { roots.slice(0, lane).any() };
    let later = u.wire("later_roots", roots & Expr::concat((0..lanes).map(has_earlier)));
    let takes_next = u.wire("takes_next", !later.any());
    u.reset_state(&pending, &Expr::zero(lanes));
    u.shift(&pending, &Expr::bool(true), &(next_roots.gated(&takes_next) | later));
    let number = |lane: usize| Expr::constant(bits_for(lanes - 1), lane as u64);
    let earliest = (0..lanes - 1)
        .rev()
        .fold(number(lanes - 1), |later, lane| roots.bit(lane).select(&number(lane), &later));
    let row = u.capture("row", &takes_next, next_row);
    (Turn { is_taken: roots.any(), row, lane: earliest }, takes_next)
}

/// A row's number, which moves on when `advances` is high.
fn row_counter(u: &mut Unit, name: &str, rows: usize, advances: &Expr) -> Expr {
    let width = bits_for(rows - 1);
    let row = u.shared_state(name, width);
    u.reset_state(&row, &Expr::zero(width));
    u.shift(&row, advances, &(row.head() + Expr::constant(width, 1)));
    row.head().clone()
}

/// Entry `index` of `values`, as a tree of multiplexers.
fn pick(index: &Expr, values: &[Expr]) -> Expr {
    if let [only] = values {
        return only.clone();
    }
    let bit = bits_for(values.len() - 1) - 1;
    let (low, high) = values.split_at(1 << bit);
    index.bit(bit).select(&pick(index, high), &pick(index, low))
}
