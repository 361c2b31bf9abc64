//! Generates small, fast, verified Verilog for BCH and Reed-Solomon codes.
//!
//! This crate is the command line: it parses, calls the other crates, and prints.

mod cli;
mod code_args;
mod commands;
mod config;
mod error;
mod number;
mod output;
mod unicode;
mod words;

#[doc(hidden)]
pub use cli::run;
