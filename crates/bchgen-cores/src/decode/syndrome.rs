//! The syndrome calculators.

use std::collections::BTreeMap;

use bchgen_code::{Code, Element};
use bchgen_rtl::Expr;

use super::{
    erasures::{self, ErasureList},
    scaling,
};
use crate::{
    Error,
    arithmetic::Combination,
    bits::cleared_unless,
    kit::{Block, Context, Field, Record, Signals, Staged, Unit, signals},
    plan::{End, Plan, SyndromeSource},
    stream::{ADVANCE, Beat},
};

/// Unless it is registered first, a part shares its LUT with `first` and about three terms of the old value.
const PART_ADDENDS: usize = 4;

/// Only for an extended code.
pub(super) const ODD_WEIGHT: Field = Field { name: "odd_weight", doc: "the word has an odd number of ones" };
/// Only for an extended code with erasures.
pub(super) const EXTENSION_ERASED: Field =
    Field { name: "extension_erased", doc: "the extension bit is erased" };

signals! {
    /// What the solver needs to know of a word.
    pub(super) struct Syndromes {
        /// High for the one step on which the others hold it.
        done: Expr,
        /// As `Plan::syndrome_sources` lists them.
        syndromes: Vec<Expr>,
        erasures: Option<ErasureList>,
        record: Record,
    }
}

impl Syndromes {
    /// An input of `u` for each signal.
    pub fn inputs(&self, cx: &Context, u: &mut Unit) -> Self {
        u.port_group("From the syndrome calculators");
        let done = u.input_if(true, "start", "the inputs hold a word's results");
        let input = |SyndromeSource { power, .. }| {
            u.input(format!("syndrome_{power}"), cx.algebra.bits(), format!("the word at beta^{power}"))
        };
        Self {
            done,
            syndromes: cx.plan.syndrome_sources().into_iter().map(input).collect(),
            record: self.record.inputs(u),
            erasures: self.erasures.as_ref().map(|list| list.inputs(u)),
        }
    }
}

signals! {
    /// All that goes with a beat's part of the syndromes.
    struct Marks {
        record: Record,
        first: Expr,
        last: Expr,
        /// The beat has an odd number of ones.
        ones: Expr,
        /// The erasure flags, less that of the extension bit.
        erased: Option<Expr>,
        erased_extension: Option<Expr>,
    }
}

/// The steps from a word's last beat to its syndromes.
pub(super) fn latency(plan: &Plan) -> usize {
    1 + usize::from(plan.registers_beat_sums())
}

fn description(cx: &Context) -> String {
    let (plan, beta) = (cx.plan, cx.notation());
    let how = cx.wording(", by Horner's rule, a beat at a time", "");
    let conjugates = match plan.syndrome_sources().iter().any(|source| source.conjugate_of.is_some()) {
        true => " One that is a power of another is worked out from that.",
        false => "",
    };
    let rotated = match plan.rotates_words() {
        true => {
            " The rotator has brought the word into a form in which each beat adds the same to every syndrome, \
                 and the first beat only clears them."
        }
        false => "",
    };
    let origin = match plan.counts_from_end() {
        true => "the last lane of the word's last beat".to_owned(),
        false => format!("symbol {}", plan.search_origin()),
    };
    format!(
        "Syndrome calculators. Syndrome j is the received word evaluated at beta^j{how}.{conjugates}{rotated} {beta}\n\nPowers of x are \
         counted from {origin}, where symbol 0 is the first to arrive. That scales each syndrome by a \
         constant, and lets the search start at the first symbol however far the code is shortened."
    )
}

pub(super) fn build(
    cx: &Context,
    given: &Staged<Beat>,
) -> Result<Block<Staged<Beat>, Staged<Syndromes>>, Error> {
    let (plan, shape, algebra) = (cx.plan, cx.plan.shape, &cx.algebra);
    let (loops, is_direct) = (plan.loops(), !plan.registers_beat_sums());
    let mut u = cx.unit("syndrome", &description(cx));
    let what = cx.wording("its symbols", "the word's symbols");
    u.port_group(cx.wording("A received beat", "The received word"));
    let beat = given.beside(Beat {
        valid: u.input_if(true, "valid", "a beat has entered"),
        advance: (loops && is_direct).then(|| u.input("advance", 1, ADVANCE)),
        first: u.input_if(loops, "first", "it is a word's first"),
        last: u.input_if(loops, "last", "it is a word's last"),
        data: u.input("data", given.data.width(), format!("{what}, the first lowest")),
        erased: given.erased.as_ref().map(|flags| u.input("erased", flags.width(), "its erasure flags")),
        record: given.record.inputs(&mut u),
    });
    let extension = u.described_wire(
        "extension_lane",
        cx.extension_lanes(&beat.last, &beat.record),
        "where the extension bit stands",
    );
    let cyclic = match plan.code(0).extended() {
        true => u.described_wire("cyclic", &beat.data & !&extension, "without the extension bit"),
        false => beat.data.clone(),
    };

    u.comment(cx.wording("What this beat adds to each syndrome.", "The syndromes, side by side."));
    let registered = plan.registered_syndromes();
    let symbols = algebra.to_digits(&mut u, "symbol", &cyclic);
    let parts = beat_parts(cx, &mut u, &registered, &symbols);
    let marks = beat.map(|beat| Marks {
        record: beat.record.clone(),
        first: beat.first.clone(),
        last: beat.last.clone(),
        ones: beat.data.parity(),
        erased: beat.erased.as_ref().map(|erased| u.wire("erased_cyclic", erased & !&extension)),
        erased_extension: beat.erased.as_ref().map(|erased| (erased & &extension).any()),
    });
    let adding = beat.stage() + usize::from(!is_direct);
    let marks = u.align("", &marks, adding);
    let valids = u.pulse_train("valid", &beat.map(|beat| beat.valid.clone()), adding);
    let advance = match &valids[..] {
        [.., early, late] if loops => u.enable("advance", late, early),
        _ => beat.advance.clone().unwrap_or_else(|| Expr::bool(true)),
    };
    let continues = !&marks.first;

    let mut syndromes = BTreeMap::new();
    for (&power, Part { value: part, factor }) in registered.iter().zip(parts) {
        let name = format!("syndrome_{power}");
        u.comment(format!("Syndrome {power}."));
        let part = u.align(&format!("part_{power}"), &beat.beside(part), adding);
        let part = match factor {
            1 => part.into_inner(),
            _ => algebra.scale_into(&mut u, &format!("part_{power}_scaled"), &part, factor, 1),
        };
        let step = algebra.beta(power * shape.lanes as i64);
        let is_cleared = plan.rotates_words() && step != 1;
        let addends = if is_cleared { 1 } else { 1 + part_terms(plan) };
        let value = u.accumulate(loops, &name, algebra.bits(), &advance, |u, old| {
            let moved = algebra.scale_into(u, &format!("{name}_moved"), old, step, addends);
            let sum = format!("{name}_sum");
            match is_cleared {
                true => cleared_unless(&continues, &algebra.add(u, &sum, &moved, &part)),
                false => algebra.add(u, &sum, &moved.gated(&continues), &part),
            }
        });
        syndromes.insert(power, value);
    }

    u.comment(
        cx.wording("The results stand for one step, the one after the word's last beat.", "The results."),
    );
    u.port_group("To the solver");
    let done = marks.after(1, u.pulse("done", &(&valids[valids.len() - 1] & &marks.last)));
    let done = u.on_stage("done", &done, given.stage() + latency(plan));
    let done = u.timing_output("done", done, "the outputs hold a whole word's results");
    let record = marks.record.map_signals(|name, value| u.stage(name, value));
    let passed = record.outputs(&mut u, &beat.record);
    let mut outputs = Vec::new();
    for SyndromeSource { power, conjugate_of } in plan.syndrome_sources() {
        let name = format!("syndrome_{power}");
        let value = match conjugate_of {
            Some((other, exponent)) => algebra.frobenius(&mut u, &name, &syndromes[&other], exponent),
            None => &syndromes[&power] ^ mask_syndromes(cx, &record, power),
        };
        let value = u.wire(&name, value);
        outputs.push(u.output(&name, &value, format!("the word at beta^{power}")));
        syndromes.insert(power, value);
    }

    let mut found = Record::default();
    if plan.code(0).extended() {
        let odd =
            u.accumulate(loops, ODD_WEIGHT.name, 1, &advance, |_, odd| odd.gated(&continues) ^ &marks.ones);
        let mask_is_odd =
            |code: &Code| Expr::bool(code.mask().iter().filter(|&&bit| bit == 1).count() % 2 == 1);
        found.set(ODD_WEIGHT, odd ^ cx.by_code(&record, mask_is_odd));
        if let Some(flag) = &marks.erased_extension {
            found.set(EXTENSION_ERASED, u.stage(EXTENSION_ERASED.name, flag));
        }
    }
    if let Some(powers) = scaling::accumulate(cx, &mut u, &advance, &marks.first) {
        found.set(scaling::LENGTH_POWERS, powers);
    }
    let record = passed.and(&found.outputs(&mut u, &beat.record));
    let erasures = marks
        .erased
        .as_ref()
        .map(|flags| erasures::record(cx, &mut u, &advance, &marks.first, &marks.record, flags));
    u.into_block(beat, marks.after(1, Syndromes { done, syndromes: outputs, erasures, record }))
}

/// What a beat adds to a syndrome is `value` times `factor`.
#[derive(Clone)]
struct Part {
    value: Expr,
    factor: Element,
}

/// The inputs that a part takes of the LUT that adds it. Two shared sums make any sum of a few bits.
fn part_terms(plan: &Plan) -> usize {
    let bits = plan.shape.lanes * plan.symbol_bits();
    if plan.registers_beat_sums() || plan.rotates_words() {
        1
    } else {
        bits.div_ceil(plan.device.lut_inputs[0])
    }
}

/// The part of the beat of `symbols` in each of the syndromes `powers`.
fn beat_parts(cx: &Context, u: &mut Unit, powers: &[i64], symbols: &[Expr]) -> Vec<Part> {
    let (plan, algebra) = (cx.plan, &cx.algebra);
    if plan.rotates_words() {
        let sums = vec![("part".into(), vec![1])];
        let value =
            algebra.combine_symbols(u, Combination { name: "parts", terms: symbols, sums }, 0).remove(0);
        return vec![Part { value, factor: 1 }; powers.len()];
    }
    let sum = |&power: &i64| {
        let (factors, common) = without_common_factor(cx, lane_factors(cx, power));
        ((format!("part_{power}"), factors), common)
    };
    let (sums, factors): (_, Vec<_>) = powers.iter().map(sum).unzip();
    let addends = if plan.loops() && !plan.registers_beat_sums() { PART_ADDENDS } else { 0 };
    let values = algebra.combine_symbols(u, Combination { name: "parts", terms: symbols, sums }, addends);
    values.into_iter().zip(factors).map(|(value, factor)| Part { value, factor }).collect()
}

/// The lanes' `factors`, and one that is left for after the part's register.
///
/// Divided by that of the middle lane they are small powers, and so sparse. Where the root is a small power too,
/// that saves more than the one product costs.
fn without_common_factor(cx: &Context, factors: Vec<Element>) -> (Vec<Element>, Element) {
    let (algebra, field, common) = (&cx.algebra, cx.algebra.field(), factors[factors.len() / 2]);
    let centred: Vec<_> = factors.iter().map(|&factor| field.div(factor, common)).collect();
    // A dense product takes half of the bits in each row, less what its rows share.
    let product = algebra.bits().pow(2) * 2 / 5;
    let pays = cx.plan.registers_beat_sums()
        && field.characteristic() == 2
        && algebra.terms_of_sum(&centred) + product < algebra.terms_of_sum(&factors);
    if pays { (centred, common) } else { (factors, 1) }
}

/// The factor of each lane's symbol. It is that of the last round; Horner's rule does the rest.
fn lane_factors(cx: &Context, power: i64) -> Vec<Element> {
    let (code, shape) = (cx.plan.code(0), cx.plan.shape);
    let last_round = ((shape.rounds(code) - 1) * shape.lanes) as i64;
    let origin = cx.plan.origin(code);
    (0..shape.lanes as i64).map(|lane| code.beta(power * (origin - last_round - lane))).collect()
}

/// What the mask adds to a syndrome of the word with `record`. It moves with the word's end.
fn mask_syndromes(cx: &Context, record: &Record, power: i64) -> Expr {
    let (plan, field) = (cx.plan, cx.algebra.field());
    let longest: Vec<_> = plan.codes().iter().map(|code| (code, mask_syndrome(cx, code, power))).collect();
    cx.by_ending(record, End::Word, cx.algebra.bits(), |code, lanes| {
        let earlier = plan.longest_ending(code, End::Word) as i64 - lanes as i64;
        let own =
            longest.iter().find(|(known, _)| std::ptr::eq(*known, code)).map_or(0, |(_, syndrome)| *syndrome);
        field.mul(own, code.beta(power * earlier)).into()
    })
}

/// What the mask adds to a syndrome of the longest word. Only a field of characteristic 2 has masks.
fn mask_syndrome(cx: &Context, code: &Code, power: i64) -> Element {
    let (field, origin) = (code.field(), cx.plan.origin(code));
    let masked = code.mask().iter().take(code.n()).enumerate().filter(|(_, symbol)| **symbol != 0);
    masked.fold(0, |sum, (index, &symbol)| {
        sum ^ field.mul(code.to_element(symbol), code.beta(power * (origin - index as i64)))
    })
}
