//! The trace of one word, in the form of the key equation that a plan uses.

use std::cmp::Reverse;

use bchgen_code::{Code, Element, Symbol};
use bchgen_cores::Plan;

use crate::model::trace::{Berlekamp, horner};

/// The solver's registers as an iteration begins.
pub(super) struct Iteration {
    pub discrepancy: Element,
    /// Gamma, or the quotient in a solver that divides.
    pub factor: Element,
    pub slack: i64,
}

/// The solving of one word.
pub(super) struct Solution {
    pub iterations: Vec<Iteration>,
    /// None if the word has more errors than the code corrects.
    pub locator: Option<Vec<Element>>,
    /// It has no error and no erasure.
    pub is_clean: bool,
}

/// A received word.
pub(super) struct Word {
    code: Code,
    symbols: Vec<Symbol>,
    erased: Vec<usize>,
    origin: i64,
    /// For each syndrome register, Horner's sum so far.
    sums: Vec<Element>,
}

impl Word {
    pub fn new(
        plan: &Plan,
        code: &Code,
        (symbols, erased): (Vec<Symbol>, Vec<usize>),
        registers: usize,
    ) -> Self {
        let origin = plan.schedule().origin(code);
        Self { code: code.clone(), symbols, erased, origin, sums: vec![0; registers] }
    }

    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Takes a round of symbols into a syndrome register, and gives what that then holds.
    pub fn accumulate(&mut self, plan: &Plan, round: usize, register: usize, power: i64) -> Element {
        let (code, lanes) = (&self.code, plan.shape().lanes);
        let element = |index: usize| {
            if index < code.n().min(code.length()) { code.to_element(self.symbols[index]) } else { 0 }
        };
        let symbols = (round * lanes..(round + 1) * lanes).map(element);
        self.sums[register] = horner(code.field(), code.beta(power), self.sums[register], symbols);
        let last = (plan.shape().rounds(code) * lanes) as i64 - 1;
        code.field().mul(self.sums[register], code.beta(power * (self.origin - last)))
    }

    /// As `accumulate`, for round `round` of the word as the rotator passes it on.
    pub fn accumulate_rotated(&mut self, round: usize, register: usize, power: i64) -> Element {
        let (code, root) = (&self.code, self.code.beta(power));
        let element = |index: usize| code.to_element(self.symbols[index % code.n()]);
        self.sums[register] = match round {
            0 if root == 1 => element(1),
            0 => 0,
            _ => horner(code.field(), root, self.sums[register], [element(round + 1) ^ element(1)]),
        };
        self.sums[register]
    }

    /// The locator X of the symbol at `index`.
    fn position(&self, index: usize) -> Element {
        self.code.beta(self.origin - index as i64)
    }

    /// None if there are more erasures than iterations.
    pub fn solve(&self, plan: &Plan) -> Option<Solution> {
        let (code, field, equation) = (&self.code, self.code.field(), plan.equation());
        let mut syndromes = code.syndromes(&self.symbols).expect("a frame holds whole words");
        for (syndrome, power) in syndromes.iter_mut().zip(i64::from(code.first_root())..) {
            *syndrome = field.mul(*syndrome, field.pow(self.position(code.n() - 1), power));
        }
        let needed = equation.iterations_of(code);
        let (mut solver, active) = if equation.binary {
            (Berlekamp::binary(field, &syndromes), 0..needed)
        } else {
            syndromes.reverse();
            (Berlekamp::general(field, &syndromes), equation.iterations - needed..equation.iterations)
        };
        solver.divides = plan.solver().divides();
        if !equation.loads_previous() {
            solver.previous.clear();
        }
        let mut erased: Vec<usize> = self.erased.iter().copied().filter(|&index| index < code.n()).collect();
        if erased.len() + code.punctured() > needed {
            return None;
        }
        let has_erasures = !erased.is_empty();
        // Taken from the end: the punctured symbols, then the latest round first, and within it the first symbol.
        erased.sort_by_key(|&index| (index / plan.shape().lanes, Reverse(index)));
        erased.extend((code.n() - code.punctured()..code.n()).rev());
        let mut iterations = Vec::new();
        for iteration in 0..equation.iterations {
            let (gamma, slack) = (solver.gamma, solver.slack());
            let is_defined = solver.errors > 0 || !plan.leaves_previous_undefined();
            let has_previous = equation.loads_previous() || iteration > 0 && is_defined;
            let discrepancy = if !active.contains(&iteration) {
                solver.idle()
            } else if let Some(index) = erased.pop() {
                solver.erase(field.inv(self.position(index)))
            } else {
                solver.iterate()
            };
            let quotient = if has_previous { field.div(discrepancy, gamma) } else { 0 };
            iterations.push(Iteration {
                discrepancy,
                factor: if solver.divides { quotient } else { gamma },
                slack,
            });
        }
        let is_within = solver.slack() >= 0 && code.error_limit().is_none_or(|limit| solver.errors <= limit);
        let is_clean = solver.errors == 0 && !has_erasures;
        Some(Solution { iterations, is_clean, locator: is_within.then_some(solver.locator) })
    }

    /// Whether the golden decoder corrects the word. Panics if `locator` lacks a root that it then needs.
    pub fn confirm(&self, plan: &Plan, locator: Option<&[Element]>) -> bool {
        let Ok(decoded) = self.code.decode(&self.symbols, &self.erased) else { return false };
        if decoded.is_blank() {
            return false;
        }
        let field = self.code.field();
        for &index in decoded.changed().iter().filter(|&&index| index < self.code.n()) {
            let root =
                if plan.equation().binary { field.inv(self.position(index)) } else { self.position(index) };
            let value = locator.map(|locator| horner(field, root, 0, locator.iter().rev().copied()));
            assert_eq!(value, Some(0), "the trace misses the golden decoder's error in symbol {index}");
        }
        true
    }
}
