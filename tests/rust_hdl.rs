//! The cores as `rust-hdl` blocks: simulated by `rust-hdl`, and as printed Verilog in Icarus.

#[path = "../crates/bchgen-hdl/examples/self_test/design.rs"]
mod design;

use std::fs;
use std::time::Duration;

use bchgen_code::{Code, CodeSpec};
use bchgen_hdl::{
    Absent, Berlekamp, Chien, CombinationalDecoder, Core, Decoder, Emit, Encoder, Forney, Options,
    Parameters, StagedDecoder, StagedEncoder, Syndrome,
};
use bchgen_host::tool::Tool;
use design::{CODE, SelfTest, T, WIDTH, WORDS_TO_PASS};
use pretty_assertions::assert_eq;
use rust_hdl::prelude::*;

/// Enough for the reset and all the words of the self-test, through the slower kind of core.
const SELF_TEST_CLOCKS: u64 = 400 + 42 * WORDS_TO_PASS;

/// What `bench` prints, in Icarus, beside the Verilog that `rust-hdl` prints for `block`.
fn printed(block: &mut impl Block, bench: &str) -> String {
    block.connect_all();
    let (folder, limit) = (tempfile::tempdir().unwrap(), Duration::from_secs(600));
    fs::write(folder.path().join("all.v"), format!("{bench}\n{}", generate_verilog(block))).unwrap();
    let compile = ["-g2005", "-s", "bench", "-o", "all", "all.v"];
    Tool::IVERILOG.run(Tool::IVERILOG.command().args(compile).current_dir(&folder), limit).unwrap();
    Tool::VVP.run(Tool::VVP.command().args(["-n", "all"]).current_dir(&folder), limit).unwrap()
}

fn clock<B: Block>(block: &mut B, pin: fn(&mut B) -> &mut Signal<In, Clock>) {
    for clk in [false, true] {
        pin(block).next = Clock { clk };
        assert!(simulate(block, 100));
    }
}

fn boards(errors: u64) -> [SelfTest; 2] {
    let parameters = Parameters::new(&CODE.parse().unwrap(), WIDTH).unwrap();
    let (encoder, decoder) = (Encoder::parameterised(&parameters), Decoder::parameterised(&parameters));
    [SelfTest::specialised(errors).unwrap(), SelfTest::new(encoder.unwrap(), decoder.unwrap(), errors)]
}

#[test]
fn the_self_test_passes_with_t_errors_and_fails_with_one_more() {
    assert_eq!(CODE.parse::<Code>().unwrap().t() as u64, T);
    for errors in [0, T, T + 1] {
        for mut board in boards(errors) {
            (0..SELF_TEST_CLOCKS).for_each(|_| clock(&mut board, |board| &mut board.clock));
            assert_eq!((board.pass.val(), board.fail.val()), (errors <= T, errors > T), "{errors} errors");
        }
    }
}

#[test]
fn the_printed_self_test_lights_the_same_leds() {
    for (errors, clocks, leds) in [(T, SELF_TEST_CLOCKS, "pass 1 fail 0\n"), (T + 1, 600, "pass 0 fail 1\n")]
    {
        let bench = format!(
            "module bench;
               reg clock = 0;
               wire pass, fail;
               top board (.clock(clock), .pass(pass), .fail(fail));
               initial begin
                 repeat (2 * {clocks}) #1 clock = !clock;
                 $display(\"pass %b fail %b\", pass, fail);
               end
             endmodule"
        );
        for mut board in boards(errors) {
            assert_eq!(printed(&mut board, &bench), leds);
        }
    }
}

/// The three twins of the (15,5) code in a row, taking a word in one beat.
#[derive(LogicBlock)]
struct Finder {
    clock: Signal<In, Clock>,
    reset: Signal<In, Bit>,
    word: Signal<In, Bits<15>>,
    verdict: Signal<Out, Bits<19>>,
    syndrome: Syndrome<Bits<15>, Bits<24>>,
    berlekamp: Berlekamp<Bits<24>, Bits<16>, Bits<3>>,
    chien: Chien<Bits<16>, Bits<3>, Bits<15>, Bits<2>>,
}

impl Logic for Finder {
    #[hdl_gen]
    fn update(&mut self) {
        self.syndrome.clk.next = self.clock.val();
        self.syndrome.rst.next = self.reset.val();
        self.syndrome.in_data.next = self.word.val();
        self.syndrome.in_last.next = true;
        self.syndrome.in_valid.next = !self.reset.val();
        self.syndrome.out_ready.next = self.berlekamp.in_ready.val();
        self.berlekamp.clk.next = self.clock.val();
        self.berlekamp.rst.next = self.reset.val();
        self.berlekamp.in_syndromes.next = self.syndrome.out_syndromes.val();
        self.berlekamp.in_valid.next = self.syndrome.out_valid.val();
        self.berlekamp.out_ready.next = self.chien.in_ready.val();
        self.chien.clk.next = self.clock.val();
        self.chien.rst.next = self.reset.val();
        self.chien.in_locator.next = self.berlekamp.out_locator.val();
        self.chien.in_length.next = self.berlekamp.out_length.val();
        self.chien.in_valid.next = self.berlekamp.out_valid.val();
        self.chien.out_ready.next = false;
        self.verdict.next = (bit_cast::<19, 2>(self.chien.out_count.val()) << 16)
            | bit_cast::<19, 15>(self.chien.out_errors.val());
    }
}

#[test]
fn the_twins_compose_and_print_one_library() {
    const ERRORS: u64 = 1 << 12 | 1 << 5 | 1 << 3;
    const RECEIVED: u64 = 0b101_0011_0111 ^ ERRORS; // the generator is a codeword
    let parameters = Parameters::new(&"bch:15,5".parse().unwrap(), 15).unwrap();
    let mut finder = Finder {
        clock: Signal::default(),
        reset: Signal::default(),
        word: Signal::default(),
        verdict: Signal::default(),
        syndrome: Syndrome::new(&parameters).unwrap(),
        berlekamp: Berlekamp::new(&parameters).unwrap(),
        chien: Chien::new(&parameters).unwrap(),
    };
    finder.word.next = bits(RECEIVED);
    for edge in 0..40 {
        finder.reset.next = edge == 0;
        clock(&mut finder, |finder| &mut finder.clock);
    }
    assert_eq!(finder.verdict.val().to_u64(), 3 << 16 | ERRORS);

    let bench = format!(
        "module bench;
           reg clock = 0, reset = 0;
           wire [18:0] verdict;
           top finder (.clock(clock), .reset(reset), .word(15'd{RECEIVED}), .verdict(verdict));
           initial begin
             #1 reset = 1;
             repeat (80) #1 {{clock, reset}} = {{!clock, reset && !clock}};
             $display(\"%0d\", verdict);
           end
         endmodule"
    );
    assert_eq!(printed(&mut finder, &bench), format!("{}\n", 3 << 16 | ERRORS));
}

#[test]
fn the_twin_of_forney_and_its_verilog_give_the_same_value() {
    type Unit = Forney<Bits<6>, Bits<3>, Bits<7>, Bits<1>, Bits<21>>;
    let parameters = Parameters::new(&"rs:7,5".parse().unwrap(), 7).unwrap();
    // An error of 5 at x^2: the locator is 1 + alpha^2 x, and the evaluator is S1 = 5 alpha^2 = 2.
    let mut unit = Unit::new(&parameters).unwrap();
    (unit.in_locator.next, unit.in_evaluator.next, unit.search_errors.next) =
        (bits(0o41), bits(2), bits(1 << 2));
    (unit.in_valid.next, unit.search_valid.next, unit.search_last.next) = (true, true, true);
    for edge in 0..10 {
        unit.rst.next = edge == 0;
        clock(&mut unit, |unit| &mut unit.clk);
    }
    assert!(unit.out_valid.val() && unit.out_last.val());
    assert_eq!(unit.out_errors.val(), 0o500);

    let bench = "module bench;
           reg clk = 0, rst = 1;
           wire [20:0] errors;
           top unit (.clk(clk), .rst(rst), .in_locator(6'o41), .in_evaluator(3'd2), .in_valid(1'b1),
                     .search_errors(7'd4), .search_count(1'b1), .search_fail(1'b0), .search_last(1'b1),
                     .search_valid(1'b1), .out_errors(errors), .out_ready(1'b0));
           initial begin
             repeat (20) #1 {clk, rst} = {!clk, rst && !clk};
             $display(\"%o\", errors);
           end
         endmodule";
    assert_eq!(printed(&mut unit, bench), "0000500\n");

    let binary = Parameters::new(&"bch:7,4".parse().unwrap(), 7).unwrap();
    assert!(Unit::new(&binary).err().unwrap().to_string().contains("every error is 1"));
    let no_evaluator = Berlekamp::<Bits<6>, Bits<6>, Bits<2>>::new(&parameters).err().unwrap();
    assert!(no_evaluator.to_string().ends_with("Berlekamp<Bits<6>, Bits<6>, Bits<2>, Bits<3>>"));
}

fn core(codes: &[&str], change: impl FnOnce(&mut Options)) -> Core {
    let mut options = Options::default();
    change(&mut options);
    Core::new("unit", &codes.iter().map(|code| code.parse().unwrap()).collect::<Vec<_>>(), &options).unwrap()
}

#[test]
fn erasure_flags_ids_and_wide_beats_reach_a_specialised_decoder() {
    let code: Code = "rs:15,9".parse().unwrap();
    let sent = code.encode(&[1, 2, 3, 4, 5, 6, 7, 8, 9]).unwrap();
    let beat = |symbols: &[u16]| symbols.iter().rev().fold(0, |beat, &symbol| beat << 4 | u64::from(symbol));
    let core = core(&["rs:15,11", "rs:15,9"], |options| (options.width, options.erasures) = (10, true));
    let mut decoder = Decoder::<Bits<40>, Bits<4>, Bits<10>, Bit>::specialised(&core).unwrap();
    decoder.rst.next = true;
    clock(&mut decoder, |decoder| &mut decoder.clk);

    // Five symbols are lost, which only their flags and the stronger code make good.
    (decoder.rst.next, decoder.s_axis_tvalid.next, decoder.s_axis_tid.next) = (false, true, true);
    for (data, flags) in [(beat(&sent[..10]) & !0xfffff, 0b11111), (beat(&sent[10..]), 0)] {
        assert!(decoder.s_axis_tready.val());
        (decoder.s_axis_tdata.next, decoder.s_axis_tuser.next) = (bits(data), bits(flags));
        clock(&mut decoder, |decoder| &mut decoder.clk);
    }
    decoder.s_axis_tvalid.next = false;
    (0..500).for_each(|_| clock(&mut decoder, |decoder| &mut decoder.clk));
    assert!(decoder.m_axis_tvalid.val() && decoder.m_axis_tlast.val() && decoder.m_axis_tid.val());
    assert_eq!(decoder.m_axis_tdata.val().to_u64(), beat(&sent[..9]));
    assert_eq!(decoder.m_axis_tuser.val().to_u64(), 5 << 1);
    assert_eq!(printed(&mut decoder, "module bench; top decoder (); endmodule"), "");
}

#[test]
fn a_short_packet_and_its_tag_pass_through_a_specialised_encoder() {
    let code = CodeSpec::new("rs:15,11").variable_length(true).resolve().unwrap();
    let mut options = Options::default();
    (options.width, options.tag_bits) = (8, Some(3));
    let core = Core::new("unit", std::slice::from_ref(&code), &options).unwrap();
    let error = Decoder::<Bits<32>, Bits<3>>::specialised(&core).err().unwrap().to_string();
    assert!(error.ends_with("Decoder<Bits<32>, Bits<3>, Absent, Absent, Bits<8>, Bits<3>>"), "{error}");

    let mut encoder = Encoder::<Bits<32>, Absent, Bits<8>, Bits<3>>::specialised(&core).unwrap();
    encoder.rst.next = true;
    clock(&mut encoder, |encoder| &mut encoder.clk);
    (encoder.rst.next, encoder.s_axis_tvalid.next, encoder.s_axis_tlast.next) = (false, true, true);
    (encoder.s_axis_tdata.next, encoder.s_axis_tkeep.next) = (bits(0xffff_f321), bits(0b111));
    encoder.s_axis_tdest.next = bits(5);
    clock(&mut encoder, |encoder| &mut encoder.clk);
    encoder.s_axis_tvalid.next = false;
    (0..20).for_each(|_| clock(&mut encoder, |encoder| &mut encoder.clk));

    let due =
        code.encode(&[1, 2, 3]).unwrap().iter().rev().fold(0, |beat, &symbol| beat << 4 | u64::from(symbol));
    assert!(encoder.m_axis_tvalid.val() && encoder.m_axis_tlast.val());
    assert_eq!(encoder.m_axis_tdata.val().to_u64(), due);
    assert_eq!((encoder.m_axis_tkeep.val().to_u64(), encoder.m_axis_tdest.val().to_u64()), (0x7f, 5));
    assert_eq!(printed(&mut encoder, "module bench; top encoder (); endmodule"), "");
}

#[test]
fn staged_blocks_move_only_while_enabled() {
    let staged = core(&["rs:7,3"], |options| {
        (options.stages, options.erasures, options.syndrome, options.emit) =
            (Some(2), true, true, Emit::Codeword)
    });
    let mut encoder = StagedEncoder::<Bits<9>, Bits<21>>::specialised(&staged).unwrap();
    (encoder.enable.next, encoder.message.next) = (true, bits(0o123));
    clock(&mut encoder, |encoder| &mut encoder.clk);
    assert_eq!(encoder.codeword.val(), 0o1230013);

    type Block = StagedDecoder<Bits<21>, Absent, Bits<3>, Bits<7>, Bits<12>, Bits<21>>;
    let mut decoder = Block::specialised(&staged).unwrap();
    (decoder.received.next, decoder.erased.next) = (bits(0o1237777), bits(0b0001111));
    let mut results = Vec::new();
    for enable in [true, false, true] {
        decoder.enable.next = enable;
        clock(&mut decoder, |decoder| &mut decoder.clk);
        results.push(decoder.codeword.val() == 0o1230013);
    }
    assert_eq!(results, [false, false, true]);
    assert!(decoder.syndrome.val() == 0o7764 && decoder.count.val() == 4 && !decoder.fail.val());
    decoder.connect_all();
    let verilog = generate_verilog(&decoder);
    assert!(verilog.contains(".erased(erased)") && !verilog.contains(".message(message)"), "{verilog}");
}

#[test]
fn a_block_that_does_not_fit_is_told_what_would() {
    let erasing = core(&["rs:15,9"], |options| (options.width, options.erasures) = (2, true));
    let switching = core(&["bch:15,7", "bch:15,5"], |_| ());
    let unclocked = core(&["bch:15,7"], |options| options.combinational = true);
    let listing = core(&["bch:15,7"], |options| options.emit = bchgen_hdl::Emit::Errors);
    let parameters = Parameters::new(&"bch:63,45".parse().unwrap(), 4).unwrap();
    let cases = [
        (Decoder::<Bit, Bits<3>>::specialised(&listing).err(), "sends a list of errors"),
        (
            Decoder::<Bits<4>, Bits<4>>::specialised(&erasing).err(),
            "unit_decoder does not fit this block: tdata is 8 bits, not 4 bits, s_axis_tuser is 2 bits, not \
             absent; declare it as Decoder<Bits<8>, Bits<4>, Bits<2>>",
        ),
        (
            Decoder::<Bit, Bits<3>>::specialised(&switching).err(),
            "Decoder<Bits<1>, Bits<3>, Absent, Bits<1>>",
        ),
        (Encoder::<Bits<8>, Bit>::specialised(&erasing).err(), "tid is absent, not 1 bit"),
        (Encoder::<Bit>::specialised(&unclocked).err(), "hold it in a CombinationalEncoder"),
        (CombinationalDecoder::<Bit, Bit, Bit>::specialised(&erasing).err(), "with Decoder::specialised"),
        (
            CombinationalDecoder::<Bit, Bit, Absent>::specialised(&unclocked).err(),
            "CombinationalDecoder<Bits<15>, Bits<7>, Bits<2>>",
        ),
        (StagedDecoder::<Bit, Bit, Bit>::specialised(&unclocked).err(), "hold it in a CombinationalDecoder"),
        (Syndrome::<Bit, Bit>::new(&parameters).err(), "Syndrome<Bits<4>, Bits<36>>"),
        (Berlekamp::<Bit, Bit, Bit>::new(&parameters).err(), "Berlekamp<Bits<36>, Bits<24>, Bits<3>>"),
        (Chien::<Bit, Bit, Bit, Bit>::new(&parameters).err(), "Chien<Bits<24>, Bits<3>, Bits<4>, Bits<2>>"),
    ];
    for (error, part) in cases {
        let message = error.expect(part).to_string();
        assert!(message.contains(part), "{message}");
    }
}
