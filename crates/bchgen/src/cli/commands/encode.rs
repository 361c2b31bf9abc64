//! `bchgen encode`: messages to codewords.

use bchgen_code::{Code, unweave, weave};

use crate::cli::code_args::CodeArgs;
use crate::cli::layout_args::LayoutArgs;
use crate::error::{Error, Result};
use crate::formats::words::{Reader, Shape, TurnArgs, WordArgs, Writer};

const EXAMPLES: &str = "\
Examples:
  echo 1011001 | bchgen encode bch:15,7
  echo '1 a^6 0x03' | bchgen encode rs:7,3
  bchgen encode nand-512-t8 --mask erased --page 2048+64 sectors.bin > pages.bin
  bchgen encode ccsds-223 --interleave 5 --format hex frames.txt
  bchgen encode ccsds-223 --variable-length --format hex packets.txt";

/// Turn messages into codewords, in software
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Multiply the message by the generator, in place of appending parity
    #[arg(long, conflicts_with_all = ["page", "layout"])]
    nonsystematic: bool,
    #[command(flatten)]
    code: CodeArgs,
    #[command(flatten)]
    words: WordArgs,
    #[command(flatten)]
    turns: TurnArgs,
    #[command(flatten)]
    layout: LayoutArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result {
        let (codes, depth) = (self.turns.codes(&self.code.resolve_family()?)?, self.code.interleave);
        let shapes = codes.iter().map(|code| Shape::messages(code, depth)).collect();
        let mut reader = Reader::open(&self.words, shapes, self.layout.resolve()?.as_ref(), self.code.quiet)?;
        let mut writer =
            Writer::new(self.words.style, Shape::codewords(&codes[0], depth), reader.assembler());
        if !self.nonsystematic && self.words.style.packs(&codes, depth) {
            let mut codeword = Vec::new();
            while let Some((codec, message)) = reader.read_packed()? {
                codec.encode(message, &mut codeword).map_err(Error::bad_input)?;
                writer.write_packed(&mut codeword)?;
                writer.flush_if(reader.is_drained())?;
            }
            return writer.finish();
        }
        let encode = if self.nonsystematic { Code::encode_nonsystematic } else { Code::encode };
        while let Some(frame) = reader.read()? {
            let words =
                unweave(&frame.symbols, depth).into_iter().map(|message| encode(reader.code(), &message));
            let words = words.map(|word| word.map_err(Error::bad_input)).collect::<Result<Vec<_>>>()?;
            writer.write(&weave(&words), false)?;
            writer.flush_if(reader.is_drained())?;
        }
        writer.finish()
    }
}
