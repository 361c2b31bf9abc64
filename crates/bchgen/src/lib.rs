//! Generates small, fast, verified Verilog for BCH and Reed-Solomon codes.
//!
//! This crate is the `bchgen` command, which parses, calls the other crates, and prints. Its stable Rust
//! interface is [`generate()`], which turns a [`Request`] into the files of a [`Core`].

mod check;
mod cli;
mod code_args;
mod commands;
mod config;
mod core_args;
mod design;
mod error;
mod generate;
mod manifest;
mod number;
mod output;
mod subject;
mod target;
mod unicode;
mod waveform;
mod words;
mod workers;

pub use bchgen_code::CodeSpec;
pub use bchgen_cores::{Emit, LaneOrder, OnFail};
pub use generate::{Core, Error, Request, generate};

#[doc(hidden)]
pub use cli::run;
