//! Polynomials over GF(p) held as integers in base p: the arithmetic from which a field's tables are built.

use crate::CodeError;

/// The most elements that a field may have.
pub(crate) const MAX_FIELD_SIZE: u32 = 1 << 16;

/// `(p, s)` such that `q = p^s` with p prime.
pub(crate) fn prime_power(q: u32) -> Option<(u32, u32)> {
    if !(2..=MAX_FIELD_SIZE).contains(&q) {
        return None;
    }
    let p = (2..=q).find(|&factor| q.is_multiple_of(factor))?;
    let s = q.ilog(p);
    (p.pow(s) == q).then_some((p, s))
}

/// The base-p digits of `value`, lowest first.
pub(crate) fn digits(mut value: u32, p: u32) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let digit = (value != 0).then_some(value % p);
        value /= p;
        digit
    })
}

/// `a + times * b`, digit by digit.
pub(crate) fn add_scaled(p: u32, a: u32, b: u32, times: u32) -> u32 {
    if p == 2 {
        return a ^ (b * (times % 2));
    }
    let (p, times) = (u64::from(p), u64::from(times));
    let (mut a, mut b) = (u64::from(a), u64::from(b));
    let (mut sum, mut place) = (0, 1);
    while a != 0 || b != 0 {
        sum += (a % p + times * (b % p)) % p * place;
        (a, b, place) = (a / p, b / p, place * p);
    }
    sum as u32
}

/// A monic polynomial over GF(p), to reduce by.
#[derive(Clone, Copy)]
pub(crate) struct Modulus {
    p: u32,
    polynomial: u32,
    /// p to the power of the degree.
    size: u32,
}

impl Modulus {
    pub(crate) fn new(p: u32, polynomial: u32) -> Self {
        Self { p, polynomial, size: p.pow(polynomial.ilog(p)) }
    }

    /// `value * x + digit`, reduced.
    fn shift_in(self, value: u32, digit: u32) -> u32 {
        let shifted = u64::from(value) * u64::from(self.p) + u64::from(digit);
        let (lead, rest) = (shifted / u64::from(self.size), shifted % u64::from(self.size));
        if lead == 0 {
            return rest as u32;
        }
        add_scaled(self.p, rest as u32, self.polynomial - self.size, self.p - lead as u32)
    }

    /// The remainder of any polynomial.
    pub(crate) fn reduce(self, value: u32) -> u32 {
        let ascending: Vec<u32> = digits(value, self.p).collect();
        ascending.iter().rev().fold(0, |rest, &digit| self.shift_in(rest, digit))
    }

    fn mul(self, mut a: u32, b: u32) -> u32 {
        let mut product = 0;
        for (place, digit) in digits(b, self.p).enumerate() {
            if place > 0 {
                a = self.shift_in(a, 0);
            }
            if digit != 0 {
                product = add_scaled(self.p, product, a, digit);
            }
        }
        product
    }

    /// The powers of `alpha` from 1 on, if they run through every residue but zero.
    pub(crate) fn all_powers(self, alpha: u32) -> Option<Vec<u16>> {
        let order = self.size as usize - 1;
        let mut powers = vec![1];
        let mut power = alpha;
        while power > 1 && powers.len() < order {
            powers.push(power as u16);
            power = self.mul(power, alpha);
        }
        (power == 1 && powers.len() == order).then_some(powers)
    }

    /// The smallest monic factor, if the polynomial is reducible.
    pub(crate) fn smallest_factor(self) -> Option<u32> {
        let half = self.polynomial.ilog(self.p) / 2;
        (1..=half)
            .flat_map(|degree| self.p.pow(degree)..2 * self.p.pow(degree))
            .find(|&factor| Self::new(self.p, factor).reduce(self.polynomial) == 0)
    }
}

/// A polynomial as `x^4+x+1`.
pub(crate) fn in_powers_of_x(polynomial: u32, p: u32) -> String {
    let term = |(power, digit): (usize, u32)| {
        let factor = if digit == 1 && power > 0 { String::new() } else { digit.to_string() };
        match power {
            0 => factor,
            1 => format!("{factor}x"),
            _ => format!("{factor}x^{power}"),
        }
    };
    let mut terms: Vec<_> = digits(polynomial, p).enumerate().filter(|(_, d)| *d != 0).map(term).collect();
    terms.reverse();
    if terms.is_empty() { "0".into() } else { terms.join("+") }
}

/// A polynomial as its users write it: in hex over GF(2), otherwise in powers of x.
pub(crate) fn spell(polynomial: u32, p: u32) -> String {
    if p == 2 { format!("{polynomial:#x}") } else { in_powers_of_x(polynomial, p) }
}

/// Reads `0x11d`, `285`, `0b100011101` or `x^8+x^4+x^3+x^2+1`.
pub(crate) fn parse(text: &str, p: u32) -> Result<u32, CodeError> {
    let plain = text.to_lowercase().replace("**", "^").replace([' ', '\t', '_', '*'], "");
    let radix = [("0x", 16), ("0b", 2), ("0o", 8)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((plain.strip_prefix(prefix)?, radix)));
    let value = match radix {
        Some((digits, radix)) => u32::from_str_radix(digits, radix).ok(),
        None => plain.parse().ok().or_else(|| parse_terms(&plain, p)),
    };
    value.ok_or_else(|| {
        CodeError::Field(format!(
            "--poly {text:?} is no field polynomial over GF({p}): write it as 0x11d, 285 or \
             x^8+x^4+x^3+x^2+1, with each power once and of degree {} at most",
            MAX_FIELD_SIZE.ilog(p)
        ))
    })
}

fn parse_terms(text: &str, p: u32) -> Option<u32> {
    let mut sum = 0u32;
    for term in text.replace('-', "+-").trim_start_matches('+').split('+') {
        let unsigned = term.strip_prefix('-').unwrap_or(term);
        let (factor, power) = match unsigned.split_once('x') {
            None => (unsigned.parse().ok()?, 0),
            Some((factor, power)) => (
                if factor.is_empty() { 1 } else { factor.parse().ok()? },
                if power.is_empty() { 1 } else { power.strip_prefix('^')?.parse().ok()? },
            ),
        };
        let place = p.checked_pow(power)?;
        if factor >= p || !(sum / place).is_multiple_of(p) {
            return None;
        }
        let digit = if term.starts_with('-') { (p - factor) % p } else { factor };
        sum = sum.checked_add(place.checked_mul(digit)?)?;
    }
    Some(sum)
}
