//! The forms that a core can take.

use super::Plan;
use crate::Options;

/// How words get in and out. It chooses a core's input and output side, and the datapath is the same in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// AXI4-Stream, through a pipeline.
    Stream,
    /// A whole word on plain ports, through units that are pure logic. `--stages` cuts the finished logic.
    Word,
}

impl Form {
    pub(super) fn of(options: &Options) -> Self {
        if options.takes_whole_words() { Self::Word } else { Self::Stream }
    }

    /// Whether the datapath's stages are registers, and not wires.
    pub fn is_clocked(self) -> bool {
        self == Self::Stream
    }
}

/// The flag that asked for a core of whole words.
pub(super) fn word_flag(options: &Options) -> &'static str {
    if options.combinational { "--combinational" } else { "--stages" }
}

impl Plan {
    /// The register stages of the decoder of a memory word; 0 for pure logic or a stream.
    pub fn decoder_stages(&self) -> usize {
        self.options.stages.unwrap_or(0)
    }

    /// The same for its encoder, which is too shallow to need more than one.
    pub fn encoder_stages(&self) -> usize {
        self.decoder_stages().min(1)
    }
}
