//! One spec is one loop, whichever rule judges it and whichever values go in.

use std::f64::consts::PI;

use pidcert::{Spec, Status};

use crate::support::report::{answer, certified, decided, encloses, list, number, pair, run};

fn text(spec: &str) -> String {
    run(spec).to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_band_in_percent_stays_one_over_its_box() {
    // The loop gain is kc·e^(−s)/(4s), whose gain margin is 2π/kc, and a band of 40% is kc = 2.5.
    for range in ["in [40%, 60%]", "= 50% +- 20%", "= 50% +- 0.1", "in [40, 60]"] {
        let spec = format!("let P {range}\nplant exp(-s)/(4*s + 1)\ncontroller ideal(pb = P, ti = 4)\n");
        let found = answer(&format!("{spec}require gain_margin >= 2"));
        assert!(found["status"] == "proved" && encloses(&found["worst"], 2.0 * PI / 2.5), "{found}");
    }
    let failing = "let P in [40%, 60%]\nplant exp(-s)/(4*s + 1)\ncontroller ideal(pb = P, ti = 4)\nrequire gain_margin >= 3";
    assert!(text(failing).contains("--set P=40%"));
    assert!(text(failing).contains("pb 40 to 60%"));
}

#[test]
fn a_name_depends_on_what_its_range_uses() {
    // With K = c·K0, the static sensitivity is 1/(1 + K).
    for (definition, gain) in [("= K0 +- 10%", 2.0), ("in [K0/2, 2*K0]", 2.5), ("= 3*K0 +- K0", 6.0)] {
        let spec = format!("let K0 = 2\nlet K {definition}\nplant K/(s + 1)\ncontroller p(kp = 1)\n");
        let found = certified(&format!("{spec}find sensitivity(to = K0)\nfind derivation(K0)"));
        assert!(encloses(&found["results"][0]["static"], 1.0 / (1.0 + gain)), "{found}");
        assert!(found["results"][1]["characteristic"].as_str().unwrap().contains("K0"));
    }
}

#[test]
fn an_uncertain_kd_keeps_its_filter_at_zero() {
    let spec = |kd: &str, objective: &str| {
        format!("let D {kd}\nplant 1/(s + 10)\ncontroller pd(kp = 1, kd = D, filter = 1)\n{objective}")
    };
    assert_eq!(answer(&spec("in [0, 0.2]", "require decay_rate <= 2"))["status"], "proved");
    assert!(encloses(&answer(&spec("in [-0.2, 0.2]", "find decay_rate"))["value"], 1.0));
    assert!(encloses(&answer(&spec("= 0", "find decay_rate"))["value"], 11.0));
    let at_zero =
        decided(&spec("in [0, 0.2]", "require decay_rate >= 2"), &[("D".into(), "0".into())]).unwrap();
    assert!(at_zero[0]["status"] == "refuted" && at_zero[0]["note"].as_str().unwrap().contains("filter"));
}

#[test]
fn a_refutation_by_a_kept_integrator_says_so() {
    let spec = |kp: f64| {
        format!(
            "let I in [0, 0.2]\nplant exp(-s)/(4*s + 1)\ncontroller pi(kp = {kp}, ki = I)\nrequire stable"
        )
    };
    let found = answer(&spec(1.0));
    assert!(found["counterexample"]["I"] == "0" && found["note"].as_str().unwrap().contains("integrator"));
    assert!(answer(&spec(10.0))["note"].is_null());
}

#[test]
fn poles_that_meet_at_one_plant_stay_two() {
    // At a = 1 the second mode is out of the controller's reach, in the box and with --set alike.
    let spec = "let a in [0.5, 1.5]\nplant 1/(s + a) + 1/(s + 1)\ncontroller p(kp = 5)\nfind decay_rate";
    assert!(encloses(&answer(spec)["value"], 1.0));
    assert!(encloses(&decided(spec, &[("a".into(), "1".into())]).unwrap()[0]["value"], 1.0));
    assert!(encloses(&answer(&spec.replace("in [0.5, 1.5]", "= 1"))["value"], 11.0));
}

#[test]
fn a_gain_that_ranges_down_to_zero_opens_the_loop() {
    let spec = "let K in [0, 2]\nplant K*exp(-s)/(4*s + 1)\ncontroller pi(kp = 1, ki = 0.2)\nrequire stable";
    assert_eq!(answer(spec)["counterexample"]["K"], "0");
    assert_eq!(decided(spec, &[("K".into(), "0".into())]).unwrap()[0]["status"], "refuted");
}

#[test]
fn one_pole_in_two_spellings_is_one_pole() {
    for plant in [
        "1/(s - sqrt(8)) + 1/(s - 2*sqrt(2))",
        "1/(s - sqrt(6)) + 1/(s - sqrt(2)*sqrt(3))",
        "1/(s - sqrt(1/2)) + 1/(2*s - sqrt(2))",
        "1/((a + 1)*s - 1) + 1/(s - 1/(a + 1))",
    ] {
        let spec = format!("let a in [1, 2]\nplant {plant}\ncontroller p(kp = 10)\nrequire stable");
        assert_eq!(answer(&spec)["status"], "proved", "{plant}");
    }
}

#[test]
fn no_verdict_rests_on_a_factor_in_doubt() {
    let status = |plant: &str, objective: &str| {
        run(&format!("plant {plant}\ncontroller p(kp = 10)\n{objective}")).verdict()
    };
    for plant in [
        "1/(s - sqrt(3 + 2*sqrt(2))) + 1/(s - 1 - sqrt(2))",
        "1/(s^2 - (sqrt(8) - 1)*s - sqrt(8)) + 1/(s - 2*sqrt(2))",
        "1/(s - 1 + 0.5*exp(-s)) + 1/(s^2 - 0.25*exp(-2*s) - 2*s + 1)",
    ] {
        assert_eq!(status(plant, "require stable"), Status::Undecided, "{plant}");
    }
    // Counted twice, a neutral factor would break the chain rule although its roots are stable.
    let neutral = "0.01/((s + 1)*(1 - 0.36*exp(-2*s))) + 0.01/((s + 2)*(1 - 0.6*exp(-s)))";
    assert_eq!(status(neutral, "require stable"), Status::Undecided);
    // This one is at −2.414, so it matters only to what looks that far left.
    let stable = "1/(s + sqrt(3 + 2*sqrt(2))) + 1/(s + 1 + sqrt(2))";
    for objective in ["require stable", "find margins", "find roots(right_of = -2)"] {
        assert_eq!(status(stable, objective), Status::Proved, "{objective}");
    }
    for objective in
        ["find decay_rate", "find roots(right_of = -3)", "require decay_rate <= 3", "find derivation"]
    {
        assert_eq!(status(stable, objective), Status::Undecided, "{objective}");
    }
    // These differ, and that is proved.
    for plant in [
        "1/(s - sqrt(2)) + 1/(s - sqrt(3))",
        "1/(s + 1 - 0.5*exp(-s)) + 1/(s + 1 - 0.3*exp(-2*s))",
        "1/(s + 1 - 0.5*exp(-s)) + 1/(2*s + 1 - 0.5*exp(-sqrt(2)*s))",
    ] {
        assert_eq!(status(plant, "find decay_rate"), Status::Proved, "{plant}");
    }
}

#[test]
fn an_uncertain_filter_does_not_refute_an_optimum() {
    // kp = ki = 1 and kd = 0 give (F·s + 1)·(s + 1)⁵.
    let plant = "let F in [1, 1000]\nplant (F*s + 1)/(s^4 + 5*s^3 + 10*s^2 + (10 - F)*s + 4 - F)";
    assert_ne!(
        run(&format!("{plant}\ncontroller pid(filter = F)\nfind optimum(maximize = ki)")).verdict(),
        Status::Refuted
    );
}

#[test]
fn a_gain_with_a_formula_is_not_recommended_as_digits() {
    let spec =
        "let K in [0.4, 2]\nplant K*exp(-s)/(4*s + 1)\ncontroller pi(kp = 5/K)\nfind optimum(maximize = ki)";
    let recommended = &answer(spec)["recommended"];
    assert!(recommended["kp"].is_null() && number(&recommended["ki"]) > 1.0, "{recommended}");
    assert!(text(spec).contains("kp 2.5 to 12.5, ki free") && text(spec).contains("kp as the spec gives it"));
    let set = answer(&spec.replace("optimum(maximize = ki)", "stabilizing_set"));
    assert!(set["recommended"]["kp"].is_null());
    assert!(number(&set["recommended"]["ki"]) < pair(&list(&set["intervals"])[0]["to"])[0]);
}

#[test]
fn nominal_stays_at_the_middle_of_the_box() {
    // The loop gain is K/(2s), so the decay rate is K/2.
    let spec = "let K in [1, 3]\nlet gain = 1/K\nplant K/s\ncontroller p(kp = nominal(gain))\nrequire decay_rate >= 0.6";
    let found = answer(spec);
    assert!(
        encloses(&found["value"], 1.0)
            && encloses(&found["worst"], 0.5)
            && found["counterexample"]["K"] == "1"
    );
    assert!(encloses(&decided(spec, &[("K".into(), "1".into())]).unwrap()[0]["value"], 0.5));

    let derived = "let K = 2 +- 10%\nlet A = 2*K\nplant A/(s + 1)\ncontroller p(kp = 1/nominal(A))\nfind sensitivity(to = A)";
    assert!(encloses(&answer(derived)["static"], 0.5));

    let own = "let nominal = 3\nplant 1/s\ncontroller p(kp = nominal(2))\nfind decay_rate";
    assert!(encloses(&answer(own)["value"], 6.0));
    let bound = "let K in [1, 3]\nplant K/s\ncontroller p(kp = 1)\nrequire decay_rate >= nominal(K)^2/8";
    assert_eq!(Spec::parse(bound).unwrap().run().unwrap().verdict(), Status::Proved);
}

#[test]
fn a_name_that_is_set_picks_a_plant_of_the_same_box() {
    let status = |spec: &str, set: &[(&str, &str)]| {
        let set: Vec<_> = set.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        decided(spec, &set).unwrap()[0]["status"].take()
    };
    let in_an_exponent = "let n in [1, 3]\nlet a in [0, 2]\nplant (1/(s + a) + 1/s)/(s + 1)^n\ncontroller p(kp = 0.1)\nrequire stable";
    assert_eq!(status(in_an_exponent, &[("n", "1")]), "refuted");
    assert_eq!(status(in_an_exponent, &[("n", "1"), ("a", "0")]), "refuted");
    let point = "let a = 1 +- 0\nplant 1/(s - a) + 1/(s - 1)\ncontroller p(kp = 1)\nrequire stable";
    assert_eq!([status(point, &[]), status(point, &[("a", "1")])], ["proved"; 2]);
}

#[test]
fn a_name_may_stand_in_a_square() {
    for plant in ["exp(-(0.5 + (a - 1)^2)*s)/(4*s + 1)", "K*exp(-0.5*s)/((1 - 2*(a - 1)^2)*s + 1)^3"] {
        let spec = format!(
            "let a in [0.7, 1.3]\nlet K in [0.8, 1.2]\nplant {plant}\ncontroller pi(kp = 0.3, ki = 0.1)\nrequire stable"
        );
        assert_eq!(answer(&spec)["status"], "proved");
    }
}
