//! Builds a design with Verilator and compares its ports and registers on every clock.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use tempfile::TempDir;

use super::runtime::Runtime;
use super::{BATCH_LIMIT, BUILD_LIMIT, Design, Difference, Outside, Replay, scratch};
use crate::rows::{Column, Layout, Rows};
use crate::tool::Conversation;
use crate::{Error, Signals, Tool};

const HARNESS: &str = include_str!("../../sim/verilator_harness.cpp");

/// Registers start at zero, as in the device. Warnings are for lint, which is a check of its own.
const FLAGS: &str = "--cc --prefix Vcore --x-initial 0 --x-assign 0 --no-timing -Wno-fatal -Wno-lint \
    -Wno-style --output-split 0 --output-split-cfuncs 1000";

/// From about this many clocks on, optimising the C++ saves more time than it takes.
const LONG_RUN: u64 = 400_000;

pub(crate) struct Verilator {
    version: String,
    conversation: Conversation,
    /// The signals that the model has, and their columns among those that were asked for.
    layout: Arc<Layout>,
    counterparts: Vec<Column>,
    /// The registers that the Verilog lacks, or has in another width.
    pub absent: Vec<String>,
    _build: Arc<TempDir>,
}

impl Verilator {
    /// `observed` starts with the `outputs` output ports; the rest are registers.
    pub fn start(
        design: &Design,
        signals: &Signals,
        inputs: &Layout,
        (observed, outputs): (&[Column], usize),
        clocks: u64,
    ) -> Result<Self, Error> {
        let (runtime, build) = (Runtime::get()?, scratch()?);
        let (ports, registers) = observed.split_at(outputs);
        translate(design, registers, build.path())?;
        fs::write(build.path().join("core.h"), header(design, inputs, ports, registers, build.path())?)?;
        fs::write(build.path().join("harness.cpp"), HARNESS)?;
        let mut compiler = runtime.compiler(build.path());
        compiler.args([if clocks >= LONG_RUN { "-O1" } else { "-O0" }, "harness.cpp", "-o", "harness"]);
        Tool::COMPILER.run(compiler.arg(runtime.object()), BUILD_LIMIT)?;

        let mut command = Command::new(build.path().join("harness"));
        let mut conversation = Tool::VERILATOR.converse(command.current_dir(&design.folder))?;
        let present = conversation.ask(&[], registers.len(), BATCH_LIMIT)?;
        let (found, absent): (Vec<_>, Vec<_>) =
            registers.iter().zip(present).partition(|(_, byte)| *byte == 1);
        let counterparts: Vec<Column> = ports.iter().chain(found.into_iter().map(|f| f.0)).cloned().collect();
        Ok(Self {
            version: runtime.version,
            conversation,
            layout: Layout::new(signals, counterparts.iter().map(|column| column.signal)),
            counterparts,
            absent: absent.into_iter().map(|(column, _)| column.path.clone()).collect(),
            _build: build,
        })
    }
}

/// Verilog to C++, with the registers kept where the harness can find them.
fn translate(design: &Design, registers: &[Column], build: &Path) -> Result<(), Error> {
    let names: BTreeSet<&str> =
        registers.iter().filter_map(|column| column.path.rsplit('.').next()).collect();
    let rules = names.iter().map(|name| format!("public_flat_rd -module \"*\" -var \"{name}\"\n"));
    let config = build.join("registers.vlt");
    fs::write(&config, format!("`verilator_config\n{}", rules.collect::<String>()))?;
    let mut command = Tool::VERILATOR.command();
    command.current_dir(&design.folder).args(FLAGS.split_whitespace()).args(["--top-module", &design.top]);
    command.args(design.parameters.iter().map(|(name, value)| format!("-G{name}={value}")));
    command.arg("--Mdir").arg(build).arg(config).args(design.arguments());
    Tool::VERILATOR.run(&mut command, BUILD_LIMIT)?;
    Ok(())
}

/// The whole model as one unit, so that Verilator's headers are read once, and the harness's lists.
fn header(
    design: &Design,
    inputs: &Layout,
    outputs: &[Column],
    registers: &[Column],
    build: &Path,
) -> Result<String, Error> {
    let mut sources = BTreeSet::new();
    for entry in fs::read_dir(build)? {
        sources.extend(entry?.file_name().into_string().ok().filter(|name| name.ends_with(".cpp")));
    }
    let mut text: String = sources.iter().map(|name| format!("#include \"{name}\"\n")).collect();
    let port = |column: &Column| format!("PORT({}, {}), ", column.path, column.width);
    let register = |column: &Column| {
        let path = format!("TOP.{}.{}", design.top, column.path);
        let (scope, name) = path.rsplit_once('.').unwrap_or_default();
        format!("\\\n  {{\"{scope}\", \"{name}\", {}}}, ", column.width)
    };
    text += &format!("#define CLOCKED {}\n", u8::from(inputs.find("rst").is_some()));
    text += &format!("#define INPUTS {}\n", inputs.columns.iter().map(port).collect::<String>());
    text += &format!("#define OUTPUTS {}\n", outputs.iter().map(port).collect::<String>());
    Ok(text + &format!("#define REGISTERS {}\n", registers.iter().map(register).collect::<String>()))
}

impl Outside for Verilator {
    fn name(&self) -> &str {
        &self.version
    }

    fn replay(&mut self, inputs: &Rows, due: &Rows, unchecked: usize) -> Result<Replay, Error> {
        let count = [inputs.len() as u64];
        let request: Vec<[u8; 8]> =
            count.iter().chain(&inputs.words).map(|word| word.to_ne_bytes()).collect();
        let answer = self.conversation.ask(
            request.as_flattened(),
            8 * inputs.len() * self.layout.words,
            BATCH_LIMIT,
        )?;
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
