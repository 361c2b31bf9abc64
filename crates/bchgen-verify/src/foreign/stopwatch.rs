//! The latency and the rate of a core, as its handshakes show them.

use crate::bench::{Clock, Model, Probe};
use crate::drive::Interface;

/// The speed of a core with words of the first code, when neither side holds it up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Speed {
    /// The fewest and the most edges from a first beat into the empty core to that word's first beat out, or to
    /// the last of its list of errors.
    pub latency: Option<(u64, u64)>,
    /// The mean clocks from one word out to the next.
    pub interval: Option<f64>,
}

/// The clocks on which beats moved.
#[derive(Default)]
pub(super) struct Stopwatch {
    beats_in: Vec<u64>,
    beats_out: Vec<u64>,
    /// Those of them with `m_axis_tlast`.
    ends: Vec<u64>,
}

impl Model for &mut Stopwatch {
    fn name(&self) -> &'static str {
        "stopwatch"
    }

    fn clock(&mut self, clock: &Clock, _: &mut Probe) {
        if !clock.inputs.reset {
            self.beats_in.extend(clock.transfers.accepted.then_some(clock.number));
            self.beats_out.extend(clock.transfers.delivered.then_some(clock.number));
            self.ends.extend(clock.transfers.ends.then_some(clock.number));
        }
    }
}

impl Stopwatch {
    /// For a run of `Effort::Trial(burst)`, or as much of it as went well.
    pub fn speed(&self, interface: &Interface, burst: usize) -> Speed {
        let firsts = |beats: &[u64], symbols| {
            let frames = 0..if interface.packed { burst } else { usize::MAX };
            frames
                .map_while(|frame| beats.get(interface.first_beat(frame, symbols)).copied())
                .collect::<Vec<_>>()
        };
        let entries = firsts(&self.beats_in, interface.symbols_in(0));
        let exits = match interface.lists_errors() {
            true => self.ends.clone(),
            false => firsts(&self.beats_out, interface.symbols_out(0)),
        };
        let alone = entries.iter().zip(&exits).enumerate().filter(|&(word, _)| word == 0 || word >= burst);
        let latencies: Vec<u64> = alone.map(|(_, (&entry, &exit))| exit.saturating_sub(entry)).collect();
        let interval = match &exits[..burst.min(exits.len())] {
            run @ [first, .., last] => Some((last - first) as f64 / (run.len() - 1) as f64),
            _ => None,
        };
        Speed { latency: latencies.iter().copied().min().zip(latencies.iter().copied().max()), interval }
    }
}
