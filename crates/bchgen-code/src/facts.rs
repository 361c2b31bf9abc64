//! A code as plain data, for JSON.

use serde::{Deserialize, Serialize};

use crate::alphabet::Alphabet;
use crate::code::Parameters;
use crate::{Basis, Code, CodeError, CodeSpec, Symbol, mask};

/// What `bchgen info --json` prints. [`Facts::code`] makes the same code from it again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Facts {
    /// The preset that is this very code.
    #[serde(default)]
    pub preset: Option<String>,
    /// The size of the alphabet.
    pub q: u32,
    /// The degree of the field of the roots over its prime field.
    pub m: u32,
    /// The field polynomial.
    pub poly: u32,
    /// The primitive element.
    pub alpha: u32,
    /// The symbols in a word, without the extension bit.
    pub n: usize,
    /// The symbols in a message.
    pub k: usize,
    /// The designed distance, without the extension bit.
    pub d: usize,
    /// The errors that can be corrected.
    pub t: usize,
    /// The exponent of the first root.
    pub first_root: u32,
    /// The exponent s in beta = alpha^s.
    pub root_step: u32,
    /// Whether an even-parity bit follows.
    pub extended: bool,
    /// The mask in hex, `"0"` for none.
    pub mask: String,
    /// Whether the mask was named `erased`, which also makes the padding ones.
    #[serde(default)]
    pub pads_with_ones: bool,
    /// The basis of the transmitted symbols.
    pub basis: Basis,
    /// The parity symbols that are not sent. JSON has the key only if there are any.
    #[serde(default, skip_serializing_if = "is_default")]
    pub puncture: usize,
    /// The most errors that are corrected. JSON has the key only if there is such a limit.
    #[serde(default, skip_serializing_if = "is_default")]
    pub correct: Option<usize>,
    /// The most zeros in a blank word. JSON has the key only if blank words are told apart.
    #[serde(default, skip_serializing_if = "is_default")]
    pub blank: Option<usize>,
    /// Whether n and k are only those of the longest word. JSON has the key only if so.
    #[serde(default, skip_serializing_if = "is_default")]
    pub variable_length: bool,
    /// The generator from its highest power down, as symbols in the polynomial basis.
    pub generator: Vec<Symbol>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Code {
    /// The code as plain data.
    pub fn facts(&self) -> Facts {
        // No `..`, so that a new parameter is not left out of the manifest.
        let Parameters {
            ref field,
            q,
            n,
            k,
            d,
            first_root,
            root_step,
            extended,
            basis,
            mask: _,
            punctured,
            error_limit,
            blank_limit,
            variable_length,
        } = *self.parameters();
        let plain = Alphabet::new(field, q, Basis::Polynomial).expect("this basis suits every field");
        Facts {
            preset: self.preset().map(|preset| preset.name().into()),
            q,
            m: field.degree(),
            poly: field.polynomial(),
            alpha: field.alpha().into(),
            n,
            k,
            d,
            t: self.t(),
            first_root,
            root_step,
            extended,
            mask: mask::to_hex(self.mask(), self.symbol_bits()),
            pads_with_ones: self.pads_with_ones(),
            basis,
            puncture: punctured,
            correct: error_limit,
            blank: blank_limit,
            variable_length,
            generator: self.generator().iter().rev().filter_map(|&element| plain.symbol(element)).collect(),
        }
    }
}

impl Facts {
    /// The code that these facts describe. Facts that contradict each other are refused.
    pub fn code(&self) -> Result<Code, CodeError> {
        let spec = CodeSpec::new("bch")
            .q(self.q)
            .m(self.m)
            .polynomial(self.poly)
            .alpha(self.alpha)
            .n(self.n)
            .k(self.k)
            .d(self.d)
            .t(self.t)
            .first_root(self.first_root)
            .root_step(self.root_step)
            .extended(self.extended)
            .basis(self.basis)
            .puncture(self.puncture)
            .variable_length(self.variable_length)
            .mask(if self.pads_with_ones { "erased" } else { &self.mask });
        let spec = self.correct.into_iter().fold(spec, CodeSpec::correct);
        let code = self.blank.into_iter().fold(spec, CodeSpec::blank).resolve()?;
        if code.facts().generator != self.generator {
            return Err(CodeError::Parameter(format!("the generator given is not that of {code}")));
        }
        Ok(code.called(self.preset.as_deref().unwrap_or_default()))
    }
}
