//! What the decoder says of each word.

use super::Plan;
use crate::bits::bits_for;

impl Plan {
    /// The name, the lowest bit and the bits of each field of one word's status.
    pub fn status_fields(&self) -> Vec<(&'static str, usize, usize)> {
        let mut widths = vec![("fail", 1), ("count", self.count_bits())];
        widths.extend(self.blank_limit().map(|_| ("blank", 1)));
        if self.options.statistics {
            widths.extend(["bits_set", "bits_cleared"].map(|name| (name, self.statistics_bits())));
        }
        let place =
            |next: &mut usize, (name, bits)| Some((name, std::mem::replace(next, *next + bits), bits));
        widths.into_iter().scan(0, place).collect()
    }

    /// Bits in `m_axis_tuser`: the status of each word of a frame.
    pub fn status_bits(&self) -> usize {
        self.status_fields().iter().map(|(.., bits)| bits).sum::<usize>() * self.options.interleave
    }

    /// One word's status as Verilog would join it, such as `{count, fail}`.
    fn status_text(&self) -> String {
        format!(
            "{{{}}}",
            self.status_fields().iter().rev().map(|field| field.0).collect::<Vec<_>>().join(", ")
        )
    }

    /// What `m_axis_tuser` holds on a frame's last beat.
    pub(crate) fn frame_status_text(&self) -> String {
        let each = if self.options.interleave > 1 { " for each word, word 0 lowest" } else { "" };
        format!("{}{each}", self.status_text())
    }

    /// The most zeros in a blank word, if the core tells such words apart.
    pub(crate) fn blank_limit(&self) -> Option<usize> {
        self.codes[0].blank_limit()
    }

    /// The most symbols that the decoder changes in a word.
    fn most_changes(&self) -> usize {
        self.equation.degree.max(self.blank_limit().unwrap_or(0))
    }

    pub(crate) fn count_bits(&self) -> usize {
        bits_for(self.most_changes())
    }

    /// The bits of each of the two counts of `--statistics`.
    pub(crate) fn statistics_bits(&self) -> usize {
        bits_for(self.most_changes() * self.symbol_bits())
    }
}
