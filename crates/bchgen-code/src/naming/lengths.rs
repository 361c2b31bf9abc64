//! Finds the field, lengths and distance that a request leaves open, or the nearest codes that exist.

use super::Preset;
use crate::CodeError;
use crate::field::field_name;
use crate::modulus::MAX_FIELD_SIZE;
use crate::roots::Roots;

/// What is known of a code, each number being in range.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub(super) p: u32,
    /// None for Reed-Solomon, where the alphabet grows with the field.
    pub(super) q: Option<u32>,
    pub(super) fixed_m: Option<u32>,
    pub(super) first_root: u32,
    pub(super) root_step: u32,
    pub(super) n: Option<usize>,
    pub(super) k: Option<usize>,
    pub(super) t: Option<usize>,
    pub(super) d: Option<usize>,
}

/// A code that exists.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub(super) m: u32,
    pub(super) n: usize,
    pub(super) k: usize,
    pub(super) d: usize,
}

impl Request {
    /// The code in the smallest field that has one.
    pub(super) fn solve(&self) -> Result<Lengths, CodeError> {
        self.check_sufficient()?;
        self.degrees().find_map(|m| self.solve_in(m)).ok_or_else(|| CodeError::NoSuchCode(self.refusal()))
    }

    fn check_sufficient(&self) -> Result<(), CodeError> {
        let problem = match (self.n, self.k, self.t, self.d) {
            (Some(n), Some(k), ..) if k >= n => {
                format!(
                    "k = {k} leaves no room for parity in n = {n}: the word's length n comes first, then k"
                )
            }
            (.., Some(t), Some(d)) if t != (d - 1) / 2 => {
                format!("--d {d} corrects {} errors, not --t {t}: give one of the two", (d - 1) / 2)
            }
            (n, k, t, d) => {
                let known = [n.is_some() || self.fixed_m.is_some(), k.is_some(), t.or(d).is_some()];
                if known.iter().filter(|&&known| known).count() >= 2 {
                    return Ok(());
                }
                "too little is given to name a code: give two of --n (or --m), --k and --t (or --d), \
                 as in `bch --k 4096 --t 8` or `rs:204,188`"
                    .into()
            }
        };
        Err(CodeError::Parameter(problem))
    }

    /// The degrees of the fields to try, smallest first.
    pub(super) fn degrees(&self) -> impl Iterator<Item = u32> {
        let step = self.q.map_or(1, |q| q.ilog(self.p));
        let all = (step..=MAX_FIELD_SIZE.ilog(self.p)).step_by(step as usize);
        all.filter(|&m| self.fixed_m.is_none_or(|fixed| fixed == m))
    }

    fn roots(&self, m: u32) -> Roots {
        let size = self.p.pow(m);
        Roots::new(self.q.unwrap_or(size), size, self.first_root, self.root_step)
    }

    fn solve_in(&self, m: u32) -> Option<Lengths> {
        let roots = self.roots(m);
        let fit = |(d, parity): (usize, usize)| {
            let n = self.n.or(self.k.map(|k| k + parity)).unwrap_or(roots.period);
            let agrees = parity < n && n <= roots.period && self.k.is_none_or(|k| k + parity == n);
            agrees.then(|| Lengths { m, n, k: n - parity, d })
        };
        let with_distance = |d: usize| roots.parity_by_distance().nth(d - 2).and_then(fit);
        match (self.d, self.t) {
            (Some(d), _) => with_distance(d),
            // T stands for an even distance only where the lengths give no more, as in rs:12,9.
            (None, Some(t)) => with_distance(2 * t + 1)
                .or_else(|| roots.codes().into_iter().find(|&(d, _)| d == 2 * t + 2).and_then(fit)),
            (None, None) => {
                let wanted = self.n.unwrap_or(roots.period).checked_sub(self.k?)?;
                let near = roots.parity_by_distance().take_while(|&(_, parity)| parity <= wanted);
                near.last().filter(|&(_, parity)| parity == wanted).and_then(fit)
            }
        }
    }

    /// The smallest field to try whose words are long enough.
    pub(super) fn natural_degree(&self) -> Option<u32> {
        let least = self.n.or(self.k.map(|k| k + 1)).unwrap_or(2);
        self.degrees().find(|&m| self.roots(m).period >= least)
    }

    fn kind(&self) -> &'static str {
        if self.q.is_some() { "bch" } else { "rs" }
    }

    fn refusal(&self) -> String {
        let given = [("n", self.n), ("k", self.k), ("t", self.t), ("d", self.d)];
        let given: Vec<_> =
            given.iter().filter_map(|(name, v)| Some(format!("{name} = {}", (*v)?))).collect();
        let place = match self.fixed_m {
            Some(m) => format!("in {}", field_name(self.p, m)),
            None => format!("in a field of up to {MAX_FIELD_SIZE} elements"),
        };
        let kind = if self.q.is_some() { "BCH" } else { "Reed-Solomon" };
        let mut message = format!("no {kind} code {place} has {}; {}", given.join(", "), self.way_out());
        if let (Some(n), Some(k)) = (self.n, self.k) {
            for preset in Preset::with_lengths(n, k, self.q == Some(2)) {
                message += &format!("; the preset {} has these lengths", preset.name());
            }
        }
        message
    }

    fn way_out(&self) -> String {
        if let Some(nearest) = self.natural_degree().and_then(|m| self.nearest(m)) {
            return nearest;
        }
        let longest = self.degrees().map(|m| self.roots(m).period).max().unwrap_or(0);
        let larger = Self { fixed_m: None, ..*self };
        match larger.degrees().find_map(|m| larger.solve_in(m)) {
            Some(found) => format!("n is at most {longest} there, but --m {} has such a code", found.m),
            None => format!("n is at most {longest}"),
        }
    }

    /// Names the codes of one field that lie on either side of the request.
    pub(super) fn nearest(&self, m: u32) -> Option<String> {
        let roots = self.roots(m);
        let sized = |(d, parity): (usize, usize)| {
            let by_k = self.k.filter(|_| self.t.or(self.d).is_some()).map(|k| k + parity);
            let n = self.n.or(by_k).unwrap_or(roots.period);
            (parity < n && n <= roots.period).then(|| Lengths { m, n, k: n - parity, d })
        };
        let codes: Vec<Lengths> = roots.codes().into_iter().filter_map(sized).collect();
        let stronger = match self.d.or(self.t.map(|t| 2 * t + 1)) {
            Some(d) => codes.partition_point(|code| code.d < d),
            None => codes.partition_point(|code| Some(code.k) > self.k),
        };
        let name =
            |code: &Lengths| format!("{}:{},{} (t = {})", self.kind(), code.n, code.k, (code.d - 1) / 2);
        let names: Vec<_> =
            codes[stronger.saturating_sub(1)..codes.len().min(stronger + 1)].iter().map(name).collect();
        let verb = if names.len() == 1 { "is" } else { "are" };
        (!names.is_empty())
            .then(|| format!("the nearest in {} {verb} {}", field_name(self.p, m), names.join(" and ")))
    }
}
