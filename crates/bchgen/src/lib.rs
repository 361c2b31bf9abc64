//! Generates small, fast, verified Verilog for BCH and Reed-Solomon codes.
//!
//! This crate is the `bchgen` command, which parses, calls the other crates, and prints. Its stable Rust
//! interface is [`generate()`], which turns a [`Request`] into the files of a [`Core`].
//!
//! The command is behind the default feature `cli`. A `build.rs` needs only [`generate()`], and builds
//! sooner with `default-features = false`.
//!
//! Each folder uses only those above it:
//!
//! | Folder | What it holds |
//! | --- | --- |
//! | `design` | codes and options that go together, and the manifest that records them |
//! | `generate` | from a design to the files of a core |
//! | `formats` | numbers, word files, layouts and printing (feature `cli`) |
//! | `identify` | finds a code from its words or its generator (feature `cli`) |
//! | `cli` | flags, `.toml` files, and a file for each command (feature `cli`) |

// Parts of `design` and `error` serve only commands. The default build still finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

#[cfg(feature = "cli")]
mod cli;
mod design;
mod error;
#[cfg(feature = "cli")]
mod formats;
mod generate;
#[cfg(feature = "cli")]
mod identify;

pub use bchgen_code::CodeSpec;
pub use bchgen_cores::{Emit, LaneOrder, OnFail, Timescale};
pub use generate::{Core, Error, Request, generate};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run;
