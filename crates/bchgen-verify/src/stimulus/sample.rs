//! A few telling frames, for a testbench that must stay small.

use super::generator::FrameGenerator;
use super::lengths::Lengths;
use super::{Channel, Stimulus};
use crate::drive::frame::Label;
use crate::drive::{CoreKind, Frame, Interface};

impl Stimulus {
    /// Frames of about `symbols` symbols in all, but at least one for each code and two for the first. A
    /// decoder's begin with t errors in the first code, and its other early ones have erasures and t+1 errors.
    pub fn sample(interface: &Interface, seed: u64, symbols: usize) -> Vec<Frame> {
        let mut generator = FrameGenerator::new(interface, seed);
        let codes = 0..interface.codes.len();
        let mut frames: Vec<_> =
            codes.map(|code| with_errors(interface, &mut generator, code, 0, seed)).collect();
        if interface.erasures {
            let mut frame = with_errors(interface, &mut generator, 0, 1, seed);
            let codeword = Channel::new(&interface.codes[0], interface.interleave, seed).codewords();
            frame.erased = frame.symbols.iter().zip(codeword).map(|(&got, sent)| got != sent).collect();
            frame.labels.fill(Label::Word("t+1 erasures"));
            frames.push(frame);
        }
        frames.push(with_errors(interface, &mut generator, 0, 1, seed));
        if interface.variable_length() {
            frames.push(generator.correctable(0, interface.message_step()));
            frames.push(generator.filler(0));
        }
        let has_room =
            |frames: &[Frame]| frames.iter().map(|frame| frame.symbols.len()).sum::<usize>() < symbols;
        if has_room(&frames) {
            frames.extend([generator.short(0), generator.unlisted_id()]);
        }
        while let Some(&code) = generator.unfinished().first().filter(|_| has_room(&frames)) {
            frames.push(generator.next_frame(code, Lengths::Varied, 0));
        }
        // No one answer is right for these.
        frames.retain(|frame| !frame.is_ragged(interface));
        frames
    }
}

/// A longest frame with `excess` errors more than t in each word, or for an encoder any frame.
fn with_errors(
    interface: &Interface,
    generator: &mut FrameGenerator,
    code: usize,
    excess: usize,
    seed: u64,
) -> Frame {
    let mut frame = generator.correctable(code, interface.codes[code].k());
    if interface.core == CoreKind::Decoder {
        let errors = interface.codes[code].corrected_errors() + excess;
        let mut channel = Channel::new(&interface.codes[code], interface.interleave, seed);
        let codewords = channel.codewords();
        frame.symbols = channel.damage(&codewords, errors);
        frame.sent = Some(codewords);
        frame.labels.fill(Label::Errors(errors));
    }
    frame
}
