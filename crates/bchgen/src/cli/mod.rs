//! The command line: from the arguments to an exit status.

mod check;
mod code_args;
mod commands;
mod config;
mod core_args;
mod interrupt;
mod layout_args;
mod layout_table;
mod option_args;
mod subject;
mod target;
mod toml_file;
mod top_args;
mod top_keys;
mod waveform;
mod workers;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::cli::commands::Command;
use crate::cli::config::Config;
use crate::error::{Error, Result};
use crate::formats::output;

const AFTER_HELP: &str = "\
Exit status: 0 fine; 1 a mismatch, or a word that could not be corrected; 2 bad input; 3 an outside tool is \
missing or failed.

Examples:
  bchgen list
  bchgen info bch --k 4096 --t 8
  bchgen generate nand-512-t8 --width 8
  bchgen verify dvb-t";

/// Generates small, fast, verified Verilog for BCH and Reed-Solomon codes
#[derive(Parser)]
#[command(name = "bchgen", version, max_term_width = 110, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// The whole command line, where `--t -1` is a bad value of `--t` and not an unknown flag.
pub(crate) fn definition() -> clap::Command {
    Cli::command().mut_subcommands(|command| {
        command.mut_args(|arg| {
            let takes_value = !arg.is_positional() && arg.get_action().takes_values();
            arg.allow_negative_numbers(takes_value)
        })
    })
}

/// [`definition`] without the hidden commands, which clap's generators of scripts and pages would offer.
pub(crate) fn documented() -> clap::Command {
    let all = definition();
    clap::Command::new("bchgen")
        .version(env!("CARGO_PKG_VERSION"))
        .about(all.get_about().cloned().unwrap_or_default())
        .after_help(AFTER_HELP)
        .subcommand_required(true)
        .subcommands(all.get_subcommands().filter(|command| !command.is_hide_set()).cloned())
}

/// Runs one command line, whose first word is the program's name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    interrupt::watch();
    let Err(error) = execute(arguments.into_iter().collect()) else { return ExitCode::SUCCESS };
    let message = error.to_string();
    if !message.is_empty() {
        output::note(format_args!("error: {message}"));
    }
    error.status().into()
}

fn execute(mut arguments: Vec<OsString>) -> Result {
    let config = Config::expand(&definition(), &mut arguments)?;
    let parsed =
        definition().try_get_matches_from(arguments).and_then(|matches| Cli::from_arg_matches(&matches));
    parsed.unwrap_or_else(|usage| usage.exit()).command.run().map_err(|error| match (error, config) {
        (Error::Code(cause), Some(config)) => config.refusal(None, cause),
        (error, _) => error,
    })
}
