//! The inverse of a field element.

use std::ops::RangeInclusive;

use bchgen_code::Field;

use crate::{
    Error,
    arithmetic::{element_bits, encode_element},
    bits::bits_for,
    kit::{Block, Context, Staged, Unit},
    plan::{Form, Plan, Solver},
};

/// The elements whose table of inverses is worth a RAM block, and which synthesis would still build from LUTs.
const DOUBTFUL_ROM_BITS: RangeInclusive<usize> = 8..=9;

/// The multiplications that raise x to the power `size - 2`. Each doubles the exponent's length (`true`) or
/// adds one to it; in characteristic 2 the exponent is a run of ones, and it is the run's length that grows.
fn power_chain(field: &Field) -> Vec<bool> {
    let target = if field.characteristic() == 2 { field.degree() - 1 } else { field.size() - 2 } as usize;
    let bits = (0..bits_for(target) - 1).rev();
    bits.flat_map(|bit| [true].into_iter().chain((target >> bit & 1 == 1).then_some(false))).collect()
}

/// The steps from an element to its inverse.
pub(crate) fn latency(plan: &Plan) -> usize {
    if plan.looks_up_inverses() { 1 } else { power_chain(plan.field()).len() }
}

/// Whether the error values' inverter asks for a RAM block. Each of many lanes would take too many.
fn asks_for_block(plan: &Plan) -> bool {
    let is_only_one = plan.shape.width() == 1 || plan.shares_divider && plan.shape.channels == 1;
    let finds_values = plan.form == Form::Stream && !plan.equation.binary;
    is_only_one && finds_values && DOUBTFUL_ROM_BITS.contains(&element_bits(plan.field()))
}

/// An inverter for an element that stands on `stage`.
pub(super) fn build(cx: &Context, stage: usize) -> Result<Block<Staged, Staged>, Error> {
    build_as(cx, "gf_inverse", asks_for_block(cx.plan), stage)
}

/// As `build`, for the solver, whose ROM goes where synthesis puts it unless the rings are in RAM too.
pub(super) fn build_for_solver(cx: &Context) -> Result<Block<Staged, Staged>, Error> {
    let is_in_ram = matches!(cx.plan.solver, Solver::Folded(folding) if folding.in_ram);
    if asks_for_block(cx.plan) && !is_in_ram { build_as(cx, "gamma_inverse", false, 0) } else { build(cx, 0) }
}

fn build_as(cx: &Context, name: &str, in_block: bool, stage: usize) -> Result<Block<Staged, Staged>, Error> {
    let (field, bits, by_rom) = (cx.algebra.field(), cx.algebra.bits(), cx.plan.looks_up_inverses());
    let how = if by_rom { "from a ROM" } else { "as its power of the field's size less two" };
    let mut u = cx.unit(name, &format!("The inverse of a field element, {how}. That of 0 is 0."));
    if in_block {
        u.ask_for_block_roms();
    }
    let x = Staged::new(stage, u.input("x", bits, "an element"));
    let inverse = if by_rom {
        let mut table = vec![0; 1 << bits];
        for element in (0..field.order()).map(|power| field.exp(power.into())) {
            table[encode_element(field, element) as usize] = encode_element(field, field.inv(element));
        }
        let entry = if cx.plan.form.is_clocked() {
            x.lookup(table, bits)
        } else {
            u.look_up("entry", &x, table, bits)
        };
        u.pipe("inverse", &x.beside(entry))
    } else {
        raise(cx, &mut u, x.clone())
    };
    u.on_stage("inverse", &inverse, stage + latency(cx.plan));
    let doc = match cx.wording(latency(cx.plan), 0) {
        0 => "1 / x".to_owned(),
        1 => "1 / x, a step later".to_owned(),
        steps => format!("1 / x, {steps} steps later"),
    };
    let inverse = inverse.map(|inverse| u.output("inverse", inverse, doc));
    u.into_block(x, inverse)
}

fn raise(cx: &Context, u: &mut Unit, mut x: Staged) -> Staged {
    let algebra = &cx.algebra;
    let binary = algebra.field().characteristic() == 2;
    let (mut power, mut ones) = (x.clone(), 1);
    for (step, doubles) in power_chain(algebra.field()).into_iter().enumerate() {
        let added = if doubles { ones } else { 1 };
        let shifted =
            algebra.frobenius(u, &format!("shifted_{step}"), &power, if binary { 1 << added } else { 1 });
        let product =
            algebra.multiply(u, &format!("power_{step}"), &shifted, if doubles { &power } else { &x });
        (power, x) =
            (u.pipe(&format!("power_{step}"), &power.beside(product)), u.pipe(&format!("x_{step}"), &x));
        ones += added;
    }
    power.map(|power| algebra.frobenius(u, "inverse", power, if binary { 2 } else { 1 }))
}
