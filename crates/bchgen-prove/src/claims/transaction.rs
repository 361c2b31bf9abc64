//! Sends a frame of symbols through a core's ports, and collects what comes out.

use bchgen_code::Code;
use bchgen_rtl::Bits;
use bchgen_verify::{CoreKind, Interface};

use crate::logic::{Attempt, Deadline, Lit, Netlist, Run, Stop};

/// The most gates times clocks of a run, which bounds the memory to a few hundred megabytes.
pub(super) const MOST_GATES: usize = 40_000_000;

/// The frame that is checked has one before it, and one behind.
const FRAMES: usize = 3;
const CHECKED: usize = 1;

/// One word of a frame, to be sent to a core. The frame's other words may be anything.
pub(super) struct Transaction<'a> {
    pub interface: &'a Interface,
    pub id: usize,
    /// The code `id`, shortened to the length of these frames.
    pub code: &'a Code,
    /// The word's place in its frame.
    pub slot: usize,
    /// Its symbols, side by side.
    pub symbols: Vec<Lit>,
    /// A flag for each symbol, for a decoder.
    pub erased: Vec<Lit>,
}

/// What comes out for that word.
pub(super) struct Reply {
    pub symbols: Vec<Lit>,
    /// `{count, fail}`, from a decoder, with any `blank` above them but no statistics.
    pub status: Vec<Lit>,
}

/// Refuses a run that would be too large.
pub(super) fn check_size(netlist: &Netlist, interface: &Interface, id: usize) -> Attempt<()> {
    let clocks = interface
        .promises
        .get(id)
        .map_or(1 + interface.stages, |promise| promise.latency.unwrap_or(0) + 2 * promise.interval);
    if clocks.saturating_mul(netlist.graph.gates().len()) > MOST_GATES {
        return Err(Stop::open(format!("{clocks} clocks of this core are too large to unroll")));
    }
    Ok(())
}

impl Transaction<'_> {
    /// The symbols in a frame of codewords, or else of messages.
    fn frame_symbols(&self, has_parity: bool) -> usize {
        self.interface.interleave * if has_parity { self.code.length() } else { self.code.k() }
    }

    /// The symbols that come out for a frame, or that a list of errors covers.
    fn symbols_out(&self) -> usize {
        let interface = self.interface;
        self.frame_symbols(interface.emits_codeword)
            - interface.interleave * interface.unsent_symbols(self.code)
    }

    /// The `tkeep` that `port` gives for a beat of a frame of so many symbols.
    fn keep(&self, port: fn(&Interface, usize) -> Bits, symbols: usize, beat: usize) -> Vec<Lit> {
        let interface = self.interface;
        let keep = port(interface, (symbols - beat * interface.width()).div_ceil(interface.unit_symbols()));
        (0..keep.width()).map(|bit| Lit::constant(keep.bit(bit))).collect()
    }

    /// What a port of `bits` bits a lane holds on a beat: the word's `values` in their lanes, and anything elsewhere.
    fn beat(&self, run: &mut Run, beat: usize, values: &[Lit], bits: usize) -> Vec<Lit> {
        let (interface, slots) = (self.interface, self.interface.slots_in());
        let mut port = run.graph.inputs(interface.padded(slots * bits));
        for index in (0..slots).filter(|index| (beat * slots + index) % interface.interleave == self.slot) {
            if let Some(value) = values.chunks(bits).nth((beat * slots + index) / interface.interleave) {
                port[interface.lane(index, slots) * bits..][..bits].copy_from_slice(value);
            }
        }
        port
    }

    /// The symbols on the output's data port, side by side, the first first.
    fn output(&self, run: &Run) -> Attempt<Vec<Lit>> {
        let (interface, slots, bits) =
            (self.interface, self.interface.slots_out(), self.interface.symbol_bits());
        let port = run.get(interface.data_out())?;
        Ok((0..slots)
            .flat_map(|index| &port[interface.lane(index, slots) * bits..][..bits])
            .copied()
            .collect())
    }

    /// Powers up in any state, resets for a clock if the core can, and sends words at the full rate.
    pub fn run(&self, run: &mut Run, deadline: Deadline) -> Attempt<Reply> {
        let (interface, bits) = (self.interface, self.interface.symbol_bits());
        let ports =
            interface.inputs().into_iter().map(|(_, port, width)| (port, width)).chain(interface.outputs());
        for (port, width) in ports {
            if run.netlist.signal(port)?.len() != width {
                return Err(Stop::open(format!("`{port}` is not {width} bits wide")));
            }
        }
        let (frame, status) = if interface.whole_words {
            self.whole_word(run);
            let status = if interface.core == CoreKind::Decoder {
                run.get_all(&["fail", "count"])?
            } else {
                Vec::new()
            };
            (self.output(run)?, status)
        } else {
            self.stream(run, deadline)?
        };
        let (frame, padding) = frame.split_at(self.symbols_out() * bits);
        let pad = Lit::constant(interface.pads_with_ones(&interface.codes[self.id]));
        if interface.interleave == 1 || interface.core == CoreKind::Encoder {
            run.equate("the last beat's spare lanes are not padded", padding, &vec![pad; padding.len()]);
        }
        let mut symbols: Vec<_> =
            frame.chunks(bits).skip(self.slot).step_by(interface.interleave).flatten().copied().collect();
        if interface.lists_errors() {
            let is_blank = interface.blank_bit(self.slot).map_or(Lit::LOW, |bit| status[bit]);
            let corrected = run.graph.xor_words(&symbols, &self.symbols);
            symbols = corrected.into_iter().map(|bit| run.graph.or(bit, is_blank)).collect();
        }
        let verdict =
            interface.status_fields.iter().filter(|field| ["fail", "count", "blank"].contains(&field.0));
        let (first, bits) = (self.slot * interface.word_status_bits(), verdict.map(|field| field.2).sum());
        Ok(Reply { symbols, status: status[first..][..bits].to_vec() })
    }

    /// Leaves the run on the clock on which the word's results stand. The words behind it may be anything.
    fn whole_word(&self, run: &mut Run) {
        let interface = self.interface;
        let word = self.beat(run, 0, &self.symbols, interface.symbol_bits());
        if interface.erasures {
            let erased = self.beat(run, 0, &self.erased, 1);
            run.drive("erased", erased);
        }
        if interface.stages > 0 {
            run.hold("enable", 1);
        }
        run.drive(interface.word_in(), word).clock();
        run.release(interface.word_in()).release("erased").clocks(interface.stages);
    }

    fn stream(&self, run: &mut Run, deadline: Deadline) -> Attempt<(Vec<Lit>, Vec<Lit>)> {
        let interface = self.interface;
        let symbols = [self.frame_symbols(interface.core == CoreKind::Decoder), self.symbols_out()];
        let [beats_in, beats_out] = symbols.map(|symbols| symbols.div_ceil(interface.width()));
        let tag = run.graph.inputs(interface.tag_bits);
        run.hold("rst", 1).hold("s_axis_tvalid", 0).clock();
        run.hold("rst", 0)
            .drive("m_axis_tready", Lit::number(interface.backpressure.into(), 1))
            .drive("s_axis_tid", Lit::number(interface.id_bits(), self.id as u64));
        let (mut sent, mut received, mut frame) = (0, 0, Vec::new());
        let mut list = interface.lists_errors().then(|| ErrorList::new(beats_out * interface.pattern_bits()));
        for _ in 0..interface.watchdog_clocks() {
            deadline.left()?;
            run.hold("s_axis_tvalid", (sent < FRAMES * beats_in).into());
            run.hold("s_axis_tlast", ((sent + 1) % beats_in == 0).into());
            run.release("s_axis_tdata").release("s_axis_tuser").release("s_axis_tdest");
            run.drive("s_axis_tkeep", self.keep(Interface::keep, symbols[0], sent % beats_in));
            if sent == CHECKED * beats_in {
                run.drive("s_axis_tdest", tag.clone());
            }
            if sent / beats_in == CHECKED {
                let data = self.beat(run, sent % beats_in, &self.symbols, interface.symbol_bits());
                run.drive("s_axis_tdata", data);
                if interface.erasures {
                    let erased = self.beat(run, sent % beats_in, &self.erased, 1);
                    run.drive("s_axis_tuser", erased);
                }
            }
            run.clock();
            sent += usize::from(handshake(run, "s_axis_tready")?);
            let padding = run.get("m_axis_tdata")?.split_off(interface.data_out_bits());
            run.forbid("the padding of `m_axis_tdata` is not 0", padding);
            if let Some(list) = &mut list {
                match list.take(run, self, &tag)? {
                    Some(reply) => return Ok(reply),
                    None => continue,
                }
            }
            if !handshake(run, "m_axis_tvalid")? {
                continue;
            }
            received += 1;
            if received <= CHECKED * beats_out {
                continue;
            }
            let is_last = received % beats_out == 0;
            frame.extend(self.output(run)?);
            run.expect("m_axis_tlast", &[Lit::constant(is_last)])?;
            if interface.id_bits() > 0 {
                run.expect("m_axis_tid", &Lit::number(64, self.id as u64))?;
            }
            if interface.tag_bits > 0 {
                run.expect("m_axis_tdest", &tag)?;
            }
            if interface.keep_out_bits() > 0 {
                run.expect(
                    "m_axis_tkeep",
                    &self.keep(Interface::keep_out, symbols[1], (received - 1) % beats_out),
                )?;
            }
            let status =
                if interface.core == CoreKind::Decoder { run.get("m_axis_tuser")? } else { Vec::new() };
            if is_last {
                return Ok((frame, status));
            }
            run.forbid("`m_axis_tuser` is not 0 before the last beat", status);
        }
        run.forbid("the word has still not come out", vec![Lit::HIGH]);
        frame.resize(beats_out * interface.slots_out() * interface.symbol_bits(), Lit::LOW);
        Ok((frame, Lit::number(interface.status_bits, 0)))
    }
}

/// Gathers the checked frame's list of errors. Which beats are listed depends on the data, but not the clock
/// on which each can be, nor that on which a list ends.
struct ErrorList {
    /// The lists that have ended.
    ended: usize,
    /// What to XOR onto the frame.
    patterns: Vec<Lit>,
}

impl ErrorList {
    fn new(bits: usize) -> Self {
        Self { ended: 0, patterns: vec![Lit::LOW; bits] }
    }

    /// Takes what may be on offer. With the checked frame's last entry, gives its patterns and its status.
    fn take(
        &mut self,
        run: &mut Run,
        sent: &Transaction,
        tag: &[Lit],
    ) -> Attempt<Option<(Vec<Lit>, Vec<Lit>)>> {
        let (interface, offered, last) =
            (sent.interface, run.flag("m_axis_tvalid")?, run.flag("m_axis_tlast")?);
        let ends = run.graph.and(offered, last);
        let (ends, is_checked) = (settled(run, "the end of a list", ends), self.ended == CHECKED);
        self.ended += usize::from(ends);
        if offered == Lit::LOW || !is_checked {
            return Ok(None);
        }
        let index = run.get("m_axis_tdata")?.split_off(interface.pattern_bits());
        let beat = index.iter().rev().fold(0, |beat, &bit| 2 * beat + usize::from(run.graph.at_rest(bit)));
        run.equate_if(
            "the clock of an entry depends on the data",
            offered,
            &index,
            &Lit::number(64, beat as u64),
        );
        let (pattern, beats) = (sent.output(run)?, self.patterns.len() / interface.pattern_bits());
        if beat >= beats || ends != (beat + 1 == beats) {
            run.forbid("a list does not end with the word's last beat", vec![offered]);
        }
        // A bit that itself causes the offer is not gated, or it would seem to depend on the frame's other words.
        let causes = run.graph.alternatives(offered);
        for (sum, &bit) in self.patterns.iter_mut().skip(beat * pattern.len()).zip(&pattern) {
            let bit = if causes.contains(&bit) { bit } else { run.graph.and(offered, bit) };
            *sum = run.graph.xor(*sum, bit);
        }
        let id = Lit::number(interface.id_bits(), sent.id as u64);
        for (port, due) in
            [("m_axis_tid", &id[..]), ("m_axis_tdest", tag)].into_iter().filter(|port| !port.1.is_empty())
        {
            let found = run.get(port)?;
            run.equate_if(format_args!("`{port}` is not that of the word"), offered, &found, due);
        }
        let status = run.get("m_axis_tuser")?;
        if ends {
            return Ok(Some((std::mem::take(&mut self.patterns), status)));
        }
        run.equate_if("`m_axis_tuser` is not 0 before the last beat", offered, &status, &[]);
        Ok(None)
    }
}

/// The value of a handshake signal.
fn handshake(run: &mut Run, port: &str) -> Attempt<bool> {
    let found = run.flag(port)?;
    Ok(settled(run, &format!("`{port}`"), found))
}

/// The value of `found`, which must not depend on the data or on the state at power-up.
fn settled(run: &mut Run, what: &str, found: Lit) -> bool {
    let value = run.graph.at_rest(found);
    run.forbid(format_args!("{what} depends on the data or the power-up"), vec![found.inverted_if(value)]);
    value
}
