//! A code from its name, and as a line of text.

use std::fmt;
use std::str::FromStr;

use super::CodeSpec;
use crate::code::Parameters;
use crate::mask::Mask;
use crate::{Basis, Code, CodeError, modulus};

impl FromStr for Code {
    type Err = CodeError;

    /// Reads `bch:15,7`, `rs:204,188` or the name of a preset.
    fn from_str(name: &str) -> Result<Self, CodeError> {
        CodeSpec::new(name).resolve()
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code({self})")
    }
}

/// One line that states the code.
impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // No `..`, so that a new parameter is not left out here.
        let Parameters {
            field,
            q,
            n,
            k,
            d,
            first_root: _,
            root_step: _,
            extended,
            basis,
            mask,
            punctured,
            error_limit,
            blank_limit,
            variable_length,
        } = self.parameters();
        if let Some(preset) = self.preset() {
            write!(f, "{}: ", preset.name())?;
        }
        match q {
            2 => write!(f, "binary BCH")?,
            _ if self.is_reed_solomon() => write!(f, "Reed-Solomon")?,
            q => write!(f, "{q}-ary BCH")?,
        }
        write!(f, " ({n},{k}), t = {}, d = {d}, {field}", self.t())?;
        write!(f, " over {}", modulus::spell(field.polynomial(), field.characteristic()))?;
        if !field.alpha_is_x() {
            write!(f, " with a = {}", field.alpha())?;
        }
        write!(f, ", {} {}", if self.d() == 2 { "root" } else { "roots" }, self.root_range())?;
        if self.n() < self.natural_length() {
            write!(f, ", shortened from {}", self.natural_length())?;
        }
        if *extended {
            write!(f, ", extended to {} bits", self.length())?;
        }
        if *punctured > 0 {
            write!(f, ", punctured by {punctured} to {}", self.length())?;
        }
        if *variable_length {
            write!(f, ", variable length {} to {}", self.parity_length() + 1, self.length())?;
        }
        match error_limit {
            Some(0) => write!(f, ", detecting errors only")?,
            Some(errors) => write!(f, ", correcting at most {errors}")?,
            None => {}
        }
        if let Some(zeros) = blank_limit {
            write!(f, ", blank up to {zeros} {}", if *zeros == 1 { "zero" } else { "zeros" })?;
        }
        if *basis != Basis::Polynomial {
            write!(f, ", {basis} basis")?;
        }
        match mask {
            Mask::None => Ok(()),
            Mask::Hex(digits) if digits.len() > 32 => write!(f, ", mask {}...", &digits[..32]),
            mask => write!(f, ", mask {mask}"),
        }
    }
}
