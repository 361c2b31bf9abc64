//! The pages of `bchgen info`.

use std::fmt::{self, Display, Formatter};

use crate::notation::{alphabet_polynomial, columns, element, joined, row};
use crate::{Code, Element, Field, mask, modulus};

/// A page of facts about a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sheet {
    /// The parameters and the generator.
    Summary,
    /// Each element of the field as a power of alpha, a polynomial, a vector and an integer.
    FieldTable,
    /// All cyclotomic cosets, with their minimal polynomials.
    Cosets,
    /// The irreducible factors of the generator.
    Factors,
    /// The parity-check matrix.
    ParityCheck,
}

impl Code {
    /// A page of text, with no final newline.
    pub fn sheet(&self, sheet: Sheet) -> impl Display {
        fmt::from_fn(move |f| match sheet {
            Sheet::Summary => f.write_str(&self.summary()),
            Sheet::FieldTable => f.write_str(&field_table(self.field())),
            Sheet::Cosets => f.write_str(&self.coset_table()),
            Sheet::Factors => f.write_str(&self.factor_table()),
            Sheet::ParityCheck => self.write_parity_check(f),
        })
    }

    fn summary(&self) -> String {
        let (field, d) = (self.field(), self.d());
        let p = field.characteristic();
        let (powers, number) = (modulus::in_powers_of_x(field.polynomial(), p), field.polynomial());
        let number = if p == 2 { format!("{number:#x}") } else { number.to_string() };
        let mut rows = vec![row!["name", self.arguments().join(" ")]];
        if let Some(preset) = self.preset() {
            rows.extend([row!["standard", preset.standard()], row!["note", preset.note()]]);
        }
        rows.extend([
            row!["alphabet", format!("GF({})", self.q())],
            row!["length n", self.length_in_words()],
            row!["message k", format!("{}{}", if self.variable_length() { "1 to " } else { "" }, self.k())],
            row!["parity n-k", self.n() - self.k()],
            row!["rate", format!("{:.4}", self.k() as f64 / self.length() as f64)],
            row!["distance d", format!("{d}, by design")],
            row!["corrects t", self.strength_in_words()],
        ]);
        rows.extend(self.detection_rows());
        rows.extend([
            row!["field", format!("{field} over {powers} ({number}), a = {}", field.alpha())],
            row!["roots", self.root_range()],
            row!["generator", alphabet_polynomial(self, self.generator())],
        ]);
        if self.q() == 2 {
            let descending = self.generator_poly().to_word(self.generator().len());
            rows.push(row!["", format!("0x{}, highest power first", mask::to_hex(&descending, 1))]);
        } else {
            rows.push(row!["", format!("{}, highest power first", joined(self.facts().generator, " "))]);
        }
        rows.extend([row!["basis", self.basis()], row!["mask", self.mask_in_words()]]);
        joined(columns(&rows).lines().map(|line| &line[2..]), "\n")
    }

    fn length_in_words(&self) -> String {
        let mut text = self.n().to_string();
        if self.n() < self.natural_length() {
            text += &format!(", shortened from {}", self.natural_length());
        }
        if self.extended() {
            text += &format!("; an even-parity bit makes {}", self.length());
        }
        if self.punctured() > 0 {
            text += &format!("; puncturing by {} leaves {}", self.punctured(), self.length());
        }
        if self.variable_length() {
            text += &format!("; a word may have as few as {}", self.parity_length() + 1);
        }
        text
    }

    fn strength_in_words(&self) -> String {
        let (t, left) = (self.t(), self.d() - self.punctured());
        let punctured = if self.punctured() > 0 {
            format!(", but once punctured {}", (left - 1) / 2)
        } else {
            String::new()
        };
        match self.error_limit().filter(|&limit| limit < (left - 1) / 2) {
            Some(limit) => format!(
                "{t}{punctured}, but at most {limit} by --correct, with 2 x errors + erasures < {left}"
            ),
            None => format!("{t}{punctured}, or any 2 x errors + erasures < {left}"),
        }
    }

    /// What `--correct` buys, and what `--blank` lets through.
    fn detection_rows(&self) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        if self.error_limit().is_some() {
            let [chance, unlimited] = [self.corrected_errors(), (self.d() - 1 - self.punctured()) / 2]
                .map(|errors| scientific(self.log10_share_within(errors)));
            let (errors, unit) = (self.detected_errors(), if self.q() == 2 { "bit" } else { "symbol" });
            let plural = if errors == 1 { "" } else { "s" };
            rows.extend([
                row!["detects", format!("any word with up to {errors} wrong {unit}{plural}")],
                row!["miscorrects", format!("{chance} of all random words; {unlimited} without --correct")],
            ]);
        }
        let blank =
            |zeros| row!["blank", format!("a word with no more than {zeros} of its bits 0 is erased flash")];
        rows.extend(self.blank_limit().map(blank));
        rows
    }

    fn mask_in_words(&self) -> String {
        match mask::to_hex(self.mask(), self.symbol_bits()).as_str() {
            digits if self.pads_with_ones() => format!("0x{digits}, which makes all ones a codeword"),
            "0" => "none".into(),
            digits => format!("0x{digits}"),
        }
    }

    /// The letter for the element whose powers are the roots: `a`, or `b` under a root step.
    pub(crate) fn root_letter(&self) -> char {
        if self.root_step() == 1 { 'a' } else { 'b' }
    }

    /// `a^1..a^4`, or `b^112..b^143 of b = a^11`.
    pub(crate) fn root_range(&self) -> String {
        let (base, first) = (self.root_letter(), self.first_root() as usize);
        let mut text = format!("{base}^{first}");
        if self.d() > 2 {
            text += &format!("..{base}^{}", first + self.d() - 2);
        }
        if self.root_step() != 1 {
            text += &format!(" of b = a^{}", self.root_step());
        }
        text
    }

    fn coset_row(&self, coset: &[usize]) -> Vec<String> {
        row![joined(coset, " "), alphabet_polynomial(self, &self.minimal_polynomial(coset[0]))]
    }

    fn coset_table(&self) -> String {
        let mut is_root = vec![false; self.natural_length()];
        self.root_cosets().concat().into_iter().for_each(|exponent| is_root[exponent] = true);
        let mut rows = vec![row![format!("powers of {}", self.root_letter()), "minimal polynomial", "in g"]];
        for coset in self.roots().all_cosets() {
            rows.push([self.coset_row(&coset), row![if is_root[coset[0]] { "yes" } else { "" }]].concat());
        }
        format!("Cyclotomic cosets of {} modulo {}\n{}", self.q(), self.natural_length(), columns(&rows))
    }

    fn factor_table(&self) -> String {
        let mut rows = vec![row![format!("roots, as powers of {}", self.root_letter()), "factor"]];
        rows.extend(self.root_cosets().iter().map(|coset| self.coset_row(coset)));
        format!("Factors of g(x)\n{}", columns(&rows))
    }

    /// Written entry by entry, since the matrix of a long code is too large to hold.
    fn write_parity_check(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (field, n) = (self.field(), self.n() as i64);
        let entries = |root: usize| (0..n).rev().map(move |power| self.beta(root as i64 * power));
        write!(
            f,
            "Parity-check matrix H of unmasked words, first column for the first symbol (x^{})",
            n - 1
        )?;
        if self.punctured() > 0 {
            write!(f, ", last {} for the punctured ones", self.punctured())?;
        }
        if self.q() != 2 {
            let width = 2 + field.order().to_string().len();
            for root in (self.first_root() as usize..).take(self.d() - 1) {
                write!(f, "\n ")?;
                entries(root).try_for_each(|entry| write!(f, " {:>width$}", element(field, entry)))?;
            }
            return Ok(());
        }
        // The rows of conjugate roots add nothing, and each other row expands to the m bits of its entries.
        for root in self.root_cosets().iter().map(|coset| coset[0]) {
            for bit in 0..field.degree() {
                let bits = joined(entries(root).map(|entry| entry >> bit & 1), "");
                let extension = if self.extended() { "0" } else { "" };
                write!(f, "\n  {bits}{extension}  {}^{root}, bit {bit}", self.root_letter())?;
            }
        }
        if self.extended() {
            write!(f, "\n  {}  overall parity", "1".repeat(self.length()))?;
        }
        Ok(())
    }
}

/// `1.23e-4`, from a power of ten that may lie below any float.
fn scientific(power: f64) -> String {
    let rounded = format!("{:.2e}", 10f64.powf(power - power.floor()));
    let (digits, carry) = rounded.split_once('e').unwrap_or_default();
    format!("{digits}e{}", power.floor() as i64 + i64::from(carry == "1"))
}

fn field_table(field: &Field) -> String {
    let (p, m) = (field.characteristic(), field.degree());
    let describe = |value: Element| {
        let digits = (0..m).rev().map(|place| u32::from(value) / p.pow(place) % p);
        let vector = joined(digits, if p > 10 { " " } else { "" });
        row![element(field, value), modulus::in_powers_of_x(value.into(), p), vector, value]
    };
    let mut rows = vec![row!["power", "polynomial", "vector", "integer"], describe(0)];
    rows.extend((0..field.order()).map(|exponent| describe(field.exp(exponent.into()))));
    format!("{field} over {}\n{}", modulus::in_powers_of_x(field.polynomial(), p), columns(&rows))
}
