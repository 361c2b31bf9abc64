//! How full a buffer gets, under any source and any sink.
//!
//! The decoder's reachable states grow with the cube of a word's length, so the proof is in parts that do not:
//!
//! 1. The framer ends a word on every B-th beat that it passes on, and no sooner than I steps after the last.
//! 2. Given such ends, the buffer is read on the B steps that begin D steps after each, and on no others.
//! 3. So it is fullest as a word's first beat is read, with that word and all that can follow in D steps.
//!
//! Behind a sorter, parts 2 and 3 are about the words that it sends. Its own claim leads from part 1 to those.
//!
//! Stalls are left out, since another claim shows that they freeze all of this. Where the parts do not hold, or are
//! too large, a model checker gets the question whole.

mod any_length;

use std::collections::BTreeMap;
use std::ops::Range;

use bchgen_cores::Plan;
use bchgen_host::text::grouped;

use super::handshake::{SKID, enables, step_signal};
use super::transaction::MOST_GATES;
use crate::logic::{
    Attempt, Cube, Deadline, Explorer, Lit, Machine, Netlist, Run, Search, Stop, Values, Verdict,
};

const UNDERRUN: &str = "the buffer is read while it is empty";
const OVERRUN: &str = "the buffer is written while it is full";
/// Where lengths vary, words of about so many are simulated before the model checker is asked.
const SAMPLED_LENGTHS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Buffer<'a> {
    /// Its path in the decoder.
    pub instance: &'a str,
    pub capacity: usize,
}

impl Buffer<'_> {
    fn port(&self, port: &str) -> String {
        format!("{}.{port}", self.instance)
    }

    /// Whether it is written on this clock, and whether it is read.
    fn accesses(&self, values: &Values, and: &mut dyn FnMut(Lit, Lit) -> Lit) -> Attempt<[Lit; 2]> {
        let steps = values.enable(&self.port(""));
        Ok([and(steps, values.flag(&self.port("write"))?), and(steps, values.flag(&self.port("read"))?)])
    }
}

pub(super) fn prove(decoder: &Netlist, plan: &Plan, buffer: Buffer, deadline: Deadline) -> Attempt<Verdict> {
    let obstacle = match by_parts(decoder, plan, buffer, deadline.share(2)) {
        Err(Stop::Open(obstacle)) => obstacle,
        outcome => return outcome,
    };
    whole(decoder, plan, buffer, &obstacle, deadline)
}

/// The question as a whole, where `obstacle` stands in the way of the parts.
pub(super) fn whole(
    decoder: &Netlist,
    plan: &Plan,
    buffer: Buffer,
    obstacle: &str,
    deadline: Deadline,
) -> Attempt<Verdict> {
    let beats = if plan.variable_length() { plan.shape().beats(plan.code(0)) } else { 0 };
    let lengths = (1..=beats).step_by(beats.div_ceil(SAMPLED_LENGTHS).max(1)).map(Some);
    let whole = || {
        let sampling = deadline.share(12);
        let mut trials = [None].into_iter().chain(lengths.take_while(|_| sampling.left().is_ok()));
        let refutation = trials.find_map(|alone| at_full_rate(decoder, plan, buffer, alone).transpose());
        refutation.unwrap_or_else(|| by_search(decoder, buffer, deadline.share(6)))
    };
    whole().map_err(|stop| match stop {
        Stop::Open(reason) => Stop::Open(format!("{obstacle}, and from the model checker: {reason}")),
        broken => broken,
    })
}

/// A frame whose last round began so many steps ago.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    id: usize,
    age: usize,
}

/// What the monitor of part 1 remembers.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Intake {
    /// The beats of this frame so far.
    beats: usize,
    /// The frame before, while it can hold this one up.
    previous: Option<Frame>,
    id: usize,
}

/// The registers on which the parts meet, behind the units that take beats in.
struct Boundary<'a> {
    decoder: &'a Netlist,
    plan: &'a Plan,
    reset: Lit,
    steps: Lit,
    valid: Lit,
    last: Lit,
    /// Before a sorter, where a frame ends with its last beat and not with a whole round: the beat ends a round.
    last_slot: Option<Lit>,
    id: &'a [Lit],
    /// With `last`, the frame's rounds after its first, where those vary.
    further: &'a [Lit],
    deadline: Deadline,
}

/// The signals that are high when `bits` hold `value`.
pub(super) fn spell(bits: &[Lit], value: usize) -> impl Iterator<Item = Lit> {
    bits.iter().enumerate().map(move |(place, bit)| bit.inverted_if(value >> place & 1 == 0))
}

fn by_parts(decoder: &Netlist, whole: &Plan, buffer: Buffer, deadline: Deadline) -> Attempt<Verdict> {
    let plan = whole.datapath();
    let depth = plan.shape().depth;
    let path = |port| match (whole.sorts(), depth) {
        (true, _) => format!("sorter.{port}_out"),
        (_, 1) => format!("framer.{port}"),
        _ => format!("gather.{port}_out"),
    };
    let rounds_vary = plan.variable_length() && plan.codes().iter().any(|code| plan.shape().rounds(code) > 1);
    let boundary = Boundary {
        decoder,
        plan,
        reset: decoder.flag("rst")?,
        steps: step_signal(decoder)?,
        valid: decoder.flag(&path("valid"))?,
        last: decoder.flag(&path("last"))?,
        last_slot: None,
        id: if plan.id_bits() > 0 { decoder.signal(&path("code"))? } else { &[] },
        further: if rounds_vary { decoder.signal(&path("further_rounds"))? } else { &[] },
        deadline,
    };
    for unit in [buffer.instance].into_iter().chain(whole.sorts().then_some("sorter")) {
        if decoder.enable(&format!("{unit}.")) != boundary.steps
            || decoder.flag(&format!("{unit}.rst"))? != boundary.reset
        {
            return Err(Stop::open(format!("`{unit}` has an enable or a reset of its own")));
        }
    }
    let write = decoder.flag(&buffer.port("write"))?;
    let mut states = match (whole.sorts(), plan.variable_length()) {
        (true, _) => boundary.before_sorter(whole)?.framing(),
        (_, true) => boundary.framing_of_any_length(),
        _ => boundary.framing(),
    }?;
    let bursts = if plan.variable_length() { Boundary::bursts_of_any_length } else { Boundary::bursts };
    let mut delays = |signal| {
        let (delays, more) = bursts(&boundary, signal, false).or_else(|_| bursts(&boundary, signal, true))?;
        states += more;
        Attempt::Ok(delays)
    };
    let reads = delays(decoder.flag(&buffer.port("read"))?)?;
    let writes = (write != boundary.valid).then(|| delays(write)).transpose()?;

    // Each bound counts the beat that is written on the step of the first read, whose place must be another.
    let fullest = |id: usize| {
        let (beats, interval) = (boundary.beats(id), plan.word_interval(id));
        let wait = reads[id].checked_sub(writes.as_ref().map_or(0, |writes| writes[id]) + 1)? + 1;
        let behind = wait.saturating_sub(depth - 1);
        Some(match (&writes, boundary.id) {
            (Some(_), _) => wait + 1,
            (None, []) if !plan.variable_length() => {
                beats + behind / interval * beats + (behind % interval).min(beats - 1)
            }
            (None, _) => beats + behind,
        })
    };
    let fullest = boundary.ids().try_fold(0, |most, id| Some(fullest(id)?.max(most)));
    let fullest = fullest.filter(|&fullest| fullest <= buffer.capacity);
    let fullest = fullest.ok_or_else(|| Stop::open("the induction's bound is past its capacity"))?;
    let (capacity, states) = (buffer.capacity, grouped(states as u64));
    Ok(Verdict::Proved(format!("induction over {states} states; at most {fullest} of {capacity} places")))
}

impl<'a> Boundary<'a> {
    /// The boundary at the sorter's inputs, where the frames are those of `plan`.
    fn before_sorter(&self, plan: &'a Plan) -> Attempt<Self> {
        let flag = |port| self.decoder.flag(&format!("sorter.{port}"));
        let id = if self.id.is_empty() { self.id } else { self.decoder.signal("sorter.code")? };
        Ok(Self {
            plan,
            valid: flag("valid")?,
            last: flag("last")?,
            last_slot: Some(flag("last_slot")?),
            id,
            ..*self
        })
    }

    fn ids(&self) -> Range<usize> {
        0..1 << self.id.len()
    }

    fn beats(&self, id: usize) -> usize {
        self.plan.shape().beats(self.plan.code(id))
    }

    /// For each id, the most steps by which a frame can hold up the next.
    fn holdups(&self) -> Vec<usize> {
        self.ids().map(|id| self.ids().map(|next| self.plan.spacing(id, next)).max().unwrap_or(0)).collect()
    }

    fn may_follow(&self, previous: Option<&Frame>, id: usize) -> bool {
        previous.is_none_or(|previous| previous.age >= self.plan.spacing(previous.id, id))
    }

    /// An explorer, and the state after a reset at any time.
    fn open(&self, watched: &[Lit], cut: &[Lit]) -> (Explorer<'_>, Cube) {
        // What a stall does not freeze is unknown.
        let skid = self.decoder.registers.iter().filter(|register| register.scope == SKID);
        let unfrozen: Vec<_> = skid.map(|register| register.value).chain(enables(self.decoder)).collect();
        let mut explorer = Explorer::new(self.decoder, watched, &[cut, &unfrozen].concat());
        let state = explorer.clock(&explorer.unknown(), &[self.reset]);
        (explorer, state)
    }

    fn step(&self, explorer: &mut Explorer, state: &Cube, high: &[Lit]) -> Cube {
        explorer.clock(state, &[high, &[self.steps, !self.reset]].concat())
    }

    /// The inputs that the framer's control follows.
    fn source(&self) -> Attempt<Vec<Lit>> {
        let ports =
            ["s_axis_tvalid", "s_axis_tlast", "s_axis_tid"].into_iter().take(2 + self.id.len().min(1));
        Ok(ports.map(|port| self.decoder.signal(port)).collect::<Attempt<Vec<_>>>()?.concat())
    }

    /// Part 1. Every register here matters, so no states are joined.
    fn framing(&self) -> Attempt<usize> {
        let source = self.source()?;
        // A frame's beats take as many steps by themselves.
        let shortest = self.ids().map(|id| self.beats(id)).min().unwrap_or(0);
        let holdups: Vec<_> =
            self.holdups().into_iter().map(|steps| if steps > shortest { steps } else { 0 }).collect();
        let pairs = self.ids().map(|id| self.beats(id)).sum::<usize>() * holdups.iter().sum::<usize>().max(1);
        Explorer::check_states(pairs / 2)?;

        let (mut explorer, state) =
            self.open(&[&[self.valid, self.last], self.last_slot.as_slice(), self.id].concat(), &[]);
        explorer.explore(
            ((Intake::default(), state.clone()), state),
            self.deadline,
            |explorer, (intake, _), state| {
                let follow = |choice| {
                    let next = self.step(explorer, state, &spell(&source, choice).collect::<Vec<_>>());
                    let mut intake = self
                        .take_in(explorer, *intake)
                        .ok_or_else(|| Stop::open("the framer was not shown to end words in time"))?;
                    intake.previous =
                        intake.previous.map(Frame::older).filter(|frame| frame.age < holdups[frame.id]);
                    Ok(((intake, next.clone()), next))
                };
                (0..1 << source.len()).map(follow).collect()
            },
        )
    }

    /// The monitor after a step, unless that step breaks its rules. A last round comes on consecutive steps, but
    /// for a sorter.
    fn take_in(&self, explorer: &Explorer, intake: Intake) -> Option<Intake> {
        let depth = self.plan.shape().depth;
        let last_round = |id| self.beats(id) - depth;
        let end = |id| if self.last_slot.is_some() { self.beats(id) - 1 } else { last_round(id) };
        if !explorer.value(self.valid)? {
            return (intake.beats <= end(intake.id)).then_some(intake);
        }
        let id =
            self.id.iter().rev().try_fold(0, |id, &bit| Some(2 * id + usize::from(explorer.value(bit)?)))?;
        let ends = intake.beats == end(id);
        let is_lawful = (intake.beats == 0 || id == intake.id)
            && explorer.value(self.last)? == (intake.beats >= last_round(id))
            && self
                .last_slot
                .is_none_or(|flag| explorer.value(flag) == Some((intake.beats + 1).is_multiple_of(depth)))
            && (!ends || self.may_follow(intake.previous.as_ref(), id));
        let previous = if ends { Some(Frame { id, age: 0 }) } else { intake.previous };
        is_lawful.then_some(Intake { beats: (intake.beats + 1) % self.beats(id), previous, id })
    }

    /// Part 2 for `signal`: for each id the steps from a frame's last round to its burst, and the states of the
    /// invariant. The monitor holds the frames that are under way, the youngest last. If `recalls_beats`, it also
    /// holds whether the step before had a beat, for a unit that delays `valid` and `last` before it joins them.
    fn bursts(&self, signal: Lit, recalls_beats: bool) -> Attempt<(Vec<usize>, usize)> {
        let irregular =
            || Stop::open("its accesses were not shown to follow each word's end at a fixed delay");
        let (mut explorer, rest) = self.open(&[signal], &[&[self.valid, self.last], self.id].concat());
        let ending = |id| [self.valid, self.last].into_iter().chain(spell(self.id, id)).collect::<Vec<_>>();
        let depth = self.plan.shape().depth;

        let measure = |id| {
            let mut state = rest.clone();
            (0..2 * self.plan.decoder_delay(id)).find(|&age| {
                state = self.step(
                    &mut explorer,
                    &state,
                    &if age < depth { ending(id) } else { vec![!self.valid] },
                );
                explorer.value(signal) == Some(true)
            })
        };
        let delays: Vec<_> = self.ids().map(measure).collect::<Option<_>>().ok_or_else(irregular)?;
        let bursts: Vec<_> = self.ids().map(|id| delays[id]..delays[id] + self.beats(id)).collect();
        let holdups = self.holdups();
        let states = explorer.explore(
            ((Vec::<Frame>::new(), false), rest),
            self.deadline,
            |explorer, (frames, _), state| {
                let cases = match frames.last() {
                    Some(frame) if frame.age < depth => vec![(None, ending(frame.id))],
                    youngest => {
                        let ends = self.ids().filter(|&id| self.may_follow(youngest, id));
                        let ends = ends.map(|id| (Some(Frame { id, age: 0 }), ending(id)));
                        ends.chain([self.valid, self.last].map(|signal| (None, vec![!signal]))).collect()
                    }
                };
                let follow = |(new, high): (Option<Frame>, Vec<Lit>)| {
                    let (next, frames) =
                        (self.step(explorer, state, &high), frames.iter().copied().chain(new));
                    let due = frames.clone().filter(|frame| bursts[frame.id].contains(&frame.age)).count();
                    if explorer.value(signal).map(usize::from) != Some(due) {
                        return Err(irregular());
                    }
                    let matters =
                        |frame: &Frame| frame.age < holdups[frame.id].max(bursts[frame.id].end + depth);
                    let had_beat = recalls_beats && high == [!self.last];
                    Ok(((frames.map(Frame::older).filter(matters).collect(), had_beat), next))
                };
                cases.into_iter().filter(|(_, high)| !high.contains(&Lit::LOW)).map(follow).collect()
            },
        )?;
        Ok((delays, states))
    }
}

impl Frame {
    fn older(self) -> Self {
        Self { age: self.age + 1, ..self }
    }
}

/// Most faults show when words come back to back, but too late for a model checker to find them. With `alone`,
/// there is just one word, of so many beats.
fn at_full_rate(
    decoder: &Netlist,
    plan: &Plan,
    buffer: Buffer,
    alone: Option<usize>,
) -> Attempt<Option<Verdict>> {
    let mut run = Run::new(decoder);
    run.jump_to(Lit::number(decoder.registers.len(), 0)).hold("rst", 1).clock();
    for port in decoder.input_ports.keys() {
        run.hold(port, 0);
    }
    run.hold("s_axis_tvalid", 1).hold_if_present("m_axis_tready", 1).check_ports()?;
    let clocks = 2 * (plan.latency(0) + plan.word_interval(0) + buffer.capacity);
    let mut held = 0;
    for clock in 0..clocks.min(MOST_GATES / decoder.graph.gates().len()) {
        // An empty core takes a beat on every clock.
        if let Some(beats) = alone {
            run.hold("s_axis_tvalid", (clock < beats).into())
                .hold("s_axis_tlast", (clock + 1 == beats).into());
        }
        let accesses =
            buffer.accesses(run.clock(), &mut |a, b| Lit::constant(a == Lit::HIGH && b == Lit::HIGH))?;
        let [write, read] = accesses.map(|access| access == Lit::HIGH);
        if read && held == 0 || write && held == buffer.capacity {
            run.forbid(if held == 0 { UNDERRUN } else { OVERRUN }, vec![Lit::HIGH]);
            return run.refute(&[]).map(Some);
        }
        held = held + usize::from(write) - usize::from(read);
    }
    Ok(None)
}

fn by_search(decoder: &Netlist, buffer: Buffer, deadline: Deadline) -> Attempt<Verdict> {
    let mut machine = Machine::new();
    let power_up = machine.graph.inputs(decoder.registers.len());
    let values = machine.adopt(decoder, &power_up, &BTreeMap::new())?;
    let graph = &mut machine.graph;
    let [write, read] = buffer.accesses(&values, &mut |a, b| graph.and(a, b))?;
    let held = graph.inputs(buffer.capacity.ilog2() as usize + 1);
    let (is_empty, is_full) =
        (!graph.any(&held), !graph.differ(&held, &Lit::number(held.len(), buffer.capacity as u64)));
    let violations = [(UNDERRUN, graph.and(read, is_empty)), (OVERRUN, graph.and(write, is_full))];
    let more = graph.increment(&held, write);
    let next = graph.decrement(&more, read);
    machine.update(&held, &next);
    let found = machine.search(&violations, Search::Invariant, deadline)?;
    Ok(found
        .map_or_else(|| Verdict::Proved("induction, with invariants found by PDR".into()), Verdict::Refuted))
}
