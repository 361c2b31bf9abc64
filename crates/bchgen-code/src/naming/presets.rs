//! The codes of standards, by name.

use super::CodeSpec;
use crate::code::Parameters;
use crate::mask::Mask;
use crate::{Basis, Code, CodeError};

mod catalogue;

/// The code of a standard or of a common practice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preset {
    name: &'static str,
    standard: &'static str,
    note: &'static str,
    binary: bool,
    polynomial: u32,
    n: usize,
    k: usize,
    d: usize,
    first_root: u32,
    root_step: u32,
    extended: bool,
    basis: Basis,
    mask: &'static str,
    /// The same code, given by its lengths, keeps them as its name. Modules are called after that name, so
    /// every preset that version 0.1.0 lacked must have this.
    pub(super) only_by_name: bool,
}

impl Preset {
    /// The names that stand for all the presets that begin with them.
    pub const FAMILIES: &'static [&'static str] =
        &["dvb-s2-normal", "dvb-s2-short", "dvb-s2x-normal", "dvb-s2x-medium", "dvb-s2x-short"];

    /// Every preset.
    pub fn all() -> &'static [Preset] {
        catalogue::PRESETS
    }

    /// The name to give on the command line.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The document that defines the code.
    pub fn standard(&self) -> &'static str {
        self.standard
    }

    /// What the standard does outside the code, which the user must add.
    pub fn note(&self) -> &'static str {
        self.note
    }

    /// The symbols in a word, as [`Code::length`] gives them, without the work of building the code.
    pub fn length(&self) -> usize {
        self.n + usize::from(self.extended)
    }

    /// The code itself.
    pub fn code(&self) -> Code {
        self.name.parse().expect("every preset is a code")
    }

    pub(super) fn find(name: &str) -> Option<&'static Preset> {
        Self::all().iter().find(|preset| preset.name == name)
    }

    /// The members of a family; none if the name is not one of [`Self::FAMILIES`].
    pub(super) fn family(name: &str) -> Vec<&'static Preset> {
        let member = |preset: &&Preset| Self::FAMILIES.contains(&name) && preset.name.starts_with(name);
        Self::all().iter().filter(member).collect()
    }

    pub(super) fn with_lengths(
        length: usize,
        k: usize,
        binary: bool,
    ) -> impl Iterator<Item = &'static Preset> {
        Self::all().iter().filter(move |p| (p.length(), p.k, p.binary) == (length, k, binary))
    }

    /// Whether the two are one code, as several rates of DVB-S2 and DVB-S2X are.
    pub(super) fn is_same_code(&self, other: &Self) -> bool {
        let Self { name, standard, note, only_by_name, .. } = *self;
        *self == Self { name, standard, note, only_by_name, ..*other }
    }

    /// What this preset has where a code of the same lengths has something else.
    pub(super) fn differences(&self, code: &Code) -> Vec<String> {
        // No `..`, so that a code with a new parameter is not taken for a preset.
        let Parameters {
            ref field,
            q: its_q,
            punctured,
            error_limit: _,
            blank_limit: _,
            variable_length: _,
            n: _,
            k: _,
            d,
            first_root,
            root_step,
            extended,
            basis,
            ref mask,
        } = *code.parameters();
        let m = self.polynomial.ilog2();
        let q = if self.binary { 2 } else { 1 << m };
        let masked = if self.mask == "0" { "no mask".into() } else { format!("mask {}", self.mask) };
        let checks = [
            (its_q != q, format!("q = {q}")),
            (field.polynomial() != self.polynomial, format!("GF(2^{m}) over {:#x}", self.polynomial)),
            (!field.alpha_is_x(), "alpha = x".into()),
            (d != self.d, format!("d = {}", self.d)),
            (first_root != self.first_root, format!("first root {}", self.first_root)),
            (root_step != self.root_step, format!("root step {}", self.root_step)),
            (extended != self.extended, if self.extended { "extended" } else { "not extended" }.into()),
            (punctured > 0, "not punctured".into()),
            (basis != self.basis, format!("{} basis", self.basis)),
            (Mask::parse(self.mask).as_ref() != Ok(mask), masked),
        ];
        checks.into_iter().filter_map(|(differs, what)| differs.then_some(what)).collect()
    }

    /// The preset as flags, where those of `given` win.
    pub(super) fn adjusted_by(&self, given: &CodeSpec) -> Result<CodeSpec, CodeError> {
        let own_distance = given.t.or(given.d).is_none();
        if given.n > Some(self.n) || (own_distance && given.k > Some(self.k)) {
            let Self { name, n, k, .. } = self;
            return Err(CodeError::Parameter(format!(
                "--n and --k can only shorten a preset, and {name} is ({n},{k}); name a longer code as \
                 {}:N,K with the values that `bchgen info {name}` shows",
                self.kind()
            )));
        }
        let m = self.polynomial.ilog2();
        let same_alphabet =
            given.q.is_none_or(|q| if self.binary { q.is_power_of_two() } else { q == 1 << m });
        let own_field = same_alphabet && given.m.is_none_or(|given| given == m);
        let mut spec = CodeSpec {
            name: self.kind().into(),
            d: if own_distance { Some(self.d) } else { given.d },
            polynomial: given.polynomial.clone().or(own_field.then(|| self.polynomial.to_string())),
            first_root: given.first_root.or(Some(self.first_root)),
            root_step: given.root_step.or(Some(self.root_step)),
            extended: given.extended.or(Some(self.extended)),
            basis: given.basis.or(Some(self.basis)),
            mask: given.mask.clone().or(Some(self.mask.into())),
            ..given.clone()
        };
        // Where the parity changes, a shortened code keeps its message, and one of full length that length.
        match given.n.or(given.k) {
            Some(_) => {}
            None if self.n == (1 << m) - 1 => spec.n = Some(self.n),
            None => spec.k = Some(self.k),
        }
        Ok(spec)
    }

    fn kind(&self) -> &'static str {
        if self.binary { "bch" } else { "rs" }
    }
}
