//! Sends every error pattern through a decoder's circuit, on random codewords, in all lanes of all processors.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use bchgen_code::{Code, Symbol, weave};
use bchgen_host::text::counted;
use bchgen_rtl::{LANES, Module, Plane};
use rayon::prelude::*;

use crate::drive::{Interface, LaneAnswers, LaneDecoder, LaneFrames, to_planes};
use crate::error::Error;
use crate::stimulus::Channel;
use crate::stimulus::{Numbered, Patterns, SymbolError};

/// The batches that a thread takes at a time. They share their codewords.
const CHUNK: u64 = 64;
/// The time of a pass is estimated from batches that last at least so many seconds together.
const SAMPLE_SECONDS: f64 = 0.05;
/// No processor core decodes more words a second than this.
const BEST_RATE: f64 = 1e8;

/// A family of patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// Up to t errors, which must be corrected.
    Correctable,
    /// Erasures, with any value under them, and as many errors as can still be corrected.
    Erasures,
    /// One error too many, which must come out as the golden decoder has it.
    Beyond,
}

/// All patterns of one family, for one code of a decoder.
pub struct Pass {
    interface: Interface,
    decoder: LaneDecoder,
    id: usize,
    damage: Damage,
    patterns: Patterns,
}

/// A frame that comes out wrong.
#[derive(Clone, Debug)]
pub struct Miss {
    /// Its symbols, as they went in.
    pub received: Vec<Symbol>,
    /// A flag for each.
    pub erased: Vec<bool>,
    /// What is wrong with the answer.
    pub fault: &'static str,
}

/// What must come out for a batch.
struct Expected {
    batch: u64,
    answers: LaneAnswers,
    /// For each word of a frame, the lanes in which its data is specified.
    care: Vec<Plane>,
}

/// A random frame of codewords for each lane.
struct Pool {
    /// By lane, and then by word.
    words: Vec<Vec<Symbol>>,
    sent: Vec<Plane>,
    due: Vec<Plane>,
}

/// XORs a number onto one lane of some planes.
fn flip(planes: &mut [Plane], lane: usize, value: u64) {
    planes
        .iter_mut()
        .enumerate()
        .for_each(|(bit, plane)| plane.0[lane / 64] ^= (value >> bit & 1) << (lane % 64));
}

impl fmt::Display for Pass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, t) = (self.patterns.describe_count(), self.code().corrected_errors());
        let errors = |count: usize| counted(count as u64, "error");
        match self.damage {
            Damage::Correctable => write!(f, "{count} patterns of up to {}", errors(t))?,
            Damage::Erasures => write!(f, "{count} patterns with erasures")?,
            Damage::Beyond => write!(f, "{count} patterns of {}", errors(t + 1))?,
        }
        if self.interface.codes.len() > 1 { write!(f, " in code {}", self.id) } else { Ok(()) }
    }
}

impl Pass {
    /// The passes that a decoder can be put through, the correctable errors of each code first.
    pub fn all(decoder: &Arc<Module>, interface: &Interface) -> Vec<Self> {
        let decoder = LaneDecoder::new(decoder, interface);
        let pass = |damage, id: usize| {
            let patterns = match damage {
                Damage::Correctable => Patterns::correctable(&interface.codes[id]),
                Damage::Erasures => Patterns::with_erasures(&interface.codes[id]),
                Damage::Beyond => Patterns::beyond(&interface.codes[id]),
            };
            Self {
                interface: interface.clone(),
                decoder: decoder.clone().with_code(id),
                id,
                damage,
                patterns,
            }
        };
        let damages = [Damage::Correctable, Damage::Erasures, Damage::Beyond].into_iter();
        let damages = damages.filter(|&damage| damage != Damage::Erasures || interface.erasures);
        damages.flat_map(|damage| (0..interface.codes.len()).map(move |id| pass(damage, id))).collect()
    }

    /// Its family of patterns.
    pub fn damage(&self) -> Damage {
        self.damage
    }

    fn code(&self) -> &Code {
        &self.interface.codes[self.id]
    }

    /// The patterns in a batch: one for each word of each lane's frame.
    fn batch_size(&self) -> u64 {
        (LANES * self.interface.interleave) as u64
    }

    /// The seconds that [`run`](Self::run) will take, by timing a sample. None if they are surely past `limit`.
    pub fn estimate(&self, limit: f64) -> Result<Option<f64>, Error> {
        let threads = rayon::current_num_threads() as u64;
        let patterns = self.patterns.numbered();
        let Some(patterns) =
            patterns.filter(|patterns| patterns.count() as f64 <= limit * BEST_RATE * threads as f64)
        else {
            return Ok(None);
        };
        let (batches, mut sample) = (patterns.count().div_ceil(self.batch_size()), 1);
        loop {
            let began = Instant::now();
            self.chunk(&patterns, batches - sample..batches, 0)?;
            let seconds = began.elapsed().as_secs_f64();
            if seconds >= SAMPLE_SECONDS && sample > 1
                || seconds >= 10.0 * SAMPLE_SECONDS
                || sample == batches.min(CHUNK)
            {
                return Ok(Some(
                    seconds / sample as f64 * batches as f64 / threads.min(batches.div_ceil(CHUNK)) as f64,
                ));
            }
            sample = batches.min(CHUNK).min(8 * sample);
        }
    }

    /// Gives the first frame that comes out wrong, the same on any number of threads. `progress` is told the
    /// share of the patterns that is done.
    pub fn run(&self, seed: u64, progress: &(dyn Fn(f64) + Sync)) -> Result<Option<Miss>, Error> {
        let patterns =
            self.patterns.numbered().ok_or_else(|| Error::Shape(format!("{self} cannot be counted")))?;
        let (batches, done) = (patterns.count().div_ceil(self.batch_size()), AtomicU64::new(0));
        let chunks = batches.div_ceil(CHUNK);
        let chunk = |chunk: u64| {
            let seed = seed.rotate_left(u64::BITS / 2) ^ chunk;
            let miss = self.chunk(&patterns, chunk * CHUNK..batches.min((chunk + 1) * CHUNK), seed);
            progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / chunks as f64);
            miss.transpose()
        };
        (0..chunks).into_par_iter().find_map_first(chunk).transpose()
    }

    fn pool(&self, seed: u64) -> Pool {
        let (code, depth) = (self.code(), self.interface.interleave);
        let mut channel = Channel::new(code, 1, seed);
        let words: Vec<_> = (0..LANES * depth).map(|_| channel.codewords()).collect();
        let planes = |words: &[Vec<Symbol>]| {
            to_planes(&words.chunks(depth).map(weave).collect::<Vec<_>>(), code.symbol_bits())
        };
        let due = match self.interface.emits_codeword {
            true => planes(&words),
            false => planes(&words.iter().map(|word| code.message(word)).collect::<Vec<_>>()),
        };
        Pool { sent: planes(&words), due, words }
    }

    fn chunk(&self, patterns: &Numbered, batches: Range<u64>, seed: u64) -> Result<Option<Miss>, Error> {
        let (pool, bits, mut miss) = (self.pool(seed), self.code().symbol_bits(), None);
        let judge = |due: Expected, found: &LaneAnswers| {
            if miss.is_some() {
                return;
            }
            let differences = |a: &[Plane], b: &[Plane], care: &dyn Fn(usize) -> Plane| {
                a.iter()
                    .zip(b)
                    .enumerate()
                    .fold(Plane::LOW, |any, (index, (&a, &b))| any | (a ^ b) & care(index))
            };
            let status = differences(&due.answers.status, &found.status, &|_| Plane::HIGH);
            let data = differences(&due.answers.symbols, &found.symbols, &|plane| {
                due.care[plane / bits % due.care.len()]
            });
            miss = (status | data).iter_ones().next().map(|lane| {
                let frames = self.batch(patterns, &pool, due.batch).0;
                let symbol = |planes: &[Plane]| Plane::to_values(planes)[lane] as Symbol;
                Miss {
                    received: frames.symbols.chunks(bits).map(symbol).collect(),
                    erased: frames.erased.iter().map(|plane| plane.bit(lane)).collect(),
                    fault: if status.bit(lane) { "the wrong {count, fail}" } else { "wrong data" },
                }
            });
        };
        self.decoder.clone().run(batches.map(|batch| self.batch(patterns, &pool, batch)), judge)?;
        Ok(miss)
    }

    /// The pool with the patterns of one batch on it. Past the last pattern, words stay as they are.
    fn batch(&self, patterns: &Numbered, pool: &Pool, batch: u64) -> (LaneFrames, Expected) {
        let (code, interface) = (self.code(), &self.interface);
        let (bits, depth, each) =
            (code.symbol_bits(), interface.interleave, interface.status_bits / interface.interleave);
        let mut frames =
            LaneFrames { symbols: pool.sent.clone(), erased: vec![Plane::LOW; code.length() * depth] };
        let answers =
            LaneAnswers { symbols: pool.due.clone(), status: vec![Plane::LOW; interface.status_bits] };
        let (mut due, mut received) =
            (Expected { batch, answers, care: vec![Plane::HIGH; depth] }, Vec::new());
        let count = patterns.count();
        for (place, (sent, number)) in pool.words.iter().zip(batch * self.batch_size()..).enumerate() {
            let (lane, word, mut changed) = (place / depth, place % depth, 0);
            received.clone_from(sent);
            let damage = |flaw: SymbolError| {
                let (symbol, index) = (&mut received[flaw.index], flaw.index * depth + word);
                // This reaches every other symbol once, as adding in the alphabet would.
                *symbol = ((u32::from(*symbol) + u32::from(flaw.value)) % code.q()) as Symbol;
                flip(&mut frames.symbols[index * bits..][..bits], lane, (*symbol ^ sent[flaw.index]).into());
                frames.erased[index].set_bit(lane, flaw.erased);
                changed += u64::from(flaw.value != 0);
            };
            if number < count {
                patterns.visit(number, damage);
            }
            let mut status = 2 * changed;
            if interface.has_statistics() {
                status = interface.status(&received, Some(sent));
            }
            // A codeword with few zeros may turn blank.
            if self.damage == Damage::Beyond || code.blank_limit().is_some() {
                let decoded = code.decode(&received, &[]).ok();
                status = interface.status(&received, decoded.as_ref().map(|decoded| decoded.codeword()));
                due.care[word].set_bit(lane, decoded.is_some() || interface.keeps_original);
                let result = decoded.as_ref().map_or(&received[..], |decoded| decoded.codeword());
                let symbols = due.answers.symbols.chunks_mut(bits).skip(word).step_by(depth);
                for ((planes, result), sent) in
                    symbols.zip(result).zip(sent).filter(|((_, result), sent)| result != sent)
                {
                    flip(planes, lane, (result ^ sent).into());
                }
            }
            flip(&mut due.answers.status[word * each..][..each], lane, status);
        }
        (frames, due)
    }
}

#[cfg(test)]
mod tests {
    use bchgen_code::CodeSpec;
    use bchgen_cores::{Emit, OnFail, Options, Plan};
    use bchgen_rtl::faults;

    use super::*;
    use crate::drive::CoreKind;

    fn plan(name: &str, change: fn(&mut Options)) -> Plan {
        let mut options = Options::default();
        change(&mut options);
        Plan::new(&CodeSpec::new(name).resolve().map(|code| vec![code]).unwrap(), &options).unwrap()
    }

    fn misses(plan: &Plan, module: &Arc<Module>) -> Vec<Option<Miss>> {
        let passes = Pass::all(module, &Interface::planned(plan, CoreKind::Decoder));
        passes.iter().map(|pass| pass.run(1, &|_| ()).unwrap()).collect()
    }

    #[test]
    fn sound_decoders_pass() {
        let plans = [
            plan("bch:15,5", |options| (options.width, options.on_fail) = (4, OnFail::Original)),
            plan("rs:7,4", |options| {
                (options.erasures, options.interleave, options.emit) = (true, 2, Emit::Codeword)
            }),
        ];
        for (plan, passes) in plans.iter().zip([2, 3]) {
            let misses = misses(plan, &plan.decoder("x").unwrap());
            assert!(misses.len() == passes && misses.iter().all(Option::is_none), "{misses:?}");
        }
    }

    #[test]
    fn a_decoder_that_never_fails_is_found_only_past_t() {
        let plan = plan("bch:15,7", |_| {});
        let decoder = plan.decoder("x").unwrap();
        let fault = faults(&decoder)
            .into_iter()
            .find(|fault| fault.to_string() == "x_verdict.fail, value: bit 0 stuck at 0");
        let [None, Some(miss)] = &misses(&plan, &fault.unwrap().plant(&decoder))[..] else {
            panic!("other misses")
        };
        assert!(plan.code(0).decode(&miss.received, &[]).is_err());
    }

    #[test]
    fn wrong_data_is_found() {
        let plan = plan("rs:7,3", |_| {});
        let decoder = plan.decoder("x").unwrap();
        let is_chosen =
            |text: String| text.starts_with("x_forney.corrections") && text.ends_with("bit 1 stuck at 0");
        let fault = faults(&decoder).into_iter().find(|fault| is_chosen(fault.to_string()));
        let miss = misses(&plan, &fault.unwrap().plant(&decoder)).remove(0).unwrap();
        assert_eq!(
            (miss.fault, plan.code(0).decode(&miss.received, &[]).unwrap().changed().len()),
            ("wrong data", 1)
        );
    }
}
