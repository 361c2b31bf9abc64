//! `make qor`: measures the quality of results again, and prints it as Markdown beside the peers and targets.
//!
//! Our figures come from `bchgen synth --json`, run as a user would, and for memory words from Yosys itself.

mod area;
mod buses;
mod ecp5;
mod memory;
mod runner;
mod tables;
mod toggles;
mod tradeoff;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use crate::runner::{Result, Runner};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// Decoders with default options, beside the peers
    Decoders,
    /// Encoders, beside the peers
    Encoders,
    /// Decoders on 6-input LUTs, beside AMD's
    Lut6,
    /// A deeply interleaved decoder
    Interleaved,
    /// The flip-flops of decoders with a long --word-interval
    Slow,
    /// The clock of large decoders on an ECP5
    Ecp5,
    /// Decoders that are held to the peers' latencies
    Latency,
    /// What interleaving and a change of code cost
    Ratios,
    /// What --no-backpressure gains
    Backpressure,
    /// What --packed costs
    Packed,
    /// Decoders of memory words on 6-input LUTs, beside OpenTitan's
    Memory,
    /// The register bits that a decoder changes for a word, and on an idle clock
    Toggles,
    /// The plot of area against throughput
    Tradeoff,
}

/// Measures area and clock beside the best open cores
#[derive(Parser)]
struct Args {
    /// What to measure [default: all]
    parts: Vec<Part>,
    /// Measure only the rows whose arguments hold this text
    #[arg(long = "match", value_name = "TEXT", default_value = "")]
    only: String,
    /// Placements for each clock in the tables; the plot takes one
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=100))]
    seeds: u32,
    /// Runs at a time
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..))]
    jobs: u8,
    /// The binary to measure
    #[arg(long, value_name = "FILE", default_value = "target/release/bchgen")]
    bchgen: PathBuf,
    /// Where the plot goes [default: docs/tradeoff.svg, but with --match target/tradeoff.svg]
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

fn run(args: Args) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(args.jobs.into()).build_global()?;
    let usual_place = if args.only.is_empty() { "docs/tradeoff.svg" } else { "target/tradeoff.svg" };
    let svg = args.svg.unwrap_or_else(|| usual_place.into());
    let runner = Runner::new(args.bchgen, args.only, args.seeds);
    for part in if args.parts.is_empty() { Part::value_variants() } else { &args.parts } {
        let (title, table) = match part {
            Part::Decoders => ("Decoders", tables::decoders(&runner)?),
            Part::Encoders => ("Encoders", tables::encoders(&runner)?),
            Part::Lut6 => ("On 6-input LUTs", area::on_wide_luts(&runner)?),
            Part::Interleaved => ("Deep interleaving", area::interleaved(&runner)?),
            Part::Slow => ("With time to spare", area::slow(&runner)?),
            Part::Ecp5 => ("On an ECP5", ecp5::decoders(&runner)?),
            Part::Latency => ("At the peers' latencies", tables::latency(&runner)?),
            Part::Ratios => ("Shared logic", tables::ratios(&runner)?),
            Part::Backpressure => ("Without backpressure", buses::without_backpressure(&runner)?),
            Part::Packed => ("Packed words", buses::packed(&runner)?),
            Part::Memory => ("Memory words", memory::decoders(&runner)?),
            Part::Toggles => ("Toggles", toggles::decoders(&runner)?),
            Part::Tradeoff => ("Area against throughput", tradeoff::measure(&runner, &svg)?),
        };
        println!("## {title}\n\n{}", table.markdown());
    }
    println!("{}", runner.method()?);
    Ok(())
}

fn main() -> ExitCode {
    match run(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::FAILURE
        }
    }
}
