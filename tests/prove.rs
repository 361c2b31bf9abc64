//! `bchgen prove` and `bchgen verify --exhaustive`.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::common::{assert_refused, bchgen, outputs, stdout};
use crate::generate::generated;

#[test]
fn the_textbook_codes_are_proved_in_every_tier() {
    for (code, patterns) in [("bch:15,7", 121), ("bch:15,5", 576)] {
        let text = stdout(&mut bchgen(&format!("prove {code} --strict --time-limit 600")));
        for phrase in
            ["algebra\n", "control\n", &format!("all {patterns} patterns"), "0 refuted, 0 not proved"]
        {
            assert!(text.contains(phrase), "no {phrase:?} in: {text}");
        }
    }
}

#[test]
fn a_long_code_is_proved_but_for_its_patterns() {
    let (text, _) = outputs(
        &mut bchgen(
            "prove bch --k 400 --t 8 --width 20 --word-interval 200 --json --strict --time-limit 600",
        ),
        1,
    );
    let claims: Vec<Value> = serde_json::from_str(&text).unwrap();
    let (last, others) = claims.split_last().unwrap();
    assert!(others.len() > 15 && others.iter().all(|claim| claim["verdict"] == "proved"), "{text}");
    assert_eq!(last["verdict"], "not proved");
    assert!(last["detail"].as_str().unwrap().contains("patterns are out of reach"), "{text}");
}

#[test]
fn edited_verilog_is_refuted_with_a_waveform() {
    let folder = generated("bch:15,7");
    let (file, vcd) = (folder.path().join("dut_gf_mul.v"), folder.path().join("why not.vcd"));
    let text = fs::read_to_string(&file).unwrap();
    let at = text.rfind('^').unwrap();
    fs::write(&file, format!("{}|{}", &text[..at], &text[at + 1..])).unwrap();

    let (text, _) =
        outputs(bchgen("prove --tier algebra --rtl").arg(folder.path()).arg("--vcd").arg(&vcd), 1);
    assert!(text.contains("REFUTED     gf_mul") && text.contains("`product` is wrong"), "{text}");
    let waveform = fs::read_to_string(vcd).unwrap();
    assert!(waveform.contains("module dut_gf_mul") && waveform.contains(" product "), "{waveform}");
}

#[test]
fn what_is_not_proved_is_said_with_its_reason() {
    let text = stdout(&mut bchgen("prove rs:6,2 --q 7"));
    assert!(text.contains("NOT PROVED") && text.contains("characteristic 2"), "{text}");
    let (text, error) = outputs(&mut bchgen("prove bch:15,7 --parameterised --tier algebra"), 1);
    assert!(text.contains("parameterised library") && error.contains("nothing was proved"), "{text}{error}");
}

#[test]
fn the_library_is_proved_from_its_ports() {
    stdout(&mut bchgen("prove bch:15,7 --parameterised --tier words --strict --time-limit 600"));
}

#[test]
fn bad_input_and_a_missing_tool_are_told_apart() {
    assert_refused(&mut bchgen("prove bch:15,7 --time-limit 0"), &["--time-limit"]);
    assert_refused(&mut bchgen("prove bch:15,7 --tier all"), &["algebra, control, words"]);
    let (_, error) = outputs(bchgen("prove bch:15,7").env("PATH", ""), 3);
    assert!(error.contains("install yosys"), "{error}");
}

#[test]
fn every_pattern_is_counted_first_and_then_sent() {
    let text = stdout(&mut bchgen("verify bch:31,16 --exhaustive"));
    let lines: Vec<_> = text.lines().map(|line| line.split(':').next().unwrap()).collect();
    let (correctable, beyond) = ("4,992 patterns of up to 3 errors", "31,465 patterns of 4 errors");
    let due = [correctable, beyond, &format!("all {correctable}"), &format!("all {beyond}")];
    assert_eq!(lines, [&due[..], &["PASS, in the built-in simulator"]].concat());
}

#[test]
fn every_pattern_is_sent_in_any_alphabet_and_for_each_code() {
    let text = stdout(&mut bchgen("verify rs:6,2 --q 7 --erasures --exhaustive"));
    assert!(
        text.contains("all 577 patterns of up to 2 errors") && text.contains("with erasures: corrected"),
        "{text}"
    );
    let text = stdout(&mut bchgen("verify bch:15,7+bch:15,5 --exhaustive --threads 1"));
    assert!(text.contains("all 576 patterns of up to 3 errors in code 1"), "{text}");
}

#[test]
fn patterns_that_are_out_of_reach_are_refused() {
    assert_refused(&mut bchgen("verify dvb-t --exhaustive"), &["1.2e33 patterns", "out of reach"]);
    assert_refused(&mut bchgen("verify bch:15,7 --parameterised --exhaustive"), &["bchgen prove"]);
    assert_refused(&mut bchgen("verify bch:15,7 --time-limit 5"), &["--exhaustive"]);
}
