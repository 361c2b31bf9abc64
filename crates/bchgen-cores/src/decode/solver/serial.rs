//! Digit-serial multiplication in GF(2^m): Horner's rule over the digits of one factor, the top one first.

use bchgen_rtl::Expr;

use crate::{
    arithmetic::Algebra,
    bits::cleared_unless,
    kit::{Context, Unit},
};

/// How a factor is cut into digits.
pub(super) struct Digits<'a> {
    algebra: &'a Algebra<'a>,
    bits: usize,
}

impl<'a> Digits<'a> {
    pub fn new(cx: &'a Context<'a>, count: usize) -> Self {
        Self { algebra: &cx.algebra, bits: cx.algebra.bits().div_ceil(count) }
    }

    /// The bits of a factor of whole digits.
    pub fn padded_bits(&self) -> usize {
        self.algebra.bits().next_multiple_of(self.bits)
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

    /// The sum of products, each a name, a rotating factor and an operand. It starts on the step after `clear`,
    /// and is complete on that of the last digit.
    pub fn sum_of_products(
        &self,
        u: &mut Unit,
        name: &str,
        products: &[(&str, &Expr, &Expr)],
        clear: &Expr,
    ) -> Expr {
        let partial = u.state(&format!("{name}_partial"), self.algebra.bits());
        let moved = Expr::concat([&Expr::zero(self.bits), partial.tail()]);
        let added = products.iter().fold(Expr::zero(moved.width()), |sum, (what, factor, operand)| {
            sum ^ u
                .wire(format!("{name}_{what}"), operand.carryless_mul(&self.top(factor)))
                .resize(moved.width())
        });
        let sum = u.wire(format!("{name}_sum"), moved ^ added);
        let result = self.algebra.remainder(u, name, &sum, 0);
        u.shift(&partial, &Expr::bool(true), &cleared_unless(&!clear, &result));
        result
    }
}
