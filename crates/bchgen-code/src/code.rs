//! A resolved code: its parameters, its roots and how its words travel.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use crate::alphabet::Alphabet;
use crate::mask::{self, Mask};
use crate::poly::Poly;
use crate::roots::Roots;
use crate::{Basis, CodeError, Element, Field, Symbol, WordError};

/// Everything that tells one code from another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parameters {
    pub(crate) field: Field,
    pub(crate) q: u32,
    pub(crate) n: usize,
    pub(crate) k: usize,
    pub(crate) d: usize,
    pub(crate) first_root: u32,
    pub(crate) root_step: u32,
    pub(crate) extended: bool,
    pub(crate) basis: Basis,
    pub(crate) mask: Mask,
    pub(crate) punctured: usize,
    pub(crate) error_limit: Option<usize>,
    pub(crate) blank_limit: Option<usize>,
    pub(crate) variable_length: bool,
}

/// A BCH or Reed-Solomon code, perhaps shortened, with the form in which its words are transmitted.
///
/// Make one with [`str::parse`] or from a [`CodeSpec`](crate::CodeSpec). Clones share their tables.
#[derive(Clone)]
pub struct Code(Arc<Shared>, Option<&'static str>);

/// What takes long to compute waits for its first use, so that bad input is refused at once.
struct Shared {
    parameters: Parameters,
    roots: Roots,
    any_length: Arc<AnyLength>,
    mask: OnceLock<Vec<Symbol>>,
    tables: OnceLock<Box<dyn Tables>>,
}

/// What shortening leaves as it is.
struct AnyLength {
    alphabet: Alphabet,
    generator: OnceLock<Poly>,
    tables: OnceLock<Box<dyn Tables>>,
}

/// What the fast path computes from a code. The code keeps it, and knows nothing of it. The bounds are those that
/// [`Code`] itself has.
pub(crate) trait Tables: Any + Send + Sync + UnwindSafe + RefUnwindSafe {}

impl Code {
    /// The lengths and the distance are known to agree; the rest is checked here.
    pub(crate) fn new(parameters: Parameters) -> Result<Self, CodeError> {
        let Parameters { ref field, q, d, first_root, root_step, .. } = parameters;
        if parameters.extended && (q != 2 || d.is_multiple_of(2)) {
            return Err(CodeError::Parameter(format!(
                "--extended adds a parity bit to a binary code of odd distance, but here q = {q} and d = {d}"
            )));
        }
        if parameters.mask != Mask::None && field.characteristic() != 2 {
            return Err(CodeError::Parameter(format!(
                "--mask is an XOR, so q must be a power of 2, not {q}"
            )));
        }
        let roots = Roots::new(q, field.size(), first_root, root_step);
        let any_length = AnyLength {
            alphabet: Alphabet::new(field, q, parameters.basis)?,
            generator: OnceLock::new(),
            tables: OnceLock::new(),
        };
        let code = Self::assemble(parameters, roots, Arc::new(any_length))?;
        code.check_variable_length()?;
        code.check_blank()?;
        Ok(code)
    }

    /// The code of fixed length with a message of 1 to k symbols.
    pub(crate) fn shortened(&self, k: usize) -> Result<Self, CodeError> {
        let n = self.n() - self.k() + k;
        let parameters = Parameters { n, k, variable_length: false, ..self.parameters().clone() };
        Self::assemble(parameters, self.roots(), Arc::clone(&self.0.any_length))
    }

    fn assemble(parameters: Parameters, roots: Roots, any_length: Arc<AnyLength>) -> Result<Self, CodeError> {
        let shared = Shared { parameters, roots, any_length, mask: OnceLock::new(), tables: OnceLock::new() };
        let code = Self(Arc::new(shared), None);
        code.check_puncture()?;
        if let Mask::Hex(digits) = &code.parameters().mask {
            let symbols = mask::from_hex(digits, code.length(), code.symbol_bits())?;
            code.0.mask.get_or_init(|| symbols);
        }
        Ok(code)
    }

    pub(crate) fn parameters(&self) -> &Parameters {
        &self.0.parameters
    }

    /// The preset by which the code was named. It has no part in equality.
    pub(crate) fn given_name(&self) -> Option<&'static str> {
        self.1
    }

    pub(crate) fn with_given_name(self, preset: Option<&'static str>) -> Self {
        Self(self.0, preset)
    }

    pub(crate) fn roots(&self) -> Roots {
        self.0.roots
    }

    /// The code's tables, which `build` makes on the first call. Every call must ask for the same type.
    pub(crate) fn tables<T: Tables>(&self, build: fn(&Self) -> T) -> &T {
        let tables: &dyn Any = &**self.0.tables.get_or_init(|| Box::new(build(self)));
        tables.downcast_ref().expect("a code has one kind of tables")
    }

    /// The same for the tables that all lengths of the code share.
    pub(crate) fn tables_of_any_length<T: Tables>(&self, build: fn(&Self) -> T) -> &T {
        let tables: &dyn Any = &**self.0.any_length.tables.get_or_init(|| Box::new(build(self)));
        tables.downcast_ref().expect("a code has one kind of tables")
    }

    /// The field of the roots.
    #[inline]
    pub fn field(&self) -> &Field {
        &self.0.parameters.field
    }

    /// The size of the alphabet.
    #[inline]
    pub fn q(&self) -> u32 {
        self.0.parameters.q
    }

    /// The symbols in a word of the cyclic code: with the punctured ones, but without the extension bit.
    #[inline]
    pub fn n(&self) -> usize {
        self.0.parameters.n
    }

    /// The symbols in a message; with a variable length, in the longest.
    #[inline]
    pub fn k(&self) -> usize {
        self.0.parameters.k
    }

    /// The designed distance of the cyclic code: there are d - 1 consecutive roots.
    #[inline]
    pub fn d(&self) -> usize {
        self.0.parameters.d
    }

    /// The errors that the distance allows to be corrected. See also [`corrected_errors`](Self::corrected_errors).
    #[inline]
    pub fn t(&self) -> usize {
        (self.d() - 1) / 2
    }

    /// The symbols in a word as transmitted: n and the extension bit, less the punctured symbols. With a
    /// variable length, this is the longest word.
    #[inline]
    pub fn length(&self) -> usize {
        self.n() + usize::from(self.extended()) - self.punctured()
    }

    /// The exponent c of the first of the roots beta^c .. beta^(c+d-2).
    pub fn first_root(&self) -> u32 {
        self.0.parameters.first_root
    }

    /// The exponent s in beta = alpha^s.
    pub fn root_step(&self) -> u32 {
        self.0.parameters.root_step
    }

    /// The order of beta: the length before shortening.
    pub fn natural_length(&self) -> usize {
        self.0.roots.period
    }

    /// Beta to any power.
    pub fn beta(&self, power: i64) -> Element {
        self.field().exp(power % self.natural_length() as i64 * i64::from(self.root_step()))
    }

    /// Whether an even-parity bit follows the n bits.
    #[inline]
    pub fn extended(&self) -> bool {
        self.0.parameters.extended
    }

    /// Whether the alphabet is the whole field.
    pub fn is_reed_solomon(&self) -> bool {
        self.q() == self.field().size()
    }

    /// The basis in which symbols are transmitted.
    pub fn basis(&self) -> Basis {
        self.0.parameters.basis
    }

    /// The bits that hold a symbol: ceil(log2 q).
    pub fn symbol_bits(&self) -> usize {
        (self.q() - 1).ilog2() as usize + 1
    }

    /// What is XORed onto every codeword: [`length`](Self::length) symbols, zeros if there is no mask.
    pub fn mask(&self) -> &[Symbol] {
        self.0.mask.get_or_init(|| {
            if !self.pads_with_ones() {
                return vec![0; self.length()];
            }
            let ones = (self.q() - 1) as Symbol;
            self.unmasked_codeword(&vec![ones; self.k()]).iter().map(|symbol| symbol ^ ones).collect()
        })
    }

    /// Whether the mask is the one that makes all ones a codeword, so that padding behind a word is ones.
    pub fn pads_with_ones(&self) -> bool {
        self.0.parameters.mask == Mask::Erased
    }

    /// The monic generator polynomial, from x^0 up, as elements of the field.
    pub fn generator(&self) -> &[Element] {
        self.generator_poly().coefficients()
    }

    pub(crate) fn generator_poly(&self) -> &Poly {
        self.0.any_length.generator.get_or_init(|| {
            if self.is_reed_solomon() {
                return self.product_over_designed_roots();
            }
            let factors = self.root_cosets().into_iter().map(|coset| self.minimal_polynomial(coset[0]));
            Poly::product(self.field(), factors.map(Poly::new))
        })
    }

    /// The product of x - beta^j over the designed roots. They form a geometric series, so by Gauss's binomial
    /// theorem each coefficient follows from the one above, where multiplying out would take d^2 / 2 steps.
    fn product_over_designed_roots(&self) -> Poly {
        let (field, count) = (self.field(), self.d() as i64 - 1);
        let one_minus_beta = |power| field.sub(1, self.beta(power));
        let mut descending = vec![1];
        for j in 0..count {
            let root = self.beta(i64::from(self.first_root()) + j);
            let ratio = field.div(one_minus_beta(count - j), one_minus_beta(j + 1));
            descending.push(field.mul(descending[j as usize], field.mul(field.neg(root), ratio)));
        }
        Poly::from_word(&descending)
    }

    /// The exponents of beta at which the generator is zero, a cyclotomic coset for each of its factors.
    ///
    /// The cosets are in the order of the designed roots, and each starts with the first of those in it,
    /// modulo the natural length.
    pub fn root_cosets(&self) -> Vec<Vec<usize>> {
        self.roots().new_cosets().take(self.d() - 1).filter(|coset| !coset.is_empty()).collect()
    }

    /// The minimal polynomial of beta^power over the alphabet, from x^0 up, as elements of the field.
    pub fn minimal_polynomial(&self, power: usize) -> Vec<Element> {
        let factor = |member: usize| Poly::new(vec![self.field().neg(self.beta(member as i64)), 1]);
        Poly::product(self.field(), self.roots().coset(power).into_iter().map(factor)).coefficients().to_vec()
    }

    /// The element for which an unmasked symbol stands. Panics if the symbol is q or more.
    #[inline]
    pub fn to_element(&self, symbol: Symbol) -> Element {
        self.0.any_length.alphabet.element(symbol)
    }

    /// The unmasked symbol that stands for an element, if that is in the alphabet.
    #[inline]
    pub fn to_symbol(&self, element: Element) -> Option<Symbol> {
        self.0.any_length.alphabet.symbol(element)
    }

    /// Checks that there are `expected` symbols, all in the alphabet.
    pub(crate) fn check_symbols(&self, symbols: &[Symbol], expected: usize) -> Result<(), WordError> {
        if symbols.len() != expected {
            return Err(WordError::Length { expected, found: symbols.len() });
        }
        let (q, largest) = (self.q(), symbols.iter().fold(0, |largest, &symbol| symbol.max(largest)));
        if u32::from(largest) < q {
            return Ok(());
        }
        let index = symbols.iter().take_while(|&&symbol| u32::from(symbol) < q).count();
        Err(WordError::Symbol { index, value: symbols[index], q })
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.parameters() == other.parameters()
    }
}

impl Eq for Code {}
