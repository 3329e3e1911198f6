//! Ordinary loops at which the rules meet an exact tie, a chain of roots or an odd scale.

use pidcert::Status;

use crate::support::report::{answer, certified, encloses, json, list, number, pair, run};

fn about(plant: &str, controller: &str, objectives: &str) -> String {
    format!("plant {plant}\ncontroller {controller}\n{objectives}\n")
}

#[test]
fn a_recycle_has_its_margins_and_its_decay_rate() {
    let found = answer(&about("1/(5*s + 1 - 0.5*exp(-2*s))", "pi(kp = 2, ki = 0.4)", "find margins"));
    assert_eq!(pair(&found["gain_margin"]), [f64::INFINITY; 2]);

    let found = certified(&about(
        "exp(-s)/(10*s + 1 - 0.5*exp(-10*s))",
        "ideal(kc = 3, ti = 8, td = 0.4)",
        "find decay_rate\nfind roots",
    ));
    let s = num_complex::Complex64::new(
        -pair(&found["results"][0]["value"])[0],
        pair(&found["results"][1]["roots"][0]["im"])[0],
    );
    let delta = s * (10.0 * s + 1.0 - 0.5 * (-10.0 * s).exp()) + (1.2 * s * s + 3.0 * s + 0.375) * (-s).exp();
    assert!(delta.norm() < 1e-6, "{found}");
}

#[test]
fn a_root_at_zero_is_listed() {
    for (delta, multiplicity) in [
        ("s*(s + 1)", 1),
        ("s^3*(s + 1e-6)", 3),
        ("s + 1 - exp(-s)", 1),
        ("s^2*(s + 2 + exp(-s))", 2),
        ("s", 1),
    ] {
        let found = answer(&format!("characteristic {delta}\nfind roots"));
        let first = &found["roots"][0];
        assert!(encloses(&first["re"], 0.0) && first["multiplicity"] == multiplicity, "{delta}: {found}");
    }
}

#[test]
fn crossings_at_one_delay_open_no_window() {
    // Roots cross at ω² = 1 ± kp. These are as 2² to 1², 3² to 2² and 4² to 3², in any unit of time.
    for kp in ["0.6", "5/13", "-0.6", "7/25"] {
        for unit in ["1", "1000"] {
            let plant = format!("exp(-s)/(({unit}*s)^2 + 1)");
            let delays = format!("find stable_delays(up_to = 40*{unit})");
            let found = answer(&about(&plant, &format!("p(kp = {kp})"), &delays));
            for window in list(&found["intervals"]) {
                let [from, to] = [pair(&window["from"])[1], pair(&window["to"])[0]];
                let inside = plant.replace("exp(-s)", &format!("delay({})", (from + to) / 2.0));
                assert!(
                    from < to
                        && run(&about(&inside, &format!("p(kp = {kp})"), "require stable")).verdict()
                            == Status::Proved
                );
            }
            assert!(kp != "0.6" || list(&found["intervals"]).is_empty());
        }
    }
    // A hair from the tie there is a window, and it is found.
    let found = answer(&about("exp(-s)/(s^2 + 1)", "p(kp = 0.5999)", "find stable_delays(up_to = 30)"));
    assert_eq!(list(&found["intervals"]).len(), 1);
}

#[test]
fn an_integrator_with_undamped_poles_has_a_range_of_kp() {
    let range = |plant: &str, controller: &str| {
        answer(&about(plant, controller, "find stabilizing_set(slices = 2)"))["kp_range"].take()
    };
    // By Routh's test the first is stable for all positive gains, and the others for none.
    let two_masses = range("(s^2 + 1)/(s*(s^2 + 2))", "pi");
    assert!(encloses(&two_masses[0]["from"], 0.0) && pair(&two_masses[0]["to"])[0] == f64::INFINITY);
    for plant in ["(s^2 + 3)/(s*(s^2 + 2))", "(s + 1)/(s*(s^2 + 2))", "1/(s*(s^2 + 2)*(s + 1))"] {
        assert!(list(&range(plant, "pi")).is_empty(), "{plant}");
    }
    assert!(list(&range("exp(-3*s)/(s*(s^2 + 2)*(s + 1))", "pi")).is_empty());
    let at_one = answer(&about("(s^2 + 1)/(s*(s^2 + 2))", "pi(kp = 1)", "find stabilizing_set"));
    assert_eq!(at_one["intervals"], json(r#"[{"from": ["0", "0"], "to": ["inf", "inf"]}]"#));
}

#[test]
fn a_requirement_far_from_its_bound_needs_no_exact_value() {
    // |S| comes as near to 1/(1 − 0.3 − 0.2) as one likes, but reaches that nowhere.
    let spec = |requirement: &str| {
        about("0.3*exp(-s) + 0.2*exp(-sqrt(2)*s)", "p(kp = 1)", &format!("require {requirement}"))
    };
    for (requirement, status) in [
        ("peak_sensitivity <= 3", "proved"),
        ("peak_sensitivity <= 1.5", "refuted"),
        ("peak_sensitivity >= 1.5", "proved"),
    ] {
        let found = answer(&spec(requirement));
        assert!(found["status"] == status && encloses(&found["value"], 2.0), "{found}");
    }
    let over_a_box = format!("let K = 1 +- 5%\n{}", spec("peak_sensitivity <= 3").replace("0.3*", "0.3*K*"));
    assert_eq!(answer(&over_a_box)["status"], "proved");
}

#[test]
fn mid_passes_over_a_root_far_to_the_left() {
    // The second derivative of s·(0.02s + 1)·e^s vanishes where s² + 54s + 102 does.
    let found = answer(&about("exp(-s)/(1 + 0.02*s)", "pi", "find mid"));
    assert!(encloses(&found["root"], -27.0 + 627f64.sqrt()), "{found}");
}

#[test]
fn requirements_that_no_gain_near_zero_meets_are_refuted() {
    // The phase margin is atan(5ω) − ω, at most 40.7°, and both it and the distance from −1 vanish with kc.
    for requirement in ["phase_margin >= 45", "peak_sensitivity <= 1.3"] {
        let spec = about(
            "exp(-s)/s",
            "ideal(ti = 5)",
            &format!("require {requirement}\nfind optimum(maximize = kp)"),
        );
        assert_eq!(certified(&spec)["results"][1]["status"], "refuted", "{requirement}");
    }
    let within_reach =
        about("exp(-s)/s", "ideal(ti = 5)", "require phase_margin >= 40\nfind optimum(maximize = kp)");
    assert_eq!(certified(&within_reach)["verdict"], "proved");
}

#[test]
fn an_optimum_is_found_at_the_scale_of_its_plant() {
    for (plant, known) in [
        ("1/((s + 1)*(1 + 0.001*s)^2)", [960.8, 785_900.0, 2.595]),
        ("1/(30*s + 1)^3", [3.35, 0.2205, 185.9]),
    ] {
        let [kp, ki, kd] = known;
        let requirement = "require peak_sensitivity <= 1.4";
        assert_eq!(
            answer(&about(plant, &format!("pid(kp = {kp}, ki = {ki}, kd = {kd})"), requirement))["status"],
            "proved"
        );
        let found = answer(&about(plant, "pid", &format!("find optimum(maximize = ki)\n{requirement}")));
        assert!(number(&found["recommended"]["ki"]) >= 0.995 * ki && found["warning"].is_null(), "{found}");
    }
}

#[test]
fn only_gains_that_nothing_bounds_are_said_to_grow() {
    let optimum = |lines: &str| {
        answer(&about("1/(s + 1)", "pi", &format!("find optimum(maximize = decay_rate)\n{lines}")))
    };
    assert!(optimum("")["warning"].as_str().unwrap().contains("keeps improving"));
    // A double root at −r needs kp = 2r − 1 and ki = r².
    let bounded = optimum("require kp <= 1e6\nrequire ki <= 1e10");
    assert!(bounded["warning"].is_null() && pair(&bounded["value"])[0] > 0.98e5, "{bounded}");
}

#[test]
fn what_is_shown_is_on_the_safe_side() {
    let shown = |spec: &str, before: &str| {
        let text = run(spec).to_string();
        let rest = text.split(before).nth(1).unwrap_or_else(|| panic!("{text}"));
        rest.split_whitespace().next().unwrap().trim_end_matches('°').to_owned()
    };
    let edge = shown(&about("exp(-0.5*s)/(s - 1)", "p", "find stabilizing_set"), "< kp < ");
    assert_eq!(
        answer(&about("exp(-0.5*s)/(s - 1)", &format!("p(kp = {edge})"), "require stable"))["status"],
        "proved"
    );
    for kp in [1.1, 1.7, 2.3, 2.9] {
        let spec =
            |objective: &str| about("exp(-s)/(4*s + 1)", &format!("pi(kp = {kp}, ki = 0.4)"), objective);
        for (measure, side) in [
            ("gain_margin", ">="),
            ("phase_margin", ">="),
            ("delay_margin", ">="),
            ("peak_sensitivity", "<="),
            ("peak_complementary", "<="),
        ] {
            let digits = shown(&spec("find margins"), &format!("  {}", measure.replace('_', " ")));
            assert_eq!(
                answer(&spec(&format!("require {measure} {side} {digits}")))["status"],
                "proved",
                "{measure} {digits}"
            );
        }
    }
}

#[test]
fn a_margin_that_no_gain_reaches_is_refuted_without_a_delay() {
    // The lead of (2s + 1)/(s + 1) is at most asin(1/3), which is 19.5°.
    let status = |margin: u32| {
        let lines = format!("find optimum(maximize = kp)\nrequire phase_margin >= {margin}");
        answer(&about("(2*s + 1)/(s^2*(s + 1))", "p", &lines))["status"].clone()
    };
    assert_eq!(status(45), "refuted");
    assert_ne!(status(19), "refuted");
}

#[test]
fn an_optimum_heeds_the_ripple_of_a_long_delay() {
    let lines = "find optimum(maximize = ki)\nrequire peak_sensitivity <= 2";
    let best = |controller| pair(&answer(&about("exp(-s)/(0.025*s + 1)^4", controller, lines))["value"])[0];
    assert!(best("pid") > 0.875 && best("pi") > 0.77);
}

#[test]
fn mid_is_decided_under_a_very_short_lag() {
    assert_eq!(answer(&about("exp(-s)/(0.005*s + 1)", "pi", "find mid"))["status"], "proved");
}
