//! Which options go together.

use bchgen_code::Code;

use crate::{Error, LaneOrder, Options, error::refuse};

/// The most words in a frame.
const MAX_INTERLEAVE: usize = 256;
/// The most symbols in a frame, which the decoder's buffer and the testbench's vectors must hold.
const MAX_FRAME: usize = 1 << 20;
/// The most clocks that `--word-interval` may give a word.
const MAX_INTERVAL: usize = 1 << 30;
/// The most bits in a beat.
const MAX_BEAT_BITS: usize = 8192;
/// The most bits in a tag.
const MAX_TAG_BITS: usize = 1024;
/// The most register stages for a memory word.
const MAX_STAGES: usize = 8;
/// The most codes in one core.
const MAX_CODES: usize = 64;

pub(super) fn check(codes: &[Code], options: &Options) -> Result<(), Error> {
    if !(1..=MAX_CODES).contains(&codes.len()) {
        refuse!("a core takes 1 to {MAX_CODES} codes, not {}", codes.len());
    }
    check_family(codes)?;
    super::packing::check(codes, options)?;
    if options.erasures && codes[0].blank_limit().is_some() {
        refuse!("--blank counts a word's zeros, and an erased bit is neither 0 nor 1; drop it or --erasures");
    }
    super::outputs::check(codes, options)?;
    if options.statistics && codes[0].field().characteristic() != 2 {
        refuse!("--statistics counts bits, so q must be a power of 2, not {}; drop it", codes[0].q());
    }
    if options.takes_whole_words() { check_word(codes, options) } else { check_stream(codes, options) }
}

fn check_family(codes: &[Code]) -> Result<(), Error> {
    let kind = |c: &Code| {
        (c.field().clone(), c.q(), c.root_step(), c.extended(), c.basis(), c.punctured(), c.variable_length())
    };
    let limits = |code: &Code| (code.error_limit(), code.blank_limit());
    match codes.iter().find(|code| kind(code) != kind(&codes[0]) || limits(code) != limits(&codes[0])) {
        Some(other) => refuse!(
            "the codes of one core may differ only in n, d and first root, but `{}` and `{other}` differ in more; \
             give them one field with --m and --poly, or generate a core for each",
            codes[0]
        ),
        None => Ok(()),
    }
}

fn check_word(codes: &[Code], options: &Options) -> Result<(), Error> {
    let form = super::form::word_flag(options);
    let pace = if options.combinational { "it has no clock" } else { "it takes a word on every clock" };
    let delay = if options.combinational { "it has no clock" } else { "its stages are its latency" };
    let clashes = [
        (options.combinational && options.stages.is_some(), "--stages", "it has no clock"),
        (codes.len() > 1, "several codes", "it has no tid port"),
        (options.width != 1, "--width", "it takes the whole word at once"),
        (options.lane_order.is_some(), "--lane-order", "its first symbol is at the most significant end"),
        (codes[0].variable_length(), "--variable-length", "it has no port for a length"),
        (codes[0].blank_limit().is_some(), "--blank", "it has no port to say that a word is blank"),
        (options.tag_bits.is_some(), "--tag-bits", "a tag can go past it on plain wires"),
        (options.statistics, "--statistics", "it has no port for them"),
        (options.no_backpressure, "--no-backpressure", "it has no handshake"),
        (options.strict_axi, "--strict-axi", "it has no stream"),
        (options.word_interval.is_some(), "--word-interval", pace),
        (options.max_latency.is_some(), "--max-latency", delay),
        (options.interleave != 1, "--interleave", "it takes one word; instantiate it once for each"),
    ];
    if let Some((_, what, reason)) = clashes.into_iter().find(|clash| clash.0) {
        refuse!("{form} cannot be combined with {what}, since {reason}; drop one of the two");
    }
    if let Some(stages) = options.stages.filter(|stages| !(1..=MAX_STAGES).contains(stages)) {
        refuse!("--stages must be from 1 to {MAX_STAGES}, not {stages}; for none, give --combinational");
    }
    if options.syndrome && codes[0].field().characteristic() != 2 {
        refuse!("--syndrome is an XOR of bits, so q must be a power of 2, not {}; drop it", codes[0].q());
    }
    let bits = codes[0].length() * codes[0].symbol_bits();
    if bits > MAX_BEAT_BITS {
        refuse!("a word of {bits} bits is past the {MAX_BEAT_BITS} of {form}; drop it for a streaming core");
    }
    Ok(())
}

fn check_stream(codes: &[Code], options: &Options) -> Result<(), Error> {
    let Options { width, interleave, .. } = *options;
    if options.syndrome {
        refuse!(
            "--syndrome is a port of the cores for memory words; add --combinational or --stages, or drop it"
        );
    }
    if !(1..=MAX_INTERLEAVE).contains(&interleave) {
        refuse!("--interleave must be from 1 to {MAX_INTERLEAVE}, not {interleave}");
    }
    let frames = || codes.iter().map(|code| code.length() * interleave);
    let (shortest, longest) = (frames().min().unwrap_or(0), frames().max().unwrap_or(0));
    if longest > MAX_FRAME {
        refuse!(
            "a frame of {longest} symbols is past the limit of {MAX_FRAME}; use --interleave {} or less",
            MAX_FRAME / (longest / interleave)
        );
    }
    let widest = longest.min(MAX_BEAT_BITS / codes[0].symbol_bits());
    if !(1..=widest).contains(&width) {
        refuse!(
            "--width must be from 1 to {widest}, not {width}: a beat holds at most one word or frame, \
             and at most {MAX_BEAT_BITS} bits"
        );
    }
    if !width.is_multiple_of(interleave) && !interleave.is_multiple_of(width) {
        refuse!(
            "one of --width {width} and --interleave {interleave} must divide the other; try {}",
            super::advice::for_width(width, interleave, widest)
        );
    }
    if codes.len() > 1 && width >= shortest {
        refuse!(
            "a core that changes code needs two beats or more in every word, and one has only {shortest} \
             symbols; use a --width below {shortest}"
        );
    }
    if options.lane_order == Some(LaneOrder::Bytes) && (codes[0].q() != 2 || !width.is_multiple_of(8)) {
        refuse!(
            "--lane-order bytes needs a binary code and a --width that 8 divides; use first-low or first-high"
        );
    }
    let counts_bytes = codes[0].variable_length() && codes[0].q() == 2 && width.is_multiple_of(8);
    if let Some(code) = codes.iter().find(|code| counts_bytes && !code.k().is_multiple_of(8)) {
        let shorten = format!("shorten the code to k = {}, or ", code.k() / 8 * 8);
        let fewer = if code.k() > 8 { shorten.as_str() } else { "" };
        refuse!(
            "at --width {width} a word of variable length is whole bytes, so 8 must divide k, which is {}; \
             {fewer}use a --width that 8 does not divide",
            code.k()
        );
    }
    let bits = codes[0].symbol_bits();
    if options.strict_axi && codes[0].variable_length() && !counts_bytes && bits != 8 && width > 1 {
        refuse!(
            "with --strict-axi a bit of tkeep stands for a byte, but here a word of variable length ends on any \
             {bits}-bit symbol; use --width 1{}, or drop one of the two flags",
            if codes[0].q() == 2 { " or one that 8 divides" } else { "" }
        );
    }
    if options.tag_bits.is_some_and(|bits| !(1..=MAX_TAG_BITS).contains(&bits)) {
        refuse!("--tag-bits must be from 1 to {MAX_TAG_BITS}");
    }
    let beats = longest.div_ceil(width);
    // Moving a locator to the start of its word takes a round to load and one to multiply.
    let least = beats.min(2 * interleave.div_ceil(width));
    match options.word_interval {
        Some(interval) if codes[0].variable_length() && interval < least => {
            refuse!(
                "--word-interval {interval} is less than even the shortest word takes; allow {least} or more"
            )
        }
        Some(interval) if interval < beats && !codes[0].variable_length() => refuse!(
            "--word-interval {interval} is less than the {beats} beats in a word; allow {beats} or more{}",
            if width < widest { ", or raise --width" } else { "" }
        ),
        Some(interval) if interval > MAX_INTERVAL => {
            refuse!("--word-interval must be at most {MAX_INTERVAL}")
        }
        _ => Ok(()),
    }
}
