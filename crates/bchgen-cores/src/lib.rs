//! Plans and builds the encoder and decoder circuits of bchgen.
//!
//! This crate is internal to bchgen: its interface may change in any release.
//!
//! A [`Plan`] takes every decision about a core: how symbols are spread over lanes and clocks, which
//! solver is smallest for the time that a word gives it, and how deep each pipeline is. The units, a file
//! each, then build what the plan says, in whatever field their arithmetic stands for:
//!
//! ```text
//! encoder:  framer -> remainder -> skid
//!
//! decoder:  framer -+-> syndrome -> solver -> chien -+-> verdict -+-> corrector -> skid
//!                   |                                +-> forney --+
//!                   +-> buffer -----------------------------------+
//! ```

mod arithmetic;
mod buffer;
mod channel;
mod chien;
mod combinational;
mod corrector;
mod decoder;
mod encoder;
mod erasures;
mod error;
mod forney;
mod framer;
mod gather;
mod holdback;
mod options;
mod plan;
mod ports;
mod remainder;
mod scaler;
mod sequencer;
mod skid;
mod solver;
mod syndrome;
mod unit;
mod verdict;

pub use arithmetic::{element_bits, encode_element};
pub use error::Error;
pub use options::{Emit, LaneOrder, OnFail, Options};
pub use plan::{Equation, Folding, Moment, Plan, Schedule, Shape, Solver};
