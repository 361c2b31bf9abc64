//! Measures the default stimulus: plants single faults in a core, and sees which of them it catches.

use std::sync::Arc;
use std::time::Duration;

use bchgen_cores::Plan;
use bchgen_rtl::{Fault, Module, faults};
use bchgen_verify::{CoreKind, Effort, Error, Interface, Stimulus, check};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::equivalence;
use crate::logic::{Deadline, Stop, Verdict};

/// The seed that `verify` uses unless it is given another.
const USUAL_SEED: u64 = 1;
/// Far more than Yosys needs to read a core.
const READING_LIMIT: Duration = Duration::from_secs(600);

/// What became of one fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Detection {
    /// The stimulus led to a mismatch.
    Caught,
    /// It is proved that no inputs at all make the core behave otherwise at its ports.
    Harmless,
    /// The stimulus missed it, and this is known of it.
    Missed(String),
}

/// A core that faults are planted in.
pub struct Mutation<'a> {
    plan: &'a Plan,
    core: CoreKind,
    module: Arc<Module>,
}

impl<'a> Mutation<'a> {
    /// `module` is the streaming `core` of `plan`.
    pub fn new(plan: &'a Plan, core: CoreKind, module: Arc<Module>) -> Self {
        Self { plan, core, module }
    }

    /// Every fault that can be planted, in a random order.
    pub fn faults(&self, seed: u64) -> Vec<Fault> {
        let mut faults = faults(&self.module);
        faults.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        faults
    }

    /// What becomes of each fault. The proof that one is harmless may take `limit`.
    pub fn judge(&self, faults: &[Fault], limit: Duration) -> Result<Vec<Detection>, Error> {
        let interface = Interface::planned(self.plan, self.core);
        let stimulus = Stimulus { effort: Effort::usual(&interface), ..Stimulus::brief(USUAL_SEED) };
        let mismatch = |module| Ok::<_, Error>(check(self.plan, self.core, &module, &stimulus)?.mismatch);
        // Otherwise every fault would seem to be caught.
        if let Some(mismatch) = mismatch(self.module.clone())? {
            return Err(Error::Shape(format!("it fails with no fault planted: {mismatch}")));
        }
        let read = |module: &Arc<Module>| equivalence::read(module, Deadline::after(READING_LIMIT));
        let original = read(&self.module).map_err(|stop| match stop {
            Stop::Open(reason) => Error::Shape(reason),
            Stop::Broken(error) => error,
        })?;
        let detection = |fault: &Fault| {
            let mutant = fault.plant(&self.module);
            if mismatch(mutant.clone())?.is_some() {
                return Ok(Detection::Caught);
            }
            let compare =
                |mutant| equivalence::compare(&interface, &original, &mutant, Deadline::after(limit));
            match read(&mutant).and_then(compare) {
                Ok(Verdict::Proved(_)) => Ok(Detection::Harmless),
                Ok(Verdict::Refuted(run)) => Ok(Detection::Missed(format!("it does harm: {}", run.fault))),
                Ok(Verdict::Open(reason)) | Err(Stop::Open(reason)) => {
                    Ok(Detection::Missed(format!("undecided: {reason}")))
                }
                Ok(Verdict::NotAttempted(_)) => Ok(Detection::Missed("not attempted".into())),
                Err(Stop::Broken(error)) => Err(error),
            }
        };
        faults.par_iter().with_max_len(1).map(detection).collect()
    }
}
