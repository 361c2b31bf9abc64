//! From a run of roots to the flags of a code. Many sets of flags give one code, and the most usual is taken.

use bchgen_code::{Basis, CodeSpec, Symbol};

use super::field::{Embedding, RootField};
use super::runs::Run;

/// The flags that give a code its field and its roots.
#[derive(Clone, Copy)]
pub(super) struct Description {
    pub(super) symbols: Embedding,
    alpha: Option<Symbol>,
    first_root: usize,
    root_step: usize,
    pub(super) distance: usize,
}

/// What is settled before the roots are described.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) field: &'static RootField,
    pub(super) is_binary: bool,
    /// The field's polynomial and its alpha, if that is not x. The bits of a binary code leave both open.
    pub(super) symbols: Option<(Embedding, Option<Symbol>)>,
}

impl Setting {
    /// The likeliest description of any of these runs, which all give one code.
    pub(super) fn describe(self, runs: impl Iterator<Item = Run>) -> Option<Description> {
        let all = runs.filter_map(|run| self.describe_one(run));
        all.reduce(|best, next| if next.prior() > best.prior() { next } else { best })
    }

    fn describe_one(self, run: Run) -> Option<Description> {
        let Self { field, is_binary, .. } = self;
        let (symbols, alpha) = match self.symbols {
            Some(settled) => settled,
            // Where the ratio is primitive, it is alpha itself, and the step is 1.
            None if field.period(run.step) == field.order => (Embedding::new(field, run.step)?, None),
            None => (Embedding::identity(field), None),
        };
        let base = alpha.map_or(symbols.x, |alpha| symbols.exponent(alpha));
        let ratio = if run.count == 1 { base } else { run.step };
        let step = field.logarithm(base, ratio)?;
        let root_step = if is_binary { field.conjugates(step).min()? } else { step };
        let first_root = field.logarithm(ratio, run.first)?;
        Some(Description { symbols, alpha, first_root, root_step, distance: run.count + 1 })
    }
}

impl Description {
    /// How usual these flags are. Over all the descriptions in one size of field, it sums to less than 1.
    pub(super) fn prior(&self) -> f64 {
        let (order, degree) = (self.symbols.field.order as f64, self.symbols.field.degree as f64);
        // These sum to 1 from 2 up.
        let falling = |value: usize| 1.0 / (value * (value - 1)) as f64;
        // There are fewer than 2^m / m irreducible polynomials, with room for the dual basis.
        let polynomial =
            if self.symbols.has_default_polynomial() { 0.5 } else { 0.5 * degree / (order + 1.0) };
        let step = if self.root_step == 1 { 0.75 } else { (falling(self.root_step) + 1.0 / order) / 8.0 };
        let first_root = match self.first_root {
            1 => 0.5,
            0 => 0.25,
            _ => 0.25 / order,
        };
        polynomial * step * first_root * falling(self.distance)
    }

    /// Adds all but the distance to a spec.
    pub(super) fn apply(&self, spec: CodeSpec) -> CodeSpec {
        let spec = spec.polynomial(self.symbols.polynomial());
        let spec = spec.first_root(self.first_root as u32).root_step(self.root_step as u32);
        let spec = self.alpha.into_iter().fold(spec, |spec, alpha| spec.alpha(alpha.into()));
        if self.symbols.is_dual { spec.basis(Basis::CcsdsDual) } else { spec }
    }
}
