//! `--help`, the manual pages and the completions.

use std::fs;

use assert_cmd::Command;
use pretty_assertions::assert_eq;

use crate::common::{assert_refused, bchgen, stdout};

/// The commands that `bchgen --help` lists.
pub fn commands() -> Vec<String> {
    let help = stdout(&mut bchgen("--help"));
    let section = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|l| !l.is_empty());
    let names = section.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let commands: Vec<_> = names.filter(|&name| !matches!(name, "" | "help")).map(String::from).collect();
    assert!(commands.iter().any(|command| command == "encode"), "{help}");
    commands
}

#[test]
fn the_help_of_each_command_has_examples_of_it() {
    for command in commands() {
        let help = stdout(bchgen(&command).arg("--help"));
        let examples = help.split_once("Examples:").map_or("", |parts| parts.1);
        assert!(examples.contains(&format!("bchgen {command}")), "{help}");
    }
}

#[test]
fn groff_formats_every_page_without_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    for _ in ["first", "over the first"] {
        stdout(bchgen("man -o").arg(folder.path()));
    }
    let pages = commands().into_iter().map(|command| format!("bchgen-{command}.1"));
    for page in pages.chain(["bchgen.1".into()]) {
        let shown = Command::new("groff")
            .args(["-man", "-Tutf8", "-rLL=120n", "-P-cbou"])
            .arg(folder.path().join(&page))
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&shown.stderr), "", "{page}");
        assert!(String::from_utf8_lossy(&shown.stdout).contains("EXAMPLES"), "{page}");
    }
    let written = fs::read_to_string(folder.path().join("bchgen-encode.1")).unwrap();
    assert_eq!(stdout(&mut bchgen("man encode")), written);
    assert_refused(&mut bchgen("man nothing"), &["no command"]);
}

#[test]
fn bash_completes_commands_flags_and_presets() {
    let script = stdout(&mut bchgen("completions bash"));
    for (line, due) in [("enc", "encode"), ("info --first", "--first-root"), ("info dvb-t", "dvb-t")] {
        let ask = format!(
            "{script}\nCOMP_WORDS=(bchgen {line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _bchgen bchgen \"${{COMP_WORDS[COMP_CWORD]}}\" \"${{COMP_WORDS[COMP_CWORD - 1]}}\"
             echo \"${{COMPREPLY[*]}}\""
        );
        assert_eq!(stdout(Command::new("bash").write_stdin(ask)).trim(), due);
    }
    for shell in ["zsh", "fish", "elvish", "powershell"] {
        assert!(stdout(bchgen("completions").arg(shell)).contains("first-root"), "{shell}");
    }
}

#[test]
fn a_hidden_command_is_neither_completed_nor_given_a_page() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(!stdout(bchgen("completions").arg(shell)).contains("soak"), "{shell}");
    }
    assert_refused(&mut bchgen("man soak"), &["no command"]);
}
