//! Builds the Verilog with Verilator and compares its ports and registers on every clock.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::{fs, thread};

use bchgen_harness::VERILATOR_HARNESS;
use bchgen_host::cleanup::Scratch;
use bchgen_host::tool::{Coprocess, Tool};

use super::runtime::Runtime;
use super::{BATCH_LIMIT, BUILD_LIMIT, Difference, Outside, Replay, Verilog, declared, scratch};
use crate::drive::Signals;
use crate::error::Error;
use crate::outside::rows::{Column, Layout, Rows};

/// Turns off two optimisations, each of which gets a bit of some very wide core wrong in Verilator 5.006.
pub const VERILATOR_GUARDS: &str = "-fno-dfg -fno-const-bit-op-tree";

/// Registers start at zero, as in the device. Warnings are for lint, which is a check of its own.
const FLAGS: &str = "--cc --prefix Vcore --x-initial 0 --x-assign 0 --no-timing -Wno-fatal -Wno-lint \
    -Wno-style --output-split 10000 --output-split-cfuncs 1000";

/// What every build gives Verilator.
pub(super) fn flags() -> impl Iterator<Item = &'static str> {
    [FLAGS, VERILATOR_GUARDS].into_iter().flat_map(str::split_whitespace)
}

/// From about this many clocks on, optimising the C++ saves more time than it takes.
const LONG_RUN: u64 = 400_000;

/// About so much C++ is worth a compiler of its own.
const UNIT_BYTES: u64 = 1 << 20;

pub(crate) struct Verilator {
    version: String,
    coprocess: Coprocess,
    /// The signals that the model has, and their columns among those that were asked for.
    layout: Arc<Layout>,
    counterparts: Vec<Column>,
    /// The registers that the Verilog lacks, or has in another width.
    pub absent: Vec<String>,
    _build: Arc<Scratch>,
}

impl Verilator {
    /// `observed` starts with the `outputs` output ports; the rest are registers.
    pub fn start(
        verilog: &Verilog,
        signals: &Signals,
        inputs: &Layout,
        (observed, outputs): (&[Column], usize),
        clocks: u64,
    ) -> Result<Self, Error> {
        let (runtime, build) = (Runtime::get()?, scratch()?);
        let (ports, registers) = observed.split_at(outputs);
        translate(verilog, registers, build.path())?;
        let header = fs::read_to_string(build.path().join("Vcore.h"))?;
        if let Some(misfit) = declared::misfit(&header, inputs.clock(), inputs.columns.iter().chain(ports)) {
            return Err(Error::Port(format!("{} {misfit}", verilog.top)));
        }
        compile(&runtime, build.path(), &lists(verilog, inputs, ports, registers), clocks >= LONG_RUN)?;

        let mut command = Command::new(build.path().join("harness"));
        let mut coprocess = Tool::VERILATOR.start_coprocess(command.current_dir(&verilog.folder))?;
        let present = coprocess.ask(&[], registers.len(), BATCH_LIMIT)?;
        let (found, absent): (Vec<_>, Vec<_>) =
            registers.iter().zip(present).partition(|(_, byte)| *byte == 1);
        let counterparts: Vec<Column> = ports.iter().chain(found.into_iter().map(|f| f.0)).cloned().collect();
        Ok(Self {
            version: runtime.version,
            coprocess,
            layout: Layout::new(signals, counterparts.iter().map(|column| column.signal)),
            counterparts,
            absent: absent.into_iter().map(|(column, _)| column.path.clone()).collect(),
            _build: build,
        })
    }
}

/// Verilog to C++, with the registers kept where the harness can find them.
fn translate(verilog: &Verilog, registers: &[Column], build: &Path) -> Result<(), Error> {
    let names: BTreeSet<&str> =
        registers.iter().filter_map(|column| column.path.rsplit('.').next()).collect();
    let rules = names.iter().map(|name| format!("public_flat_rd -module \"*\" -var \"{name}\"\n"));
    let config = build.join("registers.vlt");
    fs::write(&config, format!("`verilator_config\n{}", rules.collect::<String>()))?;
    let mut command = Tool::VERILATOR.command();
    command.current_dir(&verilog.folder).args(flags()).args(["--top-module", &verilog.top]);
    command.args(verilog.parameters.iter().map(|(name, value)| format!("-G{name}={value}")));
    command.arg("--Mdir").arg(build).arg(config).args(verilog.arguments());
    Tool::VERILATOR.run(&mut command, BUILD_LIMIT)?;
    Ok(())
}

/// Shares out the (name, size) of the model's sources, each to the unit that is smallest so far.
fn units(mut sources: Vec<(String, u64)>, processors: usize) -> Vec<String> {
    let total: u64 = sources.iter().map(|(_, size)| size).sum();
    let mut units = vec![(0, String::new()); processors.min(1 + (total / UNIT_BYTES) as usize)];
    sources.sort_by(|a, b| (b.1, &a.0).cmp(&(a.1, &b.0)));
    for (name, size) in sources {
        let (filled, text) = units.iter_mut().min_by_key(|unit| unit.0).expect("there is a processor");
        *filled += size;
        *text += &format!("#include \"{name}\"\n");
    }
    units.into_iter().map(|(_, text)| text).collect()
}

/// Builds `harness`. Each unit reads Verilator's headers anew, so only a large model is compiled in several.
pub(super) fn compile(runtime: &Runtime, build: &Path, lists: &str, optimise: bool) -> Result<(), Error> {
    let mut sources = Vec::new();
    for entry in fs::read_dir(build)? {
        let entry = entry?;
        if let Some(name) = entry.file_name().to_str().filter(|name| name.ends_with(".cpp")) {
            sources.push((name.to_string(), entry.metadata()?.len()));
        }
    }
    let mut units = units(sources, thread::available_parallelism().map_or(1, usize::from));
    fs::write(build.join("core.h"), format!("#include \"Vcore.h\"\n{lists}"))?;
    units[0] += VERILATOR_HARNESS;
    let compile_unit = |(index, text): (usize, &String)| {
        let (source, object) = (format!("unit_{index}.cpp"), format!("unit_{index}.o"));
        fs::write(build.join(&source), text)?;
        let arguments = [if optimise { "-O1" } else { "-O0" }, "-c", &source, "-o", &object];
        Tool::COMPILER.run(runtime.compiler(build).args(arguments), BUILD_LIMIT)?;
        Ok(object)
    };
    let objects = thread::scope(|scope| {
        let jobs: Vec<_> =
            units.iter().enumerate().map(|unit| scope.spawn(move || compile_unit(unit))).collect();
        let objects = jobs.into_iter().map(|job| job.join().expect("a job only runs the compiler"));
        objects.collect::<Result<Vec<String>, Error>>()
    })?;
    let mut linker = runtime.compiler(build);
    Tool::COMPILER.run(linker.args(objects).arg(runtime.object()).args(["-o", "harness"]), BUILD_LIMIT)?;
    Ok(())
}

/// The macros that fit the harness to a core.
fn lists(verilog: &Verilog, inputs: &Layout, outputs: &[Column], registers: &[Column]) -> String {
    let port = |column: &Column| format!("PORT({}, {}), ", column.path, column.width);
    let register = |column: &Column| {
        let path = format!("TOP.{}.{}", verilog.top, column.path);
        let (scope, name) = path.rsplit_once('.').unwrap_or_default();
        format!("\\\n  {{\"{scope}\", \"{name}\", {}}}, ", column.width)
    };
    let mut text =
        inputs.clock().map(|clock| format!("#define TOGGLE_CLOCKS core.{clock} ^= 1\n")).unwrap_or_default();
    text += &format!("#define INPUTS {}\n", inputs.columns.iter().map(port).collect::<String>());
    text += &format!("#define OUTPUTS {}\n", outputs.iter().map(port).collect::<String>());
    text + &format!("#define REGISTERS {}\n", registers.iter().map(register).collect::<String>())
}

impl Outside for Verilator {
    fn name(&self) -> &str {
        &self.version
    }

    fn replay(&mut self, inputs: &Rows, due: &Rows, unchecked: usize) -> Result<Replay, Error> {
        let count = [inputs.len() as u64];
        let request: Vec<[u8; 8]> =
            count.iter().chain(&inputs.words).map(|word| word.to_ne_bytes()).collect();
        let answer =
            self.coprocess.ask(request.as_flattened(), 8 * inputs.len() * self.layout.words, BATCH_LIMIT)?;
        let words = answer.as_chunks().0.iter().map(|&bytes| u64::from_ne_bytes(bytes)).collect();
        let rows = Rows { layout: self.layout.clone(), words };
        let difference = (unchecked..rows.len()).find_map(|row| {
            let (own, other) = (rows.row(row), due.row(row));
            if self.absent.is_empty() && other.starts_with(own) {
                return None;
            }
            let mut pairs = self.layout.columns.iter().zip(&self.counterparts);
            let (column, _) = pairs.find(|(a, b)| own[a.words.clone()] != other[b.words.clone()])?;
            Some(Difference { row, path: column.path.clone(), value: format!("{:?}", rows.get(row, column)) })
        });
        Ok(Replay { rows, difference })
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn only_a_large_model_is_shared_out_and_then_evenly() {
        let sources =
            |unit: u64| [("a", 1), ("b", 3), ("c", 2)].map(|(name, size)| (name.into(), size * unit)).into();
        assert_eq!(units(sources(100), 8).len(), 1);
        assert_eq!(units(sources(UNIT_BYTES), 2), ["#include \"b\"\n", "#include \"c\"\n#include \"a\"\n"]);
    }
}
