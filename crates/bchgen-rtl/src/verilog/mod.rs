//! Prints modules as Verilog-2005.

mod body;
mod clocked;
mod expression;
mod layout;
mod matrix;
mod naming;
mod reversal;
mod scope;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::{Direction, Error, Module};
use layout::COLUMNS;

/// A port's comment goes above it if less room than this is left beside it.
const LEAST_COMMENT_ROOM: usize = 30;

/// Prints `top` and the modules under it, each once and children first, as (module name, file text).
/// Every file starts with the module's description and then `header_lines`, as comments.
///
/// # Panics
///
/// If two different modules have one name; [`try_verilog`] returns that as an error.
pub fn verilog(top: &Arc<Module>, header_lines: &[String]) -> Vec<(String, String)> {
    try_verilog(top, header_lines).unwrap_or_else(|error| panic!("{error}"))
}

/// As [`verilog()`], with an error if two different modules have one name.
pub fn try_verilog(top: &Arc<Module>, header_lines: &[String]) -> Result<Vec<(String, String)>, Error> {
    let modules = top.hierarchy();
    // Verilator warns of a signal that has the name of an instance around it.
    let reserved =
        modules.iter().flat_map(|module| module.children()).map(|(_, child)| child.name.clone()).collect();
    let mut files: Vec<(String, String)> = Vec::new();
    let mut places = HashMap::new();
    for module in modules {
        let text = file(module, header_lines, &reserved);
        let place = *places.entry(module.name()).or_insert(files.len());
        match files.get(place) {
            None => files.push((module.name.clone(), text)),
            Some((_, earlier)) if *earlier == text => {}
            Some(_) => {
                return Err(Error::new(&top.name, &module.name, "two different modules have this name"));
            }
        }
    }
    Ok(files)
}

/// Each line as a `//` comment, wrapped at 100 columns. No text can end its comment or instruct a tool.
pub fn comment_lines(lines: &[String]) -> String {
    let mut out = String::new();
    lines.iter().for_each(|line| layout::comment_line(&mut out, 0, line));
    out
}

fn file(module: &Module, header_lines: &[String], reserved: &HashSet<String>) -> String {
    let mut out = String::new();
    layout::comment(&mut out, 0, &module.description);
    if !out.is_empty() && !header_lines.is_empty() {
        out += "//\n";
    }
    out += &comment_lines(header_lines);
    out += &format!("\n`default_nettype none\n\nmodule {} (\n", module.name);
    ports(&mut out, module);
    out += ");\n";
    body::write(&mut out, module, reserved);
    out + "\nendmodule\n\n`default_nettype wire\n"
}

fn ports(out: &mut String, module: &Module) {
    let ranges = module.ports.iter().map(|port| body::range(port.width).len()).max().unwrap_or(0);
    let declarations = module.ports.iter().enumerate().map(|(index, port)| {
        let direction = if port.direction == Direction::Input { "input " } else { "output" };
        let kind = if module.signals[port.signal].driver.is_register() { "reg " } else { "wire" };
        let comma = if index + 1 < module.ports.len() { "," } else { "" };
        format!("  {direction} {kind} {:>ranges$}{}{comma}", body::range(port.width), port.name)
    });
    let declarations: Vec<String> = declarations.collect();
    let column = declarations.iter().map(String::len).max().unwrap_or(0) + 2;
    let mut heading = "";
    for (index, (port, mut declaration)) in module.ports.iter().zip(declarations).enumerate() {
        if std::mem::replace(&mut heading, &port.heading) != port.heading {
            *out += if index > 0 { "\n" } else { "" };
            layout::comment(out, layout::INDENT, heading);
        }
        for (name, value) in &module.signals[port.signal].attributes {
            *out += &format!("  (* {name} = \"{value}\" *)\n");
        }
        if port.doc.is_empty() || column + LEAST_COMMENT_ROOM > COLUMNS {
            layout::comment(out, layout::INDENT, &port.doc);
            *out += &format!("{declaration}\n");
            continue;
        }
        for line in layout::wrap_comment(&port.doc, COLUMNS - column) {
            *out += &format!("{:column$}{line}\n", std::mem::take(&mut declaration));
        }
    }
}
