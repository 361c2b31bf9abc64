//! `bchgen generate`: a core's files.

use std::path::{Path, PathBuf};

use bchgen_host::text::counted;

use crate::cli::core_args::CoreArgs;
use crate::cli::workers::StatusLine;
use crate::design::{Extras, check_name};
use crate::error::Result;
use crate::formats::output;
use crate::generate::Core;

const FILES: &str = "The files that are written";

const EXAMPLES: &str = "\
Examples:
  bchgen generate dvb-t
  bchgen generate bch --k 4096 --t 8 --width 8 --name ecc -o rtl/ecc
  bchgen generate ccsds-223 --interleave 5 --erasures
  bchgen generate dvb-t --width 8 --strict-axi --timescale 1ns/1ps
  bchgen generate ethernet-kr4 --width 32 --packed --no-backpressure
  bchgen generate nand-512-t8 --width 8 --model --assertions
  bchgen generate bch --k 4096 --t 4,8 --width 8 --emit errors --parity-only
  bchgen generate secded-72-64 --combinational
  bchgen generate secded-72-64 --stages 2 --emit codeword --syndrome
  bchgen generate rs:255,239+rs:255,223
  bchgen generate bch:255,223 --parameterised
  bchgen generate rs:204,188 --parameterised --name rs";

/// Write an encoder and a decoder in Verilog, with testbench and datasheet
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder to write into [default: rtl-out/NAME]
    #[arg(short, long, value_name = "DIR", help_heading = FILES)]
    output: Option<PathBuf>,
    /// What the names of all modules and files begin with [default: from the code, as dvb_t or bch_255_223]
    #[arg(long, value_parser = |name: &str| check_name(name).map(|()| name.to_owned()), help_heading = FILES)]
    name: Option<String>,
    /// Also replace files of an earlier run that were edited since
    #[arg(long, help_heading = FILES)]
    force: bool,
    #[command(flatten, next_help_heading = FILES)]
    extras: Extras,
    #[command(flatten, next_help_heading = None::<&str>)]
    core: CoreArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result {
        let design = self.core.design()?.with_extras(self.extras)?;
        let status = StatusLine::new(self.core.code.quiet);
        let core = Core::new(&design, self.name.as_deref(), &|stage| status.set(stage))?;
        drop(status);
        let name = core.name();
        if self.name.is_none() && name.starts_with("bch_") && design.codes()[0].is_reed_solomon() {
            let better = name.replacen("bch", "rs", 1);
            self.core.code.note(format_args!(
                "hint: the modules of this Reed-Solomon code are called {name}_...; for others, give --name {better}"
            ));
        }
        design.lost_rate().inspect(|loss| self.core.code.note(format_args!("hint: {loss}")));
        if design.keeps_high_bytes() {
            self.core.code.note(format_args!(
                "hint: m_axis_tkeep marks the highest bytes of a last beat, and most DMA engines need the lowest; \
                 for those, drop --lane-order first-high"
            ));
        }
        let folder = self.output.unwrap_or_else(|| Path::new("rtl-out").join(name));
        let changes = core.replace(&folder, self.force)?;
        for path in changes.removed {
            self.core.code.note(format_args!("removed {path:?}, which this core does not need"));
        }
        for path in changes.kept {
            self.core
                .code
                .note(format_args!("left {path:?}, which was edited but is no longer part of the core"));
        }
        let stages = design.options().stages.map(|stages| format!(" (latency {stages})"));
        let timing = design.timing(0).map_or(stages.unwrap_or_default(), |timing| {
            let interval = counted(timing.word_interval as u64, "clock");
            match design.options().packed {
                true => format!(" (latency up to {}, a beat on every clock)", timing.latency),
                false => format!(" (latency {}, {interval} a word)", timing.latency),
            }
        });
        output::print(format_args!(
            "wrote {name}_encoder and {name}_decoder{timing} to {}; start with {name}.md",
            folder.display()
        ))
    }
}
