//! What every unit is built with: a module under the core's one clock enable.

mod bundle;
mod countdown;
mod notes;
mod strobe;
mod table;

use std::{
    ops::{Deref, DerefMut},
    sync::Arc,
};

use bchgen_rtl::{Direction, Expr, Module, ModuleBuilder};

pub(crate) use self::{bundle::Bundle, countdown::Countdown, notes::Notes, strobe::Strobe, table::by_round};
use crate::{Error, Plan, arithmetic::Algebra};

/// The bits that the numbers up to `highest` need; at least one.
pub(crate) fn bits_for(highest: usize) -> usize {
    highest.max(1).ilog2() as usize + 1
}

/// `value` in two's complement.
pub(crate) fn signed(width: usize, value: i64) -> Expr {
    Expr::constant(width, value as u64 & (u64::MAX >> (64 - width)))
}

/// The top bit.
pub(crate) fn sign(value: &Expr) -> Expr {
    value.bit(value.width().saturating_sub(1))
}

/// `value` cut into parts of `width` bits, the lowest first.
pub(crate) fn split(value: &Expr, width: usize) -> Vec<Expr> {
    (0..value.width() / width).map(|part| value.slice(part * width, width)).collect()
}

/// `value` or zero, written as the choice that synthesis maps onto a flip-flop's own reset.
pub(crate) fn cleared_unless(keep: &Expr, value: &Expr) -> Expr {
    keep.select(value, &Expr::zero(value.width()))
}

/// What the units of one core share.
pub(crate) struct Context<'a> {
    pub plan: &'a Plan,
    pub algebra: Algebra<'a>,
    name: &'a str,
}

impl<'a> Context<'a> {
    pub fn new(plan: &'a Plan, name: &'a str) -> Result<Self, Error> {
        Ok(Self { plan, algebra: Algebra::new(plan.code(0), name)?, name })
    }

    /// Starts `NAME_suffix`, whose enable is its input `run`.
    pub fn unit(&self, suffix: &str, description: &str) -> Unit {
        let mut unit = self.top(suffix, description);
        if !self.plan.options().combinational {
            unit.run = Some(unit.input("run", 1, "clock enable of the whole core"));
        }
        unit
    }

    /// The comment that is true of this core: one without a clock has no steps or beats.
    pub fn wording<T>(&self, clocked: T, combinational: T) -> T {
        if self.plan.options().combinational { combinational } else { clocked }
    }

    /// Starts `NAME_suffix` with no enable yet.
    pub fn top(&self, suffix: &str, description: &str) -> Unit {
        let module = ModuleBuilder::new(format!("{}_{suffix}", self.name), description);
        Unit { module, run: None, run_next: None, depth: self.plan.shape.depth }
    }
}

/// A module whose registers move only while `run` is high. With no `run`, its stages are plain wires.
pub(crate) struct Unit {
    module: ModuleBuilder,
    pub run: Option<Expr>,
    pub run_next: Option<Expr>,
    depth: usize,
}

/// A register in a loop. Where words take turns, it is a chain with a place for each of them.
#[derive(Clone)]
pub(crate) struct State {
    chain: Vec<Expr>,
}

impl State {
    /// What was written on the step before.
    pub fn head(&self) -> &Expr {
        &self.chain[0]
    }

    /// What was written a round before: the value for the word whose turn it is.
    pub fn tail(&self) -> &Expr {
        &self.chain[self.chain.len() - 1]
    }
}

impl Unit {
    pub fn finish(self) -> Result<Arc<Module>, Error> {
        Ok(self.module.finish()?)
    }

    /// `condition`, on a clock that is a step.
    pub fn on_step(&self, condition: &Expr) -> Expr {
        self.run.as_ref().map_or_else(|| condition.clone(), |run| run & condition)
    }

    /// A one-bit input, or a constant 1 where the core has no need of it.
    pub fn input_if(&mut self, needed: bool, name: &str, doc: &str) -> Expr {
        if needed && self.run.is_some() { self.input(name, 1, doc) } else { Expr::bool(true) }
    }

    /// An output that only a clocked core has.
    pub fn timing_output(&mut self, name: &str, value: &Expr, doc: &str) {
        if self.run.is_some() {
            self.output(name, value, doc);
        }
    }

    /// `value` a step later, in `NAME_q`.
    pub fn stage(&mut self, name: &str, value: &Expr) -> Expr {
        self.capture(name, &Expr::bool(true), value)
    }

    /// `value` as it was when `condition` last held.
    pub fn capture(&mut self, name: &str, condition: &Expr, value: &Expr) -> Expr {
        if self.run.is_none() || value.as_constant().is_some() {
            return self.wire(format!("{name}_d"), value);
        }
        let register = self.register(format!("{name}_q"), value.width());
        let enable = self.on_step(condition);
        self.when(&register, enable, value);
        register
    }

    /// A one-bit stage that reset clears.
    pub fn pulse(&mut self, name: &str, value: &Expr) -> Expr {
        if self.run.is_none() || value.as_constant().is_some() {
            return self.stage(name, value);
        }
        let state = self.shared_state(name, 1);
        self.flag(&state, false, &Expr::bool(true), value);
        state.head().clone()
    }

    /// Makes a one-bit state start as `after_reset`, and take `value` on the steps with `enable` high.
    ///
    /// It holds through its own LUT. An FPGA's reset waits for the clock enable, so a flip-flop with both
    /// would need `rst` gated into that enable, which is a slow input.
    pub fn flag(&mut self, state: &State, after_reset: bool, enable: &Expr, value: &Expr) {
        let enable = self.on_step(enable);
        for (register, source) in state.chain.iter().zip(std::iter::once(value).chain(&state.chain)) {
            self.reset_to(register, Expr::bool(after_reset));
            self.drive(register, (&enable & source) | (!&enable & register));
        }
    }

    /// `value`, `steps` later.
    pub fn delay(&mut self, name: &str, value: &Expr, steps: usize) -> Expr {
        if self.run.is_none() {
            return value.clone();
        }
        (1..=steps).fold(value.clone(), |value, step| self.stage(&format!("{name}_p{step}"), &value))
    }

    /// `value` after 0, 1, ... `steps` steps, through stages that reset clears.
    pub fn pulse_train(&mut self, name: &str, value: &Expr, steps: usize) -> Vec<Expr> {
        let mut train = vec![value.clone()];
        for step in 1..=steps {
            train.push(self.pulse(&format!("{name}_p{step}"), &train[step - 1]));
        }
        train
    }

    /// Declares `NAME_q`, and behind it a place for each further word that takes turns.
    pub fn state(&mut self, name: &str, width: usize) -> State {
        self.chain(name, width, self.depth)
    }

    /// Declares a loop register that all the words of a frame share.
    pub fn shared_state(&mut self, name: &str, width: usize) -> State {
        self.chain(name, width, 1)
    }

    fn chain(&mut self, name: &str, width: usize, length: usize) -> State {
        let name = |slot| if slot == 0 { format!("{name}_q") } else { format!("{name}_slot{slot}_q") };
        State { chain: (0..length).map(|slot| self.register(name(slot), width)).collect() }
    }

    pub fn reset_state(&mut self, state: &State, value: &Expr) {
        state.chain.iter().for_each(|register| self.reset_to(register, value));
    }

    /// Loads the value of the first branch whose condition holds, and otherwise keeps the word's value.
    pub fn update(&mut self, state: &State, branches: &[(&Expr, &Expr)]) {
        if state.chain.len() > 1 {
            self.shift(state, &Expr::bool(true), &choose(branches, state.tail()));
        } else {
            self.overwrite(state, branches);
        }
    }

    /// As `update`, for a value that nobody reads after a step with no condition. That spares a
    /// multiplexer where words take turns.
    pub fn overwrite(&mut self, state: &State, branches: &[(&Expr, &Expr)]) {
        let Some(((_, otherwise), earlier)) = branches.split_last() else { return };
        let any =
            branches.iter().fold(Expr::bool(state.chain.len() > 1), |any, (condition, _)| any | *condition);
        self.shift(state, &any, &choose(earlier, otherwise));
    }

    /// Moves the whole chain on, behind `value`, on the steps with `enable` high.
    pub fn shift(&mut self, state: &State, enable: &Expr, value: &Expr) {
        self.shift_on(state, &self.on_step(enable), value);
    }

    /// As `shift`, for an `enable` that is high only on steps.
    pub fn shift_on(&mut self, state: &State, enable: &Expr, value: &Expr) {
        self.shift_or_clear(state, enable, &Expr::bool(false), value);
    }

    /// As `shift_on`, but with `clear` high the whole chain takes zeros.
    pub fn shift_or_clear(&mut self, state: &State, enable: &Expr, clear: &Expr, value: &Expr) {
        for (register, source) in state.chain.iter().zip(std::iter::once(value).chain(&state.chain)) {
            self.when(register, enable, clear.select(&Expr::zero(source.width()), source));
        }
    }

    /// Places `module` with the inputs that `nets` has under its ports' names, and puts its outputs there.
    /// An output `X_out` takes the place of `X`.
    pub fn place(&mut self, name: &str, module: &Arc<Module>, nets: &mut Bundle) {
        let (inputs, outputs): (Vec<_>, Vec<_>) =
            module.ports().iter().partition(|port| port.direction == Direction::Input);
        let source = |port: &str| match port {
            "run" => self.run.clone(),
            "run_next" => self.run_next.clone(),
            _ => nets.find(port),
        };
        let inputs: Vec<_> =
            inputs.iter().filter_map(|port| Some((port.name.clone(), source(&port.name)?))).collect();
        let instance = self.instance(name, module, inputs);
        for port in outputs {
            nets.set(port.name.strip_suffix("_out").unwrap_or(&port.name), instance.output(&port.name));
        }
    }
}

fn choose(branches: &[(&Expr, &Expr)], otherwise: &Expr) -> Expr {
    branches.iter().rev().fold(otherwise.clone(), |rest, (condition, value)| condition.select(value, &rest))
}

impl Deref for Unit {
    type Target = ModuleBuilder;

    fn deref(&self) -> &ModuleBuilder {
        &self.module
    }
}

impl DerefMut for Unit {
    fn deref_mut(&mut self) -> &mut ModuleBuilder {
        &mut self.module
    }
}
