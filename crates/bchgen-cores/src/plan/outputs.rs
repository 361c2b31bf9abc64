//! What the cores send in place of whole words: a list of errors, or the parity alone.

use bchgen_code::Code;

use super::{Form, Plan};
use crate::{Emit, Error, OnFail, Options, bits::bits_for, error::refuse};

pub(super) fn check(codes: &[Code], options: &Options) -> Result<(), Error> {
    let (lists_errors, is_stream) = (options.emit == Emit::Errors, Form::of(options) == Form::Stream);
    if options.parity_only && !is_stream {
        refuse!(
            "--parity-only is for a streaming core; drop it, and take the parity from the low bits of `codeword`"
        );
    }
    if lists_errors && !is_stream {
        refuse!("--emit errors is for a streaming core, whose word buffer it saves; use --emit codeword");
    }
    if lists_errors && codes[0].field().characteristic() != 2 {
        refuse!(
            "--emit errors gives patterns to XOR, so q must be a power of 2, not {}; use --emit codeword",
            codes[0].q()
        );
    }
    if lists_errors && options.on_fail == OnFail::Original {
        refuse!(
            "--emit errors cannot be combined with --on-fail original, since the decoder keeps no word to pass \
             on; drop --on-fail, and ignore the list of a word that fails"
        );
    }
    Ok(())
}

impl Plan {
    /// Whether the decoder sends a list of corrections, and no data.
    pub(crate) fn lists_errors(&self) -> bool {
        self.options.emit == Emit::Errors
    }

    /// The bits that number a frame's beats in a list of errors; 0 for a decoder that sends data.
    pub fn index_bits(&self) -> usize {
        if self.lists_errors() { bits_for(self.most_rounds() * self.shape.depth - 1) } else { 0 }
    }

    /// For a message whose last round has `lanes` symbols: the rounds that the encoder takes behind that, and the
    /// lanes that the last round it sends has in use. Parity that is sent alone starts on a round of its own,
    /// unless the whole word is one round.
    pub(crate) fn behind_message(&self, code: &Code, lanes: usize) -> (usize, usize) {
        if !self.options.parity_only {
            return self.shape.behind_message(code, lanes);
        }
        let (rounds, lanes) = self.shape.behind_message(code, self.shape.lanes);
        (if self.loops() { rounds } else { 0 }, lanes)
    }

    /// The rounds that the longest word takes in the encoder.
    pub(crate) fn encoder_rounds(&self, code: &Code) -> usize {
        self.shape.message_rounds(code)
            + self.behind_message(code, self.shape.lanes_in_last_message_round(code)).0
            - usize::from(self.encoder_overhang() > 0)
    }

    /// The rounds that the encoder takes of the longest word before it sends one.
    pub(crate) fn unsent_rounds(&self, code: &Code) -> usize {
        if self.options.parity_only && self.loops() { self.shape.message_rounds(code) } else { 0 }
    }

    /// Whether the encoder fills up some message's last round with parity.
    pub(crate) fn parity_straddles(&self) -> bool {
        self.message_leaves_lanes() && !self.options.parity_only
    }

    /// Whether the encoder's datapath must know a word's first round.
    pub(crate) fn encoder_marks_first(&self) -> bool {
        let delays_message = self.message_leaves_lanes() && self.endings() == 1;
        self.loops() && (self.parity_straddles() || delays_message || self.codes[0].extended())
    }

    /// Whether it must know the message's last round.
    pub(crate) fn encoder_marks_message_end(&self) -> bool {
        self.loops() && (self.parity_straddles() || self.finishes_parity())
    }
}
