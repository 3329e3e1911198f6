//! A PID loop in plain floating point, sampled along the axis. Nothing here takes its mathematics from pidcert.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use proptest::prelude::*;
use serde_json::Value;

use crate::Spec;

/// A measure, `<=` or `>=`, and a bound.
pub(super) type Need = (&'static str, &'static str, f64);

/// How far, as a share of its bound, a sampled measure may be off.
pub(super) const SLACK: f64 = 1e-4;

/// gain·e^(−delay·s)/(s + 1)^order under kp + ki/s + kd·s/(filter·s + 1). ki = 0 is no integrator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampled {
    pub(super) gain: f64,
    pub(super) delay: f64,
    pub(super) order: i32,
    pub(super) kp: f64,
    pub(super) ki: f64,
    pub(super) kd: f64,
    pub(super) filter: f64,
}

pub(super) const LAG: Sampled =
    Sampled { gain: 1.0, delay: 1.0, order: 1, kp: 0.3, ki: 0.2, kd: 0.0, filter: 0.0 };

/// Plants under a PI that is slow enough to stabilize them all.
pub(super) fn loops() -> impl Strategy<Value = Sampled> {
    (4..12, 2..8, 1..4).prop_map(|(gain, delay, order)| Sampled {
        gain: f64::from(gain) / 8.0,
        delay: f64::from(delay) / 4.0,
        order,
        ki: 0.1,
        ..LAG
    })
}

pub(super) fn lines(needs: &[Need]) -> String {
    needs.iter().map(|(measure, relation, bound)| format!("require {measure} {relation} {bound}\n")).collect()
}

/// The results of a spec, once its certificate has been verified.
#[track_caller]
pub(super) fn results(text: &str) -> Vec<Value> {
    let report =
        Spec::parse(text).and_then(|spec| spec.run()).unwrap_or_else(|error| panic!("{text}: {error}"));
    let certificate = report.certificate();
    assert_eq!(crate::verify(certificate.as_bytes()).unwrap().flaws(), [""; 0], "{text}");
    serde_json::from_str::<Value>(&certificate).unwrap()["results"].as_array().unwrap().clone()
}

#[track_caller]
pub(super) fn number(digits: &Value) -> f64 {
    digits.as_str().and_then(|digits| digits.parse().ok()).unwrap_or_else(|| panic!("{digits} is no number"))
}

/// The ends stand for 0 and ∞.
fn frequencies() -> Vec<f64> {
    let mut all = vec![1e-9];
    all.extend((-1500..=1500).map(|step| 10f64.powf(f64::from(step) / 500.0)));
    all.push(1e8);
    all
}

fn supremum(size: impl Fn(f64) -> f64) -> f64 {
    let grid = frequencies();
    let sizes: Vec<f64> = grid.iter().map(|omega| size(*omega)).collect();
    let top = (0..grid.len()).max_by(|a, b| sizes[*a].total_cmp(&sizes[*b])).unwrap();
    let finer = (-50..=50).map(|step| size(grid[top] * (1.0 + f64::from(step) / 1e4)));
    finer.fold(0.0, f64::max)
}

/// Where the function changes its sign, ascending, up to a frequency at which the grid still follows a delay.
fn crossings(function: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut found = Vec::new();
    for pair in frequencies().windows(2).take_while(|pair| pair[1] < 100.0) {
        let mut low = pair[0];
        let mut high = pair[1];
        let starts_positive = function(low) > 0.0;
        if starts_positive == (function(high) > 0.0) {
            continue;
        }
        for _ in 0..50 {
            let middle = low.midpoint(high);
            if starts_positive == (function(middle) > 0.0) { low = middle } else { high = middle }
        }
        found.push(low);
    }
    found
}

impl Sampled {
    pub(super) fn plant_line(&self) -> String {
        format!("plant {}*exp(-{}*s)/(s + 1)^{}\n", self.gain, self.delay, self.order)
    }

    pub(super) fn controller_line(&self) -> String {
        let Self { kp, ki, kd, filter, .. } = self;
        format!("controller pid(kp = {kp}, ki = {ki}, kd = {kd}, filter = {filter})\n")
    }

    fn plant(&self, s: Complex64) -> Complex64 {
        self.gain * (-self.delay * s).exp() / (s + 1.0).powi(self.order)
    }

    fn controller(&self, s: Complex64) -> Complex64 {
        self.kp + self.ki / s + self.kd * s / (self.filter * s + 1.0)
    }

    fn open_loop(&self, omega: f64) -> Complex64 {
        let s = Complex64::new(0.0, omega);
        self.plant(s) * self.controller(s)
    }

    /// Whether every root is left of −rate, by the argument principle. The rate is below 1 and 1/filter.
    fn decays(&self, rate: f64) -> bool {
        // This has the loop's roots and no pole right of the line, and tends to 1.
        let function = |omega: f64| {
            let s = Complex64::new(-rate, omega);
            let difference = 1.0 + self.plant(s) * self.controller(s);
            if self.ki == 0.0 { difference } else { difference * s / (s + 1.0) }
        };
        let values: Vec<Complex64> = frequencies().into_iter().map(function).collect();
        let turned: f64 = values.windows(2).map(|pair| (pair[1] / pair[0]).arg()).sum();
        turned.abs() < PI / 2.0
    }

    /// The factors on the loop gain that put a root on the axis.
    fn critical_factors(&self) -> impl Iterator<Item = f64> {
        let mut real = crossings(|omega| self.open_loop(omega).im);
        if self.ki == 0.0 {
            real.push(1e-9);
        }
        real.into_iter().map(|omega| -1.0 / self.open_loop(omega).re).filter(|factor| *factor > 0.0)
    }

    /// For a stable loop.
    pub(super) fn measure(&self, name: &str) -> f64 {
        let axis = |omega| Complex64::new(0.0, omega);
        let sensitivity = |omega| 1.0 / (1.0 + self.open_loop(omega));
        let complementary = |omega| (self.open_loop(omega) * sensitivity(omega)).norm();
        let crossovers = || crossings(|omega| self.open_loop(omega).norm() - 1.0).into_iter();
        let lag_left = |omega| (-self.open_loop(omega)).arg();
        match name {
            "kp" => self.kp,
            "ki" => self.ki,
            "peak_sensitivity" => supremum(|omega| sensitivity(omega).norm()),
            "peak_complementary" => supremum(complementary),
            "peak_control" => supremum(|omega| (self.controller(axis(omega)) * sensitivity(omega)).norm()),
            "peak_load" => supremum(|omega| (self.plant(axis(omega)) * sensitivity(omega)).norm()),
            "disk_margin" => 1.0 / supremum(|omega| (sensitivity(omega) - 0.5).norm()),
            "bandwidth" => {
                let level = complementary(1e-9) * 10f64.powf(-3.0 / 20.0);
                crossings(|omega| complementary(omega) - level).first().copied().unwrap_or(f64::INFINITY)
            }
            "crossover" => crossovers().fold(0.0, f64::max),
            "gain_margin" => self.critical_factors().filter(|it| *it > 1.0).fold(f64::INFINITY, f64::min),
            "gain_margin_down" => self.critical_factors().filter(|it| *it < 1.0).fold(0.0, f64::max),
            "phase_margin" => {
                crossovers().map(|omega| lag_left(omega).abs().to_degrees()).fold(f64::INFINITY, f64::min)
            }
            "delay_margin" => crossovers()
                .map(|omega| lag_left(omega).rem_euclid(TAU) / omega)
                .fold(f64::INFINITY, f64::min),
            _ => panic!("{name} is not sampled"),
        }
    }

    /// Whether it is stable and meets each need, with the bounds loosened by this share.
    pub(super) fn passes(&self, needs: &[Need], slack: f64) -> bool {
        let meets = |&(name, relation, bound): &Need| {
            let allowed = slack * bound.abs();
            match (name, relation) {
                ("decay_rate", ">=") => self.decays(bound - allowed),
                (_, ">=") => self.measure(name) >= bound - allowed,
                _ => self.measure(name) <= bound + allowed,
            }
        };
        self.decays(0.0) && needs.iter().all(meets)
    }
}

#[test]
fn the_samples_match_known_loops() {
    // With kp = ki the loop gain is ki·e^(−s)/s, which is stable for 0 < ki < π/2.
    let integrator = |ki| Sampled { kp: ki, ki, ..LAG };
    for (ki, is_stable) in [(-0.01, false), (0.01, true), (1.57, true), (1.58, false), (9.0, false)] {
        assert_eq!(integrator(ki).passes(&[], 0.0), is_stable, "{ki}");
    }
    for (name, value) in [
        ("gain_margin", PI),
        ("phase_margin", 90.0 - 0.5f64.to_degrees()),
        ("delay_margin", PI - 1.0),
        ("crossover", 0.5),
    ] {
        assert!((integrator(0.5).measure(name) - value).abs() < 1e-8, "{name}");
    }
}
