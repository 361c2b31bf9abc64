//! Whether the decoder sorts a frame into its words, so that its datapath holds one word at a time.
//!
//! Words that take turns beat by beat need a copy of every loop register each. Sorted words need one, and two
//! memories of two frames instead: one before the datapath, and one behind it.

use super::{Plan, Shape, size};
use crate::{Options, bits::bits_for};

/// The logic cells of the counters around the two memories.
const CONTROL_AREA: usize = 120;
/// The flip-flops of the sequencer and the verdict, of which each word that takes turns has its own.
const SLOT_AREA: usize = 24;

/// How a memory holds two frames. An address is a round, a slot and one bit for the frame, side by side.
#[derive(Clone, Copy)]
pub(crate) struct FrameLayout {
    pub slots: usize,
    pub rounds: usize,
}

impl FrameLayout {
    fn depth_by(highest: usize, lowest: usize) -> usize {
        highest * 2 * lowest.next_power_of_two()
    }

    /// Whether the slot has the address's highest bits. The count in the lowest is rounded up to a power of two.
    pub fn is_by_slot(self) -> bool {
        Self::depth_by(self.slots, self.rounds) == self.depth()
    }

    /// The memory's places.
    pub fn depth(self) -> usize {
        Self::depth_by(self.slots, self.rounds).min(Self::depth_by(self.rounds, self.slots))
    }

    pub fn address_bits(self) -> usize {
        bits_for(self.depth() - 1)
    }
}

impl Plan {
    /// Whether the decoder sorts each frame into its words, which pass the datapath one after another.
    pub fn sorts(&self) -> bool {
        self.sorted.is_some()
    }

    /// The plan of the decoder's units from the syndromes to the corrected beat. Behind a sorter, it is one
    /// whose frame has a single slot.
    pub fn datapath(&self) -> &Self {
        self.sorted.as_deref().unwrap_or(self)
    }

    /// The memory before the datapath.
    pub(crate) fn sorter_layout(&self) -> FrameLayout {
        FrameLayout { slots: self.shape.depth, rounds: self.most_rounds() }
    }

    /// The memory behind it, which holds only what is sent.
    pub(crate) fn weaver_layout(&self) -> FrameLayout {
        let rounds = (0..self.codes.len()).map(|id| self.datapath().beats_out(id)).max().unwrap_or(1);
        FrameLayout { slots: self.shape.depth, rounds }
    }

    /// A sorted frame's delay grows with its length, so a short one would catch up with a long one. And a list of
    /// errors is asked for to save the memories.
    fn may_sort(&self) -> bool {
        let has_one_length = !self.variable_length() && self.fewest_rounds() == self.most_rounds();
        self.shape.depth > 1 && has_one_length && !self.lists_errors()
    }

    /// This plan with a sorter, if that meets the options and is the smaller.
    pub(super) fn sorted_if_smaller(self, latency: fn(&Self) -> usize) -> Self {
        if !self.may_sort() {
            return self;
        }
        let options = Options {
            interleave: self.shape.channels,
            word_interval: self.options.word_interval.map(|interval| interval / self.shape.depth),
            ..self.options.clone()
        };
        let datapath = Self { options, shape: Shape { depth: 1, ..self.shape }, ..self.clone() };
        let mut sorted = Self { sorted: Some(Box::new(datapath)), ..self.clone() };
        let is_in_time = sorted.choose_solver(latency).is_ok();
        if is_in_time && sorted.whole_area(latency) < self.whole_area(latency) { sorted } else { self }
    }

    /// An estimate of the decoder in logic cells, with a block of RAM as the share of the device that it is.
    fn whole_area(&self, latency: fn(&Self) -> usize) -> usize {
        let (datapath, width) = (self.datapath(), self.shape.width());
        let sent = width * self.symbol_bits();
        let received = sent + if self.equation.erasures { width } else { 0 };
        let ram = |beats: usize, bits| self.device.ram_area(beats, bits);
        // The buffer holds a beat for each step of the datapath's latency.
        let common = size::decoder_area(datapath, &self.solver) + ram(latency(datapath), sent);
        if !self.sorts() {
            return common + self.shape.depth * (2 * received + SLOT_AREA);
        }
        let memories = ram(self.sorter_layout().depth(), received) + ram(self.weaver_layout().depth(), sent);
        common + memories + CONTROL_AREA + self.status_bits()
    }
}
