//! Deep interleaving: decoders that sort a frame into its words.

use crate::common::{assert_has, bchgen, stdout};
use crate::generate::{contents, generated, manifest};

const CORE: &str = "rs:7,3 --interleave 16";

fn sorts(core: &str) -> bool {
    contents(generated(core)).contains_key("dut_sorter.v")
}

#[test]
fn a_sorted_frame_keeps_every_port_rule_with_each_option() {
    for core in [
        "rs:15,9+rs:15,11 --interleave 8 --on-fail original --tag-bits 3",
        // Messages of several lengths, one of them a single symbol.
        "rs:15,9+rs:15,1+rs:15,5 --interleave 5 --erasures --statistics",
        "rs:7,1 --interleave 16",
        "rs:7,3 --interleave 32 --width 2 --emit codeword --strict-axi",
        // A long pause between the words, and the shortest.
        "rs:15,7 --interleave 8 --word-interval 500 --no-backpressure",
        "rs:15,7 --interleave 8 --word-interval 136 --emit codeword --tag-bits 2",
        // A solver in RAM, which reads the syndromes during that pause.
        "rs:40,16 --m 8 --interleave 3 --word-interval 6000",
        "bch:31,16 --interleave 24 --width 3 --blank 2 --packed",
        "bch:31,11 --extended --mask erased --interleave 16 --on-fail original --emit codeword",
        "rs:15,7 --correct 0 --interleave 32",
        "rs:12,6 --q 13 --interleave 8 --puncture 2",
        // The next frame's first status comes as early as it can.
        "rs:2,1 --m 8 --interleave 32 --emit codeword --tag-bits 1",
    ] {
        assert!(sorts(core), "{core}");
        let report = stdout(&mut bchgen(&format!("verify {core} --no-verilator")));
        assert_has(&report, &["cycle model", "words at full rate", "PASS"]);
    }
}

#[test]
fn no_x_gets_out_of_the_memories() {
    let report =
        stdout(&mut bchgen(&format!("verify {CORE} --erasures --tag-bits 2 --no-verilator --icarus")));
    assert_has(&report, &["Icarus Verilog", "resets of a busy core", "PASS"]);
}

#[test]
fn the_datasheet_names_the_way_to_a_shorter_latency_and_it_works() {
    let folder = generated(CORE);
    let latency = manifest(&folder)["latency"].as_u64().unwrap();
    assert_has(&contents(&folder)["dut.md"], &["one after another", "A lower `--max-latency`"]);
    let quicker = contents(generated(&format!("{CORE} --max-latency {}", 2 * latency / 3)));
    assert!(!quicker.contains_key("dut_sorter.v") && !quicker["dut.md"].contains("one after another"));
}
