//! The plainest simulator: it evaluates every node on every clock.

use std::collections::HashMap;
use std::sync::Arc;

use super::netlist::{Netlist, Next, SignalId};
use crate::{Bits, Expr, Module};

/// Runs one stream through a circuit. Inputs, registers and memories start at zero.
#[derive(Clone)]
pub struct Simulator {
    netlist: Arc<Netlist>,
    /// Every node, after its operands, with their places.
    nodes: Vec<(Expr, Vec<usize>)>,
    places: HashMap<Expr, usize>,
    values: Vec<Bits>,
    states: Vec<Bits>,
    memories: Vec<Vec<Bits>>,
    settled: bool,
}

impl Simulator {
    /// Prepares `top` and everything in it.
    pub fn new(top: &Arc<Module>) -> Self {
        let netlist = Arc::new(Netlist::new(top));
        let mut roots: Vec<&Expr> = netlist.values.iter().collect();
        for state in &netlist.states {
            match &state.next {
                Next::Input => {}
                Next::Updates(updates) => roots.extend(updates.iter().flat_map(|(c, v)| [c, v])),
                Next::Read { enable, address, .. } => roots.extend([enable, address]),
            }
        }
        let writes = netlist.memories.iter().flat_map(|ram| &ram.write);
        roots.extend(writes.flat_map(|port| [&port.enable, &port.address, &port.data]));
        let order = Expr::nodes(roots);
        let places: HashMap<Expr, usize> =
            order.iter().enumerate().map(|(i, &node)| (node.clone(), i)).collect();
        let nodes =
            order.iter().map(|&n| (n.clone(), n.operands().iter().map(|o| places[o]).collect())).collect();
        let states = netlist.states.iter().map(|state| Bits::zero(state.width)).collect();
        let memories = netlist.memories.iter().map(|ram| vec![Bits::zero(ram.width); ram.depth]).collect();
        let mut simulator =
            Self { netlist, nodes, places, values: Vec::new(), states, memories, settled: false };
        simulator.settle();
        simulator
    }

    /// Finds a port of the top module by its name, or any signal by a path such as `search.count_q`.
    pub fn signal(&self, path: &str) -> Option<SignalId> {
        self.netlist.names.find(path)
    }

    /// The path and width of every signal.
    pub fn signals(&self) -> Vec<(String, usize)> {
        self.netlist.names.signals()
    }

    /// The path and width of every register.
    pub fn registers(&self) -> Vec<(String, usize)> {
        self.netlist.names.registers()
    }

    /// Changes an input or a register. Wires follow at the next `settle` or `tick`.
    pub fn set(&mut self, id: SignalId, value: &Bits) {
        let path = self.netlist.names.path(id);
        assert_eq!(value.width(), self.netlist.names.width(id), "the width of `{path}`");
        let state = self.netlist.values[id.0].signal_index();
        self.states[state.unwrap_or_else(|| panic!("`{path}` is neither an input nor a register"))] =
            value.clone();
        self.settled = false;
    }

    /// As `set`, with the value cut or extended to the signal's width.
    pub fn set_u64(&mut self, id: SignalId, value: u64) {
        self.set(id, &Bits::from_u64(self.netlist.names.width(id), value));
    }

    /// The value of a signal.
    pub fn get(&self, id: SignalId) -> Bits {
        self.value(&self.netlist.values[id.0]).clone()
    }

    /// The lowest 64 bits of a signal.
    pub fn get_u64(&self, id: SignalId) -> u64 {
        self.get(id).to_u64()
    }

    fn value(&self, node: &Expr) -> &Bits {
        node.signal_index().map_or_else(|| &self.values[self.places[node]], |state| &self.states[state])
    }

    /// Lets the wires follow the inputs.
    pub fn settle(&mut self) {
        if std::mem::replace(&mut self.settled, true) {
            return;
        }
        self.values.clear();
        for (node, operands) in &self.nodes {
            let operands: Vec<&Bits> = operands.iter().map(|&place| &self.values[place]).collect();
            let value = match node.signal_index() {
                Some(state) => self.states[state].clone(),
                None => node.op().evaluate(node.width(), &operands),
            };
            self.values.push(value);
        }
    }

    /// One rising edge of the clock. The wires are settled afterwards.
    pub fn tick(&mut self) {
        self.settle();
        let is_high = |node: &Expr| self.value(node).bit(0);
        let next = self.netlist.states.iter().zip(&self.states).map(|(state, held)| match &state.next {
            Next::Updates(updates) => updates
                .iter()
                .find(|(condition, _)| is_high(condition))
                .map_or(held, |(_, v)| self.value(v))
                .clone(),
            Next::Read { memory, enable, address } if is_high(enable) => {
                let word = self.memories[*memory].get(self.value(address).to_u64() as usize);
                word.cloned().unwrap_or_else(|| Bits::zero(state.width))
            }
            _ => held.clone(),
        });
        let next = next.collect();
        for (memory, ram) in self.netlist.memories.iter().enumerate() {
            let Some(port) = ram.write.as_ref().filter(|port| self.value(&port.enable).bit(0)) else {
                continue;
            };
            let (address, data) = (self.value(&port.address).to_u64(), self.value(&port.data).clone());
            if let Some(word) = self.memories[memory].get_mut(address as usize) {
                *word = data;
            }
        }
        (self.states, self.settled) = (next, false);
        self.settle();
    }

    /// Fills registers and memories with noise, as at power-up.
    pub fn randomise(&mut self, seed: u64) {
        let mut noise = super::noise(seed);
        let states = self.states.iter_mut().zip(&self.netlist.states);
        let registers =
            states.filter(|(_, state)| !matches!(state.next, Next::Input)).map(|(value, _)| value);
        for value in registers.chain(self.memories.iter_mut().flatten()) {
            *value = Bits::from_words(value.width(), |_| noise());
        }
        self.settled = false;
        self.settle();
    }
}
