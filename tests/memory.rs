//! The cores for memory words: `--combinational` and `--stages`, with the ports that a memory controller needs.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{assert_has, assert_refused, bchgen, checkout, json_of, outputs, shell, stdout};
use crate::generate::{generated, manifest};
use crate::recipes::follow_in;

const CONTROLLER: &str = "secded-13-8 --stages 3 --emit codeword --syndrome --on-fail original";
const DEAD_CHIP: &str = "rs:7,3 --stages 2 --erasures --syndrome --mask 5";

/// A core whose decoder has each `before` of its text replaced.
fn edited(arguments: &str, before: &str, after: &str) -> TempDir {
    let folder = generated(arguments);
    let path = folder.path().join("dut_decoder.v");
    let text = fs::read_to_string(&path).unwrap();
    assert!(text.contains(before), "{text}");
    fs::write(path, text.replace(before, after)).unwrap();
    folder
}

/// A core whose decoder gives `value` on the output `port`, in which `right` is what it gave before.
fn with_fault(arguments: &str, port: &str, value: &str) -> TempDir {
    let folder = edited(arguments, "module dut_decoder ", "module sound_decoder ");
    let path = folder.path().join("dut_decoder.v");
    let text = fs::read_to_string(&path).unwrap();
    let header = text.split("module sound_decoder ").nth(1).unwrap().split("\n);").next().unwrap();
    let declarations = header.lines().filter_map(|line| line.split("//").next());
    let ports = declarations.filter_map(|line| line.split_whitespace().skip(1).last());
    let connect = |name: &str| format!(".{name}({})", if name == port { "right" } else { name });
    let connections: Vec<_> = ports.map(|name| connect(name.trim_end_matches(','))).collect();
    let wrapper = format!(
        "module dut_decoder {}\n);\n  wire [63:0] right;\n  sound_decoder sound ({});\n  assign {port} = {value};\nendmodule\n",
        header.replace("output reg ", "output wire "),
        connections.join(", ")
    );
    fs::write(path, text + &wrapper).unwrap();
    folder
}

fn self_test(folder: &TempDir) -> String {
    stdout(&mut shell(
        folder,
        "iverilog -g2005 -o tb.vvp -f dut.f dut_tb.v 2> /dev/null && vvp tb.vvp || true",
    ))
}

/// The verdict of `prove` on each claim whose text has `part`.
fn verdicts(folder: &TempDir, part: &str) -> Vec<Value> {
    let output = bchgen("prove --tier control,words --json --rtl .").current_dir(folder).output().unwrap();
    let claims: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();
    let chosen = claims.iter().filter(|claim| claim["claim"].as_str().unwrap().contains(part));
    chosen.map(|claim| claim["verdict"].clone()).collect()
}

#[test]
fn the_page_on_memory_works_as_printed() {
    let page = fs::read_to_string(checkout().join("docs/memory.md")).unwrap();
    assert!(follow_in(&TempDir::new().unwrap(), &page) >= 4);
}

#[test]
fn stages_are_verified_through_stalls_and_back_to_back() {
    for core in [CONTROLLER, DEAD_CHIP, "rs:6,2 --q 7 --stages 8 --erasures"] {
        let report = stdout(&mut bchgen(&format!("verify {core} --no-verilator --icarus --words 150")));
        assert_has(&report, &["results held while enable is low", "words into full stages", "PASS"]);
        stdout(&mut bchgen(&format!("verify {core} --exhaustive")));
    }
}

#[test]
fn the_testbench_passes_and_sees_a_stage_that_ignores_enable() {
    for core in [CONTROLLER, DEAD_CHIP, "bch:15,7 --combinational --erasures --emit codeword --puncture 1"] {
        assert_has(&self_test(&generated(core)), &["PASS"]);
    }
    assert_has(&self_test(&edited(CONTROLLER, "if (enable)", "if (1'b1)")), &["FAIL"]);
    assert_has(&self_test(&with_fault(CONTROLLER, "syndrome", "right ^ 1")), &["wrong syndrome"]);
}

#[test]
fn verify_sees_a_wrong_syndrome_a_missed_stall_and_a_wrong_latency() {
    let own = |folder: &TempDir, core: &str, status| {
        let command = format!("verify {core} --decoder dut_decoder --sources dut.f --words 200");
        outputs(bchgen(&command).current_dir(folder), status).0
    };
    let folder = generated(CONTROLLER);
    assert_has(&own(&folder, CONTROLLER, 0), &["syndrome, a latency of 3, stalls", "results held"]);
    assert_has(
        &own(&folder, &CONTROLLER.replace("--stages 3", "--stages 2"), 1),
        &["exactly --stages clocks"],
    );

    let faults = [
        (with_fault(CONTROLLER, "syndrome", "right & 15"), "on syndrome"),
        (edited(CONTROLLER, "if (enable)", "if (1'b1)"), "mismatch"),
    ];
    for (folder, finding) in faults {
        let (report, _) =
            outputs(bchgen("verify --rtl . --no-verilator --icarus --words 200").current_dir(&folder), 1);
        assert_has(&report, &[finding]);
    }
}

#[test]
fn the_syndrome_is_the_difference_of_the_check_symbols() {
    // The codeword of 1 2 3 is 1 2 3 0 0 1 3, and the word has its last symbol but one wrong.
    let codeword = stdout(bchgen("encode rs:7,3").write_stdin("1 2 3"));
    assert_eq!(codeword, "1 2 3 0 0 1 3\n");
    let row = json_of(bchgen("simulate rs:7,3 --stages 2 --syndrome").write_stdin("1 2 3 0 0 7 3"));
    assert_eq!((&row["message"], &row["syndrome"]), (&json!([1, 2, 3]), &json!([0, 0, 6, 0])));
}

#[test]
fn stages_change_no_result() {
    for command in
        ["simulate dected-79-64 --words 1500 --errors 2", "ber secded-22-16 --p 0.03 --words 4000 --csv"]
    {
        let run = |form: &str| stdout(&mut bchgen(&format!("{command} {form}")));
        assert_eq!(run("--stages 5"), run("--combinational"));
    }
}

#[test]
fn the_manifest_gives_the_stages_as_latency() {
    let manifest = manifest(&generated(CONTROLLER));
    let found = ["stages", "latency", "syndrome", "word_interval"].map(|key| manifest[key].clone());
    assert_eq!(found, [json!(3), json!(3), json!(true), Value::Null]);
}

#[test]
fn what_does_not_suit_a_memory_word_is_refused() {
    for (options, reason) in [
        ("bch:15,7 --stages 2 --combinational", "it has no clock"),
        ("bch:15,7 --stages 9", "8"),
        ("bch:15,7 --stages 2 --width 3", "--stages cannot be combined with --width"),
        ("bch:15,7 --stages 2 --assertions", "memory words"),
        ("bch:15,7 --syndrome", "add --combinational or --stages"),
        ("rs:6,2 --q 7 --combinational --syndrome", "power of 2"),
    ] {
        assert_refused(
            bchgen(&format!("generate {options} -o")).arg(TempDir::new().unwrap().path()),
            &[reason],
        );
    }
}

#[test]
fn the_presets_have_their_lengths_and_distances() {
    for (name, n, k, d) in [
        ("secded-13-8", 12, 8, 3),
        ("secded-22-16", 21, 16, 3),
        ("secded-137-128", 136, 128, 3),
        ("memory-rs-18-16", 18, 16, 3),
        ("memory-rs-36-32", 36, 32, 5),
    ] {
        let facts = json_of(&mut bchgen(&format!("info {name}")));
        let found = ["n", "k", "d", "extended"].map(|key| facts[key].clone());
        assert_eq!(found, [json!(n), json!(k), json!(d), json!(name.starts_with("secded"))], "{name}");
    }
    // Stored check bits depend on these: (x + a)(x + a^2) and so on, over 0x11d.
    let generator = |name: &str| json_of(&mut bchgen(&format!("info {name}")))["generator"].clone();
    assert_eq!(generator("memory-rs-18-16"), json!([1, 6, 8]));
    assert_eq!(generator("memory-rs-36-32"), json!([1, 30, 216, 231, 116]));
    assert_eq!(generator("secded-13-8"), json!([1, 0, 0, 1, 1]));
    assert_eq!(generator("secded-22-16"), json!([1, 0, 0, 1, 0, 1]));
    assert_eq!(generator("secded-137-128"), json!([1, 0, 0, 0, 1, 1, 1, 0, 1]));
    // The modules of the same code, given by its lengths, keep their released names.
    let folder = TempDir::new().unwrap();
    assert_has(
        &stdout(bchgen("generate rs:18,16 --m 8 --combinational -o").arg(folder.path())),
        &["rs_18_16_decoder"],
    );
}

#[test]
fn correction_and_detection_are_proved() {
    for (core, claims) in [
        (
            CONTROLLER,
            &[
                "2 errors is flagged, and passed on as it came [all 78 patterns",
                "its `syndrome`",
                "`enable` is low",
            ][..],
        ),
        ("dected-79-64 --stages 4", &["[all 3,161 patterns", "3 errors is flagged [all 79,079 patterns"]),
        (DEAD_CHIP, &["with erasures and errors"]),
    ] {
        assert_has(&stdout(&mut bchgen(&format!("prove {core} --strict --time-limit 600"))), claims);
    }
}

#[test]
fn whole_words_stand_in_for_the_algebra_of_a_decoder_with_no_units() {
    assert_has(&stdout(&mut bchgen("prove secded-13-8 --combinational --tier algebra")), &["is corrected"]);
}

#[test]
fn planted_faults_are_refuted() {
    const CORE: &str = "secded-13-8 --combinational --syndrome";
    // One double error of one stored word goes unreported, which random words would hardly find.
    let misses_one = with_fault(CORE, "fail", "right[0] && received != 13'h0041");
    assert_eq!(verdicts(&misses_one, "decoder"), ["proved", "refuted", "proved"]);
    assert_eq!(verdicts(&with_fault(CORE, "fail", "1'b0"), "is flagged"), ["refuted"]);
    assert_eq!(verdicts(&with_fault(CORE, "message", "received[12:5]"), "is corrected"), ["refuted"]);
    assert_eq!(verdicts(&with_fault(CORE, "syndrome", "right ^ received[12]"), "syndrome"), ["refuted"]);
    assert_eq!(
        verdicts(&edited(CONTROLLER, "if (enable)", "if (1'b1)"), "`enable` is low"),
        ["proved", "refuted"]
    );
}

#[test]
fn a_claim_about_a_port_that_is_gone_is_not_proved() {
    let folder = edited(CONTROLLER, "enable", "load");
    let (report, _) = outputs(bchgen("prove --tier control --strict --rtl .").current_dir(&folder), 1);
    assert_has(&report, &["NOT PROVED", "dut_decoder has no input `enable`"]);
}
