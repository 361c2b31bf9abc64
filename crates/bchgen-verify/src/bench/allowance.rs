//! The speed that a core of variable length promises for words of any length.

use crate::bench::{Clock, Probe};
use crate::drive::ports::Handshake;
use crate::drive::{Frame, Interface};

/// Since the core was last empty, frames of one code have been offered on every clock, and the sink has taken
/// every beat.
pub(super) struct Run {
    code: usize,
    /// The clock by which the first word's first beat is due out, until it has come.
    first_out: Option<u64>,
    /// The clock by which the next word's first beat must be taken.
    next_in: u64,
    /// The beats in the codeword of the newest word.
    previous_beats: usize,
    /// False once the source has paused or changed the code.
    open: bool,
}

impl Run {
    /// With the first beat of `frame` going into an empty core on clock `start`.
    pub fn new(interface: &Interface, frame: &Frame, start: u64) -> Self {
        let first_out = interface.promises[frame.code].latency.map(|latency| start + latency as u64);
        Self { code: frame.code, first_out, next_in: start, previous_beats: 0, open: true }
    }

    /// `is_within` tells that a word has begun to go in on an earlier clock, and has not ended.
    pub fn clock(
        &mut self,
        interface: &Interface,
        clock: &Clock,
        is_within: bool,
        ports: Handshake,
        probe: &mut Probe,
    ) {
        let promise = interface.promises[self.code];
        let Some(least) = promise.least_interval else { return };
        if !clock.inputs.valid && is_within {
            self.first_out = None;
        }
        let is_due = clock.inputs.valid && !is_within;
        self.open &= clock.inputs.valid && (is_within || clock.inputs.id == self.code);
        if let Some(frame) = clock.starts.filter(|_| self.open) {
            probe.coverage.event("words within their allowance", self.previous_beats > 0);
            let beats = frame.codeword_beats(interface);
            self.next_in += least.max(beats).max(self.previous_beats) as u64;
            self.previous_beats = beats;
        } else if self.open && is_due && clock.number >= self.next_in {
            let reason = format!("the words before have had their allowance (least_interval is {least})");
            probe.report(ports.ready, format!("1'h1, since {reason}"));
        }
        // A word of a single beat waits for its verdict. A list of errors is timed by its last beat.
        let (is_last, lists_errors) =
            (ports.last.is_none_or(|last| probe.read(last) == 1), interface.lists_errors());
        if let Some(due) = self.first_out.take_if(|_| clock.transfers.offered && (is_last || !lists_errors))
            && clock.number > due
            && (lists_errors || !is_last)
        {
            let latency = promise.latency.unwrap_or_default();
            probe.report(ports.valid, format!("1'h1 sooner, since no word's latency is over {latency}"));
        }
    }
}
