//! The plainest simulator, which the engines are tested against: every node, on every clock.

use std::collections::HashMap;

use super::netlist::{Netlist, Next, SignalId};
use crate::{Bits, Expr, Module};

pub(crate) struct Reference {
    netlist: Netlist,
    /// Each after its operands.
    nodes: Vec<Expr>,
    values: HashMap<Expr, Bits>,
    states: Vec<Bits>,
    memories: Vec<Vec<Bits>>,
}

impl Reference {
    pub fn new(top: &Module) -> Self {
        let netlist = Netlist::new(top);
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
        let nodes = Expr::nodes(roots).into_iter().cloned().collect();
        let states = netlist.states.iter().map(|state| Bits::zero(state.width)).collect();
        let memories = netlist.memories.iter().map(|ram| vec![Bits::zero(ram.width); ram.depth]).collect();
        Self { netlist, nodes, values: HashMap::new(), states, memories }
    }

    pub fn set(&mut self, id: SignalId, value: &Bits) {
        self.states[self.netlist.values[id.0].signal_index().expect("an input")] = value.clone();
    }

    pub fn get(&self, id: SignalId) -> &Bits {
        &self.values[&self.netlist.values[id.0]]
    }

    pub fn settle(&mut self) {
        for node in &self.nodes {
            let operands: Vec<&Bits> = node.operands().iter().map(|operand| &self.values[operand]).collect();
            let value = match node.signal_index() {
                Some(state) => self.states[state].clone(),
                None => node.op().evaluate(node.width(), &operands),
            };
            self.values.insert(node.clone(), value);
        }
    }

    /// Acts on the values of the last `settle`.
    pub fn tick(&mut self) {
        let is_high = |node: &Expr| self.values[node].bit(0);
        let number = |node: &Expr| self.values[node].to_u64() as usize;
        for (state, held) in self.netlist.states.iter().zip(&mut self.states) {
            match &state.next {
                Next::Updates(updates) => {
                    if let Some((_, value)) = updates.iter().find(|(condition, _)| is_high(condition)) {
                        *held = self.values[value].clone();
                    }
                }
                Next::Read { memory, enable, address } if is_high(enable) => {
                    *held = self.memories[*memory]
                        .get(number(address))
                        .cloned()
                        .unwrap_or(Bits::zero(state.width));
                }
                _ => {}
            }
        }
        for (ram, words) in self.netlist.memories.iter().zip(&mut self.memories) {
            if let Some(port) = &ram.write
                && is_high(&port.enable)
                && let Some(word) = words.get_mut(number(&port.address))
            {
                *word = self.values[&port.data].clone();
            }
        }
    }
}
