//! Encoders and decoders as `rust-hdl` blocks with AXI4-Stream ports.

use rust_hdl::prelude::*;

use crate::circuit::Streaming;
use crate::engine::{Engine, Inputs};
use crate::instance::Instance;
use crate::specialised::{Form, Side};
use crate::twins::{DecoderTwin, EncoderTwin};
use crate::width::{Port, check_widths};
use crate::{Absent, Core, Error, Parameters, Width};

/// The widths of the ports that depend on the core; 0 for one that it lacks.
#[derive(Clone, Copy, Default)]
struct Widths {
    data: usize,
    status: usize,
    erasures: usize,
    id: usize,
    keep: usize,
    tag: usize,
}

// The decoder is the encoder with two more ports.
macro_rules! stream_block {
    (
        $(#[$doc:meta])* $block:ident
        $(, $status_port:ident: $status:ident, $erasure_port:ident: $erasures:ident)?
    ) => {
        $(#[$doc])*
        #[derive(LogicBlock)]
        pub struct $block<
            Data: Width,
            $($status: Width, $erasures: Width = Absent,)?
            Id: Width = Absent,
            Keep: Width = Absent,
            Tag: Width = Absent,
        > {
            /// The clock.
            pub clk: Signal<In, Clock>,
            /// The synchronous reset. The core needs one clock of it before the first word.
            pub rst: Signal<In, Bit>,
            /// A beat in.
            pub s_axis_tdata: Data::In,
            /// A beat is offered.
            pub s_axis_tvalid: Signal<In, Bit>,
            /// The beat will be taken.
            pub s_axis_tready: Signal<Out, Bit>,
            /// Ends a word before the count does; it may be tied low.
            pub s_axis_tlast: Signal<In, Bit>,
            /// Picks the code, in a core of several.
            pub s_axis_tid: Id::In,
            /// The units in use on a word's last beat, where the length varies and a beat has several.
            pub s_axis_tkeep: Keep::In,
            /// A word's tag, which is read on its first beat, in a core that carries one.
            pub s_axis_tdest: Tag::In,
            /// A beat out.
            pub m_axis_tdata: Data::Out,
            /// A beat is offered.
            pub m_axis_tvalid: Signal<Out, Bit>,
            /// The beat will be taken.
            pub m_axis_tready: Signal<In, Bit>,
            /// Marks a word's last beat.
            pub m_axis_tlast: Signal<Out, Bit>,
            /// The `s_axis_tid` that the word came with.
            pub m_axis_tid: Id::Out,
            /// The units in use.
            pub m_axis_tkeep: Keep::Out,
            /// The `s_axis_tdest` that the word came with.
            pub m_axis_tdest: Tag::Out,
            $(
                /// An erasure flag for each lane, in a core that takes them.
                pub $erasure_port: $erasures::In,
                /// `{count, fail}`, with `blank` and any statistics above them, on a word's last beat; otherwise 0.
                pub $status_port: $status::Out,
            )?
            _instance: Instance,
            _widths: Widths,
            _engine: Box<dyn Engine>,
        }

        impl<Data: Width, $($status: Width, $erasures: Width,)? Id: Width, Keep: Width, Tag: Width>
            $block<Data, $($status, $erasures,)? Id, Keep, Tag>
        {
            /// The block for a specialised core.
            ///
            /// # Errors
            ///
            /// If the core is for memory words or a decoder that lists errors, or if the types are not as wide as
            /// the ports; the error then states the right ones.
            pub fn specialised(core: &Core) -> Result<Self, Error> {
                let circuit = core.circuit(Side::$block, Form::Stream)?;
                let (instance, engine) = (circuit.instance()?, Streaming::new(circuit));
                let widths = Widths {
                    data: engine.input.data.width,
                    status: engine.output.user.width,
                    erasures: engine.input.user.width,
                    id: engine.input.id.width,
                    keep: engine.input.keep.width,
                    tag: engine.input.tag.width,
                };
                Self::around(instance, widths, Box::new(engine))
            }

            fn around(instance: Instance, widths: Widths, engine: Box<dyn Engine>) -> Result<Self, Error> {
                let ports = [
                    ("tdata", Data::In::BITS, widths.data),
                    $(
                        (stringify!($status_port), $status::Out::BITS, widths.status),
                        (stringify!($erasure_port), $erasures::In::BITS, widths.erasures),
                    )?
                    ("tid", Id::In::BITS, widths.id),
                    ("tkeep", Keep::In::BITS, widths.keep),
                    ("tdest", Tag::In::BITS, widths.tag),
                ];
                check_widths(stringify!($block), &instance.module, &ports)?;
                let mut block = Self {
                    clk: Signal::default(),
                    rst: Signal::default(),
                    s_axis_tdata: Port::new(widths.data),
                    s_axis_tvalid: Signal::default(),
                    s_axis_tready: Signal::default(),
                    s_axis_tlast: Signal::default(),
                    s_axis_tid: Port::new(widths.id),
                    s_axis_tkeep: Port::new(widths.keep),
                    s_axis_tdest: Port::new(widths.tag),
                    m_axis_tdata: Port::new(widths.data),
                    m_axis_tvalid: Signal::default(),
                    m_axis_tready: Signal::default(),
                    m_axis_tlast: Signal::default(),
                    m_axis_tid: Port::new(widths.id),
                    m_axis_tkeep: Port::new(widths.keep),
                    m_axis_tdest: Port::new(widths.tag),
                    $(
                        $erasure_port: Port::new(widths.erasures),
                        $status_port: Port::new(widths.status),
                    )?
                    _instance: instance,
                    _widths: widths,
                    _engine: engine,
                };
                block.drive_outputs();
                Ok(block)
            }

            fn drive_outputs(&mut self) {
                let outputs = self._engine.outputs();
                self.s_axis_tready.next = outputs.ready;
                self.m_axis_tdata.write(&outputs.data);
                self.m_axis_tvalid.next = outputs.valid;
                self.m_axis_tlast.next = outputs.last;
                self.m_axis_tid.write(&outputs.id);
                self.m_axis_tkeep.write(&outputs.keep);
                self.m_axis_tdest.write(&outputs.tag);
                $(self.$status_port.write(&outputs.user);)?
            }
        }

        impl<Data: Width, $($status: Width, $erasures: Width,)? Id: Width, Keep: Width, Tag: Width> Logic
            for $block<Data, $($status, $erasures,)? Id, Keep, Tag>
        {
            fn update(&mut self) {
                if self.clk.pos_edge() {
                    let user = None$(.or(Some(self.$erasure_port.read(self._widths.erasures))))?;
                    self._engine.tick(&Inputs {
                        reset: self.rst.val(),
                        data: self.s_axis_tdata.read(self._widths.data),
                        valid: self.s_axis_tvalid.val(),
                        last: self.s_axis_tlast.val(),
                        user: user.unwrap_or_else(|| Absent.read(0)),
                        id: self.s_axis_tid.read(self._widths.id),
                        keep: self.s_axis_tkeep.read(self._widths.keep),
                        tag: self.s_axis_tdest.read(self._widths.tag),
                        ready: self.m_axis_tready.val(),
                    });
                    self.drive_outputs();
                }
            }

            fn connect(&mut self) {
                self.s_axis_tready.connect();
                self.m_axis_tdata.connect();
                self.m_axis_tvalid.connect();
                self.m_axis_tlast.connect();
                self.m_axis_tid.connect();
                self.m_axis_tkeep.connect();
                self.m_axis_tdest.connect();
                $(self.$status_port.connect();)?
            }

            fn hdl(&self) -> Verilog {
                self._instance.wrapped_by(self)
            }
        }
    };
}

stream_block!(
    /// An encoder: messages in, codewords out.
    ///
    /// `Data` is as wide as a beat. `Id` is for a core of several codes, `Keep` for one with `tkeep`, and
    /// `Tag` for one with `tdest`.
    Encoder
);

stream_block!(
    /// A decoder: received words in, corrected words and their verdicts out.
    ///
    /// `Data` is as wide as a beat, and `Status` as `m_axis_tuser`. `Erasures` is for a core that takes
    /// erasure flags, `Id` for a core of several codes, `Keep` for one with `tkeep`, and `Tag` for one with `tdest`.
    Decoder,
    m_axis_tuser: Status,
    s_axis_tuser: Erasures
);

impl<Data: Width> Encoder<Data> {
    /// The library's encoder with these parameters.
    ///
    /// # Errors
    ///
    /// If the type is not as wide as the ports; the error states the right one.
    pub fn parameterised(parameters: &Parameters) -> Result<Self, Error> {
        let widths = Widths { data: parameters.beat_bits(), ..Widths::default() };
        Self::around(
            Instance::of_library("encoder", parameters, &[]),
            widths,
            Box::new(EncoderTwin::new(parameters)),
        )
    }
}

impl<Data: Width, Status: Width> Decoder<Data, Status> {
    /// The library's decoder with these parameters. It is simulated by the twins of its units.
    ///
    /// # Errors
    ///
    /// If the types are not as wide as the ports; the error states the right ones.
    pub fn parameterised(parameters: &Parameters) -> Result<Self, Error> {
        let widths =
            Widths { data: parameters.beat_bits(), status: parameters.status_bits(), ..Widths::default() };
        Self::around(
            Instance::of_library("decoder", parameters, &[]),
            widths,
            Box::new(DecoderTwin::new(parameters)),
        )
    }
}
