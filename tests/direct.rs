//! The decoders of memory words that need no search, and their cut into stages.

use std::fs;
use std::process::Command;

use crate::common::{assert_has, bchgen, json_of, stdout};

/// The folder with a core, and whether its decoder has a search.
fn generate(arguments: &str) -> (tempfile::TempDir, bool) {
    let folder = tempfile::tempdir().unwrap();
    stdout(bchgen(&format!("generate {arguments} --name dut -o")).arg(folder.path()));
    let searches = fs::read_to_string(folder.path().join("dut_decoder.v")).unwrap().contains("chien");
    (folder, searches)
}

fn verify(arguments: &str) {
    assert_has(&stdout(&mut bchgen(&format!("verify {arguments} --no-verilator --words 1500"))), &["PASS"]);
}

/// The decoder's 6-input LUTs, and the most of them in a row.
fn luts_and_levels(arguments: &str) -> (usize, usize) {
    let (folder, _) = generate(arguments);
    let files = fs::read_to_string(folder.path().join("dut.f")).unwrap().replace('\n', " ");
    let script = format!("read_verilog {files}; synth -flatten -lut 6 -top dut_decoder; ltp -noff");
    let output = Command::new("yosys").args(["-p", &script]).current_dir(folder.path()).output().unwrap();
    let log = String::from_utf8(output.stdout).unwrap();
    let number = |text: &str| text.split(|c: char| !c.is_ascii_digit()).find_map(|word| word.parse().ok());
    let luts = log.lines().rfind(|line| line.split_whitespace().any(|word| word == "$lut")).and_then(number);
    luts.zip(log.rsplit_once("(length=").and_then(|(_, rest)| number(rest)))
        .unwrap_or_else(|| panic!("{log}"))
}

#[test]
fn one_or_two_errors_are_corrected_with_no_search() {
    for code in [
        "bch:7,4",
        "bch:12,8 --extended --mask erased",
        "bch:40,33 --m 7 --extended --on-fail original",
        "bch --n 20 --m 11 --d 3",
        "bch --n 15 --d 4 --first-root 0",
        "bch:15,7",
        "bch:13,5 --extended --emit codeword",
        "bch --n 25 --d 6 --first-root 0",
        "bch --n 40 --m 13 --d 5 --extended",
        "bch:63,39 --correct 1 --extended --on-fail original",
        "bch:63,39 --correct 2",
        "dected-79-64 --mask erased",
        "rs:7,5",
        "rs:9,7 --on-fail original",
        "rs:12,9 --first-root 0",
        "rs:12,10 --first-root 5 --root-step 2",
        "rs:7,3 --emit codeword --on-fail original",
        "rs:12,8 --first-root 0",
        "rs:12,7 --first-root 3",
        "rs:6,2 --m 13",
        "memory-rs-36-32 --mask 5",
        "memory-rs-36-32 --correct 1 --emit codeword --mask 5",
    ] {
        let arguments = format!("{code} --combinational --syndrome");
        assert!(!generate(&arguments).1, "{code} has a search");
        verify(&arguments);
    }
}

#[test]
fn other_codes_keep_the_search() {
    for code in ["bch:15,5", "rs:7,3 --erasures", "rs:6,4 --q 7"] {
        assert!(generate(&format!("{code} --combinational")).1, "{code} has no search");
    }
}

#[test]
fn any_decoder_can_be_cut_into_stages() {
    for core in [
        "bch:12,8 --extended --syndrome --stages 8",
        "bch:15,7 --stages 3",
        "rs:12,8 --on-fail original --stages 5",
        "bch:15,5 --extended --stages 4",
        "rs:7,3 --erasures --stages 6",
        "rs:6,2 --q 7 --stages 7",
    ] {
        verify(core);
    }
}

#[test]
fn secded_is_as_small_and_shallow_as_opentitans() {
    let (luts, levels) = luts_and_levels("secded-72-64 --combinational");
    assert!(luts <= 148 && levels <= 4, "{luts} LUTs in {levels} levels");
}

#[test]
fn secded_fits_two_screens_and_numbers_its_bits_as_the_ports_do() {
    let (folder, _) = generate("secded-72-64 --combinational");
    let text = fs::read_to_string(folder.path().join("dut_decoder.v")).unwrap();
    assert!(text.lines().count() <= 100, "{text}");
    assert_has(&text, &["assign message = received[71:8] ^ errors[71:8];"]);
}

#[test]
fn the_stages_share_the_levels() {
    assert_eq!(luts_and_levels("dected-79-64 --stages 4").1, 4);
    assert_eq!(luts_and_levels("secded-72-64 --stages 2").1, 2);
    let [whole, cut] =
        ["--combinational", "--stages 4"].map(|form| luts_and_levels(&format!("bch:15,5 {form}")).1);
    assert!(cut <= whole.div_ceil(4) + 2, "{whole} levels became {cut}");
}

#[test]
fn synth_counts_the_levels() {
    // A check bit of the (7,4) code reads three bits, and a parity of 13 bits needs a second LUT4.
    for (core, levels) in [("bch:7,4", 1), ("bch --n 14 --m 4 --d 2 --first-root 0", 2)] {
        let found = json_of(&mut bchgen(&format!("synth {core} --stages 1 --core encoder --area-only")));
        assert_eq!(found["encoder"]["lut_levels"], levels, "{found}");
    }
    for family in ["ecp5", "xilinx"] {
        let synth = format!("synth bch:7,4 --stages 1 --core encoder --area-only --family {family}");
        let found = json_of(&mut bchgen(&synth));
        assert_eq!(found["encoder"]["lut_levels"], 1, "{found}");
    }
}
