//! What a solver hands to the search.

use bchgen_rtl::Expr;

use crate::{
    kit::{Context, Field, Record, Unit, signals},
    plan::Plan,
};

/// The length of Berlekamp's shift register.
pub(super) const DEGREE: Field =
    Field { name: "degree", doc: "the number of roots that the search must find" };
pub(super) const UNCORRECTABLE: Field =
    Field { name: "uncorrectable", doc: "the word fails whatever the search finds" };
/// Only for an extended code.
pub(super) const SPARE_DISTANCE: Field =
    Field { name: "spare_distance", doc: "the distance to spare is at least {2, 1}" };

pub(super) const UNLOADING_DOC: &str =
    "coefficients pass, a group a step; each port is named for the last that it carries";

signals! {
    /// The solution of a word's key equation.
    pub(crate) struct Solution {
        /// High for the one step on which the others hold it.
        done: Expr,
        /// Where the solver knows it: `done` comes on the next round.
        finishing: Option<Expr>,
        /// Where the coefficients come one after another: the steps up to `done` on which they do.
        unloading: Option<Expr>,
        /// As [`coefficients`] lists them, without those that are shifted in.
        coefficients: Vec<Expr>,
        record: Record,
    }
}

impl Solution {
    /// High on the steps on which the search takes coefficients.
    pub(super) fn loads_search(&self) -> &Expr {
        self.unloading.as_ref().unwrap_or(&self.done)
    }
}

/// A coefficient that the solver hands to the search.
pub(crate) struct Coefficient {
    pub port: String,
    /// The name of the search's register for it.
    pub term: String,
    /// Its place in this list, by which the plan knows its exponent.
    pub place: usize,
    /// It has no port, and reaches its term through that of the coefficient with this place.
    pub shifts_from: Option<usize>,
    pub doc: String,
}

/// The locator's coefficients, then the evaluator's.
pub(crate) fn coefficients(plan: &Plan) -> Vec<Coefficient> {
    let locator = (0..=plan.equation.degree).map(|i| Coefficient {
        port: format!("locator_{i}"),
        term: format!("term_{i}"),
        place: i,
        shifts_from: plan.shifts_from(i),
        doc: format!("coefficient of x^{i} in the error locator"),
    });
    let evaluator = (0..plan.equation.evaluator_terms()).map(|i| Coefficient {
        port: format!("evaluator_{i}"),
        term: format!("evaluator_term_{i}"),
        place: plan.equation.degree + 1 + i,
        shifts_from: plan.shifts_from(plan.equation.degree + 1 + i),
        doc: format!("coefficient of x^{i} in the error evaluator"),
    });
    locator.chain(evaluator).collect()
}

/// An input of `u` for each coefficient that has a port.
pub(super) fn coefficient_inputs(cx: &Context, u: &mut Unit) -> Vec<Expr> {
    coefficients(cx.plan)
        .iter()
        .filter(|c| c.shifts_from.is_none())
        .map(|c| u.input(&c.port, cx.algebra.bits(), &c.doc))
        .collect()
}

/// What each term of the search loads: its port, or the term behind it.
pub(super) struct Sources {
    pub values: Vec<Expr>,
}

impl Sources {
    pub fn new(cx: &Context, u: &mut Unit, ports: &[Expr]) -> Self {
        let mut ports = ports.iter().cloned();
        let source = |c: &Coefficient| match c.shifts_from {
            Some(_) => Some(u.declare(format!("behind_{}", c.term), cx.algebra.bits())),
            None => ports.next(),
        };
        Self { values: coefficients(cx.plan).iter().filter_map(source).collect() }
    }

    /// Joins the `terms` into shift registers, where the coefficients come one after another.
    pub fn chain(self, cx: &Context, u: &mut Unit, terms: &[Expr]) {
        for (coefficient, value) in coefficients(cx.plan).iter().zip(&self.values) {
            if let Some(behind) = coefficient.shifts_from {
                u.assign(value, &terms[behind]);
            }
        }
    }
}
