//! A core as seen from its ports, and the drivers that move frames through them.

mod activity;
mod batches;
pub(crate) mod bus;
mod decoder;
mod device;
mod error_list;
pub(crate) mod frame;
pub(crate) mod interface;
mod lanes;
mod leeway;
mod lengths;
mod packing;
mod planned;
pub(crate) mod ports;
mod recorder;
mod status;
mod word;

pub use activity::Metered;
pub use batches::{decode_in_batches, suits_batches};
pub use decoder::{DecoderDriver, Outcome};
pub use device::{Circuit, Device, Signals};
pub use frame::{Answer, Beat, Frame};
pub use interface::{CoreKind, Inputs, Interface, Pin, Promise};
pub use lanes::{LaneAnswers, LaneDecoder, LaneFrames, to_planes};
pub use leeway::{Leeway, Rule};
pub use packing::Tail;
pub use ports::Transfers;
pub use recorder::{Commentary, Recorder};
pub use status::StatusField;
