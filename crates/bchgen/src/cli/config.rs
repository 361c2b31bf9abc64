//! A `.toml` file in place of CODE. Its keys are flags' names, so it is turned into those flags, and one
//! parser checks both.

use std::error::Error as _;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::Path;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command};
use toml::de::DeValue;

use crate::cli::core_args::CoreArgs;
use crate::cli::layout_args::LayoutArgs;
use crate::cli::toml_file::{TomlFile, plain_key};
use crate::cli::{layout_table, top_keys};
use crate::design::Extras;
use crate::error::{Error, Result};
use crate::formats::words::Style;

/// The keys that may have a value for each code of a family, or for each coefficient.
const LISTS: [&str; 4] = ["t", "d", "first-root", "generator"];

/// The keys and values of one file.
pub(crate) struct Config {
    file: TomlFile,
    entries: Vec<Entry>,
}

struct Entry {
    key: String,
    value: String,
    line: usize,
}

impl Config {
    /// If CODE is a `.toml` file, puts its code in its place and adds the flags that are not given already.
    pub(crate) fn expand(cli: &Command, arguments: &mut Vec<OsString>) -> Result<Option<Self>> {
        let Ok(matches) = cli.clone().ignore_errors(true).try_get_matches_from(&*arguments) else {
            return Ok(None);
        };
        let Some((name, given)) = matches.subcommand() else { return Ok(None) };
        let code = given.try_get_one::<String>("code").ok().flatten();
        let (Some(path), Some(command)) =
            (code.filter(|code| code.to_lowercase().ends_with(".toml")), cli.find_subcommand(name))
        else {
            return Ok(None);
        };
        let config = Self::parse(&TomlFile::read(Path::new(path))?)?;
        if let Some(place) = arguments.iter_mut().find(|argument| *argument == path.as_str()) {
            *place = config.code()?.into();
        }
        arguments.splice(2..2, config.flags(command, given)?);
        Ok(Some(config))
    }

    fn parse(file: &TomlFile) -> Result<Self> {
        let (path, table) = (file.path.as_path(), file.table()?);
        let mut config = Self { file: file.clone(), entries: Vec::new() };
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        for (key, value) in pairs {
            let line = file.line_at(key.span().start);
            if plain_key(key.get_ref()) == layout_table::KEY {
                let value = layout_table::holder(file, value)?.display().to_string();
                config.entries.push(Entry { key: layout_table::KEY.into(), value, line });
                continue;
            }
            if let Some(flag) = top_keys::flag(&plain_key(key.get_ref())) {
                let values = top_keys::values(&flag, value.get_ref(), path.parent().unwrap_or(path));
                let values = values.map_err(|cause| config.refusal(Some(line), cause))?;
                config.entries.extend(values.into_iter().map(|value| Entry {
                    key: flag.clone(),
                    value,
                    line,
                }));
                continue;
            }
            let entry = Entry::new(key.get_ref(), value.get_ref(), line);
            let entry = entry.map_err(|cause| config.refusal(Some(line), cause))?;
            if let Some(earlier) = config.find(&entry.key) {
                let cause = format!("{} is already set on line {}", entry.key, earlier.line);
                return Err(config.refusal(Some(line), cause));
            }
            config.entries.push(entry);
        }
        Ok(config)
    }

    /// An error that names the file, and the line if one is to blame.
    pub(crate) fn refusal(&self, line: Option<usize>, cause: impl Display) -> Error {
        self.file.refusal(line, cause)
    }

    fn find(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    fn code(&self) -> Result<&str> {
        let advice = "code = \"bch\", \"rs\", \"rs:204,188\" or a preset's name";
        match self.find("code") {
            Some(entry) if entry.value.trim().starts_with(char::is_alphabetic) => Ok(&entry.value),
            Some(entry) => Err(self.refusal(Some(entry.line), format_args!("expected {advice}"))),
            None => Err(self.refusal(None, format_args!("the key `code` is missing; add {advice}"))),
        }
    }

    fn flags(&self, command: &Command, given: &ArgMatches) -> Result<Vec<OsString>> {
        let arg = |key: &str| command.get_arguments().find(|arg| arg.get_long() == Some(key));
        let is_given = |key: &str| {
            arg(key).is_some_and(|arg| {
                given.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine)
            })
        };
        let has_distance = ["t", "d"].into_iter().any(|key| is_given(key) || self.find(key).is_some());
        // A flag also beats the key that says the same thing in another way.
        let is_overruled = |Entry { key, value, .. }: &Entry| match key.as_str() {
            _ if top_keys::flag(key).is_some() => is_given(key) && top_keys::is_displaced(key, value, given),
            "layout" | "page" => is_given("layout") || is_given("page"),
            "parity-at" => is_given("layout") || is_given(key),
            "t" | "d" => is_given("t") || is_given("d"),
            "n" | "k" if has_distance => is_given("n") || is_given("k"),
            _ => is_given(key),
        };
        let mut flags = Vec::new();
        for entry in self.entries.iter().filter(|entry| !is_overruled(entry)) {
            if let Some(arg) = arg(&entry.key) {
                flags.extend(entry.flag(arg).map_err(|cause| self.refusal(Some(entry.line), cause))?);
            }
        }
        Ok(flags)
    }
}

impl Entry {
    fn new(spelt: &str, value: &DeValue<'_>, line: usize) -> std::result::Result<Self, String> {
        let key = plain_key(spelt);
        if value.is_table() {
            return Err(format!(
                "[{}] starts a table, but all keys stand at the top, save those of [layout]",
                spelt.escape_debug()
            ));
        }
        let keys = known_keys();
        if !keys.contains(&key) {
            let likeness = |known: &&String| (strsim::jaro_winkler(known, &key) * 1000.0) as u32;
            let nearest = keys.iter().rev().max_by_key(likeness).map_or("code", String::as_str);
            return Err(format!("unknown key {spelt:?}; the nearest known one is `{nearest}`"));
        }
        let value = match value {
            DeValue::String(text) => text.trim().to_owned(),
            DeValue::Boolean(value) => value.to_string(),
            DeValue::Integer(number) if key == "mask" && number.radix() != 16 && number.as_str() != "0" => {
                return Err(format!(
                    "mask = {number} could be decimal or hex; write it as 0x... or in quotes"
                ));
            }
            DeValue::Integer(number) => number.to_string(),
            // A count such as 1e6, which a mask would take for hex digits.
            DeValue::Float(number) if key != "mask" => number.to_string(),
            DeValue::Array(items) if LISTS.contains(&key.as_str()) => {
                let item =
                    |item: &toml::Spanned<DeValue<'_>>| Ok(Self::new(&key, item.get_ref(), line)?.value);
                items.iter().map(item).collect::<std::result::Result<Vec<_>, String>>()?.join(",")
            }
            _ => return Err(format!("{key} takes a whole number, a quoted text, true or false")),
        };
        Ok(Self { key, value, line })
    }

    /// The entry as a flag; none for a switch that is off.
    fn flag(&self, arg: &Arg) -> std::result::Result<Option<OsString>, String> {
        let Self { key, value, .. } = self;
        // Only the names of modules, ports and files keep their case.
        let keeps_case =
            key == "name" || key == layout_table::KEY || key != "also" && top_keys::flag(key).is_some();
        let value = if keeps_case { value.clone() } else { value.to_lowercase() };
        if !arg.get_action().takes_values() {
            let on: bool = value.parse().map_err(|_| format!("{key} is true or false, not {value:?}"))?;
            return Ok(on.then(|| format!("--{key}").into()));
        }
        let alone = Command::new("bchgen").arg(
            Arg::new("value")
                .value_delimiter(arg.get_value_delimiter())
                .value_parser(arg.get_value_parser().clone()),
        );
        match alone.try_get_matches_from(["bchgen", "--", &value]) {
            Ok(_) => Ok(Some(format!("--{key}={value}").into())),
            Err(error) => {
                let choices: Vec<_> =
                    arg.get_possible_values().iter().map(|v| v.get_name().to_owned()).collect();
                let cause =
                    error.source().map_or(format!("expected {}", choices.join(" or ")), ToString::to_string);
                Err(format!("{key} = {}: {cause}", value.escape_debug()))
            }
        }
    }
}

/// The flags that name a code, shape a core, ask for files or lay out words. A command that lacks one ignores its key.
fn known_keys() -> Vec<String> {
    let flags = Style::augment_args(Extras::augment_args(CoreArgs::augment_args(Command::new("bchgen"))));
    let flags = LayoutArgs::augment_args(flags);
    let keys = flags.get_arguments().filter_map(Arg::get_long).chain(["name", "code"]).map(String::from);
    keys.chain(top_keys::keys()).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const TEXT: &str = r#"((code|k|T|mask|name|\PC{0,3})( = |=|\.)?([0-9]{1,20}|0x1f|true|"bch"|[-,;#"'\[\]{}]|\PC){0,3}[\r\n]{0,2}){0,4}"#;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_text_gives_known_keys_or_a_refusal_that_names_the_file(text in TEXT) {
            match Config::parse(&TomlFile::new(Path::new("a.toml"), &text)) {
                Ok(config) => prop_assert!(config.entries.iter().all(|entry| known_keys().contains(&entry.key))),
                Err(refusal) => prop_assert!(refusal.to_string().starts_with("a.toml")),
            }
        }
    }
}
