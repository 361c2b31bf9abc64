//! Specialised cores with no clock, as `rust-hdl` blocks.

use rust_hdl::prelude::*;

use crate::circuit::{Circuit, Pin};
use crate::instance::Instance;
use crate::specialised::Side;
use crate::width::{Port, check_widths};
use crate::{Core, Error, Width};

// Either block is one input and the outputs that follow from it; only the decoder has a flag.
macro_rules! combinational_block {
    (
        $(#[$doc:meta])* $block:ident, $side:expr;
        $(#[$input_doc:meta])* $input:ident: $input_width:ident =>
        $($(#[$output_doc:meta])* $output:ident: $output_width:ident),+
        $(; $(#[$flag_doc:meta])* $flag:ident)?
    ) => {
        $(#[$doc])*
        #[derive(LogicBlock)]
        pub struct $block<$input_width: Width, $($output_width: Width),+> {
            $(#[$input_doc])*
            pub $input: $input_width::In,
            $($(#[$output_doc])* pub $output: $output_width::Out,)+
            $($(#[$flag_doc])* pub $flag: Signal<Out, Bit>,)?
            _instance: Instance,
            _circuit: Circuit,
            _input: Pin,
        }

        impl<$input_width: Width, $($output_width: Width),+> $block<$input_width, $($output_width),+> {
            /// The block for a core with the option `combinational`.
            ///
            /// # Errors
            ///
            /// If the core has a clock, or the types are not as wide as the ports; the error states the
            /// right ones.
            pub fn specialised(core: &Core) -> Result<Self, Error> {
                let circuit = core.circuit($side, true)?;
                let (instance, input) = (circuit.instance()?, circuit.pin(stringify!($input)));
                $(let $output = circuit.pin(stringify!($output)).width;)+
                let ports = [
                    (stringify!($input), $input_width::In::BITS, input.width),
                    $((stringify!($output), $output_width::Out::BITS, $output)),+
                ];
                check_widths(stringify!($block), &instance.module, &ports)?;
                let mut block = Self {
                    $input: Port::new(input.width),
                    $($output: Port::new($output),)+
                    $($flag: Signal::default(),)?
                    _instance: instance,
                    _circuit: circuit,
                    _input: input,
                };
                block.drive_outputs();
                Ok(block)
            }

            fn drive_outputs(&mut self) {
                let circuit = &mut self._circuit;
                circuit.set(self._input, &self.$input.read(self._input.width));
                circuit.settle();
                $(self.$output.write(&circuit.get(circuit.pin(stringify!($output))));)+
                $(self.$flag.write(&circuit.get(circuit.pin(stringify!($flag))));)?
            }
        }

        impl<$input_width: Width, $($output_width: Width),+> Logic for $block<$input_width, $($output_width),+> {
            fn update(&mut self) {
                if self.$input.has_changed() {
                    self.drive_outputs();
                }
            }

            fn connect(&mut self) {
                $(self.$output.connect();)+
                $(self.$flag.connect();)?
            }

            fn hdl(&self) -> Verilog {
                self._instance.wrapped_by(self)
            }
        }
    };
}

combinational_block!(
    /// An encoder for memory words: pure logic. A word's first symbol is at the most significant end.
    CombinationalEncoder, Side::Encoder;
    /// The message.
    message: Message =>
    /// Its codeword.
    codeword: Codeword
);

combinational_block!(
    /// A decoder for memory words: pure logic. A word's first symbol is at the most significant end.
    CombinationalDecoder, Side::Decoder;
    /// The word as it was read.
    received: Received =>
    /// The corrected message.
    message: Message,
    /// The symbols that were corrected; 0 on failure.
    count: Count;
    /// The word cannot be corrected.
    fail
);
