//! The register bits that a decoder changes, which its dynamic power follows. They are counted in the built-in
//! simulator, for the cores of this checkout.

use bchgen_code::Code;
use bchgen_cores::{Options, Plan};
use bchgen_host::table::Table;
use bchgen_verify::{Channel, Circuit, CoreKind, DecoderDriver, Device, Frame, Interface, Metered};

use crate::runner::{Result, Runner};

const DECODERS: [(&str, usize); 6] = [
    ("nand-512-t8", 8),
    ("nand-1024-t24", 8),
    ("bch:255,223", 1),
    ("dvb-t", 1),
    ("ccsds-223", 1),
    ("ethernet-kp4", 8),
];

/// The words that fill the pipeline, and those over which the toggles are then averaged.
const FILLING_WORDS: usize = 8;
const COUNTED_WORDS: usize = 40;

pub fn decoders(runner: &Runner) -> Result<Table> {
    let mut table = Table::new(1, ["Decoder", "Clean word", "Word with t errors", "Idle clock"]);
    for (name, width) in DECODERS {
        let arguments = if width == 1 { name.to_owned() } else { format!("{name} --width {width}") };
        if runner.wants(&arguments) {
            let (code, mut options) = (name.parse::<Code>()?, Options::default());
            options.width = width;
            let plan = Plan::new(std::slice::from_ref(&code), &options)?;
            let ([clean, _], [damaged, idle]) = (count(&plan, 0)?, count(&plan, code.t())?);
            table.row([format!("`{arguments}`"), clean.to_string(), damaged.to_string(), idle.to_string()]);
            runner.note_tools(["the built-in simulator".to_owned()])?;
        }
    }
    Ok(table)
}

/// The mean toggles for a random word with so many errors at full rate, and then for a clock of the drained core.
fn count(plan: &Plan, errors: usize) -> Result<[u64; 2]> {
    let (interface, interval) = (Interface::planned(plan, CoreKind::Decoder), plan.word_interval(0));
    let mut circuit = Circuit::new(&plan.decoder("core")?);
    let mut device = Metered::new(&mut circuit);
    let mut driver = DecoderDriver::new(&interface, &mut device, None)?;
    let mut channel = Channel::new(plan.code(0), 1, 1);
    for _ in 0..FILLING_WORDS + COUNTED_WORDS {
        let word = channel.codewords();
        driver.send(Frame::new(&interface, channel.damage(&word, errors), &[]))?;
    }
    driver.drain()?;
    driver.finish()?;
    (0..2 * interval).for_each(|_| device.tick());

    let toggles = device.toggles();
    let mean = |toggles: &[u64], parts: usize| toggles.iter().sum::<u64>().div_ceil(parts as u64);
    Ok([
        mean(&toggles[FILLING_WORDS * interval..][..COUNTED_WORDS * interval], COUNTED_WORDS),
        mean(&toggles[toggles.len() - interval..], interval),
    ])
}
