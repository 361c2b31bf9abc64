//! Shows a run to the outside simulators, a batch of clocks at a time.

use crate::bench::Mismatch;
use crate::drive::Device;
use crate::error::Error;
use crate::outside::Outside;
use crate::outside::rows::Rows;
use crate::report::history::{Batch, History};

/// A batch ends at so many clocks, or at so many 64-bit words.
pub(crate) const BATCH_CLOCKS: usize = 2048;
const BATCH_WORDS: usize = 1 << 20;

/// The outside simulators, and the clocks that they have still to be shown.
pub(crate) struct Cosimulation {
    pub simulators: Vec<Box<dyn Outside>>,
    pub inputs: Rows,
    pub observed: Rows,
    /// The clock of the first row.
    pub start: u64,
    /// Nothing is defined before the first reset has acted, or the first word has filled the stages.
    pub unchecked: u64,
    pub registers: usize,
    pub absent: Vec<String>,
    pub history: History,
}

impl Cosimulation {
    /// Records a clock. True if the batch is full.
    pub fn sample(&mut self, device: &dyn Device) -> bool {
        self.inputs.sample(device);
        self.observed.sample(device);
        self.inputs.len() >= BATCH_CLOCKS || self.observed.words.len() >= BATCH_WORDS
    }

    /// Shows the batch to each simulator. Returns the earliest mismatch, which may be a model's `first`.
    pub fn replay(&mut self, device: &str, mut first: Option<Mismatch>) -> Result<Option<Mismatch>, Error> {
        if self.inputs.words.is_empty() {
            return Ok(first);
        }
        let take = |rows: &mut Rows| std::mem::replace(rows, Rows::new(&rows.layout.clone()));
        let (inputs, observed, start) = (take(&mut self.inputs), take(&mut self.observed), self.start);
        self.start += inputs.len() as u64;
        let value = |rows: &Rows, clock: u64, path: &str| {
            rows.layout.find(path).map(|column| format!("{:?}", rows.get((clock - start) as usize, column)))
        };
        let mut scopes = Vec::new();
        for simulator in &mut self.simulators {
            let replay =
                simulator.replay(&inputs, &observed, self.unchecked.saturating_sub(start) as usize)?;
            let name = simulator.name().to_string();
            match (replay.difference.map(|found| (start + found.row as u64, found)), &mut first) {
                (Some((clock, found)), earlier)
                    if earlier.as_ref().is_none_or(|known| clock < known.clock) =>
                {
                    let due = (device.into(), value(&observed, clock, &found.path).unwrap_or_default());
                    let due = Some(due).filter(|_| name != device);
                    let values = due.into_iter().chain([(name.clone(), found.value)]).collect();
                    *earlier = Some(Mismatch { clock, signal: found.path, values, context: None });
                }
                (_, Some(Mismatch { clock, signal, values, .. })) if name != device => {
                    values.extend(value(&replay.rows, *clock, signal).map(|value| (name.clone(), value)));
                }
                _ => {}
            }
            scopes.push((
                format!("{}.", name.split(' ').next().unwrap_or_default().to_lowercase()),
                replay.rows,
            ));
        }
        scopes.splice(0..0, [(String::new(), inputs), (String::new(), observed)]);
        self.history.push(Batch { start, scopes });
        Ok(first)
    }
}
