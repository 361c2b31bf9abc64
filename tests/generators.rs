//! `--generator`: a code by the polynomial that a standard prints.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::common::{assert_has, assert_refused, bchgen, json_of, outputs};

#[track_caller]
fn assert_named(code: &str, spellings: &[&str], due: &str) {
    let due = json_of(bchgen("info").args(due.split(' ')));
    for spelling in spellings {
        assert_eq!(
            json_of(bchgen("info").args(code.split(' ')).args(["--generator", spelling])),
            due,
            "{spelling}"
        );
    }
}

#[test]
fn a_binary_generator_has_many_spellings() {
    let spellings = [
        "x^8+x^7+x^6+x^4+1",
        "g(X) = 1 + X^4 + X^6 + X^7 + X^8.",
        "D⁸ + D⁷ + D⁶ + D⁴ + 1",
        "x8 + x7 + x6 + x4 + 1",
        "$x^{8}+x^{7}+x^{6}+x^{4}+1$",
        "(x^4+x+1) * (x**4+x**3+x**2+x+1)",
        "0x1d1",
        "1D1h",
        "0o721",
        "721",
        "465",
        "0b1_1101_0001",
        "111010001",
        "[1 1 1 0 1 0 0 0 1]",
        "8, 7, 6, 4, 0",
    ];
    assert_named("bch:15,7", &spellings, "bch:15,7");
    assert_named("bch", &spellings[..1], "bch:15,7");
}

#[test]
fn a_binary_generator_tells_field_roots_and_distance() {
    assert_named("bch --extended", &["x^10+x^9+x^8+x^6+x^5+x^3+1"], "pocsag");
    assert_named("bch --mask 7f", &["x^7+x^6+x^2+1"], "ccsds-tc");
    assert_named("bch", &["6331 1413 6723 5453"], "p25-nid");
    assert_named("bch --k 26", &["0b1010100111001"], "cospas-pdf2");
    let golay = json_of(&mut bchgen("info bch --generator 0xc75"));
    assert_eq!(["n", "k", "d"].map(|key| &golay[key]), [23, 12, 5].map(Value::from).each_ref());
    assert_eq!(golay["generator"], serde_json::json!([1, 1, 0, 0, 0, 1, 1, 1, 0, 1, 0, 1]));
}

#[test]
fn a_reed_solomon_generator_has_many_spellings() {
    let spellings = [
        "1,3,1,2,3",
        "3 2 1 3 1",
        "3, 1, 2, 3",
        "x^4+3x^3+x^2+0x2x+3",
        "x⁴+α³x³+x²+αx+α³",
        "(x-a)(x-a^2)(x-a^3)(x-a^4)",
    ];
    assert_named("rs:7,3", &spellings, "rs:7,3");
    assert_named("rs --n 204", &["(x+λ⁰)(x+λ¹)(x+λ²)…(x+λ¹⁵)", "(x+1)...(x+alpha^15)"], "dvb-t");
    assert_named("rs --poly 0x187", &["(x-a^1232)(x-a^1243)...(x-a^1573)"], "ccsds-223-conventional");
}

#[test]
fn coefficients_tell_the_field_polynomial() {
    for code in ["uat-basic", "1000base-t1", "rs:40,34 --poly 0x11b --alpha 3"] {
        let due = json_of(bchgen("info").args(code.split(' ')));
        let folder = tempfile::tempdir().unwrap();
        let text = format!("code = 'rs'\nn = {}\ngenerator = {}\n", due["n"], due["generator"]);
        fs::write(folder.path().join("code.toml"), text).unwrap();
        assert_eq!(json_of(bchgen("info code.toml").current_dir(&folder)), due);
    }
}

#[test]
fn a_number_that_names_two_codes_draws_a_warning() {
    assert_has(&outputs(&mut bchgen("info bch --generator 13"), 0).1, &["warning", "as an octal number"]);
}

#[test]
fn what_names_no_code_is_refused() {
    for (arguments, phrase) in [
        ("bch --generator x^8+x^7+x^6+x^4", "generates no binary BCH code"),
        ("bch --generator x^4+x^2+1", "generates no binary BCH code"),
        ("bch --generator x^4+x^4+1", "no polynomial"),
        ("bch --generator x^4+3x+1", "name the code rs"),
        ("bch --generator x^99999+1", "degree"),
        ("bch:15,5 --generator 0x1d1", "degree 8"),
        ("bch --generator 0x1d1 --t 3", "drop --t or --d"),
        ("bch --generator 0x1d1 --n 100", "d = 5 in GF(2^4)"),
        ("bch --generator 0x1d1 --first-root 0", "--first-root"),
        ("dvb-t --generator 1,3,2", "let CODE be"),
        ("rs --generator (x+a)(x+a^2)", "--poly or --m"),
        ("rs --m 4 --generator (x+a)(x+a^2)(x+a^5)(x+a^6)", "no Reed-Solomon code"),
    ] {
        assert_refused(bchgen("info").args(arguments.split(' ')), &[phrase]);
    }
}
