//! From a code back to its names, and the hints that keep a user from taking it for another.

use std::fmt::Display;

use super::{CodeSpec, Preset};
use crate::code::Parameters;
use crate::mask::Mask;
use crate::notation::joined;
use crate::roots::Roots;
use crate::{Basis, Code, CodeError, Field, modulus};

impl Code {
    /// The preset that is this very code, or with a variable length its longest, however it was named.
    pub fn preset(&self) -> Option<&'static Preset> {
        self.given_preset().or_else(|| self.equal_presets().next())
    }

    /// The code under the name of a preset, if it is that preset's very code.
    pub(crate) fn called(self, name: &str) -> Self {
        let preset = Preset::find(name).filter(|&named| self.equal_presets().any(|equal| equal == named));
        self.with_given_name(preset.map(Preset::name))
    }

    pub(super) fn given_preset(&self) -> Option<&'static Preset> {
        self.given_name().and_then(Preset::find)
    }

    /// The preset whose name stands for the code in commands and in the names of modules.
    fn naming_preset(&self) -> Option<&'static Preset> {
        self.given_preset().or_else(|| self.equal_presets().find(|preset| !preset.only_by_name))
    }

    fn equal_presets(&self) -> impl Iterator<Item = &'static Preset> {
        self.presets_of_same_lengths().filter(|preset| preset.differences(self).is_empty())
    }

    fn presets_of_same_lengths(&self) -> impl Iterator<Item = &'static Preset> {
        Preset::with_lengths(self.length(), self.k(), self.q() == 2)
    }

    /// Short command-line words that name exactly this code. None of them needs quoting in a shell.
    pub fn arguments(&self) -> Vec<String> {
        if let Some(preset) = self.naming_preset() {
            return self.beside_preset(preset.name().into());
        }
        let plain = self.spec_of_lengths().spelt_out().and_then(|spec| spec.request());
        let found =
            |m| plain.clone().and_then(|request| super::lengths::Request { fixed_m: m, ..request }.solve());
        let m = self.field().degree();
        let mut words = vec![self.name_of_lengths()];
        if found(Some(m)).is_ok_and(|lengths| lengths.d != self.d()) {
            words.extend(["--d".into(), self.d().to_string()]);
        }
        let pin_field = words.len() > 1 || !found(None).is_ok_and(|lengths| lengths.m == m);
        words.extend(self.shared_arguments(pin_field, &self.first_root().to_string()));
        words
    }

    /// Command-line words that name a whole family, as [`CodeSpec::resolve_family`] gives it.
    pub fn family_arguments(family: &[Code]) -> Vec<String> {
        let [first, _, ..] = family else { return family.iter().flat_map(Code::arguments).collect() };
        if let Some(presets) = family.iter().map(Code::naming_preset).collect::<Option<Vec<_>>>() {
            let whole = Preset::FAMILIES.iter().copied().find(|name| Preset::family(name) == presets);
            let names: Vec<_> = presets.iter().map(|preset| preset.name()).collect();
            return first.beside_preset(whole.map_or_else(|| names.join("+"), String::from));
        }
        let names: Vec<_> = family.iter().map(Code::name_of_lengths).collect();
        let mut words = vec![names.join("+")];
        let below_largest = |code: &Code| !code.roots().codes().contains(&(code.d(), code.n() - code.k()));
        if family.iter().any(below_largest) {
            words.extend(["--d".into(), for_each(family, Code::d)]);
        }
        words.extend(first.shared_arguments(true, &for_each(family, Code::first_root)));
        words
    }

    /// A name, and the flags that a code may have and still be a preset's.
    fn beside_preset(&self, name: String) -> Vec<String> {
        let variable_length = self.variable_length().then(|| "--variable-length".into());
        [name].into_iter().chain(self.limit_arguments()).chain(variable_length).collect()
    }

    /// The flags that change the decoder alone.
    fn limit_arguments(&self) -> impl Iterator<Item = String> {
        let limits = [("--correct", self.error_limit()), ("--blank", self.blank_limit())];
        limits.into_iter().filter_map(|(flag, limit)| Some([flag.into(), limit?.to_string()])).flatten()
    }

    fn is_named_rs(&self) -> bool {
        self.is_reed_solomon() && self.field().characteristic() == 2
    }

    fn name_of_lengths(&self) -> String {
        format!("{}:{},{}", if self.is_named_rs() { "rs" } else { "bch" }, self.n(), self.k())
    }

    fn spec_of_lengths(&self) -> CodeSpec {
        let spec =
            CodeSpec::new(self.name_of_lengths()).first_root(self.first_root()).root_step(self.root_step());
        if self.is_named_rs() { spec } else { spec.q(self.q()) }
    }

    /// The flags for all but the lengths and the distance, where they are not the defaults.
    fn shared_arguments(&self, pin_field: bool, first_roots: &str) -> Vec<String> {
        // No `..`, so that a new parameter is not left out of the command.
        let Parameters {
            field,
            q,
            n: _,
            k: _,
            d: _,
            first_root: _,
            root_step,
            extended,
            basis,
            mask,
            punctured,
            error_limit: _,
            blank_limit: _,
            variable_length,
        } = self.parameters();
        let (p, m) = (field.characteristic(), field.degree());
        let own_polynomial = Field::default_polynomial(p, m) != Ok(field.polynomial());
        let polynomial =
            if p == 2 { modulus::spell(field.polynomial(), p) } else { field.polynomial().to_string() };
        let flags = [
            ("--q", *q != 2 && !self.is_named_rs(), q.to_string()),
            ("--m", pin_field && !own_polynomial, m.to_string()),
            ("--poly", own_polynomial, polynomial),
            ("--alpha", !field.alpha_is_x(), field.alpha().to_string()),
            ("--first-root", first_roots != "1", first_roots.into()),
            ("--root-step", *root_step != 1, root_step.to_string()),
            ("--basis", *basis != Basis::Polynomial, basis.to_string()),
            ("--mask", *mask != Mask::None, mask.to_string()),
            ("--puncture", *punctured > 0, punctured.to_string()),
        ];
        let valued =
            flags.into_iter().filter(|flag| flag.1).flat_map(|(flag, _, value)| [flag.into(), value]);
        let valued = valued.chain(self.limit_arguments());
        let switches = [("--extended", *extended), ("--variable-length", *variable_length)];
        valued.chain(switches.into_iter().filter(|switch| switch.1).map(|switch| switch.0.into())).collect()
    }

    /// `(k, t)` of each narrow-sense binary BCH code of length 2^m - 1 with k > 1, the weakest first.
    pub fn primitive_binary_codes(m: u32) -> Result<Vec<(usize, usize)>, CodeError> {
        let roots = Roots::new(2, Field::checked_size(2, m)?, 1, 1);
        let codes = roots.codes().into_iter().map(|(d, parity)| (roots.period - parity, (d - 1) / 2));
        Ok(codes.filter(|&(k, _)| k > 1).collect())
    }
}

/// The value of a flag for a family: the one that all have, or else a list.
fn for_each<T: PartialEq + Display>(family: &[Code], value: fn(&Code) -> T) -> String {
    let is_shared = family.iter().all(|code| value(code) == value(&family[0]));
    joined(family.iter().take(if is_shared { 1 } else { family.len() }).map(value), ",")
}

impl CodeSpec {
    /// Sentences on the codes that the author of this spec may have meant in place of `code`.
    pub fn hints(&self, code: &Code) -> Vec<String> {
        // Whoever names a preset and changes it knows of it.
        let members = self.members().unwrap_or_default();
        let mut known: Vec<&Preset> =
            members.iter().filter_map(|member| Preset::find(&member.name)).collect();
        let lookalikes = code.presets_of_same_lengths().filter_map(|preset| {
            let differences = preset.differences(code);
            if differences.is_empty() || known.iter().any(|other| other.is_same_code(preset)) {
                return None;
            }
            known.push(preset);
            let (name, differences) = (preset.name(), differences.join(", "));
            Some(format!("the preset {name} has the same lengths but is another code: {differences}"))
        });
        let idle_limit = code.error_limit().filter(|&limit| limit > code.corrected_errors()).map(|limit| {
            format!(
                "--correct {limit} changes nothing here: this code corrects only {}",
                code.corrected_errors()
            )
        });
        let own = [self.larger_field_hint(code), self.first_root_hint(code), idle_limit];
        own.into_iter().flatten().chain(lookalikes).collect()
    }

    fn larger_field_hint(&self, code: &Code) -> Option<String> {
        let [only] = &self.members().ok()?[..] else { return None };
        let request = only.spelt_out().ok()?.request().ok()?;
        let (n, k, needed) = (request.n?, request.k?, request.natural_degree()?);
        let nearest = request.nearest(needed).filter(|_| needed < code.field().degree())?;
        Some(format!(
            "({n},{k}) exists only in {}, a larger field than its length needs; {nearest}",
            code.field()
        ))
    }
}
