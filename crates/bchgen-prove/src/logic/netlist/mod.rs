//! A module and all in it as one graph, with its registers cut open.

mod flatten;

use std::collections::BTreeMap;
use std::ops::Range;

use super::graph::{Graph, Lit};
use crate::logic::{Attempt, Stop};

/// What becomes of a memory that is written to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Memories {
    /// Each of its bits is a register.
    Kept,
    /// Any value may be read from it, so a claim that holds does so whatever the memory's size and contents.
    Cut,
}

/// One flip-flop.
pub(crate) struct Register {
    /// An input of the graph.
    pub value: Lit,
    pub next: Lit,
    /// The path of its instance, with a dot behind it; empty at the top.
    pub scope: String,
}

/// A memory with one port of each kind. It is written on the clock's edge, and read at once.
pub(crate) struct Memory {
    pub size: usize,
    /// A flag for each bit.
    pub write_enable: Vec<Lit>,
    pub write_address: Vec<Lit>,
    pub write_data: Vec<Lit>,
    pub read_address: Vec<Lit>,
    pub read_data: Vec<Lit>,
}

pub(crate) struct Netlist {
    pub name: String,
    pub graph: Graph,
    pub registers: Vec<Register>,
    /// The inputs of the graph that are not registers: the ports' bits, and whatever Verilog leaves undefined.
    pub inputs: Vec<Lit>,
    /// Where each input port's bits are in `inputs`.
    pub input_ports: BTreeMap<String, Range<usize>>,
    pub output_ports: Vec<String>,
    /// Every named signal by its path, the lowest bit first.
    pub signals: BTreeMap<String, Vec<Lit>>,
    pub memories: Vec<Memory>,
}

/// What each gate of a netlist is on one clock, in another graph.
#[derive(Clone)]
pub(crate) struct Values<'a> {
    pub netlist: &'a Netlist,
    gates: Vec<Lit>,
}

impl Netlist {
    pub fn signal(&self, path: &str) -> Attempt<&[Lit]> {
        let found = self.signals.get(path).map(Vec::as_slice);
        found.ok_or_else(|| Stop::open(format!("{} has no signal `{path}`", self.name)))
    }

    /// Fails unless each of `ports` is an input. What is given for another would be lost in silence.
    pub fn check_inputs<'a>(&self, ports: impl IntoIterator<Item = &'a str>) -> Attempt<()> {
        let missing = ports.into_iter().find(|&port| !self.input_ports.contains_key(port));
        missing.map_or(Ok(()), |port| Err(Stop::open(format!("{} has no input `{port}`", self.name))))
    }

    /// A signal of one bit.
    pub fn flag(&self, path: &str) -> Attempt<Lit> {
        match self.signal(path)? {
            &[flag] => Ok(flag),
            _ => Err(Stop::open(format!("`{path}` in {} is not one bit wide", self.name))),
        }
    }

    /// The clock enable `run` of the instance `scope`, which ends in a dot or is empty. Without one it always runs.
    pub fn enable(&self, scope: &str) -> Lit {
        self.flag(&format!("{scope}run")).unwrap_or(Lit::HIGH)
    }

    /// Builds one clock's logic in `graph`, from values for `registers` and `inputs`.
    pub fn unfold(&self, graph: &mut Graph, state: &[Lit], inputs: &[Lit]) -> Values<'_> {
        let mut gates = vec![Lit::LOW; self.graph.gates().len()];
        self.registers.iter().zip(state).for_each(|(register, &value)| gates[register.value.gate()] = value);
        self.inputs.iter().zip(inputs).for_each(|(input, &value)| gates[input.gate()] = value);
        for (index, &gate) in self.graph.gates().iter().enumerate() {
            gates[index] = graph.copy(gate, &gates).unwrap_or(gates[index]);
        }
        Values { netlist: self, gates }
    }

    /// Values for `inputs`: the ports in `given` as they are there, and any value for the rest.
    pub fn stimulus(&self, graph: &mut Graph, given: &BTreeMap<&str, Vec<Lit>>) -> Vec<Lit> {
        let mut inputs = vec![None; self.inputs.len()];
        for (port, range) in &self.input_ports {
            let Some(value) = given.get(port.as_str()) else { continue };
            let extended = value.iter().copied().chain(std::iter::repeat(Lit::LOW));
            inputs[range.clone()].iter_mut().zip(extended).for_each(|(input, bit)| *input = Some(bit));
        }
        inputs.into_iter().map(|input| input.unwrap_or_else(|| graph.input())).collect()
    }
}

impl Values<'_> {
    /// The value of some of the netlist's own signals.
    pub fn of(&self, bits: &[Lit]) -> Vec<Lit> {
        bits.iter().map(|bit| bit.read(&self.gates)).collect()
    }

    pub fn get(&self, path: &str) -> Attempt<Vec<Lit>> {
        Ok(self.of(self.netlist.signal(path)?))
    }

    pub fn flag(&self, path: &str) -> Attempt<Lit> {
        Ok(self.netlist.flag(path)?.read(&self.gates))
    }

    /// The value of [`Netlist::enable`].
    pub fn enable(&self, scope: &str) -> Lit {
        self.netlist.enable(scope).read(&self.gates)
    }

    /// The signals at `paths`, side by side.
    pub fn get_all(&self, paths: &[impl AsRef<str>]) -> Attempt<Vec<Lit>> {
        Ok(paths.iter().map(|path| self.get(path.as_ref())).collect::<Attempt<Vec<_>>>()?.concat())
    }

    /// What the registers hold after the clock's edge.
    pub fn next_state(&self) -> Vec<Lit> {
        self.netlist.registers.iter().map(|register| register.next.read(&self.gates)).collect()
    }
}
