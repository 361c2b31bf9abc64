//! Shares a long run of frames out among the lanes of the lane engine, and hands back what comes out, in order.

use std::cell::Cell;
use std::sync::Arc;

use bchgen_code::Symbol;
use bchgen_rtl::{LANES, Module, Plane};

use super::{Frame, Interface, LaneAnswers, LaneDecoder, LaneFrames, Outcome, to_planes};
use crate::error::Error;

/// A shorter run is over in the word engine before the lane engine has been compiled and filled.
const FEWEST_FRAMES: u64 = 2 * LANES as u64;
/// A few batches are under way at a time, and with frames of this length each takes 25 to 40 MB.
const MOST_SYMBOLS: usize = 1 << 14;

/// Whether [`decode_in_batches`] is the better way to run so many frames.
pub fn suits_batches(interface: &Interface, frames: u64) -> bool {
    // The clocks of a stream whose frames share beats do not follow from those of a lane.
    let takes_whole_beats = interface.flushing_frames() == 0;
    // The lanes do not bring out `syndrome`.
    !interface.syndrome
        && takes_whole_beats
        && frames >= FEWEST_FRAMES
        && interface.symbols_in(0) <= MOST_SYMBOLS
        && interface.has_one_length()
}

/// Runs full frames of the first code, without erasures, through `decoder`, until `answer` fails. The outcomes are
/// those of a [`DecoderDriver`](super::DecoderDriver), and so are the clocks that it returns: those of one stream.
pub fn decode_in_batches<E: From<Error>>(
    decoder: &Arc<Module>,
    interface: &Interface,
    mut frames: impl Iterator<Item = Frame>,
    mut answer: impl FnMut(Outcome) -> Result<(), E>,
) -> Result<u64, E> {
    let (has_failed, mut answered, mut beside_first_lane) = (Cell::new(false), Ok(()), 0);
    let batches = std::iter::from_fn(|| {
        let batch: Vec<Frame> = frames.by_ref().take(if has_failed.get() { 0 } else { LANES }).collect();
        beside_first_lane += batch.len().checked_sub(1)? as u64;
        let symbols: Vec<&[Symbol]> = batch.iter().map(|frame| &frame.symbols[..]).collect();
        Some((
            LaneFrames { symbols: to_planes(&symbols, interface.symbol_bits()), erased: Vec::new() },
            batch,
        ))
    });
    let mut lanes = LaneDecoder::new(decoder, interface);
    lanes.run(batches, |batch, answers| {
        if answered.is_ok() {
            answered = outcomes(interface, batch, answers).try_for_each(&mut answer);
            has_failed.set(answered.is_err());
        }
    })?;
    // In one stream, each frame of another lane would have taken its turn between those of the first.
    let interval = interface.promises.first().map_or(1, |promise| promise.interval);
    answered.map(|()| lanes.clocks() + beside_first_lane * interval as u64)
}

fn outcomes(
    interface: &Interface,
    batch: Vec<Frame>,
    answers: &LaneAnswers,
) -> impl Iterator<Item = Outcome> {
    let words = answers.status.chunks(answers.status.len() / interface.interleave);
    let statuses: Vec<_> = words.map(Plane::to_values).collect();
    let sent = from_planes(&answers.symbols, interface.symbol_bits());
    batch.into_iter().zip(sent).enumerate().map(move |(lane, (frame, symbols))| Outcome {
        frame,
        symbols,
        statuses: statuses.iter().map(|status| status[lane]).collect(),
        syndrome: None,
    })
}

/// Undoes [`to_planes`], for every lane.
fn from_planes(planes: &[Plane], symbol_bits: usize) -> Vec<Vec<Symbol>> {
    let mut frames: Vec<_> = (0..LANES).map(|_| Vec::with_capacity(planes.len() / symbol_bits)).collect();
    let ones = (1 << symbol_bits) - 1;
    for group in planes.chunks(64 / symbol_bits * symbol_bits) {
        let symbols = group.len() / symbol_bits;
        for (frame, value) in frames.iter_mut().zip(Plane::to_values(group)) {
            frame.extend((0..symbols).map(|index| (value >> (index * symbol_bits) & ones) as Symbol));
        }
    }
    frames
}
