//! The parameterised library on the bench: its `rust-hdl` twins as the device, the algebraic trace as the
//! model, and its Verilog with the parameters overridden for the outside simulators.

mod algebra;
#[cfg(test)]
mod tests;
mod trace;
mod twin;

use std::io;

use bchgen_hdl::{LaneOrder, Parameters};

use crate::drive::{CoreKind, Interface, Promise};
use crate::outside::Verilog;
pub use algebra::Algebra;
pub use twin::Twin;

/// The ports of the library's encoder or decoder.
pub fn interface(parameters: &Parameters, core: CoreKind) -> Interface {
    let (code, width) = (parameters.code(), parameters.width());
    let promise = match core {
        CoreKind::Encoder => {
            Promise { latency: Some(1), interval: code.n().div_ceil(width), least_interval: None }
        }
        CoreKind::Decoder => Promise {
            latency: Some(parameters.latency()),
            interval: parameters.word_interval(),
            least_interval: None,
        },
    };
    let status_fields = vec![("fail", 0, 1), ("count", 1, parameters.status_bits() - 1)];
    Interface {
        core,
        codes: vec![code.clone()],
        promises: vec![promise],
        lanes: (0..width)
            .map(|index| LaneOrder::usual(code.symbol_bits(), width).lane(index, width))
            .collect(),
        interleave: 1,
        emits_codeword: core == CoreKind::Encoder,
        parity_only: false,
        index_bits: 0,
        keeps_original: false,
        erasures: false,
        status_bits: if core == CoreKind::Decoder { parameters.status_bits() } else { 0 },
        status_fields: if core == CoreKind::Decoder { status_fields } else { Vec::new() },
        tag_bits: 0,
        backpressure: true,
        strict_axi: false,
        packed: false,
        whole_words: false,
        stages: 0,
        syndrome: false,
        leeway: None,
    }
}

/// The library with the defaults of a code of length 7, and `parameters` as overrides, just as an
/// instance would have it. Its top is the decoder.
///
/// # Panics
///
/// If `name` is not a Verilog identifier.
pub fn verilog(parameters: &Parameters, name: &str) -> io::Result<Verilog> {
    let code = if parameters.code().is_reed_solomon() { "rs:7,3" } else { "bch:7,4" };
    let defaults = Parameters::new(&code.parse().expect("a code"), 1).expect("a code of the library");
    let files = defaults.files(name, &[]).expect("the name was checked");
    let texts: Vec<_> = files.into_iter().map(|(module, text)| (module + ".v", text)).collect();
    let mut verilog = Verilog::from_texts(&texts, format!("{name}_decoder"))?;
    verilog.parameters = overrides(parameters);
    Ok(verilog)
}

/// The parameters as [`Verilog::parameters`] takes them.
pub fn overrides(parameters: &Parameters) -> Vec<(String, i64)> {
    parameters.overrides().into_iter().map(|(name, value)| (name.into(), value as i64)).collect()
}
