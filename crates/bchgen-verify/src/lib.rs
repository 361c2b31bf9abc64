//! Checks the circuits of bchgen against a cycle model and outside simulators.
//!
//! This crate is internal to bchgen: its interface may change in any release.
//!
//! A [`Bench`] plays a [`Stimulus`] into a [`Device`], such as a [`Circuit`] in the built-in simulator. On
//! every clock each [`Model`] says what it expects of the device's signals, and the outside simulators run
//! the [`Verilog`] on the same inputs. The first difference is the [`Mismatch`] of the
//! [`Report`]. All that the stimulus and the golden model know of a core is its [`Interface`].
//!
//! Each folder uses only those above it:
//!
//! | Folder | What it holds |
//! | --- | --- |
//! | `drive` | a core's ports, the frames that pass them, and drivers for a decoder |
//! | `stimulus` | sequences of frames, stall profiles and error patterns |
//! | `outside` | Verilator and Icarus Verilog |
//! | `report` | coverage, waveforms and JUnit XML |
//! | `bench` | the run that joins them, and its scoreboard |
//! | `foreign` | a user's own Verilog behind a port map |
//! | `model` | the cycle model of a planned core |
//! | `textbook` | the scope of a waveform that shows the textbook's work on each word |
//! | `library` | the parameterised library as a device and a model |
//! | `campaign` | exhaustive runs, and the configurations of the sweep |

mod bench;
mod campaign;
mod drive;
mod error;
mod foreign;
pub mod library;
mod model;
mod outside;
mod report;
mod stimulus;
mod textbook;

pub use bench::{Bench, Clock, Mismatch, Model, Probe, Report};
pub use campaign::{Configuration, Damage, Miss, Pass, configuration};
pub use drive::{
    Answer, Beat, Circuit, Commentary, CoreKind, DecoderDriver, Device, Frame, Inputs, Interface,
    LaneAnswers, LaneDecoder, LaneFrames, Leeway, Metered, Outcome, Pin, Promise, Recorder, Rule, Signals,
    StatusField, Tail, Transfers, decode_in_batches, suits_batches, to_planes,
};
pub use error::Error;
pub use foreign::{Connection, Fault, Findings, Foreign, Speed, Tap, Terms, Tie};
pub use model::{CycleModel, check};
pub use outside::{BlackBox, Sources, VERILATOR_GUARDS, Verilog};
pub use report::{Coverage, History, Legend, TestCase, Verdict, View, junit};
pub use stimulus::{Channel, Effort, Numbered, Patterns, Stimulus, SymbolError, Weight};
pub use textbook::Textbook;
