//! How the sweep draws a code, with each of its flags.

use bchgen_code::{Basis, Code, CodeSpec};
use rand::Rng;

use super::sampler::Sampler;

/// Words stay short, so that thousands of cores can be tried.
const LONGEST: usize = 160;

/// An alphabet q = p^e and the degree m of the field of its roots, as (p, e, m).
type Tower = (u32, u32, u32);

const SUBFIELDS: &[Tower] = &[(2, 2, 4), (2, 2, 6), (2, 3, 6), (2, 4, 8), (2, 2, 8)];
const ODD: &[Tower] = &[
    (3, 1, 2),
    (3, 1, 3),
    (3, 1, 4),
    (3, 2, 2),
    (3, 2, 4),
    (3, 3, 3),
    (5, 1, 1),
    (5, 1, 2),
    (5, 2, 2),
    (7, 1, 1),
    (7, 1, 2),
    (11, 1, 1),
    (17, 1, 1),
    (929, 1, 1),
];

impl Sampler {
    /// Codes that differ in n, d and first root alone; none if one of them does not exist.
    pub(super) fn family(&mut self, members: usize) -> Option<Vec<Code>> {
        let m = if self.one_in(8) { self.0.random_range(9..=16) } else { self.0.random_range(2..=8) };
        let ((p, e, m), is_narrow) = match self.0.random_range(0..12) {
            0..=3 => ((2, 1, m), true),
            4..=5 => ((2, 1, m), false),
            6..=8 => ((2, m, m), false),
            9 => (self.pick(SUBFIELDS), false),
            _ => (self.pick(ODD), false),
        };
        let (q, order) = (p.pow(e), p.pow(m) - 1);
        let mut spec = CodeSpec::new(if e == m { "rs" } else { "bch" }).q(q).m(m);
        if !is_narrow {
            let first_root = self.0.random_range(0..order);
            spec = spec.first_root(self.pick(&[0, 1, first_root]));
            if self.one_in(3) {
                spec = spec.root_step(self.small(2, order as usize - 1) as u32);
            }
        }
        if q == 256 && self.one_in(2) {
            spec = spec.polynomial("0x187").basis(Basis::CcsdsDual);
        } else if m <= 8 && self.one_in(5) {
            spec = self.in_another_field(spec, order + 1);
        }
        let is_extended = q == 2 && self.one_in(4);
        if p == 2 && self.one_in(3) {
            let hex = format!("{:x}", self.0.random_range(1..1u32 << 12));
            spec = spec.mask(self.pick(&["erased", &hex]));
        }
        // A flag applies to each member, so one that a member refuses makes for another draw.
        spec = spec.variable_length(self.one_in(3));
        let has_bytes = q == 2 && self.one_in(2);
        let has_own_roots = members > 1 && !is_narrow && self.one_in(2);
        let natural = spec.clone().d(2).resolve().ok()?.natural_length();
        if !is_extended && self.one_in(3) {
            spec = spec.puncture(self.small(1, 6));
        }
        if self.one_in(4) {
            let errors = self.small(1, 4);
            spec = spec.correct(self.pick(&[0, 1, errors]));
        }
        if q == 2 && self.one_in(3) {
            spec = spec.blank(self.small(0, 4));
        }
        let has_one_length = members > 1 && self.one_in(4);
        let member = |_| {
            let longest = natural.min(LONGEST);
            let n = if has_one_length || self.one_in(3) {
                longest
            } else {
                self.0.random_range(2..=longest.max(2))
            };
            let d = if is_narrow || is_extended { 2 * self.small(1, 8) + 1 } else { self.small(2, 14) };
            let mut spec = spec.clone().extended(is_extended).n(n);
            if has_own_roots {
                let (near, any) = (self.0.random_range(0..4.min(order)), self.0.random_range(0..order));
                spec = spec.first_root(self.pick(&[near, any]));
            }
            let code = (0..3).find_map(|less| spec.clone().d(d.checked_sub(2 * less)?).resolve().ok())?;
            // Where the length varies, a width of whole bytes needs messages of whole bytes.
            let spare = if has_bytes && code.variable_length() && code.k() > 8 { code.k() % 8 } else { 0 };
            let spec = spec.n(n - spare);
            let code = spec.clone().d(code.d()).resolve().ok()?;
            // A command names each code of a family by its lengths, which stand for the largest distance.
            if members > 1 { spec.k(code.k()).resolve().ok() } else { Some(code) }
        };
        (0..members).map(member).collect()
    }

    /// With a polynomial and a primitive element of its own, if a few tries find a pair for a field of `size`.
    fn in_another_field(&mut self, spec: CodeSpec, size: u32) -> CodeSpec {
        let attempt = |_| {
            let (polynomial, alpha) = (size + self.0.random_range(1..size), self.0.random_range(2..size));
            let spec = spec.clone().polynomial(polynomial);
            if self.one_in(2) { spec.alpha(alpha) } else { spec }
        };
        (0..20).map(attempt).find(|spec| spec.clone().d(2).resolve().is_ok()).unwrap_or(spec)
    }
}
