//! The engine for many streams: a cell is one bit of a signal in every lane, and every operation a gate.

mod backend;
mod plane;
mod program;

use std::sync::Arc;

use super::SignalId;
use super::machine::{Machine, shared_methods};
use crate::Module;
pub use plane::{LANES, Plane};

/// Runs [`LANES`] independent streams through a circuit, in the widest vector registers that the
/// processor has. Inputs, registers and memories start at zero. Give each thread a clone.
///
/// The lanes may do anything, but they are fastest in lock step: logic is skipped while no lane enables
/// it, and a memory takes one access for each different address.
#[derive(Clone)]
pub struct LaneSimulator(Machine<program::Gates>);

impl LaneSimulator {
    /// Prepares `top` and everything in it. A clone is much cheaper than another `new`.
    pub fn new(top: &Arc<Module>) -> Self {
        Self(Machine::new(top))
    }

    shared_methods!();

    /// The bits of a signal, lowest first. [`Plane::to_values`] reads them as numbers.
    #[inline]
    pub fn planes(&self, id: SignalId) -> &[Plane] {
        self.0.cells(id)
    }

    /// The bits of an input or a register, to be changed. Wires follow at the next `settle` or `tick`.
    ///
    /// # Panics
    ///
    /// If the signal is a wire.
    #[inline]
    pub fn planes_mut(&mut self, id: SignalId) -> &mut [Plane] {
        self.0.cells_mut(id)
    }

    /// Gives an input or a register the same value in every lane, cut or extended to its width.
    #[inline]
    pub fn set_all(&mut self, id: SignalId, mut value: u64) {
        for plane in self.planes_mut(id) {
            *plane = Plane::splat(value & 1 == 1);
            value >>= 1;
        }
    }
}
