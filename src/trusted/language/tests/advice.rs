//! Advice works: once it is followed, the spec runs without a warning and means what its author meant.

use serde_json::Value;

use super::cases::{BAD, Case, cases, spec};
use crate::Spec;

/// The results without their lines, the characteristic function and the box. Of a sampled loop, its parts and goals.
fn meaning(lines: &str) -> Result<String, String> {
    let spec = spec(lines).map_err(|error| error.to_string())?;
    let problem = spec.source.problem().map_err(|error| error.to_string())?;
    if let Some(sampled) = problem.system.as_sampled() {
        let goals: Vec<_> = problem.objectives.iter().map(|objective| &objective.goal).collect();
        let meaning = format!("{} {goals:?}", super::sampled::in_full(sampled));
        return if problem.warnings.is_empty() { Ok(meaning) } else { Err(meaning) };
    }
    let report = spec.run().map_err(|error| error.to_string())?;
    let mut report: Value = serde_json::from_str(&report.to_json()).unwrap();
    if !report["warnings"].is_null() || report["verdict"] == "undecided" {
        return Err(report.to_string());
    }
    for result in report["results"].as_array_mut().unwrap() {
        result["line"].take();
    }
    let mut meaning = report["results"].to_string();
    for range in &problem.uncertain {
        meaning += &format!(" {} in [{:?}, {:?}]", range.name, range.low, range.high);
    }
    // A free gain is a symbol, and a common factor changes nothing.
    let delta = problem.system.as_continuous().unwrap().characteristic();
    let monic = delta.scaled(&delta.terms()[0].poly.lead().inverse().unwrap());
    Ok(format!("{meaning} {monic:?}"))
}

/// What is wrong with the mends of a case that got this advice.
fn complaints(case: &Case, help: Option<&str>) -> Vec<String> {
    let lines = &case.lines;
    if help.is_some() == case.mends.is_empty() {
        return vec![format!("{lines:?} has {} mends for the advice {help:?}", case.mends.len())];
    }
    let help = help.unwrap_or_default();
    let mut complaints = Vec::new();
    for mend in &case.mends {
        if mend.told.is_empty() || !mend.told.iter().all(|words| help.contains(words)) {
            complaints.push(format!("{lines:?} is told {help:?}, and not {:?}", mend.told));
        }
        let mended = meaning(&mend.mended);
        let meant = meaning(&mend.meant);
        if mended.is_err() || mended != meant {
            complaints
                .push(format!("{:?} gives {mended:?}\n  and {:?} gives {meant:?}", mend.mended, mend.meant));
        }
    }
    complaints
}

#[test]
fn the_advice_of_each_error_works() {
    let mut found = Vec::new();
    for case in BAD.into_iter().flat_map(cases) {
        match spec(&case.lines).and_then(|spec| spec.run()) {
            Ok(_) => found.push(format!("{:?} runs", case.lines)),
            Err(error) => found.extend(complaints(&case, error.help())),
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn the_advice_of_each_warning_works() {
    let mut found = Vec::new();
    for case in cases("warnings") {
        let problem = spec(&case.lines).and_then(|spec| spec.source.problem()).expect(&case.lines);
        let [warning] = &problem.warnings[..] else { panic!("{:?} has not just one warning", case.lines) };
        found.extend(complaints(&case, warning.error.help()));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_file_that_is_no_text_is_read_once_it_is_saved_in_utf_8() {
    let text = "loop 1/s # τ\nrequire stable";
    for damaged in [[text.as_bytes(), b"\0\0\0"].concat(), [b"\xef\xbb\xbf\xff", text.as_bytes()].concat()] {
        assert!(Spec::from_bytes(&damaged).unwrap_err().help().unwrap().contains("in UTF-8"));
    }
    assert!(Spec::from_bytes(text.as_bytes()).unwrap().run().is_ok());
}
