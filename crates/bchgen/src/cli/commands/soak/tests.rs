//! The sweep is held to the command line, and each thing that names a core to the sweep's cores.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::sync::LazyLock;

use bchgen_host::files::Checksums;
use bchgen_verify::Configuration;
use clap::{Args, Command, FromArgMatches};
use pretty_assertions::assert_eq;

use super::{design, features};
use crate::cli::core_args::CoreArgs;
use crate::design::manifest::{self, Folder};
use crate::design::{Design, check_name};

/// A command spells the first three as `bch:N,K` and a generator as its field and roots. The last changes no core.
const NEVER_SPELT: [&str; 5] = ["n", "k", "t", "generator", "quiet"];

const SEEDS: u64 = 800;

static DRAWN: LazyLock<Vec<Configuration>> = LazyLock::new(|| {
    (1..=SEEDS).map(|seed| bchgen_verify::configuration(seed, &mut |tried| design(tried).is_ok())).collect()
});

fn designs() -> impl Iterator<Item = Design> {
    DRAWN.iter().map(|drawn| design(drawn).unwrap())
}

fn command_line() -> Command {
    CoreArgs::augment_args(Command::new("bchgen").no_binary_name(true))
}

/// The flags, and the values of choices, that the command line has and none of `drawn` has.
fn never_drawn<'a>(drawn: impl Iterator<Item = &'a Configuration>) -> Vec<String> {
    let mut found = BTreeSet::new();
    for drawn in drawn {
        found.extend(design(drawn).unwrap().arguments());
        let choice =
            |flag: &bchgen_cores::Flag| Some(format!("--{} {}", flag.long, flag.get(&drawn.options)?));
        found.extend(bchgen_cores::flags().iter().filter_map(choice));
    }
    let mut due = Vec::new();
    for arg in command_line().get_arguments() {
        let Some(long) = arg.get_long().filter(|long| !NEVER_SPELT.contains(long)) else { continue };
        due.push(format!("--{long}"));
        if !arg.is_hide_possible_values_set() {
            due.extend(
                arg.get_possible_values().iter().map(|value| format!("--{long} {}", value.get_name())),
            );
        }
    }
    due.into_iter().filter(|flag| !found.contains(flag)).collect()
}

#[test]
fn every_flag_and_every_choice_is_drawn() {
    assert_eq!(never_drawn(DRAWN.iter()), [""; 0]);
}

#[test]
fn frames_are_drawn_that_are_sorted_and_that_are_not() {
    let deep = designs().filter(|design| design.options().interleave > design.options().width);
    let (sorted, chained): (Vec<_>, Vec<_>) = deep.partition(Design::sorts);
    assert!(sorted.len() >= 10 && chained.len() >= 10, "{} and {}", sorted.len(), chained.len());
}

#[test]
fn a_form_or_a_choice_that_is_left_out_is_found() {
    let is_kept =
        |drawn: &&Configuration| !drawn.parameterised && drawn.options.emit != bchgen_cores::Emit::Message;
    let missing = never_drawn(DRAWN.iter().filter(is_kept));
    for flag in ["--parameterised", "--emit message"] {
        assert!(missing.contains(&flag.into()), "{missing:?}");
    }
}

#[test]
fn both_libraries_are_drawn() {
    for is_binary in [true, false] {
        assert!(DRAWN.iter().any(|drawn| drawn.parameterised && (drawn.codes[0].q() == 2) == is_binary));
    }
}

/// The library cannot pad with ones. If it stopped refusing to, the sweep would verify such a core.
#[test]
fn the_library_is_tried_with_a_mask_that_pads_spare_lanes() {
    let mut tries = 0;
    for seed in 1..=SEEDS {
        bchgen_verify::configuration(seed, &mut |tried| {
            let (code, width) = (&tried.codes[0], tried.options.width);
            tries += usize::from(tried.parameterised && code.pads_with_ones() && code.n() % width != 0);
            design(tried).is_ok()
        });
    }
    assert!(tries > 0);
}

/// These words also head each file, and are what `ber --merge` compares.
#[test]
fn the_command_of_a_design_names_it_again() {
    for design in designs() {
        let words = design.arguments();
        let matches = command_line().try_get_matches_from(words.iter().chain([&"--quiet".into()])).unwrap();
        let again = CoreArgs::from_arg_matches(&matches).unwrap().design();
        assert_same(&again.unwrap_or_else(|cause| panic!("{words:?}: {cause}")), &design);
        check_name(&design.default_name()).unwrap();
    }
}

#[test]
fn the_manifest_of_a_design_names_it_again() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("dut.f"), "dut.f").unwrap();
    // Opening a core builds its Verilog, so a few designs for each feature must do.
    let mut seen = BTreeMap::new();
    let has_rare_feature = |design: &Design| {
        let count = |feature| *seen.entry(feature).and_modify(|count| *count += 1).or_insert(1);
        features(design, false).into_iter().map(count).min().is_some_and(|count| count <= 5)
    };
    for design in designs().filter(has_rare_feature) {
        fs::write(folder.path().join("dut.json"), manifest::text(&design, "dut", &Checksums::new())).unwrap();
        let again = Folder::open(folder.path());
        assert_same(
            &again.unwrap_or_else(|cause| panic!("{:?}: {cause}", design.arguments())).design,
            &design,
        );
    }
}

fn assert_same(found: &Design, due: &Design) {
    let parts =
        |design: &Design| (design.codes().to_vec(), design.options().clone(), design.is_parameterised());
    assert_eq!(parts(found), parts(due), "{}", due.arguments().join(" "));
}
