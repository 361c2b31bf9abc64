//! End-to-end tests: each module runs the `bchgen` binary as a user would.

mod common;

mod encode;
mod help;
mod installer;
