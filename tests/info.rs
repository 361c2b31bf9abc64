//! `bchgen info` and `bchgen list`, and the flags that name a code.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::common::{assert_refused, assert_snapshot, bchgen, outputs, stdout};

fn json_of(arguments: &str) -> Value {
    serde_json::from_str(&stdout(bchgen(arguments).arg("--json"))).unwrap()
}

#[test]
fn json_has_every_parameter() {
    let due = json!({
        "preset": "qr-format", "q": 2, "m": 4, "poly": 19, "alpha": 2, "n": 15, "k": 5, "d": 7, "t": 3,
        "first_root": 1, "root_step": 1, "extended": false, "mask": "5412", "pads_with_ones": false,
        "basis": "polynomial", "generator": [1, 0, 1, 0, 0, 1, 1, 0, 1, 1, 1],
    });
    assert_eq!(json_of("info qr-format"), due);
}

#[test]
fn the_tables_of_a_binary_and_of_a_ternary_code() {
    let tables =
        |code| stdout(&mut bchgen(&format!("info {code} --field-table --cosets --factors --parity-check")));
    assert_snapshot("info", &[tables("bch:15,7"), tables("bch:8,3 --q 3 --poly x^2+1 --alpha 4")].join("\n"));
}

#[test]
fn the_parity_check_matrix_annihilates_codewords_and_sees_each_error() {
    let matrix = stdout(&mut bchgen("info bch:14,6 --extended --parity-check"));
    let rows: Vec<&str> =
        matrix.lines().skip_while(|line| !line.starts_with("Parity")).skip(1).map(str::trim).collect();
    let passes = |word: &[u8]| {
        rows.iter()
            .all(|row| row.bytes().zip(word).filter(|&(h, &bit)| h == b'1' && bit == b'1').count() % 2 == 0)
    };
    let codewords = stdout(bchgen("encode bch:14,6 --extended").write_stdin("100000\n011010\n000111"));
    for (codeword, place) in codewords.lines().flat_map(|word| (0..15).map(move |place| (word, place))) {
        let mut word = codeword.as_bytes().to_vec();
        assert!(passes(&word), "{codeword}");
        word[place] ^= 1;
        assert!(!passes(&word), "{codeword}, bit {place}");
    }
    assert_eq!((rows.len(), codewords.lines().count()), (9, 3));
}

#[test]
fn the_code_and_its_lookalikes_are_stated_unless_quiet() {
    let due = "code: Reed-Solomon (204,188), t = 8, d = 17, GF(2^8) over 0x11d, roots a^1..a^16, shortened from 255\n\
        hint: the preset dvb-t has the same lengths but is another code: first root 0\n";
    assert_eq!(outputs(&mut bchgen("info rs:204,188"), 0).1, due);
    assert_eq!(outputs(&mut bchgen("info rs:204,188 --quiet"), 0).1, "");
}

#[test]
fn negative_and_absurd_numbers_are_refused_with_the_range() {
    for flag in
        ["--t -1", "--t 0", "--t 2.5", "--t 9223372036854775808", "--n=-15", "--m 17", "--interleave 0"]
    {
        assert_refused(&mut bchgen(&format!("info bch --k 7 {flag}")), &[&flag[..3], "whole number from"]);
    }
}

#[test]
fn a_command_for_one_code_refuses_a_family() {
    assert_refused(&mut bchgen("encode dvb-s2-normal"), &["family of 11", "dvb-s2-normal-1-4"]);
}

#[test]
fn list_gives_the_codes_of_a_field() {
    assert_eq!(stdout(&mut bchgen("list --m 3")), "    n     k     t   rate\n    7     4     1  0.571\n");
    assert_eq!(json_of("list --m 4")[2], json!({"n": 15, "k": 5, "t": 3}));
    let count = |m| json_of(&format!("list --m {m}")).as_array().unwrap().len();
    assert_eq!((3..=10).map(count).sum::<usize>(), 232);
}

#[test]
fn a_whole_number_may_be_in_scientific_notation_for_every_flag() {
    assert_eq!(json_of("info bch --k 4.096e3 --t 1e1"), json_of("info bch --k 4096 --t 10"));
    assert_eq!(stdout(&mut bchgen("simulate bch:7,4 --words 1E2 --seed 2e0")).lines().count(), 100);
    for number in ["1.5", "1e-1", "1e30", "inf", "nan"] {
        assert_refused(&mut bchgen(&format!("simulate bch:7,4 --words {number}")), &["a whole number"]);
    }
}

#[test]
fn a_polynomial_with_leading_zeros_is_decimal_with_a_warning() {
    let (facts, warning) = outputs(&mut bchgen("info bch:63,51 --poly 0103 --json --quiet"), 0);
    assert_eq!(facts.parse::<Value>().unwrap()["poly"], 103);
    assert!(warning.contains("--poly 0103 has leading zeros") && warning.contains("octal"), "{warning}");
    assert!(outputs(&mut bchgen("info bch:15,7 --poly 023"), 2).1.contains("leading zeros"));
    assert_eq!(outputs(&mut bchgen("info bch:63,51 --poly 0o103 --quiet"), 0).1, "");
}

#[test]
fn block_interleaving_is_told_from_a_standards_convolutional_one() {
    let is_told = |code| outputs(&mut bchgen(&format!("info {code}")), 0).1.contains("convolutional");
    let codes = ["dvb-t --interleave 12", "atsc --interleave 52", "dvb-t", "otn-g709 --interleave 16"];
    assert_eq!(codes.map(is_told), [true, true, false, false]);
}

#[test]
fn list_gives_each_preset_with_its_standard_and_note() {
    let (table, presets) = (stdout(&mut bchgen("list")), json_of("list"));
    assert_eq!(presets.as_array().unwrap().len(), 97);
    for preset in presets.as_array().unwrap() {
        let [name, standard, note] = ["name", "standard", "note"].map(|key| preset[key].as_str().unwrap());
        assert!(table.lines().any(|line| line.starts_with(name) && line.ends_with(standard)), "{name}");
        assert!(note.split(". ").all(|sentence| table.contains(sentence)), "{name}");
    }
}
