//! One word's datapath, from received symbols to corrections and verdict.

use std::sync::Arc;

use bchgen_rtl::{Expr, Module};

use crate::{
    Error, chien, forney, scaler, solver, syndrome,
    unit::{Bundle, Context, Unit},
    verdict,
};

/// The units that each channel has an instance of.
pub(crate) struct Datapath<'a> {
    cx: &'a Context<'a>,
    solving: Vec<(&'static str, Arc<Module>)>,
    searching: Vec<(&'static str, Arc<Module>)>,
}

impl<'a> Datapath<'a> {
    pub fn new(cx: &'a Context<'a>) -> Result<Self, Error> {
        let mut solving = vec![("syndrome", syndrome::build(cx)?), ("berlekamp", solver::build(cx)?)];
        if cx.plan.is_switched() {
            solving.push(("scaler", scaler::build(cx)?));
        }
        let mut searching = vec![("chien", chien::build(cx)?)];
        if forney::is_needed(&cx.plan.equation) {
            searching.push(("forney", forney::build(cx)?));
        }
        searching.push(("verdict", verdict::build(cx)?));
        Ok(Self { cx, solving, searching })
    }

    /// Places the units that lead from a channel's beats to its locator, which stands on `start`.
    pub fn solve(&self, top: &mut Unit, channel: usize, nets: &mut Bundle) {
        for (name, module) in &self.solving {
            top.place(&self.cx.plan.schedule().instance(name, channel), module, nets);
            nets.set("start", nets.flag("done", true));
        }
    }

    /// Places the rest, and returns the `corrections` and the `status` at the verdict's stage. `last_round`
    /// and `code` in `at_verdict` say where the extension bit is.
    pub fn search(
        &self,
        top: &mut Unit,
        channel: usize,
        nets: &mut Bundle,
        at_verdict: &Bundle,
    ) -> (Expr, Expr) {
        let (plan, schedule) = (self.cx.plan, self.cx.plan.schedule());
        for (name, module) in &self.searching {
            top.place(&schedule.instance(name, channel), module, nets);
        }
        let corrections = match nets.find("corrections") {
            Some(corrections) => corrections,
            None if plan.equation.binary => nets.get("roots"),
            None => Expr::zero(plan.shape.lanes * self.cx.algebra.symbol_digit_bits()),
        };
        let wait = plan.stages.verdict - plan.stages.errors;
        let mut corrections = top.delay(&schedule.instance("corrections", channel), &corrections, wait);
        if let Some(wrong) = nets.find("extension_wrong") {
            let flips = wrong & at_verdict.flag("last_round", true);
            corrections = corrections ^ self.cx.extension_lanes(&flips, &at_verdict.get("code"));
        }
        (corrections, nets.get("status"))
    }
}
