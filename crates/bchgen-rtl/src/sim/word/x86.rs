//! Translates a schedule into one x86-64 function.
//!
//! `rdi` points at the cells, `rsi` at the memories and `rdx` at the tables. A result that is soon used up
//! stays in a register. Any other is worked out in `rax` and stored.

#![expect(
    clippy::useless_conversion,
    reason = "`dynasm!` converts every register that is chosen at run time"
)]

use std::collections::HashMap;

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

use super::backend::{Table, WordOp};
use crate::bits::mask;
use crate::sim::dag::Slot;
use crate::sim::lower::Region;
use crate::sim::schedule::{Action, Block, Schedule, Step};

const RAX: u8 = 0;
const RCX: u8 = 1;
/// The registers for results: `rbx`, `rbp` and `r8` to `r15`. The first six belong to the caller.
const POOL: [u8; 10] = [3, 5, 12, 13, 14, 15, 8, 9, 10, 11];
const CALLERS: usize = 6;
/// A result that is needed for longer would keep its register from too many others.
const LONGEST_STAY: usize = 64;

/// How far the code indexes each array.
#[derive(Default)]
pub(super) struct Reach {
    pub cells: usize,
    pub memory: usize,
    pub tables: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Operand {
    Register(u8),
    Immediate(i32),
    /// A displacement from `rdi`.
    Cell(i32),
}

struct Emitter<'a> {
    asm: VecAssembler<X64Relocation>,
    constants: &'a HashMap<Slot, u64>,
    /// The cells whose present values are in registers instead.
    residents: HashMap<Slot, u8>,
    /// For each register, the time of the last step that reads it.
    busy_until: [usize; 16],
    time: usize,
    reach: Reach,
}

macro_rules! emit {
    ($emitter:ident $($code:tt)*) => {
        dynasm!($emitter.asm; .arch x64 $($code)*)
    };
}

/// An instruction whose second operand may be of any kind.
macro_rules! binary {
    ($emitter:ident, $instruction:ident $target:ident, $source:expr) => {
        match $source {
            Operand::Register(source) => emit!($emitter; $instruction Rq($target), Rq(source)),
            Operand::Immediate(value) => emit!($emitter; $instruction Rq($target), value),
            Operand::Cell(from) => emit!($emitter; $instruction Rq($target), [rdi + from]),
        }
    };
}

pub(super) fn translate(
    schedule: &Schedule<WordOp>,
    constants: &HashMap<Slot, u64>,
) -> Option<(Vec<u8>, Reach)> {
    let (asm, residents, reach) = (VecAssembler::new(0), HashMap::new(), Reach::default());
    let mut emitter = Emitter { asm, constants, residents, busy_until: [0; 16], time: 0, reach };
    schedule.blocks.iter().for_each(|block| emitter.block(block));
    let borrowed = POOL[..CALLERS].iter().filter(|&&register| emitter.busy_until[usize::from(register)] > 0);
    let mut function = VecAssembler::<X64Relocation>::new(0);
    borrowed.clone().for_each(|&register| dynasm!(function; .arch x64; push Rq(register)));
    function.extend(emitter.asm.finalize().ok()?);
    borrowed.rev().for_each(|&register| dynasm!(function; .arch x64; pop Rq(register)));
    dynasm!(function; .arch x64; ret);
    Some((function.finalize().ok()?, emitter.reach))
}

impl Emitter<'_> {
    fn displacement(&mut self, slot: Slot) -> i32 {
        self.reach.cells = self.reach.cells.max(slot as usize + 1);
        (slot as i32).wrapping_mul(8)
    }

    fn operand(&mut self, slot: Slot) -> Operand {
        let constant = self.constants.get(&slot).and_then(|&value| i32::try_from(value).ok());
        match (self.residents.get(&slot), constant) {
            (Some(&register), _) => Operand::Register(register),
            (None, Some(value)) => Operand::Immediate(value),
            (None, None) => Operand::Cell(self.displacement(slot)),
        }
    }

    /// Leaves the flags as they are.
    fn load(&mut self, target: u8, source: Operand) {
        match source {
            Operand::Register(source) if source == target => {}
            Operand::Register(source) => emit!(self; mov Rq(target), Rq(source)),
            Operand::Immediate(value) => emit!(self; mov Rd(target), value),
            Operand::Cell(from) => emit!(self; mov Rq(target), [rdi + from]),
        }
    }

    /// The register that holds the operand, which is `rcx` unless it was in one already.
    fn in_register(&mut self, source: Operand) -> u8 {
        let register = if let Operand::Register(register) = source { register } else { RCX };
        self.load(register, source);
        register
    }

    fn block(&mut self, block: &Block<WordOp>) {
        self.time += 1;
        let end = self.asm.new_dynamic_label();
        if let Some((&first, others)) = block.guards.split_first() {
            let first = self.operand(first);
            self.load(RAX, first);
            others.iter().for_each(|&guard| binary!(self, or RAX, self.operand(guard)));
            emit!(self; test eax, eax; jz =>end);
        }
        block.steps.iter().for_each(|step| self.step(step));
        emit!(self; =>end);
    }

    fn step(&mut self, step: &Step<WordOp>) {
        use WordOp::{Add, And, Differ, Equal, Or, Select, Xor};
        self.time += 1;
        let mut operands: Vec<Operand> = step.operands.iter().map(|&slot| self.operand(slot)).collect();
        match &step.action {
            Action::Load => {
                let (value, to) = (self.in_register(operands[0]), self.displacement(step.result));
                return emit!(self; mov [rdi + to], Rq(value));
            }
            Action::Write(region) => return self.write(region, &operands),
            Action::Operation(And | Or | Xor | Add | Equal | Differ) => {
                operands.sort_by_key(|&operand| {
                    (self.expiring(operand).is_none(), matches!(operand, Operand::Immediate(_)))
                });
            }
            Action::Operation(Select) => {
                let condition = self.in_register(operands.remove(0));
                emit!(self; test Rd(condition), Rd(condition));
            }
            _ => {}
        }
        let target = self.target(step, &operands);
        self.load(target, operands[0]);
        if let Action::Operation(op) = &step.action {
            self.operation(op, target, &operands[1..]);
        }
        if target == RAX {
            let to = self.displacement(step.result);
            emit!(self; mov [rdi + to], rax);
        }
    }

    /// The register of an operand that no later step reads.
    fn expiring(&self, operand: Operand) -> Option<u8> {
        let Operand::Register(register) = operand else { return None };
        (self.busy_until[usize::from(register)] == self.time).then_some(register)
    }

    /// Chooses the register in which a step works. It is overwritten with the first operand.
    fn target(&mut self, step: &Step<WordOp>, operands: &[Operand]) -> u8 {
        let reused = self.expiring(operands[0]).filter(|_| !operands[1..].contains(&operands[0]));
        let free = || POOL.into_iter().rfind(|&register| self.busy_until[usize::from(register)] < self.time);
        let Some(register) = reused.or_else(free).filter(|_| step.lifetime <= LONGEST_STAY) else {
            self.residents.remove(&step.result);
            return RAX;
        };
        self.busy_until[usize::from(register)] = self.time + step.lifetime;
        self.residents.insert(step.result, register);
        register
    }

    fn write(&mut self, region: &Region, operands: &[Operand]) {
        assert_eq!(operands.len(), 1 + region.stride);
        self.load(RAX, operands[0]);
        let base = self.index(region, RAX);
        for (&data, to) in operands[1..].iter().zip((base..).step_by(8)) {
            let data = self.in_register(data);
            emit!(self; mov [rsi + rax * 8 + to], Rq(data));
        }
    }

    /// Turns an address into an index, and returns the displacement of the memory.
    fn index(&mut self, region: &Region, address: u8) -> i32 {
        self.reach.memory = self.reach.memory.max(region.end());
        emit!(self; and Rd(address), mask(region.address_width) as i32);
        if region.stride > 1 {
            emit!(self; imul Rd(address), Rd(address), region.stride as i32);
        }
        (region.base * 8) as i32
    }

    /// `a` holds the first operand and takes the result.
    fn operation(&mut self, op: &WordOp, a: u8, rest: &[Operand]) {
        match *op {
            WordOp::And => rest.iter().for_each(|&b| binary!(self, and a, b)),
            WordOp::Or => rest.iter().for_each(|&b| binary!(self, or a, b)),
            WordOp::Xor => rest.iter().for_each(|&b| binary!(self, xor a, b)),
            WordOp::Add => binary!(self, add a, rest[0]),
            WordOp::Sub => binary!(self, sub a, rest[0]),
            WordOp::Mul => {
                let b = self.in_register(rest[0]);
                emit!(self; imul Rq(a), Rq(b));
            }
            WordOp::CarrylessMul => {
                let b = self.in_register(rest[0]);
                emit!(self; movq xmm0, Rq(a); movq xmm1, Rq(b); pclmulqdq xmm0, xmm1, 0; movq Rq(a), xmm0);
            }
            WordOp::ShiftLeft(by) => emit!(self; shl Rq(a), by as i8),
            WordOp::ShiftRight(by) => emit!(self; shr Rq(a), by as i8),
            WordOp::Equal | WordOp::Differ | WordOp::Less => {
                binary!(self, cmp a, rest[0]);
                match op {
                    WordOp::Equal => emit!(self; sete Rb(a)),
                    WordOp::Differ => emit!(self; setne Rb(a)),
                    _ => emit!(self; setb Rb(a)),
                }
                emit!(self; movzx Rd(a), Rb(a));
            }
            WordOp::Select => match rest[0] {
                Operand::Cell(from) => emit!(self; cmovz Rq(a), [rdi + from]),
                low => {
                    let low = self.in_register(low);
                    emit!(self; cmovz Rq(a), Rq(low));
                }
            },
            WordOp::Parity => emit!(self; popcnt Rq(a), Rq(a); and Rd(a), 1),
            WordOp::Table(table) => self.table(table, a),
            WordOp::Fetch(region, cell) => {
                assert!(cell < region.stride);
                let from = self.index(&region, a).wrapping_add(cell as i32 * 8);
                emit!(self; mov Rq(a), [rsi + Rq(a) * 8 + from]);
            }
        }
    }

    fn table(&mut self, Table { offset, size, shift, bits }: Table, a: u8) {
        self.reach.tables = self.reach.tables.max(offset + (size << bits));
        if shift > 0 {
            emit!(self; shr Rq(a), shift as i8);
        }
        emit!(self; and Rd(a), mask(bits.into()) as i32);
        let offset = offset as i32;
        match size {
            1 => emit!(self; movzx Rd(a), BYTE [rdx + Rq(a) * 1 + offset]),
            2 => emit!(self; movzx Rd(a), WORD [rdx + Rq(a) * 2 + offset]),
            4 => emit!(self; mov Rd(a), [rdx + Rq(a) * 4 + offset]),
            8 => emit!(self; mov Rq(a), [rdx + Rq(a) * 8 + offset]),
            _ => unreachable!("an entry is a machine integer"),
        }
    }
}
