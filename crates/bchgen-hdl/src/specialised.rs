//! Names a specialised core.

use bchgen_code::Code;
use bchgen_cores::{Emit, Options, Plan};

use crate::Error;
use crate::circuit::Circuit;

/// A specialised encoder and decoder: the circuits that `bchgen generate` writes for a code and options.
///
/// ```
/// use bchgen_hdl::{Core, Decoder, Options};
/// use rust_hdl::prelude::*;
///
/// let mut options = Options::default();
/// options.erasures = true;
/// let core = Core::new("outer", &["rs:15,9".parse()?], &options)?;
/// let decoder = Decoder::<Bits<4>, Bits<4>, Bit>::specialised(&core)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Core {
    name: String,
    plan: Plan,
}

/// One of the two circuits of a [`Core`].
#[derive(Clone, Copy)]
pub(crate) enum Side {
    Encoder,
    Decoder,
}

/// How words get in and out of a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Stream,
    Combinational,
    Staged,
}

impl Core {
    /// Plans a core whose modules' names begin with `name`. Several `codes` give one that changes code
    /// from word to word. Different cores in one design need different names.
    ///
    /// # Errors
    ///
    /// If `name` is not a Verilog identifier, if no core meets the `options`, or if they have
    /// `strict_axi`, `no_backpressure` or `timescale`, which no block can hold.
    pub fn new(name: &str, codes: &[Code], options: &Options) -> Result<Self, Error> {
        Error::check_name(name)?;
        let clashes = [
            (options.strict_axi, "strict_axi", "a block has the ports `clk` and `rst`"),
            (options.no_backpressure, "no_backpressure", "a block has the port `m_axis_tready`"),
            (options.timescale.is_some(), "timescale", "rust-hdl prints a whole design as one file"),
        ];
        if let Some((_, option, reason)) = clashes.into_iter().find(|clash| clash.0) {
            return Err(Error::core(format!(
                "the option `{option}` does not suit rust-hdl, since {reason}; drop it, or write the Verilog with \
                 `bchgen generate`"
            )));
        }
        Ok(Self { name: name.into(), plan: Plan::new(codes, options).map_err(Error::core)? })
    }

    /// Builds one side for a block of this `form`.
    pub(crate) fn circuit(&self, side: Side, form: Form) -> Result<Circuit, Error> {
        let (block, module) = match side {
            Side::Encoder => ("Encoder", self.plan.encoder(&self.name)),
            Side::Decoder => ("Decoder", self.plan.decoder(&self.name)),
        };
        let module = module.map_err(Error::core)?;
        if matches!(side, Side::Decoder) && self.plan.options().emit == Emit::Errors {
            return Err(Error::core(format!(
                "{} sends a list of errors, but a Decoder block has one type for the data in and out; set `emit` \
                 to Message or Codeword, or instantiate the Verilog that `bchgen generate` writes",
                module.name()
            )));
        }
        let options = self.plan.options();
        let (own, advice) = match (options.combinational, options.stages) {
            (true, _) => (Form::Combinational, format!("has no clock, so hold it in a Combinational{block}")),
            (_, Some(_)) => (Form::Staged, format!("has register stages, so hold it in a Staged{block}")),
            _ => {
                let option = if form == Form::Staged { "stages" } else { "combinational" };
                (
                    Form::Stream,
                    format!(
                        "is a streaming core, so hold it with {block}::specialised, or set the option `{option}`"
                    ),
                )
            }
        };
        if own == form {
            Ok(Circuit::new(module))
        } else {
            Err(Error::core(format!("{} {advice}", module.name())))
        }
    }
}
