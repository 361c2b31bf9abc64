//! What the plan chooses and refuses. That the circuits are right is `bchgen-verify`'s to show.

use bchgen_code::Code;
use bchgen_cores::{Folding, LaneOrder, OnFail, Options, Plan, Solver};
use pretty_assertions::assert_eq;

fn plan(codes: &str, set: impl FnOnce(&mut Options)) -> Result<Plan, String> {
    let codes: Vec<Code> = codes.split('+').map(|code| code.parse().unwrap()).collect();
    let mut options = Options::default();
    set(&mut options);
    Plan::new(&codes, &options).map_err(|error| error.to_string())
}

fn folding(plan: &Plan) -> Folding {
    match plan.solver() {
        Solver::Folded(folding) => folding,
        other => panic!("{other:?} is not folded"),
    }
}

#[test]
fn the_solver_folds_to_the_time_that_a_word_gives_it() {
    let cells = |codes, width| folding(&plan(codes, |options| options.width = width).unwrap()).cells;
    assert_eq!([cells("nand-512-t8", 8), cells("dvb-t", 1), cells("dvb-t", 4)], [1, 2, 8]);
    assert!(folding(&plan("dvb-t", |_| ()).unwrap()).divides);

    let wide = plan("ethernet-kp4", |options| options.width = 32).unwrap();
    assert_eq!((wide.word_interval(0), folding(&wide).sections(&wide.equation())), (17, vec![8, 8, 8, 6]));
    assert_eq!(plan("rs:40,32", |options| options.width = 40).unwrap().solver(), Solver::Unrolled);
    assert!(matches!(plan("bch:15,5", |_| ()).unwrap().solver(), Solver::Peterson { .. }));
}

#[test]
fn a_packed_solver_has_all_the_time_that_the_port_leaves() {
    // A word is 25.5 beats, and the ends of two are never nearer than 25.
    let solver = |packed| plan("dvb-t", |o| (o.width, o.packed) = (8, packed)).unwrap().solver();
    assert_eq!(solver(true), solver(false));
}

#[test]
fn a_longer_interval_folds_further_and_is_kept() {
    for interval in [204, 300, 500, 1000, 10_000] {
        let plan = plan("dvb-t", |options| options.word_interval = Some(interval)).unwrap();
        assert!((204..=interval).contains(&plan.word_interval(0)));
        assert_eq!(folding(&plan).cells == 1, interval >= 500);
        assert_eq!(folding(&plan).in_ram, interval > 204, "{interval}");
        assert!(204 + plan.pause() <= plan.word_interval(0));
    }
}

#[test]
fn the_least_latency_that_a_refusal_names_can_be_had() {
    for code in ["dvb-t", "bch:255,223", "bch:15,7", "rs:15,9+rs:12,10"] {
        let bounded = |latency| plan(code, |options| options.max_latency = Some(latency));
        let refusal = bounded(1).unwrap_err();
        let least: usize =
            refusal.split("--max-latency ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert_eq!(bounded(least).unwrap().latency(0), least);
        assert!(bounded(least - 1).is_err());
    }
}

#[test]
fn a_looser_bound_on_the_latency_never_gives_a_larger_solver() {
    let multipliers = |bound| {
        let plan = plan("rs:63,47", |options| options.max_latency = Some(bound)).ok()?;
        let Solver::Folded(folding) = plan.solver() else { return Some(usize::MAX) };
        Some(folding.cells * if folding.divides { 1 } else { 2 })
    };
    let counts: Vec<_> = (70..140).filter_map(multipliers).collect();
    assert!(counts.is_sorted_by(|a, b| a >= b) && counts.first() > counts.last(), "{counts:?}");

    // The quickest solver of this code is past the limit of size.
    let bounded = |bound| plan("rs:1023,923", |options| options.max_latency = Some(bound));
    assert!([1, 1130].iter().all(|&bound| bounded(bound).unwrap_err().contains("least possible is 1131,")));
    assert!((1131..1136).all(|bound| bounded(bound).is_ok()));
}

#[test]
fn ram_is_not_spent_freely_to_save_logic() {
    let has_shared_divider = |code, width| {
        let decoder = plan(code, |options| options.width = width).unwrap().decoder("dut").unwrap();
        bchgen_rtl::verilog(&decoder, &[]).iter().any(|(_, text)| text.contains("waiting_sums"))
    };
    assert!(has_shared_divider("rs:255,247", 8) && has_shared_divider("ethernet-kr4", 8));
    // Only with a divider for each lane do these fit an HX8K.
    assert!(!has_shared_divider("rs:255,247", 16) && !has_shared_divider("dvb-t", 12));
    let in_ram =
        |interval| folding(&plan("rs:255,223", |o| o.word_interval = Some(interval)).unwrap()).in_ram;
    assert_eq!([in_ram(300), in_ram(500)], [false, true]);
}

#[test]
fn a_wider_beat_is_advised_only_where_it_meets_the_latency() {
    let bounded = |code, width, bound| plan(code, |o| (o.width, o.max_latency) = (width, Some(bound)));
    let refusal = bounded("dvb-t", 1, 100).unwrap_err();
    let advised = refusal.rsplit("or use --width ").next().unwrap().parse().expect(&refusal);
    assert!(bounded("dvb-t", advised, 100).is_ok() && bounded("dvb-t", advised / 2, 100).is_err());
    assert!(!bounded("dvb-t", 1, 2).unwrap_err().contains("--width"));
    let refusal = bounded("secded-72-64", 72, 2).unwrap_err();
    assert!(refusal.contains("--combinational") && !refusal.contains("--width"), "{refusal}");
}

#[test]
fn the_widths_that_suit_the_interleaving_are_named_on_both_sides() {
    for (width, advice) in [(40, "32 or --width 48"), (6, "4 or --width 8"), (1020, "1008 or --width 1024")] {
        let refusal = plan("otn-g709", |o| (o.interleave, o.width) = (16, width)).unwrap_err();
        assert!(refusal.ends_with(&format!("try --width {advice}")), "{refusal}");
    }
    assert!(
        plan("otn-g709", |o| (o.interleave, o.width) = (5, 1023)).unwrap_err().ends_with("try --width 1020")
    );
}

#[test]
fn a_refusal_names_the_fix() {
    type Setting = fn(&mut Options);
    let cases: [(&str, Setting, &str); 12] = [
        ("bch:15,7", |options| options.width = 0, "--width must be from 1 to 15"),
        ("bch:15,7", |options| options.width = 16, "--width must be from 1 to 15"),
        ("bch:15,7", |options| options.word_interval = Some(14), "allow 15 or more"),
        ("bch:15,7", |options| options.lane_order = Some(LaneOrder::Bytes), "first-low or first-high"),
        ("bch:15,7", |options| (options.interleave, options.width) = (4, 6), "try --width 4"),
        ("bch:15,7", |options| options.syndrome = true, "add --combinational or --stages"),
        ("bch:15,7", |options| options.stages = Some(0), "give --combinational"),
        ("rs:65535,65531", |options| options.interleave = 17, "--interleave 16 or less"),
        ("bch:15,7+bch:31,21", |_| (), "give them one field"),
        ("rs:15,9+rs:12,10", |options| options.width = 12, "a --width below 12"),
        ("rs:255,127", |options| options.width = 255, "with --word-interval"),
        ("bch:65535,1", |_| (), "no --word-interval makes it small enough"),
    ];
    for (code, set, fix) in cases {
        let refusal = plan(code, set).unwrap_err();
        assert!(refusal.contains(fix), "{code}: {refusal}");
    }
}

#[test]
fn a_core_without_a_clock_does_not_speak_of_steps_or_beats() {
    for code in ["secded-72-64", "dected-79-64", "bch:15,1", "rs:7,3", "rs:7,5"] {
        let plan = plan(code, |options| options.combinational = true).unwrap();
        for top in [plan.encoder("dut"), plan.decoder("dut")] {
            for (name, text) in bchgen_rtl::verilog(&top.unwrap(), &[]) {
                let words: Vec<_> = text.split(|c: char| !c.is_alphanumeric()).collect();
                for word in ["step", "steps", "beat", "done", "loaded", "Horner"] {
                    assert!(!words.contains(&word), "{name} of {code} has `{word}`");
                }
            }
        }
    }
}

/// The decoder's and the encoder's Verilog in every form, without its comments.
fn code_of_every_form() -> Vec<(String, String)> {
    type Setting = fn(&mut Options);
    let forms: [(&str, Setting); 9] = [
        ("dvb-t", |_| ()),
        ("bch:255,223", |_| ()),
        ("nand-512-t8", |options| options.width = 8),
        ("rs:15,9", |options| {
            (options.width, options.erasures, options.on_fail) = (4, true, OnFail::Original)
        }),
        ("rs:15,11", |options| (options.width, options.interleave) = (4, 2)),
        ("rs:15,9+rs:12,10", |_| ()),
        ("rs:15,9", |options| options.width = 15),
        ("secded-72-64", |options| options.combinational = true),
        ("rs:15,11", |options| options.combinational = true),
    ];
    let files = |(code, set): (&str, Setting)| {
        let plan = plan(code, set).unwrap();
        let files =
            [plan.encoder("dut"), plan.decoder("dut")].map(|top| bchgen_rtl::verilog(&top.unwrap(), &[]));
        let bare = |text: String| {
            text.lines().flat_map(|line| line.split("//").next()).collect::<Vec<_>>().join("\n")
        };
        files
            .concat()
            .into_iter()
            .map(|(name, text)| (format!("{name} of {code}"), bare(text)))
            .collect::<Vec<_>>()
    };
    forms.into_iter().flat_map(files).collect()
}

#[test]
fn every_wire_has_a_name_that_a_unit_chose() {
    let invented = ["bits", "choice", "condition", "difference", "mapped", "masked", "merged", "operand"];
    for (file, code) in code_of_every_form() {
        let declarations = code.lines().filter(|line| line.starts_with("  wire "));
        for name in declarations.filter_map(|line| line.split([';', '=']).next()?.split_whitespace().last()) {
            assert!(!name.split('_').any(|part| invented.contains(&part)), "{file} has `{name}`");
        }
    }
}

#[test]
fn enables_are_conditions_and_reversals_are_loops() {
    // The encoder's framer says in its header why it, and a flag of the encoder's top level, are written otherwise.
    let is_exempt = |file: &str| file.contains("encoder_framer") || file.starts_with("dut_encoder of ");
    for (file, code) in code_of_every_form().into_iter().filter(|(file, _)| !is_exempt(file)) {
        for idiom in ["(!run && ", "(!(run && ", "{run && ", "[0], received[1]", "[0], s_axis_tdata[1]"] {
            assert!(!code.contains(idiom), "{file} has `{idiom}`");
        }
    }
}

#[test]
fn a_plain_binary_core_has_nothing_of_the_features_that_it_does_not_use() {
    let plan = plan("nand-512-t8", |options| options.width = 8).unwrap();
    let files = bchgen_rtl::verilog(&plan.decoder("dut").unwrap(), &[]);
    let names: Vec<_> = files.iter().map(|(name, _)| name.trim_start_matches("dut_")).collect();
    for unit in ["forney", "scaler", "gather", "holdback", "gf_inverse"] {
        assert!(!names.contains(&unit), "{unit} is there");
    }
    for (name, text) in &files {
        for signal in ["erasure", "takes_erasure", "extension", "xor_mask", "last_slot", "_slot", "code_q"] {
            assert!(!text.contains(signal), "{name} has {signal}");
        }
    }
}

#[test]
fn a_frame_is_sorted_where_that_is_smaller_and_no_option_rules_it_out() {
    type Setting = fn(&mut Options);
    let cases: [(&str, usize, Setting, bool); 10] = [
        ("ccsds-223", 5, |_| (), true),
        ("ccsds-223+ccsds-239", 5, |_| (), true),
        ("otn-g709", 16, |options| options.width = 4, true),
        ("otn-g709", 16, |options| options.width = 16, false),
        // Few registers to save, and a long word to store.
        ("rs:7,3", 2, |_| (), false),
        ("bch:8191,8165", 4, |_| (), false),
        ("ccsds-223", 5, |options| options.max_latency = Some(2500), false),
        ("ccsds-223", 5, |options| options.max_latency = Some(4000), true),
        ("ccsds-223", 5, |options| options.emit = bchgen_cores::Emit::Errors, false),
        ("rs:255,223+rs:200,180", 5, |_| (), false),
    ];
    for (index, (code, depth, set, sorts)) in cases.into_iter().enumerate() {
        let plan = plan(code, |options| {
            options.interleave = depth;
            set(options);
        })
        .unwrap();
        assert_eq!(plan.sorts(), sorts, "case {index}");
        assert!(plan.options().max_latency.is_none_or(|bound| plan.latency(0) <= bound), "case {index}");
    }
}

#[test]
fn a_sorted_frame_passes_the_datapath_of_a_single_word_at_the_full_rate() {
    let (single, sorted) =
        (plan("ccsds-223", |_| ()).unwrap(), plan("ccsds-223", |o| o.interleave = 5).unwrap());
    assert_eq!(sorted.word_interval(0), 5 * 255);
    let [single, sorted] =
        [single, sorted].map(|plan| bchgen_rtl::verilog(&plan.decoder("dut").unwrap(), &[]));
    let differing: Vec<_> = sorted.iter().filter(|file| !single.contains(file)).map(|file| &file.0).collect();
    assert_eq!(
        differing,
        ["dut_decoder_framer", "dut_sorter", "dut_weaver", "dut_decoder_skid", "dut_decoder"]
    );
}

#[test]
fn wide_lanes_share_a_divider_unless_the_latency_forbids() {
    let shares = |codes, width, max_latency| {
        let plan =
            plan(codes, |options| (options.width, options.max_latency) = (width, max_latency)).unwrap();
        let files = bchgen_rtl::verilog(&plan.decoder("x").unwrap(), &[]);
        let forney = files.into_iter().find(|(name, _)| name == "x_forney").unwrap().1;
        (forney.matches("x_gf_inverse ").count() == 1, plan.latency(0))
    };
    assert!(shares("ethernet-kr4", 8, None).0);
    assert_eq!(shares("ethernet-kr4", 8, Some(132)), (false, 132));
    assert!(!shares("dvb-t", 2, None).0);
    // A word has fewer beats than roots.
    assert!(!shares("rs:255,223", 32, None).0);
}
