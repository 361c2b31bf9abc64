//! The library's modules in Rust, register for register. They multiply with the tables of
//! [`bchgen_code::Field`], where the Verilog derives matrices, so the two can disagree.

mod berlekamp;
mod chien;
mod decoder;
mod encoder;
mod forney;
mod stream;
mod syndrome;
mod terms;
mod units;

use std::fmt;

use bchgen_code::Element;
use bchgen_rtl::Bits as Value;

pub use berlekamp::Berlekamp;
pub use chien::Chien;
pub use decoder::DecoderTwin;
pub use encoder::EncoderTwin;
pub use forney::Forney;
pub use syndrome::Syndrome;

/// A core of the library whose registers can be read.
pub trait Twin: crate::engine::Engine {
    /// Gives every register but the buffers' memories to `out`, always in the same order.
    fn registers(&self, out: &mut Registers<'_>);
}

/// Receives registers by their paths in the Verilog. A path is only formatted if the receiver wants it.
pub struct Registers<'a>(pub &'a mut dyn FnMut(fmt::Arguments<'_>, Value));

impl Registers<'_> {
    fn value(&mut self, path: impl fmt::Display, value: Value) {
        (self.0)(format_args!("{path}"), value);
    }

    fn number(&mut self, path: impl fmt::Display, width: usize, value: usize) {
        self.value(path, Value::from_u64(width, value as u64));
    }

    fn flag(&mut self, path: &str, value: bool) {
        self.number(path, 1, value.into());
    }

    /// Lets `list` give the registers of the instance `name`.
    fn within(&mut self, name: impl fmt::Display, list: impl FnOnce(&mut Registers<'_>)) {
        list(&mut Registers(&mut |path, value| (self.0)(format_args!("{name}.{path}"), value)));
    }
}

/// Field elements side by side on a bus, the first lowest.
fn pack(elements: &[Element], m: usize) -> Value {
    let mut bus = Value::zero(elements.len() * m);
    elements.iter().enumerate().for_each(|(i, &element)| bus.set_field(i * m, m, element.into()));
    bus
}

fn unpack(bus: &Value, m: usize) -> Vec<Element> {
    (0..bus.width()).step_by(m).map(|lo| bus.field(lo, m) as Element).collect()
}
