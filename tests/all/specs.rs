//! Every spec under `specs/`: its report, its certificate, and its place among the built-in examples.

use std::collections::HashSet;

use pidcert::Status;

use crate::support::files::{files_under, in_project, read, stem};
use crate::support::program::pidcert;
use crate::support::report::run;

#[test]
fn each_report_matches_its_snapshot() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(in_project("tests/snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for path in files_under("specs", "pid") {
        settings.bind(|| insta::assert_snapshot!(stem(&path), run(&read(&path)).to_string()));
    }
}

#[test]
fn each_certificate_is_reproducible_and_true() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("certificate.json");
    for path in files_under("specs", "pid") {
        let (name, report) = (stem(&path), run(&read(&path)));
        assert_ne!(report.verdict(), Status::Undecided, "{name}");
        let outcome = pidcert(&["run", path.to_str().unwrap(), "--certificate", file.to_str().unwrap()], "");
        assert_eq!(outcome.out, report.to_string(), "{name}: {}", outcome.err);
        assert!(read(&file) == report.certificate(), "{name} gave two different certificates");
        let verification = pidcert::verify(read(&file).as_bytes()).unwrap();
        assert_eq!(verification.verdict(), Some(report.verdict()), "{name}: {verification}");
    }
}

#[test]
fn each_spec_is_built_in_under_a_name_of_its_own() {
    let (listing, mut names) = (pidcert(&["example"], "").out, HashSet::new());
    for path in files_under("specs", "pid") {
        let (name, text) = (stem(&path), read(&path));
        assert!(name.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '-')), "{name} is not kebab-case");
        assert!(names.insert(name.to_owned()), "two specs are named {name}");
        let title = text.lines().find_map(|line| line.strip_prefix("title "));
        let title = title.unwrap_or_else(|| panic!("{name} has no title")).trim_matches('"');
        let lists_it = |line: &str| line.split_whitespace().next() == Some(name) && line.ends_with(title);
        assert!(listing.lines().any(lists_it), "{name} is not in\n{listing}");
        assert_eq!(pidcert(&["example", name], "").out, text);
    }
}
