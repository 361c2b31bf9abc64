//! Drives a decoder with a frame in every lane of a [`LaneSimulator`], batch after batch at full rate.
//!
//! A decoder's timing does not depend on the data, so all lanes keep step, and one handshake serves them.
//! Only a list of errors leaves out other beats in each lane.

use std::collections::VecDeque;
use std::sync::Arc;

use bchgen_code::Symbol;
use bchgen_rtl::{LANES, LaneSimulator, Module, Plane, SignalId};

use crate::drive::{Interface, Pin};
use crate::error::Error;

/// A frame in every lane. Plane `i * B + b` is bit `b` of symbol `i`, first transmitted first.
#[derive(Clone, Debug, Default)]
pub struct LaneFrames {
    /// The received symbols.
    pub symbols: Vec<Plane>,
    /// An erasure flag for each symbol, or nothing if none is erased.
    pub erased: Vec<Plane>,
}

impl LaneFrames {
    /// For a packed stream: fills the frames up with zeros, puts `tail` in front, and leaves in that what does not
    /// fill a beat. Returns the beats.
    fn follow(&mut self, tail: &mut Self, interface: &Interface) -> usize {
        let (length, width) = (interface.symbols_in(0), interface.width());
        let beats = (tail.erased.len() + length) / width;
        for (own, tail, bits) in [
            (&mut self.symbols, &mut tail.symbols, interface.symbol_bits()),
            (&mut self.erased, &mut tail.erased, 1),
        ] {
            own.resize(length * bits, Plane::LOW);
            own.splice(..0, tail.drain(..));
            *tail = own.split_off(beats * width * bits);
        }
        beats
    }
}

/// What the decoder sent for a batch of [`LaneFrames`].
#[derive(Clone, Debug, Default)]
pub struct LaneAnswers {
    /// The messages or codewords, laid out as the symbols that went in.
    pub symbols: Vec<Plane>,
    /// The status of each word of the frame, lowest bit first: `fail`, `count`, and any other fields.
    pub status: Vec<Plane>,
}

/// A decoder of one code, or of the first of several, with words of its longest length. Give each thread a clone.
#[derive(Clone)]
pub struct LaneDecoder {
    simulator: LaneSimulator,
    interface: Interface,
    id: usize,
    clocks: u64,
}

/// Lays out up to [`LANES`] frames of equal length as planes. The lanes past them hold zeros.
pub fn to_planes(frames: &[impl AsRef<[Symbol]>], symbol_bits: usize) -> Vec<Plane> {
    let mut planes = vec![Plane::LOW; frames.first().map_or(0, |frame| frame.as_ref().len()) * symbol_bits];
    let together = 64 / symbol_bits;
    for (group, planes) in planes.chunks_mut(together * symbol_bits).enumerate() {
        let mut values = [0; LANES];
        for (value, frame) in values.iter_mut().zip(frames) {
            let symbols = frame.as_ref()[group * together..].iter().take(together).rev();
            *value = symbols.fold(0, |value, &symbol| value << symbol_bits | u64::from(symbol));
        }
        Plane::from_values(&values, planes);
    }
    planes
}

impl LaneDecoder {
    /// Prepares `decoder`, whose ports `interface` describes.
    pub fn new(decoder: &Arc<Module>, interface: &Interface) -> Self {
        Self { simulator: LaneSimulator::new(decoder), interface: interface.clone(), id: 0, clocks: 0 }
    }

    /// Sends frames of the code `id` in place of the first.
    pub fn with_code(mut self, id: usize) -> Self {
        self.simulator
            .signal("s_axis_tid")
            .into_iter()
            .for_each(|port| self.simulator.set_all(port, id as u64));
        Self { id, ..self }
    }

    /// Resets the decoder and sends it every batch, with no gaps. Each comes with a tag of the caller's, which
    /// `answer` gets back, in order, with what came out. A few batches are under way at a time.
    ///
    /// It fails if a port is missing, the lanes fall out of step, or the decoder stops or sends unasked.
    pub fn run<T>(
        &mut self,
        batches: impl IntoIterator<Item = (LaneFrames, T)>,
        answer: impl FnMut(T, &LaneAnswers),
    ) -> Result<(), Error> {
        match self.interface.whole_words {
            true => self.settle_each(batches.into_iter(), answer),
            false => self.stream(batches.into_iter().fuse(), answer),
        }
    }

    /// The clocks of all runs so far, their resets included.
    pub(super) fn clocks(&self) -> u64 {
        self.clocks
    }

    fn tick(&mut self) {
        self.simulator.tick();
        self.clocks += 1;
    }

    fn settle_each<T>(
        &mut self,
        batches: impl Iterator<Item = (LaneFrames, T)>,
        mut answer: impl FnMut(T, &LaneAnswers),
    ) -> Result<(), Error> {
        let [received, data, fail] = self.ports(["received", self.interface.data_out(), "fail"])?;
        let [count, erased, enable] = ["count", "erased", "enable"].map(|port| self.simulator.signal(port));
        enable.into_iter().for_each(|port| self.simulator.set_all(port, 1));
        let (mut in_core, mut out) = (VecDeque::new(), LaneAnswers::default());
        // The last batch is followed by as many clocks as bring it to the outputs.
        let flush = std::iter::repeat_with(|| None).take(self.interface.stages.saturating_sub(1));
        for batch in batches.map(Some).chain(flush) {
            if let Some((frames, _)) = &batch {
                self.put(received, &frames.symbols, self.interface.symbol_bits(), 0);
                erased
                    .filter(|_| self.interface.erasures)
                    .into_iter()
                    .for_each(|port| self.put(port, &frames.erased, 1, 0));
            }
            if self.interface.stages > 0 {
                self.tick()
            } else {
                self.simulator.settle()
            }
            in_core.push_back(batch.map(|(_, tag)| tag));
            if in_core.len() < self.interface.stages {
                continue;
            }
            self.take(data, &mut out.symbols);
            let status = [Some(fail), count].into_iter().flatten();
            out.status = status.flat_map(|id| self.simulator.planes(id)).copied().collect();
            in_core.pop_front().flatten().into_iter().for_each(|tag| answer(tag, &out));
            out.symbols.clear();
        }
        Ok(())
    }

    fn stream<T>(
        &mut self,
        mut batches: impl Iterator<Item = (LaneFrames, T)>,
        mut answer: impl FnMut(T, &LaneAnswers),
    ) -> Result<(), Error> {
        let (pin, reset, _) = self.interface.reset_port();
        let in_reset = u64::from(pin == Pin::Reset);
        let [reset, s_valid, s_ready, s_data] =
            self.ports([reset, "s_axis_tvalid", "s_axis_tready", "s_axis_tdata"])?;
        let [m_valid, m_data, m_status] = self.ports(["m_axis_tvalid", "m_axis_tdata", "m_axis_tuser"])?;
        let [m_last] = self.ports(["m_axis_tlast"])?;
        let s_erased = self.simulator.signal("s_axis_tuser");
        let (bits, is_packed) = (self.interface.symbol_bits(), self.interface.packed);
        let (mut beats_in, mut tail) = (self.interface.beats_in(self.id), LaneFrames::default());
        let (planes_out, watchdog_clocks) =
            (self.interface.symbols_out(self.id) * bits, self.interface.watchdog_clocks());
        for name in ["s_axis_tkeep", "m_axis_tready"] {
            self.simulator.signal(name).inspect(|&port| self.simulator.planes_mut(port).fill(Plane::HIGH));
        }
        for (port, value) in [(s_valid, 0), (reset, in_reset)] {
            self.simulator.set_all(port, value);
        }
        self.tick();
        self.simulator.set_all(reset, 1 - in_reset);
        self.simulator.settle();

        let (mut tags, mut out) = (VecDeque::new(), LaneAnswers::default());
        let (lists_errors, mut uncorrected) = (self.interface.lists_errors(), VecDeque::new());
        let (mut frames, mut beat, mut silence) = (None, 0, 0);
        let mut fillers = self.interface.flushing_frames();
        loop {
            if frames.is_none() {
                frames = batches.next().map(|(frames, tag)| {
                    tags.push_back(tag);
                    uncorrected.extend(lists_errors.then(|| frames.symbols.clone()));
                    frames
                });
                if frames.is_none() && fillers > 0 {
                    (frames, fillers) = (Some(LaneFrames::default()), fillers - 1);
                }
                if let Some(frames) = frames.as_mut().filter(|_| is_packed) {
                    beats_in = frames.follow(&mut tail, &self.interface);
                }
                self.simulator.set_all(s_valid, frames.is_some().into());
            }
            if tags.is_empty() {
                return Ok(());
            }
            if let Some(LaneFrames { symbols, erased }) = &frames {
                self.put(s_data, symbols, bits, beat);
                s_erased.into_iter().for_each(|port| self.put(port, erased, 1, beat));
                beat += usize::from(self.agreed(s_ready)?);
                if beat == beats_in {
                    (frames, beat) = (None, 0);
                }
            }
            silence += 1;
            if self.simulator.planes(m_valid)[0].any() {
                silence = 0;
                match uncorrected.front_mut() {
                    Some(frames) => {
                        if self.apply_list([m_valid, m_last, m_data, m_status], frames)? {
                            out.symbols = uncorrected.pop_front().unwrap_or_default();
                        }
                    }
                    None => self.agreed(m_valid).map(|_| self.take(m_data, &mut out.symbols))?,
                }
                if out.symbols.len() >= planes_out {
                    if tags.len() == 1 && frames.is_some() && fillers == self.interface.flushing_frames() {
                        return Err(Error::Shape("it sent a word before it had received one".into()));
                    }
                    let rest = out.symbols.split_off(planes_out);
                    self.simulator.planes(m_status).clone_into(&mut out.status);
                    tags.pop_front().into_iter().for_each(|tag| answer(tag, &out));
                    out.symbols.clear();
                    out.symbols.extend(rest.into_iter().filter(|_| is_packed));
                }
            } else if silence > watchdog_clocks {
                return Err(Error::Shape(format!("it sent nothing for {watchdog_clocks} clocks")));
            }
            self.tick();
        }
    }

    /// Applies the entries of a list of errors that are on offer. True if they end the frames.
    fn apply_list(
        &self,
        [valid, last, data, status]: [SignalId; 4],
        frames: &mut [Plane],
    ) -> Result<bool, Error> {
        let offered = self.simulator.planes(valid)[0];
        self.interface.apply_entries(self.simulator.planes(data), offered, frames)?;
        if !(offered & self.simulator.planes(last)[0]).any() {
            return Ok(false);
        }
        self.interface.fill_blanks(self.simulator.planes(status), frames, |bit, is_blank| bit | is_blank);
        Ok(self.agreed(valid)? && self.agreed(last)?)
    }

    fn ports<const N: usize>(&self, names: [&str; N]) -> Result<[SignalId; N], Error> {
        let find =
            |name| self.simulator.signal(name).ok_or_else(|| Error::Shape(format!("it has no port {name}")));
        let ports = names.into_iter().map(find).collect::<Result<Vec<_>, _>>()?;
        Ok(std::array::from_fn(|index| ports[index]))
    }

    /// The level of a handshake signal.
    fn agreed(&self, port: SignalId) -> Result<bool, Error> {
        match self.simulator.planes(port)[0] {
            Plane::LOW => Ok(false),
            Plane::HIGH => Ok(true),
            _ => Err(Error::Shape("its handshake depends on the data".into())),
        }
    }

    /// Drives a port with one beat of a frame that has `bits` planes a symbol. Spare lanes are low.
    fn put(&mut self, port: SignalId, frame: &[Plane], bits: usize, beat: usize) {
        let (planes, slots) = (self.simulator.planes_mut(port), self.interface.slots_in());
        let mut symbols = frame.get(beat * slots * bits..).unwrap_or_default().chunks_exact(bits);
        for index in 0..slots {
            let lane = &mut planes[self.interface.lane(index, slots) * bits..][..bits];
            match symbols.next() {
                Some(symbol) => lane.copy_from_slice(symbol),
                None => lane.fill(Plane::LOW),
            }
        }
    }

    /// Appends the symbols on a port, the first first.
    fn take(&self, port: SignalId, frame: &mut Vec<Plane>) {
        let (planes, bits) = (self.simulator.planes(port), self.interface.symbol_bits());
        let slots = self.interface.slots_out();
        for index in 0..slots {
            frame.extend_from_slice(&planes[self.interface.lane(index, slots) * bits..][..bits]);
        }
    }
}

#[cfg(test)]
mod tests {
    use bchgen_code::{CodeSpec, weave};
    use bchgen_cores::{Options, Plan};

    use super::*;
    use crate::drive::CoreKind;

    /// Each lane and batch has a message of its own, and one error at a place of its own in the frame.
    fn check(name: &str, change: fn(&mut Options)) {
        let (code, mut options) = (CodeSpec::new(name).resolve().unwrap(), Options::default());
        change(&mut options);
        let plan = Plan::new(std::slice::from_ref(&code), &options).unwrap();
        let batch = |batch: usize| {
            let (mut messages, mut frames) = (Vec::new(), Vec::new());
            for lane in 0..LANES {
                let symbol = |word, i| (((lane + 7 * batch + word) >> i) % code.q() as usize) as Symbol;
                let message = |word| (0..code.k()).map(|i| symbol(word, i)).collect::<Vec<_>>();
                let words: Vec<_> = (0..options.interleave).map(message).collect();
                let mut frame =
                    weave(&words.iter().map(|word| code.encode(word).unwrap()).collect::<Vec<_>>());
                frame[(lane + batch) % code.length() * options.interleave] ^= 1;
                messages.push(weave(&words));
                frames.push(frame);
            }
            let symbols = to_planes(&frames, code.symbol_bits());
            (LaneFrames { symbols, erased: Vec::new() }, to_planes(&messages, code.symbol_bits()))
        };
        let mut decoder =
            LaneDecoder::new(&plan.decoder("x").unwrap(), &Interface::planned(&plan, CoreKind::Decoder));
        let mut answered = 0;
        let judge = |messages, out: &LaneAnswers| {
            assert!(out.symbols == messages, "{name}");
            assert!(out.status[..3] == [Plane::LOW, Plane::HIGH, Plane::LOW], "{name}");
            answered += 1;
        };
        decoder.run((0..4).map(batch), judge).unwrap();
        assert_eq!(answered, 4);
    }

    #[test]
    fn every_form_of_decoder_answers_each_batch() {
        check("bch:15,7", |_| {});
        check("bch:31,21", |options| (options.width, options.word_interval) = (8, Some(40)));
        check("bch:15,7", |options| options.combinational = true);
        check("bch:15,7", |options| options.stages = Some(6));
        check("rs:7,3", |options| (options.interleave, options.width, options.erasures) = (4, 2, true));
    }
}
