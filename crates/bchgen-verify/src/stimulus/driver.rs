//! Plays the sequences on the two streams, by the rules that a core may rely on.

use std::sync::Arc;

use bchgen_rtl::Bits;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Stimulus;
use super::sequencer::{Sequence, Sequencer};
use crate::drive::{Frame, Inputs, Interface, Rule, Transfers};

/// After a sequence the core is watched for this many clocks, in case more comes out.
const DRAIN_CLOCKS: usize = 3;

pub(crate) struct StreamDriver {
    interface: Interface,
    sequencer: Sequencer,
    rng: ChaCha8Rng,
    inputs: Inputs,
    transfers: Transfers,
    sequence: Sequence,
    /// The clocks since the sequence began.
    time: usize,
    /// The frame that is being sent, and its next beat.
    sending: Option<(Arc<Frame>, usize)>,
    in_core: usize,
    idle: usize,
    /// The clocks for which a core that sets its own pace must still be left alone.
    rest: usize,
    /// Whether the frame that is being sent was on the inputs before this clock.
    is_announced: bool,
    /// Whether the next reset of a busy, strict core waits for a beat on its output.
    reset_waits: bool,
}

impl StreamDriver {
    pub fn new(interface: &Interface, stimulus: &Stimulus) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(stimulus.seed);
        Self {
            interface: interface.clone(),
            sequencer: Sequencer::new(interface, stimulus, rng.random()),
            rng,
            inputs: interface.idle(),
            transfers: Transfers::default(),
            sequence: Sequence { reset: (!interface.whole_words).then_some(0), ..Sequence::default() },
            time: 0,
            sending: None,
            in_core: 0,
            idle: 0,
            // A core that needs a long reset may also need time to come out of it.
            rest: Some(interface.reset_clocks()).filter(|&clocks| clocks > 1).unwrap_or(0),
            is_announced: false,
            reset_waits: true,
        }
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Chooses the inputs of clock `number`. False when the run is over.
    pub fn prepare(&mut self, number: u64) -> bool {
        if (1..self.interface.reset_clocks() as u64).contains(&number) {
            return true;
        }
        let is_spent = self.sequence.frames.is_empty() && self.sending.is_none() && self.in_core == 0;
        self.idle = if is_spent && self.sequence.reset.is_none() { self.idle + 1 } else { 0 };
        if self.inputs.reset || self.idle > if self.interface.whole_words { 0 } else { DRAIN_CLOCKS } {
            let Some(sequence) = self.sequencer.next(number) else { return false };
            (self.sequence, self.time, self.idle) = (sequence, 0, 0);
        }
        let stalls = self.sequence.stalls;
        let has_seen = self.transfers.offered && !self.transfers.delivered;
        let is_stuck = self.sequence.backpressure.contains(&self.time) || stalls.waits_for_valid && !has_seen;
        let stall = if self.inputs.ready { stalls.stall } else { stalls.stall.max(stalls.stall_continues) };
        let leeway = self.interface.leeway.as_ref();
        let (may_stall, may_pause) =
            leeway.map_or((self.interface.backpressure, true), |leeway| (leeway.stalls, leeway.pauses));
        self.inputs.ready = !may_stall || !is_stuck && !self.rng.random_bool(stall);
        self.aim_reset(may_stall);
        let is_waiting = self.inputs.valid && !self.transfers.accepted && !self.inputs.reset;
        self.inputs.reset = self.sequence.reset == Some(self.time);
        self.time += 1;
        if is_waiting && !self.inputs.reset {
            return true;
        }
        self.scramble();
        if self.inputs.reset {
            (self.sending, self.in_core) = (None, 0);
            // As from a source whose own reset has ended sooner.
            let may_offer = self.interface.strict_axi && self.interface.leeway.is_none();
            self.inputs.valid = may_offer && self.rng.random();
        } else if self.rest > 0 {
            self.rest -= 1;
        } else if !may_pause && self.sending.is_some() || !self.rng.random_bool(stalls.pause) {
            if self.sending.is_none() {
                self.is_announced = false;
                self.sending = self.sequence.frames.pop_front().map(|frame| (Arc::new(frame), 0));
            }
            let waits = |(frame, beat): &(Arc<Frame>, usize)| {
                let has_earlier = self.in_core > usize::from(self.is_announced);
                stalls.ends_beside_output && beat + 1 == frame.beats && has_earlier && !self.transfers.offered
            };
            if let Some((frame, beat)) = self.sending.as_ref().filter(|sending| !waits(sending)) {
                if !self.interface.holds(Rule::SpareLanes) {
                    let Inputs { data, erased, .. } = self.interface.idle();
                    (self.inputs.data, self.inputs.erased) = (data, erased);
                }
                frame.present(&self.interface, *beat, &mut self.inputs);
            }
        }
        true
    }

    /// A strict core must withdraw its beat as soon as a reset comes, so every other reset waits for one.
    fn aim_reset(&mut self, may_stall: bool) {
        if !self.interface.strict_axi || self.sequence.reset != Some(self.time) || self.in_core == 0 {
            return;
        }
        let Transfers { offered, delivered, .. } = self.transfers;
        if self.reset_waits && (!offered || may_stall && delivered) {
            (self.sequence.reset, self.inputs.ready) = (Some(self.time + 1), !may_stall);
        } else {
            self.reset_waits = !self.reset_waits;
        }
    }

    /// Whatever a core must ignore is noise: the payload between beats, spare lanes, padding, `s_axis_tid` and
    /// `s_axis_tdest` after the first beat, `s_axis_tkeep` without `s_axis_tlast`.
    fn scramble(&mut self) {
        let (Inputs { data, erased, id, keep, tag, last, valid, .. }, rng) =
            (&mut self.inputs, &mut self.rng);
        *data = Bits::from_words(data.width(), |_| rng.random());
        if self.interface.erasures {
            *erased = Bits::from_words(erased.width(), |_| rng.random());
        }
        for port in [keep, tag].into_iter().filter(|port| port.width() > 0) {
            *port = Bits::from_words(port.width(), |_| rng.random());
        }
        (*id, *last, *valid) = (rng.random_range(0..1 << self.interface.id_bits()), rng.random(), false);
        *last &= self.interface.leeway.as_ref().is_none_or(|leeway| leeway.noisy_last);
        self.inputs.start = false;
        if self.interface.strict_axi && self.interface.holds(Rule::SpareLanes) {
            self.inputs.padding = self.rng.random();
        }
    }

    /// For a core whose outputs do not mark the end of each frame: how many frames it still holds.
    pub fn recount(&mut self, in_core: usize) {
        self.in_core = in_core;
    }

    /// Takes note of the clock's handshakes. Returns the frame whose first beat goes in; or for a user's core,
    /// which may offer a beat before it has taken it, the frame that is new on the inputs.
    pub fn advance(&mut self, transfers: Transfers) -> Option<Arc<Frame>> {
        self.transfers = transfers;
        let mut starts = None;
        let leeway = self.interface.leeway.as_ref();
        if !self.is_announced && (transfers.accepted || leeway.is_some()) {
            starts = self.sending.as_ref().map(|(frame, _)| frame.clone());
            self.is_announced = true;
        }
        if let Some((frame, beat)) = self.sending.as_mut().filter(|_| transfers.accepted) {
            *beat += 1;
            let whole = Some(*beat).filter(|&beats| beats == frame.beats);
            self.rest = leeway.map_or(0, |leeway| leeway.rest(frame.code, whole));
            if *beat == frame.beats {
                self.sending = None;
            }
        }
        self.in_core = (self.in_core + usize::from(starts.is_some())).saturating_sub(transfers.ends.into());
        starts
    }
}
