//! Plans and builds the encoder and decoder circuits of bchgen.
//!
//! This crate is internal to bchgen: its interface may change in any release.
//!
//! A [`Plan`] takes every decision about a core, and the units then build what it says. Each folder uses
//! only those above it:
//!
//! | Folder | Holds |
//! | --- | --- |
//! | `arithmetic` | a field's sums, products and linear maps, as circuits |
//! | `plan` | the decisions: lanes, key equation, solver, and what the device favours |
//! | `kit` | what units are made of: typed ports, staged signals, the word's record, loop registers |
//! | `stream` | the AXI4-Stream input and output sides, the buffer, and the sorting of frames |
//! | `encode`, `decode` | the datapaths, a unit to a file |
//! | `top` | whole cores and their timing: an input side, a datapath and an output side |

mod arithmetic;
mod bits;
mod decode;
mod encode;
mod error;
mod kit;
mod options;
mod plan;
mod stream;
mod top;

pub use arithmetic::{element_bits, encode_element};
pub use error::Error;
pub use options::{Emit, Flag, FlagGroup, FlagValue, LaneOrder, OnFail, Options, Timescale, flags};
pub use plan::{
    Equation, Folding, Gearbox, Packing, PackingObstacle, Plan, Portion, Shape, Solver, packing_obstacle,
};
pub use top::{Moment, Schedule};
