//! `bchgen decode`: received words to messages.

use bchgen_code::{Algorithm, Code, DecodeError, Decoded, Element, Failure, Symbol, unweave, weave};
use bchgen_cores::Emit;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::Serialize;

use crate::cli::code_args::CodeArgs;
use crate::cli::layout_args::LayoutArgs;
use crate::error::{Error, Result};
use crate::formats::words::{Reader, Row, Shape, Slot, Tally, TurnArgs, Word, WordArgs, Writer};

const EXAMPLES: &str = "\
Examples:
  echo 001100100011110 | bchgen decode bch:15,7
  echo '1 5 ? 1 7 ? 4' | bchgen decode rs:7,3 --json
  echo 001000000101000 | bchgen decode bch:15,5 --algorithm berlekamp --explain
  bchgen decode nand-512-t8 --mask erased --page 2048+64 pages.bin > sectors.bin
  bchgen decode ccsds-223 --variable-length --format hex packets.txt";

/// Correct received words, in software
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// What to print of each word
    #[arg(long, value_name = "WHAT", default_value_t = Emit::Message)]
    #[arg(value_parser = PossibleValuesParser::new(["message", "codeword"]).try_map(|name| name.parse::<Emit>()))]
    emit: Emit,
    /// Decode by a textbook's algorithm; all give the same answers [default: a fast form of massey]
    #[arg(long, ignore_case = true, value_parser = algorithm_parser())]
    algorithm: Option<Algorithm>,
    /// Print the work on each word, in powers of alpha
    #[arg(long, conflicts_with = "json")]
    explain: bool,
    /// Print a JSON object a word
    #[arg(long)]
    json: bool,
    /// Divide by the generator, to undo `encode --nonsystematic`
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

fn algorithm_parser() -> impl TypedValueParser<Value = Algorithm> {
    PossibleValuesParser::new(Algorithm::ALL.iter().map(|algorithm| algorithm.name()))
        .try_map(|name| name.parse())
}

/// One word of a frame, and what became of it.
struct Outcome {
    received: Vec<Symbol>,
    erased: Vec<usize>,
    verdict: std::result::Result<Decoded, Reason>,
    message: Vec<Symbol>,
}

/// Why a word has failed.
#[derive(Debug, thiserror::Error)]
enum Reason {
    #[error(transparent)]
    Code(Failure),
    #[error("the nearest codeword differs in a byte that the layout does not store")]
    Unstored,
}

impl Args {
    pub(crate) fn run(self) -> Result {
        let (codes, depth) = (self.turns.codes(&self.code.resolve_family()?)?, self.code.interleave);
        if let Some(algorithm) = self.algorithm {
            codes.iter().try_for_each(|code| algorithm.check(code, false)).map_err(Error::bad_input)?;
        }
        let shapes = codes.iter().map(|code| Shape::codewords(code, depth)).collect();
        let mut reader = Reader::open(&self.words, shapes, self.layout.resolve()?.as_ref(), self.code.quiet)?;
        let shape = if self.emit == Emit::Codeword { Shape::codewords } else { Shape::messages };
        let assembler = if self.explain || self.json { None } else { reader.assembler() };
        let mut writer = Writer::new(self.words.style, shape(&codes[0], depth), assembler);
        let mut tally = if reader.placement().is_some() { Tally::of_dump(&codes) } else { Tally::default() };
        let is_plain = self.algorithm.is_none() && !(self.explain || self.json || self.nonsystematic);
        if is_plain && self.words.style.packs(&codes, depth) {
            self.decode_packed(&mut reader, &mut writer, &mut tally)?;
        } else {
            // The statement of the code does not tell which one a word has, where that changes.
            let names_code =
                codes[0].variable_length() || self.turns.is_given() || reader.placement().is_some();
            self.decode_frames(names_code, &mut reader, &mut writer, &mut tally)?;
        }
        writer.finish()?;
        let placement = reader.placement();
        drop(reader); // Its progress bar must be gone before the summary.
        tally.finish(placement.as_deref(), self.code.quiet)
    }

    fn decode_packed(&self, reader: &mut Reader, writer: &mut Writer, tally: &mut Tally) -> Result {
        let placement = reader.placement();
        for number in 0.. {
            let Some((codec, word)) = reader.read_packed()? else { break };
            let (is_blank, correct) = (codec.is_blank(word), |word: &mut [u8]| codec.correct(word).ok());
            let changed = match placement.as_deref().filter(|_| !is_blank) {
                Some(placement) => placement.slot(number).guard(word, correct),
                None => correct(word),
            };
            tally.count(changed, is_blank);
            if changed.is_none() {
                tally.note_failure(|| word.iter().map(|byte| byte.count_zeros() as usize).sum());
            }
            let emitted = if self.emit == Emit::Codeword { Ok(word) } else { codec.message(word) };
            writer.write_packed(emitted.map_err(Error::bad_input)?)?;
            writer.flush_if(reader.is_drained())?;
        }
        Ok(())
    }

    fn decode_frames(
        &self,
        names_code: bool,
        reader: &mut Reader,
        writer: &mut Writer,
        tally: &mut Tally,
    ) -> Result {
        let placement = reader.placement();
        for number in 0.. {
            let Some(frame) = reader.read()? else { break };
            let (code, slot) = (reader.code(), placement.as_deref().map(|placement| placement.slot(number)));
            let words = self.decode_frame(code, slot, &frame).map_err(|cause| reader.refusal(cause))?;
            for word in &words {
                tally.count(word.verdict.as_ref().ok().map(|d| d.changed().len()), word.is_blank());
                if word.verdict.is_err() {
                    tally.note_failure(|| word.received.iter().filter(|&&bit| bit == 0).count());
                }
            }
            let failed = words.iter().any(|word| word.verdict.is_err());
            let codewords = || weave(&words.iter().map(Outcome::best_word).collect::<Vec<_>>());
            let messages = || weave(&words.iter().map(|word| &word.message).collect::<Vec<_>>());
            if self.explain {
                let own = if names_code {
                    format!(", in the ({},{}) code", code.n(), code.k())
                } else {
                    String::new()
                };
                let text = self.explanation(code, &words, &(reader.place() + &own));
                writer.write_bytes(text.map_err(|cause| reader.refusal(cause))?.as_bytes())?;
            } else if self.json {
                let (codeword, message) = (codewords(), messages());
                writer.write_json(&FullRow::new(
                    Row::new(failed, Some(&codeword), &message),
                    code,
                    &words,
                ))?;
            } else {
                writer.write(&if self.emit == Emit::Codeword { codewords() } else { messages() }, failed)?;
            }
            writer.flush_if(reader.is_drained())?;
        }
        Ok(())
    }

    fn decode_frame(
        &self,
        code: &Code,
        slot: Option<&Slot>,
        frame: &Word,
    ) -> std::result::Result<Vec<Outcome>, DecodeError> {
        let depth = self.code.interleave;
        let decode = |(index, received): (usize, Vec<Symbol>)| {
            let erased = frame.erased_in_word(index, depth);
            let answer = match self.algorithm {
                Some(algorithm) => code.decode_with(algorithm, &received, &erased),
                None => code.decode(&received, &erased),
            };
            let verdict = match answer {
                Err(DecodeError::Uncorrectable(failure)) => Err(Reason::Code(failure)),
                Ok(decoded)
                    if !decoded.is_blank()
                        && slot.is_some_and(|slot| slot.is_contradicted_by(decoded.codeword(), index, 0)) =>
                {
                    Err(Reason::Unstored)
                }
                answer => Ok(answer?),
            };
            let mut outcome = Outcome { received, erased, verdict, message: Vec::new() };
            let word = outcome.best_word();
            outcome.message = if self.nonsystematic && !outcome.is_blank() {
                code.message_nonsystematic(word)?
            } else {
                code.message(word)
            };
            Ok(outcome)
        };
        unweave(&frame.symbols, depth).into_iter().enumerate().map(decode).collect()
    }

    fn explanation(
        &self,
        code: &Code,
        words: &[Outcome],
        place: &str,
    ) -> std::result::Result<String, DecodeError> {
        let algorithm = self.algorithm.unwrap_or(Algorithm::Massey);
        let explain = |(index, word): (usize, &Outcome)| {
            let part = if words.len() > 1 { format!(", word {index} of the frame") } else { String::new() };
            let work = code.explain(algorithm, &word.received, &word.erased)?;
            let overruled = match &word.verdict {
                Err(reason @ Reason::Unstored) => format!("\n\nYet the word fails: {reason}."),
                _ => String::new(),
            };
            Ok(format!("=== {place}{part}, by {algorithm} ===\n\n{work}{overruled}\n\n"))
        };
        words.iter().enumerate().map(explain).collect()
    }
}

impl Outcome {
    fn is_blank(&self) -> bool {
        self.verdict.as_ref().is_ok_and(Decoded::is_blank)
    }

    /// The codeword, or what was received if there is none.
    fn best_word(&self) -> &[Symbol] {
        self.verdict.as_ref().map_or(&self.received, Decoded::codeword)
    }
}

/// A `--json` row, with the algebra that only software can show.
#[derive(Serialize)]
struct FullRow<'a> {
    #[serde(flatten)]
    row: Row<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blank: Option<PerWord<bool>>,
    error_powers: PerWord<Option<Vec<i64>>>,
    syndromes: PerWord<Vec<Element>>,
    locator: PerWord<Option<Vec<Element>>>,
    reason: PerWord<Option<String>>,
}

/// A value as it is, or under `--interleave` a list with one for each word.
#[derive(Serialize)]
#[serde(untagged)]
enum PerWord<T> {
    Word(T),
    Frame(Vec<T>),
}

impl<T> PerWord<T> {
    fn new(words: &[Outcome], value: impl Fn(&Outcome) -> T) -> Self {
        match words {
            [word] => Self::Word(value(word)),
            _ => Self::Frame(words.iter().map(value).collect()),
        }
    }
}

impl<'a> FullRow<'a> {
    fn new(row: Row<'a>, code: &Code, words: &[Outcome]) -> Self {
        // The extension bit follows x^0, and so comes out as -1.
        let power = |&index: &usize| code.n() as i64 - 1 - index as i64;
        let punctured: Vec<usize> = (code.length()..code.n()).collect();
        Self {
            row,
            blank: code.blank_limit().map(|_| PerWord::new(words, Outcome::is_blank)),
            error_powers: PerWord::new(words, |word| {
                Some(word.verdict.as_ref().ok()?.changed().iter().rev().map(power).collect())
            }),
            syndromes: PerWord::new(words, |word| {
                code.syndromes(&word.received).expect("the decoder has accepted this word")
            }),
            locator: PerWord::new(words, |word| {
                let decoded = word.verdict.as_ref().ok().filter(|decoded| !decoded.is_blank())?;
                Some(code.locator(&[decoded.changed(), &word.erased, &punctured].concat()))
            }),
            reason: PerWord::new(words, |word| word.verdict.as_ref().err().map(Reason::to_string)),
        }
    }
}
