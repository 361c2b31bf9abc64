//! Why a block or the library's files could not be made.

/// Why a block or the library's files could not be made. Each message names the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The code is not one that the parameterised library covers.
    #[error("the parameterised library {limit}; {fix}")]
    #[non_exhaustive]
    OutsideLibrary {
        /// What the library cannot do.
        limit: String,
        /// What to do instead.
        fix: String,
    },

    /// The symbols a beat are not between 1 and the whole word.
    #[error("a width of {width} does not suit a word of {length} symbols; use 1 to {length}")]
    #[non_exhaustive]
    Width {
        /// The width that was asked for.
        width: usize,
        /// The symbols in a codeword.
        length: usize,
    },

    /// The name cannot begin a Verilog module's name.
    #[error("the name {name:?} {reason}")]
    #[non_exhaustive]
    Name {
        /// The name that was given.
        name: String,
        /// The rule that it breaks.
        reason: String,
    },

    /// The specialised core cannot be built, or not held in this kind of block.
    #[error("{reason}")]
    #[non_exhaustive]
    Core {
        /// The cause and the fix.
        reason: String,
    },

    /// The type of a block does not match the ports of its Verilog module.
    #[error("{module} does not fit this block: {}; declare it as {declaration}", mismatches.join(", "))]
    #[non_exhaustive]
    PortWidths {
        /// The Verilog module.
        module: String,
        /// Each port that differs, with both widths.
        mismatches: Vec<String>,
        /// The Rust type that fits.
        declaration: String,
    },
}

impl Error {
    pub(crate) fn core(reason: impl ToString) -> Self {
        Self::Core { reason: reason.to_string() }
    }

    pub(crate) fn check_name(name: &str) -> Result<(), Self> {
        bchgen_rtl::check_identifier(name).map_err(|reason| Self::Name { name: name.into(), reason })
    }
}
