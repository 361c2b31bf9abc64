//! The command line of `generate`, for Rust.

use bchgen_code::CodeSpec;
use bchgen_cores::{Emit, LaneOrder, OnFail, Options};

use crate::design::Design;
use crate::error::Result;

/// A core to [`generate`](crate::generate()). Each method stands for the flag of the same name, and what is
/// not set has that flag's default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Request {
    code: CodeSpec,
    options: Options,
    parameterised: bool,
    name: Option<String>,
}

macro_rules! option_setters {
    ($($(#[$doc:meta])* $name:ident: $kind:ty;)*) => {$(
        $(#[$doc])*
        pub fn $name(mut self, $name: $kind) -> Self {
            self.options.$name = $name.into();
            self
        }
    )*};
}

impl Request {
    /// A core for one code, or for a family such as `rs:60,48+rs:40,36`.
    pub fn new(code: CodeSpec) -> Self {
        Self { code, options: Options::default(), parameterised: false, name: None }
    }

    /// What the names of all modules and files begin with.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    option_setters! {
        /// Symbols a clock.
        width: usize;
        /// Where a beat's first symbol sits.
        lane_order: LaneOrder;
        /// What the decoder sends.
        emit: Emit;
        /// What the decoder does with a word that it cannot correct.
        on_fail: OnFail;
        /// Whether the decoder takes erasure flags.
        erasures: bool;
        /// The clocks that a word may take.
        word_interval: usize;
        /// The most clocks from a word's first beat in to its first beat out.
        max_latency: usize;
        /// The words in a frame.
        interleave: usize;
        /// Whether the core is pure logic, with no clock and no handshake.
        combinational: bool;
    }

    /// Whether to write the library whose code is set by Verilog parameters.
    pub fn parameterised(mut self, parameterised: bool) -> Self {
        self.parameterised = parameterised;
        self
    }

    pub(super) fn design(&self) -> Result<Design> {
        Design::new(self.code.resolve_family()?, self.options.clone(), self.parameterised)
    }

    pub(super) fn given_name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}
