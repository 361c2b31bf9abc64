//! How an attempt at a proof ends, and when it must.

use std::time::{Duration, Instant};

use bchgen_host::tool::ToolError;
use bchgen_verify::Error;

use super::Counterexample;

/// What became of a claim.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// It holds, as this method shows.
    Proved(String),
    /// It does not hold.
    Refuted(Counterexample),
    /// Neither is known, for this reason.
    Open(String),
    /// The proofs are not made for this kind of core, for this reason.
    NotAttempted(&'static str),
}

/// Why a proof ends with neither a yes nor a no.
#[derive(Debug)]
pub(crate) enum Stop {
    Open(String),
    Broken(Error),
}

pub(crate) type Attempt<T> = Result<T, Stop>;

impl Stop {
    pub fn open(reason: impl Into<String>) -> Self {
        Self::Open(reason.into())
    }

    pub fn out_of_time() -> Self {
        Self::open("no answer in its share of the time limit")
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match error {
            Error::Tool(ToolError::TimedOut { .. }) => Self::out_of_time(),
            error => Self::Broken(error),
        }
    }
}

/// When to give up.
#[derive(Clone, Copy)]
pub(crate) struct Deadline(Instant);

impl Deadline {
    pub fn after(limit: Duration) -> Self {
        Self(Instant::now() + limit)
    }

    pub fn left(self) -> Attempt<Duration> {
        self.0.checked_duration_since(Instant::now()).ok_or_else(Stop::out_of_time)
    }

    /// An earlier one, for a search that may never end and must leave time for the claims behind it.
    pub fn share(self, parts: u32) -> Self {
        self.left().map_or(self, |left| Self::after(left / parts))
    }
}
