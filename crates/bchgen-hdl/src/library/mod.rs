//! The parameterised Verilog libraries, binary and Reed-Solomon: their parameters, timing and files.

mod scope;
mod source;

use bchgen_code::Code;

use crate::Error;
pub(crate) use source::literal;

/// Edges that a beat spends in registers between the units: two hand-overs, the search's flags and
/// count, and the output register.
const PIPELINE_EDGES: usize = 5;

/// The terms, the flags and the count.
pub(crate) const SEARCH_STAGES: usize = 3;

/// Which of the two libraries a code needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Binary,
    ReedSolomon,
}

/// The values of the Verilog parameters that make the library a given code. There is one library for binary
/// BCH codes and one for Reed-Solomon codes, and the code picks between them.
///
/// ```
/// use bchgen_hdl::Parameters;
///
/// let parameters = Parameters::new(&"bch:255,223".parse()?, 8)?;
/// assert_eq!(parameters.overrides(), [("M", 8), ("POLY", 0x11d), ("N", 255), ("T", 4), ("W", 8)]);
/// assert_eq!((parameters.latency(), parameters.word_interval()), (77, 42));
///
/// let parameters = Parameters::new(&"dvb-t".parse()?, 1)?;
/// assert_eq!(parameters.overrides()[3..6], [("R", 16), ("FIRST_ROOT", 0), ("ROOT_STEP", 1)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameters {
    code: Code,
    width: usize,
}

impl Parameters {
    /// The parameters for `code` at `width` symbols a beat.
    ///
    /// # Errors
    ///
    /// If `code` is not a plain narrow-sense binary BCH code or a plain Reed-Solomon code over GF(2^m), if
    /// `width` is not 1 to its length, or if it leaves spare lanes that the code fills with ones.
    pub fn new(code: &Code, width: usize) -> Result<Self, Error> {
        scope::check_code(code)?;
        if !(1..=code.n()).contains(&width) {
            return Err(Error::Width { width, length: code.n() });
        }
        scope::check_padding(code, width)?;
        Ok(Self { code: code.clone(), width })
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The symbols in a beat, `W`.
    pub fn width(&self) -> usize {
        self.width
    }

    /// `M`, `POLY`, `N`, the strength and `W`, each with its value. The strength is `T` for a binary code,
    /// which has no other parameters, and `R` for a Reed-Solomon code. That has two more, for its roots, so
    /// build an instance from [`Self::overrides`].
    pub fn values(&self) -> [(&'static str, usize); 5] {
        let (poly, code) = (self.code.field().polynomial() as usize, &self.code);
        let strength = match self.family() {
            Family::Binary => ("T", code.t()),
            Family::ReedSolomon => ("R", self.syndromes()),
        };
        [("M", self.m()), ("POLY", poly), ("N", code.n()), strength, ("W", self.width)]
    }

    /// Every parameter of the encoder and the decoder with its value, in the order of their declaration.
    pub fn overrides(&self) -> Vec<(&'static str, usize)> {
        let mut all = self.values().to_vec();
        if self.family() == Family::ReedSolomon {
            let roots = [("FIRST_ROOT", self.code.first_root()), ("ROOT_STEP", self.code.root_step())];
            all.splice(4..4, roots.map(|(name, value)| (name, value as usize)));
        }
        all
    }

    /// The edges from a word's first beat into an empty decoder to its first beat out.
    pub fn latency(&self) -> usize {
        // A message of one beat carries the verdict, so it waits for the whole search.
        let wait = if self.message_beats() == 1 { self.beats() - 1 } else { 0 };
        self.beats() + self.solver_clocks() + PIPELINE_EDGES + self.forney_stages() + wait
    }

    /// The clocks a word that the decoder sustains.
    pub fn word_interval(&self) -> usize {
        // The solver spends one more clock loading, and one handing over. Forney's unit takes the solution
        // only when the search has the first beat.
        let held = if self.family() == Family::ReedSolomon { SEARCH_STAGES } else { 0 };
        self.beats().max(self.solver_clocks() + 2 + held)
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
        Ok(source::files(self.family(), name, &self.overrides(), header_lines))
    }

    /// The library as the blocks print it: one text for all codes, so that they can share it.
    pub(crate) fn shared_files(&self) -> Vec<(String, String)> {
        source::files(self.family(), self.shared_name(), &[], &[])
    }

    /// The name of a unit's module in [`Self::shared_files`].
    pub(crate) fn shared_module(&self, unit: &str) -> String {
        format!("{}_{unit}", self.shared_name())
    }

    fn shared_name(&self) -> &'static str {
        match self.family() {
            Family::Binary => "bch",
            Family::ReedSolomon => "rs",
        }
    }

    pub(crate) fn family(&self) -> Family {
        if self.code.q() == 2 { Family::Binary } else { Family::ReedSolomon }
    }

    pub(crate) fn symbol_bits(&self) -> usize {
        self.code.symbol_bits()
    }

    pub(crate) fn beat_bits(&self) -> usize {
        self.width * self.symbol_bits()
    }

    pub(crate) fn syndromes(&self) -> usize {
        self.code.d() - 1
    }

    /// The Verilog's `T`. A code that only detects keeps room for one error, so that no bus is empty.
    pub(crate) fn t(&self) -> usize {
        self.code.t().max(1)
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
        counter_bits(self.t() + 1)
    }

    pub(crate) fn solver_clocks(&self) -> usize {
        match self.family() {
            Family::Binary => 2 * self.t() * (self.t() + 1),
            Family::ReedSolomon => self.syndromes() * (self.t() + 2),
        }
    }

    /// The k of each power b^(2^k - 1) on the way to the inverse of b: from 1 to m - 1, by doubling or adding 1.
    pub(crate) fn inversion_chain(&self) -> Vec<usize> {
        let before = |&k: &usize| (k > 1).then(|| if k % 2 == 1 { k - 1 } else { k / 2 });
        let mut chain: Vec<usize> = std::iter::successors(Some(self.m() - 1), before).collect();
        chain.reverse();
        chain
    }

    /// The terms, their sums, each step of the chain, and the quotient. A binary code has no such unit.
    pub(crate) fn forney_stages(&self) -> usize {
        match self.family() {
            Family::Binary => 0,
            Family::ReedSolomon => self.inversion_chain().len() + 2,
        }
    }
}

/// The width of a register that takes `states` values.
pub(crate) fn counter_bits(states: usize) -> usize {
    rust_hdl::prelude::clog2(states).max(1)
}

#[cfg(test)]
mod tests;
