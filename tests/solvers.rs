//! The solvers that only larger codes get: those that divide, and those whose rings are in RAM.

use std::fs;

use crate::common::{assert_has, bchgen, stdout};
use crate::generate::generated;

const DIVIDES: &str = "`quotient`";
const PREVIOUS_IN_RAM: &str = "previous_groups";
const CURRENT_IN_RAM: &str = "shifted_ring";
const RINGS_IN_RAM: &str = "previous_ring";

/// The core's solver has the `marks`, and is right on every clock with no X at its outputs.
fn check(core: &str, marks: &[&str]) {
    let folder = generated(core);
    assert_has(&fs::read_to_string(folder.path().join("dut_berlekamp.v")).unwrap(), marks);
    let report = stdout(&mut bchgen(&format!("verify {core} --no-verilator --icarus --words 12")));
    assert_has(&report, &["Icarus Verilog", "PASS"]);
}

#[test]
fn a_solver_that_divides_is_right_at_each_folding() {
    check("rs:63,51", &[DIVIDES]);
    check("rs:63,47 --width 2 --erasures", &[DIVIDES]);
    check("rs:127,111", &[DIVIDES, PREVIOUS_IN_RAM]);
}

#[test]
fn a_binary_solver_squares_its_way_to_the_even_syndromes() {
    check("bch --k 500 --t 8 --m 13 --extended", &["kept_squared"]);
    check("bch --k 600 --t 7,9 --m 14 --mask erased", &["kept_squared"]);
    check("bch --k 100 --t 16 --m 12 --word-interval 9000", &["kept_squared", CURRENT_IN_RAM]);
    check("bch --k 900 --t 12 --m 11 --correct 5", &["kept_squared"]);
}

#[test]
fn rings_in_ram_are_right_for_each_kind_of_row() {
    check("rs:63,51 --m 8 --word-interval 2000", &[RINGS_IN_RAM, "cell_0_partial"]);
    check("rs:63,43 --m 8 --word-interval 290", &[CURRENT_IN_RAM, DIVIDES, PREVIOUS_IN_RAM, "late_lane"]);
    check("rs:40,28 --m 8 --erasures --width 3 --word-interval 400 --tag-bits 2", &[RINGS_IN_RAM]);
    check("rs:40,26 --m 8 --puncture 3 --word-interval 500 --on-fail original", &[RINGS_IN_RAM]);
    check("bch --k 64 --t 12 --extended --width 8 --word-interval 400 --no-backpressure", &[RINGS_IN_RAM]);
    check("bch --k 40 --t 16 --correct 9 --word-interval 220 --emit errors", &[RINGS_IN_RAM]);
}

#[test]
fn a_packed_decoder_never_pauses_for_its_solver() {
    // Its pipeline has 8 lanes, and so 17 steps to spare in each word.
    let report = stdout(&mut bchgen("verify rs:1000,992 --width 7 --packed --no-verilator --words 12"));
    assert_has(&report, &["PASS"]);
}

#[test]
fn the_datasheet_tells_of_the_pause_in_which_the_rings_load() {
    let datasheet = |core| fs::read_to_string(generated(core).path().join("dut.md")).unwrap();
    assert_has(
        &datasheet("rs:63,51 --m 8 --word-interval 2000"),
        &["takes no beat for 18 clocks after each word"],
    );
    let in_registers = datasheet("rs:15,11 --word-interval 90");
    assert!(
        in_registers.contains("holds up a word's last beat") && !in_registers.contains("takes no beat for")
    );
}

#[test]
fn the_proofs_follow_coefficients_that_are_shifted_in_and_a_framer_that_pauses() {
    let core = "rs:31,11 --m 8 --word-interval 290";
    assert_has(&fs::read_to_string(generated(core).path().join("dut_chien.v")).unwrap(), &["behind_term_0"]);
    let report = stdout(&mut bchgen(&format!("prove {core} --tier algebra,control --strict")));
    assert_has(&report, &["each term is loaded", "never read"]);
}
