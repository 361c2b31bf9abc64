//! Writes the waveform of a run: every signal of the device, and beside them a commentary.

use std::io::{self, Write};

use bchgen_rtl::{Bits, VcdWriter};

use super::{Device, Frame, Inputs, Signals, Transfers};

/// Signals of a waveform that are no part of the device.
pub trait Commentary {
    /// The path and width of each.
    fn signals(&self) -> Vec<(String, usize)>;
    /// Their values on this clock, where they have one; then it takes the edge. `starts` is the frame whose first
    /// beat goes in on that edge.
    fn clock(
        &mut self,
        device: &dyn Device,
        inputs: &Inputs,
        transfers: Transfers,
        starts: Option<&Frame>,
    ) -> Vec<Option<Bits>>;
}

/// A VCD file that is being written.
pub struct Recorder<'a> {
    vcd: VcdWriter<&'a mut dyn Write>,
    commentary: Option<&'a mut dyn Commentary>,
}

impl<'a> Recorder<'a> {
    /// Starts a waveform of a device's `signals`, with the top scope `top`.
    pub fn new(
        out: &'a mut dyn Write,
        top: &str,
        signals: &Signals,
        commentary: Option<&'a mut dyn Commentary>,
    ) -> io::Result<Self> {
        let mut all = signals.list().to_vec();
        all.extend(commentary.iter().flat_map(|commentary| commentary.signals()));
        Ok(Self { vcd: VcdWriter::new(out, top, &all)?, commentary })
    }

    /// Adds a clock, on which the device has settled.
    pub(crate) fn sample(
        &mut self,
        device: &dyn Device,
        inputs: &Inputs,
        transfers: Transfers,
        starts: Option<&Frame>,
    ) -> io::Result<()> {
        let comments =
            self.commentary.as_mut().map(|commentary| commentary.clock(device, inputs, transfers, starts));
        let (mut comments, hardware) = (comments.unwrap_or_default(), device.signals().list().len());
        self.vcd.sample_with_gaps(|signal| match signal.checked_sub(hardware) {
            None => Some(device.get(signal)),
            Some(comment) => comments[comment].take(),
        })
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.vcd.finish()
    }
}
