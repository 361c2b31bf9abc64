//! Netlists and monitors as one machine, whose reachable states ABC searches.

use std::collections::BTreeMap;

use super::abc;
use super::graph::{Graph, Lit};
use super::netlist::{Netlist, Values};
use super::run::{Counterexample, Step};
use crate::logic::{Attempt, Deadline, Stop};

/// How ABC is to search.
#[derive(Clone, Copy)]
pub(crate) enum Search {
    /// For an inductive invariant.
    Invariant,
    /// First for registers and gates that always agree, as those of two similar netlists do.
    Equivalence,
}

/// It powers up in any state, and has `rst` high on its first clock and whenever it likes.
pub(crate) struct Machine<'a> {
    pub graph: Graph,
    /// Low on the first clock alone.
    pub started: Lit,
    pub reset: Lit,
    registers: Vec<(Lit, Lit)>,
    /// The netlist that a counterexample shows, and its sources.
    shown: Option<(&'a Netlist, Step)>,
}

impl<'a> Machine<'a> {
    pub fn new() -> Self {
        let mut graph = Graph::default();
        let (started, asked) = (graph.input(), graph.input());
        let reset = graph.or(!started, asked);
        Self { graph, started, reset, registers: vec![(started, Lit::HIGH)], shown: None }
    }

    /// Adds a netlist whose registers power up as `power_up`, and whose ports are free unless `given`.
    pub fn adopt(
        &mut self,
        netlist: &'a Netlist,
        power_up: &[Lit],
        given: &BTreeMap<&str, Vec<Lit>>,
    ) -> Attempt<Values<'a>> {
        let mut given = given.clone();
        given.insert("rst", vec![self.reset]);
        netlist.check_inputs(given.keys().copied())?;
        let inputs = netlist.stimulus(&mut self.graph, &given);
        let registers = self.graph.inputs(power_up.len());
        let state = self.graph.select_words(self.started, &registers, power_up);
        let values = netlist.unfold(&mut self.graph, &state, &inputs);
        self.registers.extend(registers.into_iter().zip(values.next_state()));
        self.shown = Some((netlist, Step { state: Some(state), inputs }));
        Ok(values)
    }

    /// Gives a monitor's register, some inputs of the graph, its next value. A reset clears it.
    pub fn update(&mut self, register: &[Lit], next: &[Lit]) {
        let next = self.graph.gated(!self.reset, next);
        self.registers.extend(register.iter().copied().zip(next));
    }

    /// A run of the netlist adopted last, up to a clock after the first on which one of `violations` is high.
    pub fn search(
        mut self,
        violations: &[(&str, Lit)],
        search: Search,
        deadline: Deadline,
    ) -> Attempt<Option<Counterexample>> {
        let any = self.graph.any(&violations.iter().map(|violation| violation.1).collect::<Vec<_>>());
        let root = self.graph.and(self.started, any);
        let commands = match search {
            Search::Invariant => "pdr",
            Search::Equivalence => "dprove",
        };
        let clocks = abc::search(&self.graph, &self.registers, root, commands, deadline.left()?)?;
        let clocks = clocks.ok_or_else(|| Stop::open("the model checker gave up"))?;
        let Some((netlist, sources)) = self.shown.filter(|_| !clocks.is_empty()) else { return Ok(None) };

        let (mut state, mut steps) = (Vec::new(), Vec::new());
        for (clock, inputs) in clocks.into_iter().enumerate() {
            let values = self.graph.evaluate(&[state, inputs].concat());
            let fix = |bits: &Vec<Lit>| bits.iter().map(|bit| Lit::constant(bit.read(&values))).collect();
            steps.push(Step { state: sources.state.as_ref().map(fix), inputs: fix(&sources.inputs) });
            if let Some((what, _)) =
                violations.iter().find(|violation| clock > 0 && violation.1.read(&values))
            {
                return Ok(Some(Counterexample::new(format!("on clock {clock}, {what}"), netlist, steps)));
            }
            state = self.registers.iter().filter(|(_, next)| next.read(&values)).map(|pair| pair.0).collect();
        }
        Err(abc::spurious().into())
    }
}
