//! Recommended values make the same loop as a spec that writes them out.

use pidcert::Spec;

use crate::support::report::json;

const LAG: &str = "plant exp(-s)/(4*s + 1)\n";

fn certificate(spec: &str) -> serde_json::Value {
    json(&Spec::parse(spec).unwrap().run().unwrap().certificate())
}

#[test]
fn the_sensitivity_to_a_tuned_name_is_that_at_its_recommended_value() {
    let rest = format!("{LAG}controller pi(kp = a, ki = 0.2)\nfind sensitivity(to = a)\n");
    let tuned = certificate(&format!("tune a in [0.5, 3]\n{rest}find region"));
    let value = tuned["results"][1]["recommended"]["a"].as_str().unwrap();
    let written = certificate(&format!("let a = {value}\n{rest}"));
    assert!(written["results"][0]["peak"].is_array());
    assert_eq!(tuned["results"][0]["peak"], written["results"][0]["peak"]);
}

#[test]
fn a_range_or_an_argument_that_makes_another_loop_is_refused() {
    let cases = [
        (
            "tune a in [-2, 2]\ncontroller pi(kp = 1, ki = 0.2)*exp(-(a^2 - 1)*s)\nfind optimum(minimize = peak_sensitivity)",
            "range of `a`",
        ),
        ("tune a in [-2, 2]\ncontroller pd(kp = 1, kd = 1, filter = a^2 - 1)\nfind region", "range of `a`"),
        ("controller pd(filter = 5)\nrequire decay_rate >= 0.5\nfind region(kd = 0)", "without the filter"),
    ];
    for (lines, cause) in cases {
        let error = Spec::parse(&format!("{LAG}{lines}")).and_then(|spec| spec.run()).expect_err(lines);
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_gain_that_varies_over_the_box_gets_no_digits() {
    let mut forged =
        certificate("let K = 1 +- 50%\nplant K*exp(-s)/(4*s + 1)\ncontroller pi(kp = 5/K)\nfind region");
    let text = forged.to_string();
    assert!(pidcert::verify(text.as_bytes()).unwrap().holds());
    forged = json(&text.replace("\"recommended\":{", "\"recommended\":{\"kp\":\"5\","));
    assert!(!pidcert::verify(forged.to_string().as_bytes()).unwrap().holds());
}

#[test]
fn a_box_with_a_closed_loop_of_zero_has_no_proved_bandwidth() {
    let status = |range: &str| {
        let spec = format!(
            "let K in {range}\nplant K*exp(-s)/(s + 1)\ncontroller p(kp = 1)\nrequire bandwidth >= 0.3"
        );
        certificate(&spec)["verdict"].clone()
    };
    assert_eq!(status("[0.1, 0.5]"), "proved");
    assert_ne!(status("[-0.2, 0.5]"), "proved");
}
