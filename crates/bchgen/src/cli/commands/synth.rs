//! `bchgen synth`: the area and clock of the cores.

use std::path::PathBuf;
use std::time::Duration;

use bchgen_measure::synth::{Family, Measured, Pace, Summary, Synthesis};
use bchgen_verify::CoreKind;
use rayon::prelude::*;

use crate::cli::core_args::{CoreArgs, one_core, one_of, picked_cores};
use crate::cli::workers::{StatusLine, ThreadArgs};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::formats::number::{seconds, within};
use crate::formats::output;

const EXAMPLES: &str = "\
Examples:
  bchgen synth bch:255,223
  bchgen synth nand-512-t8 --width 8 --core decoder --seeds 1 --path
  bchgen synth dvb-t --family xilinx --json
  bchgen synth ethernet-kr4 --width 8 --family ecp5 --core decoder
  bchgen synth secded-72-64 --combinational --keep build/secded";

/// Measure the area and clock of the cores, with Yosys and nextpnr
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The FPGAs to map to; ice40 is also placed and routed, for a clock, and so is ecp5 if nextpnr-ecp5 is installed
    #[arg(long, default_value = "ice40", value_parser = one_of::<Family>(Family::NAMES))]
    family: Family,
    /// Measure this core alone [default: both]
    #[arg(long, value_parser = one_core())]
    core: Option<CoreKind>,
    /// Place and route N times, with the seeds 1 to N, and report the median clock
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = within::<u32>(1..=100))]
    seeds: u32,
    /// Do not place and route
    #[arg(long, conflicts_with = "path")]
    area_only: bool,
    /// Also print the critical path, cell by cell
    #[arg(long)]
    path: bool,
    /// Leave the Verilog, scripts, netlist and logs in DIR/encoder and DIR/decoder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Stop a run of Yosys or nextpnr after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 7200, value_parser = seconds())]
    time_limit: u64,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    design: CoreArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result {
        if self.path && !self.family.is_placed() {
            return Err(Error::bad_input("only --family ice40 and ecp5 are timed; drop --path or --family"));
        }
        let design = self.design.design()?;
        let name = design.default_name();
        let modules = design.verilog(&name)?;
        let cores = picked_cores(self.core);
        let places = cores.iter().map(|core| {
            (format!("{name}_{core}"), self.keep.as_ref().map(|folder| folder.join(core.to_string())))
        });
        let places: Vec<_> = places.collect();
        let runs = places.iter().map(|(top, keep)| Synthesis {
            modules: &modules,
            top,
            family: self.family,
            seeds: if self.area_only { 0 } else { self.seeds },
            needs_clock: self.path,
            is_deep_logic: design.options().takes_whole_words(),
            keep: keep.as_deref(),
            limit: Duration::from_secs(self.time_limit),
        });
        let runs: Vec<_> = runs.collect();
        runs.iter().try_for_each(Synthesis::prepare)?;

        let status = StatusLine::new(self.design.code.quiet);
        let measure = |(&core, run): (&CoreKind, &Synthesis)| {
            let figures = run.run(&|step| status.set(format!("{core}: {step}")))?;
            Ok((core.to_string(), Measured::new(figures, pace(&design, core))))
        };
        let cores =
            self.threads.install(|| cores.par_iter().zip(&runs).map(measure).collect::<Result<_>>())??;
        drop(status);
        let summary = Summary { arguments: design.arguments().join(" "), family: self.family, cores };
        if self.json {
            return output::print_json(&summary);
        }
        output::print(summary.text(self.path))?;
        if design.codes().len() > 1 {
            output::print(format_args!(
                "Clocks a word, latency, rate and merit are for {}.",
                design.codes()[0]
            ))?;
        }
        Ok(())
    }
}

/// How fast a core moves the words of its first code.
fn pace(design: &Design, core: CoreKind) -> Pace {
    let (code, options) = (&design.codes()[0], design.options());
    let message_bits = (code.k() * options.interleave) as f64 * f64::from(code.q()).log2();
    let interface = design.interface(core);
    let promise = interface.promises.first();
    let (word_interval, latency) = promise
        .map_or((1, Some(interface.stages).filter(|&stages| stages > 0)), |promise| {
            (promise.interval, promise.latency)
        });
    Pace { message_bits, word_interval, latency }
}
