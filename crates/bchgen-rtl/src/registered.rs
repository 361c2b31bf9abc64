//! Puts registers behind the outputs of pure logic.

use std::sync::Arc;

use crate::{Direction, Error, Module, ModuleBuilder};

impl Module {
    /// A module of this name whose outputs are `stages` registers late. They load while the new input `enable` is
    /// high. This module becomes its child `NAME_logic`.
    pub fn with_registered_outputs(&self, stages: usize) -> Result<Arc<Module>, Error> {
        let description = format!("The logic of {}, without its registers.", self.name);
        let logic = Arc::new(Module { name: format!("{}_logic", self.name), description, ..self.clone() });
        let ports = |direction| self.ports.iter().filter(move |port| port.direction == direction);
        let mut m = ModuleBuilder::new(&self.name, &self.description);
        let enable = m.enable_input("enable", "the registers load only while it is high");
        let inputs: Vec<_> = ports(Direction::Input)
            .map(|port| (&port.name, m.input(&port.name, port.width, &port.doc)))
            .collect();
        let instance = m.instance("comb", &logic, inputs);
        for port in ports(Direction::Output) {
            let late = (1..=stages).fold(instance.output(&port.name), |value, stage| {
                let register = m.register(format!("{}_p{stage}_q", port.name), port.width);
                m.when(&register, &enable, value);
                register
            });
            m.output(&port.name, late, &port.doc);
        }
        m.finish()
    }
}
