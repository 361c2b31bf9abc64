//! The syndrome calculators.

use std::sync::Arc;

use bchgen_code::{Code, Element};
use bchgen_rtl::{Expr, Module};

use crate::{
    Error, Plan, Solver, erasures, framer,
    unit::{Bundle, Context, Notes, Unit},
};

/// Where a syndrome comes from.
pub(crate) struct Source {
    pub power: i64,
    /// An earlier syndrome and the exponent that gives this one, which then needs no register.
    pub conjugate_of: Option<(i64, i64)>,
}

/// The syndromes that the solver takes, by rising power.
pub(crate) fn sources(plan: &Plan) -> Vec<Source> {
    let code = plan.code(0);
    let (period, q) = (code.natural_length() as i64, i64::from(code.q()));
    let mut powers = plan.equation.syndrome_powers();
    powers.retain(|power| {
        power % 2 == 1 || !(plan.equation.binary && matches!(plan.solver, Solver::Peterson { .. }))
    });
    powers.sort_unstable();
    // For each residue, the nearest of its conjugates so far.
    let mut known = vec![None; period as usize];
    let mut source = |power: i64| {
        let conjugate_of = known[(power % period) as usize];
        let exponents = std::iter::successors(Some(q), |exponent| Some(exponent * q));
        for exponent in exponents.take_while(|&exponent| exponent < i64::from(code.field().size())) {
            let entry: &mut Option<(i64, i64)> = &mut known[(power * exponent % period) as usize];
            if entry.is_none_or(|(_, farther)| exponent < farther) {
                *entry = Some((power, exponent));
            }
        }
        Source { power, conjugate_of }
    };
    powers.into_iter().map(&mut source).collect()
}

/// A register that takes `next` of its word's old value on each beat, or a plain stage if a word is one beat.
pub(crate) fn accumulate(
    u: &mut Unit,
    loops: bool,
    name: &str,
    width: usize,
    advance: &Expr,
    next: impl FnOnce(&mut Unit, &Expr) -> Expr,
) -> Expr {
    if !loops {
        let value = next(u, &Expr::zero(width));
        return u.stage(name, &value);
    }
    let state = u.state(name, width);
    let value = next(u, state.tail());
    u.shift_on(&state, advance, &value);
    state.head().clone()
}

fn description(cx: &Context) -> String {
    let plan = cx.plan;
    let how = cx.wording(
        ", by Horner's rule, a beat at a time. One that is a power of another has no register",
        ". One that is a power of another is worked out from that",
    );
    let origin = match plan.is_switched() {
        true => "the last lane of the word's last beat".to_owned(),
        false => format!("symbol {}", plan.schedule().search_origin()),
    };
    format!(
        "Syndrome calculators. Syndrome j is the received word evaluated at beta^j{how}.\n\nPowers of x are \
         counted from {origin}, where symbol 0 is the first to arrive. That scales each syndrome by a \
         constant, and lets the search start at the first symbol however far the code is shortened."
    )
}

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, shape, algebra) = (cx.plan, cx.plan.shape, &cx.algebra);
    let loops = plan.most_rounds() > 1;
    let mut u = cx.unit("syndrome", &description(cx));
    let valid = u.input_if(true, "valid", "a beat has entered");
    let advance = u.input_if(loops && !plan.stages.input_registered, "advance", framer::ADVANCE);
    let first = u.input_if(loops, "first", "it is a word's first");
    let last = u.input_if(loops, "last", "it is a word's last");
    let what = cx.wording("its symbols", "the word's symbols");
    let data = u.input("data", shape.lanes * plan.symbol_bits(), format!("{what}, the first lowest"));
    let erased = plan.equation.erasures.then(|| u.input("erased", shape.lanes, "its erasure flags"));
    let passing = Notes::new(plan, &["code", "closing", "doomed"]);
    let notes = passing.inputs(&mut u);
    let extension = cx.extension_lanes(&last, &notes.get("code"));
    let cyclic = if plan.code(0).extended() { &data & !&extension } else { data.clone() };

    u.comment(cx.wording("What this beat adds to each syndrome.", "The syndromes, side by side."));
    let registered = plan.schedule().syndrome_registers();
    let symbols = algebra.to_digits(&mut u, "symbol", &cyclic);
    let factors: Vec<_> = registered.iter().map(|&power| lane_factors(cx, power)).collect();
    let delay = usize::from(plan.stages.input_registered);
    // Unless it is registered first, a part shares its LUT with the old value and with `first`.
    let addends = if loops && delay == 0 { 2 } else { 0 };
    let parts = algebra.combine_symbols(&mut u, "parts", &symbols, &factors, addends);
    let mut beat = notes;
    beat.set("first", first);
    beat.set("last", last);
    beat.set("ones", data.parity());
    if let Some(erased) = erased {
        beat.set("erased", &erased & !&extension);
        beat.set("erased_extension", (erased & extension).any());
    }
    let beat = beat.map(|name, value| u.delay(name, value, delay));
    let (valid, advance) = match &u.pulse_train("valid", &valid, delay)[..] {
        [early, late] if loops => (late.clone(), u.enable("advance", late, early)),
        train => (train[delay].clone(), advance),
    };
    let continues = !beat.get("first");

    let mut syndromes = Bundle::default();
    for (&power, part) in registered.iter().zip(parts) {
        let name = format!("syndrome_{power}");
        u.comment(format!("Syndrome {power}."));
        let part = u.delay(&format!("part_{power}"), &part, delay);
        let value = accumulate(&mut u, loops, &name, algebra.bits(), &advance, |u, old| {
            let moved =
                algebra.scale(u, &format!("{name}_moved"), old, algebra.beta(power * shape.lanes as i64));
            algebra.add(u, &format!("{name}_sum"), &moved.gated(&continues), &part)
        });
        syndromes.set(name, value);
    }

    u.comment(
        cx.wording("The results stand for one step, the one after the word's last beat.", "The results."),
    );
    let done = u.pulse("done", &(&valid & beat.get("last")));
    u.timing_output("done", &done, "the outputs hold a whole word's results");
    let mut notes = beat.only(&["code", "closing", "doomed"]).map(|name, note| u.stage(name, note));
    passing.forward(&mut u, &notes);
    let code = notes.get("code");
    for Source { power, conjugate_of } in sources(plan) {
        let name = format!("syndrome_{power}");
        let value = match conjugate_of {
            Some((other, exponent)) => {
                algebra.frobenius(&mut u, &name, &syndromes.get(&format!("syndrome_{other}")), exponent)
            }
            None => {
                syndromes.get(&name)
                    ^ cx.by_code(&code, |code| algebra.constant(mask_syndrome(cx, code, power)))
            }
        };
        let value = u.wire(&name, value);
        u.output(&name, &value, format!("the word at beta^{power}"));
        syndromes.set(name, value);
    }

    if plan.code(0).extended() {
        let odd =
            accumulate(&mut u, loops, "odd", 1, &advance, |_, odd| odd.gated(&continues) ^ beat.get("ones"));
        let mask_is_odd =
            |code: &Code| Expr::bool(code.mask().iter().filter(|&&bit| bit == 1).count() % 2 == 1);
        notes.set("odd", odd ^ cx.by_code(&code, mask_is_odd));
        if let Some(flag) = beat.find("erased_extension") {
            notes.set("extension_erased", u.stage("extension_erased", &flag));
        }
    }
    Notes::new(plan, &["odd", "extension_erased"]).outputs(&mut u, &notes);
    if let Some(erased) = beat.find("erased") {
        erasures::record(cx, &mut u, &advance, &beat, &erased);
    }
    u.finish()
}

/// The factor of each lane's symbol. It is that of the last round; Horner's rule does the rest.
fn lane_factors(cx: &Context, power: i64) -> Vec<Element> {
    let (code, shape) = (cx.plan.code(0), cx.plan.shape);
    let last_round = ((shape.rounds(code) - 1) * shape.lanes) as i64;
    let origin = cx.plan.schedule().origin(code);
    (0..shape.lanes as i64).map(|lane| code.beta(power * (origin - last_round - lane))).collect()
}

/// What the mask adds to a syndrome. Only a field of characteristic 2 has masks.
fn mask_syndrome(cx: &Context, code: &Code, power: i64) -> Element {
    let (field, origin) = (code.field(), cx.plan.schedule().origin(code));
    let masked = code.mask()[..code.n()].iter().enumerate().filter(|(_, symbol)| **symbol != 0);
    masked.fold(0, |sum, (index, &symbol)| {
        sum ^ field.mul(code.to_element(symbol), code.beta(power * (origin - index as i64)))
    })
}
