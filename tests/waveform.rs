//! The textbook's scope in a waveform, held to `decode --explain` and to the circuit beside it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;

use pretty_assertions::assert_eq;
use vcd::{Command, ScopeItem, Value};

use crate::common::{assert_has, bchgen, stdout};

const TEXTBOOK: &str = "textbook_not_hardware";

/// A waveform and the files beside it.
struct Wave {
    codes: HashMap<String, vcd::IdCode>,
    /// The values on each clock; none for `z`.
    clocks: Vec<HashMap<vcd::IdCode, Option<u128>>>,
    filter: HashMap<u128, String>,
    save_file: String,
}

impl Wave {
    fn of(command: &str, input: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let output =
            bchgen(command).args(["--vcd", "w.vcd"]).current_dir(&folder).write_stdin(input).output();
        assert!(matches!(output.as_ref().unwrap().status.code(), Some(0 | 1)), "{command}: {output:?}");
        let read = |file| fs::read_to_string(folder.path().join(file)).unwrap();
        let (text, mut codes) = (read("w.vcd"), HashMap::new());
        let mut parser = vcd::Parser::new(text.as_bytes());
        name_signals(&parser.parse_header().unwrap().items, "", &mut codes);
        let (mut clocks, mut now) = (Vec::new(), HashMap::new());
        let bit = |value| (value != Value::Z).then_some(u128::from(value == Value::V1));
        for command in parser {
            match command.unwrap() {
                Command::Timestamp(time) if time % 10 == 5 => clocks.push(now.clone()),
                Command::ChangeScalar(code, value) => _ = now.insert(code, bit(value)),
                Command::ChangeVector(code, bits) => {
                    now.insert(code, bits.iter().try_fold(0, |sum, value| Some(sum << 1 | bit(value)?)));
                }
                _ => {}
            }
        }
        let entry = |line: &str| {
            line.split_once(' ').map(|(hex, name)| (u128::from_str_radix(hex, 16).unwrap(), name.into()))
        };
        let filter = read("w.filter").lines().skip(1).filter_map(entry).collect();
        Self { codes, clocks, filter, save_file: read("w.gtkw") }
    }

    #[track_caller]
    fn hardware(&self, clock: usize, path: &str) -> Option<u128> {
        self.clocks[clock][self.codes.get(path).unwrap_or_else(|| panic!("no signal {path}"))]
    }

    fn number(&self, clock: usize, path: &str) -> Option<u128> {
        self.hardware(clock, &format!("{TEXTBOOK}.{path}"))
    }

    fn text(&self, clock: usize, path: &str) -> String {
        let bytes = self.number(clock, path).unwrap_or(0).to_be_bytes();
        String::from_utf8_lossy(&bytes).trim_matches(['\0', ' ']).into()
    }

    /// As GTKWave shows it.
    fn element(&self, clock: usize, path: &str) -> Option<String> {
        self.number(clock, path).map(|bits| self.filter[&bits].clone())
    }

    fn has(&self, path: &str) -> bool {
        self.codes.contains_key(&format!("{TEXTBOOK}.{path}"))
    }

    /// As `--explain` writes it.
    fn polynomial(&self, clock: usize, name: &str) -> Option<String> {
        let mut terms = Vec::new();
        for power in (0..).take_while(|power| self.has(&format!("{name}_{power}"))) {
            let x = if power == 1 { "x".into() } else { format!("x^{power}") };
            match (power, self.element(clock, &format!("{name}_{power}"))?.as_str()) {
                (_, "0") => {}
                (0, coefficient) => terms.push(coefficient.into()),
                (_, "1") => terms.push(x),
                (_, coefficient) => terms.push(format!("{coefficient} {x}")),
            }
        }
        Some(terms.join(" + "))
    }

    /// The clocks on which a signal holds a word's number.
    fn clocks_of(&self, path: &str, word: usize) -> Vec<usize> {
        (0..self.clocks.len()).filter(|&clock| self.number(clock, path) == Some(word as u128)).collect()
    }

    /// The powers of x that a unit flags in a word, with the clock and the lane of each.
    fn flagged(&self, unit: &str, flags: &str, word: usize) -> BTreeMap<u128, (usize, u128)> {
        let mut found = BTreeMap::new();
        for clock in self.clocks_of(&format!("{unit}.word"), word) {
            let flags = self.number(clock, &format!("{unit}.{flags}")).unwrap_or(0);
            for lane in (0..128).filter(|lane| flags >> lane & 1 == 1) {
                found.insert(self.number(clock, &format!("{unit}.position")).unwrap() - lane, (clock, lane));
            }
        }
        found
    }

    fn phases(&self, path: &str) -> BTreeSet<String> {
        (0..self.clocks.len()).map(|clock| self.text(clock, path)).collect()
    }
}

/// Paths start below the top scope.
fn name_signals(items: &[ScopeItem], path: &str, codes: &mut HashMap<String, vcd::IdCode>) {
    for item in items {
        match item {
            ScopeItem::Scope(scope) => {
                name_signals(&scope.items, &format!("{path}{}.", scope.identifier), codes)
            }
            ScopeItem::Var(var) => {
                codes.insert(format!("{}{}", path.split_once('.').unwrap().1, var.reference), var.code);
            }
            _ => {}
        }
    }
}

/// The cells of each line under a heading of `--explain`.
fn section<'a>(work: &'a str, heading: &str) -> Vec<Vec<&'a str>> {
    let lines = work.lines().skip_while(|line| !line.starts_with(heading)).skip(1);
    let cells = |line: &'a str| line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
    lines.take_while(|line| !line.is_empty()).map(cells).collect()
}

fn power(cell: &str) -> Option<u128> {
    cell.strip_prefix("x^")?.parse().ok()
}

/// Frames with 0 to `most` symbols changed, and if `erases`, the last symbol of every second frame erased.
fn received(code: &str, most: usize, erases: bool) -> String {
    let codewords = stdout(&mut bchgen(&format!("simulate {code} --words {} --emit codeword", most + 1)));
    let damage = |(errors, line): (usize, &str)| {
        let separator = if line.contains(' ') { " " } else { "" };
        let mut symbols: Vec<&str> = line.split(separator).filter(|symbol| !symbol.is_empty()).collect();
        let length = symbols.len();
        for place in (0..errors).map(|error| (errors + 5 * error) % length) {
            symbols[place] = if symbols[place] == "0" { "1" } else { "0" };
        }
        if erases && errors % 2 == 1 {
            symbols[length - 1] = "?";
        }
        symbols.join(separator) + "\n"
    };
    codewords.lines().enumerate().map(damage).collect()
}

fn explained(code: &str, words: &str) -> Vec<String> {
    let output = bchgen(&format!("decode {code} --explain")).write_stdin(words).output().unwrap();
    String::from_utf8(output.stdout).unwrap().split("=== line").skip(1).map(String::from).collect()
}

fn assert_syndromes(wave: &Wave, clock: usize, place: &str, work: &str) {
    let rows: Vec<_> =
        section(work, "Syndromes").into_iter().filter(|row| row[0].parse::<u8>().is_ok()).collect();
    assert!(!rows.is_empty(), "{work}");
    for row in rows {
        assert_eq!(wave.element(clock, &format!("{place}syndrome.S{}", row[0])).unwrap(), row[1], "{work}");
    }
}

/// The locator that `--explain` searches, if it comes so far.
fn lambda(work: &str) -> Option<String> {
    Some(section(work, "Chien search").first()?[0].rsplit(" = ").next()?.into())
}

/// The number, discrepancy, length and locator of each step that the solver shows for a word.
fn steps(wave: &Wave, place: &str, word: usize) -> BTreeSet<[String; 4]> {
    let units = wave.codes.keys().filter_map(|path| path.strip_prefix(TEXTBOOK)?[1..].strip_suffix(".step"));
    let mut steps = BTreeSet::new();
    for unit in units.filter(|unit| unit.starts_with(place)) {
        steps.extend(wave.clocks_of(&format!("{unit}.word"), word).into_iter().filter_map(|clock| {
            let number = |name| Some(wave.number(clock, &format!("{unit}.{name}"))?.to_string());
            let discrepancy = wave.element(clock, &format!("{unit}.discrepancy"))?;
            Some([
                number("step")?,
                discrepancy,
                number("L")?,
                wave.polynomial(clock, &format!("{unit}.sigma"))?,
            ])
        }));
    }
    steps
}

#[test]
fn the_scope_holds_the_values_that_decode_explains() {
    // (code, options, words in a frame, most errors in a frame, steps of the table for each iteration)
    let cores = [
        ("rs:7,3", "", 1, 4, 1),
        ("rs:12,6 --first-root 0", "--erasures --width 2", 1, 5, 1),
        ("rs:15,9", "--width 15", 1, 4, 1),
        ("bch:63,39 --mask erased", "--width 4", 1, 6, 2),
        ("rs:8,4 --q 9", "", 1, 3, 1),
        ("rs:15,7 --puncture 2", "", 1, 4, 1),
        ("rs:15,9 --variable-length", "--width 2", 1, 4, 1),
        ("rs:7,3 --interleave 4", "--width 2", 4, 10, 1),
        ("rs:15,5 --interleave 6", "", 6, 7, 1),
    ];
    for (code, options, depth, most, stride) in cores {
        let words = received(code, most, options.contains("--erasures"));
        let (wave, works) =
            (Wave::of(&format!("simulate {code} {options}"), &words), explained(code, &words));
        assert_eq!(works.len(), depth * (most + 1));
        for (word, work) in (1..).zip(&works) {
            let place = if depth == 1 { String::new() } else { format!("word_{}.", (word - 1) % depth) };
            assert_syndromes(
                &wave,
                wave.clocks_of(&format!("{place}syndrome.S_of_word"), word)[0],
                &place,
                work,
            );

            let table = section(work, "Berlekamp-Massey");
            let rows = table[2..].iter().step_by(stride).map(|row| [0, 2, 3, 4].map(|cell| row[cell].into()));
            assert_eq!(steps(&wave, &place, word), rows.collect(), "{code}: {work}");

            let (chien, correction) = (format!("{place}chien"), format!("{place}correction"));
            let searching = wave.clocks_of(&format!("{chien}.word"), word)[0];
            assert_eq!(
                wave.polynomial(searching, &format!("{chien}.Lambda")),
                lambda(work),
                "{code}: {work}"
            );
            let roots = section(work, "Chien search").into_iter().filter(|row| row.ends_with(&["root"]));
            // The circuit does not search the punctured places, which are the lowest.
            let lowest = code.split_once("--puncture ").map_or(0, |(_, count)| count.parse().unwrap());
            let was_sent = |cell: &str| power(cell).filter(|&power| power >= lowest);
            let roots: Vec<_> = roots.rev().filter_map(|row| was_sent(row[0])).collect();
            assert_eq!(
                Vec::from_iter(wave.flagged(&chien, "root", word).into_keys()),
                roots,
                "{code}: {work}"
            );

            let value = |(position, (clock, lane))| {
                let path = format!("{correction}.value_{lane}");
                (position, if wave.has(&path) { wave.element(clock, &path).unwrap() } else { "1".into() })
            };
            let values =
                section(work, "Error values").into_iter().filter(|_| !work.contains("Uncorrectable"));
            let values = values.filter_map(|row| Some((was_sent(row[0])?, row[4].to_string())));
            assert_eq!(
                BTreeMap::from_iter(wave.flagged(&correction, "corrected", word).into_iter().map(value)),
                values.filter(|(_, value)| value != "0").collect(),
                "{code}: {work}"
            );
        }
    }
}

#[test]
fn a_core_without_a_schedule_shows_each_word_once_it_is_in() {
    let words = received("bch:15,7", 3, false);
    for options in ["--combinational", "--parameterised"] {
        let wave = Wave::of(&format!("simulate bch:15,7 {options}"), &words);
        for (word, work) in (1..).zip(explained("bch:15,7", &words)) {
            let clock = wave.clocks_of("syndrome.S_of_word", word)[0];
            assert_syndromes(&wave, clock, "", &work);
            assert_eq!(wave.polynomial(clock, "chien.Lambda"), lambda(&work), "{options}");
        }
        // The third word has errors in its symbols 2 and 7, and the message is its first seven.
        assert_eq!(Vec::from_iter(wave.flagged("received", "error", 3).into_keys()), [7, 12], "{options}");
        assert_eq!(Vec::from_iter(wave.flagged("decoded", "corrected", 3).into_keys()), [12], "{options}");
    }
}

#[test]
fn errors_are_marked_where_they_go_in_and_come_out() {
    let run = "simulate rs:15,11 --words 4 --emit codeword";
    let sent: Vec<u128> = stdout(&mut bchgen(run)).split_whitespace().map(|s| s.parse().unwrap()).collect();
    for errors in [2, 4] {
        let wave = Wave::of(&format!("{run} --errors {errors}"), "");
        for (word, sent) in (1..).zip(sent.chunks(15)) {
            let [going_in, coming_out] =
                ["received.word", "decoded.word"].map(|path| wave.clocks_of(path, word));
            assert_eq!((going_in.len(), coming_out.len()), (15, 15));
            assert_eq!(wave.flagged("received", "error", word).len(), errors);
            for ((&going_in, &coming_out), symbol) in going_in.iter().zip(&coming_out).zip(sent) {
                let received = wave.hardware(going_in, "s_axis_tdata").unwrap();
                assert_eq!(wave.number(going_in, "received.value_0").unwrap_or(0), received ^ symbol);
                if wave.text(coming_out, "decoded.verdict") == "corrected" {
                    let change = received ^ wave.hardware(coming_out, "m_axis_tdata").unwrap();
                    assert_eq!(wave.number(coming_out, "decoded.value_0").unwrap_or(0), change);
                }
            }
            let has_failed = wave.hardware(coming_out[14], "m_axis_tuser") == Some(1);
            assert_eq!(
                wave.text(coming_out[14], "decoded.verdict"),
                if has_failed { "failed" } else { "corrected" }
            );
        }
    }
}

#[test]
fn the_scope_keeps_step_with_the_circuit_through_stalls_and_resets() {
    let as_it_comes = &["idle", "padding", "summing", "waiting"][..];
    for (core, place, summing) in [
        ("rs:15,9 --erasures", "", as_it_comes),
        ("rs:15,9+rs:11,9", "", as_it_comes),
        ("rs:7,3 --interleave 2", "word_1.", as_it_comes),
        // A sorter sends a word with no gap.
        ("rs:15,5 --interleave 6", "word_4.", &["idle", "summing"]),
    ] {
        let wave = Wave::of(&format!("verify {core} --core decoder --no-verilator"), "");
        let (mut roots, mut corrections) = (0, 0);
        for clock in 1..wave.clocks.len() {
            let (number, text) = (
                |path: &str| wave.number(clock, &format!("{place}{path}")),
                |path: &str| wave.text(clock, &format!("{place}{path}")),
            );
            // A word of slot 1 has the datapath on the first of the two steps for which a round is shown.
            let is_new = |path: &str| {
                place.is_empty() || number(path) != wave.number(clock - 1, &format!("{place}{path}"))
            };
            if text("correction.phase") == "applying" && is_new("correction.position") {
                let value = number("correction.value_0").unwrap_or(0);
                assert_eq!(wave.hardware(clock, "forney.corrections"), Some(value), "{core}, clock {clock}");
                corrections += usize::from(value != 0);
            }
            if number("chien.root") == Some(1) && is_new("chien.position") {
                let word = number("chien.word").unwrap() as usize;
                let leaves = wave.clocks_of(&format!("{place}decoded.word"), word);
                // For a word that fails, the circuit's locator need not be the textbook's.
                if leaves
                    .first()
                    .is_some_and(|&at| wave.text(at, &format!("{place}decoded.verdict")) != "failed")
                {
                    assert_eq!(wave.hardware(clock, "chien.roots"), Some(1), "{core}, clock {clock}");
                    roots += 1;
                }
            }
            let is_offered = ["sending", "stalled"].contains(&&*text("decoded.phase"));
            assert_eq!(
                wave.hardware(clock, "m_axis_tvalid"),
                Some(is_offered.into()),
                "{core}, clock {clock}"
            );
        }
        assert!(roots > 10 && corrections > 10, "{core}: {roots} roots, {corrections} corrections");
        assert_eq!(Vec::from_iter(wave.phases("pipeline.phase")), ["reset", "running", "stalled"]);
        let phases = wave.phases(&format!("{place}syndrome.phase"));
        assert_eq!(Vec::from_iter(phases), summing);
    }
}

#[test]
fn the_save_file_marks_the_scope_and_filters_the_elements() {
    let wave = Wave::of("simulate rs:7,3 --words 1", "");
    let names: Vec<_> = (0..8).map(|element| &wave.filter[&element]).collect();
    assert_eq!(names, ["0", "1", "a", "a^3", "a^2", "a^6", "a^4", "a^5"]);
    assert_has(
        &wave.save_file,
        &[
            "-not hardware: syndrome",
            "w.filter\n+{S1} rs_7_3_decoder.textbook_not_hardware.syndrome.S1[2:0]",
            "w.filter\nrs_7_3_decoder.syndrome.syndrome_1_q[2:0]",
        ],
    );
}
