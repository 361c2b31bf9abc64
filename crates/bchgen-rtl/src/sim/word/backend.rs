//! Expressions as operations on 64-bit words.

use std::collections::HashMap;

use crate::bits::{chunks, mask};
use crate::expr::Op;
use crate::sim::dag::{Dag, Id};
use crate::sim::lower::{Backend, Region};
use crate::{Bits, Expr};

/// The operand bits that one table of a matrix covers. More would crowd the first-level cache.
const TABLE_BITS: usize = 8;
/// Arithmetic on values wider than a word works on halves, which leaves room for a carry or a product.
const HALF: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::sim) enum WordOp {
    And,
    Or,
    Xor,
    Add,
    Sub,
    Mul,
    /// The low word of the product.
    CarrylessMul,
    ShiftLeft(u8),
    ShiftRight(u8),
    Equal,
    Differ,
    Less,
    Select,
    Parity,
    Table(Table),
    /// This cell of the addressed word.
    Fetch(Region, usize),
}

/// Looks up the `bits` bits of the operand from `shift` up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::sim) struct Table {
    pub offset: usize,
    /// Of an entry, in bytes: 1, 2, 4 or 8.
    pub size: usize,
    pub shift: u8,
    pub bits: u8,
}

/// Some bits of a word. A value is a list of fields, so slicing and joining cost nothing.
#[derive(Clone, Copy)]
pub(in crate::sim) struct Field {
    word: Id,
    lo: usize,
    width: usize,
    /// The word is zero above the field.
    is_top: bool,
}

#[derive(Default)]
pub(in crate::sim) struct WordBackend {
    pub(super) dag: Dag<WordOp>,
    /// The entries of all tables, little-endian.
    pub tables: Vec<u8>,
    offsets: HashMap<Vec<u8>, usize>,
}

fn width_of(value: &[Field]) -> usize {
    value.iter().map(|field| field.width).sum()
}

fn whole(word: Id, width: usize) -> Field {
    Field { word, lo: 0, width, is_top: true }
}

/// The part of `value` that lies within `width` bits from `lo` up.
fn slice(value: &[Field], lo: usize, width: usize) -> Vec<Field> {
    let (mut base, mut fields) = (0, Vec::new());
    for field in value {
        let (from, to) = (lo.max(base), (lo + width).min(base + field.width));
        if from < to {
            let is_top = field.is_top && to == base + field.width;
            fields.push(Field { word: field.word, lo: field.lo + from - base, width: to - from, is_top });
        }
        base += field.width;
    }
    fields
}

impl Backend for WordBackend {
    const CELL_BITS: usize = 64;
    const BATCH: usize = 1;
    type Kind = WordOp;
    type Value = Vec<Field>;

    fn dag(&mut self) -> &mut Dag<WordOp> {
        &mut self.dag
    }

    fn join(&mut self, cells: Vec<Id>, width: usize) -> Vec<Field> {
        cells.into_iter().zip(chunks(width, 64)).map(|(word, (_, width))| whole(word, width)).collect()
    }

    fn split(&mut self, value: &Vec<Field>) -> Vec<Id> {
        self.limbs(value, 64)
    }

    fn operation(&mut self, node: &Expr, operands: &[&Vec<Field>]) -> Vec<Field> {
        let width = node.width();
        let words = match (node.op(), operands) {
            (Op::Slice { lo }, [a]) => return slice(a, *lo, width),
            (Op::Concat, parts) => return parts.iter().flat_map(|part| part.iter().copied()).collect(),
            (Op::Repeat, [a]) if width_of(a) > 1 => return a.repeat(width / width_of(a)),
            (Op::Add, [a, b]) => return self.sum(WordOp::Add, a, b),
            (Op::Sub, [a, b]) => return self.sum(WordOp::Sub, a, b),
            (Op::Mul, [a, b]) => return self.product(a, b),
            (Op::CarrylessMul, [a, b]) => return self.carryless_product(a, b, width),
            (Op::Constant(value, _), _) => self.constant(value),
            (Op::Not, [a]) => {
                let ones = self.constant(&Bits::ones(width));
                let words = self.split(a);
                self.pairwise(WordOp::Xor, words, ones)
            }
            (Op::And, [a, b]) => self.wordwise(WordOp::And, a, b),
            (Op::Or, [a, b]) => self.wordwise(WordOp::Or, a, b),
            (Op::Xor, [a, b]) => self.wordwise(WordOp::Xor, a, b),
            (Op::Repeat, [bit]) => {
                let (high, low) = (self.constant(&Bits::ones(width)), self.constant(&Bits::zero(width)));
                self.select(bit, high, low)
            }
            (Op::Select, [condition, high, low]) => {
                let (high, low) = (self.split(high), self.split(low));
                self.select(condition, high, low)
            }
            (Op::Linear(rows), [a]) => rows.chunks(64).map(|rows| self.matrix(rows, a)).collect(),
            (Op::Lookup(table), [a]) => {
                let address = whole(self.pack(a), width_of(a));
                vec![self.table(address, table.iter().copied(), width)]
            }
            (op, _) => vec![self.flag(op, operands)],
        };
        self.join(words, width)
    }

    fn fetch(&mut self, memory: Region, _enable: Id, address: Vec<Id>) -> Vec<Id> {
        (0..memory.stride)
            .map(|cell| self.dag.operation(WordOp::Fetch(memory, cell), address.clone()))
            .collect()
    }

    fn is_associative(kind: &WordOp) -> bool {
        matches!(kind, WordOp::And | WordOp::Or | WordOp::Xor)
    }
}

impl WordBackend {
    fn constant(&mut self, value: &Bits) -> Vec<Id> {
        value.words().iter().map(|&word| self.dag.constant(word)).collect()
    }

    fn binary(&mut self, op: WordOp, a: Id, b: Id) -> Id {
        match (op, self.dag.value(a), self.dag.value(b)) {
            (WordOp::Or | WordOp::Xor | WordOp::Add, Some(0), _) | (WordOp::And, _, Some(0)) => b,
            (WordOp::Or | WordOp::Xor | WordOp::Add | WordOp::Sub, _, Some(0))
            | (WordOp::And, Some(0), _) => a,
            _ => self.dag.operation(op, [a, b]),
        }
    }

    fn fold(&mut self, op: WordOp, words: Vec<Id>) -> Id {
        words.into_iter().reduce(|a, b| self.binary(op, a, b)).unwrap_or_else(|| self.dag.constant(0))
    }

    fn pairwise(&mut self, op: WordOp, a: Vec<Id>, b: Vec<Id>) -> Vec<Id> {
        a.into_iter().zip(b).map(|(a, b)| self.binary(op, a, b)).collect()
    }

    fn wordwise(&mut self, op: WordOp, a: &[Field], b: &[Field]) -> Vec<Id> {
        let (a, b) = (self.limbs(a, 64), self.limbs(b, 64));
        self.pairwise(op, a, b)
    }

    fn select(&mut self, condition: &[Field], high: Vec<Id>, low: Vec<Id>) -> Vec<Id> {
        let condition = self.pack(condition);
        high.into_iter()
            .zip(low)
            .map(|(a, b)| self.dag.operation(WordOp::Select, [condition, a, b]))
            .collect()
    }

    /// At most 64 bits as one word.
    fn pack(&mut self, fields: &[Field]) -> Id {
        let (mut at, mut placed) = (0, Vec::new());
        for field in fields {
            placed.push(self.place(field, at));
            at += field.width;
        }
        self.fold(WordOp::Or, placed)
    }

    /// A word that has the field from bit `at` up, and zeros elsewhere.
    fn place(&mut self, field: &Field, at: usize) -> Id {
        if let Some(value) = self.dag.value(field.word) {
            return self.dag.constant((value >> field.lo & mask(field.width)) << at);
        }
        let moved = match at.cmp(&field.lo) {
            std::cmp::Ordering::Equal => field.word,
            std::cmp::Ordering::Less => {
                self.dag.operation(WordOp::ShiftRight((field.lo - at) as u8), [field.word])
            }
            std::cmp::Ordering::Greater => {
                self.dag.operation(WordOp::ShiftLeft((at - field.lo) as u8), [field.word])
            }
        };
        if (field.is_top || at + field.width == 64) && (field.lo == 0 || at == 0) {
            return moved;
        }
        let mask = self.dag.constant(mask(field.width) << at);
        self.binary(WordOp::And, moved, mask)
    }

    fn limbs(&mut self, value: &[Field], size: usize) -> Vec<Id> {
        chunks(width_of(value), size).map(|(lo, width)| self.pack(&slice(value, lo, width))).collect()
    }

    /// The operations whose result is one bit.
    fn flag(&mut self, op: &Op, operands: &[&Vec<Field>]) -> Id {
        let (a, width) = (self.split(operands[0]), width_of(operands[0]));
        let b = match (op, operands) {
            (_, [_, b]) => self.split(b),
            (Op::All, _) => self.constant(&Bits::ones(width)),
            _ => self.constant(&Bits::zero(width)),
        };
        let (each, all) = match op {
            Op::Equal | Op::All => (WordOp::Equal, WordOp::And),
            Op::Differ | Op::Any => (WordOp::Differ, WordOp::Or),
            Op::Parity => {
                let sum = self.fold(WordOp::Xor, a);
                return self.dag.operation(WordOp::Parity, [sum]);
            }
            Op::Less => {
                let lowest = self.binary(WordOp::Less, a[0], b[0]);
                return a.into_iter().zip(b).skip(1).fold(lowest, |below, (a, b)| {
                    let (equal, less) = (self.binary(WordOp::Equal, a, b), self.binary(WordOp::Less, a, b));
                    self.dag.operation(WordOp::Select, [equal, below, less])
                });
            }
            _ => unreachable!("{op:?} is not a comparison or a reduction"),
        };
        let flags = self.pairwise(each, a, b);
        self.fold(all, flags)
    }

    fn sum(&mut self, op: WordOp, a: &[Field], b: &[Field]) -> Vec<Field> {
        let size = if width_of(a) <= 64 { 64 } else { HALF };
        let (mut carry, mut fields) = (None, Vec::new());
        for (lo, width) in chunks(width_of(a), size) {
            let mut terms = vec![self.pack(&slice(a, lo, width)), self.pack(&slice(b, lo, width))];
            terms.extend(carry.map(|word| self.pack(&[Field { word, lo: HALF, width: 1, is_top: false }])));
            let word = self.fold(op, terms);
            fields.push(Field { word, lo: 0, width, is_top: width == 64 });
            carry = Some(word);
        }
        fields
    }

    /// The products of the halves of `a` and `b`, each moved to its place in `width` bits.
    fn partial_products(&mut self, op: WordOp, a: &[Field], b: &[Field], width: usize) -> Vec<Vec<Field>> {
        let zeros = vec![whole(self.dag.constant(0), HALF); width.div_ceil(HALF)];
        let (a, b) = (self.limbs(a, HALF), self.limbs(b, HALF));
        let mut terms = Vec::new();
        for (i, &a) in a.iter().enumerate() {
            for (j, &b) in b.iter().enumerate().take(zeros.len() - i) {
                let product = whole(self.binary(op, a, b), 64);
                terms.push(slice(&[&zeros[..i + j], &[product], &zeros].concat(), 0, width));
            }
        }
        terms
    }

    fn product(&mut self, a: &[Field], b: &[Field]) -> Vec<Field> {
        let width = width_of(a);
        if width <= 64 {
            return slice(&[whole(self.wordwise(WordOp::Mul, a, b)[0], 64)], 0, width);
        }
        let terms = self.partial_products(WordOp::Mul, a, b, width);
        terms.into_iter().reduce(|a, b| self.sum(WordOp::Add, &a, &b)).unwrap_or_default()
    }

    fn carryless_product(&mut self, a: &[Field], b: &[Field], width: usize) -> Vec<Field> {
        if width <= 64 {
            return vec![whole(self.wordwise(WordOp::CarrylessMul, a, b)[0], width)];
        }
        let terms = self.partial_products(WordOp::CarrylessMul, a, b, width);
        let total = terms.into_iter().reduce(|a, b| {
            let words = self.wordwise(WordOp::Xor, &a, &b);
            self.join(words, width)
        });
        total.unwrap_or_default()
    }

    /// At most 64 rows of a matrix, as the sum of a table entry for every few bits of the operand.
    fn matrix(&mut self, rows: &[Bits], operand: &[Field]) -> Id {
        let mut columns = vec![0_u64; width_of(operand)];
        for (index, row) in rows.iter().enumerate() {
            row.iter_ones().for_each(|column| columns[column] |= 1 << index);
        }
        let is_scattered = operand.len() > 2 * columns.len().div_ceil(TABLE_BITS);
        let words = if is_scattered { self.limbs(operand, 64) } else { Vec::new() };
        let fields = if is_scattered { self.join(words, columns.len()) } else { operand.to_vec() };
        let (mut terms, mut rest) = (Vec::new(), columns.as_slice());
        for field in fields {
            let own = rest.split_off(..field.width).unwrap_or_default();
            let (Some(first), Some(last)) =
                (own.iter().position(|&c| c != 0), own.iter().rposition(|&c| c != 0))
            else {
                continue;
            };
            let used = last + 1 - first;
            for (lo, width) in chunks(used, used.div_ceil(used.div_ceil(TABLE_BITS))) {
                let mut entries = vec![0];
                for column in &own[first + lo..][..width] {
                    entries.extend_from_within(..);
                    let half = entries.len() / 2;
                    entries[half..].iter_mut().for_each(|entry| *entry ^= column);
                }
                if entries.iter().any(|&entry| entry != 0) {
                    terms.push(self.table(
                        slice(&[field], first + lo, width)[0],
                        entries.into_iter(),
                        rows.len(),
                    ));
                }
            }
        }
        self.fold(WordOp::Xor, terms)
    }

    fn table(&mut self, address: Field, entries: impl Iterator<Item = u64>, width: usize) -> Id {
        let size = width.div_ceil(8).next_power_of_two();
        let bytes: Vec<u8> = entries.flat_map(|entry| entry.to_le_bytes().into_iter().take(size)).collect();
        let offset = *self.offsets.entry(bytes).or_insert_with_key(|bytes| {
            self.tables.resize(self.tables.len().next_multiple_of(8), 0);
            self.tables.extend(bytes);
            self.tables.len() - bytes.len()
        });
        let table = Table { offset, size, shift: address.lo as u8, bits: address.width as u8 };
        self.dag.operation(WordOp::Table(table), [address.word])
    }
}
