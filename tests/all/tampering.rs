//! Changes to a certificate that make it false, and changes that do not.

use pidcert::Verification;
use serde_json::{Value, json};

use crate::support::report::certified;

const TUNING: &str = "title \"Heater\"\nplant exp(-s)/(4*s + 1)\ncontroller pi(kp = 3, ki = 1)
require stable\nfind interlacing\nfind derivation\nfind stabilizing_set";
const UNSTABLE: &str = "let L = 3\nplant exp(-L*s)/(4*s + 1)\ncontroller pi(kp = 3, ki = 1)\nrequire stable";
const POLYGON: &str = "plant exp(-s)/(4*s + 1)\ncontroller pid(kp = 3)\nfind stabilizing_set";
const RANGE: &str = "plant exp(-s)/(4*s + 1)\ncontroller pi\nfind stabilizing_set(slices = 3)";

/// A JSON pointer, and the value to put there or `None` to remove it.
type Edit = (&'static str, Option<Value>);

fn put(place: &'static str, value: impl Into<Value>) -> Edit {
    (place, Some(value.into()))
}

fn cut(place: &'static str) -> Edit {
    (place, None)
}

fn verify_edited(spec: &str, edits: &[Edit]) -> Verification {
    let mut certificate = certified(spec);
    for (place, value) in edits {
        let (parent, key) = place.rsplit_once('/').unwrap();
        let before = certificate.clone();
        match (certificate.pointer_mut(parent).unwrap(), value.clone()) {
            (Value::Array(items), Some(value)) => items[key.parse::<usize>().unwrap()] = value,
            (Value::Array(items), None) => drop(items.remove(key.parse().unwrap())),
            (object, Some(value)) => object[key] = value,
            (object, None) => drop(object.as_object_mut().unwrap().shift_remove(key)),
        }
        assert_ne!(certificate, before, "nothing changed at {place}");
    }
    pidcert::verify(certificate.to_string().as_bytes()).unwrap()
}

#[test]
fn a_false_claim_fails_and_is_named() {
    let (inner, outer) = ("/results/0/inner/0", "/results/0/outer/0");
    let table = [
        // A changed digit.
        (
            UNSTABLE,
            vec![put("/results/0/unstable_roots", 4)],
            "line 4, stable: unstable_roots is stated as 4",
        ),
        (TUNING, vec![put("/results/1/real_zeros/1/1", "1.6298")], "line 5, interlacing: real_zeros[1]"),
        (TUNING, vec![put("/results/2/real", "1 - 5*w^2*cos(w) - w*sin(w)")], "derivation: real is stated"),
        (TUNING, vec![put("/results/3/ranges/ki/0/to/0", "3.0623")], "ranges.ki[0].to"),
        (POLYGON, vec![put("/results/0/inner/0/1/0", "7.29")], "passes through an inner polygon"),
        (POLYGON, vec![put("/results/0/outer/0/1/0", "7.28")], "may lie outside the set"),
        (POLYGON, vec![put("/results/0/outer/0/1/0", "8")], "stabilizing_set"),
        (POLYGON, vec![put("/results/0/inequalities/1/relation", ">")], "inequalities[1].relation"),
        (POLYGON, vec![put("/results/0/recommended/ki", "9")], "recommended gains are not stabilizing"),
        (POLYGON, vec![put("/results/0/recommended/kp", "2.9")], "a fixed gain is changed"),
        (RANGE, vec![put("/results/0/kp_range/0/to", json!(["7.7", "7.8"]))], "kp_range[0].to"),
        (RANGE, vec![put("/results/0/slices/0/intervals/0/to/1", "1.3")], "slices[0].intervals[0].to"),
        // A flipped status.
        (UNSTABLE, vec![put("/results/0/status", "proved"), put("/verdict", "proved")], "status is stated"),
        (UNSTABLE, vec![put("/results/0/status", "estimated"), put("/proofs/0", Value::Null)], "status"),
        (UNSTABLE, vec![put("/verdict", "proved")], "verdict is stated"),
        (TUNING, vec![put("/results/1/interlaced", false)], "interlaced is stated"),
        // Something dropped.
        (
            TUNING,
            vec![cut("/results/0"), cut("/proofs/0")],
            "4 objectives, but the certificate has 3 results",
        ),
        (TUNING, vec![cut("/results/1/imaginary_zeros/2")], "imaginary_zeros should be a list of 5"),
        (UNSTABLE, vec![cut("/results/0/unstable_roots")], "unstable_roots is missing"),
        (POLYGON, vec![cut(inner)], "do not pair up"),
        (POLYGON, vec![cut(inner), cut(outer)], "an outer polygon or one of its vertices is missing"),
        (POLYGON, vec![cut(inner), cut(outer), put("/proofs/0/cases", json!(["unstable"]))], "may be stable"),
        (RANGE, vec![cut("/results/0/slices/1"), cut("/proofs/0/slices/1")], "a slice is missing"),
        (RANGE, vec![cut("/results/0/kp_range/0")], "kp_range should be a list of 1"),
        (RANGE, vec![cut("/proofs/0/pieces/0")], "pieces of kp"),
        // Something added.
        (POLYGON, vec![put("/results/0/safe", true)], "nothing proves the field \"safe\""),
        (POLYGON, vec![put("/approved", true)], "nothing proves the field \"approved\""),
        // Another loop.
        (POLYGON, vec![put("/spec", POLYGON.replace("4*s", "4.01*s"))], "line 3, stabilizing_set"),
        (RANGE, vec![put("/spec", RANGE.replace("exp(-s)", "exp(-1.01*s)"))], "line 3, stabilizing_set"),
        (UNSTABLE, vec![put("/set/L", "1")], "status is stated"),
        (TUNING, vec![put("/title", "Reactor")], "title is stated"),
    ];
    for (spec, edits, named) in table {
        let verification = verify_edited(spec, &edits);
        assert!(!verification.holds() && verification.verdict().is_none(), "{edits:?} passed");
        assert!(verification.flaws().iter().any(|flaw| flaw.contains(named)), "{edits:?}: {verification}");
    }
}

#[test]
fn a_claim_that_stays_true_passes() {
    let table = [
        (TUNING, put("/results/1/real_zeros/0", json!(["0.4", "0.5"]))),
        (TUNING, put("/results/3/ranges/ki/0/to", json!(["-inf", "inf"]))),
        (RANGE, put("/results/0/kp_range/0/to", json!(["6.9", "7"]))),
        (POLYGON, put("/results/0/recommended/ki", "2")),
        (POLYGON, put("/results/0/recommended/kp", "30.0e-1")),
        (POLYGON, put("/proofs/0/bits", 128)),
        (POLYGON, put("/spec", POLYGON.replace("(4*s + 1)", "(1 + 4s)  # the same plant"))),
        (UNSTABLE, put("/results/0/unstable_roots", 2.0)),
    ];
    for (spec, edit) in table {
        assert_eq!(verify_edited(spec, std::slice::from_ref(&edit)).flaws(), [""; 0], "{edit:?}");
    }
}

#[test]
fn layout_and_encoding_do_not_matter() {
    for spec in [TUNING, UNSTABLE, POLYGON, RANGE] {
        let mut certificate = certified(spec);
        certificate.sort_all_objects();
        let pretty = format!("\u{feff}{certificate:#}").replace('\n', "\r\n");
        let wide = pretty.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [certificate.to_string().into_bytes(), pretty.into_bytes(), wide] {
            assert_eq!(pidcert::verify(&bytes).unwrap().flaws(), [""; 0], "{spec}");
        }
    }
}
