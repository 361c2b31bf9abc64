//! The cycle model of a planned core. It never sees the circuit, but it is not independent of it.
//!
//! Its values come from the textbook algebra. Its latencies, and the names and steps of the registers, come from
//! the plan that the circuit is built from, and its output stage mirrors the real skid stage. So it shows that the
//! circuit keeps to the plan. That the plan keeps the port rules is for the scoreboard to show.
//!
//! `timing` says on which clocks beats move, with `gearboxes` for the sides of a packed core,
//! `algebra` gives an untimed trace of each word, and `registers`
//! joins the two by the plan's schedule. What the beats hold is the scoreboard's business.

mod algebra;
mod calendar;
mod gearboxes;
mod listing;
mod registers;
#[cfg(test)]
mod tests;
pub(crate) mod timing;
pub(crate) mod trace;

use std::sync::Arc;

use bchgen_cores::Plan;
use bchgen_rtl::Module;

use crate::bench::{Bench, Clock, Model, Probe, Report};
use crate::drive::{Circuit, CoreKind, Device, Interface, Signals};
use crate::error::Error;
use crate::stimulus::Stimulus;
use registers::Registers;
use timing::Timing;

/// Knows a planned core's handshakes on every clock, and its named registers wherever they are defined.
pub struct CycleModel<'a> {
    plan: &'a Plan,
    interface: Interface,
    ready: usize,
    valid: usize,
    /// In a decoder that lists errors, whether its last stage has an entry.
    list_entry: Option<usize>,
    timing: Timing<'a>,
    registers: Option<Registers<'a>>,
}

impl<'a> CycleModel<'a> {
    /// The model, unless the core takes whole words. `signals` only tells it the indices of the names, and must
    /// have every name of the schedule.
    pub fn new(plan: &'a Plan, core: CoreKind, signals: &Signals) -> Result<Option<Self>, Error> {
        if plan.options().takes_whole_words() {
            return Ok(None);
        }
        Ok(Some(Self {
            plan,
            interface: Interface::planned(plan, core),
            ready: signals.find("s_axis_tready")?,
            valid: signals.find("m_axis_tvalid")?,
            list_entry: plan
                .schedule()
                .list_entry()
                .filter(|_| core == CoreKind::Decoder)
                .map(|name| signals.find(name))
                .transpose()?,
            timing: Timing::new(plan, core),
            registers: (core == CoreKind::Decoder).then(|| Registers::new(plan, signals)).transpose()?,
        }))
    }
}

impl Model for CycleModel<'_> {
    fn name(&self) -> &'static str {
        "cycle model"
    }

    /// The last word leaves, and then what stands on the inputs has to reach every stage.
    fn clocks_to_rest(&self) -> Option<usize> {
        Some(2 * self.interface.transit_clocks())
    }

    fn clock(&mut self, clock: &Clock, probe: &mut Probe) {
        self.registers.iter_mut().for_each(|registers| registers.check(self.timing.step(), probe));
        let may_move = !(self.interface.strict_axi && clock.inputs.reset);
        probe.expect(self.ready, (may_move && self.timing.ready()).into());
        probe.expect(self.valid, (may_move && self.timing.valid()).into());
        if probe.violation.is_some() {
            return;
        }
        if clock.inputs.reset {
            self.timing = Timing::new(self.plan, self.interface.core);
            return self.registers.iter_mut().for_each(Registers::reset);
        }
        self.list_entry.into_iter().for_each(|entry| self.timing.observe_list(probe.read(entry) == 1));
        if let (Some(entry), Some(registers)) =
            (self.timing.edge(clock.inputs, clock.starts), &mut self.registers)
        {
            entry.starts.iter().for_each(|frame| registers.begin(&self.interface, frame));
            registers.enter(&entry);
        }
    }
}

/// Holds any module that claims to be a core of `plan` to the golden and the cycle model, in the built-in
/// simulator and from a power-up full of noise.
pub fn check(
    plan: &Plan,
    core: CoreKind,
    module: &Arc<Module>,
    stimulus: &Stimulus,
) -> Result<Report, Error> {
    let (interface, mut circuit) = (Interface::planned(plan, core), Circuit::new(module));
    circuit.randomise(stimulus.seed);
    let model = CycleModel::new(plan, core, circuit.signals())?;
    let mut bench = Bench::new(&interface, &mut circuit)?;
    if let Some(model) = model {
        bench.model(Box::new(model));
    }
    bench.run(stimulus)
}
