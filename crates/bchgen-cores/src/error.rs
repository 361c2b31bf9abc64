//! Why a core cannot be built.

/// Why a core cannot be built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options ask for what cannot be had. The text names the cause and the fix.
    #[error("{0}")]
    Refused(String),
    /// The circuit is not valid Verilog, as when its name is a keyword.
    #[error(transparent)]
    Circuit(#[from] bchgen_rtl::Error),
}

/// Returns `Error::Refused` with a formatted reason.
macro_rules! refuse {
    ($($reason:tt)+) => { return Err($crate::Error::Refused(format!($($reason)+))) };
}
pub(crate) use refuse;
