//! `bchgen synth`, with the real Yosys and nextpnr, on small cores.

use std::fs;
use std::process::Command;

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::common::{assert_has, assert_refused, bchgen, json_of, outputs, stdout};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[test]
fn the_figures_are_those_of_the_plain_flow() {
    let folder = tempfile::tempdir().unwrap();
    let kept = folder.path().join("kept files");
    let decoder = json_of(bchgen("synth bch:15,7 --core decoder --keep").arg(&kept))["decoder"].take();

    let mut yosys = Command::new("yosys");
    yosys.args(["-q", "-s", "netlist.ys", "-p", "tee -q -o ../stat.txt stat"]);
    assert!(yosys.current_dir(kept.join("decoder")).status().unwrap().success());
    let stat = fs::read_to_string(kept.join("stat.txt")).unwrap();
    let cells = |kind: &str| -> f64 {
        let lines = stat.lines().filter(|line| line.contains(kind));
        lines.flat_map(str::split_whitespace).filter_map(|word| word.parse::<f64>().ok()).sum()
    };
    assert_eq!(number(&decoder["luts"]), cells("SB_LUT4"));
    assert_eq!(number(&decoder["flip_flops"]) + number(&decoder["harness_flip_flops"]), cells("SB_DFF"));
    assert_eq!(number(&decoder["ram_blocks"]), cells("SB_RAM"));
    assert_eq!(decoder["harness_flip_flops"], 5, "rst, tdata, tvalid, tlast and tready");

    let mut clocks: Vec<f64> = decoder["fmax_mhz_by_seed"].as_array().unwrap().iter().map(number).collect();
    clocks.sort_by(f64::total_cmp);
    let (clock, path) = (number(&decoder["fmax_mhz"]), decoder["critical_path"].as_array().unwrap());
    assert_eq!((clocks.len(), clocks[1]), (3, clock));
    assert!((number(&path[path.len() - 1]["arrival_ns"]) - 1000.0 / clock).abs() < 0.02, "{decoder}");
    assert!(path.iter().any(|hop| hop["unit"] == decoder["critical_unit"]), "{decoder}");
    let merit = clock * 7.0 / 15.0 / number(&decoder["logic_cells"]);
    assert!((number(&decoder["merit"]) - merit).abs() < 1e-9, "{decoder}");

    let units = decoder["units"].as_array().unwrap();
    let syndrome = units.iter().find(|unit| unit["name"] == "syndrome").unwrap();
    assert!(number(&syndrome["flip_flops"]) >= 8.0 && number(&syndrome["luts"]) > 0.0, "{decoder}");
}

#[test]
fn a_core_with_more_ports_than_pins_is_still_timed() {
    let text = stdout(&mut bchgen("synth bch --k 104 --t 1 --combinational --core encoder --seeds 1 --path"));
    assert_has(&text, &["Clock, MHz", "Critical path of the encoder", "206 pins"]);
}

#[test]
fn a_core_that_does_not_fit_still_gets_its_area() {
    // A frame is 160,000 bits, and the device holds 131,072.
    let found = json_of(&mut bchgen("synth bch --k 40000 --t 1 --interleave 4 --core decoder"));
    let decoder = &found["decoder"];
    assert!(number(&decoder["logic_cells"]) > 0.0 && decoder["fmax_mhz"].is_null(), "{found}");
    assert!(decoder["does_not_fit"].as_str().unwrap().contains("RAM blocks"), "{found}");
}

#[test]
fn another_family_gives_the_area() {
    let found =
        json_of(&mut bchgen("synth bch:7,4 --parameterised --family ecp5 --area-only --core encoder"));
    let encoder = &found["encoder"];
    assert!(number(&encoder["luts"]) > 0.0 && number(&encoder["flip_flops"]) >= 3.0, "{found}");
    assert!(encoder["fmax_mhz"].is_null() && found["decoder"].is_null(), "{found}");
}

#[test]
fn an_ecp5_gives_a_clock() {
    let found = json_of(&mut bchgen("synth bch:7,4 --family ecp5 --core decoder --seeds 1 --path"));
    let (decoder, clock) = (&found["decoder"], number(&found["decoder"]["fmax_mhz"]));
    let path = decoder["critical_path"].as_array().unwrap();
    assert!((number(&path[path.len() - 1]["arrival_ns"]) - 1000.0 / clock).abs() < 0.02, "{decoder}");
    assert!(!path[0]["signal"].as_str().unwrap().starts_with('('), "{decoder}");
    assert!((number(&decoder["mbit_per_s"]) - clock * 4.0 / 7.0).abs() < 1e-9, "{decoder}");
    assert!(decoder["logic_cells"].is_null() && decoder["not_placed"].is_null(), "{decoder}");
}

#[test]
fn no_multiplier_hides_in_a_dsp_block() {
    let folder = tempfile::tempdir().unwrap();
    let core = "bch:3,2 --q 13 --combinational --core encoder";
    stdout(bchgen(&format!("synth {core} --family ecp5 --area-only --keep")).arg(folder.path()));
    let netlist: Value =
        serde_json::from_slice(&fs::read(folder.path().join("encoder/netlist.json")).unwrap()).unwrap();
    let cells = netlist["modules"]["harness"]["cells"].as_object().unwrap();
    let count = |kind: &str| cells.values().filter(|cell| cell["type"] == kind).count();
    assert_eq!((count("MULT18X18D"), count("LUT4") > 0), (0, true));
}

#[test]
fn a_missing_tool_comes_with_its_install_command() {
    let (_, stderr) = outputs(bchgen("synth bch:15,7").env("PATH", ""), 3);
    assert!(stderr.contains("install yosys"), "{stderr}");
}

#[test]
fn a_folder_with_other_files_is_not_kept_in() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("decoder")).unwrap();
    fs::write(folder.path().join("decoder/harness.v"), "mine").unwrap();
    assert_refused(bchgen("synth bch:15,7 --keep").arg(folder.path()), &["harness.v", "did not write"]);
    assert!(!folder.path().join("encoder").exists());
}
