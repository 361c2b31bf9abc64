//! What is claimed of a core.
//!
//! [`prove`] goes through the [`Tier`]s and reports a [`Verdict`] on each claim. Every specification is worked
//! out from the field and the code. Of the [`Plan`] only the meaning of ports and named registers is taken, and
//! how many clocks a value needs to reach them.

mod algebra;
mod buffer;
mod field;
mod handshake;
mod multipliers;
mod occupancy;
mod sorting;
#[cfg(test)]
mod tests;
mod transaction;
mod trial;
mod words;

use std::fmt;
use std::time::Duration;

use bchgen_cores::Plan;
use bchgen_verify::{CoreKind, Error, Interface, Verilog};

use crate::logic::{Attempt, Deadline, Library, Memories, Netlist, Stop, Verdict};

/// A group of claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// Each multiplier and linear map equals its specification.
    Algebra,
    /// The rules of the streams and the buffers hold.
    Control,
    /// Whole words come out right, from port to port.
    Words,
}

impl Tier {
    /// All of them, in the order of their proofs.
    pub const ALL: [Self; 3] = [Self::Algebra, Self::Control, Self::Words];

    /// As it is spelt on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Algebra => "algebra",
            Self::Control => "control",
            Self::Words => "words",
        }
    }
}

/// A statement about the Verilog, and its verdict.
#[derive(Clone, Debug)]
pub struct Claim {
    /// Its group.
    pub tier: Tier,
    /// What is claimed.
    pub statement: String,
    /// Whether it holds.
    pub verdict: Verdict,
}

/// An encoder and a decoder in Verilog, and what they are meant to be.
pub struct Subject<'a> {
    /// The NAME that each module begins with.
    pub name: &'a str,
    /// The files.
    pub verilog: &'a Verilog,
    /// The encoder's ports.
    pub encoder: Interface,
    /// The decoder's ports.
    pub decoder: Interface,
    /// What is known of the modules below those two.
    pub inside: Inside<'a>,
}

/// What is behind the ports of a [`Subject`].
#[derive(Clone, Copy)]
pub enum Inside<'a> {
    /// The units of this plan.
    Planned(&'a Plan),
    /// The parameterised library.
    Library,
    /// Anything, as in a core that an earlier version wrote.
    Unknown,
}

impl<'a> Subject<'a> {
    fn plan(&self) -> Option<&'a Plan> {
        if let Inside::Planned(plan) = self.inside { Some(plan) } else { None }
    }
}

/// Decides the claims of `tiers` within about `limit`, and calls `report` with each as soon as it is decided.
pub fn prove(
    subject: &Subject,
    tiers: &[Tier],
    limit: Duration,
    report: &mut (dyn FnMut(&Claim) + Send),
) -> Result<Vec<Claim>, Error> {
    let deadline = Deadline::after(limit);
    let library = Library::read(subject.verilog, limit)?;
    let mut prover =
        Prover { subject, library: &library, deadline, tier: Tier::Algebra, claims: Vec::new(), report };
    // At the ports, the arithmetic shows only in whole words.
    let has_no_units = subject.decoder.whole_words && !prover.has("syndrome");
    let stands_in =
        (matches!(subject.inside, Inside::Unknown) || has_no_units) && tiers.contains(&Tier::Algebra);
    for tier in Tier::ALL.into_iter().filter(|tier| tiers.contains(tier) || stands_in && *tier == Tier::Words)
    {
        prover.tier = tier;
        match tier {
            Tier::Algebra => algebra::claims(&mut prover)?,
            Tier::Control => {
                handshake::claims(&mut prover)?;
                sorting::claims(&mut prover)?;
                buffer::claims(&mut prover)?;
            }
            Tier::Words => words::claims(&mut prover)?,
        }
    }
    Ok(prover.claims)
}

/// Collects the claims.
struct Prover<'a> {
    subject: &'a Subject<'a>,
    library: &'a Library,
    deadline: Deadline,
    tier: Tier,
    claims: Vec<Claim>,
    report: &'a mut dyn FnMut(&Claim),
}

impl<'a> Prover<'a> {
    fn interface(&self, core: CoreKind) -> &'a Interface {
        if core == CoreKind::Encoder { &self.subject.encoder } else { &self.subject.decoder }
    }

    fn module(&self, unit: impl fmt::Display) -> String {
        format!("{}_{unit}", self.subject.name)
    }

    fn has(&self, unit: &str) -> bool {
        self.library.has(&self.module(unit))
    }

    fn netlist(&self, unit: impl fmt::Display, memories: Memories) -> Attempt<Netlist> {
        self.library.netlist(&self.module(unit), memories)
    }

    fn claim(
        &mut self,
        statement: String,
        proof: impl FnOnce(&Self) -> Attempt<Verdict>,
    ) -> Result<(), Error> {
        let verdict = match self.deadline.left().and_then(|_| proof(self)) {
            Ok(verdict) => verdict,
            Err(Stop::Open(reason)) => Verdict::Open(reason),
            Err(Stop::Broken(error)) => return Err(error),
        };
        self.record(statement, verdict);
        Ok(())
    }

    fn record(&mut self, statement: String, verdict: Verdict) {
        self.claims.push(Claim { tier: self.tier, statement, verdict });
        (self.report)(&self.claims[self.claims.len() - 1]);
    }

    /// A claim about the module `NAME_unit`, whatever its memories hold.
    fn claim_of(
        &mut self,
        unit: impl fmt::Display,
        statement: &str,
        proof: impl FnOnce(&Netlist, Deadline) -> Attempt<Verdict>,
    ) -> Result<(), Error> {
        self.claim(format!("{unit}: {statement}"), |prover| {
            proof(&prover.netlist(&unit, Memories::Cut)?, prover.deadline.share(2))
        })
    }

    /// A claim about the units of a plan, in a core that has none.
    fn lacks_plan(&mut self, statement: &str) {
        let is_library = matches!(self.subject.inside, Inside::Library);
        self.record(
            statement.into(),
            if is_library { Verdict::Open(LIBRARY.into()) } else { Verdict::NotAttempted(EARLIER) },
        );
    }

    /// Whether the words of `core` share beats. If so, the claim about them is recorded as not attempted.
    fn skips_shared_beats(&mut self, core: CoreKind, statement: &str) -> bool {
        let shares_beats = self.interface(core).flushing_frames() > 0;
        if shares_beats {
            self.record(statement.into(), Verdict::NotAttempted(SHARED_BEATS));
        }
        shares_beats
    }

    /// A claim for which there is no method.
    fn leave_open(&mut self, statement: &str, reason: &str) -> Result<(), Error> {
        self.claim(statement.into(), |_| Err(Stop::open(reason)))
    }
}

/// Joins the verdicts on the cases of a claim, and stops at the first that is not a proof.
fn all_cases(verdicts: impl IntoIterator<Item = Attempt<Verdict>>) -> Attempt<Verdict> {
    let mut methods = Vec::new();
    for verdict in verdicts {
        match verdict? {
            Verdict::Proved(method) if methods.contains(&method) => {}
            Verdict::Proved(method) => methods.push(method),
            other => return Ok(other),
        }
    }
    Ok(Verdict::Proved(methods.join("; ")))
}

const ODD_CHARACTERISTIC: &str = "the proofs know only fields of characteristic 2; use verify --exhaustive";
const EARLIER: &str = "it needs today's units; generate the core anew to prove it";
const SHARED_BEATS: &str = "the proofs know only words that start on a new beat; use verify";
const LIBRARY: &str = "the proofs do not know the inside of the parameterised library";
