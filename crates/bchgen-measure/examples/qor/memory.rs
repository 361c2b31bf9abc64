//! The decoders of memory words, on 6-input LUTs of no particular device, as their peer was measured.
//!
//! That peer is not built here. It is OpenTitan's `prim_secded` (github.com/lowRISC/opentitan), with Yosys 0.23.

use std::fs;
use std::time::Duration;

use bchgen_host::{cleanup::Scratch, table::Table, tool::Tool};
use rayon::prelude::*;

use crate::runner::{Result, Runner};
use crate::tables::verdict;

const LIMIT: Duration = Duration::from_secs(600);

/// LUTs and levels.
type Size = [usize; 2];

/// The arguments, OpenTitan's decoder for such a word, and ours to reach.
const DECODERS: [(&str, Option<Size>, Size); 6] = [
    ("secded-39-32 --combinational", Some([77, 4]), [77, 4]),
    ("secded-72-64 --combinational", Some([148, 4]), [148, 4]),
    ("secded-72-64 --stages 2", None, [180, 2]),
    ("dected-79-64 --combinational", None, [450, 14]),
    ("dected-79-64 --stages 4", None, [520, 4]),
    ("rs:36,32 --m 8 --combinational", None, [2500, 26]),
];

pub fn decoders(runner: &Runner) -> Result<Table> {
    let rows: Vec<_> = DECODERS.into_iter().filter(|row| runner.wants(row.0)).collect();
    let sizes: Vec<_> = rows.par_iter().map(|row| measure(runner, row.0)).collect::<Result<_>>()?;
    let mut table = Table::new(1, ["Decoder", "LUT6", "Levels", "OpenTitan", "Target"]);
    let text = |[luts, levels]: Size| format!("{luts} / {levels}");
    for ((arguments, peer, most), [luts, levels]) in rows.into_iter().zip(sizes) {
        let target = verdict(text(most), luts <= most[0] && levels <= most[1]);
        let peer = peer.map_or(String::new(), text);
        table.row([format!("`{arguments}`"), luts.to_string(), levels.to_string(), peer, target]);
    }
    Ok(table)
}

fn measure(runner: &Runner, arguments: &str) -> Result<Size> {
    let folder = Scratch::new()?;
    runner.generate(arguments, "core", folder.path())?;
    let list = fs::read_to_string(folder.path().join("core.f"))?;
    let files: Vec<_> = list.lines().filter(|line| line.ends_with(".v")).collect();
    let script =
        format!("read_verilog {}; synth -flatten -lut 6 -top core_decoder; ltp -noff", files.join(" "));
    let log =
        Tool::YOSYS.run(Tool::YOSYS.command().current_dir(folder.path()).args(["-p", &script]), LIMIT)?;
    let number = |text: &str| text.split(|c: char| !c.is_ascii_digit()).find_map(|word| word.parse().ok());
    let luts = log.lines().rfind(|line| line.split_whitespace().any(|word| word == "$lut")).and_then(number);
    let levels = log.rsplit_once("(length=").and_then(|(_, rest)| number(rest));
    let version = Tool::YOSYS.run(Tool::YOSYS.command().arg("-V"), LIMIT)?;
    runner.note_tools([version.split_whitespace().take(2).collect::<Vec<_>>().join(" ")])?;
    Ok(luts.zip(levels).ok_or("Yosys's log gives no LUTs or no longest path")?.into())
}
