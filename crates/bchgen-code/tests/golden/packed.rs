//! The codec on bytes against the one on symbols.

use bchgen_code::{Algorithm, Code, Symbol, WordError};
use pretty_assertions::assert_eq;
use rand::Rng;

use crate::samples::{random_code, random_trial, seeded};

/// Bit by bit, with `padding` behind the symbols.
fn pack(code: &Code, symbols: &[Symbol], padding: bool) -> Vec<u8> {
    let bits = symbols
        .iter()
        .flat_map(|symbol| (0..code.symbol_bits()).rev().map(move |bit| symbol >> bit & 1 == 1));
    let mut bits: Vec<bool> = bits.collect();
    bits.resize(bits.len().next_multiple_of(8), padding);
    bits.chunks(8).map(|byte| byte.iter().fold(0, |sum, &bit| sum << 1 | u8::from(bit))).collect()
}

#[test]
fn packed_words_get_the_textbooks_answers_whatever_their_padding() {
    let mut rng = seeded(7);
    for _ in 0..300 {
        let code = random_code(&mut rng, &[(2, 5), (2, 8), (2, 10), (4, 8), (16, 4), (256, 8)], 300, 20);
        let (codec, ones) = (code.packed().unwrap(), code.pads_with_ones());
        let trial = random_trial(&mut rng, &code, false);
        let mut encoded = vec![0xee; 3];
        codec.encode(&pack(&code, &code.message(&trial.sent), rng.random()), &mut encoded).unwrap();
        assert_eq!(encoded, pack(&code, &trial.sent, ones), "{code}");

        let due = code.decode_with(Algorithm::Massey, &trial.received, &[]);
        let mut word = pack(&code, &trial.received, rng.random());
        assert_eq!(codec.correct(&mut word), due.clone().map(|decoded| decoded.changed().len()), "{code}");
        let left = due.map_or(trial.received, |decoded| decoded.codeword().to_vec());
        assert_eq!(word, pack(&code, &left, ones), "{code}");
        assert_eq!(codec.message(&mut word).unwrap(), pack(&code, &code.message(&left), false), "{code}");
    }
}

#[test]
fn only_symbols_that_fill_their_bytes_pack() {
    assert!("ethernet-kp4".parse::<Code>().unwrap().packed().is_none());
}

#[test]
fn a_wrong_number_of_bytes_is_refused() {
    let code: Code = "dvb-t".parse().unwrap();
    assert_eq!(
        code.packed().unwrap().correct(&mut [0; 188]),
        Err(WordError::Bytes { expected: 204, found: 188 }.into())
    );
}
