//! Counts the register bits that change, as a measure of a core's dynamic power.

use bchgen_rtl::Bits;

use crate::drive::{Device, Signals};

/// A device that counts its *toggles*: the bits of its registers that change on an edge.
pub struct Metered<'a> {
    device: &'a mut dyn Device,
    /// Each register, with its value.
    registers: Vec<(usize, Bits)>,
    toggles: Vec<u64>,
    changed: Option<usize>,
}

impl<'a> Metered<'a> {
    /// Starts the count.
    pub fn new(device: &'a mut dyn Device) -> Self {
        let registers = device.signals().registers().iter().map(|&signal| (signal, device.get(signal)));
        Self { registers: registers.collect(), device, toggles: Vec::new(), changed: None }
    }

    /// The toggles of each edge so far.
    pub fn toggles(&self) -> &[u64] {
        &self.toggles
    }

    /// A register that the latest edge changed, if any did.
    pub fn changed(&self) -> Option<usize> {
        self.changed
    }
}

impl Device for Metered<'_> {
    fn name(&self) -> &str {
        self.device.name()
    }

    fn signals(&self) -> &Signals {
        self.device.signals()
    }

    fn set(&mut self, signal: usize, value: &Bits) {
        self.device.set(signal, value);
    }

    fn settle(&mut self) {
        self.device.settle();
    }

    fn get(&self, signal: usize) -> Bits {
        self.device.get(signal)
    }

    fn tick(&mut self) {
        self.device.tick();
        let mut toggles = 0;
        self.changed = None;
        for (signal, old) in &mut self.registers {
            let new = self.device.get(*signal);
            if new != *old {
                *old ^= &new;
                toggles += std::mem::replace(old, new).count_ones() as u64;
                self.changed.get_or_insert(*signal);
            }
        }
        self.toggles.push(toggles);
    }
}
