//! `bchgen decode`.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::common::{assert_refused, bchgen, outputs, stdout};

fn row(arguments: &str, received: &str, status: i32) -> Value {
    serde_json::from_str(&outputs(bchgen(arguments).arg("--json").write_stdin(received), status).0).unwrap()
}

#[test]
fn a_failed_word_keeps_its_place_and_sets_the_status() {
    let received = "100100100011110\n111111100011110\n101100100011110\n";
    let (messages, said) = outputs(bchgen("decode bch:15,7").write_stdin(received), 1);
    assert_eq!(messages, "1011001\n1111111 # failed\n1011001\n");
    assert!(said.ends_with("3 words: 1 clean, 1 corrected (1 symbol), 1 failed (first: word 2)\n"), "{said}");
    assert_eq!(outputs(bchgen("decode bch:15,7 --quiet").write_stdin(received), 1).1, "");
}

#[test]
fn json_has_the_algebra() {
    let due = json!({
        "failed": false, "codeword": [0, 0, 0, 0, 0, 0, 0], "message": [0, 0, 0],
        "error_powers": [1, 3], "syndromes": [7, 4, 0, 5], "locator": [1, 1, 6], "reason": null,
    });
    assert_eq!(row("decode rs:7,3", "0 0 0 6 0 3 0", 0), due);
}

#[test]
fn json_of_a_failed_word_has_syndromes_and_a_reason_but_no_answer() {
    let row = row("decode rs:7,3", "1 ? 0 6 0 3 0", 1);
    assert_eq!(
        json!([row["failed"], row["codeword"], row["message"], row["syndromes"]]),
        json!([true, null, null, [2, 3, 6, 6]])
    );
    assert!(row["reason"].as_str().unwrap().contains("at most 1"));
}

#[test]
fn the_extension_bit_has_power_minus_one() {
    assert_eq!(row("decode bch:7,4 --extended", "00000001", 0)["error_powers"], json!([-1]));
}

#[test]
fn a_frame_survives_a_burst_that_a_word_would_not() {
    let burst = "1 0 0 7 ? ? 1 0 7 0 7 0 5 0";
    assert_eq!(stdout(bchgen("decode rs:7,3 --interleave 2").write_stdin(burst)), "1 0 5 0 3 0\n");
    assert_eq!(row("decode rs:7,3 --interleave 2", burst, 0)["error_powers"], json!([[4, 5], [5]]));
}

#[test]
fn a_frame_fails_with_any_of_its_words_but_the_others_are_corrected() {
    let mut command = bchgen("decode rs:7,3 --interleave 2");
    assert_eq!(outputs(command.write_stdin("1 1 0 ? 3 0 1 6 7 0 7 3 5 0"), 1).0, "1 1 5 0 3 0 # failed\n");
}

#[test]
fn nonsystematic_words_are_divided_by_the_generator() {
    assert_eq!(stdout(bchgen("decode bch:15,7 --nonsystematic").write_stdin("100000111010000")), "0000001\n");
}

#[test]
fn the_message_is_unmasked() {
    assert_eq!(stdout(bchgen("decode qr-format").write_stdin("101010000010011")), "00000\n");
}

#[test]
fn an_algorithm_that_does_not_apply_names_one_that_does() {
    assert_refused(&mut bchgen("decode rs:7,3 --algorithm binary"), &["binary code", "massey"]);
    assert_refused(
        bchgen("decode rs:7,3 --algorithm pgz").write_stdin("\n0 ? 0 0 0 0 0"),
        &["line 2", "erasures", "euclid"],
    );
}

#[test]
fn an_erased_flash_page_with_flipped_bits_reads_as_erased() {
    let mut page = vec![0xff; 519];
    (page[0], page[300], page[518]) = (0x7f, 0xfc, 0xe0);
    let mut command = bchgen("decode nand-512-t4 --mask erased --format bin --emit codeword");
    command.write_stdin(page).assert().success().stdout(vec![0xff; 519]);
}
