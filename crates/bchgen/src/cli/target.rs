//! What `verify` and `prove` check: a core that is named, or one that stands in the folder of `--rtl`.

use std::path::{Path, PathBuf};

use bchgen_code::CodeError;
use bchgen_verify::Verilog;

use crate::cli::core_args::CoreArgs;
use crate::design::manifest::Folder;
use crate::design::{Design, Form};
use crate::error::{Error, Result};
use crate::formats::output::shell_word;

/// The design, its name, and with `--rtl` its files. A code or a width beside `--rtl` overrides the
/// parameters of a copy of the library.
pub(crate) fn target(core: &CoreArgs, rtl: Option<&Path>) -> Result<(Design, String, Option<Verilog>)> {
    let Some(place) = rtl else {
        let design = core.design().map_err(|error| point_at_rtl(Path::new(core.code.given()), error))?;
        let name = design.default_name();
        return Ok((design, name, None));
    };
    let Folder { name, mut design, sources } = Folder::open(place)?;
    let is_overridden = core.code.is_given() || core.given_width().is_some();
    if (is_overridden || core.asks_for_library()) && !design.is_parameterised() {
        return Err(Error::bad_input(format!(
            "{place:?} holds a specialised core, and its manifest fixes the code and the options; beside --rtl, give \
             CODE, --width or --parameterised only for a copy of the parameterised library"
        )));
    }
    if is_overridden {
        let codes = core.code.is_given().then(|| core.code.resolve_family()).transpose()?;
        design = design.overridden(codes, core.given_width())?;
    }
    if !core.code.is_given() {
        design.codes().iter().for_each(|code| core.code.note(format_args!("code: {code}")));
    }
    let folder = sources[0].parent().unwrap_or(place);
    let file = |path: &PathBuf| path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into_owned();
    let mut verilog = Verilog::in_folder(folder, sources.iter().map(file).collect(), &name);
    if let (true, Form::Parameterised(parameters)) = (is_overridden, design.form()) {
        verilog.parameters = bchgen_verify::library::overrides(parameters);
    }
    Ok((design, name, Some(verilog)))
}

/// A CODE that names no code, but a folder or a manifest, was meant for `--rtl`.
fn point_at_rtl(given: &Path, error: Error) -> Error {
    let is_core = given.is_dir() || (given.is_file() && given.extension().is_some_and(|kind| kind == "json"));
    match error {
        Error::Code(CodeError::Name(_)) if is_core => Error::bad_input(format!(
            "{given:?} names no code; for a generated core, give --rtl {}",
            shell_word(given)
        )),
        error => error,
    }
}

/// The files that `generate` would write, in a temporary folder. The library gets its code as overrides.
pub(crate) fn fresh_verilog(design: &Design, name: &str) -> Result<Verilog> {
    if let Form::Parameterised(parameters) = design.form() {
        return Ok(bchgen_verify::library::verilog(parameters, name).map_err(bchgen_verify::Error::from)?);
    }
    generated_verilog(design, name)
}

/// The very files that `generate` would write, in a temporary folder.
pub(crate) fn generated_verilog(design: &Design, name: &str) -> Result<Verilog> {
    let texts: Vec<_> =
        design.verilog(name)?.into_iter().map(|(module, text)| (module + ".v", text)).collect();
    Ok(Verilog::from_texts(&texts, name).map_err(bchgen_verify::Error::from)?)
}
