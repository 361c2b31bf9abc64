//! `bchgen vectors`: words and their answers, for a testbench of the user's.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use bchgen_host::files::{Draft, SIGNATURE};
use bchgen_host::text::counted;
use bchgen_verify::{CoreKind, Interface, Stimulus, Weight};

use crate::cli::core_args::{CoreArgs, one_core, or_named_by};
use crate::cli::target::target;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::formats::number::within;
use crate::generate::vectors;

/// Keeps the number of values within 64 bits.
const MOST_WORDS: u64 = 1_000_000_000_000;

const EXAMPLES: &str = "\
Each word's record is: tid, beats in, beats out, {count, fail}, and whether the data out is specified; then \
its last tkeep in, its last tkeep out and its tdest, each if the core has it; \
the beats in, their erasure flags if the core takes any, and the beats out. The file's head declares the \
memory that holds it.

Examples:
  bchgen vectors dvb-t --words 1000 -o hard.hex
  bchgen vectors nand-512-t8 --width 8 --errors 8 --seed 7 -o worst.hex
  bchgen vectors rs:255,239 --erasures --erased 6 --errors 5 -o mixed.hex
  bchgen vectors --rtl rtl-out/dvb_t --core encoder -o messages.hex";

/// Write words and the answers that are due, in a core's beats, for $readmemh
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_args(or_named_by("rtl")))]
pub(crate) struct Args {
    /// Take the code and the options from the manifest in DIR
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// The core that the words are for
    #[arg(long = "core", value_name = "CORE", default_value = "decoder", value_parser = one_core())]
    kind: CoreKind,
    /// How many words, or with --interleave frames; several codes take turns; with --packed, rounded up to fill the last beat
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = within::<u64>(1..=MOST_WORDS))]
    words: u64,
    /// Put exactly E errors in each word [default: every weight up to t+2, and the hard words of verify]
    #[arg(long, value_name = "E", value_parser = within::<usize>(0..=1 << 16))]
    errors: Option<usize>,
    /// Erase exactly F other symbols of each word; needs --erasures
    #[arg(long, value_name = "F", value_parser = within::<usize>(0..=1 << 16))]
    erased: Option<usize>,
    /// Seed of the words and their errors
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = within::<u64>(0..=u64::MAX))]
    seed: u64,
    /// The file to write [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    core: CoreArgs,
}

impl Args {
    pub(crate) fn run(mut self) -> Result {
        let (design, ..) = target(&self.core, self.rtl.as_deref())?;
        let interface = design.interface(self.kind);
        let weight = self.weight(&interface)?;
        self.words = self.words.next_multiple_of(interface.period() as u64);
        let frames = || Stimulus::series(&interface, self.seed, weight).zip(0..self.words).map(|pair| pair.0);
        // The head states the file's size, so records of any length are made twice: first to be counted.
        let count = match interface.packed || interface.variable_length() || interface.lists_errors() {
            true => vectors::counted_values(&interface, frames()),
            false => vectors::value_count(&interface, self.words),
        };
        let memory =
            format!("reg [{}:0] vectors[0:{}];", vectors::value_bits(&interface, count) - 1, count - 1);
        let head = [format!("{SIGNATURE}: {}", self.command(&design)), format!("Read it into: {memory}")];
        let write = |out: &mut dyn Write| {
            out.write_all(bchgen_rtl::comment_lines(&head).as_bytes())?;
            vectors::pieces(&interface, frames(), count)
                .try_for_each(|piece| out.write_all(piece.as_bytes()))?;
            out.flush()
        };
        match &self.output {
            None => write(&mut BufWriter::new(io::stdout().lock())).map_err(Error::output)?,
            Some(path) => {
                let mut draft = Draft::create(path)?;
                write(&mut draft)
                    .map_err(|cause| Error::bad_input(format!("cannot write {}: {cause}", path.display())))?;
                draft.commit()?;
            }
        }
        let words = counted(self.words, if interface.interleave > 1 { "frame" } else { "word" });
        self.core.code.note(format_args!("{words} for the {}, to be read into: {memory}", self.kind));
        Ok(())
    }

    /// The damage that the flags choose, if they choose one.
    fn weight(&self, interface: &Interface) -> Result<Option<Weight>> {
        if self.errors.or(self.erased).is_none() {
            return Ok(None);
        }
        let (errors, erasures) = (self.errors.unwrap_or(0), self.erased.unwrap_or(0));
        let room = interface.codes.iter().map(|code| code.length()).min().unwrap_or(0);
        let cause = if self.kind == CoreKind::Encoder {
            "an encoder's messages have no errors: drop --errors and --erased, or --core encoder".into()
        } else if erasures > 0 && !interface.erasures {
            "this core takes no erasure flags: add --erasures, or drop --erased".into()
        } else if errors + erasures > room {
            let damaged = errors + erasures;
            format!(
                "--errors and --erased ask for {damaged} symbols, but a word has only {room}; ask for fewer"
            )
        } else {
            return Ok(Some(Weight { errors, erasures }));
        };
        Err(Error::BadInput(cause))
    }

    /// The command that writes the same file.
    fn command(&self, design: &Design) -> String {
        let flag =
            |name, value: Option<usize>| value.map_or(String::new(), |value| format!(" --{name} {value}"));
        format!(
            "bchgen vectors {} --core {} --words {}{}{} --seed {}",
            design.arguments().join(" "),
            self.kind,
            self.words,
            flag("errors", self.errors),
            flag("erased", self.erased),
            self.seed
        )
    }
}
