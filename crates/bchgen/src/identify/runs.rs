//! Geometric progressions among roots, which are what makes a BCH or Reed-Solomon code.

use std::collections::BTreeSet;

use super::field::{Exponent, RootField};

/// The roots `first`, `first + step` and so on, as exponents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub(super) first: Exponent,
    pub(super) step: Exponent,
    pub(super) count: usize,
}

impl Run {
    pub(super) fn roots(self, field: &RootField) -> impl Iterator<Item = Exponent> {
        (0..self.count).map(move |index| (self.first + index * self.step) % field.order)
    }

    /// The roots of the same words when they are read backwards.
    pub(super) fn inverse(self, field: &RootField) -> Self {
        let negated = |exponent| (field.order - exponent) % field.order;
        Self { first: negated(self.first), step: negated(self.step), ..self }
    }

    /// This run without its first root, and without its last.
    pub(super) fn trimmed(self, field: &RootField) -> impl Iterator<Item = Self> + use<> {
        let firsts = [(self.first + self.step) % field.order, self.first];
        firsts.into_iter().filter(move |_| self.count > 2).map(move |first| Self {
            first,
            count: self.count - 1,
            ..self
        })
    }

    /// The degree of the generator, which for a binary code has the conjugate roots too.
    pub(super) fn degree(self, field: &RootField, is_binary: bool) -> usize {
        if !is_binary {
            return self.count;
        }
        let leaders: BTreeSet<_> =
            self.roots(field).filter_map(|root| field.conjugates(root).min()).collect();
        leaders.into_iter().map(|leader| field.conjugates(leader).count()).sum()
    }
}

/// The runs that give the most parity, and of those the longest, for words of `length` symbols.
///
/// For a binary code, `roots` has only the least of each set of conjugates.
pub(super) fn best_runs(field: &RootField, roots: &[Exponent], is_binary: bool, length: usize) -> Vec<Run> {
    let all: Vec<_> = if is_binary {
        roots.iter().flat_map(|&root| field.conjugates(root)).collect()
    } else {
        roots.to_vec()
    };
    if let (&[first], false) = (roots, is_binary) {
        return vec![Run { first, step: 1, count: 1 }];
    } else if all.len() < 2 {
        return Vec::new();
    }
    let (order, mut is_root) = (field.order, vec![false; field.order]);
    all.iter().for_each(|&root| is_root[root] = true);
    let (mut runs, mut longest) = (Vec::new(), 2);
    // A run far shorter than the longest cannot have more conjugates.
    let is_long = |count: usize, longest: usize| 3 * count >= 2 * longest;
    for &first in roots {
        for step in all.iter().map(|&second| (second + order - first) % order) {
            if is_root[(first + order - step) % order] {
                continue;
            }
            let count = (0..).take_while(|index| is_root[(first + index * step) % order]).count();
            // The first root must be a power of the ratio, whose period bounds the length.
            if is_long(count, longest)
                && field.period(step) >= length
                && (first * field.period(step)).is_multiple_of(order)
            {
                longest = longest.max(count);
                runs.push(Run { first, step, count });
            }
        }
    }
    runs.retain(|run| is_long(run.count, longest) && run.degree(field, is_binary) < length);
    let merit = |run: &Run| (run.degree(field, is_binary), run.count);
    let best = runs.iter().map(merit).max();
    runs.retain(|run| Some(merit(run)) == best);
    runs
}
