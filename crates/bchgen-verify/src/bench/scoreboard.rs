//! The port rules and the golden model's answers, which hold whatever the timing inside a core.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::bench::allowance::Run;
use crate::bench::ledger::Ledger;
use crate::bench::{Clock, Model, Probe, status};
use crate::drive::frame::Answer;
use crate::drive::ports::{Handshake, Ports, Status};
use crate::drive::{Frame, Interface, Leeway, Signals};
use crate::error::Error;

/// Checks that each frame comes out once, in order, as the golden model has it, and as fast as promised.
pub(crate) struct Scoreboard {
    interface: Interface,
    ports: Ports,
    in_flight: VecDeque<Transaction>,
    /// With a strobe for the status: the frames whose status is still to come.
    unreported: VecDeque<Transaction>,
    /// Whether it was such a status that was wrong.
    blames_status: bool,
    /// The beats of the newest frame that are still to go in.
    beats_due: usize,
    /// The beats of the oldest frame that are out.
    beats_out: usize,
    frames: u64,
    last_code: Option<usize>,
    /// Whether a beat was offered and not taken on the clock before.
    holding: bool,
    /// The clocks for which the core has kept the bench waiting.
    silence: usize,
    burst: Option<Burst>,
    run: Option<Run>,
    /// The beats of the newest frame's codewords.
    last_beats: usize,
    /// Only for a packed stream.
    ledger: Option<Ledger>,
}

#[derive(Clone)]
struct Transaction {
    number: u64,
    frame: Arc<Frame>,
    answer: Answer,
    /// Whether the frame has gone in under the conditions of the core's promise.
    in_burst: bool,
}

/// Since the core was last empty, the longest frames of one code have been offered on every clock.
struct Burst {
    code: usize,
    start: u64,
    /// When the latest frame was first offered.
    offered: Option<u64>,
    /// False once the source has paused; the frames before that are still covered.
    open: bool,
}

impl Scoreboard {
    pub fn new(interface: &Interface, signals: &Signals) -> Result<Self, Error> {
        Ok(Self {
            interface: interface.clone(),
            ports: Ports::new(interface, signals)?,
            in_flight: VecDeque::new(),
            unreported: VecDeque::new(),
            blames_status: false,
            beats_due: 0,
            beats_out: 0,
            frames: 0,
            last_code: None,
            holding: false,
            silence: 0,
            burst: None,
            run: None,
            last_beats: 0,
            ledger: interface.packed.then(Ledger::default),
        })
    }

    fn take_in(&mut self, clock: &Clock, probe: &mut Probe) {
        if let Some(frame) = clock.starts {
            let changes = self.last_code.replace(frame.code).is_some_and(|code| code != frame.code);
            if self.in_flight.is_empty() {
                self.burst = Some(Burst { code: frame.code, start: clock.number, offered: None, open: true });
                let has_allowances = self.interface.variable_length() && self.interface.leeway.is_none();
                self.run = has_allowances.then(|| Run::new(&self.interface, frame, clock.number));
            }
            let in_burst = self.burst.as_mut().is_some_and(|burst| {
                burst.open &= burst.code == frame.code && frame.is_longest(&self.interface);
                burst.open
            });
            probe.coverage.event("changes of code", changes);
            probe.coverage.event("words ended by count alone", !frame.marks_last && !self.interface.packed);
            let beats = frame.codeword_beats(&self.interface);
            let catches_up =
                std::mem::replace(&mut self.last_beats, beats) > beats && !self.in_flight.is_empty();
            probe.coverage.event("words behind a longer one", catches_up && self.interface.variable_length());
            (self.frames, self.beats_due) = (self.frames + 1, frame.beats);
            let mut answer = frame.answer(&self.interface);
            if let Some(before) = self.in_flight.back_mut() {
                before.answer.fill_from(&self.interface, &mut answer);
            }
            let transaction = Transaction { number: self.frames, frame: frame.clone(), answer, in_burst };
            self.unreported.extend(self.ports.status_valid.map(|_| transaction.clone()));
            self.in_flight.push_back(transaction);
        }
        if !clock.inputs.valid {
            self.burst.iter_mut().for_each(|burst| burst.open = false);
            if let Some(newest) = self.in_flight.back_mut().filter(|_| self.beats_due > 0) {
                newest.in_burst = false;
                // A gap that the core asks for is no pause, and neither is its reset.
                let is_due = |leeway: &Leeway| leeway.beat_interval > 1 || clock.inputs.reset;
                let is_pause = !self.interface.leeway.as_ref().is_some_and(is_due);
                probe.coverage.pause(is_pause);
            }
        }
        self.beats_due -= usize::from(clock.transfers.accepted);
    }

    /// The number of the beat that is due. A frame that may end early does so where the core says.
    fn beat_due(&self, answer: &Answer, probe: &Probe) -> usize {
        if answer.may_end_early {
            return if self.is_last(probe) { answer.beats(&self.interface) - 1 } else { self.beats_out };
        }
        let due = answer.due_beats(&self.interface, self.beats_out).next().unwrap_or(self.beats_out);
        if due == self.beats_out || answer.is_specified() {
            return due;
        }
        // A word that fails may add entries to the list of the others in its frame.
        self.interface.index_of(&probe.device.get(self.ports.data)).clamp(self.beats_out, due)
    }

    fn is_last(&self, probe: &Probe) -> bool {
        self.ports.handshake.and_then(|ports| ports.last).is_some_and(|last| probe.read(last) == 1)
    }

    fn check_payload(&self, transaction: &Transaction, probe: &mut Probe) {
        let beat = transaction.answer.beat(&self.interface, self.beat_due(&transaction.answer, probe));
        probe.expect_where(self.ports.data, &beat.data, &beat.care);
        match self.ports.status {
            _ if self.ports.status_valid.is_some() => {}
            ports if self.interface.leeway.is_some() => {
                status::expect(ports, &self.interface, &transaction.answer, beat.last, probe);
            }
            Status::None => {}
            Status::Packed(status) => probe.expect_bits(status, &beat.status),
            Status::Split { count, fail } => {
                fail.iter().for_each(|&fail| probe.expect(fail, beat.status.to_u64() & 1));
                count.iter().for_each(|&count| probe.expect(count, beat.status.to_u64() >> 1));
            }
        }
        if let Some((port, due)) = self.ports.syndrome.zip(transaction.frame.syndrome(&self.interface)) {
            probe.expect_bits(port, &due);
        }
        self.ports.id.iter().for_each(|&id| probe.expect(id, transaction.frame.id as u64));
        self.ports.tag.iter().for_each(|&tag| probe.expect_bits(tag, &transaction.frame.tag));
        self.ports.keep.iter().zip(&beat.keep).for_each(|(&port, keep)| probe.expect_bits(port, keep));
        if let Some(last) = self.ports.handshake.and_then(|ports| ports.last) {
            probe.expect(last, beat.last.into());
        }
    }

    fn check_strobed_status(&mut self, strobe: usize, probe: &mut Probe) {
        let Some(transaction) = self.unreported.front() else {
            return probe.report(strobe, "1'h0, since every word has had its status".into());
        };
        status::expect(self.ports.status, &self.interface, &transaction.answer, true, probe);
        self.blames_status = probe.violation.is_some();
        if !self.blames_status {
            self.unreported.pop_front();
            self.silence = 0;
        }
    }

    /// The frame to blame, and whether for its status alone.
    fn suspect(&self) -> Option<(&Transaction, bool)> {
        let sending = self.in_flight.front().filter(|_| !self.blames_status);
        sending.map(|frame| (frame, false)).or(self.unreported.front().map(|frame| (frame, true)))
    }

    /// Holds the first beat of a frame, or the last of a list of errors, to the promised latency and interval.
    fn check_promise(&mut self, clock: &Clock, valid: usize, probe: &mut Probe) {
        let lists_errors = self.interface.lists_errors();
        let is_timed = (self.beats_out == 0 || lists_errors)
            && self.in_flight.front().is_some_and(|transaction| transaction.in_burst);
        let offered = clock.transfers.offered && (!lists_errors || self.is_last(probe));
        let Some(burst) = self.burst.as_mut().filter(|_| is_timed) else { return };
        let promise = self.interface.promises[burst.code];
        match (burst.offered, promise.latency) {
            // The word before may still have been leaving on the clock on which this one was due.
            (Some(before), _) if clock.number >= before + promise.interval as u64 + u64::from(offered) => {
                let when = if offered { " sooner" } else { "" };
                probe.report(valid, format!("1'h1{when}, since word_interval is {}", promise.interval));
            }
            (None, Some(latency)) if offered != (clock.number == burst.start + latency as u64) => {
                probe.report(valid, format!("1'h{}, since latency is {latency}", u8::from(!offered)));
            }
            _ => {}
        }
        if offered {
            probe.coverage.event("words at full rate", burst.offered.replace(clock.number).is_some());
        }
    }

    /// The newest frames, which cannot come out whole without further input.
    fn waiting_frames(&self) -> usize {
        let of_ledger = |ledger: &Ledger| ledger.waiting_frames(&self.interface);
        self.ledger.as_ref().map_or(usize::from(self.beats_due > 0), of_ledger)
    }

    /// In a packed stream, the beats that must come out even so.
    fn owed_beats(&self) -> usize {
        self.ledger.as_ref().map_or(0, |ledger| ledger.owed_beats(&self.interface))
    }

    fn check_handshake(&mut self, clock: &Clock, ports: Handshake, probe: &mut Probe) {
        let Clock { inputs, transfers, .. } = *clock;
        if self.holding && !transfers.offered {
            probe.report(ports.valid, "1'h1, since the beat was not taken".into());
        }
        if transfers.offered && self.in_flight.is_empty() {
            probe.report(ports.valid, "1'h0, since no word is in the core".into());
        }
        if let Some(ledger) = &mut self.ledger {
            ledger.clock(&self.interface, clock, ports, probe);
        } else if self.interface.leeway.is_none() {
            self.check_promise(clock, ports.valid, probe);
        }
        self.holding = transfers.offered && !inputs.ready;
        if self.holding {
            (self.burst, self.run) = (None, None);
        }
        let owes_output = self.in_flight.len() > self.waiting_frames() || self.owed_beats() > 0;
        let owes_status = self.unreported.len() > self.waiting_frames();
        let is_awaited = owes_output || owes_status || inputs.valid;
        let is_silent = !transfers.offered && !transfers.accepted && is_awaited;
        self.silence = if is_silent { self.silence + 1 } else { 0 };
        if is_silent && self.silence > self.interface.watchdog_clocks() {
            let strobe = self.ports.status_valid.filter(|_| owes_status);
            let signal = if owes_output { ports.valid } else { strobe.unwrap_or(ports.ready) };
            probe.coverage.hang = Some(self.silence as u64);
            probe.report(signal, format!("1'h1, since nothing has moved for {} clocks", self.silence));
        }
        probe.coverage.event("sink stalls", self.holding);
        probe.coverage.event("beats refused", inputs.valid && !transfers.accepted);
    }

    fn send_out(&mut self, probe: &mut Probe) {
        let Some(Transaction { answer, .. }) = self.in_flight.front() else { return };
        self.beats_out = self.beat_due(answer, probe) + 1;
        let is_whole =
            |transaction: &mut Transaction| self.beats_out == transaction.answer.beats(&self.interface);
        if let Some(Transaction { frame, answer, .. }) = self.in_flight.pop_front_if(is_whole) {
            if self.interface.variable_length() {
                probe.coverage.lengths.insert(frame.symbols.len().div_ceil(self.interface.unit_symbols()));
            }
            probe.coverage.event("tags returned", self.ports.tag.is_some());
            frame
                .labels
                .iter()
                .zip(answer.counts)
                .filter(|_| !frame.is_filler)
                .for_each(|(&label, count)| probe.coverage.word(label, count));
            self.beats_out = 0;
        }
    }
}

impl Model for Scoreboard {
    fn name(&self) -> &'static str {
        "golden model"
    }

    fn clock(&mut self, clock: &Clock, probe: &mut Probe) {
        let is_within = self.beats_due > 0;
        self.take_in(clock, probe);
        // A strict core acts on its reset at once. A user's may do so too, or only after some clocks.
        if !clock.inputs.reset || self.interface.leeway.is_none() && !self.interface.strict_axi {
            if let Some(ports) = self.ports.handshake {
                self.run
                    .iter_mut()
                    .for_each(|run| run.clock(&self.interface, clock, is_within, ports, probe));
                self.check_handshake(clock, ports, probe);
            } else if self.interface.stages > 0 {
                let Clock { inputs, transfers, .. } = *clock;
                probe.coverage.event("results held while enable is low", transfers.offered && !inputs.ready);
                let is_full = transfers.accepted && self.in_flight.len() > self.interface.stages;
                probe.coverage.event("words into full stages", is_full);
            }
            if let Some(transaction) = self.in_flight.front().filter(|_| clock.transfers.offered) {
                self.check_payload(transaction, probe);
            }
            if let Some(strobe) =
                self.ports.status_valid.filter(|&s| probe.read(s) == 1 && probe.violation.is_none())
            {
                self.check_strobed_status(strobe, probe);
            }
        }
        if probe.violation.is_some() {
            return;
        }
        if clock.inputs.reset {
            probe.coverage.event("resets of a busy core", !self.in_flight.is_empty());
            self.in_flight.clear();
            self.run = None;
            self.ledger = self.interface.packed.then(Ledger::default);
            self.unreported.clear();
            (self.beats_due, self.beats_out, self.holding, self.silence, self.burst) = (0, 0, false, 0, None);
        } else if clock.transfers.delivered {
            self.send_out(probe);
        }
    }

    fn context(&self) -> Option<String> {
        let (Transaction { number, frame, .. }, is_status) = self.suspect()?;
        let unit = if self.interface.interleave > 1 { "frame" } else { "word" };
        let mut what = frame.describe();
        if self.interface.variable_length() {
            what += &format!("; length {}", frame.symbols.len());
        }
        let part = match (is_status, self.interface.lists_errors()) {
            (true, _) => "the status".into(),
            (_, true) => format!("the list, from index {} on,", self.beats_out),
            _ => format!("beat {}", self.beats_out + 1),
        };
        Some(format!("next out: {part} of {unit} {number} ({what})"))
    }

    fn frame(&self) -> Option<Arc<Frame>> {
        self.suspect().map(|(transaction, _)| transaction.frame.clone())
    }

    fn frames_in_core(&self) -> Option<usize> {
        let frames = self.in_flight.len().max(self.unreported.len());
        match self.interface.packed {
            true => Some(frames.saturating_sub(self.waiting_frames()).max(self.owed_beats().min(1))),
            false => self.interface.leeway.as_ref().map(|_| frames),
        }
    }
}
