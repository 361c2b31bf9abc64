//! Combinational logic as a graph in which constants fold and equal gates are one.

use std::ops::{BitAnd, BitXor, Not};

use rustc_hash::{FxHashMap, FxHashSet};

/// The output of a gate, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const LOW: Self = Self(0);
    pub const HIGH: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    /// A number of `width` bits, the lowest first.
    pub fn number(width: usize, value: u64) -> Vec<Self> {
        (0..width).map(|bit| Self::constant(bit < 64 && value >> bit & 1 == 1)).collect()
    }

    pub fn of(gate: usize) -> Self {
        Self(2 * gate as u32)
    }

    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }

    /// Its value, given one for each gate.
    #[inline]
    pub fn read<T: Copy + Not<Output = T>>(self, values: &[T]) -> T {
        if self.is_inverted() { !values[self.gate()] } else { values[self.gate()] }
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Low,
    Input,
    And(Lit, Lit),
    Xor(Lit, Lit),
    /// A condition, the value if it is high, and the value if it is low.
    Select(Lit, Lit, Lit),
}

impl Gate {
    pub fn operands(self) -> impl Iterator<Item = Lit> {
        let (operands, count) = match self {
            Self::Low | Self::Input => ([Lit::LOW; 3], 0),
            Self::And(a, b) | Self::Xor(a, b) => ([a, b, b], 2),
            Self::Select(condition, a, b) => ([condition, a, b], 3),
        };
        operands.into_iter().take(count)
    }

    /// Its value, given those of the gates before it; none if it has no operands.
    #[inline]
    pub fn apply<T>(self, values: &[T]) -> Option<T>
    where
        T: Copy + Not<Output = T> + BitAnd<Output = T> + BitXor<Output = T>,
    {
        match self {
            Self::Low | Self::Input => None,
            Self::And(a, b) => Some(a.read(values) & b.read(values)),
            Self::Xor(a, b) => Some(a.read(values) ^ b.read(values)),
            Self::Select(condition, a, b) => {
                Some(b.read(values) ^ (condition.read(values) & (a.read(values) ^ b.read(values))))
            }
        }
    }
}

/// Each gate comes after its operands, and gate 0 is [`Gate::Low`].
#[derive(Clone)]
pub(crate) struct Graph {
    gates: Vec<Gate>,
    known: FxHashMap<Gate, Lit>,
    at_rest: Vec<bool>,
}

impl Default for Graph {
    fn default() -> Self {
        Self { gates: vec![Gate::Low], known: FxHashMap::default(), at_rest: vec![false] }
    }
}

impl Graph {
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// The value while all inputs are low.
    pub fn at_rest(&self, lit: Lit) -> bool {
        lit.read(&self.at_rest)
    }

    fn push(&mut self, gate: Gate) -> Lit {
        self.at_rest.push(gate.apply(&self.at_rest).unwrap_or(false));
        self.gates.push(gate);
        Lit::of(self.gates.len() - 1)
    }

    fn share(&mut self, gate: Gate) -> Lit {
        self.known.get(&gate).copied().unwrap_or_else(|| {
            let lit = self.push(gate);
            self.known.insert(gate, lit);
            lit
        })
    }

    pub fn input(&mut self) -> Lit {
        self.push(Gate::Input)
    }

    pub fn inputs(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.input()).collect()
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (a, b) if a == Lit::LOW || a == !b => Lit::LOW,
            (a, b) if a == Lit::HIGH || a == b => b,
            (a, b) => self.share(Gate::And(a, b)),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let plain = match (a.gate().min(b.gate()), a.gate().max(b.gate())) {
            (a, b) if a == b => Lit::LOW,
            (0, b) => Lit::of(b),
            (a, b) => self.share(Gate::Xor(Lit::of(a), Lit::of(b))),
        };
        plain.inverted_if(a.is_inverted() != b.is_inverted())
    }

    pub fn select(&mut self, condition: Lit, if_high: Lit, if_low: Lit) -> Lit {
        match (condition, if_high, if_low) {
            (Lit::HIGH, chosen, _) | (Lit::LOW, _, chosen) => chosen,
            (_, a, b) if a == b => a,
            (_, a, b) if b.gate() == 0 => {
                self.and(condition, a.inverted_if(b == Lit::HIGH)).inverted_if(b == Lit::HIGH)
            }
            (_, a, b) if a.gate() == 0 => self.select(!condition, b, a),
            (_, a, b) => self.share(Gate::Select(condition, a, b)),
        }
    }

    /// A gate of another graph, whose earlier gates have become `values` here; none if it has no operands.
    pub fn copy(&mut self, gate: Gate, values: &[Lit]) -> Option<Lit> {
        match gate {
            Gate::Low | Gate::Input => None,
            Gate::And(a, b) => Some(self.and(a.read(values), b.read(values))),
            Gate::Xor(a, b) => Some(self.xor(a.read(values), b.read(values))),
            Gate::Select(condition, a, b) => {
                Some(self.select(condition.read(values), a.read(values), b.read(values)))
            }
        }
    }

    pub fn any(&mut self, bits: &[Lit]) -> Lit {
        bits.iter().fold(Lit::LOW, |any, &bit| self.or(any, bit))
    }

    /// `lit`, and all that it is the OR of, however the gates nest. Each of them implies it.
    pub fn alternatives(&self, lit: Lit) -> FxHashSet<Lit> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![lit]);
        while let Some(lit) = pending.pop() {
            if let (true, Gate::And(a, b)) =
                (found.insert(lit) && lit.is_inverted(), self.gates()[lit.gate()])
            {
                pending.extend([!a, !b]);
            }
        }
        found
    }

    /// Two words added bit by bit. The shorter is extended with zeros.
    pub fn xor_words(&mut self, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
        let bit = |word: &[Lit], index: usize| word.get(index).copied().unwrap_or(Lit::LOW);
        (0..a.len().max(b.len())).map(|index| self.xor(bit(a, index), bit(b, index))).collect()
    }

    pub fn differ(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        let difference = self.xor_words(a, b);
        self.any(&difference)
    }

    /// `word` while `condition` is high, and otherwise zero.
    pub fn gated(&mut self, condition: Lit, word: &[Lit]) -> Vec<Lit> {
        word.iter().map(|&bit| self.and(condition, bit)).collect()
    }

    pub fn select_words(&mut self, condition: Lit, if_high: &[Lit], if_low: &[Lit]) -> Vec<Lit> {
        if_high.iter().zip(if_low).map(|(&a, &b)| self.select(condition, a, b)).collect()
    }

    /// `number` plus one bit, in as many bits.
    pub fn increment(&mut self, number: &[Lit], mut carry: Lit) -> Vec<Lit> {
        let mut add = |&bit: &Lit| {
            let sum = self.xor(bit, carry);
            carry = self.and(bit, carry);
            sum
        };
        number.iter().map(&mut add).collect()
    }

    /// `number` less one bit, in as many bits.
    pub fn decrement(&mut self, number: &[Lit], borrow: Lit) -> Vec<Lit> {
        let inverse = |word: &[Lit]| word.iter().map(|&bit| !bit).collect::<Vec<_>>();
        inverse(&self.increment(&inverse(number), borrow))
    }

    /// The number of high flags.
    pub fn count(&mut self, flags: &[Lit]) -> Vec<Lit> {
        let zero = Lit::number(flags.len().max(1).ilog2() as usize + 1, 0);
        flags.iter().fold(zero, |count, &flag| self.increment(&count, flag))
    }

    /// Whether more than `limit` flags are high.
    pub fn more_than(&mut self, limit: usize, flags: &[Lit]) -> Lit {
        let mut above = vec![Lit::LOW; limit + 1];
        for &flag in flags {
            for count in (0..=limit).rev() {
                let passes = self.and(flag, count.checked_sub(1).map_or(Lit::HIGH, |less| above[less]));
                above[count] = self.or(above[count], passes);
            }
        }
        above[limit]
    }

    /// The gates that `roots` depend on, in order, without gate 0. `behind` gives what an input depends on.
    pub fn cone_with(&self, roots: &[Lit], behind: impl Fn(usize) -> Option<Lit>) -> Vec<usize> {
        let (mut is_seen, mut pending) = (vec![false; self.gates.len()], roots.to_vec());
        while let Some(gate) = pending.pop().map(Lit::gate) {
            if !std::mem::replace(&mut is_seen[gate], true) {
                pending.extend(self.gates[gate].operands());
                pending.extend((self.gates[gate] == Gate::Input).then(|| behind(gate)).flatten());
            }
        }
        (1..is_seen.len()).filter(|&gate| is_seen[gate]).collect()
    }

    /// The gates that `roots` depend on, in order, without gate 0.
    pub fn cone(&self, roots: &[Lit]) -> Vec<usize> {
        self.cone_with(roots, |_| None)
    }

    /// The value of every gate while just the inputs `high` are high.
    pub fn evaluate(&self, high: &[Lit]) -> Vec<bool> {
        let mut values = vec![false; self.gates.len()];
        high.iter().for_each(|input| values[input.gate()] = true);
        for (index, gate) in self.gates.iter().enumerate() {
            values[index] = gate.apply(&values).unwrap_or(values[index]);
        }
        values
    }
}
