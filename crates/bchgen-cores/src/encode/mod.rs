//! The encoder's datapath.

mod alignment;
pub(crate) mod datapath;
mod outgoing;
pub(crate) mod remainder;
mod taps;
