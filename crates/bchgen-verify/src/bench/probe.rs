//! How a model states what it expects of a device.

use std::fmt;
use std::sync::Arc;

use bchgen_rtl::Bits;

use crate::drive::{Device, Frame, Inputs, Transfers};
use crate::report::Coverage;

/// One clock, as a model sees it: the inputs are set and the edge is still to come.
#[derive(Clone, Copy)]
pub struct Clock<'a> {
    /// Counts from 0, which is the first reset. No model is shown that one.
    pub number: u64,
    /// What the bench drives.
    pub inputs: &'a Inputs,
    /// The device's handshakes.
    pub transfers: Transfers,
    /// The frame whose first beat goes in on this edge.
    pub starts: Option<&'a Arc<Frame>>,
}

/// Knows what some signals of a device must hold. It begins as a core that has just been reset.
pub trait Model {
    /// What a report calls it.
    fn name(&self) -> &'static str;
    /// Tells the probe every value that is defined on this clock, then takes the edge.
    fn clock(&mut self, clock: &Clock, probe: &mut Probe);
    /// The words in the core, for the report of a mismatch.
    fn context(&self) -> Option<String> {
        None
    }
    /// The frame that [`context`](Self::context) speaks of.
    fn frame(&self) -> Option<Arc<Frame>> {
        None
    }
    /// The frames that the core still holds, where its ports alone do not tell.
    fn frames_in_core(&self) -> Option<usize> {
        None
    }
    /// The clocks after which a core that is left alone changes no signal, if it promises that.
    fn clocks_to_rest(&self) -> Option<usize> {
        None
    }
}

/// The first difference of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    /// The clock, from 0 at the first reset.
    pub clock: u64,
    /// The path of the signal.
    pub signal: String,
    /// Who says what.
    pub values: Vec<(String, String)>,
    /// The words that were in the core, if that is known.
    pub context: Option<String>,
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "mismatch at clock {} on {}", self.clock, self.signal)?;
        let column = self.values.iter().map(|(party, _)| party.len()).max().unwrap_or(0);
        self.values.iter().try_for_each(|(party, value)| write!(f, "\n  {party:column$}  {value}"))?;
        self.context.iter().try_for_each(|context| write!(f, "\n  {context}"))
    }
}

/// Compares expected values with a device, and keeps the first difference.
pub struct Probe<'a> {
    pub(crate) device: &'a dyn Device,
    pub(crate) coverage: &'a mut Coverage,
    /// How often each signal was compared.
    pub(crate) tally: &'a mut [u64],
    /// The signal, and what was expected of it.
    pub(crate) violation: Option<(usize, String)>,
}

impl Probe<'_> {
    /// Reads a signal, for a model that takes its timing from the device.
    pub fn read(&self, signal: usize) -> u64 {
        self.device.get_u64(signal)
    }

    /// A signal of at most 64 bits must hold `value`.
    pub fn expect(&mut self, signal: usize, value: u64) {
        self.tally[signal] += 1;
        if self.device.get_u64(signal) != value {
            self.report(signal, format!("{}'h{value:x}", self.device.signals().width(signal)));
        }
    }

    /// A signal must hold `value`.
    pub fn expect_bits(&mut self, signal: usize, value: &Bits) {
        self.tally[signal] += 1;
        if self.device.get(signal) != *value {
            self.report(signal, format!("{value:?}"));
        }
    }

    /// The bits of a signal that are high in `care` must be those of `value`, and any above `value` must be low.
    pub fn expect_where(&mut self, signal: usize, value: &Bits, care: &Bits) {
        if let padding @ 1.. = self.device.signals().width(signal).saturating_sub(value.width()) {
            let (zeros, ones) = (Bits::zero(padding), Bits::ones(padding));
            return self.expect_where(signal, &Bits::concat([value, &zeros]), &Bits::concat([care, &ones]));
        }
        self.tally[signal] += 1;
        let found = self.device.get(signal);
        let mut words = found.words().iter().zip(value.words()).zip(care.words());
        if words.any(|((found, value), care)| (found ^ value) & care != 0) {
            let mask =
                if care.count_ones() == care.width() { String::new() } else { format!(" in {care:?}") };
            self.report(signal, format!("{value:?}{mask}"));
        }
    }

    /// The signal is wrong; `expected` says what it should be.
    pub fn report(&mut self, signal: usize, expected: String) {
        self.violation.get_or_insert((signal, expected));
    }
}
