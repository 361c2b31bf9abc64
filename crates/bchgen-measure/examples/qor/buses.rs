//! What `--no-backpressure` gains and what `--packed` costs, against the same core without the flag.

use bchgen_host::table::Table;

use crate::runner::{Effort, Result, Runner, size_and_clock};

/// A core and its design. Each fits the HX8K, with the flag and without.
type Row = (&'static str, &'static str);

const WIDE_DECODER: Row = ("decoder", "bch:255,223 --width 8");
const WIDE_ENCODER: Row = ("encoder", "dvb-t --width 8");

pub fn without_backpressure(runner: &Runner) -> Result<Table> {
    compare(runner, "--no-backpressure", &[("decoder", "dvb-t"), WIDE_DECODER, WIDE_ENCODER])
}

pub fn packed(runner: &Runner) -> Result<Table> {
    compare(runner, "--packed", &[WIDE_DECODER, WIDE_ENCODER])
}

fn compare(runner: &Runner, flag: &str, rows: &[Row]) -> Result<Table> {
    let mut table = Table::new(2, ["Core", "Flag", "LUT4", "Cells", "RAM", "MHz"]);
    for &(core, arguments) in rows.iter().filter(|row| runner.wants(row.1)) {
        let measured =
            runner.measure(core, Effort::AllSeeds, &[arguments, &format!("{arguments} {flag}")])?;
        let labels =
            [[format!("{core} of `{arguments}`"), String::new()], [String::new(), format!("`{flag}`")]];
        for (labels, measured) in labels.iter().zip(&measured) {
            table.row([&labels[..], &size_and_clock(measured)].concat());
        }
    }
    Ok(table)
}
