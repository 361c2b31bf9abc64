//! The five decoders, written to be read: syndromes, a locator by the chosen algorithm, Chien search,
//! error values. They are the oracle for the fast decoder.

mod berlekamp;
mod binary;
mod chien;
mod euclid;
mod forney;
mod massey;
mod page;
mod pgz;

use page::Page;

use crate::notation::{self, alphabet_polynomial, joined, row};
use crate::poly::Poly;
use crate::{Algorithm, Basis, Code, Decoded, Element, Failure, Field, Symbol};

/// What each step of a decoder starts from.
struct Problem<'a> {
    code: &'a Code,
    field: &'a Field,
    page: &'a Page,
    /// S(c) .. S(c+d-2), for the first root c.
    syndromes: Vec<Element>,
    /// The erasure locator Gamma(x), of a degree that counts the erasures.
    gamma: Poly,
    /// The modified syndromes Xi(x) = Gamma(x) S(x) mod x^(d-1).
    xi: Poly,
}

/// The locator of the errors, without the erasures.
struct Locator {
    polynomial: Poly,
    /// The errors that it claims: the length of its shift register, which may exceed its degree.
    length: usize,
}

/// The erasures are ascending indices.
pub(crate) fn decode(
    code: &Code,
    algorithm: Algorithm,
    received: &[Symbol],
    erased: &[usize],
) -> Result<Decoded, Failure> {
    work(code, algorithm, received, erased, &Page::new(false))
}

pub(crate) fn explain(code: &Code, algorithm: Algorithm, received: &[Symbol], erased: &[usize]) -> String {
    let page = Page::new(true);
    let verdict = work(code, algorithm, received, erased, &page);
    page.heading("Result");
    match verdict {
        Ok(decoded) => {
            page.row(|| {
                row![
                    if decoded.is_blank() { "blank" } else { "codeword" },
                    spell(code, decoded.codeword(), &[])
                ]
            });
            page.row(|| row!["symbols changed", decoded.changed().len()]);
        }
        Err(failure) => page.line(|| format!("Uncorrectable: {failure}.")),
    }
    page.into_text()
}

pub(crate) fn syndromes(code: &Code, word: &Poly) -> Vec<Element> {
    word.evaluate_series(code.field(), code.beta(code.first_root().into()), code.beta(1), code.d() - 1)
}

fn work(
    code: &Code,
    algorithm: Algorithm,
    received: &[Symbol],
    erased: &[usize],
    page: &Page,
) -> Result<Decoded, Failure> {
    let (field, word) = (code.field(), code.word_poly(received));
    page.heading("Received word");
    page.line(|| spell(code, received, erased));
    if let Some(blank) = code.decode_blank(received) {
        page.line(|| {
            let (zeros, limit) = (blank.changed().len(), code.blank_limit().unwrap_or(0));
            format!("Zeros: it has {zeros}, and --blank allows {limit}. So it is erased flash.")
        });
        return Ok(blank);
    }
    page.line(|| format!("r(x) = {}{}", alphabet_polynomial(code, word.coefficients()), undone(code)));
    code.check_erasures(erased.len())?;

    let syndromes = syndromes(code, &word);
    let unknown: Vec<usize> = erased.iter().copied().chain(code.punctured_places()).collect();
    let gamma = Poly::new(code.locator(&unknown));
    let xi = gamma.mul(field, &Poly::new(syndromes.clone())).truncated(code.d() - 1);
    let problem = Problem { code, field, page, syndromes, gamma, xi };
    problem.show_syndromes(&word);
    problem.show_erasures(erased);

    let errors = match algorithm {
        Algorithm::Pgz => pgz::locator(&problem),
        Algorithm::Berlekamp => berlekamp::locator(&problem),
        Algorithm::Binary => binary::locator(&problem),
        Algorithm::Massey => massey::locator(&problem),
        Algorithm::Euclid => euclid::locator(&problem)?,
    };
    if let Some(limit) = code.error_limit() {
        page.line(|| format!("Errors: the locator claims {}, and --correct allows {limit}.", errors.length));
    }
    code.check_errors(errors.length, problem.erasures())?;
    problem.check_all_syndromes(&errors)?;

    let locator = errors.polynomial.mul(field, &problem.gamma);
    let powers = chien::search(&problem, &locator, errors.length + problem.erasures())?;
    let values = match algorithm {
        _ if powers.is_empty() => Vec::new(),
        Algorithm::Pgz => pgz::values(&problem, &powers),
        _ => forney::values(&problem, &locator, &powers),
    };

    let mut corrected = code.toggle_mask(received);
    corrected.resize(code.n(), 0);
    for (&power, &value) in powers.iter().zip(&values) {
        let symbol = &mut corrected[code.n() - 1 - power];
        let difference = field.sub(code.to_element(*symbol), value);
        *symbol = code.to_symbol(difference).ok_or(Failure::ValueOutsideAlphabet { power })?;
    }
    let decoded = Decoded::new(received, code.toggle_mask(&code.extend(corrected)));
    code.check_extension(decoded.changed().iter().copied(), erased)?;
    Ok(decoded)
}

/// A word as a text file has it.
fn spell(code: &Code, word: &[Symbol], erased: &[usize]) -> String {
    let symbol = |(index, symbol): (usize, &Symbol)| match erased.binary_search(&index) {
        Ok(_) => "?".into(),
        Err(_) => symbol.to_string(),
    };
    joined(word.iter().enumerate().map(symbol), if code.q() == 2 { "" } else { " " })
}

/// What was taken off the word to give its polynomial.
fn undone(code: &Code) -> String {
    let steps = [
        (code.mask().iter().any(|&symbol| symbol != 0), ", unmasked"),
        (code.basis() != Basis::Polynomial, ", out of the dual basis"),
        (code.extended(), ", without the extension bit"),
        (code.punctured() > 0, ", with 0 for the punctured symbols"),
    ];
    steps.into_iter().filter_map(|(applies, step)| applies.then_some(step)).collect()
}

impl Problem<'_> {
    fn erasures(&self) -> usize {
        self.gamma.degree()
    }

    /// The exponent of the root that gives the j-th syndrome, by which textbooks number it.
    fn syndrome_number(&self, j: usize) -> usize {
        self.code.first_root() as usize + j
    }

    fn element(&self, value: Element) -> String {
        notation::element(self.field, value)
    }

    fn poly(&self, polynomial: &Poly) -> String {
        notation::polynomial(self.field, polynomial.coefficients())
    }

    /// By how much a shift register with these taps misses `sequence[j]`.
    fn discrepancy(&self, taps: &Poly, sequence: &[Element], j: usize) -> Element {
        let terms = taps.coefficients().iter().zip(sequence[..=j].iter().rev());
        terms.fold(0, |sum, (&tap, &value)| self.field.add(sum, self.field.mul(tap, value)))
    }

    /// The modified syndromes that the erasures leave for finding the errors.
    fn free_syndromes(&self) -> Vec<Element> {
        (self.erasures()..self.syndromes.len()).map(|j| self.xi.at(j)).collect()
    }

    /// An algorithm that uses only 2t syndromes, or fewer, has not yet looked at the rest.
    fn check_all_syndromes(&self, errors: &Locator) -> Result<(), Failure> {
        let sequence = self.free_syndromes();
        match (errors.length..sequence.len())
            .find(|&j| self.discrepancy(&errors.polynomial, &sequence, j) != 0)
        {
            Some(j) => {
                Err(Failure::SyndromeDisagrees { syndrome: self.syndrome_number(j + self.erasures()) })
            }
            None => Ok(()),
        }
    }

    fn show_syndromes(&self, word: &Poly) {
        let Self { code, field, page, .. } = *self;
        let base = code.root_letter();
        page.heading("Syndromes");
        page.line(|| format!("Sj = r({base}^j) at the roots {}.", code.root_range()));
        if code.q() == 2 {
            page.line(|| "The remainder of r(x) by the root's minimal polynomial has the same value.".into());
            page.row(|| row!["j", "Sj", "minimal polynomial", "remainder"]);
        } else {
            page.row(|| row!["j", "Sj"]);
        }
        for (j, &syndrome) in (self.syndrome_number(0)..).zip(&self.syndromes) {
            page.row(|| {
                let mut cells = row![j, self.element(syndrome)];
                if code.q() == 2 {
                    let minimal = Poly::new(code.minimal_polynomial(j));
                    cells.extend([self.poly(&minimal), self.poly(&word.div_rem(field, &minimal).1)]);
                }
                cells
            });
        }
        page.line(|| format!("S(x) = {}", notation::polynomial(field, &self.syndromes)));
    }

    fn show_erasures(&self, erased: &[usize]) {
        if self.erasures() == 0 {
            return;
        }
        let (page, n) = (self.page, self.code.n());
        let flagged = erased.iter().copied().filter(|&index| index < n).collect();
        let kinds: [(_, Vec<usize>); 2] =
            [("at", flagged), ("punctured at", self.code.punctured_places().collect())];
        page.heading("Erasures");
        for (kind, indices) in kinds.iter().filter(|(_, indices)| !indices.is_empty()) {
            let places = indices.iter().map(|index| format!("x^{}", n - 1 - index));
            page.line(|| format!("{kind} {}", joined(places, ", ")));
        }
        page.line(|| format!("erasure locator Gamma(x) = {}", self.poly(&self.gamma)));
        page.line(|| {
            format!(
                "modified syndromes Xi(x) = Gamma(x) S(x) mod x^{} = {}",
                self.syndromes.len(),
                self.poly(&self.xi)
            )
        });
    }
}
