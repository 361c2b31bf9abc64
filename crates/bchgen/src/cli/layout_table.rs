//! The `[layout]` table of a `.toml` file.

use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::cli::toml_file::{TomlFile, plain_key};
use crate::error::{Error, Result};
use crate::formats::layout::{LONGEST_RECORD, Owners, Pieces, Record};
use crate::formats::number::within;

/// The table's name, and that of the flag which names a file with such a table.
pub(super) const KEY: &str = "layout";
const KEYS: [&str; 3] = ["bytes", "words", "data"];

type Value<'a> = Spanned<DeValue<'a>>;

/// The file that holds the table: this one, or the one that the key names.
pub(super) fn holder(file: &TomlFile, value: &Value<'_>) -> Result<PathBuf> {
    match value.get_ref() {
        DeValue::String(other) => Ok(file.path.with_file_name("").join(other.trim())),
        _ => parse(file, value).map(|_| file.path.clone()),
    }
}

/// The table of a file, whose other keys do not matter.
pub(super) fn read(path: &Path) -> Result<Record> {
    let file = TomlFile::read(path)?;
    let table = file.table()?;
    let missing =
        || file.refusal(None, "there is no [layout] table; add one with the keys `bytes` and `words`");
    parse(&file, find(&table, KEY).ok_or_else(missing)?)
}

fn find<'t, 'a>(table: &'t DeTable<'a>, key: &str) -> Option<&'t Value<'a>> {
    table.iter().find(|(spelt, _)| plain_key(spelt.get_ref()) == key).map(|(_, value)| value)
}

fn parse(file: &TomlFile, layout: &Value<'_>) -> Result<Record> {
    let refuse = |value: &Value<'_>, cause: &str| file.refusal(Some(file.line_at(value.span().start)), cause);
    let DeValue::Table(table) = layout.get_ref() else {
        return Err(refuse(layout, "layout is a table; start it with the line [layout]"));
    };
    for (key, value) in table.iter() {
        let key = plain_key(key.get_ref());
        if !KEYS.contains(&key.as_str()) {
            let cause = format!(
                "[layout] has the keys `bytes`, `words` and `data`, not {key:?}; all others stand above it"
            );
            return Err(refuse(value, &cause));
        } else if find(table, &key).is_some_and(|first| first.span() != value.span()) {
            return Err(refuse(value, &format!("{key} is set twice; delete one")));
        }
    }
    let required = |key, example| {
        find(table, key)
            .ok_or_else(|| refuse(layout, &format!("[layout] lacks the key `{key}`; add {key} = {example}")))
    };
    let size = required("bytes", "the size of a record, such as 2112")?;
    let text = match size.get_ref() {
        DeValue::Integer(number) => number.to_string(),
        DeValue::Float(number) => number.to_string(),
        other => other.as_str().unwrap_or_default().into(),
    };
    let bytes =
        within(1..=LONGEST_RECORD as u64)(&text).map_err(|cause| refuse(size, &format!("bytes: {cause}")))?;

    // Each text of a list is checked on its own, so that the refusal has its line.
    let pieces_of = |list: &Value<'_>| {
        let items: Vec<_> = list.get_ref().as_array().map_or(vec![list], |items| items.iter().collect());
        let quoted = "pieces stand in quotes, as in \"0..512, 2048..2061\"";
        let one = |item: &&Value<'_>| {
            let text = item.get_ref().as_str().ok_or_else(|| refuse(item, quoted))?;
            text.parse::<Pieces>().map_err(|cause| refuse(item, &cause))
        };
        let (all, mut owners) = (items.iter().map(one).collect::<Result<Vec<_>>>()?, Owners::new(bytes));
        for (pieces, item) in all.iter().zip(&items) {
            owners.claim(pieces).map_err(|cause| refuse(item, &cause))?;
        }
        if all.is_empty() {
            Err(refuse(list, &format!("the list is empty; {quoted}")))
        } else {
            Ok::<_, Error>(all)
        }
    };
    let words = pieces_of(required("words", "[\"0..512, 2048..2061\", ...], with a text for each word")?)?;
    let data = find(table, "data").map(|list| {
        let data = Pieces(pieces_of(list)?.into_iter().flat_map(|pieces| pieces.0).collect());
        match data.0.iter().find(|piece| !piece.is_stored()) {
            Some(piece) => Err(refuse(
                list,
                &format!("`data` is bytes of the record, so it cannot have the piece {piece}"),
            )),
            None => Ok(data),
        }
    });
    Ok(Record { bytes, words, data: data.transpose()? })
}
