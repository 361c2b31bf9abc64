//! Tries error patterns on gates, a batch of lanes at a time, in all threads.

use std::collections::HashMap;
use std::time::Instant;

use bchgen_rtl::{LANES, Plane};
use bchgen_verify::Numbered;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::logic::{Assignment, Attempt, Deadline, Lit, Stop, Sweep};

/// Tries patterns on the gates that say whether a word comes out wrong.
pub(super) struct Trial {
    pub sweep: Sweep,
    pub patterns: Numbered,
    /// Where each input is among the errors' bits, which the erasure flags follow.
    pub places: HashMap<Lit, usize>,
    pub length: usize,
    pub bits: usize,
}

impl Trial {
    pub fn batch(&self, scratch: &mut [Plane], batch: u64) -> Option<Assignment> {
        let mut planes = vec![Plane::LOW; self.length * (self.bits + 1)];
        let last = self.patterns.count() - 1;
        for (lane, number) in (batch * LANES as u64..).take(LANES).enumerate() {
            // Spare lanes repeat a pattern, since a word with none need not be among them.
            self.patterns.visit(number.min(last), |flaw| {
                (0..self.bits).for_each(|bit| {
                    planes[flaw.index * self.bits + bit].set_bit(lane, flaw.value >> bit & 1 == 1)
                });
                planes[self.length * self.bits + flaw.index].set_bit(lane, flaw.erased);
            });
        }
        let mut rng = ChaCha8Rng::seed_from_u64(batch);
        self.sweep.try_lanes(scratch, |input| {
            self.places.get(&input).map_or_else(|| Plane(rng.random()), |&place| planes[place])
        })
    }

    /// The first pattern that comes out wrong. It gives up early if the time that is left will not do.
    pub fn all(&self, batches: u64, count: &str, deadline: Deadline) -> Attempt<Option<Assignment>> {
        let (threads, began, mut done) = (rayon::current_num_threads() as u64, Instant::now(), 0);
        while done < batches {
            let end = batches.min(done + threads * (1 + done / threads).min(256));
            let work = |scratch: &mut Vec<Plane>, batch| self.batch(scratch, batch);
            let found = (done..end)
                .into_par_iter()
                .map_init(|| self.sweep.scratch(), work)
                .find_map_first(|high| high);
            if found.is_some() {
                return Ok(found);
            }
            done = end;
            let spent = began.elapsed().as_secs_f64();
            let whole = spent * batches as f64 / done as f64;
            if done < batches && whole - spent > deadline.left()?.as_secs_f64() && spent > 1.0 {
                return Err(Stop::open(format!(
                    "{count} patterns would take about {whole:.0} s, past the time limit"
                )));
            }
        }
        Ok(None)
    }
}
