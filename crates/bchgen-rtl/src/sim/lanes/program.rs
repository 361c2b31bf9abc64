//! Runs gates on planes. One gate is 512 evaluations, which dwarfs the cost of interpreting it.

use multiversion::multiversion;

use super::Plane;
use super::backend::{Gate, GateBackend};
use crate::sim::dag::Slot;
use crate::sim::lower::Region;
use crate::sim::machine::Program;
use crate::sim::schedule::{Action, Schedule, Step};

pub(super) struct Gates(Vec<Block>);

struct Block {
    guards: Vec<Slot>,
    runs: Vec<Run>,
}

/// Consecutive steps of one shape, so that the branches of the loop that runs them are easy to predict.
struct Run {
    action: Action<Gate>,
    /// The operands of a step.
    arity: usize,
    /// For each step, its result and then its operands.
    slots: Vec<Slot>,
}

impl Program for Gates {
    type Backend = GateBackend;
    type Cell = Plane;

    fn compile(schedule: Schedule<Gate>, _: &GateBackend) -> Self {
        let blocks = schedule.blocks.into_iter().map(|block| {
            let mut runs: Vec<Run> = Vec::new();
            for Step { action, operands, result, .. } in block.steps {
                let (arity, slots) = (operands.len(), [vec![result], operands].concat());
                match runs.last_mut() {
                    Some(run) if run.action == action && run.arity == arity => run.slots.extend(slots),
                    _ => runs.push(Run { action, arity, slots }),
                }
            }
            Block { guards: block.guards, runs }
        });
        Self(blocks.collect())
    }

    fn run(&self, cells: &mut [Plane], memory: &mut [Plane]) {
        run_blocks(&self.0, cells, memory);
    }

    fn constant(value: u64) -> Plane {
        Plane::splat(value == 1)
    }

    fn noise(_bits: usize, source: &mut impl FnMut() -> u64) -> Plane {
        Plane(std::array::from_fn(|_| source()))
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn run_blocks(blocks: &[Block], cells: &mut [Plane], memory: &mut [Plane]) {
    for Block { guards, runs } in blocks {
        let mut enabled = Plane::splat(guards.is_empty());
        for &guard in guards {
            enabled |= cells[guard as usize];
        }
        if enabled.any() {
            let everywhere = enabled.all();
            for run in runs {
                run.execute(cells, memory, &enabled, everywhere);
            }
        }
    }
}

/// Stores `$value` for each step of a run. It is a macro because a closure would be compiled without the
/// vector instructions of the function that it is written in.
macro_rules! each_step {
    ($run:ident, $cells:ident, [$($operand:ident)*] => $value:expr) => {
        for &[result, $($operand),*] in $run.slots.as_chunks().0 {
            $(let $operand = $cells[$operand as usize];)*
            $cells[result as usize] = $value;
        }
    };
    ($run:ident, $cells:ident, $operator:tt $assign:tt) => {
        match $run.arity {
            2 => each_step!($run, $cells, [a b] => a $operator b),
            3 => each_step!($run, $cells, [a b c] => a $operator b $operator c),
            4 => each_step!($run, $cells, [a b c d] => a $operator b $operator c $operator d),
            _ => for step in $run.steps() {
                let mut value = $cells[step[1] as usize];
                for &operand in &step[2..] {
                    value $assign $cells[operand as usize];
                }
                $cells[step[0] as usize] = value;
            },
        }
    };
}

impl Run {
    /// Avoids `chunks`, which would divide.
    #[inline(always)]
    fn steps(&self) -> impl Iterator<Item = &[Slot]> {
        let mut rest = self.slots.as_slice();
        std::iter::from_fn(move || rest.split_off(..=self.arity))
    }

    #[inline(always)]
    fn execute(&self, cells: &mut [Plane], memory: &mut [Plane], enabled: &Plane, everywhere: bool) {
        match &self.action {
            Action::Load if !everywhere => {
                for &[register, value] in self.slots.as_chunks().0 {
                    cells[register as usize] =
                        enabled.select(cells[value as usize], cells[register as usize]);
                }
            }
            Action::Load | Action::Copy => each_step!(self, cells, [value] => value),
            Action::Operation(Gate::And) => each_step!(self, cells, & &=),
            Action::Operation(Gate::Or) => each_step!(self, cells, | |=),
            Action::Operation(Gate::Xor) => each_step!(self, cells, ^ ^=),
            Action::Operation(Gate::Select) => {
                each_step!(self, cells, [condition a b] => condition.select(a, b))
            }
            Action::Operation(Gate::Dot) => {
                for step in self.steps() {
                    let mut sum = Plane::LOW;
                    for &[a, b] in step[1..].as_chunks().0 {
                        sum ^= cells[a as usize] & cells[b as usize];
                    }
                    cells[step[0] as usize] = sum;
                }
            }
            Action::Operation(Gate::Fetch { region, into }) => {
                let mut waiting = cells[self.slots[1] as usize];
                while let Some((word, lanes)) = next_access(cells, region, &self.slots[2..], &mut waiting) {
                    for (cell, stored) in cells[*into as usize..].iter_mut().zip(&memory[word]) {
                        *cell = lanes.select(*stored, *cell);
                    }
                }
            }
            Action::Write(region) => {
                let (address, data) = self.slots[1..].split_at(region.address_width);
                let mut waiting = *enabled;
                while let Some((word, lanes)) = next_access(cells, region, address, &mut waiting) {
                    for (stored, &bit) in memory[word].iter_mut().zip(data) {
                        *stored = lanes.select(cells[bit as usize], *stored);
                    }
                }
            }
            Action::Operation(Gate::Lookup { table, into, width }) => {
                let address: Vec<Plane> = self.slots[1..].iter().map(|&bit| cells[bit as usize]).collect();
                let entries = Plane::to_values(&address).map(|address| table[address as usize]);
                Plane::from_values(&entries, &mut cells[*into as usize..][..*width]);
            }
        }
    }
}

/// The word that the first waiting lane addresses, and all the lanes that it serves, which stop waiting.
#[inline(always)]
fn next_access(
    cells: &[Plane],
    region: &Region,
    address: &[Slot],
    waiting: &mut Plane,
) -> Option<(std::ops::Range<usize>, Plane)> {
    let first = waiting.iter_ones().next()?;
    let (mut number, mut lanes) = (0, *waiting);
    for &bit in address.iter().rev() {
        let plane = &cells[bit as usize];
        let is_high = plane.bit(first);
        number = number << 1 | usize::from(is_high);
        lanes &= *plane ^ Plane([u64::from(is_high).wrapping_sub(1); _]);
    }
    *waiting ^= lanes;
    Some((region.word(number), lanes))
}
