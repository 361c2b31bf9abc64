//! Runs word operations as x86-64 code, which is several times as fast as the interpreter.

use dynasmrt::ExecutableBuffer;

use super::backend::{WordBackend, WordOp};
use super::x86::{Reach, translate};
use crate::sim::schedule::Schedule;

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
        let (bytes, Reach { cells, memory, tables }) = translate(schedule, &backend.dag.constants)?;
        if cells.max(memory).max(tables) >= REACH {
            return None;
        }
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
        // SAFETY: The buffer holds one function of this signature, which restores the registers that the
        // convention asks it to. It masks every index, and `Reach` has recorded the furthest access to
        // each of the three arrays, all of which are at least that long.
        unsafe {
            let function: extern "sysv64" fn(*mut u64, *mut u64, *const u8) =
                std::mem::transmute(self.code.as_ptr());
            function(cells.as_mut_ptr(), memory.as_mut_ptr(), self.tables.as_ptr());
        }
    }
}
