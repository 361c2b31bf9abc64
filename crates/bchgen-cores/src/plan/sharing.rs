//! Whether the lanes of a wide core share one divider for their error values.

use super::{Plan, Solver, size};
use crate::arithmetic::element_bits;

/// The logic cells that give the roots their turns.
const TURNS_AREA: usize = 100;

impl Plan {
    /// This plan, or one whose lanes share a divider if that is smaller and in time.
    pub(super) fn shared_if_smaller(self, latency: fn(&Self) -> usize) -> Self {
        let mut shared = Self { shares_divider: true, ..self.clone() };
        let is_possible = self.can_share() && shared.choose_solver(latency).is_ok() && shared.can_share();
        if is_possible && shared.area() < self.area() { shared } else { self }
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
        let (lanes, divider) = (self.shape.lanes, size::multiplier_area(self.field()));
        // A lane's value and slope are stored and picked, and its correction is stored.
        let shared = divider + TURNS_AREA + lanes * 3 * element_bits(self.field());
        size::solver_area(self, &self.solver) + if self.shares_divider { shared } else { lanes * divider }
    }
}
