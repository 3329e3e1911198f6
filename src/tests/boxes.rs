//! Claims about every plant of a box.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::claim::Claim;
use super::floating::Floating;
use super::{assert_rejected, penniless, quasi, seeded};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::objective::{Set, Shape, common};
use crate::trusted::kernel::{self, Answer, Checked, Span};

const UNSETTLED: &str = "could not be settled near";
const LAG: &str = "let K in [1, 2]\nplant K*exp(-s)/(4*s + 1)";

/// The kernel's answer to the bare claim that the whole box is stable.
fn stable(text: &str) -> Checked<Answer> {
    Claim::new(&format!("{text}\nrequire stable")).check(&json!({"kind": "box"}))
}

#[test]
fn stable_boxes_are_accepted() {
    for text in [
        "let K in [0.1, 1.57]\ncharacteristic s + K*exp(-s)",
        "let L in [0, 1.57]\ncharacteristic s + exp(-L*s)",
        "let T in [0, 1]\ncharacteristic T*s^2 + 4*s + 1 + exp(-s)",
        "let T in [0, 0.5]\nplant exp(-s)/(T*s + 1)\ncontroller p(kp = 0.5)",
        "let K in [-0.9, 0.9]\ncharacteristic s + 2 + K*s*exp(-s)",
        "let X in [0, 1]\ncharacteristic s + 1/(X^2 - X + 1)*exp(-s)",
    ] {
        assert!(stable(text).unwrap().is_positive(), "{text}");
    }
}

#[test]
fn each_way_to_lose_stability_is_checked() {
    for text in [
        // No root crosses the axis, but no plant is stable.
        "let K in [2, 3]\ncharacteristic s + K*exp(-s)",
        "let K in [0.1, 1.571]\ncharacteristic s + K*exp(-s)",
        "let L in [0, 1.571]\ncharacteristic s + exp(-L*s)",
        "let T in [-0.001, 1]\ncharacteristic T*s^2 + 4*s + 1 + exp(-s)",
        "let T in [0, 5]\nplant exp(-s)/(T*s + 1)\ncontroller p(kp = 1.01)",
        "let K in [-1, 0]\nplant (s - 1)/(s + 2)\ncontroller p(kp = K)",
        "let K in [-0.001, 1]\ncharacteristic s + K*exp(-s)",
        // Only plants inside the box fail.
        "let X in [0, 1]\ncharacteristic s^2 + ((X - 0.3)^2 - 1e-6)*s + 1",
        // Roots come in from infinity.
        "let T in [-0.001, 1]\ncharacteristic T*s^2 + s + 1",
        "let K in [0, 1.001]\ncharacteristic s + 2 + K*s*exp(-s)",
    ] {
        assert_rejected(stable(text), UNSETTLED);
    }
    assert_rejected(stable("let K in [1, 2]\nplant (K - s)/(s + 1)\ncontroller p(kp = 1)"), "tends to −1");
    assert_rejected(stable("let L in [0.5, 2]\ncharacteristic (s + 2)*exp(-s) + exp(-L*s)"), "negative");
    let claim = Claim::new(&format!("{LAG}\ncontroller p(kp = 1)\nrequire stable"));
    assert_rejected(claim.check_with(&json!({"kind": "box"}), &mut penniless()), UNSETTLED);
}

#[test]
fn a_coefficient_that_jumps_is_not_taken_for_a_constant() {
    // The gain is about 10 where X is negative, and about 1 elsewhere.
    let text = "let X in [-0.001, 2]\ncharacteristic s + 1 + (1 + 9/(1 + exp(9*sqrt(X^2)/X)))*exp(-s)";
    assert_rejected(stable(text), UNSETTLED);
}

#[test]
fn a_gain_that_jumps_is_not_judged_at_the_ends_of_its_range() {
    let text = "let X in [-3, 4]\nplant 1/(s + 9)\ncontroller p(kp = X - 2*sqrt(X^2)/X)\nrequire kp >= -1.5";
    assert_rejected(Claim::new(text).check(&json!({"kind": "box", "plant": {"X": "4"}})), UNSETTLED);
}

#[test]
fn a_counterexample_lies_in_the_box_and_fails() {
    let claim = Claim::new(&format!("{LAG}\ncontroller p(kp = 4)\nrequire stable"));
    assert!(!claim.check(&claim.proof()).unwrap().is_positive());
    claim.assert_rejects(&[
        ("/plant/K", json!("2.001"), "outside the box"),
        ("/plant/K", json!("-9"), "outside the box"),
        ("/plant", json!({"K": "2", "M": "1"}), "outside the box"),
        ("/plant", json!({}), "lacks a value"),
        ("/plant/K", json!("1"), "is stable"),
        ("/plant", json!(null), UNSETTLED),
    ]);
}

#[test]
fn kharitonov_applies_to_interval_polynomials_only() {
    for (delta, corners) in [
        ("s^3 + A*s^2 + B*s + 1", 4),
        ("-s^3 - A*s^2 + (B - 5)*s - 1", 4),
        ("s^3 + A*s^2 + A*s + 1", 0),
        ("s^3 + A^2*s^2 + B*s + 1", 0),
        ("s^3 + (A + B)*s^2 + 2*s + 1", 0),
        ("s + A + 0.1*B*exp(-s)", 0),
    ] {
        let answer = stable(&format!("let A in [2, 3]\nlet B in [2, 3]\ncharacteristic {delta}"));
        let Ok(Answer::RobustStable(found)) = answer else { panic!("{delta} is not proved") };
        assert_eq!(found.kharitonov.len(), corners, "{delta}");
    }
    let text = "let A in [1, 3]\nlet B in [1, 3]\nlet C in [0.5, 1.01]\ncharacteristic s^3 + A*s^2 + B*s + C";
    assert_rejected(stable(text), "Kharitonov");
}

/// The verdict on a requirement if the proof names a plant that meets it and offers nothing else.
fn throughout(text: &str, requirement: &str, plant: &str) -> Checked<bool> {
    let claim = Claim::new(&format!("{text}\nrequire {requirement}"));
    let at =
        |value: &str| Claim::new(&format!("{}\nrequire {requirement}", text.replace("in [1, 2]", value)));
    let mut proof = claim.proof();
    proof["at_plant"] = at(&format!("= {plant}")).proof();
    (proof["plant"], proof["bound"]) = (json!({"K": plant}), Value::Null);
    claim.check(&proof).map(|answer| answer.is_positive())
}

#[test]
fn a_requirement_must_hold_beyond_the_plant_that_is_named() {
    let integrator = "let K in [1, 2]\nplant K*exp(-s/2)/s\ncontroller p(kp = 1)";
    let unstable = "let K in [1, 2]\nplant K/(s - 1)\ncontroller p(kp = 2)";
    let scaled = "let K in [1, 2]\nplant 1/(s + 1)\ncontroller pi(kp = K, ki = K^2)";
    for (text, measure, holds, fails, plant) in [
        (integrator, "gain_margin >=", "1.5", "1.6", "1"),
        (integrator, "gain_margin <=", "3.3", "3", "2"),
        (integrator, "phase_margin >=", "32", "33", "1"),
        (integrator, "phase_margin <=", "63", "60", "2"),
        (integrator, "delay_margin >=", "0.28", "0.29", "1"),
        (integrator, "delay_margin <=", "1.15", "1", "2"),
        (integrator, "peak_sensitivity <=", "3.5", "2.5", "1"),
        (integrator, "peak_sensitivity >=", "1.4", "1.8", "2"),
        (integrator, "peak_complementary <=", "3", "2", "1"),
        (unstable, "gain_margin_down <=", "0.51", "0.49", "2"),
        (unstable, "gain_margin_down >=", "0.24", "0.26", "1"),
        (unstable, "decay_rate >=", "0.99", "1.01", "2"),
        (unstable, "decay_rate <=", "3.1", "2.9", "1"),
        (scaled, "ki <=", "4.01", "3.99", "1"),
    ] {
        assert_eq!(throughout(text, &format!("{measure} {holds}"), plant), Ok(true), "{measure}");
        assert_rejected(throughout(text, &format!("{measure} {fails}"), plant), UNSETTLED);
    }
    assert_eq!(throughout(scaled, "kp <= 2", "1"), Ok(true));
    assert_rejected(throughout(scaled, "kp <= 1.99", "1"), "past its bound");
    assert_rejected(throughout(scaled, "kp >= 1.01", "2"), "past its bound");
}

#[test]
fn a_margin_over_a_box_needs_every_plant_stable() {
    let text = "let K in [1, 2]\nplant K*exp(-s)/s\ncontroller p(kp = 1)";
    assert_rejected(throughout(text, "gain_margin >= 0.5", "1"), UNSETTLED);
}

#[test]
fn a_bound_that_any_stable_loop_meets_must_plainly_be_one() {
    let check = |bound| {
        let claim = Claim::new(&format!("{LAG}\ncontroller p(kp = 1)\nrequire gain_margin >= {bound}"));
        claim.check(&json!({"kind": "box", "plant": {"K": "1"}})).map(|answer| answer.is_positive())
    };
    assert_eq!(check("1"), Ok(true));
    assert_rejected(check("1 + sqrt(2)*sqrt(3) - sqrt(6)"), "the edge of stability");
}

#[test]
fn a_plant_that_bounds_a_set_keeps_its_order_and_its_gain() {
    for plant in ["X/(s + 1)", "1/(X*s^2 + s + 1)"] {
        let claim =
            Claim::new(&format!("let X in [0, 1]\nplant {plant}\ncontroller p\nfind stabilizing_set"));
        assert_rejected(
            claim.check(&json!({"kind": "set", "members": [{"plant": {"X": "0"}}]})),
            "loses its",
        );
    }
}

#[test]
fn an_edge_of_an_inner_polygon_is_well_posed() {
    // At kd = −1 the loop gain tends to −1, and what is left of δ is stable.
    let claim = Claim::new(
        "let P in [1, 2]\nplant 1/(s + P)\ncontroller pid(kp = 1)\nfind stabilizing_set(window = 10)",
    );
    let mut proof = claim.proof();
    let Ok(Answer::Set(Set { shape: Shape::Polygons(region), .. })) = claim.check(&proof) else { panic!() };
    assert_eq!(
        json!([region.inner, region.outer, region.window]),
        json!([proof["inner"], proof["outer"], "10"])
    );
    for vertex in proof["inner"][0].as_array_mut().unwrap() {
        if vertex[1].as_str().unwrap().starts_with('-') {
            vertex[1] = json!("-1");
        }
    }
    assert_rejected(claim.check(&proof), "tends to −1");
}

#[test]
fn the_worst_value_is_proved_too() {
    Claim::new(&format!("{LAG}\ncontroller p(kp = 1)\nrequire gain_margin >= 2"))
        .assert_rejects(&[("/bound", json!("3.5"), UNSETTLED), ("/plant", json!(null), "no plant is named")]);
    Claim::new(&format!("{LAG}\ncontroller p(kp = 1)\nrequire peak_sensitivity <= 3")).assert_rejects(&[(
        "/bound",
        json!("-3"),
        "not positive",
    )]);
}

#[test]
fn intervals_over_a_box_are_bounded_from_both_sides() {
    let claim = Claim::new(&format!("{LAG}\ncontroller p\nfind stabilizing_set"));
    claim.assert_rejects(&[
        ("/members", json!([]), "no plant of the box is named"),
        ("/members/0/plant/K", json!("3"), "outside the box"),
        ("/members/0/frame", json!(null), "missing"),
        ("/stable", json!([]), "left undecided"),
        ("/stable/0", json!(["1", "0"]), "outside its interval"),
        ("/stable/0/0", json!("-0.6"), "outside its interval"),
        ("/stable/0/1", json!("3.5"), "outside its interval"),
        ("/recommended/kp", json!("3.5"), UNSETTLED),
    ]);
    let mut proof =
        Claim::new(&format!("{}\ncontroller p\nfind stabilizing_set", LAG.replace('2', "1.5"))).proof();
    proof["recommended"] = Value::Null;
    assert_rejected(claim.check(&proof), UNSETTLED);
}

#[test]
fn inner_polygons_over_a_box_hold_for_plants_that_are_not_named() {
    let claim = |top: &str| {
        let plant = format!("let K in [1, {top}]\nplant K*exp(-s)/(s + 1)^2");
        Claim::new(&format!("{plant}\ncontroller pid(kp = 0.5)\nfind stabilizing_set"))
    };
    let mut proof = claim("1.05").proof();
    proof["recommended"] = Value::Null;
    assert_rejected(claim("1.3").check(&proof), UNSETTLED);
    for polygons in ["inner", "outer"] {
        proof[polygons] = json!([proof[polygons][0], proof[polygons][0]]);
    }
    assert_rejected(claim("1.05").check(&proof), "overlap");
}

#[test]
fn a_range_of_kp_over_a_box_holds_for_plants_that_are_not_named() {
    let claim = |top: &str| {
        Claim::new(&format!(
            "let K in [1, {top}]\nplant K/(s + 1)^3\ncontroller pi\nfind stabilizing_set(slices = 1)"
        ))
    };
    let (narrow, proof) = (claim("1.05"), claim("1.05").proof());
    assert_rejected(claim("1.3").check(&proof), UNSETTLED);
    let pieces = proof["pieces"].as_array().unwrap();
    let first = pieces.iter().position(|piece| piece["because"].get("stable").is_some()).unwrap();
    let mut ray = pieces[..=first].to_vec();
    ray[first]["to"] = Value::Null;
    let (segment, stable) = (format!("/pieces/{first}/because/stable"), &pieces[first]["because"]["stable"]);
    narrow.assert_rejects(&[
        ("/pieces", json!(ray), "has no end"),
        (&format!("{segment}/start"), json!([stable["start"][0]]), "a value for each gain"),
        (&format!("{segment}/step"), json!([stable["step"][0]]), "a value for each gain"),
        (&format!("{segment}/step/1"), json!("9"), UNSETTLED),
    ]);
}

#[test]
fn a_tuning_over_a_box_is_stable_or_names_a_plant() {
    Claim::new(&format!("{LAG}\ncontroller p(kp = 4)\nfind stabilizing_set")).assert_rejects(&[
        ("/fails_at/K", json!("1"), "is stable"),
        ("/fails_at", json!(null), UNSETTLED),
        ("/each_gain", json!([]), "a gain is left out"),
    ]);
}

#[test]
fn a_repeated_plant_does_not_multiply_the_intervals() {
    let end = |low, high| kernel::Value::within(&Interval::<f64>::new(low, high));
    let touching = vec![
        Span { from: end(0.0, 0.0), to: end(0.9, 1.1) },
        Span { from: end(0.9, 1.1), to: end(2.0, 2.0) },
    ];
    assert_eq!(common(&vec![touching; 12]).len(), 3);
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn a_box_is_accepted_exactly_if_a_floating_count_finds_its_plants_stable(k in 1..12, lag in 1..5) {
        let delta = |k: &str, delay: &str| format!("({lag}*s + 1)*(s + 1) + {k}*exp(-{delay}*s)");
        let text = format!("let K in [{k}/2, {k}]\nlet L in [0.5, 1]\ncharacteristic {}", delta("K", "L"));
        let plants = [0.5, 0.75, 1.0].into_iter().flat_map(|share| [(share, "0.5"), (share, "1")]);
        let counts: Vec<_> = plants
            .map(|(share, delay)| Floating::new(&quasi(&delta(&format!("{k}*{share}"), delay))).unstable_roots())
            .collect();
        prop_assert_eq!(stable(&text).is_ok(), counts.iter().all(|count| *count == Some(0)));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_peak_over_a_resonant_box_is_accepted_above_a_sweep_and_not_below(damping in 1..4, spread in 2..12, delay in 1..4) {
        let denominator = |w: &str| format!("(s + 1)*(s^2/{w}^2 + 0.{damping}*s/{w} + 1)");
        let mut peak = 0.0f64;
        for step in -10..=10 {
            let w = format!("(3 + 3*{spread}/100*{step}/10)");
            let parts = [denominator(&w), format!("{} + 0.2*exp(-0.{delay}*s)", denominator(&w))];
            let [open, closed] = parts.map(|part| Floating::new(&quasi(&part)));
            peak = (0..3000).map(|k| f64::from(k) / 400.0).map(|omega| (open.at(omega) / closed.at(omega)).norm()).fold(peak, f64::max);
        }
        let holds = |factor: f64| {
            let plant = format!("let w = 3 +- {spread}%\nplant exp(-0.{delay}*s)/({})", denominator("w"));
            let claim = Claim::new(&format!("{plant}\ncontroller p(kp = 0.2)\nrequire peak_sensitivity <= 100"));
            let mut proof = claim.proof();
            proof["bound"] = json!(format!("{:.6}", factor * peak));
            claim.check(&proof).is_ok()
        };
        prop_assert!(holds(1.003) && !holds(0.9999));
    }
}
