//! Tries probes in fields, the cheap and usual ones first, until most words agree on a run of roots.
//!
//! The work is counted in steps and not by a clock, so that the answer is the same on every machine.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::LazyLock;

use bchgen_code::{Element, Symbol};

use super::field::{DEGREES, Embedding, Exponent, RootField};
use super::probe::{self, Probe};
use super::reading::Reading;
use super::runs::{Run, best_runs};

/// The probes of a stage, whether it tries every field polynomial, and its steps of about a nanosecond.
type Stage = (fn(usize) -> Vec<Probe>, bool, usize);
const STAGES: [Stage; 4] = [
    (Probe::triples, false, 2_000_000_000),
    (Probe::singles, false, 1_500_000_000),
    (Probe::triples, true, 3_000_000_000),
    (Probe::singles, true, 1_500_000_000),
];
/// Where all polynomials together take no more steps, they are tried from the start.
const CHEAP: usize = 5_000_000;
/// The findings that are handed on. The lengths that padding leaves open give several of equal weight.
const KEPT: usize = 32;

static DUAL_BASIS: LazyLock<Embedding> =
    LazyLock::new(|| Embedding::of(&"ccsds-223".parse().expect("a preset")));

/// Roots that some words share.
pub(super) struct Finding {
    /// Its place among the readings.
    pub(super) reading: usize,
    pub(super) symbols: Embedding,
    /// Each gives the same code.
    pub(super) runs: Vec<Run>,
    /// A bit for each word that agrees.
    pub(super) voters: u32,
    /// The bits in which they agree, less those of an unknown mask.
    pub(super) weight: usize,
}

impl Finding {
    fn has_majority(&self, words: usize) -> bool {
        2 * self.voters.count_ones() as usize >= words
    }

    /// Whether there is no need to look further. One word has a few roots in any field, and two are always a run.
    fn settles(&self, words: usize) -> bool {
        let by_chance = if self.voters.count_ones() >= 4 { 0 } else { 4 * self.symbols.field.degree };
        self.has_majority(words) && self.runs[0].count > 1 && self.weight >= 30 + by_chance
    }
}

#[derive(Default)]
struct Search {
    findings: Vec<Finding>,
    /// The readings, with a field and its x, in which a majority has been looked into.
    followed: BTreeSet<(usize, usize, Exponent, bool)>,
    /// What the present pass may still spend.
    steps: usize,
    is_cut_short: bool,
}

/// The weightiest findings, and whether the search ran out of steps before one was clear.
pub(super) fn search(readings: &[Reading]) -> (Vec<Finding>, bool) {
    let mut search = Search::default();
    let mut order: Vec<_> = (0..readings.len()).collect();
    order.sort_by_key(|&index| readings[index].length * readings[index].bits);
    let units = |reading: usize| readings[reading].cut.words[0].len();
    for (probes, is_thorough, mut steps) in STAGES {
        let mut is_settled = false;
        let probes: Vec<_> = readings.iter().map(|reading| probes(reading.cut.words.len())).collect();
        let passes = probes.iter().map(Vec::len).max().unwrap_or(0);
        for pass in 0..passes {
            // A pass leaves most of the steps to those behind it, since its words may be damaged.
            let share = steps / (passes - pass).min(4);
            search.steps = share;
            for &index in &order {
                if let Some(&probe) = probes[index].get(pass) {
                    let trial = Trial { index, reading: &readings[index], words: OnceCell::new() };
                    search.try_probe(&trial, probe, is_thorough);
                }
            }
            steps -= share - search.steps;
            search.findings.sort_by_key(|finding| std::cmp::Reverse(finding.weight));
            search.findings.truncate(KEPT);
            let settled = search.findings.iter().filter(|f| f.settles(readings[f.reading].cut.words.len()));
            if let Some(size) = settled.map(|finding| units(finding.reading)).min() {
                // Codewords in a row are a codeword too, so the parts of this word still get their turn.
                order.retain(|&index| units(index) < size && size.is_multiple_of(units(index)));
                is_settled = true;
            }
        }
        if is_settled {
            return (search.findings, false);
        }
    }
    (search.findings, search.is_cut_short)
}

/// A reading, whose words are unpacked once there are roots to vote on.
struct Trial<'a> {
    index: usize,
    reading: &'a Reading<'a>,
    words: OnceCell<Vec<Vec<Symbol>>>,
}

impl Search {
    fn spend(&mut self, steps: usize) -> bool {
        let left = self.steps.checked_sub(steps);
        self.is_cut_short |= left.is_none();
        self.steps = left.unwrap_or(self.steps);
        left.is_some()
    }

    fn try_probe(&mut self, trial: &Trial, probe: Probe, is_thorough: bool) {
        let (reading, n) = (trial.reading, trial.reading.n());
        if (reading.is_binary() && is_thorough) || !self.spend(20 * n) {
            return;
        }
        let multiples = probe.multiples(reading);
        if reading.is_binary() {
            let Some(common) = self.common_bits(&multiples) else { return };
            for degree in DEGREES.filter(|&degree| n < 1 << degree && degree < common.len()) {
                let symbols = Embedding::identity(RootField::of_degree(degree));
                let roots = self.binary_roots(symbols.field, &common);
                self.weigh(trial, probe, symbols, &roots);
            }
            return;
        }
        let field = RootField::of_degree(reading.bits);
        let is_cheap = steps_for(&multiples, field) * field.order / field.degree <= CHEAP;
        let mut all: Vec<_> = match (is_cheap, is_thorough) {
            (true, true) => return,
            (false, false) => self.usual_embeddings(field, &multiples[0]),
            _ => field.embeddings().collect(),
        };
        all.extend((reading.bits == 8).then(|| *DUAL_BASIS));
        for symbols in all {
            let roots = self.roots(&multiples, symbols);
            self.weigh(trial, probe, symbols, &roots);
        }
    }

    /// The default polynomial, and those whose x is a root of the word, read either way.
    fn usual_embeddings(&mut self, field: &'static RootField, word: &[Symbol]) -> Vec<Embedding> {
        let sums = [probe::at_x(word.iter(), field.degree), probe::at_x(word.iter().rev(), field.degree)];
        let roots = sums.iter().flat_map(|sum| self.binary_roots(field, sum));
        let roots: BTreeSet<_> = roots.chain([1]).collect();
        roots.into_iter().filter_map(|x| Embedding::new(field, x)).collect()
    }

    fn common_bits(&mut self, multiples: &[Vec<Symbol>]) -> Option<Vec<Symbol>> {
        let n = multiples[0].len();
        self.spend((multiples.len() - 1) * n * (n / 128 + 10)).then(|| probe::common_bits(multiples))
    }

    fn binary_roots(&mut self, field: &RootField, bits: &[Symbol]) -> Vec<Exponent> {
        let is_worth = bits.contains(&1) && self.spend(field.order * (bits.len() / 128 + 10));
        if is_worth { field.binary_roots(bits) } else { Vec::new() }
    }

    /// The roots that a Reed-Solomon code's multiples share.
    fn roots(&mut self, multiples: &[Vec<Symbol>], symbols: Embedding) -> Vec<Exponent> {
        let field = symbols.field;
        if !self.spend(steps_for(multiples, field)) {
            return Vec::new();
        }
        let common = multiples.iter().map(|word| symbols.elements(word)).reduce(|a, b| field.gcd(a, b));
        let common: Vec<Element> = common.into_iter().flatten().skip_while(|&term| term == 0).collect();
        match common[..] {
            [] | [_] => Vec::new(),
            [constant, slope] => vec![field.ratio(constant, slope)],
            _ if multiples.len() > 1 && !self.spend(common.len() * field.order) => Vec::new(),
            _ => field.roots(&common),
        }
    }

    fn weigh(&mut self, trial: &Trial, probe: Probe, symbols: Embedding, roots: &[Exponent]) {
        let Some(finding) = self.vote(trial, probe, symbols, roots) else { return };
        let words = trial.reading.cut.words.len();
        let voters: Vec<_> = (0..words).filter(|word| finding.voters >> word & 1 == 1).collect();
        let place = (trial.index, symbols.field.degree, symbols.x, symbols.is_dual);
        let is_lead = finding.has_majority(words) && finding.runs[0].count > 1 && self.followed.insert(place);
        self.keep(finding);
        // A damaged word may have kept some of the roots, so other voters may share more.
        for &triple in voters.as_chunks().0.iter().rev().take(if is_lead { 3 } else { 0 }) {
            let multiples = Probe::Triple(triple).multiples(trial.reading);
            let roots = if trial.reading.is_binary() {
                self.common_bits(&multiples)
                    .map_or(Vec::new(), |bits| self.binary_roots(symbols.field, &bits))
            } else {
                self.roots(&multiples, symbols)
            };
            self.weigh(trial, Probe::Triple(triple), symbols, &roots);
        }
    }

    /// The weightiest run among a probe's roots. Some of those are chance, and the other words tell which.
    fn vote(
        &mut self,
        trial: &Trial,
        probe: Probe,
        symbols: Embedding,
        roots: &[Exponent],
    ) -> Option<Finding> {
        let (reading, field) = (trial.reading, symbols.field);
        let (n, count, is_binary) = (reading.n(), reading.cut.words.len(), reading.is_binary());
        let pairs = roots.len() * roots.len() * if is_binary { field.degree } else { 1 };
        let is_chance = roots.len() == 1 && !is_binary && !matches!(probe, Probe::Triple(_));
        if roots.is_empty() || is_chance || !self.spend(count * (20 * pairs + n * (roots.len() + 4))) {
            return None;
        }
        let words =
            trial.words.get_or_init(|| reading.cut.words.iter().map(|w| reading.polynomial(w)).collect());
        let words: Vec<_> = words.iter().map(|word| symbols.elements(word)).collect();
        let voters_for = |&root: &Exponent| {
            let values: Vec<_> = words.iter().map(|word| field.value_at(word, root)).collect();
            values.iter().rev().fold(0, |bits, &value| bits << 1 | u32::from(value == values[probe.anchor()]))
        };
        let votes: Vec<(Exponent, u32)> = roots.iter().copied().zip(roots.iter().map(voters_for)).collect();
        let with_least = |least: u32| {
            let agreed: Vec<_> = votes.iter().filter(|v| v.1.count_ones() >= least).map(|v| v.0).collect();
            let runs = best_runs(field, &agreed, is_binary, n);
            let run = *runs.first()?;
            let leader = |root| if is_binary { field.conjugates(root).min() } else { Some(root) };
            let voters = run.roots(field).filter_map(|root| votes.iter().find(|v| Some(v.0) == leader(root)));
            let voters = voters.fold(u32::MAX, |all, vote| all & vote.1);
            let words = voters.count_ones() as usize - usize::from(probe.cancels_mask());
            let weight = words * run.degree(field, is_binary) * reading.bits;
            Some(Finding { reading: trial.index, symbols, runs, voters, weight })
        };
        let levels: BTreeSet<_> = votes.iter().map(|vote| vote.1.count_ones()).collect();
        levels.into_iter().filter_map(with_least).max_by_key(|finding| finding.weight)
    }

    fn keep(&mut self, new: Finding) {
        let identity = |f: &Finding| {
            (f.reading, f.symbols.field.degree, f.symbols.x, f.symbols.is_dual, f.runs[0], f.voters)
        };
        match self.findings.iter_mut().find(|old| identity(old) == identity(&new)) {
            Some(old) => old.weight = old.weight.max(new.weight),
            None => self.findings.push(new),
        }
    }
}

/// The steps in which one polynomial of the field is tried: a common divisor, or else every root.
fn steps_for(multiples: &[Vec<Symbol>], field: &RootField) -> usize {
    let n = multiples[0].len();
    n * (4 * field.degree + if multiples.len() > 1 { n } else { field.order })
}
