//! The files that go with a core, each in the tool that it is meant for.

use std::fs;

use assert_cmd::Command;
use pretty_assertions::assert_eq;
use tempfile::TempDir;

use crate::common::{bchgen, outputs, shell, stdout};
use crate::generate::{contents, generated, manifest};

const EVERYTHING: &str =
    "rs:15,9+rs:12,8 --interleave 2 --width 4 --erasures --emit codeword --on-fail original";
const COMBINATIONAL: &str = "secded-39-32 --combinational";
const PARAMETERISED: &str = "bch:31,21 --width 8 --parameterised";
const PARAMETERISED_RS: &str = "rs:15,10 --first-root 0 --width 2 --parameterised";
const PACKETS: &str = "rs:15,9+rs:12,8 --variable-length --width 3 --tag-bits 40 --statistics";
const FORMS: [&str; 17] = [
    "bch:15,7",
    "bch --k 43 --t 2 --width 16 --mask erased --emit codeword",
    "bch:7,4 --width 7",
    "bch --q 3 --n 8 --d 5 --word-interval 200",
    "rs:15,9 --erasures",
    "rs:7,3 --interleave 4 --width 2",
    "bch:31,21+bch:31,16+bch:20,15",
    EVERYTHING,
    PACKETS,
    "bch --k 48 --t 2 --variable-length --width 16 --emit codeword --interleave 2",
    "rs:15,9 --puncture 2 --erasures --tag-bits 1",
    "bch --k 48 --t 1,2 --variable-length --width 16 --emit errors --parity-only",
    "bch --k 16 --t 2,3 --blank 2 --correct 0 --width 3 --emit codeword",
    "rs:15,9 --packed --width 4 --erasures",
    COMBINATIONAL,
    PARAMETERISED,
    PARAMETERISED_RS,
];

/// The command for `simulator` that the testbench's own header gives.
pub fn testbench(folder: &TempDir, simulator: &str) -> Command {
    let text = fs::read_to_string(folder.path().join("dut_tb.v")).unwrap();
    let text = text.replace("&&\n//", "&&");
    let line =
        text.lines().find_map(|line| line.strip_prefix("//   $ ").filter(|rest| rest.starts_with(simulator)));
    shell(folder, line.expect("a command in the header"))
}

pub fn replace_in(folder: &TempDir, file: &str, from: &str, to: &str) {
    let path = folder.path().join(file);
    let text = fs::read_to_string(&path).unwrap();
    assert!(text.contains(from), "no {from:?} in {file}");
    fs::write(path, text.replacen(from, to, 1)).unwrap();
}

/// The text of a datasheet's code block.
fn block(folder: &TempDir, language: &str) -> String {
    let datasheet = &contents(folder)["dut.md"];
    datasheet.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap().into()
}

#[test]
fn the_testbench_of_every_form_passes_in_icarus_and_suits_verilator() {
    for form in FORMS {
        let folder = generated(form);
        let (printed, warnings) = outputs(&mut testbench(&folder, "iverilog"), 0);
        assert_eq!((printed.lines().next(), &*warnings), (Some("PASS"), ""), "{form}");
        stdout(&mut shell(&folder, "verilator --lint-only --timing -f dut.f dut_tb.v"));
    }
}

#[test]
fn the_testbenches_pass_in_verilator() {
    // Verilator's makefiles refuse a folder with a space in its name.
    let folder = tempfile::tempdir().unwrap();
    for form in [EVERYTHING, COMBINATIONAL] {
        stdout(bchgen(&format!("generate {form} --name dut -o .")).current_dir(&folder));
        let printed = stdout(testbench(&folder, "verilator").env("MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"));
        assert!(printed.contains("\nPASS\n"), "{form}: {printed}");
    }
}

#[test]
fn the_testbench_fails_for_a_fault_at_any_port() {
    for (form, port, faulty, reason) in [
        (EVERYTHING, "s_axis_tdata", "decoder_s_axis_tdata ^ 16'd1", "wrong m_axis_tdata"),
        (EVERYTHING, "s_axis_tuser", "4'd0", "wrong m_axis_t"),
        (EVERYTHING, "s_axis_tid", "1'b0", "wrong m_axis_t"),
        (EVERYTHING, "s_axis_tlast", "1'b0", "wrong m_axis_t"),
        (EVERYTHING, "s_axis_tvalid", "1'b0", "hangs"),
        (EVERYTHING, "m_axis_tready", "1'b1", "dut_tb_decoder.hex"),
        (PACKETS, "s_axis_tkeep", "3'b111", "dut_tb_decoder.hex"),
        (PACKETS, "s_axis_tdest", "40'd0", "wrong m_axis_tdest"),
        (PACKETS, "m_axis_tkeep", "", "wrong m_axis_tkeep"),
        (PARAMETERISED, "m_axis_tuser", "", "wrong m_axis_tuser"),
        (PARAMETERISED, "m_axis_tlast", "", "wrong m_axis_tlast"),
        (PARAMETERISED, "m_axis_tvalid", "", "is X"),
    ] {
        let folder = generated(form);
        replace_in(&folder, "dut_tb.v", &format!(".{port}(decoder_{port})"), &format!(".{port}({faulty})"));
        assert_fails(&folder, reason);
    }
    for (from, to, reason) in [
        (".message(message)", ".message(~message)", "wrong codeword"),
        (".message(corrected)", ".message()", "wrong message"),
        (".fail(failed)", ".fail()", "wrong count or fail"),
    ] {
        let folder = generated(COMBINATIONAL);
        replace_in(&folder, "dut_tb.v", from, to);
        assert_fails(&folder, reason);
    }
}

#[test]
fn the_testbench_fails_for_another_latency_or_without_its_vectors() {
    let folder = generated("bch:15,7");
    replace_in(&folder, "dut_tb.v", &format!(".LATENCY({})", manifest(&folder)["latency"]), ".LATENCY(1)");
    assert_fails(&folder, "latency");
    for form in ["bch:15,7", COMBINATIONAL] {
        let folder = generated(form);
        fs::remove_file(folder.path().join("dut_tb_decoder.hex")).unwrap();
        assert_fails(&folder, "vectors cannot be read");
    }
}

#[test]
fn the_testbench_is_plain_verilog_2005_for_any_other_simulator() {
    for form in ["bch:15,7", COMBINATIONAL] {
        let folder = generated(form);
        let seen =
            stdout(&mut shell(&folder, "echo '`undef VERILATOR' > other.v; verilator -E other.v dut_tb.v"));
        let tasks =
            seen.split('$').skip(1).map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next().unwrap());
        let standard = ["clog2", "display", "finish", "random", "readmemh", "unsigned"];
        assert_eq!(tasks.filter(|task| !standard.contains(task)).collect::<Vec<_>>(), [""; 0], "{form}");
        stdout(&mut shell(&folder, "verilator --lint-only --timing --language 1364-2005 -f dut.f dut_tb.v"));
    }
}

#[test]
fn the_file_list_serves_from_another_folder() {
    let folder = tempfile::tempdir().unwrap();
    let script =
        "bchgen generate bch:7,4 --name dut -o core; verilator --lint-only --top dut_decoder -F core/dut.f";
    stdout(&mut shell(&folder, script));
}

#[test]
fn a_decoder_too_large_to_simulate_at_once_gets_no_timing_diagram() {
    let datasheet = &contents(generated("rs:255,239 --interleave 160"))["dut.md"];
    assert!(datasheet.contains("no timing diagram") && !datasheet.contains("```text"), "{datasheet}");
}

#[track_caller]
pub fn assert_fails(folder: &TempDir, reason: &str) {
    let (printed, _) = outputs(&mut testbench(folder, "iverilog"), 1);
    assert!(printed.contains("FAIL") && printed.contains(reason) && !printed.contains("PASS"), "{printed}");
}

#[test]
fn fusesoc_lints_simulates_and_synthesises() {
    let every_target = &["lint", "lint_encoder", "sim", "synth", "synth_encoder"][..];
    for (form, targets) in [("bch:7,4", every_target), (COMBINATIONAL, &["sim"]), (PARAMETERISED, &["lint"])]
    {
        let folder = tempfile::tempdir().unwrap();
        stdout(bchgen(&format!("generate {form} --name dut")).current_dir(&folder));
        for target in targets {
            let command = format!("fusesoc --cores-root rtl-out run --target {target} bchgen:cores:dut");
            let printed = stdout(shell(&folder, &command).env("XDG_CACHE_HOME", folder.path()));
            assert_eq!(printed.contains("PASS\n"), *target == "sim", "{printed}");
            let netlist =
                folder.path().join(format!("build/bchgen_cores_dut_0/{target}/bchgen_cores_dut_0.json"));
            assert_eq!(
                fs::read_to_string(netlist).is_ok_and(|cells| cells.contains("SB_LUT4")),
                target.starts_with("synth")
            );
        }
    }
}

/// A VHDL design that instantiates both cores, with the ports that Yosys finds in the Verilog.
fn vhdl_user(folder: &TempDir, generic: Option<(&str, usize)>) -> String {
    let (mut signals, mut instances) = (String::new(), String::new());
    for core in ["dut_encoder", "dut_decoder"] {
        let chosen = generic.map_or(String::new(), |(name, value)| format!("-chparam {name} {value}"));
        let script = format!("read_verilog -defer -lib {core}.v; hierarchy -top {core} {chosen}; write_json");
        let design: serde_json::Value =
            stdout(&mut shell(folder, &format!("yosys -q -p '{script}'"))).parse().unwrap();
        let mut connections = Vec::new();
        for (port, facts) in design["modules"][core]["ports"].as_object().unwrap() {
            let kind = match facts["bits"].as_array().unwrap().len() {
                1 => "std_logic".into(),
                width => format!("std_logic_vector({} downto 0)", width - 1),
            };
            signals += &format!("signal {core}_{port} : {kind};\n");
            // An expression can drive only an input, so this checks directions too.
            let operator = if facts["direction"] == "input" { "not " } else { "" };
            connections.push(format!("{port} => {operator}{core}_{port}"));
        }
        let generics =
            generic.map_or(String::new(), |(name, value)| format!("generic map ({name} => {value})"));
        instances += &format!("u_{core} : {core} {generics} port map ({});\n", connections.join(", "));
    }
    format!(
        "library ieee; use ieee.std_logic_1164.all; use work.dut_pkg.all; entity top is end;
         architecture a of top is {signals} begin {instances} end;"
    )
}

#[test]
fn the_vhdl_components_have_the_ports_of_the_verilog() {
    let plain = ["bch:15,7", EVERYTHING, COMBINATIONAL, PARAMETERISED].map(|form| (form, None));
    let binary = [("T", 5), ("W", 3)].map(|set| (PARAMETERISED, Some(set)));
    let reed_solomon = [("R", 1), ("R", 9), ("M", 5)].map(|set| (PARAMETERISED_RS, Some(set)));
    for (form, generic) in plain.into_iter().chain(binary).chain(reed_solomon) {
        let folder = generated(form);
        fs::write(folder.path().join("top.vhd"), vhdl_user(&folder, generic)).unwrap();
        let script = "ghdl -s --std=93 dut_pkg.vhd; ghdl -c --std=08 -Wno-binding dut_pkg.vhd top.vhd -r top";
        assert_eq!(outputs(&mut shell(&folder, script), 0), (String::new(), String::new()), "{form}");
    }
}

#[test]
fn a_name_that_only_verilog_allows_is_escaped_for_vhdl() {
    let folder = tempfile::tempdir().unwrap();
    stdout(&mut shell(
        &folder,
        "bchgen generate bch:7,4 --name _odd__name_ -o .; ghdl -s _odd__name__pkg.vhd",
    ));
}

#[test]
fn the_datasheets_instantiation_compiles_with_the_widths_in_its_comments() {
    for form in [EVERYTHING, COMBINATIONAL, PARAMETERISED] {
        let folder = generated(form);
        let instances = block(&folder, "verilog");
        let declaration = |line: &str| {
            let net = line.strip_prefix("  .")?.split(['(', ')']).nth(1)?;
            Some(format!("wire {} {net};", line.find('[').map_or("", |at| &line[at..])))
        };
        let wires: std::collections::BTreeSet<_> = instances.lines().filter_map(declaration).collect();
        let top = format!("module top;\n{}\n{instances}endmodule\n", Vec::from_iter(wires).join("\n"));
        fs::write(folder.path().join("top.v"), top).unwrap();
        stdout(&mut shell(&folder, "verilator --lint-only --top-module top -f dut.f top.v"));
    }
}

#[test]
fn the_timing_diagram_shows_the_latency_of_the_manifest() {
    for form in ["rs:15,9", "bch:7,4 --width 7", PARAMETERISED] {
        let folder = generated(form);
        let diagram = block(&folder, "text");
        let row = |name| diagram.lines().find(|line| line.starts_with(name)).unwrap().chars();
        let rise = row("m_axis_tvalid").position(|c| c == '/').unwrap();
        let clock: String = row("clock").skip(rise + 1).take_while(char::is_ascii_digit).collect();
        assert_eq!(clock, manifest(&folder)["latency"].to_string(), "{diagram}");
    }
}
