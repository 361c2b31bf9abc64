//! `bchgen prove`: formal proofs about the Verilog.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bchgen_host::text::counted;
use bchgen_prove::{Claim, Counterexample, Inside, Subject, Tier, Verdict, prove};
use bchgen_verify::CoreKind;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use crate::cli::core_args::{CoreArgs, or_named_by};
use crate::cli::target::{generated_verilog, target};
use crate::cli::waveform::{Waveform, no_waveform};
use crate::cli::workers::ThreadArgs;
use crate::design::Form;
use crate::error::{Error, Result};
use crate::formats::number::seconds;
use crate::formats::output;

const EXAMPLES: &str = "\
Examples:
  bchgen prove bch:15,7
  bchgen prove dected-79-64 --stages 4 --syndrome
  bchgen prove --rtl rtl-out/dvb_t --tier algebra,control --strict
  bchgen prove bch:255,223 --width 8 --time-limit 600";

/// The waveform of a counterexample opens on this many clocks.
const VIEW: u64 = 32;

/// Prove the Verilog right, as Yosys reads it, and say what is left unproved
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_args(or_named_by("rtl")))]
pub(crate) struct Args {
    /// Prove the Verilog as it now stands in DIR, with the code and options of its manifest
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Only these tiers: the arithmetic, the streams and buffers, or whole words [default: all]
    #[arg(long, value_name = "TIER", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Tier::ALL.map(Tier::name)).try_map(tier_named))]
    tier: Vec<Tier>,
    /// Give up after about so many seconds in all
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = seconds())]
    time_limit: u64,
    /// Also fail, with status 1, if a claim is neither proved nor refuted
    #[arg(long)]
    strict: bool,
    /// Write the first counterexample to this VCD file [default: MODULE_counterexample.vcd]
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Print the claims as a list of JSON objects
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    core: CoreArgs,
}

fn tier_named(name: String) -> std::result::Result<Tier, &'static str> {
    Tier::ALL.into_iter().find(|tier| tier.name() == name).ok_or("no such tier")
}

impl Args {
    pub(crate) fn run(self) -> Result {
        let (design, name, edited) = target(&self.core, self.rtl.as_deref())?;
        let waveform = self.vcd.as_deref().map(|path| Waveform::create(path, String::new())).transpose()?;
        let verilog = edited.map_or_else(|| generated_verilog(&design, &name), Ok)?;
        let inside = match design.form() {
            _ if design.earlier().is_some() => Inside::Unknown,
            Form::Specialised(plan) => Inside::Planned(plan),
            Form::Parameterised(_) => Inside::Library,
        };
        let (encoder, decoder) = (design.interface(CoreKind::Encoder), design.interface(CoreKind::Decoder));
        let subject = Subject { name: &name, verilog: &verilog, encoder, decoder, inside };
        let tiers = if self.tier.is_empty() { &Tier::ALL[..] } else { &self.tier };

        let (mut tier, mut printed) = (None, Ok(()));
        match design.earlier() {
            Some(earlier) if self.json => self.core.code.note(earlier),
            Some(earlier) => printed = output::print(earlier),
            None => {}
        }
        let mut show = |claim: &Claim| {
            if !self.json && printed.is_ok() {
                printed = output::print(line(claim, tier.replace(claim.tier) != Some(claim.tier)));
            }
        };
        let limit = Duration::from_secs(self.time_limit);
        let claims = self.threads.install(|| prove(&subject, tiers, limit, &mut show))?;
        let claims = claims.map_err(|cause| match cause {
            bchgen_verify::Error::Tool(cause) => Error::under_time_limit(cause),
            _ => cause.into(),
        })?;
        let outcome = self.conclude(&claims, waveform);
        // A reader that has gone must not turn a refutation into a success.
        let ending = if self.json {
            output::print_json(&as_json(&claims))
        } else {
            output::print(summary(&claims, subject.decoder.whole_words))
        };
        outcome.and(printed).and(ending)
    }

    fn conclude(&self, claims: &[Claim], waveform: Option<Waveform>) -> Result {
        let refutation = claims.iter().find_map(|claim| match &claim.verdict {
            Verdict::Refuted(counterexample) => Some(counterexample),
            _ => None,
        });
        if let Some(counterexample) = refutation {
            let file = format!("{}_counterexample.vcd", counterexample.module);
            let write = |waveform| write_counterexample(counterexample, waveform);
            output::note(match waveform {
                Some(waveform) => write(waveform).unwrap_or_else(no_waveform),
                None => Waveform::leave(Path::new(""), &file, &counterexample.module, write),
            });
            return Err(Error::Failed(String::new()));
        }
        let [proved, _, open, _] = tally(claims);
        if open > 0 && proved == 0 {
            return Err(Error::Failed("nothing was proved".into()));
        }
        if open > 0 && self.strict {
            return Err(Error::Failed(format!("--strict, and {} not proved", counted(open, "claim"))));
        }
        Ok(())
    }
}

/// Writes a counterexample, and says how to open it.
fn write_counterexample(counterexample: &Counterexample, mut waveform: Waveform) -> Result<String> {
    waveform.top.clone_from(&counterexample.module);
    counterexample.write_vcd(&mut waveform.vcd).map_err(bchgen_verify::Error::from)?;
    let clocks = counterexample.clocks() as u64;
    waveform.commit(&counterexample.signals, clocks.saturating_sub(VIEW)..clocks, None)
}

/// The verdict in a word, and its method, fault or reason.
fn verdict(claim: &Claim) -> (&'static str, &str) {
    match &claim.verdict {
        Verdict::Proved(method) => ("proved", method),
        Verdict::Refuted(counterexample) => ("refuted", &counterexample.fault),
        Verdict::Open(reason) => ("not proved", reason),
        Verdict::NotAttempted(reason) => ("not attempted", reason),
    }
}

fn line(claim: &Claim, opens_tier: bool) -> String {
    let heading = if opens_tier { format!("{}\n", claim.tier.name()) } else { String::new() };
    match (verdict(claim), &claim.verdict) {
        ((word, method), Verdict::Proved(_)) => {
            format!("{heading}  {word:10}  {} [{method}]", claim.statement)
        }
        ((word, why), _) => {
            format!("{heading}  {:10}  {}\n{:14}{why}", word.to_uppercase(), claim.statement, "")
        }
    }
}

/// The claims that are proved, refuted, open and not attempted.
fn tally(claims: &[Claim]) -> [u64; 4] {
    ["proved", "refuted", "not proved", "not attempted"]
        .map(|word| claims.iter().filter(|claim| verdict(claim).0 == word).count() as u64)
}

fn summary(claims: &[Claim], takes_whole_words: bool) -> String {
    let [proved, refuted, open, untried] = tally(claims);
    let untried = if untried > 0 { format!(", {untried} not attempted") } else { String::new() };
    let decodes = |claim: &&Claim| claim.tier == Tier::Words && claim.statement.starts_with("decoder");
    let is_whole =
        claims.iter().find(decodes).is_some_and(|claim| matches!(claim.verdict, Verdict::Proved(_)));
    let solver =
        if is_whole { "" } else { "that the solver, the error values and the verdict are right;\n  " };
    let words = match takes_whole_words {
        true => "words with more errors than these claims cover",
        false => "words past the code's distance, short words, pauses within a word, and changes of code",
    };
    format!(
        "Left to `bchgen verify`:\n  {solver}{words}.\n{proved} proved, {refuted} refuted, {open} not proved{untried}"
    )
}

fn as_json(claims: &[Claim]) -> serde_json::Value {
    let object = |claim: &Claim| {
        let (verdict, detail) = verdict(claim);
        json!({ "tier": claim.tier.name(), "claim": claim.statement, "verdict": verdict, "detail": detail })
    };
    claims.iter().map(object).collect()
}
