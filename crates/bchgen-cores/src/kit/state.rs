//! Registers in loops, for one word or for several that take turns.

use bchgen_rtl::Expr;

use super::Unit;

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
        let chain: Vec<_> = (0..length).map(|slot| self.register(name(slot), width)).collect();
        if length > 1 && !std::mem::replace(&mut self.has_chains, true) {
            let doc = format!(
                "{length} words take turns: each X_q is followed by X_slot1_q and so on, which hold the words before"
            );
            self.describe(&chain[1], doc);
        }
        State { chain }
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

    /// As `update` with two branches, each with an `if` of its own. If the first loads a constant, that is a reset which
    /// does not wait for the second's enable, and Yosys then needs no LUT for each bit of a Xilinx flip-flop.
    pub fn preset_or_load(&mut self, state: &State, branches: [(&Expr, &Expr); 2]) {
        if state.chain.len() > 1 {
            return self.update(state, &branches);
        }
        branches.into_iter().for_each(|(condition, value)| self.shift(state, condition, value));
    }

    /// When to load a state that a word keeps from its `start`. The values of words that take turns would circle
    /// for ever, so there it also loads while it is `idle`.
    pub fn start_or_idle(&self, start: &Expr, idle: &Expr) -> Expr {
        if self.depth > 1 { start | idle } else { start.clone() }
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

    /// A register that takes `next` of its word's old value on each beat, or a plain stage if a word is one beat.
    pub fn accumulate(
        &mut self,
        loops: bool,
        name: &str,
        width: usize,
        advance: &Expr,
        next: impl FnOnce(&mut Unit, &Expr) -> Expr,
    ) -> Expr {
        if !loops {
            let value = next(self, &Expr::zero(width));
            return self.stage(name, &value);
        }
        let state = self.state(name, width);
        let value = next(self, state.tail());
        self.shift_on(&state, advance, &value);
        state.head().clone()
    }

    /// Makes a one-bit state start as `after_reset`, and take `value` on the steps with `enable` high.
    pub fn flag(&mut self, state: &State, after_reset: bool, enable: &Expr, value: &Expr) {
        self.reset_state(state, &Expr::bool(after_reset));
        if !self.holds_through_gates {
            return self.shift(state, enable, value);
        }
        let enable = self.on_step(enable);
        for (register, source) in state.chain.iter().zip(std::iter::once(value).chain(&state.chain)) {
            self.drive(register, (&enable & source) | (!&enable & register));
        }
    }

    /// A one-bit stage that reset clears.
    pub fn pulse(&mut self, name: &str, value: &Expr) -> Expr {
        if !self.is_clocked() || value.as_constant().is_some() {
            return self.stage(name, value);
        }
        let state = self.shared_state(name, 1);
        self.flag(&state, false, &Expr::bool(true), value);
        state.head().clone()
    }
}

fn choose(branches: &[(&Expr, &Expr)], otherwise: &Expr) -> Expr {
    branches.iter().rev().fold(otherwise.clone(), |rest, (condition, value)| condition.select(value, &rest))
}
