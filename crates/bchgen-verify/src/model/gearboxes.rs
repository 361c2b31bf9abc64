//! When beats move through the sides of a packed core: how many symbols each gearbox holds.

use std::collections::VecDeque;
use std::sync::Arc;

use bchgen_cores::{Gearbox, Plan};

use crate::drive::{CoreKind, Frame};

struct Level {
    gearbox: Gearbox,
    held: usize,
    /// The symbols of the current frame that have come in, and that have gone out.
    taken: usize,
    given: usize,
    had_beat: bool,
}

impl Level {
    fn new(gearbox: Gearbox) -> Self {
        Self { gearbox, held: 0, taken: 0, given: 0, had_beat: false }
    }

    /// The symbols that come in if it `takes` a beat, and those that go out if it `gives` one.
    fn moves(&self, takes: bool, gives: bool) -> (usize, usize) {
        let (into, out) = (
            self.gearbox.takes.behind(self.taken, self.gearbox.frame),
            self.gearbox.gives.behind(self.given, self.gearbox.frame),
        );
        (if takes { into } else { 0 }, if gives { out } else { 0 })
    }

    fn has_beat(&self) -> bool {
        self.held >= self.moves(false, true).1
    }

    fn can_give(&self) -> bool {
        self.has_beat() && (self.had_beat || !self.gearbox.builds_stock)
    }

    fn can_take(&self, gives: bool) -> bool {
        let (into, out) = self.moves(true, gives);
        self.held - out + into <= self.gearbox.capacity
    }

    fn step(&mut self, takes: bool, gives: bool) {
        let ((into, out), frame) = (self.moves(takes, gives), self.gearbox.frame);
        self.had_beat = self.has_beat();
        (self.taken, self.given) = ((self.taken + into) % frame, (self.given + out) % frame);
        self.held = self.held + into - out;
    }
}

/// The input side.
pub(super) struct Unpacker {
    level: Level,
    /// The frames that have begun to come in, and not to leave.
    waiting: VecDeque<Arc<Frame>>,
}

impl Unpacker {
    pub fn can_take(&self, framer_ready: bool) -> bool {
        self.level.can_take(framer_ready && self.level.can_give())
    }

    /// Takes a step. If the framer gets a beat, this holds the frame that it is the first of, if any.
    pub fn step(
        &mut self,
        takes: bool,
        starts: Option<&Arc<Frame>>,
        framer_ready: bool,
    ) -> Option<Option<Arc<Frame>>> {
        let (gives, is_first) = (framer_ready && self.level.can_give(), self.level.given == 0);
        self.level.step(takes, gives);
        self.waiting.extend(starts.cloned());
        gives.then(|| self.waiting.pop_front_if(|_| is_first))
    }
}

/// What decides when a packer gets a beat.
enum Feeder {
    /// The encoder's framer, which holds a beat back that would find no room.
    Framer,
    /// A queue with so many beats in it.
    Queue(usize),
    /// The last stage of a decoder that is never too fast.
    Pipeline,
}

/// The output side. Its level is that which the feeder goes by, and so runs ahead of the packer's own.
pub(super) struct Packer {
    level: Level,
    feeder: Feeder,
    /// Whether each step that is still to show at the output has sent a beat.
    sent: VecDeque<bool>,
}

impl Packer {
    fn can_take(&self) -> bool {
        self.level.can_take(self.level.can_give())
    }

    pub fn blocks_framer(&self) -> bool {
        matches!(self.feeder, Feeder::Framer) && !self.can_take()
    }

    /// Takes a step on which a beat `enters` the pipeline or not, and its last stage `offers` one or not. Returns
    /// whether a full beat is on offer.
    pub fn step(&mut self, enters: bool, offers: bool) -> bool {
        let (has_room, gives) = (self.can_take(), self.level.can_give());
        let takes = match &mut self.feeder {
            Feeder::Framer => enters,
            Feeder::Pipeline => offers,
            Feeder::Queue(beats) => {
                let reads = *beats > 0 && has_room;
                *beats = *beats + usize::from(offers) - usize::from(reads);
                reads
            }
        };
        self.level.step(takes, gives);
        self.sent.push_back(gives);
        self.sent.pop_front() == Some(true)
    }
}

/// Those that a core has, just after a reset.
pub(super) fn sides(plan: &Plan, core: CoreKind) -> (Option<Unpacker>, Option<Packer>) {
    let packing = if core == CoreKind::Encoder { plan.encoder_packing() } else { plan.decoder_packing() };
    let (feeder, ahead) = match (core, packing.queue) {
        (CoreKind::Encoder, _) => (Feeder::Framer, plan.encoder_delay()),
        (_, Some(_)) => (Feeder::Queue(0), 1),
        (_, None) => (Feeder::Pipeline, 0),
    };
    let unpacker =
        packing.unpacker.map(|gearbox| Unpacker { level: Level::new(gearbox), waiting: VecDeque::new() });
    let sent = vec![false; ahead + 1].into();
    (unpacker, packing.packer.map(|gearbox| Packer { level: Level::new(gearbox), feeder, sent }))
}
