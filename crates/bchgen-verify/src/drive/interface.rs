//! What a core promises at its ports: all that the stimulus and the scoreboard know of it.

use std::fmt;

use bchgen_code::{Code, Symbol};
use bchgen_rtl::Bits;

use super::{Leeway, Rule, StatusField};

/// One of the two cores that are made for a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CoreKind {
    /// Messages in, codewords out.
    Encoder,
    /// Received words in, corrected words out.
    Decoder,
}

impl fmt::Display for CoreKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Encoder { "encoder" } else { "decoder" })
    }
}

/// The speed that a core claims for a run of one code, when neither side holds it up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Promise {
    /// The edges from the first beat into an empty core to its first beat out, or to the last of a list of
    /// errors, if that is claimed.
    pub latency: Option<usize>,
    /// The most clocks from one word out to the next.
    pub interval: usize,
    /// The clocks that even the shortest word may take, if words vary in length and that is claimed.
    pub least_interval: Option<usize>,
}

/// The ports of a core and their meaning.
#[derive(Clone, Debug)]
pub struct Interface {
    /// Which core this is.
    pub core: CoreKind,
    /// The codes, in the order of `s_axis_tid`.
    pub codes: Vec<Code>,
    /// A promise for each code; none for a memory word.
    pub promises: Vec<Promise>,
    /// The lane of each symbol of a beat, first symbol first.
    pub lanes: Vec<usize>,
    /// The words in a frame.
    pub interleave: usize,
    /// Whether what comes out reaches to the codeword's end. True of every encoder, and of a list of errors.
    pub emits_codeword: bool,
    /// Whether an encoder leaves the message out.
    pub parity_only: bool,
    /// The bits above each pattern in a list of errors; 0 for a core that sends data.
    pub index_bits: usize,
    /// Whether a failed word comes out as it went in.
    pub keeps_original: bool,
    /// Whether there is an `s_axis_tuser` with erasure flags.
    pub erasures: bool,
    /// The bits of all the statuses of a frame; 0 for an encoder.
    pub status_bits: usize,
    /// The fields of one word's status; none for an encoder.
    pub status_fields: Vec<StatusField>,
    /// The width of `tdest`; 0 if there is none.
    pub tag_bits: usize,
    /// Whether there is an `m_axis_tready`.
    pub backpressure: bool,
    /// Whether the ports are those of `--strict-axi`.
    pub strict_axi: bool,
    /// Whether each frame follows the one before with no lane between.
    pub packed: bool,
    /// Whether a whole word goes in and out at once, with no handshake, through logic that `stages` may cut.
    pub whole_words: bool,
    /// The registers on such a word's way, which move while `enable` is high; 0 for a stream.
    pub stages: usize,
    /// Whether the decoder of such a word has the output `syndrome`.
    pub syndrome: bool,
    /// For a core that bchgen did not write. The promises then only shape the stimulus.
    pub leeway: Option<Leeway>,
}

/// What the bench drives during one clock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inputs {
    /// `rst`
    pub reset: bool,
    /// `s_axis_tvalid`
    pub valid: bool,
    /// `start`, which marks a word's first beat for a user's core.
    pub start: bool,
    /// `s_axis_tlast`
    pub last: bool,
    /// `s_axis_tdata`, or a whole memory word.
    pub data: Bits,
    /// What fills `s_axis_tdata` up to whole bytes, where it is padded.
    pub padding: u8,
    /// `s_axis_tuser`
    pub erased: Bits,
    /// `s_axis_tid`
    pub id: usize,
    /// `s_axis_tkeep`, of no bits if there is none.
    pub keep: Bits,
    /// `s_axis_tdest`, of no bits if there is none.
    pub tag: Bits,
    /// `m_axis_tready`, or `enable`
    pub ready: bool,
}

/// An input port, by the part of [`Inputs`] that drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pin {
    /// `rst`
    Reset,
    /// `aresetn`
    ResetLow,
    /// `s_axis_tvalid`
    Valid,
    /// `start`
    Start,
    /// `s_axis_tlast`
    Last,
    /// `s_axis_tdata`
    Data,
    /// `s_axis_tuser`
    Erased,
    /// `s_axis_tid`
    Id,
    /// `s_axis_tkeep`
    Keep,
    /// `s_axis_tdest`
    Tag,
    /// `m_axis_tready`, or `enable`
    Ready,
}

impl Inputs {
    /// Bits `64 * word` and up of an input.
    pub(crate) fn word(&self, pin: Pin, word: usize) -> u64 {
        match pin {
            Pin::Reset => self.reset.into(),
            Pin::ResetLow => (!self.reset).into(),
            Pin::Valid => self.valid.into(),
            Pin::Start => self.start.into(),
            Pin::Last => self.last.into(),
            Pin::Data => self.data.words()[word],
            Pin::Erased => self.erased.words()[word],
            Pin::Id => self.id as u64,
            Pin::Keep => self.keep.words()[word],
            Pin::Tag => self.tag.words()[word],
            Pin::Ready => self.ready.into(),
        }
    }
}

impl Interface {
    /// The symbols in a beat.
    pub fn width(&self) -> usize {
        self.lanes.len()
    }

    /// The width of `s_axis_tid`; 0 if there is one code.
    pub fn id_bits(&self) -> usize {
        self.codes.len().next_power_of_two().ilog2() as usize
    }

    /// The symbols in the longest frame that goes in.
    pub fn symbols_in(&self, code: usize) -> usize {
        let code = &self.codes[code];
        self.interleave * if self.core == CoreKind::Encoder { code.k() } else { code.length() }
    }

    /// The symbols in the longest frame that comes out.
    pub fn symbols_out(&self, code: usize) -> usize {
        let code = &self.codes[code];
        self.interleave
            * if self.emits_codeword { code.length() - self.unsent_symbols(code) } else { code.k() }
    }

    /// The symbols at the start of each codeword of `code` that do not come out.
    pub fn unsent_symbols(&self, code: &Code) -> usize {
        if self.parity_only { code.k() } else { 0 }
    }

    /// Whether the spare lanes behind a word of `code` come out as ones.
    pub fn pads_with_ones(&self, code: &Code) -> bool {
        self.emits_codeword && !self.lists_errors() && code.pads_with_ones()
    }

    /// The beats in the longest frame that goes in.
    pub fn beats_in(&self, code: usize) -> usize {
        if self.whole_words { 1 } else { self.symbols_in(code).div_ceil(self.width()) }
    }

    /// The beats in the longest frame that comes out.
    pub fn beats_out(&self, code: usize) -> usize {
        if self.whole_words { 1 } else { self.symbols_out(code).div_ceil(self.width()) }
    }

    /// About the clocks from a word's first beat in to its last beat out, for the slowest code.
    pub(crate) fn transit_clocks(&self) -> usize {
        let clocks = |promise: &Promise| promise.latency.unwrap_or(8) + promise.interval;
        self.promises.iter().map(clocks).max().unwrap_or(1 + self.stages)
    }

    /// The clocks on which to open a waveform of `clocks` in all: the way of the first word or two.
    pub fn first_view(&self, clocks: u64) -> std::ops::Range<u64> {
        0..(clocks + 4).min(self.transit_clocks() as u64 * 3 / 2 + 16)
    }

    /// A core that moves nothing for more clocks than this is stuck.
    pub fn watchdog_clocks(&self) -> usize {
        self.leeway.as_ref().map_or(4 * self.transit_clocks() + 64, |leeway| leeway.hang_clocks)
    }

    /// Whether the core is held to a rule.
    pub(crate) fn holds(&self, rule: Rule) -> bool {
        self.leeway.as_ref().is_none_or(|leeway| leeway.rules.contains(&rule))
    }

    /// The length of the first reset.
    pub(crate) fn reset_clocks(&self) -> usize {
        if self.whole_words { 0 } else { self.leeway.as_ref().map_or(1, |leeway| leeway.reset_clocks) }
    }

    /// The bits in a symbol.
    pub fn symbol_bits(&self) -> usize {
        self.codes[0].symbol_bits()
    }

    /// The symbols on the input's data port.
    pub fn slots_in(&self) -> usize {
        if self.whole_words { self.symbols_in(0) } else { self.width() }
    }

    /// The symbols on the output's data port.
    pub fn slots_out(&self) -> usize {
        if self.whole_words { self.symbols_out(0) } else { self.width() }
    }

    /// Where symbol `index` sits on a data port of `slots` symbols.
    pub fn lane(&self, index: usize, slots: usize) -> usize {
        if self.whole_words { slots - 1 - index } else { self.lanes[index] }
    }

    /// Puts symbols into their lanes of `data`, and leaves the spare lanes as they are.
    pub(crate) fn pack(&self, symbols: &[Symbol], data: &mut Bits) {
        let bits = self.symbol_bits();
        let slots = data.width() / bits;
        for (index, &symbol) in symbols.iter().enumerate() {
            data.set_field(self.lane(index, slots) * bits, bits, symbol.into());
        }
    }

    /// Puts a beat's symbols and their erasure flags on the inputs.
    pub(crate) fn put(&self, symbols: &[Symbol], erased: &[bool], inputs: &mut Inputs) {
        self.pack(symbols, &mut inputs.data);
        for (index, &flag) in erased.iter().enumerate().take_while(|_| self.erasures) {
            inputs.erased.set_bit(self.lane(index, self.slots_in()), flag);
        }
    }

    /// The symbols on a data port, the first first.
    pub(crate) fn unpack<'a>(&'a self, data: &'a Bits) -> impl Iterator<Item = Symbol> + 'a {
        let bits = self.symbol_bits();
        let slots = data.width() / bits;
        (0..slots).map(move |index| data.field(self.lane(index, slots) * bits, bits) as Symbol)
    }

    /// All inputs low.
    pub(crate) fn idle(&self) -> Inputs {
        let (data, erased) = (Bits::zero(self.slots_in() * self.symbol_bits()), Bits::zero(self.slots_in()));
        let (keep, tag) = (Bits::zero(self.keep_bits()), Bits::zero(self.tag_bits));
        Inputs {
            reset: false,
            valid: false,
            start: false,
            last: false,
            data,
            padding: 0,
            erased,
            id: 0,
            keep,
            tag,
            ready: false,
        }
    }

    /// The input ports but the clock, with their names and widths.
    pub fn inputs(&self) -> Vec<(Pin, &'static str, usize)> {
        let data = self.slots_in() * self.symbol_bits();
        if self.whole_words {
            return self.word_inputs();
        }
        let ports = [
            self.reset_port(),
            (Pin::Valid, "s_axis_tvalid", 1),
            (Pin::Start, "start", self.leeway.is_some().into()),
            (Pin::Data, "s_axis_tdata", self.padded(data)),
            (Pin::Erased, "s_axis_tuser", if self.erasures { self.width() } else { 0 }),
            (Pin::Id, "s_axis_tid", self.id_bits()),
            (Pin::Last, "s_axis_tlast", 1),
            (Pin::Keep, "s_axis_tkeep", self.keep_bits()),
            (Pin::Tag, "s_axis_tdest", self.tag_bits),
            (Pin::Ready, "m_axis_tready", self.backpressure.into()),
        ];
        ports.into_iter().filter(|port| port.2 > 0).collect()
    }

    /// The name of the output's data port.
    pub fn data_out(&self) -> &'static str {
        match (self.whole_words, self.emits_codeword) {
            (false, _) => "m_axis_tdata",
            (true, false) => "message",
            (true, true) => "codeword",
        }
    }

    /// The output ports, with their widths.
    pub fn outputs(&self) -> Vec<(&'static str, usize)> {
        let data = (self.data_out(), self.padded(self.data_out_bits()));
        let ports = if self.whole_words {
            let (count, fail) = (self.status_bits.saturating_sub(1), self.status_bits.min(1));
            vec![data, ("count", count), ("fail", fail), ("syndrome", self.syndrome_bits())]
        } else {
            let (status, id) = (("m_axis_tuser", self.status_bits), ("m_axis_tid", self.id_bits()));
            let (keep, tag) = (("m_axis_tkeep", self.keep_out_bits()), ("m_axis_tdest", self.tag_bits));
            vec![("s_axis_tready", 1), ("m_axis_tvalid", 1), data, status, id, ("m_axis_tlast", 1), keep, tag]
        };
        ports.into_iter().filter(|port| port.1 > 0).collect()
    }
}
