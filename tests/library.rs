//! The parameterised libraries in Verilator, Icarus and Yosys: one copy of each, with its parameters overridden.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use bchgen_host::tool::{Finished, Tool};
use pretty_assertions::assert_eq;

use crate::common::{assert_has, assert_refused, bchgen, checkout, json_of, outputs, stdout};
use crate::generate::{contents, generated};

const LIMIT: Duration = Duration::from_secs(600);
const MANUAL: &str = include_str!("../docs/library.md");
const NAND_PAGE: &str = "M=13 POLY=8219 N=4200 T=8 W=8";
const DVB: &str = "M=8 POLY=285 N=204 R=16 FIRST_ROOT=0";

/// The copy in `rtl-out/` that holds a module or has this name.
fn library(module: &str) -> (&str, PathBuf) {
    let name = module.split('_').next().unwrap();
    (name, checkout().join(if name == "rs" { "rtl-out/library_rs" } else { "rtl-out/library" }))
}

fn sources(module: &str) -> Vec<String> {
    let (name, folder) = library(module);
    fs::read_to_string(folder.join(format!("{name}.f"))).unwrap().lines().map(String::from).collect()
}

/// Runs a tool in the folder of the library that holds `module`.
fn run(tool: Tool, module: &str, arguments: impl IntoIterator<Item = String>) -> Finished {
    tool.attempt(tool.command().args(arguments).current_dir(library(module).1), LIMIT).unwrap()
}

#[track_caller]
fn assert_silent(finished: &Finished) {
    assert!(finished.status.success() && finished.stderr.is_empty(), "{finished:#?}");
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}

/// `overrides` are `NAME=VALUE`, separated by spaces.
fn lint(top: &str, overrides: &str) -> Finished {
    let overrides = overrides.split_whitespace().map(|value| format!("-G{value}"));
    let arguments = words(&format!("--lint-only -Wall --top-module {top}"));
    run(Tool::VERILATOR, top, arguments.into_iter().chain(overrides).chain(sources(top)))
}

fn icarus(top: &str, overrides: &str) -> Finished {
    let overrides = overrides.split_whitespace().map(|value| format!("-P{top}.{value}"));
    let arguments = words(&format!("-g2005 -tnull -s {top}"));
    run(Tool::IVERILOG, top, arguments.into_iter().chain(overrides).chain(sources(top)))
}

fn yosys(top: &str, overrides: &str, then: &str) -> Finished {
    let overrides: String =
        words(overrides).iter().map(|value| format!(" -chparam {}", value.replace('=', " "))).collect();
    let script = format!(
        "read_verilog -defer {}; hierarchy -check -top {top}{overrides}; {then}",
        sources(top).join(" ")
    );
    run(Tool::YOSYS, top, ["-q".into(), "-p".into(), script])
}

/// The manual's blocks of code in `language`.
fn examples(language: &str) -> Vec<&'static str> {
    let blocks = MANUAL.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn the_copies_in_rtl_out_are_current() {
    for (code, name) in [("bch:15,7", "bch"), ("rs:15,11", "rs")] {
        let fresh = tempfile::tempdir().unwrap();
        stdout(bchgen(&format!("generate {code} --parameterised --name {name} -o")).arg(fresh.path()));
        assert_eq!(contents(library(name).1), contents(&fresh), "run `make rtl-out`");
    }
}

/// `column` is that of the library's examples in the manual's table.
fn assert_causes_are_named(
    name: &str,
    column: usize,
    examples: usize,
    more: &[(&'static str, &'static str)],
) {
    let rows = MANUAL.lines().filter(|line| line.starts_with("| `ERROR_"));
    let rows = rows.map(|row| row.split('|').map(|cell| cell.trim_matches([' ', '`'])).collect::<Vec<_>>());
    let mut cases: Vec<_> =
        rows.map(|cells| (cells[1], cells[column])).filter(|case| !case.1.is_empty()).collect();
    assert_eq!(cases.len(), examples);
    // These also make widths of zero, divisions by zero and endless loops, which must not speak first.
    cases.extend([("ERROR_M_", "M=0"), ("ERROR_M_", "M=24"), ("ERROR_W_", "W=0")]);
    cases.extend(more);
    for (cause, value) in cases {
        for top in [format!("{name}_encoder"), format!("{name}_decoder")] {
            for finished in [lint(&top, value), icarus(&top, value), yosys(&top, value, "")] {
                let first = finished.stderr.lines().find(|line| line.to_lowercase().contains("error"));
                let named = first.is_some_and(|line| line.contains(cause));
                assert!(named && !finished.status.success(), "{top} with {value}: {finished:#?}");
            }
        }
    }
}

#[test]
fn values_that_name_no_binary_code_stop_every_tool_with_the_cause() {
    let more = [("ERROR_POLY_must_be_primitive", "POLY=17"), ("ERROR_no_message", "N=8")];
    assert_causes_are_named("bch", 2, 7, &more);
}

#[test]
fn values_that_name_no_reed_solomon_code_stop_every_tool_with_the_cause() {
    assert_causes_are_named("rs", 3, 10, &[("ERROR_no_message", "N=0")]);
}

#[test]
fn each_unit_stands_alone_and_checks_its_parameters() {
    let binary = ["bch_syndrome", "bch_berlekamp", "bch_chien"].map(|top| (top, "POLY=25 T=3"));
    let reed_solomon =
        ["rs_syndrome", "rs_berlekamp", "rs_chien", "rs_forney"].map(|top| (top, "POLY=25 R=7"));
    for (top, overrides) in binary.into_iter().chain(reed_solomon) {
        assert_silent(&lint(top, overrides));
        assert!(icarus(top, "POLY=31").stderr.contains("ERROR_POLY_must_be_primitive"), "{top}");
    }
}

#[test]
fn lint_stays_clean_under_overrides() {
    let binary = ["", "M=2 POLY=7 N=3 T=1 W=3", "T=7 W=4", "M=16 POLY=69643 N=72 T=2 W=16", NAND_PAGE];
    let reed_solomon = ["", "M=2 POLY=7 N=3 R=2 W=3", "R=1 W=4", "M=16 POLY=69643 N=72 R=5 W=2", DVB];
    for (name, cases) in [("bch", binary), ("rs", reed_solomon)] {
        for overrides in cases {
            assert_silent(&lint(&format!("{name}_encoder"), overrides));
            assert_silent(&lint(&format!("{name}_decoder"), overrides));
        }
    }
}

/// The open peer's decoder takes 2462 logic cells.
#[test]
fn at_the_parameters_of_dvb_the_decoder_is_smaller_than_the_peer() {
    let found = json_of(&mut bchgen("synth dvb-t --parameterised --core decoder --seeds 1"));
    assert!(found["decoder"]["logic_cells"].as_u64().unwrap() < 2462, "{found}");
}

#[test]
fn yosys_synthesises_the_cores_for_a_nand_page() {
    // The last pass only names cells, and is slow.
    let synthesis = "synth_ice40 -run :check; check -assert";
    assert_silent(&yosys("bch_encoder", NAND_PAGE, synthesis));
    assert_silent(&yosys(
        "bch_decoder",
        NAND_PAGE,
        &format!("{synthesis}; select -assert-count 2 t:SB_RAM40_4K"),
    ));
}

#[test]
fn the_examples_of_the_manual_work() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_string();
    let [page_reader, find_errors, find_values] = examples("verilog")[..] else {
        panic!("an example is not tested")
    };

    fs::write(path("page_reader.v"), page_reader).unwrap();
    let arguments = words("--lint-only -Wall -f bch.f --top-module page_reader");
    assert_silent(&run(Tool::VERILATOR, "bch", arguments.into_iter().chain([path("page_reader.v")])));

    for (name, top, bench) in [("bch", "find_errors", find_errors), ("rs", "find_values", find_values)] {
        fs::write(path("bench.v"), bench).unwrap();
        let arguments = words(&format!("-g2005 -f {name}.f -s {top} -o"));
        assert_silent(&run(
            Tool::IVERILOG,
            name,
            arguments.into_iter().chain([path("bench"), path("bench.v")]),
        ));
        let printed = run(Tool::VVP, name, ["-n".into(), path("bench")]).stdout;
        assert!(MANUAL.contains(&format!("It prints `{}`", printed.lines().next().unwrap())), "{printed}");
    }

    for command in examples("sh").concat().lines() {
        stdout(bchgen(command.strip_prefix("bchgen ").unwrap()).current_dir(folder.path()));
    }
}

#[test]
fn the_twins_decode_as_the_golden_model_does() {
    let words = "001000000101000\n111100000000000\n000010100110111\n";
    let (decoded, _) = outputs(bchgen("decode bch:15,5").write_stdin(words), 1);
    let (simulated, _) = outputs(bchgen("simulate bch:15,5 --width 4 --parameterised").write_stdin(words), 1);
    assert_eq!(simulated, decoded);
    assert_eq!(simulated.matches("# failed").count(), 1);
}

#[test]
fn verify_finds_an_edit_to_a_copy_of_the_library() {
    let folder = tempfile::tempdir().unwrap();
    stdout(bchgen("generate bch:31,16 --width 3 --parameterised --name copy -o").arg(folder.path()));
    let solver = folder.path().join("copy_berlekamp.v");
    fs::write(&solver, fs::read_to_string(&solver).unwrap().replace("gamma_q <= 1;", "gamma_q <= 2;"))
        .unwrap();
    // The locator is only scaled, so no port shows it.
    let (report, _) = outputs(bchgen("verify --words 20 --rtl").arg(folder.path()).current_dir(&folder), 1);
    assert!(report.contains("u_berlekamp.gamma_q"), "{report}");
}

#[test]
fn verify_checks_a_copy_at_the_code_and_the_width_that_it_is_given() {
    let folder = generated("rs:15,11 --width 2 --parameterised");
    let verify = |arguments: &str| {
        let mut command = bchgen(&format!("verify --rtl . {arguments} --no-verilator --icarus --words 30"));
        command.current_dir(&folder);
        command
    };
    assert_has(&outputs(&mut verify("rs:31,25 --first-root 3"), 0).1, &["(31,25)", "a^3..a^8"]);

    // The fault shows only where the first root is not the default.
    let forney = folder.path().join("dut_forney.v");
    fs::write(&forney, fs::read_to_string(&forney).unwrap().replace(".LOWEST(FIRST_ROOT)", ".LOWEST(1)"))
        .unwrap();
    assert_has(&stdout(&mut verify("--width 15 --parameterised")), &["PASS"]);
    let (report, _) = outputs(&mut verify("rs:31,25 --first-root 3 --width 1"), 1);
    assert_has(
        &report,
        &["m_axis_tdata", "bchgen verify --rtl . rs:31,25 --first-root 3 --width 1 --seed 1"],
    );

    assert_refused(&mut verify("bch:15,7"), &["Reed-Solomon library", "generate bch:15,7"]);
    assert_refused(&mut verify("--width 16"), &["1 to 15"]);
    assert_refused(&mut verify("--first-root 3"), &["CODE"]);
    assert_refused(&mut verify("rs:15,9 --erasures"), &["--erasures", "--rtl"]);
    assert_refused(&mut verify("rs:15,9 --puncture 1"), &["drop --puncture"]);
}

#[test]
fn a_copy_that_cannot_take_the_overrides_does_not_pass() {
    let folder = generated("rs:15,11 --parameterised --width 8");
    let verify = |arguments: &str| {
        let mut command =
            bchgen(&format!("verify --rtl . rs:7,3 --core encoder --no-verilator --icarus {arguments}"));
        command.current_dir(folder.path());
        command
    };
    assert_refused(&mut verify(""), &["the copy's default width, 8", "give a --width"]);
    for file in fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path()) {
        if file.extension().is_some_and(|extension| extension == "v") {
            fs::write(&file, fs::read_to_string(&file).unwrap().replace("ROOT_STEP", "STEP")).unwrap();
        }
    }
    assert_has(&outputs(&mut verify("--width 1"), 3).1, &["parameter ROOT_STEP not found"]);
}
