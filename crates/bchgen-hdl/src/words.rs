//! Specialised cores for memory words, as `rust-hdl` blocks.

use bchgen_rtl::Bits as Value;
use rust_hdl::prelude::*;

use crate::circuit::Circuit;
use crate::instance::Instance;
use crate::specialised::{Form, Side};
use crate::width::{Port, check_widths};
use crate::{Absent, Core, Error, Width};

// A block lists the ports that depend on the code in the order of their types, each with its direction. Only a
// decoder has a flag, and only a staged block a clock.
macro_rules! word_block {
    (
        $(#[$doc:meta])* $block:ident, $side:expr, $form:expr $(, clocked by $clk:ident and $enable:ident)?;
        $($(#[$port_doc:meta])* $port:ident: $direction:ident $width:ident $(= $default:ty)?),+
        $(; $(#[$flag_doc:meta])* $flag:ident)?
    ) => {
        $(#[$doc])*
        #[derive(LogicBlock)]
        pub struct $block<$($width: Width $(= $default)?),+> {
            $(
                /// The clock.
                pub $clk: Signal<In, Clock>,
                /// The stages move on a rising edge only while it is high.
                pub $enable: Signal<In, Bit>,
            )?
            $($(#[$port_doc])* pub $port: $width::$direction,)+
            $($(#[$flag_doc])* pub $flag: Signal<Out, Bit>,)?
            _instance: Instance,
            _circuit: Circuit,
        }

        impl<$($width: Width),+> $block<$($width),+> {
            /// The block for a core of this form.
            ///
            /// # Errors
            ///
            /// If the core has another form, or the types are not as wide as the ports; the error states
            /// the right ones.
            pub fn specialised(core: &Core) -> Result<Self, Error> {
                let circuit = core.circuit($side, $form)?;
                let instance = circuit.instance()?;
                $(let $port = circuit.pin(stringify!($port)).width;)+
                let ports = [$((stringify!($port), $width::$direction::BITS, $port)),+];
                check_widths(stringify!($block), &instance.module, &ports)?;
                let mut block = Self {
                    $($clk: Signal::default(), $enable: Signal::default(),)?
                    $($port: Port::new($port),)+
                    $($flag: Signal::default(),)?
                    _instance: instance,
                    _circuit: circuit,
                };
                block.run(Circuit::settle);
                Ok(block)
            }

            /// Shows the inputs to the circuit, lets it take a `step`, and puts out its results.
            fn run(&mut self, step: fn(&mut Circuit)) {
                let circuit = &mut self._circuit;
                $(circuit.set(circuit.pin(stringify!($enable)), &Value::from_u64(1, self.$enable.val().into()));)?
                $(word_block!(@if_input $direction, {
                    let pin = circuit.pin(stringify!($port));
                    circuit.set(pin, &self.$port.read(pin.width));
                });)+
                step(circuit);
                $(word_block!(@if_output $direction, self.$port.write(&circuit.get(circuit.pin(stringify!($port)))));)+
                $(self.$flag.write(&circuit.get(circuit.pin(stringify!($flag))));)?
            }
        }

        impl<$($width: Width),+> Logic for $block<$($width),+> {
            fn update(&mut self) {
                let mut has_changed = false;
                $(word_block!(@if_input $direction, has_changed |= self.$port.has_changed());)+
                match None$(.or(Some(self.$clk.pos_edge())))? {
                    Some(true) => self.run(Circuit::tick),
                    None if has_changed => self.run(Circuit::settle),
                    _ => {}
                }
            }

            fn connect(&mut self) {
                $(word_block!(@if_output $direction, self.$port.connect());)+
                $(self.$flag.connect();)?
            }

            fn hdl(&self) -> Verilog {
                self._instance.wrapped_by(self)
            }
        }
    };
    (@if_input In, $action:expr) => { $action };
    (@if_input Out, $action:expr) => {};
    (@if_output In, $action:expr) => {};
    (@if_output Out, $action:expr) => { $action };
}

macro_rules! encoder_block {
    ($(#[$doc:meta])* $block:ident, $($form:tt)+) => {
        word_block!(
            $(#[$doc])*
            ///
            /// A word's first symbol is at the most significant end.
            $block, Side::Encoder, $($form)+;
            /// The message.
            message: In Message,
            /// Its codeword.
            codeword: Out Codeword
        );
    };
}

macro_rules! decoder_block {
    ($(#[$doc:meta])* $block:ident, $($form:tt)+) => {
        word_block!(
            $(#[$doc])*
            ///
            /// A word's first symbol is at the most significant end. `Erased` is for a core that takes erasure
            /// flags, and `Syndrome` for one with that output. A core that emits codewords has `Codeword`, and
            /// its `Message` is [`Absent`].
            $block, Side::Decoder, $($form)+;
            /// The word as it was read.
            received: In Received,
            /// The corrected message.
            message: Out Message,
            /// The symbols that were corrected; 0 on failure.
            count: Out Count,
            /// A flag for each symbol that is known to be bad, in the order of the symbols.
            erased: In Erased = Absent,
            /// The check symbols as read, XOR those that the encoder gives for the message as read.
            syndrome: Out Syndrome = Absent,
            /// The corrected codeword.
            codeword: Out Codeword = Absent;
            /// The word cannot be corrected.
            fail
        );
    };
}

encoder_block!(
    /// An encoder for memory words, with the option `combinational`: pure logic.
    CombinationalEncoder, Form::Combinational
);

decoder_block!(
    /// A decoder for memory words, with the option `combinational`: pure logic.
    CombinationalDecoder, Form::Combinational
);

encoder_block!(
    /// An encoder for memory words, with the option `stages`. It has one stage, and no reset.
    StagedEncoder, Form::Staged, clocked by clk and enable
);

decoder_block!(
    /// A decoder for memory words, with the option `stages`. It has no reset.
    StagedDecoder, Form::Staged, clocked by clk and enable
);
