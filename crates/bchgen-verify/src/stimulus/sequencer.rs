//! The order of a run: sequences of a few frames, each with its own stalls and each from an empty core.

use std::collections::VecDeque;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::generator::FrameGenerator;
use super::lengths::Lengths;
use super::{Effort, Stimulus};
use crate::drive::{CoreKind, Frame, Interface, Rule, Tail};

/// The chances, on each clock, that the source pauses and that the sink stalls.
#[derive(Clone, Copy, Default)]
pub(super) struct StallProfile {
    pub pause: f64,
    pub stall: f64,
    /// The chance that a stall goes on, if that is the greater.
    pub stall_continues: f64,
    /// The sink is ready only for a beat that it saw on the clock before.
    pub waits_for_valid: bool,
    /// The source keeps a frame's last beat back until an earlier frame is leaving.
    pub ends_beside_output: bool,
}

#[derive(Default)]
pub(super) struct Sequence {
    pub stalls: StallProfile,
    pub frames: VecDeque<Frame>,
    /// The sink is stuck on these clocks of the sequence.
    pub backpressure: std::ops::Range<usize>,
    /// A reset on this clock of the sequence ends it.
    pub reset: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Scenario {
    /// One code at full rate, for which the core makes its promises.
    FullRate,
    Mixed(f64, f64),
    /// With short frames, and values of `s_axis_tid` past the list.
    Malformed(f64, f64),
    Backpressure,
    ReadyAfterValid,
    /// Stalls that can outlast the gap before a last beat, so that the core stands still at any point of a word.
    LongStalls(f64),
    Reset(f64, f64),
    /// At full rate, errors at the end of one word and at the start of the next, which crowd what the lanes share.
    Bursts,
    /// Frames, every other one short, that end while the sink stalls. In a slow decoder that seldom happens by chance.
    EndsInStalls,
}

/// The most telling come first, for runs of few words. A sequence that is checked follows every reset.
const SCENARIOS: &[Scenario] = &[
    Scenario::FullRate,
    Scenario::Reset(0.0, 0.0),
    Scenario::Malformed(0.25, 0.25),
    Scenario::Backpressure,
    Scenario::Reset(0.0, 0.6),
    Scenario::Malformed(0.0, 0.0),
    Scenario::Mixed(0.4, 0.0),
    Scenario::Reset(0.2, 0.2),
    Scenario::ReadyAfterValid,
    Scenario::Mixed(0.0, 0.4),
    Scenario::Mixed(0.02, 0.02),
    Scenario::LongStalls(0.0),
    Scenario::LongStalls(0.1),
];

/// These follow where words vary in length. Short words crowd the core, and catch up with long ones.
const PACKET_SCENARIOS: &[(Scenario, Lengths)] = &[
    (Scenario::FullRate, Lengths::Alternating),
    (Scenario::FullRate, Lengths::Short),
    (Scenario::FullRate, Lengths::Varied),
    (Scenario::Backpressure, Lengths::Short),
    (Scenario::Mixed(0.0, 0.0), Lengths::Alternating),
    (Scenario::Backpressure, Lengths::Alternating),
    (Scenario::Mixed(0.1, 0.3), Lengths::Short),
    (Scenario::LongStalls(0.0), Lengths::Alternating),
    (Scenario::FullRate, Lengths::Varied),
];

/// The most frames in a sequence of short ones, of which the first round needs enough to fill the core.
const MOST_SHORT_FRAMES: usize = 48;

/// The most beats that are spent on a whole period of a packed stream.
const MOST_PERIOD_BEATS: usize = 20_000;

/// The sequences do not depend on the effort, which only says where they stop.
pub(super) struct Sequencer {
    interface: Interface,
    effort: Effort,
    given: VecDeque<Frame>,
    generator: FrameGenerator,
    rng: ChaCha8Rng,
    scenarios: VecDeque<(Scenario, Lengths)>,
    rounds: usize,
    runs: usize,
    made: usize,
    tail: Tail,
}

impl Sequencer {
    pub fn new(interface: &Interface, stimulus: &Stimulus, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        Self {
            interface: interface.clone(),
            effort: stimulus.effort,
            given: stimulus.given.iter().cloned().collect(),
            generator: FrameGenerator::new(interface, rng.random()),
            rng,
            scenarios: VecDeque::new(),
            rounds: 0,
            runs: 0,
            made: 0,
            tail: Tail::default(),
        }
    }

    /// The sequence that starts after `clocks` clocks, unless the run is over.
    pub fn next(&mut self, clocks: u64) -> Option<Sequence> {
        let mut sequence = self.draw(clocks)?;
        // A packed stream goes on from one sequence to the next, so the source stops within a word.
        let fillers = (0..self.interface.flushing_frames()).map(|_| self.generator.filler(0).into_filler());
        let frames = sequence.frames.into_iter().chain(fillers);
        sequence.frames = frames.map(|frame| self.tail.lead(&self.interface, frame)).collect();
        if sequence.reset.is_some() {
            self.tail = Tail::default();
        }
        Some(sequence)
    }

    fn draw(&mut self, clocks: u64) -> Option<Sequence> {
        let is_over = match self.effort {
            Effort::Words(words) => self.made >= words,
            Effort::Trial(burst) => return self.trial(burst),
            Effort::Clocks(budget) => {
                let has_played_all = self.rounds > usize::from(!self.scenarios.is_empty());
                has_played_all && self.generator.unfinished().is_empty() && clocks >= budget
            }
        };
        if is_over && self.given.is_empty() {
            return None;
        }
        if !self.interface.is_clocked() {
            self.rounds += 1;
            return Some(Sequence {
                frames: self.frames(Scenario::FullRate, Lengths::Longest),
                ..Sequence::default()
            });
        }
        if self.scenarios.is_empty() {
            let more_runs = std::iter::repeat_n(Scenario::FullRate, self.interface.codes.len() - 1);
            let lengths =
                |scenario| if scenario == Scenario::FullRate { Lengths::Longest } else { Lengths::Varied };
            self.scenarios = SCENARIOS.iter().copied().chain(more_runs).map(|s| (s, lengths(s))).collect();
            if self.interface.variable_length() {
                self.scenarios.extend(PACKET_SCENARIOS);
            }
            if self.has_lanes_of_values() {
                self.scenarios.push_back((Scenario::Bursts, Lengths::Longest));
            }
            if self.is_slower_than_its_port() {
                self.scenarios.push_back((Scenario::EndsInStalls, Lengths::Varied));
            }
            let resets = self.interface.holds(Rule::OneClockReset);
            self.scenarios.retain(|(scenario, _)| resets || !matches!(scenario, Scenario::Reset(..)));
            if self.interface.whole_words {
                // Stages have no reset, and a sink that waits for a word would never let one through.
                self.scenarios.retain(|(scenario, _)| {
                    !matches!(scenario, Scenario::Reset(..) | Scenario::ReadyAfterValid)
                });
            }
            self.rounds += 1;
        }
        let (scenario, lengths) = self.scenarios.pop_front()?;
        let (mut sequence, transit_clocks) = (Sequence::default(), self.interface.transit_clocks());
        if let Scenario::Mixed(pause, stall)
        | Scenario::Malformed(pause, stall)
        | Scenario::Reset(pause, stall) = scenario
        {
            sequence.stalls = StallProfile { pause, stall, ..StallProfile::default() };
        }
        match scenario {
            Scenario::Backpressure => {
                let start = self.rng.random_range(0..transit_clocks);
                sequence.backpressure = start..start + transit_clocks + 8;
            }
            Scenario::LongStalls(pause) => {
                let stall = 1.0 / self.rng.random_range(2..transit_clocks / 4 + 3) as f64;
                sequence.stalls =
                    StallProfile { pause, stall, stall_continues: 1.0 - stall, ..StallProfile::default() };
            }
            Scenario::EndsInStalls => {
                sequence.stalls =
                    StallProfile { stall: 0.6, ends_beside_output: true, ..StallProfile::default() };
            }
            Scenario::ReadyAfterValid => sequence.stalls.waits_for_valid = true,
            Scenario::Reset(..) => sequence.reset = Some(self.rng.random_range(1..transit_clocks + 4)),
            _ => {}
        }
        sequence.frames = self.frames(scenario, lengths);
        Some(sequence)
    }

    fn is_slower_than_its_port(&self) -> bool {
        let Interface { core, promises, leeway, packed, whole_words, .. } = &self.interface;
        let is_slow = promises.first().is_some_and(|promise| promise.interval > self.interface.beats_in(0));
        is_slow && *core == CoreKind::Decoder && leeway.is_none() && !packed && !whole_words
    }

    /// Whether a beat can call for several error values of one word.
    fn has_lanes_of_values(&self) -> bool {
        let Interface { core, codes, interleave, whole_words, .. } = &self.interface;
        *core == CoreKind::Decoder && codes[0].q() > 2 && self.interface.width() > *interleave && !whole_words
    }

    fn trial(&mut self, burst: usize) -> Option<Sequence> {
        let frames = if self.made == 0 { burst } else { 1 };
        self.made += frames;
        (self.made <= burst + if self.interface.packed { 0 } else { burst / 2 }).then(|| Sequence {
            frames: (0..frames).map(|index| self.generator.next_frame(0, Lengths::Longest, index)).collect(),
            ..Sequence::default()
        })
    }

    /// Enough frames to fill the core, and in later rounds more.
    fn frame_count(&mut self, code: usize, lengths: Lengths) -> usize {
        let (promise, transit_clocks) = (self.interface.promises.get(code), self.interface.transit_clocks());
        let longest = (transit_clocks / promise.map_or(1, |promise| promise.interval) + 1).clamp(3, 512);
        let frame_count = match (promise.and_then(|promise| promise.least_interval), lengths) {
            (Some(least), Lengths::Short) => (transit_clocks / least + 2).min(MOST_SHORT_FRAMES).max(longest),
            (Some(_), Lengths::Varied | Lengths::Alternating) => longest.max(6),
            _ => longest,
        };
        if self.rounds > 1 { self.rng.random_range(1..=2 * frame_count) } else { frame_count }
    }

    fn any_code(&mut self) -> usize {
        let codes = self.interface.codes.len();
        self.generator
            .unfinished()
            .choose(&mut self.rng)
            .copied()
            .unwrap_or_else(|| self.rng.random_range(0..codes))
    }

    fn frames(&mut self, scenario: Scenario, lengths: Lengths) -> VecDeque<Frame> {
        let run_code = self.runs % self.interface.codes.len();
        self.runs += usize::from(scenario == Scenario::FullRate);
        let mut frames = VecDeque::new();
        let cuts = self.interface.holds(Rule::ShortWords);
        let strays = self.interface.holds(Rule::StrayTid) && !self.interface.codes.len().is_power_of_two();
        // The first run of a packed stream has a word start in each lane in which one can.
        let period = self.interface.period().min(MOST_PERIOD_BEATS / self.interface.beats_in(run_code));
        let least = if scenario == Scenario::FullRate && self.runs == 1 && self.interface.packed {
            period + 2
        } else if scenario == Scenario::Bursts {
            4
        } else if scenario == Scenario::EndsInStalls {
            12
        } else {
            0
        };
        for index in 0..self.frame_count(run_code, lengths).max(least) {
            let code = if scenario == Scenario::FullRate { run_code } else { self.any_code() };
            if let Scenario::Reset(..) = scenario {
                frames.push_back(self.generator.filler(code));
            } else if let Some(frame) = self.given.pop_front() {
                frames.push_back(frame);
            } else if !matches!(self.effort, Effort::Words(words) if self.made >= words) {
                self.made += 1;
                frames.push_back(match (scenario, index % 4) {
                    (Scenario::Malformed(..), 1) | (Scenario::EndsInStalls, 1 | 3)
                        if cuts && self.interface.beats_in(code) > 1 =>
                    {
                        self.generator.short(code)
                    }
                    (Scenario::Malformed(..), 0) if strays => self.generator.unlisted_id(),
                    (Scenario::Bursts, turn) => self.generator.burst(code, turn % 2 == 0, turn >= 2),
                    _ => self.generator.next_frame(code, lengths, index),
                });
            }
        }
        frames
    }
}
