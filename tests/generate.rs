//! `bchgen generate`: its manifest, its refusals, and its care for the user's files.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use bchgen::{CodeSpec, Emit, Request};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::common::{assert_refused, bchgen, checkout, outputs, shell, stdout};

/// A new folder with the core `dut` in it.
pub fn generated(arguments: &str) -> TempDir {
    let folder = tempfile::Builder::new().prefix("a core ").tempdir().unwrap();
    stdout(&mut generate_into(&folder, arguments));
    folder
}

fn generate_into(folder: &TempDir, arguments: &str) -> assert_cmd::Command {
    let mut command = bchgen(&format!("generate {arguments} --name dut -o"));
    command.arg(folder.path());
    command
}

/// The name and text of each file in a folder.
pub fn contents(folder: impl AsRef<Path>) -> BTreeMap<String, String> {
    let read = |file: fs::DirEntry| {
        (file.file_name().display().to_string(), fs::read_to_string(file.path()).unwrap())
    };
    let files: BTreeMap<_, _> = fs::read_dir(&folder).unwrap().flatten().map(read).collect();
    assert!(!files.is_empty());
    files
}

/// The manifest of the core `dut`.
pub fn manifest(folder: &TempDir) -> Value {
    serde_json::from_slice(&fs::read(folder.path().join("dut.json")).unwrap()).unwrap()
}

fn edit_manifest(folder: &TempDir, key: &str, value: Value) {
    let mut manifest = manifest(folder);
    manifest[key] = value;
    fs::write(folder.path().join("dut.json"), manifest.to_string()).unwrap();
}

#[test]
fn a_default_name_that_may_surprise_is_kept_or_made_legal() {
    let folder = tempfile::tempdir().unwrap();
    let generate = |code| crate::common::outputs(bchgen(&format!("generate {code}")).current_dir(&folder), 0);
    let (printed, hints) = generate("rs --q 7 --k 2 --t 1");
    assert!(printed.contains("bch_4_2_decoder") && hints.contains("--name rs_4_2"), "{printed}{hints}");
    assert!(!generate("rs --q 7 --k 2 --t 1 --name bch_own").1.contains("--name"));
    assert!(generate("rs:198,194 --first-root 0").0.contains("rs_198_194_decoder"));
    assert!(generate("usb4").0.contains("usb4_decoder"));
    assert!(generate("1000base-t1").0.contains("fec_1000base_t1_decoder"));
}

#[test]
fn the_default_name_and_folder_come_from_the_code() {
    let folder = tempdir().unwrap();
    for (code, name) in
        [("bch:15,7", "bch_15_7"), ("qr-format", "qr_format"), ("rs:15,11+rs:15,9", "rs_15_11_family")]
    {
        stdout(bchgen("generate").arg(code).current_dir(&folder));
        assert!(folder.path().join(format!("rtl-out/{name}/{name}_decoder.v")).is_file(), "{name}");
    }
}

#[test]
fn the_file_list_names_the_modules_and_nothing_else() {
    let files = contents(generated("rs:15,11"));
    let mut listed: Vec<_> = files["dut.f"].lines().collect();
    listed.sort_unstable();
    let modules: Vec<_> = files.keys().filter(|name| name.ends_with(".v") && *name != "dut_tb.v").collect();
    assert_eq!(listed, modules);
}

#[test]
fn the_command_in_the_manifest_gives_the_same_bytes() {
    for arguments in [
        "bch --k 40 --t 2 --width 8 --lane-order bytes --mask erased --word-interval 99",
        "rs:15,9+rs:12,8 --first-root 0 --erasures --emit codeword --on-fail original --max-latency 99",
        "rs:7,3 --interleave 2 --width 4 --lane-order first-high",
        "secded-39-32 --combinational",
        "bch:31,21 --poly 0x3d --width 3 --parameterised",
    ] {
        let (first, second) = (generated(arguments), tempdir().unwrap());
        let command = manifest(&first)["command"].as_str().unwrap().replacen("bchgen ", "", 1);
        stdout(bchgen(&command).arg("-o").arg(second.path()));
        assert_eq!(contents(first), contents(second));
    }
}

#[test]
fn the_manifest_keeps_what_was_allowed_apart_from_what_is_achieved() {
    let folder = generated("rs:15,9 --word-interval 9999 --width 2");
    let manifest = manifest(&folder);
    assert_eq!(manifest["allowed_word_interval"], 9999);
    assert!((8..9999).contains(&manifest["word_interval"].as_u64().unwrap()));
    assert_eq!((&manifest["lane_order"], &manifest["symbol_bits"]), (&json!("first-low"), &json!(4)));
    assert_eq!(manifest["code"], stdout(&mut bchgen("info rs:15,9 --json")).parse::<Value>().unwrap());
}

#[test]
fn flags_a_toml_file_and_the_rust_entry_point_agree() {
    let by_flags = contents(generated("rs:15,11 --width 3 --erasures --emit codeword"));

    let folder = tempdir().unwrap();
    let toml = "code = 'rs:15,11'\nwidth = 3\nerasures = true\nemit = 'codeword'\nname = 'dut'\n";
    fs::write(folder.path().join("core.toml"), toml).unwrap();
    stdout(bchgen("generate core.toml").current_dir(&folder));
    assert_eq!(contents(folder.path().join("rtl-out/dut")), by_flags);

    let request = Request::new(CodeSpec::new("rs:15,11")).width(3).erasures(true).emit(Emit::Codeword);
    bchgen::generate(&request.name("dut")).unwrap().write(folder.path().join("by rust")).unwrap();
    assert_eq!(contents(folder.path().join("by rust")), by_flags);
}

#[test]
fn the_rust_entry_point_refuses_as_the_command_does() {
    let request = Request::new(CodeSpec::new("bch:15,7"));
    for (bad, phrase) in [
        (request.clone().name("../up"), "name"),
        (request.clone().width(0), "--width"),
        (request.clone().width(usize::MAX).parameterised(true), "width"),
        (request.interleave(0), "--interleave"),
    ] {
        let message = bchgen::generate(&bad).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn bad_input_is_refused_and_leaves_nothing_behind() {
    let folder = tempdir().unwrap();
    let long_name = format!("bch:15,7 --name {}", "x".repeat(49));
    for (arguments, phrase) in [
        ("bch:255,227 --m 8", "223"),
        ("bch:15,7 --poly 0x1f", "primitive"),
        ("bch:15,7 --name module", "keyword"),
        ("bch:15,7 --name 9-lives", "letter"),
        ("bch:15,7 --name a*/b", "only letters"),
        ("bch:15,7 --name=", "letter"),
        (&long_name, "48"),
        ("bch:15,7 --width 0", "--width"),
        ("bch:15,7 --width 16", "1 to 15"),
        ("bch:15,7 --word-interval 14", "15"),
        ("bch:15,7 --max-latency 3", "least possible"),
        ("bch:15,7 --lane-order bytes", "8 divides"),
        ("bch:15,7 --interleave 2 --width 3", "divide"),
        ("bch:15,7 --combinational --tag-bits 2", "--tag-bits"),
        ("bch:15,7 --parameterised --emit codeword", "--emit codeword"),
        ("bch:15,7+bch:15,5 --parameterised", "several codes"),
        ("rs:10,6 --q 11 --parameterised", "GF(2^m)"),
        ("rs:65535,1 --width 512", "--word-interval"),
    ] {
        assert_refused(bchgen(&format!("generate {arguments}")).current_dir(&folder), &[phrase]);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_folder_that_cannot_be_made_is_refused() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("file"), "mine").unwrap();
    for place in ["file", "file/below"] {
        assert_refused(
            bchgen("generate bch:15,7 -o").arg(place).current_dir(&folder),
            &["cannot write", place],
        );
    }
    assert_eq!(contents(&folder), BTreeMap::from([("file".into(), "mine".into())]));
}

#[test]
fn a_write_that_fails_midway_leaves_the_earlier_core_whole() {
    let folder = generated("bch:7,4");
    let before = contents(&folder);
    // The first files fit this limit of 6 KiB each, and the testbench does not.
    let script = "trap '' XFSZ; ulimit -f 6; bchgen generate bch:15,11 --name dut -o .";
    assert_refused(&mut shell(&folder, script), &["cannot write"]);
    assert_eq!(contents(&folder), before);
}

#[test]
fn a_file_of_the_user_is_never_replaced() {
    for name in ["dut_decoder.v", "dut.f", "dut.json", "dut.md"] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join(name), "{\"format\": 1}").unwrap();
        assert_refused(&mut generate_into(&folder, "bch:15,7 --force"), &[name, "did not write"]);
        assert_eq!(contents(&folder), BTreeMap::from([(name.into(), "{\"format\": 1}".into())]));
    }
}

#[test]
fn an_edited_file_gives_way_only_to_force() {
    let folder = generated("bch:15,7");
    let fresh = contents(&folder);
    fs::write(folder.path().join("dut_encoder.v"), fresh["dut_encoder.v"].clone() + "// mine\n").unwrap();
    let edited = contents(&folder);
    assert_refused(&mut generate_into(&folder, "bch:15,5"), &["dut_encoder.v", "--force"]);
    assert_eq!(contents(&folder), edited);
    stdout(&mut generate_into(&folder, "bch:15,7 --force"));
    assert_eq!(contents(&folder), fresh);
}

#[test]
fn a_new_core_removes_the_stale_files_of_its_own_name_only() {
    let folder = generated("rs:15,9 --erasures");
    let bystanders = tempdir().unwrap();
    for place in [&folder, &bystanders] {
        stdout(bchgen("generate rs:7,3 --name dut_2 -o").arg(place.path()));
        fs::write(place.path().join("dut_wrapper.v"), "mine").unwrap();
    }
    let (_, said) = outputs(&mut generate_into(&folder, "bch:7,4 --combinational"), 0);
    assert!(said.contains("removed"), "{said}");
    let mut due = contents(generated("bch:7,4 --combinational"));
    due.extend(contents(bystanders));
    assert_eq!(contents(folder), due);
}

#[test]
fn a_copy_of_a_manifest_does_not_claim_the_files_of_the_original() {
    let folder = generated("bch:7,4");
    fs::copy(folder.path().join("dut.json"), folder.path().join("copy.json")).unwrap();
    assert_refused(bchgen("generate bch:7,4 --name copy -o").arg(folder.path()), &["copy.json"]);
}

#[test]
fn a_manifest_of_a_later_format_is_refused() {
    let folder = generated("bch:15,7");
    edit_manifest(&folder, "format", json!(2));
    assert_refused(&mut generate_into(&folder, "bch:15,7"), &["format 2", "later bchgen"]);
    assert_refused(bchgen("verify --rtl").arg(folder.path()), &["format 2", "later bchgen"]);
}

#[test]
fn a_manifest_that_is_no_json_is_refused_with_the_place() {
    let folder = generated("bch:7,4");
    let path = folder.path().join("dut.json");
    fs::write(&path, fs::read_to_string(&path).unwrap().replacen("1,", "1,,", 1)).unwrap();
    for command in [bchgen("verify --rtl").arg(folder.path()), &mut generate_into(&folder, "bch:15,7")] {
        assert_refused(command, &["dut.json", "no valid JSON", "line 2"]);
    }
}

#[test]
fn a_folder_in_place_of_a_code_is_pointed_to_rtl() {
    let folder = generated("bch:7,4");
    for (command, place) in [("verify", "."), ("verify", "dut.json"), ("prove", "./")] {
        assert_refused(bchgen(command).arg(place).current_dir(&folder), &[&format!("--rtl {place}")]);
    }
}

#[test]
fn a_damaged_folder_is_refused_with_the_cause() {
    let verify =
        |folder: &TempDir, phrase| assert_refused(bchgen("verify --rtl").arg(folder.path()), &[phrase]);
    verify(&tempdir().unwrap(), "no readable manifest");
    for (key, value, phrase) in [
        ("latency", json!(1), "latency is 1"),
        ("width", json!(0), "--width"),
        ("width", json!("wide"), "wide"),
        ("code", json!({}), "missing field"),
        ("name", json!("../dut"), "no name"),
    ] {
        let folder = generated("bch:7,4");
        edit_manifest(&folder, key, value);
        verify(&folder, phrase);
    }
    let folder = generated("bch:7,4");
    fs::remove_file(folder.path().join("dut_encoder.v")).unwrap();
    verify(&folder, "dut_encoder.v");
    stdout(bchgen("generate bch:7,4 -o").arg(folder.path()));
    verify(&folder, "2 cores");
}

#[test]
fn the_cores_in_rtl_out_are_current() {
    let folder = tempdir().unwrap();
    for (code, place) in [("bch:255,223", "rtl-out/bch_255_223"), ("dvb-t", "rtl-out/dvb_t")] {
        stdout(bchgen("generate").arg(code).current_dir(&folder));
        for (name, fresh) in contents(folder.path().join(place)) {
            let kept = fs::read_to_string(checkout().join(place).join(&name));
            assert!(
                kept.is_ok_and(|kept| kept == fresh),
                "{place}/{name} is out of date: run `make rtl-out`"
            );
        }
    }
}

/// Verilator keeps a statement in one function, on which GCC spends minutes if it holds thousands of parities.
#[test]
fn the_widest_cores_have_no_statement_that_stalls_a_compiler() {
    for arguments in ["ethernet-kp4 --width 32", "nand-512-t8 --width 128"] {
        for (name, text) in contents(generated(arguments)).iter().filter(|(name, _)| name.ends_with(".v")) {
            let most = text.split(';').map(|statement| statement.matches("^(").count()).max().unwrap();
            assert!(most <= 1000, "{arguments}: {most} parities in a statement of {name}");
        }
        stdout(&mut bchgen(&format!("verify {arguments} --no-verilator --words 20")));
    }
}
