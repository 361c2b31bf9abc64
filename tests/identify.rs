//! `identify`: the code of some sample words.

use std::fs;

use bchgen_code::{Code, CodeSpec, Field, Symbol};
use pretty_assertions::assert_eq;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tempfile::TempDir;

use crate::common::{assert_has, assert_refused, bchgen, json_of, outputs, stdout};

type Words = Vec<Vec<Symbol>>;

const FORMATS: [&str; 4] = ["text", "hex", "bin", "bin-lsb"];

fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn noise(rng: &mut ChaCha8Rng, count: usize, length: usize, q: u32) -> Words {
    (0..count).map(|_| (0..length).map(|_| rng.random_range(0..q) as Symbol).collect()).collect()
}

fn codewords(rng: &mut ChaCha8Rng, code: &Code, count: usize) -> Words {
    noise(rng, count, code.k(), code.q()).iter().map(|message| code.encode(message).unwrap()).collect()
}

/// Adds errors to `count` of the words.
fn damage(rng: &mut ChaCha8Rng, words: &mut Words, count: usize, errors: usize, q: u32) {
    let mut places: Vec<_> = (0..words.len()).collect();
    for _ in 0..count {
        let word = &mut words[places.swap_remove(rng.random_range(0..places.len()))];
        for _ in 0..errors {
            let place = rng.random_range(0..word.len());
            word[place] ^= rng.random_range(1..q) as Symbol;
        }
    }
}

/// The words as `encode` would write them, with padding of zeros.
fn spelt(words: &Words, bits: usize, format: &str) -> Vec<u8> {
    let line = |word: &Vec<Symbol>| -> Vec<u8> {
        let number = |bits: &[Symbol]| bits.iter().fold(0, |sum, &bit| sum << 1 | bit as u8);
        let order = |place| if format == "bin-lsb" { place } else { bits - 1 - place };
        let mut stream: Vec<_> =
            word.iter().flat_map(|s| (0..bits).map(move |place| s >> order(place) & 1)).collect();
        let text: String = match (format, bits) {
            ("text", 1) => word.iter().map(Symbol::to_string).collect(),
            ("text", _) => word.iter().map(Symbol::to_string).collect::<Vec<_>>().join(" "),
            ("hex", 1) => word.rchunks(4).rev().map(|digit| format!("{:x}", number(digit))).collect(),
            ("hex", _) => {
                word.iter().map(|symbol| format!("{symbol:0digits$x}", digits = bits.div_ceil(4))).collect()
            }
            _ => {
                stream.resize(stream.len().next_multiple_of(8), 0);
                let bytes = stream.chunks(8).map(number);
                return bytes.map(|byte| if format == "bin" { byte } else { byte.reverse_bits() }).collect();
            }
        };
        (text + "\n").into_bytes()
    };
    words.iter().flat_map(line).collect()
}

/// Runs `identify`, which must succeed, and gives its report. The code is in `found.toml`.
#[track_caller]
fn identify(folder: &TempDir, flags: &str, input: &[u8]) -> String {
    stdout(
        bchgen("identify -o found.toml")
            .args(flags.split_whitespace())
            .current_dir(folder)
            .write_stdin(input),
    )
}

/// A binary or Reed-Solomon code with at least 14 bits of parity, in which every flag is drawn.
fn random_code(rng: &mut ChaCha8Rng, is_binary: bool) -> Code {
    loop {
        let m = if is_binary { rng.random_range(5..=12) } else { rng.random_range(4..=9) };
        let order: u32 = (1 << m) - 1;
        let is_dual = !is_binary && rng.random_bool(0.1);
        let mut polynomials = std::iter::repeat_with(|| rng.random_range(order + 1..2 * order + 2));
        let polynomial = polynomials.find(|&bits| Field::with_polynomial(2, bits, None).is_ok()).unwrap();
        let mut spec = CodeSpec::new(if is_binary { "bch" } else { "rs" })
            .polynomial(if is_dual { 0x187 } else { polynomial })
            .n(rng.random_range(15..=order.min(if is_binary { 1000 } else { 100 })) as usize)
            .d(rng.random_range(3..=17))
            .first_root([0, 1, rng.random_range(0..order)][rng.random_range(0..3)])
            .root_step([1, rng.random_range(1..order)][rng.random_range(0..2)])
            .extended(is_binary && rng.random_bool(0.2));
        if is_dual {
            spec = spec.basis(bchgen_code::Basis::CcsdsDual);
        }
        let masks = ["0", "0", "erased", &format!("{:x}", rng.random_range(1..1 << 14))].map(String::from);
        let Ok(code) = spec.mask(&masks[rng.random_range(0..4)]).resolve() else { continue };
        if code.parity_length().min(code.k()) * code.symbol_bits() >= 14 {
            return code;
        }
    }
}

#[test]
fn two_hundred_random_codes_are_recovered() {
    let (mut rng, folder) = (seeded(1), tempfile::tempdir().unwrap());
    let mut missed = Vec::new();
    for round in 0..200 {
        let (code, format) = (random_code(&mut rng, round % 2 == 0), FORMATS[round / 2 % 4]);
        let (mut samples, mut others) = (codewords(&mut rng, &code, 12), codewords(&mut rng, &code, 4));
        let errors = rng.random_range(1..=2 * code.t());
        damage(&mut rng, &mut samples, 3, errors, code.q());
        // What was found must know other codewords, and correct as many errors in them.
        let mut received = others.clone();
        damage(&mut rng, &mut received, 4, code.t(), code.q());
        let is_ascending = rng.random_bool(0.25);
        let [samples, others, received] = [&mut samples, &mut others, &mut received].map(|words| {
            words.iter_mut().filter(|_| is_ascending).for_each(|word| word.reverse());
            spelt(words, code.symbol_bits(), format)
        });
        let length = if format.starts_with("bin") { format!("--n {}", code.n()) } else { String::new() };
        let mut command = bchgen(&format!("identify -o found.toml --format {format} {length}"));
        let output = command.current_dir(&folder).write_stdin(samples).output().unwrap();
        let report = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let case = format!("round {round}, {format}, ascending {is_ascending}: {code}\n{report}");
        if !output.status.success() {
            missed.push(case);
            continue;
        }

        let decoded =
            bchgen("decode found.toml --emit codeword").current_dir(&folder).write_stdin(received).output();
        let mut decoded = decoded.unwrap().stdout;
        if format.starts_with("bin")
            && fs::read_to_string(folder.path().join("found.toml")).unwrap().contains("erased")
        {
            // That mask pads with ones.
            let (bytes, spare) = (others.len() / 4, others.len() * 2 - code.length() * code.symbol_bits());
            let kept = if format == "bin" { 0xff << spare } else { 0xff >> spare };
            decoded.chunks_mut(bytes).for_each(|word| word[bytes - 1] &= kept);
        }
        let found = json_of(bchgen("info found.toml").current_dir(&folder));
        let lengths = ["n", "k"].map(|key| found[key].as_u64().unwrap() as usize);
        missed.extend((decoded != others || lengths != [code.n(), code.k()]).then_some(case));
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

#[test]
fn noise_gets_no_code() {
    let mut rng = seeded(2);
    for round in 0..100 {
        // Other formats than text leave the field open, and so take a whole search each.
        let format = if round < 4 { FORMATS[round] } else { "text" };
        let bits = [1, 8, 3, 4, 1][round % 5];
        let length = rng.random_range(7..=[0, 130, 0, 7, 15, 0, 0, 0, 32][bits]);
        let words = noise(&mut rng, [12, 1, 3][round % 3], length, 1 << bits);
        let mut command = bchgen(&format!("identify --format {format} --n {length}"));
        let (report, notes) = outputs(command.write_stdin(spelt(&words, bits, format)), 1);
        assert_eq!(report, "");
        assert_has(&notes, &["better than chance", "What would help"]);
    }
}

#[test]
fn words_that_say_nothing_get_no_code() {
    let (mut rng, zeros) = (seeded(3), vec![vec![0; 255]; 12]);
    let ones = vec![vec![1; 255]; 12];
    for words in [&zeros, &ones] {
        let notes = outputs(bchgen("identify").write_stdin(spelt(words, 1, "text")), 1).1;
        assert_has(&notes, &["all zeros or all ones", "messages vary"]);
    }
    // Copies of one word, which a mask would make a codeword of any code; and zeros, which are one already.
    for mut words in [vec![noise(&mut rng, 1, 40, 256).remove(0); 12], vec![vec![0; 40]; 12]] {
        damage(&mut rng, &mut words, 9, 1, 256);
        outputs(bchgen("identify").write_stdin(spelt(&words, 8, "text")), 1);
    }
}

#[test]
fn one_clean_word_is_enough() {
    let (mut rng, folder) = (seeded(4), tempfile::tempdir().unwrap());
    for (spec, format) in [
        (CodeSpec::new("ccsds-223"), "hex"),
        (CodeSpec::new("ccsds-239").k(100), "text"),
        (CodeSpec::new("nand-512-t4").mask("erased"), "bin-lsb"),
        (CodeSpec::new("bch").k(800).t(6).polynomial(0x41b), "hex"),
        (CodeSpec::new("rs:60,50").polynomial(0x11b).alpha(3).first_root(0), "bin"),
        (CodeSpec::new("rs:50,40").polynomial(0x1002d), "text"),
    ] {
        let code = spec.resolve().unwrap();
        let word = spelt(&codewords(&mut rng, &code, 1), code.symbol_bits(), format);
        let report = identify(&folder, &format!("--format {}", format.trim_end_matches("-lsb")), &word);
        assert_has(
            &report,
            &["explains 1 of 1 word", &format!("bchgen generate {}", code.arguments().join(" "))],
        );
        let notes = outputs(bchgen("decode found.toml").current_dir(&folder).write_stdin(word), 0).1;
        assert_has(&notes, &["1 clean"]);
    }
}

#[test]
fn a_preset_is_named_and_its_words_are_counted() {
    let (mut rng, folder) = (seeded(5), tempfile::tempdir().unwrap());
    for (name, format) in [("dvb-t", "bin"), ("pocsag", "hex"), ("qr-format", "text"), ("usb4", "hex")] {
        let code: Code = name.parse().unwrap();
        let mut words = codewords(&mut rng, &code, 12);
        damage(&mut rng, &mut words, 3, 1, code.q());
        let report =
            identify(&folder, &format!("--format {format}"), &spelt(&words, code.symbol_bits(), format));
        assert_has(&report, &[&format!("bchgen generate {name}\n"), "3 corrected"]);
    }
}

#[test]
fn ascending_words_give_their_messages() {
    let (mut rng, folder) = (seeded(6), tempfile::tempdir().unwrap());
    for (code, k, bits) in [("bch:255,223", 223, 1), ("rs:40,30 --m 8", 30, 8), ("secded-72-64", 64, 1)] {
        let messages = spelt(&noise(&mut rng, 12, k, 1 << bits), bits, "text");
        let words = stdout(bchgen(&format!("encode {code} --ascending")).write_stdin(&*messages));
        identify(&folder, "", words.as_bytes());
        assert_eq!(
            stdout(bchgen("decode found.toml").current_dir(&folder).write_stdin(words)).as_bytes(),
            messages
        );
    }
}

#[test]
fn two_words_in_a_row_are_not_taken_for_one() {
    let (mut rng, folder) = (seeded(10), tempfile::tempdir().unwrap());
    let code = CodeSpec::new("bch").k(136).t(5).m(11).resolve().unwrap();
    let mut words = codewords(&mut rng, &code, 12);
    // Three clean pairs then turn up before three clean words do.
    for word in [0, 3, 5] {
        words[word][20] ^= 1;
    }
    assert_has(&identify(&folder, "--format bin", &spelt(&words, 1, "bin")), &["(191,136)", "12 of 12"]);
}

#[test]
fn words_need_not_follow_the_lines() {
    let (mut rng, folder) = (seeded(9), tempfile::tempdir().unwrap());
    for (name, flags) in [("pocsag", ""), ("qr-format", "--n 15"), ("uat-basic", "--format hex --n 30")] {
        let code: Code = name.parse().unwrap();
        let words = codewords(&mut rng, &code, 12);
        let column: String = words.iter().flatten().map(|symbol| format!("{symbol:x}\n")).collect();
        let report = identify(&folder, &format!("--free-form {flags}"), column.as_bytes());
        assert_has(&report, &[&format!("bchgen generate {name}\n")]);
        let notes = outputs(bchgen("decode found.toml").current_dir(&folder).write_stdin(column), 0).1;
        assert_has(&notes, &["12 words: 12 clean"]);
    }
}

#[test]
fn a_dump_gives_its_code_with_its_layout() {
    let (mut rng, folder) = (seeded(7), tempfile::tempdir().unwrap());
    let table = "[layout]\nbytes = 540\nwords = ['0..256, 00*3, 514..520', '256..512, 00*3, 530..536']";
    fs::write(folder.path().join("page.toml"), table).unwrap();
    for layout in ["--page 512+16", "--page 512+16 --parity-at 2", "--layout page.toml"] {
        let k = if layout.contains("toml") { 2072 } else { 2048 };
        let data = spelt(&noise(&mut rng, 12, 256, 256), 8, "bin");
        let mut encode = bchgen(&format!("encode bch --k {k} --t 4 --mask 123456789abc {layout}"));
        let clean = encode.current_dir(&folder).write_stdin(&*data).unwrap().stdout;
        let mut dump = clean.clone();
        dump[7] ^= 0x21;
        let erased = vec![0xff; clean.len()];
        let report = identify(&folder, layout, &[erased, dump.clone()].concat());
        assert_has(&report, &["--mask 123456789abc", "11 clean, 1 corrected"]);
        let run = |command, input| bchgen(command).current_dir(&folder).write_stdin(input).unwrap().stdout;
        assert!(
            run("decode found.toml", dump) == data && run("encode found.toml", data) == clean,
            "{layout}"
        );
    }
}

#[test]
fn a_dump_may_be_mostly_erased() {
    let (mut rng, folder) = (seeded(8), tempfile::tempdir().unwrap());
    let data = spelt(&noise(&mut rng, 12, 256, 256), 8, "bin");
    let written = bchgen("encode bch --k 2048 --t 4 --page 256+8").write_stdin(&*data).unwrap().stdout;
    let mut worn = vec![0xff; 2 * 264];
    (worn[3], worn[300]) = (0xfe, 0x1f);
    // That is more than is kept of an input.
    let dump = [&vec![0xff; 264 << 16][..], &worn, &written].concat();
    let report = identify(&folder, "--page 256+8", &dump);
    assert_has(&report, &["explains 12 of 12 words that are neither erased nor all zeros"]);
    let mut decode = bchgen("decode found.toml");
    let decoded = decode.current_dir(&folder).write_stdin([worn, written].concat()).unwrap();
    assert!(decoded.stdout == [vec![0xff; 512], data].concat());
    assert_has(&String::from_utf8(decoded.stderr).unwrap(), &["2 blank (4 zeros), 0 failed"]);
}

#[test]
fn bad_samples_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.toml"), "code = 'dvb-t'").unwrap();
    fs::write(folder.path().join("long.toml"), "[layout]\nbytes = 2\nwords = ['00*9000000, 0..2']").unwrap();
    for (flags, input, phrase) in [
        ("--layout long.toml", "12", "has 9000002 bytes"),
        ("", "", "holds no words"),
        ("", "1011001\n# note\n101100\n", "line 3: this word has 6 bits, and that of line 1 has 7"),
        ("", "1f 2e 3d\n", "--format hex"),
        ("", "1 a^3 4\n", "needs the field"),
        ("", "12\n13\n", "one whole word a line"),
        ("--free-form --format bin", "12", "raw bytes have no lines"),
        ("--free-form --n 9", "1\n0\n", "has 2 symbols"),
        ("--n 9", "1011001\n", "--n 9"),
        ("--page 8+2", "123456789", "a record takes 10"),
        ("--page 8+2 --format hex", "12", "bin or bin-lsb"),
        ("--layout mine.toml", "12", "no [layout] table"),
        ("-o mine.toml", "1011001\n", "mine.toml"),
        ("-o code.txt", "1011001\n", ".toml"),
    ] {
        assert_refused(
            bchgen(&format!("identify {flags}")).current_dir(&folder).write_stdin(input),
            &[phrase],
        );
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}
