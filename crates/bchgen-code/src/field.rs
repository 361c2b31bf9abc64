//! GF(p^m) by tables of logarithms.

use std::fmt;
use std::sync::Arc;

use crate::modulus::{self, MAX_FIELD_SIZE, Modulus};
use crate::{CodeError, Element};

/// The polynomials of Lin and Costello, and of MATLAB, for GF(2^3) to GF(2^16).
const BINARY_DEFAULTS: [u32; 14] =
    [0xb, 0x13, 0x25, 0x43, 0x89, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x4443, 0x8003, 0x1100b];

/// A finite field GF(p^m) of at most 2^16 elements, with a chosen primitive element alpha.
///
/// An element is the integer whose base-p digits are its coefficients. The arithmetic may panic on a
/// value of [`size`](Self::size) or more. Clones share their tables.
#[derive(Clone)]
pub struct Field(Arc<Tables>);

struct Tables {
    p: u32,
    m: u32,
    polynomial: u32,
    /// Two periods, so that a sum of two logarithms needs no reduction.
    exp: Vec<Element>,
    log: Vec<u16>,
}

impl Field {
    /// GF(p^m) over its default polynomial, with alpha = x.
    pub fn new(p: u32, m: u32) -> Result<Self, CodeError> {
        Self::with_polynomial(p, Self::default_polynomial(p, m)?, None)
    }

    /// The field of the residues of a monic, irreducible `polynomial` over GF(p). Alpha is x unless given.
    pub fn with_polynomial(p: u32, polynomial: u32, alpha: Option<u32>) -> Result<Self, CodeError> {
        let m = Self::degree_of(p, polynomial)?;
        let (size, modulus) = (p.pow(m), Modulus::new(p, polynomial));
        let name = modulus::spell(polynomial, p);
        if let Some(factor) = modulus.smallest_factor() {
            return Err(CodeError::Field(format!(
                "--poly {name} is reducible ({} divides it), so it gives no field. --poly takes the field's \
                 primitive polynomial with its top term, not the code's generator; the default of degree {m} \
                 is {}",
                modulus::in_powers_of_x(factor, p),
                modulus::spell(Self::default_polynomial(p, m)?, p)
            )));
        }
        let chosen = alpha.unwrap_or_else(|| modulus.reduce(p));
        let Some(powers) = (chosen < size).then(|| modulus.all_powers(chosen)).flatten() else {
            let usable = (1..size).find(|&element| modulus.all_powers(element).is_some()).unwrap_or(1);
            let cause = match alpha {
                Some(alpha) => {
                    format!("--alpha {alpha} is not a primitive element of GF({size}) over {name}")
                }
                None => {
                    format!("--poly {name} is irreducible but not primitive: x does not generate GF({size})")
                }
            };
            return Err(CodeError::Field(format!("{cause}; --alpha {usable} names an element that does")));
        };
        let mut log = vec![0; size as usize];
        for (exponent, &power) in powers.iter().enumerate() {
            log[usize::from(power)] = exponent as u16;
        }
        Ok(Self(Arc::new(Tables { p, m, polynomial, exp: powers.repeat(2), log })))
    }

    /// The polynomial that GF(p^m) takes when none is given.
    pub fn default_polynomial(p: u32, m: u32) -> Result<u32, CodeError> {
        let size = Self::checked_size(p, m)?;
        let primitive = |&polynomial: &u32| {
            let modulus = Modulus::new(p, polynomial);
            modulus.smallest_factor().is_none() && modulus.all_powers(modulus.reduce(p)).is_some()
        };
        let found = match (p, m) {
            (2, 3..) => Some(BINARY_DEFAULTS[m as usize - 3]),
            // Counting down makes it x - g for the least g.
            (_, 1) => (size..2 * size).rev().find(primitive),
            _ => (size..2 * size).find(primitive),
        };
        Ok(found.expect("every finite field has a primitive polynomial"))
    }

    /// The degree of a field polynomial, which must be monic and not too large.
    pub(crate) fn degree_of(p: u32, polynomial: u32) -> Result<u32, CodeError> {
        Self::checked_size(p, 1)?;
        let (m, most) = (polynomial.checked_ilog(p).unwrap_or(0), MAX_FIELD_SIZE.ilog(p));
        if (1..=most).contains(&m) && polynomial / p.pow(m) == 1 {
            return Ok(m);
        }
        Err(CodeError::Field(format!(
            "--poly {} is no field polynomial over GF({p}): it must have degree 1 to {most} and leading \
             coefficient 1. It is the field's polynomial, not the code's generator",
            modulus::spell(polynomial, p)
        )))
    }

    /// p^m, if that is the size of a field that is not too large.
    pub(crate) fn checked_size(p: u32, m: u32) -> Result<u32, CodeError> {
        if modulus::prime_power(p) != Some((p, 1)) {
            return Err(CodeError::Field(format!("{p} is not a prime below {MAX_FIELD_SIZE}")));
        }
        let most = MAX_FIELD_SIZE.ilog(p);
        if !(1..=most).contains(&m) {
            return Err(CodeError::Field(format!(
                "--m {m} is out of range: a field has at most {MAX_FIELD_SIZE} elements, so m is 1 to {most}"
            )));
        }
        Ok(p.pow(m))
    }

    /// The prime p.
    #[inline]
    pub fn characteristic(&self) -> u32 {
        self.0.p
    }

    /// The degree m over GF(p).
    #[inline]
    pub fn degree(&self) -> u32 {
        self.0.m
    }

    /// The number of elements, p^m.
    #[inline]
    pub fn size(&self) -> u32 {
        self.0.log.len() as u32
    }

    /// The order of alpha, p^m - 1.
    #[inline]
    pub fn order(&self) -> u32 {
        self.size() - 1
    }

    /// The field polynomial, leading term included, as the integer of its base-p digits.
    pub fn polynomial(&self) -> u32 {
        self.0.polynomial
    }

    /// The primitive element.
    pub fn alpha(&self) -> Element {
        self.0.exp[1]
    }

    /// Whether alpha is the residue of x.
    pub(crate) fn alpha_is_x(&self) -> bool {
        Modulus::new(self.0.p, self.0.polynomial).reduce(self.0.p) == u32::from(self.alpha())
    }

    /// `a + b`.
    #[inline]
    pub fn add(&self, a: Element, b: Element) -> Element {
        if self.0.p == 2 { a ^ b } else { modulus::add_scaled(self.0.p, a.into(), b.into(), 1) as Element }
    }

    /// `a - b`.
    #[inline]
    pub fn sub(&self, a: Element, b: Element) -> Element {
        self.add(a, self.neg(b))
    }

    /// `-a`.
    #[inline]
    pub fn neg(&self, a: Element) -> Element {
        if self.0.p == 2 { a } else { self.mul(a, (self.0.p - 1) as Element) }
    }

    /// `a * b`.
    #[inline]
    pub fn mul(&self, a: Element, b: Element) -> Element {
        if a == 0 || b == 0 { 0 } else { self.0.exp[self.index(a) + self.index(b)] }
    }

    /// `a / b`. Panics if `b` is zero.
    #[inline]
    pub fn div(&self, a: Element, b: Element) -> Element {
        assert!(b != 0, "division by zero in {self}");
        if a == 0 { 0 } else { self.0.exp[self.index(a) + self.order() as usize - self.index(b)] }
    }

    /// `1 / a`. Panics if `a` is zero.
    #[inline]
    pub fn inv(&self, a: Element) -> Element {
        self.div(1, a)
    }

    /// `a` to any power, with 0^0 = 1. Panics on a negative power of zero.
    pub fn pow(&self, a: Element, exponent: i64) -> Element {
        match self.log(a) {
            Some(log) => self.exp(i64::from(log) * (exponent % i64::from(self.order()))),
            None if exponent < 0 => self.inv(0),
            None => Element::from(exponent == 0),
        }
    }

    /// Alpha to any power.
    #[inline]
    pub fn exp(&self, exponent: i64) -> Element {
        self.0.exp[exponent.rem_euclid(self.order().into()) as usize]
    }

    /// The power of alpha that gives `a`, below [`order`](Self::order); none for zero.
    #[inline]
    pub fn log(&self, a: Element) -> Option<u32> {
        (a != 0).then(|| self.index(a) as u32)
    }

    /// The powers of alpha through two periods, to be indexed by a sum of two logarithms.
    #[inline]
    pub(crate) fn powers(&self) -> &[Element] {
        &self.0.exp
    }

    #[inline]
    fn index(&self, a: Element) -> usize {
        self.0.log[usize::from(a)].into()
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        let identity = |field: &Self| (field.characteristic(), field.polynomial(), field.alpha());
        identity(self) == identity(other)
    }
}

impl Eq for Field {}

/// `GF(2^8)`, or `GF(7)` for a prime field.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&field_name(self.0.p, self.0.m))
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} over {}, alpha = {}", modulus::spell(self.0.polynomial, self.0.p), self.alpha())
    }
}

pub(crate) fn field_name(p: u32, m: u32) -> String {
    if m == 1 { format!("GF({p})") } else { format!("GF({p}^{m})") }
}
