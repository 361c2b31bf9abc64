//! Follows the words through a decoder's two ports, and shows the errors that go in and those that are mended.

use std::collections::VecDeque;
use std::ops::Range;

use bchgen_code::Element;

use super::Place;
use super::board::{Board, When};
use super::work::Work;
use crate::drive::{Frame, Interface, Transfers};

/// A frame in the core, with the beats that have passed each port.
struct Passage {
    words: Vec<Work>,
    beats: usize,
    /// In a packed stream, the symbols of each word of the frame before that its first beat in holds.
    lead: usize,
    /// And those of each of its own words that have left with that frame.
    gone: usize,
    beats_in: usize,
    beats_out: usize,
    /// Its last beat has entered the pipeline.
    has_entered: bool,
}

pub(super) struct Streams<'a> {
    interface: &'a Interface,
    in_core: VecDeque<Passage>,
}

impl<'a> Streams<'a> {
    pub fn new(interface: &'a Interface) -> Self {
        Self { interface, in_core: VecDeque::new() }
    }

    pub fn declare_input(&self, board: &mut Board, place: Place) {
        let lanes = place.lanes(self.interface.slots_in());
        board.declare(place.unit("received")).word_and_phase().number("position").errors("error", lanes);
    }

    pub fn declare_output(&self, board: &mut Board, place: Place) {
        let mut output = board.declare(place.unit("decoded"));
        output.word_and_phase().text("verdict").number("position");
        output.errors("corrected", place.lanes(self.interface.slots_out()));
    }

    /// A frame starts on this clock.
    pub fn begin(&mut self, words: Vec<Work>, frame: &Frame) {
        let (beats, lead) = (frame.beats, frame.lead.symbols.len() / self.interface.interleave);
        self.in_core.push_back(Passage {
            words,
            beats,
            lead,
            gone: 0,
            beats_in: 0,
            beats_out: 0,
            has_entered: false,
        });
    }

    /// The words of the frame that started last, while it is in the core.
    pub fn newest(&self) -> impl Iterator<Item = (Place, &Work)> {
        self.in_core.back().into_iter().flat_map(|passage| Place::all(self.interface).zip(&passage.words))
    }

    /// The words of the frame whose beats are entering the pipeline. The port can be a frame further on.
    pub fn entering(&mut self, is_last: bool) -> impl Iterator<Item = (Place, &Work)> {
        let (interface, passage) =
            (self.interface, self.in_core.iter_mut().find(|passage| !passage.has_entered));
        passage.into_iter().flat_map(move |passage| {
            passage.has_entered = is_last;
            Place::all(interface).zip(&passage.words)
        })
    }

    /// Shows the input. True if a frame's last beat goes in.
    pub fn take_in(&mut self, board: &mut Board, transfers: Transfers) -> bool {
        let mut newest = self.in_core.iter_mut().rev();
        let Some(passage) = newest.next().filter(|passage| passage.beats_in < passage.beats) else {
            return false;
        };
        let before = newest.next();
        for (place, work) in Place::all(self.interface).zip(&passage.words) {
            let mut input = board.book(place.unit("received"), When::Now);
            input.word_and_phase(work.number, if transfers.accepted { "receiving" } else { "waiting" });
            let symbols = place.symbols(passage.beats_in, self.interface.slots_in());
            if let Some(symbols) = symbols.filter(|_| transfers.accepted) {
                input.number("position", work.position(symbols.start.saturating_sub(passage.lead)));
                let earlier = before.as_ref().and_then(|before| before.words[place.word].errors.as_deref());
                let lead =
                    earlier.map_or(vec![0; passage.lead], |all| all[all.len() - passage.lead..].to_vec());
                let errors = work.errors.as_deref().map(|own| lanes(&lead, own, &symbols));
                input.errors("error", 0..symbols.len(), errors.as_deref());
            }
        }
        passage.beats_in += usize::from(transfers.accepted);
        passage.beats_in == passage.beats
    }

    /// The beat on offer is the entry of a list of errors for the beat of this number.
    pub fn skip_to(&mut self, beat: usize) {
        self.in_core.front_mut().into_iter().for_each(|passage| passage.beats_out = beat);
    }

    /// Shows the output.
    pub fn send_out(&mut self, board: &mut Board, transfers: Transfers) {
        let is_leaving = |passage: &&mut Passage| transfers.offered || passage.beats_out > 0;
        let mut oldest = self.in_core.iter_mut();
        let Some(passage) = oldest.next().filter(is_leaving) else { return };
        let next = oldest.next().filter(|_| self.interface.packed);
        let phase = match transfers {
            Transfers { delivered: true, .. } => "sending",
            Transfers { offered: true, .. } => "stalled",
            _ => "waiting",
        };
        for (place, work) in Place::all(self.interface).zip(&passage.words) {
            let mut output = board.book(place.unit("decoded"), When::Now);
            output.word_and_phase(work.number, phase).text("verdict", verdict(work));
            let symbols = place.symbols(passage.beats_out, self.interface.slots_out());
            if let Some(symbols) = symbols.filter(|_| transfers.offered) {
                let parity =
                    if self.interface.emits_codeword { 0 } else { work.code.length() - work.code.k() };
                let corrections = work.corrections.as_ref().map(|all| &all[..work.length - parity]);
                let symbols = symbols.start + passage.gone..symbols.end + passage.gone;
                let later = next.as_ref().and_then(|next| next.words[place.word].corrections.as_deref());
                let corrections = corrections.map(|own| lanes(own, later.unwrap_or_default(), &symbols));
                output.number("position", work.position(symbols.start));
                output.errors("corrected", 0..symbols.len(), corrections.as_deref());
            }
        }
        passage.beats_out += usize::from(transfers.delivered);
        if transfers.ends {
            if let Some(next) = next {
                let Interface { interleave, .. } = *self.interface;
                let sent = passage.gone + passage.beats_out * self.interface.width() / interleave;
                next.gone = sent - self.interface.symbols_out(0) / interleave;
            }
            self.in_core.pop_front();
        }
    }

    pub fn reset(&mut self) {
        self.in_core.clear();
    }
}

/// What the lanes of a beat hold, of one word's errors with another's behind them.
fn lanes(first: &[Element], second: &[Element], symbols: &Range<usize>) -> Vec<Element> {
    first.iter().chain(second).skip(symbols.start).take(symbols.len()).copied().collect()
}

fn verdict(work: &Work) -> &'static str {
    match &work.corrections {
        None => "failed",
        Some(_) if work.is_blank => "blank",
        Some(corrections) if corrections.iter().all(|&error| error == 0) => "clean",
        Some(_) => "corrected",
    }
}

impl Place {
    /// The symbols that this word has in a beat of `slots`, if it has any.
    fn lanes(self, slots: usize) -> usize {
        slots.div_ceil(self.interleave)
    }

    /// Their indices in the word.
    fn symbols(self, beat: usize, slots: usize) -> Option<Range<usize>> {
        let first = (beat * slots..(beat + 1) * slots).find(|index| index % self.interleave == self.word)?;
        Some(first / self.interleave..first / self.interleave + self.lanes(slots))
    }
}
