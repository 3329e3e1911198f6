//! The script that installs missing tools, on a PATH that holds nothing but mocks.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::support::files::in_project;
use crate::support::program::Outcome;

const ROOT: &str = "0";
const USER: &str = "1000";

/// What the script did for a user who has some tools and needs others, and the calls that it made.
fn install(user: &str, present: &[&str], needed: &[&str]) -> (Outcome, String) {
    let folder = tempfile::tempdir().unwrap();
    for tool in present.iter().chain(&["id"]) {
        symlink(in_project("tests/fixtures/mock-tool.sh"), folder.path().join(tool)).unwrap();
    }
    let mut script = Command::new(in_project("scripts/install-missing.sh"));
    script.args(needed).env_clear().env("PATH", folder.path()).env("MOCK_USER_ID", user);
    let outcome = script.output().unwrap().into();
    (outcome, fs::read_to_string(folder.path().join("log")).unwrap_or_default())
}

#[test]
fn nothing_happens_when_nothing_is_missing() {
    let (outcome, calls) = install(USER, &["cargo", "m4", "apt-get", "sudo"], &["cargo", "m4"]);
    assert_eq!((outcome.code, outcome.err.as_str(), calls.as_str()), (Some(0), "", ""));
}

#[test]
fn each_package_manager_installs_only_what_is_missing() {
    for (user, manager, expected) in [
        (ROOT, "apt-get", "apt-get update\napt-get install -y --no-install-recommends m4\n"),
        (USER, "apt-get", "sudo apt-get update\nsudo apt-get install -y --no-install-recommends m4\n"),
        (ROOT, "dnf", "dnf install -y m4\n"),
        (USER, "yum", "sudo yum install -y m4\n"),
        (ROOT, "zypper", "zypper --non-interactive install m4\n"),
        (ROOT, "pacman", "pacman -S --needed --noconfirm m4\n"),
        (ROOT, "apk", "apk add --no-cache m4\n"),
        (USER, "brew", "brew install m4\n"),
    ] {
        let (outcome, calls) = install(user, &["cc", "sudo", manager], &["cc", "m4"]);
        assert_eq!((outcome.code, calls.as_str()), (Some(0), expected), "{outcome:?}");
        assert!(outcome.err.contains(&format!("Installing m4 with {manager}")), "{outcome:?}");
    }
}

#[test]
fn components_come_from_rustup_without_sudo() {
    let (outcome, calls) = install(USER, &["cargo", "rustup", "apt-get", "sudo"], &["cargo", "clippy"]);
    assert_eq!((outcome.code, calls.as_str()), (Some(0), "rustup component add clippy\n"));
}

#[test]
fn what_cannot_be_installed_is_explained() {
    for (user, present, needed, words) in [
        (ROOT, &["apt-get"][..], "cargo", "cargo is missing"),
        (USER, &["apt-get"], "m4", "there is no sudo"),
        (ROOT, &[], "m4", "Please install: m4"),
        (ROOT, &["apt-get"], "cc", "cc is still missing after installing build-essential"),
    ] {
        let (outcome, _) = install(user, present, &[needed]);
        assert!(outcome.code == Some(1) && outcome.err.contains(words), "{outcome:?}");
    }
}
