//! `bchgen verify`: models against simulators, on every clock.

mod exhaustive;
mod foreign;
mod summary;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use bchgen_code::{Code, unweave, weave};
use bchgen_host::files::{Draft, SIGNATURE};
use bchgen_host::text::counted;
use bchgen_verify::{CoreKind, Coverage, Effort, Frame, Mismatch, Report, Stimulus, TestCase, Verdict};
use clap::ValueEnum;

use crate::cli::check::Check;
use crate::cli::core_args::{CoreArgs, one_core, or_overriding, picked_cores};
use crate::cli::layout_args::LayoutArgs;
use crate::cli::subject;
use crate::cli::target::{fresh_verilog, target};
use crate::cli::top_args::TopArgs;
use crate::cli::waveform::Waveform;
use crate::cli::workers::StatusLine;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::formats::number::within;
use crate::formats::output;
use crate::formats::output::shell_word;
use crate::formats::words::{Format, Reader, Shape, Style, WordArgs};

const EXAMPLES: &str = "\
Examples:
  bchgen verify bch --k 4096 --t 8 --width 8
  bchgen verify --rtl rtl-out/dvb_t --icarus --junit report.xml
  bchgen verify --rtl rtl-out/library_rs dvb-t --width 2
  bchgen verify dvb-t --decoder my_decoder --sources rtl/*.v --port clk=clock --tie enable=1
  bchgen verify bch:63,39 --exhaustive
  bchgen verify ccsds-223 --interleave 5 --input frames.txt --format hex
  bchgen verify rs:15,9 --erasures --words 100000 --seed 7 --no-verilator";

/// The waveform of a mismatch opens on this many clocks before it, and fewer after.
const VIEW: u64 = 16;

/// Compare the models, the built-in simulator and Verilator on every clock
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_args(or_overriding("rtl")))]
pub(crate) struct Args {
    /// Check the Verilog as it now stands in DIR, with the code and options of its manifest; a copy of the
    /// parameterised library also takes CODE and --width
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Also send the received words in this file, and their messages to the encoder
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Random words for each core [default: every kind of word and stall, and more if that is quick]
    #[arg(long, value_name = "N", value_parser = within::<usize>(0..=1 << 40))]
    words: Option<usize>,
    /// Seed of the stimulus
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = within::<u64>(0..=u64::MAX))]
    seed: u64,
    /// Check just one of the two cores
    #[arg(long = "core", value_name = "CORE", value_parser = one_core())]
    only: Option<CoreKind>,
    /// Write every signal of the decoder to this VCD file, and beside it a .gtkw file for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write the results to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Leave out Verilator, and compare the models with the built-in simulator alone
    #[arg(long)]
    no_verilator: bool,
    /// Also run Icarus Verilog, which shows that no X gets out after one clock of reset
    #[arg(long)]
    icarus: bool,
    /// Compare Verilator on the ports alone, for Verilog whose inside you have changed
    #[arg(long, conflicts_with = "no_verilator")]
    ports_only: bool,
    #[command(flatten)]
    sweep: exhaustive::ExhaustiveArgs,
    #[command(flatten)]
    core: CoreArgs,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    layout: LayoutArgs,
    #[command(flatten)]
    top: TopArgs,
}

type Outcome = Result<(Report, Option<String>)>;

impl Args {
    pub(crate) fn run(self) -> Result {
        self.refuse_empty_checks()?;
        if self.junit.is_some() && self.junit == self.vcd {
            return Err(Error::bad_input("--junit and --vcd name one file; give each its own"));
        }
        if let Some((top, core)) = self.top.top() {
            return self.run_foreign(top, core);
        }
        let (design, name, edited) = target(&self.core, self.rtl.as_deref())?;
        let junit = self.junit.as_ref().map(Draft::create).transpose()?;
        if self.sweep.exhaustive {
            let (case, outcome) = self.sweep.run(&design, &name, self.seed, self.core.code.quiet)?;
            self.write_junit(junit, &design, &name, &[case])?;
            return outcome;
        }
        let cores = picked_cores(self.only);
        let stimuli = self.stimuli(&design, &cores)?;
        let top = format!("{name}_{}", cores[cores.len() - 1]);
        let waveform = self.vcd.as_deref().map(|path| Waveform::create(path, top)).transpose()?;
        let (verilator, icarus, ports_only) = (!self.no_verilator, self.icarus, self.ports_only);
        let verilog = (verilator || icarus).then(|| edited.map_or_else(|| fresh_verilog(&design, &name), Ok));
        let verilog = verilog.transpose()?;
        let check = Check {
            design: &design,
            name: &name,
            verilog,
            verilator,
            icarus,
            ports_only,
            keeps_history: true,
        };

        let (mut cases, mut trouble) = (Vec::new(), None);
        for (&core, (outcome, time)) in cores.iter().zip(self.run_all(&check, stimuli, waveform)) {
            let (verdict, output) = match outcome {
                Ok((report, opening)) => self.conclude(&check, core, &report, opening),
                Err(error) => {
                    let verdict = Verdict::Broken(error.to_string());
                    trouble.get_or_insert(error);
                    (verdict, String::new())
                }
            };
            cases.push(TestCase { name: core.to_string(), time, verdict, output });
        }
        self.write_junit(junit, &design, &name, &cases)?;
        let printed = self.print(&cases);
        if cases.iter().any(|case| matches!(case.verdict, Verdict::Failed(_))) {
            return Err(Error::Failed(trouble.map(|error| error.to_string()).unwrap_or_default()));
        }
        trouble.map_or(printed, Err)
    }

    fn write_junit(&self, junit: Option<Draft>, design: &Design, name: &str, cases: &[TestCase]) -> Result {
        let Some(mut junit) = junit else { return Ok(()) };
        let properties =
            [("code", design.codes()[0].to_string()), ("command", self.command(design, self.only))];
        let text = bchgen_verify::junit(SIGNATURE, name, &properties, cases);
        junit.write_all(text.as_bytes()).map_err(Error::output)?;
        Ok(junit.commit()?)
    }

    fn refuse_empty_checks(&self) -> Result {
        if self.rtl.is_some() && self.no_verilator && !self.icarus {
            return Err(Error::bad_input(
                "with --no-verilator nothing would read the Verilog of --rtl; drop the flag, or add --icarus",
            ));
        }
        if self.words == Some(0) && self.input.is_none() {
            return Err(Error::bad_input(
                "--words 0 would check nothing; ask for more, or give words with --input",
            ));
        }
        Ok(())
    }

    fn stimuli(&self, design: &Design, cores: &[CoreKind]) -> Result<Vec<(CoreKind, Stimulus)>> {
        let (code, depth) = (&design.codes()[0], design.options().interleave);
        let mut received = Vec::new();
        if self.input.is_some() {
            let decoder = design.interface(CoreKind::Decoder);
            let words = WordArgs { file: self.input.clone(), style: self.style };
            let (shapes, layout) = (vec![Shape::codewords(code, depth)], self.layout.resolve()?);
            let mut reader = Reader::open(&words, shapes, layout.as_ref(), true)?;
            while let Some(frame) = subject::read_frame(&mut reader, &decoder)? {
                received.push(frame);
            }
            if received.is_empty() {
                return Err(Error::bad_input("the file of --input holds no word; fill it, or drop the flag"));
            }
        }
        let stimulus = |&core: &CoreKind| {
            let interface = design.interface(core);
            let message = |frame: &Frame| {
                let words: Vec<_> =
                    unweave(&frame.symbols, depth).iter().map(|word| code.message(word)).collect();
                Frame::new(&interface, weave(&words), &[])
            };
            let given = if core == CoreKind::Encoder {
                received.iter().map(message).collect()
            } else {
                received.clone()
            };
            let effort = match self.words {
                Some(words) => Effort::Words(words.div_ceil(depth)),
                // A waveform grows with every clock, and Icarus is slow.
                None if self.vcd.is_some() || self.icarus => Effort::Clocks(0),
                None => Effort::usual(&interface),
            };
            (core, Stimulus { seed: self.seed, effort, given })
        };
        Ok(cores.iter().map(stimulus).collect())
    }

    /// Checks the cores side by side. The last one writes the waveform.
    fn run_all(
        &self,
        check: &Check,
        stimuli: Vec<(CoreKind, Stimulus)>,
        mut waveform: Option<Waveform>,
    ) -> Vec<(Outcome, Duration)> {
        let status = StatusLine::new(self.core.code.quiet);
        let news = Mutex::new(vec![String::new(); stimuli.len()]);
        let tell = &|index: usize, text: String| {
            let mut news = news.lock().unwrap_or_else(PoisonError::into_inner);
            news[index] = format!("{}: {text}", stimuli[index].0);
            status.set(news.join("; "));
        };
        thread::scope(|scope| {
            let start = |index: usize| {
                let (core, stimulus) = &stimuli[index];
                let waveform = waveform.take_if(|_| index + 1 == stimuli.len());
                tell(index, "building".into());
                scope.spawn(move || {
                    let show = |coverage: &Coverage| {
                        tell(
                            index,
                            format!("{} in {} clocks", counted(coverage.words, "word"), coverage.clocks),
                        )
                    };
                    let began = Instant::now();
                    let outcome = check.run(*core, stimulus, waveform, &show);
                    tell(index, "done".into());
                    (outcome, began.elapsed())
                })
            };
            let threads: Vec<_> = (0..stimuli.len()).map(start).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
                .collect()
        })
    }

    fn conclude(
        &self,
        check: &Check,
        core: CoreKind,
        report: &Report,
        opening: Option<String>,
    ) -> (Verdict, String) {
        opening.iter().for_each(|line| self.core.code.note(line));
        let mut summary = summary::summary(core, check.design.interface(core).is_clocked(), report);
        let basis = check.design.earlier().map(|earlier| format!("\n  {earlier}")).unwrap_or_default();
        summary += &basis;
        let Some(mismatch) = &report.mismatch else { return (Verdict::Passed, summary) };
        let top = format!("{}_{core}", check.name);
        let beside = self.vcd.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let write = |waveform| write_mismatch(waveform, report, mismatch);
        let waveform = Waveform::leave(beside, &format!("{top}_mismatch.vcd"), &top, write);
        let command = self.command(check.design, Some(core));
        (
            Verdict::Failed(format!("{core}: {mismatch}{basis}\n  repeat it with: {command}\n  {waveform}")),
            summary,
        )
    }

    fn print(&self, cases: &[TestCase]) -> Result {
        for case in cases {
            match &case.verdict {
                Verdict::Passed => output::print(&case.output)?,
                Verdict::Failed(mismatch) => output::print(mismatch)?,
                Verdict::Broken(_) => {}
            }
        }
        if cases.iter().any(|case| case.verdict != Verdict::Passed) {
            return Ok(());
        }
        output::print(match (self.no_verilator, self.icarus) {
            (false, _) => "PASS",
            (true, true) => "PASS, without Verilator",
            (true, false) => "PASS, without Verilator: the Verilog itself was not simulated",
        })
    }

    /// The command that gives a core the same inputs again.
    fn command(&self, design: &Design, only: Option<CoreKind>) -> String {
        let mut words = match &self.rtl {
            Some(place) => {
                let code = self.core.code.is_given().then(|| Code::family_arguments(design.codes()));
                let width = self.core.given_width().map(|width| format!("--width {width}"));
                [format!("--rtl {}", shell_word(place))]
                    .into_iter()
                    .chain(code.into_iter().flatten())
                    .chain(width)
                    .collect()
            }
            None => design.arguments(),
        };
        words.extend(self.top.flags());
        words.push(format!("--seed {}", self.seed));
        words.extend(self.words.map(|words| format!("--words {words}")));
        words.extend(self.input.as_deref().map(|file| format!("--input {}", shell_word(file))));
        let format = self.style.format.to_possible_value().filter(|_| self.style.format != Format::Text);
        words.extend(format.map(|format| format!("--format {}", format.get_name())));
        words.extend(self.layout.flags());
        words.extend(only.map(|core| format!("--core {core}")));
        let flags = [
            (self.style.ascending, "--ascending"),
            (self.style.free_form, "--free-form"),
            (self.no_verilator, "--no-verilator"),
            (self.sweep.exhaustive, "--exhaustive"),
            (self.icarus, "--icarus"),
            (self.ports_only, "--ports-only"),
        ];
        words.extend(flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1.to_string()));
        format!("bchgen verify {}", words.join(" "))
    }
}

/// Writes the clocks that led to a mismatch, and says how to open them.
fn write_mismatch(mut waveform: Waveform, report: &Report, mismatch: &Mismatch) -> Result<String> {
    report
        .history
        .write_vcd(&mut waveform.vcd, &waveform.top, mismatch.clock)
        .map_err(bchgen_verify::Error::from)?;
    let marked = mismatch.clock - report.history.start();
    let view = marked.saturating_sub(VIEW)..marked + VIEW / 2;
    waveform.commit(&report.history.signals(), view, Some((marked, &mismatch.signal)))
}
