//! Digit-serial multiplication in GF(2^m): Horner's rule over the digits of one factor, the top one first.

use std::sync::Arc;

use bchgen_rtl::{Expr, Module};

use crate::{
    Error,
    bits::cleared_unless,
    kit::{Context, Unit},
};

/// How a factor is cut into digits.
pub(super) struct Digits<'a> {
    cx: &'a Context<'a>,
    bits: usize,
}

impl<'a> Digits<'a> {
    pub fn new(cx: &'a Context<'a>, count: usize) -> Self {
        Self { cx, bits: cx.algebra.bits().div_ceil(count) }
    }

    /// The bits of a factor of whole digits.
    pub fn padded_bits(&self) -> usize {
        self.cx.algebra.bits().next_multiple_of(self.bits)
    }

    fn top(&self, factor: &Expr) -> Expr {
        factor.slice(factor.width() - self.bits, self.bits)
    }

    /// `factor` with its next digit on top. It is back in place after a whole product.
    pub fn rotated(&self, factor: &Expr) -> Expr {
        match factor.width() - self.bits {
            0 => factor.clone(),
            rest => Expr::concat([self.top(factor), factor.slice(0, rest)]),
        }
    }

    /// The sum of products, each of a rotating factor and an operand. It starts on the step after `clear`, and is
    /// complete on that of the last digit.
    pub fn sum_of_products(
        &self,
        u: &mut Unit,
        name: &str,
        products: &[(&Expr, &Expr)],
        clear: &Expr,
    ) -> Result<Expr, Error> {
        let partial = u.state(&format!("{name}_partial"), self.cx.algebra.bits());
        let mut inputs = vec![("partial".to_owned(), partial.tail().clone())];
        for (index, &(factor, operand)) in products.iter().enumerate() {
            inputs.push((format!("digit_{index}"), self.top(factor)));
            inputs.push((format!("operand_{index}"), operand.clone()));
        }
        let inputs = inputs.iter().map(|(port, value)| (port.as_str(), value.clone()));
        let sum = u.instance(format!("{name}_step"), &self.step(products.len())?, inputs).output("sum");
        u.rename_if_free(&sum, name);
        u.shift(&partial, &Expr::bool(true), &cleared_unless(&!clear, &sum));
        Ok(sum)
    }

    /// The module that adds a digit's share of so many `products` to a partial sum.
    fn step(&self, products: usize) -> Result<Arc<Module>, Error> {
        let (algebra, digit_bits) = (&self.cx.algebra, self.bits);
        let description =
            "One step of digit-serial multiplication, by Horner's rule over the digits of one factor.";
        let mut m = self.cx.top("gf_mul_step", description);
        let partial = m.input("partial", algebra.bits(), "the sum for the higher digits");
        let moved = Expr::concat([&Expr::zero(digit_bits), &partial]);
        let added = (0..products).fold(Expr::zero(moved.width()), |sum, index| {
            let digit = m.input(format!("digit_{index}"), digit_bits, "the next digit of a factor");
            let operand = m.input(format!("operand_{index}"), algebra.bits(), "the other factor");
            sum ^ m.wire(format!("product_{index}"), operand.carryless_mul(&digit)).resize(moved.width())
        });
        let unreduced = m.wire("unreduced", moved ^ added);
        let sum = algebra.remainder(&mut m, "reduced", &unreduced, 0);
        m.output("sum", sum, format!("partial * x^{digit_bits} + each digit * its operand"));
        m.finish()
    }
}
