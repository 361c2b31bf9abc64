//! The status of one word, field by field.

use bchgen_code::Symbol;

use crate::drive::Interface;

/// The name, the lowest bit and the bits of a field of one word's status.
pub type StatusField = (&'static str, usize, usize);

impl Interface {
    /// The bits of one word's status.
    pub fn word_status_bits(&self) -> usize {
        self.status_bits / self.interleave
    }

    /// Whether the status holds `bits_set` and `bits_cleared`.
    pub(crate) fn has_statistics(&self) -> bool {
        self.status_fields.iter().any(|field| field.0 == "bits_set")
    }

    /// The status of a word that is corrected to `codeword`, or that fails if there is none.
    pub(crate) fn status(&self, received: &[Symbol], codeword: Option<&[Symbol]>) -> u64 {
        let zeros = || received.iter().filter(|&&bit| bit == 0).count();
        let sum = |measure: fn(Symbol, Symbol) -> u32| {
            let pairs = received.iter().zip(codeword.unwrap_or_default());
            pairs.map(|(&before, &after)| u64::from(measure(before, after))).sum::<u64>()
        };
        let value = |name| match name {
            "fail" => codeword.is_none().into(),
            "count" => sum(|before, after| (before != after).into()),
            "blank" => (codeword.is_some() && Some(zeros()) <= self.codes[0].blank_limit()).into(),
            "bits_set" => sum(|before, after| (!before & after).count_ones()),
            "bits_cleared" => sum(|before, after| (before & !after).count_ones()),
            _ => unreachable!("the golden model does not know the status field {name}"),
        };
        self.status_fields.iter().map(|&(name, lowest, _)| value(name) << lowest).sum()
    }

    /// The bits of one word's `count`.
    pub fn count_bits(&self) -> usize {
        self.status_fields.iter().find(|field| field.0 == "count").map_or(0, |field| field.2)
    }

    /// The `count` in a word's status, or nothing if it has failed.
    pub fn count(&self, status: u64) -> Option<usize> {
        (status & 1 == 0).then(|| self.status_field(status, "count").unwrap_or(0) as usize)
    }

    /// A field of a word's status, if the core has it.
    pub fn status_field(&self, status: u64, name: &str) -> Option<u64> {
        let &(_, lowest, bits) = self.status_fields.iter().find(|field| field.0 == name)?;
        Some(status >> lowest & ((1 << bits) - 1))
    }
}
