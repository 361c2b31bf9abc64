//! On which steps the last stage of a decoder that lists errors has an entry.
//!
//! For a word that is corrected, the golden model says so. The list of a failed or blank word is unspecified, and
//! yet its entries can stall the pipeline, so there the model is told what the circuit does.

use std::collections::VecDeque;
use std::ops::Range;

use crate::drive::{Answer, Frame, Interface};

pub(super) struct Listing {
    interface: Interface,
    /// For the frame that is entering.
    answer: Option<Answer>,
    /// The steps on which the circuit may add entries of its own.
    open: VecDeque<Range<u64>>,
    /// Whether the circuit has an entry now.
    pub circuit_has_entry: bool,
}

impl Listing {
    /// None for a core that sends data.
    pub fn new(interface: Interface) -> Option<Self> {
        let lists_errors = interface.lists_errors();
        lists_errors.then(|| Self {
            interface,
            answer: None,
            open: VecDeque::new(),
            circuit_has_entry: false,
        })
    }

    /// A frame begins to enter.
    pub fn begin(&mut self, frame: &Frame) {
        self.answer = Some(frame.answer(&self.interface));
    }

    /// The frame's beats pass the last stage on `steps`. Gives those that must have an entry, but for the last.
    pub fn book(&mut self, steps: Range<u64>) -> Vec<Range<u64>> {
        let Some(answer) = self.answer.take() else { return Vec::new() };
        self.open.extend((!answer.is_specified()).then(|| steps.clone()));
        let due = answer.due_beats(&self.interface, 0).map(|beat| steps.start + beat as u64);
        due.filter(|step| step + 1 < steps.end).map(|step| step..step + 1).collect()
    }

    /// Whether the circuit has an entry on `step` that it is free to have.
    pub fn has_unspecified_entry(&mut self, step: u64) -> bool {
        while self.open.pop_front_if(|steps| steps.end <= step).is_some() {}
        self.circuit_has_entry && self.open.front().is_some_and(|steps| steps.contains(&step))
    }
}
