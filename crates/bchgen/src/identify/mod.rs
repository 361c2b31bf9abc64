//! Finds a code from sample words, or from its generator polynomial.
//!
//! Every codeword is zero at the generator's roots, so the difference of two is zero there whatever the mask.
//! [`search`] looks for roots that words share, under each [`reading`] of the file; [`runs`] finds a geometric
//! progression among them; [`description`] turns that into flags. Those steps only propose. [`evidence`] decodes
//! the words with each proposal, and alone decides whether one is claimed.

mod binary;
mod description;
mod evidence;
mod field;
pub(crate) mod generator;
mod probe;
mod reading;
mod runs;
mod search;

pub(crate) use evidence::{Answer, FALSE_CLAIMS, Fate};
pub(crate) use reading::{Cut, Reading};

/// What a search has come to.
pub(crate) struct Outcome<'a> {
    pub(crate) answer: Option<Answer<'a>>,
    /// Whether work was left undone because it would have taken too long.
    pub(crate) is_cut_short: bool,
}

/// The likeliest code that explains the words far better than chance, under any of these readings.
pub(crate) fn identify<'a>(readings: &'a [Reading<'a>]) -> Outcome<'a> {
    let (findings, is_cut_short) = search::search(readings);
    Outcome { answer: evidence::likeliest(readings, &findings), is_cut_short }
}
