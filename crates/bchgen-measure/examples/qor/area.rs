//! The decoders whose target is an area.
//!
//! AMD's figures are those that it publishes for its Reed-Solomon decoder (DS862), from its own tools.

use bchgen_host::table::Table;

use crate::runner::{Effort, Result, Runner, size_and_clock};
use crate::tables::verdict;

/// LUTs, and RAM blocks of 18 kbit.
type Size = [usize; 2];

/// The arguments, AMD's decoder for that code, and ours to reach.
const ON_WIDE_LUTS: [(&str, Option<Size>, Size); 5] = [
    ("dvb-t", Some([807, 2]), [807, 2]),
    ("ccsds-223", Some([1332, 3]), [1750, 3]),
    ("ccsds-223 --word-interval 660", Some([1332, 3]), [1332, 3]),
    ("ethernet-kr4 --width 8", None, [3000, 6]),
    ("ethernet-kp4 --width 8", None, [7200, 6]),
];

/// The arguments, and the most logic cells.
const INTERLEAVED: [(&str, usize); 1] = [("ccsds-223 --interleave 5", 4000)];

/// Arguments that give the smallest solver, and the flip-flops that were measured with all of its state in flip-flops.
/// The target is half of those.
const SLOW: [(&str, usize); 3] = [
    ("dvb-t --word-interval 100000", 889),
    ("nand-1024-t24 --word-interval 100000", 1965),
    ("nand-1024-t24 --width 8 --word-interval 100000", 2582),
];

pub fn on_wide_luts(runner: &Runner) -> Result<Table> {
    let rows: Vec<_> = ON_WIDE_LUTS.into_iter().filter(|row| runner.wants(row.0)).collect();
    let designs: Vec<_> = rows.iter().map(|row| row.0).collect();
    let measured = runner.measure_with("--family xilinx", Effort::Area, &designs)?;
    let mut table = Table::new(1, ["Decoder", "LUT6", "Flip-flops", "RAM", "Levels", "AMD", "Target"]);
    let text = |[luts, ram_blocks]: Size| format!("{luts}, {ram_blocks} RAM");
    for ((arguments, peer, most), ours) in rows.into_iter().zip(measured) {
        let area = ours.figures.area;
        let counts = [area.luts, area.flip_flops, area.ram_blocks, ours.figures.lut_levels];
        let target = verdict(text(most), area.luts <= most[0] && area.ram_blocks <= most[1]);
        let anchors = [peer.map_or(String::new(), text), target];
        table.row(
            [&[format!("`{arguments}`")][..], &counts.map(|count| count.to_string()), &anchors].concat(),
        );
    }
    Ok(table)
}

pub fn interleaved(runner: &Runner) -> Result<Table> {
    let rows: Vec<_> = INTERLEAVED.into_iter().filter(|row| runner.wants(row.0)).collect();
    let measured =
        runner.measure("decoder", Effort::AllSeeds, &Vec::from_iter(rows.iter().map(|row| row.0)))?;
    let mut table = Table::new(1, ["Decoder", "LUT4", "Cells", "RAM", "MHz", "Target"]);
    for ((arguments, most), ours) in rows.into_iter().zip(measured) {
        let is_met = ours.figures.fmax_mhz.is_some() && ours.figures.logic_cells <= Some(most);
        let target = verdict(format!("{most} cells"), is_met);
        table.row([&[format!("`{arguments}`")][..], &size_and_clock(&ours), &[target]].concat());
    }
    Ok(table)
}

pub fn slow(runner: &Runner) -> Result<Table> {
    let rows: Vec<_> = SLOW.into_iter().filter(|row| runner.wants(row.0)).collect();
    let measured = runner.measure("decoder", Effort::Area, &Vec::from_iter(rows.iter().map(|row| row.0)))?;
    let mut table = Table::new(1, ["Decoder", "LUT4", "Cells", "RAM", "Flip-flops", "Without RAM", "Target"]);
    for ((arguments, without_ram), ours) in rows.into_iter().zip(measured) {
        let ([luts, cells, ram_blocks, _], flip_flops) =
            (size_and_clock(&ours), ours.figures.area.flip_flops);
        let target = verdict(format!("{} flip-flops", without_ram / 2), flip_flops <= without_ram / 2);
        table.row([
            format!("`{arguments}`"),
            luts,
            cells,
            ram_blocks,
            flip_flops.to_string(),
            without_ram.to_string(),
            target,
        ]);
    }
    Ok(table)
}
