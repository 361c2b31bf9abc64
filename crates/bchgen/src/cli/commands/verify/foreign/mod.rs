//! `bchgen verify --decoder` and `--encoder`: a user's own core against the golden model.

mod word;

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use bchgen_host::files::Draft;
use bchgen_host::text::counted;
use bchgen_verify::{
    CoreKind, Coverage, Fault, Findings, Foreign, Interface, Mismatch, Speed, TestCase, Verdict,
};

use super::summary::{coverage_rows, heading, rows};
use super::{Args, write_mismatch};
use crate::cli::waveform::{Waveform, no_waveform};
use crate::cli::workers::StatusLine;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::formats::output;

impl Args {
    pub(super) fn run_foreign(&self, top: &str, core: CoreKind) -> Result {
        let design = self.core.design_at_any_latency()?;
        let junit = self.junit.as_ref().map(Draft::create).transpose()?;
        let began = Instant::now();
        let outcome = self.check_foreign(&design, top, core);
        let (verdict, output) = match &outcome {
            Ok(found) => found.clone(),
            Err(error) => (Verdict::Broken(error.to_string()), String::new()),
        };
        let case = TestCase { name: core.to_string(), time: began.elapsed(), verdict, output };
        let written = self.write_junit(junit, &design, top, &[case]);
        match outcome? {
            (Verdict::Failed(text), summary) => {
                // A closed pipe must not turn the failure into a success.
                let trouble = output::print(format_args!("{summary}\n{text}")).and(written).err();
                Err(Error::Failed(trouble.map(|error| error.to_string()).unwrap_or_default()))
            }
            (_, summary) => written.and_then(|()| output::print(summary)),
        }
    }

    /// Gives the verdict, and what was covered.
    fn check_foreign(&self, design: &Design, top: &str, core: CoreKind) -> Result<(Verdict, String)> {
        let sources = self.top.sources(top)?;
        let given = self.stimuli(design, &[core])?.remove(0).1.given;
        let whole = self.vcd.as_deref().map(|path| Waveform::create(path, top.into())).transpose()?;
        let status = StatusLine::new(self.core.code.quiet);
        status.set(format_args!("{top}: building"));
        let terms = self.top.terms(design.options().word_interval);
        let mut foreign = Foreign::build(sources, design.interface(core), self.top.port_map(), &terms)?;

        let frames = self.words.map(|words| words.div_ceil(design.options().interleave));
        let show =
            |coverage: &Coverage| status.set(format_args!("{top}: {}", counted(coverage.words, "word")));
        let findings = foreign.check(self.seed, frames, given, &show)?;
        let summary = summary(&foreign, top, &findings);
        if findings.fault.is_some() || whole.is_some() {
            status.set(format_args!("{top}: building again, for the waveform"));
            foreign.expose();
        }
        let opening = whole.map(|whole| write_whole(whole, &foreign, &findings));
        let Some((clock, fault)) = &findings.fault else {
            drop(status);
            opening.transpose()?.iter().for_each(|line| self.core.code.note(line));
            let is_blind = core == CoreKind::Decoder && !foreign.has_status();
            let caveat = if is_blind { ", on the data alone: no status is connected" } else { "" };
            return Ok((Verdict::Passed, format!("{summary}\nPASS{caveat}")));
        };

        let beside = self.vcd.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let report = &findings.report;
        let mut lines = vec![format!("{core}: {}", describe(&foreign, &findings, *clock, fault))];
        let word_file = beside.join(format!("{top}_mismatch.txt"));
        lines.extend(
            report
                .frame
                .iter()
                .flat_map(|frame| word::lines(frame, foreign.interface(), &word_file, self.style)),
        );
        lines.extend(hints(&foreign, &findings, fault));
        let signal = report.mismatch.as_ref().map_or("", |mismatch| &mismatch.signal);
        let mark = Mismatch { clock: *clock, signal: signal.into(), values: Vec::new(), context: None };
        lines.push(match foreign.repeat(&findings, None) {
            Ok((report, _)) => {
                let write = |waveform| write_mismatch(waveform, &report, &mark);
                Waveform::leave(beside, &format!("{top}_mismatch.vcd"), top, write)
            }
            Err(cause) => no_waveform(cause.into()),
        });
        lines.extend(opening.map(|opening| opening.unwrap_or_else(no_waveform)));
        Ok((Verdict::Failed(lines.join("\n  ")), summary))
    }
}

/// Writes the waveform of `--vcd`, and says how to open it.
fn write_whole(mut waveform: Waveform, foreign: &Foreign, findings: &Findings) -> Result<String> {
    let (report, signals) =
        foreign.repeat(findings, Some(&mut waveform.vcd as &mut dyn Write)).map_err(Error::from)?;
    waveform.commit(&signals, findings.interface.first_view(report.coverage.clocks), None)
}

fn describe(foreign: &Foreign, findings: &Findings, clock: u64, fault: &Fault) -> String {
    let named = |ours: &str| match foreign.theirs(ours).map(ToString::to_string) {
        Some(theirs) if theirs != ours => format!("{theirs} (our {ours})"),
        _ => ours.into(),
    };
    match (fault, findings.report.mismatch.clone()) {
        (Fault::Stopped(cause), _) => format!("stopped at clock {clock}: {cause}"),
        (Fault::Hang(silence), Some(Mismatch { signal, context, .. })) => {
            let context = context.map(|context| format!("\n  {context}")).unwrap_or_default();
            format!("hang after clock {clock}: {} stayed low for {silence} clocks{context}", named(&signal))
        }
        (_, mismatch) => {
            let renamed =
                |mismatch: Mismatch| Mismatch { signal: named(&mismatch.signal), ..mismatch }.to_string();
            mismatch.map(renamed).unwrap_or_default()
        }
    }
}

/// What is more often wrong with the command than with the core.
fn hints(foreign: &Foreign, findings: &Findings, fault: &Fault) -> Vec<String> {
    let (words, is_hang) = (findings.report.coverage.words, matches!(fault, Fault::Hang(_)));
    let signal = findings.report.mismatch.as_ref().map_or("", |mismatch| &mismatch.signal);
    let is_paced = !foreign.interface().whole_words && foreign.theirs("s_axis_tready").is_none();
    let is_on_last_beat = !foreign.interface().whole_words && foreign.theirs("status_valid").is_none();
    // The timed run has no pauses, so it is over, and passed.
    let has_paused = findings.speed.latency.is_some() && findings.report.coverage.has_paused();
    let hints = [
        (
            is_hang && words == 0,
            "no word came out whole; check the polarity of the reset, the tied inputs and --emit",
        ),
        (
            is_hang && words > 0 && signal == "m_axis_tvalid",
            "a word must come out with no further input, and without waiting for m_axis_tready",
        ),
        (is_hang, "if the core is only slow, raise --hang-clocks"),
        (
            *fault == Fault::Mismatch && words == 0,
            "no word came out right; check the code's field and first root, --emit and --lane-order",
        ),
        (
            foreign.interface().stages > 0 && words == 0,
            "a word's results must stand exactly --stages clocks after it, and an encoder's after one",
        ),
        (
            is_paced && findings.speed.latency.is_some() && words <= 1 && !matches!(fault, Fault::Stopped(_)),
            "with no s_axis_tready, words come as fast as --word-interval allows; the core may need more",
        ),
        (
            ["fail", "count"].contains(&signal) && words <= 2 && is_on_last_beat,
            "a status that does not ride on the last beat needs --port status_valid=THEIRS",
        ),
        (
            has_paused,
            "a first run with no pauses or stalls passed; a core that cannot pause needs --no-pauses",
        ),
    ];
    hints.into_iter().filter(|hint| hint.0).map(|hint| format!("hint: {}", hint.1)).collect()
}

fn summary(foreign: &Foreign, top: &str, findings: &Findings) -> String {
    let (interface, coverage) = (foreign.interface(), &findings.report.coverage);
    let (checked, mut unchecked) = foreign.scope();
    let [latency, rate] = speed(&findings.speed, foreign);
    if latency.is_empty() && !interface.whole_words {
        unchecked.push("latency and rate (no random words came out)".into());
    }
    let head = [
        ("compared", vec!["golden model".into(), format!("{top} in Verilator")]),
        ("checked", checked),
        ("unchecked", unchecked),
        ("latency", latency),
        ("rate", rate),
    ];
    heading(interface.core, interface.is_clocked(), findings.fault.is_some(), coverage)
        + &rows(&head)
        + &coverage_rows(interface.core, coverage)
}

/// The items of the rows on latency and on rate.
fn speed(speed: &Speed, foreign: &Foreign) -> [Vec<String>; 2] {
    let interface: &Interface = foreign.interface();
    let which = (interface.codes.len() > 1).then(|| "for the first code".to_string());
    let which_beat = if interface.lists_errors() { "last" } else { "first" };
    let latency = speed.latency.map(|(least, most)| {
        let from = if least == most { String::new() } else { format!("{least} to ") };
        let span = format!("{from}{} from first beat in to {which_beat} beat out", counted(most, "clock"));
        [span].into_iter().chain(which.clone()).collect()
    });
    let rate = speed.interval.map(|clocks| {
        let unit = if interface.interleave > 1 { "frame" } else { "word" };
        let symbols = (interface.codes[0].length() * interface.interleave) as f64 / clocks;
        let every = (clocks * 10.0).round() / 10.0;
        let paced = foreign.theirs("s_axis_tready").is_none().then(|| "as they were sent".into());
        let items = [format!("a {unit} every {every} clocks"), format!("{symbols:.2} code symbols a clock")];
        items.into_iter().chain(paced).chain(which.clone()).collect()
    });
    [latency, rate].map(Option::unwrap_or_default)
}
