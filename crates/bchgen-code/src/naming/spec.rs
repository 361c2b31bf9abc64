//! A code as it is named, before anything is checked.

use std::ops::RangeInclusive;

use super::Preset;
use super::family::Lists;
use super::lengths::Request;
use crate::code::Parameters;
use crate::mask::Mask;
use crate::modulus::{self, MAX_FIELD_SIZE};
use crate::{Basis, Code, CodeError, Field};

/// A code as a person names it: a name, and any of the command line's flags.
///
/// ```
/// use bchgen_code::CodeSpec;
///
/// let code = CodeSpec::new("bch").k(4096).t(8).resolve()?;
/// assert_eq!((code.n(), code.field().degree()), (4200, 13));
/// assert_eq!(CodeSpec::new("dvb-t").n(100).resolve()?.k(), 84);
/// # Ok::<(), bchgen_code::CodeError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CodeSpec {
    pub(super) name: String,
    pub(super) n: Option<usize>,
    pub(super) k: Option<usize>,
    pub(super) t: Option<usize>,
    pub(super) d: Option<usize>,
    pub(super) q: Option<u32>,
    pub(super) m: Option<u32>,
    pub(super) polynomial: Option<String>,
    pub(super) alpha: Option<u32>,
    pub(super) first_root: Option<u32>,
    pub(super) root_step: Option<u32>,
    pub(super) extended: Option<bool>,
    pub(super) basis: Option<Basis>,
    pub(super) mask: Option<String>,
    pub(super) puncture: Option<usize>,
    pub(super) correct: Option<usize>,
    pub(super) blank: Option<usize>,
    pub(super) variable_length: Option<bool>,
    pub(super) lists: Lists,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $kind:ty;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: $kind) -> Self {
            self.$name = Some($name.into());
            self
        }
    )*};
}

impl CodeSpec {
    /// Starts from `bch`, `rs`, `bch:N,K`, `rs:N,K`, a preset, or several of those joined by `+`.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    setters! {
        /// The symbols in a word, without the extension bit.
        n: usize;
        /// The symbols in a message.
        k: usize;
        /// The errors to correct.
        t: usize;
        /// The designed distance.
        d: usize;
        /// The size of the alphabet, a prime power.
        q: u32;
        /// The roots lie in GF(p^m).
        m: u32;
        /// The primitive element, where x is not one.
        alpha: u32;
        /// The exponent of the first root.
        first_root: u32;
        /// The exponent s in beta = alpha^s.
        root_step: u32;
        /// Whether an even-parity bit is appended.
        extended: bool;
        /// The basis of the transmitted symbols.
        basis: Basis;
        /// Hex digits to XOR onto every codeword, or `erased`.
        mask: &str;
        /// The parity symbols at the end of a word that are not sent.
        puncture: usize;
        /// The most errors to correct. A word that needs more fails, so fewer words are miscorrected.
        correct: usize;
        /// The most zeros in a word that is taken for erased flash, and decodes to all ones.
        blank: usize;
        /// Whether a word may be shorter than n, and then belongs to the code shortened to its length.
        variable_length: bool;
    }

    /// The field polynomial: an integer, or text such as `0x11d` or `x^8+x^4+x^3+x^2+1`.
    #[must_use]
    pub fn polynomial(mut self, polynomial: impl ToString) -> Self {
        self.polynomial = Some(polynomial.to_string());
        self
    }

    /// The one code that is named.
    pub fn resolve(&self) -> Result<Code, CodeError> {
        let members = self.members()?;
        members.iter().try_for_each(|member| member.spelt_out().map(drop))?;
        match members.as_slice() {
            [only] => only.resolve_member(),
            members if members.iter().all(|member| member.name == members[0].name) => {
                Err(CodeError::Family(format!(
                    "{} with these flags is a family of {} codes; name one, with one value for each flag",
                    self.name.escape_debug(),
                    members.len()
                )))
            }
            members => Err(CodeError::Family(format!(
                "{} is a family of {} codes, which only a core that switches between them can take; \
                 name one of them, such as {}",
                self.name.escape_debug(),
                members.len(),
                members[0].name.escape_debug()
            ))),
        }
    }

    pub(super) fn resolve_member(&self) -> Result<Code, CodeError> {
        self.build().map(|code| code.called(&self.name)).map_err(|error| {
            match (error, self.bits_read_as_decimal()) {
                (CodeError::Field(cause), Some(hint)) => CodeError::Field(format!("{cause}; {hint}")),
                (CodeError::NoSuchCode(cause), Some(hint)) => {
                    CodeError::NoSuchCode(format!("{cause}; {hint}"))
                }
                (error, _) => error,
            }
        })
    }

    /// Textbooks print x^3+x+1 as 1011, which is another polynomial in decimal.
    fn bits_read_as_decimal(&self) -> Option<String> {
        let text = self.polynomial.as_deref()?.trim();
        let is_bits = text.len() > 2 && text.bytes().all(|digit| matches!(digit, b'0' | b'1'));
        (is_bits && self.q.is_none_or(u32::is_power_of_two))
            .then(|| format!("--poly {text} is read as a decimal number; for bits, write 0b{text}"))
    }

    fn build(&self) -> Result<Code, CodeError> {
        let spec = self.spelt_out()?;
        let request = spec.request()?;
        let found = request.solve()?;
        let polynomial = match &spec.polynomial {
            Some(text) => modulus::parse(text, request.p)?,
            None => Field::default_polynomial(request.p, found.m)?,
        };
        Code::new(Parameters {
            field: Field::with_polynomial(request.p, polynomial, spec.alpha)?,
            q: request.q.unwrap_or(request.p.pow(found.m)),
            n: found.n,
            k: found.k,
            d: found.d,
            first_root: request.first_root,
            root_step: request.root_step,
            extended: spec.extended.unwrap_or(false),
            basis: spec.basis.unwrap_or_default(),
            mask: spec.mask.as_deref().map_or(Ok(Mask::None), Mask::parse)?,
            punctured: spec.puncture.unwrap_or(0),
            error_limit: spec.correct,
            blank_limit: spec.blank,
            variable_length: spec.variable_length.unwrap_or(false),
        })
    }

    /// The same code under the name `bch` or `rs`, with what its name implied turned into flags.
    pub(super) fn spelt_out(&self) -> Result<Self, CodeError> {
        if let Some(preset) = Preset::find(&self.name) {
            return preset.adjusted_by(self);
        }
        let (kind, lengths) = match self.name.split_once(':') {
            Some((kind, lengths)) => (kind.trim(), Some(lengths)),
            None => (self.name.as_str(), None),
        };
        if !matches!(kind, "bch" | "rs") {
            return Err(self.unknown_name());
        }
        let mut spec = Self { name: kind.into(), ..self.clone() };
        if let Some(lengths) = lengths {
            let number = |text: &str| text.trim().replace('_', "").parse::<usize>().ok();
            let parsed = lengths.split_once(',').and_then(|(n, k)| Some((number(n)?, number(k)?)));
            let (n, k) = parsed.ok_or_else(|| {
                CodeError::Name(format!(
                    "{:?} is not {kind}:N,K with whole numbers N and K below {MAX_FIELD_SIZE}, as in {kind}:255,223",
                    self.name
                ))
            })?;
            if self.n.is_some_and(|given| given != n) || self.k.is_some_and(|given| given != k) {
                return Err(CodeError::Parameter(format!(
                    "{kind}:{n},{k} contradicts --n or --k: give each length once"
                )));
            }
            (spec.n, spec.k) = (Some(n), Some(k));
        }
        Ok(spec)
    }

    fn unknown_name(&self) -> CodeError {
        let names = Preset::all().iter().map(Preset::name).chain(Preset::FAMILIES.iter().copied());
        let nearest = names
            .chain(["bch", "rs"])
            .map(|name| (strsim::jaro_winkler(name, &self.name), name))
            .filter(|&(likeness, _)| likeness > 0.75)
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map_or(String::new(), |(_, name)| format!(" (did you mean {name}?)"));
        CodeError::Name(format!(
            "{:?} names no code{nearest}: use bch:N,K, rs:N,K, a .toml file or a preset from `bchgen list`",
            self.name
        ))
    }

    /// Checks each number of a spelt-out spec, and finds the fields to try.
    pub(super) fn request(&self) -> Result<Request, CodeError> {
        let most = MAX_FIELD_SIZE as usize - 1;
        check_range("n", self.n, 2..=most)?;
        check_range("k", self.k, 1..=most - 1)?;
        check_range("t", self.t, 1 - usize::from(self.d.is_some())..=most / 2)?;
        check_range("d", self.d, 2..=most)?;
        check_range("first-root", self.first_root.map(|c| c as usize), 0..=most)?;
        check_range("root-step", self.root_step.map(|s| s as usize), 1..=most)?;
        let q = self.q.unwrap_or(2);
        let (p, s) = modulus::prime_power(q).ok_or_else(|| {
            CodeError::Parameter(format!(
                "--q {q} is no alphabet: it must be a power of a prime, from 2 to {MAX_FIELD_SIZE}"
            ))
        })?;
        let reed_solomon = self.name == "rs";
        let fixed_m = self.fixed_degree(p)?.or((reed_solomon && self.q.is_some()).then_some(s));
        match fixed_m {
            Some(m) if reed_solomon && self.q.is_some() && m != s => Err(CodeError::Parameter(format!(
                "the alphabet of a Reed-Solomon code is its field, but --q {q} is not {p}^{m}: drop one of \
                 the two, or name a `bch` code"
            ))),
            Some(m) if !m.is_multiple_of(s) => Err(CodeError::Parameter(format!(
                "GF({q}) does not lie in GF({p}^{m}): m must be a multiple of {s}"
            ))),
            _ => Ok(Request {
                p,
                q: (!reed_solomon).then_some(q),
                fixed_m,
                first_root: self.first_root.unwrap_or(1),
                root_step: self.root_step.unwrap_or(1),
                n: self.n,
                k: self.k,
                t: self.t,
                d: self.d,
            }),
        }
    }

    /// The degree that `--m` or `--poly` demands.
    fn fixed_degree(&self, p: u32) -> Result<Option<u32>, CodeError> {
        if let Some(m) = self.m {
            Field::checked_size(p, m)?;
        }
        let Some(text) = &self.polynomial else { return Ok(self.m) };
        let polynomial = modulus::parse(text, p)?;
        let degree = Field::degree_of(p, polynomial)?;
        match self.m {
            Some(m) if m != degree => Err(CodeError::Field(format!(
                "--poly {} has degree {degree}, but --m is {m}: it must be the field's polynomial, with its \
                 term x^{m}",
                modulus::spell(polynomial, p)
            ))),
            // A polynomial that gives no field is the cause to name, not the lengths that do not fit it.
            _ => Field::with_polynomial(p, polynomial, self.alpha).map(|_| Some(degree)),
        }
    }
}

fn check_range(name: &str, value: Option<usize>, range: RangeInclusive<usize>) -> Result<(), CodeError> {
    match value {
        Some(value) if !range.contains(&value) => Err(CodeError::Parameter(format!(
            "{name} = {value} is out of range: it must be {} to {}",
            range.start(),
            range.end()
        ))),
        _ => Ok(()),
    }
}
