//! Simulators that read the Verilog. Each is given the inputs that the device had, a batch at a time.

mod black_box;
pub(crate) mod declared;
mod icarus;
pub(crate) mod rows;
mod runtime;
mod sources;
pub(crate) mod stepper;
mod verilator;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bchgen_host::cleanup::Scratch;
use bchgen_rtl::Module;

use crate::error::Error;
pub use black_box::BlackBox;
pub(crate) use icarus::Icarus;
use rows::Rows;
pub use sources::Sources;
pub use verilator::VERILATOR_GUARDS;
pub(crate) use verilator::Verilator;

const BUILD_LIMIT: Duration = Duration::from_secs(3600);
const BATCH_LIMIT: Duration = Duration::from_secs(600);

/// Verilog files on disk.
#[derive(Clone, Debug)]
pub struct Verilog {
    /// Where the files are, and where included files are looked for.
    pub folder: PathBuf,
    /// The names of the files.
    pub files: Vec<String>,
    /// The module to simulate.
    pub top: String,
    /// Values for parameters of that module.
    pub parameters: Vec<(String, i64)>,
    _scratch: Option<Arc<Scratch>>,
}

impl Verilog {
    /// Files that stand in a folder.
    pub fn in_folder(folder: impl Into<PathBuf>, files: Vec<String>, top: impl Into<String>) -> Self {
        Self { folder: folder.into(), files, top: top.into(), parameters: Vec::new(), _scratch: None }
    }

    /// Writes (file name, text) to a temporary folder. Files that end in `.vh` are only included.
    pub fn from_texts(texts: &[(String, String)], top: impl Into<String>) -> io::Result<Self> {
        let scratch = scratch()?;
        texts.iter().try_for_each(|(name, text)| std::fs::write(scratch.path().join(name), text))?;
        let files =
            texts.iter().map(|(name, _)| name.clone()).filter(|name| !name.ends_with(".vh")).collect();
        Ok(Self { _scratch: Some(scratch.clone()), ..Self::in_folder(scratch.path(), files, top) })
    }

    /// Prints a circuit to a temporary folder.
    pub fn print(module: &Arc<Module>) -> io::Result<Self> {
        let texts = bchgen_rtl::verilog(module, &[]).into_iter().map(|(name, text)| (name + ".v", text));
        Self::from_texts(&texts.collect::<Vec<_>>(), module.name())
    }

    /// The files as arguments for a tool that runs in their folder; none can be taken for a flag.
    pub fn arguments(&self) -> impl Iterator<Item = String> {
        let escape =
            |name: &String| if name.starts_with(['-', '+']) { format!("./{name}") } else { name.clone() };
        self.files.iter().map(escape)
    }
}

fn scratch() -> io::Result<Arc<Scratch>> {
    Scratch::new().map(Arc::new)
}

/// What an outside simulator made of a batch.
pub(crate) struct Replay {
    /// Its values of the signals that it can see.
    pub rows: Rows,
    /// Where it first differs from the device.
    pub difference: Option<Difference>,
}

pub(crate) struct Difference {
    pub row: usize,
    pub path: String,
    pub value: String,
}

pub(crate) trait Outside {
    /// Its name and version.
    fn name(&self) -> &str;
    /// Runs the clocks of `inputs` and compares with `due`, but for the first `unchecked` rows.
    fn replay(&mut self, inputs: &Rows, due: &Rows, unchecked: usize) -> Result<Replay, Error>;
}
