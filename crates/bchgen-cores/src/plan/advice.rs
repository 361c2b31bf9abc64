//! Ways out of a refusal. Each is tried before it is offered.

use super::{MAX_AREA, Plan, Solver, limits, packing, size};
use crate::Options;

/// What else than a larger bound gets a latency down to `bound`, as the end of a sentence.
pub(super) fn for_latency(plan: &Plan, bound: usize, latency: fn(&Plan) -> usize) -> String {
    let Options { width, interleave, .. } = plan.options;
    let frame = plan.codes.iter().map(|code| code.length() * interleave).max().unwrap_or(0);
    let is_in_time = |&width: &usize| {
        let options = Options { width, ..plan.options.clone() };
        let is_allowed = limits::check(&plan.codes, &options).is_ok();
        let mut quickest = plan.solvers().into_iter().filter(|solver| !matches!(solver, Solver::Folded(_)));
        is_allowed
            && quickest.any(|solver| {
                let (options, shape) = (options.clone(), packing::shape(plan.code(0), width, &options));
                let wider = Plan { options, shape, solver, ..plan.clone() };
                size::decoder_area(&wider, &solver) <= MAX_AREA && latency(&wider) <= bound
            })
    };
    let doubled = std::iter::successors(Some(2 * width), |width| Some(2 * width));
    let mut wider = doubled.take_while(|&width| width < frame).chain((width < frame).then_some(frame));
    let unclocked = Options { combinational: true, ..Options::default() };
    match wider.find(is_in_time) {
        Some(width) => format!(" or use --width {width}"),
        None if plan.shape.width() == frame
            && interleave == 1
            && limits::check(&plan.codes, &unclocked).is_ok() =>
        {
            " or, for no clock at all, give --combinational as the only option".into()
        }
        None => String::new(),
    }
}

/// The widths on either side of `width`, up to `widest`, that suit frames of `interleave` words.
pub(super) fn for_width(width: usize, interleave: usize, widest: usize) -> String {
    let suits = |&width: &usize| width.is_multiple_of(interleave) || interleave.is_multiple_of(width);
    let nearest = [(1..width).rev().find(suits), (width + 1..=widest).find(suits)];
    nearest.into_iter().flatten().map(|width| format!("--width {width}")).collect::<Vec<_>>().join(" or ")
}
