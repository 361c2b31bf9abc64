//! A core that bchgen did not write, in Verilator: the same bench drives it through a port map, and judges it
//! by its valid beats.

mod adapter;
mod connection;
mod roles;
mod stopwatch;
mod terms;
mod wiring;

use std::io::Write;

use bchgen_host::text::counted;

use crate::bench::{Bench, Report};
use crate::drive::{Device, Frame, Interface, Promise};
use crate::error::Error;
use crate::outside::Sources;
use crate::outside::stepper::Translation;
use crate::report::Coverage;
use crate::stimulus::{Effort, Stimulus};
use adapter::Adapter;
pub use connection::{Connection, Tap, Tie};
pub use stopwatch::Speed;
use stopwatch::Stopwatch;
pub use terms::Terms;
use wiring::Wiring;

/// The burst that measures the rate has about so many beats, in a number of frames within this range.
const BURST_BEATS: usize = 20_000;
const BURST_FRAMES: (usize, usize) = (4, 48);
/// The waveform of a hang shows so many clocks after the last beat.
const SILENCE_SHOWN: u64 = 256;

fn bits(width: usize) -> String {
    counted(width as u64, "bit")
}

/// A user's core, compiled and wired.
pub struct Foreign {
    sources: Sources,
    translation: Translation,
    wiring: Wiring,
    interface: Interface,
}

/// How a core failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A beat or a handshake was wrong, as the report's mismatch says.
    Mismatch,
    /// No beat moved for so many clocks, while the bench waited for the signal of the report's mismatch.
    Hang(u64),
    /// The simulation stopped for this reason, as on a failed assertion.
    Stopped(String),
}

/// What a check of a user's core found.
pub struct Findings {
    /// The report of the last run.
    pub report: Report,
    /// What the timed run measured.
    pub speed: Speed,
    /// The clock at which things went wrong, and how.
    pub fault: Option<(u64, Fault)>,
    /// The interface of the last run, with the measured speed as its promise.
    pub interface: Interface,
    stimulus: Stimulus,
}

impl Foreign {
    /// Elaborates and compiles the sources, as a core that is meant to do what `interface` says.
    pub fn build(
        sources: Sources,
        mut interface: Interface,
        port_map: (&[Connection], &[Tie]),
        terms: &Terms,
    ) -> Result<Self, Error> {
        let translation = Translation::new(&sources, false)?;
        let wiring = Wiring::new(&sources.top, translation.ports.clone(), &interface, port_map)?;
        interface.leeway = Some(terms.leeway(&wiring, &interface)?);
        let foreign = Self { sources, translation, wiring, interface };
        foreign.compile(&foreign.translation)?;
        Ok(foreign)
    }

    fn compile(&self, translation: &Translation) -> Result<(), Error> {
        let clocks = self.wiring.wires.iter().filter(|(name, _)| *name == "clk");
        let position = |name: &str| translation.ports.iter().position(|port| port.name == name);
        let clocks: Vec<usize> = clocks.filter_map(|(_, span)| position(&span.tap.port)).collect();
        translation.compile(&clocks, self.interface.reset_clocks())
    }

    /// What the core is held to.
    pub fn interface(&self) -> &Interface {
        &self.interface
    }

    /// Whether any port of a decoder's status is connected.
    pub fn has_status(&self) -> bool {
        self.wiring.has_status()
    }

    /// What stands for one of our ports.
    pub fn theirs(&self, ours: &str) -> Option<&Tap> {
        self.wiring.find(ours).map(|span| &span.tap)
    }

    /// What is checked; and what is not, each with the reason or the flag that it lacks.
    pub fn scope(&self) -> (Vec<String>, Vec<String>) {
        let scope = |leeway| terms::scope(&self.wiring, &self.interface, leeway);
        self.interface.leeway.as_ref().map(scope).unwrap_or_default()
    }

    /// Times the core at its full rate, and then plays a stimulus that is cut to that speed: `given` and then
    /// `frames` random ones, or else the usual number. With no random frames, it is not timed.
    pub fn check(
        &self,
        seed: u64,
        frames: Option<usize>,
        given: Vec<Frame>,
        progress: &dyn Fn(&Coverage),
    ) -> Result<Findings, Error> {
        let (mut interface, mut speed) = (self.interface.clone(), Speed::default());
        if !interface.whole_words && frames != Some(0) {
            let burst = (BURST_BEATS / interface.beats_in(0)).clamp(BURST_FRAMES.0, BURST_FRAMES.1);
            let stimulus = Stimulus { seed: !seed, effort: Effort::Trial(burst), given: Vec::new() };
            let mut stopwatch = Stopwatch::default();
            let trial = self.play(&interface, stimulus, progress, Some(&mut stopwatch))?;
            speed = stopwatch.speed(&interface, burst);
            if trial.fault.is_some() {
                return Ok(Findings { speed, ..trial });
            }
            // So that the stimulus fills this core, and stalls it for long enough.
            if let (Some((_, latency)), Some(interval)) = (speed.latency, speed.interval) {
                let interval = (interval.ceil() as usize).max(1);
                let promise = Promise {
                    latency: Some(latency as usize),
                    interval,
                    least_interval: interface.promises[0].least_interval,
                };
                interface.promises.fill(promise);
            }
        }
        let effort = frames.map_or_else(|| Effort::usual(&interface), Effort::Words);
        Ok(Findings { speed, ..self.play(&interface, Stimulus { seed, effort, given }, progress, None)? })
    }

    fn play(
        &self,
        interface: &Interface,
        stimulus: Stimulus,
        progress: &dyn Fn(&Coverage),
        stopwatch: Option<&mut Stopwatch>,
    ) -> Result<Findings, Error> {
        let mut adapter = Adapter::new(self.translation.start()?, &self.wiring, interface);
        let mut bench = Bench::new(interface, &mut adapter)?;
        bench.progress(progress);
        if let Some(stopwatch) = stopwatch {
            bench.model(Box::new(stopwatch));
        }
        let report = bench.run(&stimulus)?;
        let fault = match (adapter.stop, &report.mismatch, report.coverage.hang) {
            (Some((clock, cause)), ..) => Some((clock, Fault::Stopped(cause))),
            (_, Some(mismatch), Some(silence)) => Some((mismatch.clock - silence, Fault::Hang(silence))),
            (_, mismatch, _) => mismatch.as_ref().map(|mismatch| (mismatch.clock, Fault::Mismatch)),
        };
        Ok(Findings { report, speed: Speed::default(), fault, interface: interface.clone(), stimulus })
    }

    /// Compiles the design again with all its inner signals, to repeat a run for a waveform. If Verilator
    /// cannot show them, the waveform has the ports alone.
    pub fn expose(&mut self) {
        let exposed = Translation::new(&self.sources, true);
        if let Some(exposed) = exposed.ok().filter(|exposed| self.compile(exposed).is_ok()) {
            // Verilator may list the ports in another order.
            let position = |name: &str| exposed.ports.iter().position(|port| port.name == name);
            let wires = self.wiring.wires.iter_mut().map(|wire| &mut wire.1);
            for span in wires.chain(self.wiring.ties.iter_mut().map(|tie| &mut tie.0)) {
                span.port = position(&span.tap.port).expect("the design has the same ports");
            }
            self.wiring.ports.clone_from(&exposed.ports);
            self.translation = exposed;
        }
    }

    /// Repeats a run up to its fault, or a run that passed until every kind of word and stall has come. The
    /// report has its history, and `waveform` gets all of it. Also gives the path and width of each signal.
    pub fn repeat(
        &self,
        findings: &Findings,
        waveform: Option<&mut dyn Write>,
    ) -> Result<(Report, Vec<(String, usize)>), Error> {
        let mut adapter = Adapter::new(self.translation.start()?, &self.wiring, &findings.interface);
        let mut stimulus = findings.stimulus.clone();
        match (&findings.fault, stimulus.effort) {
            (Some((clock, Fault::Hang(_))), _) => adapter.most_clocks = clock + SILENCE_SHOWN,
            (None, Effort::Clocks(_)) => stimulus.effort = Effort::Clocks(0),
            _ => {}
        }
        let signals = adapter.signals().list().to_vec();
        let mut bench = Bench::new(&findings.interface, &mut adapter)?;
        bench.keep_history();
        if let Some(out) = waveform {
            bench.waveform(out, &self.sources.top)?;
        }
        Ok((bench.run(&stimulus)?, signals))
    }
}
