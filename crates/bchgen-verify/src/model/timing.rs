//! When beats move: a few counters and the occupancy of the output stage.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use bchgen_cores::{Emit, Plan};

use super::gearboxes::{self, Packer, Unpacker};
use super::listing::Listing;
use crate::drive::{CoreKind, Frame, Inputs, Interface};

/// A beat that enters the pipeline, from the source or as padding.
#[derive(Clone)]
pub(crate) struct Entry {
    /// The frame that it is the first of.
    pub starts: Option<Arc<Frame>>,
    pub step: u64,
    pub beat: usize,
    pub is_last: bool,
    pub is_padding: bool,
}

/// A round of one slot, as it enters the decoder's datapath.
pub(crate) struct Turn {
    pub round: usize,
    /// The step from which the schedule counts for it.
    pub step: u64,
    pub is_last: bool,
}

impl Entry {
    /// What this beat sends into a decoder's datapath of the word in `slot`: a round if it ends one, or behind a
    /// sorter every round if it ends the frame.
    pub fn turns(&self, plan: &Plan, slot: usize) -> impl Iterator<Item = Turn> {
        let (depth, sorts) = (plan.shape().depth, plan.sorts());
        let latest = self.beat / depth;
        let rounds = match sorts {
            true if self.is_last => 0..latest + 1,
            false if (self.beat + 1).is_multiple_of(depth) => latest..latest + 1,
            _ => 0..0,
        };
        rounds.map(move |round| Turn {
            round,
            step: self.step + if sorts { plan.sorted_entry(slot, round) } else { slot } as u64,
            is_last: self.is_last && round == latest,
        })
    }
}

/// A beat from the source.
struct Offer {
    starts: Option<Arc<Frame>>,
    last: bool,
}

/// How long a frame is, in beats.
#[derive(Clone, Copy, Default)]
struct Extent {
    id: usize,
    /// Those that the source sends, if `tlast` does not come earlier.
    taken: usize,
    /// Those that pass the pipeline.
    beats: usize,
    /// Those that come out; for a list of errors, the most.
    sent: usize,
}

impl Extent {
    fn of(plan: &Plan, core: CoreKind, frame: &Frame) -> Self {
        let (id, code, shape) = (frame.id, plan.code(frame.id), plan.shape());
        let (parity, is_encoder) = (code.length() - code.k(), core == CoreKind::Encoder);
        if is_encoder && plan.encoder_overhang() > 0 {
            let lanes = plan.options().width / plan.options().interleave;
            let beats = code.length() / lanes;
            return Self { id, taken: code.k().div_ceil(lanes), beats, sent: beats };
        }
        if !plan.variable_length() {
            return match is_encoder {
                true => Self::in_encoder(plan, id, shape.message_beats(code), code.k()),
                false => {
                    Self { id, taken: shape.beats(code), beats: shape.beats(code), sent: plan.beats_out(id) }
                }
            };
        }
        // The words of a ragged frame count as long as the next frame that has whole units.
        let is_whole = |lanes: &usize| (lanes * shape.channels).is_multiple_of(plan.unit_symbols());
        let grain = (1..plan.unit_symbols()).find(is_whole).unwrap_or(plan.unit_symbols());
        let grains = (frame.last_units * plan.unit_symbols()).div_ceil(grain * shape.channels);
        let (longest, padding) =
            if is_encoder { (code.k(), 0) } else { (code.length(), parity.next_multiple_of(grain) - parity) };
        let length =
            longest.min((frame.beats.div_ceil(shape.depth) - 1) * shape.lanes + grains * grain - padding);
        if is_encoder {
            return Self::in_encoder(plan, id, frame.beats, length);
        }
        let beats_of = |symbols: usize| symbols.div_ceil(shape.lanes) * shape.depth;
        let (beats, sends_all) = (beats_of(length), plan.options().emit != Emit::Message);
        let sent = if sends_all { beats } else { beats_of(length.saturating_sub(parity)).max(1) };
        Self { id, taken: frame.beats, beats, sent }
    }

    /// For messages of `length` symbols each.
    fn in_encoder(plan: &Plan, id: usize, taken: usize, length: usize) -> Self {
        let (code, shape) = (plan.code(id), plan.shape());
        let (parity, beats_of) =
            (code.length() - code.k(), |symbols: usize| symbols.div_ceil(shape.lanes) * shape.depth);
        let (beats, sent) = match plan.options().parity_only {
            true if shape.rounds(code) > 1 => (beats_of(length) + beats_of(parity), beats_of(parity)),
            _ => (beats_of(length + parity), beats_of(length + parity)),
        };
        Self { id, taken, beats, sent }
    }
}

/// A pipeline of fixed latency under one clock enable, which ends in a two-entry skid stage. The latencies are
/// the plan's, and `run` and `valid` follow the same equations as the circuit's registers.
pub(crate) struct Timing<'a> {
    plan: &'a Plan,
    core: CoreKind,
    /// The clock enable. It is low while the skid entry is full.
    run: bool,
    valid: bool,
    /// The clocks so far on which `run` was high.
    step: u64,
    /// What the input register holds, in a core that has one.
    held: Option<Offer>,
    /// The next beat of the frame that is entering.
    beat: usize,
    frame: Extent,
    padding: bool,
    /// The step on which the latest frame's last beat entered, and that frame.
    latest: Option<(u64, Extent)>,
    /// The steps on which the last stage holds a beat.
    offers: VecDeque<Range<u64>>,
    listing: Option<Listing>,
    unpacker: Option<Unpacker>,
    packer: Option<Packer>,
}

impl<'a> Timing<'a> {
    /// Just after a reset.
    pub fn new(plan: &'a Plan, core: CoreKind) -> Self {
        let (offers, (unpacker, packer)) = (VecDeque::new(), gearboxes::sides(plan, core));
        Self {
            plan,
            core,
            run: true,
            valid: false,
            step: 0,
            beat: 0,
            held: None,
            frame: Extent::default(),
            padding: false,
            latest: None,
            offers,
            listing: Listing::new(Interface::planned(plan, core)),
            unpacker,
            packer,
        }
    }

    pub fn step(&self) -> u64 {
        self.step
    }

    /// `s_axis_tready`
    pub fn ready(&self) -> bool {
        let takes = self.framer_ready();
        self.unpacker.as_ref().map_or(takes, |unpacker| self.run && unpacker.can_take(takes))
    }

    fn framer_ready(&self) -> bool {
        self.run && (self.has_register() && self.held.is_none() || !self.padding && !self.is_blocked())
    }

    /// `m_axis_tvalid`
    pub fn valid(&self) -> bool {
        self.valid
    }

    /// Tells the model, before an edge, whether the last stage of a decoder that lists errors has an entry.
    pub fn observe_list(&mut self, has_entry: bool) {
        self.listing.iter_mut().for_each(|listing| listing.circuit_has_entry = has_entry);
    }

    fn has_register(&self) -> bool {
        self.core == CoreKind::Decoder && self.plan.input_registers() > 0
    }

    /// A decoder holds back a frame's last beat until its units will be free for that frame, and any beat
    /// during a pause. A packed encoder holds any beat back until its packer will have room.
    fn is_blocked(&self) -> bool {
        if self.packer.as_ref().is_some_and(Packer::blocks_framer) {
            return true;
        }
        let (plan, Some((step, previous))) = (self.plan, self.latest) else { return false };
        let waiting = self.held.as_ref().and_then(|offer| offer.starts.as_ref()).filter(|_| self.beat == 0);
        let frame = waiting.map_or(self.frame, |frame| Extent::of(plan, self.core, frame));
        let spacing = match plan.variable_length() {
            true => plan.least_interval(previous.id).max(previous.beats),
            false => plan.spacing(previous.id, frame.id),
        };
        self.step <= step + plan.pause() as u64
            || self.beat + 1 == frame.beats && self.step < step + spacing as u64
    }

    /// Takes an edge without reset. `starts` is the frame whose first beat is taken on it.
    pub fn edge(&mut self, inputs: &Inputs, starts: Option<&Arc<Frame>>) -> Option<Entry> {
        let (is_taken, framer_ready) = (inputs.valid && self.ready(), self.framer_ready());
        let taken = match &mut self.unpacker {
            Some(unpacker) if self.run => unpacker.step(is_taken, starts, framer_ready),
            _ => is_taken.then(|| starts.cloned()),
        };
        let mut taken =
            taken.map(|starts| Offer { starts, last: inputs.last && !self.plan.options().packed });
        let may_enter = self.run && !self.is_blocked();
        let offer = match (may_enter, self.padding, self.has_register()) {
            (false, ..) => None,
            (_, true, _) => Some(Offer { starts: None, last: true }),
            (_, _, true) => self.held.take(),
            (_, _, false) => taken.take(),
        };
        self.held = taken.or(self.held.take());
        let entry = offer.map(|offer| self.enter(offer));
        while self.offers.pop_front_if(|steps| steps.end <= self.step).is_some() {}
        let offer = self.offers.front().is_some_and(|steps| steps.contains(&self.step))
            | self.listing.as_mut().is_some_and(|listing| listing.has_unspecified_entry(self.step));
        let offer = match &mut self.packer {
            Some(packer) if self.run => packer.step(entry.is_some(), offer),
            _ => offer,
        };
        let free = !self.valid || inputs.ready;
        self.step += u64::from(self.run);
        if free {
            self.valid = !self.run || offer;
        }
        self.run = free || self.run && !offer;
        entry
    }

    fn enter(&mut self, Offer { starts, last }: Offer) -> Entry {
        if let Some(frame) = &starts {
            self.frame = Extent::of(self.plan, self.core, frame);
            self.listing.iter_mut().for_each(|listing| listing.begin(frame));
        }
        let (plan, step, Extent { id, taken, beats, sent }) = (self.plan, self.step, self.frame);
        let entry = Entry {
            starts,
            step,
            beat: self.beat,
            is_last: self.beat + 1 == beats,
            is_padding: self.padding,
        };
        if self.core == CoreKind::Encoder {
            let due = step + plan.encoder_delay() as u64;
            self.offers.extend((self.beat + sent >= beats).then_some(due..due + 1));
        } else if entry.is_last {
            // The last beat out carries the verdict, so it waits for the slot of the frame's last beat. A weaver
            // has every verdict before it sends a beat.
            let first = step + plan.decoder_delay(id) as u64;
            let (early, end) = (sent as u64 - 1, first + if plan.sorts() { sent } else { beats } as u64);
            match &mut self.listing {
                Some(listing) => self.offers.extend(listing.book(first..end)),
                None => self.offers.push_back(first..first + early),
            }
            self.offers.push_back(end - 1..end);
            self.latest = Some((step, self.frame));
        }
        self.padding = !entry.is_last && (last || self.beat + 1 == taken);
        self.beat = if entry.is_last { 0 } else { self.beat + 1 };
        entry
    }
}
