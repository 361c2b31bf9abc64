//! Writes waveforms as Value Change Dump files.

use std::io::{self, Write};

use vcd::{IdCode, ReferenceIndex, SimulationCommand, TimescaleUnit, Value, VarType};

use crate::{Bits, CLOCK_NAMES};

/// In nanoseconds. The circuits have no delays, so any figure would do.
const PERIOD: u64 = 10;

/// A waveform with a clock `clk` and one sample of every signal for each of its periods.
///
/// Take a sample when the inputs are set and settled, just before the tick. It is drawn from one rising
/// edge up to the next, which is the edge that acts on it.
pub struct VcdWriter<W: Write> {
    writer: vcd::Writer<W>,
    clock: IdCode,
    traces: Vec<Trace>,
    samples: u64,
}

struct Trace {
    /// None for a clock, which the writer draws itself.
    code: Option<IdCode>,
    width: usize,
    last: Option<Bits>,
}

impl<W: Write> VcdWriter<W> {
    /// Starts a waveform of `signals`, as (path, width), in a scope named `top`. The dots in a path
    /// become nested scopes.
    pub fn new(out: W, top: &str, signals: &[(String, usize)]) -> io::Result<Self> {
        let mut writer = vcd::Writer::new(out);
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module(top)?;
        let clock = writer.add_wire(1, "clk")?;
        let mut traces: Vec<Trace> =
            signals.iter().map(|signal| Trace { code: None, width: signal.1, last: None }).collect();
        let mut entries = Vec::new();
        for ((path, width), trace) in signals.iter().zip(&mut traces) {
            let mut scopes: Vec<&str> = path.split('.').collect();
            let name = scopes.pop().unwrap_or_default();
            entries.push((scopes, name, *width, trace));
        }
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        let mut open: Vec<&str> = Vec::new();
        for (scopes, name, width, trace) in entries {
            let shared = open.iter().zip(&scopes).take_while(|(a, b)| a == b).count();
            (shared..open.len()).try_for_each(|_| writer.upscope())?;
            scopes[shared..].iter().try_for_each(|scope| writer.add_module(scope))?;
            open = scopes;
            if !CLOCK_NAMES.contains(&name) {
                let range = (width > 1).then(|| ReferenceIndex::Range(width as i32 - 1, 0));
                trace.code = Some(writer.add_var(VarType::Wire, width as u32, name, range)?);
            } else if !open.is_empty() || name != "clk" {
                writer.var_def(VarType::Wire, 1, clock, name, None)?;
            }
        }
        (0..=open.len()).try_for_each(|_| writer.upscope())?;
        writer.enddefinitions()?;
        Ok(Self { writer, clock, traces, samples: 0 })
    }

    /// Adds one clock period; `value(i)` is that of signal `i` in the list given to [`new`](Self::new).
    pub fn sample(&mut self, mut value: impl FnMut(usize) -> Bits) -> io::Result<()> {
        self.sample_with_gaps(|signal| Some(value(signal)))
    }

    /// As [`sample`](Self::sample), but a signal that has no value is drawn as `z`.
    pub fn sample_with_gaps(&mut self, mut value: impl FnMut(usize) -> Option<Bits>) -> io::Result<()> {
        self.writer.timestamp(self.samples * PERIOD)?;
        if self.samples == 0 {
            self.writer.begin(SimulationCommand::Dumpvars)?;
        }
        self.writer.change_scalar(self.clock, true)?;
        for (index, trace) in self.traces.iter_mut().enumerate() {
            let Some(code) = trace.code else { continue };
            let now = value(index);
            if self.samples > 0 && trace.last == now {
                continue;
            }
            let bit = |index| now.as_ref().map_or(Value::Z, |now| now.bit(index).into());
            match trace.width {
                1 => self.writer.change_scalar(code, bit(0))?,
                width => self.writer.change_vector(code, (0..width).rev().map(bit))?,
            }
            trace.last = now;
        }
        if self.samples == 0 {
            self.writer.end()?;
        }
        self.writer.timestamp(self.samples * PERIOD + PERIOD / 2)?;
        self.samples += 1;
        self.writer.change_scalar(self.clock, false)
    }

    /// Ends the last period and flushes the output.
    pub fn finish(mut self) -> io::Result<()> {
        self.writer.timestamp(self.samples * PERIOD)?;
        self.writer.flush()
    }
}
