//! What a core whose frames share beats owes, and by when. It goes by the count of beats since reset.

use std::collections::VecDeque;

use crate::bench::{Clock, Probe};
use crate::drive::ports::Handshake;
use crate::drive::{CoreKind, Interface};

#[derive(Default)]
pub(super) struct Ledger {
    /// The frames that have begun to go in.
    started: usize,
    beats_in: usize,
    beats_out: usize,
    /// For each frame that nothing has held up: the number of its first beat out, and the clock by which it is due.
    deadlines: VecDeque<(usize, u64)>,
    /// The beats that were out when the core was last empty, if nothing has held it up since.
    full_rate_from: Option<usize>,
    /// The sink did not take a beat on the clock before.
    was_stalled: bool,
}

impl Ledger {
    /// The frames that are wholly in.
    fn whole(&self, interface: &Interface) -> usize {
        self.beats_in * interface.width() / interface.symbols_in(0)
    }

    /// The beats out that hold nothing but those frames.
    fn due_beats(&self, interface: &Interface) -> usize {
        interface.first_beat(self.whole(interface), interface.symbols_out(0))
    }

    /// The beats that must still come out, even if nothing more goes in.
    pub fn owed_beats(&self, interface: &Interface) -> usize {
        self.due_beats(interface).saturating_sub(self.beats_out)
    }

    /// The newest frames, whose last beat out needs further input.
    pub fn waiting_frames(&self, interface: &Interface) -> usize {
        self.started - self.due_beats(interface) * interface.width() / interface.symbols_out(0)
    }

    pub fn clock(&mut self, interface: &Interface, clock: &Clock, ports: Handshake, probe: &mut Probe) {
        let is_empty = self.beats_out * interface.width() == self.started * interface.symbols_out(0);
        if interface.leeway.is_none() {
            self.start_timing(interface, clock, is_empty);
            self.check_speed(interface, clock, ports, probe);
        }
        if clock.starts.is_some() {
            let is_shared = !(self.started * interface.symbols_in(0)).is_multiple_of(interface.width());
            probe.coverage.event("words that start within a beat", is_shared);
            self.started += 1;
        }
        let full_beats = interface.first_beat(self.started, interface.symbols_out(0));
        if clock.transfers.offered && self.beats_out >= full_beats {
            probe.report(ports.valid, "1'h0, since no word has come to fill this beat up".into());
        }
        self.beats_in += usize::from(clock.transfers.accepted);
        self.beats_out += usize::from(clock.transfers.delivered);
    }

    /// A decoder's latency holds for every frame, and an encoder's for one that finds it empty.
    fn start_timing(&mut self, interface: &Interface, clock: &Clock, is_empty: bool) {
        if clock.starts.is_none() {
            return;
        }
        if is_empty {
            self.full_rate_from = Some(self.beats_out);
        }
        let is_timed = is_empty || interface.core == CoreKind::Decoder;
        if let Some(latency) = interface.promises[0].latency.filter(|_| is_timed) {
            let beat = interface.first_beat(self.started, interface.symbols_out(0));
            self.deadlines.push_back((beat, clock.number + latency as u64));
        }
    }

    fn check_speed(&mut self, interface: &Interface, clock: &Clock, ports: Handshake, probe: &mut Probe) {
        let Clock { inputs, transfers, .. } = *clock;
        if interface.core == CoreKind::Decoder && !self.was_stalled && probe.read(ports.ready) == 0 {
            probe.report(ports.ready, "1'h1, since only its sink may hold a packed decoder up".into());
        }
        let is_steady =
            self.full_rate_from.is_some_and(|from| self.beats_out >= from + interface.beats_out(0));
        if interface.core == CoreKind::Encoder && is_steady && !transfers.offered {
            probe.report(
                ports.valid,
                "1'h1, since from its second word on a packed encoder leaves no gap".into(),
            );
        }
        if self.deadlines.pop_front_if(|due| transfers.offered && due.0 == self.beats_out).is_some() {
            probe.coverage.event("words at full rate", true);
        } else if self.deadlines.front().is_some_and(|due| clock.number >= due.1) {
            let latency = interface.promises[0].latency.unwrap_or_default();
            probe.report(ports.valid, format!("1'h1, since latency is at most {latency}"));
        }
        self.was_stalled = transfers.offered && !inputs.ready;
        if self.was_stalled {
            self.deadlines.clear();
        } else if !inputs.valid {
            let due = self.due_beats(interface);
            self.deadlines.retain(|&(beat, _)| beat < due);
        }
        self.full_rate_from.take_if(|_| self.was_stalled || !inputs.valid);
    }
}
