//! Races the two simulation engines against Verilator on the same decoders and the same words.

mod contestants;
mod traffic;

use std::error::Error;

use bchgen_code::Code;
use bchgen_cores::{Options, Plan};

use contestants::{Lap, Verilated};
use traffic::Traffic;

/// (code, symbols a clock)
const DECODERS: [(&str, usize); 3] = [("bch:255,223", 1), ("nand-512-t8", 8), ("dvb-t", 1)];
/// The contestants take turns, and the best lap of each counts.
const ROUNDS: usize = 7;

fn main() -> Result<(), Box<dyn Error>> {
    println!("Millions of clocks a second of CPU time on one thread, and the ratio to Verilator:\n");
    println!("| Decoder | Verilator | Word engine | Ratio | Lane engine | Ratio |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    for (name, width) in DECODERS {
        let mut options = Options::default();
        options.width = width;
        let plan = Plan::new(&[name.parse::<Code>()?], &options)?;
        let [verilator, word, lanes] = race(&plan)?;
        println!(
            "| `{name} --width {width}` | {verilator:.1} | {word:.1} | {:.1} | {lanes:.0} | {:.0} |",
            word / verilator,
            lanes / verilator
        );
    }
    Ok(())
}

fn race(plan: &Plan) -> Result<[f64; 3], Box<dyn Error>> {
    let (decoder, traffic) = (plan.decoder("raced")?, Traffic::new(plan)?);
    let verilated = Verilated::build(&decoder, &traffic)?;
    let mut best = [0.0_f64; 3];
    for _ in 0..ROUNDS {
        let laps =
            [verilated.lap()?, contestants::word(&decoder, &traffic), contestants::lanes(&decoder, &traffic)];
        for (best, Lap { clocks, seconds, data, status }) in best.iter_mut().zip(laps) {
            assert_eq!((data, status), (traffic.data, traffic.status), "a simulator decoded wrongly");
            *best = best.max(clocks as f64 / seconds / 1e6);
        }
    }
    Ok(best)
}
