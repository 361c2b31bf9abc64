//! Runs a stimulus through a device, and compares models and outside simulators with it on every clock.

use std::io::Write;

use bchgen_rtl::VcdWriter;

use crate::device::Ports;
use crate::history::{Batch, History};
use crate::outside::{Icarus, Outside, Verilator};
use crate::rows::{Layout, Rows};
use crate::scoreboard::Scoreboard;
use crate::stimulus::Source;
use crate::{Clock, Coverage, Design, Device, Effort, Error, Interface, Mismatch, Model, Probe, Stimulus};

/// A batch ends at so many clocks, or at so many 64-bit words.
const BATCH_CLOCKS: usize = 2048;
const BATCH_WORDS: usize = 1 << 20;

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
    /// The last clocks, if there were outside simulators or [`Bench::keep_history`] asked for them.
    pub history: History,
}

/// A device with all that is to be compared with it. The golden model and the port rules always are.
pub struct Bench<'a> {
    interface: &'a Interface,
    device: &'a mut dyn Device,
    ports: Ports,
    models: Vec<Box<dyn Model + 'a>>,
    verilator: Option<&'a Design>,
    icarus: Option<&'a Design>,
    compares_registers: bool,
    keeps_history: bool,
    waveform: Option<VcdWriter<&'a mut dyn Write>>,
    progress: Option<&'a dyn Fn(&Coverage)>,
}

impl<'a> Bench<'a> {
    /// Fails if the device's ports are not those of the interface.
    pub fn new(interface: &'a Interface, device: &'a mut dyn Device) -> Result<Self, Error> {
        Ok(Self {
            interface,
            ports: Ports::new(interface, device.signals())?,
            models: vec![Box::new(Scoreboard::new(interface, device.signals())?)],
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

    /// Has Verilator run a design, which must agree with the device on its outputs and registers.
    pub fn verilator(&mut self, design: &'a Design) -> &mut Self {
        self.verilator = Some(design);
        self
    }

    /// Has Icarus run a design from all X, with X on the idle inputs. It must agree on the handshakes and on
    /// every valid payload.
    pub fn icarus(&mut self, design: &'a Design) -> &mut Self {
        self.icarus = Some(design);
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
        self.waveform = Some(VcdWriter::new(out, top, self.device.signals().list())?);
        Ok(self)
    }

    /// Calls `report` every few thousand clocks.
    pub fn progress(&mut self, report: &'a dyn Fn(&Coverage)) -> &mut Self {
        self.progress = Some(report);
        self
    }

    /// Runs to the end of the stimulus, or to the first mismatch.
    pub fn run(mut self, stimulus: &Stimulus) -> Result<Report, Error> {
        let mut audience = self.audience(stimulus)?;
        let is_recorded = self.keeps_history || !audience.simulators.is_empty();
        let mut source = Source::new(self.interface, stimulus);
        let (mut coverage, mut tally) = (Coverage::default(), vec![0; self.device.signals().list().len()]);
        let mut mismatch = None;
        while mismatch.is_none() && source.prepare(coverage.clocks) {
            let number = coverage.clocks;
            self.ports.drive(self.device, source.inputs());
            let moves = self.ports.moves(self.device, source.inputs());
            let starts = source.advance(moves);
            if number >= audience.unchecked {
                let clock = Clock { number, inputs: source.inputs(), moves, starts: starts.as_ref() };
                mismatch = self.consult_models(&clock, &mut coverage, &mut tally);
            }
            if let Some(waveform) = &mut self.waveform {
                waveform.sample_with(|signal| self.device.get(signal))?;
            }
            if is_recorded && audience.sample(self.device) {
                mismatch = audience.replay(self.device.name(), mismatch)?;
            }
            self.device.tick();
            coverage.clocks += 1;
            if let Some(report) = self.progress.filter(|_| coverage.clocks % BATCH_CLOCKS as u64 == 0) {
                report(&coverage);
            }
        }
        let mismatch = audience.replay(self.device.name(), mismatch)?;
        self.waveform.map(VcdWriter::finish).transpose()?;

        let inner =
            (0..tally.len()).filter(|signal| tally[*signal] > 0 && !self.ports.outputs.contains(signal));
        coverage.named =
            inner.map(|signal| (self.device.signals().path(signal).into(), tally[signal])).collect();
        let names = self.models.iter().map(|model| model.name()).chain([self.device.name()]);
        let parties = names.chain(audience.simulators.iter().map(|s| s.name())).map(String::from).collect();
        let Audience { registers, absent, history, .. } = audience;
        Ok(Report { coverage, parties, registers, absent, mismatch, history })
    }

    fn consult_models(
        &mut self,
        clock: &Clock,
        coverage: &mut Coverage,
        tally: &mut [u64],
    ) -> Option<Mismatch> {
        let mut probe = Probe { device: self.device, coverage, tally, objection: None };
        let (model, (signal, expected)) = self.models.iter_mut().find_map(|model| {
            model.clock(clock, &mut probe);
            Some((model.name(), probe.objection.take()?))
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
    fn audience(&self, stimulus: &Stimulus) -> Result<Audience, Error> {
        let (signals, outputs) = (self.device.signals(), &self.ports.outputs);
        let registers = signals.registers().iter().filter(|register| !outputs.contains(register));
        let inputs = Layout::new(signals, self.ports.inputs.iter().map(|input| input.1));
        let observed = Layout::new(signals, outputs.iter().chain(registers).copied());
        let mut audience = Audience {
            simulators: Vec::new(),
            inputs: Rows::new(&inputs),
            observed: Rows::new(&observed),
            start: 0,
            unchecked: (!self.interface.combinational).into(),
            registers: 0,
            absent: Vec::new(),
            history: History::default(),
        };
        let ports = &observed.columns[..outputs.len()];
        if let Some(design) = self.verilator {
            let compared = if self.compares_registers { &observed.columns } else { ports };
            let clocks = self.expected_clocks(stimulus);
            let verilator = Verilator::start(design, signals, &inputs, (compared, ports.len()), clocks)?;
            audience.absent.clone_from(&verilator.absent);
            audience.registers = compared.len() - ports.len() - verilator.absent.len();
            audience.simulators.push(Box::new(verilator));
        }
        if let Some(design) = self.icarus {
            audience.simulators.push(Box::new(Icarus::start(design, signals, &inputs, ports)?));
        }
        Ok(audience)
    }

    /// A rough guess, good for choosing how hard the compiler should work.
    fn expected_clocks(&self, stimulus: &Stimulus) -> u64 {
        let (words, least) = match stimulus.effort {
            Effort::Words(words) => (words, 0),
            Effort::Clocks(clocks) => (40 * self.interface.codes.len(), clocks),
        };
        words
            .saturating_add(stimulus.given.len())
            .saturating_mul(self.interface.passage())
            .max(least as usize) as u64
    }
}

/// The outside simulators, and the clocks that they have still to be shown.
struct Audience {
    simulators: Vec<Box<dyn Outside>>,
    inputs: Rows,
    observed: Rows,
    /// The clock of the first row.
    start: u64,
    /// Nothing is defined before the first reset has acted.
    unchecked: u64,
    registers: usize,
    absent: Vec<String>,
    history: History,
}

impl Audience {
    /// Records a clock. True if the batch is full.
    fn sample(&mut self, device: &dyn Device) -> bool {
        self.inputs.sample(device);
        self.observed.sample(device);
        self.inputs.len() >= BATCH_CLOCKS || self.observed.words.len() >= BATCH_WORDS
    }

    /// Shows the batch to each simulator. Returns the earliest mismatch, which may be a model's `first`.
    fn replay(&mut self, device: &str, mut first: Option<Mismatch>) -> Result<Option<Mismatch>, Error> {
        if self.inputs.words.is_empty() {
            return Ok(first);
        }
        let take = |rows: &mut Rows| std::mem::replace(rows, Rows::new(&rows.layout.clone()));
        let (inputs, observed, start) = (take(&mut self.inputs), take(&mut self.observed), self.start);
        self.start += inputs.len() as u64;
        let value = |rows: &Rows, clock: u64, path: &str| {
            rows.layout.find(path).map(|column| format!("{:?}", rows.get((clock - start) as usize, column)))
        };
        let mut scopes = Vec::new();
        for simulator in &mut self.simulators {
            let replay =
                simulator.replay(&inputs, &observed, self.unchecked.saturating_sub(start) as usize)?;
            let name = simulator.name().to_string();
            match (replay.difference.map(|found| (start + found.row as u64, found)), &mut first) {
                (Some((clock, found)), earlier)
                    if earlier.as_ref().is_none_or(|known| clock < known.clock) =>
                {
                    let due = (device.into(), value(&observed, clock, &found.path).unwrap_or_default());
                    let values = vec![due, (name.clone(), found.value)];
                    *earlier = Some(Mismatch { clock, signal: found.path, values, context: None });
                }
                (_, Some(Mismatch { clock, signal, values, .. })) => {
                    values.extend(value(&replay.rows, *clock, signal).map(|value| (name.clone(), value)));
                }
                _ => {}
            }
            scopes.push((
                format!("{}.", name.split(' ').next().unwrap_or_default().to_lowercase()),
                replay.rows,
            ));
        }
        scopes.splice(0..0, [(String::new(), inputs), (String::new(), observed)]);
        self.history.push(Batch { start, scopes });
        Ok(first)
    }
}
