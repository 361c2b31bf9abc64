//! The save file with which GTKWave opens a waveform on the signals that tell the story.

use std::path::Path;

use bchgen_cores::element_bits;

use super::legend::{Legend, Look, Note, TEXTBOOK_SCOPE};

/// GTKWave's flags for a trace.
const HEX: &str = "@22";
const DECIMAL: &str = "@24";
const BIT: &str = "@28";
const SIGNED: &str = "@420";
const ASCII: &str = "@820";
const FILTERED: &str = "@2022";
const OPEN_GROUP: &str = "@800200";
const CLOSED_GROUP: &str = "@c00200";
const OPEN_GROUP_END: &str = "@1000200";
const CLOSED_GROUP_END: &str = "@1401200";

/// The length of a clock in a waveform, and the room that a first view has for it.
const PERIOD: u64 = 10;
const PIXELS: f64 = 950.0;
/// GTKWave draws 2^-zoom units of time in so many pixels.
const PIXELS_A_FRAME: f64 = 200.0;

/// The ports that belong to no stream.
const OTHER_PORTS: &[&str] = &[
    "aresetn",
    "rst",
    "enable",
    "start",
    "received",
    "erased",
    "message",
    "codeword",
    "count",
    "fail",
    "syndrome",
    "status_valid",
];

/// The units in the order in which a word passes them, each with the names of what to show of it. A `#`
/// stands for a number. The register, with `_q`, is shown where there is one, and otherwise the wire.
const UNITS: &[(&str, &[&str])] = &[
    ("remainder", &["parity"]),
    ("zero_counter", &["count"]),
    ("syndrome", &["syndrome_#", "syndrome"]),
    ("detector", &["nonzero"]),
    ("berlekamp", &["discrepancy", "gamma", "quotient", "slack", "length", "locator_#", "locator", "done"]),
    ("chien", &["term_#", "term", "roots", "count"]),
    ("forney", &["corrections"]),
];

/// The signals of those units that hold one element of the field.
const ELEMENTS: &[&str] = &["syndrome_#", "discrepancy", "gamma", "quotient", "locator_#", "term_#"];

/// A path and a width.
type Signal = (String, usize);
/// A title, whether the group starts open, and the lines of each trace.
type Group = (String, bool, Vec<String>);

/// What to open, and where to look.
pub struct View<'a> {
    /// The waveform.
    pub vcd: &'a Path,
    /// Where the save file goes. With both paths GTKWave still finds the waveform after the two have moved.
    pub save_file: &'a Path,
    /// The top scope.
    pub top: &'a str,
    /// The path and width of each signal below that.
    pub signals: &'a [(String, usize)],
    /// The clocks to show, counted from the start of the waveform.
    pub clocks: std::ops::Range<u64>,
    /// A clock to put the marker on, and a signal to show first in every scope that has it.
    pub mark: Option<(u64, &'a str)>,
    /// For a waveform with the textbook's scope: its legend, and where the legend's filter is.
    pub textbook: Option<(&'a Legend, &'a Path)>,
}

impl View<'_> {
    /// The text of the `.gtkw` file, with `comment` at its head.
    pub fn save_file(&self, comment: &str) -> String {
        let quoted = |path: &Path| format!("\"{}\"", on_one_line(path));
        let span = (self.clocks.end - self.clocks.start).max(8) * PERIOD;
        let zoom = -(span as f64 / PIXELS * PIXELS_A_FRAME).log2();
        let marker = self.mark.map_or(-1, |(clock, _)| (clock * PERIOD + PERIOD / 2) as i64);
        let mut lines = vec![
            format!("[*] {comment}"),
            format!("[dumpfile] {}\n[savefile] {}", quoted(self.vcd), quoted(self.save_file)),
            format!("[timestart] {}\n[size] 1500 900\n[pos] -1 -1", self.clocks.start * PERIOD),
            format!("*{zoom:.6} {marker}{}", " -1".repeat(26)),
            format!("[treeopen] {}.\n[sst_width] 200\n[signals_width] 240\n[sst_expanded] 1", self.top),
            format!("{BIT}\n{}.clk", self.top),
        ];
        for (title, is_open, traces) in self.groups().into_iter().filter(|group| !group.2.is_empty()) {
            lines.push(format!("{}\n-{title}", if is_open { OPEN_GROUP } else { CLOSED_GROUP }));
            lines.extend(traces);
            lines.push(format!("{}\n-{title}", if is_open { OPEN_GROUP_END } else { CLOSED_GROUP_END }));
        }
        lines.join("\n") + "\n"
    }

    fn trace(&self, (path, width): &Signal) -> String {
        let format = match path.rsplit('.').next().unwrap_or_default() {
            _ if *width == 1 => BIT,
            _ if self.is_element(path, *width) => FILTERED,
            "clock" | "count" | "count_q" | "length_q" => DECIMAL,
            name if name.ends_with("slack_q") => SIGNED,
            _ => HEX,
        };
        // GTKWave shows only the last part of a path, which tells neither simulators nor generate blocks apart.
        let alias = match (outside(path), path.split_once('.')) {
            (Some((simulator, _)), _) => format!("+{{in {simulator}}} "),
            (_, Some((_, inner))) if inner.contains('.') => format!("+{{{inner}}} "),
            _ => String::new(),
        };
        self.entry(format, &alias, path, *width)
    }

    fn note(&self, Note { path, width, look, .. }: &Note) -> String {
        let format = match look {
            Look::Decimal => DECIMAL,
            Look::Element => FILTERED,
            Look::Flags => BIT,
            Look::Text => ASCII,
        };
        let name = path.rsplit('.').next().unwrap_or_default();
        self.entry(format, &format!("+{{{name}}} "), path, *width)
    }

    fn entry(&self, format: &str, alias: &str, path: &str, width: usize) -> String {
        let range = if width == 1 { String::new() } else { format!("[{}:0]", width - 1) };
        let filter = self.textbook.filter(|_| format == FILTERED);
        let filter = filter.map(|(_, filter)| format!("^1 {}\n", on_one_line(filter))).unwrap_or_default();
        format!("{format}\n{filter}{alias}{}.{path}{range}", self.top)
    }

    fn is_element(&self, path: &str, width: usize) -> bool {
        self.textbook.is_some_and(|(legend, _)| width == element_bits(&legend.field))
            && ELEMENTS.iter().any(|name| is_named(path.trim_end_matches("_q"), name))
    }

    /// A group for each unit. Those of a frame's later words, and of a solver's later sections, start folded.
    fn textbook_groups(&self) -> Vec<Group> {
        fn unit(note: &Note) -> &str {
            note.path[TEXTBOOK_SCOPE.len() + 1..].rsplit_once('.').map_or("", |(unit, _)| unit)
        }
        let notes = self.textbook.map_or(&[][..], |(legend, _)| &legend.notes);
        let group = |notes: &[Note]| {
            let traces = notes.iter().filter(|note| note.is_in_view).map(|note| self.note(note));
            let is_first = !unit(&notes[0]).contains(|c| matches!(c, '1'..='9'));
            (format!("not hardware: {}", unit(&notes[0])), is_first, traces.collect())
        };
        notes.chunk_by(|a, b| unit(a) == unit(b)).map(group).collect()
    }

    fn chosen(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<&Signal> {
        self.signals.iter().filter(|(path, _)| is_wanted(path)).collect()
    }

    fn groups(&self) -> Vec<Group> {
        let group = |title: &str, is_open, signals: Vec<&Signal>| {
            (title.to_string(), is_open, signals.into_iter().map(|signal| self.trace(signal)).collect())
        };
        let is_marked = |path: &str| {
            let inner = outside(path).map(|(_, inner)| inner);
            self.mark.is_some_and(|(_, marked)| path.starts_with("bench.") || inner.unwrap_or(path) == marked)
        };
        let is_port = |path: &str| {
            path.starts_with("s_axis_") || path.starts_with("m_axis_") || OTHER_PORTS.contains(&path)
        };
        let mut groups =
            vec![group("mismatch", true, self.chosen(is_marked)), group("ports", true, self.chosen(is_port))];
        groups.extend(self.textbook_groups());
        for (unit, names) in UNITS {
            for (channel, instance) in self.instances(unit).into_iter().enumerate() {
                let signals = names.iter().flat_map(|name| self.named(instance, name));
                groups.push(group(instance, channel == 0, signals.collect()));
            }
        }
        groups
    }

    /// The instances of a unit, such as `chien`, `u_chien`, or `chien_ch0`, `chien_ch1`, ...
    fn instances(&self, unit: &str) -> Vec<&str> {
        let mut scopes: Vec<&str> =
            self.signals.iter().filter_map(|s| Some(s.0.split_once('.')?.0)).collect();
        scopes.retain(|scope| scope.trim_start_matches("u_").split("_ch").next() == Some(unit));
        scopes.sort_by_key(|scope| (scope.len(), *scope));
        scopes.dedup();
        scopes
    }

    fn named(&self, instance: &str, name: &str) -> Vec<&Signal> {
        let find = |name: &str| {
            self.chosen(|path| {
                path.split_once('.').is_some_and(|(scope, _)| scope == instance) && is_named(path, name)
            })
        };
        Some(find(&format!("{name}_q"))).filter(|found| !found.is_empty()).unwrap_or_else(|| find(name))
    }
}

fn on_one_line(path: &Path) -> String {
    path.display().to_string().replace(char::is_control, "?")
}

/// For a value that an outside simulator had: that simulator, and the path within the core.
fn outside(path: &str) -> Option<(&str, &str)> {
    path.split_once('.').filter(|(scope, _)| ["verilator", "icarus"].contains(scope))
}

/// Whether a path ends in `name`, perhaps behind the prefix of a section or an iteration, such as `i2_`.
fn is_named(path: &str, name: &str) -> bool {
    let leaf = path.rsplit('.').next().unwrap_or_default();
    let mut pattern: Vec<char> = leaf.chars().map(|c| if c.is_ascii_digit() { '#' } else { c }).collect();
    pattern.dedup_by(|a, b| *a == '#' && *b == '#');
    let is_prefix = |prefix: &str| prefix.is_empty() || prefix.len() == 3 && prefix.ends_with("#_");
    String::from_iter(pattern).strip_suffix(name).is_some_and(is_prefix)
}
