//! Clock enables that come straight from a flip-flop.
//!
//! An enable of many registers travels on a global net, and one gate in front of that already sets the
//! clock rate. So `run && condition` is worked out a clock ahead.

use bchgen_rtl::Expr;

use super::{State, Unit};

/// A condition that many registers load on.
pub(crate) struct Strobe {
    pub level: Expr,
    /// `run && level`, where that is a register.
    enable: Option<Expr>,
}

impl Unit {
    /// A register that equals `run && level`, where `level` takes `next` on each step.
    pub fn enable(&mut self, name: &str, level: &Expr, next: &Expr) -> Expr {
        let run = self.on_step(&Expr::bool(true));
        let run_next = match self.enables.run_next.clone() {
            Some(run_next) => run_next,
            None => self.enable_input("run_next", "`run` on the next clock"),
        };
        let register = self.register(format!("{name}_q"), 1);
        self.describe(&register, "worked out a clock ahead, since no gate may precede a wide clock enable");
        self.drive(&register, &run_next & run.select(next, level));
        self.enables.run_next = Some(run_next);
        register
    }

    /// `value`, a round later.
    pub fn next_round(&mut self, name: &str, value: &Expr) -> Expr {
        if value.as_constant().is_some() {
            return value.clone();
        }
        let state = self.state(name, value.width());
        self.shift(&state, &Expr::bool(true), value);
        state.tail().clone()
    }

    /// As `next_round`, for one bit that reset clears.
    pub fn pulse_next_round(&mut self, name: &str, value: &Expr) -> Expr {
        let state = self.state(name, 1);
        self.flag(&state, false, &Expr::bool(true), value);
        state.tail().clone()
    }

    /// The condition that `ahead` announces a round before. It is unknown for a round after reset.
    pub fn strobe(&mut self, name: &str, ahead: &Expr) -> Strobe {
        let level = self.next_round(name, ahead);
        let registered = self.depth == 1 && level.as_constant().is_none();
        let enable = registered.then(|| self.enable(&format!("{name}_enable"), &level, ahead));
        Strobe { level, enable }
    }

    /// The strobe, on a clock that is a step.
    pub fn on_strobe(&self, strobe: &Strobe) -> Expr {
        strobe.enable.clone().unwrap_or_else(|| self.on_step(&strobe.level))
    }

    /// Loads `value` on the strobe, and otherwise keeps the word's value.
    pub fn load(&mut self, state: &State, strobe: &Strobe, value: &Expr) {
        match &strobe.enable {
            Some(enable) => self.shift_on(state, enable, value),
            None => self.shift(state, &Expr::bool(true), &strobe.level.select(value, state.tail())),
        }
    }
}
