//! Elements, polynomials and tables as a textbook prints them, with `a` for alpha.

use crate::{Code, Element, Field};

/// `0`, `1`, `a` or `a^5`.
pub(crate) fn element(field: &Field, value: Element) -> String {
    field.log(value).map_or("0".into(), |log| power_of("a", log as usize))
}

fn power_of(base: &str, exponent: usize) -> String {
    match exponent {
        0 => "1".into(),
        1 => base.into(),
        _ => format!("{base}^{exponent}"),
    }
}

/// `1 + x + a^5 x^2`.
pub(crate) fn polynomial(field: &Field, ascending: &[Element]) -> String {
    terms(ascending, |coefficient| element(field, coefficient))
}

/// A polynomial over a code's alphabet. Where that is a prime field, its coefficients are plain numbers.
pub(crate) fn alphabet_polynomial(code: &Code, ascending: &[Element]) -> String {
    if code.q() == code.field().characteristic() {
        terms(ascending, |coefficient| coefficient.to_string())
    } else {
        polynomial(code.field(), ascending)
    }
}

fn terms(ascending: &[Element], coefficient: impl Fn(Element) -> String) -> String {
    let term = |(power, &value): (usize, &Element)| match (power, value) {
        (_, 0) => None,
        (0, _) => Some(coefficient(value)),
        (_, 1) => Some(power_of("x", power)),
        _ => Some(format!("{} {}", coefficient(value), power_of("x", power))),
    };
    let terms: Vec<String> = ascending.iter().enumerate().filter_map(term).collect();
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}

/// Items apart by `separator`.
pub(crate) fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// Indented lines whose cells stand in left-aligned columns.
pub(crate) fn columns(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        widths.iter_mut().zip(row).for_each(|(width, cell)| *width = cell.len().max(*width));
    }
    let line = |row: &Vec<String>| {
        let padded = |(cell, width): (&String, &usize)| format!("  {cell}{}", " ".repeat(width - cell.len()));
        row.iter().zip(&widths).map(padded).collect::<String>().trim_end().to_owned()
    };
    joined(rows.iter().map(line), "\n")
}

/// A row for [`columns`], from values of any types that can be printed.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;
