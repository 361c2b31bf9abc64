use bchgen_code::{Code, CodeSpec};
use bchgen_cores::{Emit, OnFail, Options, Plan, Solver};
use pretty_assertions::assert_eq;

use crate::bench::Report;
use crate::drive::{Circuit, CoreKind, Device, Frame, Interface, Signals};
use crate::model::{CycleModel, check};
use crate::stimulus::{Effort, Stimulus};

fn plan(code: &str, shape: impl Fn(&mut Options)) -> Plan {
    let mut options = Options::default();
    shape(&mut options);
    Plan::new(&[code.parse::<Code>().unwrap()], &options).unwrap()
}

/// Holds the decoder that is built for one plan to the models of another.
fn check_decoder(modelled: &Plan, built: &Plan, stimulus: &Stimulus) -> Report {
    check(modelled, CoreKind::Decoder, &built.decoder("core").unwrap(), stimulus).unwrap()
}

#[test]
fn each_kind_of_solver_has_its_named_registers_compared() {
    let iterating = ["discrepancy_q", "gamma_q", "slack_q"];
    let dividing = ["discrepancy_q", "quotient_q", "slack_q"];
    let plans = [
        (plan("bch:255,215", |_| ()), &iterating[..]),
        (plan("rs:15,9", |options| (options.width, options.erasures) = (15, true)), &iterating),
        (plan("rs:15,9", |options| (options.width, options.interleave) = (2, 4)), &dividing),
        (plan("bch:31,21", |options| options.width = 31), &[]),
        (plan("rs:63,51", |_| ()), &dividing),
    ];
    assert!(matches!(
        plans.each_ref().map(|(plan, _)| plan.solver()),
        [Solver::Folded(_), Solver::Unrolled, _, Solver::Peterson { .. }, Solver::Folded(_)]
    ));
    for (plan, inside) in &plans {
        let Report { mismatch, coverage, .. } = check_decoder(plan, plan, &Stimulus::brief(1));
        assert_eq!(mismatch, None);
        for name in ["syndrome_1_q", "locator_0", "locator_2", "term_0_q", "term_2_q"].iter().chain(*inside) {
            assert!(
                coverage.named.keys().any(|path| path.ends_with(name)),
                "no {name}: {:?}",
                coverage.named
            );
        }
    }
}

#[test]
fn a_register_of_the_schedule_that_is_missing_is_an_error() {
    for plan in [plan("bch:255,215", |_| ()), plan("rs:15,9", |options| options.width = 15)] {
        let circuit = Circuit::new(&plan.decoder("core").unwrap());
        let named = check_decoder(&plan, &plan, &Stimulus::brief(1)).coverage.named;
        assert!(named.len() > 15, "{named:?}");
        for lost in named.keys() {
            let rest = circuit.signals().list().iter().filter(|signal| signal.0 != *lost).cloned().collect();
            let error = CycleModel::new(&plan, CoreKind::Decoder, &Signals::new(rest, [])).err();
            assert!(error.is_some_and(|error| error.to_string().contains(lost)), "{lost}");
        }
    }
}

#[test]
fn a_decoder_of_another_code_differs_first_in_its_syndromes() {
    let [modelled, built] = ["0x13", "0x19"].map(|polynomial| {
        let code = CodeSpec::new("bch:15,7").polynomial(polynomial).resolve().unwrap();
        Plan::new(&[code], &Options::default()).unwrap()
    });
    let mismatch = check_decoder(&modelled, &built, &Stimulus::brief(1)).mismatch.unwrap();
    assert!(mismatch.signal.starts_with("syndrome.syndrome_"), "{mismatch}");
    assert_eq!(mismatch.values[0].0, "cycle model");
}

#[test]
fn right_answers_at_the_wrong_time_are_a_mismatch() {
    let modelled = plan("bch:15,7", |_| ());
    let later = plan("bch:15,7", |options| options.on_fail = OnFail::Original);
    let mismatch = check_decoder(&modelled, &later, &Stimulus::brief(1)).mismatch.unwrap();
    // The first word goes in on clock 1, behind the reset.
    assert_eq!((&*mismatch.signal, mismatch.clock), ("m_axis_tvalid", 1 + modelled.latency(0) as u64));
}

#[test]
fn the_briefest_run_has_every_number_of_errors_and_every_kind_of_traffic() {
    let plan = plan("bch:100,72", |options| options.width = 4);
    for seed in 0..8 {
        let coverage = check_decoder(&plan, &plan, &Stimulus::brief(seed)).coverage;
        assert_eq!(coverage.error_counts(), "0 to 6");
        for kind in ["root in the shortened region", "zero first discrepancy", "cut short by tlast"] {
            assert!(coverage.kinds.contains_key(kind), "seed {seed}: no {kind}");
        }
        let traffic = [
            "beats refused",
            "resets of a busy core",
            "sink stalls",
            "source pauses within a word",
            "words at full rate",
            "words ended by count alone",
        ];
        assert_eq!(coverage.traffic.into_keys().collect::<Vec<_>>(), traffic, "seed {seed}");
    }
}

#[test]
fn a_longer_run_meets_the_same_mismatch() {
    let modelled = plan("rs:15,11", |_| ());
    let module = modelled.decoder("core").unwrap();
    let mut late = 0;
    for fault in bchgen_rtl::faults(&module).iter().step_by(37) {
        let mutant = fault.plant(&module);
        let run =
            |effort| check(&modelled, CoreKind::Decoder, &mutant, &Stimulus { effort, ..Stimulus::brief(3) });
        if let Some(mismatch) = run(Effort::Clocks(0)).unwrap().mismatch {
            late += usize::from(mismatch.clock > 30);
            assert_eq!(run(Effort::Clocks(1 << 20)).unwrap().mismatch, Some(mismatch), "{fault}");
        }
    }
    assert!(late > 0);
}

/// The plan of `codes`, which are joined by `+`, with one change to each and one to the options.
fn plan_of(codes: &str, spec: fn(CodeSpec) -> CodeSpec, shape: fn(&mut Options)) -> Plan {
    let codes: Vec<_> = codes.split('+').map(|code| spec(CodeSpec::new(code)).resolve().unwrap()).collect();
    let mut options = Options::default();
    shape(&mut options);
    Plan::new(&codes, &options).unwrap()
}

#[test]
fn every_form_of_core_comes_to_rest() {
    let any_length: fn(CodeSpec) -> CodeSpec = |spec| spec.variable_length(true);
    let plans = [
        plan_of("bch:63,39", |spec| spec, |o| o.width = 8),
        plan_of("bch:15,5", |spec| spec.extended(true), |o| o.no_backpressure = true),
        plan_of("rs:15,9", |spec| spec, |o| (o.erasures, o.word_interval) = (true, Some(400))),
        plan_of("rs:15,9", |spec| spec, |o| (o.interleave, o.statistics, o.emit) = (3, true, Emit::Errors)),
        plan_of("rs:15,9+rs:12,8", |spec| spec, |o| (o.interleave, o.tag_bits) = (2, Some(3))),
        plan_of("rs:15,9", any_length, |o| (o.interleave, o.on_fail) = (2, OnFail::Original)),
        plan_of("rs:15,11", any_length, |o| o.width = 2),
        plan_of("rs:15,11", |spec| spec.correct(0), |o| (o.interleave, o.emit) = (2, Emit::Errors)),
        plan_of("rs:63,47", |spec| spec, |o| o.interleave = 8),
        plan_of(
            "bch:7,4",
            |spec| spec,
            |o| {
                (o.width, o.packed, o.statistics, o.on_fail) = (2, true, true, OnFail::Original);
            },
        ),
    ];
    for plan in &plans {
        for (core, module) in [(CoreKind::Encoder, plan.encoder("x")), (CoreKind::Decoder, plan.decoder("x"))]
        {
            let report = check(plan, core, &module.unwrap(), &Stimulus::brief(1)).unwrap();
            assert_eq!(report.mismatch, None, "{:?}", plan.options());
        }
    }
}

#[test]
fn a_search_that_runs_on_without_a_word_is_a_mismatch() {
    let plan = plan("rs:15,9", |_| ());
    let module = plan.decoder("core").unwrap();
    let is_sleepless =
        |text: String| text.starts_with("core_decoder.searching") && text.ends_with("stuck at 1");
    let fault =
        bchgen_rtl::faults(&module).into_iter().find(|fault| is_sleepless(fault.to_string())).unwrap();
    let mut word = vec![0; 15];
    word[3] = 1;
    let given = vec![Frame::new(&Interface::planned(&plan, CoreKind::Decoder), word, &[])];
    let stimulus = Stimulus { seed: 1, effort: Effort::Words(0), given };
    let mismatch =
        check(&plan, CoreKind::Decoder, &fault.plant(&module), &stimulus).unwrap().mismatch.unwrap();
    assert!(mismatch.signal.starts_with("chien."), "{mismatch}");
    assert_eq!(mismatch.values[0].1, "no change in an idle core");
}

#[test]
fn lanes_that_share_a_divider_keep_up_with_bursts() {
    let plans = [
        plan_of("ethernet-kr4", |spec| spec, |o| o.width = 8),
        plan_of("rs:128,96", |spec| spec.m(8), |o| o.width = 8),
        plan_of("rs:60,52", |spec| spec.m(8).puncture(2), |o| (o.width, o.on_fail) = (9, OnFail::Original)),
        plan_of("rs:48,40+rs:30,26", |spec| spec.m(8), |o| (o.width, o.interleave) = (16, 2)),
        plan_of("rs:50,44", |spec| spec.m(13), |o| (o.width, o.packed) = (4, true)),
    ];
    for plan in &plans {
        let circuit = Circuit::new(&plan.decoder("core").unwrap());
        assert!(circuit.signals().list().iter().any(|signal| signal.0.ends_with("pending_q")), "{plan:?}");
        let Report { mismatch, coverage, .. } = check_decoder(plan, plan, &Stimulus::brief(1));
        assert_eq!(mismatch, None);
        assert!(coverage.kinds.contains_key("burst beside another word"));
    }
}
