//! The options that fit a core to its bus: `--strict-axi`, `--no-backpressure` and `--timescale`.

use std::fs;

use pretty_assertions::assert_eq;

use crate::common::{assert_has, assert_refused, bchgen, outputs, shell, stdout};
use crate::generate::{contents, generated, manifest};
use crate::handover::{assert_fails, replace_in, testbench};

/// Its `tdata` has 9 bits and 7 of padding.
const PADDED: &str = "rs:7,3 --width 3 --strict-axi";
/// Its last beats hold 1 or 3 of 4 bytes, by the code and the side.
const KEPT: &str = "rs:13,9+rs:11,7 --m 8 --width 4 --strict-axi";

#[test]
fn each_form_keeps_the_rules_in_the_simulators_and_its_testbench() {
    for form in [
        PADDED,
        KEPT,
        "bch:31,21 --width 16 --lane-order first-high --strict-axi --no-backpressure",
        "rs:9,5 --m 16 --variable-length --strict-axi --timescale 10ps/1ps",
        "rs:7,3 --interleave 2 --erasures --on-fail original --tag-bits 2 --no-backpressure",
    ] {
        let report = stdout(&mut bchgen(&format!("verify {form} --no-verilator --icarus --words 30")));
        assert_eq!(report.contains("AXI reset rule"), form.contains("--strict-axi"), "{report}");
        let (printed, warnings) = outputs(&mut testbench(&generated(form), "iverilog"), 0);
        assert_eq!((printed.lines().next(), &*warnings), (Some("PASS"), ""), "{form}");
    }
}

#[test]
fn tkeep_marks_the_188_bytes_of_a_transport_packet() {
    let files = contents(generated("dvb-t --width 8 --strict-axi"));
    assert_has(
        &files["dut_decoder.v"],
        &[
            "assign m_axis_tkeep = skid_m_last ? 8'h0f : 8'hff;",
            r#"(* X_INTERFACE_INFO = "xilinx.com:interface:axis:1.0 m_axis TKEEP" *)"#,
            "ASSOCIATED_BUSIF s_axis:m_axis, ASSOCIATED_RESET aresetn",
        ],
    );
    assert_has(
        &files["dut_pkg.vhd"],
        &["aresetn : in std_logic;", "m_axis_tkeep : out std_logic_vector(7 downto 0)"],
    );
}

#[test]
fn verify_the_testbench_and_the_proofs_each_find_a_broken_strict_port() {
    for (form, from, to, port, reason) in [
        (PADDED, "aresetn && framer_ready", "framer_ready", "s_axis_tready", "not low in the reset"),
        (PADDED, "aresetn && skid_m_valid", "skid_m_valid", "m_axis_tvalid", "not low in the reset"),
        (PADDED, "{7'd0, ", "{7'd1, ", "m_axis_tdata", "wrong m_axis_tdata"),
        ("rs:7,5 --m 4 --width 4 --strict-axi", "2'h1", "2'h3", "m_axis_tkeep", "wrong m_axis_tkeep"),
    ] {
        let folder = generated(form);
        replace_in(&folder, "dut_decoder.v", from, to);
        assert_fails(&folder, reason);
        for check in [
            "verify --rtl . --core decoder --no-verilator --icarus",
            "prove --rtl . --tier control --tier words",
        ] {
            let (report, more) = outputs(bchgen(check).current_dir(&folder), 1);
            assert_has(&(report + &more), &[port]);
        }
    }
}

#[test]
fn a_user_s_core_must_be_quiet_in_its_reset() {
    let folder = generated("rs:7,3 --m 8");
    let check = |flags: &str| {
        let mut command =
            bchgen(&format!("verify rs:7,3 --m 8 --encoder dut_encoder --sources dut.f {flags}"));
        command.current_dir(&folder);
        command
    };
    let (report, more) = outputs(&mut check("--strict-axi --port aresetn=!rst"), 1);
    assert_has(&(report + &more), &["on s_axis_tready", "since aresetn is low"]);
    assert_refused(&mut check("--no-backpressure"), &["nothing drives m_axis_tready"]);
}

#[test]
fn the_checkers_find_a_broken_strict_port() {
    for (form, from, to, rule) in [
        (KEPT, "4'h1", "4'h3", "keep_marks_the_symbols"),
        (&format!("{PADDED} --no-backpressure"), "{7'd0, ", "{7'd1, ", "padding_is_zero"),
    ] {
        let folder = generated(&format!("{form} --assertions"));
        // Icarus Verilog has no `bind`.
        replace_in(
            &folder,
            "dut_decoder.v",
            "endmodule",
            "dut_decoder_output_checker u_checker (.*);\nendmodule",
        );
        let run =
            "iverilog -g2012 -o tb.vvp -f dut.f dut_decoder_output_checker.sv dut_tb.v && vvp tb.vvp || true";
        let printed = stdout(&mut shell(&folder, run));
        assert!(printed.starts_with("PASS"), "{printed}");
        replace_in(&folder, "dut_decoder.v", from, to);
        assert_has(&stdout(&mut shell(&folder, run)), &[&format!("breaks {rule}")]);
    }
}

#[test]
fn without_backpressure_no_enable_is_left_and_the_timing_is_the_same() {
    let [with, without] =
        ["", "--no-backpressure"].map(|flag| generated(&format!("rs:15,9 --width 2 {flag}")));
    for (name, text) in contents(&without).iter().filter(|(name, _)| name.ends_with(".v")) {
        let code = text.lines().flat_map(|line| line.split("//").next());
        let mut names = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
        assert_eq!(names.find(|name| ["run", "run_next", "m_axis_tready"].contains(name)), None, "{name}");
        assert!(!name.contains("skid"));
    }
    assert_eq!(manifest(&with)["latency"], manifest(&without)["latency"]);
    assert_has(
        &stdout(&mut bchgen("prove rs:7,5 --no-backpressure --tier control")),
        &["0 refuted, 0 not proved"],
    );
}

#[test]
fn the_timescale_heads_every_verilog_file_of_every_form() {
    for form in ["bch:7,4 --assertions --model", "bch:7,4 --parameterised", "bch:7,4 --combinational"] {
        let folder = generated(&format!("{form} --timescale 1ns/10ps"));
        for (name, text) in contents(&folder) {
            let is_verilog = name.ends_with(".v") || name.ends_with(".sv");
            assert_eq!(text.starts_with("`timescale 1ns/10ps\n"), is_verilog, "{name}");
        }
        assert_eq!(manifest(&folder)["timescale"], "1ns/10ps");
        stdout(bchgen("verify --rtl . --no-verilator --icarus --words 4").current_dir(&folder));
    }
    let folder = generated("bch:7,4");
    assert_has(&contents(&folder)["dut.md"], &["--timescale 1ns/1ps"]);
    fs::write(folder.path().join("mine.toml"), "code = 'bch:7,4'\ntimescale = '1 ns / 1 ps'\n").unwrap();
    stdout(bchgen("generate mine.toml --name dut -o .").current_dir(&folder));
    assert_eq!(manifest(&folder)["timescale"], "1ns/1ps");
}

#[test]
fn what_cannot_be_built_is_refused_with_the_fix() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, phrase) in [
        ("bch:7,4 --timescale 1ns", "a unit and a precision"),
        ("bch:7,4 --timescale 5ns/1ps", "`5ns` is not 1, 10 or 100"),
        ("bch:7,4 --timescale 1ps/1ns", "write 1ns/1ps"),
        ("bch:7,4 --combinational --strict-axi", "it has no stream"),
        ("bch:7,4 --stages 2 --no-backpressure", "it has no handshake"),
        ("bch:7,4 --parameterised --strict-axi", "not --strict-axi"),
        ("rs:15,9 --variable-length --width 2 --strict-axi", "use --width 1"),
    ] {
        assert_refused(bchgen(&format!("generate {flags}")).current_dir(&folder), &[phrase]);
    }
    let mut options = bchgen_hdl::Options::default();
    options.no_backpressure = true;
    let refusal = bchgen_hdl::Core::new("dut", &["bch:7,4".parse().unwrap()], &options).unwrap_err();
    assert_has(&refusal.to_string(), &["`no_backpressure` does not suit rust-hdl"]);
}

#[test]
fn every_printed_verilator_command_turns_off_what_verify_does() {
    for form in ["bch:7,4 --combinational", "bch:7,4 --assertions", "bch:7,4 --parameterised"] {
        let files = contents(generated(form));
        assert_has(&files["dut.md"], &["Give Verilator `-fno-dfg -fno-const-bit-op-tree`"]);
        let lines = files.values().flat_map(|text| text.lines());
        let commands: Vec<_> = lines.filter(|line| line.contains("verilator --binary")).collect();
        assert!(!commands.is_empty(), "{form}");
        commands.iter().for_each(|command| assert_has(command, &["-fno-dfg -fno-const-bit-op-tree"]));
    }
}

#[test]
fn a_tkeep_that_marks_the_highest_bytes_is_pointed_out() {
    for (core, is_high) in [
        ("rs:20,14 --lane-order first-high", true),
        ("rs:20,14 --lane-order first-low", false),
        ("rs:20,16 --lane-order first-high", false),
        ("rs:20,16 --lane-order first-high --variable-length", true),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let command = format!("generate {core} --m 8 --width 4 --strict-axi --name dut -o");
        let hints = outputs(bchgen(&command).arg(folder.path()), 0).1;
        let datasheet = fs::read_to_string(folder.path().join("dut.md")).unwrap();
        assert_eq!([hints, datasheet].map(|text| text.contains("marks the highest bytes")), [is_high; 2]);
    }
}
