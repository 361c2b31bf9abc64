//! Words for a core and the golden model's answers, as text for `$readmemh`. The generated testbench and
//! `bchgen vectors` share this format.

use bchgen_rtl::Bits;
use bchgen_verify::{Frame, Interface, Stimulus};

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
const KEEP_LEGEND: &str =
    "// Before the beats stand the last tkeep in and the last tkeep out, which is 0 if it is unspecified.\n";
const BYTES_LEGEND: &str = "// Before the beats stands the last tkeep out.\n";
const TAG_LEGEND: &str = "// The word's tdest stands just before its beats in.\n";
const SYNDROME_LEGEND: &str = "// The word's syndrome is its last value.\n";

/// The words of the generated testbench.
pub(super) fn frames(interface: &Interface) -> Vec<Frame> {
    Stimulus::sample(interface, SEED, SYMBOLS)
}

/// The text, and the number of values in it.
pub(super) fn text(interface: &Interface, frames: &[Frame]) -> (String, u64) {
    let count = counted_values(interface, frames.iter().cloned());
    (pieces(interface, frames.iter().cloned(), count).collect(), count)
}

/// The values in a file of these frames.
pub(crate) fn counted_values(interface: &Interface, frames: impl Iterator<Item = Frame>) -> u64 {
    1 + frames.flat_map(|frame| record(interface, &frame)).map(|values| values.len() as u64).sum::<u64>()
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
    let records = frames.enumerate().map(|(index, frame)| {
        let mut text = format!("\n// word {index}: {}\n", frame.describe());
        for values in record(interface, &frame).iter().filter(|values| !values.is_empty()) {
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

fn record(interface: &Interface, frame: &Frame) -> [Vec<String>; 5] {
    let answer = frame.answer(interface);
    let ins: Vec<_> = (0..frame.beats).map(|beat| frame.beat(interface, beat)).collect();
    let outs: Vec<_> = answer.due_beats(interface, 0).map(|beat| answer.beat(interface, beat)).collect();
    let status =
        outs.last().filter(|_| interface.status_bits > 0).map_or("0".into(), |beat| beat.status.to_string());
    let hex = |number: usize| format!("{number:x}");
    let mut framing = Vec::new();
    framing.extend((interface.keep_bits() > 0).then(|| ins[ins.len() - 1].keep.to_string()));
    if interface.keep_bits() > 0 || interface.marked_bytes() > 0 {
        framing.push(outs[outs.len() - 1].keep.as_ref().map_or("0".into(), Bits::to_string));
    }
    framing.extend((interface.tag_bits > 0).then(|| frame.tag.to_string()));
    [
        vec![hex(frame.id), hex(ins.len()), hex(outs.len()), status, hex(answer.is_specified().into())],
        framing,
        ins.iter().map(|beat| beat.data.to_string()).collect(),
        ins.iter().filter(|_| interface.erasures).map(|beat| beat.erased.to_string()).collect(),
        outs.iter().map(|beat| &beat.data).chain(&frame.syndrome(interface)).map(Bits::to_string).collect(),
    ]
}
