//! Why a circuit is not valid.

/// A mistake in the description of a circuit, with the place where it was made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("module `{module}`, `{signal}`: {problem}")]
#[non_exhaustive]
pub struct Error {
    /// The module that holds the mistake.
    pub module: String,
    /// The signal, memory or instance concerned.
    pub signal: String,
    /// What is wrong with it.
    pub problem: String,
}

impl Error {
    pub(crate) fn new(module: &str, signal: &str, problem: impl Into<String>) -> Self {
        Self { module: module.into(), signal: signal.into(), problem: problem.into() }
    }
}
