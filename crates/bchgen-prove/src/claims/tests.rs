//! Each kind of claim holds of sound cores, and fails for a fault that is planted in their Verilog.

use std::sync::Arc;
use std::time::Duration;

use bchgen_code::CodeSpec;
use bchgen_cores::{OnFail, Options, Plan};
use bchgen_rtl::{Module, faults, verilog};
use pretty_assertions::assert_eq;

use super::*;
use crate::equivalence;
use crate::mutation::{Detection, Mutation};

const LIMIT: Duration = Duration::from_secs(600);

fn plan(codes: &[CodeSpec], change: impl Fn(&mut Options)) -> Plan {
    let mut options = Options::default();
    change(&mut options);
    Plan::new(&codes.iter().map(|code| code.resolve().unwrap()).collect::<Vec<_>>(), &options).unwrap()
}

fn plain(name: &str) -> Plan {
    plan(&[CodeSpec::new(name)], |_| {})
}

/// The claims about a plan's cores, named `x`, once `edit` has been at each module's name and text.
fn claims(
    plan: &Plan,
    tiers: &[Tier],
    cores: [Arc<Module>; 2],
    edit: impl Fn(&str, String) -> String,
) -> Vec<Claim> {
    let modules = cores.iter().flat_map(|core| verilog(core, &[]));
    let texts: std::collections::BTreeMap<_, _> =
        modules.map(|(name, text)| (format!("{name}.v"), edit(&name, text))).collect();
    let verilog = Verilog::from_texts(&Vec::from_iter(texts), "x").unwrap();
    let [encoder, decoder] =
        [CoreKind::Encoder, CoreKind::Decoder].map(|core| Interface::planned(plan, core));
    prove(
        &Subject { name: "x", verilog: &verilog, encoder, decoder, inside: Inside::Planned(plan) },
        tiers,
        LIMIT,
        &mut |_| (),
    )
    .unwrap()
}

fn cores(plan: &Plan) -> [Arc<Module>; 2] {
    [plan.encoder("x").unwrap(), plan.decoder("x").unwrap()]
}

/// The claims that are not proved, each with its fault or its reason.
fn failures(claims: &[Claim]) -> Vec<String> {
    let describe = |claim: &Claim| match &claim.verdict {
        Verdict::Proved(_) => None,
        Verdict::Refuted(counterexample) => {
            Some(format!("{}; refuted {}", claim.statement, counterexample.fault))
        }
        Verdict::Open(reason) => Some(format!("{}; open: {reason}", claim.statement)),
        Verdict::NotAttempted(_) => Some(format!("{}; not attempted", claim.statement)),
    };
    claims.iter().filter_map(describe).collect()
}

#[track_caller]
fn assert_refuted(claims: &[Claim], statement: &str) {
    let failures = failures(claims);
    let is_it = |failure: &String| failure.starts_with(statement) && failure.contains("; refuted");
    assert!(failures.iter().any(is_it), "{statement:?} is not refuted among {failures:#?}");
}

/// The claims of a tier with a fault in the cores: the last whose description has this start and this end.
fn planted(plan: &Plan, tier: Tier, start: &str, end: &str) -> Vec<Claim> {
    let mut found = false;
    let cores = cores(plan).map(|core| {
        let is_chosen = |text: String| text.starts_with(start) && text.ends_with(end);
        let fault = faults(&core).into_iter().rfind(|fault| is_chosen(fault.to_string()));
        found |= fault.is_some();
        fault.map_or(core.clone(), |fault| fault.plant(&core))
    });
    assert!(found, "there is no fault {start} ... {end}");
    claims(plan, &[tier], cores, |_, text| text)
}

/// The claims of a tier once `old` has become `new` in one module's text.
fn edited(plan: &Plan, tier: Tier, module: &str, old: &str, new: &str) -> Vec<Claim> {
    claims(plan, &[tier], cores(plan), |name, text| {
        assert!(name != module || text.contains(old), "no {old:?} in {text}");
        if name == module { text.replace(old, new) } else { text }
    })
}

#[test]
fn every_claim_holds_of_each_form_of_core() {
    let plans = [
        plan(&[CodeSpec::new("bch:15,5").extended(true).mask("erased")], |options| {
            (options.width, options.on_fail) = (3, OnFail::Original);
        }),
        plan(&[CodeSpec::new("rs:3,1")], |options| options.erasures = true),
        plan(&[CodeSpec::new("rs:7,3")], |options| options.interleave = 2),
        plan(&[CodeSpec::new("bch:15,7"), CodeSpec::new("bch:15,5")], |options| options.width = 2),
        plan(&[CodeSpec::new("bch:15,5")], |options| options.combinational = true),
        plan(&[CodeSpec::new("bch:15,7")], |options| options.combinational = true),
    ];
    for (plan, least) in plans.iter().zip([20, 20, 19, 19, 6, 3]) {
        let claims = claims(plan, &Tier::ALL, cores(plan), |_, text| text);
        assert_eq!(failures(&claims), [""; 0]);
        assert!(claims.len() >= least, "{}", claims.len());
    }
}

#[test]
fn the_algebra_is_proved_where_a_beat_holds_all_of_the_parity() {
    for (code, width) in [("rs:15,11", 5), ("bch:31,26", 8), ("rs:7,6", 1)] {
        let plan = plan(&[CodeSpec::new(code)], |options| options.width = width);
        let claims = claims(&plan, &[Tier::Algebra], cores(&plan), |_, text| text);
        assert_eq!(failures(&claims), [""; 0], "{code}");
        assert!(claims.iter().any(|claim| claim.statement.starts_with("remainder")), "{code}");
    }
}

#[test]
fn a_wrong_bit_in_any_map_is_refuted() {
    let plan = plan(&[CodeSpec::new("rs:15,11")], |options| options.width = 2);
    let faults = [
        ("x_gf_mul.product", "bit 3 stuck at 0", "gf_mul"),
        ("x_gf_reduce.", "row 1, column 5 flipped", "gf_reduce"),
        ("x_gf_inverse.", "bit 2 of table entry 9 flipped", "gf_inverse"),
        ("x_syndrome.syndrome_3_moved", "row 0, column 0 flipped", "syndrome: each beat"),
        ("x_chien.term_0_moved", "row 0, column 0 flipped", "chien: each term"),
        ("x_chien.even", "row 0, column 0 flipped", "chien: in each lane"),
        ("x_remainder.tap", "row 0, column 0 flipped", "remainder"),
    ];
    for (start, end, statement) in faults {
        let claims = planted(&plan, Tier::Algebra, start, end);
        assert_refuted(&claims, statement);
        assert_eq!(failures(&claims).len(), 1, "{start}");
    }
    let claims = planted(&plain("bch:31,11"), Tier::Algebra, "x_syndrome.syndrome_2", "bit 0 inverted");
    assert_refuted(&claims, "syndrome: each one without a register");
}

#[test]
fn a_wrong_bit_in_a_multiplier_of_a_slow_solver_is_refuted() {
    let code = [CodeSpec::new("rs:63,43").m(8)];
    for (interval, wire, statement) in [
        (290, "x_gf_mul_shared.sum_1", "gf_mul_shared"),
        (290, "x_gf_mul_step.unreduced", "gf_mul_step"),
        (9000, "x_gf_mul_step.product_1", "gf_mul_step"),
    ] {
        let plan = plan(&code, |options| options.word_interval = Some(interval));
        let claims = planted(&plan, Tier::Algebra, wire, "bit 3 stuck at 0");
        assert_refuted(&claims, statement);
        assert_eq!(failures(&claims).len(), 1, "{wire}");
    }
}

#[test]
fn a_wrong_rotator_is_refuted() {
    let plan = plain("rs:31,23");
    assert_eq!(failures(&claims(&plan, &[Tier::Algebra], cores(&plan), |_, text| text)), [""; 0]);
    for register in ["opening_q", "offset_q", "second_q"] {
        let claims = planted(&plan, Tier::Algebra, &format!("x_rotator.{register}, condition"), "stuck at 1");
        assert_refuted(&claims, "rotator");
    }
}

#[test]
fn a_broken_rule_of_the_streams_is_refuted() {
    let plan = plain("bch:15,7");
    let faults = [
        ("x_decoder_skid.m_data_q, condition", "stuck at 1", "decoder: a beat stays"),
        ("x_encoder_skid.spare_data_q, condition", "stuck at 1", "encoder_skid: no beat is lost"),
        ("x_chien.term_0_q, condition", "stuck at 1", "decoder: a stall"),
        ("x_buffer.read_address_q, next value", "bit 5 stuck at 0", "buffer: beats leave"),
        ("x_decoder.buffer, input read", "stuck at 0", "buffer: never read"),
        ("x_decoder.buffer, input write:", "stuck at 0", "buffer: never read"),
    ];
    for (start, end, statement) in faults {
        assert_refuted(&planted(&plan, Tier::Control, start, end), statement);
    }
    let claims = edited(&plan, Tier::Control, "x_encoder_skid", "= m_valid_q;", "= m_valid_q & m_ready;");
    assert_refuted(&claims, "encoder: no output depends");
}

fn sorted(codes: &[&str]) -> Plan {
    let plan = plan(&codes.iter().map(|&code| CodeSpec::new(code)).collect::<Vec<_>>(), |options| {
        options.interleave = 12
    });
    assert!(plan.sorts());
    plan
}

#[test]
fn the_units_of_a_decoder_that_sorts_are_proved() {
    let plan = sorted(&["rs:7,1", "rs:7,3"]);
    let claims = claims(&plan, &[Tier::Algebra, Tier::Control], cores(&plan), |_, text| text);
    assert_eq!(failures(&claims), [""; 0]);
    for unit in ["sorter", "weaver", "buffer: never read"] {
        assert!(claims.iter().any(|claim| claim.statement.starts_with(unit)), "{unit}");
    }
}

#[test]
fn a_beat_that_is_sorted_or_woven_wrongly_is_refuted() {
    let plan = sorted(&["rs:7,1"]);
    let faults = [
        ("x_sorter.write_slot_q, next value", "bit 1 stuck at 0", "sorter"),
        ("x_sorter.read_half_q, next value", "stuck at 0", "sorter"),
        ("x_sorter.first_q, next value", "stuck at 1", "sorter"),
        ("x_weaver.read_slot_is_last_q, next value", "stuck at 0", "weaver"),
        ("x_weaver.data_q, next value", "bit 2 stuck at 0", "weaver"),
    ];
    for (start, end, statement) in faults {
        assert_refuted(&planted(&plan, Tier::Control, start, end), statement);
    }
}

#[test]
fn a_word_that_comes_out_wrong_is_refuted() {
    let plan = plain("bch:15,5");
    let faults = [
        ("x_encoder_framer.message_q, next value", "stuck at 1", "encoder"),
        // Only three errors reach the last coefficient.
        ("x_decoder.chien, input locator_3", "bit 2 stuck at 0", "decoder"),
        // Here the message no longer cancels.
        ("x_decoder.corrected", "Or in place of Xor", "decoder"),
    ];
    for (start, end, statement) in faults {
        assert_refuted(&planted(&plan, Tier::Words, start, end), statement);
    }
}

#[test]
fn sat_decides_where_the_message_does_not_cancel() {
    // The same value, behind gates that hide it.
    let (old, new) = ("= read_data_q;", "= (read_data_q & write_data) | (read_data_q & ~write_data);");
    let claims = edited(&plain("bch:7,4"), Tier::Words, "x_buffer", old, new);
    assert!(
        matches!(&claims[1].verdict, Verdict::Proved(method) if method == "SAT"),
        "{:?}",
        failures(&claims)
    );
}

#[test]
fn what_cannot_be_modelled_is_not_called_proved() {
    let claims = edited(&plain("bch:7,4"), Tier::Words, "x_chien", "posedge clk", "negedge clk");
    assert!(failures(&claims)[0].contains("which the proofs do not model"));
}

#[test]
fn a_mutant_is_harmless_only_if_that_is_proved() {
    let plan = plain("bch:7,4");
    let encoder = plan.encoder("x").unwrap();
    let is_chosen = |text: String| text == "x_encoder_skid.spare_data_q, condition 1: bit 0 inverted";
    let faults: Vec<_> = faults(&encoder).into_iter().filter(|fault| is_chosen(fault.to_string())).collect();
    let detections = Mutation::new(&plan, CoreKind::Encoder, encoder.clone()).judge(&faults, LIMIT).unwrap();
    assert_eq!(detections, [Detection::Caught]);

    let (interface, deadline) = (Interface::planned(&plan, CoreKind::Encoder), Deadline::after(LIMIT));
    let read = |module: &Arc<Module>| equivalence::read(module, deadline).unwrap();
    let original = read(&encoder);
    let compare = |other: &Netlist| equivalence::compare(&interface, &original, other, deadline).unwrap();
    assert!(matches!(compare(&original), Verdict::Proved(_)));
    assert!(matches!(compare(&read(&faults[0].plant(&encoder))), Verdict::Refuted(_)));
}
