//! The forms of the syndrome unit and of the search's sums that only larger codes get.

use std::fs;

use pretty_assertions::assert_eq;

use crate::common::{assert_has, bchgen, stdout};
use crate::generate::generated;

/// A code of its natural length, with a root of 1.
const CYCLIC: &str = "rs:31,23 --first-root 0";

fn verify(core: &str) {
    let report =
        stdout(&mut bchgen(&format!("verify {core} --core decoder --no-verilator --icarus --words 12")));
    assert_has(&report, &["Icarus Verilog", "PASS"]);
}

fn is_rotated(core: &str) -> bool {
    generated(core).path().join("dut_rotator.v").exists()
}

#[test]
fn rotated_words_decode_as_others_do() {
    for core in [
        CYCLIC,
        "rs:31,21 --root-step 3 --first-root 5 --tag-bits 2 --no-backpressure",
        "rs:63,47 --interleave 4",
    ] {
        assert!(is_rotated(core), "{core}");
        verify(core);
    }
}

#[test]
fn only_a_word_of_the_natural_length_is_rotated() {
    assert!(!is_rotated("rs:30,22 --m 5"));
    assert!(!is_rotated(&format!("{CYCLIC} --variable-length")));
}

#[test]
fn the_rotator_gives_way_to_the_least_latency() {
    let refusal = crate::common::outputs(&mut bchgen(&format!("verify {CYCLIC} --max-latency 1")), 2).1;
    let least = refusal.split("least possible is ").nth(1).and_then(|rest| rest.split(',').next()).unwrap();
    let least: usize = least.parse().unwrap();
    // Without a bound the latency is 65. One clock less would cost either the rotator or a larger solver.
    let rotated =
        [least, least + 1, 64, 65].map(|bound| is_rotated(&format!("{CYCLIC} --max-latency {bound}")));
    assert_eq!(rotated, [false, false, false, true]);
}

#[test]
fn wide_sums_are_right_in_their_sparse_forms() {
    for (core, file, mark) in [
        ("rs:60,54 --m 10 --width 8", "dut_syndrome.v", "part_1_scaled"),
        ("bch --k 200 --t 4 --width 8", "dut_chien.v", "if the field polynomial divides"),
    ] {
        assert_has(&fs::read_to_string(generated(core).path().join(file)).unwrap(), &[mark]);
        verify(core);
        stdout(&mut bchgen(&format!("prove {core} --tier algebra --strict")));
    }
}
