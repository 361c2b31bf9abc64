//! A frame that goes into a core, and what the golden model says must come out.

use std::fmt;

use bchgen_code::{Code, Symbol, unweave, weave};
use bchgen_rtl::Bits;

use crate::drive::{CoreKind, Inputs, Interface, Rule, Tail};

/// How a word was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Errors(usize),
    Word(&'static str),
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Errors(1) => f.write_str("1 error"),
            Self::Errors(errors) => write!(f, "{errors} errors"),
            Self::Word(kind) => f.write_str(kind),
        }
    }
}

/// One word, or with interleaving several, as the core is to understand it.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The value of `s_axis_tid`, which may lie past the list of codes.
    pub id: usize,
    /// The index of the code that the core applies.
    pub code: usize,
    /// The value of `s_axis_tdest`.
    pub tag: Bits,
    /// All symbols, without padding. Where the length is fixed, those that `s_axis_tlast` cuts off are zero.
    pub symbols: Vec<Symbol>,
    /// A flag for each symbol.
    pub erased: Vec<bool>,
    /// The symbols before any damage was done to them, where that is known.
    pub sent: Option<Vec<Symbol>>,
    /// The beats that are sent.
    pub beats: usize,
    /// The units that `s_axis_tkeep` marks on the last of them.
    pub(crate) last_units: usize,
    /// Whether the last beat that is sent has `s_axis_tlast` high.
    pub marks_last: bool,
    /// In a packed stream, what its first beat holds of the frame before.
    pub(crate) lead: Tail,
    /// It is sent only to push the frames before it out of a packed core.
    pub(crate) is_filler: bool,
    /// How each word was made.
    pub(crate) labels: Vec<Label>,
}

/// What must come out for a frame.
#[derive(Clone, Debug)]
pub struct Answer {
    /// Whole beats, padding included.
    pub(super) symbols: Vec<Symbol>,
    /// For each symbol all ones, or zero where any value will do.
    pub(super) care: Vec<Symbol>,
    /// The lanes of the last beat that hold none of its symbols.
    pub(super) spare: usize,
    /// The units in use on the last beat, if that is specified.
    last_units: Option<usize>,
    /// Whether `m_axis_tlast` may come on any beat up to the last.
    pub(crate) may_end_early: bool,
    /// The status of each word.
    pub(crate) statuses: Vec<u64>,
    /// For each word the symbols that change, or nothing if it fails.
    pub counts: Vec<Option<usize>>,
}

/// The payload of a beat that must come out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Beat {
    /// `m_axis_tdata`, or a whole memory word.
    pub data: Bits,
    /// The bits of `data` that are specified.
    pub care: Bits,
    /// `m_axis_tuser`, or `{count, fail}`.
    pub status: Bits,
    /// `m_axis_tlast`
    pub last: bool,
    /// `m_axis_tkeep`, if it is specified; of no bits if there is none.
    pub keep: Option<Bits>,
}

impl Frame {
    /// A frame of the first code. `erased` holds indices. Panics if the core has no such length.
    pub fn new(interface: &Interface, symbols: Vec<Symbol>, erased: &[usize]) -> Self {
        Self::with_id(interface, 0, symbols, erased)
    }

    /// The same for the code `id` of a family.
    pub fn with_id(interface: &Interface, id: usize, symbols: Vec<Symbol>, erased: &[usize]) -> Self {
        let (length, longest) = (symbols.len(), interface.symbols_in(id));
        let fits =
            if interface.variable_length() { (1..=longest).contains(&length) } else { length == longest };
        assert!(fits, "a frame of {length} symbols, where the longest has {longest}");
        let mut flags = vec![false; symbols.len()];
        erased.iter().for_each(|&index| flags[index] = true);
        Self::of_code(interface, id, symbols, flags, vec![Label::Word("given"); interface.interleave])
    }

    /// A frame that ends with `s_axis_tlast`, in the unit that holds its last symbol.
    pub(crate) fn of_code(
        interface: &Interface,
        code: usize,
        symbols: Vec<Symbol>,
        erased: Vec<bool>,
        labels: Vec<Label>,
    ) -> Self {
        let beats = symbols.len().div_ceil(interface.slots_in());
        let last_units =
            (symbols.len() - (beats - 1) * interface.slots_in()).div_ceil(interface.unit_symbols());
        let tag = Bits::zero(interface.tag_bits);
        Self {
            id: code,
            code,
            tag,
            symbols,
            erased,
            sent: None,
            beats,
            last_units,
            marks_last: true,
            lead: Tail::default(),
            is_filler: false,
            labels,
        }
    }

    /// Whether `s_axis_tlast` ends the frame early, in a core for which that is an error.
    pub fn is_short(&self, interface: &Interface) -> bool {
        self.beats < interface.beats_in(self.code) && !interface.variable_length() && !interface.packed
    }

    /// Whether the frame is whole, and as long as its code allows.
    pub fn is_longest(&self, interface: &Interface) -> bool {
        self.symbols.len() == interface.symbols_in(self.code) && !self.is_short(interface)
    }

    /// Whether its words differ in length.
    pub fn is_ragged(&self, interface: &Interface) -> bool {
        !self.symbols.len().is_multiple_of(interface.interleave)
    }

    /// The message symbols of all its words; 0 if it does not reach past the parity.
    pub fn message_symbols(&self, interface: &Interface) -> usize {
        match interface.core {
            CoreKind::Encoder => self.symbols.len(),
            CoreKind::Decoder => self.symbols.len().saturating_sub(interface.parity_symbols(self.code)),
        }
    }

    /// The symbols of its codewords, without padding.
    fn codeword_symbols(&self, interface: &Interface) -> usize {
        let adds_parity = interface.core == CoreKind::Encoder;
        self.symbols.len() + if adds_parity { interface.parity_symbols(self.code) } else { 0 }
    }

    /// The beats of its codewords. A ragged frame has those that complete its last round too.
    /// Parity that is sent alone starts on a new beat.
    pub(crate) fn codeword_beats(&self, interface: &Interface) -> usize {
        if interface.parity_only {
            return self.symbols.len().div_ceil(interface.width()) + interface.beats_out(self.code);
        }
        self.codeword_symbols(interface).next_multiple_of(interface.interleave).div_ceil(interface.width())
    }

    /// The symbols that come out for it, without padding.
    pub fn symbols_out(&self, interface: &Interface) -> usize {
        if interface.parity_only {
            interface.parity_symbols(self.code)
        } else if interface.emits_codeword {
            self.codeword_symbols(interface)
        } else {
            self.message_symbols(interface)
        }
    }

    /// The symbols and the erased indices of each word. Zeros complete the last round of a ragged frame.
    pub fn words(&self, interface: &Interface) -> Vec<(Vec<Symbol>, Vec<usize>)> {
        let indices = |flags: Vec<bool>| (0..flags.len()).filter(|&index| flags[index]).collect();
        let erased = unweave(&self.erased, interface.interleave).into_iter().map(indices);
        let mut words = unweave(&self.symbols, interface.interleave);
        words.iter_mut().for_each(|word| word.resize(self.symbols.len().div_ceil(interface.interleave), 0));
        words.into_iter().zip(erased).collect()
    }

    /// Ends the frame after `beats` beats.
    pub(crate) fn cut(&mut self, interface: &Interface, beats: usize) {
        let kept = beats * interface.width();
        self.symbols[kept..].fill(0);
        self.erased[kept..].fill(false);
        (self.beats, self.marks_last) = (beats, true);
        self.labels.fill(Label::Word("cut short by tlast"));
    }

    /// A beat of the frame, with zeros in whatever the core must ignore, but `s_axis_tkeep` and `m_axis_tready` high.
    pub fn beat(&self, interface: &Interface, beat: usize) -> Inputs {
        let mut inputs = Inputs { ready: true, keep: Bits::ones(interface.keep_bits()), ..interface.idle() };
        self.present(interface, beat, &mut inputs);
        inputs
    }

    /// Puts a beat on the inputs. What the core must ignore stays as it is.
    pub(crate) fn present(&self, interface: &Interface, beat: usize, inputs: &mut Inputs) {
        inputs.start = beat == 0;
        if interface.packed {
            return self.present_packed(interface, beat, inputs);
        }
        let slots = interface.slots_in();
        let range = beat * slots..self.symbols.len().min((beat + 1) * slots);
        interface.put(&self.symbols[range.clone()], &self.erased[range], inputs);
        if beat == 0 || !interface.holds(Rule::StrayTid) {
            inputs.id = self.id;
            inputs.tag.clone_from(&self.tag);
        }
        (inputs.valid, inputs.last) = (true, self.marks_last && beat + 1 == self.beats);
        if inputs.last {
            inputs.keep = interface.keep(self.last_units);
        } else if !interface.holds(Rule::SpareLanes) {
            inputs.keep = Bits::ones(interface.keep_bits());
        }
    }

    /// What the frame holds, for the report of a mismatch.
    pub fn describe(&self) -> String {
        let mut labels: Vec<String> = self.labels.iter().map(Label::to_string).collect();
        labels.dedup();
        labels.join("; ")
    }

    /// What the golden model makes of the frame.
    pub fn answer(&self, interface: &Interface) -> Answer {
        let k = self.message_symbols(interface) / interface.interleave;
        if k == 0 || self.is_ragged(interface) {
            return self.unspecified_answer(interface);
        }
        let code = &interface.shortened(self.code, k);
        let ones = ((1u32 << code.symbol_bits()) - 1) as Symbol;
        let (mut words, mut cares, mut statuses) = (Vec::new(), Vec::new(), Vec::new());
        for (received, erased) in self.words(interface) {
            let codeword = self.golden(interface, code, &received, &erased);
            let status = interface.status(&received, codeword.as_deref());
            statuses.push(status);
            let is_unlisted = interface.lists_errors() && interface.status_field(status, "blank") == Some(1);
            let is_specified = codeword.is_some() && !is_unlisted || interface.keeps_original;
            let word = sent_of(interface, code, &received, codeword.as_deref().unwrap_or(&received));
            cares.push(vec![if is_specified { ones } else { 0 }; word.len()]);
            words.push(word);
        }
        let (mut symbols, mut care) = (weave(&words), weave(&cares));
        let (slots, unit) = (interface.slots_out(), interface.unit_symbols());
        let (kept, padded) = (symbols.len().next_multiple_of(unit), symbols.len().next_multiple_of(slots));
        let spare = padded - symbols.len();
        symbols.resize(padded, if interface.pads_with_ones(code) { ones } else { 0 });
        let may_end_early = interface.lists_errors() && care.iter().all(|&care| care == 0);
        let holds_spare_lanes = interface.holds(Rule::SpareLanes);
        // Lanes that are not kept are zero even in a word that fails.
        care.resize(
            if interface.variable_length() { kept } else { padded },
            if care.contains(&0) || !holds_spare_lanes { 0 } else { ones },
        );
        care.resize(padded, if holds_spare_lanes { ones } else { 0 });
        let counts = statuses.iter().map(|&status| interface.count(status)).collect();
        let last_units = Some(if interface.packed { slots } else { (kept + slots - padded) / unit });
        Answer { symbols, care, spare, last_units, may_end_early, statuses, counts }
    }

    /// A frame that is ragged or has no message fails all its words, and little else is said of it.
    fn unspecified_answer(&self, interface: &Interface) -> Answer {
        let may_end_early = self.is_ragged(interface) || interface.lists_errors();
        let beats = match (self.is_ragged(interface), interface.emits_codeword) {
            (true, _) => interface.beats_out(self.code),
            (false, true) => self.beats,
            (false, false) => 1,
        };
        let (symbols, words) = (vec![0; beats * interface.slots_out()], interface.interleave);
        let (statuses, counts) = (vec![interface.status(&[], None); words], vec![None; words]);
        Answer { care: symbols.clone(), symbols, spare: 0, last_units: None, may_end_early, statuses, counts }
    }

    /// The codeword, unless the word fails.
    fn golden(
        &self,
        interface: &Interface,
        code: &Code,
        word: &[Symbol],
        erased: &[usize],
    ) -> Option<Vec<Symbol>> {
        if interface.core == CoreKind::Encoder {
            return Some(code.encode(word).expect("a frame holds whole messages"));
        }
        if self.is_short(interface) || self.id != self.code {
            return None;
        }
        code.decode(word, erased).ok().map(|decoded| decoded.codeword().to_vec())
    }
}

/// What a core sends for one word that was `given` to it, and that has become `codeword`.
fn sent_of(interface: &Interface, code: &Code, given: &[Symbol], codeword: &[Symbol]) -> Vec<Symbol> {
    if interface.lists_errors() {
        given.iter().zip(codeword).map(|(a, b)| a ^ b).collect()
    } else if interface.emits_codeword {
        codeword[interface.unsent_symbols(code)..].to_vec()
    } else {
        code.message(codeword)
    }
}

impl Answer {
    /// Whether all that comes out is specified, and so also which beats do.
    pub fn is_specified(&self) -> bool {
        !self.care.contains(&0)
    }

    /// The numbers of the beats, from `first` on, that must come out. A list of errors leaves out those that need no
    /// correction, but for the last.
    pub fn due_beats(&self, interface: &Interface, first: usize) -> impl Iterator<Item = usize> {
        let (slots, beats) = (interface.slots_out(), self.beats(interface));
        let corrects = move |beat: usize| {
            (beat * slots..(beat + 1) * slots).any(|i| self.symbols[i] & self.care[i] != 0)
        };
        (first..beats).filter(move |&beat| !interface.lists_errors() || beat + 1 == beats || corrects(beat))
    }

    /// The beats that come out; for a ragged frame or a list of errors, the most that may.
    pub fn beats(&self, interface: &Interface) -> usize {
        self.symbols.len() / interface.slots_out()
    }

    /// The beat of this number, which is below [`beats`](Self::beats).
    pub fn beat(&self, interface: &Interface, beat: usize) -> Beat {
        let slots = interface.slots_out();
        let pack = |symbols: &[Symbol]| {
            let mut data = Bits::zero(slots * interface.symbol_bits());
            interface.pack(&symbols[beat * slots..][..slots], &mut data);
            data
        };
        let last = (beat + 1) * slots == self.symbols.len();
        let (mut status, each) = (Bits::zero(interface.status_bits), interface.word_status_bits());
        for (word, &value) in self.statuses.iter().enumerate().take_while(|_| last) {
            status.set_field(word * each, each, value);
        }
        let (mut data, mut care) = (pack(&self.symbols), pack(&self.care));
        let mut keep = self.last_units.map(|units| interface.keep_out(if last { units } else { usize::MAX }));
        if interface.lists_errors() {
            let bits = interface.index_bits;
            data = Bits::concat(&[data, Bits::from_u64(bits, beat as u64)]);
            care =
                Bits::concat(&[care, if self.may_end_early { Bits::zero(bits) } else { Bits::ones(bits) }]);
            keep = None;
        }
        Beat { data, care, status, last, keep }
    }
}
