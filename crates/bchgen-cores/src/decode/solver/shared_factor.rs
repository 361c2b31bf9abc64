//! Several products in GF(2^m) with one factor in common. They share its multiples, and need no reducing.

use bchgen_rtl::Expr;

use crate::{
    Error,
    bits::split,
    kit::{Context, Unit},
};

/// Each of `addends` plus `factor` times its one of `operands`.
pub(super) fn add_products(
    cx: &Context,
    u: &mut Unit,
    addends: &[Expr],
    factor: &Expr,
    operands: &[Expr],
) -> Result<Vec<Expr>, Error> {
    let (bits, lanes) = (cx.algebra.bits(), addends.len());
    let description = format!(
        "Adds one factor times an operand to each of {lanes} elements. A product is the sum of those multiples of the \
         factor that the operand's bits pick. {}",
        cx.notation()
    );
    let mut m = cx.top("gf_mul_shared", &description);
    let common = m.input("factor", bits, "an element");
    let mut elements = |name| split(&m.input(name, lanes * bits, "elements side by side"), bits);
    let (added, picking) = (elements("addends"), elements("operands"));
    let multiples: Vec<_> = (0..bits)
        .map(|power| cx.algebra.scale(&mut m, &format!("factor_times_x{power}"), &common, 1 << power))
        .collect();
    let sum = |(lane, (addend, operand)): (usize, (Expr, Expr))| {
        let terms = multiples.iter().enumerate().map(|(power, multiple)| multiple.gated(&operand.bit(power)));
        m.wire(format!("sum_{lane}"), terms.fold(addend, |sum, term| sum ^ term))
    };
    let sums: Vec<_> = added.into_iter().zip(picking).enumerate().map(sum).collect();
    m.output("sums", Expr::concat(sums), "each addend + factor * its operand");

    let inputs = [
        ("factor", factor.clone()),
        ("addends", Expr::concat(addends)),
        ("operands", Expr::concat(operands)),
    ];
    Ok(split(&u.instance("cells", &m.finish()?, inputs).output("sums"), bits))
}
