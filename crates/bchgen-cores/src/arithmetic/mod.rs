//! A field's arithmetic as circuits. The units are written against [`Algebra`] and know no characteristic.
//!
//! An element is a vector of base-p digits, the lowest first, each in the bits that p - 1 needs.

mod binary;
mod linear;
mod prime;
mod xor_cover;
mod xor_network;

use bchgen_code::{Code, Element, Field, Symbol};
use bchgen_rtl::{Expr, ModuleBuilder};

pub(crate) use self::linear::Combination;
use crate::{
    Error,
    bits::{bits_for, split},
};

/// The inputs of the narrowest and of the widest LUTs for which sums are shared.
pub(crate) type LutInputs = [usize; 2];

fn digit_bits(field: &Field) -> usize {
    bits_for(field.characteristic() as usize - 1)
}

/// The bits of a register that holds an element of `field`.
pub fn element_bits(field: &Field) -> usize {
    digit_bits(field) * field.degree() as usize
}

/// `element` as a register holds it: its base-p digits side by side, the lowest first.
pub fn encode_element(field: &Field, element: Element) -> u64 {
    let p = u64::from(field.characteristic());
    // The cycle model asks for every register on every clock, and base 2 needs no dividing.
    if p == 2 {
        return element.into();
    }
    (0..field.degree()).map(|i| (u64::from(element) / p.pow(i) % p) << (i as usize * digit_bits(field))).sum()
}

/// A linear map over GF(p). `images[output][digit]` is what a 1 in that digit of the input adds to that
/// output, as an integer of `digits` base-p digits.
struct LinearMap {
    digits: usize,
    images: Vec<Vec<Element>>,
    /// The digits of each of the input's terms.
    term_digits: usize,
    /// How many other signals meet each output bit in the LUT before its register.
    addends: usize,
    /// It sets the clock rate, which matters more than its last few LUTs.
    is_critical: bool,
    /// A wire for each output.
    labels: Vec<Label>,
}

/// The name of a wire, and the comment that says which product it is.
struct Label {
    name: String,
    formula: String,
}

impl LinearMap {
    /// A map onto one output.
    fn new(digits: usize, images: Vec<Element>, name: &str, formula: impl Into<String>) -> Self {
        Self {
            digits,
            term_digits: images.len(),
            images: vec![images],
            addends: 0,
            is_critical: false,
            labels: vec![Label { name: name.into(), formula: formula.into() }],
        }
    }
}

/// What differs from one characteristic to another.
trait Arithmetic {
    /// The outputs of `map`. What they share has names that start with `name`.
    fn linear(&self, m: &mut ModuleBuilder, name: &str, input: &Expr, map: &LinearMap) -> Vec<Expr>;
    /// The sum of two vectors of digits.
    fn add(&self, m: &mut ModuleBuilder, name: &str, a: &Expr, b: &Expr) -> Expr;
    /// The bits of an unreduced product. An element, extended with zeros, is its own unreduced form.
    fn product_bits(&self) -> usize;
    /// The unreduced product.
    fn product(&self, m: &mut ModuleBuilder, name: &str, a: &Expr, b: &Expr) -> Expr;
    /// The element that an unreduced product, or a sum of them, stands for.
    fn reduce(&self, m: &mut ModuleBuilder, name: &str, product: &Expr) -> Expr;
    /// The `digits` base-p digits of an integer.
    fn digits(&self, m: &mut ModuleBuilder, name: &str, integer: &Expr, digits: usize) -> Expr;
    /// The integer of `bits` bits that has these digits.
    fn integer(&self, digits: &Expr, bits: usize) -> Expr;
}

/// The field and the alphabet of a code.
pub(crate) struct Algebra<'a> {
    code: &'a Code,
    lut_inputs: LutInputs,
    arithmetic: Box<dyn Arithmetic>,
}

impl<'a> Algebra<'a> {
    /// Sums are shared for LUTs of `lut_inputs` inputs. The modules' names start with `prefix`.
    pub fn new(code: &'a Code, prefix: &str, lut_inputs: LutInputs) -> Result<Self, Error> {
        let arithmetic: Box<dyn Arithmetic> = match code.field().characteristic() {
            2 => Box::new(binary::Binary::new(code.field(), prefix, lut_inputs)?),
            _ => Box::new(prime::OddPrime::new(code.field(), prefix)?),
        };
        Ok(Self { code, lut_inputs, arithmetic })
    }

    pub fn field(&self) -> &'a Field {
        self.code.field()
    }

    pub fn beta(&self, power: i64) -> Element {
        self.code.beta(power)
    }

    /// The bits of an element.
    pub fn bits(&self) -> usize {
        element_bits(self.field())
    }

    pub fn product_bits(&self) -> usize {
        self.arithmetic.product_bits()
    }

    pub fn constant(&self, element: Element) -> Expr {
        Expr::constant(self.bits(), encode_element(self.field(), element))
    }

    /// The integers with a single digit, a 1, among `digits`.
    fn units(&self, digits: usize) -> impl Iterator<Item = Element> + use<> {
        let p = self.field().characteristic();
        (0..digits as u32).map(move |digit| p.pow(digit) as Element)
    }

    fn degree(&self) -> usize {
        self.field().degree() as usize
    }

    /// The sum of two elements, of two unreduced products, or of symbols as digits.
    pub fn add(&self, m: &mut ModuleBuilder, name: &str, a: &Expr, b: &Expr) -> Expr {
        match (is(a, 0), is(b, 0)) {
            (true, _) => b.clone(),
            (_, true) => a.clone(),
            _ => self.arithmetic.add(m, name, a, b),
        }
    }

    /// The unreduced product. A factor that is always 0 or 1 takes no multiplier.
    pub fn product(&self, m: &mut ModuleBuilder, name: &str, a: &Expr, b: &Expr) -> Expr {
        let trivial = [(a, b), (b, a)].into_iter().find(|(factor, _)| is(factor, 0) || is(factor, 1));
        match trivial {
            Some((factor, other)) => other.gated(&factor.bit(0)).resize(self.product_bits()),
            None => self.arithmetic.product(m, name, a, b),
        }
    }

    pub fn reduce(&self, m: &mut ModuleBuilder, name: &str, product: &Expr) -> Expr {
        let low = product.resize(self.bits());
        if low.resize(product.width()) == *product { low } else { self.arithmetic.reduce(m, name, product) }
    }

    pub fn multiply(&self, m: &mut ModuleBuilder, name: &str, a: &Expr, b: &Expr) -> Expr {
        let product = self.product(m, &format!("{name}_mul"), a, b);
        self.reduce(m, name, &product)
    }

    fn symbol_digits(&self) -> usize {
        self.code.q().ilog(self.field().characteristic()) as usize
    }

    /// The bits of a symbol as digits.
    pub fn symbol_digit_bits(&self) -> usize {
        self.symbol_digits() * digit_bits(self.field())
    }

    fn symbol_units(&self) -> Vec<Element> {
        self.units(self.symbol_digits()).map(|symbol| self.code.to_element(symbol)).collect()
    }

    fn symbol_of(&self, member: Element) -> Symbol {
        self.code.to_symbol(member).unwrap_or_default()
    }

    /// Each symbol of a beat as digits.
    pub fn to_digits(&self, m: &mut ModuleBuilder, name: &str, beat: &Expr) -> Vec<Expr> {
        let symbols = split(beat, self.code.symbol_bits());
        let digits = |(lane, symbol)| {
            self.arithmetic.digits(m, &format!("{name}_{lane}"), symbol, self.symbol_digits())
        };
        symbols.iter().enumerate().map(digits).collect()
    }

    /// The beat of the symbols that stand side by side as digits.
    pub fn to_symbols(&self, digits: &Expr) -> Expr {
        let symbols = split(digits, self.symbol_digit_bits());
        Expr::concat(symbols.iter().map(|symbol| self.arithmetic.integer(symbol, self.code.symbol_bits())))
    }
}

fn is(value: &Expr, constant: u64) -> bool {
    value
        .as_constant()
        .is_some_and(|bits| bits.count_ones() == constant as usize && bits.field(0, 1) == constant)
}
