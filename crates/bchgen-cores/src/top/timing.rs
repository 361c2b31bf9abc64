//! A core's timing, from the latencies that its units state. Building the core checks it.

use super::{data_output, error_output};
use crate::{
    decode::{datapath::Stages, holdback},
    encode::remainder,
    plan::Plan,
    stream::{framer, gather},
};

impl Plan {
    /// The clock edges from a frame's first beat into an empty decoder to its first beat out, or to the last of
    /// a list of errors.
    pub fn latency(&self, id: usize) -> usize {
        let beats = self.shape.beats(self.code(id));
        let waits_for_verdict = self.beats_out(id) == 1 || self.lists_errors();
        framer::input_registers(self) + beats - 1
            + self.decoder_delay(id)
            + 1
            + if waits_for_verdict { beats - 1 } else { 0 }
    }

    /// A beat that enters the encoder on step `s` is in its last stage on step `s + encoder_delay()`.
    pub fn encoder_delay(&self) -> usize {
        framer::LATENCY + remainder::LATENCY
    }

    /// The clock edges from the longest frame's first beat into an empty encoder to its first beat out.
    pub fn encoder_latency(&self, id: usize) -> usize {
        self.unsent_rounds(self.code(id)) * self.shape.depth + self.encoder_delay() + 1
    }

    /// The clocks that the encoder takes for the longest frame.
    pub fn encoder_interval(&self, id: usize) -> usize {
        self.encoder_rounds(self.code(id)) * self.shape.depth
    }

    /// If a frame's last beat enters the decoder on step `s`, its beat `i` passes the last stage on step
    /// `s + decoder_delay(id) + i`.
    pub fn decoder_delay(&self, id: usize) -> usize {
        let last_stage = if self.lists_errors() { error_output::last_stage } else { data_output::last_stage };
        last_stage(self, self.stages().verdict) + holdback::lag(self, self.code(id))
    }

    /// The registers that a beat passes between the decoder's port and its entering.
    pub fn input_registers(&self) -> usize {
        framer::input_registers(self)
    }

    /// The stage on which the decoder's datapath is given a frame's last round.
    pub(super) fn intake(&self) -> usize {
        framer::LATENCY + gather::latency(self)
    }

    pub(super) fn stages(&self) -> Stages {
        Stages::new(self, self.intake())
    }
}
