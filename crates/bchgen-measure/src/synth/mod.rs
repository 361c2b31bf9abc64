//! Area and clock, from Yosys and nextpnr.
//!
//! The core goes into a harness that drives each input from a flip-flop, and is flattened and mapped once.
//! Every figure, the split by unit too, is read from that one netlist. Only in a core without registers is too
//! little of the units left there, so these are mapped again, apart.

mod family;
mod folder;
mod harness;
mod levels;
mod netlist;
mod nextpnr;
mod summary;
mod units;

use std::path::Path;
use std::time::Duration;

use bchgen_host::tool::{Tool, ToolError};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::family::{Area, Family};
pub use self::summary::{Measured, Pace, Summary};
use self::{folder::Folder, harness::Harness, netlist::Netlist, nextpnr::Device, units::Owners};
pub use self::{nextpnr::Hop, units::Unit};

/// One core to measure, and how.
#[derive(Clone, Copy, Debug)]
pub struct Synthesis<'a> {
    /// Each module's name and Verilog.
    pub modules: &'a [(String, String)],
    /// The module to measure.
    pub top: &'a str,
    /// The FPGAs to map it to.
    pub family: Family,
    /// It is placed and routed with the seeds from 1 to this. With 0 there is only the area.
    pub seeds: u32,
    /// Whether a missing nextpnr is an error on an ECP5 too. Otherwise there is then only the area.
    pub needs_clock: bool,
    /// Whether the core has no registers between its syndromes and its tables, as a memory word's may. ABC's search
    /// for equal signals is then cut short, or it would take many minutes.
    pub is_deep_logic: bool,
    /// A folder for the sources, scripts, netlist and logs.
    pub keep: Option<&'a Path>,
    /// The longest that one run of a tool may take.
    pub limit: Duration,
}

/// What the tools made of a core.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Figures {
    /// The core alone.
    #[serde(flatten)]
    pub area: Area,
    /// The most LUTs in a row between flip-flops, memories and ports.
    #[serde(default)]
    pub lut_levels: usize,
    /// The flip-flops around the core.
    pub harness_flip_flops: usize,
    /// Logic cells after packing, the harness included, on an iCE40.
    pub logic_cells: Option<usize>,
    /// The median clock of the seeds.
    pub fmax_mhz: Option<f64>,
    /// The clock of each seed.
    pub fmax_mhz_by_seed: Vec<f64>,
    /// Why the core has no place on the device, if so.
    pub does_not_fit: Option<String>,
    /// Why nextpnr did not run, where the area can be had without it.
    #[serde(default)]
    pub not_placed: Option<String>,
    /// Whether its ports were left unconnected, because the package has too few pins.
    pub without_pins: bool,
    /// The area of each unit, largest first.
    pub units: Vec<Unit>,
    /// Whether the units come from a second synthesis. If not, they add up to the core's area.
    pub units_mapped_apart: bool,
    /// The unit in which the critical path spends the longest.
    pub critical_unit: Option<String>,
    /// The critical path of the median seed.
    pub critical_path: Vec<Hop>,
    /// The versions of the tools that ran.
    pub tools: Vec<String>,
}

/// Why there are no figures.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Yosys or nextpnr is missing or failed.
    #[error(transparent)]
    Tool(#[from] ToolError),
    /// The files cannot be kept where that was asked.
    #[error(transparent)]
    Keep(#[from] bchgen_host::files::Error),
    /// The tools have no folder to work in.
    #[error("cannot write temporary files: {0}; set TMPDIR to a folder with room")]
    Scratch(#[from] std::io::Error),
}

/// The tools of one run.
struct Tools {
    versions: Vec<String>,
    /// Where the core is placed, if it is.
    device: Option<Device>,
    not_placed: Option<String>,
}

impl Synthesis<'_> {
    /// Finds what would stop [`run`](Self::run) late: a missing tool, or a folder that cannot be kept.
    pub fn prepare(&self) -> Result<(), Error> {
        self.tools()?;
        self.keep.map_or(Ok(()), folder::check_keep)
    }

    /// Runs the tools, the seeds side by side on rayon's threads. `progress` hears of each step as it starts.
    pub fn run(&self, progress: &(dyn Fn(&str) + Sync)) -> Result<Figures, Error> {
        let folder = Folder::new()?;
        let figures = self.measure(&folder, progress);
        // The logs of a failed run are the ones most worth having.
        let kept = self.keep.map_or(Ok(()), |place| folder.keep(place));
        figures.and_then(|figures| kept.map(|()| figures))
    }

    fn measure(&self, folder: &Folder, progress: &(dyn Fn(&str) + Sync)) -> Result<Figures, Error> {
        let Tools { versions, device, not_placed } = self.tools()?;
        progress("synthesising");
        let mut files = Vec::new();
        for (module, text) in self.modules {
            files.push(format!("{module}.v"));
            folder.write(&format!("{module}.v"), text)?;
        }
        let read = format!("read_verilog -defer {}", files.join(" "));
        let hierarchy =
            self.yosys(folder, "hierarchy", &format!("{read}\nhierarchy -top {}\nproc", self.top))?;

        let harness = Harness::new(self.top, hierarchy.top()?);
        folder.write("harness.v", &harness.verilog())?;
        let without_pins = device.as_ref().is_some_and(|device| harness.pins() > device.pins);
        let effort = if self.is_deep_logic { self.family.bounded_mapping() } else { String::new() };
        let command = effort + self.family.command();
        let mut script = format!("{read} harness.v\n{command} -top {}", harness::NAME);
        // Newer releases leave cells that only record the hierarchy, and which an older nextpnr rejects.
        script += "\ndelete t:$scopeinfo";
        if without_pins {
            script += harness::DROP_PINS;
        }
        let netlist = self.yosys(folder, "netlist", &script)?;

        let owners = Owners::new(&hierarchy, netlist.top()?)?;
        let (mut units, harness_flip_flops) = owners.split(self.family);
        let area = units.iter().map(|unit| unit.area).sum();
        let units_mapped_apart = !hierarchy.top()?.is_clocked() && hierarchy.has_units()?;
        if units_mapped_apart {
            progress("synthesising the units apart");
            let top = self.top;
            let script = format!(
                "{read}\nhierarchy -top {top}\nsetattr -set keep_hierarchy 1 {top}/c:*\n{command} -top {top}"
            );
            units = units::split_apart(&self.yosys(folder, "units", &script)?, self.family)?;
        }
        let mut figures = Figures {
            area,
            lut_levels: levels::count(netlist.top()?, self.family),
            harness_flip_flops,
            without_pins,
            units,
            units_mapped_apart,
            not_placed,
            tools: versions,
            ..Figures::default()
        };
        if let Some(device) = &device {
            self.place(device, folder, &owners, &mut figures, progress)?;
        }
        Ok(figures)
    }

    fn place(
        &self,
        device: &Device,
        folder: &Folder,
        owners: &Owners,
        figures: &mut Figures,
        progress: &(dyn Fn(&str) + Sync),
    ) -> Result<(), Error> {
        let packed = device.pack(folder, self.limit)?;
        figures.logic_cells = packed.logic_cells();
        figures.does_not_fit = device.excess(&packed);
        if figures.does_not_fit.is_some() {
            return Ok(());
        }
        let luts = figures.area.luts;
        let route = |seed| {
            progress(&format!("placing and routing {luts} LUTs, seed {seed} of {}", self.seeds));
            device.route(folder, seed, self.limit)
        };
        let routed: Vec<_> = (1..=self.seeds).into_par_iter().map(route).collect::<Result<_, _>>()?;
        let Some(routed) = routed.into_iter().collect::<Option<Vec<_>>>() else {
            figures.does_not_fit = Some("nextpnr found no legal placement".into());
            return Ok(());
        };
        let mut timed: Vec<_> =
            routed.iter().filter_map(|report| Some((report.fmax_mhz()?, report))).collect();
        figures.fmax_mhz_by_seed = timed.iter().map(|run| run.0).collect();
        timed.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Of two in the middle, the slower: a clock that was really reached.
        if let Some(&(fmax_mhz, report)) = timed.get(timed.len().saturating_sub(1) / 2) {
            figures.fmax_mhz = Some(fmax_mhz);
            figures.critical_path = report.critical_path(owners);
            figures.critical_unit = nextpnr::slowest_unit(&figures.critical_path);
        }
        Ok(())
    }

    /// Runs a script as `NAME.ys`, and reads the design that it leaves.
    fn yosys(&self, folder: &Folder, name: &str, script: &str) -> Result<Netlist, Error> {
        folder.write(&format!("{name}.ys"), &format!("{script}\nwrite_json {name}.json\n"))?;
        let arguments = ["-q", "-l", &format!("{name}.log"), "-s", &format!("{name}.ys")];
        Tool::YOSYS.run(folder.command(Tool::YOSYS).args(arguments), self.limit)?;
        Ok(folder.read_json(&format!("{name}.json"), Tool::YOSYS)?)
    }

    fn tools(&self) -> Result<Tools, ToolError> {
        let yosys = Tool::YOSYS.run(Tool::YOSYS.command().arg("-V"), self.limit)?;
        let mut versions = vec![yosys.split_whitespace().take(2).collect::<Vec<_>>().join(" ")];
        // An iCE40's logic cells come from nextpnr, but all of an ECP5's area is known without it.
        let is_optional = self.family == Family::Ecp5 && !self.needs_clock;
        let device = Device::of(self.family).filter(|_| !is_optional || self.seeds > 0);
        match device.as_ref().map(|device| device.version(self.limit)).transpose() {
            Err(lack @ (ToolError::Missing(_) | ToolError::TooOld { .. })) if is_optional => {
                Ok(Tools { versions, device: None, not_placed: Some(lack.to_string()) })
            }
            version => {
                versions.extend(version?);
                Ok(Tools { versions, device, not_placed: None })
            }
        }
    }
}
