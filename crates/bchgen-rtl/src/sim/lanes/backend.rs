//! Expressions as gates.

use std::sync::Arc;

use crate::Expr;
use crate::expr::Op;
use crate::sim::dag::{Dag, Id, Slot, Source};
use crate::sim::lower::{Backend, Region};

/// A table with a wider address is cheaper to read lane by lane than to build from selects.
const WIDEST_GATE_TABLE: usize = 9;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::sim) enum Gate {
    And,
    Or,
    Xor,
    /// The XOR of the ANDs of its operands, taken in pairs.
    Dot,
    Select,
    /// Takes an enable and an address, and fills the cells from `into` up.
    Fetch {
        region: Region,
        into: Slot,
    },
    /// Takes an address, and fills `width` cells from `into` up.
    Lookup {
        table: Arc<[u64]>,
        into: Slot,
        width: usize,
    },
}

#[derive(Default)]
pub(in crate::sim) struct GateBackend {
    dag: Dag<Gate>,
}

impl Backend for GateBackend {
    const CELL_BITS: usize = 1;
    const BATCH: usize = 256;
    type Kind = Gate;
    type Value = Vec<Id>;

    fn dag(&mut self) -> &mut Dag<Gate> {
        &mut self.dag
    }

    fn join(&mut self, cells: Vec<Id>, _width: usize) -> Vec<Id> {
        cells
    }

    fn split(&mut self, value: &Vec<Id>) -> Vec<Id> {
        value.clone()
    }

    fn operation(&mut self, node: &Expr, operands: &[&Vec<Id>]) -> Vec<Id> {
        let width = node.width();
        match (node.op(), operands) {
            (Op::Constant(value, _), _) => (0..width).map(|bit| self.constant(value.bit(bit))).collect(),
            (Op::Slice { lo }, [a]) => a[*lo..][..width].to_vec(),
            (Op::Concat, parts) => parts.iter().flat_map(|part| part.iter().copied()).collect(),
            (Op::Repeat, [a]) => a.repeat(width / a.len()),
            (Op::Not, [a]) => self.inverse(a),
            (Op::And, [a, b]) => self.bitwise(&Gate::And, a, b),
            (Op::Or, [a, b]) => self.bitwise(&Gate::Or, a, b),
            (Op::Xor, [a, b]) => self.bitwise(&Gate::Xor, a, b),
            (Op::Any, [a]) => vec![self.gate(Gate::Or, a.to_vec())],
            (Op::All, [a]) => vec![self.gate(Gate::And, a.to_vec())],
            (Op::Parity, [a]) => vec![self.gate(Gate::Xor, a.to_vec())],
            (Op::Differ, [a, b]) => vec![self.differ(a, b)],
            (Op::Equal, [a, b]) => {
                let differ = self.differ(a, b);
                self.inverse(&[differ])
            }
            (Op::Less, [a, b]) => {
                let (low, differs) = (self.constant(false), self.bitwise(&Gate::Xor, a, b));
                vec![
                    differs
                        .into_iter()
                        .zip(*b)
                        .fold(low, |below, (differs, &b)| self.select(differs, b, below)),
                ]
            }
            (Op::Select, [condition, high, low]) => {
                high.iter().zip(*low).map(|(&high, &low)| self.select(condition[0], high, low)).collect()
            }
            (Op::Add, [a, b]) => self.sum(a, b, false),
            (Op::Sub, [a, b]) => {
                let b = self.inverse(b);
                self.sum(a, &b, true)
            }
            (Op::Mul, [a, b]) => self.product(a, b),
            (Op::CarrylessMul, [a, b]) => (0..width).map(|degree| self.coefficient(a, b, degree)).collect(),
            (Op::Linear(rows), [a]) => rows
                .iter()
                .map(|row| self.gate(Gate::Xor, row.iter_ones().map(|bit| a[bit]).collect()))
                .collect(),
            (Op::Lookup(table), [address]) if address.len() > WIDEST_GATE_TABLE => self.results(
                width,
                |into| Gate::Lookup { table: table.clone(), into, width },
                address.to_vec(),
            ),
            (Op::Lookup(table), [address]) => {
                (0..width).map(|bit| self.decide(table, bit, address)).collect()
            }
            (op, _) => unreachable!("{op:?} has no gates"),
        }
    }

    fn fetch(&mut self, region: Region, enable: Id, address: Vec<Id>) -> Vec<Id> {
        self.results(region.stride, |into| Gate::Fetch { region, into }, [vec![enable], address].concat())
    }

    fn is_associative(kind: &Gate) -> bool {
        matches!(kind, Gate::And | Gate::Or | Gate::Xor)
    }
}

impl GateBackend {
    fn constant(&mut self, bit: bool) -> Id {
        self.dag.constant(bit.into())
    }

    /// The `count` results of one operation.
    fn results(&mut self, count: usize, gate: impl FnOnce(Slot) -> Gate, operands: Vec<Id>) -> Vec<Id> {
        let slots = self.dag.reserve(count);
        let operation = self.dag.operation(gate(slots.start), operands);
        slots.map(|slot| self.dag.add(Source::Cell(slot), vec![operation])).collect()
    }

    /// An AND, OR or XOR of any number of inputs, with the constants folded.
    fn gate(&mut self, gate: Gate, mut inputs: Vec<Id>) -> Id {
        let (neutral, decisive) = (self.constant(gate == Gate::And), self.constant(gate != Gate::And));
        if gate != Gate::Xor && inputs.contains(&decisive) {
            return decisive;
        }
        inputs.retain(|&input| input != neutral);
        inputs.sort_unstable();
        let runs = inputs.chunk_by(|a, b| a == b).filter(|run| gate != Gate::Xor || run.len() % 2 == 1);
        match runs.map(|run| run[0]).collect::<Vec<_>>() {
            inputs if inputs.len() > 1 => self.dag.operation(gate, inputs),
            inputs => inputs.first().copied().unwrap_or(neutral),
        }
    }

    fn bitwise(&mut self, gate: &Gate, a: &[Id], b: &[Id]) -> Vec<Id> {
        a.iter().zip(b).map(|(&a, &b)| self.gate(gate.clone(), vec![a, b])).collect()
    }

    fn inverse(&mut self, bits: &[Id]) -> Vec<Id> {
        let ones = vec![self.constant(true); bits.len()];
        self.bitwise(&Gate::Xor, bits, &ones)
    }

    fn differ(&mut self, a: &[Id], b: &[Id]) -> Id {
        let differences = self.bitwise(&Gate::Xor, a, b);
        self.gate(Gate::Or, differences)
    }

    fn select(&mut self, condition: Id, high: Id, low: Id) -> Id {
        match [condition, high, low].map(|id| self.dag.value(id)) {
            [Some(0), ..] => low,
            [Some(_), ..] => high,
            _ if high == low => high,
            [_, _, Some(0)] => self.gate(Gate::And, vec![condition, high]),
            [_, Some(1), _] => self.gate(Gate::Or, vec![condition, low]),
            _ => self.dag.operation(Gate::Select, [condition, high, low]),
        }
    }

    fn sum(&mut self, a: &[Id], b: &[Id], carry: bool) -> Vec<Id> {
        let mut carry = self.constant(carry);
        let bit = |(&a, &b): (&Id, &Id)| {
            let differ = self.gate(Gate::Xor, vec![a, b]);
            let sum = self.gate(Gate::Xor, vec![differ, carry]);
            carry = match self.dag.value(b) {
                Some(0) => self.gate(Gate::And, vec![a, carry]),
                Some(_) => self.gate(Gate::Or, vec![a, carry]),
                None => self.select(differ, carry, a),
            };
            sum
        };
        a.iter().zip(b).map(bit).collect()
    }

    fn product(&mut self, a: &[Id], b: &[Id]) -> Vec<Id> {
        let mut total = vec![self.constant(false); a.len()];
        for (shift, &bit) in b.iter().enumerate() {
            let term = self.bitwise(&Gate::And, a, &vec![bit; a.len() - shift]);
            let upper = self.sum(&total[shift..], &term, false);
            total[shift..].copy_from_slice(&upper);
        }
        total
    }

    /// One coefficient of a product of polynomials.
    fn coefficient(&mut self, a: &[Id], b: &[Id], degree: usize) -> Id {
        let pairs = a.iter().enumerate().filter_map(|(i, &a)| Some([a, *b.get(degree.checked_sub(i)?)?]));
        self.dag.operation(Gate::Dot, pairs.flatten().collect::<Vec<_>>())
    }

    /// One bit of a table as a tree of selects. Equal subtrees are shared, as all nodes are.
    fn decide(&mut self, table: &[u64], bit: usize, address: &[Id]) -> Id {
        let Some((&top, lower)) = address.split_last() else {
            return self.constant(table[0] >> bit & 1 == 1);
        };
        let (low, high) = table.split_at(table.len() / 2);
        let (low, high) = (self.decide(low, bit, lower), self.decide(high, bit, lower));
        self.select(top, high, low)
    }
}
