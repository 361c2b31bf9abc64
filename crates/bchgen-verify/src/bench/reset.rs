//! The rule of AXI4-Stream that no beat can move during a reset.

use crate::bench::{Clock, Model, Probe};
use crate::drive::Interface;
use crate::drive::ports::Ports;

/// Holds `s_axis_tready` and `m_axis_tvalid` low on every clock of a reset, the first too.
pub(super) struct QuietReset {
    signals: Vec<usize>,
}

impl QuietReset {
    /// The rule, if the core is held to it.
    pub fn new(interface: &Interface, ports: &Ports) -> Option<Self> {
        let leeway = interface.leeway.as_ref();
        let applies = interface.strict_axi && leeway.is_none_or(|leeway| leeway.has_reset);
        let handshake = ports.handshake.filter(|_| applies)?;
        // A user's core that cannot refuse a beat has a constant in place of the port.
        let ready = leeway.is_none_or(|leeway| leeway.word_intervals.is_none()).then_some(handshake.ready);
        Some(Self { signals: ready.into_iter().chain([handshake.valid]).collect() })
    }
}

impl Model for QuietReset {
    fn name(&self) -> &'static str {
        "AXI reset rule"
    }

    fn clock(&mut self, clock: &Clock, probe: &mut Probe) {
        if !clock.inputs.reset {
            return;
        }
        probe.coverage.event("beats offered in a reset", clock.inputs.valid);
        if let Some(&signal) = self.signals.iter().find(|&&signal| probe.read(signal) == 1) {
            probe.report(signal, "1'h0, since aresetn is low".into());
        }
    }
}
