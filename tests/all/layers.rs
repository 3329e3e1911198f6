//! The order of the layers, as `docs/architecture.md` gives it.

use crate::support::files::{files_under, in_project, read};
use crate::support::imports::Crate;

/// For each folder, its parts from the lowest up. A part may use only those before it.
const LAYERS: [(&str, &str); 3] = [
    ("", "trusted numeric search report run table fit fleet cli binding fuzzing"),
    ("trusted/", "error arithmetic algebra model kernel notation language statement verify"),
    (
        "trusted/kernel/",
        "work effort value axis count sets audit boxes sampled step regions design objective mod",
    ),
];

const INPUT_AND_OUTPUT: [&str; 11] =
    ["io", "fs", "net", "env", "process", "print", "println", "eprint", "eprintln", "dbg", "include"];

#[test]
fn each_layer_uses_only_those_below() {
    let uses = Crate::read().uses();
    for (folder, order) in LAYERS {
        let order: Vec<_> = order.split(' ').map(|part| format!("{folder}{part}")).collect();
        let height = |part: &String| {
            order.iter().position(|known| known == part).unwrap_or_else(|| panic!("{part} has no layer"))
        };
        let is_here = |part: &str| part.strip_prefix(folder).is_some_and(|name| !name.contains('/'));
        for (user, used) in uses.iter().filter(|(user, _)| is_here(user)) {
            for part in used {
                assert!(height(part) < height(user), "{user} uses {part}, which is above it");
            }
        }
    }
}

#[test]
fn no_file_or_folder_is_in_a_circle() {
    // An operation on reals gives an interval, and an interval has reals for its ends.
    assert_eq!(Crate::read().in_circles(), ["trusted/arithmetic/interval", "trusted/arithmetic/real"]);
}

#[test]
fn trusted_code_has_no_input_or_output_and_only_the_crates_that_auditors_are_told_of() {
    let manifest = read(&in_project("Cargo.toml"));
    let dependencies = manifest.split("[dependencies]\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let crates: Vec<_> = dependencies.lines().map(|line| line.split(' ').next().unwrap()).collect();
    let page = read(&in_project("docs/auditors.md"));
    let source = Crate::read();
    for (name, module) in source.0.iter().filter(|(name, _)| name.first().is_some_and(|it| it == "trusted")) {
        for path in &module.paths {
            assert!(!path.iter().any(|word| INPUT_AND_OUTPUT.contains(&word.as_str())), "{name:?}: {path:?}");
            if let Some(used) = crates.iter().find(|it| path.len() > 1 && it.replace('-', "_") == path[0]) {
                assert!(page.contains(&format!("`{used}`")), "{name:?} uses {used}");
            }
        }
    }
}

#[test]
fn the_scan_follows_exports_and_macros_and_skips_prose_and_tests() {
    let source = |low: &'static str| {
        Crate::of(&[
            ("lib.rs", "mod high; mod low;"),
            ("high/mod.rs", "mod item; pub(crate) use item::Item;"),
            ("high/item.rs", "use crate::{low::{self, Base}}; pub struct Item;"),
            ("low.rs", low),
        ])
    };
    let harmless = "// crate::high\nconst A: &str = \"crate::high\"; mod tests { use crate::high::Item; }";
    assert!(source(harmless).in_circles().is_empty());
    assert_eq!(source("use super::high::Item;").in_circles(), ["high", "low"]);
    assert_eq!(source("fn f() { format!(\"{}\", crate::high::Item); }").in_circles(), ["high", "low"]);
}

#[test]
fn each_section_that_the_source_cites_exists() {
    let anchor = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|c| c.is_alphanumeric() || *c == '-').collect()
    };
    let mut cited = 0;
    for path in files_under("src", "rs") {
        for word in read(&path).split([' ', '\n', '`']).filter(|word| word.starts_with("docs/")) {
            let Some((page, section)) = word.trim_end_matches(['.', ',', ';', ')']).split_once('#') else {
                continue;
            };
            let page = read(&in_project(page));
            assert!(
                page.lines().any(|line| line.starts_with('#') && anchor(line) == section),
                "{word} in {path:?}"
            );
            cited += 1;
        }
    }
    assert!(cited > 100, "{cited}");
}
