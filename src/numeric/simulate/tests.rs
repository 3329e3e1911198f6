//! Step responses against closed forms.

use super::{Figure, Samples, StepResponse};
use crate::Spec;
use crate::trusted::model::{Step, Target};

fn response(plant: &str, controller: &str, until: impl Into<Option<f64>>) -> StepResponse {
    let spec = Spec::parse(&format!("plant {plant}\ncontroller {controller}\nfind step_response")).unwrap();
    StepResponse::of(
        spec.source.problem().unwrap().system.as_loop().unwrap(),
        until.into(),
        &mut 2_000_000_000,
    )
    .unwrap()
}

impl StepResponse {
    fn samples(&self) -> Samples {
        self.setpoint.up_to(self.until)
    }

    fn figure(&self, target: Target) -> Figure {
        self.setpoint.figure(target, self.until)
    }
}

/// Compares at times that miss every jump of these tests.
#[track_caller]
fn assert_follows(samples: &Samples, exact: impl Fn(f64) -> f64) {
    let end = samples[samples.len() - 1].0;
    for time in (0..200).map(|k| end * (f64::from(k) + 0.371_3) / 200.0) {
        let after = samples.partition_point(|(at, _)| *at <= time);
        let (a, b) = (samples[after - 1], samples[after]);
        let value = a.1 + (b.1 - a.1) * (time - a.0) / (b.0 - a.0);
        assert!((value - exact(time)).abs() < 1e-4, "{value} at {time}, not {}", exact(time));
    }
}

#[track_caller]
fn assert_close(found: f64, exact: f64) {
    assert!((found - exact).abs() <= 1e-3 * exact.abs(), "{found}, not {exact}");
}

#[test]
fn a_delayed_integrator_follows_its_series() {
    for gain in [0.1, 0.5, 1.0, 1.5] {
        let term = |time: f64, n: i32| {
            -(1..=n).map(|k| -gain * (time - f64::from(n)).max(0.0) / f64::from(k)).product::<f64>()
        };
        let exact = |time: f64| (1..=12).map(|n| term(time, n)).sum::<f64>();
        let found = response("exp(-s)/s", &format!("p(kp = {gain})"), 12.0);
        assert_follows(&found.samples(), exact);
        assert_follows(&found.disturbance.as_ref().unwrap().up_to(12.0), |time| exact(time) / gain);
    }
}

#[test]
fn a_neutral_loop_jumps() {
    let found = response("exp(-s)", "p(kp = 0.8)", 30.0);
    assert_follows(&found.samples(), |time| (1.0 - (-0.8f64).powi(time as i32)) * 0.8 / 1.8);
    assert_close(found.figure(Target::Step(Step::Overshoot)).value().unwrap(), 80.0);
    // 0.8^18 is the first power below 2%.
    assert_close(found.figure(Target::Step(Step::SettlingTime)).value().unwrap(), 18.0);
    assert_eq!(found.figure(Target::Step(Step::RiseTime)), Figure::Is(0.0));
}

#[test]
fn a_neutral_loop_jumps_and_ramps() {
    // The loop gain is (0.5 + 0.2/s)·e^(−s), and each power of it adds a polynomial.
    let exact = |time: f64| {
        let power = |n: i32| {
            let next = |term: &f64, k: i32| {
                term * 0.4 * (time - f64::from(n)) * f64::from(n - k) / f64::from((k + 1) * (k + 1))
            };
            let terms = (0..n).scan(1.0, |term, k| {
                *term = next(term, k);
                Some(*term)
            });
            -(-0.5f64).powi(n) * (1.0 + terms.sum::<f64>())
        };
        (1..=time as i32).map(power).sum::<f64>()
    };
    assert_follows(&response("exp(-s)", "pi(kp = 0.5, ki = 0.2)", 15.0).samples(), exact);
}

#[test]
fn jumps_of_two_delays_interleave() {
    fn exact(time: f64) -> f64 {
        let echo =
            |(delay, gain): (f64, f64)| if time < delay { 0.0 } else { gain * (1.0 - exact(time - delay)) };
        [(1.0, 0.5), (2f64.sqrt(), 0.3)].into_iter().map(echo).sum()
    }
    let found = response("0.5*exp(-s) + 0.3*exp(-sqrt(2)*s)", "p(kp = 1)", 10.0);
    assert_follows(&found.samples(), exact);
}

#[test]
fn a_stiff_loop_keeps_both_modes() {
    // The closed loop is 1/((s + 1)·(s/fast + 1)).
    for fast in [1e2, 1e5, 1e8] {
        let found = response(&format!("1/(s*(s/{fast} + 1 + 1/{fast}))"), "p(kp = 1)", 10.0);
        let exact = |time: f64| 1.0 - (fast * (-time).exp() - (-fast * time).exp()) / (fast - 1.0);
        assert_follows(&found.samples(), exact);
        assert_close(found.figure(Target::Step(Step::RiseTime)).value().unwrap(), 9f64.ln());
    }
}

#[test]
fn a_smith_predictor_delays_a_plain_lag() {
    let found = response("exp(-2*s)/(s + 1)", "(s + 1)/(0.5*s + 1 - exp(-2*s))", 12.0);
    assert_follows(&found.samples(), |time| 1.0 - (-2.0 * (time - 2.0).max(0.0)).exp());
    assert_close(found.figure(Target::Step(Step::SettlingTime)).value().unwrap(), 2.0 + 50f64.ln() / 2.0);
}

#[test]
fn the_overshoot_of_a_second_order_loop_is_the_textbook_one() {
    for damping in [0.05f64, 0.3, 0.7, 0.9] {
        let found = response(&format!("1/(s*(s + 2*{damping}))"), "p(kp = 1)", 40.0);
        let exact = 100.0 * (-std::f64::consts::PI * damping / (1.0 - damping * damping).sqrt()).exp();
        assert_close(found.figure(Target::Step(Step::Overshoot)).value().unwrap(), exact);
    }
}

#[test]
fn without_overshoot_both_integrals_are_the_inverse_of_ki() {
    let lags = ["exp(-s)/(s + 1)", "exp(-s)/((s + 1)*(1e-6*s + 1))", "exp(-0.001*s)/(s + 1)"];
    for (plant, until) in lags.into_iter().flat_map(|plant| [(plant, 80.0), (plant, 1e9)]) {
        let found = response(plant, "pi(kp = 0.5, ki = 0.3)", until);
        assert_close(found.figure(Target::Iae).value().unwrap(), 1.0 / 0.3);
        assert_close(found.disturbance.as_ref().unwrap().integral(0.0, until), 1.0 / 0.3);
    }
}

#[test]
fn the_peak_of_a_second_order_loop_comes_after_half_a_period() {
    let found = response("-2/(s^2 + 0.6*s + 3)", "p(kp = 1)", None);
    let frequency = (1.0 - 0.09f64).sqrt();
    let [peak, time] = found.setpoint.peak(found.until).map(|figure| figure.value().unwrap());
    assert_eq!(found.setpoint.final_value, -2.0);
    assert_close(time, std::f64::consts::PI / frequency);
    assert_close(peak, -2.0 * (1.0 + (-0.3 * std::f64::consts::PI / frequency).exp()));
}

#[test]
fn a_slow_root_that_is_all_but_cancelled_hides_no_transient() {
    // Without the slow pair, the first loop is 4/(s² + 2s + 5) and the second 0.5·e^(−s)/s.
    let found = response("1/(s + 1)^2", "4*(s + 1e-11)/(s + 1.0000001e-11)", None);
    assert_close(
        found.figure(Target::Step(Step::Overshoot)).value().unwrap(),
        100.0 * (-std::f64::consts::FRAC_PI_2).exp(),
    );
    let plain = response("exp(-s)/s", "p(kp = 0.5)", None);
    let found = response("exp(-s)/(s + 1e-9)", "0.5*(s + 2e-9)/s", None);
    for target in
        [Target::Step(Step::Overshoot), Target::Step(Step::RiseTime), Target::Step(Step::SettlingTime)]
    {
        assert_close(found.figure(target).value().unwrap(), plain.figure(target).value().unwrap());
    }
    // The load dies out with the slow root alone, and its integral is the inverse of ki.
    assert_close(found.disturbance.as_ref().unwrap().integral(0.0, found.until), 1e9);
}

#[test]
fn repeated_roots_are_followed_until_they_have_settled() {
    for order in [4, 12] {
        let found = response(&format!("1/((s + 1)^{order} - 1)"), "p(kp = 1)", None);
        let time = found.figure(Target::Step(Step::SettlingTime)).value().unwrap();
        let terms = (0..order).map(|k| (1..=k).map(|j| time / f64::from(j)).product::<f64>());
        assert_close(terms.sum::<f64>() * (-time).exp(), 0.02);
        assert_eq!(found.setpoint.peak(found.until), [Figure::Is(1.0), Figure::DoesNotExist]);
    }
}

#[test]
fn a_figure_that_comes_later_is_not_one_that_does_not_exist() {
    let passing = response("1/(s*(s + 0.8))", "p(kp = 1)", 2.16);
    assert!((passing.samples().last().unwrap().1 - 1.0).abs() < 0.02);
    assert_eq!(passing.figure(Target::Step(Step::SettlingTime)), Figure::NotReached);
    assert_eq!(passing.setpoint.peak(2.16), [Figure::NotReached; 2]);
    assert_eq!(
        response("s/(s + 1)^2", "p(kp = 1)", None).figure(Target::Step(Step::SettlingTime)),
        Figure::DoesNotExist
    );
}
