//! What a user may ask of a core, beside its code. Each option is declared here, once.

mod choices;
mod flag;
mod timescale;

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

pub use self::choices::{Emit, LaneOrder, OnFail};
pub use self::flag::{Flag, FlagGroup, FlagValue};
pub use self::timescale::Timescale;

/// Only keeps sums from overflowing. The plan has the real limits, which depend on the code.
const LARGEST: u64 = 1 << 30;

/// Gives the table of options to the macro `$reader`. A row reads:
///
/// ```text
/// /// The documentation in Rust.
/// name: Type = default => FlagGroup, FlagValue, "The text in --help";
/// ```
///
/// Without `= default`, the field is an `Option<Type>`. The default must give the core that there was before
/// the option, since older manifests lack its key.
///
/// From a row follow the field of [`Options`], the flag, the key in `.toml` files and manifests, the command
/// in each file's header, and the method of `bchgen::Request`. The sweep does not compile until it has a
/// method of the row's name. It draws the form, then the frame, then the rest in the order of their rows.
#[macro_export]
macro_rules! each_option {
    ($reader:ident) => {
        $reader! {
            /// Symbols a clock.
            width: usize = 1 => Speed, Number("W", 1..=LARGEST),
                "Symbols a clock, up to a whole word or 8192 bits";

            /// Where a beat's first symbol sits. If it is not set, the alphabet and the width decide.
            lane_order: LaneOrder => Bus, Choice("ORDER", LaneOrder::NAMES),
                "Where a beat's first symbol sits [default: first-low; for a binary code, bytes if 8 divides W, \
                 or else first-high]";

            /// Whether words follow one another within a beat, with no spare lanes between them.
            packed: bool = false => Speed, Switch,
                "Let words share a beat, so that a width that does not divide the word loses no rate";

            /// What the decoder sends.
            emit: Emit = Emit::Message => Results, Choice("WHAT", Emit::NAMES),
                "What the decoder sends; errors is a list of corrections, which needs no word buffer";

            /// Whether the encoder sends the parity alone, and not the message before it.
            parity_only: bool = false => Results, Switch,
                "Let the encoder send only the parity, starting on a new beat";

            /// What the decoder does with a word that it cannot correct.
            on_fail: OnFail = OnFail::Flag => Results, Choice("HOW", OnFail::NAMES),
                "Only flag an uncorrectable word, or also pass it on unchanged, for up to a word more of latency";

            /// Whether the decoder takes erasure flags.
            erasures: bool = false => Results, Switch,
                "Let the decoder take erasure flags, on s_axis_tuser or for a memory word on `erased`";

            /// The bits of a tag that travels with each word, from `s_axis_tdest` to `m_axis_tdest`.
            tag_bits: usize => Bus, Number("N", 1..=1024),
                "Carry a tag of N bits with each word, from s_axis_tdest to m_axis_tdest";

            /// Whether the decoder's status counts the bits that it has set and those that it has cleared.
            statistics: bool = false => Results, Switch,
                "Let the decoder's status count the bits that it changed from 0 to 1, and from 1 to 0";

            /// Whether the sink takes every beat, so that the core has no `m_axis_tready`.
            no_backpressure: bool = false => Bus, Switch,
                "Leave out m_axis_tready, for a sink that never stalls; the core is then smaller";

            /// Whether the ports keep to the letter of AXI4-Stream.
            strict_axi: bool = false => Bus, Switch,
                "Keep to the letter of AXI4-Stream: aclk and aresetn, tdata of whole bytes, m_axis_tkeep";

            /// The `` `timescale `` that each Verilog file starts with. If it is not set, they have none.
            timescale: Timescale => Bus, Text("T"),
                "Start each Verilog file with `timescale T, as in 1ns/1ps";

            /// The clocks that a word may take. If it is not set, they are the beats in a word.
            word_interval: usize => Speed, Number("C", 1..=LARGEST),
                "Allow C clocks a word, for a smaller core [default: the beats in a word]";

            /// The most clocks allowed from a word's first beat in to its first beat out.
            max_latency: usize => Speed, Number("L", 0..=LARGEST),
                "Take the smallest decoder whose first beat out follows its first beat in within L clocks";

            /// The number of words woven into a frame.
            interleave: usize = 1 => Frame, Number("I", 1..=1024),
                "Work on frames of I words, where symbol j belongs to word j mod I; a core takes up to 256";

            /// Whether the core is pure logic, with no clock and no handshake.
            combinational: bool = false => Form, Switch,
                "Build pure logic, with no clock and no handshake, as for memory words";

            /// The register stages into which the logic for a memory word is cut.
            stages: usize => Form, Number("S", 1..=8),
                "As --combinational, but cut into S register stages, with the inputs clk and enable";

            /// Whether the decoder of a memory word has the output `syndrome`.
            syndrome: bool = false => Form, Switch,
                "Give the decoder of a memory word the output `syndrome`, for error logs";
        }
    };
}

macro_rules! field {
    (type $kind:ty) => { Option<$kind> };
    (type $kind:ty, $default:expr) => { $kind };
    (default) => { None };
    (default $default:expr) => { $default };
}

macro_rules! declare {
    ($($(#[$doc:meta])* $name:ident: $kind:ty $(= $default:expr)? => $group:ident, $value:expr, $help:literal;)+) => {
        /// The options of a core. `Default` gives one symbol a clock at the full rate.
        #[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(default)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[$doc])* pub $name: field!(type $kind $(, $default)?),)+
        }

        impl Default for Options {
            fn default() -> Self {
                Self { $($name: field!(default $($default)?),)+ }
            }
        }

        fn declared() -> Vec<Flag> {
            use FlagValue::*;
            vec![$(Flag::new(
                stringify!($name),
                FlagGroup::$group,
                $value,
                $help,
                |options| Option::<$kind>::from(options.$name.to_owned()).map(|value| value.to_string()),
                |options, text| {
                    options.$name = text.parse::<$kind>().map_err(|cause| cause.to_string())?.into();
                    Ok(())
                },
            ),)+]
        }
    };
}

each_option!(declare);

impl Options {
    /// Whether a core takes a whole word at once on plain ports, as with `combinational` or `stages`.
    pub fn takes_whole_words(&self) -> bool {
        self.combinational || self.stages.is_some()
    }
}

/// The flag of each option, in the order of the command in a header.
pub fn flags() -> &'static [Flag] {
    static FLAGS: LazyLock<Vec<Flag>> = LazyLock::new(|| {
        let mut flags = declared();
        flags.sort_by_key(|flag| (flag.group != FlagGroup::Frame, flag.group == FlagGroup::Form));
        flags
    });
    &FLAGS
}
