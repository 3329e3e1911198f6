//! The program, as a shell sees it.

use std::fs::{self, File};

use crate::support::files::read;
use crate::support::program::{Outcome, command, pidcert};
use crate::support::report::{json, run};

const STABLE: &str = "let L = 1\nplant exp(-L*s)/(4*s + 1)\ncontroller pi(kp = 3, ki = 1)\nrequire stable\n";
const AMBIGUOUS: &str = "controller p(kp = 1)\nplant 1/s(s + 1)\nrequire stable\n";
/// The constant term is zero, but no enclosure can show that.
const UNDECIDABLE: &str = "characteristic s + sqrt(3 + 2*sqrt(2)) - sqrt(2) - 1\nrequire stable\n";

#[track_caller]
fn assert_refused(outcome: &Outcome, words: &str) {
    assert_eq!((outcome.code, outcome.out.as_str()), (Some(2), ""), "{outcome:?}");
    let unwrapped = outcome.err.split_whitespace().filter(|word| *word != "│").collect::<Vec<_>>().join(" ");
    assert!(unwrapped.contains(words), "{outcome:?}");
}

#[test]
fn the_exit_code_follows_the_verdict() {
    let unstable = STABLE.replace("kp = 3", "kp = 30") + "find derivation\n";
    for (spec, verdict, code) in
        [(STABLE, "proved", 0), (&unstable, "refuted", 1), (UNDECIDABLE, "undecided", 3)]
    {
        let (text, data) = (pidcert(&["run", "-"], spec), pidcert(&["run", "-", "--json"], spec));
        assert_eq!((text.code, data.code), (Some(code), Some(code)), "{text:?}");
        assert!(text.out.lines().next().unwrap().ends_with(&verdict.to_uppercase()), "{text:?}");
        assert!(text.err.is_empty() && !text.out.contains('\u{1b}'), "{text:?}");
        assert_eq!(json(&data.out)["verdict"], verdict);
        assert_eq!(data.out, run(spec).to_json());
    }
}

#[test]
fn bad_input_is_shown_in_its_place_on_standard_error() {
    let outcome = pidcert(&["run", "-"], AMBIGUOUS);
    assert_refused(&outcome, "plant 1/s(s + 1)");
    assert_refused(&outcome, "help:");
    assert_refused(&pidcert(&["run", "no-such-file.pid"], ""), "cannot read no-such-file.pid");
    assert_refused(&pidcert(&["run", "-"], "#".repeat((1 << 20) + 1)), "limit of 1 MB");
}

#[test]
fn bad_input_is_json_when_json_is_asked_for() {
    let outcome = pidcert(&["run", "-", "--json"], AMBIGUOUS);
    assert_eq!((outcome.code, outcome.err.as_str()), (Some(2), ""));
    let report = json(&outcome.out);
    assert!(report["format"] == 1 && report["verdict"] == "error" && report.get("results").is_none());
    let error = &report["error"];
    assert!(error["line"] == 2 && error["column"].is_u64() && error["message"].is_string(), "{error}");

    let placeless = json(&pidcert(&["run", "no-such-file.pid", "--json"], "").out);
    assert!(placeless["verdict"] == "error" && placeless["error"]["line"].is_null(), "{placeless}");
}

#[test]
fn set_overrides_a_let_and_gives_an_input() {
    let with_input = STABLE.replace("let L = 1", "input L");
    for spec in [STABLE, &with_input] {
        assert_eq!(pidcert(&["run", "-", "--set", "L=1/2"], spec).code, Some(0));
        assert_eq!(pidcert(&["run", "-", "--set", "L = 3"], spec).code, Some(1));
    }
    assert_refused(&pidcert(&["run", "-"], &with_input), "--set");
}

#[test]
fn a_bad_setting_is_refused() {
    assert_refused(&pidcert(&["run", "-", "--set", "L"], STABLE), "NAME=VALUE");
    assert_refused(&pidcert(&["run", "-", "--set", "L=1", "--set", "L=2"], STABLE), "twice");
    assert_refused(&pidcert(&["run", "-", "--set", "lag=1"], STABLE), "lag");
}

#[test]
fn a_closed_pipe_changes_nothing() {
    for (arguments, code) in [(&["run", "-"][..], 0), (&["run", "-", "--set", "L=3"], 1), (&["example"], 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let outcome = Outcome::from(command(arguments, STABLE).stdout(writer).output().unwrap());
        assert_eq!((outcome.code, outcome.err.as_str()), (Some(code), ""), "{arguments:?}");
    }
}

#[test]
fn a_certificate_never_replaces_the_spec() {
    let folder = tempfile::tempdir().unwrap();
    let spec = folder.path().join("loop.pid");
    fs::write(&spec, STABLE).unwrap();
    fs::hard_link(&spec, folder.path().join("link.pid")).unwrap();
    for (input, output) in
        [("loop.pid", "loop.pid"), ("loop.pid", "./loop.pid"), ("loop.pid", "link.pid"), ("-", "loop.pid")]
    {
        let mut command = command(&["run", input, "--certificate", output], "");
        command.current_dir(&folder).stdin(File::open(&spec).unwrap());
        assert_refused(&command.output().unwrap().into(), "written over an input");
        assert_eq!(read(&spec), STABLE);
    }
}

#[test]
fn a_failed_run_leaves_an_earlier_certificate_alone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("loop.json");
    fs::write(&file, "earlier").unwrap();
    let arguments = ["run", "-", "--certificate", file.to_str().unwrap()];
    assert_refused(&pidcert(&arguments, STABLE.replace(", ki = 1", "")), "ki is free");
    assert_eq!((read(&file).as_str(), fs::read_dir(&folder).unwrap().count()), ("earlier", 1));

    let nowhere = folder.path().join("missing/loop.json");
    assert_refused(
        &pidcert(&["run", "-", "--certificate", nowhere.to_str().unwrap()], STABLE),
        "cannot write",
    );
}

#[test]
fn verify_judges_the_certificate_and_not_the_loop() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("loop.json");
    let name = file.to_str().unwrap();
    assert_eq!(pidcert(&["run", "-", "--set", "L=3", "--certificate", name], STABLE).code, Some(1));
    let outcome = pidcert(&["verify", name], "");
    assert_eq!(outcome.code, Some(0));
    assert!(["verdict is: refuted", "L = 3", "(4s + 1)"].iter().all(|words| outcome.out.contains(words)));

    let outcome = pidcert(&["verify", "-"], read(&file).replace("refuted", "proved"));
    assert!(outcome.code == Some(1) && outcome.out.contains("NOT accepted"), "{outcome:?}");
    assert_refused(&pidcert(&["verify", "-"], STABLE), "not a readable certificate");
}

#[test]
fn verify_says_what_it_cannot_vouch_for() {
    let outcome = pidcert(&["verify", "-"], run(UNDECIDABLE).certificate());
    assert!(outcome.code == Some(0) && outcome.out.contains("Not vouched for, line 2"), "{outcome:?}");
}

#[test]
fn the_help_shows_a_spec_that_runs() {
    let help = pidcert(&["--help"], "");
    assert_eq!(help.code, Some(0));
    assert!(["run", "verify", "example", "Exit status"].iter().all(|word| help.out.contains(word)));
    let lines = help.out.lines().map(str::trim).skip_while(|line| !line.starts_with("plant "));
    let spec = lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
    assert_eq!(pidcert(&["run", "-"], spec).code, Some(0));
    assert_refused(&pidcert(&[], ""), "Usage:");
    assert_eq!(pidcert(&["--version"], "").out.trim(), concat!("pidcert ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn examples_work_away_from_the_checkout() {
    let folder = tempfile::tempdir().unwrap();
    let spec = command(&["example", "fifth-order-pid"], "").current_dir(&folder).output().unwrap().stdout;
    assert!(pidcert(&["run", "-"], spec).out.contains("1 polygon"));
    assert_refused(&pidcert(&["example", "fifth-ordre-pid"], ""), "the nearest is fifth-order-pid");
}
