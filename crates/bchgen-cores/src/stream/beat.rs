//! What an input side is given, and what it hands to a datapath.

use bchgen_rtl::Expr;

use super::lanes::channel_of;
use crate::{
    kit::{Field, Record, signals},
    plan::Plan,
};

/// Only where words take turns.
pub(crate) const LAST_SLOT: Field = Field { name: "last_slot", doc: "the word is in its frame's last slot" };
/// A word of a length that its code lacks, or one whose code is past the list. It holds on the word's last beat.
pub(crate) const FRAME_ERROR: Field = Field { name: "frame_error", doc: "the word fails whatever it holds" };

/// What the user sends along with a word.
pub(crate) const TAG: Field = Field { name: "tag", doc: "the word's tag" };
/// Only in a decoder of words of variable length. It holds on the word's last beat.
pub(crate) const FURTHER_ROUNDS: Field =
    Field { name: "further_rounds", doc: "the word's rounds after its first" };

/// What the port `advance` means.
pub(crate) const ADVANCE: &str = "a beat has entered, and this clock is a step";

signals! {
    /// What the source drives, with its first symbol lowest.
    pub(crate) struct Source {
        valid: Expr,
        last: Expr,
        data: Expr,
        erased: Option<Expr>,
        keep: Option<Expr>,
        /// It is read on a frame's first beat.
        record: Record,
    }
}

signals! {
    /// A beat that has entered the core, with its first symbol lowest and zeros in its spare lanes.
    pub(crate) struct Beat {
        valid: Expr,
        /// `valid && run`, from a register of its own, where the datapath has loops that it enables.
        advance: Option<Expr>,
        /// It is of a word's first round.
        first: Expr,
        /// It is of a word's last round.
        last: Expr,
        data: Expr,
        /// An erasure flag a lane.
        erased: Option<Expr>,
        record: Record,
    }
}

signals! {
    /// A beat of a codeword that is being encoded.
    pub(crate) struct MessageBeat {
        beat: Beat,
        /// It holds a message symbol.
        message: Expr,
        /// It holds a word's last message symbol.
        message_end: Expr,
        /// What to XOR onto each word's part of it.
        overlay: Option<Expr>,
    }
}

impl Beat {
    /// The one beat of a word that is always there.
    pub fn whole_word(data: Expr) -> Self {
        let [valid, first, last] = [true; 3].map(Expr::bool);
        Self { valid, advance: None, first, last, data, erased: None, record: Record::default() }
    }

    /// What this beat holds for the word in `channel`.
    pub fn of_channel(&self, plan: &Plan, channel: usize) -> Self {
        let part = |beat: &Expr| channel_of(plan, beat, channel);
        Self { data: part(&self.data), erased: self.erased.as_ref().map(part), ..self.clone() }
    }
}
