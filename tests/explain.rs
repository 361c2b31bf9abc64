//! `decode --explain` on the textbooks' worked examples, and on each way to fail.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::common::{assert_snapshot, bchgen, outputs, stdout};

const ANY_CODE: &[&str] = &["pgz", "berlekamp", "massey", "euclid"];
const BINARY: &[&str] = &["pgz", "berlekamp", "binary", "massey", "euclid"];
const WITH_ERASURES: &[&str] = &["massey", "euclid"];
const TERNARY: &str = "bch:8,3 --q 3 --poly x^2+1 --alpha 4";

/// Checks the printed answer by each algorithm, and the work of them all against one snapshot.
#[track_caller]
fn check(name: &str, code: &str, algorithms: &[&str], [received, codeword]: [&str; 2], syndromes: Value) {
    let mut work = String::new();
    for algorithm in algorithms {
        let run = |flags| {
            stdout(bchgen(&format!("decode {code} --algorithm {algorithm} {flags}")).write_stdin(received))
        };
        assert_eq!(run("--emit codeword").trim_end(), codeword, "{algorithm}");
        assert_eq!(serde_json::from_str::<Value>(&run("--json")).unwrap()["syndromes"], syndromes);
        work += &run("--explain");
    }
    assert_snapshot(name, &work);
}

#[test]
fn ternary_with_one_error() {
    check(
        "ternary_one_error",
        TERNARY,
        ANY_CODE,
        ["0 0 1 1 1 1 0 2", "0 0 1 2 1 1 0 2"],
        json!([1, 2, 1, 2]),
    );
}

#[test]
fn ternary_with_two_errors() {
    check(
        "ternary_two_errors",
        TERNARY,
        ANY_CODE,
        ["0 1 2 2 1 0 1 0", "0 1 2 1 1 0 2 0"],
        json!([7, 4, 4, 2]),
    );
}

#[test]
fn bch_15_7() {
    check("bch_15_7", "bch:15,7", BINARY, ["000000100000001", "000000000000000"], json!([4, 3, 11, 5]));
}

#[test]
fn bch_15_5() {
    check("bch_15_5", "bch:15,5", BINARY, ["001000000101000", "000000000000000"], json!([1, 1, 7, 1, 7, 6]));
}

#[test]
fn bch_31_21() {
    let words = ["0000000000000000001100110000100", "0000000000000000001110110100100"];
    check("bch_31_21", "bch:31,21", BINARY, words, json!([20, 29, 13, 22]));
}

#[test]
fn bch_31_16() {
    let words = ["0000000000000000100101000000001", "0000000000010010110101000000001"];
    check("bch_31_16", "bch:31,16", BINARY, words, json!([1, 1, 9, 1, 15, 11]));
}

#[test]
fn rs_7_3() {
    check("rs_7_3", "rs:7,3", ANY_CODE, ["0 0 0 6 0 3 0", "0 0 0 0 0 0 0"], json!([7, 4, 0, 5]));
}

#[test]
fn qr_format_with_two_errors() {
    check(
        "qr_two_errors",
        "bch:15,5",
        BINARY,
        ["100111000110100", "110111000010100"],
        json!([11, 9, 11, 13, 1, 9]),
    );
}

#[test]
fn qr_format_with_two_errors_and_two_erasures() {
    let words = ["100?11?00110100", "110111000010100"];
    check("qr_two_errors_erasures", "bch:15,5", WITH_ERASURES, words, json!([5, 2, 3, 4, 6, 5]));
}

#[test]
fn qr_format_with_one_error_and_two_erasures() {
    let words = ["100?11?00010100", "110111000010100"];
    check("qr_one_error_erasures", "bch:15,5", WITH_ERASURES, words, json!([3, 5, 2, 2, 1, 4]));
}

/// Unlike a snapshot, these steps come from the books and not from the program.
#[test]
fn the_steps_are_those_in_print() {
    let berlekamp =
        ["1 1 + x 0 1 0 -1", "2 1 + x a^5 1 1", "3 1 + x + a^5 x^2 0 2 1 0", "5 1 + x + a^5 x^3 0 3 2 2"];
    let binary = [
        "0 1 1 1",
        "1 1 + x x a^3",
        "2 1 + x + a^3 x^2 a^28 x + a^28 x^2 a^20",
        "3 1 + x + a^16 x^2 + a^17 x^3 - -",
    ];
    let forney =
        ["Lambda(x) = 1 + x + a^4 x^2", "Omega(x) = S(x) Lambda(x) mod x^4 = a^5 + a^3 x", "Lambda'(x) = 1"];
    for (arguments, received, rows) in [
        ("bch:15,5 --algorithm berlekamp", "001000000101000", &berlekamp[..]),
        ("bch:31,16 --algorithm binary", "0000000000000000100101000000001", &binary),
        ("rs:7,3", "0 0 0 6 0 3 0", &forney),
    ] {
        let work = stdout(bchgen(&format!("decode {arguments} --explain")).write_stdin(received));
        for row in rows {
            assert!(
                work.lines().any(|line| line.split_whitespace().eq(row.split(' '))),
                "no {row:?} in\n{work}"
            );
        }
    }
}

#[test]
fn a_failure_gives_its_exact_reason() {
    for (arguments, received, reason) in [
        ("rs:7,3", "? ? ? ? ? 0 0", "5 erasures are more than the 4"),
        ("rs:7,3", "1 ? 0 6 0 3 0", "at least 2, but at most 1"),
        ("bch:12,8", "000000001111", "x^12, in the part that shortening removed"),
        ("bch:15,7", "000000000001011", "has no root that marks a place"),
        ("rs:7,4", "0 0 0 0 1 6 3", "at least 3"),
        ("rs:7,4 --algorithm pgz", "0 0 0 0 1 6 3", "syndrome S3 does not follow"),
        ("rs:7,4 --algorithm euclid", "0 0 0 0 1 6 3", "key equation has no solution"),
        ("rs:7,5", "0 0 0 0 0 1 4", "length 1, but the locator only degree 0"),
        ("rs:7,4", "0 0 0 0 1 1 ?", "The root that marks x^0 is repeated"),
        ("bch:15,11", "000000000000?1?", "is not in the alphabet"),
        ("bch:7,4 --extended", "10000001", "with the extension bit"),
    ] {
        let (work, _) = outputs(bchgen(&format!("decode {arguments} --explain")).write_stdin(received), 1);
        assert!(work.contains(reason) && work.contains("Uncorrectable"), "no {reason:?} in\n{work}");
    }
}
