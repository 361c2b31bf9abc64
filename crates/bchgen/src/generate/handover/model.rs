//! What the templates of the C model say: its constants, its tables, and the memory that it takes.

use bchgen_code::{Code, Element, Symbol};
use minijinja::{Value, context};

/// Allowed on the stack besides the arrays: return addresses, saved registers and scalars.
const FRAME_BYTES: usize = 640;
const COLUMNS: usize = 100;
/// The coefficients of a binary generator that share a cell.
const CELL_BITS: usize = 32;

/// The sizes of the model's arrays and types, which suit every code of the family.
struct Sizes {
    element_bytes: usize,
    symbol_bytes: usize,
    cell_bytes: usize,
    cells: usize,
    max_d: usize,
    /// The last symbols of a word, before which every mask is zero.
    mask_length: usize,
}

impl Sizes {
    fn of(codes: &[Code]) -> Self {
        let bytes = |values: u32| if values <= 256 { 1 } else { 2 };
        let element_bytes = bytes(codes[0].field().size());
        Self {
            element_bytes,
            symbol_bytes: bytes(codes[0].q()),
            cell_bytes: if codes[0].q() == 2 { CELL_BITS / 8 } else { element_bytes },
            cells: most(codes, |code| generator_cells(code).len()),
            max_d: most(codes, Code::d),
            mask_length: most(codes, |code| code.mask().iter().skip_while(|&&symbol| symbol == 0).count()),
        }
    }

    /// The size of the struct `code_facts`, whose members are aligned to their own sizes.
    fn code_bytes(&self) -> usize {
        let generator = (self.cells * self.cell_bytes).next_multiple_of(2);
        (generator + 4 * 2 + self.mask_length * self.symbol_bytes).next_multiple_of(self.cell_bytes.max(2))
    }

    /// The decoder's arrays: a remainder, four polynomials, and two lists of 16 bits.
    fn array_bytes(&self) -> usize {
        (self.cells + 1) * self.cell_bytes + self.max_d * (4 * self.element_bytes + 2 * 2)
    }
}

/// The codes are those of one core, and so share their field, alphabet, extension and puncturing.
pub(super) fn facts(codes: &[Code]) -> Value {
    let (code, field, sizes) = (&codes[0], codes[0].field(), Sizes::of(codes));
    let alphabet: Vec<_> = (0..code.q()).map(|symbol| code.to_element(symbol as Symbol)).collect();
    let is_identity = alphabet.iter().enumerate().all(|(symbol, &element)| symbol == usize::from(element));
    let alphabet = if is_identity { Vec::new() } else { alphabet };
    let elements = 2 * field.order() as usize + alphabet.len();
    let [message, codeword] = [Code::k, Code::length].map(|length| most(codes, length));
    let [message_bytes, codeword_bytes] = [message, codeword].map(|n| (n * code.symbol_bits()).div_ceil(8));
    context! {
        field => field.to_string(),
        p => field.characteristic(),
        q => code.q(),
        order => field.order(),
        is_prime_field => field.degree() == 1,
        extended => code.extended(),
        punctured => code.punctured() > 0,
        error_limit => code.error_limit(),
        blank_limit => code.blank_limit(),
        variable_length => code.variable_length(),
        pads_with_ones => code.pads_with_ones(),
        element_bytes => sizes.element_bytes,
        symbol_bytes => sizes.symbol_bytes,
        mask_length => sizes.mask_length,
        table_bytes => elements * sizes.element_bytes + codes.len() * sizes.code_bytes(),
        array_bytes => sizes.array_bytes(),
        frame_bytes => FRAME_BYTES,
        constants => vec![
            ("CODES", codes.len() as i64),
            ("SYMBOL_BITS", code.symbol_bits() as i64),
            ("MAX_MESSAGE", message as i64),
            ("MAX_CODEWORD", codeword as i64),
            ("MAX_MESSAGE_BYTES", message_bytes as i64),
            ("MAX_CODEWORD_BYTES", codeword_bytes as i64),
            ("FAILED", -1),
            ("BAD_ARGUMENT", -2),
        ],
        lengths => context! { message, codeword, message_bytes, codeword_bytes },
        inner_constants => inner_constants(code, &sizes),
        codes => codes.iter().map(|code| entry(code, &sizes)).collect::<Vec<_>>(),
        alphabet => rows(2, alphabet),
        powers => rows(2, (0..field.order()).map(|exponent| field.exp(exponent.into()))),
        logarithms => rows(2, (1..field.size()).filter_map(|element| field.log(element as Element))),
    }
}

/// Each with its value and its meaning.
fn inner_constants(code: &Code, sizes: &Sizes) -> Vec<(&'static str, usize, &'static str)> {
    let order = code.field().order();
    let mut constants = vec![
        ("P", code.field().characteristic() as usize, "the field's characteristic"),
        ("ORDER", order as usize, "its nonzero elements, which are the powers of alpha"),
        ("Q", code.q() as usize, "the values that a symbol can have"),
        ("SYMBOL_BITS", code.symbol_bits(), "the bits in a packed symbol"),
        ("ROOT_STEP", (code.root_step() % order) as usize, "beta = alpha^ROOT_STEP"),
        ("MAX_D", sizes.max_d, "the largest designed distance"),
        ("CELLS", sizes.cells, "the cells in the longest generator"),
    ];
    constants.extend((sizes.mask_length > 0).then_some((
        "MASK_LENGTH",
        sizes.mask_length,
        "the symbols in the longest mask",
    )));
    constants.extend((code.punctured() > 0).then_some((
        "PUNCTURED",
        code.punctured(),
        "the last parity symbols, which are not sent",
    )));
    constants.extend(
        code.error_limit().map(|errors| ("MAX_ERRORS", errors, "the most errors that are corrected")),
    );
    constants
        .extend(code.blank_limit().map(|zeros| ("BLANK_ZEROS", zeros, "the most zeros in erased flash")));
    constants
}

/// A code's row in the table of codes.
fn entry(code: &Code, sizes: &Sizes) -> Value {
    let spell = |cell: u32| if code.q() == 2 { format!("{cell:#010x}") } else { cell.to_string() };
    let mut mask: Vec<_> = code.mask().iter().rev().copied().collect();
    mask.resize(sizes.mask_length, 0);
    context! {
        n => code.n(),
        k => code.k(),
        d => code.d(),
        first_root => code.first_root() % code.field().order(),
        generator => rows(6, generator_cells(code).into_iter().map(spell)),
        mask => rows(6, mask.iter().rev()),
    }
}

/// The generator from the highest power down, without its leading 1.
fn generator_cells(code: &Code) -> Vec<u32> {
    let descending: Vec<u32> = code.generator().iter().rev().skip(1).map(|&term| term.into()).collect();
    if code.q() != 2 {
        return descending;
    }
    let cell = |bits: &[u32]| bits.iter().fold(0, |cell, bit| cell << 1 | bit) << (CELL_BITS - bits.len());
    descending.chunks(CELL_BITS).map(cell).collect()
}

fn most(codes: &[Code], measure: impl Fn(&Code) -> usize) -> usize {
    codes.iter().map(measure).max().unwrap_or(0)
}

/// The lines of an initialiser, in aligned columns of which there are a power of two.
fn rows(indent: usize, values: impl IntoIterator<Item = impl ToString>) -> String {
    let values: Vec<_> = values.into_iter().map(|value| value.to_string()).collect();
    let width = values.iter().map(String::len).max().unwrap_or(1);
    let line = |row: &[String]| {
        row.iter().fold(" ".repeat(indent - 1), |line, value| format!("{line} {value:>width$},"))
    };
    values.chunks(1 << ((COLUMNS - indent) / (width + 2)).ilog2()).map(line).collect::<Vec<_>>().join("\n")
}
