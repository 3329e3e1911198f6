//! Disk margin, bandwidth, crossover and the peaks of control and load, for one loop and over a box.

use proptest::prelude::*;

use super::plain_loop::{SLACK, Sampled, loops, number, results};
use super::{problem, seeded, work};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::audit::{is_faster, is_slower};
use crate::trusted::model::{Frequency, Measure};

const MEASURES: [&str; 5] = ["disk_margin", "bandwidth", "crossover", "peak_control", "peak_load"];
const INF: f64 = f64::INFINITY;

#[track_caller]
fn assert_finds(opening: &str, measure: &str, expected: f64) {
    let found = &results(&format!("{opening}\nfind {measure}"))[0];
    assert_eq!(found["status"], "proved", "{opening}: {found}");
    for end in [0, 1].map(|end| number(&found["value"][end])) {
        assert!(
            end == expected || (end / expected - 1.0).abs() < SLACK,
            "{opening}: {found}, not {expected}"
        );
    }
}

#[test]
fn each_measure_has_its_closed_form() {
    let corner = (10f64.powf(0.3) - 1.0).sqrt();
    for (opening, measure, expected) in [
        ("loop 1/s", "disk_margin", 2.0),
        ("loop 1/s", "bandwidth", corner),
        ("loop 1/s", "crossover", 1.0),
        ("loop 0.5*exp(-3*s)/s", "crossover", 0.5),
        // The bandwidth is measured from T(0), which is 1/3 here.
        ("loop 0.5/(s + 1)", "bandwidth", 1.5 * corner),
        ("loop 0.5/(s + 1)", "crossover", 0.0),
        ("loop 1/(s + 1)", "crossover", 0.0),
        ("loop 2*(s + 2)/(s + 1)", "crossover", INF),
        ("loop 2*(s + 2)/(s + 1)", "bandwidth", INF),
        // The loop gain has size 1 at √2 − 1 too.
        ("loop sqrt(8)*s/(s + 1)^2", "crossover", 2f64.sqrt() + 1.0),
        ("plant 1/(s + 1)\ncontroller 3", "peak_control", 3.0),
        ("plant 1/(s + 1)\ncontroller 3", "peak_load", 0.25),
        // A sensor is part of the loop gain, and of neither the plant nor the controller.
        ("plant 1/(s + 1)\nsensor 2\ncontroller 3", "peak_load", 1.0 / 7.0),
        ("plant 1/(s + 1)\nsensor 2\ncontroller 3", "peak_control", 3.0),
        ("plant 1/(s + 1)^2\ncontroller pd(kp = 1, kd = 1)", "peak_control", INF),
    ] {
        assert_finds(opening, measure, expected);
    }
}

#[test]
fn an_unstable_loop_refutes_each_measure_in_both_directions() {
    for measure in MEASURES {
        let objectives = format!("find {measure}\nrequire {measure} >= 0.001\nrequire {measure} <= 1000");
        for result in results(&format!("plant exp(-s)/(s + 1)\ncontroller 3\n{objectives}")) {
            assert_eq!(result["status"], "refuted", "{result}");
        }
    }
}

#[test]
fn a_frequency_is_beyond_a_bound_only_if_it_is() {
    use Frequency::{Bandwidth, Crossover};
    // A notch at 1 makes the closed loop dip and the loop gain cross 1 three times, last near 9.8.
    let notched = "10*(s^2 + 0.01*s + 1)/(s*(s + 1)^2)";
    for (gain, which, [low, high], expected) in [
        ("1/s", Bandwidth, [0.99, 0.99], [true, false]),
        ("1/s", Bandwidth, [0.999, 0.999], [false, true]),
        ("1/s", Bandwidth, [0.99, 0.999], [false, false]),
        ("1/s", Crossover, [0.99, 0.99], [true, false]),
        ("1/s", Crossover, [1.0, 1.0], [false, false]),
        ("1/s", Crossover, [1.01, 1.01], [false, true]),
        (notched, Bandwidth, [3.0, 3.0], [false, true]),
        (notched, Crossover, [1.0, 1.0], [true, false]),
        (notched, Crossover, [11.0, 11.0], [false, true]),
        ("0.5/(s + 1)", Crossover, [0.0, 0.0], [false, false]),
        ("2*(s + 2)/(s + 1)", Crossover, [50.0, 50.0], [true, false]),
    ] {
        let system = problem(&format!("loop {gain}\nrequire stable")).system;
        let channel = system.as_continuous().unwrap().channel(Measure::Frequency(which)).unwrap();
        let bound = Interval::new(low, high);
        let found = [is_faster, is_slower].map(|rule| rule(&channel, which, &bound, &mut work(53)));
        assert_eq!(found, expected, "{gain}: {which:?} against {low}");
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn each_measure_matches_its_samples(plain in loops(), (kp, ki, kd) in (1..6, 0..4, 0..5)) {
        let [kp, ki, kd] = [kp, ki, kd].map(|tenths| f64::from(tenths) / 10.0);
        let sampled = Sampled { kp, ki, kd, filter: 0.25, ..plain };
        prop_assume!(sampled.passes(&[], 0.0));
        let opening = sampled.plant_line() + &sampled.controller_line();
        for measure in MEASURES {
            assert_finds(&opening, measure, sampled.measure(measure));
        }
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn a_bound_holds_over_a_box_only_if_it_does_for_each_sample(nominal in loops()) {
        let Sampled { gain, delay, order, .. } = nominal;
        let opening = format!(
            "let K = {gain} +- 10%\nlet L = {delay} +- 20%\nplant K*exp(-L*s)/(s + 1)^{order}\n{}",
            nominal.controller_line()
        );
        for measure in MEASURES {
            let mut values = Vec::new();
            for on_gain in [0.9, 1.0, 1.1] {
                for on_delay in [0.8, 1.0, 1.2] {
                    let plant = Sampled { gain: gain * on_gain, delay: delay * on_delay, ..nominal };
                    values.push(plant.measure(measure));
                }
            }
            values.sort_by(f64::total_cmp);
            for (relation, bound, status) in [
                (">=", 0.97 * values[0], "proved"),
                (">=", 1.01 * values[0], "refuted"),
                ("<=", 1.03 * values[8], "proved"),
                ("<=", 0.99 * values[8], "refuted"),
            ] {
                let text = format!("{opening}require {measure} {relation} {bound:.5}");
                let result = &results(&text)[0];
                prop_assert_eq!(&result["status"], status, "{}\n{}", text, result);
            }
        }
    }
}
