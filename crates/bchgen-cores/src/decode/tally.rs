//! Counts flags over the rounds of a word.

use bchgen_rtl::Expr;

use crate::{
    bits::{bits_for, split},
    kit::{Context, Staged, Unit},
};

/// The flags that the first stage of a tally adds up, and the sums that each later one does.
const FIRST_FAN_IN: usize = 8;
const LATER_FAN_IN: usize = 4;

/// The steps that it takes to count the flags of a beat.
pub(super) fn stages(lanes: usize) -> usize {
    let sizes =
        std::iter::successors(Some(lanes.div_ceil(FIRST_FAN_IN)), |sums| Some(sums.div_ceil(LATER_FAN_IN)));
    if lanes == 1 { 0 } else { 1 + sizes.take_while(|&sums| sums > 1).count() }
}

/// The number of a round's flags, on `stage`. It wraps at `width` bits.
pub(super) fn of_round(u: &mut Unit, name: &str, width: usize, flags: &Staged, stage: usize) -> Expr {
    let levels = stages(flags.width());
    let flags = u.align(name, flags, stage - levels);
    let mut sums = flags.map(|flags| {
        let count = |(i, four)| u.wire(format!("{name}_of_four_{i}"), count_four(four, width));
        split(flags, 1).chunks(4).enumerate().map(count).collect::<Vec<_>>()
    });
    let mut highest = 4;
    for level in 0..levels {
        let fan_in = if level == 0 { FIRST_FAN_IN / 4 } else { LATER_FAN_IN };
        highest = flags.width().min(highest * fan_in);
        let bits = bits_for(highest).min(width);
        let add = |parts: &[Expr]| parts.iter().fold(Expr::zero(bits), |sum, part| sum + part.resize(bits));
        sums = u.pipe_each(
            &format!("{name}_tally{level}"),
            &sums.map(|sums| sums.chunks(fan_in).map(add).collect()),
        );
    }
    u.on_stage(name, &sums, stage)[0].resize(width)
}

/// The flags of a word so far, a step behind `first`. The count wraps at `width` bits.
pub(super) fn count(
    cx: &Context,
    u: &mut Unit,
    name: &str,
    width: usize,
    flags: &Staged,
    first: &Staged,
) -> Expr {
    let (name, tally) = (format!("{name}_count"), of_round(u, name, width, flags, first.stage()));
    if !cx.plan.loops() {
        return u.stage(&name, &tally);
    }
    let total = u.state(&name, width);
    u.shift(&total, &Expr::bool(true), &first.select(&tally, &(total.tail() + &tally)));
    total.head().clone()
}

/// The number of up to four flags, as plain logic: each bit is one LUT, where `+` would take carry chains.
fn count_four(flags: &[Expr], most_bits: usize) -> Expr {
    let [a, b, c, d] = [0, 1, 2, 3].map(|i| flags.get(i).cloned().unwrap_or_else(|| Expr::bool(false)));
    let twos = (&a & &b) ^ (&c & &d) ^ ((&a ^ &b) & (&c ^ &d));
    let bits = [&a ^ &b ^ &c ^ &d, twos, a & b & c & d];
    Expr::concat(&bits[..bits_for(flags.len()).min(most_bits)])
}
