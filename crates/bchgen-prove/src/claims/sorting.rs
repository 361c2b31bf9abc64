//! The sorter and the weaver each send a frame's beats in their new order, from where they were written.
//!
//! The two sides of the memory are followed apart, so that their states do not multiply:
//!
//! 1. Whatever the pauses between its beats, a frame is written to places of its own, which the frame behind it
//!    does not share.
//! 2. Given frames that end a word interval apart or more, each is read from those places at a fixed delay, and
//!    is through by the end of the next.
//! 3. The data goes into the memory, and comes out of it, unchanged.

use std::collections::{HashMap, HashSet};

use bchgen_cores::Plan;
use bchgen_host::text::grouped;
use bchgen_verify::Error;

use super::Prover;
use super::buffer::sole_memory;
use super::occupancy::spell;
use super::transaction::MOST_GATES;
use crate::logic::{Attempt, Cube, Deadline, Explorer, Lit, Memory, Netlist, Run, Stop, Verdict};

/// The steps from reading a beat to sending it.
const LAG: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Sorter,
    Weaver,
}

/// Where a beat stands in its frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    slot: usize,
    round: usize,
}

/// A frame, and how far it has come: its beats so far, or the steps since its last.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    id: usize,
    is_odd: bool,
    count: usize,
}

/// The address of each place, in even frames and in odd ones.
type Addresses = HashMap<(bool, Place), usize>;

struct Transposer<'a> {
    kind: Kind,
    plan: &'a Plan,
    unit: &'a Netlist,
    memory: &'a Memory,
    deadline: Deadline,
}

pub(super) fn claims(prover: &mut Prover) -> Result<(), Error> {
    let Some(plan) = prover.subject.plan().filter(|plan| plan.sorts()) else { return Ok(()) };
    let units = [
        (Kind::Sorter, "sorter", "a frame's words leave one after another, each as it came"),
        (Kind::Weaver, "weaver", "a frame's words leave woven together, each as it came"),
    ];
    units.into_iter().try_for_each(|(kind, name, statement)| {
        prover.claim_of(name, statement, |unit, deadline| {
            Transposer { kind, plan, unit, memory: sole_memory(unit)?, deadline }.prove()
        })
    })
}

/// The number that `bits` hold, if `value` knows each.
fn number(bits: &[Lit], value: impl Fn(Lit) -> Option<bool>) -> Option<usize> {
    bits.iter().rev().try_fold(0, |number, &bit| Some(2 * number + usize::from(value(bit)?)))
}

/// What the units are meant to do.
impl Transposer<'_> {
    /// The ports that say that a beat comes in and that one goes out.
    fn ports(&self) -> (&'static str, &'static str) {
        match self.kind {
            Kind::Sorter => ("valid", "valid_out"),
            Kind::Weaver => ("offer", "offer_out"),
        }
    }

    fn last(&self, id: usize) -> Place {
        let rounds = match self.kind {
            Kind::Sorter => self.plan.shape().rounds(self.plan.code(id)),
            Kind::Weaver => self.plan.datapath().beats_out(id),
        };
        Place { slot: self.plan.shape().depth - 1, round: rounds - 1 }
    }

    /// The beat that comes in as number `index` of its frame, and its flags.
    fn written(&self, id: usize, index: usize) -> (Place, Vec<(&'static str, bool)>) {
        let last = self.last(id);
        let place = match self.kind {
            Kind::Sorter => Place { slot: index % (last.slot + 1), round: index / (last.slot + 1) },
            Kind::Weaver => Place { slot: index / (last.round + 1), round: index % (last.round + 1) },
        };
        let last_slot = (self.kind == Kind::Sorter).then_some(("last_slot", place.slot == last.slot));
        (place, [("last", place.round == last.round)].into_iter().chain(last_slot).collect())
    }

    /// The beat that is read `age` steps after its frame's last came in.
    fn read(&self, id: usize, age: usize) -> Option<Place> {
        let (last, time) = (self.last(id), age.checked_sub(1)?);
        let interval = self.plan.datapath().word_interval(id);
        let place = match self.kind {
            Kind::Sorter => Place { slot: time / interval, round: time % interval },
            Kind::Weaver => Place { slot: time % (last.slot + 1), round: time / (last.slot + 1) },
        };
        Some(place).filter(|place| place.slot <= last.slot && place.round <= last.round)
    }

    /// Each output that says something of the beat on its way out, and its value, while `frames` are being read.
    fn outputs(&self, frames: &[Frame]) -> Vec<(&'static str, usize)> {
        let sends = self.ports().1;
        let sent = |frame: &Frame| Some((frame.id, self.read(frame.id, frame.count.checked_sub(LAG)?)?));
        let Some((id, place)) = frames.iter().find_map(sent) else { return vec![(sends, 0)] };
        let flags = match self.kind {
            Kind::Sorter => {
                vec![("first_out", place.round == 0), ("last_out", place.round == self.last(id).round)]
            }
            Kind::Weaver => vec![("last_out", place == self.last(id))],
        };
        let code = (self.plan.id_bits() > 0).then_some(("code_out", id));
        flags.into_iter().map(|(port, flag)| (port, flag.into())).chain([(sends, 1)]).chain(code).collect()
    }

    /// `frames` a step later, without those that are through.
    fn older(&self, frames: Vec<Frame>) -> Vec<Frame> {
        let matters = |frame: &Frame| frame.count <= self.plan.word_interval(frame.id) + LAG;
        frames.into_iter().map(|frame| Frame { count: frame.count + 1, ..frame }).filter(matters).collect()
    }

    fn may_end(&self, frames: &[Frame]) -> bool {
        frames.last().is_none_or(|frame| frame.count >= self.plan.word_interval(frame.id))
    }
}

impl Transposer<'_> {
    fn prove(&self) -> Attempt<Verdict> {
        let states =
            match self.writing().and_then(|(addresses, states)| Ok(states + self.reading(&addresses)?)) {
                Err(Stop::Open(obstacle)) => return self.at_full_rate()?.ok_or(Stop::Open(obstacle)),
                states => states?,
            };
        Ok(match self.data()? {
            Verdict::Proved(_) => {
                Verdict::Proved(format!("induction over {} states", grouped(states as u64)))
            }
            other => other,
        })
    }

    fn ids(&self) -> std::ops::Range<usize> {
        0..1 << self.plan.id_bits()
    }

    /// The signals that are all high on a frame's last beat, and on no other step.
    fn ending(&self) -> Attempt<Vec<Lit>> {
        let last_slot = if self.kind == Kind::Sorter { "last_slot" } else { "write_slot_is_last_q" };
        [self.ports().0, "last", last_slot].into_iter().map(|signal| self.unit.flag(signal)).collect()
    }

    /// An explorer, the state after a reset at any time, and the signals that make a clock a step.
    fn open(&self, watched: &[Lit], cut: &[Lit]) -> Attempt<(Explorer<'_>, Cube, [Lit; 2])> {
        let (mut explorer, reset) = (Explorer::new(self.unit, watched, cut), self.unit.flag("rst")?);
        let state = explorer.clock(&explorer.unknown(), &[reset]);
        Ok((explorer, state, [self.unit.enable(""), !reset]))
    }

    /// Part 1
    fn writing(&self) -> Attempt<(Addresses, usize)> {
        let misplaced = || Stop::open("its beats were not shown to be written to places of their own");
        let (ending, mut addresses) = (self.ending()?, Addresses::new());
        let (mut explorer, rest, step) =
            self.open(&[&self.memory.write_address[..], &ending].concat(), &[])?;
        let first = Frame { id: 0, is_odd: false, count: 0 };
        let states = explorer.explore((first, rest), self.deadline, |explorer, &frame, state| {
            let mut next = vec![(frame, explorer.clock(state, &[&step[..], &[!ending[0]]].concat()))];
            for id in if frame.count == 0 { self.ids() } else { frame.id..frame.id + 1 } {
                let ((place, flags), mut high) =
                    (self.written(id, frame.count), [&step[..], &ending[..1]].concat());
                for (port, flag) in flags {
                    high.push(self.unit.flag(port)?.inverted_if(!flag));
                }
                let (state, ends) = (explorer.clock(state, &high), place == self.last(id));
                let address = number(&self.memory.write_address, |bit| explorer.value(bit));
                let address = address.filter(|&address| address < self.memory.size).ok_or_else(misplaced)?;
                let has_ended =
                    number(&ending, |bit| explorer.value(bit)).map(|bits| bits + 1 == 1 << ending.len());
                if *addresses.entry((frame.is_odd, place)).or_insert(address) != address
                    || has_ended != Some(ends)
                {
                    return Err(misplaced());
                }
                let goes_on = Frame { id, count: frame.count + 1, ..frame };
                next.push((if ends { Frame { is_odd: !frame.is_odd, ..first } } else { goes_on }, state));
            }
            Ok(next)
        })?;
        let are_distinct = addresses.values().collect::<HashSet<_>>().len() == addresses.len();
        if are_distinct { Ok((addresses, states)) } else { Err(misplaced()) }
    }

    /// Part 2. The monitor holds the frames that are being read, and whether the next is an odd one.
    fn reading(&self, addresses: &Addresses) -> Attempt<usize> {
        let (ending, mut watched) = (self.ending()?, self.memory.read_address.clone());
        let first_beat = Frame { id: 0, is_odd: false, count: 1 + LAG };
        for (port, _) in self.outputs(&[first_beat]) {
            watched.extend(self.unit.signal(port)?);
        }
        let code = if self.plan.id_bits() > 0 { self.unit.signal("code")? } else { &[] };
        let (mut explorer, rest, step) = self.open(&watched, &ending)?;
        explorer.explore(((Vec::new(), false), rest), self.deadline, |explorer, (frames, is_odd), state| {
            let ends = self.ids().filter(|_| self.may_end(frames)).map(|id| {
                let high = ending.iter().copied().chain(spell(code, id)).collect();
                (Some(Frame { id, is_odd: *is_odd, count: 0 }), high)
            });
            let follow = |(new, high): (Option<Frame>, Vec<Lit>)| {
                let next = explorer.clock(state, &[&step[..], &high].concat());
                let holds = |bits: &[Lit], due: usize| number(bits, |bit| explorer.value(bit)) == Some(due);
                let mut is_right = frames.iter().all(|frame: &Frame| {
                    let place = self.read(frame.id, frame.count);
                    place.is_none_or(|place| {
                        holds(&self.memory.read_address, addresses[&(frame.is_odd, place)])
                    })
                });
                for (port, due) in self.outputs(frames) {
                    is_right &= holds(self.unit.signal(port)?, due);
                }
                if !is_right {
                    return Err(Stop::open(
                        "its beats were not shown to be read in their order, at a fixed delay",
                    ));
                }
                Ok(((self.older(frames.iter().copied().chain(new).collect()), is_odd ^ new.is_some()), next))
            };
            ends.chain(ending.iter().map(|&signal| (None, vec![!signal]))).map(follow).collect()
        })
    }

    /// Part 3
    fn data(&self) -> Attempt<Verdict> {
        let (takes, sends) = self.ports();
        let has_flags = self.unit.input_ports.contains_key("erased");
        let payload = |run: &Run, ports: [&str; 2]| run.get_all(&ports[..1 + usize::from(has_flags)]);
        let mut run = Run::stepping(self.unit);
        let (writes, given) = (run.clock().flag(takes)?, payload(&run, ["data", "erased"])?);
        let [enable, stored, fetched] =
            [&self.memory.write_enable, &self.memory.write_data, &self.memory.read_data]
                .map(|port| run.of(port));
        run.equate("the memory is not written when it should be", &enable, &vec![writes; enable.len()]);
        run.equate_if("the memory is given another beat", writes, &stored, &given);
        let (is_sent, sent) = (run.clocks(LAG).flag(sends)?, payload(&run, ["data_out", "erased_out"])?);
        run.equate_if("the beat that is sent is not the one that was fetched", is_sent, &sent, &fetched);
        run.conclude(self.deadline)
    }

    /// A failed induction has no counterexample, but most faults show in three frames back to back.
    fn at_full_rate(&self) -> Attempt<Option<Verdict>> {
        let mut run = Run::stepping(self.unit);
        run.jump_to(Lit::number(self.unit.registers.len(), 0)).hold("rst", 1).clock();
        run.hold("rst", 0).hold_if_present("code", 0);
        let (interval, last) = (self.plan.word_interval(0), self.last(0));
        let (mut contents, mut frames) = (HashMap::new(), Vec::new());
        for clock in 0..(4 * interval).min(MOST_GATES / self.unit.graph.gates().len()) {
            let (is_odd, index) = (clock / interval % 2 == 1, clock % interval);
            let ((place, flags), writes) =
                (self.written(0, index), index < (last.slot + 1) * (last.round + 1));
            flags.into_iter().for_each(|(port, flag)| _ = run.hold(port, flag.into()));
            run.hold(self.ports().0, writes.into()).clock();
            let known =
                |bits: &[Lit]| number(&run.of(bits), |bit| (bit.gate() == 0).then_some(bit == Lit::HIGH));
            let (write_address, read_address) =
                (known(&self.memory.write_address), known(&self.memory.read_address));
            let due =
                frames.iter().find_map(|frame: &Frame| Some((frame.is_odd, self.read(0, frame.count)?)));
            let mut fault = due
                .filter(|due| contents.get(&read_address) != Some(due))
                .map(|_| "the place that is read does not hold the beat that is due".to_owned());
            for (port, due) in self.outputs(&frames) {
                if known(self.unit.signal(port)?).is_some_and(|found| found != due) {
                    fault = Some(format!("`{port}` is wrong"));
                }
            }
            if let Some(fault) = fault {
                run.forbid(fault, vec![Lit::HIGH]);
                return run.refute(&[]).map(Some);
            }
            if writes {
                contents.insert(write_address, (is_odd, place));
                frames.extend((place == last).then_some(Frame { id: 0, is_odd, count: 0 }));
            }
            frames = self.older(frames);
        }
        Ok(None)
    }
}
