//! Counts a word's roots and decides whether it was corrected.

use std::sync::Arc;

use bchgen_rtl::{Expr, Module};

use crate::{
    Error,
    unit::{Context, Notes, Unit, bits_for, split},
};

const DESCRIPTION: &str = "Counts the roots within a word. It is corrected only if they are as many as the length of \
    Berlekamp's shift register, which can be more than the locator's degree.";

/// The flags that the first stage of a tally adds up, and the sums that each later one does.
const FIRST_FAN_IN: usize = 8;
const LATER_FAN_IN: usize = 4;

/// The steps that it takes to count the flags of a beat.
pub(crate) fn tally_stages(lanes: usize) -> usize {
    let sizes =
        std::iter::successors(Some(lanes.div_ceil(FIRST_FAN_IN)), |sums| Some(sums.div_ceil(LATER_FAN_IN)));
    if lanes == 1 { 0 } else { 1 + sizes.take_while(|&sums| sums > 1).count() }
}

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, stages) = (cx.plan, cx.plan.stages);
    let mut u = cx.unit("verdict", DESCRIPTION);
    let start =
        u.input_if(plan.most_rounds() > 1, "start", "the search loads a word, and the notes below hold");
    let notes = Notes::new(plan, &["degree", "hopeless", "margin", "odd", "extension_erased"]).inputs(&mut u);
    let roots = u.input("roots", plan.shape.lanes, "a flag for each lane that holds a root");
    let changed = plan
        .equation
        .erasures
        .then(|| u.input("changed", plan.shape.lanes, "and for each that is corrected"));

    u.comment("The solver's findings wait for the word's last beat.");
    let starts = u.pulse_train("start", &start, stages.verdict - 1);
    let notes = notes.map(|name, note| keep(cx, &mut u, name, note, &starts));

    u.comment(cx.wording("The counts so far.", "The counts."));
    let first = &starts[stages.verdict - 1];
    let roots = count(cx, &mut u, "roots", &roots, first);
    let mut corrected =
        changed.map_or_else(|| roots.clone(), |changed| count(cx, &mut u, "changes", &changed, first));
    let when = cx.wording("on the last beat: ", "");
    let mut fail = notes.get("hopeless") | roots.differs(&notes.get("degree"));
    if let Some(odd) = notes.find("odd") {
        u.comment(
            "The extension bit is wrong if the corrections leave the word odd. It needs distance to spare.",
        );
        let wrong = u.wire("extension_wrong", odd ^ corrected.bit(0));
        let margin = notes.get("margin");
        fail =
            fail | notes.flag("extension_erased", false).select(&!margin.bit(0), &(&wrong & !margin.bit(1)));
        corrected = &corrected + wrong.resize(corrected.width());
        u.output("extension_wrong", wrong, format!("{when}the extension bit is to be flipped"));
    }
    let fail = u.wire("fail", fail);
    u.output("status", Expr::concat([&fail, &corrected.gated(&!&fail)]), format!("{when}{{count, fail}}"));
    u.finish()
}

/// `note`, from the verdict's stage until the next word gets there. A register can keep it for as long as
/// the shortest word lasts, so a long word needs only two.
fn keep(cx: &Context, u: &mut Unit, name: &str, note: &Expr, starts: &[Expr]) -> Expr {
    let (plan, last) = (cx.plan, starts.len() - 1);
    if plan.most_rounds() == 1 {
        return u.delay(name, note, starts.len());
    }
    let span = if plan.shape.depth > 1 { 1 } else { plan.fewest_rounds() };
    let early = (0..last).step_by(span).fold(note.clone(), |note, step| {
        let condition = if span > 1 { starts[step].clone() } else { Expr::bool(true) };
        u.capture(&format!("{name}_p{}", step + 1), &condition, &note)
    });
    let held = u.state(name, note.width());
    u.update(&held, &[(&starts[last], &early)]);
    held.head().clone()
}

/// The flags of a word so far. The count may wrap only for a word that is hopeless anyway.
fn count(cx: &Context, u: &mut Unit, name: &str, flags: &Expr, first: &Expr) -> Expr {
    let (plan, stages, width) = (cx.plan, cx.plan.stages, cx.plan.count_bits());
    let levels = tally_stages(flags.width());
    let flags = u.delay(name, flags, stages.verdict - 1 - levels - stages.flags);
    let mut sums: Vec<_> = split(&flags, 1).chunks(4).map(count_four).collect();
    let mut highest = 4;
    for level in 0..levels {
        let fan_in = if level == 0 { FIRST_FAN_IN / 4 } else { LATER_FAN_IN };
        highest = flags.width().min(highest * fan_in);
        let bits = bits_for(highest).min(width);
        let add = |parts: &[Expr]| parts.iter().fold(Expr::zero(bits), |sum, part| sum + part.resize(bits));
        let stage = |(i, parts)| u.stage(&format!("{name}_tally{level}_{i}"), &add(parts));
        sums = sums.chunks(fan_in).enumerate().map(stage).collect();
    }
    let (name, tally) = (format!("{name}_count"), sums[0].resize(width));
    if plan.most_rounds() == 1 {
        return u.stage(&name, &tally);
    }
    let total = u.state(&name, width);
    u.shift(&total, &Expr::bool(true), &first.select(&tally, &(total.tail() + &tally)));
    total.head().clone()
}

/// The number of up to four flags, as plain logic: each bit is one LUT, where `+` would take carry chains.
fn count_four(flags: &[Expr]) -> Expr {
    let [a, b, c, d] = [0, 1, 2, 3].map(|i| flags.get(i).cloned().unwrap_or_else(|| Expr::bool(false)));
    let twos = (&a & &b) ^ (&c & &d) ^ ((&a ^ &b) & (&c ^ &d));
    Expr::concat([&a ^ &b ^ &c ^ &d, twos, a & b & c & d])
}
