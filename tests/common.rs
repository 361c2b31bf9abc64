//! Running the binary, and what every test asks of the result.

use std::path::Path;

use assert_cmd::Command;
use pretty_assertions::assert_eq;
use serde_json::Value;

/// The binary with some arguments, separated by spaces. Add paths with `.arg`.
pub fn bchgen(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bchgen"));
    command.args(arguments.split_whitespace());
    command
}

/// Runs a command that must exit with `status`, and gives its stdout and stderr.
#[track_caller]
pub fn outputs(command: &mut Command, status: i32) -> (String, String) {
    let output = command.output().expect("the binary starts");
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert_eq!(output.status.code(), Some(status), "stdout: {stdout}\nstderr: {stderr}");
    (stdout, stderr)
}

/// The stdout of a command that must succeed.
#[track_caller]
pub fn stdout(command: &mut Command) -> String {
    outputs(command, 0).0
}

/// Runs a command that must be refused as bad input, with each of `phrases` in its message.
#[track_caller]
pub fn assert_refused(command: &mut Command, phrases: &[&str]) {
    let (_, stderr) = outputs(command, 2);
    assert_has(&stderr[stderr.find("error: ").expect("an error message")..], phrases);
}

/// Finds each of `phrases` in a text, wherever its lines are broken.
#[track_caller]
pub fn assert_has(text: &str, phrases: &[&str]) {
    let unbroken = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in phrases {
        assert!(text.contains(phrase) || unbroken.contains(phrase), "no {phrase:?} in: {text}");
    }
}

/// What a command that must succeed prints with `--json`.
#[track_caller]
pub fn json_of(command: &mut Command) -> Value {
    serde_json::from_str(&stdout(command.arg("--json"))).expect("JSON on stdout")
}

/// The top folder of the repository.
pub fn checkout() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

/// Holds a text to `tests/snapshots/NAME.txt`. With `UPDATE_SNAPSHOTS=1` it writes that file and then fails,
/// so that a run which updates can never pass.
#[track_caller]
pub fn assert_snapshot(name: &str, text: &str) {
    let path = checkout().join(format!("tests/snapshots/{name}.txt"));
    let stored = std::fs::read_to_string(&path).unwrap_or_default();
    if stored != text && std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(&path, text).expect("the snapshot can be written");
    }
    assert_eq!(stored, text, "{name} has changed; UPDATE_SNAPSHOTS=1 stores the new text for review");
}

/// A shell command in `folder`, with the Python tools that `make test` installs on its PATH.
pub fn shell(folder: impl AsRef<Path>, script: &str) -> Command {
    let ours =
        [checkout().join("target/python/bin"), Path::new(env!("CARGO_BIN_EXE_bchgen")).with_file_name("")];
    let system = std::env::var_os("PATH").unwrap_or_default();
    let path = std::env::join_paths(ours.into_iter().chain(std::env::split_paths(&system))).unwrap();
    let mut command = Command::new("bash");
    command.args(["-eo", "pipefail", "-c", script]).current_dir(folder).env("PATH", path);
    command
}
