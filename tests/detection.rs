//! `--correct`, which trades correction for detection.

use bchgen_code::{Algorithm, Code, CodeSpec, Symbol};
use pretty_assertions::assert_eq;

use crate::common::{assert_has, assert_refused, bchgen, json_of, outputs, stdout};
use crate::generate::{contents, generated, manifest};

/// Every list of `length` symbols below `q`.
pub fn all_words(q: u32, length: usize) -> impl Iterator<Item = Vec<Symbol>> {
    (0..q.pow(length as u32))
        .map(move |number| (0..length).map(|place| (number / q.pow(place as u32) % q) as Symbol).collect())
}

/// The answer by definition, from a list of the codewords.
fn nearest<'a>(
    code: &Code,
    codewords: &'a [Vec<Symbol>],
    word: &[Symbol],
    erased: &[usize],
) -> Option<&'a [Symbol]> {
    let is_near = |codeword: &&[Symbol]| {
        let errors = (0..word.len()).filter(|i| codeword[*i] != word[*i] && !erased.contains(i)).count();
        Some(errors) <= code.error_limit() && 2 * errors + erased.len() + code.punctured() < code.d()
    };
    codewords.iter().map(Vec::as_slice).find(is_near)
}

#[test]
fn every_algorithm_corrects_the_words_within_the_limit_and_no_other() {
    let specs = [
        CodeSpec::new("bch:10,2"),
        CodeSpec::new("bch:9,1").m(4).extended(true),
        CodeSpec::new("bch:11,1").m(4).puncture(2),
        CodeSpec::new("bch").q(3).m(2).n(6).d(4),
        CodeSpec::new("rs").q(5).n(4).d(4),
    ];
    for (spec, limit) in specs.iter().flat_map(|spec| [(spec, 0), (spec, 1)]) {
        let code = spec.clone().correct(limit).resolve().unwrap();
        let codewords: Vec<_> =
            all_words(code.q(), code.k()).map(|message| code.encode(&message).unwrap()).collect();
        for (word, erased) in
            all_words(code.q(), code.length()).flat_map(|word| [(word.clone(), vec![]), (word, vec![1])])
        {
            let suitable =
                Algorithm::ALL.iter().filter(|algorithm| algorithm.check(&code, !erased.is_empty()).is_ok());
            let answers = suitable.map(|&algorithm| code.decode_with(algorithm, &word, &erased));
            for answer in answers.chain([code.decode(&word, &erased)]) {
                let found = answer.as_ref().ok().map(|decoded| decoded.codeword());
                assert_eq!(found, nearest(&code, &codewords, &word, &erased), "{code}: {word:?}, {erased:?}");
            }
        }
    }
}

#[test]
fn a_word_past_the_limit_fails_with_the_reason() {
    let (two_errors, decode) = ("110000000000000", "decode bch:15,5 --correct 1");
    assert_eq!(stdout(bchgen("decode bch:15,5 --correct 2").write_stdin(two_errors)), "00000\n");
    let (work, summary) = outputs(bchgen(decode).arg("--explain").write_stdin(two_errors), 1);
    assert_has(&work, &["claims 2", "--correct", "at least 2, but at most 1 can be corrected"]);
    assert_has(&summary, &["correcting at most 1", "1 failed"]);
    let bytes = outputs(bchgen(decode).args(["--format", "bin"]).write_stdin([0x80, 0, 0xc0, 0]), 1).1;
    assert_has(&bytes, &["1 corrected", "1 failed (first: word 2)"]);
}

#[test]
fn the_limit_leaves_the_code_and_its_name_as_they_are() {
    let (mut limited, plain) =
        (json_of(&mut bchgen("info dvb-t --correct 6")), json_of(&mut bchgen("info dvb-t")));
    assert_eq!(limited.as_object_mut().unwrap().remove("correct"), Some(6.into()));
    assert_eq!(limited, plain);
    let (sheet, hint) = outputs(&mut bchgen("info dvb-t --correct 9"), 0);
    assert_has(&hint, &["--correct 9 changes nothing", "only 8"]);
    assert_has(&sheet, &["8, or any 2 x errors + erasures < 17"]);
    assert_refused(
        &mut bchgen("generate bch:15,7 --correct 1 --parameterised"),
        &["--correct", "specialised"],
    );
}

#[test]
fn info_and_ber_give_the_share_of_miscorrections_that_a_count_gives() {
    let (p, flags) = (0.1_f64, "bch:15,5 --correct 1");
    let code = CodeSpec::new("bch:15,5").correct(1).resolve().unwrap();
    let (mut accepted, mut miscorrected) = (0, 0.0);
    // The code is linear, so the word of zeros stands for all that are sent.
    for word in all_words(2, 15) {
        let Ok(decoded) = code.decode(&word, &[]) else { continue };
        let errors = word.iter().filter(|&&bit| bit == 1).count() as i32;
        accepted += 1;
        if decoded.codeword().contains(&1) {
            miscorrected += p.powi(errors) * (1.0 - p).powi(15 - errors);
        }
    }
    let share = format!("{:.2e} of all random words; 5.6", f64::from(accepted) / 32768.0);
    assert_has(&stdout(&mut bchgen(&format!("info {flags}"))), &[&share, "up to 5 wrong bits"]);
    let point = &json_of(&mut bchgen(&format!("ber {flags} --p {p} --theory-only")))[0];
    assert!(
        (point["theory_miscorrection_rate"].as_f64().unwrap() / miscorrected - 1.0).abs() < 1e-9,
        "{point}"
    );
}

#[test]
fn each_form_of_core_keeps_to_the_limit() {
    for core in [
        "bch:31,16 --correct 2 --extended --width 4",
        "bch:63,30 --correct 1 --width 9 --on-fail original",
        "bch --k 16 --t 1,2,4 --correct 2 --extended --width 2",
        "rs:15,7 --correct 1 --interleave 2",
        "rs:15,7 --correct 1 --erasures --puncture 2 --variable-length",
        "bch:31,16 --correct 0 --erasures --extended",
        "bch --q 3 --n 13 --m 3 --d 7 --correct 1 --puncture 1",
        "rs:10,4 --correct 1 --combinational",
        "bch --k 16 --t 1,3 --correct 0 --extended --mask 5 --variable-length --width 8 --statistics",
        "rs:12,8+rs:15,9 --first-root 0,5 --correct 0 --interleave 2 --on-fail original",
        "rs --q 7 --n 6 --d 4 --correct 0 --combinational",
        "rs:15,9 --correct 0 --width 2 --emit errors",
    ] {
        stdout(&mut bchgen(&format!("verify {core} --no-verilator --words 100")));
    }
}

#[test]
fn a_lower_limit_leaves_less_to_build() {
    let detector = generated("dvb-t --correct 0 --on-fail original");
    let files = &contents(&detector)["dut.f"];
    assert!(
        ["berlekamp", "chien", "forney", "holdback", "gf_"].iter().all(|unit| !files.contains(unit)),
        "{files}"
    );
    assert_eq!(manifest(&detector)["status_bits"], 2);
    let files = contents(generated("dvb-t --correct 2"));
    assert!(files["dut_chien.v"].contains("locator_2") && !files["dut_chien.v"].contains("locator_3"));
    assert_has(&files["dut.md"], &["at most 2 of its", "Up to 14 errors are always detected"]);
}

#[test]
fn the_circuit_miscorrects_as_often_as_theory_says() {
    let point = &json_of(&mut bchgen("ber rs:7,3 --correct 1 --p 0.5 --words 20000"))[0];
    let rate = |key: &str| point[key].as_f64().unwrap();
    let due = rate("theory_miscorrection_rate") * 20000.0;
    assert!(due > 50.0 && (rate("miscorrected") - due).abs() < 4.0 * due.sqrt(), "{point}");
}

#[test]
fn a_stream_is_proved_to_flag_one_error_more() {
    for (limit, claim) in [(0, "with 1 error is flagged"), (1, "with 2 errors is flagged")] {
        let prove = format!("prove bch:15,7 --correct {limit} --width 5 --strict --time-limit 600");
        assert_has(&stdout(&mut bchgen(&prove)), &[claim, "0 refuted, 0 not proved"]);
    }
}
