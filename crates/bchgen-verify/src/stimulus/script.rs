//! The order of a run: scenes of a few frames, each at its own pace and each from an empty core.

use std::collections::VecDeque;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::dealer::Dealer;
use super::{Effort, Stimulus};
use crate::{Frame, Interface};

/// The chances, on each clock, that the source pauses and that the sink stalls.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    pub pause: f64,
    pub stall: f64,
    /// The chance that a stall goes on, if that is the greater.
    pub lingers: f64,
    /// The sink is ready only for a beat that it saw on the clock before.
    pub waits_for_valid: bool,
}

#[derive(Default)]
pub(super) struct Scene {
    pub pace: Pace,
    pub frames: VecDeque<Frame>,
    /// The sink is stuck on these clocks of the scene.
    pub jam: std::ops::Range<usize>,
    /// A reset on this clock of the scene ends it.
    pub reset: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Plot {
    /// One code at full rate, for which the core makes its promises.
    Run,
    Mixed(f64, f64),
    /// With short frames, and values of `s_axis_tid` past the list.
    Odd(f64, f64),
    Jam,
    LazySink,
    /// Stalls that can outlast the gap before a last beat, so that the core stands still at any point of a word.
    Lingering(f64),
    Reset(f64, f64),
}

/// The most telling come first, for runs of few words. A scene that is checked follows every reset.
const PLOTS: &[Plot] = &[
    Plot::Run,
    Plot::Reset(0.0, 0.0),
    Plot::Odd(0.25, 0.25),
    Plot::Jam,
    Plot::Reset(0.0, 0.6),
    Plot::Odd(0.0, 0.0),
    Plot::Mixed(0.4, 0.0),
    Plot::Reset(0.2, 0.2),
    Plot::LazySink,
    Plot::Mixed(0.0, 0.4),
    Plot::Mixed(0.02, 0.02),
    Plot::Lingering(0.0),
    Plot::Lingering(0.1),
];

/// The scenes do not depend on the effort, which only says where they stop.
pub(super) struct Script {
    interface: Interface,
    effort: Effort,
    given: VecDeque<Frame>,
    dealer: Dealer,
    rng: ChaCha8Rng,
    plots: VecDeque<Plot>,
    rounds: usize,
    runs: usize,
    made: usize,
}

impl Script {
    pub fn new(interface: &Interface, stimulus: &Stimulus, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        Self {
            interface: interface.clone(),
            effort: stimulus.effort,
            given: stimulus.given.iter().cloned().collect(),
            dealer: Dealer::new(interface, rng.random()),
            rng,
            plots: VecDeque::new(),
            rounds: 0,
            runs: 0,
            made: 0,
        }
    }

    /// The scene that starts after `clocks` clocks, unless the run is over.
    pub fn next(&mut self, clocks: u64) -> Option<Scene> {
        let is_over = match self.effort {
            Effort::Words(words) => self.made >= words,
            Effort::Clocks(budget) => {
                let has_played_all = self.rounds > usize::from(!self.plots.is_empty());
                has_played_all && self.dealer.unfinished().is_empty() && clocks >= budget
            }
        };
        if is_over && self.given.is_empty() {
            return None;
        }
        if self.interface.combinational {
            self.rounds += 1;
            return Some(Scene { frames: self.frames(Plot::Run), ..Scene::default() });
        }
        if self.plots.is_empty() {
            let more_runs = std::iter::repeat_n(Plot::Run, self.interface.codes.len() - 1);
            self.plots = PLOTS.iter().copied().chain(more_runs).collect();
            self.rounds += 1;
        }
        let plot = self.plots.pop_front()?;
        let (mut scene, passage) = (Scene::default(), self.interface.passage());
        if let Plot::Mixed(pause, stall) | Plot::Odd(pause, stall) | Plot::Reset(pause, stall) = plot {
            scene.pace = Pace { pause, stall, ..Pace::default() };
        }
        match plot {
            Plot::Jam => {
                let start = self.rng.random_range(0..passage);
                scene.jam = start..start + passage + 8;
            }
            Plot::Lingering(pause) => {
                let stall = 1.0 / self.rng.random_range(2..passage / 4 + 3) as f64;
                scene.pace = Pace { pause, stall, lingers: 1.0 - stall, ..Pace::default() };
            }
            Plot::LazySink => scene.pace.waits_for_valid = true,
            Plot::Reset(..) => scene.reset = Some(self.rng.random_range(1..passage + 4)),
            _ => {}
        }
        scene.frames = self.frames(plot);
        Some(scene)
    }

    /// Enough frames to fill the core, and in later rounds more.
    fn crowd(&mut self, code: usize) -> usize {
        let interval = self.interface.promises.get(code).map_or(1, |promise| promise.interval);
        let crowd = (self.interface.passage() / interval + 1).clamp(3, 512);
        if self.rounds > 1 { self.rng.random_range(1..=2 * crowd) } else { crowd }
    }

    fn any_code(&mut self) -> usize {
        let codes = self.interface.codes.len();
        self.dealer
            .unfinished()
            .choose(&mut self.rng)
            .copied()
            .unwrap_or_else(|| self.rng.random_range(0..codes))
    }

    fn frames(&mut self, plot: Plot) -> VecDeque<Frame> {
        let run_code = self.runs % self.interface.codes.len();
        self.runs += usize::from(plot == Plot::Run);
        let mut frames = VecDeque::new();
        for index in 0..self.crowd(run_code) {
            let code = if plot == Plot::Run { run_code } else { self.any_code() };
            if let Plot::Reset(..) = plot {
                frames.push_back(self.dealer.filler(code));
            } else if let Some(frame) = self.given.pop_front() {
                frames.push_back(frame);
            } else if !matches!(self.effort, Effort::Words(words) if self.made >= words) {
                self.made += 1;
                frames.push_back(match (plot, index % 4) {
                    (Plot::Odd(..), 1) if self.interface.beats_in(code) > 1 => self.dealer.short(code),
                    (Plot::Odd(..), 0) if !self.interface.codes.len().is_power_of_two() => {
                        self.dealer.stray()
                    }
                    _ => self.dealer.deal(code),
                });
            }
        }
        frames
    }
}
