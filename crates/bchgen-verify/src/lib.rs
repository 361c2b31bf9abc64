//! Checks the circuits of bchgen against a cycle model and outside simulators.
//!
//! This crate is internal to bchgen: its interface may change in any release.
//!
//! A [`Bench`] plays a [`Stimulus`] into a [`Device`], such as a [`Circuit`] in the built-in simulator. On
//! every clock each [`Model`] says what it expects of the device's signals, and the outside simulators run
//! the [`Verilog`] on the same inputs. The first difference is the [`Mismatch`] of the
//! [`Report`]. All that the stimulus and the golden model know of a core is its [`Interface`].

mod audience;
mod bench;
mod coverage;
mod device;
mod error;
mod exhaustive;
mod frame;
mod gtkwave;
mod history;
mod interface;
mod junit;
mod lanes;
pub mod library;
mod model;
mod mutation;
mod outside;
mod patterns;
mod ports;
mod probe;
pub mod proof;
mod rows;
mod scoreboard;
mod session;
mod stimulus;
mod sweep;
pub mod text;
mod tool;
mod trace;

pub use bench::{Bench, Report};
pub use coverage::Coverage;
pub use device::{Circuit, Device, Signals};
pub use error::Error;
pub use exhaustive::{Damage, Miss, Pass};
pub use frame::{Answer, Beat, Frame};
pub use gtkwave::View;
pub use history::History;
pub use interface::{Core, Inputs, Interface, Promise};
pub use junit::{TestCase, Verdict, junit};
pub use lanes::{LaneAnswers, LaneDecoder, LaneFrames, to_planes};
pub use model::{CycleModel, check};
pub use mutation::{Fate, Mutation};
pub use outside::Verilog;
pub use ports::Moves;
pub use probe::{Clock, Mismatch, Model, Probe};
pub use session::{Outcome, Session};
pub use stimulus::{Channel, Effort, Stimulus};
pub use sweep::configuration;
pub use tool::{Finished, Tool, ToolError};
