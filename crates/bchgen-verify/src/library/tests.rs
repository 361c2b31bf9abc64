use std::fs;

use bchgen_code::CodeSpec;
use bchgen_rtl::Bits;
use pretty_assertions::assert_eq;

use super::*;
use crate::bench::{Bench, Report};
use crate::drive::{Device, Signals};
use crate::stimulus::{Effort, Stimulus};

/// (M, POLY, N, T, W).
type Values = (u32, u32, usize, usize, usize);

fn parameters((m, poly, n, t, width): Values) -> Parameters {
    Parameters::new(&CodeSpec::new("bch").m(m).polynomial(poly).n(n).t(t).resolve().unwrap(), width).unwrap()
}

/// (M, POLY, N, R, FIRST_ROOT, ROOT_STEP, W).
type SymbolValues = (u32, u32, usize, usize, u32, u32, usize);

fn reed_solomon((m, poly, n, parity, first_root, root_step, width): SymbolValues) -> Parameters {
    let spec = CodeSpec::new("rs").m(m).polynomial(poly).first_root(first_root).root_step(root_step);
    Parameters::new(&spec.n(n).d(parity + 1).resolve().unwrap(), width).unwrap()
}

fn run(
    parameters: &Parameters,
    core: CoreKind,
    device: &mut dyn Device,
    stimulus: &Stimulus,
    [verilator, icarus]: [Option<&Verilog>; 2],
) -> Report {
    let (interface, algebra) = (interface(parameters, core), Algebra::new(parameters, device.signals()));
    let mut bench = Bench::new(&interface, device).unwrap();
    if core == CoreKind::Decoder {
        bench.model(Box::new(algebra.unwrap()));
    }
    verilator.into_iter().for_each(|verilog| _ = bench.verilator(verilog));
    icarus.into_iter().for_each(|verilog| _ = bench.icarus(verilog));
    bench.run(stimulus).unwrap()
}

#[track_caller]
fn assert_agrees(report: &Report, values: impl std::fmt::Debug) {
    assert_eq!(report.mismatch.as_ref().map(ToString::to_string), None, "{values:?}");
    assert!(report.coverage.words > 0);
}

#[test]
fn the_twins_follow_the_algebra_for_every_short_code_and_width() {
    let mut tried = 0;
    for (m, poly, n) in [(2, 7, 3), (3, 13, 7), (4, 19, 15), (4, 25, 12), (5, 37, 24)] {
        for t in (1..n).take_while(|&t| CodeSpec::new("bch").m(m).n(n).t(t).resolve().is_ok()) {
            for values in (1..=n).map(|width| (m, poly, n, t, width)) {
                let parameters = parameters(values);
                for core in [CoreKind::Encoder, CoreKind::Decoder] {
                    let (twin, stimulus) = (&mut Twin::new(&parameters, core), Stimulus::brief(tried));
                    assert_agrees(&run(&parameters, core, twin, &stimulus, [None; 2]), values);
                }
                tried += 1;
            }
        }
    }
    assert_eq!(tried, 3 + 3 * 7 + 7 * 15 + 3 * 12 + 5 * 24);
}

#[test]
fn one_copy_of_the_verilog_serves_codes_from_7_4_to_4200_4096() {
    let cases: [(Values, usize); 14] = [
        ((3, 0xb, 7, 1, 1), 4),
        ((3, 0xd, 7, 3, 7), 1), // the repetition code, in one beat
        ((4, 0x13, 15, 2, 4), 7),
        ((4, 0x19, 15, 3, 1), 5),  // a minimal polynomial of degree 2
        ((5, 0x25, 31, 4, 8), 11), // the roots bring more errors within reach than T
        ((5, 0x3d, 26, 2, 7), 16),
        ((5, 0x25, 31, 5, 31), 11), // alpha^5 and alpha^9 are conjugate
        ((6, 0x43, 63, 2, 2), 51),
        ((6, 0x43, 63, 5, 16), 36),
        ((7, 0x89, 72, 1, 24), 65),
        ((8, 0x11d, 200, 3, 3), 176),
        ((10, 0x409, 1023, 2, 70), 1003),
        ((16, 0x1100b, 64, 2, 8), 32),
        ((13, 0x201b, 4200, 8, 8), 4096),
    ];
    let mut verilog = verilog(&parameters(cases[0].0), "copy").unwrap();
    for (values, k) in cases {
        let parameters = parameters(values);
        assert_eq!(parameters.code().k(), k);
        verilog.parameters = overrides(&parameters);
        // Icarus is slow on the largest code, whose every kind of word Verilator gets below.
        let effort = if k > 1000 { Effort::Words(4) } else { Effort::Words(24) };
        let stimulus = Stimulus { effort, ..Stimulus::brief(k as u64) };
        for core in [CoreKind::Encoder, CoreKind::Decoder] {
            verilog.top = format!("copy_{core}");
            let twin = &mut Twin::new(&parameters, core);
            assert_agrees(&run(&parameters, core, twin, &stimulus, [None, Some(&verilog)]), values);
        }
    }
}

#[test]
fn the_twins_follow_the_algebra_for_every_short_reed_solomon_code_and_width() {
    let mut tried = 0;
    for (m, poly, n, first_root, root_step) in
        [(2, 7, 3, 1, 1), (3, 11, 7, 0, 1), (4, 25, 5, 2, 3), (4, 19, 11, 13, 7)]
    {
        for (parity, width) in (1..n).flat_map(|parity| (1..=n).map(move |width| (parity, width))) {
            let values = (m, poly, n, parity, first_root, root_step, width);
            let parameters = reed_solomon(values);
            for core in [CoreKind::Encoder, CoreKind::Decoder] {
                let (twin, stimulus) = (&mut Twin::new(&parameters, core), Stimulus::brief(tried));
                assert_agrees(&run(&parameters, core, twin, &stimulus, [None; 2]), values);
            }
            tried += 1;
        }
    }
    assert_eq!(tried, 2 * 3 + 6 * 7 + 4 * 5 + 10 * 11);
}

#[test]
fn one_copy_of_the_verilog_serves_reed_solomon_codes_from_7_3_to_the_roots_of_ccsds() {
    let cases: [SymbolValues; 13] = [
        (3, 0xb, 7, 4, 1, 1, 1),
        (2, 0x7, 3, 2, 1, 1, 3),    // a word in one beat, and no step of the inversion
        (3, 0xd, 7, 1, 0, 1, 2),    // it only detects
        (4, 0x13, 15, 3, 0, 1, 4),  // an odd R, and spare lanes behind message and parity
        (4, 0x19, 5, 2, 2, 3, 1),   // beta is not primitive
        (4, 0x13, 15, 14, 1, 1, 1), // one message symbol
        (5, 0x25, 31, 7, 29, 2, 8), // the roots wrap around
        (6, 0x43, 36, 8, 5, 1, 5),
        (7, 0x89, 40, 4, 1, 1, 1),
        (10, 0x409, 30, 6, 0, 1, 3),
        (16, 0x1100b, 12, 4, 65000, 64999, 2), // products of exponents pass 32 bits
        (8, 0x11d, 204, 16, 0, 1, 1),          // DVB
        (8, 0x187, 255, 32, 112, 11, 1),       // CCSDS
    ];
    let mut verilog = verilog(&reed_solomon(cases[0]), "copy").unwrap();
    for (seed, values) in (1..).zip(cases) {
        let parameters = reed_solomon(values);
        verilog.parameters = overrides(&parameters);
        let words = if parameters.code().n() > 100 { 6 } else { 24 };
        let stimulus = Stimulus { effort: Effort::Words(words), ..Stimulus::brief(seed) };
        for core in [CoreKind::Encoder, CoreKind::Decoder] {
            verilog.top = format!("copy_{core}");
            let twin = &mut Twin::new(&parameters, core);
            assert_agrees(&run(&parameters, core, twin, &stimulus, [None, Some(&verilog)]), values);
        }
    }
}

#[test]
fn verilator_agrees_with_the_twins_on_every_register() {
    for parameters in [parameters((13, 0x201b, 4200, 8, 8)), reed_solomon((8, 0x187, 61, 7, 120, 11, 2))] {
        let (verilog, mut twin) =
            (verilog(&parameters, "page").unwrap(), Twin::new(&parameters, CoreKind::Decoder));
        let report =
            run(&parameters, CoreKind::Decoder, &mut twin, &Stimulus::brief(1), [Some(&verilog), None]);
        assert_agrees(&report, parameters.overrides());
        assert_eq!((report.registers, report.absent), (twin.signals().registers().len(), vec![]));
    }
}

#[test]
fn a_search_that_is_content_with_any_root_is_caught() {
    let parameters = parameters((5, 0x25, 24, 2, 4));
    let verilog = verilog(&parameters, "lax").unwrap();
    let path = verilog.folder.join("lax_chien.v");
    let strict = fs::read_to_string(&path).unwrap();
    fs::write(&path, strict.replace("count_q != errors_length_q", "count_q == 0 && errors_length_q != 0"))
        .unwrap();
    let twin = &mut Twin::new(&parameters, CoreKind::Decoder);
    let stimulus = Stimulus { effort: Effort::Words(300), ..Stimulus::brief(1) };
    let mismatch = run(&parameters, CoreKind::Decoder, twin, &stimulus, [None, Some(&verilog)]).mismatch;
    assert_eq!(mismatch.unwrap().signal, "m_axis_tuser");
}

/// The twin, with one bit of one register misread.
struct Misread(Twin, usize);

impl Device for Misread {
    fn name(&self) -> &str {
        "misread twin"
    }

    fn signals(&self) -> &Signals {
        self.0.signals()
    }

    fn set(&mut self, signal: usize, value: &Bits) {
        self.0.set(signal, value);
    }

    fn settle(&mut self) {}

    fn get(&self, signal: usize) -> Bits {
        let mut value = self.0.get(signal);
        value.set_bit(0, value.bit(0) && signal != self.1);
        value
    }

    fn tick(&mut self) {
        self.0.tick();
    }
}

#[test]
fn the_trace_notices_a_wrong_bit_in_each_unit() {
    let solver = ["locator", "gamma", "length", "discrepancy"].map(|name| format!("u_berlekamp.{name}_q"));
    let binary = ["u_syndrome.root[5].odd.syndrome_q", "u_chien.term[3].term_q"];
    let values = [
        "u_syndrome.root[5].syndrome_q",
        "u_berlekamp.evaluator_q",
        "u_chien.term[3].term_q",
        "u_forney.u_evaluator.term[2].term_q",
        "u_forney.u_odd_part.term[1].term_q",
    ];
    for (parameters, others) in
        [(parameters((4, 0x13, 15, 3, 2)), &binary[..]), (reed_solomon((4, 0x13, 15, 6, 3, 2, 2)), &values)]
    {
        for path in solver.iter().map(String::as_str).chain(others.iter().copied()) {
            let twin = Twin::new(&parameters, CoreKind::Decoder);
            let signal = twin.signals().find(path).unwrap();
            let report = run(
                &parameters,
                CoreKind::Decoder,
                &mut Misread(twin, signal),
                &Stimulus::brief(1),
                [None; 2],
            );
            let mismatch = report.mismatch.expect(path);
            assert_eq!((mismatch.signal.as_str(), mismatch.values[0].0.as_str()), (path, "algebraic trace"));
        }
    }
}
