//! Wide enclosures of a measure.

use std::f64::consts::PI;

use proptest::prelude::*;
use serde_json::json;

use super::claim::Claim;
use super::floating::Floating;
use super::{assert_rejected, quasi, seeded};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::{Answer, Checked};

/// The verdict and the enclosure.
fn rough(
    plant: &str,
    requirement: &str,
    bound: Option<&str>,
    witness: Option<&str>,
) -> Checked<(bool, Interval<f64>)> {
    let claim = Claim::new(&format!("plant {plant}\ncontroller p(kp = 1)\nrequire {requirement}"));
    let answer = claim.check(&json!({"kind": "audit", "rough": {"bound": bound, "witness": witness}}))?;
    let Answer::Requirement(found) = answer else { panic!("{answer:?}") };
    Ok((found.holds, found.measured.unwrap().value.range.to_double()))
}

/// Its gain margin is π/2, its delay margin π/2 − 1, and its decay rate 0.318.
const DELAYED: &str = "exp(-s)/s";

#[test]
fn true_enclosures_decide() {
    for (plant, requirement, bound, witness, holds, value) in [
        (DELAYED, "gain_margin >= 1.3", Some("1.3"), None, true, PI / 2.0),
        (DELAYED, "gain_margin >= 2", None, Some("1.6"), false, PI / 2.0),
        (DELAYED, "gain_margin <= 2", None, Some("1.6"), true, PI / 2.0),
        (DELAYED, "delay_margin >= 0.4", Some("0.5"), Some("0.6"), true, PI / 2.0 - 1.0),
        (DELAYED, "phase_margin >= 20", Some("30"), None, true, 90.0 - 180.0 / PI),
        (DELAYED, "decay_rate >= 0.31", Some("0.1"), Some("0.4"), true, 0.31813),
        ("2/(s - 1)", "gain_margin_down <= 0.3", Some("0.6"), Some("0.4"), false, 0.5),
        ("0.5*exp(-s)", "peak_sensitivity <= 1.5", Some("2.1"), Some("3"), false, 2.0),
    ] {
        let (verdict, range) = rough(plant, requirement, bound, witness).unwrap();
        assert!(verdict == holds && range.low <= value && value <= range.high, "{requirement}: {range:?}");
    }
}

#[test]
fn false_enclosures_are_rejected() {
    for (plant, requirement, bound, witness, reason) in [
        (DELAYED, "gain_margin >= 1.3", Some("1.6"), None, "could not be settled"),
        (DELAYED, "gain_margin >= 1.55", None, Some("1.5"), "does not bound"),
        (DELAYED, "gain_margin >= 1.5", None, Some("-1"), "does not bound"),
        (DELAYED, "gain_margin >= 1.5", Some("1.4"), Some("1.6"), "too wide"),
        (DELAYED, "gain_margin <= 1.3", Some("1.3"), None, "too wide"),
        (DELAYED, "gain_margin_down <= 0.5", None, Some("2"), "does not bound"),
        (DELAYED, "delay_margin >= 0.55", None, Some("0.5"), "does not bound"),
        (DELAYED, "delay_margin >= 0.55", None, Some("-2"), "does not bound"),
        (DELAYED, "phase_margin >= 20", None, Some("10"), "does not bound"),
        (DELAYED, "decay_rate >= 0.1", None, Some("0.3"), "does not bound"),
        (DELAYED, "kp >= 2", None, None, "known exactly"),
        ("1/(s + 1)", "gain_margin_down <= -0.5", Some("-0.5"), None, "negative"),
        ("0.5*exp(-s)", "peak_sensitivity <= 3", Some("1.9"), None, "could not be settled"),
        ("2*exp(-s)/s", "gain_margin >= 0.5", None, None, "not stable"),
    ] {
        assert_rejected(rough(plant, requirement, bound, witness), reason);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_bound_on_a_peak_is_accepted_above_a_sweep_and_not_below(a in 1..5, b in 1..4, lag in 1..9) {
        let numerator = format!("0.{a}*s*exp(-s) + 0.{b}*exp(-2.5*s)");
        let denominator = format!("s + 0.{lag}");
        let [above, below] = [&numerator, &denominator].map(|part| Floating::new(&quasi(part)));
        let size = |omega: f64| (below.at(omega) / (below.at(omega) + above.at(omega))).norm();
        let peak = (0..40_000).map(|k| size(f64::from(k) / 200.0)).fold(0.0, f64::max);
        let plant = format!("({numerator})/({denominator})");
        let with = |factor: f64| rough(&plant, "peak_sensitivity <= 100", Some(&format!("{:.5}", factor * peak)), None);
        prop_assert!(with(1.02).is_ok() && with(0.999).is_err());
    }
}
