//! What the README and the docs show is what pidcert does.
//!
//! A `pid` block must run. A `report` block after it is its text report, where a line `…` skips lines,
//! and a `json` block after it is its JSON report. A `json` block with proofs must verify, and one after a
//! `mistake` block is the error. The table in `docs/tables.md` is checked with the other tables.

use pidcert::Status;

use crate::support::files::{files_under, in_project, read};
use crate::support::program::pidcert;
use crate::support::report::{json, run};

/// The language and the text of each fenced block.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("\n```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap_or((block, "")))
        .collect()
}

fn shows(shown: &[&str], actual: &[&str]) -> bool {
    match shown.split_first() {
        None => actual.is_empty(),
        Some((line, rest)) if line.trim() == "…" => (0..=actual.len()).any(|k| shows(rest, &actual[k..])),
        Some((line, rest)) => actual.first() == Some(line) && shows(rest, &actual[1..]),
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

#[test]
fn every_spec_and_output_in_the_manual_is_real() {
    let mut outputs = 0;
    for path in files_under("docs", "md").into_iter().chain([in_project("README.md")]) {
        let (page, name, mut last) = (read(&path), path.display(), None);
        let blocks = blocks(&page);
        for (place, &(language, text)) in blocks.iter().enumerate() {
            match (language, last.take()) {
                ("pid", _) => {
                    let report = run(text);
                    assert_ne!(report.verdict(), Status::Undecided, "{name}: {text}");
                    last = Some(report);
                }
                ("report", report) => {
                    let report =
                        report.unwrap_or_else(|| panic!("{name}: no spec before\n{text}")).to_string();
                    assert!(shows(&lines(text), &lines(&report)), "{name} shows\n{text}\nfor\n{report}");
                    outputs += 1;
                }
                ("json", _) if text.contains("\"proofs\"") => {
                    assert_eq!(pidcert::verify(text.as_bytes()).unwrap().flaws(), [""; 0], "{name}");
                }
                ("json", Some(report)) => assert_eq!(json(text), json(&report.to_json()), "{name}"),
                ("json", None) if blocks[place - 1].0 == "mistake" => {
                    let error = pidcert(&["run", "-", "--json"], blocks[place - 1].1).out;
                    assert_eq!(json(text), json(&error), "{name}");
                }
                // The tests of the Python package run its page.
                ("python", _) if path.ends_with("python.md") => {}
                ("mistake" | "sh" | "text" | "csv", _) => {}
                _ => panic!("{name}: nothing checks this block:\n{text}"),
            }
        }
    }
    assert!(outputs > 0, "no report was found in the manual");
}

#[test]
fn only_an_ellipsis_skips_lines() {
    assert!(shows(&["a", "…", "d"], &["a", "b", "c", "d"]));
    assert!(!shows(&["a", "…", "c"], &["a", "b", "c", "d"]));
    assert!(!shows(&["a", "c"], &["a", "b", "c"]));
}

#[test]
fn every_recipe_is_proved() {
    let page = read(&in_project("docs/recipes.md"));
    let mut recipes = 0;
    for (language, text) in blocks(&page) {
        if language == "pid" {
            assert_eq!(run(text).verdict(), Status::Proved, "{text}");
        } else if language == "text" {
            let spec = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&spec, text).unwrap();
            let export = "Tag,K,T (min),L (s),Kc,Ti (min)\nTC1,1,1,10,2,1\nPC2,1,1,10,2,\n";
            let outcome = pidcert(&["audit", spec.path().to_str().unwrap(), "-"], export);
            assert_eq!(outcome.code, Some(0), "{}{}", outcome.out, outcome.err);
        }
        recipes += usize::from(language != "sh");
    }
    assert_eq!(recipes, page.matches("\n## ").count());
}
