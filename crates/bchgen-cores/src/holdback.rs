//! Keeps a word's corrections until its verdict is known, for `--on-fail original`.

use std::sync::Arc;

use bchgen_rtl::{Expr, Module};

use crate::{
    Error, buffer,
    ports::{channel_of, weave},
    unit::{Bundle, Context, split},
};

const DESCRIPTION: &str = "Keeps a word's corrections until the search has reached its end, and then drops them if \
    the word has failed.";

pub(crate) fn build(cx: &Context) -> Result<Arc<Module>, Error> {
    let (plan, shape) = (cx.plan, cx.plan.shape);
    let (bits, word_status) = (cx.algebra.symbol_digit_bits(), plan.count_bits() + 1);
    let mut u = cx.unit("holdback", DESCRIPTION);
    let mut nets = Bundle::default();
    nets.set("write", u.input("valid", 1, "the search delivers a beat's corrections"));
    nets.set("write_data", u.input("corrections", shape.width() * bits, "those corrections"));
    let last = u.input("last_round", 1, "it is the word's last beat");
    let status =
        u.input("status", shape.channels * word_status, "with `last_round`: each word's {count, fail}");
    nets.set("read", u.input("release_beat", 1, "fetch the oldest beat's corrections"));

    let needed = plan.most_rounds() * shape.depth + 2;
    u.place(
        "waiting",
        &buffer::build(cx, "correction_buffer", "corrections", shape.width() * bits, needed)?,
        &mut nets,
    );
    let verdict = u.state("verdict", status.width());
    u.update(&verdict, &[(&last, &status)]);
    let status = u.stage("status", verdict.head());

    let fails = split(&status, word_status).into_iter().map(|status| status.bit(0));
    let kept: Vec<Expr> = fails
        .enumerate()
        .map(|(channel, fail)| channel_of(plan, &nets.get("read_data"), channel).gated(&!fail))
        .collect();
    u.output("corrections_out", weave(&kept, bits), "a step after `release_beat`; 0 for a failed word");
    u.output("status_out", status, "each word's {count, fail}, for as long as it is released");
    u.finish()
}
