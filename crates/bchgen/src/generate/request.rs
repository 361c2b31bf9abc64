//! The command line of `generate`, for Rust.

use bchgen_code::CodeSpec;
use bchgen_cores::{Emit, LaneOrder, OnFail, Options, Timescale};

use crate::design::{Design, Extras};
use crate::error::Result;

/// A core to [`generate`](crate::generate()). Each method stands for the flag of the same name, and what is
/// not set has that flag's default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Request {
    code: CodeSpec,
    options: Options,
    parameterised: bool,
    extras: Extras,
    name: Option<String>,
}

macro_rules! option_setters {
    ($($(#[$doc:meta])* $name:ident: $kind:ty $(= $default:expr)? => $group:ident, $value:expr, $help:literal;)+) => {$(
        $(#[$doc])*
        pub fn $name(mut self, $name: $kind) -> Self {
            self.options.$name = $name.into();
            self
        }
    )+};
}

impl Request {
    /// A core for one code, or for a family such as `rs:60,48+rs:40,36`.
    pub fn new(code: CodeSpec) -> Self {
        Self {
            code,
            options: Options::default(),
            parameterised: false,
            extras: Extras::default(),
            name: None,
        }
    }

    /// What the names of all modules and files begin with.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    bchgen_cores::each_option!(option_setters);

    /// Whether to write the library whose code is set by Verilog parameters.
    pub fn parameterised(mut self, parameterised: bool) -> Self {
        self.parameterised = parameterised;
        self
    }

    /// Whether to add the C model and its SystemVerilog package.
    pub fn model(mut self, model: bool) -> Self {
        self.extras.model = model;
        self
    }

    /// Whether to add the checker modules of the port rules.
    pub fn assertions(mut self, assertions: bool) -> Self {
        self.extras.assertions = assertions;
        self
    }

    pub(super) fn design(&self) -> Result<Design> {
        Design::new(self.code.resolve_family()?, self.options.clone(), self.parameterised)?
            .with_extras(self.extras)
    }

    pub(super) fn given_name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}
