//! Cores for a flash controller: a list of errors, the parity alone, and the worked example of `docs/flash.md`.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::json;
use tempfile::tempdir;

use crate::common::{assert_has, assert_refused, bchgen, checkout, json_of, outputs, shell, stdout};
use crate::generate::{contents, generated, manifest};
use crate::recipes::follow_in;

const BOTH: &str = "--emit errors --parity-only";

fn page() -> String {
    fs::read_to_string(checkout().join("docs/flash.md")).unwrap()
}

#[test]
fn the_manual_works_as_printed() {
    assert!(follow_in(&tempdir().unwrap(), &page()) >= 4);
}

#[test]
fn the_example_programs_a_page_as_the_software_does_and_mends_what_it_reads() {
    let folder = tempdir().unwrap();
    let printed = stdout(shell(&folder, "\"$0\" .").arg(checkout().join("sim/flash/run")));
    assert!(printed.lines().count() == 4 && page().contains(&printed), "{printed}");
    let firmware = page().split("```c\n").nth(1).unwrap().split("```").next().unwrap().to_owned();
    assert!(fs::read_to_string(checkout().join("sim/flash/correct.c")).unwrap().contains(&firmware));

    let [data, page, read, corrected] = ["data", "page", "read", "corrected"]
        .map(|name| fs::read(folder.path().join(format!("{name}.bin"))).unwrap());
    let words =
        bchgen("encode nand-512-t8 --mask erased --format bin").write_stdin(data.clone()).unwrap().stdout;
    let parity: Vec<u8> = words.chunks(525).flat_map(|word| word[512..].to_vec()).collect();
    assert_eq!(page, [&data[..], &[0xff; 12], &parity].concat());
    assert!(data.chunks(512).zip(read.chunks(512)).all(|(written, read)| written != read));
    assert_eq!(corrected, [&data[..1024], &read[1024..1536], &data[1536..]].concat());
}

#[test]
fn both_combine_with_the_other_options() {
    for core in [
        "bch:15,7",
        "bch:31,16 --width 8 --blank 2 --strict-axi",
        "bch:15,7 --width 15 --extended",
        "bch --k 43 --t 2 --width 16 --mask erased",
        "bch:31,21 --width 4 --extended --mask 5a5a5 --statistics",
        "bch --k 24 --t 1,2,3 --width 8 --mask erased --tag-bits 2",
        "bch --k 48 --t 2 --variable-length --width 16 --interleave 2",
        "rs:15,9 --interleave 4 --width 2 --erasures --puncture 1",
        "rs:15,10 --variable-length --width 4 --puncture 2",
    ] {
        let report = stdout(&mut bchgen(&format!("verify {core} {BOTH} --no-verilator --words 150")));
        assert_has(&report, &["cycle model", "every port"]);
    }
}

#[test]
fn the_decoder_has_no_memory_and_the_manifest_states_the_index() {
    let folder = generated("bch:255,223 --width 8 --emit errors");
    assert!(!contents(&folder).contains_key("dut_buffer.v"));
    assert_eq!(manifest(&folder)["index_bits"], 5);
    assert_has(
        &contents(&folder)["dut.md"],
        &["`m_axis_tdata[12:8]` is that beat's number", "its last beat out"],
    );
    assert_eq!(manifest(&generated("bch:255,223 --width 8")).get("index_bits"), None);
}

#[test]
fn simulate_and_ber_apply_the_list() {
    let mut one = bchgen("simulate rs:7,3 --width 2 --emit errors");
    let errors = json!([{ "index": 1, "pattern": "05" }, { "index": 3, "pattern": "01" }]);
    assert_eq!(json_of(one.write_stdin("0 0 5 0 0 0 1\n"))["errors"], errors);

    // So many words go through the lane engine, and a few through the word engine.
    for words in [20, 1100] {
        let run = |emit| {
            let command =
                format!("simulate bch:31,21 --mask 7fff --width 4 --errors 3 --words {words} --emit {emit}");
            outputs(&mut bchgen(&command), 1).0
        };
        assert_eq!(run("errors"), run("message"));
    }
    let curve =
        |emit| stdout(&mut bchgen(&format!("ber rs:7,3 --interleave 2 --p 0.05 --words 3000 --emit {emit}")));
    assert_eq!(curve("errors"), curve("message"));
}

#[test]
fn every_pattern_is_tried_and_whole_words_are_proved() {
    let report =
        stdout(&mut bchgen(&format!("verify bch:15,7 --width 4 {BOTH} --exhaustive --no-verilator")));
    assert_has(&report, &["121 patterns of up to 2 errors", "455 patterns of 3 errors"]);
    let report =
        stdout(&mut bchgen(&format!("prove bch:15,7 --interleave 2 --width 4 --mask erased {BOTH}")));
    assert_has(&report, &["every message gives its codeword", "all 121 patterns, for any message"]);
    assert!(!report.contains("buffer"), "{report}");
}

#[test]
fn a_lost_entry_and_a_wrong_index_are_found() {
    for (right, wrong) in
        [("|corrections_p2_q ||", "corrections_p2_q[0] ||"), ("index_q + 2'd1", "index_q + 2'd3")]
    {
        let folder = generated("bch:15,7 --width 4 --emit errors");
        let text = &contents(&folder)["dut_decoder.v"];
        assert!(text.contains(right), "{text}");
        fs::write(folder.path().join("dut_decoder.v"), text.replace(right, wrong)).unwrap();
        let mut verify = bchgen("verify --core decoder --no-verilator --icarus --rtl .");
        assert_has(&outputs(verify.current_dir(&folder), 1).0, &[" on m_axis_t"]);
        let testbench = "iverilog -g2005 -o tb.vvp -f dut.f dut_tb.v && vvp tb.vvp";
        assert_has(&outputs(&mut shell(&folder, testbench), 1).0, &["FAIL", "wrong m_axis_tdata"]);
        outputs(bchgen("prove --rtl .").current_dir(&folder), 1);
    }
}

#[test]
fn a_users_own_decoder_is_judged_by_its_list_and_timed_by_its_last_beat() {
    let core = "rs:7,3 --interleave 2 --width 2 --emit errors";
    let folder = generated(core);
    let script = format!("bchgen verify {core} --words 300 --decoder dut_decoder --sources $(cat dut.f)");
    let latency = format!("{} clocks from first beat in to last beat out", manifest(&folder)["latency"]);
    assert_has(&stdout(&mut shell(&folder, &script)), &["all agree on 300 words", &latency]);
}

#[test]
fn what_makes_no_sense_is_refused() {
    for (arguments, cause) in [
        ("generate bch:15,7 --emit errors --on-fail original", "keeps no word"),
        ("generate rs:10,6 --q 11 --emit errors", "power of 2"),
        ("generate bch:15,7 --emit errors --combinational", "streaming core"),
        ("generate bch:15,7 --parity-only --stages 2", "streaming core"),
        ("generate bch:15,7 --parity-only --parameterised", "--parity-only"),
        ("decode bch:15,7 --emit errors", "message, codeword"),
    ] {
        assert_refused(&mut bchgen(arguments), &[cause]);
    }
}
