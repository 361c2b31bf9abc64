//! A one-bit repetition "encoder" is enough to hold the outside simulators to account.

use std::sync::Arc;

use bchgen_rtl::{Expr, Module, ModuleBuilder};
use pretty_assertions::assert_eq;

use crate::bench::{Bench, Report};
use crate::drive::{Circuit, CoreKind, Interface, Promise};
use crate::outside::Verilog;
use crate::stimulus::Stimulus;

/// Takes a message of the (3,1) code on every other clock at most, and keeps its codeword in a submodule.
fn repeater() -> Arc<Module> {
    let mut m = ModuleBuilder::new("holder", "");
    let (load, bit) = (m.input("load", 1, ""), m.input("value", 1, ""));
    let word = m.register("word_q", 3);
    m.when(&word, &load, bit.repeat(3));
    m.output("word", &word, "");
    let holder = m.finish().unwrap();

    let mut m = ModuleBuilder::new("repeater", "");
    let (data, valid) = (m.input("s_axis_tdata", 3, ""), m.input("s_axis_tvalid", 1, ""));
    let (_, ready) = (m.input("s_axis_tlast", 1, ""), m.input("m_axis_tready", 1, ""));
    let full = m.register("full_q", 1);
    m.reset_to(&full, Expr::zero(1));
    m.drive(&full, full.select(&!&ready, &valid));
    let held = m.instance("store", &holder, [("load", !&full), ("value", data.bit(0))]);
    m.output("s_axis_tready", !&full, "");
    m.output("m_axis_tvalid", &full, "");
    m.output("m_axis_tlast", Expr::constant(1, 1), "");
    m.output("m_axis_tdata", held.output("word"), "");
    m.finish().unwrap()
}

fn run(edit: impl Fn(String) -> String, attach: impl for<'a> Fn(&mut Bench<'a>, &'a Verilog)) -> Report {
    let interface = Interface {
        core: CoreKind::Encoder,
        codes: vec!["bch:3,1".parse().unwrap()],
        promises: vec![Promise { latency: Some(1), interval: 2, least_interval: None }],
        lanes: vec![0, 1, 2],
        interleave: 1,
        emits_codeword: true,
        parity_only: false,
        index_bits: 0,
        keeps_original: false,
        erasures: false,
        status_bits: 0,
        status_fields: Vec::new(),
        tag_bits: 0,
        backpressure: true,
        strict_axi: false,
        packed: false,
        whole_words: false,
        stages: 0,
        syndrome: false,
        leeway: None,
    };
    let module = repeater();
    let texts = bchgen_rtl::verilog(&module, &[]).into_iter().map(|(name, text)| (name + ".v", edit(text)));
    let verilog = Verilog::from_texts(&texts.collect::<Vec<_>>(), "repeater").unwrap();
    let mut circuit = Circuit::new(&module);
    let mut bench = Bench::new(&interface, &mut circuit).unwrap();
    attach(&mut bench, &verilog);
    bench.run(&Stimulus::brief(1)).unwrap()
}

#[test]
fn both_simulators_agree_with_a_right_core_though_a_register_is_renamed() {
    let report = run(
        |text| text.replace("full_q", "busy_q"),
        |bench, verilog| {
            bench.verilator(verilog).icarus(verilog);
        },
    );
    assert_eq!(report.mismatch, None);
    assert_eq!((report.registers, report.absent), (1, vec!["full_q".to_string()]));
}

#[test]
fn icarus_finds_the_register_that_reset_leaves_unknown() {
    let report = run(
        |text| text.replace("full_q <= 1'b0", "full_q <= full_q ^ full_q"),
        |bench, verilog| {
            bench.icarus(verilog);
        },
    );
    let mismatch = report.mismatch.unwrap();
    assert_eq!((mismatch.clock, &*mismatch.signal, &*mismatch.values[1].1), (1, "s_axis_tready", "1'bx"));
}
