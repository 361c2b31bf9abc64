//! Measures the area, clock and error rates of the circuits of bchgen.
//!
//! This crate is internal to bchgen: its interface may change in any release.
//!
//! [`synth`] runs Yosys and nextpnr on Verilog.

pub mod synth;
mod table;

pub use table::Table;
