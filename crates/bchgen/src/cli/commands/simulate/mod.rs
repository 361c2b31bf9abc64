//! `bchgen simulate`: received words through the decoder circuit.

mod printer;
mod source;

use std::path::PathBuf;

use bchgen_host::text::counted;
use bchgen_verify::{CoreKind, DecoderDriver, decode_in_batches, suits_batches};

use self::printer::Printer;
use self::source::Source;
use crate::cli::core_args::CoreArgs;
use crate::cli::layout_args::LayoutArgs;
use crate::cli::subject;
use crate::cli::waveform::Waveform;
use crate::design::{Design, Form};
use crate::error::Result;
use crate::formats::number::within;
use crate::formats::words::{TurnArgs, WordArgs};

const EXAMPLES: &str = "\
Examples:
  echo 100100100011100 | bchgen simulate bch:15,7
  bchgen simulate bch:63,45 --width 4 --words 3 --errors 3 --vcd wave.vcd && gtkwave wave.gtkw
  bchgen simulate dvb-t --erasures --json packets.txt
  bchgen simulate nand-512-t8 --width 8 --page 2048+64 pages.bin > sectors.bin
  bchgen simulate ccsds-223 --variable-length --statistics --format hex --json packets.txt
  bchgen simulate ccsds-223+ccsds-239 --tid 0,1 frames.txt";

/// Run words through the decoder circuit, clock by clock, and print them as `decode` does
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Make N random codewords in place of input; they take the codes of a family in turn, and any variable length
    #[arg(long = "words", value_name = "N", conflicts_with = "file", value_parser = within::<u64>(1..=u64::MAX))]
    count: Option<u64>,
    /// Add E random errors to each word
    #[arg(long, value_name = "E", default_value_t = 0, value_parser = within::<usize>(0..=1 << 16))]
    errors: usize,
    /// Seed of the random words and errors
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = within::<u64>(0..=u64::MAX))]
    seed: u64,
    /// Write every signal to this VCD file, and beside it a .gtkw file for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Print a JSON object a word
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    core: CoreArgs,
    #[command(flatten)]
    words: WordArgs,
    #[command(flatten)]
    turns: TurnArgs,
    #[command(flatten)]
    layout: LayoutArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result {
        let design = self.core.design()?;
        let (name, interface) = (design.default_name(), design.interface(CoreKind::Decoder));
        let mut source = Source::new(&self, &interface)?;
        let top = format!("{name}_decoder");
        let waveform = self.vcd.as_deref().map(|path| Waveform::create(path, top)).transpose()?;
        let mut printer = Printer::new(&interface, self.words.style, self.json, source.reader.as_mut());

        let is_long = waveform.is_none() && self.count.is_some_and(|count| suits_batches(&interface, count));
        let (clocks, opening) = match design.form() {
            Form::Specialised(plan) if is_long => {
                let frames = (0..self.count.unwrap_or(0)).map(|_| source.random());
                let print = |outcome| printer.print(outcome);
                let clocks = decode_in_batches(&plan.decoder(&name)?, &interface, frames, print)?;
                printer.writer.flush_if(true)?;
                (clocks, None)
            }
            _ => self.stream(&design, &mut source, waveform, &mut printer)?,
        };
        let timings = (0..design.codes().len()).filter_map(|id| design.timing(id));
        if let Some(latency) = timings.map(|timing| timing.latency).max() {
            let bound = if interface.has_one_length() && !interface.packed { "" } else { "up to " };
            self.core
                .code
                .note(format_args!("{}, with a latency of {bound}{latency}", counted(clocks, "clock")));
        }
        printer.statistics().iter().for_each(|line| self.core.code.note(line));
        opening.iter().for_each(|line| self.core.code.note(line));
        printer.tally.finish(printer.placement.as_deref(), self.core.code.quiet)
    }

    /// Sends the frames in one stream. Gives the clocks that they took, and if there is a waveform, how to open it.
    fn stream(
        &self,
        design: &Design,
        source: &mut Source,
        mut waveform: Option<Waveform>,
        printer: &mut Printer,
    ) -> Result<(u64, Option<String>)> {
        let interface = &design.interface(CoreKind::Decoder);
        let mut device = subject::device(design, &design.default_name(), CoreKind::Decoder, None)?;
        let mut textbook = waveform.is_some().then(|| subject::textbook(design, interface));
        let recorder =
            waveform.as_mut().map(|waveform| waveform.recorder(device.signals(), textbook.as_mut()));
        let mut driver = DecoderDriver::new(interface, &mut *device, recorder.transpose()?)?;
        // The words before a bad one are still printed, as `decode` prints them.
        let fed = self.feed(source, &mut driver, printer);
        driver.drain()?;
        printer.print_all(&mut driver)?;
        printer.writer.flush_if(true)?;
        fed?;
        let clocks = driver.finish()?;
        let view = interface.first_view(clocks);
        let opening = waveform.map(|waveform| waveform.commit(device.signals().list(), view, None));
        Ok((clocks, opening.transpose()?))
    }

    fn feed(&self, source: &mut Source, driver: &mut DecoderDriver, printer: &mut Printer) -> Result {
        for _ in 0..self.count.unwrap_or(u64::MAX) {
            let Some(frame) = source.next()? else { break };
            driver.send(frame)?;
            // A live source gets each answer at once, but a waveform must not depend on how a pipe fills.
            let is_waiting = self.vcd.is_none() && source.is_drained();
            if is_waiting {
                driver.drain()?;
            }
            printer.print_all(driver)?;
            printer.writer.flush_if(is_waiting)?;
        }
        Ok(())
    }
}
