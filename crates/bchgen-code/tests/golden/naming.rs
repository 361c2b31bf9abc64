//! From names to codes and back.

use std::fmt::Debug;
use std::str::FromStr;

use bchgen_code::{Code, CodeSpec, Facts, Preset};
use pretty_assertions::assert_eq;
use proptest::prelude::*;

use crate::samples::{LARGE_FIELDS, SMALL_FIELDS, random_code, seeded};

/// Reads command-line words as the command line does.
fn spec(line: &str) -> CodeSpec {
    let mut words = line.split(' ');
    let mut spec = CodeSpec::new(words.next().unwrap());
    while let Some(flag) = words.next() {
        let value =
            if matches!(flag, "--extended" | "--variable-length") { "" } else { words.next().unwrap() };
        spec = match flag {
            "--n" => spec.n(value.parse().unwrap()),
            "--k" => spec.k(value.parse().unwrap()),
            "--t" => spec.strengths(list(value)),
            "--d" => spec.distances(list(value)),
            "--q" => spec.q(value.parse().unwrap()),
            "--m" => spec.m(value.parse().unwrap()),
            "--alpha" => spec.alpha(value.parse().unwrap()),
            "--first-root" => spec.first_roots(list(value)),
            "--root-step" => spec.root_step(value.parse().unwrap()),
            "--basis" => spec.basis(value.parse().unwrap()),
            "--poly" => spec.polynomial(value),
            "--mask" => spec.mask(value),
            "--extended" => spec.extended(true),
            "--puncture" => spec.puncture(value.parse().unwrap()),
            "--correct" => spec.correct(value.parse().unwrap()),
            "--blank" => spec.blank(value.parse().unwrap()),
            "--variable-length" => spec.variable_length(true),
            _ => panic!("no flag {flag}"),
        };
    }
    spec
}

fn list<T: FromStr<Err: Debug>>(values: &str) -> impl Iterator<Item = T> {
    values.split(',').map(|value| value.parse().unwrap())
}

fn code(line: &str) -> Code {
    spec(line).resolve().unwrap_or_else(|error| panic!("{line}: {error}"))
}

#[test]
fn what_is_left_open_is_filled_in() {
    for (line, m_n_k_d) in [
        ("bch:255,223", (8, 255, 223, 9)),
        ("bch:31,11", (5, 31, 11, 11)),
        ("bch:31,11 --t 4", (5, 31, 11, 9)),
        ("bch:15,1", (4, 15, 1, 15)),
        ("bch:72,64", (8, 72, 64, 3)),
        ("bch --k 4096 --t 8", (13, 4200, 4096, 17)),
        ("bch --m 6 --t 3", (6, 63, 45, 7)),
        ("bch --m 6 --k 45", (6, 63, 45, 7)),
        ("bch --poly 0x43 --d 4 --first-root 0", (6, 63, 56, 4)),
        ("bch:23,12 --root-step 89 --m 11", (11, 23, 12, 5)),
        ("bch --q 3 --n 8 --d 5", (2, 8, 3, 5)),
        ("RS:20,16", (5, 20, 16, 5)),
        ("rs:12,9 --t 1", (4, 12, 9, 4)),
        ("rs --q 929 --k 10 --t 4", (1, 18, 10, 9)),
        ("dvb-t --n 100", (8, 100, 84, 17)),
        ("dvb-t --t 4", (8, 196, 188, 9)),
        ("dvb-t --m 10", (10, 204, 188, 17)),
        ("ccsds-223 --t 8", (8, 255, 239, 17)),
        ("nand-512-t8 --k 2048", (13, 2152, 2048, 17)),
        ("nand-512-t8 --m 14", (14, 4208, 4096, 17)),
    ] {
        let code = code(line);
        assert_eq!((code.field().degree(), code.n(), code.k(), code.d()), m_n_k_d, "{line}");
    }
}

#[test]
fn generators_are_the_textbooks() {
    let powers = |line| -> Vec<usize> {
        (0..).zip(code(line).generator()).filter(|(_, c)| **c == 1).map(|(i, _)| i).collect()
    };
    assert_eq!(powers("bch:15,7"), [0, 4, 6, 7, 8]);
    assert_eq!(powers("bch:21,12 --m 6 --root-step 3"), [0, 1, 4, 5, 7, 8, 9]);
    assert_eq!(code("bch --q 7 --n 6 --d 5").generator(), [4, 2, 3, 6, 1]);
    assert_eq!(code("dvb-t").facts().generator[..6], [1, 59, 13, 104, 189, 68]);
}

#[test]
fn the_binary_codes_are_computed_right_where_printed_tables_are_wrong() {
    let codes = |m| Code::primitive_binary_codes(m).unwrap();
    assert_eq!((3..=10).map(|m| codes(m).len()).sum::<usize>(), 232);
    let length_63 = [
        (57, 1),
        (51, 2),
        (45, 3),
        (39, 4),
        (36, 5),
        (30, 6),
        (24, 7),
        (18, 10),
        (16, 11),
        (10, 13),
        (7, 15),
    ];
    assert_eq!(codes(6), length_63);
    for (m, k, t) in
        [(7, 36, 15), (8, 139, 15), (8, 99, 23), (9, 367, 17), (9, 10, 127), (10, 248, 107), (10, 16, 247)]
    {
        assert!(codes(m).contains(&(k, t)), "m = {m}: ({k}, {t})");
    }
}

#[test]
fn a_polynomial_has_many_spellings() {
    for text in ["0x11d", "0X1_1D", "285", "0b100011101", "0o435", "1 + X**2 + x^3 + x^4 + x^8"] {
        assert_eq!(
            CodeSpec::new("rs:255,223").polynomial(text).resolve().unwrap().field().polynomial(),
            0x11d
        );
    }
    assert_eq!(code("bch --q 3 --d 5 --poly x^2-x+2").field().polynomial(), 17);
}

#[test]
fn a_refusal_names_the_cause_and_the_fix() {
    for (line, phrase) in [
        ("bch:255,227 --m 8", "are bch:255,231 (t = 3) and bch:255,223 (t = 4)"),
        ("bch:255,215 --t 4 --m 8", "bch:255,223 (t = 4)"),
        ("bch --n 15 --t 9 --m 4", "is bch:15,1 (t = 7)"),
        ("rs:300,280 --m 8", "--m 9 has such a code"),
        ("bch:32,21 --m 6", "the preset pocsag"),
        ("bch:7,15", "n comes first"),
        ("bch --t 3", "give two of"),
        ("bch:15,7 --t 2 --d 7", "--d 7 corrects 3"),
        ("bch:15,7 --n 14", "each length once"),
        ("bch:15", "bch:N,K"),
        ("dvbt", "did you mean dvb-t?"),
        ("dvb-t --n 255", "only shorten"),
        ("bch:15,7 --q 6", "power of a prime"),
        ("bch:15,9 --q 4 --m 5", "multiple of 2"),
        ("rs:15,9 --q 16 --m 8", "is not 2^8"),
        ("bch:15,7 --m 17", "1 to 16"),
        ("rs:255,239 --poly 0x101", "reducible (x+1 divides it)"),
        ("rs:255,239 --poly 0x11b", "--alpha 3"),
        ("rs:255,239 --poly 0x1d --m 8", "term x^8"),
        ("rs:255,239 --poly x^8+x^8+1", "each power once"),
        ("bch:15,7 --poly 10011", "write 0b10011"),
        ("bch:7,4 --poly 1011", "write 0b1011"),
        ("rs:15,9 --alpha 8", "not a primitive element"),
        ("rs:15,9 --extended", "binary"),
        ("rs:255,223 --basis ccsds-dual", "--poly 0x187"),
        ("bch:15,7 --mask 8000", "wider than the 15 bits"),
        ("bch:8,3 --q 3 --mask 1", "power of 2"),
        ("dvb-s2-short", "family of 10 codes"),
    ] {
        let message = spec(line).resolve().expect_err(line).to_string();
        assert!(message.contains(phrase), "{line}: {message}");
    }
}

#[test]
fn hints_name_the_codes_that_may_have_been_meant() {
    let hints = |line| spec(line).hints(&code(line));
    assert_eq!(
        hints("rs:204,188"),
        ["the preset dvb-t has the same lengths but is another code: first root 0"]
    );
    let secded = hints("bch:72,64");
    assert!(
        secded[0].contains("bch:72,65 (t = 1) and bch:72,58 (t = 2)") && secded[1].contains("secded-72-64")
    );
    assert_eq!([hints("dvb-t"), hints("bch:15,7"), hints("rs:204,188 --first-root 0")].concat(), [""; 0]);
    for changed in ["nand-512-t8 --mask erased", "DVB-T --first-root 1", "dvb-s2x-normal-90-180 --mask 1"] {
        assert_eq!(hints(changed), [""; 0], "{changed}");
    }
    // Two rates of DVB share this code.
    assert_eq!(hints("bch:32400,32208").iter().filter(|hint| hint.contains("preset")).count(), 1);
}

#[test]
fn a_reed_solomon_generator_is_monic_and_zero_at_its_roots() {
    for line in ["rs:65535,1", "ccsds-223", "rs:5,1 --m 4 --root-step 3", "rs:26,3 --q 27 --first-root 20"] {
        let code = code(line);
        let (field, generator) = (code.field(), code.generator());
        assert_eq!((generator.len(), generator.last()), (code.d(), Some(&1)), "{line}");
        for power in (i64::from(code.first_root())..).take(code.d() - 1).step_by(1 + code.d() / 40) {
            let root = code.beta(power);
            let value = generator.iter().rev().fold(0, |sum, &c| field.add(field.mul(sum, root), c));
            assert_eq!(value, 0, "{line}, root {power}");
        }
    }
}

#[test]
fn each_preset_is_its_own_code() {
    for preset in Preset::all() {
        assert_eq!(preset.code().arguments(), [preset.name()]);
    }
}

#[test]
fn presets_have_the_generators_that_their_sources_print() {
    assert_eq!(code("usb4").facts().generator, [1, 15, 54, 120, 64]);
    assert_eq!(code("ethernet-ll").generator(), code("ethernet-kr4").generator());
    let automotive = code("1000base-t1");
    let logs: Vec<_> = automotive.generator().iter().filter_map(|&c| automotive.field().log(c)).collect();
    assert_eq!((&logs[..5], &logs[40..]), (&[435, 98, 166, 317, 320][..], &[57, 11, 328, 217, 0][..]));
    let medium = code("dvb-s2x-medium-1-5");
    assert_eq!((medium.n(), medium.k()), (5840, 5660));
    assert_eq!(medium.minimal_polynomial(3), [1, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 1]);
    assert_eq!(medium.minimal_polynomial(23), [1, 0, 1, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 1, 1, 1]);
}

#[test]
fn a_later_preset_does_not_rename_the_code_that_lengths_gave() {
    let by_lengths = code("rs:198,194 --first-root 0");
    assert_eq!((&by_lengths, by_lengths.preset().map(Preset::name)), (&code("usb4"), Some("usb4")));
    assert_eq!(by_lengths.arguments(), ["rs:198,194", "--first-root", "0"]);
    assert_eq!(code("rs:204,188 --first-root 0").arguments(), ["dvb-t"]);
    assert_eq!(code("bch:32400,32208 --poly 0x1002d").arguments(), ["dvb-s2-normal-1-2"]);
}

#[test]
fn arguments_and_facts_name_the_same_code_again() {
    let mut rng = seeded(8);
    let random = (0..300).map(|_| random_code(&mut rng, &[SMALL_FIELDS, LARGE_FIELDS].concat(), 70, 12));
    let unusual = [
        "ccsds-223 --k 100",
        "dvb-t --variable-length",
        "dvb-t --puncture 4 --variable-length",
        "nand-512-t8 --correct 6 --blank 4",
        "bch:63,45 --correct 0 --blank 0",
        "bch:8,3 --q 3 --poly 10 --alpha 4",
        "rs:255,239 --poly 0x11b --alpha 3",
    ];
    for original in random.chain(unusual.map(code)) {
        assert_eq!(code(&original.arguments().join(" ")), original);
        let facts: Facts = serde_json::from_str(&serde_json::to_string(&original.facts()).unwrap()).unwrap();
        assert_eq!(facts.code().unwrap(), original);
    }
    assert_eq!(code("bch --n 255 --t 4 --m 8 --poly 285").arguments(), ["bch:255,223"]);
}

#[test]
fn facts_that_contradict_each_other_are_refused() {
    let mut facts = code("bch:15,7").facts();
    facts.generator[1] ^= 1;
    assert!(facts.code().unwrap_err().to_string().contains("generator"));
}

#[test]
fn a_family_shares_one_field_and_can_be_named_again() {
    for (line, members, m) in [
        ("dvb-s2-normal", 11, 16),
        ("dvb-s2x-normal", 24, 16),
        ("dvb-s2x-medium", 3, 15),
        ("dvb-s2x-short", 10, 14),
        ("nand-512-t4+nand-512-t8 --mask erased", 2, 13),
        ("rs:15,11+rs:255,223", 2, 8),
        ("bch:31,11+bch:30,10 --t 4", 2, 5),
        ("dvb-t+atsc", 2, 8),
        ("ccsds-223+ccsds-239", 2, 8),
        ("ccsds-223+ccsds-239 --variable-length", 2, 8),
        ("ccsds-223+ccsds-239 --k 100 --puncture 2", 2, 8),
        ("dvb-t+rs:60,52", 2, 8),
        ("bch --k 200 --t 2,4,8", 3, 9),
        ("bch --n 31 --t 4,5", 2, 5),
        ("rs --k 9 --d 4,7 --first-root 0,5", 2, 4),
    ] {
        let family = spec(line).resolve_family().unwrap();
        assert_eq!(family.iter().map(|code| code.field().degree()).collect::<Vec<_>>(), vec![m; members]);
        assert_eq!(spec(&Code::family_arguments(&family).join(" ")).resolve_family().unwrap(), family);
    }
    for (line, cause) in [
        ("bch:15,7+bch:31,21", "differ in their field"),
        ("bch:15,7+rs:15,11", "differ in their alphabet"),
        ("ccsds-223+ccsds-223-conventional", "differ in their basis"),
        ("bch:15,7+bch:15,5 --t 2,3,4", "--t has 3 values for a family of 2"),
    ] {
        let refusal = spec(line).resolve_family().unwrap_err().to_string();
        assert!(refusal.contains(cause), "{line}: {refusal}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_text_gives_a_code_or_one_line_of_refusal(
        name in "(bch|rs|dvb-t|\\PC{0,4})([:+][0-9]{0,3}[,+]?[0-9]{0,3})?",
        polynomial in prop::option::of("[-+x^*0-9]{0,12}|\\PC{0,6}"),
        mask in prop::option::of("[0-9a-fx_]{0,8}|\\PC{0,6}"),
        q in prop::option::of(prop_oneof![0..10u32, any::<u32>()]),
        t in prop::option::of(prop_oneof![0..10usize, any::<usize>()]),
    ) {
        let spec = polynomial.iter().fold(CodeSpec::new(name), CodeSpec::polynomial);
        let spec = mask.as_deref().into_iter().fold(spec, CodeSpec::mask);
        let spec = t.into_iter().fold(q.into_iter().fold(spec, CodeSpec::q), CodeSpec::t);
        match spec.resolve_family() {
            Ok(family) => prop_assert!(family.iter().all(|code| code.generator().len() == code.n() - code.k() + 1)),
            Err(refusal) => prop_assert_eq!(refusal.to_string().lines().count(), 1),
        }
    }
}
