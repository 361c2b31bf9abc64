//! The gearboxes of `--packed`, between ports on which words share a beat and a pipeline in which they do not.
//!
//! Where the width does not divide a frame, the pipeline gets a few lanes more than the ports, so that a frame
//! never takes it more clocks than the port does. Most encoders need none, since they can send the last of the parity
//! a beat early.

use std::borrow::Cow;

use bchgen_code::Code;

use super::{Plan, Shape};
use crate::{Emit, Error, Options, error::refuse};

/// The beats by which a queue can get fuller than the average rates make it, since a frame's end, its last beat in
/// the pipeline and its first beat out each fall on whole clocks.
const QUEUE_MARGIN: usize = 4;
/// No encoder needs more spare beats in its unpacker than this.
const MOST_SPARE_BEATS: usize = 4;

/// The symbols that one side of a gearbox moves at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Portion {
    /// In every beat but a frame's last.
    pub usual: usize,
    /// In that one.
    pub last: usize,
}

impl Portion {
    /// Of a port, where every beat is full.
    fn full(width: usize) -> Self {
        Self { usual: width, last: width }
    }

    /// Of a pipeline, where a `frame` of so many symbols starts on a new beat.
    fn aligned(frame: usize, width: usize) -> Self {
        Self { usual: width.min(frame), last: (frame - 1) % width + 1 }
    }

    /// That of the beat behind `moved` symbols of a `frame`.
    pub fn behind(self, moved: usize, frame: usize) -> usize {
        if moved + self.last == frame { self.last } else { self.usual }
    }
}

/// A register that takes symbols in portions of one size, and gives them in another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gearbox {
    /// The symbols in a frame.
    pub frame: usize,
    /// What it takes at a time.
    pub takes: Portion,
    /// What it gives at a time.
    pub gives: Portion,
    /// The most symbols that it holds.
    pub capacity: usize,
    /// Once it has run dry, it waits a step before it gives again. That builds up a stock against later gaps.
    pub builds_stock: bool,
}

impl Gearbox {
    /// One that is just large enough for its side with full beats to move one on every step.
    fn new(frame: usize, takes: Portion, gives: Portion) -> Self {
        let unsized_box = Self { frame, takes, gives, capacity: 0, builds_stock: false };
        // A short last beat leaves the pipeline's side up to a beat behind the port's.
        let behind = (3 * takes.usual.min(gives.usual)).saturating_sub(takes.last.min(gives.last));
        let lags = if takes.usual == gives.usual { 0 } else { behind };
        Self { capacity: (takes.usual + gives.usual).max(lags) - unsized_box.grain(), ..unsized_box }
    }

    /// The symbols in the greatest step that all its portions go by.
    pub(crate) fn grain(&self) -> usize {
        [self.takes.last, self.gives.usual, self.gives.last].into_iter().fold(self.takes.usual, gcd)
    }
}

/// What stands between a core's ports and its pipeline. Without `--packed`, that is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Packing {
    /// It starts each frame on a new beat.
    pub unpacker: Option<Gearbox>,
    /// The beats that can be waiting for the packer, in a decoder that corrects faster than its port sends.
    pub queue: Option<usize>,
    /// It fills each beat up with the start of the next frame.
    pub packer: Option<Gearbox>,
}

/// Why the words of a core cannot share a beat.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PackingObstacle {
    /// The rest of a sentence that begins with `--packed`.
    pub cause: String,
    fix: String,
}

/// Refuses what `--packed` cannot go with.
pub(super) fn check(codes: &[Code], options: &Options) -> Result<(), Error> {
    match packing_obstacle(codes, options).filter(|_| options.packed) {
        Some(PackingObstacle { cause, fix }) => refuse!("--packed {cause}; {fix}"),
        None => Ok(()),
    }
}

/// What rules `--packed` out, whether or not `options` has it.
pub fn packing_obstacle(codes: &[Code], options: &Options) -> Option<PackingObstacle> {
    let clashes = [
        (options.takes_whole_words(), super::form::word_flag(options), "that has no beats"),
        (codes.len() > 1, "several codes", "a beat that two words share has only one tid"),
        (
            codes[0].variable_length(),
            "--variable-length",
            "tlast cannot say where in a full beat a word ends",
        ),
        (options.tag_bits.is_some(), "--tag-bits", "a beat that two words share has only one tdest"),
        (options.emit == Emit::Errors, "--emit errors", "that numbers the beats of a word"),
        (options.parity_only, "--parity-only", "that starts the parity on a new beat"),
        (options.word_interval.is_some(), "--word-interval", "a packed decoder takes a beat on every clock"),
    ];
    if let Some((_, what, reason)) = clashes.into_iter().find(|clash| clash.0) {
        let cause = format!("cannot be combined with {what}, since {reason}");
        return Some(PackingObstacle { cause, fix: "drop one of the two".into() });
    }
    let message = codes[0].k().saturating_mul(options.interleave);
    (1..options.width).contains(&message).then(|| PackingObstacle {
        cause: format!(
            "needs a --width of at most {message}, the symbols in a message, so that no two words end in one beat"
        ),
        fix: format!("lower it from {}, or drop --packed", options.width),
    })
}

/// The shape of the pipeline behind ports of `width` symbols.
pub(super) fn shape(code: &Code, width: usize, options: &Options) -> Shape {
    let ports = Shape::new(width, options.interleave);
    match options.packed {
        true => Shape { lanes: code.length().div_ceil(code.length() / ports.lanes), ..ports },
        false => ports,
    }
}

impl Plan {
    /// The symbols in a beat at the ports.
    pub(crate) fn port_width(&self) -> usize {
        if self.options.packed { self.options.width } else { self.shape.width() }
    }

    /// The symbols in a frame of the first code's codewords, and in one of its messages.
    fn frame_symbols(&self) -> (usize, usize) {
        (self.code(0).length() * self.options.interleave, self.code(0).k() * self.options.interleave)
    }

    /// The rounds that the solver of a packed decoder may take: the fewest between the ends of two frames at full rate.
    pub(super) fn packed_rounds(&self) -> usize {
        let (frame, port, pipeline) = (self.frame_symbols().0, self.port_width(), self.shape.width());
        // A beat enters once the port has brought its last symbol, and a step after the beat before.
        let play = |step: &mut usize, before: usize| {
            let ends =
                (1..=frame.div_ceil(pipeline)).map(|beats| before * frame + frame.min(beats * pipeline));
            *step = ends.fold(*step, |step, end| end.div_ceil(port).max(step + 1));
            Some(*step)
        };
        let ends: Vec<_> = (0..=2 * port / gcd(frame, port)).scan(0, play).collect();
        ends.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(0) / self.shape.depth
    }

    /// The most beats that a frame of codewords touches at the ports.
    pub(crate) fn touched_beats(&self) -> usize {
        let (frame, width) = (self.frame_symbols().0, self.port_width());
        (frame + width - gcd(frame, width)).div_ceil(width)
    }

    /// The symbols of each word that do not fill a beat, if the encoder sends them beside the beat before. It can where
    /// that is a beat of nothing but parity, as it stands in the register. Its pipeline then has the ports' width.
    pub fn encoder_overhang(&self) -> usize {
        let (code, lanes) = (self.code(0), Shape::new(self.port_width(), self.options.interleave).lanes);
        // Where all ones is a codeword, the mask `erased` is zero, but still fills a last beat up with ones.
        let is_plain =
            || !code.extended() && !code.pads_with_ones() && code.mask().iter().all(|&symbol| symbol == 0);
        let has_time = code.k().div_ceil(lanes) < code.length() / lanes;
        if self.options.packed && has_time && is_plain() { code.length() % lanes } else { 0 }
    }

    /// The plan by which the encoder is built.
    pub(crate) fn of_encoder(&self) -> Cow<'_, Self> {
        match self.encoder_overhang() {
            0 => Cow::Borrowed(self),
            _ => Cow::Owned(Self {
                shape: Shape::new(self.port_width(), self.options.interleave),
                ..self.clone()
            }),
        }
    }

    /// The gearboxes for frames of `symbols_in` and `symbols_out`, where ports and pipeline cut them differently.
    fn gearboxes(&self, symbols_in: usize, symbols_out: usize) -> Packing {
        let (port, pipeline) = (self.port_width(), self.shape.width());
        let aligned = |frame: usize| {
            let differs = pipeline != port || !frame.is_multiple_of(port);
            (self.options.packed && differs).then(|| Portion::aligned(frame, pipeline))
        };
        Packing {
            unpacker: aligned(symbols_in).map(|gives| Gearbox::new(symbols_in, Portion::full(port), gives)),
            queue: None,
            packer: aligned(symbols_out).map(|takes| Gearbox::new(symbols_out, takes, Portion::full(port))),
        }
    }

    /// What stands around the decoder's pipeline.
    pub fn decoder_packing(&self) -> Packing {
        let ((word, message), port) = (self.frame_symbols(), self.port_width());
        let sent = if self.options.emit == Emit::Message { message } else { word };
        let gearboxes = self.gearboxes(word, sent);
        let surplus = self.beats_out(0) * (self.shape.width().min(sent).saturating_sub(port));
        let queue = (self.shape.width() > port).then(|| surplus.div_ceil(port) + QUEUE_MARGIN);
        Packing { queue, ..gearboxes }
    }

    /// What stands around the encoder's pipeline. Its unpacker is the smallest with which the output has no gaps.
    pub fn encoder_packing(&self) -> Packing {
        let (word, message) = self.frame_symbols();
        let (gearboxes, port) = (self.of_encoder().gearboxes(message, word), self.port_width());
        let packer = gearboxes.packer.map(|packer| match self.encoder_overhang() * self.options.interleave {
            0 => Gearbox { builds_stock: true, ..packer },
            overhang => {
                let takes = Portion { usual: port, last: port + overhang };
                Gearbox { takes, capacity: takes.last + port - packer.grain(), builds_stock: true, ..packer }
            }
        });
        let (Some(unpacker), Some(packer)) = (gearboxes.unpacker, packer) else {
            return Packing { packer, ..gearboxes };
        };
        let least = unpacker.takes.usual + unpacker.gives.usual - unpacker.grain();
        let with_spare = |beats| Gearbox { capacity: least + beats * port, ..unpacker };
        let unpacker = (0..MOST_SPARE_BEATS)
            .map(with_spare)
            .find(|unpacker| encodes_without_gaps(unpacker, &packer))
            .unwrap_or(with_spare(MOST_SPARE_BEATS));
        Packing { unpacker: Some(unpacker), queue: None, packer: Some(packer) }
    }
}

/// Plays an encoder at full rate, until its frames have started in every lane twice.
fn encodes_without_gaps(unpacker: &Gearbox, packer: &Gearbox) -> bool {
    let (port, frame) = (packer.gives.usual, packer.frame);
    let (mut waiting, mut encoded, mut position, mut sent, mut has_stock) = (0, 0, 0, 0, false);
    while sent < 2 * frame + 4 * frame.div_ceil(port) {
        let has_beat = encoded >= port;
        if has_beat && has_stock {
            (encoded, sent) = (encoded - port, sent + 1);
        } else if sent >= frame.div_ceil(port) {
            return false;
        }
        has_stock = has_beat;
        let beat = packer.takes.behind(position, frame);
        let of_message = beat.min(unpacker.frame.saturating_sub(position));
        if waiting >= of_message && encoded + beat <= packer.capacity {
            (waiting, encoded, position) = (waiting - of_message, encoded + beat, (position + beat) % frame);
        }
        if waiting + port <= unpacker.capacity {
            waiting += port;
        }
    }
    true
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
