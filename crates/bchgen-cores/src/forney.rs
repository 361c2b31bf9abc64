//! Error values, by Forney's formula.

use std::sync::Arc;

use bchgen_code::{Code, Field};
use bchgen_rtl::{Expr, Module};

use crate::{
    Equation, Error, Solver,
    arithmetic::{element_bits, encode_element},
    unit::{Context, Unit, bits_for, cleared_unless},
};

/// The widest element whose inverse is looked up. A wider one is raised to a power.
const ROM_ADDRESS_BITS: usize = 12;

/// How the error's value follows from the search's sums.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// The solver has worked it out.
    Given,
    /// It must be 0 or 1, so the evaluator is 0 or equals the slope.
    Compared,
    Divided,
}

fn method(code: &Code, solver: &Solver) -> Method {
    match solver {
        Solver::Peterson { .. } => Method::Given,
        _ if code.q() == 2 => Method::Compared,
        _ => Method::Divided,
    }
}

/// Whether the core has this unit. Without it, each root is a bit to flip.
pub(crate) fn is_needed(equation: &Equation) -> bool {
    !equation.binary && equation.degree > 0
}

/// The steps from the search's sums to the corrections.
pub(crate) fn stages(code: &Code, equation: &Equation, solver: &Solver) -> usize {
    if is_needed(equation) && method(code, solver) == Method::Divided {
        inverse_stages(code.field()) + 1
    } else {
        1
    }
}

/// Whether the verdict depends on the values: one may be 0 at an erasure, or lie outside the alphabet.
pub(crate) fn judges_values(code: &Code, equation: &Equation) -> bool {
    is_needed(equation) && (equation.erasures || code.q() < code.field().size())
}

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, algebra, code) = (cx.plan, &cx.algebra, cx.plan.code(0));
    let method = method(code, &plan.solver);
    let mut u = cx.unit(
        "forney",
        match method {
            Method::Given => "Error values. With one error, the evaluator at the root is its value.",
            Method::Compared => {
                "Error values, by Forney's formula. The quotient of evaluator and slope must be 0 or 1, so they \
                 are compared and not divided."
            }
            Method::Divided => "Error values, by Forney's formula: at a root, the evaluator divided by the slope.",
        },
    );
    let inverter = (method == Method::Divided).then(|| inverter(cx)).transpose()?;
    let behind = |what| cx.wording(format!(", a step behind the {what}"), String::new());
    let roots = u.input("roots", plan.shape.lanes, format!("the lanes that hold a root{}", behind("sums")));
    let wait = plan.stages.errors - plan.stages.roots;
    let at_product = u.delay("roots", &roots, wait.saturating_sub(1));
    let (mut corrections, mut foreign) = (Vec::new(), Vec::new());
    for lane in 0..plan.shape.lanes {
        u.comment(format!("Lane {lane}."));
        let value =
            u.input(format!("value_{lane}"), algebra.bits(), format!("the evaluator, in lane {lane}"));
        let slope = (method != Method::Given).then(|| {
            u.input(
                format!("slope_{lane}"),
                algebra.bits(),
                format!("x times the locator's derivative, in lane {lane}"),
            )
        });
        let root = at_product.bit(lane);
        let error = match (slope, &inverter) {
            (Some(slope), Some(inverter)) => {
                let inputs = [("x", slope)].into_iter().chain(u.run.clone().map(|run| ("run", run)));
                let inverse = u.instance(format!("slope_{lane}_inv"), inverter, inputs).output("inverse");
                let value = u.delay(&format!("value_{lane}"), &value, wait);
                let product = algebra.product(&mut u, &format!("quotient_{lane}"), &value, &inverse);
                let product = u.stage(&format!("quotient_{lane}"), &cleared_unless(&root, &product));
                algebra.reduce(&mut u, &format!("error_{lane}"), &product)
            }
            (Some(slope), None) => {
                let (nonzero, one) = (
                    u.stage(&format!("nonzero_{lane}"), &value.any()),
                    u.stage(&format!("one_{lane}"), &value.equals(&slope)),
                );
                foreign.push(&root & &nonzero & !one);
                corrections.push(root & nonzero);
                continue;
            }
            _ => u.stage(&format!("value_{lane}"), &value).gated(&root),
        };
        foreign.push(algebra.is_foreign(&mut u, &format!("outside_{lane}"), &error));
        let negated = algebra.negate(&mut u, &format!("minus_error_{lane}"), &error);
        corrections.push(algebra.as_symbol(&mut u, &format!("correction_{lane}"), &negated));
    }

    u.output("corrections", Expr::concat(&corrections), "what to add to each lane's symbol");
    if judges_values(code, &plan.equation) {
        u.comment(match code.q() < code.field().size() {
            true => "A root whose value lies outside the alphabet is not counted, so its word fails.",
            false => "An erased symbol may be right as it came, so roots and changes are counted apart.",
        });
        let roots = u.delay("late_roots", &at_product, wait.min(1));
        let found = u.stage("found", &(roots & !Expr::concat(foreign)));
        u.output("roots_out", found, format!("the roots that count{}", behind("corrections")));
    }
    if plan.equation.erasures {
        let changed = u.stage("changed", &Expr::concat(corrections.iter().map(Expr::any)));
        u.output("changed", changed, "the lanes that are corrected, a step behind the corrections");
    }
    u.finish()
}

/// The multiplications that raise x to the power `size - 2`. Each doubles the exponent's length (`true`) or
/// adds one to it; in characteristic 2 the exponent is a run of ones, and it is the run's length that grows.
fn power_chain(field: &Field) -> Vec<bool> {
    let target = if field.characteristic() == 2 { field.degree() - 1 } else { field.size() - 2 } as usize;
    let bits = (0..bits_for(target) - 1).rev();
    bits.flat_map(|bit| [true].into_iter().chain((target >> bit & 1 == 1).then_some(false))).collect()
}

fn inverse_stages(field: &Field) -> usize {
    if element_bits(field) <= ROM_ADDRESS_BITS { 1 } else { power_chain(field).len() }
}

fn inverter(cx: &Context) -> Result<Arc<Module>, Error> {
    let (field, bits) = (cx.algebra.field(), cx.algebra.bits());
    let by_rom = bits <= ROM_ADDRESS_BITS;
    let how = if by_rom { "from a ROM" } else { "as its power of the field's size less two" };
    let mut u = cx.unit("gf_inverse", &format!("The inverse of a field element, {how}. That of 0 is 0."));
    let x = u.input("x", bits, "an element");
    let inverse = if by_rom {
        let mut table = vec![0; 1 << bits];
        for element in (0..field.order()).map(|power| field.exp(power.into())) {
            table[encode_element(field, element) as usize] = encode_element(field, field.inv(element));
        }
        u.stage("inverse", &x.lookup(table, bits))
    } else {
        raise(cx, &mut u, x)
    };
    let doc = match cx.plan.schedule().inverse_steps() {
        0 => "1 / x".to_owned(),
        1 => "1 / x, a step later".to_owned(),
        steps => format!("1 / x, {steps} steps later"),
    };
    u.output("inverse", inverse, doc);
    u.finish()
}

fn raise(cx: &Context, u: &mut Unit, mut x: Expr) -> Expr {
    let algebra = &cx.algebra;
    let binary = algebra.field().characteristic() == 2;
    let (mut power, mut ones) = (x.clone(), 1);
    for (step, doubles) in power_chain(algebra.field()).into_iter().enumerate() {
        let added = if doubles { ones } else { 1 };
        let shifted =
            algebra.frobenius(u, &format!("shifted_{step}"), &power, if binary { 1 << added } else { 1 });
        let product =
            algebra.multiply(u, &format!("power_{step}"), &shifted, if doubles { &power } else { &x });
        (power, x) = (u.stage(&format!("power_{step}"), &product), u.stage(&format!("x_{step}"), &x));
        ones += added;
    }
    algebra.frobenius(u, "inverse", &power, if binary { 2 } else { 1 })
}
