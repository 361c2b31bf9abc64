//! The scope of a decoder's waveform that is not hardware: the textbook's work on each word, beside the clocks on
//! which the core does its own. It reads nothing of the device but its handshakes, and which beats it lists
//! as errors.
//!
//! `work` solves a word, `streams` and `units` say when each value is due, and `board` holds the signals.

mod board;
mod streams;
mod units;
mod work;

use std::sync::Arc;

use bchgen_cores::Plan;
use bchgen_rtl::Bits;

use crate::drive::{Commentary, CoreKind, Device, Frame, Inputs, Interface, Transfers};
use crate::model::timing::Timing;
use crate::report::Legend;
use board::{Board, When};
use streams::Streams;
use units::Units;
use work::Work;

/// A word's place in its frame. Each has signals of its own.
#[derive(Clone, Copy)]
struct Place {
    word: usize,
    interleave: usize,
}

impl Place {
    fn all(interface: &Interface) -> impl Iterator<Item = Self> + use<> {
        let interleave = interface.interleave;
        (0..interleave).map(move |word| Self { word, interleave })
    }

    fn unit(self, unit: &str) -> String {
        if self.interleave == 1 { unit.into() } else { format!("word_{}.{unit}", self.word) }
    }
}

/// The most that any code of the core needs.
#[derive(Clone, Copy)]
struct Extent {
    /// The lowest number of a syndrome, and how many numbers there are from that on.
    first_root: usize,
    syndromes: usize,
    checks: usize,
    errors: usize,
    /// Of a locator that can succeed.
    degree: usize,
}

/// A pipeline whose schedule is known.
struct Pipeline<'a> {
    plan: &'a Plan,
    timing: Timing<'a>,
    units: Units<'a>,
}

/// The commentary on a decoder.
pub struct Textbook<'a> {
    interface: &'a Interface,
    extent: Extent,
    board: Board,
    streams: Streams<'a>,
    pipeline: Option<Pipeline<'a>>,
    words: u64,
    clocks: u64,
}

impl<'a> Textbook<'a> {
    /// Without the plan of a clocked core, it shows a word's syndromes and locator as soon as the word is in.
    pub fn new(interface: &'a Interface, plan: Option<&'a Plan>) -> Self {
        let first = &interface.codes[0];
        let checks = interface.codes.iter().map(|code| code.d() - 1).max().unwrap_or(0);
        let roots = || interface.codes.iter().map(|code| (code.first_root() as usize, code.d() - 1));
        let first_root = roots().map(|(first, _)| first).min().unwrap_or(0);
        let syndromes = roots().map(|(first, checks)| first + checks - first_root).max().unwrap_or(0);
        let degree = if interface.erasures { checks } else { (checks + first.punctured()) / 2 };
        let extent = Extent { first_root, syndromes, checks, errors: checks / 2, degree };
        let pipeline = plan.filter(|_| !interface.whole_words).map(|plan| Pipeline {
            plan,
            timing: Timing::new(plan, CoreKind::Decoder),
            units: Units::new(plan.datapath(), extent),
        });
        let (board, streams) = (Board::new(first.field(), first.q() == 2), Streams::new(interface));
        let mut textbook = Self { interface, extent, board, streams, pipeline, words: 0, clocks: 0 };
        textbook.declare();
        textbook
    }

    /// How a viewer is to show the signals.
    pub fn legend(&self) -> Legend {
        Legend { field: self.interface.codes[0].field().clone(), notes: self.board.notes().to_vec() }
    }

    fn declare(&mut self) {
        let Self { board, streams, pipeline, extent, .. } = self;
        if pipeline.is_some() {
            board.declare("pipeline".into()).text("phase");
        }
        for place in Place::all(self.interface) {
            streams.declare_input(board, place);
            let mut syndrome = board.declare(place.unit("syndrome"));
            if pipeline.is_some() {
                syndrome.word_and_phase();
            }
            syndrome.number("S_of_word");
            (0..extent.syndromes)
                .for_each(|j| _ = syndrome.element(&format!("S{}", extent.first_root + j), true));
            match pipeline {
                Some(pipeline) => pipeline.units.declare(board, place),
                None => {
                    _ = board.declare(place.unit("chien")).polynomial("Lambda", extent.degree, extent.degree)
                }
            }
            streams.declare_output(board, place);
        }
    }

    /// Which beats a list of errors holds is read from the circuit, since for a failed word that is unspecified.
    fn follow_list(&mut self, device: &dyn Device, transfers: Transfers) {
        if !self.interface.lists_errors() {
            return;
        }
        let read = |name: &str| device.signals().find(name).ok().map(|signal| device.get(signal));
        if let Some(entry) = read(self.interface.data_out()).filter(|_| transfers.offered) {
            self.streams.skip_to(self.interface.index_of(&entry));
        }
        if let Some(Pipeline { plan, timing, .. }) = &mut self.pipeline {
            timing.observe_list(
                plan.schedule().list_entry().and_then(read).is_some_and(|entry| !entry.is_zero()),
            );
        }
    }

    /// Takes the edge, and books what follows from it. Gives the step of this clock.
    fn advance(&mut self, inputs: &Inputs, starts: Option<&Frame>, is_whole: bool) -> u64 {
        let Self { board, streams, extent, interface, .. } = self;
        let Some(Pipeline { plan, timing, units }) = &mut self.pipeline else {
            for (place, work) in streams.newest().filter(|_| is_whole) {
                let when = if interface.whole_words { When::Now } else { When::Steps(self.clocks..u64::MAX) };
                show_syndromes(board, place, when.clone(), *extent, work);
                board.book(place.unit("chien"), when).polynomial(
                    "Lambda",
                    extent.degree,
                    work.lambda.as_deref(),
                );
            }
            return self.clocks;
        };
        let (step, entry) = (timing.step(), timing.edge(inputs, starts.cloned().map(Arc::new).as_ref()));
        let phase = if timing.step() == step { "stalled" } else { "running" };
        board.book("pipeline".into(), When::Now).text("phase", if inputs.reset { "reset" } else { phase });
        let Some(entry) = entry.filter(|entry| (entry.beat + 1).is_multiple_of(plan.shape().depth)) else {
            return step;
        };
        for (place, work) in streams.entering(entry.is_last) {
            let phase = if entry.is_padding && !plan.sorts() { "padding" } else { "summing" };
            for turn in entry.turns(plan, place.word / plan.shape().channels) {
                let summed = units.sum(board, place, &turn, work.number, phase);
                if turn.is_last {
                    // They stay until the search begins, unless those of the next word come first.
                    let held = plan.schedule().root_delay().max(entry.beat + 1) as u64;
                    show_syndromes(board, place, When::Steps(summed..summed + held), *extent, work);
                    units.decode(board, place, turn.step, work);
                }
            }
        }
        step
    }
}

fn show_syndromes(board: &mut Board, place: Place, when: When, extent: Extent, work: &Work) {
    let mut panel = board.book(place.unit("syndrome"), when);
    panel.number("S_of_word", Some(work.number as usize));
    for root in (extent.first_root..).take(extent.syndromes) {
        let own = root.checked_sub(work.code.first_root() as usize).and_then(|j| work.syndromes.get(j));
        panel.element(&format!("S{root}"), own.copied());
    }
}

impl Commentary for Textbook<'_> {
    fn signals(&self) -> Vec<(String, usize)> {
        self.board.notes().iter().map(|note| (note.path.clone(), note.width)).collect()
    }

    fn clock(
        &mut self,
        device: &dyn Device,
        inputs: &Inputs,
        transfers: Transfers,
        starts: Option<&Frame>,
    ) -> Vec<Option<Bits>> {
        if let Some(frame) = starts {
            self.streams.begin(Work::of_frame(self.interface, frame, self.words + 1), frame);
            self.words += self.interface.interleave as u64;
        }
        let is_whole = self.streams.take_in(&mut self.board, transfers);
        self.follow_list(device, transfers);
        let step = self.advance(inputs, starts, is_whole);
        self.streams.send_out(&mut self.board, transfers);
        let values = self.board.read(step);
        if inputs.reset {
            self.board.clear();
            self.streams.reset();
            if let Some(pipeline) = &mut self.pipeline {
                pipeline.timing = Timing::new(pipeline.plan, CoreKind::Decoder);
            }
        }
        self.clocks += 1;
        values
    }
}
