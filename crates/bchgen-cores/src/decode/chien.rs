//! The cyclic Chien search.

use bchgen_code::{Code, Element};
use bchgen_rtl::Expr;

use super::solution::{Coefficient, Sources, coefficient_inputs, coefficients};
use crate::{
    Error,
    arithmetic::Combination,
    kit::{Block, Context, Record, Staged, Unit, signals},
    plan::{End, Plan, Solver},
};

signals! {
    /// Says when the sums are those of a word's last round, whose spare lanes hold no root.
    pub(super) struct WordEnd {
        last_round: Expr,
        record: Record,
    }
}

signals! {
    pub(super) struct Inputs {
        start: Staged,
        /// Overrides `start`.
        rest: Staged,
        coefficients: Staged<Vec<Expr>>,
        /// The word's code, where the evaluator's terms depend on it.
        record: Staged<Record>,
        word_end: Option<Staged<WordEnd>>,
    }
}

signals! {
    /// What the search finds in each lane. Only Forney's formula needs the slopes and the values.
    pub(super) struct Search {
        /// x times the locator's derivative.
        slopes: Staged<Vec<Expr>>,
        /// The evaluator.
        values: Staged<Vec<Expr>>,
        roots: Staged,
        /// Those among the symbols that were sent, where punctured ones are searched too.
        sent_roots: Option<Staged>,
    }
}

impl Search {
    pub fn stages(&self) -> Stages {
        Stages { sums: self.values.stage(), roots: self.roots.stage() }
    }

    /// An input of `u` for each signal.
    pub fn inputs(&self, cx: &Context, u: &mut Unit) -> Self {
        u.port_group("From the search");
        let doc = format!("the lanes that hold a root{}", cx.wording(", a step behind the sums", ""));
        let roots = self.roots.map(|roots| u.input("roots", roots.width(), doc));
        let sent_roots = (self.sent_roots.as_ref())
            .map(|sent| sent.map(|sent| u.input("sent_roots", sent.width(), "those that are not punctured")));
        let mut lane_inputs = |name: &str, doc: &str, given: &Staged<Vec<Expr>>| {
            let input =
                |lane| u.input(format!("{name}_{lane}"), cx.algebra.bits(), format!("{doc}, in lane {lane}"));
            given.beside((0..given.len()).map(input).collect::<Vec<_>>())
        };
        let values = lane_inputs("value", VALUE_DOC, &self.values);
        Self { slopes: lane_inputs("slope", SLOPE_DOC, &self.slopes), values, roots, sent_roots }
    }
}

/// The stages of the search's outputs for a word's first round. `build` checks them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stages {
    pub sums: usize,
    pub roots: usize,
}

impl Stages {
    /// For a search that loads on stage `start`.
    pub(super) fn new(plan: &Plan, start: usize) -> Self {
        let sums = start + 2 + usize::from(adds_shifts(plan));
        Self { sums, roots: sums + 1 }
    }
}

/// Whether the search adds its terms as plain shifts, and tests each lane's sum as it is.
fn adds_shifts(plan: &Plan) -> bool {
    let (field, degree, lanes) = (plan.field(), plan.equation.degree, plan.shape.lanes);
    // Shifts pay while the shifted terms still overlap well.
    let span = degree * (lanes / 2) * plan.code(0).root_step() as usize;
    let overlap = span <= (degree + 1) * field.degree() as usize * 2 / 3;
    plan.equation.binary && field.alpha() == 2 && degree > 1 && lanes > 2 && overlap
}

fn description(cx: &Context) -> String {
    let how = match cx.plan.loops() {
        true => {
            "Cyclic Chien search. Each term is loaded with a coefficient and then multiplied by a constant on \
             every step."
        }
        false => "Chien search of the whole word at once, with a lane for each symbol.",
    };
    format!(
        "{how} Where the locator's terms add up to zero, the symbol is in error.\n\nThe powers are centred on \
         the middle term and the middle lane. That scales each sum, keeps its zeros, and makes the constants \
         sparse. {}",
        cx.notation()
    )
}

/// The symbols of the cyclic code among the `lanes` that a word's last round has in use.
fn cyclic_lanes(code: &Code, lanes: usize) -> usize {
    lanes - usize::from(code.extended())
}

/// Whether the search must be told of a word's last round, since other lanes count in that than in the rest.
pub(super) fn masks_last_round(plan: &Plan) -> bool {
    let differs = plan.leaves_lanes(End::Word, cyclic_lanes) || plan.searched_punctures() > 0;
    differs && !plan.equation.detects_only && (plan.loops() || plan.endings() > 1)
}

pub(super) fn build(cx: &Context, given: &Inputs) -> Result<Block<Inputs, Search>, Error> {
    let (plan, field) = (cx.plan, cx.algebra.field());
    let stated = Stages::new(plan, given.start.stage());
    let mut u = cx.unit("chien", &description(cx));
    u.port_group("From the solver");
    let inputs = Inputs {
        start: given.start.beside(u.input_if(plan.loops(), "start", "load the coefficients")),
        rest: given.start.beside(match plan.loops() {
            true => u.input("rest", 1, "take a locator that has no root, and whose terms stand still"),
            false => Expr::bool(false),
        }),
        coefficients: given.start.beside(coefficient_inputs(cx, &mut u)),
        record: given.start.beside(Record::map(&given.record, |field, value| {
            u.input(format!("start_{}", field.name), value.width(), format!("with `start`, {}", field.doc))
        })),
        word_end: given.word_end.as_ref().map(|given| {
            u.port_group("From the sequencer");
            let last_round = u.input("last_round", 1, "the sums are those of a word's last beat");
            Staged::new(stated.sums, WordEnd { last_round, record: given.record.inputs(&mut u) })
        }),
    };

    let mut searched = Record::default();
    let loaded = Record::map(&inputs.record, |field, value| {
        let state = u.state(field.name, value.width());
        u.update(&state, &[(&u.start_or_idle(&inputs.start, &inputs.rest), value)]);
        searched.set(field, state.head().clone());
        state.tail().clone()
    });
    let coefficients = coefficients(plan);
    let sources = Sources::new(cx, &mut u, &inputs.coefficients);
    let terms: Vec<_> = (coefficients.iter().zip(&sources.values))
        .map(|(coefficient, input)| term(cx, &mut u, coefficient, &loaded, &inputs, input))
        .collect();
    sources.chain(cx, &mut u, &terms);
    let (locator, evaluator) = coefficients.split_at(plan.equation.degree + 1);
    let locator_terms = inputs.start.after(1, terms[..locator.len()].to_vec());
    let evaluator_terms = inputs.start.after(1, terms[locator.len()..].to_vec());

    u.comment("The locator at each lane's symbol.");
    u.port_group("What is found in each lane");
    let are_zero = |sums: &Vec<Expr>| sums.iter().map(|sum| !sum.any()).collect::<Vec<_>>();
    let (mut slopes, mut values) =
        (Staged::new(stated.sums, Vec::new()), Staged::new(stated.sums, Vec::new()));
    let zeros = if adds_shifts(plan) {
        shifted_sums(cx, &mut u, locator, &locator_terms).map(are_zero)
    } else if evaluator.is_empty() || matches!(plan.solver, Solver::Peterson { .. }) {
        let sums = lane_sums(cx, &mut u, "sum", locator, &locator_terms, |_| 1);
        let sums = sums.map(|sums| sums.iter().map(|sum| begin_zero_test(plan, sum)).collect());
        u.pipe_each("sum", &sums).map(are_zero)
    } else {
        // Forney's formula needs x times the derivative. In characteristic 2 that is the odd terms.
        let index = |i: usize| (i % field.characteristic() as usize) as Element;
        u.comment("The slope, x times the locator's derivative, at each lane's symbol.");
        let sums = evaluate(cx, &mut u, "slope", locator, &locator_terms, index);
        let (name, what) = match field.characteristic() {
            2 => ("even", "The slope is the sum of the odd terms, and this that of the even ones."),
            _ => ("rest", "The slope less the locator."),
        };
        u.comment(format!("{what} At a root the two are equal."));
        let rests = evaluate(cx, &mut u, name, locator, &locator_terms, |i| field.sub(index(i), 1));
        slopes = lane_outputs(&mut u, "slope", SLOPE_DOC, &sums);
        sums.map(|sums| sums.iter().zip(rests.iter()).map(|(slope, rest)| slope.equals(rest)).collect())
    };
    if !evaluator.is_empty() {
        u.comment("The evaluator.");
        let sums = lane_sums(cx, &mut u, "value", evaluator, &evaluator_terms, |_| 1);
        // The sums are those of the first code. Another first root is a constant factor in each lane.
        let of_own_code = |(lane, sum): (usize, &Expr)| {
            let shift = |code: &Code| i64::from(code.first_root()) - plan.equation.first_root;
            let factor = |code: &Code| code.beta(shift(code) * (lane as i64 - plan.search_origin()));
            cx.scale_by_code(&mut u, &format!("own_value_{lane}"), &searched, sum, factor)
        };
        let sums = sums.beside(sums.iter().enumerate().map(of_own_code).collect());
        let sums = u.pipe_each("value", &sums);
        values = lane_outputs(&mut u, "value", VALUE_DOC, &sums);
    }
    for (name, sums) in [("the sums", &zeros), ("the slopes", &slopes), ("the values", &values)] {
        u.on_stage(name, sums, stated.sums);
    }

    u.comment("A root counts only within the word.");
    let whole = WordEnd { last_round: Expr::bool(!plan.loops()), record: Record::default() };
    let end = inputs.word_end.as_deref().unwrap_or(&whole);
    let mut roots_among = |name: &str, lanes: usize, beyond: usize, doc: &str| {
        let counts = |(lane, zero): (usize, &Expr)| {
            let at_end = |code: &Code, used| (lane < cyclic_lanes(code, used) + beyond).into();
            let at_end = cx.by_ending(&end.record, End::Word, 1, at_end);
            zero & end.last_round.select(&at_end, &Expr::bool(lane < plan.shape.lanes))
        };
        let roots =
            u.pipe(name, &zeros.map(|zeros| Expr::concat(zeros[..lanes].iter().enumerate().map(counts))));
        u.on_stage(name, &roots, stated.roots);
        roots.map(|roots| u.output(name, roots, doc))
    };
    let punctures = plan.searched_punctures();
    let roots =
        roots_among("roots", plan.search_lanes(), punctures, "a flag for each lane whose symbol is in error");
    let sent_roots = (punctures > 0)
        .then(|| roots_among("sent_roots", plan.shape.lanes, 0, "those that are not punctured"));
    u.into_block(inputs, Search { slopes, values, roots, sent_roots })
}

pub(super) const SLOPE_DOC: &str = "x times the locator's derivative";
pub(super) const VALUE_DOC: &str = "the evaluator";

fn lane_outputs(u: &mut Unit, name: &str, doc: &str, sums: &Staged<Vec<Expr>>) -> Staged<Vec<Expr>> {
    let output = |(lane, sum)| u.output(format!("{name}_{lane}"), sum, format!("{doc}, in lane {lane}"));
    sums.beside(sums.iter().enumerate().map(output).collect())
}

/// The register of a term. It holds `input` on the step after `start`, and grows with each round.
///
/// At rest the locator is its middle term alone, which never moves. Taking that is the flip-flops' own reset.
fn term(
    cx: &Context,
    u: &mut Unit,
    coefficient: &Coefficient,
    word: &Record,
    Inputs { start, rest, .. }: &Inputs,
    input: &Expr,
) -> Expr {
    let step_of =
        |code: &Code| cx.plan.coefficient_exponent(code, coefficient.place) * cx.plan.shape.lanes as i64;
    let (name, step) = (&coefficient.term, step_of(cx.plan.code(0)));
    let is_common = cx.plan.codes().iter().all(|code| step_of(code) == step);
    if !cx.plan.loops() {
        return u.stage(name, input);
    }
    u.comment(match step {
        _ if !is_common => {
            format!("{} times a power of beta a beat, which depends on the code.", coefficient.port)
        }
        0 => format!("{} stays as it is.", coefficient.port),
        _ => format!("{} times beta^{step} a beat.", coefficient.port),
    });
    let (term, factor) = (u.state(name, cx.algebra.bits()), cx.algebra.beta(step));
    let moved = match is_common {
        // The product shares its LUT with `start` and the coefficient.
        true => cx.algebra.scale_into(u, &format!("{name}_moved"), term.tail(), factor, 2),
        false => {
            cx.scale_by_code(u, &format!("{name}_moved"), word, term.tail(), |code| code.beta(step_of(code)))
        }
    };
    let at_rest = cx.algebra.constant((coefficient.place == cx.plan.middle_term()).into());
    match factor {
        // In this order the input reaches the term through `start` alone, so proofs see that words stay apart.
        1 if is_common => {
            u.update(&term, &[(&(&**start | &**rest), &(&**start & !&**rest).select(input, &at_rest))])
        }
        _ => u.shift(&term, &Expr::bool(true), &rest.select(&at_rest, &start.select(input, &moved))),
    }
    term.head().clone()
}

/// The power of beta by which a term is multiplied in `lane`.
fn lane_exponent(plan: &Plan, coefficient: &Coefficient, lane: usize) -> i64 {
    plan.coefficient_exponent(plan.code(0), coefficient.place) * (lane as i64 - plan.search_origin())
}

/// Bits that are all zero just if `sum` is. Where each bit of a plain sum would leave half of its last LUT unused,
/// two bits share that LUT, and so one flip-flop.
fn begin_zero_test(plan: &Plan, sum: &Expr) -> Expr {
    let is_plain = plan.search_lanes() == 1 && plan.field().characteristic() == 2;
    if !is_plain || plan.equation.degree % 3 != 1 {
        return sum.clone();
    }
    Expr::concat((0..sum.width()).step_by(2).map(|lo| sum.slice(lo, 2.min(sum.width() - lo)).any()))
}

/// `lane_sums`, a step later.
fn evaluate(
    cx: &Context,
    u: &mut Unit,
    name: &str,
    coefficients: &[Coefficient],
    terms: &Staged<Vec<Expr>>,
    weight: impl Fn(usize) -> Element,
) -> Staged<Vec<Expr>> {
    let sums = lane_sums(cx, u, name, coefficients, terms, weight);
    u.pipe_each(name, &sums)
}

/// For each lane, the sum of the terms times their `weight`.
fn lane_sums(
    cx: &Context,
    u: &mut Unit,
    name: &str,
    coefficients: &[Coefficient],
    terms: &Staged<Vec<Expr>>,
    weight: impl Fn(usize) -> Element,
) -> Staged<Vec<Expr>> {
    let algebra = &cx.algebra;
    let used: Vec<_> = (0..terms.len()).filter(|&i| weight(i) != 0).collect();
    let factor = |i: usize, lane| {
        algebra.field().mul(weight(i), algebra.beta(lane_exponent(cx.plan, &coefficients[i], lane)))
    };
    let sum = |lane| (format!("{name}_{lane}_d"), used.iter().map(|&i| factor(i, lane)).collect());
    let sums = (0..cx.plan.search_lanes()).map(sum).collect();
    let used: Vec<_> = used.iter().map(|&i| terms[i].clone()).collect();
    let sums = algebra.combine(u, Combination { name: &format!("{name}s"), terms: &used, sums });
    terms.beside(sums)
}

/// For each lane, two steps later, bits that are all zero at a root. Where alpha is x, a term's factor is a shift,
/// so the terms are added as they are, and each lane asks whether the field polynomial divides its sum.
fn shifted_sums(
    cx: &Context,
    u: &mut Unit,
    coefficients: &[Coefficient],
    terms: &Staged<Vec<Expr>>,
) -> Staged<Vec<Expr>> {
    let step = i64::from(cx.plan.code(0).root_step());
    let add = |lane| {
        let shifts: Vec<_> = coefficients.iter().map(|c| step * lane_exponent(cx.plan, c, lane)).collect();
        let (lowest, highest) =
            shifts.iter().fold((0, 0), |(lowest, highest), &shift| (shift.min(lowest), shift.max(highest)));
        let width = cx.algebra.bits() + (highest - lowest) as usize;
        let shifted =
            |(term, shift): (&Expr, &i64)| Expr::concat([&Expr::zero((shift - lowest) as usize), term]);
        let placed = terms.iter().zip(&shifts).map(shifted);
        placed.fold(Expr::zero(width), |sum, term| sum ^ term.resize(width))
    };
    let totals = (0..cx.plan.shape.lanes).map(add).collect();
    let unreduced = u.pipe_each("unreduced", &terms.beside(totals));
    let check = |(lane, total)| cx.algebra.divisibility_checks(u, &format!("checks_{lane}"), total);
    let sums = unreduced.beside(unreduced.iter().enumerate().map(check).collect());
    u.pipe_each("nonzero", &sums)
}
