//! What takes the solver's place in a core that only detects errors.

use bchgen_code::Code;
use bchgen_rtl::Expr;

use super::{
    solution::{Solution, UNCORRECTABLE},
    syndrome::{ODD_WEIGHT, Syndromes},
};
use crate::{
    Error,
    kit::{Block, Context, Staged},
    stream::FRAME_ERROR,
};

const DESCRIPTION: &str = "Detects errors and corrects none: a word fails unless all its syndromes are zero. A syndrome \
    that is a power of another is zero when that one is, and needs no test.";

/// Whether `code` has the root beta^power.
fn has_root(code: &Code, power: i64) -> bool {
    code.root_cosets().concat().contains(&(power as usize % code.natural_length()))
}

pub(super) fn build(
    cx: &Context,
    given: &Staged<Syndromes>,
) -> Result<Block<Staged<Syndromes>, Staged<Solution>>, Error> {
    let (plan, powers) = (cx.plan, cx.plan.registered_syndromes());
    let mut u = cx.unit("detector", DESCRIPTION);
    let inputs = given.beside(given.inputs(cx, &mut u));

    u.comment("A flag for each syndrome of the word's code that is not zero.");
    let is_wrong = |(&power, syndrome): (&i64, &Expr)| {
        syndrome.any() & cx.by_code(&inputs.record, |code| Expr::bool(has_root(code, power)))
    };
    let flags = Expr::concat(powers.iter().zip(&inputs.syndromes).map(is_wrong));
    let nonzero = u.pipe("nonzero", &inputs.beside(flags));
    let record = u.align("", &inputs.map(|inputs| inputs.record.clone()), nonzero.stage());
    let done = u.align_pulse("start", &inputs.map(|inputs| inputs.done.clone()), nonzero.stage());
    let done =
        u.on_stage("done", &done, given.stage() + plan.solver.latency(&plan.equation, plan.shape.depth));

    u.port_group("To the verdict");
    let mut findings = record.without(&[ODD_WEIGHT, FRAME_ERROR]);
    findings
        .set(UNCORRECTABLE, nonzero.any() | record.flag(ODD_WEIGHT, false) | record.flag(FRAME_ERROR, false));
    let outputs = Solution {
        finishing: None,
        unloading: None,
        done: u.timing_output("done", done, "the outputs hold a word's results"),
        coefficients: Vec::new(),
        record: findings.outputs(&mut u, &inputs.record),
    };
    u.into_block(inputs, nonzero.beside(outputs))
}
