//! A `.toml` file as people save it, and refusals that name its line.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use bchgen_host::encoding;
use toml::de::DeTable;

use crate::error::{Error, Result};

const MAX_BYTES: u64 = 1 << 20;

#[derive(Clone)]
pub(super) struct TomlFile {
    pub(super) path: PathBuf,
    text: String,
}

impl TomlFile {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(encoding::to_utf8)
            .and_then(|text| text.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::cannot_read(path, cause))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(Error::bad_input(format!("{} is over 1 MiB, too large for a code", path.display())));
        }
        Ok(Self::new(path, &String::from_utf8_lossy(&bytes)))
    }

    pub(super) fn new(path: &Path, text: &str) -> Self {
        let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
        // A comma behind a value is no TOML, but it can mean only one thing.
        let lines = text.split('\n').scan(0, |open, line| Some(without_trailing_comma(line, open)));
        Self { path: path.into(), text: lines.collect::<Vec<_>>().join("\n") }
    }

    pub(super) fn table(&self) -> Result<DeTable<'_>> {
        let table = DeTable::parse(&self.text).map_err(|cause| {
            let advice = "each line must read like k = 4096 or code = \"bch\"";
            let line = cause.span().map(|span| self.line_at(span.start));
            self.refusal(line, format_args!("{}; {advice}", cause.message().trim_end().replace('\n', ", ")))
        })?;
        Ok(table.into_inner())
    }

    pub(super) fn line_at(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    /// An error that names the file, and the line if one is to blame.
    pub(super) fn refusal(&self, line: Option<usize>, cause: impl Display) -> Error {
        let line = line.map_or(String::new(), |line| format!(", line {line}"));
        Error::BadInput(format!("{}{line}: {cause}", self.path.display()))
    }
}

/// A key as the name of its flag.
pub(super) fn plain_key(spelt: &str) -> String {
    spelt.trim_start_matches('-').to_lowercase().replace('_', "-")
}

/// Blanks the comma or semicolon that ends a line, so that offsets stay as they are. `open` counts the lists
/// that have begun and not ended; in those the comma belongs.
fn without_trailing_comma(line: &str, open: &mut usize) -> String {
    let statement = line.split('#').next().unwrap_or(line).trim_end();
    let unquoted: String = statement.split('"').step_by(2).collect();
    *open =
        (*open + unquoted.matches(['[', '{']).count()).saturating_sub(unquoted.matches([']', '}']).count());
    match statement.strip_suffix([',', ';']).filter(|_| *open == 0) {
        Some(before) if before.matches('"').count().is_multiple_of(2) => {
            format!("{before} {}", &line[statement.len()..])
        }
        _ => line.into(),
    }
}
