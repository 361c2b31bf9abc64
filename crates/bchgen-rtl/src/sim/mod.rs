//! Simulation, one rising clock edge at a time, with two values a bit.
//!
//! Both engines take the same road. `netlist` flattens the hierarchy, and `updates` finds what guards
//! each load of a register. `lower` has a backend cut every value into cells, which are machine words for
//! `word` and bit planes for `lanes`, and build a `dag` of operations on them. `schedule` orders those
//! into blocks that are skipped while no register wants their results. `machine` holds the cells and runs
//! the programs.

mod dag;
mod lanes;
mod lower;
mod machine;
mod netlist;
#[cfg(test)]
pub(crate) mod reference;
mod schedule;
mod updates;
mod word;

pub use lanes::{LANES, LaneSimulator, Plane};
pub use netlist::SignalId;
pub use word::Simulator;

/// The SplitMix64 generator, which fills registers and memories at power-up.
pub(crate) fn noise(mut state: u64) -> impl FnMut() -> u64 {
    move || {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (state ^ state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }
}
