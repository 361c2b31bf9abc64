//! Estimates of area, in logic cells of a 4-input LUT and a flip-flop. They rank solvers and bound a core.

use bchgen_code::Field;

use super::{Folding, Plan, Shape, Solver};
use crate::arithmetic::element_bits;

pub(super) fn multiplier_area(field: &Field) -> usize {
    let bits = element_bits(field);
    if field.characteristic() == 2 { bits * bits * 5 / 6 } else { bits * bits * 5 }
}

/// What rings in RAM cost beside the RAM: the multiplexers that read the syndromes, the lanes and the addresses.
fn ram_rings_area(plan: &Plan, folding: &Folding) -> usize {
    let (equation, bits) = (&plan.equation, element_bits(plan.field()));
    let reads_twice = equation.loads_previous() && plan.stored_lanes(folding) == 0;
    let syndromes = equation.iterations * if reads_twice { 2 } else { 1 };
    syndromes * bits * 2 / 3 + 4 * folding.cells * bits + 48
}

pub(super) fn solver_area(plan: &Plan, solver: &Solver) -> usize {
    let (equation, bits, multiplier) =
        (&plan.equation, element_bits(plan.field()), multiplier_area(plan.field()));
    let erasure_list = if equation.erasures { equation.iterations * (bits + 1) } else { 0 };
    let control = 2 * bits + 16 + erasure_list;
    match *solver {
        Solver::Detector => equation.iterations * bits / 3,
        Solver::Peterson { stages } => stages * (multiplier + 3 * bits),
        // On average, a third of the cells hold constants or feed nothing.
        Solver::Unrolled => equation.iterations * (equation.cells() * (multiplier + bits) * 4 / 3 + control),
        Solver::Folded(folding @ Folding { share, cells, groups, digits, divides, in_ram }) => {
            let sum_of = |products: usize, digits: usize| match digits {
                1 => products * multiplier,
                _ => products * 3 * bits * bits.div_ceil(digits) / 4 + 2 * bits,
            };
            let cell = sum_of(if divides { 1 } else { 2 }, digits);
            // The ROM counts as the 6-input LUTs that it takes where it gets no RAM block.
            let division = |digits| sum_of(1, digits) + plan.shape.depth * bits + (bits << bits) / 64;
            let division = plan.division_digits(&folding).map_or(0, division);
            let places = 2 * cells * groups - plan.stored_lanes(&folding) * (groups - 1);
            let rings = if in_ram { ram_rings_area(plan, &folding) } else { places * bits };
            let counters = 6 + 2 * (share * groups * digits).ilog2() as usize;
            let registers = plan.shape.depth * (rings + control + counters);
            equation.iterations.div_ceil(share) * (cells * cell + division + registers)
        }
    }
}

pub(super) fn decoder_area(plan: &Plan, solver: &Solver) -> usize {
    let Shape { channels, lanes, depth } = plan.shape;
    let (equation, bits) = (&plan.equation, element_bits(plan.field()));
    let constant_multiplier = multiplier_area(plan.field()) / 4;
    let terms = equation.degree * if equation.binary { 1 } else { 2 } + 1;
    let search = terms * (plan.search_lanes() * constant_multiplier + depth * bits);
    let syndrome = lanes * plan.symbol_bits() * bits / 6 + constant_multiplier + depth * bits;
    channels * (equation.iterations * syndrome + solver_area(plan, solver) + search)
}
