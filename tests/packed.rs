//! `--packed`: cores in which words share a beat.

use std::fs;

use pretty_assertions::assert_eq;

use crate::common::{assert_has, assert_refused, bchgen, outputs, shell, stdout};
use crate::generate::{contents, generated, manifest};
use crate::handover::{replace_in, testbench};

const CORE: &str = "rs:15,11 --width 4 --packed";

#[test]
fn words_share_beats_at_every_kind_of_width() {
    for core in [
        // Words of a single beat inside, whose statuses crowd the packer.
        "rs:7,4 --width 4 --emit codeword",
        // A width that divides only the word, one that divides only the message, and one that is the message.
        "rs:12,7 --width 4",
        "rs:14,8 --width 4 --erasures --on-fail original",
        "rs:15,5 --width 5",
        // An encoder that sends the last of its parity a beat early.
        "rs:29,20 --width 8 --interleave 2 --puncture 1",
        // So little parity that the encoder's input has almost no clock to spare.
        "bch:75,68 --width 7 --no-backpressure",
        "bch:31,21 --width 16 --extended --mask erased --statistics --strict-axi",
        "bch:28,13 --width 6 --interleave 2 --blank 2 --correct 1",
        "rs:10,6 --q 11 --width 2 --puncture 1",
    ] {
        let report = stdout(&mut bchgen(&format!("verify {core} --packed --no-verilator")));
        assert_has(&report, &["cycle model", "words at full rate", "PASS"]);
    }
}

#[test]
fn no_x_gets_out_of_a_gearbox() {
    let report = stdout(&mut bchgen(&format!("verify {CORE} --erasures --no-verilator --icarus --words 60")));
    assert_has(&report, &["Icarus Verilog", "resets of a busy core"]);
}

#[test]
fn a_width_that_divides_both_lengths_needs_no_further_unit() {
    let files =
        |flag| contents(generated(&format!("rs:12,8 --width 4 {flag}"))).into_keys().collect::<Vec<_>>();
    assert_eq!(files("--packed"), files(""));
    assert_has(&stdout(&mut bchgen("verify rs:12,8 --width 4 --packed --no-verilator")), &["every port"]);
}

#[test]
fn simulate_prints_what_decode_does_and_takes_a_beat_a_clock() {
    // Words that are clean, corrected and too far gone.
    let word = |errors: usize| format!("{}{}\n", "7 ".repeat(errors), "0 ".repeat(15 - errors));
    let words: String = [1, 0, 2, 4, 1, 5, 2].map(word).concat();
    let (printed, _) = outputs(bchgen(&format!("simulate {CORE}")).write_stdin(words.clone()), 1);
    assert_eq!(printed, outputs(bchgen("decode rs:15,11").write_stdin(words), 1).0);

    let clocks = |words: usize| {
        let notes = outputs(&mut bchgen(&format!("simulate {CORE} --errors 2 --words {words}")), 0).1;
        let line = notes.lines().find(|line| line.contains("with a latency of up to")).unwrap();
        line.split(' ').next().unwrap().parse::<usize>().unwrap()
    };
    assert_eq!(clocks(140) - clocks(40), 100 * 15 / 4);
}

#[test]
fn the_lane_simulator_packs_its_words_too() {
    let report = stdout(&mut bchgen("verify bch:15,7 --width 4 --packed --erasures --exhaustive"));
    assert_has(&report, &["patterns of"]);
    let rates =
        |flag| stdout(&mut bchgen(&format!("ber rs:15,11 --width 4 {flag} --p 0.1 --words 5000 --csv")));
    assert_eq!(rates("--packed"), rates(""));
}

#[test]
fn vectors_fill_their_last_beat() {
    let (text, notes) = outputs(&mut bchgen(&format!("vectors {CORE} --words 5")), 0);
    assert_eq!(text.matches("\n// word ").count(), 8);
    assert_has(&notes, &["8 words"]);
}

#[test]
fn the_testbench_finds_a_packer_that_loses_its_place() {
    let folder = generated(CORE);
    replace_in(&folder, "dut_decoder_packer.v", "free_q[0] ?", "!free_q[0] ?");
    assert_has(&outputs(&mut testbench(&folder, "iverilog"), 1).0, &["FAIL", "m_axis_tdata"]);
}

#[test]
fn anyones_verilog_is_held_to_the_packing() {
    let check = |core: &str, status| {
        let folder = generated(core);
        let command =
            format!("bchgen verify {CORE} --encoder dut_encoder --sources $(cat dut.f) --words 100");
        let (report, errors) = outputs(&mut shell(&folder, &command), status);
        report + &errors
    };
    assert_has(&check(CORE, 0), &["words that start within a beat", "a word every 3.7 clocks", "PASS"]);
    assert_has(&check("rs:15,11 --width 4", 1), &["m_axis_tdata"]);
}

#[test]
fn prove_says_what_it_does_not_attempt() {
    let report = stdout(&mut bchgen("prove rs:7,5 --width 2 --packed"));
    assert_has(&report, &["queue: beats leave as they came", "NOT ATTEMPTED", "start on a new beat"]);
    assert_has(&report, &["0 refuted, 0 not proved, 4 not attempted"]);
}

#[test]
fn the_manifest_and_the_datasheet_state_the_rate() {
    let folder = generated(CORE);
    assert_eq!(
        (&manifest(&folder)["packed"], &manifest(&folder)["word_interval"]),
        (&true.into(), &4.into())
    );
    let datasheet = fs::read_to_string(folder.path().join("dut.md")).unwrap();
    assert_has(&datasheet, &["| 2.75 | 3.75 | 3.75 | at most", "Only full beats leave"]);
    assert_has(&datasheet, &["`s_axis_tlast` | in | 1 | ignored", "| 1 | a word ends in this beat"]);
}

#[test]
fn generate_states_the_rate_that_spare_lanes_cost() {
    let hints = |core: &str| {
        let folder = tempfile::tempdir().unwrap();
        outputs(bchgen(&format!("generate {core} -o")).arg(folder.path()), 0).1
    };
    assert_has(&hints("rs:15,11 --width 6"), &["takes 3 beats of 6", "16.7% of the rate", "--packed lets"]);
    assert_has(
        &hints("rs:15,11 --width 12"),
        &["37.5% of the rate", "--packed would", "needs a --width of at most 11"],
    );
    let tagged = hints("bch:15,7 --width 4 --tag-bits 2");
    assert!(tagged.contains("a word of 15 bits") && tagged.ends_with("has only one tdest\n"), "{tagged}");
    assert_has(&hints("rs:15,11 --width 4 --word-interval 4"), &["6.2% of the rate"]);
    let library = hints("rs:15,11 --width 4 --parameterised");
    assert!(library.contains("clocks for a word of 4 beats") && !library.contains("spare"), "{library}");
    let datasheet = fs::read_to_string(generated("rs:15,11 --width 6").path().join("dut.md")).unwrap();
    assert_has(&datasheet, &["A word of 15 symbols takes 3 beats of 6"]);
    for core in [CORE, "rs:15,11 --width 5", "rs:15,11 --width 4 --word-interval 9"] {
        assert!(!hints(core).contains("of the rate"), "{core}");
    }
}

#[test]
fn what_cannot_be_packed_is_refused_with_the_reason() {
    for (core, reason) in [
        ("rs:15,11 --width 12", "at most 11"),
        ("rs:15,11 --variable-length", "where in a full beat a word ends"),
        ("rs:15,11+rs:15,9", "only one tid"),
        ("rs:15,11 --tag-bits 2", "only one tdest"),
        ("rs:15,11 --emit errors", "numbers the beats"),
        ("rs:15,11 --parity-only", "parity on a new beat"),
        ("rs:15,11 --word-interval 30", "a beat on every clock"),
        ("rs:15,11 --stages 2", "no beats"),
        ("bch:15,7 --parameterised", "--parameterised"),
    ] {
        assert_refused(&mut bchgen(&format!("verify {core} --packed")), &["--packed", reason]);
    }
}

#[test]
fn an_erased_mask_that_is_zero_leaves_the_parity_as_it_is() {
    let verify = "verify rs:15,6 --first-root 5 --mask erased --width 2 --packed --no-verilator --words 12";
    assert_has(&outputs(&mut bchgen(verify), 0).0, &["PASS"]);
}
