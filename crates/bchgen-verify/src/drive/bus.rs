//! What `--strict-axi` changes at the ports: clock and reset, the padding of `tdata`, and `m_axis_tkeep`.

use bchgen_rtl::Bits;

use crate::drive::{Interface, Pin};

/// Each reset port, and the clock that goes with it.
pub(crate) const RESETS_AND_CLOCKS: [(&str, &str); 2] = [("rst", "clk"), ("aresetn", "aclk")];

impl Interface {
    /// The reset, as one of the [`inputs`](Self::inputs). A user's core gets `rst` through its port map.
    pub(crate) fn reset_port(&self) -> (Pin, &'static str, usize) {
        if self.strict_axi && self.leeway.is_none() {
            (Pin::ResetLow, "aresetn", 1)
        } else {
            (Pin::Reset, "rst", 1)
        }
    }

    /// The width of a `tdata` that holds so many bits.
    pub fn padded(&self, bits: usize) -> usize {
        if self.strict_axi { bits.div_ceil(8) * 8 } else { bits }
    }

    /// The bytes in a beat, where `m_axis_tkeep` marks them though `s_axis_tkeep` is not there; otherwise 0.
    pub fn marked_bytes(&self) -> usize {
        let bits = self.width() * self.symbol_bits();
        let has_bytes = [1, 2, 4, 8, 16].contains(&self.symbol_bits()) && bits.is_multiple_of(8) && bits > 8;
        if self.strict_axi && has_bytes && self.keep_bits() == 0 { bits / 8 } else { 0 }
    }

    /// `m_axis_tkeep` for a beat whose first `units` units are in use.
    pub fn keep_out(&self, units: usize) -> Bits {
        if self.marked_bytes() == 0 {
            return self.keep(units);
        }
        let (mut keep, bits) = (Bits::zero(self.marked_bytes()), self.symbol_bits());
        for lane in self.lanes.iter().take(units) {
            [lane * bits, (lane + 1) * bits - 1].into_iter().for_each(|bit| keep.set_bit(bit / 8, true));
        }
        keep
    }
}
