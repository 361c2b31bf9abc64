//! The figures of an encoder and a decoder, with their rates, as JSON and as text.

use bchgen_host::table::Table;
use serde::{Deserialize, Serialize, Serializer};

use super::{Family, Figures, nextpnr::Device};

/// How fast a core moves words, in clocks.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Pace {
    /// The information in a word, or in a frame of interleaved words.
    pub message_bits: f64,
    /// The clocks from one to the next.
    pub word_interval: usize,
    /// The clocks from its first beat in to its first beat out, where the core promises that.
    pub latency: Option<usize>,
}

/// All that is reported of one core.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measured {
    /// Area and clock.
    #[serde(flatten)]
    pub figures: Figures,
    /// Speed in clocks.
    #[serde(flatten)]
    pub pace: Pace,
    /// The rate of message bits at the median clock.
    pub mbit_per_s: Option<f64>,
    /// That rate for each logic cell.
    pub merit: Option<f64>,
}

/// The cores of one design.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    /// The words of the command line that name the design.
    pub arguments: String,
    /// What it was mapped to.
    pub family: Family,
    /// Each core under its name.
    #[serde(flatten, serialize_with = "as_map")]
    pub cores: Vec<(String, Measured)>,
}

fn as_map<S: Serializer>(cores: &[(String, Measured)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(cores.iter().map(|(name, core)| (name, core)))
}

impl Measured {
    /// Works out the rates.
    pub fn new(figures: Figures, pace: Pace) -> Self {
        let mbit_per_s = figures.fmax_mhz.map(|mhz| mhz * pace.message_bits / pace.word_interval as f64);
        let merit = mbit_per_s.zip(figures.logic_cells).map(|(rate, cells)| rate / cells as f64);
        Self { figures, pace, mbit_per_s, merit }
    }

    fn rows(&self) -> [(&'static str, Option<String>); 12] {
        let Self { figures, pace, .. } = self;
        let count = |count: usize| Some(count.to_string());
        let seeds: Vec<_> = figures.fmax_mhz_by_seed.iter().map(|mhz| format!("{mhz:.1}")).collect();
        [
            ("LUTs", count(figures.area.luts)),
            ("LUT levels", count(figures.lut_levels)),
            ("Flip-flops", count(figures.area.flip_flops)),
            ("RAM blocks", count(figures.area.ram_blocks)),
            ("Logic cells", figures.logic_cells.and_then(count)),
            ("Clock, MHz", figures.fmax_mhz.map(|mhz| format!("{mhz:.1}"))),
            ("  of each seed", (seeds.len() > 1).then(|| seeds.join(" "))),
            ("Clocks a word", count(pace.word_interval)),
            ("Latency, clocks", pace.latency.and_then(count)),
            ("Message Mbit/s", self.mbit_per_s.map(|rate| format!("{rate:.1}"))),
            ("Merit, Mbit/s a cell", self.merit.map(|merit| format!("{merit:.3}"))),
            ("Critical path in", figures.critical_unit.clone()),
        ]
    }

    fn units(&self, core: &str) -> Table {
        let mut table = Table::new(1, [&format!("Units of the {core}"), "LUTs", "Flip-flops", "RAM blocks"]);
        for unit in &self.figures.units {
            let counts = [unit.area.luts, unit.area.flip_flops, unit.area.ram_blocks];
            table.row([unit.name.clone()].into_iter().chain(counts.map(|count| count.to_string())));
        }
        table
    }

    fn path(&self, core: &str) -> Table {
        let mut table =
            Table::new(2, [&format!("Critical path of the {core}"), "Unit", "At, ns", "Wire, ns"]);
        for hop in &self.figures.critical_path {
            let times = [hop.arrival_ns, hop.routing_ns].map(|time| format!("{time:.2}"));
            table.row([&hop.signal, &hop.unit].into_iter().chain(&times));
        }
        table
    }

    fn notes(&self, core: &str, family: Family) -> impl Iterator<Item = String> {
        let figures = &self.figures;
        let harness = figures.logic_cells.map(|_| {
            let count = figures.harness_flip_flops;
            format!("The {core}'s logic cells include {count} flip-flops outside it, by which its ports are timed.")
        });
        let too_large = figures.does_not_fit.as_ref();
        let too_large =
            too_large.map(|reason| format!("The {core} does not fit, so it has no clock: {reason}."));
        let pins = Device::of(family).filter(|_| figures.without_pins && figures.fmax_mhz.is_some());
        let pins = pins.map(|Device { pins, .. }| {
            format!("The {core} needs more than the device's {pins} pins, so it was placed with none.")
        });
        let apart = figures.units_mapped_apart.then(|| {
            format!(
                "The {core}'s units were mapped apart for their table, so they need not add up to its total."
            )
        });
        [harness, apart, too_large, pins].into_iter().flatten()
    }
}

impl Summary {
    /// The cores side by side, then the units of each and, if asked for, its critical path.
    pub fn text(&self, with_paths: bool) -> String {
        let mut totals = Table::new(1, [""].into_iter().chain(self.cores.iter().map(|core| core.0.as_str())));
        let columns: Vec<_> = self.cores.iter().map(|(_, core)| core.rows()).collect();
        for (row, (label, _)) in columns.iter().take(1).flatten().enumerate() {
            if columns.iter().any(|column| column[row].1.is_some()) {
                let cells = columns.iter().map(|column| column[row].1.as_deref().unwrap_or("-"));
                totals.row([*label].into_iter().chain(cells));
            }
        }
        let mut parts = vec![totals.to_string()];
        for (name, core) in &self.cores {
            parts.push(core.units(name).to_string());
            if with_paths && !core.figures.critical_path.is_empty() {
                parts.push(core.path(name).to_string());
            }
        }
        let tools = self.cores.first().map(|(_, core)| core.figures.tools.join(", ")).unwrap_or_default();
        let mut notes = vec![format!("{}; {tools}.", self.family.description())];
        notes.extend(self.cores.iter().flat_map(|(name, core)| core.notes(name, self.family)));
        let not_placed = self.cores.iter().find_map(|(_, core)| core.figures.not_placed.as_ref());
        notes.extend(not_placed.map(|reason| format!("There is no clock, because {reason}.")));
        parts.push(notes.join("\n"));
        parts.join("\n\n")
    }
}
