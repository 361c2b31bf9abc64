//! What `decode` and `simulate` say of each word, and of all of them.

use bchgen_code::{Code, Symbol};
use bchgen_host::text::counted;
use serde::Serialize;

use super::Placement;
use crate::error::{Error, Result};
use crate::formats::output;

/// The keys that every `--json` row has. Symbols are in the order of transmission.
#[derive(Serialize)]
pub(crate) struct Row<'a> {
    failed: bool,
    codeword: Option<&'a [Symbol]>,
    message: Option<&'a [Symbol]>,
}

impl<'a> Row<'a> {
    /// Both lists are null for a word that has failed.
    pub(crate) fn new(failed: bool, codeword: Option<&'a [Symbol]>, message: &'a [Symbol]) -> Self {
        Self { failed, codeword: codeword.filter(|_| !failed), message: (!failed).then_some(message) }
    }
}

/// Counts the outcomes of a run.
#[derive(Default)]
pub(crate) struct Tally {
    words: u64,
    corrected: u64,
    changed: u64,
    blank: u64,
    zeros: u64,
    failed: u64,
    first_failure: u64,
    /// A failed word with at most so many zeros is taken for erased flash, and draws a hint.
    erased_limit: Option<usize>,
    erased: u64,
}

impl Tally {
    /// A tally of a dump's words, which looks out for erased flash if `--blank` could tell it.
    pub(crate) fn of_dump(codes: &[Code]) -> Self {
        let limit = |code: &Code| {
            let is_plain = code.blank_limit().is_none() && code.mask().iter().all(|&bit| bit == 0);
            (code.q() == 2 && is_plain).then(|| code.t())
        };
        Self { erased_limit: codes.iter().map(limit).min().flatten(), ..Self::default() }
    }

    /// Looks at the zero bits of a word that has failed.
    pub(crate) fn note_failure(&mut self, zeros: impl FnOnce() -> usize) {
        self.erased += u64::from(self.erased_limit.is_some_and(|limit| zeros() <= limit));
    }

    /// Counts one word, by the symbols that were changed in it; none if it failed.
    pub(crate) fn count(&mut self, changed: Option<usize>, is_blank: bool) {
        self.words += 1;
        if is_blank {
            self.blank += 1;
            self.zeros += changed.unwrap_or(0) as u64;
            return;
        }
        self.corrected += u64::from(changed > Some(0));
        self.changed += changed.unwrap_or(0) as u64;
        self.failed += u64::from(changed.is_none());
        if self.failed == 1 && changed.is_none() {
            self.first_failure = self.words;
        }
    }

    /// Sums up on stderr unless `quiet`, and gives exit status 1 if a word failed.
    pub(crate) fn finish(self, placement: Option<&Placement>, quiet: bool) -> Result {
        let Self { words, corrected, changed, blank, zeros, failed, first_failure, erased_limit, erased } =
            self;
        if !quiet {
            if let Some(limit) = erased_limit.filter(|_| erased > 0) {
                output::note(format_args!(
                    "hint: {} nearly all ones, as erased flash is; give --blank {limit}, or --mask erased if the \
                     writer makes that a codeword",
                    counted(erased, "failed word") + if erased == 1 { " is" } else { " are" }
                ));
            }
            let first = match (failed, placement) {
                (0, _) => String::new(),
                (_, None) => format!(" (first: word {first_failure})"),
                (_, Some(placement)) => {
                    format!(" (first: word {first_failure}, {})", placement.locate(first_failure))
                }
            };
            let blanks = if blank > 0 {
                format!("{blank} blank ({}), ", counted(zeros, "zero"))
            } else {
                String::new()
            };
            output::note(format_args!(
                "{}: {} clean, {corrected} corrected ({}), {blanks}{failed} failed{first}",
                counted(words, "word"),
                words - corrected - blank - failed,
                counted(changed, "symbol"),
            ));
        }
        if failed == 0 { Ok(()) } else { Err(Error::Failed(String::new())) }
    }
}
