//! Certificates that were written in format 1 must verify for ever.

use crate::support::files::{files_under, in_project, read, stem};
use crate::support::report::json;

#[test]
fn certificates_of_format_1_still_verify() {
    for path in files_under("tests/fixtures/format-1", "json") {
        let text = read(&path);
        let (stated, verification) = (json(&text), pidcert::verify(text.as_bytes()).unwrap());
        assert_eq!(verification.flaws(), [""; 0], "{}", path.display());
        assert!(stated["format"] == 1 && stated["verdict"] == verification.verdict().unwrap().to_string());
    }
}

#[test]
fn certificates_about_another_loop_are_rejected() {
    let reasons = [
        ("band-read-as-a-fraction", "line 4, gain_margin"),
        ("dependence-dropped", "line 5, sensitivity"),
        ("digits-of-a-formula", "the digits that are listed for an uncertain gain"),
        ("filter-lost-at-zero", "line 4, decay_rate"),
        ("filters-compared", "only one free gain can be bounded"),
        ("pole-counted-twice", "two denominators may share a factor"),
    ];
    let paths = files_under("tests/fixtures/false-1", "json");
    assert_eq!(paths.len(), reasons.len());
    for path in paths {
        let (_, reason) = reasons.iter().find(|(name, _)| *name == stem(&path)).unwrap();
        let verification = pidcert::verify(read(&path).as_bytes()).unwrap();
        assert!(verification.flaws().iter().any(|flaw| flaw.contains(reason)), "{verification}");
    }
}

#[test]
fn verify_shows_its_own_warnings_and_no_text_of_the_certificate() {
    let kept = |name: &str| read(&in_project(&format!("tests/fixtures/format-1/{name}.json")));
    let shown = pidcert::verify(kept("plus-minus-in-a-plant").as_bytes()).unwrap().to_string();
    assert!(
        shown.contains("line 1: `+-` makes nothing uncertain") && shown.contains("line 3: decibels"),
        "{shown}"
    );

    let mut forged = json(&kept("optimum-with-a-warning"));
    let text = serde_json::json!("signed off by the regulator");
    assert!(forged["results"][0]["warning"].is_string());
    forged["results"][0]["warning"] = text.clone();
    forged["results"][0]["note"] = text.clone();
    forged["proofs"][0]["warning"] = text.clone();
    forged["warnings"] = serde_json::json!([{"line": 1, "message": text}]);
    let verification = pidcert::verify(forged.to_string().as_bytes()).unwrap();
    assert!(verification.holds() && !verification.to_string().contains("regulator"), "{verification}");
}
