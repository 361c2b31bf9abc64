//! What goes into the core: the words of a file, or without one random codewords.

use bchgen_code::Code;
use bchgen_verify::{Channel, Frame, Interface};

use super::Args;
use crate::cli::subject;
use crate::error::{Error, Result};
use crate::formats::words::{Reader, Shape};

pub(super) struct Source<'a> {
    interface: &'a Interface,
    pub(super) reader: Option<Reader>,
    /// The code of each frame in turn.
    ids: Vec<usize>,
    /// For each code, the message lengths of its random words.
    lengths: Vec<Vec<usize>>,
    /// The frames so far.
    made: u64,
    channel: Channel,
    errors: usize,
    /// Whether a waveform is to show the errors.
    keeps_sent: bool,
}

impl<'a> Source<'a> {
    pub(super) fn new(args: &Args, interface: &'a Interface) -> Result<Self> {
        let Interface { codes, interleave, .. } = interface;
        let takes_all = args.count.is_some() && !args.turns.is_given();
        let ids = if takes_all { (0..codes.len()).collect() } else { args.turns.ids(codes)? };
        let shape = |code: &Code| Shape::codewords(code, *interleave);
        let lengths_of = |code: &Code| {
            let mut lengths = shape(code).message_lengths(args.words.style).map_err(Error::BadInput)?;
            lengths.retain(|k| k % interface.message_step() == 0 && k + code.parity_length() >= args.errors);
            Ok(lengths)
        };
        let lengths = codes.iter().map(lengths_of).collect::<Result<Vec<_>>>()?;
        if let Some(&id) = ids.iter().find(|&&id| lengths[id].is_empty()) {
            let longest = shape(&codes[id]).message_lengths(args.words.style).map_err(Error::BadInput)?.pop();
            let length = longest.unwrap_or(0) + codes[id].parity_length();
            return Err(Error::bad_input(too_many(args.errors, length, "a word")));
        }
        let shapes = ids.iter().map(|&id| shape(&codes[id])).collect();
        let layout = args.layout.resolve()?;
        if let (Some(layout), Some(_)) = (&layout, args.count) {
            args.core.code.note(format_args!("hint: --words makes single words, so {layout} is not used"));
        }
        let open = || Reader::open(&args.words, shapes, layout.as_ref(), args.core.code.quiet);
        Ok(Self {
            interface,
            reader: args.count.is_none().then(open).transpose()?,
            ids,
            lengths,
            made: 0,
            channel: Channel::new(&codes[0], *interleave, args.seed),
            errors: args.errors,
            keeps_sent: args.vcd.is_some(),
        })
    }

    /// Whether the next frame may have to wait for input.
    pub(super) fn is_drained(&self) -> bool {
        self.reader.as_ref().is_some_and(Reader::is_drained)
    }

    pub(super) fn next(&mut self) -> Result<Option<Frame>> {
        let id = self.id();
        let Some(reader) = &mut self.reader else { return Ok(Some(self.random())) };
        let Some(frame) = subject::read_frame_of(id, reader, self.interface)? else { return Ok(None) };
        if self.errors > reader.code().length() {
            return Err(reader.refusal(too_many(self.errors, reader.code().length(), "this word")));
        }
        self.channel.switch_to(&self.interface.codes[id]);
        Ok(Some(self.finished(frame)))
    }

    pub(super) fn random(&mut self) -> Frame {
        let id = self.id();
        self.channel.switch_to(&self.interface.codes[id]);
        let frame = Frame::with_id(self.interface, id, self.channel.codewords_among(&self.lengths[id]), &[]);
        self.finished(frame)
    }

    fn id(&self) -> usize {
        self.ids[(self.made % self.ids.len() as u64) as usize]
    }

    /// Adds the errors, and the frame's number as its tag.
    fn finished(&mut self, mut frame: Frame) -> Frame {
        if self.errors > 0 {
            let damaged = self.channel.damage(&frame.symbols, self.errors);
            frame.sent = Some(std::mem::replace(&mut frame.symbols, damaged)).filter(|_| self.keeps_sent);
        }
        (0..frame.tag.width().min(64)).for_each(|bit| frame.tag.set_bit(bit, self.made >> bit & 1 == 1));
        self.made += 1;
        frame
    }
}

fn too_many(errors: usize, length: usize, word: &str) -> String {
    format!("--errors {errors} is more than the {length} symbols in {word}")
}
