//! Writes an expression whose operands already have the names that Verilog needs.
//!
//! Operands always have equal widths and every literal is sized, so Verilog never widens anything.

use super::layout::{Code, Wrap};
use super::reversal::{Functions, Reversal};
use super::scope::Scope;
use crate::bits::chunks;
use crate::expr::{Notation, Op};
use crate::{Bits, Expr};

/// A wider literal is written in pieces, so that it fits a line.
const WIDEST_LITERAL: usize = 256;
/// Verilator warns of a longer replication (WIDTHCONCAT).
const MOST_COPIES: usize = 8192;
/// So many comparisons side by side fill their lines, and fewer get a line each.
const FEWEST_MATCHES: usize = 7;

/// The kinds of expression that differ in where they need parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Select,
    /// `&`, `|`, `^`, `&&`, `||`: few readers know their order by heart, so a mix is parenthesised.
    Logic,
    Comparison,
    /// Binds tightly, but `a & &b` is hard to read.
    Reduction,
    Sum,
    Product,
    Negation,
    Primary,
}

fn binding(expr: &Expr) -> Binding {
    match expr.op() {
        Op::Select => Binding::Select,
        Op::And | Op::Or | Op::Xor | Op::CarrylessMul => Binding::Logic,
        Op::Linear(_) if expr.width() == 1 => Binding::Logic,
        Op::Equal | Op::Differ | Op::Less => Binding::Comparison,
        Op::Any | Op::All | Op::Parity => Binding::Reduction,
        Op::Add | Op::Sub => Binding::Sum,
        Op::Mul => Binding::Product,
        Op::Not if matches!(expr.operands()[0].op(), Op::Less | Op::Any) => Binding::Comparison,
        Op::Not => Binding::Negation,
        _ => Binding::Primary,
    }
}

/// The operands of a run of one associative operator, such as `a ^ b ^ c`.
///
/// Only the left side is opened up, so that the text keeps the shape of a balanced tree for synthesis.
fn chain(expr: &Expr) -> Vec<&Expr> {
    let (mut terms, mut rest) = (Vec::new(), expr);
    while rest.op() == expr.op() {
        terms.push(&rest.operands()[1]);
        rest = &rest.operands()[0];
    }
    terms.push(rest);
    terms.reverse();
    terms
}

/// A comparison for equality, or several that must all hold.
fn is_match(expr: &Expr) -> bool {
    *expr.op() == Op::Equal || *expr.op() == Op::And && expr.operands().iter().all(is_match)
}

pub(super) fn hex(value: &Bits) -> String {
    if value.width() == 1 { format!("1'b{value}") } else { format!("{}'h{value}", value.width()) }
}

pub(super) struct Writer<'a> {
    pub code: &'a mut Code,
    pub scope: &'a mut Scope,
    pub functions: &'a mut Functions,
}

impl Writer<'_> {
    pub fn expression(&mut self, expr: &Expr) {
        let one_bit = expr.width() == 1;
        match (expr.op(), expr.operands()) {
            (Op::Constant(value, notation), _) => self.constant(value, notation),
            (Op::Signal { index, .. }, _) => self.signal(*index, 0, expr.width()),
            (Op::Slice { lo }, [whole]) => {
                self.signal(whole.signal_index().expect("only named values are sliced"), *lo, expr.width());
            }
            (Op::Not, [inner]) => match (inner.op(), inner.operands()) {
                (Op::Less, [a, b]) if a.value().is_some() => self.comparison(b, " <=", a),
                (Op::Less, [a, b]) => self.comparison(a, " >=", b),
                (Op::Any, [a]) => self.comparison(a, " ==", &Expr::zero(a.width())),
                _ => self.prefixed(if one_bit { "!" } else { "~" }, inner),
            },
            (Op::And, _) if one_bit => self.logic(" &&", expr),
            (Op::Or, _) if one_bit => self.logic(" ||", expr),
            (Op::And, _) => self.infix(" &", &chain(expr), Binding::Negation),
            (Op::Or, _) => self.infix(" |", &chain(expr), Binding::Negation),
            (Op::Xor, _) => self.infix(" ^", &chain(expr), Binding::Negation),
            (Op::Add, _) => self.infix(" +", &chain(expr), Binding::Product),
            (Op::Sub, _) => self.infix(" -", &chain(expr), Binding::Product),
            (Op::Mul, _) => self.infix(" *", &chain(expr), Binding::Negation),
            (Op::Equal, [a, b]) => self.comparison(a, " ==", b),
            (Op::Differ, [a, b]) => self.comparison(a, " !=", b),
            (Op::Less, [a, b]) if a.value().is_some() => self.comparison(b, " >", a),
            (Op::Less, [a, b]) => self.comparison(a, " <", b),
            (Op::Any, [a]) => self.prefixed("|", a),
            (Op::All, [a]) => self.prefixed("&", a),
            (Op::Parity, [a]) => self.prefixed("^", a),
            (Op::Select, _) => self.select(expr),
            (Op::Concat, parts) if let Some((reversal, word)) = Reversal::of(parts) => {
                self.code.text(format!("{}(", self.functions.name(self.scope, reversal)));
                self.expression(&word);
                self.code.text(")");
            }
            (Op::Concat, parts) => {
                let simple = parts.iter().all(|part| binding(part) >= Binding::Negation);
                let is_decoder = parts.len() >= FEWEST_MATCHES && parts.iter().all(is_match);
                let wrap = if simple || is_decoder { Wrap::Fill } else { Wrap::Together };
                self.braces(wrap, parts.iter().rev(), Self::expression);
            }
            (Op::Repeat, [unit]) => self.repeat(unit, expr.width() / unit.width()),
            (Op::Linear(rows), [operand]) => self.matrix(rows, operand),
            (Op::CarrylessMul, [a, b]) => self.carryless_product(a, b),
            (op, _) => unreachable!("{op:?} is no part of a printed expression"),
        }
    }

    fn signal(&mut self, signal: usize, lo: usize, width: usize) {
        self.code.text(self.scope.read(signal, lo, width));
    }

    pub fn constant(&mut self, value: &Bits, notation: &Notation) {
        let (width, number) = (value.width(), value.to_u64());
        let is_small = width > 1 && *value == Bits::from_u64(width, number);
        let text = match notation {
            Notation::Named(name) if self.scope.read_constant(name, value) => name.clone(),
            _ if is_small && (*notation == Notation::Decimal || number == 0) => format!("{width}'d{number}"),
            _ if width <= WIDEST_LITERAL => hex(value),
            _ => {
                return self.braces(Wrap::Fill, chunks(width, WIDEST_LITERAL).rev(), |writer, (lo, size)| {
                    writer.code.text(hex(&value.slice(lo, size)));
                });
            }
        };
        self.code.text(text);
    }

    /// Writes `expr`, in parentheses if it binds less tightly than `least`.
    fn operand(&mut self, expr: &Expr, least: Binding) {
        if binding(expr) >= least {
            return self.expression(expr);
        }
        self.code.text("(");
        self.expression(expr);
        self.code.text(")");
    }

    fn prefixed(&mut self, operator: &str, operand: &Expr) {
        self.code.text(operator);
        self.operand(operand, Binding::Primary);
    }

    fn comparison(&mut self, a: &Expr, operator: &str, b: &Expr) {
        self.infix(operator, &[a, b], Binding::Sum);
    }

    /// A run of `&&` or of `||`, however it is nested. Arithmetic within it gets parentheses.
    fn logic(&mut self, operator: &str, expr: &Expr) {
        let (mut terms, mut waiting) = (Vec::new(), vec![expr]);
        while let Some(term) = waiting.pop() {
            if term.op() == expr.op() {
                waiting.extend(term.operands().iter().rev())
            } else {
                terms.push(term)
            }
        }
        self.code.open(Wrap::Fill);
        self.separated(operator, terms, |writer, term| {
            let is_arithmetic = matches!(binding(term), Binding::Sum | Binding::Product);
            writer.operand(term, if is_arithmetic { Binding::Primary } else { Binding::Comparison });
        });
        self.code.close();
    }

    fn infix(&mut self, operator: &str, terms: &[&Expr], least: Binding) {
        self.code.open(Wrap::Fill);
        self.separated(operator, terms, |writer, term| writer.operand(term, least));
        self.code.close();
    }

    pub fn separated<T>(
        &mut self,
        by: &str,
        items: impl IntoIterator<Item = T>,
        mut each: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.code.text(by).space();
            }
            each(self, item);
        }
    }

    pub fn braces<T>(
        &mut self,
        wrap: Wrap,
        items: impl IntoIterator<Item = T>,
        each: impl FnMut(&mut Self, T),
    ) {
        self.code.open(wrap).text("{").enter();
        self.separated(",", items, each);
        self.code.leave().text("}").close();
    }

    /// A chain of selects has a line for each choice.
    fn select(&mut self, mut expr: &Expr) {
        self.code.open(Wrap::Together);
        while let (Op::Select, [condition, high, low]) = (expr.op(), expr.operands()) {
            self.code.open(Wrap::Fill);
            self.operand(condition, Binding::Sum);
            self.code.text(" ?").space();
            self.operand(high, Binding::Comparison);
            self.code.text(" :").close().space();
            expr = low;
        }
        self.operand(expr, Binding::Comparison);
        self.code.close();
    }

    fn repeat(&mut self, unit: &Expr, count: usize) {
        if count > MOST_COPIES {
            return self
                .braces(Wrap::Fill, chunks(count, MOST_COPIES), |writer, (_, n)| writer.repeat(unit, n));
        }
        self.code.text(format!("{{{count}{{"));
        self.expression(unit);
        self.code.text("}}");
    }

    fn carryless_product(&mut self, a: &Expr, b: &Expr) {
        self.code.open(Wrap::Always).enter();
        self.separated(" ^", 0..b.width(), |writer, shift| {
            let above = Expr::zero(b.width() - 1 - shift);
            writer
                .operand(&Expr::concat([Expr::zero(shift), a.gated(&b.bit(shift)), above]), Binding::Primary);
        });
        self.code.close();
    }
}
