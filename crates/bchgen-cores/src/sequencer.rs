//! Counts the beats of a word on its way out.

use std::sync::Arc;

use bchgen_code::Code;
use bchgen_rtl::{Expr, Module};

use crate::{
    Emit, Error,
    unit::{Bundle, Context, Countdown, Notes, State, Unit, by_round, sign},
};

const DESCRIPTION: &str = "Counts a word's beats from the step after `start`, and says what to do with each. Where only \
    the message is sent, its last beat is kept back until the parity has been searched, since it carries the verdict.";

/// The sequencer's outputs that must be low after reset.
const STROBES: &[&str] = &["valid", "offer"];
/// Its other outputs.
const DETAILS: &[&str] = &["last_round", "load", "message_end", "overlay", "code", "closing"];

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let mut u = cx.unit("sequencer", DESCRIPTION);
    let start = u.input("start", 1, "a word begins on the next step");
    let passing = Notes::new(plan, &["code", "closing"]);
    let notes = passing.inputs(&mut u);
    let (mut old, mut now) = (Bundle::default(), Bundle::default());
    for (name, note) in notes.iter() {
        let state = u.state(name, note.width());
        u.update(&state, &[(&start, note)]);
        old.set(name, state.tail().clone());
        now.set(name, state.head().clone());
    }
    let (code, closing) = (now.get("code"), now.flag("closing", true));
    let restart = |u: &mut Unit, state: &State, first: &dyn Fn(&Code) -> Expr, next: &Expr| {
        u.shift(state, &Expr::bool(true), &start.select(&cx.by_code(&notes.get("code"), first), next));
    };
    let until = |u: &mut Unit, name: &str, end: &Expr| {
        let state = u.state(name, 1);
        u.flag(&state, false, &Expr::bool(true), &(&start | (state.tail() & !end)));
        state.head().clone()
    };

    u.comment("The counter runs down to -1, so that its top bit marks the last beat.");
    let width = Countdown::width(plan.most_rounds());
    let (left_before, left) = if plan.most_rounds() > 1 {
        let left = u.state("rounds_left", width);
        restart(
            &mut u,
            &left,
            &|code| Countdown::value_at(width, shape.rounds(code), 0),
            &Countdown::decrement(left.tail()),
        );
        (left.tail().clone(), left.head().clone())
    } else {
        (Expr::bool(true), Expr::bool(true))
    };
    let valid = until(&mut u, "valid", &sign(&left_before));
    let last_round = u.wire("last_round", &valid & sign(&left));

    let sends_all = |code: &Code| {
        plan.options().emit == Emit::Codeword || shape.message_rounds(code) == shape.rounds(code)
    };
    let (load, message_end, offer) = if plan.codes().iter().all(sends_all) {
        (valid.clone(), last_round.clone(), valid.clone())
    } else {
        u.comment("The message's last beat is foreseen a beat ahead.");
        let ends = u.state("message_end", 1);
        let ahead =
            |code: &Code| Expr::constant(width, (shape.rounds(code) - shape.message_rounds(code)) as u64);
        let foreseen = cx.by_code(&old.get("code"), |code| match shape.message_rounds(code) {
            1 => Expr::bool(false),
            _ => left_before.equals(&ahead(code)),
        });
        restart(&mut u, &ends, &|code| Expr::bool(shape.message_rounds(code) == 1), &foreseen);
        let load = until(&mut u, "in_message", ends.tail());
        let offer = (&load & !(ends.head() & &closing)) | (&last_round & &closing);
        (load, ends.head().clone(), offer)
    };

    u.output("valid", &valid, "a beat of the word is passing");
    u.output("last_round", last_round, "it is the word's last");
    u.output("load", load, "it is to be sent");
    u.output("offer", offer, "a beat is offered to the sink");
    if trims(cx) {
        u.output("message_end", message_end, "with `load`: it ends the message, and has spare lanes");
    }
    let overlay = cx.by_code(&code, |code| {
        let table = match plan.options().emit {
            Emit::Message => cx.overlay(code, &code.mask()[..code.k()], false),
            Emit::Codeword => cx.overlay(code, &[], true),
        };
        by_round(&left, &table)
    });
    if overlay.as_constant().is_none_or(|overlay| !overlay.is_zero()) {
        u.output("overlay", overlay, "what to XOR onto it");
    }
    passing.forward(&mut u, &now);
    u.finish()
}

/// Whether parity shares a beat with a message that is sent alone.
fn trims(cx: &Context) -> bool {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    plan.options().emit == Emit::Message
        && plan.codes().iter().any(|code| shape.lanes_in_last_message_round(code) < shape.lanes)
}

/// A sequencer's outputs, and the same as they move down the pipeline.
pub(crate) struct Sequence {
    name: &'static str,
    first_stage: usize,
    stages: Vec<Bundle>,
}

impl Sequence {
    /// Places a sequencer whose outputs for a word's first beat stand on `stage`, a step after `start`.
    pub fn new(
        top: &mut Unit,
        module: &Arc<Module>,
        name: &'static str,
        start: &Expr,
        notes: &Bundle,
        stage: usize,
    ) -> Self {
        let mut nets = notes.only(&["code", "closing"]);
        nets.set("start", start.clone());
        top.place(name, module, &mut nets);
        Self { name, first_stage: stage, stages: vec![nets.only(&[STROBES, DETAILS].concat())] }
    }

    /// The outputs, delayed to `stage`.
    pub fn at(&mut self, top: &mut Unit, stage: usize) -> Bundle {
        while self.first_stage + self.stages.len() <= stage {
            let steps = self.stages.len();
            let later = self.stages[steps - 1].map(|signal, value| {
                let name = format!("{}_{signal}_p{steps}", self.name);
                if STROBES.contains(&signal) { top.pulse(&name, value) } else { top.stage(&name, value) }
            });
            self.stages.push(later);
        }
        self.stages[stage - self.first_stage].clone()
    }
}
