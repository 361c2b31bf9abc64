//! `--format text`, and the splitting of a line that `hex` shares.

use bchgen_code::Symbol;

use super::{Shape, Word};
use crate::formats::number;

const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];
const SEPARATORS: [char; 2] = [',', ';'];
const QUOTES: [char; 2] = ['"', '\''];

/// Taken for comments, these would drop a word without a sign.
const SPREADSHEET_ERRORS: [&str; 7] = ["N/A", "DIV/0!", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];

/// White space, and the marks that editors leave: a byte-order mark, a zero-width space, Ctrl-Z.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The values of a line, without its comment and without the wrapping of a pasted list.
pub(super) fn fields(line: &str) -> Result<Vec<&str>, String> {
    let (line, comment) = line.split_once('#').unwrap_or((line, ""));
    if let Some(error) = SPREADSHEET_ERRORS.iter().find(|&error| comment.starts_with(error)) {
        return Err(format!("#{error} is a spreadsheet's error in place of a value; write ? for an erasure"));
    }
    // Verilog's $writememh numbers its lines in such comments.
    let line = line.split_once("//").map_or(line, |(values, _)| values);
    if line
        .as_bytes()
        .array_windows()
        .any(|&[a, b, c]| b == b'\'' && a.is_ascii_digit() && c.is_ascii_alphanumeric())
    {
        return Err(
            "a ' stands inside a value; write its digits alone, with no size or base as in 8'hff".into()
        );
    }
    let list = without_call(without_declaration(line))
        .trim_start_matches(|c| is_blank(c) || OPENING.contains(&c) || QUOTES.contains(&c))
        .trim_end_matches(|c| {
            is_blank(c) || CLOSING.contains(&c) || SEPARATORS.contains(&c) || QUOTES.contains(&c)
        });
    let mut fields = Vec::new();
    for cell in list.split(SEPARATORS) {
        let before = fields.len();
        let values = cell.split(|c| is_blank(c) || QUOTES.contains(&c)).filter(|field| !field.is_empty());
        fields.extend(values.map(without_suffix));
        if fields.len() == before && !list.is_empty() {
            return Err(format!("value {} is empty; write 0, or ? for an erasure", before + 1));
        }
    }
    Ok(fields)
}

/// Leaves the values of `const uint8_t r[3] = {1, 0, 1};`, and nothing of the length that `xxd -i` adds or
/// of the `sep=;` that tells a spreadsheet its separator.
fn without_declaration(line: &str) -> &str {
    let Some((head, values)) = line.split_once('=') else { return line };
    let (head, values) = (head.trim_matches(is_blank), values.trim_matches(is_blank));
    let is_length = head.starts_with("unsigned int ") && head.to_lowercase().ends_with("_len");
    if is_length || (head == "sep" && matches!(values, "," | ";")) {
        return "";
    }
    let is_array =
        head.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && head.contains(['[', '<']);
    if is_array && (values.is_empty() || values.starts_with('{')) { values } else { line }
}

/// C marks an unsigned or a long number as `12u` or `12UL`.
fn without_suffix(field: &str) -> &str {
    let value = field.trim_end_matches(['u', 'U', 'l', 'L']);
    // An `l` with no `u` may be a misread 1.
    let is_suffix = field[value.len()..].contains(['u', 'U', 'L']);
    if is_suffix && number::parse(value).is_some() { value } else { field }
}

/// Leaves the list of `r = [1 0 1]`, `array([1, 0, 1], dtype=uint8)` or `GF([1, 0, 1], order=2)`.
fn without_call(line: &str) -> &str {
    let Some(start) = line.find(OPENING) else { return line };
    let head = line[..start].trim_matches(is_blank);
    let is_name = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | '=' | ' ');
    let is_lead_in = head.ends_with('=') || head.ends_with("array") || head.ends_with("GF");
    if !(is_lead_in && head.starts_with(char::is_alphabetic) && head.chars().all(is_name)) {
        return line;
    }
    let list = &line[start..];
    match list.rsplit_once("], ") {
        Some((values, rest)) if rest.starts_with("dtype=") || rest.starts_with("order=") => values,
        _ => list,
    }
}

pub(super) fn parse(fields: &[&str], shape: &Shape) -> Result<Word, String> {
    let mut word = Word::default();
    fields.iter().try_for_each(|field| each_symbol(field, shape, |symbol| word.push(symbol)))?;
    shape.check_length(word.symbols.len())?;
    Ok(word)
}

/// Hands on the bits of a field, or its one symbol. None is an erasure.
pub(super) fn each_symbol(
    field: &str,
    shape: &Shape,
    mut take: impl FnMut(Option<Symbol>),
) -> Result<(), String> {
    let whole = whole_float(field, shape.is_binary())?;
    let field = whole.as_deref().unwrap_or(field);
    if shape.is_binary() {
        return each_bit(field, take);
    }
    take(if field == "?" { None } else { Some(symbol(field, shape)?) });
    Ok(())
}

/// NumPy and spreadsheets print the whole number 12 as `12.`, `12.0` or `1.2e+01`.
pub(super) fn whole_float(field: &str, is_binary: bool) -> Result<Option<String>, String> {
    // In some countries 12.000 is twelve thousand.
    let is_float = field.contains(['.', '+'])
        && field.starts_with(|c: char| c.is_ascii_digit())
        && !field.ends_with(".000");
    let Some(value) = field.parse::<f64>().ok().filter(|value| is_float && value.fract() == 0.0) else {
        return Ok(None);
    };
    // 1.02E+03 is what a spreadsheet makes of 1023, and 1.01E+06 of a whole word of bits.
    let digits = value.to_string();
    let shown = field.bytes().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e')).filter(u8::is_ascii_digit);
    if shown.count() < digits.len() || (is_binary && value > 1.0) {
        return Err(format!("{} may have been rounded; save it as text, with all its digits", quoted(field)));
    }
    Ok(Some(digits))
}

pub(super) fn each_bit(field: &str, mut take: impl FnMut(Option<Symbol>)) -> Result<(), String> {
    for c in field.strip_prefix("0b").or(field.strip_prefix("0B")).unwrap_or(field).chars() {
        match c {
            '0' | '1' => take(Some(Symbol::from(c == '1'))),
            '?' => take(None),
            '_' => {}
            _ => return Err(format!("{c:?} is not 0, 1 or ?{}", advice(field))),
        }
    }
    Ok(())
}

fn symbol(field: &str, shape: &Shape) -> Result<Symbol, String> {
    if let Some(value) = number::parse(field) {
        return shape.symbol(value);
    }
    let lower = field.to_lowercase();
    let power = ["a^", "alpha^", "\u{3b1}^"].iter().find_map(|base| lower.strip_prefix(base)?.parse().ok());
    let Some(power) = power else {
        return Err(format!("{} is no symbol such as 12, 0x0c, a^6 or ?{}", quoted(field), advice(field)));
    };
    let code = &shape.code;
    code.to_symbol(code.field().exp(power))
        .ok_or_else(|| format!("{field} is not in the alphabet GF({})", code.q()))
}

/// The likely fix for a field that cannot be read.
pub(super) fn advice(field: &str) -> &'static str {
    if field.contains(OPENING) || field.contains(CLOSING) {
        "; put each word on a line of its own, or drop the inner brackets and give --free-form"
    } else if field.contains(|c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER) {
        "; for raw bytes, give --format bin"
    } else if field.starts_with('-') || field.eq_ignore_ascii_case("nan") {
        "; write ? for an erasure"
    } else if field.chars().all(|c| c.is_ascii_hexdigit() || matches!(c, 'x' | 'X')) {
        "; for hex digits, give --format hex"
    } else {
        "; a comment starts with #"
    }
}

/// The start of a field, safe to print.
pub(super) fn quoted(field: &str) -> String {
    let start: String = field.chars().take(24).collect();
    format!("{start:?}{}", if start.len() < field.len() { "..." } else { "" })
}

pub(super) fn print(line: &mut Vec<u8>, symbols: &[Symbol], shape: &Shape) {
    if shape.is_binary() {
        line.extend(symbols.iter().map(|&bit| b'0' + bit as u8));
        return;
    }
    // `write!` would take longer than the decoder.
    for &symbol in symbols {
        let start = line.len();
        let mut rest = symbol;
        while rest > 9 {
            line.push(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        line.push(b'0' + rest as u8);
        line[start..].reverse();
        line.push(b' ');
    }
    line.pop();
}
