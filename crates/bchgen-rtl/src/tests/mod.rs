//! Tests that span the crate's modules.

mod engines;
mod faults;
mod folding;
mod mistakes;
mod printing;
pub(crate) mod random;
mod tools;
mod waveform;
