//! `bchgen prove`.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::Value;

use crate::common::{assert_has, assert_refused, bchgen, outputs, stdout};
use crate::generate::generated;

#[test]
fn the_textbook_codes_are_proved_in_every_tier() {
    for (code, patterns) in [("bch:15,7", 121), ("bch:15,5", 576)] {
        let text = stdout(&mut bchgen(&format!("prove {code} --strict --time-limit 600")));
        assert_has(
            &text,
            &["algebra\n", "control\n", &format!("all {patterns} patterns"), "0 refuted, 0 not proved"],
        );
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
fn a_core_that_yosys_cannot_read_in_time_points_at_the_limit() {
    for command in ["prove", "synth"] {
        let (_, error) =
            outputs(&mut bchgen(&format!("{command} ethernet-kp4 --width 32 --time-limit 1")), 3);
        assert!(error.contains("give it longer with --time-limit"), "{error}");
    }
}
