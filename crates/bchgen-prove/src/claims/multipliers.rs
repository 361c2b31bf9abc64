//! What the first tier requires of the field's own modules: its multipliers and its inverse.

use bchgen_code::Code;
use bchgen_cores::Plan;

use super::field::Arithmetic;
use crate::logic::{Attempt, Lit, Run, Stop};

/// A signal that must have so many bits.
pub(super) fn sized(run: &Run, path: &str, width: usize) -> Attempt<Vec<Lit>> {
    let signal = Some(run.get(path)?).filter(|signal| signal.len() == width);
    signal.ok_or_else(|| Stop::open(format!("`{path}` in {} is not {width} bits wide", run.netlist.name)))
}

pub(super) fn element(run: &Run, path: &str, code: &Code) -> Attempt<Vec<Lit>> {
    sized(run, path, code.field().degree() as usize)
}

pub(super) fn product(run: &mut Run, _: &Plan, code: &Code) -> Attempt<()> {
    let (a, b) = (element(run.clock(), "a", code)?, element(run, "b", code)?);
    let due = b.iter().enumerate().fold(Vec::new(), |sum, (shift, &bit)| {
        let term = run.graph.gated(bit, &[&Lit::number(shift, 0)[..], &a].concat());
        run.graph.xor_words(&sum, &term)
    });
    run.expect("product", &due)
}

pub(super) fn reduction(run: &mut Run, _: &Plan, code: &Code) -> Attempt<()> {
    let product = sized(run.clock(), "product", 2 * code.field().degree() as usize - 1)?;
    let due = Arithmetic(code).map(&mut run.graph, &product, |power| power);
    run.expect("element", &due)
}

pub(super) fn multiples(run: &mut Run, _: &Plan, code: &Code) -> Attempt<()> {
    let element = element(run.clock(), "element", code)?;
    let times = |power| Arithmetic(code).scale(&mut run.graph, &element, code.field().pow(2, power));
    let due: Vec<_> = (0..element.len() as i64).flat_map(times).collect();
    run.expect("multiples", &due)
}

pub(super) fn inverse(run: &mut Run, plan: &Plan, code: &Code) -> Attempt<()> {
    let x = element(run.clock(), "x", code)?;
    let inverse = element(run.clocks(plan.schedule().inverse_steps()), "inverse", code)?;
    let (product, is_unit) = (Arithmetic(code).multiply(&mut run.graph, &x, &inverse), run.graph.any(&x));
    run.equate("`inverse` is not that of `x`", &product, &[is_unit]);
    run.equate_if("`inverse` of 0 is not 0", !is_unit, &inverse, &[]);
    Ok(())
}

pub(super) fn digit_step(run: &mut Run, _: &Plan, code: &Code) -> Attempt<()> {
    let (partial, digit_bits) = (element(run.clock(), "partial", code)?, run.get("digit_0")?.len());
    let mut due = Arithmetic(code).scale(&mut run.graph, &partial, code.field().pow(2, digit_bits as i64));
    let products = run.netlist.input_ports.keys().filter(|port| port.starts_with("digit_")).count();
    for index in 0..products {
        let digit = sized(run, &format!("digit_{index}"), digit_bits)?;
        let operand = element(run, &format!("operand_{index}"), code)?;
        let product = Arithmetic(code).multiply(&mut run.graph, &operand, &digit);
        due = run.graph.xor_words(&due, &product);
    }
    run.expect("sum", &due)
}

pub(super) fn shared_products(run: &mut Run, _: &Plan, code: &Code) -> Attempt<()> {
    let (factor, addends) = (element(run.clock(), "factor", code)?, run.get("addends")?);
    let operands = sized(run, "operands", addends.len())?;
    let times = |operand| Arithmetic(code).multiply(&mut run.graph, &factor, operand);
    let products: Vec<_> = operands.chunks(factor.len()).flat_map(times).collect();
    let due = run.graph.xor_words(&addends, &products);
    run.expect("sums", &due)
}
