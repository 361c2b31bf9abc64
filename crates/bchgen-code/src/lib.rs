//! Finite fields, BCH and Reed-Solomon codes, and their golden encoder and decoders.
//!
//! A [`CodeSpec`] is a code as a person names it. It resolves to a [`Code`], which knows its [`Field`],
//! its generator, and how its words travel: extension bit, basis and mask. A word is a slice of
//! [`Symbol`]s, first transmitted symbol (highest power of x) first. A polynomial is a slice of
//! [`Element`]s, from x^0 up.
//!
//! Text that is meant for people (messages, hints, [`Code::sheet`], [`Code::explain`]) may be reworded in any
//! release. A program should read [`Facts`] and the variants of the errors.
//!
//! ```
//! use bchgen_code::Code;
//!
//! let code: Code = "bch:15,7".parse()?;
//! let sent = code.encode(&[1, 0, 1, 1, 0, 0, 1])?;
//! let mut received = sent.clone();
//! received[2] ^= 1;
//! received[11] ^= 1;
//! assert_eq!(code.decode(&received, &[])?.codeword(), sent);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithm;
mod alphabet;
mod blank;
mod code;
mod decode;
mod detection;
mod encode;
mod error;
mod facts;
mod fast;
mod field;
mod frame;
mod length;
mod mask;
mod modulus;
mod naming;
mod notation;
mod poly;
mod roots;
mod sheet;
mod strict;
mod textbook;

pub use algorithm::Algorithm;
pub use alphabet::Basis;
pub use code::Code;
pub use error::{CodeError, DecodeError, Failure, WordError};
pub use facts::Facts;
pub use fast::PackedCodec;
pub use field::Field;
pub use frame::{unweave, weave};
pub use naming::{CodeSpec, Preset};
pub use sheet::Sheet;
pub use strict::Decoded;

/// An element of a [`Field`]: the integer whose base-p digits are its coefficients.
pub type Element = u16;

/// A letter of a code's alphabet, below q, as it is transmitted.
pub type Symbol = u16;
