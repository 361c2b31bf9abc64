//! Keeps a word's corrections until its verdict is known, for `--on-fail original`.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use super::{
    datapath::Outcome,
    sequencer::{self, Sequence, Start},
};
use crate::{
    Error,
    bits::{sign, signed, split},
    kit::{Block, Context, Countdown, Field, Record, Signals, Staged, Unit, signals},
    plan::Plan,
    stream::{
        buffer,
        lanes::{channel_of, weave},
    },
};

const DESCRIPTION: &str = "Keeps a word's corrections until the search has reached its end, and then drops them if \
    the word has failed.";

const QUEUE: &str = "Every word is released the same time after its search began, as long as the longest takes, so \
    that a short word cannot overtake. Meanwhile its verdict, and what goes with it, wait in a queue.";

/// The status, while it goes with the record through the second sequencer.
const STATUS: Field = Field { name: "status", doc: "each word's {count, fail}" };

signals! {
    struct Inputs {
        valid: Expr,
        corrections: Expr,
        release_beat: Staged,
        /// The status of the words that are being released.
        status: Staged,
    }
}

/// The steps from a word's verdict to its first corrections. A core without this unit takes none.
pub(crate) fn latency(plan: &Plan) -> usize {
    let queueing = if queues(plan) { 1 + buffer::LATENCY } else { 0 };
    if plan.holds_back() { queueing + sequencer::LATENCY + buffer::LATENCY } else { 0 }
}

/// Whether several words can wait at once.
fn queues(plan: &Plan) -> bool {
    plan.variable_length() && plan.loops()
}

/// The steps for which a word waits for its verdict, by which the stages behind this unit count late.
pub(crate) fn lag(plan: &Plan, code: &Code) -> usize {
    let rounds = if queues(plan) { plan.most_rounds() } else { plan.shape.rounds(code) };
    if plan.holds_back() { (rounds - 1) * plan.shape.depth } else { 0 }
}

/// Places this unit and a second sequencer, and returns the outcome as that one releases it.
pub(crate) fn place(
    cx: &Context,
    top: &mut Unit,
    outcome: &Staged<Outcome>,
    search: &mut Sequence,
) -> Result<(Staged<Outcome>, Sequence), Error> {
    let cues = search.at(top, outcome.stage());
    top.comment("A second pass over the word begins once its verdict is in.");
    let mut record = cues.record.clone();
    record.set(STATUS, outcome.status.clone());
    let mut start = cues.map(|cues| Start { start: &cues.valid & &cues.last_round, record });
    if queues(cx.plan) {
        let verdict = Verdict { search_start: search.start.clone(), verdict: start };
        start = top.place("verdict_queue", &queue(cx, &verdict)?, &verdict);
    }
    let mut release = Sequence::place(cx, top, "second_pass", true, &start)?;
    let released = release.at(top, start.stage() + sequencer::LATENCY);
    release.drop_field(STATUS);
    let inputs = Inputs {
        valid: cues.valid.clone(),
        corrections: outcome.corrections.clone(),
        release_beat: released.map(|cues| cues.valid.clone()),
        status: released.map(|cues| cues.record.get(STATUS)),
    };
    Ok((top.place("holdback", &build(cx, &inputs)?, &inputs), release))
}

fn build(cx: &Context, given: &Inputs) -> Result<Block<Inputs, Staged<Outcome>>, Error> {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let mut u = cx.unit("holdback", DESCRIPTION);
    u.port_group("From the search");
    let valid = u.input("valid", 1, "the search delivers a beat's corrections");
    let corrections = u.input("corrections", given.corrections.width(), "those corrections");
    u.port_group("The second pass");
    let release_beat =
        given.release_beat.beside(u.input("release_beat", 1, "fetch the oldest beat's corrections"));
    let status = given.release_beat.beside(u.input("status", given.status.width(), STATUS.doc));

    let queued =
        buffer::Inputs { write: valid.clone(), write_data: corrections.clone(), read: release_beat.clone() };
    let needed = plan.most_rounds() * shape.depth + latency(plan);
    let waiting =
        u.place("waiting", &buffer::build(cx, "correction_buffer", "corrections", needed, &queued)?, &queued);
    u.comment("A failed word loses its corrections.");
    let released = u.align("status", &status, waiting.stage());

    let words = split(&released, status.width() / shape.channels);
    let kept = |(channel, status): (usize, &Expr)| {
        u.wire(shape.instance("kept", channel), channel_of(plan, &waiting, channel).gated(&!status.bit(0)))
    };
    let kept = weave(&words.iter().enumerate().map(kept).collect::<Vec<_>>(), cx.algebra.symbol_digit_bits());
    let outputs = waiting.beside(Outcome {
        corrections: u.output("corrections_out", kept, "a step after `release_beat`; 0 for a failed word"),
        status: u.output("status_out", &*released, "`status`, as late as those"),
    });
    u.into_block(Inputs { valid, corrections, release_beat, status }, outputs)
}

signals! {
    struct Verdict {
        search_start: Staged,
        verdict: Staged<Start>,
    }
}

fn queue(cx: &Context, given: &Verdict) -> Result<Block<Verdict, Staged<Start>>, Error> {
    let (plan, depth) = (cx.plan, cx.plan.shape.depth);
    let mut u = cx.unit("verdict_queue", QUEUE);
    u.port_group("From the search");
    let search_start =
        given.search_start.beside(u.input("search_start", 1, "its first pass over a word begins"));
    let start = u.input("verdict", 1, "it has ended, and the inputs below hold");
    let verdict = given.verdict.beside(Start { start, record: given.verdict.record.inputs(&mut u) });

    u.comment(
        "The timer: a delay line, which is read once it is full, and stands while it holds only zeros.",
    );
    let lag = lag(plan, plan.code(0));
    let wait = lag + verdict.stage() + 1 - search_start.stage() - buffer::LATENCY;
    let left = u.shared_state("fill_left", Countdown::width(wait + 1));
    let is_full = sign(left.head());
    u.reset_state(&left, &Countdown::value_at(left.head().width(), wait + 1, 0));
    u.shift(&left, &!&is_full, &Countdown::decrement(left.head()));
    let drain = u.shared_state("drain_left", Countdown::width(wait + 2));
    let (holds_start, width) = (!sign(drain.head()), drain.head().width());
    u.reset_state(&drain, &signed(width, -1));
    u.update(
        &drain,
        &[
            (&search_start, &Countdown::value_at(width, wait + 2, 0)),
            (&holds_start, &Countdown::decrement(drain.head())),
        ],
    );
    let moves = u.wire("moves", &*search_start | holds_start | !&is_full);
    let timed = buffer::Inputs {
        write: moves.clone(),
        write_data: search_start.clone().into_inner(),
        read: verdict.beside(&is_full & moves),
    };
    let delayed = u.place(
        "timer",
        &buffer::build(cx, "start_buffer", "the starts of the search", wait + 2, &timed)?,
        &timed,
    );
    let is_due = u.pulse("was_read", &timed.read) & &*delayed;

    u.comment("The queue.");
    let fields = verdict.record.flatten();
    let queued = buffer::Inputs {
        write: verdict.start.clone(),
        write_data: Expr::concat(fields.iter().map(|(.., value)| value)),
        read: delayed.beside(u.wire("due", is_due)),
    };
    let needed = ((lag + 2) / (plan.least_rounds() * depth) + 1) * depth + 1;
    let oldest =
        u.place("waiting", &buffer::build(cx, "verdict_buffer", "verdicts", needed, &queued)?, &queued);
    let mut next = 0;
    let record = Record::map(&verdict.record, |_, value| {
        next += value.width();
        oldest.slice(next - value.width(), value.width())
    });
    let due = u.align_pulse("due", &queued.read, oldest.stage());
    u.port_group("To the second pass");
    let released = Start {
        start: u.output("start", &*due, "it begins on the next step"),
        record: record.outputs(&mut u, &verdict.record),
    };
    u.into_block(Verdict { search_start, verdict }, oldest.beside(released))
}
