//! `sim/install-tools`, on a PATH that holds nothing but stand-ins for the system's programs.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;

use assert_cmd::Command;
use pretty_assertions::assert_eq;

use crate::common::{checkout, outputs};

/// Asks for Icarus on a system with `programs`, and gives the calls that they got and what was said.
fn install(programs: &[&str], user_id: u32, allowed: &str, status: i32) -> (String, String) {
    let system = tempfile::tempdir().unwrap();
    let add = |name: &str, body: &str| {
        let path = system.path().join(name);
        fs::write(&path, format!("#!/bin/sh\n{body}\n")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    };
    add("id", &format!("echo {user_id}"));
    for name in programs {
        add(
            name,
            &format!("echo {name} \"$@\"; case \"$*\" in *verilog) /bin/ln -s id \"$PATH/iverilog\"; esac"),
        );
    }
    let mut command = Command::new("/bin/bash");
    command.arg(checkout().join("sim/install-tools")).arg("iverilog");
    outputs(command.env("PATH", system.path()).env("BCHGEN_INSTALL", allowed), status)
}

#[test]
fn each_manager_is_asked_for_its_own_package() {
    let apt = "apt-get update\nenv DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends";
    assert_eq!(install(&["apt-get", "env"], 0, "yes", 0).0, format!("{apt} iverilog\n"));
    assert_eq!(install(&["pacman"], 0, "yes", 0).0, "pacman -S --needed --noconfirm iverilog\n");
    assert_eq!(install(&["brew", "sudo"], 501, "yes", 0).0, "brew install icarus-verilog\n");
}

#[test]
fn sudo_is_for_those_who_are_not_root_and_is_announced() {
    assert_eq!(install(&["dnf", "sudo"], 0, "yes", 0).0, "dnf install -y iverilog\n");
    let (calls, said) = install(&["dnf", "sudo"], 1000, "yes", 0);
    assert_eq!(calls, "sudo dnf install -y iverilog\n");
    assert!(said.contains("running sudo dnf install -y iverilog"), "{said}");
}

#[test]
fn nothing_runs_if_nothing_is_missing() {
    assert_eq!(install(&["dnf", "iverilog"], 0, "yes", 0), (String::new(), String::new()));
}

#[test]
fn whoever_cannot_or_may_not_install_is_told_the_command() {
    for (programs, allowed) in [(&["dnf", "sudo"][..], "no"), (&["dnf"], "yes")] {
        let (calls, said) = install(programs, 1000, allowed, 3);
        assert_eq!(calls, "");
        assert!(said.contains("dnf install -y iverilog"), "{said}");
    }
    assert!(install(&[], 0, "yes", 3).1.contains("by hand"));
}
