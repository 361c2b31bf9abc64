//! Gives each statement its stage, so that the deepest stage is as shallow as can be.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::depth::Depth;
use super::flat::Flat;
use crate::Expr;
use crate::expr::Op;

pub(super) struct Schedule<'a> {
    flat: &'a Flat,
    last: usize,
    /// The statements that reach an output, in order.
    pub live: Vec<usize>,
    /// The stage of each statement, from 0.
    pub stage: Vec<usize>,
    /// For each statement, those that it reads and the span of the bits that it reads of them.
    operands: Vec<BTreeMap<usize, Range<usize>>>,
    pub readers: Vec<Vec<usize>>,
    /// Counted from the registers before its stage.
    depth: Vec<Depth>,
    /// What it would be with all its operands in registers.
    own_depth: Vec<Depth>,
}

impl<'a> Schedule<'a> {
    pub fn new(flat: &'a Flat, stages: usize) -> Self {
        let statements = &flat.statements;
        let operands: Vec<_> = statements.iter().map(|statement| spans_read(statement.reads())).collect();
        let (mut live, mut readers) = (Vec::new(), vec![Vec::new(); statements.len()]);
        for index in (0..statements.len()).rev() {
            if !readers[index].is_empty() || flat.outputs.contains(&index) {
                operands[index].keys().for_each(|&operand| readers[operand].push(index));
                live.push(index);
            }
        }
        live.reverse();
        let own_depth: Vec<_> =
            statements.iter().map(|statement| statement.depth(|_| Depth::SOURCE)).collect();
        let (stage, depth) = (vec![0; statements.len()], own_depth.clone());
        let mut schedule = Self { flat, last: stages - 1, live, stage, operands, readers, depth, own_depth };

        schedule.fill(usize::MAX);
        let uncut = schedule.live.iter().map(|&index| schedule.depth[index].levels).max().unwrap_or(0);
        let limits: Vec<_> = (1..=uncut).collect();
        let limit = 1 + limits.partition_point(|&limit| !schedule.fill(limit));
        schedule.fill(limit);
        for index in schedule.live.clone().into_iter().rev() {
            schedule.postpone(index, limit);
        }
        schedule
    }

    fn depth_of(&self, index: usize) -> Depth {
        let same = |operand: usize| self.stage[operand] == self.stage[index];
        self.flat.statements[index]
            .depth(|operand| if same(operand) { self.depth[operand] } else { Depth::SOURCE })
    }

    /// A statement that is deeper than the limit by itself cannot be helped.
    fn fits(&self, index: usize, limit: usize) -> bool {
        self.depth[index].levels <= limit.max(self.own_depth[index].levels)
    }

    /// Puts each statement into the first stage where it is within `limit` levels, and tells if the stages suffice.
    fn fill(&mut self, limit: usize) -> bool {
        for place in 0..self.live.len() {
            let index = self.live[place];
            self.stage[index] =
                self.operands[index].keys().map(|&operand| self.stage[operand]).max().unwrap_or(0);
            self.depth[index] = self.depth_of(index);
            if !self.fits(index, limit) {
                self.stage[index] += 1;
                self.depth[index] = self.own_depth[index];
            }
            if self.stage[index] > self.last {
                return false;
            }
        }
        true
    }

    /// The stages in which a statement is read.
    fn uses(&self, index: usize) -> impl Iterator<Item = usize> {
        let by_port = self.flat.outputs.contains(&index).then_some(self.last);
        self.readers[index].iter().map(|&reader| self.stage[reader]).chain(by_port)
    }

    /// The span of a statement's bits that an output or a stage after `stage` reads.
    pub fn bits_read_after(&self, index: usize, stage: usize) -> Range<usize> {
        if self.flat.outputs.contains(&index) {
            return 0..self.flat.statements[index].width;
        }
        let later = self.readers[index].iter().filter(|&&reader| self.stage[reader] > stage);
        later.fold(0..0, |span, &reader| hull(&span, &self.operands[reader][&index]))
    }

    /// Moves a statement towards its readers, if its operands take fewer flip-flops than it does and it fits there.
    fn postpone(&mut self, index: usize, limit: usize) {
        let from = self.stage[index];
        if self.operands[index].is_empty() {
            return;
        }
        let saves = |&to: &usize| {
            let kept_longer = |(&operand, bits): (&usize, &Range<usize>)| {
                let kept = (from..to).map(|stage| self.bits_read_after(operand, stage));
                let more: usize = kept.map(|kept| hull(&kept, bits).len() - kept.len()).sum();
                // Other readers of those bits that could wait as long can follow at no cost, so they share this.
                let could_follow = |&&reader: &&usize| {
                    self.stage[reader] < to
                        && self.operands[reader][&operand] == *bits
                        && self.uses(reader).all(|stage| stage >= to)
                };
                more as f64 / self.readers[operand].iter().filter(could_follow).count() as f64
            };
            let own: usize = (from..to).map(|stage| self.bits_read_after(index, stage).len()).sum();
            self.operands[index].iter().map(kept_longer).sum::<f64>() < own as f64
        };
        let stages: Vec<_> =
            (from + 1..=self.uses(index).min().unwrap_or(from)).rev().filter(saves).collect();
        for to in stages {
            if self.try_move(index, to, limit) {
                break;
            }
        }
    }

    fn try_move(&mut self, index: usize, to: usize, limit: usize) -> bool {
        let from = std::mem::replace(&mut self.stage[index], to);
        let (mut waiting, mut earlier) = (BTreeSet::from([index]), Vec::new());
        while let Some(next) = waiting.pop_first() {
            let depth = self.depth_of(next);
            if next == index || depth != self.depth[next] {
                earlier.push((next, std::mem::replace(&mut self.depth[next], depth)));
                waiting.extend(self.readers[next].iter().filter(|&&reader| self.stage[reader] == to));
            }
            if !self.fits(next, limit) {
                earlier.into_iter().for_each(|(changed, depth)| self.depth[changed] = depth);
                self.stage[index] = from;
                return false;
            }
        }
        true
    }
}

/// The shortest span that covers two, of which the first may be empty.
fn hull(span: &Range<usize>, bits: &Range<usize>) -> Range<usize> {
    if span.is_empty() { bits.clone() } else { span.start.min(bits.start)..span.end.max(bits.end) }
}

/// Each signal under `roots`, with the span of the bits that are read of it.
fn spans_read(roots: &[Expr]) -> BTreeMap<usize, Range<usize>> {
    let operands = Expr::nodes(roots).into_iter().flat_map(|node| {
        let slice = if let Op::Slice { lo } = node.op() { Some(*lo..lo + node.width()) } else { None };
        node.operands().iter().map(move |operand| (operand, slice.clone()))
    });
    let mut spans = BTreeMap::new();
    for (read, slice) in operands.chain(roots.iter().map(|root| (root, None))) {
        if let Some(signal) = read.signal_index() {
            let span = spans.entry(signal).or_default();
            *span = hull(span, &slice.unwrap_or(0..read.width()));
        }
    }
    spans
}
