//! Layouts: words that lie in the records of a raw file, such as flash pages.

use std::fs;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use pretty_assertions::assert_eq;
use tempfile::TempDir;

use crate::common::{assert_has, assert_refused, bchgen, stdout};

/// Two sectors of 8 bytes with 14 bits of parity each.
const PAGE: &str = "bch --k 64 --t 2 --page 16+6";

/// The first word covers two bytes that are not stored, and the second is shorter than the code.
const UNSTORED: &str = r#"code = "bch"
k = 64
t = 2
blank = 1

[layout]
bytes = 16
words = ["0..6, 00*2, 12..14", "6..11, 14..16"]
"#;

/// The stdout and stderr of a command that must exit with `status`.
#[track_caller]
fn run(folder: &TempDir, arguments: &str, input: &[u8], status: i32) -> (Vec<u8>, String) {
    let output = bchgen(arguments).current_dir(folder).write_stdin(input).output().unwrap();
    let notes = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{arguments}: {notes}");
    (output.stdout, notes)
}

fn with_code(text: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("page.toml"), text).unwrap();
    folder
}

fn varied(count: usize) -> Vec<u8> {
    (0..count).map(|index| (index * index * 37 + index * 101 + 11) as u8).collect()
}

#[test]
fn a_page_has_the_words_of_bin_with_their_parities_in_the_spare_area() {
    let (folder, data) = (with_code(""), varied(16));
    let words = run(&folder, "encode bch --k 64 --t 2 --format bin", &data, 0).0;
    let parities = [&words[8..10], &words[18..]].concat();
    assert_eq!(
        run(&folder, &format!("encode {PAGE}"), &data, 0).0,
        [&data, &[0xff; 2][..], &parities].concat()
    );
    let moved = run(&folder, &format!("encode {PAGE} --parity-at 1"), &data, 0).0;
    assert_eq!(moved, [&data, &[0xff][..], &parities, &[0xff]].concat());
}

#[test]
fn every_way_to_decode_a_page_corrects_it() {
    let (folder, data) = (with_code(""), varied(48));
    for code in [
        PAGE,
        "bch --k 64 --t 2 --mask erased --format bin-lsb --page 16+6",
        "bch --k 64 --t 2 --m 8 --mask 5a0000 --ascending --page 16+6",
        "rs:6,4 --m 8 --interleave 2 --page 16+9",
        "rs:12,8 --m 4 --page 16+8",
        "bch --k 64 --t 1,2 --tid 1,0 --page 16+3",
    ] {
        let clean = run(&folder, &format!("encode {code}"), &data, 0).0;
        let mut damaged = clean.clone();
        damaged[3] ^= 0x10;
        damaged[clean.len() - clean.len() / 3 + 9] ^= 0x01;
        for command in ["decode", "decode --algorithm euclid", "simulate"] {
            let (decoded, notes) = run(&folder, &format!("{command} {code}"), &damaged, 0);
            assert_eq!(decoded, data, "{command} {code}");
            assert_has(&notes, &["2 corrected (2 symbols), 0 failed"]);
            assert_eq!(
                run(&folder, &format!("{command} {code} --emit codeword"), &damaged, 0).0,
                clean,
                "{code}"
            );
        }
    }
}

#[test]
fn the_summary_counts_blank_words_and_locates_the_first_failure() {
    let folder = with_code("");
    let mut pages = run(&folder, &format!("encode {PAGE}"), &varied(32), 0).0;
    pages[0] ^= 1;
    pages[22 + 8] ^= 0x0f;
    pages.extend([0xff; 21].into_iter().chain([0x7f]));
    for command in ["decode", "simulate"] {
        let (records, notes) =
            run(&folder, &format!("{command} {PAGE} --blank 1 --emit codeword"), &pages, 1);
        let counts = "6 words: 2 clean, 1 corrected (1 symbol), 2 blank (1 zero), 1 failed";
        assert_has(&notes, &[counts, "(first: word 4, in record 2, at offset 30 = 0x1e)"]);
        // The failed word stays as it came, and the padding of the erased page stays ones.
        assert_eq!(records[22..], [&pages[22..44], &[0xff; 22]].concat());
    }
}

#[test]
fn erased_words_that_fail_draw_a_hint() {
    let folder = with_code("");
    let mut pages = run(&folder, &format!("encode {PAGE}"), &varied(32), 0).0;
    pages[22 + 8] ^= 0x0f;
    for command in ["decode", "decode --json"] {
        assert!(!run(&folder, &format!("{command} {PAGE}"), &pages, 1).1.contains("hint"));
        let notes = run(&folder, &format!("{command} {PAGE}"), &[&pages[..], &[0xff; 22]].concat(), 1).1;
        assert_has(&notes, &["2 failed words are nearly all ones", "--blank 2"]);
    }
}

#[test]
fn unstored_bytes_are_covered_and_a_short_word_is_a_shortened_one() {
    let (folder, data) = (with_code(UNSTORED), varied(11));
    let first = run(&folder, "encode bch --k 64 --t 2 --format bin", &[&data[..6], &[0, 0]].concat(), 0).0;
    let second = run(&folder, "encode bch --k 40 --t 2 --m 7 --format bin", &data[6..], 0).0;
    let mut records = run(&folder, "encode page.toml", &data, 0).0;
    assert_eq!(records, [&data, &[0xff][..], &first[8..], &second[5..]].concat());
    (records[5], records[6]) = (records[5] ^ 0x81, records[6] ^ 0x80);
    records.extend([0xff; 16]);
    for command in ["decode", "decode --algorithm pgz", "simulate", "simulate --emit errors --width 8"] {
        let (decoded, notes) = run(&folder, &format!("{command} page.toml"), &records, 0);
        assert_eq!(decoded, [&data, &[0xff; 11][..]].concat(), "{command}");
        assert_has(&notes, &["2 corrected (3 symbols), 2 blank"]);
    }
    fs::write(folder.path().join("dump.bin"), records).unwrap();
    let report =
        stdout(bchgen("verify page.toml --input dump.bin --words 0 --no-verilator").current_dir(&folder));
    assert_has(&report, &["4 words", "PASS"]);
}

#[test]
fn a_correction_in_what_is_not_stored_is_a_failure() {
    let folder = with_code(UNSTORED);
    let messages = [[1, 2, 3, 4, 5, 6, 0, 1], [0, 0, 4, 7, 8, 9, 10, 11]].concat();
    let words = run(&folder, "encode bch --k 64 --t 2 --format bin", &messages, 0).0;
    let mut record = [&words[..6], &words[13..18], &[0xff], &words[8..10], &words[18..]].concat();
    record[0] ^= 0x40;
    for command in ["decode", "decode --algorithm pgz", "simulate", "simulate --emit errors"] {
        let (decoded, notes) = run(&folder, &format!("{command} page.toml"), &record, 1);
        assert_eq!(decoded, record[..11], "{command}");
        assert_has(&notes, &["2 failed"]);
    }
    let rows = String::from_utf8(run(&folder, "decode page.toml --json", &record, 1).0).unwrap();
    assert_has(&rows, &["a byte that the layout does not store"]);
}

#[test]
fn steps_undo_an_interleaver_and_data_may_hold_bytes_of_no_word() {
    let layout = "[layout]\nbytes = 13\nwords = ['1..13/2', '0x2..13/2']\ndata = '0..9'";
    let (folder, data) = (with_code(layout), varied(9));
    let frame = run(&folder, "encode rs:6,4 --m 8 --interleave 2 --format bin", &data[1..], 0).0;
    let mut record = run(&folder, "encode rs:6,4 --m 8 --layout page.toml", &data, 0).0;
    assert_eq!(record, [&data[..1], &frame].concat());
    record[4] = !record[4];
    assert_eq!(run(&folder, "decode rs:6,4 --m 8 --layout page.toml", &record, 0).0, data);
}

#[test]
fn a_bad_layout_is_refused_with_the_piece_at_fault() {
    for (table, phrases) in [
        ("words = ['0..8, 15..17']", &["line 6", "\"15..17\" leaves the record", "16 bytes"][..]),
        ("words = [\n'0..10',\n'9..16']", &["line 8", "\"9..16\" overlaps \"0..10\" at byte 9"]),
        ("words = ['0..8, 0..16/4']", &["\"0..16/4\" overlaps \"0..8\""]),
        ("words = ['0..11']", &["\"0..11\" has 11 bytes", "at most 10"]),
        ("words = ['0..2']", &["\"0..2\" has 2 bytes", "parity alone"]),
        ("words = ['0..9, ff*1']", &["parity in the piece \"ff*1\""]),
        ("words = ['0-9']", &["\"0-9\" is no piece"]),
        ("words = ['9..0']", &["\"9..0\" holds no byte"]),
        ("words = ['0..9/0']", &["step of 0"]),
        ("words = ['0..10']\ndata = '0..9'", &["\"0..9\" of `data` takes byte 8"]),
        ("words = ['0..10']\ndata = '0..4, 3..5'", &["line 7", "\"3..5\" overlaps"]),
        ("words = ['0..10']\ndata = '0..4, 00*1'", &["cannot have the piece \"00*1\""]),
        ("words = ['0..10']\nformat = 'bin'", &["line 7", "stand above it"]),
        ("words = []", &["empty"]),
        ("", &["lacks the key `words`"]),
    ] {
        let folder = with_code(&format!("code = 'bch'\nk = 64\nt = 2\n[layout]\nbytes = 16\n{table}\n"));
        assert_refused(bchgen("decode page.toml").current_dir(&folder).write_stdin([0; 16]), phrases);
    }
    for (arguments, phrase) in [
        ("--page 20+6", "no whole number of this code's messages"),
        ("--page 16+3", "the parities take 4 bytes"),
        ("--page 16+6 --parity-at 3", "at most 2"),
        ("--page 16+6 --format hex", "bin or bin-lsb"),
        ("--page 16", "2048+64"),
        ("--page 16+6", "record 2: the input ends after 3 bytes of it, but a record takes 22"),
    ] {
        assert_refused(
            bchgen(&format!("decode bch --k 64 --t 2 {arguments}")).write_stdin([0; 25]),
            &[phrase],
        );
    }
    assert_refused(bchgen(&format!("encode {PAGE}")).write_stdin([0; 17]), &["a record's data takes 16"]);
}

/// So no more than a record is held.
#[test]
fn a_record_is_answered_before_the_next_is_read() {
    for command in ["decode", "simulate"] {
        let mut child = Command::new(env!("CARGO_BIN_EXE_bchgen"));
        let child = child.args([command, "--quiet"]).args(PAGE.split(' '));
        let mut child = child.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut data = [1; 16];
        child.stdin.as_mut().unwrap().write_all(&[0; 22]).unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut data).unwrap();
        assert_eq!(data, [0; 16]);
        assert!(child.wait().unwrap().success());
    }
}
