//! The ports that the top module declares, as the header of Verilator's model lists them.

use std::fmt;

use super::rows::Column;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Direction {
    Input,
    Output,
    Both,
    /// An unpacked array, which the harness can neither drive nor read.
    Array,
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Input => "input",
            Self::Output => "output",
            Self::Array => "array",
            Self::Both => "inout",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Port {
    /// Its name in the Verilog.
    pub name: String,
    /// Its name in the C++.
    pub member: String,
    pub direction: Direction,
    /// The index of its least significant bit.
    pub lowest: i64,
    pub width: usize,
}

pub(super) fn ports(header: &str) -> Vec<Port> {
    header.lines().filter_map(port).collect()
}

/// Reads a line such as `VL_IN8(&s_axis_tdata,7,0);`, or for an array `VL_IN8((&lanes)[2],7,0);`.
fn port(line: &str) -> Option<Port> {
    // Later versions write an array as `VlUnpacked<CData/*7:0*/, 2> &lanes;`.
    if let Some((_, member)) = line.trim().strip_prefix("VlUnpacked<").and_then(|rest| rest.split_once('&')) {
        let (member, direction) = (member.trim_end_matches(';'), Direction::Array);
        return Some(Port { name: unescape(member), member: member.into(), direction, lowest: 0, width: 1 });
    }
    let (kind, fields) = line.trim().strip_suffix(");")?.strip_prefix("VL_")?.split_once('(')?;
    let direction = match (kind.trim_end_matches(['8', '1', '6', '4', 'W']), fields.starts_with('(')) {
        ("IN", false) => Direction::Input,
        ("OUT", false) => Direction::Output,
        ("IN" | "OUT", true) => Direction::Array,
        ("INOUT", _) => Direction::Both,
        _ => return None,
    };
    let mut fields = fields.split(',');
    let member = fields.next()?.trim_start_matches(['(', '&']).split(')').next()?;
    let mut bound = || fields.next()?.parse::<i64>().ok();
    let (left, right) = (bound()?, bound()?);
    let (lowest, width) = (left.min(right), left.abs_diff(right) as usize + 1);
    Some(Port { name: unescape(member), member: member.into(), direction, lowest, width })
}

/// Verilator puts `__SYM__` before a keyword of C++, and writes a `$` or a second `_` as `__0` and its code.
fn unescape(member: &str) -> String {
    let (mut name, mut rest) = (String::new(), member.strip_prefix("__SYM__").unwrap_or(member));
    while let Some((before, after)) = rest.split_once("__0") {
        name += before;
        name.extend(after.get(..2).and_then(|code| u8::from_str_radix(code, 16).ok()).map(char::from));
        rest = after.get(2..).unwrap_or_default();
    }
    name + rest
}

/// What is wrong with the first of `wanted` that the module lacks, or has in another width.
pub(super) fn misfit<'a>(
    header: &str,
    clock: Option<&'a str>,
    wanted: impl IntoIterator<Item = &'a Column>,
) -> Option<String> {
    let ports = ports(header);
    let declared: Vec<_> = ports.iter().map(|port| (port.name.as_str(), port.width)).collect();
    let mut wanted: Vec<_> = wanted.into_iter().map(|column| (column.path.as_str(), column.width)).collect();
    wanted.extend(clock.map(|clock| (clock, 1)));
    // A header in a form that is not known here is left to the compiler.
    let &(name, width) = wanted.iter().find(|port| !declared.is_empty() && !declared.contains(port))?;
    if let Some((_, found)) = declared.iter().find(|port| port.0 == name) {
        return Some(format!("has {found} bits in the port `{name}`, not {width}"));
    }
    let other = declared.iter().find(|port| port.1 == width && !wanted.contains(port));
    let instead = other.map(|port| format!(", but has `{}`", port.0)).unwrap_or_default();
    Some(format!("has no port `{name}`{instead}"))
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn a_header_gives_the_ports_as_the_verilog_has_them() {
        let header = "VL_IN8(&a___05Fb,8,1);\nVL_OUTW(&__SYM__delete,99,0,4);\nVL_IN16((&lanes)[2],9,0);\n\
            VL_INOUT8(&pad,0,0);\nVlUnpacked<CData/*3:0*/, 2> &more;\nVL_UNCOPYABLE(Vcore);";
        let brief = |port: Port| format!("{} {} {} {}", port.direction, port.name, port.lowest, port.width);
        assert_eq!(
            ports(header).into_iter().map(brief).collect::<Vec<_>>(),
            ["input a__b 1 8", "output delete 0 100", "array lanes 0 10", "inout pad 0 1", "array more 0 1"]
        );
    }
}
