//! Packs, places and routes the netlist on an iCE40 or an ECP5, and reads nextpnr's reports.

use std::collections::BTreeMap;
use std::time::Duration;

use bchgen_host::tool::{Tool, ToolError};
use serde::{Deserialize, Serialize};

use super::Family;
use super::folder::Folder;
use super::units::{HARNESS, Owners};

const LOGIC_CELL: &str = "ICESTORM_LC";
/// What the placers say of a device that is too full.
const TOO_FULL: [&str; 4] =
    ["unable to find legal placement", "unable to place cell", "failed to place", "failed to expand region"];

/// An FPGA in its package, and the nextpnr that knows it.
pub(super) struct Device {
    nextpnr: Tool,
    flags: &'static [&'static str],
    /// The user pins of the package.
    pub pins: usize,
    /// What a core can run out of, by nextpnr's name and ours.
    resources: &'static [(&'static str, &'static str)],
}

/// A cell on the critical path.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hop {
    /// The time from the clock edge until its output changes, or for the last, until it can be clocked.
    pub arrival_ns: f64,
    /// The part of the time since the cell before that went on the wire between them.
    pub routing_ns: f64,
    /// The unit that it belongs to.
    pub unit: String,
    /// The signal of the Verilog that it drives, or else what kind of cell it is.
    pub signal: String,
}

#[derive(Deserialize)]
pub(super) struct Report {
    utilization: BTreeMap<String, Usage>,
    fmax: BTreeMap<String, Clock>,
    critical_paths: Vec<Path>,
}

#[derive(Deserialize)]
struct Usage {
    used: usize,
    available: usize,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

#[derive(Deserialize)]
struct Path {
    from: String,
    to: String,
    path: Vec<Segment>,
}

#[derive(Deserialize)]
struct Segment {
    #[serde(rename = "type")]
    kind: String,
    delay: f64,
    to: Pin,
    net: Option<String>,
}

#[derive(Deserialize)]
struct Pin {
    cell: String,
    port: String,
}

impl Device {
    /// The device on which `family` is placed.
    pub fn of(family: Family) -> Option<Self> {
        match family {
            Family::Ice40 => Some(Self {
                nextpnr: Tool::NEXTPNR,
                flags: &["--hx8k", "--package", "ct256"],
                pins: 206,
                resources: &[(LOGIC_CELL, "logic cells"), ("ICESTORM_RAM", "RAM blocks")],
            }),
            Family::Ecp5 => Some(Self {
                nextpnr: Tool::nextpnr_ecp5(),
                flags: &["--85k", "--package", "CABGA756", "--speed", "6"],
                pins: 365,
                resources: &[
                    ("TRELLIS_COMB", "LUTs"),
                    ("TRELLIS_FF", "flip-flops"),
                    ("DP16KD", "RAM blocks"),
                ],
            }),
            Family::Xilinx => None,
        }
    }

    /// `nextpnr-ice40 0.4`
    pub fn version(&self, limit: Duration) -> Result<String, ToolError> {
        let said = self.nextpnr.attempt(self.nextpnr.command().arg("--version"), limit)?;
        let said = said.stdout + &said.stderr;
        let number = said.split_once("(Version ").and_then(|(_, rest)| rest.split(')').next());
        let number = number.map_or("of unknown version", |number| number.trim_start_matches("nextpnr-"));
        Ok(format!("{} {number}", self.nextpnr.program))
    }

    /// Packs the netlist into the device's cells, which works at any size.
    pub fn pack(&self, folder: &Folder, limit: Duration) -> Result<Report, ToolError> {
        self.run(folder, "packed", &["--pack-only"], limit)
    }

    /// Places and routes. There is no report if the device is too full.
    pub fn route(&self, folder: &Folder, seed: u32, limit: Duration) -> Result<Option<Report>, ToolError> {
        let arguments = ["--seed", &seed.to_string(), "--timing-allow-fail"];
        match self.run(folder, &format!("seed_{seed}"), &arguments, limit) {
            Err(ToolError::Failed { reason, .. })
                if TOO_FULL.iter().any(|sign| reason.to_lowercase().contains(sign)) =>
            {
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// What a design needs more of than the device has.
    pub fn excess(&self, packed: &Report) -> Option<String> {
        self.resources.iter().find_map(|&(kind, name)| {
            let Usage { used, available } = packed.utilization.get(kind)?;
            (used > available).then(|| format!("it needs {used} {name}, and the device has {available}"))
        })
    }

    fn run(
        &self,
        folder: &Folder,
        name: &str,
        arguments: &[&str],
        limit: Duration,
    ) -> Result<Report, ToolError> {
        let (log, report) = (format!("{name}.log"), format!("{name}.json"));
        let files = ["--json", "netlist.json", "--quiet", "--log", &log, "--report", &report];
        self.nextpnr.run(folder.command(self.nextpnr).args(self.flags).args(files).args(arguments), limit)?;
        folder.read_json(&report, self.nextpnr)
    }
}

fn hundredths(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

impl Report {
    /// Only an iCE40 pairs each LUT with a flip-flop.
    pub fn logic_cells(&self) -> Option<usize> {
        self.utilization.get(LOGIC_CELL).map(|usage| usage.used)
    }

    pub fn fmax_mhz(&self) -> Option<f64> {
        self.fmax.values().map(|clock| hundredths(clock.achieved)).reduce(f64::min)
    }

    /// The slowest path from the clock to itself.
    pub fn critical_path(&self, owners: &Owners) -> Vec<Hop> {
        let is_clocked = |path: &&Path| path.from == path.to && path.from.contains("edge");
        let Some(Path { path, .. }) = self.critical_paths.iter().find(is_clocked) else { return Vec::new() };
        let (mut hops, mut arrival, mut routing) = (Vec::<Hop>::new(), 0.0, 0.0);
        for (index, segment) in path.iter().enumerate() {
            arrival += segment.delay;
            if segment.kind == "routing" {
                routing += segment.delay;
                continue;
            }
            // A packed cell is named after the first primitive in it, which need not be the one on the path.
            let Pin { cell, port } = &segment.to;
            let driven = path.get(index + 1).and_then(|next| owners.net(next.net.as_deref()?));
            let primitive = ["_DFFLC", "_LC", "_RAM"].iter().find_map(|suffix| cell.strip_suffix(suffix));
            let owner = driven.or_else(|| owners.register_behind(primitive.unwrap_or(cell)));
            let kind = match port.as_str() {
                _ if cell.starts_with("$gbuf") => "(global buffer)",
                "COUT" | "FCO" => "(carry)",
                _ if segment.kind == "setup" => "(flip-flop)",
                _ => "(LUT)",
            };
            let pin = match port.as_str() {
                "CEN" | "CE" => ", at its enable",
                "SR" | "LSR" => ", at its reset",
                _ => "",
            };
            let unit = owner.map(|owner| owner.unit).or(hops.last().map(|hop| hop.unit.as_str()));
            hops.push(Hop {
                arrival_ns: hundredths(arrival),
                routing_ns: hundredths(std::mem::take(&mut routing)),
                unit: unit.unwrap_or(HARNESS).into(),
                signal: format!("{}{pin}", owner.and_then(|owner| owner.signal.as_deref()).unwrap_or(kind)),
            });
        }
        hops
    }
}

/// The unit in which a path spends the longest. A wire counts for the cell that it leads to.
pub(super) fn slowest_unit(path: &[Hop]) -> Option<String> {
    let (mut times, mut before) = (BTreeMap::<&str, f64>::new(), 0.0);
    for hop in path {
        *times.entry(&hop.unit).or_default() += hop.arrival_ns - before;
        before = hop.arrival_ns;
    }
    let slowest =
        times.into_iter().max_by(|a, b| (a.0 != HARNESS).cmp(&(b.0 != HARNESS)).then(a.1.total_cmp(&b.1)));
    slowest.map(|(unit, _)| unit.into())
}
