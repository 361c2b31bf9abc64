//! Whether the lanes of a wide core share one divider for their error values.

use super::{Plan, Shape, Solver, size};
use crate::arithmetic::element_bits;

/// The logic cells that give the roots their turns.
const TURNS_AREA: usize = 160;
/// The RAM blocks to leave for a solver.
const SOLVER_BLOCKS: usize = 3;

impl Plan {
    /// This plan, or one whose lanes share a divider if that is smaller and in time. Sharing can take more RAM, and
    /// must not push a core out of a device that it fits.
    pub(super) fn shared_if_smaller(self, latency: fn(&Self) -> usize) -> Self {
        let mut shared = Self { shares_divider: true, ..self.clone() };
        let is_possible = self.can_share() && shared.choose_solver(latency).is_ok() && shared.can_share();
        let is_better = || shared.area() < self.area() && (shared.fits(latency) || !self.fits(latency));
        if is_possible && is_better() { shared } else { self }
    }

    /// Whether the estimated logic cells and RAM blocks are within the device's.
    fn fits(&self, latency: fn(&Self) -> usize) -> bool {
        let (device, Shape { channels, lanes, .. }, bits) =
            (self.device, self.shape, element_bits(self.field()));
        let rom = if self.looks_up_inverses() { device.ram_area(1 << bits, bits) } else { 0 };
        let rows = device.ram_area(1, lanes * 2 * bits) + lanes * device.ram_area(1, bits);
        let dividers = if self.shares_divider { rom + rows } else { lanes * rom };
        let buffer = device.ram_area(latency(self), self.shape.width() * self.symbol_bits());
        let ram = buffer + channels * (dividers + SOLVER_BLOCKS * device.cells_per_ram_block);
        let logic = size::decoder_area(self, &self.solver) + channels * self.dividers_area();
        // The estimate knows nothing of shared sums, which save a wide core a fifth or more.
        ram.max(logic * 4 / 5) <= device.ram_blocks * device.cells_per_ram_block
    }

    /// The divider takes a root a step, so a word must last as many steps as it has roots. Its values come late, so
    /// the verdict must not depend on them.
    fn can_share(&self) -> bool {
        let (equation, code) = (&self.equation, self.code(0));
        let divides = equation.evaluator_terms() > 0 && !matches!(self.solver, Solver::Peterson { .. });
        let takes_any_value = !equation.erasures && code.q() == self.field().size();
        let has_time = self.loops() && !self.variable_length() && self.fewest_rounds() >= equation.degree;
        divides
            && takes_any_value
            && has_time
            && self.shape.depth == 1
            && self.search_lanes() == self.shape.lanes
    }

    /// The estimated logic cells of a channel's solver and dividers.
    fn area(&self) -> usize {
        size::solver_area(self, &self.solver) + self.dividers_area()
    }

    fn dividers_area(&self) -> usize {
        let (lanes, divider) = (self.shape.lanes, size::multiplier_area(self.field()));
        // A lane's value and slope are stored and picked, and its correction is stored.
        let shared = divider + TURNS_AREA + lanes * 3 * element_bits(self.field());
        if self.shares_divider { shared } else { lanes * divider }
    }
}
