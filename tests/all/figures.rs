//! What the plots hold, read from the files of `--figures` and held against plain formulas.

use num_complex::Complex64;

use crate::support::files::read;
use crate::support::program::pidcert;

const BOX: &str = "let K in [1, 2]\nplant K*exp(-s)/(4*s + 1)\ncontroller pi(kp = 2, ki = 0.5)\nrequire peak_sensitivity <= 2";

/// The points of the series whose name starts so, in the plot of this file name.
fn series(spec: &str, plot: &str, name: &str) -> Vec<[f64; 2]> {
    let folder = tempfile::tempdir().unwrap();
    let outcome = pidcert(&["run", "-", "--figures", folder.path().to_str().unwrap()], spec);
    assert_eq!(outcome.err, "");
    let picture = read(&folder.path().join(format!("{plot}.svg")));
    assert!(
        picture.contains("xmlns=") && picture.contains(name) && !picture.contains("var("),
        "{picture:.300}"
    );
    let mut points = Vec::new();
    for row in csv::Reader::from_path(folder.path().join(format!("{plot}.csv"))).unwrap().records() {
        let row = row.unwrap();
        if row[0].starts_with(name) && !row[2].is_empty() {
            points.push([row[2].parse().unwrap(), row[3].parse().unwrap()]);
        }
    }
    assert!(!points.is_empty(), "{plot} has no {name}");
    points
}

#[test]
fn a_refuted_box_shows_its_spread_and_the_plant_that_fails() {
    // The loop gain is K·e^(−s)/(2s).
    let gain = |[omega, decibels]: [f64; 2]| 2.0 * omega * 10f64.powf(decibels / 20.0);
    for point in series(BOX, "01-bode-plot-magnitude", "the plant that fails") {
        assert!((gain(point) - 2.0).abs() < 1e-9, "{point:?}");
    }
    let spread = series(BOX, "01-bode-plot-magnitude", "the box");
    let on = |edge: f64| spread.iter().filter(|point| (gain(**point) - edge).abs() < 1e-9).count();
    assert_eq!([on(1.0), on(2.0)], [spread.len() / 2; 2]);
}

#[test]
fn the_root_locus_has_the_true_delay_and_crosses_the_axis_at_the_gain_margin() {
    let spec = "plant exp(-s)/s\ncontroller p(kp = 0.5)\nfind margins";
    let factor = |[re, im]: [f64; 2]| -2.0 * Complex64::new(re, im) * Complex64::new(re, im).exp();
    for point in series(spec, "05-root-locus", "roots as") {
        assert!(factor(point).arg().abs() < 0.01, "{point:?}");
    }
    for point in series(spec, "05-root-locus", "at the loop") {
        assert!((factor(point) - 1.0).norm() < 1e-6, "{point:?}");
    }
    let [limit] = series(spec, "05-root-locus", "gain margin 3.141")[..] else { panic!() };
    assert!((factor(limit) - std::f64::consts::PI).norm() < 1e-4);
}

#[test]
fn the_side_view_of_a_complete_set_can_be_read_off() {
    // With a lag of 4 and a gain of 1, no kd beyond ±4 stabilizes, and at a small kp all others do.
    let spec = "plant exp(-s)/(4*s + 1)\ncontroller pid\nfind stabilizing_set";
    for [kp, kd] in series(spec, "03-the-reach-of-kd-at-each-kp", "proved slice") {
        assert!(kd.abs() <= 4.0 && (kp > 1.0 || kd.abs() > 3.99), "{kp}, {kd}");
    }
}
