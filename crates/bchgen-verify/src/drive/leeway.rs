//! What is not asked of a core that bchgen did not write.

/// A port rule of bchgen's cores that other cores need not share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// An early `s_axis_tlast` ends a word. Where that is the rule anyway, a word may have a length that the code lacks.
    ShortWords,
    /// A word also ends by its count alone.
    NoTlast,
    /// One clock of reset, at any time, empties the core.
    OneClockReset,
    /// `s_axis_tid` and `s_axis_tdest` are read on the first beat only, and an id past the list fails the word.
    StrayTid,
    /// Spare lanes are ignored on the way in, and padded on the way out.
    SpareLanes,
    /// The status is 0 before the last beat, and the count is 0 on failure.
    ZeroStatus,
}

impl Rule {
    /// Every rule.
    pub const ALL: [Self; 6] = [
        Self::ShortWords,
        Self::NoTlast,
        Self::OneClockReset,
        Self::StrayTid,
        Self::SpareLanes,
        Self::ZeroStatus,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::ShortWords => "short-words",
            Self::NoTlast => "no-tlast",
            Self::OneClockReset => "one-clock-reset",
            Self::StrayTid => "stray-tid",
            Self::SpareLanes => "spare-lanes",
            Self::ZeroStatus => "zero-status",
        }
    }
}

/// How the bench treats a core that is judged by its valid beats alone, whenever they come.
#[derive(Clone, Debug)]
pub struct Leeway {
    /// The rules that are asked of it all the same.
    pub rules: Vec<Rule>,
    /// Whether the sink may stall.
    pub stalls: bool,
    /// Whether the source may pause within a word.
    pub pauses: bool,
    /// Whether `s_axis_tlast` is noise between beats.
    pub noisy_last: bool,
    /// The least clocks from one beat in to the next.
    pub beat_interval: usize,
    /// For a core that cannot refuse a beat: for each code, the least clocks from one word in to the next.
    pub word_intervals: Option<Vec<usize>>,
    /// Whether it has a reset.
    pub has_reset: bool,
    /// The length of the first reset.
    pub reset_clocks: usize,
    /// A core that moves nothing for more clocks than this hangs.
    pub hang_clocks: usize,
}

impl Leeway {
    /// The idle clocks that must follow the last of `beats` beats of a word, or with none any other beat.
    pub(crate) fn rest(&self, code: usize, beats: Option<usize>) -> usize {
        let spacing = match (beats, &self.word_intervals) {
            (Some(beats), Some(intervals)) => {
                intervals[code].saturating_sub((beats - 1) * self.beat_interval)
            }
            _ => 0,
        };
        spacing.max(self.beat_interval) - 1
    }
}
