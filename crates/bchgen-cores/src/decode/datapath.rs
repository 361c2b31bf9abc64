//! Each channel's way from received symbols to corrections and verdict. It is the same in every form of core.

use bchgen_rtl::Expr;

use super::{
    blank, chien, detector,
    forney::{self, Errors},
    rest, rotator, scaler,
    sequencer::{Sequence, Start},
    shared_forney,
    solution::{Solution, UNCORRECTABLE},
    solver, syndrome, verdict,
};
use crate::{
    Error,
    kit::{CODE, Context, SPARE_GRAINS, Signals, Staged, Unit, signals},
    plan::Plan,
    stream::{Beat, lanes::weave},
};

/// The stages of the datapath, from the latencies that its units state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stages {
    /// The syndrome calculators are given the beats.
    pub beats: usize,
    /// The solver loads the syndromes.
    pub syndromes: usize,
    /// The solver puts out the locator.
    pub locator: usize,
    /// The search loads.
    pub search: usize,
    pub chien: chien::Stages,
    /// The error values are known.
    pub corrections: usize,
    /// The corrections and the running counts, and so on a word's last round its verdict.
    pub verdict: usize,
}

impl Stages {
    /// For a datapath that is given its beats on stage `intake`.
    pub fn new(plan: &Plan, intake: usize) -> Self {
        let beats = intake + blank::latency(plan) + rotator::latency(plan);
        let syndromes = beats + syndrome::latency(plan);
        let locator = syndromes + solver::latency(plan);
        let search = locator + scaler::latency(plan);
        let chien = chien::Stages::new(plan, search);
        let forney = match plan.shares_divider {
            true => shared_forney::stages(plan, chien),
            false => forney::Stages::new(plan, chien),
        };
        let (corrections, verdict) = match plan.equation.detects_only {
            true => (locator + verdict::UNSEARCHED_LATENCY, locator + verdict::UNSEARCHED_LATENCY),
            false => (forney.corrections, verdict::stage(plan, forney)),
        };
        Self { beats, syndromes, locator, search, chien, corrections, verdict }
    }
}

signals! {
    /// What the datapath has found, for all channels.
    pub(crate) struct Outcome {
        /// What to add to the symbols of a beat, as digits.
        corrections: Expr,
        /// On a word's last round, each channel's status.
        status: Expr,
    }
}

/// Places the units that lead from the beats to each channel's locator.
pub(crate) fn solve(
    cx: &Context,
    top: &mut Unit,
    received: &Staged<Beat>,
) -> Result<Vec<Staged<Solution>>, Error> {
    let (beats, detects_only) = (blank::place(cx, top, received)?, cx.plan.equation.detects_only);
    let beats = rotator::place(cx, top, beats)?;
    top.comment(match detects_only {
        true => "The syndromes, which must all be zero.",
        false => "The syndromes, and from them the error locator.",
    });
    // An instance cannot share its name with a port.
    let name = if cx.plan.options().syndrome { "syndromes" } else { "syndrome" };
    let syndromes = cx.place_in_channels(top, name, syndrome::build, |channel| beats[channel].clone())?;
    if detects_only {
        return cx.place_in_channels(top, "detector", detector::build, |channel| syndromes[channel].clone());
    }
    let solutions =
        cx.place_in_channels(top, "berlekamp", solver::build, |channel| syndromes[channel].clone())?;
    if !cx.plan.scales_locator() {
        return Ok(solutions);
    }
    cx.place_in_channels(top, "scaler", scaler::build, |channel| solutions[channel].clone())
}

/// Places the sequencer that follows the search for `solution`, and takes its record on.
pub(crate) fn follow_search(
    cx: &Context,
    top: &mut Unit,
    solution: &Staged<Solution>,
    stages: &Stages,
) -> Result<Sequence, Error> {
    top.comment("The sequencer follows the search's beats down the pipeline.");
    // It starts as late as it can, so that few of its outputs need delaying.
    let cues_search = chien::masks_last_round(cx.plan) && !cx.plan.shares_divider;
    let first_use = if cues_search { stages.chien.sums } else { stages.verdict - 1 };
    let start = solution.map(|solution| Start {
        start: solution.done.clone(),
        record: solution.record.without(verdict::FIELDS),
    });
    let mut sequence = follow(cx, top, "sequencer", "", !cx.plan.holds_back(), &start, first_use)?;
    sequence.at(top, stages.verdict);
    Ok(sequence)
}

/// Places the sequencer `name`, whose cues stand on `stage`. Its `start` waits in registers with this `prefix`.
fn follow(
    cx: &Context,
    top: &mut Unit,
    name: &'static str,
    prefix: &str,
    sends: bool,
    start: &Staged<Start>,
    stage: usize,
) -> Result<Sequence, Error> {
    let steps = top.steps_until(name, start, stage - 1);
    let starts =
        top.pulse_train(&format!("{prefix}start"), &start.map(|start| start.start.clone()), stage - 1);
    let record = start.record.map_signals(|name, value| top.delay(&format!("{prefix}{name}"), value, steps));
    let start = start.after(steps, Start { start: starts[steps].clone(), record });
    let mut sequence = Sequence::place(cx, top, name, sends, &start)?;
    sequence.has_word = starts[1..].iter().fold(sequence.has_word, |any, start| any | start);
    Ok(sequence)
}

/// Places the units that lead from each channel's locator to its corrections and its verdict.
pub(crate) fn search(
    cx: &Context,
    top: &mut Unit,
    solutions: &[Staged<Solution>],
    sequence: &mut Sequence,
) -> Result<Staged<Outcome>, Error> {
    let plan = cx.plan;
    if plan.equation.detects_only {
        return without_search(cx, top, solutions, sequence);
    }
    let sums = chien::Stages::new(plan, solutions[0].stage()).sums;
    let mut own_sequence = plan
        .shares_divider
        .then(|| {
            top.comment(
                "The corrections come long after the roots, so the search has a sequencer of its own.",
            );
            let start = solutions[0].map(|solution| Start {
                start: solution.done.clone(),
                record: solution.record.only(&[CODE]),
            });
            follow(cx, top, "search_sequencer", "search_", false, &start, sums)
        })
        .transpose()?;
    let search_sequence = own_sequence.as_mut().unwrap_or(sequence);
    let word_end = chien::masks_last_round(plan).then(|| {
        let cues = search_sequence.at(top, sums);
        cues.map(|cues| chien::WordEnd {
            last_round: cues.last_round.clone(),
            record: cues.record.only(&[CODE, SPARE_GRAINS]),
        })
    });
    top.comment("The search for the locator's roots, and the verdict on them.");
    let searching = top.wire("searching", &search_sequence.has_word);
    let rests: Vec<_> = (0..plan.shape.channels)
        .map(|channel| rest::place(cx, top, channel, &solutions[channel], &searching))
        .collect();
    let searches = cx.place_in_channels(top, "chien", chien::build, |channel| chien::Inputs {
        start: solutions[channel].map(|solution| solution.loads_search().clone()),
        rest: rests[channel].clone(),
        coefficients: solutions[channel].map(|solution| solution.coefficients.clone()),
        record: solutions[channel]
            .map(|solution| solution.record.only(if plan.shares_first_root() { &[] } else { &[CODE] })),
        word_end: word_end.clone(),
    })?;
    let errors = match forney::is_needed(plan) {
        true if plan.shares_divider => {
            let in_word = search_sequence.at(top, sums).map(|cues| cues.valid.clone());
            cx.place_in_channels(top, "forney", shared_forney::build, |channel| shared_forney::Inputs {
                start: solutions[channel].map(|solution| solution.done.clone()),
                uncorrectable: solutions[channel].map(|solution| solution.record.get(UNCORRECTABLE)),
                in_word: in_word.clone(),
                search: searches[channel].clone(),
            })?
        }
        true => cx.place_in_channels(top, "forney", forney::build, |channel| searches[channel].clone())?,
        false => searches.iter().map(|search| Errors::without_values(cx, search)).collect(),
    };
    let in_word = verdict::in_word(plan, top, sequence);
    let verdicts = cx.place_in_channels(top, "verdict", verdict::build, |channel| verdict::Inputs {
        start: solutions[channel].map(|solution| solution.done.clone()),
        record: solutions[channel].map(|solution| solution.record.only(verdict::FIELDS)),
        errors: errors[channel].clone(),
        in_word: in_word.clone(),
    })?;

    let cues = sequence.at(top, verdicts[0].stage());
    let mut corrections = Vec::new();
    for (channel, (errors, verdict)) in errors.iter().zip(&verdicts).enumerate() {
        let name = plan.shape.instance("corrections", channel);
        let cyclic = top.align(&name, &errors.corrections, verdict.stage()).into_inner();
        corrections.push(match &verdict.extension_wrong {
            Some(wrong) => top.described_wire(
                name,
                cyclic ^ cx.extension_lanes(&(wrong & &cues.last_round), &cues.record),
                "with that of the extension bit",
            ),
            None => cyclic,
        });
    }
    Ok(cues.beside(Outcome {
        corrections: weave(&corrections, cx.algebra.symbol_digit_bits()),
        status: Expr::concat(verdicts.iter().map(|verdict| &verdict.status)),
    }))
}

/// The outcome in a core that only detects errors.
fn without_search(
    cx: &Context,
    top: &mut Unit,
    findings: &[Staged<Solution>],
    sequence: &mut Sequence,
) -> Result<Staged<Outcome>, Error> {
    top.comment("Nothing is corrected, so there is no search.");
    let in_word = verdict::in_word(cx.plan, top, sequence);
    let statuses = cx.place_in_channels(top, "verdict", verdict::build_unsearched, |channel| {
        verdict::Unsearched { findings: findings[channel].clone(), in_word: in_word.clone() }
    })?;
    Ok(sequence.at(top, statuses[0].stage()).beside(Outcome {
        corrections: Expr::zero(cx.plan.shape.width() * cx.algebra.symbol_digit_bits()),
        status: Expr::concat(statuses.iter().map(|status| &**status)),
    }))
}
