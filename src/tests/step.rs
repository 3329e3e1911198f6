//! The bound on a step response's error, for approximations so crude that the bound is nearly reached.

use proptest::prelude::*;

use super::{decimal, quasi, seeded, work};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::step::{Approximation, Equation, StepResponse, Tube};
use crate::trusted::model::{Entry, Transfer};

/// The greatest share of the enclosure's radius by which the true response is off its middle, over 20 lags.
/// The approximation is one piece of so many tenths of a lag.
fn share_used(
    quotient: [&str; 2],
    lag: f64,
    tenths: i64,
    states: &[&[f64]],
    truth: impl Fn(f64) -> f64,
) -> f64 {
    let [numerator, denominator] = quotient.map(|side| quasi(&side.replace('x', &format!("({lag}*s)"))));
    let work = &mut work(53);
    let equation = Equation::continuous(&Transfer { numerator, denominator }, work).unwrap();
    let mut in_time = Vec::new();
    for (power, state) in (0..).zip(states) {
        in_time.push(vec![state.iter().map(|coefficient| coefficient / lag.powi(power)).collect()]);
    }
    let ticks = decimal(&format!("{}", 10.0 / lag));
    let approximation = Approximation { ticks, lengths: vec![tenths], states: in_time };
    let response = StepResponse::new(&equation, Entry::Setpoint, &approximation, work).unwrap();

    let mut greatest = 0.0f64;
    for step in 0..2000 {
        let lags = (f64::from(step) + 0.5) / 100.0;
        let values = response.over(&Interval::exactly(lags * lag));
        greatest = greatest.max((truth(lags) - values.middle()).abs() / (values.width() / 2.0));
    }
    greatest
}

#[test]
fn each_residual_alone_bounds_the_error_of_a_ramp_in_any_unit_of_time() {
    for lag in [0.001, 1.0, 1000.0] {
        // The second state is the ramp's slope, and then what the equation asks for. Each leaves one residual.
        for slope in [&[1.0][..], &[1.0, -1.0]] {
            let of_a_lag = share_used(["1", "x + 1"], lag, 10, &[&[], slope], |x| 1.0 - (-x).exp());
            assert!((0.5..=1.0).contains(&of_a_lag), "{lag}, {slope:?}: {of_a_lag}");
            let of_a_lead =
                share_used(["3*x + 1", "x + 1"], lag, 10, &[&[], slope], |x| 1.0 + 2.0 * (-x).exp());
            assert!((0.1..=1.0).contains(&of_a_lead), "{lag}, {slope:?}: {of_a_lead}");
        }
    }
}

#[test]
fn a_spike_in_the_highest_state_is_within_the_bound() {
    // Its square has a small integral, and the lead passes it on at full height.
    let truth = |x: f64| 1.0 + 2.0 * (-x).exp();
    assert!(share_used(["3*x + 1", "x + 1"], 1.0, 1, &[&[], &[10.0]], truth) <= 1.0);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_approximation_encloses_a_double_lag_with_a_zero(
        zero in -4..5i32,
        tenths in 1..80i64,
        states in prop::array::uniform3(prop::array::uniform4(-1.0..1.0f64)),
    ) {
        let truth = |x: f64| 1.0 - (1.0 + x - f64::from(zero) * x) * (-x).exp();
        let states = states.each_ref().map(|state| &state[..]);
        let share = share_used([&format!("({zero})*x + 1"), "(x + 1)^2"], 0.25, tenths, &states, truth);
        prop_assert!(share <= 1.0);
    }
}
