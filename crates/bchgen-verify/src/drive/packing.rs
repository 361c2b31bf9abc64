//! Streams in which frames share a beat.
//!
//! A shared beat goes in as the first of the frame that starts in it, and comes out as the last of the frame that
//! ends in it. So each beat belongs to one frame, and the drivers and the scoreboard take frames as ever.

use bchgen_code::Symbol;

use super::{Answer, Frame, Inputs, Interface, Rule};

impl Interface {
    /// The frames that must follow one before all of it can come out: one to fill its last beat out, and one to
    /// fill the last beat in of that.
    pub fn flushing_frames(&self) -> usize {
        let shares = |symbols: usize| usize::from(self.packed && !symbols.is_multiple_of(self.width()));
        shares(self.symbols_in(0)) + shares(self.symbols_out(0))
    }

    /// After so many frames, both streams are at the start of a beat again.
    pub fn period(&self) -> usize {
        let fills = |frames: &usize| {
            [self.symbols_in(0), self.symbols_out(0)]
                .iter()
                .all(|each| (frames * each).is_multiple_of(self.width()))
        };
        if self.packed { (1..self.width()).find(fills).unwrap_or(self.width()) } else { 1 }
    }

    /// The number of the beat in which frame number `frame` starts, in a stream of frames of `symbols`.
    pub(crate) fn first_beat(&self, frame: usize, symbols: usize) -> usize {
        if self.packed { frame * symbols / self.width() } else { frame * symbols.div_ceil(self.width()) }
    }
}

/// The end of a frame that does not fill a beat, and so goes in with the next frame's start.
#[derive(Clone, Debug, Default)]
pub struct Tail {
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) erased: Vec<bool>,
}

impl Tail {
    /// Puts this tail in front of `frame`, and keeps that frame's own. Frames that are not packed stay as they are.
    pub fn lead(&mut self, interface: &Interface, mut frame: Frame) -> Frame {
        if interface.packed {
            let symbols = self.symbols.len() + frame.symbols.len();
            let from = frame.symbols.len() - symbols % interface.width();
            let own = Self { symbols: frame.symbols[from..].to_vec(), erased: frame.erased[from..].to_vec() };
            (frame.lead, frame.beats) = (std::mem::replace(self, own), symbols / interface.width());
        }
        frame
    }
}

impl Frame {
    /// Puts a beat on the inputs. `s_axis_tlast` stays as it is, unless a user's core may rely on it.
    pub(super) fn present_packed(&self, interface: &Interface, beat: usize, inputs: &mut Inputs) {
        fn lanes<T: Copy>(lead: &[T], own: &[T], from: usize, width: usize) -> Vec<T> {
            lead.iter().chain(own).skip(from).take(width).copied().collect()
        }
        let (lead, width) = (&self.lead, interface.width());
        let symbols = lanes(&lead.symbols, &self.symbols, beat * width, width);
        interface.put(&symbols, &lanes(&lead.erased, &self.erased, beat * width, width), inputs);
        inputs.valid = true;
        if !interface.holds(Rule::NoTlast) {
            let ends_own = (beat + 1) * width == lead.symbols.len() + self.symbols.len();
            inputs.last = ends_own || beat == 0 && !lead.symbols.is_empty();
        }
    }

    /// The same frame as one that only pushes those before it out, and so counts for nothing.
    pub(crate) fn into_filler(self) -> Self {
        Self { is_filler: true, ..self }
    }
}

impl Answer {
    /// Fills the last beat up with the start of `next`, which then begins behind it. Answers that are not packed
    /// stay as they are.
    pub fn fill_from(&mut self, interface: &Interface, next: &mut Self) {
        if !interface.packed {
            return;
        }
        let (moved, left) = (self.spare, next.symbols.len() - next.spare - self.spare);
        let padded = left.next_multiple_of(interface.width());
        for (own, next) in [(&mut self.symbols, &mut next.symbols), (&mut self.care, &mut next.care)] {
            own.truncate(own.len() - moved);
            own.extend(next.drain(..moved));
            next.resize(padded, 0);
        }
        (self.spare, next.spare) = (0, padded - left);
    }
}
