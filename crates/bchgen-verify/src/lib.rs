//! Checks the circuits of bchgen against a cycle model and outside simulators.
//!
//! This crate is internal to bchgen: its interface may change in any release.

#[cfg_attr(not(test), expect(dead_code, reason = "conversations serve the outside simulators"))]
mod tool;

pub use tool::{Finished, Tool, ToolError};
