//! Runs a netlist for some clocks on symbols, from any state, and decides what is required of that run.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Deref;

use bchgen_rtl::{Bits, VcdWriter};

use super::graph::{Graph, Lit};
use super::netlist::{Netlist, Values};
use super::{Decision, abc, anf, sweep};
use crate::logic::{Attempt, Deadline, Stop, Verdict};

/// What decides one clock.
#[derive(Clone)]
pub(super) struct Step {
    /// The registers, unless they follow from the clock before.
    pub state: Option<Vec<Lit>>,
    pub inputs: Vec<Lit>,
}

/// A run of a module that breaks a claim.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// What goes wrong.
    pub fault: String,
    /// The module that runs.
    pub module: String,
    /// The path and width of each of its signals.
    pub signals: Vec<(String, usize)>,
    /// For each clock, all the signals side by side.
    rows: Vec<Bits>,
}

impl Counterexample {
    /// Replays steps that are all constants.
    pub(super) fn new(fault: String, netlist: &Netlist, steps: impl IntoIterator<Item = Step>) -> Self {
        let all: Vec<_> = netlist.signals.values().flatten().copied().collect();
        let (mut graph, mut state, mut rows) = (Graph::default(), Vec::new(), Vec::new());
        for step in steps {
            let values = netlist.unfold(&mut graph, &step.state.unwrap_or(state), &step.inputs);
            let row = values.of(&all);
            rows.push(Bits::from_fn(row.len(), |bit| row[bit] == Lit::HIGH));
            state = values.next_state();
        }
        let signals = netlist.signals.iter().map(|(path, bits)| (path.clone(), bits.len())).collect();
        Self { fault, module: netlist.name.clone(), signals, rows }
    }

    /// The length of the run.
    pub fn clocks(&self) -> usize {
        self.rows.len()
    }

    /// Writes every signal on every clock.
    pub fn write_vcd(&self, out: impl Write) -> io::Result<()> {
        let widths = self.signals.iter().map(|signal| signal.1);
        let ends: Vec<_> = widths.scan(0, |end, width| Some(std::mem::replace(end, *end + width))).collect();
        let mut vcd = VcdWriter::new(out, &self.module, &self.signals)?;
        for row in &self.rows {
            vcd.sample(|signal| row.slice(ends[signal], self.signals[signal].1))?;
        }
        vcd.finish()
    }
}

/// Something that must never happen.
struct Violation {
    what: String,
    clock: usize,
    /// It happens if any of these is high.
    flags: Vec<Lit>,
}

/// An input that is not driven takes any value on each clock. The run reads as the [`Values`] of its latest clock.
pub(crate) struct Run<'a> {
    pub graph: Graph,
    now: Values<'a>,
    driven: BTreeMap<&'a str, Vec<Lit>>,
    /// The first port that was to be driven, and that the netlist lacks.
    missing: Option<&'a str>,
    /// The registers on the next clock, unless they follow from the latest.
    start: Option<Vec<Lit>>,
    steps: Vec<Step>,
    violations: Vec<Violation>,
    zero_tests: Vec<(Violation, [Lit; 2])>,
}

impl<'a> Deref for Run<'a> {
    type Target = Values<'a>;

    fn deref(&self) -> &Values<'a> {
        &self.now
    }
}

impl<'a> Run<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let mut graph = Graph::default();
        let (now, start) =
            (netlist.unfold(&mut graph, &[], &[]), Some(graph.inputs(netlist.registers.len())));
        let (steps, violations, zero_tests) = (Vec::new(), Vec::new(), Vec::new());
        Self { graph, now, driven: BTreeMap::new(), missing: None, start, steps, violations, zero_tests }
    }

    /// A run out of reset, in which every clock is a step of the pipeline.
    pub fn stepping(netlist: &'a Netlist) -> Self {
        let mut run = Self::new(netlist);
        run.hold_if_present("rst", 0).hold_if_present("run", 1).hold_if_present("run_next", 1);
        run
    }

    /// Drives an input from the next clock on. If there is no such port, the run ends without a verdict, unless
    /// the value has no bits.
    pub fn drive(&mut self, port: &'a str, value: Vec<Lit>) -> &mut Self {
        if !value.is_empty() && !self.netlist.input_ports.contains_key(port) {
            self.missing.get_or_insert(port);
        }
        self.driven.insert(port, value);
        self
    }

    /// As `drive`, with a number.
    pub fn hold(&mut self, port: &'a str, value: u64) -> &mut Self {
        self.drive(port, Lit::number(64, value))
    }

    /// As `hold`, for a port that a module has only where it needs it.
    pub fn hold_if_present(&mut self, port: &'a str, value: u64) -> &mut Self {
        if self.netlist.input_ports.contains_key(port) { self.hold(port, value) } else { self }
    }

    /// Fails if a port that was to be driven is not there, since the run is then not the one that was meant.
    pub fn check_ports(&self) -> Attempt<()> {
        self.netlist.check_inputs(self.missing)
    }

    pub fn release(&mut self, port: &str) -> &mut Self {
        self.driven.remove(port);
        self
    }

    /// Gives the registers these values on the next clock.
    pub fn jump_to(&mut self, state: Vec<Lit>) -> &mut Self {
        self.start = Some(state);
        self
    }

    /// Gives the registers new values, of which nothing is known, and returns them.
    pub fn any_state(&mut self) -> Vec<Lit> {
        let state = self.graph.inputs(self.netlist.registers.len());
        self.jump_to(state.clone());
        state
    }

    /// Moves on to the next clock, or the first.
    pub fn clock(&mut self) -> &mut Self {
        let netlist = self.netlist;
        let step = Step { state: self.start.take(), inputs: netlist.stimulus(&mut self.graph, &self.driven) };
        let state = step.state.clone().unwrap_or_else(|| self.next_state());
        self.now = netlist.unfold(&mut self.graph, &state, &step.inputs);
        self.steps.push(step);
        self
    }

    pub fn clocks(&mut self, count: usize) -> &mut Self {
        (0..count).fold(self, |run, _| run.clock())
    }

    /// Requires that none of `flags` is ever high. `what` is what has gone wrong if one is.
    pub fn forbid(&mut self, what: impl ToString, mut flags: Vec<Lit>) {
        flags.retain(|&flag| flag != Lit::LOW);
        if !flags.is_empty() {
            self.violations.push(Violation { what: what.to_string(), clock: self.steps.len() - 1, flags });
        }
    }

    /// Requires that two words are equal while `condition` is high.
    pub fn equate_if(&mut self, what: impl ToString, condition: Lit, found: &[Lit], due: &[Lit]) {
        let difference = self.graph.xor_words(found, due);
        let flags = self.graph.gated(condition, &difference);
        self.forbid(what, flags);
    }

    pub fn equate(&mut self, what: impl ToString, found: &[Lit], due: &[Lit]) {
        self.equate_if(what, Lit::HIGH, found, due);
    }

    /// Requires that the signal at `path` now has this value.
    pub fn expect(&mut self, path: &str, due: &[Lit]) -> Attempt<()> {
        let found = self.get(path)?;
        self.equate(format_args!("`{path}` is wrong"), &found, due);
        Ok(())
    }

    /// Requires that `flag` is high exactly when `word` is zero.
    pub fn flags_zero(&mut self, what: String, flag: Lit, word: &[Lit]) {
        let is_zero = !self.graph.any(word);
        let violation =
            Violation { what, clock: self.steps.len() - 1, flags: vec![self.graph.xor(flag, is_zero)] };
        self.zero_tests.push((violation, [flag, is_zero]));
    }

    /// The signals that must all be low.
    pub fn forbidden(&self) -> Attempt<Vec<Lit>> {
        self.check_ports()?;
        Ok(self.violations.iter().flat_map(|violation| &violation.flags).copied().collect())
    }

    /// Decides all that was required, by the cheapest method that can.
    pub fn conclude(mut self, deadline: Deadline) -> Attempt<Verdict> {
        let (tests, pairs): (Vec<_>, Vec<_>) = std::mem::take(&mut self.zero_tests).into_iter().unzip();
        let mut method =
            if self.violations.is_empty() && pairs.is_empty() { "structure" } else { "normal form" };
        match anf::compare_zero_tests(&self.graph, &pairs) {
            Some(Decision::Never) => {}
            Some(Decision::When(high)) => {
                self.violations.extend(tests);
                return self.refute(&high);
            }
            None => self.violations.extend(tests),
        }
        let flags = self.forbidden()?;
        let root = self.graph.any(&flags);
        let decision = anf::decide(&self.graph, &flags).or_else(|| {
            method = "all inputs tried";
            sweep::decide(&self.graph, root)
        });
        match decision {
            Some(Decision::Never) => Ok(Verdict::Proved(method.into())),
            Some(Decision::When(high)) => self.refute(&high),
            None => self.solve(root, deadline),
        }
    }

    /// Asks a SAT solver whether `root` can be high. It must imply a violation.
    pub fn solve(&self, root: Lit, deadline: Deadline) -> Attempt<Verdict> {
        match abc::search(&self.graph, &[], root, "&get; &glucose", deadline.left()?)?.as_deref() {
            None => Err(Stop::open("the SAT solver gave up")),
            Some([]) => Ok(Verdict::Proved("SAT".into())),
            Some([high, ..]) => self.refute(high),
        }
    }

    /// The run in which just the inputs `high` of the graph are high, and which has a violation.
    pub fn refute(&self, high: &[Lit]) -> Attempt<Verdict> {
        self.check_ports()?;
        let values = self.graph.evaluate(high);
        let violation =
            self.violations.iter().find(|violation| violation.flags.iter().any(|flag| flag.read(&values)));
        let violation = violation.ok_or_else(abc::spurious)?;
        let fix = |bits: &Vec<Lit>| bits.iter().map(|bit| Lit::constant(bit.read(&values))).collect();
        let steps = self
            .steps
            .iter()
            .map(|step| Step { state: step.state.as_ref().map(fix), inputs: fix(&step.inputs) });
        let fault = format!("on clock {}, {}", violation.clock, violation.what);
        Ok(Verdict::Refuted(Counterexample::new(fault, self.netlist, steps)))
    }
}
