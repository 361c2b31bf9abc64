//! `make mutate`: how many single faults does the default stimulus of `verify` catch?
//!
//! Takes the number of faults for each decoder and the seed of their sample. Fails if fewer than 99% are caught of
//! those that are not proved harmless.

use std::error::Error;
use std::process::ExitCode;
use std::time::Duration;

use bchgen_code::CodeSpec;
use bchgen_cores::{Options, Plan};
use bchgen_prove::{Detection, Mutation};
use bchgen_verify::CoreKind;

/// The codes, their widths and their word intervals. The last solver divides, and has its rings in RAM.
const CORES: [(&str, usize, Option<usize>); 3] =
    [("bch:63,45", 4, None), ("rs:15,9", 1, None), ("rs:31,7", 1, Some(400))];
const GOAL: f64 = 99.0;
const PROOF_LIMIT: Duration = Duration::from_secs(20);
/// An encoder is much the smaller, so it gets this many times fewer faults.
const ENCODER_SHARE: usize = 4;

fn argument(index: usize, default: usize) -> Result<usize, String> {
    let parse = |text: String| {
        text.parse().ok().filter(|&number| number > 0).ok_or(format!("{text:?} is not a number from 1 up"))
    };
    std::env::args().nth(index).map_or(Ok(default), parse)
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (sample, seed) = (argument(1, 400)?, argument(2, 1)?);
    let (mut missed, mut is_met) = (Vec::new(), true);
    println!(
        "{:40} {:>8} {:>8} {:>7} {:>9} {:>7} {:>7}",
        "core", "possible", "planted", "caught", "harmless", "missed", "score"
    );
    for (name, width, interval) in CORES {
        let mut options = Options::default();
        (options.width, options.word_interval) = (width, interval);
        let plan = Plan::new(&[CodeSpec::new(name).resolve()?], &options)?;
        let cores = [
            (CoreKind::Encoder, plan.encoder("core")?, sample.div_ceil(ENCODER_SHARE)),
            (CoreKind::Decoder, plan.decoder("core")?, sample),
        ];
        let (mut possible, mut detections) = (0, Vec::new());
        for (core, module, sample) in cores {
            let mutation = Mutation::new(&plan, core, module);
            let faults = mutation.faults(seed as u64);
            possible += faults.len();
            for (fault, detection) in
                faults.iter().zip(mutation.judge(&faults[..sample.min(faults.len())], PROOF_LIMIT)?)
            {
                if let Detection::Missed(why) = &detection {
                    missed.push(format!("missed in {name}: {fault}; {why}"));
                }
                detections.push(detection);
            }
        }
        let [caught, harmless] = [Detection::Caught, Detection::Harmless]
            .map(|due| detections.iter().filter(|&detection| *detection == due).count());
        let (planted, score) =
            (detections.len(), 100.0 * caught as f64 / (detections.len() - harmless) as f64);
        let interval = interval.map(|clocks| format!(" --word-interval {clocks}")).unwrap_or_default();
        let (core, missed) = (format!("{name} --width {width}{interval}"), planted - caught - harmless);
        println!("{core:40} {possible:8} {planted:8} {caught:7} {harmless:9} {missed:7} {score:6.2}%");
        is_met &= score >= GOAL;
    }
    missed.iter().for_each(|line| println!("{line}"));
    if !is_met {
        eprintln!("fewer than {GOAL}% were caught of the faults that are not proved harmless");
    }
    Ok(if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
