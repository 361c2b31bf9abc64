//! Moves a locator to the start of its word, in a core whose words differ in length.

use bchgen_rtl::Expr;

use super::{
    scaling::{Factors, LENGTH_POWERS},
    solution::{Solution, coefficient_inputs, coefficients},
};
use crate::{
    Error,
    arithmetic::encode_element,
    bits::bits_for,
    kit::{Block, CODE, Context, Signals, Staged, State},
    plan::Plan,
};

const DESCRIPTION: &str = "The syndromes count powers of x from a word's end, and the search from its start. This \
    unit makes up the difference, which depends on the word's length: the coefficients circle once through its \
    multipliers, and each meets its factor.";
const FROM_ROM: &str = "The factors come from a ROM.";
const FROM_POWERS: &str =
    "The factors are powers of one element, so each is the one before times a constant of the word.";

/// The steps from `start` to `done`. A core without this unit takes none.
pub(super) fn latency(plan: &Plan) -> usize {
    if plan.scales_locator() { plan.shape.depth * (1 + plan.scaler_folding().1) } else { 0 }
}

pub(super) fn build(
    cx: &Context,
    given: &Staged<Solution>,
) -> Result<Block<Staged<Solution>, Staged<Solution>>, Error> {
    let (plan, algebra) = (cx.plan, &cx.algebra);
    let (multipliers, groups) = plan.scaler_folding();
    let (coefficients, always) = (coefficients(plan), Expr::bool(true));
    let mut u = cx.unit(
        "scaler",
        &format!("{DESCRIPTION} {}", if plan.variable_length() { FROM_POWERS } else { FROM_ROM }),
    );
    u.port_group("From the solver");
    let start = u.input("start", 1, "the inputs hold a word's results");
    let inputs = Solution {
        finishing: None,
        unloading: None,
        done: start.clone(),
        coefficients: coefficient_inputs(cx, &mut u),
        record: given.record.inputs(&mut u),
    };
    let mut loaded = inputs.coefficients.clone();
    loaded.resize(multipliers * groups, algebra.constant(0));
    u.comment("What goes with the word, and the count of its groups.");
    let busy = u.state("busy", 1);
    let idle = !busy.tail();
    let loads = u.start_or_idle(&start, &idle);
    let held = inputs.record.map_signals(|name, field| {
        let state = u.state(name, field.width());
        u.update(&state, &[(&loads, field)]);
        state.tail().clone()
    });

    let (done, group) = (u.state("done", 1), u.state("group", bits_for(groups - 1)));
    let width = group.tail().width();
    let finishes = u.wire("finishes", busy.tail() & group.tail().is(groups as u64 - 1));
    let next_group =
        u.wire("next_group", idle.select(&Expr::zero(width), &(group.tail() + Expr::constant(width, 1))));
    u.shift(&group, &always, &next_group);
    for (state, next) in [(&busy, &start | (busy.tail() & !&finishes)), (&done, finishes)] {
        u.flag(state, false, &always, &next);
    }

    u.comment("The ring. Its last group holds the products, unreduced, unless it is the only one.");
    let unreduced = |place: usize| groups > 1 && place + multipliers >= loaded.len();
    let width_of = |place| if unreduced(place) { algebra.product_bits() } else { algebra.bits() };
    let ring: Vec<State> =
        (0..loaded.len()).map(|place| u.state(&format!("ring_{place}"), width_of(place))).collect();
    let values: Vec<_> = ring
        .iter()
        .enumerate()
        .map(|(place, state)| algebra.reduce(&mut u, &format!("ring_{place}"), state.tail()))
        .collect();
    let factors = Factors { loading: &inputs.record, held: &held, idle: &idle, next_group: &next_group };
    let address = (!plan.variable_length()).then(|| {
        let code = idle.select(&inputs.record.get(CODE), &held.get(CODE));
        u.wire("address", Expr::concat([&next_group, &code]))
    });
    let mut arriving = values[multipliers..].to_vec();
    for (index, value) in values[..multipliers].iter().enumerate() {
        let entry = |address: usize| {
            let (code, place) = (plan.code(address >> width), address % (1 << width) * multipliers + index);
            let power = plan.coefficient_exponent(code, place) * (plan.search_origin() - plan.origin(code));
            if place < coefficients.len() { encode_element(algebra.field(), code.beta(power)) } else { 0 }
        };
        let factor = u.state(&format!("factor_{index}"), algebra.bits());
        let next = match &address {
            Some(address) => address.lookup((0..1 << address.width()).map(entry).collect(), algebra.bits()),
            None => factors.next(cx, &mut u, index, &factor),
        };
        u.shift(&factor, &always, &next);
        let product = algebra.product(&mut u, &format!("scaled_{index}"), factor.tail(), value);
        arriving.push(if groups > 1 {
            product
        } else {
            algebra.reduce(&mut u, &format!("reduced_{index}"), &product)
        });
    }
    for ((state, loaded), next) in ring.iter().zip(&loaded).zip(&arriving) {
        u.overwrite(state, &[(&loads, &loaded.resize(next.width())), (busy.tail(), next)]);
    }

    let ports = coefficients.iter().zip(values);
    u.comment("The results stand while `done` is high.");
    u.port_group("To the search");
    let outputs = Solution {
        finishing: None,
        unloading: None,
        done: u.output("done", done.tail(), "the outputs hold a word's results"),
        coefficients: ports.map(|(c, value)| u.output(format!("{}_out", c.port), value, &c.doc)).collect(),
        record: held.without(&[LENGTH_POWERS]).outputs(&mut u, &inputs.record),
    };
    u.into_block(given.beside(inputs), given.after(latency(plan), outputs))
}
