//! The types that give a block's ports their widths.

use bchgen_rtl::Bits as Value;
use rust_hdl::prelude::*;

/// The type of a port whose width depends on the code: `Bits<N>`, `Bit`, or [`Absent`].
///
/// A port of type `Bits<8>` is an ordinary `Signal<In, Bits<8>>` or `Signal<Out, Bits<8>>`. The trait
/// cannot be implemented outside this crate:
///
/// ```compile_fail,E0277
/// struct Mine;
/// impl bchgen_hdl::Width for Mine {
///     type In = bchgen_hdl::Absent;
///     type Out = bchgen_hdl::Absent;
/// }
/// ```
pub trait Width: Sealed {
    /// The port as an input.
    type In: Port;
    /// The port as an output.
    type Out: Port;
}

/// Being in a private module, it seals [`Width`].
pub trait Sealed {}

impl<const N: usize> Sealed for Bits<N> {}
impl Sealed for Bit {}
impl Sealed for Absent {}
impl Sealed for AnyWidth {}

/// A port, seen without its type.
pub trait Port: Block {
    /// The width that the type fixes, if it does.
    const BITS: Option<usize>;

    fn new(width: usize) -> Self;

    /// Bits `lo` up to `lo + 32` of the value; those past the end are zero.
    fn piece(&self, lo: usize) -> u32;

    /// Sets the next value.
    fn write(&mut self, value: &Value);

    fn read(&self, width: usize) -> Value {
        Value::from_words(width, |i| {
            u64::from(self.piece(64 * i + PIECE)) << PIECE | u64::from(self.piece(64 * i))
        })
    }
}

/// The most bits that `rust-hdl` keeps in a machine word.
const PIECE: usize = 32;

/// Stands for a port that the core does not have, such as the erasure flags of most decoders.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Absent;

/// Ports whose width is known only at run time, each a row of signals. They serve the command line.
pub(crate) enum AnyWidth {}

impl<const N: usize> Width for Bits<N> {
    type In = Signal<In, Self>;
    type Out = Signal<Out, Self>;
}

impl Width for Bit {
    type In = Signal<In, Self>;
    type Out = Signal<Out, Self>;
}

impl Width for Absent {
    type In = Self;
    type Out = Self;
}

impl Width for AnyWidth {
    type In = Vec<Signal<In, Bits<PIECE>>>;
    type Out = Vec<Signal<Out, Bits<PIECE>>>;
}

// `Signal::val` exists for each direction apart, not behind a trait.
macro_rules! ports {
    ($($direction:ident),+) => {$(
        impl<const N: usize> Port for Signal<$direction, Bits<N>> {
            const BITS: Option<usize> = Some(N);

            fn new(_: usize) -> Self {
                Self::default()
            }

            fn piece(&self, lo: usize) -> u32 {
                let value = self.val();
                (lo..N.min(lo + PIECE)).rev().fold(0, |piece, i| piece << 1 | u32::from(value.get_bit(i)))
            }

            fn write(&mut self, value: &Value) {
                self.next = match N <= PIECE {
                    true => bits(value.to_u64()),
                    false => value.iter_ones().fold(Bits::default(), |all, i| all.replace_bit(i, true)),
                };
            }
        }

        impl Port for Signal<$direction, Bit> {
            const BITS: Option<usize> = Some(1);

            fn new(_: usize) -> Self {
                Self::default()
            }

            fn piece(&self, lo: usize) -> u32 {
                u32::from(lo == 0 && self.val())
            }

            fn write(&mut self, value: &Value) {
                self.next = value.bit(0);
            }
        }

        impl Port for Vec<Signal<$direction, Bits<PIECE>>> {
            const BITS: Option<usize> = None;

            fn new(width: usize) -> Self {
                (0..width.div_ceil(PIECE)).map(|_| Signal::default()).collect()
            }

            fn piece(&self, lo: usize) -> u32 {
                self.get(lo / PIECE).map_or(0, |signal| signal.val().to_u32())
            }

            fn write(&mut self, value: &Value) {
                for (signal, lo) in self.iter_mut().zip((0..value.width()).step_by(PIECE)) {
                    signal.next = bits(value.field(lo, PIECE.min(value.width() - lo)));
                }
            }
        }
    )+};
}

ports!(In, Out);

impl Port for Absent {
    const BITS: Option<usize> = Some(0);

    fn new(_: usize) -> Self {
        Self
    }

    fn piece(&self, _: usize) -> u32 {
        0
    }

    fn write(&mut self, _: &Value) {}
}

impl Logic for Absent {
    fn update(&mut self) {}
}

impl Block for Absent {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, _: &str, _: &mut dyn Probe) {}
}

/// Checks the type parameters of `block`, each given as (port, width of the type, width in `module`).
pub(crate) fn check_widths(
    block: &str,
    module: &str,
    ports: &[(&str, Option<usize>, usize)],
) -> Result<(), crate::Error> {
    let describe = |width| match width {
        0 => "absent".to_string(),
        1 => "1 bit".to_string(),
        _ => format!("{width} bits"),
    };
    let mismatch = |&(port, given, due): &(&str, Option<usize>, usize)| {
        let given = given.filter(|&given| given != due)?;
        Some(format!("{port} is {}, not {}", describe(due), describe(given)))
    };
    let mismatches: Vec<String> = ports.iter().filter_map(mismatch).collect();
    if mismatches.is_empty() {
        return Ok(());
    }
    // Absent ports at the end are the defaults of the type.
    let needed = ports.iter().rposition(|&(_, _, due)| due > 0).map_or(0, |last| last + 1);
    let types = ports[..needed].iter().map(|&(_, _, due)| match due {
        0 => "Absent".to_string(),
        _ => format!("Bits<{due}>"),
    });
    let declaration = format!("{block}<{}>", types.collect::<Vec<_>>().join(", "));
    Err(crate::Error::PortWidths { module: module.into(), mismatches, declaration })
}
