//! The two memories between which the words of a frame pass the datapath one after another.

pub(crate) mod sorter;
mod store;
pub(crate) mod weaver;
