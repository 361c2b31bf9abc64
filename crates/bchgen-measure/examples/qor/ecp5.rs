//! The clock of decoders that are too large for an iCE40.

use bchgen_host::table::Table;

use crate::runner::{Effort, Result, Runner, figure, size_and_clock};

const DECODERS: [&str; 2] = ["ethernet-kr4 --width 8", "nand-1024-t40 --width 8"];

pub fn decoders(runner: &Runner) -> Result<Table> {
    let rows: Vec<_> = DECODERS.into_iter().filter(|row| runner.wants(row)).collect();
    // With --path, a missing nextpnr is an error.
    let measured = runner.measure_with("--family ecp5 --path", Effort::AllSeeds, &rows)?;
    let mut table = Table::new(1, ["Decoder", "LUT4", "Flip-flops", "RAM", "MHz", "Clocks a word", "Mbit/s"]);
    for (arguments, ours) in rows.into_iter().zip(measured) {
        let ([luts, _, ram_blocks, clock], rate) = (size_and_clock(&ours), figure(ours.mbit_per_s, 0));
        let [flip_flops, interval] =
            [ours.figures.area.flip_flops, ours.pace.word_interval].map(|count| count.to_string());
        table.row([format!("`{arguments}`"), luts, flip_flops, ram_blocks, clock, interval, rate]);
    }
    Ok(table)
}
