//! Counts a word's roots and decides whether it was corrected.

use bchgen_rtl::Expr;

use super::{
    blank::{self, BLANK, ZEROS},
    forney::{self, Errors},
    sequencer::Sequence,
    solution::{DEGREE, SPARE_DISTANCE, Solution, UNCORRECTABLE},
    syndrome::{EXTENSION_ERASED, ODD_WEIGHT},
    tally,
};
use crate::{
    Error,
    kit::{Block, Context, Field, Record, Signals, Staged, Unit, signals},
    plan::Plan,
};

/// The fields of the record that end here.
pub(super) const FIELDS: &[Field] =
    &[DEGREE, UNCORRECTABLE, SPARE_DISTANCE, ODD_WEIGHT, EXTENSION_ERASED, BLANK, ZEROS];

signals! {
    pub(super) struct Inputs {
        start: Staged,
        record: Staged<Record>,
        errors: Errors,
        in_word: Option<Staged>,
    }
}

signals! {
    pub(super) struct Unsearched {
        findings: Staged<Solution>,
        in_word: Option<Staged>,
    }
}

signals! {
    /// What is known on a word's last round.
    pub(super) struct Verdict {
        extension_wrong: Option<Expr>,
        /// `{count, fail}`, and above them `blank` in a core that has it.
        status: Expr,
    }
}

const DESCRIPTION: &str = "Counts the roots within a word. It is corrected only if they are as many as the length of \
    Berlekamp's shift register, which can be more than the locator's degree.";

/// The stage of the verdict on `errors`. It is never before that of their corrections.
pub(super) fn stage(plan: &Plan, errors: forney::Stages) -> usize {
    stage_after(plan, errors.corrections, errors.flags)
}

fn stage_after(plan: &Plan, corrections: usize, flags: usize) -> usize {
    corrections.max(flags + tally::stages(plan.search_lanes()) + 1)
}

/// Where words take turns, the cue that a beat is a step from the verdict.
pub(super) fn in_word(plan: &Plan, top: &mut Unit, sequence: &mut Sequence) -> Option<Staged> {
    let takes_turns = plan.shape.depth > 1 && plan.loops();
    takes_turns.then(|| sequence.at(top, plan.stages().verdict - 1).map(|cues| cues.valid.clone()))
}

fn in_word_input(u: &mut Unit, given: Option<&Staged>) -> Option<Staged> {
    given.map(|given| {
        u.port_group("From the sequencer");
        given.beside(u.input("in_word", 1, "a beat is a step from the verdict"))
    })
}

/// `start` on each stage up to the one before `stage`. On that one, the registers of a word load.
fn loads(u: &mut Unit, start: &Staged, in_word: Option<&Staged>, stage: usize) -> Vec<Expr> {
    let mut starts = u.pulse_train("start", start, stage - 1);
    if let Some((last, in_word)) = starts.last_mut().zip(in_word) {
        let idle = !u.on_stage("in_word", in_word, stage - 1);
        let load = u.start_or_idle(last, &idle);
        *last = u.wire("load", load);
    }
    starts
}

pub(super) fn build(cx: &Context, given: &Inputs) -> Result<Block<Inputs, Staged<Verdict>>, Error> {
    let (plan, lanes) = (cx.plan, cx.plan.shape.lanes);
    let stage = stage_after(plan, given.errors.corrections.stage(), given.errors.roots.stage());
    let mut u = cx.unit("verdict", DESCRIPTION);
    u.port_group("From the solver");
    let start = u.input_if(plan.loops(), "start", "the search loads a word, and the inputs below hold");
    let record = given.record.inputs(&mut u);
    u.port_group("From the search");
    let inputs = Inputs {
        start: given.start.beside(start),
        record: given.start.beside(record),
        errors: Errors {
            corrections: given.errors.corrections.beside(Expr::bool(false)),
            roots: given.errors.roots.beside(u.input(
                "roots",
                plan.search_lanes(),
                "a flag for each lane that holds a root",
            )),
            changed: given
                .errors
                .changed
                .as_ref()
                .map(|given| given.beside(u.input("changed", lanes, "and for each that is corrected"))),
        },
        in_word: in_word_input(&mut u, given.in_word.as_ref()),
    };

    u.comment("The solver's findings wait for the word's last beat.");
    let starts = loads(&mut u, &inputs.start, inputs.in_word.as_ref(), stage);
    let record =
        Record::clone(&inputs.record).map_signals(|name, field| keep(cx, &mut u, name, field, &starts));

    u.comment(cx.wording("The counts so far.", "The counts."));
    // A count may wrap only for a word that is uncorrectable anyway.
    let first = Staged::new(stage - 1, starts[starts.len() - 1].clone());
    let roots = tally::count(cx, &mut u, "roots", plan.count_bits(), &inputs.errors.roots, &first);
    let changes = inputs
        .errors
        .changed
        .as_ref()
        .map(|changed| tally::count(cx, &mut u, "changes", plan.count_bits(), changed, &first));
    let mut corrected = changes.unwrap_or_else(|| roots.clone());
    u.port_group("The verdict");
    let when = cx.wording("on the last beat: ", "");
    let mut fail = record.get(UNCORRECTABLE) | roots.differs(&record.get(DEGREE));
    let mut extension_wrong = None;
    if let Some(odd) = record.find(ODD_WEIGHT) {
        u.comment(
            "The extension bit is wrong if the corrections leave the word odd. It needs distance to spare.",
        );
        let wrong = u.wire("extension_wrong", odd ^ corrected.bit(0));
        let spare_distance = record.get(SPARE_DISTANCE);
        fail = fail
            | record
                .flag(EXTENSION_ERASED, false)
                .select(&!spare_distance.bit(0), &(&wrong & !spare_distance.bit(1)));
        corrected = u.wire("count", &corrected + wrong.resize(corrected.width()));
        extension_wrong =
            Some(u.output("extension_wrong", wrong, format!("{when}the extension bit is to be flipped")));
    }
    let status = status(cx, &mut u, &record, fail, &corrected);
    u.into_block(inputs, first.after(1, Verdict { extension_wrong, status }))
}

/// The steps from the detector's findings to the verdict. The sequencer and the buffer take one each.
pub(super) const UNSEARCHED_LATENCY: usize = 2;

/// The status of each word in a core that only detects errors.
pub(super) fn build_unsearched(
    cx: &Context,
    Unsearched { findings: given, in_word }: &Unsearched,
) -> Result<Block<Unsearched, Staged>, Error> {
    let stage = given.stage() + UNSEARCHED_LATENCY;
    let mut u = cx.unit(
        "verdict",
        cx.wording("Keeps the detector's verdict while its word leaves.", "The word's status."),
    );
    u.port_group("From the detector");
    let inputs = given.beside(Solution {
        finishing: None,
        unloading: None,
        done: u.input_if(cx.plan.loops(), "start", "the inputs below hold"),
        coefficients: Vec::new(),
        record: given.record.only(FIELDS).inputs(&mut u),
    });
    let in_word = in_word_input(&mut u, in_word.as_ref());
    let starts = loads(&mut u, &inputs.map(|inputs| inputs.done.clone()), in_word.as_ref(), stage);
    let record = inputs.record.map_signals(|name, field| keep(cx, &mut u, name, field, &starts));
    u.port_group("The verdict");
    let status = status(cx, &mut u, &record, record.get(UNCORRECTABLE), &Expr::zero(cx.plan.count_bits()));
    u.into_block(Unsearched { findings: inputs, in_word }, Staged::new(stage, status))
}

/// Adds the port `status`.
fn status(cx: &Context, u: &mut Unit, record: &Record, fail: Expr, count: &Expr) -> Expr {
    let doc = match record.find(BLANK) {
        Some(_) => "{blank, count, fail}: `blank` on every beat, the others on the last",
        None => cx.wording("on the last beat: {count, fail}", "{count, fail}"),
    };
    let status = blank::status(u, record, fail, count);
    u.output("status", status, doc)
}

/// `field`, from the verdict's stage until the next word gets there. A register can keep it for as long as
/// the shortest word lasts, so a long word needs only two.
fn keep(cx: &Context, u: &mut Unit, name: &str, field: &Expr, starts: &[Expr]) -> Expr {
    let (plan, last) = (cx.plan, starts.len() - 1);
    if !plan.loops() {
        return u.delay(name, field, starts.len());
    }
    let span = if plan.shape.depth > 1 { 1 } else { plan.least_rounds() };
    let early = (0..last).step_by(span).fold(field.clone(), |field, step| {
        let condition = if span > 1 { starts[step].clone() } else { Expr::bool(true) };
        u.capture(&format!("{name}_p{}", step + 1), &condition, &field)
    });
    let held = u.state(name, field.width());
    u.update(&held, &[(&starts[last], &early)]);
    held.head().clone()
}
