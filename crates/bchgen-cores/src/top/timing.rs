//! A core's timing, from the latencies that its units state. Building the core checks it.

use super::{data_output, error_output};
use crate::{
    decode::{datapath::Stages, holdback},
    encode::remainder,
    plan::{Packing, Plan},
    stream::{
        framer, gather,
        packing::{packer, queue, unpacker},
        sorting::{sorter, weaver},
    },
};

impl Plan {
    /// The clock edges from a frame's first beat into an empty decoder to its first beat out, or to the last of
    /// a list of errors. Where frames share beats, it is the most that any frame takes.
    pub fn latency(&self, id: usize) -> usize {
        let beats = self.shape.beats(self.code(id));
        let waits_for_verdict = self.beats_out(id) == 1 || self.lists_errors();
        let Packing { unpacker, queue, packer } = self.decoder_packing();
        let entering = unpacker.map_or(beats - 1, |_| self.touched_beats() - 1 + unpacker::MOST_LATENCY);
        framer::input_registers(self)
            + entering
            + self.decoder_delay(id)
            + queue.map_or(0, |_| queue::MOST_LATENCY)
            + packer.map_or(0, |_| packer::LATENCY)
            + 1
            + if waits_for_verdict { beats - 1 } else { 0 }
    }

    /// A beat that enters the encoder on step `s` is in its last stage on step `s + encoder_delay()`.
    pub fn encoder_delay(&self) -> usize {
        framer::LATENCY + remainder::LATENCY
    }

    /// The clock edges from the longest frame's first beat into an empty encoder to its first beat out.
    pub fn encoder_latency(&self, id: usize) -> usize {
        let Packing { unpacker, packer, .. } = self.encoder_packing();
        unpacker.map_or(0, |unpacker| unpacker.gives.usual.div_ceil(unpacker.takes.usual))
            + self.unsent_rounds(self.code(id)) * self.shape.depth
            + self.encoder_delay()
            + packer.map_or(0, |packer| packer::LATENCY + usize::from(packer.builds_stock))
            + 1
    }

    /// The clocks that the encoder takes for the longest frame.
    pub fn encoder_interval(&self, id: usize) -> usize {
        self.port_beats(id).max(self.encoder_rounds(self.code(id)) * self.shape.depth)
    }

    /// If a frame's last beat enters the decoder on step `s`, its beat `i` passes the last stage on step
    /// `s + decoder_delay(id) + i`.
    pub fn decoder_delay(&self, id: usize) -> usize {
        if self.sorts() {
            let last_round = self.shape.rounds(self.code(id)) - 1;
            let last_word =
                self.sorted_entry(self.shape.depth - 1, last_round) + self.datapath().decoder_delay(id);
            return last_word + last_round + weaver::LATENCY;
        }
        let last_stage = if self.lists_errors() { error_output::last_stage } else { data_output::last_stage };
        last_stage(self, self.stages().verdict) + holdback::lag(self, self.code(id))
    }

    /// In a decoder that sorts, the steps from a frame's last beat entering to the beat of `slot` and `round`
    /// entering the datapath.
    pub fn sorted_entry(&self, slot: usize, round: usize) -> usize {
        sorter::delay(self, slot, round)
    }

    /// The registers that a beat passes between the decoder's port and its entering.
    pub fn input_registers(&self) -> usize {
        framer::input_registers(self)
    }

    /// The stage on which the decoder's datapath is given a frame's last round.
    pub(super) fn intake(&self) -> usize {
        framer::LATENCY + gather::latency(self)
    }

    pub(crate) fn stages(&self) -> Stages {
        Stages::new(self, self.intake())
    }
}
