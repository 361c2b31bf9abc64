//! Arithmetic in GF(2^m) that is shaped for few levels of logic, since no register stands between its steps.

use std::sync::Arc;

use bchgen_code::{Element, Field};
use bchgen_rtl::{Bits, Expr, Module};

use crate::{
    Error,
    bits::split,
    decode::inverter,
    kit::{Block, Context, Staged, Unit},
};

/// The inputs of the LUTs that sums are grouped for. Smaller LUTs lose little by that.
pub(super) const LUT_INPUTS: usize = 6;

/// The XOR of `terms`, as a tree in which `group` of them meet first.
pub(super) fn sum(terms: &[Expr], group: usize) -> Expr {
    let add = |terms: &[Expr]| terms[1..].iter().fold(terms[0].clone(), |sum, term| sum ^ term);
    if terms.len() <= group {
        return add(terms);
    }
    sum(&terms.chunks(group).map(add).collect::<Vec<_>>(), LUT_INPUTS)
}

/// The matrix of a `function` of elements that is linear over GF(2).
fn matrix(field: &Field, function: impl Fn(Element) -> Element) -> Vec<Bits> {
    let images: Vec<_> = (0..field.degree()).map(|bit| function(1 << bit)).collect();
    (0..field.degree()).map(|bit| Bits::from_fn(images.len(), |unit| images[unit] >> bit & 1 == 1)).collect()
}

/// An element times each power of x, ready for products. It is made of the factor that is known first.
pub(super) struct Multiples(Vec<Expr>);

impl Multiples {
    fn terms(&self, factor: &Expr) -> impl Iterator<Item = Expr> {
        let terms = self.0.iter().enumerate().map(|(bit, multiple)| multiple.gated(&factor.bit(bit)));
        terms.filter(|term| *term != Expr::zero(term.width()))
    }

    /// The element times `factor`.
    pub fn times(&self, factor: &Expr) -> Expr {
        sum_of_products(&[(self, factor)])
    }
}

pub(super) fn sum_of_products(products: &[(&Multiples, &Expr)]) -> Expr {
    let terms: Vec<_> = products.iter().flat_map(|(multiples, factor)| multiples.terms(factor)).collect();
    sum(&terms, LUT_INPUTS / 2)
}

/// The modules that the formulas of one decoder share.
pub(super) struct Formulas<'a> {
    field: &'a Field,
    multiples: Arc<Module>,
    inverter: Block<Staged, Staged>,
}

impl<'a> Formulas<'a> {
    pub fn new(cx: &Context<'a>) -> Result<Self, Error> {
        let field = cx.algebra.field();
        let mut u = cx.unit(
            "gf_multiples",
            &format!(
                "An element times each power of x, modulo the field polynomial, {:#x}. Its product with another \
                 element is the sum of those multiples that the other's bits pick.",
                field.polynomial()
            ),
        );
        let element = u.input("element", cx.algebra.bits(), "an element");
        let rows = (0..field.degree()).flat_map(|power| matrix(field, |unit| field.mul(unit, 1 << power)));
        u.output(
            "multiples",
            element.linear(rows.collect()),
            "element * x^0 lowest, then element * x^1, ...",
        );
        Ok(Self { field, multiples: u.finish()?, inverter: inverter::build(cx, 0)? })
    }

    /// The multiples of `element`, in the wire `NAME_multiples`.
    pub fn multiples(&self, top: &mut Unit, name: &str, element: &Expr) -> Multiples {
        let unit = top.instance(format!("{name}_times_x"), &self.multiples, [("element", element.clone())]);
        top.rename_if_free(&unit.output("multiples"), format!("{name}_multiples"));
        Multiples(split(&unit.output("multiples"), element.width()))
    }

    /// `1 / element`, or 0 for 0, in the wire `NAME_inverse`.
    pub fn inverse(&self, top: &mut Unit, name: &str, element: &Expr) -> Expr {
        let given = Staged::new(0, element.clone());
        let inverse = top.place(&format!("invert_{name}"), &self.inverter, &given).into_inner();
        top.rename_if_free(&inverse, format!("{name}_inverse"));
        inverse
    }

    pub fn square(&self, element: &Expr) -> Expr {
        element.linear(matrix(self.field, |unit| self.field.mul(unit, unit)))
    }

    /// The even `y` with `y^2 + y = c`, and whether there is none. The other solution is `y + 1`.
    pub fn solve_quadratic(&self, top: &mut Unit, c: &Expr) -> (Expr, Expr) {
        let field = self.field;
        let mut solutions = vec![None; field.size() as usize];
        for y in (0..field.size()).step_by(2).map(|y| y as Element) {
            solutions[usize::from(field.mul(y, y) ^ y)] = Some(y);
        }
        // The elements that have a solution are those of trace 0, and any other is `stray` plus one of them.
        let trace = Bits::from_fn(c.width(), |bit| solutions[1 << bit].is_none());
        let stray = trace.iter_ones().next().map_or(0, |bit| 1 << bit);
        let solve = |c: Element| solutions[usize::from(c)].or(solutions[usize::from(c) ^ stray]).unwrap_or(0);
        // Where y matters the trace is 0, so a row may take it in if that makes the row shorter.
        let shorter = |row: Bits| {
            let mut other = row.clone();
            other ^= &trace;
            if other.count_ones() < row.count_ones() { other } else { row }
        };
        let rows = matrix(field, solve).into_iter().skip(1).map(shorter).collect();
        let doc = "y^2 + y = c is linear in c. This is the y whose lowest bit is 0, without that bit";
        let y = Expr::concat([Expr::zero(1), top.described_wire("y_upper", c.linear(rows), doc)]);
        (y, top.described_wire("has_no_roots", c.linear(vec![trace]), "the trace of c"))
    }
}
