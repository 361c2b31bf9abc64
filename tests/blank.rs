//! `--blank`, which tells erased flash from written words.

use std::fs;

use bchgen_code::{Algorithm, CodeSpec};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::common::{assert_has, assert_refused, bchgen, outputs, stdout};
use crate::detection::all_words;
use crate::generate::{contents, generated, manifest};

#[test]
fn a_word_with_few_zeros_is_blank_and_every_other_decodes_as_before() {
    let spec = CodeSpec::new("bch:11,3").m(4).extended(true);
    let (plain, code) = (spec.resolve().unwrap(), spec.blank(2).resolve().unwrap());
    let codec = code.packed().unwrap();
    let pack = |word: &[u16]| (word.iter().fold(0, |bits, bit| bits << 1 | bit) << 4).to_be_bytes();
    for word in all_words(2, 12) {
        let (answer, zeros) = (code.decode(&word, &[]), word.iter().filter(|&&bit| bit == 0).count());
        assert_eq!(answer.as_ref().ok(), code.decode_with(Algorithm::Euclid, &word, &[]).as_ref().ok());
        let mut bytes = pack(&word);
        assert_eq!(codec.is_blank(&bytes), zeros <= 2);
        let packed = codec.correct(&mut bytes).ok().map(|count| (bytes, count));
        assert_eq!(
            packed,
            answer.as_ref().ok().map(|decoded| (pack(decoded.codeword()), decoded.changed().len()))
        );
        if zeros > 2 {
            assert_eq!(answer, plain.decode(&word, &[]));
            continue;
        }
        let decoded = answer.unwrap();
        assert_eq!(
            (decoded.is_blank(), decoded.codeword(), decoded.changed().len()),
            (true, &[1; 12][..], zeros)
        );
    }
}

#[test]
fn decode_says_which_words_were_blank() {
    let (decode, words) = ("decode bch:12,4 --blank 1", "111011111111\n000000000001\n");
    let (rows, summary) = outputs(bchgen(decode).arg("--json").write_stdin(words), 0);
    let keys = |row: &str| {
        ["blank", "message", "error_powers"].map(|key| row.parse::<Value>().unwrap()[key].clone())
    };
    let due = json!([[true, [1, 1, 1, 1], [8]], [false, [0, 0, 0, 0], [0]]]);
    assert_eq!(json!(rows.lines().map(keys).collect::<Vec<_>>()), due);
    let counts = "2 words: 0 clean, 1 corrected (1 symbol), 1 blank (1 zero), 0 failed";
    assert_has(&summary, &["blank up to 1 zero", counts]);
    let bytes = [0xef, 0xf0, 0x00, 0x1f];
    assert_has(&outputs(bchgen(decode).args(["--format", "bin"]).write_stdin(bytes), 0).1, &[counts]);
    assert_has(&stdout(bchgen(decode).arg("--explain").write_stdin(words)), &["erased flash"]);
    assert_eq!(stdout(bchgen(decode).arg("--nonsystematic").write_stdin(words)), "1111\n0000\n");
    assert_eq!(
        stdout(bchgen("decode bch:12,4 --blank 0 --variable-length").write_stdin("1111111111")),
        "11\n"
    );
}

#[test]
fn blank_is_refused_where_it_has_no_meaning() {
    for (arguments, phrases) in [
        ("info rs:15,11 --blank 1", ["--blank", "binary"]),
        ("info bch:15,7 --blank 3", ["--blank 3", "at most 2"]),
        ("info bch --k 64 --t 2,4 --blank 3", ["--blank 3", "at most 2"]),
        ("info nand-512-t8 --blank 2 --mask erased", ["--blank", "--mask erased"]),
        ("info qr-format --blank 1", ["--blank", "--mask 0"]),
        ("generate bch:15,7 --blank 1 --erasures", ["--blank", "--erasures"]),
        ("generate bch:15,7 --blank 1 --combinational", ["--blank", "no port"]),
        ("generate bch:15,7 --blank 1 --parameterised", ["--blank", "specialised"]),
    ] {
        assert_refused(&mut bchgen(arguments), &phrases);
    }
    assert_refused(
        bchgen("decode bch:15,7 --blank 1").write_stdin("11111111111111?"),
        &["line 1", "--blank"],
    );
}

#[test]
fn each_form_of_stream_tells_blank_words() {
    for core in [
        "bch:12,4 --blank 2",
        "bch:50,32 --blank 3 --width 3 --emit codeword --statistics --extended",
        "bch --k 64 --t 2,4 --blank 2 --width 40 --on-fail original",
        "bch --k 32 --t 2 --blank 0 --variable-length --width 16 --emit codeword",
        "bch:25,15 --blank 1 --interleave 4 --width 2 --puncture 1",
        "bch:28,13 --blank 3 --correct 0 --width 28 --statistics",
        "bch --k 32 --t 2,3 --blank 2 --width 8 --emit errors",
    ] {
        let report = stdout(&mut bchgen(&format!("verify {core} --no-verilator --words 100")));
        assert_has(&report, &["blank, with the most zeros", "one zero too many to be blank"]);
    }
    stdout(&mut bchgen("verify bch:12,4 --blank 2 --exhaustive --no-verilator"));
}

#[test]
fn the_circuit_and_its_papers_give_the_flag() {
    let folder = generated("bch:28,13 --blank 3 --correct 1 --statistics");
    let fields =
        json!({"fail": [0, 1], "count": [1, 2], "blank": [3, 1], "bits_set": [4, 2], "bits_cleared": [6, 2]});
    assert_eq!(manifest(&folder)["status_fields"], fields);
    assert_has(&contents(&folder)["dut.md"], &["is *blank*", "| `blank` | 3 | 1 |"]);
    let (row, summary) = outputs(bchgen("simulate bch:12,4 --blank 1 --json").write_stdin("111011111111"), 0);
    let row: Value = row.parse().unwrap();
    assert_eq!((&row["blank"], &row["message"]), (&json!(true), &json!([1, 1, 1, 1])));
    assert_has(&summary, &["1 blank (1 zero)"]);
}

#[test]
fn blank_words_are_proved_in_a_list_of_errors() {
    let prove = "prove bch:6,3 --blank 1 --width 4 --emit errors --tier words --strict --time-limit 600";
    assert_has(&stdout(&mut bchgen(prove)), &["up to 1 zero is blank", "0 not proved"]);
}

#[test]
fn blank_words_are_proved_and_a_wrong_limit_is_refuted() {
    let folder = generated("bch:6,3 --blank 1 --width 4");
    let prove = |status| {
        outputs(bchgen("prove --tier words --strict --time-limit 600 --rtl .").current_dir(&folder), status).0
    };
    assert_has(&prove(0), &["up to 1 zero is blank", "unless that makes it blank", "0 not proved"]);
    let file = folder.path().join("dut_zero_counter.v");
    let text = fs::read_to_string(&file).unwrap();
    assert!(text.contains("count_q < 2'd2"), "{text}");
    for wrong in ["count_q < 2'd1", "count_q < 2'd3"] {
        fs::write(&file, text.replace("count_q < 2'd2", wrong)).unwrap();
        assert_has(&prove(1), &["1 refuted"]);
    }
}
