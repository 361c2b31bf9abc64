//! Words for a core and the golden model's answers, as text for `$readmemh`. The generated testbench and
//! `bchgen vectors` share this format.

use bchgen_rtl::Bits;
use bchgen_verify::{Answer, Beat, Frame, Interface, Stimulus, Tail};

/// The testbench of a long code gets fewer words, so that its vectors stay near this many symbols.
const SYMBOLS: usize = 8192;
const SEED: u64 = 1;
const COLUMNS: usize = 100;
/// The values that begin a word's record.
const HEAD: usize = 5;

const LEGEND: &str = "\
// For each word: tid, beats in, beats out, {count, fail}, and whether the data out is specified.
// Then its beats in, their erasure flags if the core takes any, and its beats out.
";

const LIST_LEGEND: &str =
    "// A beat out is {index, pattern}. Where the data is unspecified, so is the number of beats out.\n";
const PACKED_LEGEND: &str = "\
// A shared beat goes in with the word that starts in it, and comes out with the one that ends in it.
// So the data out may be specified (1), unspecified (0), or specified up to the last beat (2).
";
const KEEP_LEGEND: &str =
    "// Before the beats stand the last tkeep in and the last tkeep out, which is 0 if it is unspecified.\n";
const BYTES_LEGEND: &str = "// Before the beats stands the last tkeep out.\n";
const TAG_LEGEND: &str = "// The word's tdest stands just before its beats in.\n";
const SYNDROME_LEGEND: &str = "// The word's syndrome is its last value.\n";

/// The words of the generated testbench.
pub(super) fn frames(interface: &Interface) -> Vec<Frame> {
    let sample = Stimulus::sample(interface, SEED, SYMBOLS);
    sample.iter().cycle().take(sample.len().next_multiple_of(interface.period())).cloned().collect()
}

/// Each frame as it lies in the stream, with its answer. Packed frames must fill whole periods.
pub(super) fn in_stream(
    interface: &Interface,
    frames: impl Iterator<Item = Frame>,
) -> impl Iterator<Item = (Frame, Answer)> {
    let mut tail = Tail::default();
    let mut frames =
        frames.map(move |frame| (frame.answer(interface), tail.lead(interface, frame))).peekable();
    std::iter::from_fn(move || {
        let (mut answer, frame) = frames.next()?;
        if let Some((next, _)) = frames.peek_mut() {
            answer.fill_from(interface, next);
        }
        Some((frame, answer))
    })
}

/// The text, and the number of values in it.
pub(super) fn text(interface: &Interface, frames: &[Frame]) -> (String, u64) {
    let count = counted_values(interface, frames.iter().cloned());
    (pieces(interface, frames.iter().cloned(), count).collect(), count)
}

/// The values in a file of these frames.
pub(crate) fn counted_values(interface: &Interface, frames: impl Iterator<Item = Frame>) -> u64 {
    let records = in_stream(interface, frames).flat_map(|(frame, answer)| record(interface, &frame, &answer));
    1 + records.map(|values| values.len() as u64).sum::<u64>()
}

/// The values in a file of so many frames of the longest words, which take the codes in turn.
pub(crate) fn value_count(interface: &Interface, frames: u64) -> u64 {
    let codes = interface.codes.len();
    let values = |code: usize| {
        let turns = frames.saturating_sub(code as u64).div_ceil(codes as u64);
        turns * record_length(interface, code)
    };
    1 + (0..codes).map(values).sum::<u64>()
}

/// The bits that hold any value of a file of `count` values.
pub(crate) fn value_bits(interface: &Interface, count: u64) -> usize {
    let data =
        interface.padded(interface.data_out_bits().max(interface.slots_in() * interface.symbol_bits()));
    data.max(interface.status_bits).max(interface.tag_bits).max(count.ilog2() as usize + 1).max(32)
}

/// The text of a file of `count` values, a frame at a time.
pub(crate) fn pieces(
    interface: &Interface,
    frames: impl Iterator<Item = Frame>,
    count: u64,
) -> impl Iterator<Item = String> {
    let records = in_stream(interface, frames).enumerate().map(|(index, (frame, answer))| {
        let mut text = format!("\n// word {index}: {}\n", frame.describe());
        for values in record(interface, &frame, &answer).iter().filter(|values| !values.is_empty()) {
            for line in values.chunks((COLUMNS / (values[0].len() + 1)).max(HEAD)) {
                text += &line.join(" ");
                text.push('\n');
            }
        }
        text
    });
    let end = format!("\n// The number of values in this file.\n{count:x}\n");
    let legends = [
        (true, LEGEND),
        (interface.lists_errors(), LIST_LEGEND),
        (interface.packed, PACKED_LEGEND),
        (interface.keep_bits() > 0, KEEP_LEGEND),
        (interface.marked_bytes() > 0, BYTES_LEGEND),
        (interface.tag_bits > 0, TAG_LEGEND),
        (interface.syndrome, SYNDROME_LEGEND),
    ];
    legends
        .into_iter()
        .filter(|legend| legend.0)
        .map(|legend| legend.1.to_owned())
        .chain(records)
        .chain([end])
}

/// The values for a frame of the longest words.
fn record_length(interface: &Interface, code: usize) -> u64 {
    let framing = 2 * usize::from(interface.keep_bits() > 0)
        + usize::from(interface.marked_bytes() > 0)
        + usize::from(interface.tag_bits > 0);
    (HEAD
        + framing
        + interface.beats_in(code) * (1 + usize::from(interface.erasures))
        + usize::from(interface.syndrome)
        + interface.beats_out(code)) as u64
}

fn record(interface: &Interface, frame: &Frame, answer: &Answer) -> [Vec<String>; 5] {
    let ins: Vec<_> = (0..frame.beats).map(|beat| frame.beat(interface, beat)).collect();
    let outs: Vec<_> = answer.due_beats(interface, 0).map(|beat| answer.beat(interface, beat)).collect();
    let status =
        outs.last().filter(|_| interface.status_bits > 0).map_or("0".into(), |beat| beat.status.to_string());
    let hex = |number: usize| format!("{number:x}");
    let own_beats = &outs[..outs.len().saturating_sub(1)];
    let is_whole = |beat: &Beat| beat.care == Bits::ones(beat.care.width());
    let lacks_only_last = interface.packed && !own_beats.is_empty() && own_beats.iter().all(is_whole);
    let specified = if answer.is_specified() { 1 } else { 2 * usize::from(lacks_only_last) };
    let mut framing = Vec::new();
    framing.extend((interface.keep_bits() > 0).then(|| ins[ins.len() - 1].keep.to_string()));
    if interface.keep_bits() > 0 || interface.marked_bytes() > 0 {
        framing.push(outs[outs.len() - 1].keep.as_ref().map_or("0".into(), Bits::to_string));
    }
    framing.extend((interface.tag_bits > 0).then(|| frame.tag.to_string()));
    [
        vec![hex(frame.id), hex(ins.len()), hex(outs.len()), status, hex(specified)],
        framing,
        ins.iter().map(|beat| beat.data.to_string()).collect(),
        ins.iter().filter(|_| interface.erasures).map(|beat| beat.erased.to_string()).collect(),
        outs.iter().map(|beat| &beat.data).chain(&frame.syndrome(interface)).map(Bits::to_string).collect(),
    ]
}
