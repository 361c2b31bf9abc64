//! Which unit each cell of a flattened netlist came from.
//!
//! Flattening leaves a net with a name from every module that it passes through. Only one of those modules
//! drives it, and the design as it was before flattening tells which. That settles registers, memories and
//! the logic whose name outlived the mapping. Any other cell goes with the nearest settled cell that it feeds.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet, VecDeque};

use bchgen_host::tool::ToolError;
use serde::{Deserialize, Serialize};

use super::netlist::{Cell, Direction, Module, Netlist};
use super::{Area, Family, harness};

/// The logic of the core's top module, between its units.
const GLUE: &str = "(top level)";
/// All of a core without registers, whose units blend into one another.
const WHOLE: &str = "(whole core)";
pub(super) const HARNESS: &str = "(harness)";

/// An instance in the core's top module, with all that is inside it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unit {
    /// The name of the instance.
    pub name: String,
    /// Its part of the flattened core.
    #[serde(flatten)]
    pub area: Area,
}

/// Where a cell belongs.
#[derive(Clone)]
pub(super) struct Owner<'a> {
    pub unit: &'a str,
    /// The signal or memory of the Verilog that it drives or is, if that is still known.
    pub signal: Option<String>,
}

pub(super) struct Owners<'a> {
    flat: &'a Module,
    cells: HashMap<&'a str, Owner<'a>>,
    drivers: HashMap<usize, &'a str>,
}

/// The wires and memories of the core under their flattened names.
#[derive(Default)]
struct Homes<'a> {
    /// The unit, and for each bit whether the wire's own module drives it.
    wires: HashMap<String, (&'a str, Vec<bool>)>,
    memories: HashMap<String, &'a str>,
}

impl<'a> Homes<'a> {
    fn visit(&mut self, design: &'a Netlist, module: &'a Module, path: &str, unit: &'a str) {
        let mut driven = HashSet::new();
        for (name, cell) in &module.cells {
            match design.modules.get(&cell.kind) {
                Some(inner) => {
                    self.visit(
                        design,
                        inner,
                        &format!("{path}.{name}"),
                        if unit == GLUE { name } else { unit },
                    );
                }
                None => driven.extend(cell.nets(Direction::Output)),
            }
        }
        for (name, wire) in module.wires.iter().filter(|(name, _)| !name.starts_with('$')) {
            let bits = wire.bits.iter().map(|bit| bit.net().is_some_and(|net| driven.contains(&net)));
            self.wires.insert(format!("{path}.{name}"), (unit, bits.collect()));
        }
        self.memories.extend(module.memories.keys().map(|name| (format!("{path}.{name}"), unit)));
    }

    /// The blocks of a memory are called `MEMORY.0.0`, and its words in flip-flops `MEMORY[0]`.
    fn memory(&self, name: &str) -> Option<Owner<'a>> {
        let memory = name.trim_end_matches(|c: char| c.is_ascii_digit() || ".[]".contains(c));
        let mut candidates = (memory.len()..name.len()).map(|end| &name[..end]);
        let (memory, unit) = candidates.find_map(|memory| Some((memory, *self.memories.get(memory)?)))?;
        Some(Owner { unit, signal: Some(within_core(memory).into()) })
    }

    fn bit(&self, wire: &str, index: usize) -> Option<Owner<'a>> {
        let Some((unit, driven)) = self.wires.get(wire) else { return self.memory(wire) };
        let select = if driven.len() > 1 { format!("[{index}]") } else { String::new() };
        driven.get(index)?.then(|| Owner { unit, signal: Some(format!("{}{select}", within_core(wire))) })
    }
}

fn within_core(name: &str) -> &str {
    &name[harness::CORE.len() + 1..]
}

impl<'a> Owners<'a> {
    pub fn new(hierarchy: &'a Netlist, flat: &'a Module) -> Result<Self, ToolError> {
        let mut homes = Homes::default();
        let is_clocked = hierarchy.top()?.is_clocked();
        let rest = if is_clocked { GLUE } else { WHOLE };
        homes.visit(hierarchy, hierarchy.top()?, harness::CORE, rest);
        let mut owners = Self { flat, cells: HashMap::new(), drivers: HashMap::new() };
        for (name, cell) in &flat.cells {
            owners.drivers.extend(cell.nets(Direction::Output).map(|net| (net, name.as_str())));
            owners.cells.extend(homes.memory(name).map(|owner| (name.as_str(), owner)));
        }
        for (name, port) in hierarchy.top()?.timed_ports() {
            let register = match port.direction {
                Direction::Input => format!("{name}_q"),
                _ if is_clocked => continue,
                _ => name.clone(),
            };
            owners.settle(&register, |_| Some(Owner { unit: HARNESS, signal: Some(name.clone()) }));
        }
        // A register's own name goes before that of a port which only passes it on.
        for is_register in [true, false] {
            for name in flat.wires.keys().filter(|name| name.ends_with("_q") == is_register) {
                owners.settle(name, |index| homes.bit(name, index));
            }
        }
        owners.spread();
        for name in flat.cells.keys() {
            owners.cells.entry(name).or_insert(Owner { unit: rest, signal: None });
        }
        Ok(owners)
    }

    /// Gives the cells that drive a wire their owners, unless they have one.
    fn settle(&mut self, wire: &str, owner_of_bit: impl Fn(usize) -> Option<Owner<'a>>) {
        for (index, bit) in self.flat.wires.get(wire).iter().flat_map(|wire| &wire.bits).enumerate() {
            let driver = bit.net().and_then(|net| self.drivers.get(&net));
            if let Some((driver, owner)) = driver.zip(owner_of_bit(index)) {
                self.cells.entry(driver).or_insert(owner);
            }
        }
    }

    /// Walks back against the signals, breadth first, from all settled cells at once.
    fn spread(&mut self) {
        let settled = self.flat.cells.keys().filter_map(|name| Some((name.as_str(), self.cell(name)?.unit)));
        let mut queue: VecDeque<_> = settled.filter(|&(_, unit)| unit != HARNESS).collect();
        while let Some((name, unit)) = queue.pop_front() {
            for net in self.flat.cells[name].nets(Direction::Input) {
                if let Some(&driver) =
                    self.drivers.get(&net).filter(|driver| !self.cells.contains_key(*driver))
                {
                    self.cells.insert(driver, Owner { unit, signal: None });
                    queue.push_back((driver, unit));
                }
            }
        }
    }

    /// The owner of a register or memory, given it or the LUT that shares its logic cell.
    pub fn register_behind(&self, name: &str) -> Option<&Owner<'a>> {
        let cell = self.flat.cells.get(name)?;
        let output = cell.nets(Direction::Output).next().filter(|_| cell.kind == "SB_LUT4");
        let is_fed = |cell: &Cell| cell.nets(Direction::Input).any(|net| Some(net) == output);
        self.cell(self.flat.cells.iter().find(|(_, cell)| is_fed(cell)).map_or(name, |(name, _)| name))
    }

    fn cell(&self, name: &str) -> Option<&Owner<'a>> {
        self.cells.get(name)
    }

    /// The owner of the cell that drives a net, by nextpnr's name for it: `wire` or `wire[bit]`.
    pub fn net(&self, name: &str) -> Option<&Owner<'a>> {
        let whole = self.flat.wires.get(name).filter(|wire| wire.bits.len() == 1).map(|wire| wire.bits[0]);
        let bit = whole.or_else(|| {
            let (wire, index) = name.strip_suffix(']')?.rsplit_once('[')?;
            self.flat.wires.get(wire)?.bits.get(index.parse::<usize>().ok()?).copied()
        })?;
        self.cell(self.drivers.get(&bit.net()?)?)
    }

    /// The units, and the number of flip-flops in the harness.
    pub fn split(&self, family: Family) -> (Vec<Unit>, usize) {
        let cells = self
            .flat
            .cells
            .iter()
            .map(|(name, cell)| (self.cells[name.as_str()].unit, family.area_of(&cell.kind)));
        let (harness, core): (Vec<_>, _) =
            cells.partition(|&(unit, area)| unit == HARNESS && area.flip_flops > 0);
        (add_up(core), harness.len())
    }
}

/// The units of a netlist in which the top module's instances were not flattened.
pub(super) fn split_apart(netlist: &Netlist, family: Family) -> Result<Vec<Unit>, ToolError> {
    let mut cells = Vec::new();
    for (name, cell) in &netlist.top()?.cells {
        // Primitives have modules too, but those hold no other primitive.
        let inner = netlist.modules.get(&cell.kind).into_iter().flat_map(|unit| unit.cells.values());
        cells.extend(inner.map(|cell| (name.as_str(), family.area_of(&cell.kind))));
        cells.push((GLUE, family.area_of(&cell.kind)));
    }
    Ok(add_up(cells))
}

/// The units that some cells make up, largest first.
fn add_up(mut cells: Vec<(&str, Area)>) -> Vec<Unit> {
    cells.retain(|cell| cell.1 != Area::default());
    cells.sort_by_key(|cell| cell.0);
    let unit = |cells: &[(&str, Area)]| Unit {
        name: cells[0].0.into(),
        area: cells.iter().map(|cell| cell.1).sum(),
    };
    let mut units: Vec<_> = cells.chunk_by(|a, b| a.0 == b.0).map(unit).collect();
    units.sort_by_key(|unit| Reverse((unit.area.luts, unit.area.flip_flops)));
    units
}
