//! The decoder's units.
//!
//! ```text
//! beats -+-> syndrome -> solver -> (scaler) -+-> chien -> forney -> verdict -+-> (holdback) -> corrector
//!        |                                   +-> sequencer -----------------+                   ^
//!        +-> buffer ----------------------------------------------------------------------------+
//! ```
//!
//! With `--emit errors`, `error_list` takes the corrector's place, and needs no buffer.

mod chien;
pub(crate) mod corrector;
pub(crate) mod datapath;
mod erasures;
pub(crate) mod error_list;
mod forney;
pub(crate) mod holdback;
pub(crate) mod inverter;
mod scaler;
mod scaling;
pub(crate) mod sequencer;
mod solution;
pub(crate) mod solver;
pub(crate) mod statistics;
mod syndrome;
mod tally;
mod verdict;
