//! Where a stream loses rate that nobody asked to give up: to spare lanes, or to the library's solver.

use bchgen_cores::{Options, packing_obstacle};
use bchgen_host::text::counted;

use super::Design;

impl Design {
    /// The beats that a frame fills if each of its words has so many `symbols`, to two decimals, as in `16.5`.
    pub(crate) fn shared_beats(&self, symbols: usize) -> String {
        let beats = (symbols * self.options.interleave) as f64 / self.options.width as f64;
        ((100.0 * beats).round() / 100.0).to_string()
    }

    /// The rate that a stream loses, and the way to win it back. Of a family, it is the greatest loss.
    pub(crate) fn lost_rate(&self) -> Option<String> {
        let Options { width, interleave, packed, word_interval, .. } = self.options;
        let clocks = self.timing(0).filter(|_| !packed && !self.codes[0].variable_length())?.word_interval;
        let frames = self.codes.iter().map(|code| code.length() * interleave);
        let beats = frames.clone().max()?.div_ceil(width);
        if word_interval.is_some_and(|allowed| allowed > beats) {
            return None;
        }
        if self.is_parameterised() && clocks > beats {
            return Some(format!(
                "the library's solver needs {clocks} clocks for a word of {}; without --parameterised, a decoder \
                 takes a beat on every clock",
                counted(beats as u64, "beat")
            ));
        }
        let loss = |frame: &usize| 1.0 - *frame as f64 / frame.next_multiple_of(width) as f64;
        let frame = frames.filter(|frame| frame % width != 0).max_by(|a, b| loss(a).total_cmp(&loss(b)))?;

        let way_out = match packing_obstacle(&self.codes, &self.options) {
            Some(obstacle) => format!("--packed would let words share a beat, but it {}", obstacle.cause),
            None if self.is_parameterised() => {
                "without --parameterised, --packed lets words share a beat".into()
            }
            None => "--packed lets words share a beat".into(),
        };
        let (percent, what) = (100.0 * loss(&frame), if interleave > 1 { "frame" } else { "word" });
        let symbols = if self.symbol_bits() == 1 { "bits" } else { "symbols" };
        Some(format!(
            "a {what} of {frame} {symbols} takes {} of {width}, so spare lanes cost {percent:.*}% of the rate; {way_out}",
            counted(frame.div_ceil(width) as u64, "beat"),
            if percent < 0.1 { 3 } else { 1 }
        ))
    }
}
