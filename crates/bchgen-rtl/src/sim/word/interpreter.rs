//! Runs word operations on any processor. It also defines what the machine code must do.

use super::backend::{WordBackend, WordOp};
use crate::bits::mask;
use crate::sim::lower::Region;
use crate::sim::machine::Program;
use crate::sim::schedule::{Action, Block, Schedule};

pub(super) struct Interpreted {
    blocks: Vec<Block<WordOp>>,
    tables: Vec<u8>,
}

impl Program for Interpreted {
    type Backend = WordBackend;
    type Cell = u64;

    fn compile(schedule: Schedule<WordOp>, backend: &WordBackend) -> Self {
        Self { blocks: schedule.blocks, tables: backend.tables.clone() }
    }

    fn run(&self, cells: &mut [u64], memory: &mut [u64]) {
        for Block { guards, steps } in &self.blocks {
            if !guards.is_empty() && guards.iter().all(|&guard| cells[guard as usize] == 0) {
                continue;
            }
            for step in steps {
                let mut operands = step.operands.iter().map(|&slot| cells[slot as usize]);
                let first = operands.next().unwrap_or(0);
                cells[step.result as usize] = match &step.action {
                    Action::Copy | Action::Load => first,
                    Action::Operation(op) => self.operation(op, first, operands, memory),
                    Action::Write(region) => {
                        memory[word(region, first)]
                            .iter_mut()
                            .zip(operands)
                            .for_each(|(cell, data)| *cell = data);
                        continue;
                    }
                };
            }
        }
    }

    fn constant(value: u64) -> u64 {
        value
    }

    fn noise(bits: usize, source: &mut impl FnMut() -> u64) -> u64 {
        source() & mask(bits)
    }
}

/// The operands of a step that nothing wants may be stale, so an address is cut to its width.
fn word(region: &Region, address: u64) -> std::ops::Range<usize> {
    region.word((address & mask(region.address_width)) as usize)
}

impl Interpreted {
    #[inline]
    fn operation(&self, op: &WordOp, a: u64, mut rest: impl Iterator<Item = u64>, memory: &[u64]) -> u64 {
        let mut next = || rest.next().unwrap_or(0);
        match op {
            WordOp::And => rest.fold(a, |a, b| a & b),
            WordOp::Or => rest.fold(a, |a, b| a | b),
            WordOp::Xor => rest.fold(a, |a, b| a ^ b),
            WordOp::Add => a.wrapping_add(next()),
            WordOp::Sub => a.wrapping_sub(next()),
            WordOp::Mul => a.wrapping_mul(next()),
            WordOp::CarrylessMul => {
                let b = next();
                (0..u64::BITS - b.leading_zeros()).fold(0, |sum, bit| sum ^ ((a << bit) * (b >> bit & 1)))
            }
            WordOp::ShiftLeft(by) => a << by,
            WordOp::ShiftRight(by) => a >> by,
            WordOp::Equal => (a == next()).into(),
            WordOp::Differ => (a != next()).into(),
            WordOp::Less => (a < next()).into(),
            WordOp::Select => [next(), next()][usize::from(a == 0)],
            WordOp::Parity => (a.count_ones() & 1).into(),
            WordOp::Table(table) => {
                let index = (a >> table.shift & mask(table.bits.into())) as usize;
                let entry = &self.tables[table.offset + index * table.size..][..table.size];
                entry.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
            }
            WordOp::Fetch(region, cell) => memory[word(region, a)][*cell],
        }
    }
}
