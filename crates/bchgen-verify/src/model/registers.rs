//! Books the values of the trace for the steps on which the schedule puts them in named registers.

use bchgen_code::{Code, Element, Field};
use bchgen_cores::{Moment, Plan, Solver, element_bits, encode_element};

use super::algebra::Word;
use super::calendar::Calendar;
use super::timing::{Entry, Turn};
use crate::bench::Probe;
use crate::drive::{Frame, Interface, Signals};
use crate::error::Error;
use crate::model::trace::chien_term;

/// A signal, and its step for slot 0, counted from the one on which the frame's last beat enters.
#[derive(Clone, Copy)]
struct Place {
    signal: usize,
    width: usize,
    step: u64,
}

/// The named signals of one channel.
struct Channel {
    syndromes: Vec<usize>,
    /// For each iteration: discrepancy, gamma or quotient, and slack, where the schedule gives them a register.
    iterations: Vec<[Option<Place>; 3]>,
    locator: Vec<Place>,
    terms: Vec<Place>,
    /// Those of the evaluator, if the search can rest within a word.
    evaluator_terms: Vec<usize>,
}

/// A locator that is about to leave the solver.
struct Search {
    code: Code,
    channel: usize,
    /// The step from which its word's places count.
    base: u64,
    locator: Vec<Element>,
    /// The round from which the search rests.
    rests: Option<usize>,
}

pub(super) struct Registers<'a> {
    plan: &'a Plan,
    powers: Vec<i64>,
    channels: Vec<Channel>,
    /// The words of the frame that is entering.
    words: Vec<Word>,
    values: Calendar<(usize, u64)>,
    searches: Calendar<Search>,
}

impl<'a> Registers<'a> {
    /// Fails if a signal that the schedule names is missing, since it would go unchecked.
    pub fn new(plan: &'a Plan, signals: &Signals) -> Result<Self, Error> {
        let (schedule, equation) = (plan.schedule(), plan.equation());
        let powers = schedule.syndrome_registers();
        let channel = |channel| {
            let find =
                |unit, name: &str| signals.find(&format!("{}.{name}", schedule.instance(unit, channel)));
            let place = |unit, moment: Moment| {
                let signal = find(unit, &moment.signal)?;
                Ok::<_, Error>(Place { signal, width: signals.width(signal), step: moment.step as u64 })
            };
            let iteration = |iteration| {
                let factor = if plan.solver().divides() { "quotient" } else { "gamma" };
                let [discrepancy, factor, slack] = ["discrepancy", factor, "slack"].map(|name| {
                    schedule.iteration(name, iteration).map(|moment| place("berlekamp", moment)).transpose()
                });
                Ok([discrepancy?, factor?, slack?])
            };
            let syndrome = |power| find("syndrome", &format!("syndrome_{power}_q"));
            let locator = |index| place("berlekamp", schedule.locator(index));
            let term = |index| place("chien", schedule.term(index, 0));
            let coefficients = if equation.detects_only { 0 } else { equation.degree + 1 };
            let rounds = plan.codes().iter().map(|code| plan.shape().rounds(code)).max();
            let can_rest =
                coefficients > 0 && schedule.first_resting_round().is_some_and(|first| Some(first) < rounds);
            let evaluator_terms =
                schedule.evaluator_terms().filter(|_| can_rest).map(|name| find("chien", &name));
            Ok(Channel {
                evaluator_terms: evaluator_terms.collect::<Result<_, Error>>()?,
                syndromes: powers.iter().map(syndrome).collect::<Result<_, Error>>()?,
                iterations: (0..equation.iterations).map(iteration).collect::<Result<_, Error>>()?,
                locator: (0..coefficients).map(locator).collect::<Result<_, _>>()?,
                terms: (0..coefficients).map(term).collect::<Result<_, _>>()?,
            })
        };
        let channels = (0..plan.shape().channels).map(channel).collect::<Result<_, Error>>()?;
        Ok(Self {
            plan,
            powers,
            channels,
            words: Vec::new(),
            values: Calendar::new(),
            searches: Calendar::new(),
        })
    }

    pub fn reset(&mut self) {
        (self.values, self.searches) = (Calendar::new(), Calendar::new());
    }

    /// Checks the values that are due on `step`.
    pub fn check(&mut self, step: u64, probe: &mut Probe) {
        self.values.turn_to(step);
        for search in std::mem::take(self.searches.turn_to(step)) {
            self.book_search(search, probe);
        }
        self.values.turn_to(step).iter().for_each(|&(signal, value)| probe.expect(signal, value));
    }

    /// A frame of a length that its code lacks has no trace, and only its timing and its failure are checked.
    pub fn begin(&mut self, interface: &Interface, frame: &Frame) {
        let k = frame.message_symbols(interface) / interface.interleave;
        if k == 0 || frame.is_ragged(interface) {
            return self.words.clear();
        }
        let code = interface.shortened(frame.code, k);
        let word = |word| Word::new(self.plan, &code, word, self.powers.len());
        self.words = frame.words(interface).into_iter().map(word).collect();
    }

    /// Books what follows from a beat: the syndromes of each round that it sends on, and with a word's last all else.
    pub fn enter(&mut self, entry: &Entry) {
        let (plan, is_rotated) = (self.plan, self.plan.schedule().rotates_words());
        for index in 0..self.words.len() {
            let (slot, channel) = (index / self.channels.len(), index % self.channels.len());
            for Turn { round, step: base, is_last } in entry.turns(plan, slot) {
                let (word, step) = (&mut self.words[index], base + plan.schedule().syndrome_delay() as u64);
                for (register, (&signal, &power)) in
                    self.channels[channel].syndromes.iter().zip(&self.powers).enumerate()
                {
                    let due = if is_rotated {
                        let mut take = |round| word.accumulate_rotated(round, register, power);
                        let own = round.checked_sub(1).map(|round| (step - 1, take(round)));
                        [own, is_last.then(|| (step, take(round)))]
                    } else {
                        [Some((step, word.accumulate(plan, round, register, power))), None]
                    };
                    for (step, value) in due.into_iter().flatten() {
                        self.values.add(step, (signal, encode_element(word.code().field(), value)));
                    }
                }
                if is_last && !plan.equation().detects_only {
                    self.book_solver(index, channel, base);
                }
            }
        }
    }

    fn book_solver(&mut self, word: usize, channel: usize, base: u64) {
        let (plan, word) = (self.plan, &self.words[word]);
        let Some(solution) = word.solve(plan) else { return };
        let encode = |element| encode_element(word.code().field(), element);
        for (places, due) in self.channels[channel].iterations.iter().zip(&solution.iterations) {
            let values = [encode(due.discrepancy), encode(due.factor), due.slack as u64];
            for (place, value) in
                places.iter().zip(values).filter_map(|(place, value)| Some(((*place)?, value)))
            {
                self.values.add(base + place.step, (place.signal, value & (u64::MAX >> (64 - place.width))));
            }
        }
        let is_defined = word.confirm(plan, solution.locator.as_deref()) || !self.is_closed_form();
        if let Some(mut locator) = solution.locator.filter(|_| is_defined) {
            locator.resize(plan.equation().degree + 1, 0);
            let rests = plan.schedule().first_resting_round().filter(|_| solution.is_clean);
            let search = Search { code: word.code().clone(), channel, base, locator, rests };
            let first = self.channels[channel].locator.iter().map(|place| place.step).min();
            self.searches.add(base + first.unwrap_or(0), search);
        }
    }

    fn is_closed_form(&self) -> bool {
        matches!(self.plan.solver(), Solver::Peterson { .. })
    }

    fn book_search(&mut self, Search { code, channel, base, mut locator, rests }: Search, probe: &mut Probe) {
        let (field, channel, shape) = (code.field(), &self.channels[channel], self.plan.datapath().shape());
        // A closed form may give any multiple of the locator but zero, so the constant term sets the scale.
        if self.is_closed_form() {
            let place = channel.locator[0];
            let Some(found) = decode_element(field, probe.read(place.signal)).filter(|&found| found != 0)
            else {
                return probe.report(place.signal, "a nonzero element".into());
            };
            let scale = field.div(found, locator[0]);
            locator.iter_mut().for_each(|coefficient| *coefficient = field.mul(scale, *coefficient));
        }
        let schedule = self.plan.schedule();
        for round in rests.unwrap_or(usize::MAX)..shape.rounds(&code) {
            let step = base + channel.terms[0].step + (round * shape.depth) as u64;
            channel.evaluator_terms.iter().for_each(|&signal| self.values.add(step, (signal, 0)));
        }
        for (index, coefficient) in locator.into_iter().enumerate() {
            let (output, place) = (channel.locator[index], channel.terms[index]);
            self.values.add(base + output.step, (output.signal, encode_element(field, coefficient)));
            let moved = |symbols: i64| code.beta(schedule.term_exponent(index) * symbols);
            let distance = schedule.search_origin() - schedule.origin(&code);
            let first = field.mul(
                coefficient,
                code.beta((schedule.term_exponent(index) + schedule.common_exponent()) * distance),
            );
            let steps = (base + place.step..).step_by(shape.depth).take(shape.rounds(&code));
            let terms = chien_term(field, first, moved(shape.lanes as i64));
            for (round, (step, term)) in steps.zip(terms).enumerate() {
                let term = if rests.is_some_and(|first| round >= first) {
                    schedule.resting_term(index)
                } else {
                    term
                };
                self.values.add(step, (place.signal, encode_element(field, term)));
            }
        }
    }
}

/// The element that a register holds, unless its bits stand for none.
fn decode_element(field: &Field, bits: u64) -> Option<Element> {
    let (p, digit) = (u64::from(field.characteristic()), element_bits(field) as u32 / field.degree());
    let digits = (0..field.degree()).rev().map(|place| bits >> (place * digit) & ((1 << digit) - 1));
    let element = digits.fold(0, |element, digit| element * p + digit) as Element;
    (encode_element(field, element) == bits).then_some(element)
}
