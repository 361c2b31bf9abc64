//! Restates the if / else-if chains of the registers as loads whose order does not matter.

use std::collections::HashMap;

use super::netlist::{Netlist, Next};
use crate::Expr;
use crate::expr::Op;

/// A select that steers this many register bits is worth a branch, which skips the side not taken.
const BITS_FOR_A_BRANCH: usize = 24;

/// A state takes `value` if `guard` is high. The guards of one state exclude each other.
pub(super) struct Update {
    pub state: usize,
    pub guard: Expr,
    pub value: Expr,
}

impl Update {
    /// The guard and the condition, if the value is a select.
    fn choice(&self) -> Option<(&Expr, &Expr)> {
        (*self.value.op() == Op::Select).then(|| (&self.guard, &self.value.operands()[0]))
    }
}

pub(super) fn updates(netlist: &Netlist) -> Vec<Update> {
    let mut whole = Vec::new();
    for (state, logic) in netlist.states.iter().enumerate() {
        let Next::Updates(chain) = &logic.next else { continue };
        let mut unclaimed = Expr::bool(true);
        for (condition, value) in chain {
            whole.push(Update { state, guard: &unclaimed & condition, value: value.clone() });
            unclaimed = unclaimed & !condition;
        }
    }
    let mut steered: HashMap<_, usize> = HashMap::new();
    for update in &whole {
        *steered.entry(update.choice()).or_default() += update.value.width();
    }
    let mut updates = Vec::new();
    for update @ Update { state, guard, value } in &whole {
        let cases = match (update.choice(), value.operands()) {
            (choice @ Some(_), [condition, high, low]) if steered[&choice] >= BITS_FOR_A_BRANCH => {
                vec![(guard & condition, high), (guard & !condition, low)]
            }
            _ => vec![(guard.clone(), value)],
        };
        let changes = cases.into_iter().filter(|(_, value)| value.signal_index() != Some(*state));
        updates.extend(changes.map(|(guard, value)| Update { state: *state, guard, value: value.clone() }));
    }
    updates
}
