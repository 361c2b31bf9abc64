//! Any top module in Verilator, with the ports that it declares, a clock at a time.

use std::fs;
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use bchgen_host::cleanup::Scratch;
use bchgen_host::tool::{Coprocess, Tool, ToolError};
use bchgen_rtl::Bits;

use super::declared::{self, Direction, Port};
use super::runtime::Runtime;
use super::{BUILD_LIMIT, Sources, scratch, verilator};
use crate::error::Error;

/// A clock that takes longer than this to simulate is in a loop that never ends.
const CLOCK_LIMIT: Duration = Duration::from_secs(30);

const SHOW_ALL: &str = "`verilator_config\npublic_flat_rd -module \"*\" -var \"*\"\n";

/// A design that Verilator has turned into C++.
pub(crate) struct Translation {
    /// The ports of the top module.
    pub ports: Vec<Port>,
    top: String,
    runtime: Runtime,
    build: Arc<Scratch>,
}

/// A running model.
pub(crate) struct Stepper {
    /// The path below the top module and the width of each signal that it shows besides the outputs.
    pub inner: Vec<(String, usize)>,
    coprocess: Coprocess,
}

impl Translation {
    /// With `shows_all`, the model keeps every signal for a waveform, and takes longer to compile and to run.
    pub fn new(sources: &Sources, shows_all: bool) -> Result<Self, Error> {
        let (runtime, build) = (Runtime::get()?, scratch()?);
        let mut command = Tool::VERILATOR.command();
        command.args(verilator::flags()).args(["--assert", "--Mdir"]).arg(build.path());
        if shows_all {
            let config = build.path().join("signals.vlt");
            fs::write(&config, SHOW_ALL)?;
            command.arg(config);
        }
        let translated = Tool::VERILATOR.run(command.args(sources.verilator_arguments()), BUILD_LIMIT);
        translated.map_err(|cause| blame(cause, &sources.top))?;
        let ports = declared::ports(&fs::read_to_string(build.path().join("Vcore.h"))?);
        Ok(Self { ports, top: sources.top.clone(), runtime, build })
    }

    /// Each clock inverts the ports `clocks` and lets them back. The design's assertions count from the clock
    /// `asserts_from` on.
    pub fn compile(&self, clocks: &[usize], asserts_from: usize) -> Result<(), Error> {
        let list = |direction| {
            let ports = self.ports.iter().filter(|port| port.direction == direction);
            ports.map(|port| format!("PORT({}, {}), ", port.member, port.width)).collect::<String>()
        };
        let toggles: String =
            clocks.iter().map(|&port| format!("core.{} ^= 1; ", self.ports[port].member)).collect();
        let macros = [
            format!("TOGGLE_CLOCKS {toggles}"),
            format!("INPUTS {}", list(Direction::Input)),
            format!("OUTPUTS {}", list(Direction::Output)),
            "REGISTERS".into(),
            format!("FOREIGN_TOP \"TOP.{}\"", self.top),
            format!("ASSERTS_FROM {asserts_from}"),
        ];
        let text: String = macros.iter().map(|line| format!("#define {line}\n")).collect();
        // The pipes take the time, so optimising the model would not pay.
        verilator::compile(&self.runtime, self.build.path(), &text, false)
    }

    /// Powers up the compiled model, in the current folder, where `$readmemh` looks for its files.
    pub fn start(&self) -> Result<Stepper, Error> {
        let mut coprocess =
            Tool::VERILATOR.start_coprocess(&mut Command::new(self.build.path().join("harness")))?;
        let length = words(&coprocess.ask(&[], 8, CLOCK_LIMIT)?).sum::<u64>();
        let listing = coprocess.ask(&[], length as usize, CLOCK_LIMIT)?;
        let signal = |line: &str| {
            let (path, width) = line.rsplit_once(' ')?;
            Some((path.to_string(), width.parse().ok()?))
        };
        let inner = String::from_utf8_lossy(&listing).lines().map(signal).collect::<Option<_>>();
        Ok(Stepper {
            inner: inner.ok_or_else(|| Tool::VERILATOR.failed("its list of signals is garbled"))?,
            coprocess,
        })
    }
}

impl Stepper {
    /// Runs one clock. `observed` gets the outputs and the inner signals as they stand before the edge. The
    /// error says why the simulation has stopped.
    pub fn step(&mut self, inputs: &[Bits], observed: &mut [Bits]) -> Result<(), String> {
        let row = inputs.iter().flat_map(|value| value.words().iter().copied());
        let request: Vec<u8> = [1].into_iter().chain(row).flat_map(u64::to_ne_bytes).collect();
        let length = observed.iter().map(|value| 8 * value.words().len()).sum();
        let answer = self.coprocess.ask(&request, length, CLOCK_LIMIT).map_err(|cause| match cause {
            ToolError::TimedOut { limit, .. } => {
                format!("one clock took over {} s, as in a loop that never ends", limit.as_secs())
            }
            ToolError::Failed { reason, .. } => reason,
            cause => cause.to_string(),
        })?;
        let mut answer = words(&answer);
        for value in observed {
            *value = Bits::from_words(value.width(), |_| answer.next().unwrap_or(0));
        }
        Ok(())
    }
}

fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word))
}

/// Tells a wrong flag from Verilog that Verilator cannot read.
fn blame(cause: ToolError, top: &str) -> Error {
    let ToolError::Failed { reason, .. } = &cause else { return cause.into() };
    let after = |mark: &str| reason.lines().find_map(|line| Some(line.split_once(mark)?.1.trim()));
    Error::Request(if after("Specified --top-module").is_some() {
        format!("the sources have no module `{top}`; check its name, or add its file to --sources")
    } else if let Some(names) = after("command line were not found in the design:") {
        format!("{top} has no parameter {names}; correct or drop that --parameter")
    } else if let Some(file) = after("Cannot find include file:") {
        format!("the sources include {file}, which was not found; name its folder with --include")
    } else if let Some(module) = after("Cannot find file containing module:") {
        let advice = match module.contains('/') {
            true => "the paths in a .f file start at its own folder",
            false => "add its file to --sources",
        };
        format!("the sources need {module}, which was not found; {advice}")
    } else {
        return cause.into();
    })
}
