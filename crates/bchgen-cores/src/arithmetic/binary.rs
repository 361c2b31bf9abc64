//! Arithmetic in GF(2^m).

use std::sync::Arc;

use bchgen_code::Field;
use bchgen_rtl::{Bits, Expr, Module, ModuleBuilder};

use super::{Arithmetic, Label, LinearMap, LutInputs, xor_network};
use crate::Error;

pub(super) struct Binary {
    degree: usize,
    lut_inputs: LutInputs,
    multiplier: Arc<Module>,
    reducer: Arc<Module>,
}

impl Binary {
    pub fn new(field: &Field, prefix: &str, lut_inputs: LutInputs) -> Result<Self, Error> {
        let degree = field.degree() as usize;

        let mut m = ModuleBuilder::new(
            format!("{prefix}_gf_mul"),
            format!(
                "Multiplies two elements of GF(2^{degree}) as polynomials. The product is left unreduced, so \
                 that several can be added, or a register can follow, before {prefix}_gf_reduce."
            ),
        );
        let (a, b) = (m.input("a", degree, "an element"), m.input("b", degree, "an element"));
        m.output("product", a.carryless_mul(&b), "a(x) * b(x)");
        let multiplier = m.finish()?;

        let mut m = ModuleBuilder::new(
            format!("{prefix}_gf_reduce"),
            format!("Reduces a product modulo the field polynomial, {:#x}.", field.polynomial()),
        );
        let product = m.input("product", 2 * degree - 1, "a polynomial");
        let images: Vec<_> = (0..product.width()).map(|power| field.pow(2, power as i64)).collect();
        let map = LinearMap::new(degree, images, "element", "");
        let element = gf2_map(&mut m, "element", &product, &map, lut_inputs).remove(0);
        m.output("element", element, "its remainder");
        Ok(Self { degree, lut_inputs, multiplier, reducer: m.finish()? })
    }
}

/// `map` over GF(2), with the sums that its rows have in common worked out once.
fn gf2_map(
    m: &mut ModuleBuilder,
    name: &str,
    input: &Expr,
    map: &LinearMap,
    lut_inputs: LutInputs,
) -> Vec<Expr> {
    let row =
        |images: &[u16], bit: usize| Bits::from_fn(images.len(), |column| images[column] >> bit & 1 == 1);
    let rows: Vec<_> =
        map.images.iter().flat_map(|images| (0..map.digits).map(|bit| row(images, bit))).collect();
    let network = xor_network::factor(&rows, map.term_digits, map.addends, map.is_critical, lut_inputs)
        .filter(|_| input.as_constant().is_none());
    let mut operand = input.clone();
    if m.text_of(input).is_none() && (network.is_some() || map.labels.len() > 1) {
        operand =
            m.described_wire(format!("{name}_terms"), input, "the terms side by side, the first lowest");
    }
    let rows = match network {
        Some(network) => {
            let doc = "sums of bits that several rows below have in common, a LUT each";
            let shared = m.described_wire(format!("{name}_shared"), operand.linear(network.shared), doc);
            operand = Expr::concat([operand, shared]);
            network.rows
        }
        None => rows,
    };
    let outputs = rows.chunks(rows.len() / map.labels.len()).zip(&map.labels);
    let output = |(rows, label): (&[Bits], &Label)| match operand.linear(rows.to_vec()) {
        same if same == *input => same,
        value => m.described_wire(&label.name, value, &label.formula),
    };
    outputs.map(output).collect()
}

impl Arithmetic for Binary {
    fn linear(&self, m: &mut ModuleBuilder, name: &str, input: &Expr, map: &LinearMap) -> Vec<Expr> {
        gf2_map(m, name, input, map, self.lut_inputs)
    }

    fn add(&self, _: &mut ModuleBuilder, _: &str, a: &Expr, b: &Expr) -> Expr {
        a ^ b
    }

    fn product_bits(&self) -> usize {
        2 * self.degree - 1
    }

    fn product(&self, m: &mut ModuleBuilder, name: &str, a: &Expr, b: &Expr) -> Expr {
        m.instance(name, &self.multiplier, [("a", a.clone()), ("b", b.clone())]).output("product")
    }

    fn reduce(&self, m: &mut ModuleBuilder, name: &str, product: &Expr) -> Expr {
        let element = m
            .instance(format!("{name}_reduce"), &self.reducer, [("product", product.clone())])
            .output("element");
        m.rename_if_free(&element, name);
        element
    }

    fn digits(&self, _: &mut ModuleBuilder, _: &str, integer: &Expr, _: usize) -> Expr {
        integer.clone()
    }

    fn integer(&self, digits: &Expr, _: usize) -> Expr {
        digits.clone()
    }
}
