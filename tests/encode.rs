//! `bchgen encode`.

use pretty_assertions::assert_eq;

use crate::common::{assert_refused, bchgen, stdout};

#[test]
fn parity_follows_the_message() {
    assert_eq!(stdout(bchgen("encode bch:15,7").write_stdin("1011001\n")), "101100100011110\n");
}

#[test]
fn nonsystematic_encoding_of_one_is_the_generator() {
    assert_eq!(stdout(bchgen("encode bch:15,7 --nonsystematic").write_stdin("0000001")), "000000111010001\n");
}

#[test]
fn a_frame_interleaves_its_words() {
    let frame = stdout(bchgen("encode rs:7,3 --interleave 2").write_stdin("1 0 5 0 3 0"));
    assert_eq!(frame, "1 0 5 0 3 0 1 0 7 0 7 0 5 0\n");
}

#[test]
fn a_message_holds_no_erasure() {
    assert_refused(bchgen("encode bch:15,7").write_stdin("10?1001"), &["line 1", "erasure"]);
}
