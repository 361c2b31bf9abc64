//! Our ports, as the roles that a user's ports can play.

use crate::drive::{CoreKind, Interface, Pin};
use crate::outside::declared::Direction;

pub(super) struct Role {
    pub name: &'static str,
    pub direction: Direction,
    /// The bits that it has; for `count`, the fewest.
    pub width: usize,
    pub is_required: bool,
}

/// No core can be checked without those of these that its interface has.
const REQUIRED: &[&str] = &[
    "clk",
    "s_axis_tdata",
    "s_axis_tuser",
    "s_axis_tid",
    "s_axis_tkeep",
    "s_axis_tdest",
    "m_axis_tvalid",
    "m_axis_tdata",
    "message",
    "received",
    "erased",
    "codeword",
];

/// The inputs, and then the outputs.
pub(super) fn roles(interface: &Interface) -> Vec<Role> {
    let input = |(pin, name, width)| (if pin == Pin::ResetLow { "rst" } else { name }, width);
    let mut inputs: Vec<_> = interface.inputs().into_iter().map(input).collect();
    let mut outputs = interface.outputs();
    if interface.is_clocked() {
        inputs.insert(0, ("clk", 1));
    }
    if !interface.whole_words {
        inputs.insert(3, ("start", 1));
        if interface.core == CoreKind::Decoder {
            let words = interface.interleave;
            outputs.extend([("fail", words), ("count", words * interface.count_bits()), ("status_valid", 1)]);
        }
    }
    let is_required = |name: &str| {
        REQUIRED.contains(&name)
            || interface.variable_length() && name.ends_with("_tlast")
            || interface.lists_errors() && name == "m_axis_tlast"
    };
    let role =
        |direction| move |(name, width)| Role { name, direction, width, is_required: is_required(name) };
    let all = inputs
        .into_iter()
        .map(role(Direction::Input))
        .chain(outputs.into_iter().map(role(Direction::Output)));
    all.filter(|role| role.width > 0).collect()
}

impl Role {
    /// What is wrong with a port of `width` bits in this role, if anything is.
    pub fn misfit(&self, width: usize, interface: &Interface) -> Option<String> {
        let (words, due) = (interface.interleave, self.width);
        let advice = match self.name {
            "count" if width >= due && width.is_multiple_of(words) && width / words <= 64 => return None,
            "count" if words > 1 => {
                return Some(format!("{words} equal fields of {} to 64 bits", due / words));
            }
            "count" => return Some(format!("{due} to 64 bits")),
            _ if width == due => return None,
            "m_axis_tdata" if interface.lists_errors() => {
                format!(
                    ", for an index of {} above a pattern of {}",
                    interface.index_bits,
                    interface.pattern_bits()
                )
            }
            "s_axis_tdata" | "m_axis_tdata" => format!(
                ", for --width {} and symbols of {}{}",
                interface.width(),
                super::bits(interface.symbol_bits()),
                if interface.strict_axi { ", in whole bytes" } else { "" }
            ),
            "m_axis_tuser" => ", for {count, fail}, unless you connect fail and count on their own".into(),
            _ => String::new(),
        };
        Some(format!("{}{advice}", super::bits(due)))
    }

    /// The ports that play this role unless the map says otherwise, and whether each is inverted.
    pub fn usual_ports(&self) -> Vec<(&'static str, bool)> {
        match self.name {
            "clk" => vec![("clk", false), ("aclk", false)],
            "rst" => vec![("rst", false), ("aresetn", true)],
            name => vec![(name, false)],
        }
    }
}
