//! What `verify` and `prove` check: a core that is named, or one that stands in the folder of `--rtl`.

use std::path::{Path, PathBuf};

use bchgen_verify::Design as Verilog;

use crate::core_args::CoreArgs;
use crate::design::Design;
use crate::error::Result;
use crate::manifest::Folder;

/// With `--rtl`, nothing else may name the code or shape the core.
pub(crate) fn leave_to_manifest(arg: clap::Arg) -> clap::Arg {
    let headings = [crate::code_args::HEADING, crate::core_args::HEADING];
    if arg.get_id() == "code" {
        arg.required(false).required_unless_present("rtl").conflicts_with("rtl")
    } else if arg.get_help_heading().is_some_and(|heading| headings.contains(&heading)) {
        arg.conflicts_with("rtl")
    } else {
        arg
    }
}

/// The design, its name, and with `--rtl` its files.
pub(crate) fn target(core: &CoreArgs, rtl: Option<&Path>) -> Result<(Design, String, Option<Verilog>)> {
    let Some(place) = rtl else {
        let design = core.design()?;
        let name = design.default_name();
        return Ok((design, name, None));
    };
    let Folder { name, design, sources } = Folder::open(place)?;
    design.codes().iter().for_each(|code| core.code.note(format_args!("code: {code}")));
    let folder = sources[0].parent().unwrap_or(place);
    let file = |path: &PathBuf| path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into_owned();
    let verilog = Verilog::in_folder(folder, sources.iter().map(file).collect(), &name);
    Ok((design, name, Some(verilog)))
}
