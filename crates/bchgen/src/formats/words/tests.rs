//! Properties of the formats: no input makes a parser panic, and what is written is read back.

use std::sync::LazyLock;

use bchgen_code::CodeSpec;
use proptest::prelude::*;

use super::*;

static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    shapes([(2, 3, 5), (2, 4, 8), (3, 2, 3), (4, 4, 3), (256, 8, 2), (1024, 10, 3), (65536, 16, 2)], false)
});

static VARIABLE_SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    shapes([(2, 5, 21), (3, 3, 14), (8, 3, 7), (16, 4, 6), (256, 8, 4), (1024, 10, 7), (65536, 16, 3)], true)
});

/// Codewords for each `(q, m, n)`.
fn shapes(codes: [(u32, u32, usize); 7], is_variable: bool) -> Vec<Shape> {
    let spec = |(q, m, n)| CodeSpec::new("bch").q(q).m(m).n(n).d(2).variable_length(is_variable);
    codes.map(|code| Shape::codewords(&spec(code).resolve().unwrap(), 1)).into()
}

fn fixed_or_variable_shape() -> impl Strategy<Value = Shape> {
    prop::sample::select([SHAPES.clone(), VARIABLE_SHAPES.clone()].concat())
}

fn any_shape() -> impl Strategy<Value = Shape> {
    prop::sample::select(SHAPES.clone())
}

fn any_word() -> impl Strategy<Value = (Shape, Vec<Symbol>)> {
    any_shape().prop_flat_map(|shape| {
        let symbols = prop::collection::vec(0..=(shape.code.q() - 1) as Symbol, shape.length());
        (Just(shape), symbols)
    })
}

/// Mostly the pieces that words are made of, so that many lines get past the first check.
const LINE: &str = r#"(0|1|0|1| | |,|\?|_|0x|0b|a\^|-|[0-9a-f]|[0-9]{20}|[\[\]();'"=#.]|array|\PC){0,10}"#;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() }
}

#[test]
fn the_bytes_of_a_short_word_give_back_the_length_of_its_message() {
    let (mut accepted, mut refused) = (0, 0);
    for (m, parity, k, depth) in every_small_layout() {
        let code = CodeSpec::new("rs").m(m).k(k).d(parity + 1).variable_length(true).resolve().unwrap();
        let (messages, words) = (Shape::messages(&code, depth), Shape::codewords(&code, depth));
        for bytes in 1..=messages.bytes() {
            let Ok(symbols) = messages.symbols_in(bytes) else {
                refused += 1;
                continue;
            };
            let sent = symbols + words.parity();
            assert_eq!(messages.bytes_for(symbols), bytes, "{code}");
            assert_eq!(words.symbols_in(words.bytes_for(sent)), Ok(sent), "{code}, {bytes} bytes");
            accepted += 1;
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}

/// The bits a symbol, the parity, the message and the depth.
fn every_small_layout() -> impl Iterator<Item = (u32, usize, usize, usize)> {
    let sizes = (1..=4).flat_map(|parity| (8..=11).flat_map(move |k| [(parity, k, 1), (parity, k, 2)]));
    (4..=11).flat_map(move |m| sizes.clone().map(move |(parity, k, depth)| (m, parity, k, depth)))
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_line_is_refused_or_gives_a_word_of_the_shape(line in LINE, shape in fixed_or_variable_shape()) {
        let fields = text::fields(&line).unwrap_or_default();
        for word in [text::parse(&fields, &shape), hex::parse(&fields, &shape)].into_iter().flatten() {
            prop_assert!(shape.code.syndromes(&word.symbols).is_ok());
            prop_assert!(word.erased.iter().all(|&index| word.symbols[index] == 0));
        }
    }

    #[test]
    fn the_short_cut_agrees_with_the_parsers(
        line in "[01]{4,9}|[0-9a-fA-G]{1,10}|([0-9]{1,2} {1,2}){1,2}[0-9]{0,6}|[0-3 ?#]{3,9}",
        shape in fixed_or_variable_shape(),
    ) {
        let fields = text::fields(&line).unwrap();
        for (format, word) in [(Format::Text, text::parse(&fields, &shape)), (Format::Hex, hex::parse(&fields, &shape))] {
            if let Some(quick) = plain::parse(line.as_bytes(), &shape, format) {
                prop_assert_eq!(Ok(quick), word);
            }
        }
    }

    #[test]
    fn free_form_reads_a_line_as_it_is_read_without(line in LINE, shape in any_shape()) {
        let fields = text::fields(&line).unwrap_or_default();
        let is_even = fields.iter().all(|field| hex::digits(field).is_ok_and(|digits| digits.len() % 2 == 0));
        let in_hex = hex::parse(&fields, &shape).ok().filter(|_| is_even || fields.len() == 1 || !shape.is_binary());
        for (format, word) in [(Format::Text, text::parse(&fields, &shape).ok()), (Format::Hex, in_hex)] {
            let mut stream = free_form::Stream::new(shape.clone(), format);
            let found = stream.extend(&fields).and_then(|()| stream.take());
            if word.is_some() {
                prop_assert_eq!((found, stream.finish()), (Ok(word), Ok(None)));
            }
        }
    }

    #[test]
    fn each_format_reads_what_it_writes((shape, symbols) in any_word()) {
        let (mut plain, mut digits) = (Vec::new(), Vec::new());
        text::print(&mut plain, &symbols, &shape);
        hex::print(&mut digits, &symbols, &shape);
        let fields = |line| text::fields(std::str::from_utf8(line).unwrap()).unwrap();
        prop_assert_eq!(&text::parse(&fields(&plain), &shape).unwrap().symbols, &symbols);
        prop_assert_eq!(&hex::parse(&fields(&digits), &shape).unwrap().symbols, &symbols);
        prop_assert_eq!(&plain::parse(&plain, &shape, Format::Text).unwrap().symbols, &symbols);
        prop_assert_eq!(&plain::parse(&digits, &shape, Format::Hex).unwrap().symbols, &symbols);
        for format in [Format::Bin, Format::BinLsb] {
            let mut bytes = Vec::new();
            packed::pack(&mut bytes, &symbols, &shape, format);
            prop_assert_eq!(&packed::unpack(&bytes, symbols.len(), &shape, format), &symbols);
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_bytes_are_read_to_their_end_or_refused_with_the_files_name(
        start in prop::sample::select(vec![&b""[..], b"\xff\xfe", b"\xfe\xff", b"\xef\xbb", b"1\0"]),
        rest in prop::collection::vec(prop_oneof![any::<u8>(), prop::sample::select(&b"01 \r\n\0/*?"[..])], 0..24),
        format in prop::sample::select(Format::value_variants()),
        free_form: bool,
        shape in fixed_or_variable_shape(),
    ) {
        let file = tempfile::Builder::new().suffix(".words").tempfile().unwrap();
        std::fs::write(&file, [start, &rest].concat()).unwrap();
        let free_form = free_form && !format.is_raw();
        let args = WordArgs { file: Some(file.path().into()), style: Style { format, ascending: true, free_form } };
        let read_all = |mut reader: Reader| std::iter::from_fn(|| reader.read().transpose()).collect::<Result<Vec<_>, _>>();
        match Reader::open(&args, vec![shape.clone()], None, true).and_then(read_all) {
            Ok(words) => prop_assert!(words.iter().all(|word| shape.code.syndromes(&word.symbols).is_ok())),
            Err(refusal) => prop_assert!(refusal.status() == 2 && refusal.to_string().contains(".words")),
        }
    }
}
