//! `bchgen identify`: the code of some sample words.

use std::io::Write;
use std::path::PathBuf;

use bchgen_code::Code;
use bchgen_host::files::{Draft, SIGNATURE};
use bchgen_host::text::counted;
use clap::ValueEnum;

use crate::cli::layout_args::LayoutArgs;
use crate::error::{Error, Result};
use crate::formats::layout::Layout;
use crate::formats::number::within;
use crate::formats::output;
use crate::formats::words::{Format, HEADING, Placement, RAW_BY_DEFAULT, Samples, Style};
use crate::identify::{self, Answer, Cut, FALSE_CLAIMS, Fate, Reading};

const EXAMPLES: &str = "\
Examples:
  bchgen identify frames.txt --format hex -o link.toml && bchgen decode link.toml frames.txt
  bchgen identify packets.bin --format bin --n 204
  bchgen identify dump.bin --page 2048+64 -o flash.toml
  bchgen identify dump.bin --layout page.toml";

/// The answer is tried on no more words than this.
const MOST_COUNTED: usize = 4096;
/// 65535 symbols of 16 bits.
const LONGEST_WORD_BYTES: usize = 2 * 65535;
/// So many different words are enough for all but the smallest codes.
const DOZEN: usize = 12;

/// Find the code of some sample words, such as those that the other end sends
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Whole words of one length, with their parity; some may be damaged [default: standard input]
    file: Option<PathBuf>,
    /// Write the code to this file, which every command then takes as CODE [default: print it]
    #[arg(short, long, value_name = "FILE.toml")]
    output: Option<PathBuf>,
    /// Symbols in a word, which for a binary code are bits [default: each length that the file allows]
    #[arg(long, value_parser = within::<usize>(3..=1 << 16))]
    n: Option<usize>,
    /// Do not print hints on stderr
    #[arg(long)]
    quiet: bool,
    /// How words are written; for raw bytes, both orders of bits are tried
    #[arg(long, help_heading = HEADING, value_enum, ignore_case = true, default_value_t = Format::Text)]
    #[arg(default_value_ifs = RAW_BY_DEFAULT)]
    format: Format,
    /// Line ends mean nothing in text and hex, as in a column, a file for $readmemh or the output of xxd -p
    #[arg(long, help_heading = HEADING)]
    free_form: bool,
    #[command(flatten)]
    layout: LayoutArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result {
        if self.output.as_ref().is_some_and(|path| !path.to_string_lossy().to_lowercase().ends_with(".toml"))
        {
            return Err(Error::bad_input(
                "-o must name a file that ends in .toml, or no command takes it as CODE",
            ));
        }
        let layout = self.layout.resolve()?;
        let style = Style { format: self.format, ascending: false, free_form: self.free_form };
        style.check_free_form().map_err(Error::bad_input)?;
        if let Some(layout) = &layout {
            style.check_for_records().map_err(|cause| Error::BadInput(format!("{layout}: {cause}")))?;
        }
        let draft = self.output.as_ref().map(Draft::create).transpose()?;
        let samples = Samples::read(self.file.as_deref(), style, layout.as_ref().map(Layout::record_bytes))?;
        self.check_size(&samples, layout.as_ref())?;
        let cuts = Cut::all(&samples, layout.as_ref(), self.n);
        let readings = Reading::all(&samples, &cuts, self.n);
        let words = cuts.iter().map(|cut| cut.words.len()).max();
        if words == Some(0) {
            return Err(Error::Failed(format!(
                "every word of {} is all zeros or all ones, which suits nearly any code; give words whose messages \
                 vary, such as random ones",
                samples.name.display()
            )));
        } else if readings.is_empty() {
            return Err(self.unreadable(&samples, &cuts));
        }
        let outcome = identify::identify(&readings);
        let Some(answer) = outcome.answer else {
            return Err(Error::Failed(self.no_code(
                &samples,
                words.unwrap_or(0),
                layout.as_ref(),
                outcome.is_cut_short,
            )));
        };
        self.hint(&answer, layout.as_ref(), outcome.is_cut_short);
        let fates: Vec<_> = answer.fates(&samples).take(MOST_COUNTED).collect();
        let report = report(&answer, &samples, &fates);
        let has_erased = layout.is_some() && (samples.erased_records > 0 || fates.contains(&Fate::Erased));
        let blank = blank_key(&answer.code).filter(|_| has_erased);
        let comments: String = report.iter().map(|line| format!("# {line}\n")).collect();
        let file = format!("# {SIGNATURE} identify.\n{comments}{}", keys(&answer, blank, layout.as_ref()));
        let Some(mut draft) = draft else { return output::print(file.trim_end()) };
        draft.write_all(file.as_bytes()).map_err(Error::output)?;
        draft.commit()?;
        output::print(report.join("\n"))
    }

    fn check_size(&self, samples: &Samples, layout: Option<&Layout>) -> Result {
        let (name, size) = (samples.name.display(), samples.size);
        if let Some(layout @ Layout::Table(record, _)) = layout
            && let Some(word) = record.words.iter().find(|word| word.size() > LONGEST_WORD_BYTES)
        {
            return Err(Error::BadInput(format!(
                "{layout}: the word {} has {} bytes, but no code's has over {LONGEST_WORD_BYTES}; correct its pieces",
                word.spelt(),
                word.size()
            )));
        }
        let cause = match layout.map(Layout::record_bytes) {
            _ if size == 0 => format!("{name} holds no words; give about a dozen, each with its parity"),
            Some(bytes) if !samples.is_whole_records(bytes) => format!(
                "{name} has {size} bytes, but a record takes {bytes}; check the layout's size, or cut the input to whole records"
            ),
            None if samples.is_partial && !samples.has_lines() && self.n.is_none() => {
                format!(
                    "{name} is too large for its size to tell a word's length; give --n, --page or --layout"
                )
            }
            _ => return Ok(()),
        };
        Err(Error::BadInput(cause))
    }

    fn unit(&self) -> &'static str {
        match self.format {
            Format::Text => "symbols",
            Format::Hex => "hex digits",
            Format::Bin | Format::BinLsb => "bytes",
        }
    }

    /// Why no code at all could have these words.
    fn unreadable(&self, samples: &Samples, cuts: &[Cut]) -> Error {
        let (name, size) = (samples.name.display(), samples.size);
        let unit = self.unit();
        let found = match cuts.iter().find_map(|cut| cut.words.first()) {
            Some(word) => format!("a word of {name} has {} {unit}", word.len()),
            None => format!("{name} has {size} {unit}"),
        };
        Error::BadInput(match self.n {
            Some(n) => {
                format!("{found}, which does not suit words of --n {n} symbols; correct the flag, or drop it")
            }
            None => format!(
                "{found}, but a code's words have 3 to 65535 symbols; give one whole word a line, or --free-form, or for raw bytes --n"
            ),
        })
    }

    fn no_code(
        &self,
        samples: &Samples,
        words: usize,
        layout: Option<&Layout>,
        is_cut_short: bool,
    ) -> String {
        let is_raw = self.format.is_raw();
        let helps = [
            (
                words < DOZEN,
                "more words with different messages: a dozen, of which at least three are undamaged",
            ),
            (words >= DOZEN, "words with fewer errors, or for a code with few parity bits, more words"),
            (!samples.has_lines() && self.n.is_none(), "the symbols in a word, as --n"),
            (is_raw && layout.is_none(), "--page or --layout, if the parity does not follow its message"),
            (
                matches!(layout, Some(Layout::Page(_))),
                "--parity-at or --layout, if the parities lie elsewhere in the page",
            ),
            (
                true,
                "words from behind the descrambler and the deinterleaver, with all their parity and nothing else",
            ),
        ];
        let helps: String =
            helps.iter().filter(|help| help.0).map(|help| format!("\n  - {}", help.1)).collect();
        let length = samples
            .words(None)
            .next()
            .map_or(String::new(), |word| format!(", which have {} {},", word.len(), self.unit()));
        format!(
            "no binary BCH or Reed-Solomon code{} explains the words of {}{length} better than chance. What would help:{helps}",
            if is_cut_short { " that could be tried in time" } else { "" },
            samples.name.display()
        )
    }

    fn hint(&self, answer: &Answer, layout: Option<&Layout>, is_cut_short: bool) {
        let hint = |text: String| (!self.quiet).then(|| output::note(format_args!("hint: {text}")));
        if answer.style.ascending {
            hint("the words are taken as ascending, parity first, since that gives a more usual code than the other \
                  way round; check that `decode` prints the messages"
                .into());
        }
        if is_cut_short {
            hint("not every code could be tried in time, so a stronger one may explain the words too".into());
        }
        if let Some(cause) = layout.and_then(|layout| misfit(answer, layout)) {
            hint(format!("the words are codewords, but their parity is not where it was expected; {cause}"));
        }
    }
}

/// Why `decode` would refuse the layout with this code.
fn misfit(answer: &Answer, layout: &Layout) -> Option<String> {
    Placement::new(layout, std::slice::from_ref(&answer.code), 1, answer.style).err()
}

/// The code, how well it explains the words, and the command for its cores.
fn report(answer: &Answer, samples: &Samples, fates: &[Fate]) -> [String; 4] {
    let count = |wanted| fates.iter().filter(|&&fate| fate == wanted).count();
    let [clean, corrected, failed] = [Fate::Clean, Fate::Corrected, Fate::Failed].map(count);
    let (explained, tried) = (clean + corrected, clean + corrected + failed);
    let first = if samples.is_partial || fates.len() == MOST_COUNTED { "the first " } else { "" };
    let has_others = tried < fates.len() || samples.erased_records + samples.zeroed_records > 0;
    let aside = if has_others { " that are neither erased nor all zeros" } else { "" };
    let digits = (answer.evidence * 2f64.log10()).max(FALSE_CLAIMS.log10()).floor();
    [
        format!("code: {}", answer.code),
        format!(
            "It explains {explained} of {first}{}{aside}: {clean} clean, {corrected} corrected.",
            counted(tried as u64, "word")
        ),
        format!("Noise is explained so well less than once in 10^{digits} tries."),
        format!("bchgen generate {}", answer.code.arguments().join(" ")),
    ]
}

/// The key without which `decode` would fail a dump's erased words, if the code needs it and allows it.
fn blank_key(code: &Code) -> Option<String> {
    let is_plain = code.q() == 2 && code.mask().iter().all(|&bit| bit == 0);
    let has_ones = code.decode(&vec![1; code.length()], &[]).is_ok_and(|ones| ones.changed().is_empty());
    (is_plain && !has_ones)
        .then(|| format!("blank = {} # The dump has erased words, which are no codewords.", code.t()))
}

/// The keys with which `encode` and `decode` take the file.
fn keys(answer: &Answer, blank: Option<String>, layout: Option<&Layout>) -> String {
    let mut arguments = answer.code.arguments().into_iter().peekable();
    let mut lines = vec![format!("code = {:?}", arguments.next().unwrap_or_default())];
    while let Some(flag) = arguments.next() {
        let key = flag.trim_start_matches('-');
        lines.push(match arguments.next_if(|value| !value.starts_with("--")) {
            None => format!("{key} = true"),
            Some(value) if matches!(key, "mask" | "basis") => format!("{key} = {value:?}"),
            Some(value) => format!("{key} = {value}"),
        });
    }
    lines.extend(blank);
    lines.extend(
        answer.style.format.to_possible_value().map(|format| format!("format = {:?}", format.get_name())),
    );
    lines.extend(answer.style.ascending.then(|| "ascending = true".into()));
    lines.extend(answer.style.free_form.then(|| "free-form = true".into()));
    match (layout, &answer.reading.cut.record) {
        (Some(layout @ Layout::Page(page)), _) if misfit(answer, layout).is_none() => {
            lines.push(format!("page = \"{page}\""));
            lines.extend(page.parity_at.map(|offset| format!("parity-at = {offset}")));
        }
        (Some(_), Some(record)) => lines.push(format!("\n{}", record.table().trim_end())),
        _ => {}
    }
    lines.join("\n") + "\n"
}
