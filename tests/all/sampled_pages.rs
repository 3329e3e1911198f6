//! Sampled loops: their step responses, their pages and their tables.

use serde_json::Value;

use crate::support::audit::{audit, reports};
use crate::support::files::read;
use crate::support::program::pidcert;
use crate::support::report::json;

const LOOP: &str = "sample_time 0.5\nplant 2*exp(-0.7*s)/(3*s + 1)\ncontroller pi(kp = 1, ki = 0.4)\n";

fn response(feedback: &str) -> Value {
    let outcome = pidcert(&["run", "-", "--json"], format!("{feedback}\nfind step_response"));
    json(&outcome.out)["results"][0].take()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    let found = found.as_f64().unwrap_or_else(|| panic!("{found} is not {expected}"));
    assert!((found - expected).abs() <= 2e-4 * expected.abs(), "{found} is not {expected}");
}

fn page(spec: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let outcome = pidcert(&["run", "-", "--html", path.to_str().unwrap()], spec);
    assert_eq!(outcome.err, "");
    read(&path)
}

fn plot<'a>(page: &'a str, title: &str) -> &'a str {
    let mut plots = page.split("<svg").skip(1).map(|rest| rest.split_once("</svg>").unwrap().0);
    plots.find(|plot| plot.contains(title)).unwrap_or_else(|| panic!("no plot is called {title}"))
}

/// The points of each shape of a class, in the picture. The last shape is the one in the legend.
fn shapes(plot: &str, class: &str) -> Vec<Vec<(f64, f64)>> {
    let start = format!("class=\"{class}\" d=\"");
    let points = |rest: &str| {
        let path = rest.split(['"', 'm', 'h', 'Z']).next().unwrap();
        let pairs = path.split(['M', 'L']).filter_map(|pair| pair.split_once(' '));
        pairs.map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).collect()
    };
    plot.split(&start).skip(1).map(points).collect()
}

#[test]
fn a_deadbeat_loop_ramps_between_its_samples() {
    let found = response("sample_time 2\nplant 1/s\ncontroller p(kp = 0.5)");
    assert_near(&found["setpoint"]["rise_time"], 1.6);
    assert_near(&found["setpoint"]["settling_time"], 1.96);
    assert_near(&found["setpoint"]["iae"], 1.0);
    assert_near(&found["disturbance"]["final_value"], 2.0);
}

#[test]
fn a_peak_between_two_samples_is_found_at_its_corner() {
    // The ramp starts at 0.5, and the sample at 1 sees 0.6. The slope is then 0.48 up to 2.5, and negative after it.
    let found = response("sample_time 1\nplant exp(-0.5*s)/s\ncontroller p(kp = 1.2)");
    assert_near(&found["setpoint"]["peak"], 1.68);
    assert_near(&found["setpoint"]["peak_time"], 2.5);
}

#[test]
fn a_plant_in_z_has_a_staircase() {
    // y[k] = 1 − (−0.5)^k
    let found = response("sample_time 0.1\nplant 1/(z - 1)\ncontroller p(kp = 1.5)");
    assert_near(&found["setpoint"]["overshoot"], 50.0);
    assert_near(&found["setpoint"]["peak_time"], 0.1);
    assert_near(&found["setpoint"]["rise_time"], 0.0);
    assert_near(&found["setpoint"]["settling_time"], 0.6);
    assert_near(&found["setpoint"]["iae"], 0.2);
}

#[test]
fn a_sample_sees_the_input_of_the_same_instant() {
    // u[k] = u[k − 1] + e[k] and y = u, so y[k] = 1 − 0.5^(k + 1).
    let found = response("sample_time 1\nplant 1\ncontroller z/(z - 1)");
    assert_near(&found["setpoint"]["settling_time"], 5.0);
    assert_near(&found["setpoint"]["iae"], 1.0);
}

#[test]
fn fast_sampling_gives_the_continuous_figures() {
    for (period, feedback) in [
        ("1e-7", "plant 1/((s + 1)*(s^2 + 0.4*s + 4))\ncontroller pi(kp = 0.4, ki = 1.2)"),
        ("1e-5", "plant 1/(s - 1)\nsensor 1/(0.05*s + 1)\ncontroller pi(kp = 4, ki = 2)"),
        ("2e-5", "plant exp(-0.20001*s)/(s + 1)\ncontroller pi(kp = 2, ki = 3)"),
    ] {
        let continuous = response(feedback);
        let sampled = response(&format!("sample_time {period}\n{feedback}"));
        for name in ["peak", "peak_time", "rise_time", "settling_time"] {
            assert_near(&sampled["setpoint"][name], continuous["setpoint"][name].as_f64().unwrap());
        }
        assert_near(&sampled["disturbance"]["peak"], continuous["disturbance"]["peak"].as_f64().unwrap());
    }
}

#[test]
fn a_slow_tail_is_followed_to_its_end() {
    // The integral of a load's response is 1/ki, and nearly all of it is in a tail that is barely off zero.
    let found = response("sample_time 0.01\nplant 1/(s + 1)\ncontroller pi(kp = 1000/11, ki = 0.001)");
    assert!((found["disturbance"]["iae"].as_f64().unwrap() - 1000.0).abs() < 0.5, "{found}");
}

#[test]
fn a_sensor_with_a_delay_of_its_own_gives_the_figures_of_a_fine_grid() {
    // From SciPy's matrix exponential, in 200 steps a sample.
    let found = response(
        "sample_time 0.4\nplant exp(-0.14*s)/(2*s^2 + 3*s + 1)\nsensor exp(-0.5*s)/(0.3*s + 1)\n\
         controller pid(kp = 1.2, ki = 0.5, kd = 0.3, filter = 0.1)",
    );
    assert_near(&found["setpoint"]["peak"], 1.2834);
    assert_near(&found["setpoint"]["peak_time"], 4.556);
    assert_near(&found["setpoint"]["settling_time"], 14.859);
    assert_near(&found["disturbance"]["peak"], 0.52438);
    assert_near(&found["disturbance"]["iae"], 2.3593);
}

#[test]
fn a_response_that_outlasts_the_budget_has_no_figures() {
    let spec = "sample_time 1e-5\nplant exp(-s)/(s + 1)\ncontroller pi(kp = 0.5, ki = 0.001)\nfind step_response(until = 5)";
    let report = json(&pidcert(&["run", "-", "--json"], spec).out);
    assert_eq!(report["verdict"], "undecided");
    assert!(report["results"][0]["setpoint"].is_null());
}

#[test]
fn an_unstable_loop_has_no_figures() {
    let found = response("sample_time 1\nplant 1/s\ncontroller p(kp = 2.5)");
    assert_eq!(found["status"], "refuted");
    assert!(found["setpoint"].is_null());
}

#[test]
fn the_frequency_plots_end_at_half_the_sample_rate() {
    let page = page(&format!("{LOOP}find margins"));
    assert!(!page.contains("G(jω)") && !page.contains("NaN"));
    for title in ["Bode plot: magnitude", "Sensitivity"] {
        let plot = plot(&page, title);
        let end = shapes(plot, "limit c4")[0][0].0;
        let last = shapes(plot, "sampled c0")[0].last().unwrap().0;
        assert!((end - last).abs() < 1.0, "{title}: {end}, {last}");
        assert!(plot.contains("half the sample rate"));
    }
}

#[test]
fn the_nyquist_curve_is_that_of_the_held_plant() {
    // L = 0.5/(z − 1) runs up the line Re L = −0.25, where 0.5/s would run up the imaginary axis.
    let page = page("sample_time 1\nplant 1/s\ncontroller p(kp = 0.5)\nrequire stable");
    let plot = plot(&page, "Nyquist plot");
    let critical = shapes(plot, "pointer")[0][0];
    let one = shapes(plot, "guide")[0][0];
    let curve = &shapes(plot, "sampled c0")[0];
    for (x, _) in curve {
        assert!((2.0 * (x - critical.0) / (one.0 - critical.0) - 0.75).abs() < 0.01);
    }
    assert!((curve.last().unwrap().1 - critical.1).abs() < 1.0);
}

#[test]
fn roots_are_drawn_in_the_unit_circle() {
    let page = page("sample_time 1\nplant 1/s\ncontroller p(kp = 1.5)\nfind roots(outside = 0.1)");
    let plot = plot(&page, "Roots of the closed loop");
    let circle = &shapes(plot, "proved")[0];
    let left = circle.iter().map(|point| point.0).fold(f64::MAX, f64::min);
    let root = shapes(plot, "marker c0")[0][0];
    assert!(((root.0 - left) / (circle[0].0 - left) - 0.25).abs() < 0.01);
    assert!(plot.contains("unit circle") && !page.contains("Roots near z = 1"));
}

#[test]
fn samples_are_marked_where_they_can_be_told_apart() {
    let marks = |until: u32| {
        let page = page(&format!("{LOOP}find step_response(until = {until})"));
        shapes(plot(&page, "Setpoint step"), "pointer c1").len()
    };
    assert_eq!(marks(10), 21 + 1);
    assert_eq!(marks(100), 0);
}

#[test]
fn a_staircase_is_drawn_without_slopes() {
    let page =
        page("sample_time 0.1\nplant 1/(z - 1)\ncontroller p(kp = 1.5)\nfind step_response(until = 0.55)");
    let curve = &shapes(plot(&page, "Setpoint step"), "estimated e0 c0")[0];
    assert!(curve.len() > 10);
    assert!(curve.windows(2).all(|pair| pair[0].0 == pair[1].0 || pair[0].1 == pair[1].1), "{curve:?}");
}

#[test]
fn gains_and_delays_are_drawn_on_a_line() {
    let gains = page("sample_time 1\nplant 1/s\ncontroller p\nfind stabilizing_set");
    assert_eq!(shapes(plot(&gains, "Stabilizing kp"), "proved-area").len(), 1 + 1);
    let delays = page(&format!("{LOOP}find stable_delays(up_to = 2.8)"));
    let plot = plot(&delays, "Stable delays");
    let frame = &shapes(plot, "frame")[0];
    let own = shapes(plot, "marker c3")[0][0];
    assert!(((own.0 - frame[0].0) / (frame[1].0 - frame[0].0) - 0.25).abs() < 0.01);
}

#[test]
fn each_row_of_a_table_has_its_own_sample_time() {
    let spec = "input h\nsample_time h\nplant 1/s\ncontroller p(kp = 1)\nrequire gain_margin >= 1.5\nfind step_response";
    let table = "tag,h\ndeadbeat,1\nringing,1.5\nunstable,3\nwrong,0\n";
    let rows = reports(spec, table);
    assert_near(&rows[0]["results"][1]["setpoint"]["settling_time"], 0.98);
    assert_near(&rows[1]["results"][1]["setpoint"]["overshoot"], 50.0);
    let out = audit(spec, table, &["--out", "-"]).out;
    let lines: Vec<_> = out.lines().collect();
    assert!(lines[0].contains("estimated_overshoot"), "{out}");
    assert!(lines[2].contains("refuted") && lines[2].contains(",50,"), "{out}");
    assert!(lines[3].contains("outside the unit circle"), "{out}");
    assert!(lines[4].contains("sample time"), "{out}");
}
