//! A module under the core's one clock enable, and its pipeline registers.

use std::{
    ops::{Deref, DerefMut},
    sync::Arc,
};

use bchgen_rtl::{Expr, Module, ModuleBuilder};

use super::signals;
use crate::Error;

signals! {
    /// The core's clock enable, as far as a unit has use for it.
    #[derive(Default)]
    pub(crate) struct Enables {
        run: Option<Expr>,
        /// `run` on the next clock.
        run_next: Option<Expr>,
    }
}

impl Enables {
    /// Those of a core that never stalls. Every clock is a step, so all that reads them folds away.
    pub fn always() -> Self {
        Self { run: Some(Expr::bool(true)), run_next: Some(Expr::bool(true)) }
    }
}

/// A module whose registers move only while `run` is high. With no `run`, its stages are plain wires.
pub(crate) struct Unit {
    module: ModuleBuilder,
    pub enables: Enables,
    /// In a top module, low while the ports must not show `tready` or `tvalid`.
    pub handshakes_allowed: Expr,
    /// The words that take turns in its loops.
    pub(super) depth: usize,
    /// Its flags and cyclic counters hold through gates, and have no enable.
    pub holds_through_gates: bool,
    /// A comment has explained the registers in which words take turns.
    pub(super) has_chains: bool,
}

impl Unit {
    pub(super) fn new(module: ModuleBuilder, depth: usize) -> Self {
        Self {
            module,
            enables: Enables::default(),
            handshakes_allowed: Expr::bool(true),
            depth,
            holds_through_gates: false,
            has_chains: false,
        }
    }

    pub(super) fn is_clocked(&self) -> bool {
        self.enables.run.is_some()
    }

    pub fn finish(self) -> Result<Arc<Module>, Error> {
        Ok(self.module.finish()?)
    }

    /// `condition`, on a clock that is a step.
    pub fn on_step(&self, condition: &Expr) -> Expr {
        self.enables.run.as_ref().map_or_else(|| condition.clone(), |run| run & condition)
    }

    /// A one-bit input, or a constant 1 where the core has no need of it.
    pub fn input_if(&mut self, needed: bool, name: &str, doc: &str) -> Expr {
        if needed && self.is_clocked() { self.input(name, 1, doc) } else { Expr::bool(true) }
    }

    /// An output that only a clocked core has. In another it is a constant 1.
    pub fn timing_output(&mut self, name: &str, value: &Expr, doc: &str) -> Expr {
        if self.is_clocked() { self.output(name, value, doc) } else { Expr::bool(true) }
    }

    /// An input for a value that changes from beat to beat, or the constant that it is in a core without a clock.
    pub fn input_like(&mut self, name: &str, given: &Expr, doc: &str) -> Expr {
        if self.is_clocked() { self.input(name, given.width(), doc) } else { given.clone() }
    }

    /// `value` a step later, in `NAME_q`.
    pub fn stage(&mut self, name: &str, value: &Expr) -> Expr {
        self.capture(name, &Expr::bool(true), value)
    }

    /// `value` as it was when `condition` last held.
    pub fn capture(&mut self, name: &str, condition: &Expr, value: &Expr) -> Expr {
        if !self.is_clocked() || value.as_constant().is_some() {
            let wire = self.wire(format!("{name}_d"), value);
            if wire != *value {
                self.rename_if_free(&wire, name);
            }
            return wire;
        }
        let register = self.register(format!("{name}_q"), value.width());
        let enable = self.on_step(condition);
        self.when(&register, enable, value);
        register
    }

    /// `value`, `steps` later.
    pub fn delay(&mut self, name: &str, value: &Expr, steps: usize) -> Expr {
        if !self.is_clocked() {
            return value.clone();
        }
        (1..=steps).fold(value.clone(), |value, step| self.stage(&format!("{name}_p{step}"), &value))
    }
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
