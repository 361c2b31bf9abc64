//! The most LUTs in a row between flip-flops, memories and ports.

use std::collections::HashMap;

use super::Family;
use super::netlist::{Direction, Module};

/// The levels of a flattened netlist that is mapped to `family`.
pub(super) fn count(module: &Module, family: Family) -> usize {
    // For each net, the nets that follow it without a clock, and the LUTs on the way there.
    let mut followers: HashMap<usize, Vec<(usize, usize)>> = HashMap::new();
    let mut open_ways: HashMap<usize, usize> = HashMap::new();
    for cell in module.cells.values() {
        for (port, from) in cell.port_nets(Direction::Input) {
            let Some(luts) = family.levels_through(&cell.kind, port) else { continue };
            for to in cell.nets(Direction::Output) {
                followers.entry(from).or_default().push((to, luts));
                *open_ways.entry(to).or_default() += 1;
            }
        }
    }
    let mut settled: Vec<_> = followers.keys().copied().filter(|net| !open_ways.contains_key(net)).collect();
    let mut levels: HashMap<usize, usize> = HashMap::new();
    while let Some(from) = settled.pop() {
        let before = levels.get(&from).copied().unwrap_or(0);
        for (to, luts) in followers.remove(&from).unwrap_or_default() {
            let level = levels.entry(to).or_default();
            *level = (before + luts).max(*level);
            let open = open_ways.entry(to).or_default();
            *open -= 1;
            settled.extend((*open == 0).then_some(to));
        }
    }
    levels.into_values().max().unwrap_or(0)
}
