//! The ways in which standards and textbooks print a generator polynomial.

use bchgen_code::{Element, Symbol};

use crate::formats::number;
use crate::identify::field::RootField;

/// Far above any standard's, and low enough for the search to be quick.
const HIGHEST_DEGREE: usize = 4096;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const ELLIPSIS: &str = "...";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coefficient {
    Number(Symbol),
    /// Of alpha.
    Power(i64),
}

/// A coefficient and its power of x.
type Term = (Coefficient, usize);
const ONE: Coefficient = Coefficient::Number(1);

/// One way to read the text: a product of sums of terms.
pub(super) struct Spelling {
    /// What tells it from the other ways.
    pub(super) name: &'static str,
    factors: Vec<Vec<Term>>,
}

impl Spelling {
    fn of_coefficients(name: &'static str, ascending: impl Iterator<Item = Coefficient>) -> Self {
        Self {
            name,
            factors: vec![ascending.zip(0..).filter(|term| term.0 != Coefficient::Number(0)).collect()],
        }
    }

    fn coefficients(&self) -> impl Iterator<Item = Coefficient> {
        self.factors.iter().flatten().map(|term| term.0)
    }

    pub(super) fn degree(&self) -> usize {
        self.factors.iter().map(|factor| top(factor)).sum()
    }

    pub(super) fn has_powers_of_alpha(&self) -> bool {
        self.coefficients().any(|coefficient| matches!(coefficient, Coefficient::Power(_)))
    }

    /// Whether GF(2^m) has its numbers, and room for its roots.
    pub(super) fn fits(&self, m: usize) -> bool {
        let is_outside =
            |coefficient| matches!(coefficient, Coefficient::Number(value) if usize::from(value) >> m > 0);
        self.degree() + 1 < 1 << m && !self.coefficients().any(is_outside)
    }

    /// The polynomial, from x^0 up.
    pub(super) fn expand(&self, field: &RootField, element: impl Fn(Coefficient) -> Element) -> Vec<Element> {
        self.factors.iter().fold(vec![1], |product, terms| {
            let mut factor = vec![0; top(terms) + 1];
            terms.iter().for_each(|&(coefficient, power)| factor[power] ^= element(coefficient));
            field.product(&product, &factor)
        })
    }
}

fn top(terms: &[Term]) -> usize {
    terms.iter().map(|term| term.1).max().unwrap_or(0)
}

/// The start of the text, for a message.
pub(super) fn shown(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { ELLIPSIS } else { "" })
}

/// The ways to read a text, the likeliest first.
pub(super) fn parse(text: &str, is_binary: bool) -> Result<Vec<Spelling>, String> {
    let text = plain(text);
    let values: Vec<_> =
        text.split([' ', ',', ';', '[', ']', '(', ')']).filter(|value| !value.is_empty()).collect();
    let spellings = match (text.contains('+'), is_binary) {
        (true, _) => {
            product(&text.replace(' ', "")).map(|factors| vec![Spelling { name: "a polynomial", factors }])
        }
        (false, true) => powers(&values).map(|only| vec![only]).or_else(|| digits(&values.concat())),
        (false, false) => list(&values),
    };
    let forms = match is_binary {
        true => "x^8+x^7+x^6+x^4+1, (x^4+x+1)(x^4+x^3+x^2+x+1), 0x1d1, 0o721 or 0b111010001",
        false => "1,3,1,2,3 or x^4+a^3x^3+x^2+ax+a^3, or (x+a^0)(x+a^1)...(x+a^15)",
    };
    let mut spellings = spellings.ok_or(format!("this is no polynomial; write it as {forms}"))?;
    if is_binary && spellings.iter().any(|spelling| spelling.coefficients().any(|c| c != ONE)) {
        return Err(
            "a binary code's generator has no coefficient but 0 and 1; for Reed-Solomon, name the code rs"
                .into(),
        );
    }
    spellings.retain(|spelling| (1..=HIGHEST_DEGREE).contains(&spelling.degree()));
    if spellings.is_empty() {
        Err(format!("its degree must be 1 to {HIGHEST_DEGREE}"))
    } else {
        Ok(spellings)
    }
}

/// The text without its `g(x) =` and its typesetting. In characteristic 2, minus is plus.
fn plain(text: &str) -> String {
    let mut text = text.rsplit('=').next().unwrap_or(text).to_lowercase().replace("**", "^");
    let dots = ["\\cdots", "\\ldots", "\\dots", "…", "⋯", ". . ."].map(|spelt| (spelt, ELLIPSIS));
    let alphas = ["\\alpha", "alpha", "α", "\\lambda", "lambda", "λ"].map(|spelt| (spelt, "a"));
    let unseen = ["\\cdot", "{", "}", "$", "*", "·", "×", "_"].map(|spelt| (spelt, ""));
    let signs = [("−", "-"), ("–", "-"), ("⁻", "-"), ("⊕", "+"), ("-", "+"), ("^+", "^-")];
    for (spelt, meant) in dots.into_iter().chain(alphas).chain(unseen).chain(signs) {
        text = text.replace(spelt, meant);
    }
    // A power needs no `^`, since one that is copied from a PDF has none.
    let lowered = |c: char| {
        SUPERSCRIPTS.chars().position(|raised| raised == c).map(|digit| char::from(b'0' + digit as u8))
    };
    text.trim()
        .trim_end_matches('.')
        .chars()
        .map(|c| if c.is_whitespace() { ' ' } else { lowered(c).unwrap_or(c) })
        .collect()
}

/// A sum, or sums in brackets. Dots between factors such as `(x+a^3)` stand for those that are left out.
fn product(text: &str) -> Option<Vec<Vec<Term>>> {
    if !text.starts_with('(') {
        return Some(vec![sum(text)?]);
    }
    let mut factors: Vec<Vec<Term>> = Vec::new();
    for part in text.strip_suffix(')')?.split(')') {
        let (gap, terms) = part.split_once('(')?;
        let factor = sum(terms)?;
        if gap.len() > 1 && gap.bytes().all(|byte| byte == b'.') {
            let (last, end) = (root_power(factors.last()?)?, root_power(&factor)?);
            let step =
                factors.iter().nth_back(1).map_or(Some(1), |before| Some(last - root_power(before)?))?;
            let count = (end - last).checked_div(step).filter(|&count| last + count * step == end)?;
            Some(count).filter(|count| (1..=HIGHEST_DEGREE as i64).contains(count))?;
            factors
                .extend((1..count).map(|index| vec![(ONE, 1), (Coefficient::Power(last + index * step), 0)]));
        } else if !matches!(gap, "" | ".") {
            return None;
        }
        factors.push(factor);
    }
    Some(factors)
}

/// The i of `x + a^i`.
fn root_power(factor: &[Term]) -> Option<i64> {
    match *factor {
        [(ONE, 1), (Coefficient::Power(power), 0)] => Some(power),
        [(ONE, 1), (ONE, 0)] => Some(0),
        _ => None,
    }
}

/// A power that is there twice is more likely a slip than meant to cancel.
fn sum(text: &str) -> Option<Vec<Term>> {
    let mut terms: Vec<Term> = text.split('+').map(term).collect::<Option<_>>()?;
    terms.retain(|term| term.0 != Coefficient::Number(0));
    terms.sort_by_key(|term| std::cmp::Reverse(term.1));
    (!terms.is_empty() && terms.array_windows().all(|[a, b]| a.1 != b.1)).then_some(terms)
}

/// The variable is x, z or the D of a delay.
fn term(text: &str) -> Option<Term> {
    let variable =
        match text.strip_prefix("0x").filter(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit())) {
            Some(rest) => rest.find(['x', 'z']).map(|place| place + 2),
            None => text.find(['x', 'z', 'd']),
        };
    let Some(place) = variable else { return Some((coefficient(text)?, 0)) };
    let power = usize::try_from(exponent(&text[place + 1..])?).ok()?;
    Some((if place == 0 { ONE } else { coefficient(&text[..place])? }, power))
}

fn coefficient(text: &str) -> Option<Coefficient> {
    match text.strip_prefix('a') {
        Some(power) => Some(Coefficient::Power(exponent(power)?)),
        None => Some(Coefficient::Number(number::parse(text)?.try_into().ok()?)),
    }
}

fn exponent(text: &str) -> Option<i64> {
    if text.is_empty() {
        Some(1)
    } else {
        text.strip_prefix('^').unwrap_or(text).parse::<i32>().ok().map(i64::from)
    }
}

/// The powers that a binary polynomial has, as in `8 7 6 4 0`.
fn powers(values: &[&str]) -> Option<Spelling> {
    let mut powers: Vec<usize> = values.iter().map(|value| value.parse().ok()).collect::<Option<_>>()?;
    if powers.first() == Some(&0) {
        powers.reverse();
    }
    let is_list = powers.len() > 2 && powers.last() == Some(&0) && powers.is_sorted_by(|a, b| a > b);
    is_list.then(|| Spelling {
        name: "powers",
        factors: vec![powers.into_iter().map(|power| (ONE, power)).collect()],
    })
}

/// A binary polynomial as one number. Tables print it in any base, and seldom say which.
fn digits(text: &str) -> Option<Vec<Spelling>> {
    let bases = [
        ("0b", 2, "bits"),
        ("", 10, "a decimal number"),
        ("0o", 8, "an octal number"),
        ("0x", 16, "hex digits"),
    ];
    let read = |digits: &str, (_, radix, name): (&str, u32, &'static str)| {
        let mut bits: Vec<Symbol> = Vec::new();
        for digit in digits.chars().take(HIGHEST_DEGREE + 2) {
            let mut carry = digit.to_digit(radix)?;
            for bit in &mut bits {
                carry += u32::from(*bit) * radix;
                (*bit, carry) = ((carry & 1) as Symbol, carry >> 1);
            }
            bits.extend((0..u32::BITS - carry.leading_zeros()).map(|place| (carry >> place & 1) as Symbol));
        }
        Some(Spelling::of_coefficients(name, bits.into_iter().map(Coefficient::Number)))
    };
    let marked = bases
        .into_iter()
        .find_map(|base| Some((text.strip_prefix(base.0).filter(|_| !base.0.is_empty())?, base)));
    let spellings: Vec<_> = match marked.or(text.strip_suffix('h').map(|digits| (digits, bases[3]))) {
        Some((digits, base)) => read(digits, base).into_iter().collect(),
        // In another base, six digits are hardly ever all 0 or 1.
        None if text.len() > 5 && text.bytes().all(|byte| matches!(byte, b'0' | b'1')) => {
            read(text, bases[0]).into_iter().collect()
        }
        None => bases.into_iter().filter_map(|base| read(text, base)).collect(),
    };
    (!spellings.is_empty()).then_some(spellings)
}

/// The coefficients of a Reed-Solomon generator. Its leading 1 tells their order, but some tables leave it out.
fn list(values: &[&str]) -> Option<Vec<Spelling>> {
    let all: Vec<_> = values.iter().map(|value| coefficient(value)).collect::<Option<_>>()?;
    let is_one =
        |coefficient: &Coefficient| matches!(coefficient, Coefficient::Number(1) | Coefficient::Power(0));
    let (falling, rising) = (all.iter().rev().copied(), all.iter().copied());
    Some(match (is_one(all.first()?), is_one(all.last()?)) {
        (true, _) => vec![Spelling::of_coefficients("falling powers", falling)],
        (_, true) => vec![Spelling::of_coefficients("rising powers", rising)],
        _ => vec![
            Spelling::of_coefficients("falling powers behind a 1", falling.chain([ONE])),
            Spelling::of_coefficients("rising powers before a 1", rising.chain([ONE])),
        ],
    })
}
