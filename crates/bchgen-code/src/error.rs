//! What can go wrong, each with a message that names the cause.

use thiserror::Error;

/// Why a name or a set of parameters gives no code. Each message names the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum CodeError {
    /// The text is neither `bch`, `rs`, one of those with lengths, nor a preset.
    #[error("{0}")]
    Name(String),
    /// A parameter is missing, out of range, or at odds with another.
    #[error("{0}")]
    Parameter(String),
    /// The size, polynomial or primitive element gives no field.
    #[error("{0}")]
    Field(String),
    /// The parameters are sound, but no code has them.
    #[error("{0}")]
    NoSuchCode(String),
    /// The codes cannot form a family, or a family stands where one code is needed.
    #[error("{0}")]
    Family(String),
}

/// Why a slice is no message or word of a code.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum WordError {
    /// It is too short or too long.
    #[error("{found} symbols where {expected} are expected")]
    Length {
        /// The symbols that the code needs.
        expected: usize,
        /// The symbols that were given.
        found: usize,
    },
    /// It has none of the lengths of a code of variable length.
    #[error("{found} symbols where {shortest} to {longest} are expected")]
    LengthOutside {
        /// The symbols of the shortest that the code has.
        shortest: usize,
        /// The symbols of the longest.
        longest: usize,
        /// The symbols that were given.
        found: usize,
    },
    /// Packed into bytes, it is too short or too long.
    #[error("{found} bytes where {expected} are expected")]
    Bytes {
        /// The bytes that the code needs.
        expected: usize,
        /// The bytes that were given.
        found: usize,
    },
    /// It holds a value outside the alphabet.
    #[error("symbol {value} at index {index} is not below q = {q}")]
    Symbol {
        /// Where the value stands, from 0.
        index: usize,
        /// The value.
        value: crate::Symbol,
        /// The size of the alphabet.
        q: u32,
    },
    /// An erasure lies past its end.
    #[error("erasure at index {index} of a word of {length} symbols")]
    Erasure {
        /// The index that was given.
        index: usize,
        /// The symbols in a word.
        length: usize,
    },
    /// It has an erasure, which a code that tells blank words apart does not take.
    #[error(
        "--blank takes no erased symbols, since it counts a word's zeros: give each bit a value, or drop the flag"
    )]
    ErasureBesideBlank,
}

/// How a decoder saw that no codeword lies within 2 x errors + erasures < d.
///
/// All decoders fail on the same words, but they may notice at different steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Failure {
    /// The erasures alone use up the distance.
    #[error("{erasures} erasures are more than the {limit} that the code can fill")]
    TooManyErasures {
        /// The erased symbols.
        erasures: usize,
        /// d - 1, less the punctured symbols.
        limit: usize,
    },
    /// The shortest explanation of the syndromes has too many errors.
    #[error("the errors number at least {errors}, but at most {limit} can be corrected")]
    TooManyErrors {
        /// The errors of that explanation.
        errors: usize,
        /// The errors that the erasures and the code's own limit leave room for.
        limit: usize,
    },
    /// The locator that was found does not generate every syndrome.
    #[error("syndrome S{syndrome} does not follow from the locator that the others give")]
    SyndromeDisagrees {
        /// The first such syndrome, by the exponent of its root.
        syndrome: usize,
    },
    /// Euclid's algorithm ended on polynomials that are no locator and evaluator.
    #[error("the key equation has no solution with Lambda(0) = 1 and deg Omega < deg Lambda")]
    NoSolution,
    /// The locator does not have as many distinct roots inside the word as it claims errors.
    #[error("the locator has {found} of its {expected} roots at distinct places inside the word")]
    MissingRoots {
        /// The length of the shift register.
        expected: usize,
        /// The distinct roots inside the word.
        found: usize,
    },
    /// An error value lies in the field of the roots, but not in the alphabet.
    #[error("the error value at x^{power} is not in the alphabet")]
    ValueOutsideAlphabet {
        /// The place of that error.
        power: usize,
    },
    /// The cyclic part can be corrected, but the extension bit is one error or erasure too many.
    #[error("with the extension bit, 2 x errors + erasures = 2 x {errors} + {erasures} is not below d")]
    ExtensionBit {
        /// The errors in the whole word.
        errors: usize,
        /// The erasures in the whole word.
        erasures: usize,
    },
}

/// Why a word was not decoded.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The input is no word of this code's length and alphabet.
    #[error(transparent)]
    Word(#[from] WordError),
    /// The algorithm does not apply to the code, or to erasures.
    #[error("the algorithm {algorithm} {reason}; massey and euclid take every code and erasures")]
    Unsuitable {
        /// The algorithm that was asked for.
        algorithm: crate::Algorithm,
        /// What it cannot do.
        reason: &'static str,
    },
    /// No codeword is near enough.
    #[error("uncorrectable: {0}")]
    Uncorrectable(#[from] Failure),
}
