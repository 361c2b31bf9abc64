//! The parts of Yosys's JSON that are read.

use std::collections::BTreeMap;

use bchgen_host::tool::{Tool, ToolError};
use bchgen_rtl::CLOCK_NAMES;
use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(Deserialize)]
pub(super) struct Netlist {
    pub modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    attributes: Attributes,
    pub ports: BTreeMap<String, Port>,
    pub cells: BTreeMap<String, Cell>,
    #[serde(default)]
    pub memories: BTreeMap<String, IgnoredAny>,
    #[serde(rename = "netnames")]
    pub wires: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
struct Attributes {
    top: Option<IgnoredAny>,
}

#[derive(Deserialize)]
pub(super) struct Port {
    pub direction: Direction,
    pub bits: Vec<Bit>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(default)]
    port_directions: BTreeMap<String, Direction>,
    connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize)]
pub(super) struct Wire {
    pub bits: Vec<Bit>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged)]
pub(super) enum Bit {
    Net(usize),
    Constant(IgnoredAny),
}

impl Bit {
    pub fn net(&self) -> Option<usize> {
        match *self {
            Self::Net(net) => Some(net),
            Self::Constant(_) => None,
        }
    }
}

impl Netlist {
    pub fn top(&self) -> Result<&Module, ToolError> {
        let top = self.modules.values().find(|module| module.attributes.top.is_some());
        top.ok_or_else(|| Tool::YOSYS.failed("its netlist has no top module"))
    }

    /// Whether the top module has instances other than those of the field's arithmetic.
    pub fn has_units(&self) -> Result<bool, ToolError> {
        let is_unit = |kind: &str| self.modules.contains_key(kind) && !kind.contains("_gf_");
        Ok(self.top()?.cells.values().any(|cell| is_unit(&cell.kind)))
    }
}

impl Module {
    pub fn is_clocked(&self) -> bool {
        self.clock().is_some()
    }

    /// The name of its clock port.
    pub fn clock(&self) -> Option<&'static str> {
        CLOCK_NAMES.into_iter().find(|&name| self.ports.contains_key(name))
    }

    /// Its ports but the clock.
    pub fn timed_ports(&self) -> impl Iterator<Item = (&String, &Port)> {
        self.ports.iter().filter(|(name, _)| Some(name.as_str()) != self.clock())
    }
}

impl Cell {
    /// The nets on its inputs, or on its outputs.
    pub fn nets(&self, direction: Direction) -> impl Iterator<Item = usize> {
        self.port_nets(direction).map(|(_, net)| net)
    }

    /// The same, each with the name of its port.
    pub fn port_nets(&self, direction: Direction) -> impl Iterator<Item = (&str, usize)> {
        let ports = self.connections.iter();
        let ports = ports.filter(move |(port, _)| self.port_directions.get(*port) == Some(&direction));
        ports.flat_map(|(port, bits)| bits.iter().filter_map(move |bit| Some((port.as_str(), bit.net()?))))
    }
}
