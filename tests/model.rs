//! The C model of `generate --model`, held to the golden one under the sanitizers.

use std::fs;

use bchgen::{CodeSpec, Request};
use bchgen_code::{Code, Symbol};
use bchgen_cores::{Options, Plan};
use bchgen_verify::{CoreKind, Interface, Stimulus, configuration};
use pretty_assertions::assert_eq;
use tempfile::tempdir;

use crate::common::{assert_has, bchgen, checkout, outputs, shell, stdout};
use crate::generate::{contents, generated, manifest};

/// One of each kind that the templates tell apart, whatever the sweep draws.
const KINDS: [&str; 21] = [
    "bch --k 43 --t 2 --first-root 0 --extended",
    "bch:127,64+bch:100,86 --extended --mask erased",
    "qr-format",
    "bch --m 16 --n 65535 --t 1 --extended --first-root 65000",
    "bch --q 4 --n 15 --d 5 --mask 3fffffff",
    "ccsds-239 --n 40",
    "rs --m 16 --n 20 --d 6 --first-root 65000 --root-step 65533 --mask erased",
    "rs:7,6",
    "bch --q 3 --n 8 --d 5",
    "bch --q 9 --m 4 --n 40 --d 4 --first-root 0",
    "rs:24,19 --q 25",
    "rs:12,6 --q 65521 --first-root 65519",
    "ccsds-223+ccsds-239 --k 9 --variable-length --puncture 3",
    "bch --k 16 --t 2 --variable-length --extended --mask 5a5",
    "bch --k 9 --t 3 --variable-length --puncture 2",
    "rs:14,11 --variable-length",
    "rs:12,6 --m 10 --variable-length",
    "bch --q 3 --n 26 --d 7 --puncture 3",
    "bch:31,16 --extended --correct 1",
    "rs:15,9 --correct 0 --puncture 1",
    "bch --k 16 --t 2 --variable-length --blank 2",
];
/// The sweep's first so many codes follow; `MODEL_SEEDS` in the environment asks for more.
const SEEDS: u64 = 24;
/// Enough for every kind of word that the stimulus has.
const WORDS: usize = 48;
const WARNINGS: &str = "-Wall -Wextra -Wshadow -pedantic -Werror";
const BAD_ARGUMENT: i32 = -2;

#[derive(Clone, Copy, PartialEq)]
enum Function {
    Encode,
    Decode,
    Message,
}

/// A line of input for `model/calls.c`.
#[derive(Clone)]
struct Call {
    function: Function,
    packed: bool,
    code: i32,
    length: i32,
    in_place: bool,
    input: Vec<Symbol>,
    erased: Vec<Symbol>,
    output: Vec<Symbol>,
}

/// A call, its result, and what its output must then hold.
type Case = (Call, i32, Vec<Symbol>);

fn spaced(values: &[Symbol]) -> String {
    values.iter().map(|value| format!(" {value}")).collect()
}

impl Call {
    fn line(&self, model: usize) -> String {
        let function = self.function as u8 + 3 * u8::from(self.packed);
        let lists =
            [&self.input, &self.erased, &self.output].map(|list| format!("{}{}", list.len(), spaced(list)));
        format!(
            "{model} {function} {} {} {} {}\n",
            self.code,
            self.length,
            u8::from(self.in_place),
            lists.join(" ")
        )
    }
}

/// The symbols as they are, or as bytes with `padding` behind them.
fn laid_out(code: &Code, packed: bool, symbols: &[Symbol], padding: bool) -> Vec<Symbol> {
    if !packed {
        return symbols.to_vec();
    }
    let bits_of = |&symbol: &Symbol| (0..code.symbol_bits()).rev().map(move |bit| symbol >> bit & 1);
    let mut bits: Vec<_> = symbols.iter().flat_map(bits_of).collect();
    bits.resize(bits.len().next_multiple_of(8), padding.into());
    bits.chunks(8).map(|byte| byte.iter().fold(0, |value, bit| 2 * value + bit)).collect()
}

fn bytes_for(code: &Code, symbols: usize) -> usize {
    (symbols * code.symbol_bits()).div_ceil(8)
}

/// Whether the sizes in bytes of a message of `k` symbols and of its word tell that length.
fn has_bytes(code: &Code, k: usize) -> bool {
    let is_shorter = bytes_for(code, k + code.parity_length()) < bytes_for(code, code.length());
    k == code.k() || code.symbol_bits() >= 8 || ((k * code.symbol_bits()).is_multiple_of(8) && is_shorter)
}

/// Decodes a word, takes its message and encodes that. The word's number picks the layout and the buffers.
fn cases_of_word(code: &Code, id: usize, number: usize, word: &[Symbol], flags: &[bool]) -> [Case; 3] {
    let packed = number & 1 != 0 && has_bytes(code, word.len() - code.parity_length());
    let (in_place, stray_padding) = (number & 2 != 0, number & 4 != 0);
    let lay = |symbols: &[Symbol], padding| laid_out(code, packed, symbols, padding);
    let call = |function, input: Vec<Symbol>, output| {
        let (code, length) = (id as i32, input.len() as i32);
        Call { function, packed, code, length, in_place, input, erased: Vec::new(), output }
    };
    let copying = |function, input: Vec<Symbol>, mut due: Vec<Symbol>| {
        let (result, mut output) = (due.len() as i32, if in_place { input.clone() } else { Vec::new() });
        output.resize(output.len().max(due.len()), 0xa5);
        due.extend(&output[due.len()..]);
        (call(function, input, output), result, due)
    };
    let erased: Vec<_> = (0..flags.len()).filter(|&index| flags[index]).collect();
    let (count, corrected) = match code.decode(word, &erased) {
        Ok(decoded) => (decoded.changed().len() as i32, decoded.codeword().to_vec()),
        Err(_) => (-1, word.to_vec()),
    };
    let (received, message) = (lay(word, stray_padding), code.message(word));
    let mut decode = call(Function::Decode, received.clone(), received.clone());
    // Any value but 0 is a flag.
    decode.erased =
        flags.iter().filter(|_| !erased.is_empty()).map(|&flag| 0x80 * Symbol::from(flag)).collect();
    let codeword = lay(&code.encode(&message).unwrap(), code.pads_with_ones());
    [
        (decode, count, lay(&corrected, stray_padding)),
        copying(Function::Message, received, lay(&message, false)),
        copying(Function::Encode, lay(&message, stray_padding), codeword),
    ]
}

/// A good call with one bad argument, in each way. None may write.
fn refusals(good: &Call, codes: &[Code]) -> Vec<Case> {
    let mut calls: Vec<_> = [-1, codes.len() as i32].map(|code| Call { code, ..good.clone() }).into();
    let code = &codes[good.code as usize];
    let parity = if good.function == Function::Encode { 0 } else { code.parity_length() };
    let [parity, longest] = [parity, parity + code.k()]
        .map(|symbols| if good.packed { bytes_for(code, symbols) } else { symbols } as i32);
    let too_short = if code.variable_length() { parity.min(longest - 1) } else { longest - 1 };
    calls.extend([0, -2, too_short, longest + 1, i32::MAX].map(|length| Call { length, ..good.clone() }));
    calls.push(Call { output: Vec::new(), ..good.clone() });
    if good.function != Function::Decode {
        calls.push(Call { input: Vec::new(), ..good.clone() });
    }
    let q = codes[0].q();
    if if good.packed { !q.is_power_of_two() } else { q < 1 << 16 } {
        let mut call = good.clone();
        let data = if good.function == Function::Decode { &mut call.output } else { &mut call.input };
        if good.packed {
            data.fill(0xff)
        } else {
            *data.last_mut().unwrap() = q as Symbol
        }
        calls.push(call);
    }
    calls.into_iter().map(|call| (call.clone(), BAD_ARGUMENT, call.output)).collect()
}

fn cases(codes: &[Code]) -> Vec<Case> {
    let mut options = Options::default();
    options.erasures = codes[0].blank_limit().is_none();
    let interface = Interface::planned(&Plan::new(codes, &options).unwrap(), CoreKind::Decoder);
    let (mut cases, is_long) = (Vec::new(), codes[0].n() > 1000);
    let words = if is_long { 4 } else { WORDS * codes.len() };
    for (index, frame) in Stimulus::series(&interface, 1, None).take(words).enumerate() {
        let number = index / codes.len();
        let good = cases_of_word(&codes[frame.code], frame.code, number, &frame.symbols, &frame.erased);
        cases
            .extend(good.iter().filter(|_| number < 2 && !is_long).flat_map(|case| refusals(&case.0, codes)));
        cases.extend(good);
    }
    cases
}

/// The codes of the core that `generate` wrote.
fn codes_in(manifest: &serde_json::Value) -> Vec<Code> {
    let members = manifest["codes"].as_array().map_or(vec![manifest], |members| members.iter().collect());
    let facts =
        |member: &serde_json::Value| serde_json::from_value::<bchgen_code::Facts>(member["code"].clone());
    members.into_iter().map(|member| facts(member).unwrap().code().unwrap()).collect()
}

#[test]
fn every_function_agrees_with_the_golden_model_under_the_sanitizers() {
    let seeds = std::env::var("MODEL_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let swept =
        (0..seeds).map(|seed| Code::family_arguments(&configuration(seed, &mut |_| true).codes).join(" "));
    let (folder, mut includes, mut list) = (tempdir().unwrap(), String::new(), String::new());
    let (mut input, mut due) = (String::new(), Vec::new());
    for (model, arguments) in KINDS.map(String::from).into_iter().chain(swept).enumerate() {
        stdout(bchgen(&format!("generate {arguments} --model --name m{model} -o .")).current_dir(&folder));
        includes += &format!("#include \"m{model}_model.h\"\n");
        list += &format!(" X(m{model})");
        let manifest = fs::read_to_string(folder.path().join(format!("m{model}.json"))).unwrap();
        for (call, result, output) in cases(&codes_in(&manifest.parse().unwrap())) {
            input += &call.line(model);
            due.push((format!("{result}{}", spaced(&output)), arguments.clone()));
        }
    }
    fs::write(folder.path().join("models.h"), format!("{includes}#define MODELS(X){list}\n")).unwrap();
    fs::write(folder.path().join("calls.c"), include_str!("model/calls.c")).unwrap();
    let build = format!("cc -std=c99 {WARNINGS} -fsanitize=address,undefined -fno-sanitize-recover=all *.c");
    let printed = stdout(shell(&folder, &format!("{build} && ./a.out")).write_stdin(input.clone()));
    for ((answer, (due, arguments)), call) in printed.lines().zip(&due).zip(input.lines()) {
        assert_eq!(answer, due, "{arguments}: {call}");
    }
    assert_eq!(printed.lines().count(), due.len());
}

#[test]
fn the_header_states_the_stack_and_the_tables_and_there_is_no_other_memory() {
    for code in
        ["nand-512-t8 --mask erased", "ccsds-223", "rs --m 10 --n 300 --d 101", "bch --q 9 --n 40 --d 4"]
    {
        let folder = generated(&format!("{code} --model"));
        fs::write(folder.path().join("stack.c"), include_str!("model/stack.c")).unwrap();
        let mut stated_tables = 0;
        for level in ["-O2", "-O0"] {
            // Binding a library's function on its first call takes a stack of its own.
            let build =
                format!("cc -std=c99 {WARNINGS} {level} -c dut_model.c; cc -pthread stack.c dut_model.o");
            let printed = stdout(&mut shell(&folder, &format!("{build}; LD_BIND_NOW=1 ./a.out")));
            let sizes: Vec<usize> = printed.split_whitespace().map(|size| size.parse().unwrap()).collect();
            let (used, stated) = (sizes[0], sizes[1]);
            assert!(used <= stated && stated < used + 1024, "{code} {level}: {used} bytes, not {stated}");
            stated_tables = sizes[2];
        }
        let mut tables = 0;
        for line in stdout(&mut shell(&folder, "nm -P -t d dut_model.o")).lines() {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [_, "r", _, size] => tables += size.parse::<usize>().unwrap(),
                [_, "t" | "T", ..] | ["memcpy" | "memset" | "__stack_chk_fail", "U"] => {}
                _ => panic!("{code}: {line}"),
            }
        }
        assert_eq!(tables, stated_tables, "{code}");
    }
}

/// Verilator compiles the model as C++, and declares the functions as the package has them.
#[test]
fn the_package_declares_what_the_model_defines() {
    for code in [KINDS[1], KINDS[4], KINDS[8]] {
        let folder = generated(&format!("{code} --model"));
        fs::write(folder.path().join("top.sv"), "module top; import dut_model_pkg::*; endmodule\n").unwrap();
        let script = format!(
            "verilator --cc --dpi-hdr-only --prefix V --Mdir . dut_model_pkg.sv top.sv
             c++ -x c++ {WARNINGS} -c -include V__Dpi.h -I \"$(verilator --getenv VERILATOR_ROOT)/include/vltstd\" dut_model.c
             diff <(grep -o 'dut_[a-z_]*(' V__Dpi.h | tr -d '(' | sort) <(nm -gP dut_model.o | grep -o '^dut_[a-z_]*' | sort)"
        );
        stdout(&mut shell(&folder, &script));
    }
}

#[test]
fn the_example_scoreboard_passes_the_cores_and_catches_a_planted_fault() {
    let folder = tempdir().unwrap();
    let mut run = shell(&folder, "\"$0\" build");
    run.arg(checkout().join("sim/scoreboard/run")).env("MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0");
    assert!(stdout(&mut run).contains("PASS"));
    for (stream, complaint) in [("encoder", "wrong codeword"), ("decoder", "wrong message")] {
        let printed =
            outputs(&mut shell(&folder, &format!("build/obj_dir/tb +break_{stream} || exit 1")), 1).0;
        assert!(printed.contains(complaint) && !printed.contains("PASS"), "{printed}");
    }
}

#[test]
fn fusesoc_hands_the_model_and_the_checkers_to_a_design_that_sets_their_flags() {
    let folder = tempdir().unwrap();
    let top = "module top; import dut_model_pkg::*; dut_decoder decoder (); dut_encoder_input_checker c (); endmodule";
    let core = "CAPI=2:
name: '::user'
filesets: {rtl: {files: [top.sv], file_type: systemVerilogSource, depend: ['bchgen:cores:dut']}}
targets:
  lint: {filesets: [rtl], toplevel: top, flow: lint, flow_options: {tool: verilator, verilator_options: [-Wno-fatal]}}";
    fs::write(folder.path().join("top.sv"), top).unwrap();
    fs::write(folder.path().join("user.core"), core).unwrap();
    let script = "bchgen generate bch:7,4 --model --assertions --name dut
        XDG_CACHE_HOME=$PWD fusesoc --cores-root . run --target lint --flag model --flag assertions user
        find build -name dut_model.c -o -name dut_bind.sv";
    assert_has(&stdout(&mut shell(&folder, script)), &["/dut_model.c", "/dut_bind.sv"]);
}

#[test]
fn the_extra_files_belong_to_the_core_but_not_to_its_file_list() {
    let (plain, folder) = (generated("rs:15,11"), generated("rs:15,11 --model --assertions"));
    let files = contents(&folder);
    assert_eq!(files["dut.f"], contents(&plain)["dut.f"]);
    assert_eq!(manifest(&folder)["files"].as_object().unwrap().len(), files.len() - 1);
    assert_eq!(manifest(&folder)["command"], "bchgen generate rs:15,11 --model --assertions --name dut");
    let (_, notes) = outputs(bchgen("verify --no-verilator --icarus --words 5 --rtl").arg(folder.path()), 0);
    assert!(!notes.contains("another build"), "{notes}");

    let request = Request::new(CodeSpec::new("rs:15,11")).name("dut").model(true).assertions(true);
    let by_rust = bchgen::generate(&request).unwrap();
    assert!(by_rust.files().all(|(name, text)| files[name] == text));

    let toml = "code = 'rs:15,11'\nname = 'dut'\nmodel = true\nassertions = true\n";
    fs::write(plain.path().join("core.toml"), toml).unwrap();
    stdout(&mut shell(&plain, "bchgen info core.toml; bchgen generate core.toml -o .; rm core.toml"));
    assert_eq!(contents(&plain), files);

    stdout(&mut shell(&folder, "bchgen generate rs:15,11 --name dut -o ."));
    assert_eq!(contents(&folder), contents(generated("rs:15,11")));
}
