//! `--generator`: the flags of the code that has a given generator polynomial.

mod spelling;

use bchgen_code::{Code, CodeSpec, Element, Symbol};

use self::spelling::{Coefficient, Spelling};
use super::description::Setting;
use super::field::{DEGREES, Embedding, RootField};
use super::runs::best_runs;
use crate::error::{Error, Result};

/// In a larger field, a Reed-Solomon generator is tried with the default polynomial alone.
const LARGEST_SEARCHED: usize = 12;

/// What stands beside `--generator`.
pub(crate) struct Beside<'a> {
    /// CODE with all the other flags.
    pub(crate) spec: CodeSpec,
    pub(crate) is_binary: bool,
    pub(crate) m: Option<u32>,
    pub(crate) polynomial: Option<&'a str>,
    pub(crate) alpha: Option<u32>,
    pub(crate) has_length: bool,
    pub(crate) has_distance: bool,
}

/// The spec of the code with this generator, and a warning if the text could be read in another way too.
pub(crate) fn resolve(text: &str, beside: &Beside) -> Result<(CodeSpec, Option<String>)> {
    let refuse = |cause: String| Error::BadInput(format!("--generator {}: {cause}", spelling::shown(text)));
    let spellings = spelling::parse(text, beside.is_binary).map_err(refuse)?;
    let field = beside.field()?;
    let outcomes: Vec<_> = spellings.iter().map(|spelling| beside.find(spelling, field.as_ref())).collect();
    let mut found =
        spellings.iter().zip(&outcomes).filter_map(|(spelling, spec)| Some((spelling, spec.as_ref().ok()?)));
    let Some((taken, spec)) = found.next() else {
        let causes = spellings
            .iter()
            .zip(outcomes)
            .filter_map(|(spelling, outcome)| Some((spelling.name, outcome.err()?)));
        let causes = causes.map(
            |(name, cause)| if spellings.len() > 1 { format!("read as {name}, {cause}") } else { cause },
        );
        return Err(refuse(causes.collect::<Vec<_>>().join(". Or, ")));
    };
    let warning = found.next().map(|(other, _)| {
        format!(
            "--generator {} is read as {}, but as {} it names a code too; write 0b, 0o or 0x before it, or write it in powers of x",
            spelling::shown(text), taken.name, other.name
        )
    });
    Ok((spec.clone(), warning))
}

impl Beside<'_> {
    /// Some Reed-Solomon code over the field of `--poly`.
    fn field(&self) -> Result<Option<Code>> {
        let Some(polynomial) = self.polynomial else {
            return if self.alpha.is_some() {
                Err(Error::bad_input("beside --generator, --alpha needs --poly"))
            } else {
                Ok(None)
            };
        };
        let spec = self.m.into_iter().fold(CodeSpec::new("rs").d(2).polynomial(polynomial), CodeSpec::m);
        Ok(Some(self.alpha.into_iter().fold(spec, CodeSpec::alpha).resolve()?))
    }

    /// The code in the smallest field that has one.
    fn find(&self, spelling: &Spelling, field: Option<&Code>) -> std::result::Result<CodeSpec, String> {
        let fixed = field.map(Code::symbol_bits).or(self.m.map(|m| m as usize));
        if spelling.has_powers_of_alpha() && fixed.is_none() && !self.has_length {
            return Err("its powers of a do not tell the field; give --poly or --m".into());
        }
        let mut unfit = None;
        for m in DEGREES.filter(|&m| fixed.is_none_or(|fixed| fixed == m) && spelling.fits(m)) {
            let mut specs = Vec::new();
            for setting in self.settings(RootField::of_degree(m), field) {
                match self.spec_in(setting, spelling) {
                    Some(Ok(spec)) if setting.symbols.is_none_or(|symbols| symbols.0.x == 1) => {
                        return Ok(spec.1);
                    }
                    Some(Ok(spec)) => specs.push(spec),
                    Some(Err(cause)) => drop(unfit.get_or_insert(cause)),
                    None => {}
                }
            }
            match &specs[..] {
                [] => {}
                [only] => return Ok(only.1.clone()),
                [first, second, ..] => {
                    return Err(format!(
                        "it is a generator over both {:#x} and {:#x}; give the field's --poly",
                        first.0, second.0
                    ));
                }
            }
        }
        let place = fixed.map_or("any field that was tried".into(), |m| format!("GF(2^{m})"));
        let (kind, advice) = match self.is_binary {
            true => ("binary BCH", "check it, with its top term; the field's polynomial goes with --poly"),
            false => ("Reed-Solomon", "check it, and give the field's --poly"),
        };
        Err(unfit.unwrap_or(format!(
            "its roots are no run of powers in {place}, so it generates no {kind} code; {advice}"
        )))
    }

    /// The field's polynomials to try, the default first.
    fn settings(&self, field: &'static RootField, given: Option<&Code>) -> Vec<Setting> {
        let setting = |symbols| Setting { field, is_binary: self.is_binary, symbols };
        match given {
            Some(code) => vec![setting(Some((Embedding::of(code), self.alpha.map(|alpha| alpha as Symbol))))],
            None if self.is_binary => vec![setting(None)],
            None => {
                let all =
                    field.embeddings().take(if field.degree > LARGEST_SEARCHED { 1 } else { usize::MAX });
                all.map(|symbols| setting(Some((symbols, symbols.other_alpha())))).collect()
            }
        }
    }

    /// None if the roots are no run here, and an error if they are, but the other flags do not agree. A spec comes
    /// with its field's polynomial.
    fn spec_in(
        &self,
        setting: Setting,
        spelling: &Spelling,
    ) -> Option<std::result::Result<(u32, CodeSpec), String>> {
        let (field, degree) = (setting.field, spelling.degree());
        let (symbols, alpha) = setting.symbols.unwrap_or((Embedding::identity(field), None));
        let base = alpha.map_or(symbols.x, |alpha| symbols.exponent(alpha));
        let element = |coefficient| match coefficient {
            Coefficient::Number(value) => symbols.element(value),
            Coefficient::Power(power) => field.power(power.rem_euclid(field.order as i64) as usize * base),
        };
        let generator: Vec<Element> = spelling.expand(field, element);
        let roots = if self.is_binary { field.binary_roots(&generator) } else { field.roots(&generator) };
        let count = |&root: &usize| if self.is_binary { field.conjugates(root).count() } else { 1 };
        if roots.iter().map(count).sum::<usize>() != degree {
            return None;
        }
        let runs = best_runs(field, &roots, self.is_binary, degree + 1);
        let description =
            setting.describe(runs.into_iter().filter(|run| run.degree(field, self.is_binary) == degree))?;
        let spec = description.apply(self.spec.clone());
        let spec = if self.has_distance { spec } else { spec.d(description.distance) };
        let own = format!(
            "it has degree {degree} and gives d = {} in GF(2^{})",
            description.distance, field.degree
        );
        Some(match spec.resolve() {
            Ok(code) if code.n() - code.k() == degree => Ok((code.field().polynomial(), spec)),
            Ok(code) => Err(format!(
                "{own}, but the other flags ask for ({},{}); drop --t or --d",
                code.n(),
                code.k()
            )),
            Err(cause) => Err(format!("{own}, but {cause}")),
        })
    }
}
