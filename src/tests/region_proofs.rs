//! Proofs of regions and of an optimum's bound that are written out, so that no forgery depends on the search.

use serde_json::{Value, json};

use super::claim::Claim;
use super::{assert_rejected, penniless};

const NO_REASON: &str = "does not rule its cell out";
const FAILS_INSIDE: &str = "could not be settled";

/// The region is 0 < ki ≤ 2.
const ONE_GAIN: &str = "find region\nplant 1/(s + 1)\ncontroller pi(kp = 1)\nrequire ki <= 2";

fn one_gain() -> Value {
    json!({
        "kind": "region",
        "outside": {
            "reasons": [{}, {"demand": 0}],
            "scaling": {"sizes": ["4"], "powers": [2], "is_fast": true},
            "trees": ["0|0 0@99,0 0|2.0005 ? 1@0,0", "1@0,0", "0@99,0"],
        },
        "ends": [["0", "0.001", "1.9995", "2.001"]],
        "window": null,
        "recommended": {"ki": "1"},
    })
}

#[test]
fn intervals_need_each_hypothesis() {
    let claim = Claim::new(ONE_GAIN);
    claim.assert_rejects_changes(
        &one_gain(),
        &[
            ("/outside", Value::Null, "the tree is missing"),
            ("/outside/trees/0", json!("0|0 0@99,0 0|2.0005 ?"), "lacks a leaf"),
            ("/outside/trees/0", json!("0|1e-9 0@99,0 0|2.0005 ? 1@0,0"), NO_REASON),
            ("/outside/trees/0", json!("0|0 0@99,0 0|2 ? 1@0,0"), NO_REASON),
            ("/outside/trees/0", json!("0|0 0@99,0 ?"), "outside the intervals"),
            ("/outside/trees/1", json!("?"), "large gains is left open"),
            ("/outside/trees/1", json!("0@99,0"), NO_REASON),
            ("/outside/trees/2", json!("2@99,0"), "is not listed"),
            ("/outside/trees", json!(["0|0 0@99,0 0|2.0005 ? 1@0,0", "1@0,0"]), "lacks its tree"),
            ("/outside/scaling/is_fast", json!(false), NO_REASON),
            ("/outside/reasons/1", json!({"demand": 1}), "names no requirement"),
            ("/outside/reasons/1", json!({"demand": 0, "plant": 0}), "is not listed"),
            ("/ends", json!([]), "outside the intervals"),
            ("/ends/0/3", json!("2.0001"), "outside the intervals"),
            ("/ends/0/3", json!("2.01"), "too widely"),
            ("/ends/0/1", json!("0.01"), "too widely"),
            ("/ends/0/1", json!("-1"), "out of order"),
            ("/ends/0/2", json!("2.0001"), FAILS_INSIDE),
            ("/ends/0", json!(["-0.001", "-0.0005", "1.9995", "2.001"]), FAILS_INSIDE),
            ("/recommended/ki", json!("2.0001"), "lie outside the region"),
            ("/recommended", json!({"ki": "1", "kp": "2"}), "a fixed gain is changed"),
            ("/recommended", json!({"ki": "1", "Ti": "1"}), "not those of the controller"),
            ("/recommended", json!({"kp": "1"}), "not those of the controller"),
        ],
    );
    assert_rejected(claim.check_with(&one_gain(), &mut penniless()), "budget");
}

#[test]
fn a_window_is_the_one_asked_for_and_hides_no_whole_region() {
    let clipped = json!({
        "kind": "region",
        "outside": {"reasons": [{}], "trees": ["0|0 0@99,0 ?"]},
        "ends": [["0", "0.0005", "1", "1"]],
        "window": "1",
    });
    Claim::new(ONE_GAIN).assert_rejects_changes(
        &clipped,
        &[
            ("/window", json!("0"), "the window is empty"),
            ("/window", json!("2"), "outside the intervals"),
            ("/window", Value::Null, "do not all grow"),
            ("/ends/0", json!(["0", "0.0005", "1.5", "1.5"]), "beyond its range"),
        ],
    );
    let wider = Claim::new(&ONE_GAIN.replace("region", "region(window = 3)"));
    assert_rejected(wider.check(&clipped), "not the one asked for");

    let empty =
        json!({"kind": "region", "outside": {"reasons": [{"demand": 0}], "trees": ["0@0,0"]}, "window": "1"});
    let beyond = ONE_GAIN.replace("<=", ">=");
    assert_rejected(Claim::new(&beyond).check(&empty), "not the one asked for");
    assert!(
        !Claim::new(&beyond.replace("region", "region(window = 1)")).check(&empty).unwrap().is_positive()
    );
}

#[test]
fn a_plant_that_rules_gains_out_must_lie_in_the_box() {
    // Every plant is stable for kp > −1/2.
    let claim = Claim::new("find region\nlet K in [1, 2]\nplant K/(s + 1)\ncontroller p\nrequire kp <= 2");
    let proof = json!({
        "kind": "region",
        "outside": {
            "plants": [{"K": "2"}],
            "reasons": [{"plant": 0}, {"demand": 0}],
            "scaling": {"sizes": ["4"], "powers": [1], "is_fast": true},
            "trees": ["0|-0.505 0@99,0 0|2.005 ? 1@0,0", "1@0,0", "0@99,0"],
        },
        "ends": [["-0.51", "-0.49", "1.99", "2.01"]],
    });
    claim.assert_rejects_changes(
        &proof,
        &[
            ("/outside/plants/0/K", json!("2.001"), "outside the box"),
            ("/outside/plants/0", json!({"K": "2", "T": "1"}), "outside the box"),
            ("/outside/plants/0/K", json!("1.5"), NO_REASON),
            ("/outside/reasons/0", json!({}), NO_REASON),
            ("/ends/0/1", json!("-0.501"), FAILS_INSIDE),
        ],
    );
}

fn rectangle(left: &str, right: &str, bottom: &str, top: &str) -> Value {
    json!([[left, bottom], [right, bottom], [right, top], [left, top]])
}

const SQUARE: &str = "require kp >= 1\nrequire kp <= 2\nrequire ki >= 1\nrequire ki <= 2";

fn square() -> Value {
    json!({
        "kind": "region",
        "outside": {
            "reasons": [{"demand": 0}, {"demand": 1}, {"demand": 2}, {"demand": 3}],
            "scaling": {"sizes": ["4", "4"], "powers": [1, 1], "is_fast": false},
            "trees": [
                "0|0.9995 0@0,0 0|2.0005 1|0.9995 2@0,0 1|2.0005 ? 3@0,0 1@0,0",
                "1@0,0", "0@0,0", "3@0,0", "2@0,0",
            ],
        },
        "inner": [rectangle("1.001", "1.999", "1.001", "1.999")],
        "outer": [rectangle("0.999", "2.001", "0.999", "2.001")],
        "recommended": {"kp": "1.5", "ki": "1.5"},
    })
}

#[test]
fn polygons_need_each_hypothesis() {
    let half = rectangle("1.001", "1.5", "1.001", "1.999");
    Claim::new(&format!("find region\nplant 1/(s + 1)\ncontroller pi\n{SQUARE}")).assert_rejects_changes(
        &square(),
        &[
            ("/inner/0", rectangle("1.001", "2.001", "1.001", "1.999"), FAILS_INSIDE),
            ("/inner/0/3/1", json!("2.001"), FAILS_INSIDE),
            ("/inner/0", half.clone(), "too far apart"),
            ("/inner", json!([half, half]), "overlap"),
            ("/inner", json!([]), "too far apart"),
            ("/outer/0", rectangle("0.999", "2", "0.999", "2.001"), "outside the outer polygons"),
            ("/outer/0/0/1", json!("1"), "outside the outer polygons"),
            ("/outer/0", rectangle("0.999", "2.02", "0.999", "2.001"), "too far apart"),
            ("/outer", json!([]), "outside the outer polygons"),
            ("/outside/trees/4", json!("3@0,0"), NO_REASON),
            ("/recommended/ki", json!("2.0005"), "lie outside the region"),
        ],
    );
}

#[test]
fn slices_need_each_hypothesis() {
    // The requirements on kd take the place of those on kp, which is sliced.
    let requirements = "require ki >= 1\nrequire ki <= 2\nrequire kd >= 1\nrequire kd <= 2";
    let claim = Claim::new(&format!("find region\nplant 1/(s + 1)^2\ncontroller pid\n{requirements}"));
    let slice = |at: &str| {
        let mut slice = square();
        slice["at"] = at.into();
        slice
    };
    let proof = json!({
        "kind": "region",
        "slices": [slice("1"), slice("2")],
        "window": null,
        "recommended": {"kp": "2", "ki": "1.5", "kd": "1.5"},
    });
    claim.assert_rejects_changes(
        &proof,
        &[
            ("/slices/0/at", json!("3"), "out of order"),
            ("/slices/0/at", Value::Null, "has no value"),
            ("/slices/0/at", json!("-0.5"), FAILS_INSIDE),
            ("/slices", json!([]), "not ruled out"),
            ("/window", json!("9"), "its own window"),
            ("/recommended/kp", json!("1.5"), "in no slice"),
            ("/recommended/kd", json!("3"), "lie outside the region"),
            ("/recommended", Value::Null, "in no slice"),
        ],
    );
}

#[test]
fn with_no_gain_free_each_gain_has_a_proof() {
    let claim = Claim::new("find region\nplant exp(-s)/(s + 1)\ncontroller pi(kp = 0.3, ki = 0.2)");
    let alone = claim.proof()["alone"].take();
    claim.assert_rejects(&[
        ("/alone", json!([alone[0]]), "a gain is left out"),
        ("/alone/1/ends", json!([]), "outside the intervals"),
    ]);
}

#[test]
fn a_bound_needs_each_hypothesis() {
    let opening = "let K in [1, 2]\nplant K/(s + 1)\ncontroller pi(kp = 1)\nrequire ki <= 2";
    let claim = Claim::new(&format!("find optimum(maximize = ki)\n{opening}"));
    let mut proof = claim.proof();
    proof["limit"] = Value::Null;
    proof["beyond"] = json!({
        "bound": "2.01",
        "outside": {
            "plants": [{"K": "2"}],
            "reasons": [{"demand": 0}, {"demand": 1}],
            "scaling": {"sizes": ["4"], "powers": [1], "is_fast": false},
            "trees": ["0|2.005 1@0,0 0@0,0", "0@0,0", "1@0,0"],
        },
    });
    claim.assert_rejects_changes(
        &proof,
        &[
            ("/beyond/bound", json!("1.99"), NO_REASON),
            ("/beyond/bound", Value::Null, "names no requirement"),
            ("/beyond/outside/trees/0", json!("0|2.005 ? 0@0,0"), "not ruled out"),
            ("/beyond/outside/trees/1", json!("?"), "large gains is left open"),
            ("/beyond/outside/trees", json!(["0|2.005 1@0,0 0@0,0"]), "lacks its tree"),
            ("/beyond/outside/reasons/1", json!({"demand": 1, "plant": 0}), "nominal plant alone"),
            ("/recommended", Value::Null, "neither gains nor their absence"),
        ],
    );
    let simulated = Claim::new(&format!("find optimum(minimize = overshoot)\n{opening}"));
    assert_rejected(simulated.check(&proof), "has no bound");
}

#[test]
fn gains_for_an_objective_must_be_the_loops_own() {
    let claim = Claim::new(
        "require stable\ntune Ti in [1, 10]\nplant exp(-s)/(s + 1)\ncontroller ideal(ti = Ti)\nfind region",
    );
    let tuned = |gains: Value| json!({"kind": "tuned", "gains": gains, "proof": {"kind": "direct"}});
    let proof = tuned(json!({"kc": "0.5", "Ti": "2"}));
    assert!(claim.check(&proof).unwrap().is_positive());
    assert!(!claim.check(&tuned(json!({"kc": "5", "Ti": "2"}))).unwrap().is_positive());
    claim.assert_rejects_changes(
        &proof,
        &[
            ("", json!({"kind": "direct"}), "a gain is free"),
            ("/gains/Ti", json!("10.01"), "outside its range"),
            ("/gains/Ti", json!("0.99"), "outside its range"),
            ("/gains", json!({"kc": "0.5"}), "not those of the controller"),
            ("/gains", json!({"kc": "0.5", "Ti": "2", "Td": "1"}), "not those of the controller"),
            ("/gains", json!({"kc": "0.5", "Ti": "2", "kd": "1"}), "not those of the controller"),
            ("/proof", proof.clone(), "given twice"),
        ],
    );
}
