//! The form in which a decoder solves the key equation.

use bchgen_code::Code;

/// The form in which a decoder solves the key equation.
///
/// Symbol `j` of a word has the locator `X = beta^(origin - j)`, and syndrome `l` is the sum of
/// `symbol * X^l`. The *binary* form takes S1, S2, ... in t iterations, and its locator has the roots
/// `1 / X`. The general form takes the syndromes from the highest down, which keeps the powers in
/// Forney's formula small and the same for every d; its locator has the roots `X`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Equation {
    /// Whether this is the t-step form of narrow-sense binary codes, which needs no error values.
    pub binary: bool,
    /// Whether the word's erasures seed the locator.
    pub erasures: bool,
    /// The punctured symbols, which seed it before those.
    pub punctured: usize,
    /// Iterations for the strongest code.
    pub iterations: usize,
    /// The highest degree of a locator that can succeed.
    pub degree: usize,
    /// The most errors that are corrected, where `--correct` allows fewer than the strongest code's distance does.
    pub limit: Option<usize>,
    /// Whether there is nothing to correct or to fill in, so that only the syndromes are needed.
    pub detects_only: bool,
    /// The power of beta that is the first code's first root.
    pub first_root: i64,
    /// Whether some code is weaker than the strongest.
    pub idles: bool,
}

impl Equation {
    pub(super) fn new(codes: &[Code], erasures: bool) -> Self {
        let punctured = codes[0].punctured();
        let binary = !erasures
            && punctured == 0
            && codes.iter().all(|c| c.q() == 2 && c.first_root() == 1 && c.d() % 2 == 1);
        let checks = codes.iter().map(|code| code.d() - 1).max().unwrap_or(0);
        let within_distance = (checks - punctured) / 2;
        let limit = codes[0].error_limit().filter(|&limit| limit < within_distance);
        Self {
            binary,
            erasures,
            punctured,
            iterations: if binary { checks / 2 } else { checks },
            degree: if erasures { checks } else { punctured + limit.unwrap_or(within_distance) },
            limit,
            detects_only: codes[0].error_limit() == Some(0) && !erasures && punctured == 0,
            first_root: codes[0].first_root().into(),
            idles: codes.iter().any(|code| code.d() - 1 < checks),
        }
    }

    /// The iterations that `code` needs. The solver idles through the others: after these in the
    /// binary form, before them in the general one.
    pub fn iterations_of(&self, code: &Code) -> usize {
        if self.binary { code.t() } else { code.d() - 1 }
    }

    /// Whether the locator starts with a factor for each symbol that is known to be missing.
    pub fn is_seeded(&self) -> bool {
        self.erasures || self.punctured > 0
    }

    /// Whether the solver's second row starts with syndromes, and not with zeros.
    pub fn loads_previous(&self) -> bool {
        self.binary || self.is_seeded()
    }

    /// The powers of beta at which a word of the first code is evaluated, in the order that the solver takes them.
    pub fn syndrome_powers(&self) -> Vec<i64> {
        let iterations = self.iterations as i64;
        if self.binary {
            (1..2 * iterations).collect()
        } else {
            (self.first_root..self.first_root + iterations).rev().collect()
        }
    }

    /// Where in the solver's row the locator's first coefficient ends up. Below it are the evaluator, or
    /// in the binary form the odd coefficients.
    pub(crate) fn locator_place(&self) -> usize {
        if self.binary { self.odd_place() + self.degree.div_ceil(2) } else { self.degree }
    }

    /// Where in the row each coefficient ends up: the locator's, and then the evaluator's.
    pub(crate) fn row_places(&self) -> Vec<usize> {
        let place = self.locator_place();
        match self.binary {
            true => {
                (0..=self.degree).map(|i| if i % 2 == 0 { place } else { self.odd_place() } + i / 2).collect()
            }
            false => (place..=place + self.degree).chain(0..place).collect(),
        }
    }

    /// Where the binary form's coefficient of x ends up. Place 0 is the discrepancy's, which idling clears.
    pub(crate) fn odd_place(&self) -> usize {
        usize::from(self.idles)
    }

    /// The coefficients of the evaluator. The binary form needs none.
    pub(crate) fn evaluator_terms(&self) -> usize {
        if self.binary { 0 } else { self.degree }
    }

    /// The coefficients that an iteration updates.
    pub(crate) fn cells(&self) -> usize {
        self.iterations + self.locator_place() + usize::from(self.is_seeded())
    }
}
