//! The top level that is synthesised: the core, with a flip-flop in front of every input.

use bchgen_host::files::SIGNATURE;

use super::netlist::{Direction, Module};

pub(super) const NAME: &str = "harness";
/// The name of the core's instance, which starts the names of its signals once it is flattened.
pub(super) const CORE: &str = "core";
/// Lines of a Yosys script that take every port but the clock off the finished netlist. No optimisation
/// follows, so all logic stays.
pub(super) const DROP_PINS: &str = "\ndelete -port harness/x:* harness/clk %d";

pub(super) struct Harness<'a> {
    top: &'a str,
    /// Each port but the clock, with its width.
    ports: Vec<(&'a str, Direction, usize)>,
    clock: Option<&'a str>,
}

impl<'a> Harness<'a> {
    pub fn new(top: &'a str, module: &'a Module) -> Self {
        let ports = module.timed_ports();
        let ports = ports.map(|(name, port)| (name.as_str(), port.direction, port.bits.len())).collect();
        Self { top, ports, clock: module.clock() }
    }

    pub fn pins(&self) -> usize {
        1 + self.ports.iter().map(|port| port.2).sum::<usize>()
    }

    /// A core without a clock has flip-flops behind its outputs too, or no path through it would be timed.
    pub fn verilog(&self) -> String {
        let (mut ports, mut body) = (vec!["input wire clk".to_owned()], String::new());
        let mut connections = Vec::from_iter(self.clock.map(|clock| format!(".{clock}(clk)")));
        for &(name, direction, width) in &self.ports {
            let range = format!("[{}:0]", width - 1);
            if direction == Direction::Input {
                ports.push(format!("input wire {range} {name}"));
                body += &format!("  reg {range} {name}_q;\n  always @(posedge clk) {name}_q <= {name};\n");
                connections.push(format!(".{name}({name}_q)"));
            } else if self.clock.is_some() {
                ports.push(format!("output wire {range} {name}"));
                connections.push(format!(".{name}({name})"));
            } else {
                ports.push(format!("output reg {range} {name}"));
                body += &format!("  wire {range} {name}_d;\n  always @(posedge clk) {name} <= {name}_d;\n");
                connections.push(format!(".{name}({name}_d)"));
            }
        }
        let (top, ports, connections) = (self.top, ports.join(",\n  "), connections.join(",\n    "));
        format!(
            "// {SIGNATURE}: {top} behind flip-flops, so that the paths from its inputs are timed.\n\
             module {NAME} (\n  {ports}\n);\n{body}  {top} {CORE} (\n    {connections}\n  );\nendmodule\n"
        )
    }
}
