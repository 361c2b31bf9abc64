//! The parameterised Verilog library of bchgen, and its cores as [`rust_hdl`] blocks.
//!
//! [`Parameters`] makes the library a given code, and yields its files. [`Syndrome`], [`Berlekamp`],
//! [`Chien`] and [`Forney`] are the twins of its units, and a [`Core`] is a specialised encoder and decoder.
//! [`Encoder`] and [`Decoder`] hold either kind; [`CombinationalEncoder`] and [`CombinationalDecoder`] hold
//! a core with no clock, and [`StagedEncoder`] and [`StagedDecoder`] one that is cut into register stages.
//! A block simulates in Rust, and prints as an instance of its Verilog module, followed by that module's text.
//!
//! `rust-hdl` fixes widths in types, so each block takes a [`Width`] for every port that depends on the
//! code, as `DFF<Bits<8>>` does. A wrong one is refused with the right declaration:
//!
//! ```
//! use bchgen_hdl::{Decoder, Parameters};
//! use rust_hdl::prelude::*;
//!
//! let parameters = Parameters::new(&"bch:255,223".parse()?, 8)?;
//! let error = Decoder::<Bits<8>, Bits<3>>::parameterised(&parameters).err().unwrap();
//! assert!(error.to_string().ends_with("declare it as Decoder<Bits<8>, Bits<4>>"));
//!
//! let mut decoder = Decoder::<Bits<8>, Bits<4>>::parameterised(&parameters)?;
//! decoder.connect_all();
//! assert!(generate_verilog(&decoder).contains("bch_decoder #(.M(8), .POLY('h11d), .N(255), .T(4), .W(8))"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod circuit;
mod engine;
mod error;
mod instance;
mod library;
mod specialised;
mod streams;
mod twins;
mod width;
mod words;

pub use bchgen_cores::{Emit, LaneOrder, OnFail, Options, Timescale};
pub use error::Error;
pub use library::Parameters;
pub use specialised::Core;
pub use streams::{Decoder, Encoder};
pub use twins::{Berlekamp, Chien, Forney, Syndrome};
pub use width::{Absent, Width};
pub use words::{CombinationalDecoder, CombinationalEncoder, StagedDecoder, StagedEncoder};

/// What bchgen's own commands need to run the twins at widths known only at run time. It is not part of
/// the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::circuit::circuit_engine;
    pub use crate::engine::{Engine, Inputs, Outputs};
    pub use crate::twins::{DecoderTwin, EncoderTwin, Registers, Twin};
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/rust-hdl.md")]
struct Manual;
