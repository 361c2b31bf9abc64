//! Input of any size, live sources, and readers that leave early.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use pretty_assertions::assert_eq;

use crate::common::{assert_refused, bchgen};

fn start(arguments: &str, stdout: Stdio) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bchgen"));
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(stdout).stderr(Stdio::piped());
    command.spawn().unwrap()
}

#[test]
fn a_closed_pipe_ends_each_command_quietly() {
    for arguments in
        ["encode bch:15,7 --quiet", "info dvb-t --quiet --parity-check", "list", "list --m 16 --json"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut child = start(arguments, writer.into());
        // Only `encode` reads, so the others may be gone before this is written.
        let _ = child.stdin.take().unwrap().write_all(b"1011001\n");
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{arguments}");
    }
}

#[test]
fn a_live_source_gets_each_answer_before_it_sends_the_next_word() {
    let mut child = start("decode bch:15,7", Stdio::piped());
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, answers) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(output).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    for word in ["001100100011110\n", "101100100011111\r\n", "101100100011110\n\n# more to come\n"] {
        input.write_all(word.as_bytes()).unwrap();
        assert_eq!(answers.recv_timeout(std::time::Duration::from_secs(30)).unwrap(), "1011001");
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_far_below_the_size_of_a_dump() {
    let mut child = start("decode nand-512-t8 --format bin", Stdio::null());
    let mut input = child.stdin.take().unwrap();
    (0..100).for_each(|_| input.write_all(&vec![0; 2000 * 525]).unwrap());
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    drop(input);
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB"));
    assert!(peak.unwrap().parse::<u32>().unwrap() < 30_000, "{status}");
    assert!(String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap().contains("200000 clean"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    let mut child = start("encode bch:15,7", std::fs::File::create("/dev/full").unwrap().into());
    child.stdin.take().unwrap().write_all(b"1011001").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("cannot write the output"));
}

#[test]
fn an_endless_line_is_refused_rather_than_held() {
    assert_refused(bchgen("decode dvb-t").write_stdin(vec![0xff; 4 << 20]), &["line 1", "--format bin"]);
}
