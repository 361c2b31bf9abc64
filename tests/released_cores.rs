//! Cores as bchgen 0.1.0 wrote them, in `stored/`, whatever has become of the circuits and their timing since.

use std::fs;

use assert_cmd::Command;
use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{assert_has, assert_refused, bchgen, checkout, json_of, outputs, stdout};
use crate::generate::{contents, generated, manifest};

const STORED: [&str; 5] = ["binary", "erasures", "family", "library", "core"];
const BY_PORTS: &str = "written by bchgen 0.1.0, so judged by its ports and its own manifest";

fn copy_of(stored: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in contents(checkout().join("tests/stored").join(stored)) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn check(folder: &TempDir, arguments: &str) -> Command {
    let mut command = bchgen(&format!("{arguments} --rtl ."));
    command.current_dir(folder);
    command
}

fn edit(folder: &TempDir, file: &str, old: &str, new: &str) {
    let text = fs::read_to_string(folder.path().join(file)).unwrap();
    assert!(text.contains(old), "no {old:?} in {file}");
    fs::write(folder.path().join(file), text.replace(old, new)).unwrap();
}

fn edit_manifest(folder: &TempDir, change: impl FnOnce(&mut Value)) {
    let mut manifest = manifest(folder);
    change(&mut manifest);
    fs::write(folder.path().join("dut.json"), manifest.to_string()).unwrap();
}

#[test]
fn verify_passes_them_by_their_ports() {
    for stored in STORED {
        // A build for Verilator takes seconds, so one core stands for all.
        let (flags, simulator) = match stored {
            "binary" => ("--vcd wave.vcd", "golden model, Verilator"),
            _ => ("--no-verilator --icarus --words 60", "golden model, Icarus"),
        };
        let report = stdout(&mut check(&copy_of(stored), &format!("verify {flags}")));
        assert_has(&report, &[BY_PORTS, simulator, "\nPASS"]);
    }
}

#[test]
fn the_stored_library_is_checked_at_another_code_and_width() {
    let (folder, arguments) =
        (copy_of("library"), "verify bch:31,16 --width 4 --no-verilator --icarus --words 40");
    assert_has(&stdout(&mut check(&folder, arguments)), &[BY_PORTS, "\nPASS"]);
}

#[test]
fn prove_passes_them_and_does_not_attempt_their_insides() {
    for stored in ["binary", "family", "library", "core"] {
        let report = stdout(&mut check(&copy_of(stored), "prove --strict"));
        assert_has(&report, &[BY_PORTS, "NOT ATTEMPTED", "proved decoder: every codeword", "0 not proved"]);
    }
    let claims = json_of(&mut check(&copy_of("erasures"), "prove --strict --tier control"));
    let verdicts: Vec<_> = claims.as_array().unwrap().iter().map(|claim| &claim["verdict"]).collect();
    assert_eq!(verdicts, ["proved", "proved", "proved", "proved", "not attempted"]);
}

#[test]
fn generate_replaces_them_without_force() {
    for stored in STORED {
        let folder = copy_of(stored);
        let command = manifest(&folder)["command"].as_str().unwrap().replace(" --name dut", "");
        let arguments = command.strip_prefix("bchgen generate ").unwrap();
        stdout(bchgen(&format!("generate {arguments} --name dut -o")).arg(folder.path()));
        assert_eq!(contents(folder), contents(generated(arguments)));
    }
}

/// The stored core has a faster solver than any plan takes unasked.
#[test]
fn the_timing_is_that_of_the_manifest() {
    let folder = copy_of("binary");
    let latency = manifest(&folder)["latency"].as_u64().unwrap();
    assert_ne!(manifest(&generated("bch:63,45 --width 2"))["latency"], latency);
    edit_manifest(&folder, |manifest| manifest["max_latency"] = Value::Null);
    let verify = || check(&folder, "verify --core decoder --no-verilator --icarus --words 40");
    assert_has(&stdout(&mut verify()), &[BY_PORTS, "words at full rate", "PASS"]);

    for wrong in [latency - 1, latency + 1] {
        edit_manifest(&folder, |manifest| manifest["latency"] = json!(wrong));
        assert_has(&outputs(&mut verify(), 1).0, &[&format!("since latency is {wrong}"), BY_PORTS]);
    }
    edit_manifest(&folder, |manifest| manifest["latency"] = json!(latency));
    edit_manifest(&folder, |manifest| manifest["word_interval"] = json!(31));
    assert_has(&outputs(&mut verify(), 1).0, &["since word_interval is 31"]);
    edit_manifest(&folder, |manifest| manifest["word_interval"] = json!(0));
    assert_refused(&mut verify(), &["dut.json", "word_interval"]);
}

/// The release had chains for every frame, which today only a bound on the latency gives for this one.
#[test]
fn a_core_with_chains_passes_where_today_s_would_sort() {
    let core = "rs:7,3 --interleave 16";
    assert!(generated(core).path().join("dut_sorter.v").exists());
    let folder = generated(&format!("{core} --max-latency 200"));
    assert!(folder.path().join("dut_gather.v").exists());
    edit_manifest(&folder, |manifest| {
        (manifest["written_by"], manifest["max_latency"]) = (json!("bchgen 0.1.0"), Value::Null);
    });
    let report = stdout(&mut check(&folder, "verify --core decoder --no-verilator --icarus --words 64"));
    assert_has(&report, &[BY_PORTS, "PASS"]);
}

#[test]
fn another_build_of_this_version_is_known_by_its_checksums() {
    let folder = copy_of("family");
    edit(&folder, "dut.json", "bchgen 0.1.0", concat!("bchgen ", env!("CARGO_PKG_VERSION")));
    edit_manifest(&folder, |manifest| manifest["files"]["dut_decoder.v"] = json!("0"));
    assert_has(&stdout(&mut check(&folder, "prove --tier control")), &["written by another build of bchgen"]);
}

#[test]
fn a_fault_in_a_stored_core_is_caught() {
    let folder = copy_of("erasures");
    edit(&folder, "dut_chien.v", "term_1_q[0] ^ term_1_q[2]", "term_1_q[0] | term_1_q[2]");
    assert_has(&outputs(&mut check(&folder, "verify --core decoder"), 1).0, &["mismatch", "on m_axis_t"]);
    assert!(folder.path().join("dut_decoder_mismatch.vcd").is_file());
    let (report, _) = outputs(&mut check(&folder, "prove --tier algebra"), 1);
    assert_has(&report, &["REFUTED decoder: every codeword"]);
}

#[test]
fn icarus_alone_still_finds_an_unknown_value() {
    let folder = copy_of("core");
    edit(&folder, "dut_decoder.v", "endmodule", "  assign fail = 1'bx;\nendmodule");
    let (report, _) = outputs(&mut check(&folder, "verify --core decoder --no-verilator --icarus"), 1);
    assert_has(&report, &["mismatch at clock 0 on fail"]);
}

#[test]
fn a_latency_that_was_offered_still_is() {
    let rows: Vec<_> = include_str!("stored/least_latencies.txt").lines().skip(1).collect();
    let is_lost = |row: &&&str| {
        let (released, arguments) = row.split_once(' ').unwrap();
        // The refusal names the least latency, and costs no circuit.
        let (_, refusal) = outputs(&mut bchgen(&format!("generate {arguments} --max-latency 1")), 2);
        let least =
            refusal.split("the least possible is ").nth(1).expect(&refusal).split(',').next().unwrap();
        least.parse::<usize>().unwrap() > released.parse().unwrap()
    };
    assert!(rows.len() > 100);
    assert_eq!(rows.iter().filter(is_lost).collect::<Vec<_>>(), Vec::<&&str>::new());
}
