//! The decoder's units.
//!
//! ```text
//! beats -+-> syndrome -> solver -> (scaler) -+-> chien -> forney -> verdict -+-> (holdback) -> corrector
//!        |                                   +-> sequencer -----------------+                   ^
//!        +-> buffer ----------------------------------------------------------------------------+
//! ```
//!
//! With `--emit errors`, `error_list` takes the corrector's place, and needs no buffer.
//! `blank` stands before `syndrome` in a core that tells erased flash, and `rotator` in one of a cyclic code.
//! One that corrects nothing has `detector` for all from `solver` to `forney`.
//! In a wide core `shared_forney` may stand for `forney`, and `rest` stops `chien`.

pub(crate) mod blank;
mod chien;
pub(crate) mod corrector;
pub(crate) mod datapath;
mod detector;
pub(crate) mod direct;
mod erasures;
pub(crate) mod error_list;
mod forney;
pub(crate) mod holdback;
pub(crate) mod inverter;
mod limit;
pub(crate) mod rest;
mod rotator;
mod scaler;
mod scaling;
pub(crate) mod sequencer;
mod shared_forney;
pub(crate) mod solution;
pub(crate) mod solver;
pub(crate) mod statistics;
mod syndrome;
mod tally;
mod verdict;
