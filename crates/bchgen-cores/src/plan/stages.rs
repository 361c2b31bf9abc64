//! The decoder's pipeline: how deep each unit is.

use bchgen_code::Code;

use super::{Equation, Shape, Solver};
use crate::{forney, verdict::tally_stages};

/// The widest beat, in bits, whose part of a syndrome is worked out on the clock that adds it.
const DIRECT_INPUT_BITS: usize = 16;

/// Where the values of a word's first round stand in the pipeline, counted in steps from the one on
/// which the search loads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stages {
    /// Whether the syndrome unit registers a beat's part before it adds it.
    pub input_registered: bool,
    /// Whether the search adds its terms as plain shifts and reduces each lane's sum once.
    pub shifted_sums: bool,
    /// The polynomials' values.
    pub sums: usize,
    /// The flags of the roots.
    pub roots: usize,
    /// The error values.
    pub errors: usize,
    /// The flags that the verdict counts.
    pub flags: usize,
    /// The running counts, and so on the last round the verdict.
    pub verdict: usize,
}

impl Stages {
    pub(super) fn new(code: &Code, shape: &Shape, equation: &Equation, solver: &Solver) -> Self {
        let field = code.field();
        // Shifts pay while the shifted terms still overlap well.
        let span = equation.degree * (shape.lanes / 2) * code.root_step() as usize;
        let shifted_sums = equation.binary
            && field.alpha() == 2
            && equation.degree > 1
            && shape.lanes > 2
            && span <= (equation.degree + 1) * field.degree() as usize * 2 / 3;
        let sums = 2 + usize::from(shifted_sums);
        let errors = sums + forney::stages(code, equation, solver);
        let flags = if forney::judges_values(code, equation) { errors + 1 } else { sums + 1 };
        Self {
            input_registered: shape.lanes * code.symbol_bits() > DIRECT_INPUT_BITS,
            shifted_sums,
            sums,
            roots: sums + 1,
            errors,
            flags,
            verdict: errors.max(flags + tally_stages(shape.lanes) + 1),
        }
    }
}
