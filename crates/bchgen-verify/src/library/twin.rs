//! The twins of the library as a [`Device`].

use std::cell::OnceCell;

use bchgen_hdl::Parameters;
use bchgen_hdl::internal::{self, DecoderTwin, EncoderTwin, Outputs, Registers};
use bchgen_rtl::Bits;

use crate::drive::interface::Pin;
use crate::drive::{CoreKind, Device, Signals};

/// The library's encoder, or its decoder on the `rust-hdl` twins of its units. Its signals are the
/// inputs, then the outputs, then the registers.
pub struct Twin {
    core: Box<dyn internal::Twin>,
    signals: Signals,
    pins: Vec<Pin>,
    inputs: internal::Inputs,
    outputs: Outputs,
    first_register: usize,
    /// Fetched when first asked for after an edge, since a plain simulation never looks.
    registers: OnceCell<Vec<Bits>>,
}

impl Twin {
    /// The core with zeros in its registers.
    pub fn new(parameters: &Parameters, core: CoreKind) -> Self {
        let interface = super::interface(parameters, core);
        let core: Box<dyn internal::Twin> = match core {
            CoreKind::Encoder => Box::new(EncoderTwin::new(parameters)),
            CoreKind::Decoder => Box::new(DecoderTwin::new(parameters)),
        };
        let inputs = interface.inputs();
        let ports = inputs.iter().map(|&(_, name, width)| (name, width)).chain(interface.outputs());
        let mut list: Vec<(String, usize)> = ports.map(|(name, width)| (name.into(), width)).collect();
        let first_register = list.len();
        core.registers(&mut Registers(&mut |path, value| list.push((path.to_string(), value.width()))));
        let registers: Vec<String> = list[first_register..].iter().map(|(path, _)| path.clone()).collect();
        Self {
            signals: Signals::new(list, registers),
            pins: inputs.into_iter().map(|(pin, ..)| pin).collect(),
            inputs: internal::Inputs {
                keep: Bits::zero(0),
                tag: Bits::zero(0),
                reset: false,
                data: Bits::zero(parameters.width() * parameters.code().symbol_bits()),
                valid: false,
                last: false,
                user: Bits::zero(0),
                id: Bits::zero(0),
                ready: false,
            },
            outputs: core.outputs(),
            first_register,
            registers: OnceCell::new(),
            core,
        }
    }

    fn register(&self, index: usize) -> &Bits {
        let fetch = || {
            let mut values = Vec::with_capacity(self.signals.registers().len());
            self.core.registers(&mut Registers(&mut |_, value| values.push(value)));
            values
        };
        &self.registers.get_or_init(fetch)[index]
    }
}

impl Device for Twin {
    fn name(&self) -> &str {
        "rust-hdl twins"
    }

    fn signals(&self) -> &Signals {
        &self.signals
    }

    fn set(&mut self, signal: usize, value: &Bits) {
        match self.pins[signal] {
            Pin::Reset => self.inputs.reset = value.bit(0),
            Pin::Valid => self.inputs.valid = value.bit(0),
            Pin::Last => self.inputs.last = value.bit(0),
            Pin::Start => unreachable!("only a user's core has this input"),
            Pin::Ready => self.inputs.ready = value.bit(0),
            Pin::Data => self.inputs.data.clone_from(value),
            Pin::Erased => self.inputs.user.clone_from(value),
            Pin::Id => self.inputs.id.clone_from(value),
            Pin::ResetLow | Pin::Keep | Pin::Tag => unreachable!("the library has no such port"),
        }
    }

    /// No output follows an input.
    fn settle(&mut self) {}

    fn get(&self, signal: usize) -> Bits {
        if let Some(index) = signal.checked_sub(self.first_register) {
            return self.register(index).clone();
        }
        let (inputs, outputs) = (&self.inputs, &self.outputs);
        let level = match self.signals.path(signal) {
            "s_axis_tdata" => return inputs.data.clone(),
            "m_axis_tdata" => return outputs.data.clone(),
            "m_axis_tuser" => return outputs.user.clone(),
            "rst" => inputs.reset,
            "s_axis_tvalid" => inputs.valid,
            "s_axis_tready" => outputs.ready,
            "s_axis_tlast" => inputs.last,
            "m_axis_tvalid" => outputs.valid,
            "m_axis_tready" => inputs.ready,
            "m_axis_tlast" => outputs.last,
            port => unreachable!("the library has no port {port}"),
        };
        Bits::from_u64(1, level.into())
    }

    fn get_u64(&self, signal: usize) -> u64 {
        match signal.checked_sub(self.first_register) {
            Some(index) => self.register(index).to_u64(),
            None => self.get(signal).to_u64(),
        }
    }

    fn tick(&mut self) {
        self.core.tick(&self.inputs);
        self.outputs = self.core.outputs();
        self.registers.take();
    }
}
