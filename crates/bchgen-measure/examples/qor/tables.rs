//! The tables, with the peers' figures and the targets.
//!
//! The peers are not built here. They were measured once, with Yosys 0.23 and nextpnr-ice40 0.4 on the same
//! device: github.com/russdill/bch_verilog at bf6b8dd, and github.com/dshekhalev/FEC at 717a94a.

use bchgen_host::table::Table;
use bchgen_measure::synth::Measured;

use crate::runner::{Effort, Result, Runner, figure, size_and_clock};

const OURS: &str = "**bchgen**";
const DECODER_HEADING: [&str; 10] =
    ["Decoder", "Core", "LUT4", "Cells", "RAM", "MHz", "Clocks a word", "Latency", "Merit", "Target"];

/// Another project's decoder.
struct Peer {
    name: &'static str,
    luts: usize,
    ram_blocks: usize,
    word_interval: usize,
    latency: usize,
    /// Logic cells, clock and merit, if it fits the device.
    placed: Option<(usize, usize, f64)>,
}

struct Decoder {
    arguments: &'static str,
    least_merit: f64,
    most_ram_blocks: usize,
    peers: &'static [Peer],
}

const fn peer(name: &'static str, figures: [usize; 4], placed: Option<(usize, usize, f64)>) -> Peer {
    let [luts, ram_blocks, word_interval, latency] = figures;
    Peer { name, luts, ram_blocks, word_interval, latency, placed }
}

const NAND: Decoder = Decoder {
    arguments: "nand-512-t8 --width 8",
    least_merit: 0.75,
    most_ram_blocks: 5,
    peers: &[peer("bch_verilog", [3287, 0, 527, 651], Some((3577, 107, 0.233)))],
};

const DVB: Decoder = Decoder {
    arguments: "dvb-t",
    least_merit: 1.0,
    most_ram_blocks: 5,
    peers: &[peer("FEC", [2227, 2, 204, 308], Some((2462, 110, 0.331)))],
};

const RS: Decoder = Decoder {
    arguments: "rs:255,223",
    least_merit: 0.48,
    most_ram_blocks: 5,
    peers: &[peer("FEC", [3971, 2, 255, 455], Some((4273, 98, 0.161)))],
};

const DECODERS: [Decoder; 6] = [
    NAND,
    DVB,
    RS,
    Decoder {
        arguments: "bch:255,223",
        least_merit: 0.40,
        most_ram_blocks: 5,
        peers: &[
            peer("FEC", [432, 1, 255, 297], Some((586, 150, 0.224))),
            peer("bch_verilog", [429, 0, 255, 320], Some((473, 173, 0.319))),
        ],
    },
    Decoder {
        arguments: "bch:15,5",
        least_merit: 0.20,
        most_ram_blocks: 1,
        peers: &[
            peer("FEC", [352, 0, 15, 33], Some((494, 136, 0.091))),
            peer("bch_verilog", [159, 0, 16, 35], Some((213, 126, 0.185))),
        ],
    },
    Decoder {
        arguments: "nand-1024-t24 --width 8",
        least_merit: 0.12,
        most_ram_blocks: 8,
        peers: &[peer("bch_verilog", [12021, 0, 1067, 1454], None)],
    },
];

/// The arguments, the peer with its logic cells and clock, and ours to reach.
const ENCODERS: [(&str, &str, [usize; 2], [usize; 2]); 2] =
    [(NAND.arguments, "bch_verilog", [347, 157], [400, 160]), (DVB.arguments, "FEC", [187, 194], [260, 190])];

/// A decoder, one to set it against, and how many times the LUTs of that it may take.
const RATIOS: [(&str, &str, f64); 5] = [
    ("ccsds-223 --interleave 5", "ccsds-223", 1.5),
    ("dvb-s2-normal --width 8", "dvb-s2-normal-1-2 --width 8", 1.3),
    ("ccsds-223-conventional --variable-length", "ccsds-223-conventional", 1.25),
    ("dvb-t --width 8 --packed", "dvb-t --width 8", 1.3),
    ("dvb-t --puncture 4", "dvb-t --erasures", 1.0),
];

pub fn verdict(target: String, is_met: bool) -> String {
    format!("{target}: {}", if is_met { "met" } else { "**missed**" })
}

fn decoder_rows(table: &mut Table, arguments: &str, ours: &Measured, verdict: String, peers: &[Peer]) {
    let timing = [ours.pace.word_interval, ours.pace.latency.unwrap_or(0)].map(|clocks| clocks.to_string());
    let labels = [format!("`{arguments}`"), OURS.into()];
    table.row([&labels[..], &size_and_clock(ours), &timing, &[figure(ours.merit, 3), verdict]].concat());
    for &Peer { name, luts, ram_blocks, word_interval, latency, placed } in peers {
        let [cells, clock] = placed.map_or(["-".into(), "does not fit".into()], |(cells, mhz, _)| {
            [cells, mhz].map(|figure| figure.to_string())
        });
        let merit = figure(placed.map(|placed| placed.2), 3);
        let cells: [&dyn ToString; 10] =
            [&"", &name, &luts, &cells, &ram_blocks, &clock, &word_interval, &latency, &merit, &""];
        table.row(cells.map(ToString::to_string));
    }
}

pub fn decoders(runner: &Runner) -> Result<Table> {
    let rows: Vec<_> = DECODERS.iter().filter(|row| runner.wants(row.arguments)).collect();
    let designs: Vec<_> = rows.iter().map(|row| row.arguments).collect();
    let mut table = Table::new(2, DECODER_HEADING);
    for (row, ours) in rows.iter().zip(runner.measure("decoder", Effort::AllSeeds, &designs)?) {
        let is_met =
            ours.merit >= Some(row.least_merit) && ours.figures.area.ram_blocks <= row.most_ram_blocks;
        let target = format!("{:.2}, {} RAM", row.least_merit, row.most_ram_blocks);
        decoder_rows(&mut table, row.arguments, &ours, verdict(target, is_met), row.peers);
    }
    Ok(table)
}

pub fn latency(runner: &Runner) -> Result<Table> {
    let bounded =
        |row: Decoder| (format!("{} --max-latency {}", row.arguments, row.peers[0].latency), row.peers);
    let rows: Vec<_> = [NAND, DVB, RS].map(bounded).into_iter().filter(|row| runner.wants(&row.0)).collect();
    let designs: Vec<_> = rows.iter().map(|row| row.0.as_str()).collect();
    let mut table = Table::new(2, DECODER_HEADING);
    for ((arguments, peers), ours) in
        rows.iter().zip(runner.measure("decoder", Effort::AllSeeds, &designs)?)
    {
        let theirs = peers[0].placed.map_or(usize::MAX, |placed| placed.0);
        let is_met = ours.figures.logic_cells.is_some_and(|cells| cells < theirs);
        decoder_rows(&mut table, arguments, &ours, verdict("fewer cells".into(), is_met), peers);
    }
    Ok(table)
}

pub fn encoders(runner: &Runner) -> Result<Table> {
    let rows: Vec<_> = ENCODERS.into_iter().filter(|row| runner.wants(row.0)).collect();
    let measured =
        runner.measure("encoder", Effort::AllSeeds, &Vec::from_iter(rows.iter().map(|row| row.0)))?;
    let mut table = Table::new(2, ["Encoder", "Core", "Cells", "MHz", "Target"]);
    for ((arguments, peer, theirs, [most_cells, least_mhz]), ours) in rows.into_iter().zip(measured) {
        let is_met =
            ours.figures.logic_cells <= Some(most_cells) && ours.figures.fmax_mhz >= Some(least_mhz as f64);
        let ([_, cells, _, clock], target) =
            (size_and_clock(&ours), format!("{most_cells} cells, {least_mhz} MHz"));
        table.row([&format!("`{arguments}`"), OURS, &cells, &clock, &verdict(target, is_met)]);
        table.row(["", peer, &theirs[0].to_string(), &theirs[1].to_string(), ""]);
    }
    Ok(table)
}

pub fn ratios(runner: &Runner) -> Result<Table> {
    let rows: Vec<_> = RATIOS.into_iter().filter(|row| runner.wants(row.0)).collect();
    let designs: Vec<_> = rows.iter().flat_map(|row| [row.0, row.1]).collect();
    let measured = runner.measure("decoder", Effort::Area, &designs)?;
    let mut table = Table::new(2, ["Decoder", "Against", "LUT4", "Against", "Ratio", "Target"]);
    for ((rich, plain, most), pair) in rows.into_iter().zip(measured.chunks(2)) {
        let [luts, plain_luts] = [0, 1].map(|index| pair[index].figures.area.luts);
        let ratio = luts as f64 / plain_luts as f64;
        let names = [rich, plain].map(|arguments| format!("`{arguments}`"));
        let figures = [luts.to_string(), plain_luts.to_string(), format!("{ratio:.2}")];
        table.row([&names[..], &figures, &[verdict(format!("at most {most}"), ratio <= most)]].concat());
    }
    Ok(table)
}
