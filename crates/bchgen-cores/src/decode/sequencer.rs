//! Counts the beats of a word on its way out.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use crate::{
    Emit, Error,
    bits::{bits_for, sign},
    kit::{Block, Context, Countdown, Field, Record, Signals, Staged, State, Unit, by_round, signals},
    plan::End,
    stream::{FURTHER_ROUNDS, LAST_SLOT},
};

/// The steps from `start` to the cues for the word's first beat.
pub(super) const LATENCY: usize = 1;

const DESCRIPTION: &str = "Counts a word's beats from the step after `start`, and says what to do with each. Where only \
    the message is sent, its last beat is kept back until the parity has been searched, since it carries the verdict.";

const FIRST_PASS: &str = "Counts a word's beats from the step after `start`, as the search passes over them.";

signals! {
    /// Announces a word.
    pub(super) struct Start {
        start: Expr,
        record: Record,
    }
}

signals! {
    /// What to do with the beat that is passing.
    pub(crate) struct Cues {
        /// There is such a beat.
        valid: Expr,
        /// A beat is offered to the sink.
        offer: Expr,
        /// Only where a unit behind the search needs it. It may also be high between words.
        first_round: Option<Expr>,
        last_round: Expr,
        /// It is to be sent.
        load: Expr,
        /// It is the last to be sent, where that may have lanes to spare.
        message_end: Option<Expr>,
        /// What to XOR onto each word's part of it.
        overlay: Option<Expr>,
        record: Record,
    }
}

fn build(
    cx: &Context,
    name: &str,
    sends: bool,
    given: &Staged<Start>,
) -> Result<Block<Staged<Start>, Staged<Cues>>, Error> {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let sends_data = sends && !plan.lists_errors();
    let mut u = cx.unit(name, if sends_data { DESCRIPTION } else { FIRST_PASS });
    u.port_group("The next word");
    let start = u.input("start", 1, "a word begins on the next step");
    let announced = given.record.inputs(&mut u);
    let in_word = u.state("valid", 1);
    let idle = !in_word.tail();
    let mut old = Record::default();
    let now = announced.map(|field, value| {
        let state = u.state(field.name, value.width());
        u.update(&state, &[(&u.start_or_idle(&start, &idle), value)]);
        old.set(field, state.tail().clone());
        state.head().clone()
    });
    let word = Word { start: &start, announced: &announced, old: &old };

    u.comment("The counter runs down to -1, so that its top bit marks the last beat.");
    let restarts = u.described_wire("restarts", &start | &idle, "between words it waits at its start");
    let width = Countdown::width(plan.most_rounds());
    let (left_before, left) = if plan.loops() {
        let held = u.state("rounds_left_up", width);
        u.describe(held.head(), "the count with its lower bits inverted, so that it runs up");
        let next = match announced.find(FURTHER_ROUNDS) {
            Some(further) => {
                Countdown::advance(&restarts.select(&Countdown::mirror(&further.resize(width)), held.tail()))
            }
            None => {
                let first =
                    |code: &Code| Countdown::mirror(&Countdown::value_at(width, shape.rounds(code), 0));
                restarts.select(&cx.by_code(&announced, first), &Countdown::advance(held.tail()))
            }
        };
        u.shift(&held, &Expr::bool(true), &next);
        let doc = "the rounds after this one, less one";
        let left = u.described_wire("rounds_left", Countdown::mirror(held.head()), doc);
        match shape.depth {
            1 => (left.clone(), left),
            _ => (u.wire("rounds_left_before", Countdown::mirror(held.tail())), left),
        }
    } else {
        (Expr::bool(true), Expr::bool(true))
    };
    let valid = word.until(&mut u, &in_word, &sign(&left_before));
    let last_round = u.wire("last_round", &valid & sign(&left));

    let has_parity_rounds =
        |code: &Code| shape.message_rounds(code) < shape.rounds(code) || plan.variable_length();
    let cuts_parity = sends
        && plan.options().emit == Emit::Message
        && plan.loops()
        && plan.codes().iter().any(has_parity_rounds);
    let (load, message_end, offer) = if cuts_parity {
        let Message { loads, is_within, ends } = match plan.variable_length() {
            true => word.message_of_any_length(cx, &mut u, &left_before, &valid),
            false => word.message(cx, &mut u, &left_before),
        };
        let last_slot = now.flag(LAST_SLOT, true);
        (loads, ends.clone(), (is_within & !(ends & &last_slot)) | (&last_round & &last_slot))
    } else {
        (valid.clone(), last_round.clone(), valid.clone())
    };

    let overlay = cx.by_code(&now, |code| {
        let table = match plan.options().emit {
            Emit::Message => cx.overlay(code, &code.mask()[..code.k()], false),
            Emit::Codeword | Emit::Errors => cx.overlay(code, &[], true),
        };
        by_round(&left, &table)
    });
    let trims = sends
        && match plan.options().emit {
            Emit::Message => plan.message_leaves_lanes(),
            Emit::Errors => false,
            // Otherwise the spare lanes are zeros already.
            Emit::Codeword => {
                (plan.variable_length() || plan.blank_limit().is_some())
                    && plan.leaves_lanes(End::Word, |_, lanes| lanes)
            }
        };
    let is_overlaid = sends_data && overlay.as_constant().is_none_or(|overlay| !overlay.is_zero());
    let marks_first = sends && plan.loops() && plan.options().statistics;
    let first_round = marks_first.then(|| u.stage("first_round", &restarts));
    u.comment("The cues.");
    u.port_group("What to do with each of its beats");
    let cues = Cues {
        valid: u.output("valid", &valid, "a beat of the word is passing"),
        first_round: first_round.map(|first| u.output("first_round", first, "it is the word's first")),
        last_round: u.output("last_round", last_round, "it is the word's last"),
        load: if sends_data { u.output("load", load, "it is to be sent") } else { Expr::bool(false) },
        offer: if sends_data {
            u.output("offer", offer, "a beat is offered to the sink")
        } else {
            Expr::bool(false)
        },
        message_end: trims.then(|| {
            u.output(
                "message_end",
                message_end,
                "with `load`: it is the last to be sent, and may have spare lanes",
            )
        }),
        overlay: is_overlaid.then(|| u.output("xor_mask", overlay, "what to XOR onto it")),
        record: now.without(if sends { &[FURTHER_ROUNDS] } else { &[] }).outputs(&mut u, &announced),
    };
    u.into_block(given.beside(Start { start, record: announced }), given.after(LATENCY, cues))
}

/// The word that a sequencer is about to follow, and the one that it has followed so far.
struct Word<'a> {
    start: &'a Expr,
    announced: &'a Record,
    old: &'a Record,
}

/// Where a round stands in a word of which only the message is sent.
struct Message {
    loads: Expr,
    is_within: Expr,
    ends: Expr,
}

impl Word<'_> {
    /// A flag from the step after `start` up to a round with `end`.
    fn until(&self, u: &mut Unit, state: &State, end: &Expr) -> Expr {
        u.flag(state, false, &Expr::bool(true), &(self.start | (state.tail() & !end)));
        state.head().clone()
    }

    /// `left_before` is the counter on the round before.
    fn message(&self, cx: &Context, u: &mut Unit, left_before: &Expr) -> Message {
        let shape = cx.plan.shape;
        u.comment("The message's last beat is foreseen a beat ahead.");
        let ends = u.state("message_end", 1);
        let foreseen = cx.by_code(self.old, |code| match shape.message_rounds(code) {
            1 => Expr::bool(false),
            rounds => left_before.is((shape.rounds(code) - rounds) as u64),
        });
        let at_once = cx.by_code(self.announced, |code| Expr::bool(shape.message_rounds(code) == 1));
        u.shift(&ends, &Expr::bool(true), &self.start.select(&at_once, &foreseen));
        let in_message = u.state("in_message", 1);
        let is_within = self.until(u, &in_message, ends.tail());
        Message { loads: is_within.clone(), is_within, ends: ends.head().clone() }
    }

    /// As `message`. A word that has none loads its first round all the same, so that its one beat is defined.
    fn message_of_any_length(&self, cx: &Context, u: &mut Unit, left_before: &Expr, valid: &Expr) -> Message {
        u.comment(
            "The message lasts while the rounds to come are no fewer than those that hold only parity.",
        );
        let width = bits_for(cx.plan.most_rounds()).max(left_before.width());
        let of_parity = |record| {
            cx.by_ending(record, End::Word, width, |code, lanes| {
                cx.plan.shape.before_parity(code, lanes).0 as u64
            })
        };
        let parity =
            u.wire("parity_rounds", self.start.select(&of_parity(self.announced), &of_parity(self.old)));
        let further = self.announced.get(FURTHER_ROUNDS).resize(width);
        let to_come = u.wire("rounds_to_come", self.start.select(&further, &left_before.resize(width)));
        let ends = u.stage("message_end", &to_come.equals(&parity));
        let has_message = !to_come.less_than(&parity);
        let loads = valid & u.stage("loads", &(&has_message | self.start));
        Message { loads, is_within: valid & u.stage("in_message", &has_message), ends }
    }
}

/// A sequencer's cues, on each stage that they have been needed on.
pub(crate) struct Sequence {
    name: &'static str,
    /// What the sequencer was started with.
    pub(super) start: Staged,
    /// A word is passing, or on its way here.
    pub(super) has_word: Expr,
    cues: Vec<Staged<Cues>>,
}

impl Sequence {
    /// Places a sequencer, as the module and the instance `name`. One that `sends` also has cues for the output.
    pub(super) fn place(
        cx: &Context,
        top: &mut Unit,
        name: &'static str,
        sends: bool,
        start: &Staged<Start>,
    ) -> Result<Self, Error> {
        let cues = top.place(name, &build(cx, name, sends, start)?, start);
        Ok(Self {
            name,
            start: start.map(|start| start.start.clone()),
            has_word: cues.valid.clone(),
            cues: vec![cues],
        })
    }

    /// The constant cues of a core that always has a whole word.
    pub fn one_round() -> Self {
        let [valid, offer, last_round, load] = [true; 4].map(Expr::bool);
        let cues = Cues {
            valid,
            offer,
            first_round: None,
            last_round,
            load,
            message_end: None,
            overlay: None,
            record: Record::default(),
        };
        Self {
            name: "word",
            start: Staged::new(0, Expr::bool(true)),
            has_word: Expr::bool(true),
            cues: vec![Staged::new(0, cues)],
        }
    }

    /// Takes a field off the record, which no later stage has use for.
    pub(super) fn drop_field(&mut self, field: Field) {
        for cues in &mut self.cues {
            *cues = cues.map(|cues| Cues { record: cues.record.without(&[field]), ..cues.clone() });
        }
    }

    /// The cues, delayed to `stage`.
    pub fn at(&mut self, top: &mut Unit, stage: usize) -> Staged<Cues> {
        for steps in self.cues.len()..=top.steps_until(self.name, &self.cues[0], stage) {
            let (earlier, name) =
                (&self.cues[steps - 1], |signal: &str| format!("{}_{signal}_p{steps}", self.name));
            let (valid, offer) =
                (top.pulse(&name("valid"), &earlier.valid), top.pulse(&name("offer"), &earlier.offer));
            let details = Cues { valid: Expr::bool(true), offer: Expr::bool(true), ..Cues::clone(earlier) };
            let details = details.map_signals(|signal, value| top.stage(&name(signal), value));
            self.cues.push(earlier.after(1, Cues { valid, offer, ..details }));
        }
        self.cues[stage.saturating_sub(self.cues[0].stage())].clone()
    }
}
