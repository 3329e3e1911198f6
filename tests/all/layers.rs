//! What an auditor trusts must not lean on what they do not.

use std::path::Path;

use crate::support::files::{files_under, read, stem};

const FINDING: [&str; 3] = ["search", "solve", "good_lp"];
const SHOWING: [&str; 3] = ["report", "cli", "certificate"];
const INPUT_AND_OUTPUT: [&str; 11] =
    ["io", "fs", "net", "env", "process", "print", "println", "eprint", "eprintln", "dbg", "include"];

fn is_test(path: &Path) -> bool {
    stem(path) == "tests" || path.iter().rev().take_while(|part| *part != "src").any(|part| part == "tests")
}

/// The names in some Rust, outside its comments, its strings and a closing module of tests.
fn names(source: &str) -> Vec<&str> {
    let lines = source.lines().take_while(|line| *line != "mod tests {");
    let code = lines.flat_map(|line| line.split("//").next().unwrap().split('"').step_by(2));
    code.flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_')).collect()
}

fn assert_never_names(folder: &str, forbidden: &[&str]) {
    for path in files_under(folder, "rs").iter().filter(|path| !is_test(path)) {
        let source = read(path);
        let found: Vec<_> = names(&source).into_iter().filter(|name| forbidden.contains(name)).collect();
        assert!(found.is_empty(), "{} uses {found:?}", path.display());
    }
}

#[test]
fn the_kernel_only_checks() {
    assert_never_names("src/kernel", &[&FINDING[..], &SHOWING, &INPUT_AND_OUTPUT, &["unsafe"]].concat());
}

#[test]
fn verification_does_not_search() {
    // `Spec::run` is the other way into the search.
    assert_never_names("src/certificate", &[&FINDING[..], &["run"]].concat());
}

#[test]
fn the_scan_sees_code_and_skips_prose() {
    let found = names("use crate::{model, search}; // no report\nrequire(ok, \"no cli\");");
    assert!(found.contains(&"search") && !found.contains(&"report") && !found.contains(&"cli"));
}
