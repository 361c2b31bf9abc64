//! Holds the registers of the library's units to the algebraic trace.
//!
//! The units hand words on by handshake, so there is no fixed schedule. Their counters say which step of
//! which word is due, and the trace says what that step must hold. The scoreboard checks the timing.

use std::collections::VecDeque;

use bchgen_code::Element;
use bchgen_hdl::Parameters;
use bchgen_rtl::Bits;

use super::trace::{Step, Trace, iterations, places, stored_roots};
use crate::bench::{Clock, Model, Probe};
use crate::drive::Signals;
use crate::error::Error;

/// The values of the solver's `state_q`.
const IDLE: u64 = 0;
const DISCREPANCY: u64 = 1;
const UPDATE: u64 = 2;
const DONE: u64 = 3;

/// The indices of the decoder's registers.
struct Names {
    beats_in: usize,
    syndromes_valid: usize,
    syndromes: Vec<usize>,
    /// `state_q`, `iteration_q` and `index_q`.
    solver_time: [usize; 3],
    /// `locator_q`, `correction_q`, `gamma_q`, `length_q` and `discrepancy_q`.
    solver: [usize; 5],
    terms_valid: usize,
    beats_searched: usize,
    terms: Vec<usize>,
    values: Option<ValueNames>,
}

/// Those that only a Reed-Solomon decoder has.
struct ValueNames {
    evaluator: usize,
    searching: usize,
    /// Whether the search's second and third stage hold a beat.
    between: [usize; 2],
    /// `valid_q` of Forney's unit, whose lowest bit is its terms'.
    stages_valid: usize,
    evaluator_terms: Vec<usize>,
    odd_terms: Vec<usize>,
}

impl ValueNames {
    fn new(t: usize, signals: &Signals) -> Result<Self, Error> {
        let terms = |part: &str, count: usize| {
            let term = |i| signals.find(&format!("u_forney.{part}.term[{i}].term_q"));
            (0..count).map(term).collect::<Result<_, _>>()
        };
        Ok(Self {
            evaluator: signals.find("u_berlekamp.evaluator_q")?,
            searching: signals.find("searching_q")?,
            between: [signals.find("u_chien.roots_valid_q")?, signals.find("u_chien.errors_valid_q")?],
            stages_valid: signals.find("u_forney.valid_q")?,
            evaluator_terms: terms("u_evaluator", t)?,
            odd_terms: terms("u_odd_part", t.div_ceil(2))?,
        })
    }
}

/// Knows the syndromes after each beat, the solver at each iteration, and at each beat the terms of the search
/// and of Forney's formula.
pub struct Algebra {
    parameters: Parameters,
    names: Names,
    /// The words that the solver has yet to take; the syndrome unit works on the first.
    arriving: VecDeque<Trace>,
    solving: Option<Trace>,
    /// The word that the solver last gave up.
    solved: Option<Trace>,
}

impl Algebra {
    /// The model of the decoder. `signals` only tells it the indices of the names.
    pub fn new(parameters: &Parameters, signals: &Signals) -> Result<Self, Error> {
        let (code, t) = (parameters.code(), places(parameters.code()) - 1);
        let solver = |name: &str| signals.find(&format!("u_berlekamp.{name}_q"));
        let syndrome = |j: i64| match code.is_reed_solomon() {
            true => {
                signals.find(&format!("u_syndrome.root[{}].syndrome_q", j - i64::from(code.first_root())))
            }
            false => signals.find(&format!("u_syndrome.root[{j}].odd.syndrome_q")),
        };
        let term = |i| signals.find(&format!("u_chien.term[{i}].term_q"));
        let names = Names {
            beats_in: signals.find("u_framer.beat_q")?,
            syndromes_valid: signals.find("u_syndrome.valid_q")?,
            syndromes: stored_roots(code).map(syndrome).collect::<Result<_, _>>()?,
            solver_time: [solver("state")?, solver("iteration")?, solver("index")?],
            solver: [
                solver("locator")?,
                solver("correction")?,
                solver("gamma")?,
                solver("length")?,
                solver("discrepancy")?,
            ],
            terms_valid: signals.find("u_chien.terms_valid_q")?,
            beats_searched: signals.find("u_chien.beat_q")?,
            terms: (0..=t).map(term).collect::<Result<_, _>>()?,
            values: code.is_reed_solomon().then(|| ValueNames::new(t, signals)).transpose()?,
        };
        Ok(Self {
            parameters: parameters.clone(),
            names,
            arriving: VecDeque::new(),
            solving: None,
            solved: None,
        })
    }

    fn check_syndromes(&self, probe: &mut Probe) {
        let Names { beats_in, syndromes_valid, syndromes, .. } = &self.names;
        let (is_whole, beats) = (probe.read(*syndromes_valid) == 1, probe.read(*beats_in) as usize);
        if !is_whole && beats == 0 {
            return;
        }
        let trace = self.arriving.front().map_or(&[][..], |trace| &trace.syndromes);
        let Some(due) = (if is_whole { trace.last() } else { trace.get(beats - 1) }) else {
            return probe.report(if is_whole { *syndromes_valid } else { *beats_in }, NO_WORD.into());
        };
        syndromes.iter().zip(due).for_each(|(&signal, &syndrome)| probe.expect(signal, syndrome.into()));
    }

    /// The polynomials are in place at the start of a pass, and at the end.
    fn check_solver(&self, probe: &mut Probe) {
        let (code, [state_signal, ..]) = (self.parameters.code(), self.names.solver_time);
        let [state, iteration, index] = self.names.solver_time.map(|signal| probe.read(signal));
        let is_between_passes = code.is_reed_solomon() && state == DISCREPANCY;
        if state == IDLE || is_between_passes || index as usize + 1 != places(code) {
            return;
        }
        let Some(trace) = &self.solving else { return probe.report(state_signal, NO_WORD.into()) };
        let Some(step) = trace.steps.get(iteration as usize) else { return };
        let m = code.field().degree() as usize;
        let bus = |register: &[Element]| {
            Bits::from_fn(register.len() * m, |bit| register[bit / m] >> (bit % m) & 1 == 1)
        };
        let [locator, correction, gamma, length, discrepancy] = self.names.solver;
        probe.expect_bits(locator, &bus(&step.locator));
        if code.t() > 0 {
            probe.expect_bits(correction, &bus(&step.correction));
        }
        if let Some(names) = &self.names.values {
            probe.expect_bits(names.evaluator, &bus(&step.evaluator));
        }
        probe.expect(gamma, step.gamma.into());
        probe.expect(length, step.length as u64);
        match (state, step.discrepancy) {
            (DISCREPANCY | DONE, _) if !code.is_reed_solomon() => probe.expect(discrepancy, 0),
            (UPDATE, Some(due)) => probe.expect(discrepancy, due.into()),
            _ => {}
        }
    }

    /// The solution of the word that is in a stage whose `valid` is high, unless it has too many errors for one.
    fn solution<'a>(&self, trace: Option<&'a Trace>, valid: usize, probe: &mut Probe) -> Option<&'a Step> {
        if probe.read(valid) & 1 == 0 {
            return None;
        }
        if trace.is_none() {
            probe.report(valid, NO_WORD.into());
        }
        trace?.steps.get(iterations(self.parameters.code()))
    }

    /// Each term is a coefficient times beta^(-ep), for its power e and the first position p of `beat`.
    fn check_terms<'a>(
        &self,
        signals: &[usize],
        polynomial: impl Iterator<Item = (i64, &'a Element)>,
        beat: i64,
        probe: &mut Probe,
    ) {
        let code = self.parameters.code();
        let position = code.n() as i64 - 1 - beat * self.parameters.width() as i64;
        for (&signal, (power, &coefficient)) in signals.iter().zip(polynomial) {
            probe.expect(signal, code.field().mul(coefficient, code.beta(-power * position)).into());
        }
    }

    fn check_search(&self, probe: &mut Probe) {
        let Names { terms_valid, beats_searched, terms, values, .. } = &self.names;
        let is_held = values.as_ref().is_some_and(|names| probe.read(names.searching) == 1);
        let trace = if is_held { &self.solving } else { &self.solved };
        let Some(solution) = self.solution(trace.as_ref(), *terms_valid, probe) else { return };
        self.check_terms(terms, (0..).zip(&solution.locator), probe.read(*beats_searched) as i64, probe);
    }

    /// Forney's terms are for the beat that last left the search.
    fn check_values(&self, probe: &mut Probe) {
        let (Some(names), code) = (&self.names.values, self.parameters.code()) else { return };
        let Some(solution) = self.solution(self.solved.as_ref(), names.stages_valid, probe) else { return };
        let behind = 1 + names.between.iter().map(|&valid| probe.read(valid) as i64).sum::<i64>();
        let beats = code.n().div_ceil(self.parameters.width()) as i64;
        let beat = (probe.read(self.names.beats_searched) as i64 - behind).rem_euclid(beats);
        let evaluator = (i64::from(code.first_root())..).zip(&solution.evaluator);
        self.check_terms(&names.evaluator_terms, evaluator, beat, probe);
        self.check_terms(&names.odd_terms, (0..).zip(&solution.locator).skip(1).step_by(2), beat, probe);
    }
}

const NO_WORD: &str = "0, since no word has come this far";

impl Model for Algebra {
    fn name(&self) -> &'static str {
        "algebraic trace"
    }

    fn clock(&mut self, clock: &Clock, probe: &mut Probe) {
        let is_idle = probe.read(self.names.solver_time[0]) == IDLE;
        if is_idle && self.solving.is_some() {
            self.solved = self.solving.take();
        }
        self.check_syndromes(probe);
        self.check_solver(probe);
        self.check_search(probe);
        self.check_values(probe);
        if is_idle && probe.read(self.names.syndromes_valid) == 1 {
            self.solving = self.arriving.pop_front();
        }
        self.arriving.extend(clock.starts.map(|frame| Trace::new(&self.parameters, &frame.symbols)));
        if clock.inputs.reset {
            (self.arriving, self.solving, self.solved) = (VecDeque::new(), None, None);
        }
    }
}
