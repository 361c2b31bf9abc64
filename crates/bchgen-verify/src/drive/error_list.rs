//! A decoder that sends a list of errors. Each entry is `{index, pattern}`: the number of a beat of the frame, and
//! what to XOR onto it. The drivers apply the list as a controller would, and so hand back codewords.

use bchgen_code::Symbol;
use bchgen_rtl::{Bits, Plane};

use super::Interface;
use crate::error::Error;

impl Interface {
    /// Whether a list of errors comes out, in place of data.
    pub fn lists_errors(&self) -> bool {
        self.index_bits > 0
    }

    /// The width of the output's data port, without any padding to whole bytes.
    pub fn data_out_bits(&self) -> usize {
        self.pattern_bits() + self.index_bits
    }

    /// The width of `m_axis_tkeep`; 0 if there is none.
    pub fn keep_out_bits(&self) -> usize {
        if self.lists_errors() { 0 } else { self.keep_bits() + self.marked_bytes() }
    }

    /// The bits of the output's data port below any index.
    pub fn pattern_bits(&self) -> usize {
        self.slots_out() * self.symbol_bits()
    }

    /// The beat that an entry is for.
    pub fn index_of(&self, entry: &Bits) -> usize {
        entry.field(self.pattern_bits(), self.index_bits) as usize
    }

    /// Where the flag lies, in a frame's status, that says of its word number `word` that it is blank.
    pub fn blank_bit(&self, word: usize) -> Option<usize> {
        let field = self.status_fields.iter().find(|field| field.0 == "blank")?;
        Some(word * self.word_status_bits() + field.1)
    }

    /// The index and the pattern for each beat in which two frames differ.
    pub fn differences(&self, received: &[Symbol], corrected: &[Symbol]) -> Vec<(usize, Bits)> {
        let errors: Vec<_> = received.iter().zip(corrected).map(|(a, b)| a ^ b).collect();
        let pattern = |errors: &[Symbol]| {
            let mut pattern = Bits::zero(self.pattern_bits());
            self.pack(errors, &mut pattern);
            pattern
        };
        errors
            .chunks(self.width())
            .map(pattern)
            .enumerate()
            .filter(|(_, pattern)| !pattern.is_zero())
            .collect()
    }

    /// Applies an entry to the symbols of a frame.
    pub(super) fn apply_entry(&self, entry: &Bits, frame: &mut [Symbol]) {
        let (pattern, first) = (entry.slice(0, self.pattern_bits()), self.index_of(entry) * self.width());
        frame.iter_mut().skip(first).zip(self.unpack(&pattern)).for_each(|(symbol, error)| *symbol ^= error);
    }

    /// As `apply_entry`, for a frame in every lane, of which those in `offered` have an entry. They keep step, so
    /// all those are for one beat.
    pub(super) fn apply_entries(
        &self,
        entries: &[Plane],
        offered: Plane,
        frames: &mut [Plane],
    ) -> Result<(), Error> {
        let (bits, (patterns, indices)) = (self.symbol_bits(), entries.split_at(self.pattern_bits()));
        let mut index = 0;
        for &plane in indices.iter().rev() {
            let high = plane & offered;
            if high.any() && high != offered {
                return Err(Error::Shape("the clock on which it lists a beat depends on the data".into()));
            }
            index = 2 * index + usize::from(high.any());
        }
        for (symbol, &lane) in frames.chunks_mut(bits).skip(index * self.width()).zip(&self.lanes) {
            symbol.iter_mut().zip(&patterns[lane * bits..]).for_each(|(bit, &error)| *bit ^= error & offered);
        }
        Ok(())
    }

    /// The list of a blank word means nothing: it stands for all ones. `frame` has a value for each bit, and
    /// `set` puts a word's flag from `status` onto one.
    pub fn fill_blanks<T: Copy>(&self, status: &[T], frame: &mut [T], mut set: impl FnMut(T, T) -> T) {
        for word in 0..self.interleave {
            let Some(flag) = self.blank_bit(word) else { return };
            frame
                .iter_mut()
                .skip(word)
                .step_by(self.interleave)
                .for_each(|bit| *bit = set(*bit, status[flag]));
        }
    }
}
