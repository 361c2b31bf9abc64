//! The checkers of `generate --assertions`: each assertion fires for its fault, and none fires on our cores.

use std::collections::BTreeSet;
use std::fs;

use pretty_assertions::assert_eq;
use tempfile::{TempDir, tempdir};

use crate::common::{assert_refused, bchgen, outputs, shell, stdout};
use crate::generate::generated;

/// A core with every rule: three codes, an alphabet that leaves values unused, and spare lanes.
const EVERY_RULE: &str = "rs:10,6+rs:10,8+rs:9,5 --q 11 --width 4 --erasures --assertions";
/// Its streams, and the beats in a word of code 0 or 3 on each.
const STREAMS: [(&str, usize); 4] =
    [("encoder_input", 2), ("encoder_output", 3), ("decoder_input", 3), ("decoder_output", 2)];

/// What breaks each rule and no other, after a reset. A row is rst, tvalid, tready and tlast, then tid, tuser and
/// tdata. `~T` stands for the beats of a word before its last, with tid T.
const FAULTS: [(&str, &str); 15] = [
    ("handshake_is_known", "00x0_0_0_0000"),
    ("payload_is_known", "0110_0_0_00x0"),
    ("valid_is_held", "0100_0_0_0000 0010_0_0_0000"),
    ("payload_is_held", "0100_0_0_0001 0110_0_0_0002"),
    ("idle_in_reset", "1110_0_0_0000"),
    ("word_is_whole", "0111_0_0_0000"),
    ("symbols_are_in_range", "0110_0_0_b000"),
    ("idle_after_reset", "1000_0_0_0000 0110_0_0_0000"),
    ("last_marks_the_end", "~0 0110_0_0_0000"),
    ("id_is_constant", "~0 0111_1_0_0000"),
    ("spare_lanes_are_padded", "~0 0111_0_0_0100"),
    ("status_only_with_last", "0110_0_2_0000"),
    ("no_count_with_fail", "~0 0111_0_3_0000"),
    ("count_is_in_range", "~1 0111_1_6_0000"),
    ("unlisted_id_fails", "~3 0111_3_0_0000"),
];

/// What comes close to a fault, and the streams on which it is none.
const HARMLESS: [(&str, &str); 6] = [
    ("put", "0100_0_0_00aa 1000_0_0_0000 0000_0_0_0000 ~0 0111_0_0_00aa"),
    ("put", "000x_x_x_xxxx ~0 0101_0_0_0011 0111_0_0_0011 0000_0_0_0000"),
    ("input", "~0 0110_2_0_ff00 ~0 0111_0_0_0000"),
    ("decoder_output", "~0 0111_0_1_ffff"),
    ("decoder_output", "~0 0111_0_8_0000"),
    ("decoder_output", "~3 0111_3_1_0000"),
];

fn rules(folder: &TempDir, stream: &str) -> Vec<String> {
    let text = fs::read_to_string(folder.path().join(format!("dut_{stream}_checker.sv"))).unwrap();
    text.split("%m breaks ").skip(1).map(|rest| rest.split('"').next().unwrap().into()).collect()
}

/// The rules that `simulator` finds broken by a trace on one of the [`STREAMS`].
fn broken(folder: &TempDir, simulator: &str, stream: usize, trace: &str) -> BTreeSet<String> {
    let expand = |row: &str| match row.strip_prefix('~') {
        Some(id) => vec![format!("0110_{id}_0_0000"); STREAMS[stream].1 - 1],
        None => vec![row.into()],
    };
    let trace = format!("1000_0_0_0000 0000_0_0_0000 {trace}");
    let mut rows: Vec<_> = trace.split(' ').flat_map(expand).collect();
    rows.resize(16, "f000_0_0_0000".into());
    let has_x = simulator.starts_with("vvp");
    fs::write(
        folder.path().join("trace.hex"),
        rows.join("\n").replace('x', if has_x { "x" } else { "0" }) + "\n",
    )
    .unwrap();
    let printed = stdout(&mut shell(folder, &format!("{simulator} +checker={stream} 2>&1")));
    assert!(printed.contains("played"), "{printed}");
    printed.lines().filter_map(|line| Some(line.split_once(" breaks ")?.1.into())).collect()
}

#[test]
fn each_assertion_fires_for_its_fault_alone_in_verilator_and_icarus() {
    // Verilator's makefiles refuse a folder with a space in its name.
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("player.sv"), include_str!("assertions/player.sv")).unwrap();
    let build = format!(
        "bchgen generate {EVERY_RULE} --name dut -o .; iverilog -g2012 -o player.vvp player.sv *_checker.sv
         verilator --binary --assert -o player player.sv *_checker.sv"
    );
    stdout(shell(&folder, &build).env("MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"));
    let (simulators, mut seen) =
        (["vvp player.vvp", "obj_dir/player +verilator+error+limit+9"], BTreeSet::new());
    for (index, (stream, _)) in STREAMS.into_iter().enumerate() {
        for rule in rules(&folder, stream) {
            let trace = FAULTS.iter().find(|fault| fault.0 == rule).expect("a fault for each rule").1;
            for simulator in &simulators[..if trace.contains('x') { 1 } else { 2 }] {
                assert_eq!(
                    broken(&folder, simulator, index, trace),
                    [rule.clone()].into(),
                    "{stream}, {simulator}"
                );
            }
            seen.insert(rule);
        }
        for (_, trace) in HARMLESS.iter().filter(|harmless| stream.ends_with(harmless.0)) {
            for simulator in simulators {
                assert_eq!(
                    broken(&folder, simulator, index, trace),
                    [].into(),
                    "{stream}, {simulator}: {trace}"
                );
            }
        }
    }
    assert_eq!(seen.len(), FAULTS.len());
}

#[test]
fn yosys_can_break_each_assertion_unless_the_rules_are_assumed() {
    let folder = generated(EVERY_RULE);
    for (stream, _) in STREAMS {
        let module = format!("dut_{stream}_checker");
        let text = fs::read_to_string(folder.path().join(format!("{module}.sv"))).unwrap();
        let ports = text.split("\n) (").nth(1).unwrap().split(");").next().unwrap();
        let whole = if stream.ends_with("input") { ".WHOLE_WORDS(1), " } else { "" };
        let pair = format!(
            "module pair({ports}); {module} #({whole}.ASSUME(0)) proved(.*); {module} #({whole}.ASSUME(1)) assumed(.*);
             endmodule"
        );
        fs::write(folder.path().join("pair.sv"), pair).unwrap();
        let sat = "sat -seq 5 -prove-asserts";
        let mut script = format!(
            "read_verilog -sv -formal {module}.sv pair.sv; prep -flatten -top pair; design -save all
             {sat} -set-assumes -verify\n"
        );
        for rule in rules(&folder, stream).iter().filter(|rule| !rule.ends_with("_is_known")) {
            script += &format!(
                "design -load all; chformal -remove c:* c:proved.check_{rule} %d; opt_clean; {sat} -falsify\n"
            );
        }
        fs::write(folder.path().join("each.ys"), script).unwrap();
        stdout(&mut shell(&folder, "yosys -q each.ys"));
    }
}

/// Icarus has no `bind`, so a second top level reaches into the testbench.
fn watchers(folder: &TempDir) -> String {
    let watch = |(stream, _): (&str, usize)| {
        let text = fs::read_to_string(folder.path().join(format!("dut_{stream}_checker.sv"))).unwrap();
        let ports = text
            .lines()
            .filter_map(|line| line.strip_prefix("  input ")?.trim_end_matches(',').rsplit(' ').next());
        let core = stream.split('_').next().unwrap();
        let connections: Vec<_> = ports.map(|port| format!(".{port}(dut_tb.{core}.{port})")).collect();
        format!("dut_{stream}_checker {stream} ({});\n", connections.join(", "))
    };
    format!("module watchers;\n{}endmodule\n", STREAMS.map(watch).concat())
}

#[test]
fn no_assertion_fires_on_any_form_of_core_and_the_checkers_pass_lint() {
    for form in [
        "rs:10,6+rs:10,8+rs:9,5 --q 11 --width 4 --erasures",
        "bch:15,7",
        "rs:7,6 --width 7 --lane-order first-high",
        "bch --k 43 --t 2 --width 16 --mask erased --emit codeword",
        "rs:15,9+rs:13,9 --interleave 2 --width 4 --erasures --emit codeword --on-fail original",
        "bch:31,21 --width 3 --parameterised",
        "rs:15,10 --width 4 --parameterised",
        "rs:10,6+rs:10,8 --q 11 --variable-length --width 4 --lane-order first-high --tag-bits 3 --emit codeword",
        "bch --k 48 --t 2 --variable-length --width 16 --interleave 2 --statistics",
        "rs:15,9 --variable-length --puncture 2 --tag-bits 1",
        "bch --k 48 --t 1,2 --variable-length --width 16 --emit errors --parity-only",
        "rs:15,11 --packed --width 4 --strict-axi",
        "bch:28,13 --blank 2 --correct 1 --interleave 2",
    ] {
        let folder = generated(&format!("{form} --assertions"));
        fs::write(folder.path().join("watchers.sv"), watchers(&folder)).unwrap();
        let script = "iverilog -g2012 -o tb.vvp -f dut.f dut_tb.v watchers.sv *_checker.sv; vvp tb.vvp
            for core in encoder decoder; do
              verilator --lint-only -Wall --assert --top-module dut_$core -f dut.f *_checker.sv dut_bind.sv
            done";
        let printed = stdout(&mut shell(&folder, script));
        assert!(printed.starts_with("PASS") && !printed.contains("breaks"), "{form}: {printed}");
    }
}

#[test]
fn the_rules_of_packets_fire_for_their_faults() {
    for (port, faulty, rule) in [
        ("s_axis_tkeep", "dut_tb.decoder.s_axis_tkeep & 4'b1101", "keep_marks_the_first_units"),
        ("m_axis_tkeep", "dut_tb.decoder.m_axis_tkeep >> 1", "spare_lanes_are_padded"),
        ("m_axis_tdest", "dut_tb.decoder.m_axis_tlast", "tag_is_constant"),
    ] {
        let folder = generated("rs:15,11 --variable-length --width 4 --tag-bits 1 --assertions");
        let watchers = watchers(&folder).replace(&format!("dut_tb.decoder.{port}"), faulty);
        fs::write(folder.path().join("watchers.sv"), watchers).unwrap();
        let script = "iverilog -g2012 -o tb.vvp -f dut.f dut_tb.v watchers.sv *_checker.sv; vvp tb.vvp";
        let printed = stdout(&mut shell(&folder, script));
        assert!(printed.contains(&format!("breaks {rule}")), "{rule}: {printed}");
    }
}

#[test]
fn the_rules_of_a_list_of_errors_fire_for_their_faults() {
    let folder = generated("bch:15,7 --width 4 --emit errors --assertions");
    for (mask, rule) in [("6'h0f", "index_ascends"), ("6'h30", "entry_corrects_or_ends")] {
        let port = "dut_tb.decoder.m_axis_tdata";
        fs::write(
            folder.path().join("watchers.sv"),
            watchers(&folder).replace(port, &format!("{port} & {mask}")),
        )
        .unwrap();
        let script = "iverilog -g2012 -o tb.vvp -f dut.f dut_tb.v watchers.sv *_checker.sv; vvp tb.vvp";
        let printed = stdout(&mut shell(&folder, script));
        assert!(printed.contains(&format!("breaks {rule}")), "{rule}: {printed}");
    }
}

#[test]
fn bound_checkers_follow_the_parameters_of_the_library() {
    let folder = generated("bch:15,7 --parameterised --assertions");
    let script = "verilator --xml-only --xml-output all.xml --top-module dut_decoder -GM=6 -GPOLY=67 -GN=60 -GT=4 -GW=8 \
                  -f dut.f *_checker.sv dut_bind.sv; grep -A1 'name=\"SYMBOLS\"' all.xml";
    let printed = stdout(&mut shell(&folder, script));
    // N = 60 bits go in, and K = 36 come out.
    assert!(printed.contains("h3c\"") && printed.contains("h24\""), "{printed}");
}

#[test]
fn what_would_check_nothing_is_refused() {
    assert_refused(&mut bchgen("generate bch:7,4 --combinational --assertions"), &["--assertions", "stream"]);
    let folder = generated("bch:7,4 --assertions");
    let (_, complaint) =
        outputs(&mut shell(&folder, "yosys -q -p 'read_verilog -sv -formal dut_bind.sv'"), 1);
    assert!(complaint.contains("instantiate_the_checkers"), "{complaint}");
}
