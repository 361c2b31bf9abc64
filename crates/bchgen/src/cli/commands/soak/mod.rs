//! `bchgen soak`: a seeded sweep over random codes and core options, behind `make soak`.

#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering};

use bchgen_cores::FlagValue;
use bchgen_verify::{Configuration, CoreKind, Stimulus};
use rayon::prelude::*;

use crate::cli::check::Check;
use crate::cli::target::fresh_verilog;
use crate::cli::workers::{StatusLine, ThreadArgs};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::formats::number::within;
use crate::formats::output;

const EXAMPLES: &str = "\
Examples:
  bchgen soak --configurations 5000 --sample 50
  bchgen soak --seed 1234 --configurations 1";

/// Verify random combinations of code and core options; each must be right, or refused with a reason
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, hide = true)]
pub(crate) struct Args {
    /// How many combinations to try
    #[arg(long, value_name = "N", default_value_t = 2500, value_parser = within::<u64>(1..=1 << 32))]
    configurations: u64,
    /// The seed of the first combination; each of the others takes the next
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = within::<u64>(0..=1 << 63))]
    seed: u64,
    /// Also run Verilator and Icarus Verilog where N divides the seed
    #[arg(long, value_name = "N", value_parser = within::<u64>(1..=u64::MAX))]
    sample: Option<u64>,
    /// Verify nothing, but print the arguments of each combination that has a new pair of features
    #[arg(long, conflicts_with = "sample")]
    list: bool,
    #[command(flatten)]
    threads: ThreadArgs,
}

/// What came of a core that is right.
struct Finding {
    features: Vec<String>,
    clocks: u64,
    /// The draws that were refused on the way to it.
    refusals: u64,
}

impl Args {
    pub(crate) fn run(self) -> Result {
        if self.list {
            return self.print_list();
        }
        let (status, begun) = (StatusLine::new(false), AtomicU64::new(1));
        let attempt = |index: usize| {
            let seed = self.seed + index as u64;
            status.set(format!("{} of {}", begun.fetch_add(1, Ordering::Relaxed), self.configurations));
            let complain = |text: String| output::print(format_args!("seed {seed}: {text}")).map(|()| None);
            match panic::catch_unwind(AssertUnwindSafe(|| self.attempt(seed))) {
                Ok(Err(Error::Failed(text))) => complain(text),
                Ok(finding) => finding.map(Some),
                Err(_) => {
                    complain(format!("panic\n  repeat it with: bchgen soak --seed {seed} --configurations 1"))
                }
            }
        };
        let attempts = (0..self.configurations as usize).into_par_iter().map(attempt);
        let findings = self.threads.install(|| attempts.collect::<Result<Vec<_>>>())??;
        drop(status);

        let (mut features, [mut right, mut clocks, mut refused]) = (BTreeMap::new(), [0; 3]);
        for finding in findings.into_iter().flatten() {
            finding.features.into_iter().for_each(|feature| *features.entry(feature).or_insert(0) += 1);
            (right, clocks, refused) = (right + 1, clocks + finding.clocks, refused + finding.refusals);
        }
        let wrong = self.configurations - right;
        features
            .iter()
            .try_for_each(|(feature, count)| output::print(format_args!("{count:7}  {feature}")))?;
        output::print(format_args!("{right} right in {clocks} clocks, {refused} refused, {wrong} wrong"))?;
        if wrong == 0 { Ok(()) } else { Err(Error::Failed(String::new())) }
    }

    fn print_list(&self) -> Result {
        let mut pairs = BTreeSet::new();
        for seed in (self.seed..).take(self.configurations as usize) {
            let design = design(&bchgen_verify::configuration(seed, &mut |tried| design(tried).is_ok()))?;
            let (features, known) = (features(&design, false), pairs.len());
            for one in &features {
                pairs.extend(features.iter().map(|other| (one.clone(), other.clone())));
            }
            if pairs.len() > known {
                output::print(format_args!("{}", design.arguments().join(" ")))?;
            }
        }
        Ok(())
    }

    /// A core that is wrong is an [`Error::Failed`].
    fn attempt(&self, seed: u64) -> Result<Finding> {
        let mut refusals = 0;
        let drawn = bchgen_verify::configuration(seed, &mut |tried| {
            design(tried).inspect_err(|_| refusals += 1).is_ok()
        });
        let design = design(&drawn)?;
        let outside = self.sample.is_some_and(|sample| seed.is_multiple_of(sample));
        let flag = if outside { "--icarus" } else { "--no-verilator" };
        let command = format!("bchgen verify {} --seed {seed} {flag}", design.arguments().join(" "));
        match check_both(&design, seed, outside) {
            Ok(clocks) => Ok(Finding { features: features(&design, outside), clocks, refusals }),
            // What was planned must also be built, so from here on a refusal is a fault too.
            Err(Error::Failed(text) | Error::BadInput(text)) => {
                Err(Error::Failed(format!("{text}\n  repeat it with: {command}")))
            }
            Err(error) => Err(error),
        }
    }
}

fn design(drawn: &Configuration) -> Result<Design> {
    Design::new(drawn.codes.clone(), drawn.options.clone(), drawn.parameterised)
}

fn check_both(design: &Design, seed: u64, outside: bool) -> Result<u64> {
    let name = design.default_name();
    let verilog = outside.then(|| fresh_verilog(design, &name)).transpose()?;
    let (verilator, icarus) = (outside, outside);
    let check =
        Check { design, name: &name, verilog, verilator, icarus, ports_only: false, keeps_history: false };
    let clocks = |core| {
        let (report, _) = check.run(core, &Stimulus::brief(seed), None, &|_| ())?;
        match (report.mismatch, report.absent.first()) {
            (Some(mismatch), _) => Err(Error::Failed(format!("{core}: {mismatch}"))),
            (None, Some(register)) => Err(Error::Failed(format!("{core}: Verilator has no {register}"))),
            (None, None) => Ok(report.coverage.clocks),
        }
    };
    [CoreKind::Encoder, CoreKind::Decoder].into_iter().map(clocks).sum()
}

/// The kind of code, and the flags of the design's command, each choice with its value.
fn features(design: &Design, outside: bool) -> Vec<String> {
    let code = &design.codes()[0];
    let kinds = [
        (code.q() == 2, "binary"),
        (code.is_reed_solomon(), "Reed-Solomon"),
        (code.q() > 2 && !code.is_reed_solomon(), "nonbinary BCH"),
        (code.field().characteristic() > 2, "odd characteristic"),
        (design.codes().len() > 1, "several codes"),
        (design.sorts(), "sorted frames"),
        (outside, "also in Verilator and Icarus"),
    ];
    let with_choice = |word: String| {
        let flag = bchgen_cores::flags().iter().find(|flag| flag.long == word[2..]);
        let choice = flag.filter(|flag| matches!(flag.value, FlagValue::Choice(..)));
        choice.and_then(|flag| flag.spell(design.options())).unwrap_or(word)
    };
    let flags = design.arguments().into_iter().filter(|word| word.starts_with("--")).map(with_choice);
    kinds.into_iter().filter(|kind| kind.0).map(|kind| kind.1.into()).chain(flags).collect()
}
