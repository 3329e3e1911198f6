//! The kernel does not rely on the refusals that come before it.

use serde_json::json;

use super::assert_rejected;
use super::claim::Claim;

#[test]
fn an_objective_that_does_not_suit_its_loop_has_no_proof() {
    let lag = "plant exp(-s)/(s + 1)\ncontroller";
    for (text, kind, reason) in [
        (format!("{lag} p\nrequire stable"), "direct", "a gain is free"),
        (format!("{lag} pi(kp = 1)\nrequire gain_margin >= 1"), "audit", "a gain is free"),
        (
            format!("{lag} pid(kp = 1)\nfind stabilizing_set(decay_rate = 0.1)"),
            "set",
            "does not give polygons",
        ),
        (format!("{lag} pid\nfind stabilizing_set(decay_rate = 0.1)"), "set", "one free gain or PI"),
        ("characteristic s + 1\nrequire gain_margin >= 2".into(), "audit", "does not have this measure"),
        ("characteristic s + 1\nfind margins".into(), "audit", "needs a plant"),
    ] {
        assert_rejected(Claim::unsuited(&text).check(&json!({"kind": kind})), reason);
    }
}

#[test]
fn an_objective_about_one_tuning_does_not_take_a_free_gain_as_zero() {
    for (objective, proof) in [
        ("interlacing", json!({"kind": "range", "end": "10"})),
        ("margins", json!({"kind": "audit"})),
        ("stable_delays", json!({"kind": "range", "end": "10"})),
        ("roots", json!({"kind": "roots", "discs": []})),
        ("decay_rate", json!({"kind": "audit"})),
        ("sensitivity(to = k)", json!({"kind": "peak"})),
        ("step_response", json!({"kind": "audit"})),
    ] {
        let text = format!("let k = 2\nplant k*exp(-s)/(s + 1)\ncontroller pd(kp = 0.1)\nfind {objective}");
        assert_rejected(Claim::unsuited(&text).check(&proof), "a gain is free");
    }
}
