//! How the sweep draws each core option: by a method of the option's name, which sees what was drawn so far.
//!
//! A method need not avoid what the core refuses, since such a draw is dropped.

use bchgen_cores::{Emit, FlagGroup, LaneOrder, OnFail, Plan, Timescale};
use rand::Rng;

use super::configuration::Configuration;
use super::sampler::Sampler;

/// Longer words make the circuits without a clock slow to build.
const LONGEST_COMBINATIONAL: usize = 80;

type Draw = fn(&mut Sampler, &mut Configuration);

macro_rules! draw_each {
    ($($(#[$doc:meta])* $name:ident: $kind:ty $(= $default:expr)? => $group:ident, $value:expr, $help:literal;)+) => {
        vec![$((FlagGroup::$group, |sampler, so_far| so_far.options.$name = sampler.$name(so_far))),+]
    };
}

/// A draw for each option, those of the form first.
pub(super) fn draws() -> impl Iterator<Item = Draw> {
    let mut draws: Vec<(FlagGroup, Draw)> = bchgen_cores::each_option!(draw_each);
    draws.sort_by_key(|&(group, _)| (group != FlagGroup::Form, group != FlagGroup::Frame));
    draws.into_iter().map(|(_, draw)| draw)
}

impl Sampler {
    fn combinational(&mut self, so_far: &Configuration) -> bool {
        so_far.longest() <= LONGEST_COMBINATIONAL && self.one_in(6)
    }

    fn stages(&mut self, so_far: &Configuration) -> Option<usize> {
        let may_have = so_far.longest() <= LONGEST_COMBINATIONAL && !so_far.options.combinational;
        (may_have && self.one_in(6)).then(|| self.small(1, 8))
    }

    fn syndrome(&mut self, so_far: &Configuration) -> bool {
        so_far.options.takes_whole_words() && self.one_in(3)
    }

    fn interleave(&mut self, _: &Configuration) -> usize {
        // Only the deeper frames are sorted.
        if self.one_in(4) { self.small(2, 5) * self.pick(&[1, 1, 2, 4, 6]) } else { 1 }
    }

    fn width(&mut self, so_far: &Configuration) -> usize {
        let shortest = so_far.shortest();
        let (few, any) = (self.small(2, 12), self.small(2, shortest));
        let lanes = self.pick(&[1, 1, few, few, any, 8, shortest]);
        let has_bytes = so_far.codes[0].variable_length() && so_far.codes[0].q() == 2 && self.one_in(2);
        let lanes = if has_bytes { 8 * self.small(1, 4) } else { lanes };
        let lanes = lanes.min(shortest - usize::from(so_far.codes.len() > 1));
        match so_far.options.interleave {
            1 => lanes,
            words if has_bytes && lanes.is_multiple_of(words) => lanes,
            words => self.pick(&[1, 1, 2, words * lanes.min(4)]),
        }
    }

    fn lane_order(&mut self, _: &Configuration) -> Option<LaneOrder> {
        self.one_in(2).then(|| self.any_of(LaneOrder::NAMES))
    }

    fn packed(&mut self, so_far: &Configuration) -> bool {
        so_far.options.width > 1 && self.one_in(2)
    }

    fn emit(&mut self, _: &Configuration) -> Emit {
        self.any_of(Emit::NAMES)
    }

    fn parity_only(&mut self, _: &Configuration) -> bool {
        self.one_in(4)
    }

    fn on_fail(&mut self, _: &Configuration) -> OnFail {
        if self.one_in(3) { OnFail::Flag } else { self.any_of(OnFail::NAMES) }
    }

    fn erasures(&mut self, _: &Configuration) -> bool {
        self.one_in(4)
    }

    fn tag_bits(&mut self, so_far: &Configuration) -> Option<usize> {
        (self.one_in(5) && !so_far.options.takes_whole_words()).then(|| self.small(1, 70))
    }

    fn statistics(&mut self, so_far: &Configuration) -> bool {
        self.one_in(5) && !so_far.options.takes_whole_words()
    }

    fn no_backpressure(&mut self, so_far: &Configuration) -> bool {
        self.one_in(5) && !so_far.options.takes_whole_words()
    }

    fn strict_axi(&mut self, so_far: &Configuration) -> bool {
        self.one_in(4) && !so_far.options.takes_whole_words()
    }

    fn timescale(&mut self, _: &Configuration) -> Option<Timescale> {
        self.one_in(8).then(|| self.any_of(&["1ns/1ps", "10ps/10ps", "100us/1ns"]))
    }

    fn word_interval(&mut self, so_far: &Configuration) -> Option<usize> {
        let beats = (so_far.longest() * so_far.options.interleave).div_ceil(so_far.options.width);
        if so_far.codes[0].variable_length() && self.one_in(2) {
            return Some(self.small(2, beats.max(2)));
        }
        self.one_in(4).then(|| beats + self.small(0, 600))
    }

    /// A bound between the usual latency and the least that a beat's way through could take.
    fn max_latency(&mut self, so_far: &Configuration) -> Option<usize> {
        let is_drawn = self.one_in(3) && !so_far.options.takes_whole_words();
        let plan = is_drawn.then(|| Plan::new(&so_far.codes, &so_far.options))?.ok()?;
        let usual = (0..plan.codes().len()).map(|id| plan.latency(id)).max().unwrap_or(0);
        let solving = plan.schedule().locator(0).step.saturating_sub(plan.equation().iterations + 2);
        Some(usual - self.0.random_range(0..=solving))
    }
}
