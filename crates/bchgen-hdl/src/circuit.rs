//! A specialised module in the built-in simulator, behind a block's ports.

use std::sync::Arc;

use bchgen_rtl::{Bits as Value, Module, SignalId, Simulator};

use crate::Error;
use crate::engine::{Engine, Inputs, Outputs};
use crate::instance::Instance;

/// A specialised module under simulation.
pub(crate) struct Circuit {
    module: Arc<Module>,
    simulator: Simulator,
}

/// A port of a [`Circuit`], or nothing if the module lacks it.
#[derive(Clone, Copy)]
pub(crate) struct Pin {
    id: Option<SignalId>,
    pub width: usize,
}

impl Circuit {
    pub fn new(module: Arc<Module>) -> Self {
        Self { simulator: Simulator::new(&module), module }
    }

    pub fn instance(&self) -> Result<Instance, Error> {
        let files = bchgen_rtl::try_verilog(&self.module, &[]).map_err(Error::core)?;
        Ok(Instance { module: self.module.name().into(), parameters: Vec::new(), files })
    }

    pub fn pin(&self, name: &str) -> Pin {
        let port = self.module.ports().iter().find(|port| port.name == name);
        Pin { id: port.and_then(|_| self.simulator.signal(name)), width: port.map_or(0, |port| port.width) }
    }

    pub fn set(&mut self, pin: Pin, value: &Value) {
        if let Some(id) = pin.id {
            self.simulator.set(id, value);
        }
    }

    pub fn get(&self, pin: Pin) -> Value {
        pin.id.map_or_else(|| Value::zero(0), |id| self.simulator.get(id))
    }

    pub fn settle(&mut self) {
        self.simulator.settle();
    }

    pub fn tick(&mut self) {
        self.simulator.tick();
    }
}

/// The pins of one AXI4-Stream interface.
pub(crate) struct Stream {
    pub data: Pin,
    valid: Pin,
    ready: Pin,
    last: Pin,
    pub user: Pin,
    pub id: Pin,
    pub keep: Pin,
    pub tag: Pin,
}

/// A [`Circuit`] with AXI4-Stream ports.
pub(crate) struct Streaming {
    circuit: Circuit,
    reset: Pin,
    /// `aresetn`, where the module has that in place of `rst`.
    released: Pin,
    pub input: Stream,
    pub output: Stream,
}

impl Streaming {
    pub fn new(mut circuit: Circuit) -> Self {
        let [input, output] = ["s_axis", "m_axis"].map(|side| {
            let [data, valid, ready, last, user, id, keep, tag] =
                ["data", "valid", "ready", "last", "user", "id", "keep", "dest"]
                    .map(|signal| circuit.pin(&format!("{side}_t{signal}")));
            Stream { data, valid, ready, last, user, id, keep, tag }
        });
        circuit.settle();
        Self { reset: circuit.pin("rst"), released: circuit.pin("aresetn"), circuit, input, output }
    }
}

impl Engine for Streaming {
    fn outputs(&self) -> Outputs {
        let Self { circuit, input, output, .. } = self;
        Outputs {
            ready: circuit.get(input.ready).bit(0),
            data: circuit.get(output.data),
            valid: circuit.get(output.valid).bit(0),
            last: circuit.get(output.last).bit(0),
            user: circuit.get(output.user),
            id: circuit.get(output.id),
            keep: circuit.get(output.keep),
            tag: circuit.get(output.tag),
        }
    }

    fn tick(&mut self, inputs: &Inputs) {
        let Self { circuit, reset, released, input, output } = self;
        for (pin, level) in [
            (*reset, inputs.reset),
            (*released, !inputs.reset),
            (input.valid, inputs.valid),
            (input.last, inputs.last),
            (output.ready, inputs.ready),
        ] {
            circuit.set(pin, &Value::from_u64(1, level.into()));
        }
        for (pin, value) in [
            (input.data, &inputs.data),
            (input.user, &inputs.user),
            (input.id, &inputs.id),
            (input.keep, &inputs.keep),
            (input.tag, &inputs.tag),
        ] {
            circuit.set(pin, value);
        }
        circuit.simulator.tick();
        if inputs.reset && released.width > 0 {
            // An engine's outputs follow no input, so they are those of a reset that has ended.
            circuit.set(*released, &Value::ones(1));
            circuit.settle();
        }
    }
}

/// Runs a specialised encoder or decoder that has AXI4-Stream ports.
pub fn circuit_engine(module: Arc<Module>) -> Box<dyn Engine> {
    Box::new(Streaming::new(Circuit::new(module)))
}
