//! The first tier: each multiplier and linear map against its specification, from any state, at any size.

use bchgen_code::{Code, Element};
use bchgen_cores::Plan;
use bchgen_verify::Error;

use super::field::Arithmetic;
use super::multipliers::{
    digit_step, element, inverse, multiples, product, reduction, shared_products, sized,
};
use super::{ODD_CHARACTERISTIC, Prover, all_cases};
use crate::logic::{Attempt, Deadline, Lit, Memories, Netlist, Run, Stop, Verdict};

/// Adds what one code requires of a unit to a run of it.
type Rule = fn(&mut Run, &Plan, &Code) -> Attempt<()>;

pub(super) fn claims(prover: &mut Prover) -> Result<(), Error> {
    const ALL: &str = "multipliers and linear maps equal their specifications";
    let Some(plan) = prover.subject.plan() else {
        prover.lacks_plan(ALL);
        return Ok(());
    };
    if plan.code(0).field().characteristic() != 2 {
        return prover.leave_open(ALL, ODD_CHARACTERISTIC);
    }
    let loops = plan.codes().iter().any(|code| plan.shape().rounds(code) > 1);
    let has_conjugates =
        prover.netlist("syndrome", Memories::Cut).is_ok_and(|unit| !conjugates(plan, &unit).is_empty());
    // A core has the field's modules only if it needs them. The last two rules differ from code to code,
    // and those of the search do if the first roots do.
    let rules: [(bool, &str, &str, Rule); 13] = [
        (prover.has("gf_mul"), "gf_mul", "gives the product of two polynomials over GF(2)", product),
        (prover.has("gf_reduce"), "gf_reduce", "gives the remainder by the field polynomial", reduction),
        (prover.has("gf_mul_step"), "gf_mul_step", "is one step of digit-serial multiplication", digit_step),
        (prover.has("gf_mul_shared"), "gf_mul_shared", "adds the factor times each operand", shared_products),
        (prover.has("gf_multiples"), "gf_multiples", "gives an element times each power of x", multiples),
        (prover.has("gf_inverse"), "gf_inverse", "x times its result is 1, and 0 gives 0", inverse),
        (prover.has("gamma_inverse"), "gamma_inverse", "x times its result is 1, and 0 gives 0", inverse),
        (
            plan.schedule().rotates_words(),
            "rotator",
            "a word's first symbol follows its last, and its second is added to the others",
            rotation,
        ),
        (has_conjugates, "syndrome", "each one without a register is a power of its conjugate", conjugation),
        (
            loops && prover.has("chien"),
            "chien",
            "each term is loaded, and then grows by its power of beta until it is told to rest",
            term_steps,
        ),
        (
            prover.has("chien"),
            "chien",
            "in each lane the sums are the polynomials' values, and a root is flagged",
            lane_sums,
        ),
        (prover.has("syndrome"), "syndrome", "each beat is one step of Horner's rule at each root", horner),
        (loops, "remainder", "each beat is one step of the division by the generator", division),
    ];
    for (index, (_, unit, statement, rule)) in rules.into_iter().enumerate().filter(|(_, rule)| rule.0) {
        if let Some(reason) =
            obstacle(prover, plan, unit).filter(|_| unit != "syndrome" || index + 2 == rules.len())
        {
            prover.leave_open(&format!("{unit}: {statement}"), reason)?;
            continue;
        }
        let differs = index + 2 >= rules.len() || unit == "chien" && !plan.shares_first_root();
        let codes = if differs { plan.codes().len() } else { 1 };
        let plan = if unit == "remainder" { plan } else { plan.datapath() };
        prover.claim_of(unit, statement, |netlist, deadline| {
            all_cases((0..codes).map(|id| apply(rule, netlist, plan, id, deadline)))
        })?;
    }
    Ok(())
}

/// Why the rule for a unit's beats does not describe this core's, if it does not.
fn obstacle(prover: &Prover, plan: &Plan, unit: &str) -> Option<&'static str> {
    let (codes, shape) = (plan.codes(), plan.shape());
    let ends_anywhere = plan.variable_length() && shape.lanes > prover.subject.decoder.message_step();
    let has_extras =
        codes.iter().any(|code| code.extended() || code.mask().iter().any(|&symbol| symbol != 0));
    let is_punctured = codes[0].punctured() > 0;
    let is_one_round = codes.iter().all(|code| shape.rounds(code) == 1);
    Some(match unit {
        "remainder" if plan.encoder_overhang() > 0 => {
            "the proofs do not know a register that sends the last of its parity a beat early; use verify"
        }
        "remainder" if is_punctured => {
            "the proofs do not know a register that punctures its parity; see the words tier"
        }
        "remainder" if ends_anywhere || plan.variable_length() && has_extras => {
            "the proofs do not know a register whose step depends on the word's length; see the words tier"
        }
        "syndrome" if ends_anywhere && has_extras => {
            "the proofs do not know a mask or an extension bit that moves with the word's length"
        }
        "chien" if is_one_round && (ends_anywhere || is_punctured) => {
            "the proofs do not know a search of one beat whose lanes depend on the length or on puncturing"
        }
        _ => return None,
    })
}

fn apply(rule: Rule, netlist: &Netlist, plan: &Plan, id: usize, deadline: Deadline) -> Attempt<Verdict> {
    deadline.left()?;
    let mut run = Run::stepping(netlist);
    rule(
        run.hold_if_present("code", id as u64).hold_if_present("start_code", id as u64),
        plan,
        plan.code(id),
    )?;
    run.conclude(deadline)
}

/// An input of one bit, which is always high in a unit that has no need of it.
fn control(run: &Run, port: &str) -> Lit {
    run.flag(port).unwrap_or(Lit::HIGH)
}

/// The powers of the syndromes that the unit puts out and has no register for.
fn conjugates(plan: &Plan, unit: &Netlist) -> Vec<i64> {
    let registered = plan.schedule().syndrome_registers();
    let powers = unit.output_ports.iter().filter_map(|port| port.strip_prefix("syndrome_")?.parse().ok());
    powers.filter(|power| !registered.contains(power)).collect()
}

fn conjugation(run: &mut Run, plan: &Plan, code: &Code) -> Attempt<()> {
    let (field, registered) = (code.field(), plan.schedule().syndrome_registers());
    run.release("code").clock();
    for power in conjugates(plan, run.netlist) {
        let port = format!("syndrome_{power}");
        let exponents = (0..field.size().ilog(code.q())).map(|times| i64::from(code.q()).pow(times));
        let mut pairs =
            exponents.flat_map(|exponent| registered.iter().map(move |&source| (source, exponent)));
        let pair = pairs.find(|(source, exponent)| code.beta(source * exponent) == code.beta(power));
        let (source, exponent) = pair.ok_or_else(|| Stop::open(format!("`{port}` has no conjugate")))?;
        let source = element(run, &format!("syndrome_{source}"), code)?;
        let due = Arithmetic(code).map(&mut run.graph, &source, |unit| field.pow(unit, exponent));
        run.expect(&port, &due)?;
    }
    Ok(())
}

/// Any one step. `opening` is a word's first symbol, and `offset` its second, or zero until that is in.
fn rotation(run: &mut Run, _: &Plan, _: &Code) -> Attempt<()> {
    run.clock();
    let [valid, first, last] = [run.flag("valid")?, run.flag("first")?, run.flag("last")?];
    let [is_second, has_ended] = [run.flag("second_q")?, run.flag("ended_q")?];
    let [data, opening, offset] = [run.get("data")?, run.get("opening_q")?, run.get("offset_q")?];
    let graph = &mut run.graph;
    let (opens, follows) = (graph.and(valid, first), graph.and(valid, !first));
    let (passes, sets_offset) = (graph.any(&[follows, has_ended]), graph.and(valid, is_second));
    let symbol = graph.select_words(has_ended, &opening, &data);
    let symbol = graph.xor_words(&symbol, &offset);
    let offset = graph.select_words(sets_offset, &data, &offset);
    let due = [
        ("opening_q", graph.select_words(opens, &data, &opening)),
        ("offset_q", graph.gated(!opens, &offset)),
        ("second_q", graph.select_words(valid, &[first], &[is_second])),
        ("ended_q", vec![graph.and(valid, last)]),
        ("valid_out", vec![passes]),
        ("advance", vec![passes]),
    ];
    run.clock();
    due.iter().try_for_each(|(path, value)| run.expect(path, value))?;
    for (port, value) in [("data_out", symbol), ("first_out", vec![is_second]), ("last_out", vec![has_ended])]
    {
        let found = run.get(port)?;
        run.equate_if(format_args!("`{port}` is wrong"), passes, &found, &value);
    }
    Ok(())
}

/// What the outputs hold of the word so far: symbol `j` of it counts with `beta^(power * (origin - j))`.
fn horner(run: &mut Run, plan: &Plan, code: &Code) -> Attempt<()> {
    let (arithmetic, shape, schedule) = (Arithmetic(code), plan.shape(), plan.schedule());
    let (lanes, origin, steps) = (shape.lanes as i64, schedule.origin(code), schedule.syndrome_steps());
    let loops = run.netlist.input_ports.contains_key("first");
    if shape.depth > 1 || !loops {
        run.hold_if_present("valid", 1).hold_if_present("advance", 1);
    }
    // The outputs are free of the mask, and the registers are not.
    let mask = arithmetic.symbols(&code.mask()[..code.n().min(code.length())]);
    let powers = schedule.syndrome_registers();
    let mut masks = Vec::new();
    for &power in &powers {
        masks.push(arithmetic.weigh(&mut run.graph, &mask, |j| code.beta(power * (origin - j as i64))));
    }
    let registers = |run: &mut Run| {
        let unmasked = |(power, mask): (&i64, &Vec<Lit>)| {
            let output = element(run, &format!("syndrome_{power}"), code)?;
            Ok(run.graph.xor_words(&output, mask))
        };
        powers.iter().zip(&masks).map(unmasked).collect::<Attempt<Vec<_>>>()
    };

    let mut history = Vec::new();
    for _ in 0..=shape.depth + steps {
        history.push(registers(run.clock())?);
    }
    let mut data = sized(run, "data", shape.lanes * code.symbol_bits())?;
    let [valid, first, last] = ["valid", "first", "last"].map(|port| control(run, port));
    let valid = run.flag("advance").unwrap_or(valid);
    if code.extended() {
        data[code.n() % shape.lanes] = run.graph.and(data[code.n() % shape.lanes], !last);
    }
    for _ in 0..steps {
        history.push(registers(run.clock())?);
    }
    let (old, new) = (&history[history.len() - 1 - shape.depth], &history[history.len() - 1]);
    let last_round = (shape.rounds(code) as i64 - 1) * lanes;
    for (index, power) in powers.iter().enumerate() {
        let graph = &mut run.graph;
        // The rotator has put symbol 0 last.
        let origin = if schedule.rotates_words() { last_round } else { origin };
        let part =
            arithmetic.weigh(graph, &data, |lane| code.beta(power * (origin - last_round - lane as i64)));
        let moved = arithmetic.scale(graph, &old[index], code.beta(power * lanes));
        let kept = graph.gated(!first, &moved);
        let sum = graph.xor_words(&kept, &part);
        let is_cleared = schedule.rotates_words() && code.beta(*power) != 1;
        let sum = if is_cleared { graph.gated(!first, &sum) } else { sum };
        let due = graph.select_words(valid, &sum, &old[index]);
        run.equate(format_args!("`syndrome_{power}` is wrong"), &new[index], &due);
    }
    Ok(())
}

/// A coefficient that the search is given.
struct Term {
    register: String,
    value: Vec<Lit>,
    /// The power of beta by which it grows from one symbol to the next.
    exponent: i64,
}

/// Loads the search, and returns the terms of the locator and those of the evaluator.
fn load(run: &mut Run, plan: &Plan, code: &Code) -> Attempt<[Vec<Term>; 2]> {
    let (equation, schedule) = (plan.equation(), plan.schedule());
    let evaluators = if equation.binary { 0 } else { equation.degree };
    let arrivals: Vec<_> =
        (0..=equation.degree + evaluators).map(|place| schedule.coefficient(place)).collect();
    let steps = || arrivals.iter().map(|arrival| arrival.step);
    let mut values = vec![Vec::new(); arrivals.len()];
    run.hold_if_present("rest", 0).hold_if_present("start", 1).hold_if_present("last_round", 0);
    for step in steps().min().unwrap_or(0)..=steps().max().unwrap_or(0) {
        run.clock();
        for (value, arrival) in values.iter_mut().zip(&arrivals).filter(|(_, arrival)| arrival.step == step) {
            *value = element(run, &arrival.signal, code)?;
        }
    }
    run.hold_if_present("start", 0);
    let shift = i64::from(code.first_root()) - equation.first_root;
    let evaluator = values.split_off(equation.degree + 1).into_iter().enumerate().map(|(i, value)| Term {
        register: format!("evaluator_term_{i}_q"),
        value,
        exponent: schedule.evaluator_exponent(i) + shift,
    });
    let term =
        |(i, value)| Term { register: format!("term_{i}_q"), value, exponent: schedule.term_exponent(i) };
    Ok([values.into_iter().enumerate().map(term).collect(), evaluator.collect()])
}

fn term_steps(run: &mut Run, plan: &Plan, code: &Code) -> Attempt<()> {
    let terms: Vec<_> = load(run, plan, code)?.into_iter().flatten().collect();
    run.clock();
    terms.iter().try_for_each(|term| run.expect(&term.register, &term.value))?;
    run.clocks(plan.shape().depth);
    terms.iter().try_for_each(|term| {
        let step = code.beta(term.exponent * plan.shape().lanes as i64);
        let due = Arithmetic(code).scale(&mut run.graph, &term.value, step);
        run.expect(&term.register, &due)
    })?;
    // At rest only the locator's middle term is left, whose power is 0.
    run.hold("rest", 1).release("start").clocks(2);
    terms.iter().enumerate().try_for_each(|(index, term)| {
        run.expect(&term.register, &Arithmetic(code).constant(plan.schedule().resting_term(index)))
    })
}

/// The terms can be loaded with anything, so the first round stands for all.
fn lane_sums(run: &mut Run, plan: &Plan, code: &Code) -> Attempt<()> {
    let (schedule, lanes) = (plan.schedule(), plan.shape().lanes);
    let [locator, evaluator] = load(run, plan, code)?;
    let sum = |run: &mut Run, terms: &mut dyn Iterator<Item = &Term>, lane: usize| {
        terms.fold(Vec::new(), |sum, term| {
            let factor = code.beta(term.exponent * (lane as i64 - schedule.search_origin()));
            let scaled = Arithmetic(code).scale(&mut run.graph, &term.value, factor);
            run.graph.xor_words(&sum, &scaled)
        })
    };
    run.clocks(schedule.sum_steps());
    for lane in 0..lanes {
        // In characteristic 2, x times the derivative is the sum of the odd terms.
        let slope = sum(run, &mut locator.iter().skip(1).step_by(2), lane);
        for (port, due) in [("slope", slope), ("value", sum(run, &mut evaluator.iter(), lane))] {
            let port = format!("{port}_{lane}");
            if run.netlist.output_ports.contains(&port) {
                run.expect(&port, &due)?;
            }
        }
    }
    // Lanes for punctured symbols may follow, which count only in a word's last round.
    let flags = run.clocks(schedule.root_steps() - schedule.sum_steps()).get("roots")?.len();
    let roots = sized(run, "roots", flags.clamp(lanes, lanes + code.punctured()))?;
    let is_one_round = !run.netlist.input_ports.contains_key("start");
    for (lane, root) in roots.into_iter().enumerate().take(lanes) {
        let what = format!("bit {lane} of `roots` is wrong");
        if is_one_round && lane >= code.n() {
            run.forbid(what, vec![root]);
        } else {
            let value = sum(run, &mut locator.iter(), lane);
            run.flags_zero(what, root, &value);
        }
    }
    Ok(())
}

/// `parity` has its highest power first. A message that does not fill its last beat is divided that many lanes late.
fn division(run: &mut Run, plan: &Plan, code: &Code) -> Attempt<()> {
    let (arithmetic, shape, bits) = (Arithmetic(code), plan.shape(), code.symbol_bits());
    let (width, late) = (shape.lanes * bits, (shape.message_rounds(code) * shape.lanes - code.k()) * bits);
    let before = sized(run.hold("advance", 1).hold_if_present("first", 0).clock(), "data", width)?;
    let old = run.clock().get("parity")?;
    let (data, is_message) = ([before, run.get("data")?].concat(), run.flag("message")?);

    let graph = &mut run.graph;
    let taps: Vec<Element> = code.generator().iter().rev().skip(1).copied().collect();
    let mut parity = arithmetic.elements(graph, &old);
    for symbol in arithmetic.elements(graph, &data[width - late..][..width]) {
        parity.push(arithmetic.constant(0));
        let quotient = graph.xor_words(&parity.remove(0), &symbol);
        let feedback = graph.gated(is_message, &quotient);
        for (coefficient, &tap) in parity.iter_mut().zip(&taps) {
            let product = arithmetic.scale(graph, &feedback, tap);
            *coefficient = graph.xor_words(coefficient, &product);
        }
    }
    let found = run.clocks(shape.depth).get("parity")?;
    let found = arithmetic.elements(&mut run.graph, &found);
    run.equate("`parity` is wrong", &found.concat(), &parity.concat());
    Ok(())
}
