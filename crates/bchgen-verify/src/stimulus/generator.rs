//! Makes frames in a shuffled order in which every kind of word comes before any comes twice.

use bchgen_code::{Code, Symbol, weave};
use bchgen_rtl::Bits;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::corner_cases::{CornerCase, ERASURE_CASES, ERROR_CASES, PUNCTURE_CASES};
use super::lengths::{FrameKind, Lengths, Pending, any_message};
use super::limits;
use super::word::{Word, random_symbols};
use crate::drive::frame::Label;
use crate::drive::{CoreKind, Frame, Interface, Rule};

/// A corner case's maker draws at random, and so may give up on a code that does have such a word.
const ATTEMPTS: usize = 6;

/// The symbols, their erasure flags, how they were made, and the symbols before the damage.
type Made = (Vec<Symbol>, Vec<bool>, Label, Vec<Symbol>);
type MessageMaker = (&'static str, fn(&Code, usize, Symbol) -> Symbol);

/// Each gives a message's symbol from its index and a random symbol.
const MESSAGES: &[MessageMaker] = &[
    ("random", |_, _, random| random),
    ("random", |_, _, random| random),
    ("random", |_, _, random| random),
    ("all zeros", |_, _, _| 0),
    ("all ones", |code, _, _| (code.q() - 1) as Symbol),
    ("first symbol only", |_, index, random| if index == 0 { random.max(1) } else { 0 }),
    ("last symbol only", |code, index, random| if index + 1 == code.k() { random.max(1) } else { 0 }),
];

#[derive(Clone, Copy)]
enum WordKind {
    Message(MessageMaker),
    Errors(usize),
    CornerCase(CornerCase),
}

pub(super) struct FrameGenerator {
    interface: Interface,
    rng: ChaCha8Rng,
    pending: Vec<Vec<WordKind>>,
    /// For each code, whether every kind of word has come once.
    finished: Vec<bool>,
    pending_frames: Vec<Pending>,
}

impl FrameGenerator {
    pub fn new(interface: &Interface, seed: u64) -> Self {
        let (codes, rng) = (interface.codes.len(), ChaCha8Rng::seed_from_u64(seed));
        Self {
            interface: interface.clone(),
            rng,
            pending: vec![Vec::new(); codes],
            finished: vec![false; codes],
            pending_frames: vec![Pending::default(); codes],
        }
    }

    /// The codes for which some kind of word or of frame is still to come.
    pub fn unfinished(&self) -> Vec<usize> {
        let lacks_frames =
            |code: usize| self.interface.variable_length() && !self.pending_frames[code].finished;
        (0..self.finished.len()).filter(|&code| !self.finished[code] || lacks_frames(code)).collect()
    }

    /// Frame number `index` of a sequence, with the next kinds of word.
    pub fn next_frame(&mut self, code: usize, lengths: Lengths, index: usize) -> Frame {
        let longest = self.interface.codes[code].k();
        let kind = match self.interface.variable_length() {
            true => self.pending_frames[code].next(&self.interface, code, (lengths, index), &mut self.rng),
            false => FrameKind::Words(longest),
        };
        match kind {
            FrameKind::Words(k) => self.next_words(code, k),
            FrameKind::Trap(k, case) => self.frame_of(code, k, |this, own| {
                let made = (0..ATTEMPTS).find_map(|_| this.make(code, own, WordKind::CornerCase(case)));
                made.unwrap_or_else(|| this.next_word(code, own))
            }),
            FrameKind::NoMessage(units) => {
                let length = (units * self.interface.unit_symbols()).min(self.interface.parity_symbols(code));
                self.misfit(code, length, "no message")
            }
            FrameKind::Ragged(k) => {
                let (unit, words) = (self.interface.unit_symbols(), self.interface.interleave);
                let most = ((k * words - 1) / unit).clamp(1, words - 1);
                let missing = unit * self.rng.random_range(1..=most);
                let missing = if missing.is_multiple_of(words) { unit } else { missing };
                self.misfit(code, k * words + self.interface.parity_symbols(code) - missing, "ragged frame")
            }
            FrameKind::Overlong => {
                let mut frame = self.correctable(code, longest);
                if frame.last_units < self.interface.beat_units() {
                    frame.last_units =
                        self.rng.random_range(frame.last_units..self.interface.beat_units()) + 1;
                    frame.marks_last = true;
                    frame.labels.fill(Label::Word("units past the longest"));
                }
                frame
            }
        }
    }

    /// A frame that the core could correct and that uses up no kind, to be cut short or reset away.
    pub fn filler(&mut self, code: usize) -> Frame {
        let k = self.message_length(code, 0);
        self.correctable(code, k)
    }

    /// A frame with messages of `k` symbols, and the next kinds of word.
    pub fn next_words(&mut self, code: usize, k: usize) -> Frame {
        self.frame_of(code, k, |this, own| this.next_word(code, own))
    }

    /// Any message length of the code whose word has at least `symbols`, or else the longest.
    pub fn message_length(&mut self, code: usize, symbols: usize) -> usize {
        let (longest, parity) = (self.interface.codes[code].k(), self.interface.codes[code].parity_length());
        if !self.interface.variable_length() {
            return longest;
        }
        let least = symbols.saturating_sub(parity).next_multiple_of(self.interface.message_step());
        any_message(&self.interface, code, &mut self.rng).max(least).min(longest)
    }

    /// A frame with messages of `k` symbols, and so many errors and erasures in each word, which must have room.
    pub fn damaged(&mut self, code: usize, k: usize, errors: usize, erasures: usize) -> Frame {
        let label =
            if erasures == 0 { Label::Errors(errors) } else { Label::Word("the chosen erasures and errors") };
        self.frame_of(code, k, |this, own| {
            let mut word = Word::new(own, &mut this.rng);
            let sent = word.symbols.clone();
            word.erasures(erasures, errors).expect("the word has room for the damage");
            (word.symbols, word.erased, label, sent)
        })
    }

    /// A frame whose words have all the errors that can be corrected at their start or `at_end`. Those are side by
    /// side, or if `spread` a beat apart.
    pub fn burst(&mut self, code: usize, at_end: bool, spread: bool) -> Frame {
        let lanes = self.interface.width() / self.interface.interleave;
        self.frame_of(code, self.interface.codes[code].k(), |this, own| {
            let mut word = Word::new(own, &mut this.rng);
            let (sent, last) = (word.symbols.clone(), own.length() - 1);
            let places = (0..=last).step_by(if spread { lanes } else { 1 }).take(own.corrected_errors());
            word.hit(places.map(|place| if at_end { last - place } else { place }));
            (word.symbols, word.erased, Label::Word("burst beside another word"), sent)
        })
    }

    /// As [`filler`](Self::filler), with messages of `k` symbols.
    pub fn correctable(&mut self, code: usize, k: usize) -> Frame {
        self.frame_of(code, k, |this, own| {
            let errors = this.rng.random_range(0..=own.corrected_errors());
            let is_encoder = this.interface.core == CoreKind::Encoder;
            let word_kind =
                if is_encoder { WordKind::Message(MESSAGES[0]) } else { WordKind::Errors(errors) };
            this.make(code, own, word_kind).expect("only corner cases give up")
        })
    }

    /// A frame of a length that the code lacks. Zeros would pass for codewords and ones for blank, and must fail all the same.
    fn misfit(&mut self, code: usize, length: usize, label: &'static str) -> Frame {
        let Self { interface, rng, .. } = self;
        let plain = Symbol::from(interface.codes[code].blank_limit().is_some() && rng.random());
        let symbols = if rng.random() {
            vec![plain; length]
        } else {
            random_symbols(&interface.codes[code], length, rng)
        };
        let labels = vec![Label::Word(label); interface.interleave];
        let frame = Frame::of_code(interface, code, symbols, vec![false; length], labels);
        self.with_framing(frame)
    }

    /// A frame that `s_axis_tlast` ends early, if it has more than one beat and that is an error.
    pub fn short(&mut self, code: usize) -> Frame {
        let (mut frame, beats) = (self.filler(code), self.interface.beats_in(code));
        if beats == 1 || self.interface.variable_length() || self.interface.packed {
            return frame;
        }
        // Completed with zeros, the zero codeword is whole again, and must fail all the same.
        if self.interface.core == CoreKind::Decoder && self.rng.random() {
            frame.symbols.fill(0);
        }
        // Or it is blank, if the zeros that complete it are few.
        if self.interface.codes[code].blank_limit().is_some() && self.rng.random() {
            frame.symbols.fill(1);
        }
        let choices = [1, beats - 1, self.rng.random_range(1..beats)];
        frame.cut(&self.interface, choices[self.rng.random_range(0..3)]);
        frame
    }

    /// A frame whose `s_axis_tid` is past the list, if there is such a value.
    pub fn unlisted_id(&mut self) -> Frame {
        let past = self.interface.codes.len()..1 << self.interface.id_bits();
        let mut frame = self.filler(past.start - 1);
        if !past.is_empty() {
            frame.id = self.rng.random_range(past);
            frame.labels.fill(Label::Word("tid past the list"));
        }
        frame
    }

    /// A frame of words with messages of `k` symbols. `word` is given the code of that length.
    fn frame_of(&mut self, code: usize, k: usize, word: impl Fn(&mut Self, &Code) -> Made) -> Frame {
        let own = self.interface.shortened(code, k);
        let words: Vec<Made> = (0..self.interface.interleave).map(|_| word(self, &own)).collect();
        let symbols = weave(&words.iter().map(|word| &word.0).collect::<Vec<_>>());
        let erased = weave(&words.iter().map(|word| &word.1).collect::<Vec<_>>());
        let labels = words.iter().map(|word| word.2).collect();
        let sent = Some(weave(&words.iter().map(|word| &word.3).collect::<Vec<_>>()));
        self.with_framing(Frame { sent, ..Frame::of_code(&self.interface, code, symbols, erased, labels) })
    }

    /// With a random tag, and now and then without the `s_axis_tlast` that the count makes needless.
    fn with_framing(&mut self, mut frame: Frame) -> Frame {
        let needs_last = self.interface.whole_words
            || !self.interface.holds(Rule::NoTlast)
            || !frame.is_longest(&self.interface);
        frame.marks_last = needs_last || self.rng.random_ratio(3, 4);
        if self.interface.tag_bits > 0 {
            frame.tag = Bits::from_words(self.interface.tag_bits, |_| self.rng.random());
        }
        frame
    }

    fn next_word(&mut self, code: usize, own: &Code) -> Made {
        loop {
            let Some(word_kind) = self.pending[code].pop() else {
                self.pending[code] = self.all_kinds(code);
                self.pending[code].shuffle(&mut self.rng);
                continue;
            };
            self.finished[code] |= self.pending[code].is_empty();
            if let Some(made) = (0..ATTEMPTS).find_map(|_| self.make(code, own, word_kind)) {
                return made;
            }
        }
    }

    fn all_kinds(&self, code: usize) -> Vec<WordKind> {
        let Interface { core, codes, erasures, .. } = &self.interface;
        if *core == CoreKind::Encoder {
            return MESSAGES.iter().copied().map(WordKind::Message).collect();
        }
        // A weak code must fail the words that the strongest code of its core would correct.
        let strongest = codes.iter().map(Code::t).max().unwrap_or(0);
        let most = strongest.max(codes[code].t() + 2).min(codes[code].length());
        let corner_cases = ERROR_CASES.iter().chain(if *erasures { ERASURE_CASES } else { &[] });
        let corner_cases = corner_cases.chain(if codes[code].punctured() > 0 { PUNCTURE_CASES } else { &[] });
        let corner_cases = corner_cases.chain(limits::cases(&codes[code], *erasures));
        (0..=most).map(WordKind::Errors).chain(corner_cases.copied().map(WordKind::CornerCase)).collect()
    }

    /// `own` is the core's code number `code`, shortened to the word's length.
    fn make(&mut self, code: usize, own: &Code, word_kind: WordKind) -> Option<Made> {
        let (longest, code, rng) = (self.interface.codes[code].n(), own, &mut self.rng);
        let sent;
        let (word, label) = match word_kind {
            WordKind::Message((kind, symbol)) => {
                let random = random_symbols(code, code.k(), rng).into_iter().enumerate();
                let message: Vec<_> = random.map(|(index, random)| symbol(code, index, random)).collect();
                return Some((message.clone(), vec![false; code.k()], Label::Word(kind), message));
            }
            WordKind::Errors(errors) => {
                let mut word = Word::new(code, rng);
                sent = word.symbols.clone();
                word.errors(errors);
                (word, Label::Errors(errors.min(code.length())))
            }
            WordKind::CornerCase((kind, damage)) => {
                let mut word = Word { longest, ..Word::new(code, rng) };
                sent = word.symbols.clone();
                damage(&mut word)?;
                (word, Label::Word(kind))
            }
        };
        Some((word.symbols, word.erased, label, sent))
    }
}
