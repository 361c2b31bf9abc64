//! All the error patterns of a code, numbered, so that threads can share them out.

use bchgen_code::{Code, Symbol};
use bchgen_host::text::grouped;

use super::word::distance;

/// What is wrong with one symbol of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolError {
    /// Its place in the word, from the first symbol sent.
    pub index: usize,
    /// What is added to it. Only that of an erased symbol may be 0.
    pub value: Symbol,
    /// Whether it is flagged as an erasure.
    pub erased: bool,
}

/// The patterns with so many errors and erasures.
#[derive(Clone, Copy, Debug)]
struct Class {
    errors: usize,
    erasures: usize,
}

/// A set of patterns, the lightest first.
#[derive(Clone, Debug)]
pub struct Patterns {
    length: usize,
    q: u64,
    classes: Vec<Class>,
}

impl Patterns {
    fn new(code: &Code, classes: impl Iterator<Item = (usize, usize)>) -> Self {
        let fitting = classes.filter(|(errors, erasures)| errors + erasures <= code.length());
        let classes = fitting.map(|(errors, erasures)| Class { errors, erasures }).collect();
        Self { length: code.length(), q: code.q().into(), classes }
    }

    /// Those of up to t errors, or of as many as puncturing and `--correct` leave.
    pub fn correctable(code: &Code) -> Self {
        Self::new(code, (0..=code.corrected_errors()).map(|errors| (errors, 0)))
    }

    /// The zeros of every blank word, as errors in a word of ones.
    pub fn blank(code: &Code) -> Self {
        Self::new(code, (0..code.blank_limit().map_or(0, |limit| limit + 1)).map(|zeros| (zeros, 0)))
    }

    /// Those with erasures that can be corrected, with every value under each erasure.
    pub fn with_erasures(code: &Code) -> Self {
        let most = |erasures: usize| ((distance(code) - 1 - erasures) / 2).min(code.corrected_errors());
        let classes = |erasures| (0..=most(erasures)).map(move |errors| (errors, erasures));
        Self::new(code, (1..distance(code)).flat_map(classes))
    }

    /// Those of one error more.
    pub fn beyond(code: &Code) -> Self {
        Self::new(code, [(code.corrected_errors() + 1, 0)].into_iter())
    }

    /// The decimal logarithm of their number, which may be far past any integer.
    pub fn magnitude(&self) -> f64 {
        let terms = (1..=self.length).scan(0.0, |sum, factor| {
            *sum += (factor as f64).log10();
            Some(*sum)
        });
        let (factorial, q) = ([0.0].into_iter().chain(terms).collect::<Vec<f64>>(), self.q as f64);
        let size = |&Class { errors, erasures }: &Class| {
            let rest = self.length - errors - erasures;
            let places = factorial[self.length] - factorial[errors] - factorial[erasures] - factorial[rest];
            places + errors as f64 * (q - 1.0).log10() + erasures as f64 * q.log10()
        };
        let largest = self.classes.iter().map(size).fold(0.0, f64::max);
        largest + self.classes.iter().map(|class| 10f64.powf(size(class) - largest)).sum::<f64>().log10()
    }

    /// The patterns with their numbers, unless they are too many to count in 64 bits.
    pub fn numbered(&self) -> Option<Numbered> {
        if self.magnitude() > 18.0 {
            return None;
        }
        let heaviest = self.classes.iter().map(|class| class.errors + class.erasures).max().unwrap_or(0);
        let mut choices = vec![vec![1u64; self.length + 1]];
        for chosen in 0..heaviest {
            let sums = choices[chosen]
                .iter()
                .scan(0u64, |sum, &term| Some(std::mem::replace(sum, sum.saturating_add(term))));
            choices.push(sums.collect());
        }
        let size = |&Class { errors, erasures }: &Class| {
            let places = choices[errors + erasures][self.length] * choices[erasures][errors + erasures];
            places * (self.q - 1).pow(errors as u32) * self.q.pow(erasures as u32)
        };
        Some(Numbered { sizes: self.classes.iter().map(size).collect(), choices, patterns: self.clone() })
    }

    /// `637,393`, or `about 3.1e45`.
    pub fn describe_count(&self) -> String {
        match self.numbered() {
            Some(numbered) => grouped(numbered.count()),
            None => {
                format!("about {:.1}e{:.0}", 10f64.powf(self.magnitude().fract()), self.magnitude().floor())
            }
        }
    }
}

/// [`Patterns`] that can be asked for by number.
#[derive(Clone, Debug)]
pub struct Numbered {
    patterns: Patterns,
    sizes: Vec<u64>,
    /// `choices[k][n]` is the number of ways to choose k of n.
    choices: Vec<Vec<u64>>,
}

impl Numbered {
    /// How many there are.
    pub fn count(&self) -> u64 {
        self.sizes.iter().sum()
    }

    /// Calls `visit` for each flaw of the pattern `number`, which is below the count.
    pub fn visit(&self, mut number: u64, mut visit: impl FnMut(SymbolError)) {
        let mut class = 0;
        while number >= self.sizes[class] {
            number -= self.sizes[class];
            class += 1;
        }
        let Patterns { length, q, ref classes } = self.patterns;
        let Class { errors, mut erasures } = classes[class];
        let mut digit = |radix: u64| {
            let rest = number / radix;
            std::mem::replace(&mut number, rest) - rest * radix
        };
        // Both the places and which of them are erased are in the combinatorial number system.
        let mut places = digit(self.choices[errors + erasures][length]);
        let mut marks = digit(self.choices[erasures][errors + erasures]);
        for left in (1..=errors + erasures).rev() {
            let index = self.choices[left].partition_point(|&ways| ways <= places) - 1;
            places -= self.choices[left][index];
            let erased = erasures > 0 && marks >= self.choices[erasures][left - 1];
            if erased {
                marks -= self.choices[erasures][left - 1];
                erasures -= 1;
            }
            let value = if erased { digit(q) } else { 1 + digit(q - 1) };
            visit(SymbolError { index, value: value as Symbol, erased });
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use pretty_assertions::assert_eq;

    use super::*;

    fn code(name: &str) -> Code {
        bchgen_code::CodeSpec::new(name).resolve().unwrap()
    }

    /// The weight of each pattern as errors and erasures, once it is known that no two are alike.
    fn weights(patterns: &Patterns) -> Vec<(usize, usize)> {
        let numbered = patterns.numbered().unwrap();
        let pattern = |number| {
            let mut flaws = Vec::new();
            numbered.visit(number, |flaw| flaws.push(flaw));
            assert!(flaws.is_sorted_by(|a, b| a.index > b.index));
            let fits =
                |flaw: &SymbolError| flaw.index < patterns.length && u64::from(flaw.value) < patterns.q;
            assert!(flaws.iter().all(|flaw| fits(flaw) && (flaw.erased || flaw.value != 0)));
            flaws
        };
        let all: BTreeSet<_> = (0..numbered.count()).map(pattern).collect();
        assert_eq!(all.len() as u64, numbered.count());
        let erased = |flaws: &Vec<SymbolError>| flaws.iter().filter(|flaw| flaw.erased).count();
        all.iter().map(|flaws| (flaws.len() - erased(flaws), erased(flaws))).collect()
    }

    #[test]
    fn every_pattern_has_one_number() {
        let binary = weights(&Patterns::correctable(&code("bch:15,5")));
        assert_eq!((binary.len(), binary.iter().max()), (1 + 15 + 105 + 455, Some(&(3, 0))));
        assert_eq!(weights(&Patterns::beyond(&code("rs:7,5"))), vec![(2, 0); 21 * 49]);

        let erased = weights(&Patterns::with_erasures(&code("rs:7,4")));
        assert_eq!(erased.len(), 7 * 8 + 7 * 8 * 6 * 7 + 21 * 64 + 35 * 512);
        assert!(erased.iter().all(|&(errors, erasures)| erasures > 0 && 2 * errors + erasures < 4));
    }

    #[test]
    fn counts_are_stated_at_any_size() {
        assert_eq!(Patterns::correctable(&code("bch:63,39")).describe_count(), "637,393");
        assert_eq!(Patterns::correctable(&code("rs:204,188")).describe_count(), "about 1.2e33");
    }
}
