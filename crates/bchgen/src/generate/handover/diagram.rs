//! The datasheet's timing diagram: one frame through the simulated decoder, drawn in text.

use bchgen_hdl::internal::{DecoderTwin, Engine, Inputs, Outputs, circuit_engine};
use bchgen_rtl::Bits;
use bchgen_verify::{Frame, Inputs as Offer, Interface, Tail};
use serde::Serialize;

use crate::design::{Design, Form};
use crate::error::Result;

/// The diagram ends here at the latest, so that a very slow decoder does not make `generate` slow.
const MOST_CLOCKS: usize = 200_000;
/// A decoder with more clocks times registers than this, as [`is_affordable`] reckons them, gets no diagram.
const MOST_WORK: usize = 100_000_000;
/// Wider data is shown by its beat's number.
const WIDEST_SHOWN: usize = 16;

#[derive(Serialize)]
pub(super) struct Diagram {
    what: String,
    text: String,
}

/// The ports just before one rising edge.
struct Clock {
    outputs: Outputs,
    /// The numbers of the beats that are offered.
    beat_in: Option<usize>,
    beat_out: Option<usize>,
}

enum Cell {
    Level(bool),
    Text(String),
}

/// Whether the simulation takes no more than a second or two. A decoder has about d registers for each word of a frame.
pub(super) fn is_affordable(design: &Design, interface: &Interface) -> bool {
    let registers = design.codes().iter().map(|code| code.d() * interface.interleave).max().unwrap_or(0);
    let clocks = design.timing(0).map_or(0, |timing| timing.latency + timing.word_interval);
    clocks.min(MOST_CLOCKS) * registers <= MOST_WORK
}

pub(super) fn draw(design: &Design, name: &str, interface: &Interface, frames: &[Frame]) -> Result<Diagram> {
    let mut decoder: Box<dyn Engine> = match design.form() {
        Form::Specialised(plan) => circuit_engine(plan.decoder(name)?),
        Form::Parameterised(parameters) => Box::new(DecoderTwin::new(parameters)),
    };
    let (mut tail, mut beats) = (Tail::default(), Vec::new());
    for frame in frames.iter().take(1 + interface.flushing_frames()) {
        let frame = tail.lead(interface, frame.clone());
        beats.extend((0..frame.beats).map(|beat| frame.beat(interface, beat)));
    }
    let clocks = simulate(decoder.as_mut(), interface, &beats);
    Ok(Diagram { what: frames[0].describe(), text: render(interface, &clocks, &beats) })
}

/// From the first beat in to the clock after the last beat out.
fn simulate(decoder: &mut dyn Engine, interface: &Interface, beats: &[Offer]) -> Vec<Clock> {
    let bits = beats[0].data.width();
    let padding = Bits::zero(interface.padded(bits) - bits);
    let inputs = |reset: bool, beat: Option<usize>| Inputs {
        reset,
        data: Bits::concat([&beats[beat.unwrap_or(0)].data, &padding]),
        valid: beat.is_some(),
        last: beat == Some(beats.len() - 1),
        user: Bits::zero(if interface.erasures { interface.width() } else { 0 }),
        id: Bits::zero(interface.id_bits()),
        keep: beats[beat.unwrap_or(0)].keep.clone(),
        tag: Bits::zero(interface.tag_bits),
        ready: true,
    };
    decoder.tick(&inputs(true, None));
    let (mut clocks, mut taken, mut sent, mut finished) = (Vec::<Clock>::new(), 0, 0, false);
    while !finished && clocks.len() < MOST_CLOCKS {
        finished = clocks.last().is_some_and(|clock| clock.outputs.valid && clock.outputs.last);
        let outputs = decoder.outputs();
        let (beat_in, beat_out) = ((taken < beats.len()).then_some(taken), outputs.valid.then_some(sent));
        decoder.tick(&inputs(false, beat_in));
        taken += usize::from(outputs.ready && beat_in.is_some());
        sent += usize::from(outputs.valid);
        clocks.push(Clock { outputs, beat_in, beat_out });
    }
    clocks
}

fn render(interface: &Interface, clocks: &[Clock], beats_in: &[Offer]) -> String {
    let last_in = Some(beats_in.len() - 1);
    let is_event = |clock: &Clock| {
        let ends = clock.outputs.valid && clock.outputs.last;
        clock.beat_in == Some(0) || clock.beat_in == last_in || clock.beat_out == Some(0) || ends
    };
    let is_near_event =
        |&at: &usize| clocks[at.saturating_sub(1)..clocks.len().min(at + 2)].iter().any(is_event);
    let shown: Vec<usize> = (0..clocks.len()).filter(is_near_event).collect();
    let value = |beat: Option<usize>, bits: &Bits| match beat {
        None => Cell::Text(".".into()),
        Some(beat) if bits.width() > WIDEST_SHOWN => Cell::Text(format!("#{beat}")),
        Some(_) => Cell::Text(bits.to_string()),
    };
    let data_out = |beat: Option<usize>, bits: &Bits| match (beat, interface.pattern_bits()) {
        (Some(_), width) if interface.lists_errors() => {
            let pattern = if width > WIDEST_SHOWN { "?".into() } else { bits.slice(0, width).to_string() };
            Cell::Text(format!("{:x}:{pattern}", interface.index_of(bits)))
        }
        _ => value(beat, bits),
    };
    let column = |&at: &usize| {
        let Clock { outputs, beat_in, beat_out } = &clocks[at];
        let offered = &beats_in[beat_in.unwrap_or(0)];
        let cells = [
            ("clock", Cell::Text(at.to_string())),
            ("s_axis_tvalid", Cell::Level(beat_in.is_some())),
            ("s_axis_tready", Cell::Level(outputs.ready)),
            ("s_axis_tdata", value(*beat_in, &offered.data)),
            ("s_axis_tkeep", value(*beat_in, &offered.keep)),
            ("s_axis_tlast", Cell::Level(*beat_in == last_in && !interface.packed)),
            ("m_axis_tvalid", Cell::Level(outputs.valid)),
            ("m_axis_tdata", data_out(*beat_out, &outputs.data)),
            ("m_axis_tkeep", value(*beat_out, &outputs.keep)),
            ("m_axis_tlast", Cell::Level(outputs.last)),
            ("m_axis_tuser", value(*beat_out, &outputs.user)),
        ];
        let is_port = |name: &str| match name {
            "s_axis_tkeep" => interface.keep_bits() > 0,
            "m_axis_tkeep" => interface.keep_out_bits() > 0,
            _ => true,
        };
        cells.into_iter().filter(|(name, _)| is_port(name)).collect::<Vec<_>>()
    };
    let columns: Vec<_> = shown.iter().map(column).collect();
    let room = columns.iter().flatten().map(|(_, cell)| cell.room()).max().unwrap_or(0);
    let row = |row: usize| {
        let mut line = format!("{:14}", columns[0][row].0);
        for (index, column) in columns.iter().enumerate() {
            let follows = index == 0 || shown[index - 1] + 1 == shown[index];
            let before = (index > 0 && follows).then(|| &columns[index - 1][row].1);
            line += if follows { "" } else { " ~ " };
            line += &column[row].1.drawn(before, room);
        }
        line.trim_end().to_owned()
    };
    (0..columns[0].len()).map(row).collect::<Vec<_>>().join("\n")
}

impl Cell {
    fn room(&self) -> usize {
        match self {
            Self::Level(_) => 4,
            Self::Text(text) => text.len() + 1,
        }
    }

    fn drawn(&self, before: Option<&Self>, room: usize) -> String {
        match self {
            Self::Text(text) => format!(" {text:0$}", room - 1),
            &Self::Level(high) => {
                let (edge, line) = if high { ("/", "‾") } else { ("\\", "_") };
                let changes = matches!(before, Some(&Self::Level(was)) if was != high);
                format!("{}{}", if changes { edge } else { line }, line.repeat(room - 1))
            }
        }
    }
}
