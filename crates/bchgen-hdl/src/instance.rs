//! What a block prints: an instance of a Verilog module, and the text of that module.

use std::hash::{DefaultHasher, Hash, Hasher};

use rust_hdl::prelude::*;

use crate::library::{Parameters, literal};

/// A Verilog module with its parameters, and the files that define it.
pub(crate) struct Instance {
    pub module: String,
    pub parameters: Vec<(&'static str, usize)>,
    pub files: Vec<(String, String)>,
}

impl Instance {
    /// The library's module for `unit`, which has all the parameters but `without`.
    pub fn of_library(unit: &str, parameters: &Parameters, without: &[&str]) -> Self {
        Self {
            module: parameters.shared_module(unit),
            parameters: parameters
                .overrides()
                .into_iter()
                .filter(|(name, _)| !without.contains(name))
                .collect(),
            files: parameters.shared_files(),
        }
    }

    /// The body of `block`: this instance, with each port tied to the block's port of the same name.
    pub fn wrapped_by(&self, block: &dyn Block) -> Verilog {
        let mut ports = PortNames(Vec::new());
        block.accept("block", &mut ports);
        let ports: Vec<String> = ports.0.iter().map(|port| format!("    .{port}({port})")).collect();
        let overrides =
            self.parameters.iter().map(|&(name, value)| format!(".{name}({})", literal(name, value)));
        let overrides = match self.parameters.is_empty() {
            true => String::new(),
            false => format!(" #({})", overrides.collect::<Vec<_>>().join(", ")),
        };
        Verilog::Wrapper(Wrapper {
            code: format!("{}{overrides} u_core (\n{}\n);", self.module, ports.join(",\n")),
            cores: self.files.iter().map(|(module, text)| guarded(module, text)).collect(),
        })
    }
}

/// `rust-hdl` prints a module's text once for each block that uses it, so a guard hides the repeats. The
/// guard depends on the text: two different cores of one name must clash, not pass for each other.
fn guarded(module: &str, text: &str) -> String {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let guard = format!("{}_{:016X}", module.to_uppercase(), hasher.finish());
    format!("\n`ifndef {guard}\n`define {guard}\n{text}`endif\n")
}

struct PortNames(Vec<String>);

impl Probe for PortNames {
    fn visit_atom(&mut self, name: &str, _: &dyn Atom) {
        self.0.push(name.into());
    }
}
