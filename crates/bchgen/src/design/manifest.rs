//! `NAME.json`: what a generated core is, for scripts, for `--rtl`, and for the next `generate`.

use std::fs;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use bchgen_code::Facts;
use bchgen_cores::Options;
use bchgen_host::encoding::read_text;
use bchgen_host::files::{Checksums, checksum};
use bchgen_verify::{CoreKind, Promise};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::design::{Design, Earlier, check_name};
use crate::error::{Error, Result};

const FORMAT: u64 = 1;
const PRODUCT: &str = "bchgen ";
const THIS_VERSION: &str = concat!("bchgen ", env!("CARGO_PKG_VERSION"));
/// The option `--word-interval`, since `word_interval` is what the decoder achieves.
const ALLOWED_INTERVAL: &str = "allowed_word_interval";

/// The text of the manifest, where `files` are all the others of the core.
pub(crate) fn text(design: &Design, name: &str, files: &Checksums) -> String {
    let mut manifest = object(json!({
        "format": FORMAT,
        "written_by": THIS_VERSION,
        "name": name,
        "command": design.command(name),
    }));
    let mut options = object(json!(design.options()));
    let allowed = options.shift_remove("word_interval").unwrap_or_default();
    options.insert("lane_order".into(), json!(design.lane_order()));
    manifest.extend(options);
    manifest.extend(object(json!({ ALLOWED_INTERVAL: allowed, "parameterised": design.is_parameterised() })));
    manifest.extend(object(json!(design.extras())));
    manifest.extend(widths(design).into_iter().chain(timing(design, 0)));
    let fields = design.interface(CoreKind::Decoder).status_fields.into_iter();
    let fields = fields.map(|(name, lowest, bits)| (name.to_owned(), json!([lowest, bits])));
    manifest.insert("status_fields".into(), fields.collect::<Map<_, _>>().into());
    let member = |id: usize| object(json!({ "code": design.codes()[id].facts() }));
    manifest.extend(member(0));
    if design.codes().len() > 1 {
        let with_timing = |id| member(id).into_iter().chain(timing(design, id)).collect::<Value>();
        manifest.insert("codes".into(), (0..design.codes().len()).map(with_timing).collect());
    }
    manifest.insert("files".into(), json!(files));
    pretty(&manifest.into(), "") + "\n"
}

/// The widths of ports, which follow from the codes and options in every version.
fn widths(design: &Design) -> Map<String, Value> {
    let mut widths = object(json!({
        "symbol_bits": design.symbol_bits(),
        "status_bits": design.status_bits(),
        "id_bits": design.id_bits(),
    }));
    let decoder = design.interface(CoreKind::Decoder);
    widths.extend(decoder.lists_errors().then(|| ("index_bits".into(), decoder.index_bits.into())));
    widths
}

fn timing(design: &Design, id: usize) -> Map<String, Value> {
    match design.options().stages {
        Some(stages) => object(json!({ "latency": stages })),
        None => object(json!(design.timing(id))),
    }
}

fn object(value: Value) -> Map<String, Value> {
    if let Value::Object(members) = value { members } else { Map::new() }
}

/// As `serde_json` prints it, but with a list of numbers on one line.
fn pretty(value: &Value, indent: &str) -> String {
    let inner = format!("{indent}  ");
    let (brackets, items): (_, Vec<_>) = match value {
        Value::Object(members) => (
            "{}",
            members.iter().map(|(key, value)| format!("{}: {}", json!(key), pretty(value, &inner))).collect(),
        ),
        Value::Array(items) if items.iter().any(Value::is_object) => {
            ("[]", items.iter().map(|item| pretty(item, &inner)).collect())
        }
        _ => return value.to_string(),
    };
    let (open, close) = brackets.split_at(1);
    format!("{open}\n{inner}{}\n{indent}{close}", items.join(&format!(",\n{inner}")))
}

/// A manifest as it was read.
pub(crate) struct Manifest {
    path: PathBuf,
    members: Map<String, Value>,
}

impl Manifest {
    /// Gives none if there is no such file, or if it is not a manifest.
    pub(crate) fn read(path: &Path) -> Result<Option<Self>> {
        if !path.is_file() {
            return Ok(None);
        }
        let text = read_text(path).map_err(|cause| Error::cannot_read(path, cause))?;
        let members = object(serde_json::from_str(&text).unwrap_or_default());
        let writer = members.get("written_by").and_then(Value::as_str);
        Ok(writer
            .is_some_and(|writer| writer.starts_with(PRODUCT))
            .then(|| Self { path: path.into(), members }))
    }

    /// The refusal for a file that was a manifest, and is no longer JSON.
    pub(crate) fn syntax_error(path: &Path) -> Option<Error> {
        let text =
            read_text(path).ok().filter(|text| text.contains("written_by") && text.contains(PRODUCT))?;
        let cause = serde_json::from_str::<Value>(&text).err()?;
        Some(Error::bad_input(format!(
            "{path:?} is no valid JSON: {cause}; correct it there, or restore the file"
        )))
    }

    /// Whether it describes the core of this name.
    pub(crate) fn is_of(&self, name: &str) -> bool {
        self.members.get("name").is_some_and(|own| own == name)
    }

    /// The other files that were written with it.
    pub(crate) fn files(&self) -> Result<Checksums> {
        self.check_format()?;
        self.get("files")
    }

    /// The design again, which must come out as the manifest says, but for the timing of another version.
    fn design(&self, name: &str) -> Result<Design> {
        let members = match self.members.get("codes") {
            Some(Value::Array(members)) if !members.is_empty() => members.clone(),
            _ => vec![self.members.clone().into()],
        };
        let code = |member: &Value| {
            self.parse::<Facts>("code", member["code"].clone())?.code().map_err(|cause| self.damaged(cause))
        };
        let codes = members.iter().map(code).collect::<Result<_>>()?;
        let mut options: Options = self.parse("a core option", self.members.clone().into())?;
        options.word_interval = self.get(ALLOWED_INTERVAL)?;
        options.lane_order = options.lane_order.filter(|_| !options.takes_whole_words());
        let writer: String = self.get("written_by")?;
        // The bound only chose among the circuits of that version.
        options.max_latency = options.max_latency.filter(|_| writer == THIS_VERSION);
        let extras = self.parse("model or assertions", self.members.clone().into())?;
        let mut design = Design::new(codes, options, self.get("parameterised")?)
            .and_then(|design| design.with_extras(extras))
            .map_err(|cause| self.damaged(cause))?;
        let mut claims = widths(&design);
        if writer == THIS_VERSION && !self.is_of_another_build(&design, name)? {
            claims.extend(timing(&design, 0));
        } else {
            let clocked = members.iter().filter(|_| design.timing(0).is_some());
            let promises = clocked.map(|member| self.promise(member)).collect::<Result<_>>()?;
            let writer = if writer == THIS_VERSION { format!("another build of {writer}") } else { writer };
            design.earlier = Some(Earlier { writer, promises });
        }
        for (key, due) in claims {
            let found: Value = self.get(&key)?;
            if found != due {
                return Err(self.damaged(format_args!("{key} is {found}, but this bchgen makes it {due}")));
            }
        }
        Ok(design)
    }

    /// Whether the same command then wrote other Verilog than it does now, as between two releases.
    fn is_of_another_build(&self, design: &Design, name: &str) -> Result<bool> {
        let recorded = self.files()?;
        let differs = |(module, text): &(String, String)| {
            recorded.get(&format!("{module}.v")) != Some(&checksum(text.as_bytes()))
        };
        let is_same_command = self.members.get("command").is_some_and(|own| *own == design.command(name));
        Ok(is_same_command && design.verilog(name)?.iter().any(differs))
    }

    /// The decoder's timing for one of the codes.
    fn promise(&self, member: &Value) -> Result<Promise> {
        let clocks =
            |key| self.parse::<NonZeroU32>(key, member[key].clone()).map(|clocks| clocks.get() as usize);
        let least_interval = member.get("least_interval").map(|_| clocks("least_interval")).transpose()?;
        Ok(Promise { latency: Some(clocks("latency")?), interval: clocks("word_interval")?, least_interval })
    }

    fn check_format(&self) -> Result {
        match self.get("format")? {
            FORMAT => Ok(()),
            0 => Err(self.damaged("there is no format 0")),
            later => Err(Error::bad_input(format!(
                "{:?} has format {later}, but this bchgen knows only format {FORMAT}: use a later bchgen",
                self.path
            ))),
        }
    }

    fn get<T: DeserializeOwned>(&self, key: &str) -> Result<T> {
        self.parse(key, self.members.get(key).cloned().unwrap_or_default())
    }

    fn parse<T: DeserializeOwned>(&self, what: &str, value: Value) -> Result<T> {
        serde_json::from_value(value).map_err(|cause| self.damaged(format_args!("{what}: {cause}")))
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::bad_input(format!(
            "{:?} cannot be used ({cause}); restore it, or generate the core anew",
            self.path
        ))
    }
}

/// A core as it now stands on disk.
pub(crate) struct Folder {
    pub(crate) name: String,
    pub(crate) design: Design,
    /// The absolute paths of the Verilog files in `NAME.f`.
    pub(crate) sources: Vec<PathBuf>,
}

impl Folder {
    /// `place` is a manifest, or a folder that holds just one.
    pub(crate) fn open(place: &Path) -> Result<Self> {
        let manifest = find_manifest(place)?;
        manifest.check_format()?;
        let name: String = manifest.get("name")?;
        check_name(&name).map_err(|_| manifest.damaged(format_args!("{name:?} is no name")))?;
        let design = manifest.design(&name)?;
        let list = manifest.path.with_file_name(format!("{name}.f"));
        let list = std::path::absolute(&list).unwrap_or(list);
        let names = read_text(&list).map_err(|cause| Error::cannot_read(&list, cause))?;
        let names = names.lines().map(str::trim).filter(|line| !line.is_empty());
        let folder = list.parent().unwrap_or(&list);
        let sources: Vec<_> = names.map(|name| folder.join(name)).collect();
        match sources.iter().find(|source| !source.is_file()) {
            Some(lost) => Err(Error::bad_input(format!(
                "{lost:?} is listed in {name}.f but is not there; restore it, or generate the core anew"
            ))),
            None if sources.is_empty() => Err(manifest.damaged(format_args!("{name}.f lists no file"))),
            None => Ok(Self { name, design, sources }),
        }
    }
}

fn find_manifest(place: &Path) -> Result<Manifest> {
    let mut paths = vec![place.to_owned()];
    if !place.is_file() {
        let entries = fs::read_dir(place).map_err(|cause| Error::cannot_read(place, cause))?;
        paths = entries.flatten().map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
        paths.sort();
    }
    let mut found: Vec<_> =
        paths.iter().filter_map(|path| Manifest::read(path).transpose()).collect::<Result<_>>()?;
    match found.len() {
        1 => Ok(found.remove(0)),
        0 => Err(paths.iter().find_map(|path| Manifest::syntax_error(path)).unwrap_or_else(|| {
            Error::bad_input(format!(
                "{place:?} holds no readable manifest (NAME.json); give a folder that `bchgen generate` wrote"
            ))
        })),
        count => Err(Error::bad_input(format!(
            "{place:?} holds {count} cores; give the manifest of one, such as --rtl {:?}",
            found[0].path
        ))),
    }
}
