//! The work on one word, with the values that `decode --explain` prints for Berlekamp-Massey. It knows no clock.

use bchgen_code::{Code, Decoded, Element, Field, Symbol, unweave};

use crate::drive::{Frame, Interface};
use crate::model::trace::{Berlekamp, horner};

/// A row of the table: the discrepancy that a step meets, and the shift register that it leaves.
pub(super) struct Row {
    pub discrepancy: Element,
    pub length: usize,
    pub sigma: Vec<Element>,
}

/// Polynomials run from x^0 up, and the other lists from the first symbol sent.
pub(super) struct Work {
    /// Counts from 1.
    pub number: u64,
    pub code: Code,
    /// The symbols of the word, the extension bit included.
    pub length: usize,
    pub syndromes: Vec<Element>,
    pub erasures: usize,
    /// A row for each syndrome that the erasures leave.
    pub rows: Vec<Row>,
    /// The locator of errors and erasures, unless they are more than the code corrects.
    pub lambda: Option<Vec<Element>>,
    /// What the channel added to each symbol, if that is known.
    pub errors: Option<Vec<Element>>,
    /// What the decoder takes off each symbol, unless the word fails.
    pub corrections: Option<Vec<Element>>,
    pub is_blank: bool,
}

impl Work {
    /// For each word of a frame. The first has the number `first`.
    pub fn of_frame(interface: &Interface, frame: &Frame, first: u64) -> Vec<Self> {
        let k = frame.message_symbols(interface) / interface.interleave;
        if k == 0 || frame.is_ragged(interface) {
            let (code, length) =
                (&interface.codes[frame.code], frame.symbols.len().div_ceil(interface.interleave));
            return (first..)
                .take(interface.interleave)
                .map(|number| Self::unsolved(number, code, length))
                .collect();
        }
        let (code, counts) = (&interface.shortened(frame.code, k), frame.answer(interface).counts);
        let sent = frame.sent.as_ref().map(|sent| unweave(sent, interface.interleave));
        let work = |(index, (received, erased)): (usize, (Vec<Symbol>, Vec<usize>))| {
            let decoded = counts[index].and_then(|_| code.decode(&received, &erased).ok());
            let is_blank = decoded.as_ref().is_some_and(Decoded::is_blank);
            let corrections = decoded.map(|decoded| difference(code, &received, decoded.codeword()));
            let errors = sent.as_ref().map(|sent| difference(code, &received, &sent[index]));
            let work = Self::solve(first + index as u64, code, &received, &erased);
            Self { errors: errors.or_else(|| corrections.clone()), corrections, is_blank, ..work }
        };
        frame.words(interface).into_iter().enumerate().map(work).collect()
    }

    /// A word of a length that its code lacks gets no further than this.
    fn unsolved(number: u64, code: &Code, length: usize) -> Self {
        let (code, syndromes, rows) = (code.clone(), Vec::new(), Vec::new());
        Self {
            number,
            code,
            length,
            syndromes,
            erasures: 0,
            rows,
            lambda: None,
            errors: None,
            corrections: None,
            is_blank: false,
        }
    }

    fn solve(number: u64, code: &Code, received: &[Symbol], erased: &[usize]) -> Self {
        let missing: Vec<_> = erased.iter().copied().chain(code.n() - code.punctured()..code.n()).collect();
        let (field, gamma) = (code.field(), code.locator(&missing));
        let syndromes = code.syndromes(received).expect("a frame holds whole words");
        let (erasures, modified) = (gamma.len() - 1, product(field, &gamma, &syndromes));
        let free = modified.get(erasures..syndromes.len()).unwrap_or_default();
        // The trace never divides, so its values carry a factor. The locator's constant term is that factor.
        let mut solver = Berlekamp::general(field, free);
        let row = |_| {
            let factor = solver.locator[0];
            let discrepancy = field.div(solver.iterate(), factor);
            let taps = solver.locator.iter().take(solver.errors + 1);
            let sigma = taps.map(|&tap| field.div(tap, solver.locator[0])).collect();
            Row { discrepancy, length: solver.errors, sigma }
        };
        let rows: Vec<Row> = free.iter().map(row).collect();
        let (errors, sigma) = rows.last().map_or((0, &[1][..]), |row| (row.length, &row.sigma));
        let is_within = 2 * errors + erasures <= syndromes.len() && errors <= code.corrected_errors();
        let lambda = is_within.then(|| product(field, sigma, &gamma));
        Self { syndromes, erasures, rows, lambda, ..Self::unsolved(number, code, received.len()) }
    }

    /// The power of x at which a symbol stands. The extension bit and the spare lanes have none.
    pub fn position(&self, index: usize) -> Option<usize> {
        let before_end = (self.length - usize::from(self.code.extended())).checked_sub(index + 1)?;
        Some(before_end + self.code.punctured())
    }

    /// Whether the locator marks a symbol.
    pub fn is_root(&self, index: usize) -> bool {
        self.position(index).zip(self.lambda.as_ref()).is_some_and(|(power, lambda)| {
            horner(self.code.field(), self.code.beta(-(power as i64)), 0, lambda.iter().rev().copied()) == 0
        })
    }
}

fn difference(code: &Code, received: &[Symbol], codeword: &[Symbol]) -> Vec<Element> {
    let at = |word: &[Symbol], index: usize| code.to_element(word[index] ^ code.mask()[index]);
    (0..received.len()).map(|index| code.field().sub(at(received, index), at(codeword, index))).collect()
}

fn product(field: &Field, left: &[Element], right: &[Element]) -> Vec<Element> {
    let mut product = vec![0; left.len() + right.len() - 1];
    for (shift, &factor) in left.iter().enumerate() {
        for (sum, &coefficient) in product[shift..].iter_mut().zip(right) {
            *sum = field.add(*sum, field.mul(factor, coefficient));
        }
    }
    product
}
