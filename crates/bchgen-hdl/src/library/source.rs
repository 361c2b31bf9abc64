//! Turns the sources in `verilog/` into files that stand alone.
//!
//! A source in `verilog/` itself serves both libraries. It is read with the macros and the included files
//! of one library's folder, as a Verilog tool would read it. Here that is done beforehand, so that a user's
//! tool needs no include path and no macro, and a reader sees only one library.

use super::Family;

/// What the modules' names begin with in the sources.
const PREFIX: &str = "bch_";

macro_rules! sources {
    ($($path:literal),+ $(,)?) => {
        &[$(($path, include_str!(concat!("../../verilog/", $path)))),+]
    };
}

const SOURCES: &[(&str, &str)] = sources![
    "check.v",
    "chien.v",
    "decoder.v",
    "encoder.v",
    "exponents.vh",
    "field.vh",
    "fifo.v",
    "framer.v",
    "gf_linear.v",
    "gf_multiplier.v",
    "lanes.v",
    "skid.v",
    "syndrome.v",
    "binary/berlekamp.v",
    "binary/correction.vh",
    "binary/cosets.vh",
    "binary/division.vh",
    "binary/macros.vh",
    "binary/parameters.vh",
    "reed_solomon/berlekamp.v",
    "reed_solomon/chain.vh",
    "reed_solomon/correction.vh",
    "reed_solomon/division.vh",
    "reed_solomon/forney.v",
    "reed_solomon/gf_divider.v",
    "reed_solomon/macros.vh",
    "reed_solomon/parameters.vh",
    "reed_solomon/terms.v",
];

/// The modules that the others are made of. Their defaults stay, since instances rely on some.
const PARTS: &[&str] =
    &["check", "gf_linear", "gf_multiplier", "gf_divider", "terms", "lanes", "framer", "skid", "fifo"];

/// The modules that a user instantiates, whose defaults are the code's.
const UNITS: &[&str] = &["syndrome", "berlekamp", "chien", "forney", "encoder", "decoder"];

/// Every module of a library as (name, text), each after those that it instantiates.
pub(super) fn files(
    family: Family,
    name: &str,
    defaults: &[(&str, usize)],
    header: &[String],
) -> Vec<(String, String)> {
    let reader = Reader::new(family);
    let parts = PARTS.iter().map(|unit| (unit, &[][..]));
    let units = UNITS.iter().map(|unit| (unit, defaults));
    let file = |(unit, defaults)| {
        let source = reader.expand(reader.find(&format!("{unit}.v"))?);
        Some((format!("{name}_{unit}"), text(&source, name, defaults, header)))
    };
    parts.chain(units).filter_map(file).collect()
}

/// The few directives of Verilog's preprocessor that the sources use.
struct Reader {
    folder: &'static str,
    /// Each name, with its argument if it has one, and its text. Of two that begin alike, the longer is first.
    macros: Vec<(String, String)>,
}

impl Reader {
    fn new(family: Family) -> Self {
        let folder = match family {
            Family::Binary => "binary",
            Family::ReedSolomon => "reed_solomon",
        };
        let mut reader = Self { folder, macros: Vec::new() };
        for definition in reader.find("macros.vh").expect("each library has macros").split("`define ").skip(1)
        {
            let definition = definition.strip_suffix('\n').unwrap_or(definition);
            let (name, text) = definition.split_once(' ').unwrap_or((definition, ""));
            reader.macros.push((name.into(), text.replace(" \\\n", "\n")));
        }
        reader.macros.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
        reader
    }

    /// The library's own file of this name, or the shared one.
    fn find(&self, file: &str) -> Option<&'static str> {
        let own = format!("{}/{file}", self.folder);
        SOURCES.iter().find(|&&(path, _)| path == own || path == file).map(|&(_, text)| text)
    }

    fn expand(&self, source: &str) -> String {
        // For each open `ifdef, whether its present branch is taken.
        let (mut out, mut branches) = (String::new(), Vec::<bool>::new());
        for line in source.lines() {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("`ifdef", name) => branches.push(self.macros.iter().any(|(defined, _)| defined == name)),
                ("`else", _) => *branches.last_mut().expect("an `else has its `ifdef") ^= true,
                ("`endif", _) => _ = branches.pop(),
                _ if branches.contains(&false) => {}
                ("`include", file) => {
                    out +=
                        &self.expand(self.find(file.trim_matches('"')).expect("an included file is listed"));
                }
                _ => out += &format!("{}\n", self.substitute(line)),
            }
        }
        out
    }

    /// A macro takes no argument, or one that is a plain name.
    fn substitute(&self, line: &str) -> String {
        let mut pieces = line.split('`');
        let mut out = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let replace = |(name, text): &(String, String)| match name.split_once('(') {
                None => Some(format!("{text}{}", piece.strip_prefix(name)?)),
                Some((name, formal)) => {
                    let (actual, rest) = piece.strip_prefix(name)?.strip_prefix('(')?.split_once(')')?;
                    Some(text.replace(formal.trim_end_matches(')'), actual) + rest)
                }
            };
            out += &self.macros.iter().find_map(replace).unwrap_or_else(|| format!("`{piece}"));
        }
        out
    }
}

fn text(source: &str, name: &str, defaults: &[(&str, usize)], header: &[String]) -> String {
    let mut out = String::new();
    for line in source.lines() {
        if line.starts_with("module ") {
            if !header.is_empty() {
                out += "//\n";
                out += &bchgen_rtl::comment_lines(header);
            }
            out += "\n`default_nettype none\n\n";
        }
        let line = with_default(line, defaults).unwrap_or_else(|| line.into());
        out += &line.replace(PREFIX, &format!("{name}_"));
        out.push('\n');
    }
    out + "\n`default_nettype wire\n"
}

/// `line` with its value replaced, if it declares one of the `defaults`.
fn with_default(line: &str, defaults: &[(&str, usize)]) -> Option<String> {
    let (declaration, rest) = line.split_once(" = ")?;
    let parameter = declaration.trim_start().strip_prefix("parameter integer ")?;
    let &(_, value) = defaults.iter().find(|(name, _)| *name == parameter)?;
    Some(format!("{declaration} = {}{}", literal(parameter, value), &rest[rest.find([',', ' '])?..]))
}

/// A parameter's value as a person would write it in Verilog.
pub(crate) fn literal(parameter: &str, value: usize) -> String {
    if parameter == "POLY" { format!("'h{value:x}") } else { value.to_string() }
}
