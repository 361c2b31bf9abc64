//! One field of each size stands for all its polynomials.
//!
//! Fields of one size differ only in the names of their elements. So to try another polynomial, the symbols are
//! [embedded](Embedding) in the default field, and no tables are built.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use bchgen_code::{Code, Element, Field, Symbol};

use super::binary::BinaryPolynomial;

pub(super) const DEGREES: RangeInclusive<usize> = 2..=16;

/// A power of the default field's alpha, by its exponent.
pub(super) type Exponent = usize;

/// GF(2^m) over its default polynomial. A polynomial is a slice of elements, from x^0 up.
pub(super) struct RootField {
    pub(super) degree: usize,
    /// 2^m - 1.
    pub(super) order: usize,
    /// Two periods and then zeros, at which the logarithm of zero points. So a product needs no branch.
    exp: Box<[Element]>,
    log: Box<[u32]>,
    /// The least exponent of each set of conjugates.
    leaders: Vec<Exponent>,
}

impl RootField {
    pub(super) fn of_degree(degree: usize) -> &'static Self {
        static FIELDS: [OnceLock<RootField>; *DEGREES.end() + 1] = [const { OnceLock::new() }; _];
        FIELDS[degree].get_or_init(|| {
            let field = Field::new(2, degree as u32).expect("every degree has a default field");
            let order = field.order() as usize;
            let mut exp = (0..order).map(|power| field.exp(power as i64)).collect::<Vec<_>>().repeat(2);
            exp.resize(3 * order + 1, 0);
            let log =
                (0..=order).map(|value| field.log(value as Element).unwrap_or(2 * order as u32)).collect();
            let mut field = Self { degree, order, exp: exp.into(), log, leaders: Vec::new() };
            field.leaders = (0..order).filter(|&power| field.is_leader(power)).collect();
            field
        })
    }

    pub(super) fn power(&self, exponent: Exponent) -> Element {
        self.exp[exponent % self.order]
    }

    pub(super) fn mul(&self, a: Element, b: Element) -> Element {
        if b == 0 { 0 } else { self.exp[(self.log[usize::from(a)] + self.log[usize::from(b)]) as usize] }
    }

    /// The exponent of `a / b`, neither of which is zero.
    pub(super) fn ratio(&self, a: Element, b: Element) -> Exponent {
        (self.log[usize::from(a)] as usize + self.order - self.log[usize::from(b)] as usize) % self.order
    }

    /// The exponents of an element's squares, its own first.
    pub(super) fn conjugates(&self, first: Exponent) -> impl Iterator<Item = Exponent> + use<> {
        let order = self.order;
        let double = move |power: usize| if 2 * power < order { 2 * power } else { 2 * power - order };
        std::iter::successors(Some(first), move |&power| Some(double(power)).filter(|&next| next != first))
    }

    pub(super) fn is_leader(&self, exponent: Exponent) -> bool {
        self.conjugates(exponent).all(|other| other >= exponent)
    }

    /// The order of an element.
    pub(super) fn period(&self, exponent: Exponent) -> usize {
        let (mut divisor, mut rest) = (self.order, exponent);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        self.order / divisor
    }

    /// The least power of one element that is another, if any is.
    pub(super) fn logarithm(&self, base: Exponent, value: Exponent) -> Option<usize> {
        (0..self.period(base)).find(|power| power * base % self.order == value)
    }

    pub(super) fn value_at(&self, polynomial: &[Element], point: Exponent) -> Element {
        let (mut sum, mut power) = (0, 0);
        for &coefficient in polynomial {
            sum ^= self.exp[self.log[usize::from(coefficient)] as usize + power];
            power += point;
            power -= if power >= self.order { self.order } else { 0 };
        }
        sum
    }

    /// The roots other than zero.
    pub(super) fn roots(&self, polynomial: &[Element]) -> Vec<Exponent> {
        // Most of a search is spent here. An unoptimised build would call an iterator for each point.
        let (order, mut values) = (self.order, vec![0; self.order].into_boxed_slice());
        for (degree, &coefficient) in polynomial.iter().enumerate().filter(|term| *term.1 != 0) {
            let (step, mut power) = (degree % order, self.log[usize::from(coefficient)] as usize);
            let mut point = 0;
            while point < order {
                values[point] ^= self.exp[power];
                power += step;
                power -= if power >= order { order } else { 0 };
                point += 1;
            }
        }
        values.iter().enumerate().filter(|value| *value.1 == 0).map(|value| value.0).collect()
    }

    /// One of each set of conjugate roots of a polynomial over GF(2).
    pub(super) fn binary_roots(&self, bits: &[Symbol]) -> Vec<Exponent> {
        // The roots in this field are those of x^order + 1, and a division is cheaper than trying each.
        let common = BinaryPolynomial::cycle(self.order).gcd(BinaryPolynomial::new(bits)).coefficients();
        let points = self.leaders.iter().copied().filter(|_| common.len() > 1);
        points.filter(|&point| self.value_at(&common, point) == 0).collect()
    }

    pub(super) fn gcd(&self, mut a: Vec<Element>, mut b: Vec<Element>) -> Vec<Element> {
        let trim =
            |p: &mut Vec<Element>| p.truncate(p.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
        trim(&mut a);
        trim(&mut b);
        while let Some(&lead) = b.last() {
            while let Some(shift) = a.len().checked_sub(b.len()) {
                let multiples = &self.exp[self.ratio(a[a.len() - 1], lead)..];
                for (a, &b) in a[shift..].iter_mut().zip(&b) {
                    *a ^= multiples[self.log[usize::from(b)] as usize];
                }
                trim(&mut a);
            }
            std::mem::swap(&mut a, &mut b);
        }
        a
    }

    pub(super) fn product(&self, a: &[Element], b: &[Element]) -> Vec<Element> {
        let mut product = vec![0; a.len() + b.len() - 1];
        for (shift, &factor) in b.iter().enumerate().filter(|term| *term.1 != 0) {
            product[shift..].iter_mut().zip(a).for_each(|(sum, &a)| *sum ^= self.mul(a, factor));
        }
        product
    }

    /// An embedding for each irreducible polynomial of this degree, the default first.
    pub(super) fn embeddings(&'static self) -> impl Iterator<Item = Embedding> {
        self.leaders.iter().filter_map(move |&x| Embedding::new(self, x))
    }
}

/// The symbols of a field with any polynomial, as elements of the default field.
#[derive(Clone, Copy)]
pub(super) struct Embedding {
    pub(super) field: &'static RootField,
    /// What x, a root of that polynomial, is here.
    pub(super) x: Exponent,
    /// What each bit of a symbol is.
    basis: [Element; *DEGREES.end()],
    pub(super) is_dual: bool,
}

impl Embedding {
    /// None if `x` lies in a smaller field.
    pub(super) fn new(field: &'static RootField, x: Exponent) -> Option<Self> {
        let basis = std::array::from_fn(|bit| field.power(bit * x));
        (field.conjugates(x).count() == field.degree).then_some(Self { field, x, basis, is_dual: false })
    }

    /// The symbols of the default field, or bits.
    pub(super) fn identity(field: &'static RootField) -> Self {
        Self::new(field, 1).expect("alpha generates its field")
    }

    /// The symbols of a Reed-Solomon code.
    pub(super) fn of(code: &Code) -> Self {
        let (field, polynomial) = (RootField::of_degree(code.symbol_bits()), code.field().polynomial());
        let bits: Vec<_> = (0..=field.degree).map(|power| (polynomial >> power & 1) as Symbol).collect();
        let plain = Self::new(field, field.binary_roots(&bits)[0]).expect("the polynomial is irreducible");
        let basis = std::array::from_fn(|bit| plain.element(code.to_element(1 << (bit % field.degree))));
        Self { basis, is_dual: code.basis() == bchgen_code::Basis::CcsdsDual, ..plain }
    }

    /// The roots of the default polynomial are alpha and its squares.
    pub(super) fn has_default_polynomial(&self) -> bool {
        self.x.is_power_of_two()
    }

    pub(super) fn element(&self, symbol: Symbol) -> Element {
        let (mut sum, mut rest) = (0, symbol);
        while rest != 0 {
            sum ^= self.basis[rest.trailing_zeros() as usize];
            rest &= rest - 1;
        }
        sum
    }

    pub(super) fn elements(&self, symbols: &[Symbol]) -> Vec<Element> {
        if self.x == 1 {
            symbols.to_vec()
        } else {
            symbols.iter().map(|&symbol| self.element(symbol)).collect()
        }
    }

    /// The exponent of a symbol other than zero.
    pub(super) fn exponent(&self, symbol: Symbol) -> Exponent {
        self.field.log[usize::from(self.element(symbol))] as usize
    }

    /// The symbol that is alpha where x is not primitive: the least one that is.
    pub(super) fn other_alpha(&self) -> Option<Symbol> {
        let is_primitive = |exponent| self.field.period(exponent) == self.field.order;
        if is_primitive(self.x) {
            return None;
        }
        (3..=self.field.order as Symbol).find(|&symbol| is_primitive(self.exponent(symbol)))
    }

    /// The field polynomial, as an integer.
    pub(super) fn polynomial(&self) -> u32 {
        let factors = self.field.conjugates(self.x).map(|root| [self.field.power(root), 1]);
        let product = factors.fold(vec![1], |product, factor| self.field.product(&product, &factor));
        product.iter().rev().fold(0, |bits, &bit| bits << 1 | u32::from(bit))
    }
}
