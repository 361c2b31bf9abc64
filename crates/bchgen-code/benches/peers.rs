//! The packed codec beside Linux's `lib/bch.c` and libfec. `sim/bench/software` builds the peers and runs this.
//!
//! Both sides get the same words and take turns. Each is timed by its thread's CPU clock, and its output is
//! checked against the codewords.

use std::error::Error;
use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};

use bchgen_code::Code;
use cpu_time::ThreadTime;
use rand::seq::index;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const CODES: [&str; 4] = ["nand-512-t8", "nand-1024-t40", "ccsds-223-conventional", "dvb-t"];
/// Too many for a branch predictor to learn.
const WORDS: usize = 1000;
const PASSES: usize = 5;
const ROUNDS: usize = 7;

struct Job<'a> {
    code: &'a Code,
    encoding: bool,
    input: &'a [u8],
    codewords: &'a [u8],
}

fn main() -> Result<()> {
    let peers = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let peers = peers.ok_or("run this through sim/bench/software, which builds the peers")?;
    println!("Message Mbit/s and their ratio: the median of {ROUNDS} rounds, and the ratio's range\n");
    println!("{:<23} {:<17} {:<9} {:>7} {:>7} {:>6}", "code", "job", "peer", "peer's", "ours", "ratio");
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for name in CODES {
        let code: Code = name.parse()?;
        let mut messages = vec![0; WORDS * code.k() * code.symbol_bits() / 8];
        rng.fill(&mut messages[..]);
        let mut codewords = vec![0; WORDS * word_bytes(&code)];
        run_ours(&code, true, &messages, &mut codewords)?;
        let damaged = with_errors(&code, &codewords, &mut rng);
        let jobs = [("encode", &messages), ("decode, clean", &codewords), ("decode, t errors", &damaged)];
        for (title, input) in jobs {
            let job = Job { code: &code, encoding: title == "encode", input, codewords: &codewords };
            println!("{name:<23} {title:<17} {}", job.compare(&peers)?);
        }
    }
    Ok(())
}

fn word_bytes(code: &Code) -> usize {
    code.length() * code.symbol_bits() / 8
}

/// Each word with exactly t wrong bits, or bytes.
fn with_errors(code: &Code, codewords: &[u8], rng: &mut impl Rng) -> Vec<u8> {
    let mut damaged = codewords.to_vec();
    for word in damaged.chunks_mut(word_bytes(code)) {
        for place in index::sample(rng, code.length(), code.t()) {
            match code.q() {
                2 => word[place / 8] ^= 1 << (place % 8),
                _ => word[place] ^= rng.random_range(1..=255),
            }
        }
    }
    damaged
}

fn run_ours(code: &Code, encoding: bool, input: &[u8], output: &mut [u8]) -> Result<()> {
    let codec = code.packed().ok_or("the code has no packed codec")?;
    let mut codeword = Vec::new();
    for (given, word) in input.chunks(input.len() / WORDS).zip(output.chunks_mut(word_bytes(code))) {
        if encoding {
            codec.encode(given, &mut codeword)?;
            word.copy_from_slice(&codeword);
        } else {
            word.copy_from_slice(given);
            codec.correct(word)?;
        }
    }
    Ok(())
}

impl Job<'_> {
    fn compare(&self, peers: &str) -> Result<String> {
        let megabits = (WORDS * PASSES * self.code.k() * self.code.symbol_bits()) as f64 / 1e6;
        let round = |_| Ok((megabits / self.time_peer(peers)?, megabits / self.time_ours()?));
        let rounds: Vec<(f64, f64)> = (0..ROUNDS).map(round).collect::<Result<_>>()?;
        let sorted = |figure: fn(&(f64, f64)) -> f64| {
            let mut figures: Vec<f64> = rounds.iter().map(figure).collect();
            figures.sort_by(f64::total_cmp);
            figures
        };
        let (theirs, ours, ratios) = (sorted(|r| r.0), sorted(|r| r.1), sorted(|r| r.1 / r.0));
        let (peer, middle) = (if self.code.q() == 2 { "lib/bch.c" } else { "libfec" }, ROUNDS / 2);
        let range = format!("{:.1} to {:.1}", ratios[0], ratios[ROUNDS - 1]);
        Ok(format!(
            "{peer:<9} {:>7.0} {:>7.0} {:>6.1}  ({range})",
            theirs[middle], ours[middle], ratios[middle]
        ))
    }

    fn time_ours(&self) -> Result<f64> {
        let mut output = vec![0; self.codewords.len()];
        let mut pass = || run_ours(self.code, self.encoding, black_box(self.input), black_box(&mut output));
        pass()?;
        let start = ThreadTime::now();
        (0..PASSES).try_for_each(|_| pass())?;
        let seconds = start.elapsed().as_secs_f64();
        if output == self.codewords { Ok(seconds) } else { Err("our output is wrong".into()) }
    }

    fn time_peer(&self, peers: &str) -> Result<f64> {
        let (code, field) = (self.code, self.code.field());
        let roots = [field.degree(), field.polynomial(), code.first_root(), code.root_step()];
        let sizes = [code.t(), code.k() * code.symbol_bits() / 8, word_bytes(code), WORDS, PASSES];
        let mut child = Command::new(peers)
            .args([if code.q() == 2 { "bch" } else { "rs" }, if self.encoding { "encode" } else { "decode" }])
            .args(roots.map(|number| number.to_string()))
            .args(sizes.map(|number| number.to_string()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        child.stdin.take().ok_or("the peer has no stdin")?.write_all(self.input)?;
        let output = child.wait_with_output()?.stdout;
        let seconds = output.strip_suffix(self.codewords).ok_or("the peer's codewords differ from ours")?;
        Ok(std::str::from_utf8(seconds)?.trim().parse()?)
    }
}
