use bchgen_code::CodeSpec;
use pretty_assertions::assert_eq;

use super::*;

fn parameters(code: &str, width: usize) -> Parameters {
    Parameters::new(&code.parse().unwrap(), width).unwrap()
}

fn refusal(code: &str, change: impl FnOnce(CodeSpec) -> CodeSpec) -> String {
    let spec = change(CodeSpec::new(code));
    Parameters::new(&spec.resolve().unwrap(), 1).unwrap_err().to_string()
}

#[test]
fn codes_outside_the_library_get_a_cause_and_a_fix() {
    let cases = [
        (refusal("rs:10,6", |spec| spec.q(11)), "over GF(2^m), but this code has 11 symbols"),
        (refusal("bch:15,11", |spec| spec.q(4)), "has 4 symbols and its roots in GF(16)"),
        (refusal("ccsds-223", |spec| spec), "use --basis polynomial"),
        (refusal("rs:15,9", |spec| spec.alpha(4)), "takes x as alpha"),
        (refusal("rs:15,9", |spec| spec.puncture(1)), "drop --puncture"),
        (refusal("rs:14,8", |spec| spec.mask("erased")), "applies no mask"),
        (refusal("bch:15,6", |spec| spec.first_root(0)), "alpha^1 to alpha^2T only"),
        (refusal("bch:21,12", |spec| spec.root_step(3)), "alpha^1 to alpha^2T only"),
        (refusal("bch:15,7", |spec| spec.alpha(4)), "takes x as alpha"),
        (refusal("bch:15,7", |spec| spec.extended(true)), "has no extension bit; give --extended=false"),
        (refusal("bch:15,7", |spec| spec.mask("5")), "applies no mask; give --mask 0"),
        (refusal("bch:15,7", |spec| spec.d(4)), "use --d 5, which has the same codewords"),
    ];
    for (message, part) in cases {
        assert!(message.contains(part) && message.contains("specialised core"), "{message}");
    }
}

#[test]
fn the_width_runs_from_one_bit_to_the_word() {
    let code: Code = "bch:15,7".parse().unwrap();
    let fits: Vec<usize> = (0..20).filter(|&width| Parameters::new(&code, width).is_ok()).collect();
    assert_eq!(fits, (1..=15).collect::<Vec<_>>());
}

#[test]
fn erased_words_must_fill_their_last_beat() {
    for name in ["bch:15,7", "rs:15,11"] {
        let code = CodeSpec::new(name).mask("erased").resolve().unwrap();
        let fits: Vec<usize> = (1..=15).filter(|&width| Parameters::new(&code, width).is_ok()).collect();
        assert_eq!(fits, [1, 3, 5, 15]);
        assert!(Parameters::new(&code, 8).unwrap_err().to_string().contains("use a width that divides 15"));
    }
}

#[test]
fn files_take_the_name_the_header_and_the_defaults() {
    let cases = [
        ("bch:255,223", "M = 8, POLY = 'h11d, N = 255, T = 4, W = 8"),
        ("uat-long", "M = 8, POLY = 'h187, N = 48, R = 14, FIRST_ROOT = 120, ROOT_STEP = 1, W = 8"),
    ];
    for (code, due) in cases {
        let files = parameters(code, 8).files("page", &["made by\nme".into()]).unwrap();
        for (module, text) in &files {
            let (comments, verilog) = text.split_once("\n`default_nettype none\n").unwrap();
            assert!(comments.lines().all(|line| line.starts_with("//")) && comments.contains("made by"));
            assert!(verilog.starts_with(&format!("\nmodule {module} #(")), "{module}");
            assert!(!text.contains("bch_") && text.matches('`').count() == 2, "{module}");
            assert!(text.lines().all(|line| line.len() <= 100), "{module}");
        }
        let (module, decoder) = files.last().unwrap();
        let defaults = decoder.lines().filter_map(|line| line.strip_prefix("    parameter integer "));
        let defaults: Vec<&str> = defaults.map(|line| line.split("  //").next().unwrap()).collect();
        assert_eq!((module.as_str(), defaults.join(" ").as_str()), ("page_decoder", due));
    }
}

#[test]
fn both_libraries_have_the_same_arithmetic_and_streaming() {
    let [binary, reed_solomon] =
        ["bch:15,7", "dvb-t"].map(|code| parameters(code, 1).files("x", &[]).unwrap());
    let same: Vec<_> =
        binary.iter().filter(|file| reed_solomon.contains(file)).map(|file| &file.0[2..]).collect();
    assert_eq!(same, ["gf_linear", "gf_multiplier", "lanes", "framer", "skid", "fifo"]);
    assert_eq!((binary.len(), reed_solomon.len()), (12, 15));
}

#[test]
fn a_word_of_r_squared_plus_16_beats_needs_no_pause() {
    for parity in 1..=60 {
        let code = CodeSpec::new("rs").m(12).n(parity * parity + 16).d(parity + 1).resolve().unwrap();
        assert_eq!(Parameters::new(&code, 1).unwrap().word_interval(), code.n());
    }
    assert_eq!(parameters("dvb-t", 1).word_interval(), 204);
}

#[test]
fn a_name_must_be_an_identifier() {
    let error = parameters("bch:15,7", 1).files("my core", &[]).unwrap_err();
    assert_eq!(error.to_string(), "the name \"my core\" may hold only letters, digits and underscores");
}
