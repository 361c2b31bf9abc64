//! The maps that are linear over GF(p): products by constants, their sums, and powers of the characteristic.

use bchgen_code::Element;
use bchgen_rtl::{Expr, ModuleBuilder};

use super::{Algebra, Label, LinearMap};
use crate::bits::split;

/// A longer sum is written in a comment by its first terms and its last.
const MOST_QUOTED_TERMS: usize = 6;
/// The terms of a plain sum that are added at one level of its tree.
const SUM_FAN_IN: usize = 4;

/// About as many as a shared sum takes off a row.
const BITS_IN_A_SHARED_SUM: usize = 3;

/// Sums of products by constants, which share their terms.
pub(crate) struct Combination<'a> {
    /// What the names of their shared parts start with.
    pub name: &'a str,
    pub terms: &'a [Expr],
    /// For each sum, the name of its wire and the factor of each term.
    pub sums: Vec<(String, Vec<Element>)>,
}

impl Algebra<'_> {
    /// Applies `function`, which must be linear over GF(p), to an element. `formula` says what that gives.
    fn map(
        &self,
        m: &mut ModuleBuilder,
        name: &str,
        x: &Expr,
        formula: impl Fn(&str) -> String,
        function: impl Fn(Element) -> Element,
    ) -> Expr {
        let formula = m.text_of(x).map_or_else(String::new, |x| formula(&x));
        let map =
            LinearMap::new(self.degree(), self.units(self.degree()).map(function).collect(), name, formula);
        self.arithmetic.linear(m, name, x, &map).remove(0)
    }

    /// The element that a polynomial over GF(2) stands for, whose lowest bit is that of x^`lowest`.
    pub fn remainder(&self, m: &mut ModuleBuilder, name: &str, polynomial: &Expr, lowest: i64) -> Expr {
        let images = (0..polynomial.width() as i64).map(|bit| self.field().pow(2, lowest + bit)).collect();
        let shift = if lowest == 0 { String::new() } else { format!(" * x^{lowest}") };
        let formula = |text| format!("{text}{shift}, modulo the field polynomial");
        let map = LinearMap::new(
            self.degree(),
            images,
            name,
            m.text_of(polynomial).map_or_else(String::new, formula),
        );
        self.arithmetic.linear(m, name, polynomial, &map).remove(0)
    }

    /// Bits that are all zero just if the field polynomial divides `polynomial`. The primitive element must be x.
    ///
    /// Bit 0 of the remainder of `polynomial` times any power of x is such a check, and so is all of a set whose
    /// powers are independent. The lightest set is far sparser than the bits of one remainder.
    pub fn divisibility_checks(&self, m: &mut ModuleBuilder, name: &str, polynomial: &Expr) -> Expr {
        let (field, width) = (self.field(), polynomial.width() as i64);
        let takes = |power: i64| field.exp(power) & 1;
        let mut weight: i64 = (0..width).map(|bit| i64::from(takes(bit))).sum();
        let mut shifts = Vec::new();
        for shift in 0..i64::from(field.order()) {
            shifts.push((weight, shift));
            weight += i64::from(takes(shift + width)) - i64::from(takes(shift));
        }
        shifts.sort_unstable();
        let mut basis = Vec::new();
        let is_independent = |&shift: &i64| {
            let rest = basis.iter().fold(field.exp(shift), |rest: Element, &known| rest.min(rest ^ known));
            basis.extend((rest != 0).then_some(rest));
            rest != 0
        };
        let chosen: Vec<_> =
            shifts.iter().map(|&(_, shift)| shift).filter(is_independent).take(self.degree()).collect();
        let image = |bit| chosen.iter().rev().fold(0, |image, shift| image << 1 | takes(shift + bit));
        let formula =
            m.text_of(polynomial).map(|text| format!("all zero if the field polynomial divides {text}"));
        let map =
            LinearMap::new(self.degree(), (0..width).map(image).collect(), name, formula.unwrap_or_default());
        let checks = self.arithmetic.linear(m, name, polynomial, &map).remove(0);
        // Checks of one LUT leave time on their clock to start the test for zero.
        let narrow = self.lut_inputs[0];
        let is_short = |shift: &i64| (0..width).filter(|bit| takes(shift + bit) == 1).count() <= narrow;
        if !chosen.iter().all(is_short) {
            return checks;
        }
        let any = |lo: usize| checks.slice(lo, narrow.min(self.degree() - lo)).any();
        Expr::concat((0..self.degree()).step_by(narrow).map(any))
    }

    pub fn scale(&self, m: &mut ModuleBuilder, name: &str, x: &Expr, factor: Element) -> Expr {
        self.scale_into(m, name, x, factor, 0)
    }

    /// As `scale`, where each bit of the product then meets `addends` other signals on its way to a register.
    pub fn scale_into(
        &self,
        m: &mut ModuleBuilder,
        name: &str,
        x: &Expr,
        factor: Element,
        addends: usize,
    ) -> Expr {
        let formula = m.text_of(x).map_or_else(String::new, |x| self.product_text(&x, factor));
        let images = self.units(self.degree()).map(|unit| self.field().mul(unit, factor)).collect();
        let map = LinearMap { addends, ..LinearMap::new(self.degree(), images, name, formula) };
        self.arithmetic.linear(m, name, x, &map).remove(0)
    }

    /// About how many terms a sum of symbols times `factors` has in all its bits, once it shares sums with others.
    pub fn terms_of_sum(&self, factors: &[Element]) -> usize {
        let images: Vec<_> = self.multiples(factors, &self.symbol_units()).collect();
        let terms = |block: &[Element], bit: usize| {
            block.iter().filter(|&&image| image >> bit & 1 == 1).count().div_ceil(BITS_IN_A_SHARED_SUM)
        };
        let of_block = |block| (0..self.degree()).map(|bit| terms(block, bit)).sum::<usize>();
        images.chunks(self.degree()).map(of_block).sum()
    }

    pub fn negate(&self, m: &mut ModuleBuilder, name: &str, x: &Expr) -> Expr {
        self.map(m, name, x, |x| format!("-{x}"), |unit| self.field().neg(unit))
    }

    /// `x` to a power of the characteristic.
    pub fn frobenius(&self, m: &mut ModuleBuilder, name: &str, x: &Expr, exponent: i64) -> Expr {
        self.map(
            m,
            name,
            x,
            |x| format!("{x} to the power of {exponent}"),
            |unit| self.field().pow(unit, exponent),
        )
    }

    /// The sums, where the terms are elements.
    pub fn combine(&self, m: &mut ModuleBuilder, all: Combination) -> Vec<Expr> {
        let is_plain = |factors: &[Element]| {
            self.field().characteristic() == 2 && factors.iter().all(|&factor| factor == 1)
        };
        let weighted = all.sums.iter().filter(|(_, factors)| !is_plain(factors)).cloned().collect();
        let units: Vec<_> = self.units(self.degree()).collect();
        let mut weighted = self.weigh(m, Combination { sums: weighted, ..all }, &units, 0).into_iter();
        let sum = |(name, factors): &(String, Vec<Element>)| match is_plain(factors) {
            true => Some(m.wire(name, plain_sum(all.terms))),
            false => weighted.next(),
        };
        all.sums.iter().filter_map(sum).collect()
    }

    /// The sums, where the terms are symbols, as digits, and each sum then meets `addends` other signals.
    pub fn combine_symbols(&self, m: &mut ModuleBuilder, all: Combination, addends: usize) -> Vec<Expr> {
        self.weigh(m, all, &self.symbol_units(), addends)
    }

    fn weigh(&self, m: &mut ModuleBuilder, all: Combination, units: &[Element], addends: usize) -> Vec<Expr> {
        if all.sums.is_empty() {
            return Vec::new();
        }
        let images = all.sums.iter().map(|(_, factors)| self.multiples(factors, units).collect()).collect();
        let map = LinearMap {
            digits: self.degree(),
            term_digits: units.len(),
            images,
            addends,
            is_critical: false,
            labels: self.labels(m, &all),
        };
        self.arithmetic.linear(m, all.name, &Expr::concat(all.terms), &map)
    }

    /// The sums side by side, where the terms are symbols and the factors lie in the alphabet, so that the sums
    /// are symbols too. Each is to be added to one other. Bits make one vector, which `formula` describes.
    pub fn mix_symbols(&self, m: &mut ModuleBuilder, all: Combination, formula: &str) -> Expr {
        let units = self.symbol_units();
        let row = |(_, factors): &(_, Vec<Element>)| {
            self.multiples(factors, &units).map(|image| self.symbol_of(image)).collect()
        };
        let labels = match self.code.q() {
            2 => vec![Label { name: all.name.into(), formula: formula.into() }],
            _ => self.labels(m, &all),
        };
        let map = LinearMap {
            digits: self.symbol_digits(),
            term_digits: units.len(),
            images: all.sums.iter().map(row).collect(),
            addends: 1,
            // In an encoder of one lane, a few bits of feedback drive all the sums.
            is_critical: all.terms.len() == 1,
            labels,
        };
        Expr::concat(self.arithmetic.linear(m, all.name, &Expr::concat(all.terms), &map))
    }

    /// The negatives of symbols that stand side by side as digits.
    pub fn negate_symbols(&self, m: &mut ModuleBuilder, name: &str, symbols: &Expr) -> Expr {
        if self.field().characteristic() == 2 {
            return symbols.clone();
        }
        let images: Vec<_> =
            self.symbol_units().iter().map(|&unit| self.symbol_of(self.field().neg(unit))).collect();
        let negate = |(lane, symbol): (usize, &Expr)| {
            let name = format!("{name}_{lane}");
            self.arithmetic.linear(
                m,
                &name,
                symbol,
                &LinearMap::new(self.symbol_digits(), images.clone(), &name, ""),
            )
        };
        Expr::concat(split(symbols, self.symbol_digit_bits()).iter().enumerate().flat_map(negate))
    }

    fn multiples<'b>(
        &'b self,
        factors: &'b [Element],
        units: &'b [Element],
    ) -> impl Iterator<Item = Element> + 'b {
        factors.iter().flat_map(move |&factor| units.iter().map(move |&unit| self.field().mul(factor, unit)))
    }

    fn labels(&self, m: &ModuleBuilder, all: &Combination) -> Vec<Label> {
        let name = |(index, term): (usize, &Expr)| match term.as_constant() {
            Some(value) => (!value.is_zero()).then(|| format!("'h{value}")),
            None => Some(m.text_of(term).unwrap_or_else(|| format!("(term {index})"))),
        };
        let terms: Vec<_> = all.terms.iter().enumerate().map(name).collect();
        let label = |(name, factors): &(String, Vec<Element>)| {
            let products = terms.iter().zip(factors).filter(|(_, factor)| **factor != 0);
            let products: Vec<_> =
                products.filter_map(|(term, &factor)| Some((term.as_deref()?, factor))).collect();
            let text = |products: &[(&str, Element)]| {
                products
                    .iter()
                    .map(|&(term, factor)| self.product_text(term, factor))
                    .collect::<Vec<_>>()
                    .join(" + ")
            };
            let formula = match products.len() {
                count if count <= MOST_QUOTED_TERMS => text(&products),
                count => format!("{} + ... + {}", text(&products[..2]), text(&products[count - 1..])),
            };
            Label { name: name.clone(), formula }
        };
        all.sums.iter().map(label).collect()
    }

    fn product_text(&self, term: &str, factor: Element) -> String {
        let (power, order) =
            (i64::from(self.field().log(factor).unwrap_or(0)), i64::from(self.field().order()));
        match power {
            0 => term.into(),
            _ => format!("{term} * a^{}", if 2 * power > order { power - order } else { power }),
        }
    }

    /// A linear map of the field onto the alphabet that leaves the alphabet's members as they are: the
    /// trace, after a factor that gives 1 the trace 1.
    fn projection(&self) -> impl Fn(Element) -> Element {
        let (field, q) = (self.field(), i64::from(self.code.q()));
        let conjugates = (self.degree() / self.symbol_digits()) as u32;
        let trace = move |x| (0..conjugates).fold(0, |sum, i| field.add(sum, field.pow(x, q.pow(i))));
        let factor = self.units(self.degree()).find(|&x| trace(x) != 0).map_or(1, |x| field.div(x, trace(x)));
        move |x| trace(field.mul(factor, x))
    }

    /// The symbol, as digits, that the element `x` stands for if it is in the alphabet.
    pub fn as_symbol(&self, m: &mut ModuleBuilder, name: &str, x: &Expr) -> Expr {
        let project = self.projection();
        let images = self.units(self.degree()).map(|unit| self.symbol_of(project(unit))).collect();
        let map =
            LinearMap::new(self.symbol_digits(), images, name, "the same value as a symbol of the stream");
        self.arithmetic.linear(m, name, x, &map).remove(0)
    }

    /// Whether the element `x` lies outside the alphabet.
    pub fn is_outside_alphabet(&self, m: &mut ModuleBuilder, name: &str, x: &Expr) -> Expr {
        let project = self.projection();
        let formula = |x: &str| format!("the part of {x} that lies outside the alphabet");
        self.map(m, name, x, formula, |unit| self.field().sub(unit, project(unit))).any()
    }
}

/// The sum of elements of GF(2^m), as a tree.
fn plain_sum(terms: &[Expr]) -> Expr {
    let add = |terms: &[Expr]| terms[1..].iter().fold(terms[0].clone(), |sum, term| sum ^ term);
    if terms.len() <= SUM_FAN_IN {
        add(terms)
    } else {
        plain_sum(&terms.chunks(SUM_FAN_IN).map(add).collect::<Vec<_>>())
    }
}
