//! Turns the sources in `verilog/` into files that stand alone.

/// What the modules' names begin with in the sources.
pub(super) const PREFIX: &str = "bch";

macro_rules! sources {
    ($extension:literal: $($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../verilog/", $name, $extension)))),+]
    };
}

/// The modules that the others are made of. Their parameters are always given.
const PARTS: &[(&str, &str)] =
    sources!(".v": "check", "gf_linear", "gf_multiplier", "lanes", "framer", "skid", "fifo");

/// The modules that a user instantiates, whose defaults are the code's.
const UNITS: &[(&str, &str)] = sources!(".v": "syndrome", "berlekamp", "chien", "encoder", "decoder");

/// Shared functions. They are pasted in, so that no tool needs an include path.
const INCLUDES: &[(&str, &str)] = sources!(".vh": "field", "cosets");

/// Every module as (name, text), each after those that it instantiates.
pub(super) fn files(name: &str, defaults: &[(&str, usize)], header: &[String]) -> Vec<(String, String)> {
    let parts = PARTS.iter().map(|source| (source, &[][..]));
    let units = UNITS.iter().map(|source| (source, defaults));
    let file = |((unit, source), defaults): (&(&str, &str), _)| {
        (format!("{name}_{unit}"), text(source, name, defaults, header))
    };
    parts.chain(units).map(file).collect()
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
        match INCLUDES.iter().find(|(file, _)| line == format!("`include \"{file}.vh\"")) {
            Some((_, functions)) => functions.lines().for_each(|line| out += &format!("{line}\n")),
            None => {
                let line = with_default(line, defaults).unwrap_or_else(|| line.into());
                out += &line.replace(&format!("{PREFIX}_"), &format!("{name}_"));
                out.push('\n');
            }
        }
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
