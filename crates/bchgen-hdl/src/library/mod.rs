//! The parameterised Verilog library: its scope, its timing and its files.

mod source;

use bchgen_code::{Basis, Code};

use crate::Error;
pub(crate) use source::literal;

/// Edges that a beat spends in registers between the units: two hand-overs, the search's flags and
/// count, and the output register.
const PIPELINE_EDGES: usize = 5;

const SPECIALISE: &str = "generate a specialised core (without --parameterised)";

/// The values of `M`, `POLY`, `N`, `T` and `W` that make the library a given code.
///
/// ```
/// use bchgen_hdl::Parameters;
///
/// let parameters = Parameters::new(&"bch:255,223".parse()?, 8)?;
/// assert_eq!(parameters.values(), [("M", 8), ("POLY", 0x11d), ("N", 255), ("T", 4), ("W", 8)]);
/// assert_eq!((parameters.latency(), parameters.word_interval()), (77, 42));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameters {
    code: Code,
    width: usize,
}

impl Parameters {
    /// The parameters for `code` at `width` bits a beat.
    ///
    /// # Errors
    ///
    /// If `code` is not a plain narrow-sense binary BCH code, if `width` is not 1 to its length, or if it
    /// leaves spare lanes that the code fills with ones.
    pub fn new(code: &Code, width: usize) -> Result<Self, Error> {
        check_scope(code)?;
        if !(1..=code.n()).contains(&width) {
            return Err(Error::Width { width, length: code.n() });
        }
        check_padding(code, width)?;
        Ok(Self { code: code.clone(), width })
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The bits in a beat, `W`.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Each Verilog parameter with its value.
    pub fn values(&self) -> [(&'static str, usize); 5] {
        let (poly, code) = (self.code.field().polynomial() as usize, &self.code);
        [("M", self.m()), ("POLY", poly), ("N", code.n()), ("T", code.t()), ("W", self.width)]
    }

    /// The edges from a word's first beat into an empty decoder to its first beat out.
    pub fn latency(&self) -> usize {
        // A message of one beat carries the verdict, so it waits for the whole search.
        let wait = if self.message_beats() == 1 { self.beats() - 1 } else { 0 };
        self.beats() + self.solver_clocks() + PIPELINE_EDGES + wait
    }

    /// The clocks a word that the decoder sustains.
    pub fn word_interval(&self) -> usize {
        // The solver spends one more clock loading, and one handing over.
        self.beats().max(self.solver_clocks() + 2)
    }

    /// The width of the decoder's `m_axis_tuser`, which is `{count, fail}`.
    pub fn status_bits(&self) -> usize {
        self.count_bits() + 1
    }

    /// The library as (module name, text of its `.v` file), with these parameters as the defaults. Every
    /// module's name begins with `name`, and `header_lines` stand as comments below its description.
    ///
    /// # Errors
    ///
    /// If `name` is not a Verilog identifier.
    pub fn files(&self, name: &str, header_lines: &[String]) -> Result<Vec<(String, String)>, Error> {
        Error::check_name(name)?;
        Ok(source::files(name, &self.values(), header_lines))
    }

    /// The library as the blocks print it: one text for all codes, so that they can share it.
    pub(crate) fn shared_files() -> Vec<(String, String)> {
        source::files(source::PREFIX, &[], &[])
    }

    /// The name of a unit's module in [`Self::shared_files`].
    pub(crate) fn shared_module(unit: &str) -> String {
        format!("{}_{unit}", source::PREFIX)
    }

    pub(crate) fn m(&self) -> usize {
        self.code.field().degree() as usize
    }

    pub(crate) fn beats(&self) -> usize {
        self.code.n().div_ceil(self.width)
    }

    pub(crate) fn message_beats(&self) -> usize {
        self.code.k().div_ceil(self.width)
    }

    /// The lanes of a word's last beat that lie past its end.
    pub(crate) fn spare_lanes(&self) -> usize {
        self.beats() * self.width - self.code.n()
    }

    pub(crate) fn count_bits(&self) -> usize {
        counter_bits(self.code.t() + 1)
    }

    pub(crate) fn solver_clocks(&self) -> usize {
        2 * self.code.t() * (self.code.t() + 1)
    }
}

/// The width of a register that takes `states` values.
pub(crate) fn counter_bits(states: usize) -> usize {
    rust_hdl::prelude::clog2(states).max(1)
}

/// Where all ones is a codeword already, the mask `erased` is zero, and all that it changes is the padding.
fn check_padding(code: &Code, width: usize) -> Result<(), Error> {
    if !code.pads_with_ones() || code.n().is_multiple_of(width) {
        return Ok(());
    }
    Err(Error::OutsideLibrary {
        limit: "pads a word's last beat with zeros, where --mask erased needs ones".into(),
        fix: format!("use a width that divides {}, drop --mask, or {SPECIALISE}", code.n()),
    })
}

fn check_scope(code: &Code) -> Result<(), Error> {
    let refuse = |limit: &str, fix: String| Err(Error::OutsideLibrary { limit: limit.into(), fix });
    let unless = |remedy: &str| format!("{remedy}, or {SPECIALISE}");
    if code.q() != 2 {
        refuse(&format!("is binary, but this code has {} symbols", code.q()), SPECIALISE.into())
    } else if code.first_root() != 1 || code.root_step() != 1 {
        let limit = "has the roots alpha^1 to alpha^2T only";
        refuse(limit, unless("use --first-root 1 and --root-step 1"))
    } else if code.field().alpha() != 2 {
        refuse("takes x as alpha", unless("use a primitive --poly and no --alpha"))
    } else if code.extended() {
        refuse("has no extension bit", unless("name a code without --extended"))
    } else if code.variable_length() {
        refuse("takes words of one length", unless("drop --variable-length"))
    } else if code.punctured() > 0 {
        refuse("sends all its parity", unless("drop --puncture"))
    } else if code.error_limit().is_some() {
        refuse("corrects all T errors", unless("drop --correct"))
    } else if code.blank_limit().is_some() {
        refuse("takes erased flash for a word like any other", unless("drop --blank"))
    } else if code.basis() != Basis::Polynomial || code.mask().iter().any(|&bit| bit != 0) {
        refuse("applies no mask and no change of basis", unless("name a code without them"))
    } else if code.d() != 2 * code.t() + 1 {
        let same_generator = format!("use --d {}, which has the same codewords", code.d() + 1);
        refuse(&format!("needs an odd distance 2T + 1, not {}", code.d()), unless(&same_generator))
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests;
