//! What each operation means. Constant folding uses this, and the simulators are tested against it.

use super::Op;
use crate::Bits;

impl Op {
    /// The result, `width` bits wide, for operands of valid widths.
    pub(crate) fn evaluate(&self, width: usize, operands: &[&Bits]) -> Bits {
        let flag = |value: bool| Bits::from_u64(1, value.into());
        match (self, operands) {
            (Op::Constant(value, _), []) => value.clone(),
            (Op::Not, [a]) => a.zip(a, |a, _| !a),
            (Op::And, [a, b]) => a.zip(b, |a, b| a & b),
            (Op::Or, [a, b]) => a.zip(b, |a, b| a | b),
            (Op::Xor, [a, b]) => a.zip(b, |a, b| a ^ b),
            (Op::Add, [a, b]) => sum(a, b, false),
            (Op::Sub, [a, b]) => sum(a, &b.zip(b, |b, _| !b), true),
            (Op::Mul, [a, b]) => {
                shifts(a, b, width).fold(Bits::zero(width), |total, term| sum(&total, &term, false))
            }
            (Op::CarrylessMul, [a, b]) => {
                shifts(a, b, width).fold(Bits::zero(width), |total, term| total.zip(&term, |a, b| a ^ b))
            }
            (Op::Equal, [a, b]) => flag(a == b),
            (Op::Differ, [a, b]) => flag(a != b),
            (Op::Less, [a, b]) => flag(a < b),
            (Op::Select, [condition, high, low]) => (*if condition.bit(0) { high } else { low }).clone(),
            (Op::Slice { lo }, [a]) => a.slice(*lo, width),
            (Op::Concat, parts) => Bits::concat(parts.iter().copied()),
            (Op::Repeat, [a]) => Bits::concat(std::iter::repeat_n(*a, width / a.width())),
            (Op::Any, [a]) => flag(!a.is_zero()),
            (Op::All, [a]) => flag(a.is_ones()),
            (Op::Parity, [a]) => flag(a.count_ones() % 2 == 1),
            (Op::Linear(rows), [a]) => Bits::from_fn(width, |row| {
                let masked = rows[row].words().iter().zip(a.words()).fold(0, |sum, (row, a)| sum ^ (row & a));
                masked.count_ones() % 2 == 1
            }),
            (Op::Lookup(table), [a]) => Bits::from_u64(width, table[a.to_u64() as usize]),
            _ => unreachable!("{self:?} has no value of its own"),
        }
    }
}

fn sum(a: &Bits, b: &Bits, mut carry: bool) -> Bits {
    a.zip(b, |a, b| {
        let word;
        (word, carry) = a.carrying_add(b, carry);
        word
    })
}

/// The partial products of `a` and `b`.
fn shifts<'a>(a: &'a Bits, b: &'a Bits, width: usize) -> impl Iterator<Item = Bits> + 'a {
    b.iter_ones().map(move |by| Bits::concat([&Bits::zero(by), a, &Bits::zero(width)]).slice(0, width))
}
