//! The sides of a core whose words share a beat. `plan/packing.rs` says which of them it has.
//!
//! The `unpacker` and the `packer` are both a `gearbox`. What feeds the packer keeps a copy of its level, and so knows
//! ahead of time whether a beat will find room: that is the encoder's framer, or the decoder's `queue`.

mod gearbox;
pub(crate) mod packer;
pub(crate) mod queue;
pub(crate) mod unpacker;

pub(crate) use self::gearbox::packer_has_room;
