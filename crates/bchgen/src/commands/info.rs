//! `bchgen info`: the facts of a code.

use crate::code_args::CodeArgs;
use crate::error::Result;
use crate::output;

/// Show the facts of a code
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    code: CodeArgs,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result {
        let code = self.code.resolve()?;
        if self.json { output::print_json(&code.facts()) } else { output::print(code) }
    }
}
