//! `bchgen decode`: received words to messages.

use bchgen_code::{unweave, weave};

use crate::code_args::CodeArgs;
use crate::error::Result;
use crate::words::{Reader, Row, Shape, Tally, WordArgs, Writer};

/// Correct received words, in software
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    code: CodeArgs,
    /// Print a JSON object a word
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    words: WordArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result {
        let (code, depth) = (self.code.resolve()?, self.code.interleave);
        let mut reader = Reader::open(&self.words, Shape::codewords(&code, depth), self.code.quiet)?;
        let mut writer = Writer::new(self.words.style, Shape::messages(&code, depth));
        let mut tally = Tally::default();
        while let Some(frame) = reader.read()? {
            let mut words = unweave(&frame.symbols, depth);
            let mut failed = false;
            for (index, word) in words.iter_mut().enumerate() {
                let decoded = code.decode(word, &frame.erased_in_word(index, depth)).ok();
                tally.count(decoded.as_ref().map(|decoded| decoded.changed().len()));
                match decoded {
                    Some(decoded) => word.copy_from_slice(decoded.codeword()),
                    None => failed = true,
                }
            }
            let message = weave(&words.iter().map(|word| code.message(word)).collect::<Vec<_>>());
            if self.json {
                writer.write_json(&Row::new(failed, Some(&weave(&words)), &message))?;
            } else {
                writer.write(&message, failed)?;
            }
        }
        writer.finish()?;
        tally.finish(self.code.quiet)
    }
}
