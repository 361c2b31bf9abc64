//! Operations on cells, each distinct one stored once and after its operands.

use std::collections::HashMap;
use std::hash::Hash;

/// A node of a [`Dag`].
pub(super) type Id = usize;
/// A place in a machine's array of cells.
pub(super) type Slot = u32;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Source<K> {
    /// A cell with a place of its own: a state, a constant, or one of the results of its only operand.
    Cell(Slot),
    /// The value that its operand had before this clock's loads.
    Copy,
    Operation(K),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node<K> {
    pub source: Source<K>,
    pub operands: Vec<Id>,
}

pub(super) struct Dag<K> {
    pub nodes: Vec<Node<K>>,
    known: HashMap<Node<K>, Id>,
    /// The number of cells with a place of their own.
    pub cells: Slot,
    /// The cells that never change. A constant of one bit is 0 or 1.
    pub constants: HashMap<Slot, u64>,
    constant_nodes: HashMap<u64, Id>,
}

impl<K> Default for Dag<K> {
    fn default() -> Self {
        let (known, constants, constant_nodes) = Default::default();
        Self { nodes: Vec::new(), known, cells: 0, constants, constant_nodes }
    }
}

impl<K: Clone + Eq + Hash> Dag<K> {
    pub fn add(&mut self, source: Source<K>, operands: Vec<Id>) -> Id {
        *self.known.entry(Node { source, operands }).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    pub fn operation(&mut self, kind: K, operands: impl Into<Vec<Id>>) -> Id {
        self.add(Source::Operation(kind), operands.into())
    }

    /// Sets aside `count` cells in a row.
    pub fn reserve(&mut self, count: usize) -> std::ops::Range<Slot> {
        let first = self.cells;
        self.cells += Slot::try_from(count).expect("a circuit has fewer than 2^32 bits");
        first..self.cells
    }

    pub fn cell(&mut self, slot: Slot) -> Id {
        self.add(Source::Cell(slot), Vec::new())
    }

    pub fn constant(&mut self, value: u64) -> Id {
        if let Some(&id) = self.constant_nodes.get(&value) {
            return id;
        }
        let slot = self.reserve(1).start;
        let id = self.cell(slot);
        self.constants.insert(slot, value);
        self.constant_nodes.insert(value, id);
        id
    }

    pub fn value(&self, id: Id) -> Option<u64> {
        if let Source::Cell(slot) = self.nodes[id].source { self.constants.get(&slot).copied() } else { None }
    }

    /// A node with the same value that no load changes.
    pub fn stable(&mut self, id: Id) -> Id {
        let Node { source, operands } = &self.nodes[id];
        let is_state = matches!(source, Source::Cell(_)) && operands.is_empty() && self.value(id).is_none();
        if is_state { self.add(Source::Copy, vec![id]) } else { id }
    }

    /// Turns `(a ^ b) ^ c` into `^(a, b, c)` for each associative kind, where `roots` use `a ^ b` only there.
    pub fn merge_chains(&mut self, roots: impl Iterator<Item = Id>, is_associative: impl Fn(&K) -> bool) {
        let mut uses = vec![0_u32; self.nodes.len()];
        roots.for_each(|root| uses[root] += 1);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if uses[id] > 0 {
                node.operands.iter().for_each(|&operand| uses[operand] += 1);
            }
        }
        for id in (0..self.nodes.len()).rev() {
            let Node { source, operands } = &self.nodes[id];
            if uses[id] == 0 || !matches!(source, Source::Operation(kind) if is_associative(kind)) {
                continue;
            }
            let (mut waiting, mut merged) = (operands.clone(), Vec::new());
            while let Some(operand) = waiting.pop() {
                if uses[operand] == 1 && self.nodes[operand].source == *source {
                    uses[operand] = 0;
                    waiting.extend(&self.nodes[operand].operands);
                } else {
                    merged.push(operand);
                }
            }
            self.nodes[id].operands = merged;
        }
    }
}
