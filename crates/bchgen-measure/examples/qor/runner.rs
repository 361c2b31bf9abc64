//! Runs `bchgen synth`, several at a time.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::time::Instant;

use bchgen_measure::synth::Measured;
use rayon::prelude::*;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// How far a core is taken.
#[derive(Clone, Copy)]
pub enum Effort {
    Area,
    OneSeed,
    AllSeeds,
}

pub struct Runner {
    bchgen: PathBuf,
    only: String,
    seeds: u32,
    tools: Mutex<BTreeSet<String>>,
}

impl Runner {
    pub fn new(bchgen: PathBuf, only: String, seeds: u32) -> Self {
        Self { bchgen, only, seeds, tools: Mutex::default() }
    }

    pub fn wants(&self, arguments: &str) -> bool {
        arguments.contains(&self.only)
    }

    /// Measures one core of each design, and answers in their order.
    pub fn measure(&self, core: &str, effort: Effort, designs: &[&str]) -> Result<Vec<Measured>> {
        designs.par_iter().with_max_len(1).map(|arguments| self.synth(core, effort, arguments)).collect()
    }

    /// The same for decoders, each with further `flags`.
    pub fn measure_with(&self, flags: &str, effort: Effort, designs: &[&str]) -> Result<Vec<Measured>> {
        let designs: Vec<_> = designs.iter().map(|arguments| format!("{arguments} {flags}")).collect();
        self.measure("decoder", effort, &Vec::from_iter(designs.iter().map(String::as_str)))
    }

    fn synth(&self, core: &str, effort: Effort, arguments: &str) -> Result<Measured> {
        let effort = match effort {
            Effort::Area => "--area-only".into(),
            Effort::OneSeed => "--seeds 1".into(),
            Effort::AllSeeds => format!("--seeds {}", self.seeds),
        };
        let (line, start) = (format!("synth {arguments} --core {core} {effort}"), Instant::now());
        let output = self.run(&line, &["--json", "--threads", "1"].map(OsStr::new))?;
        let mut summary: serde_json::Value = serde_json::from_slice(&output)?;
        let measured: Measured = serde_json::from_value(summary[core].take())?;
        eprintln!(
            "  {arguments}: {} LUTs, after {} s",
            measured.figures.area.luts,
            start.elapsed().as_secs()
        );
        self.note_tools(measured.figures.tools.iter().cloned())?;
        Ok(measured)
    }

    /// Writes the cores of a design into `folder`.
    pub fn generate(&self, arguments: &str, name: &str, folder: &Path) -> Result<()> {
        self.run(&format!("generate {arguments} --name {name}"), &["-o".as_ref(), folder.as_os_str()])
            .map(drop)
    }

    /// The standard output of `bchgen LINE MORE`.
    fn run(&self, line: &str, more: &[&OsStr]) -> Result<Vec<u8>> {
        eprintln!("bchgen {line}");
        let output = Command::new(&self.bchgen).args(line.split(' ')).arg("--quiet").args(more).output();
        let output = output.map_err(|cause| format!("cannot run {}: {cause}", self.bchgen.display()))?;
        if !output.status.success() {
            return Err(format!("bchgen {line}: {}", String::from_utf8_lossy(&output.stderr).trim()).into());
        }
        Ok(output.stdout)
    }

    /// Remembers the versions of tools that ran.
    pub fn note_tools(&self, tools: impl IntoIterator<Item = String>) -> Result<()> {
        self.tools.lock().map_err(|cause| cause.to_string())?.extend(tools);
        Ok(())
    }

    /// One sentence on how our figures were made.
    pub fn method(&self) -> Result<String> {
        let tools = Vec::from_iter(self.tools.lock().map_err(|cause| cause.to_string())?.iter().cloned());
        if tools.is_empty() {
            return Err(format!("no row holds {:?}; change --match", self.only).into());
        }
        Ok(format!(
            "Measured with {}. Clocks are those of an iCE40 HX8K, unless a table names another device: the median of seeds 1 to {}, and in the plot of seed 1.",
            tools.join(" and "),
            self.seeds
        ))
    }
}

/// A figure with so many decimals, or a dash for a core that does not fit.
pub fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.decimals$}"))
}

/// LUTs, logic cells, RAM blocks and clock.
pub fn size_and_clock(core: &Measured) -> [String; 4] {
    let figures = &core.figures;
    let clock = figures.fmax_mhz.map_or("does not fit".into(), |mhz| format!("{mhz:.0}"));
    let cells = figure(figures.logic_cells.map(|cells| cells as f64), 0);
    [figures.area.luts.to_string(), cells, figures.area.ram_blocks.to_string(), clock]
}
