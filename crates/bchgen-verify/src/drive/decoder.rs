//! Streams frames through a decoder at full rate, and hands back what comes out.

use std::collections::VecDeque;

use bchgen_code::Symbol;
use bchgen_rtl::Bits;

use crate::drive::ports::{Ports, Status};
use crate::drive::{Device, Frame, Inputs, Interface, Recorder, Tail};
use crate::error::Error;

/// A waveform goes on for this many clocks after the last beat.
const CLOSING_CLOCKS: usize = 4;

/// What a decoder made of a frame.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// What went in.
    pub frame: Frame,
    /// What came out, without the padding. Of a list of errors, it is the frame with the list applied.
    pub symbols: Vec<Symbol>,
    /// The status of each word, which [`Interface::count`] and [`Interface::status_field`] read.
    pub statuses: Vec<u64>,
    /// The symbols on the port `syndrome`, if there is one.
    pub syndrome: Option<Vec<Symbol>>,
}

/// A decoder that is being fed. It holds no more than the frames that are in the core.
pub struct DecoderDriver<'a> {
    interface: &'a Interface,
    device: &'a mut dyn Device,
    ports: Ports,
    inputs: Inputs,
    waveform: Option<Recorder<'a>>,
    in_core: VecDeque<Frame>,
    tail: Tail,
    /// Whether the first beat of a frame is on offer.
    is_starting: bool,
    /// The latest beat out, and the symbols of the frame so far.
    beat: Bits,
    symbols: Vec<Symbol>,
    outcomes: VecDeque<Outcome>,
    clocks: u64,
    /// The clocks since a beat last moved.
    silence: usize,
}

impl<'a> DecoderDriver<'a> {
    /// Resets the device.
    pub fn new(
        interface: &'a Interface,
        device: &'a mut dyn Device,
        waveform: Option<Recorder<'a>>,
    ) -> Result<Self, Error> {
        let signals = device.signals();
        let mut driver = Self {
            interface,
            ports: Ports::new(interface, signals)?,
            inputs: Inputs { ready: true, ..interface.idle() },
            waveform,
            device,
            in_core: VecDeque::new(),
            tail: Tail::default(),
            is_starting: false,
            beat: Bits::zero(interface.data_out_bits()),
            symbols: Vec::new(),
            outcomes: VecDeque::new(),
            clocks: 0,
            silence: 0,
        };
        if !interface.whole_words {
            driver.inputs.reset = true;
            driver.clock()?;
            driver.inputs.reset = false;
        }
        Ok(driver)
    }

    /// Runs until the core has taken the whole frame, or in a packed stream all the beats that it fills.
    pub fn send(&mut self, frame: Frame) -> Result<(), Error> {
        let frame = self.tail.lead(self.interface, frame);
        let (beats, newest) = (frame.beats, frame.clone());
        self.in_core.push_back(frame);
        for beat in 0..beats {
            self.is_starting = beat == 0;
            if beat + 1 == beats {
                self.inputs = newest.beat(self.interface, beat);
            } else {
                newest.present(self.interface, beat, &mut self.inputs);
            }
            while !self.clock()? {}
        }
        (self.inputs.valid, self.inputs.last) = (false, false);
        Ok(())
    }

    /// Runs until every frame has come out. Where frames share beats, frames of zeros push the last one out.
    pub fn drain(&mut self) -> Result<(), Error> {
        let is_awaited = |driver: &Self| driver.in_core.iter().any(|frame| !frame.is_filler);
        for _ in 0..if is_awaited(self) { self.interface.flushing_frames() } else { 0 } {
            self.send(Frame::new(self.interface, vec![0; self.interface.symbols_in(0)], &[]).into_filler())?;
        }
        while is_awaited(self) {
            self.clock()?;
        }
        Ok(())
    }

    /// The oldest outcome that has not been fetched.
    pub fn fetch(&mut self) -> Option<Outcome> {
        self.outcomes.pop_front()
    }

    /// Ends the waveform, and returns the clocks that the frames took.
    pub fn finish(mut self) -> Result<u64, Error> {
        let clocks = self.clocks;
        (0..CLOSING_CLOCKS).try_for_each(|_| self.clock().map(drop))?;
        self.waveform.map(Recorder::finish).transpose()?;
        Ok(clocks)
    }

    /// One clock. True if a beat went in.
    fn clock(&mut self) -> Result<bool, Error> {
        self.ports.drive(self.device, &self.inputs);
        let transfers = self.ports.transfers(self.device, &self.inputs);
        if let Some(waveform) = &mut self.waveform {
            let starts = self.in_core.back().filter(|_| self.is_starting && transfers.accepted);
            waveform.sample(self.device, &self.inputs, transfers, starts)?;
        }
        if transfers.delivered && !self.inputs.reset {
            match self.beat.width() {
                // `get` allocates, which takes longer than a small core's clock.
                width @ ..=64 => self.beat.set_field(0, width, self.device.get_u64(self.ports.data)),
                width => self.beat = self.device.get(self.ports.data).slice(0, width),
            }
            match self.in_core.front().filter(|_| self.interface.lists_errors()) {
                Some(frame) => {
                    self.symbols.extend(&frame.symbols[self.symbols.len()..]);
                    self.interface.apply_entry(&self.beat, &mut self.symbols);
                }
                None => self.symbols.extend(self.interface.unpack(&self.beat)),
            }
            if transfers.ends {
                self.collect()?;
            }
        }
        self.silence = if transfers.accepted || transfers.ends { 0 } else { self.silence + 1 };
        if self.silence > 0 && self.silence > self.interface.watchdog_clocks() {
            return Err(Error::Shape(format!("no word has come out for {} clocks", self.silence)));
        }
        self.device.tick();
        self.clocks += 1;
        Ok(transfers.accepted)
    }

    fn collect(&mut self) -> Result<(), Error> {
        let frame =
            self.in_core.pop_front().ok_or(Error::Shape("more words came out than went in".into()))?;
        let status = match self.ports.status {
            Status::None => Bits::zero(0),
            Status::Packed(status) => self.device.get(status),
            Status::Split { count, fail } => {
                Bits::concat(&[fail, count].iter().flatten().map(|&s| self.device.get(s)).collect::<Vec<_>>())
            }
        };
        let each = status.width() / self.interface.interleave;
        let statuses = (0..self.interface.interleave).map(|word| status.field(word * each, each));
        if self.interface.lists_errors() {
            let flags: Vec<_> = (0..status.width()).map(|bit| Symbol::from(status.bit(bit))).collect();
            self.interface.fill_blanks(&flags, &mut self.symbols, |bit, is_blank| bit | is_blank);
        }
        let symbols = self.symbols.iter().copied().take(frame.symbols_out(self.interface)).collect();
        self.symbols.drain(
            ..if self.interface.packed { frame.symbols_out(self.interface) } else { self.symbols.len() },
        );
        let syndrome =
            self.ports.syndrome.map(|port| self.interface.unpack(&self.device.get(port)).collect());
        if !frame.is_filler {
            self.outcomes.push_back(Outcome { frame, symbols, statuses: statuses.collect(), syndrome });
        }
        Ok(())
    }
}
