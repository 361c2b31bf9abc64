//! Translates word operations into x86-64 code, which runs several times as fast as the interpreter.
//!
//! `rdi` points at the cells, `rsi` at the memories and `rdx` at the tables. Every step leaves its result
//! in `rax`, and `rcx` is scratch.

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynasmApi, DynasmLabelApi, ExecutableBuffer, VecAssembler, dynasm};

use super::backend::{Table, WordBackend, WordOp};
use crate::bits::mask;
use crate::sim::dag::Slot;
use crate::sim::lower::Region;
use crate::sim::schedule::{Action, Block, Schedule, Step};

/// Below this many entries in an array, every displacement in bytes fits 32 bits.
const REACH: usize = 1 << 27;

pub(super) struct Native {
    code: ExecutableBuffer,
    tables: Vec<u8>,
    /// The lengths of the arrays that the code indexes.
    cells: usize,
    memory: usize,
}

impl Native {
    /// None if the processor lacks an instruction, or the system gives no executable memory.
    pub fn assemble(schedule: &Schedule<WordOp>, backend: &WordBackend) -> Option<Self> {
        if !is_x86_feature_detected!("popcnt") || !is_x86_feature_detected!("pclmulqdq") {
            return None;
        }
        let mut emitter =
            Emitter { asm: VecAssembler::new(0), held: None, unsaved: false, reach: Reach::default() };
        schedule.blocks.iter().for_each(|block| emitter.block(block));
        let Emitter { mut asm, reach: Reach { cells, memory, tables }, .. } = emitter;
        dynasm!(asm; .arch x64; ret);
        if cells.max(memory).max(tables) >= REACH {
            return None;
        }
        let bytes = asm.finalize().ok()?;
        let mut buffer = dynasmrt::mmap::MutableBuffer::new(bytes.len()).ok()?;
        buffer.set_len(bytes.len());
        buffer.copy_from_slice(&bytes);
        Some(Self {
            code: buffer.make_exec().ok()?,
            tables: backend.tables[..tables].to_vec(),
            cells,
            memory,
        })
    }

    #[inline]
    #[expect(unsafe_code, reason = "only generated code keeps up with Verilator; see docs/speed.md")]
    pub fn run(&self, cells: &mut [u64], memory: &mut [u64]) {
        assert!(cells.len() >= self.cells && memory.len() >= self.memory);
        // SAFETY: The buffer holds one function of this signature, which changes only registers that the
        // convention leaves to it. It masks every index, and `Reach` has recorded the furthest access to
        // each of the three arrays, all of which are at least that long.
        unsafe {
            let function: extern "sysv64" fn(*mut u64, *mut u64, *const u8) =
                std::mem::transmute(self.code.as_ptr());
            function(cells.as_mut_ptr(), memory.as_mut_ptr(), self.tables.as_ptr());
        }
    }
}

/// How far the code indexes each array.
#[derive(Default)]
struct Reach {
    cells: usize,
    memory: usize,
    tables: usize,
}

struct Emitter {
    asm: VecAssembler<X64Relocation>,
    /// The cell whose value is in `rax`.
    held: Option<Slot>,
    /// That value has not been stored, in the hope that the next step uses it up.
    unsaved: bool,
    reach: Reach,
}

macro_rules! emit {
    ($emitter:ident $($code:tt)*) => {
        dynasm!($emitter.asm; .arch x64 $($code)*)
    };
}

impl Emitter {
    fn displacement(&mut self, slot: Slot) -> i32 {
        self.reach.cells = self.reach.cells.max(slot as usize + 1);
        (slot as i32).wrapping_mul(8)
    }

    fn load(&mut self, slot: Slot) {
        if self.held != Some(slot) {
            let from = self.displacement(slot);
            emit!(self; mov rax, [rdi + from]);
        }
    }

    fn store(&mut self, slot: Slot) {
        let to = self.displacement(slot);
        emit!(self; mov [rdi + to], rax);
    }

    fn block(&mut self, block: &Block<WordOp>) {
        let end = self.asm.new_dynamic_label();
        for (index, &guard) in block.guards.iter().enumerate() {
            let guard = self.displacement(guard);
            match index {
                _ if block.guards.len() == 1 => emit!(self; cmp BYTE [rdi + guard], 0),
                0 => emit!(self; mov eax, [rdi + guard]),
                _ => emit!(self; or eax, [rdi + guard]),
            }
        }
        if !block.guards.is_empty() {
            emit!(self; jz =>end);
        }
        self.held = None;
        block.steps.iter().for_each(|step| self.step(step));
        emit!(self; =>end);
    }

    fn step(&mut self, step: &Step<WordOp>) {
        use WordOp::{Add, And, CarrylessMul, Differ, Equal, Mul, Or, Xor};
        let mut operands = step.operands.clone();
        if let Action::Operation(And | Or | Xor | Add | Mul | CarrylessMul | Equal | Differ) = step.action
            && let Some(place) = operands.iter().position(|&slot| Some(slot) == self.held)
        {
            operands.swap(0, place);
        }
        if let Some(held) = self.held.filter(|held| self.unsaved && operands[1..].contains(held)) {
            self.store(held);
        }
        self.load(operands[0]);
        let rest: Vec<i32> = operands[1..].iter().map(|&slot| self.displacement(slot)).collect();
        (self.held, self.unsaved) = (Some(step.result), step.fleeting);
        match &step.action {
            Action::Copy | Action::Load => {}
            Action::Operation(op) => self.operation(op, &rest),
            Action::Write(region) => {
                let base = self.address(region);
                assert_eq!(rest.len(), region.stride);
                for (data, to) in rest.into_iter().zip((base..).step_by(8)) {
                    emit!(self; mov rcx, [rdi + data]; mov [rsi + rax * 8 + to], rcx);
                }
                self.held = None;
                return;
            }
        }
        if !step.fleeting {
            self.store(step.result);
        }
    }

    /// Turns the address in `rax` into an index, and returns the displacement of the memory.
    fn address(&mut self, region: &Region) -> i32 {
        self.reach.memory = self.reach.memory.max(region.end());
        emit!(self; and eax, mask(region.address_width) as i32);
        if region.stride > 1 {
            emit!(self; imul eax, eax, region.stride as i32);
        }
        (region.base * 8) as i32
    }

    fn operation(&mut self, op: &WordOp, rest: &[i32]) {
        let b = rest.first().copied().unwrap_or(0);
        match *op {
            WordOp::And => rest.iter().for_each(|&b| emit!(self; and rax, [rdi + b])),
            WordOp::Or => rest.iter().for_each(|&b| emit!(self; or rax, [rdi + b])),
            WordOp::Xor => rest.iter().for_each(|&b| emit!(self; xor rax, [rdi + b])),
            WordOp::Add => emit!(self; add rax, [rdi + b]),
            WordOp::Sub => emit!(self; sub rax, [rdi + b]),
            WordOp::Mul => emit!(self; imul rax, [rdi + b]),
            WordOp::CarrylessMul => {
                emit!(self; movq xmm0, rax; movq xmm1, QWORD [rdi + b]; pclmulqdq xmm0, xmm1, 0; movq rax, xmm0);
            }
            WordOp::ShiftLeft(by) => emit!(self; shl rax, by as i8),
            WordOp::ShiftRight(by) => emit!(self; shr rax, by as i8),
            WordOp::Equal => emit!(self; cmp rax, [rdi + b]; sete al; movzx eax, al),
            WordOp::Differ => emit!(self; cmp rax, [rdi + b]; setne al; movzx eax, al),
            WordOp::Less => emit!(self; cmp rax, [rdi + b]; setb al; movzx eax, al),
            WordOp::Select => emit!(self; test eax, eax; mov rax, [rdi + b]; cmovz rax, [rdi + rest[1]]),
            WordOp::Parity => emit!(self; popcnt rax, rax; and eax, 1),
            WordOp::Table(table) => self.table(table),
            WordOp::Fetch(region, cell) => {
                assert!(cell < region.stride);
                let from = self.address(&region).wrapping_add(cell as i32 * 8);
                emit!(self; mov rax, [rsi + rax * 8 + from]);
            }
        }
    }

    fn table(&mut self, Table { offset, size, shift, bits }: Table) {
        self.reach.tables = self.reach.tables.max(offset + (size << bits));
        if shift > 0 {
            emit!(self; shr rax, shift as i8);
        }
        emit!(self; and eax, mask(bits.into()) as i32);
        let offset = offset as i32;
        match size {
            1 => emit!(self; movzx eax, BYTE [rdx + rax + offset]),
            2 => emit!(self; movzx eax, WORD [rdx + rax * 2 + offset]),
            4 => emit!(self; mov eax, [rdx + rax * 4 + offset]),
            8 => emit!(self; mov rax, [rdx + rax * 8 + offset]),
            _ => unreachable!("an entry is a machine integer"),
        }
    }
}
