//! Runs a stimulus through a device, and compares models and outside simulators with it on every clock.

mod allowance;
mod cosimulation;
mod ledger;
mod probe;
mod reset;
mod rest;
mod scoreboard;
mod status;
#[cfg(test)]
mod tests;

use std::io::Write;
use std::sync::Arc;

use crate::drive::ports::Ports;
use crate::drive::{Device, Frame, Interface, Recorder};
use crate::error::Error;
use crate::outside::rows::{Layout, Rows};
use crate::outside::{Icarus, Verilator, Verilog};
use crate::report::Coverage;
use crate::report::history::History;
use crate::stimulus::{Effort, Stimulus, StreamDriver};
use cosimulation::{BATCH_CLOCKS, Cosimulation};
pub use probe::{Clock, Mismatch, Model, Probe};
use reset::QuietReset;
use scoreboard::Scoreboard;

/// What a run found.
pub struct Report {
    /// What was exercised, up to the mismatch if there is one.
    pub coverage: Coverage,
    /// The names of the models, the device and the outside simulators.
    pub parties: Vec<String>,
    /// The registers on which Verilator and the device were compared.
    pub registers: usize,
    /// The registers that Verilator did not find in the Verilog.
    pub absent: Vec<String>,
    /// The first difference, at which the run stopped.
    pub mismatch: Option<Mismatch>,
    /// The frame that was due to come out when the run stopped.
    pub frame: Option<Arc<Frame>>,
    /// The last clocks, if there were outside simulators or [`Bench::keep_history`] asked for them.
    pub history: History,
}

/// A device with all that is to be compared with it. The golden model and the port rules always are.
pub struct Bench<'a> {
    interface: &'a Interface,
    device: &'a mut dyn Device,
    ports: Ports,
    models: Vec<Box<dyn Model + 'a>>,
    verilator: Option<&'a Verilog>,
    icarus: Option<&'a Verilog>,
    compares_registers: bool,
    keeps_history: bool,
    waveform: Option<Recorder<'a>>,
    progress: Option<&'a dyn Fn(&Coverage)>,
}

impl<'a> Bench<'a> {
    /// Fails if the device's ports are not those of the interface.
    pub fn new(interface: &'a Interface, device: &'a mut dyn Device) -> Result<Self, Error> {
        let ports = Ports::new(interface, device.signals())?;
        let mut models: Vec<Box<dyn Model>> = vec![Box::new(Scoreboard::new(interface, device.signals())?)];
        models.extend(QuietReset::new(interface, &ports).map(|rule| Box::new(rule) as _));
        Ok(Self {
            interface,
            ports,
            models,
            device,
            verilator: None,
            icarus: None,
            compares_registers: true,
            keeps_history: false,
            waveform: None,
            progress: None,
        })
    }

    /// Adds a model.
    pub fn model(&mut self, model: Box<dyn Model + 'a>) -> &mut Self {
        self.models.push(model);
        self
    }

    /// Has Verilator run the Verilog, which must agree with the device on its outputs and registers.
    pub fn verilator(&mut self, verilog: &'a Verilog) -> &mut Self {
        self.verilator = Some(verilog);
        self
    }

    /// Has Icarus run the Verilog from all X, with X on the idle inputs. It must agree on the handshakes and on
    /// every valid payload.
    pub fn icarus(&mut self, verilog: &'a Verilog) -> &mut Self {
        self.icarus = Some(verilog);
        self
    }

    /// Compares Verilator with the device on the ports alone.
    pub fn ports_only(&mut self) -> &mut Self {
        self.compares_registers = false;
        self
    }

    /// Fills [`Report::history`].
    pub fn keep_history(&mut self) -> &mut Self {
        self.keeps_history = true;
        self
    }

    /// Writes every signal of the device, on every clock, as a VCD with the top scope `top`.
    pub fn waveform(&mut self, out: &'a mut dyn Write, top: &str) -> Result<&mut Self, Error> {
        let recorder = Recorder::new(out, top, self.device.signals(), None)?;
        Ok(self.record(recorder))
    }

    /// Has `recorder` write every clock.
    pub fn record(&mut self, recorder: Recorder<'a>) -> &mut Self {
        self.waveform = Some(recorder);
        self
    }

    /// Calls `report` every few thousand clocks.
    pub fn progress(&mut self, report: &'a dyn Fn(&Coverage)) -> &mut Self {
        self.progress = Some(report);
        self
    }

    /// Runs to the end of the stimulus, or to the first mismatch.
    pub fn run(mut self, stimulus: &Stimulus) -> Result<Report, Error> {
        let mut cosimulation = self.cosimulation(stimulus)?;
        let is_recorded = self.keeps_history || !cosimulation.simulators.is_empty();
        let mut driver = StreamDriver::new(self.interface, stimulus);
        let (mut coverage, mut tally) = (Coverage::default(), vec![0; self.device.signals().list().len()]);
        let mut mismatch = None;
        while mismatch.is_none() && !self.device.has_ended() && driver.prepare(coverage.clocks) {
            let number = coverage.clocks;
            self.ports.drive(self.device, driver.inputs());
            self.device.status()?;
            let transfers = self.ports.transfers(self.device, driver.inputs());
            let starts = driver.advance(transfers);
            if number > 0 || self.interface.whole_words {
                let clock = Clock { number, inputs: driver.inputs(), transfers, starts: starts.as_ref() };
                mismatch = self.consult_models(&clock, &mut coverage, &mut tally);
            }
            if let Some(frames) = self.models.iter().find_map(|model| model.frames_in_core()) {
                driver.recount(frames);
            }
            if let Some(waveform) = &mut self.waveform {
                waveform.sample(self.device, driver.inputs(), transfers, starts.as_deref())?;
            }
            if is_recorded && cosimulation.sample(self.device) {
                mismatch = cosimulation.replay(self.device.name(), mismatch)?;
            }
            self.device.tick();
            coverage.clocks += 1;
            if let Some(report) = self.progress.filter(|_| coverage.clocks % BATCH_CLOCKS as u64 == 0) {
                report(&coverage);
            }
        }
        let mismatch = cosimulation.replay(self.device.name(), mismatch)?.or_else(|| {
            let clocks = self.models.iter().find_map(|model| model.clocks_to_rest())?;
            rest::check(self.device, &self.ports, driver.inputs(), coverage.clocks, clocks)
        });
        self.waveform.map(Recorder::finish).transpose()?;

        let inner =
            (0..tally.len()).filter(|signal| tally[*signal] > 0 && !self.ports.outputs.contains(signal));
        coverage.named =
            inner.map(|signal| (self.device.signals().path(signal).into(), tally[signal])).collect();
        let names = self.models.iter().map(|model| model.name()).chain([self.device.name()]);
        let outside = cosimulation.simulators.iter().map(|s| s.name());
        let parties =
            names.chain(outside.filter(|&name| name != self.device.name())).map(String::from).collect();
        let Cosimulation { registers, absent, history, .. } = cosimulation;
        let frame = self.models.iter().find_map(|model| model.frame());
        Ok(Report { coverage, parties, registers, absent, mismatch, frame, history })
    }

    fn consult_models(
        &mut self,
        clock: &Clock,
        coverage: &mut Coverage,
        tally: &mut [u64],
    ) -> Option<Mismatch> {
        let mut probe = Probe { device: self.device, coverage, tally, violation: None };
        let (model, (signal, expected)) = self.models.iter_mut().find_map(|model| {
            model.clock(clock, &mut probe);
            Some((model.name(), probe.violation.take()?))
        })?;
        let found = format!("{:?}", self.device.get(signal));
        Some(Mismatch {
            clock: clock.number,
            signal: self.device.signals().path(signal).into(),
            values: vec![(model.into(), expected), (self.device.name().into(), found)],
            context: self.models.iter().find_map(|model| model.context()),
        })
    }

    /// Builds and starts the outside simulators.
    fn cosimulation(&self, stimulus: &Stimulus) -> Result<Cosimulation, Error> {
        let (signals, outputs) = (self.device.signals(), &self.ports.outputs);
        let registers = signals.registers().iter().filter(|register| !outputs.contains(register));
        let inputs = Layout::new(signals, self.ports.inputs.iter().map(|input| input.1));
        let observed = Layout::new(signals, outputs.iter().chain(registers).copied());
        let mut cosimulation = Cosimulation {
            simulators: Vec::new(),
            inputs: Rows::new(&inputs),
            observed: Rows::new(&observed),
            start: 0,
            unchecked: if self.interface.whole_words { self.interface.stages as u64 } else { 1 },
            registers: 0,
            absent: Vec::new(),
            history: History::default(),
        };
        let ports = &observed.columns[..outputs.len()];
        if let Some(verilog) = self.verilator {
            let compared = if self.compares_registers { &observed.columns } else { ports };
            let clocks = self.expected_clocks(stimulus);
            let verilator = Verilator::start(verilog, signals, &inputs, (compared, ports.len()), clocks)?;
            cosimulation.absent.clone_from(&verilator.absent);
            cosimulation.registers = compared.len() - ports.len() - verilator.absent.len();
            cosimulation.simulators.push(Box::new(verilator));
        }
        if let Some(verilog) = self.icarus {
            cosimulation.simulators.push(Box::new(Icarus::start(verilog, signals, &inputs, ports)?));
        }
        Ok(cosimulation)
    }

    /// A rough guess, good for choosing how hard the compiler should work.
    fn expected_clocks(&self, stimulus: &Stimulus) -> u64 {
        let (words, least) = match stimulus.effort {
            Effort::Words(words) | Effort::Trial(words) => (words, 0),
            Effort::Clocks(clocks) => (40 * self.interface.codes.len(), clocks),
        };
        words
            .saturating_add(stimulus.given.len())
            .saturating_mul(self.interface.transit_clocks())
            .max(least as usize) as u64
    }
}
