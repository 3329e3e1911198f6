//! The enclosures of step responses against closed forms, for proofs so crude that their bounds are put to use.

use proptest::prelude::*;

use super::{decimal, problem, quasi, seeded, work};
use crate::Spec;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::Proof;
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::step::{Approximation, Equation, Family, StepResponse, Tube};
use crate::trusted::model::{Entry, Transfer};

/// The greatest share of the enclosure's radius by which the true response is off its middle, over 20 lags.
/// In the quotient, X is the lag times s. The approximation is one piece of so many tenths of a lag.
fn share_used(
    quotient: [&str; 2],
    lag: f64,
    tenths: i64,
    states: &[&[f64]],
    truth: impl Fn(f64) -> f64,
) -> f64 {
    let [numerator, denominator] = quotient.map(|side| quasi(&side.replace('X', &format!("({lag}*s)"))));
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
            let of_a_lag = share_used(["1", "X + 1"], lag, 10, &[&[], slope], |x| 1.0 - (-x).exp());
            assert!(of_a_lag <= 1.0, "{lag}, {slope:?}: {of_a_lag}");
            let of_a_lead =
                share_used(["3*X + 1", "X + 1"], lag, 10, &[&[], slope], |x| 1.0 + 2.0 * (-x).exp());
            assert!(of_a_lead <= 1.0, "{lag}, {slope:?}: {of_a_lead}");
        }
    }
}

#[test]
fn a_spike_in_the_highest_state_is_within_the_bound() {
    // Its square has a small integral, and the lead passes it on at full height.
    let truth = |x: f64| 1.0 + 2.0 * (-x).exp();
    assert!(share_used(["3*X + 1", "X + 1"], 1.0, 1, &[&[], &[10.0]], truth) <= 1.0);
}

#[test]
fn echoes_add_up_a_small_residual() {
    let truth = |x: f64| 1.0 - 0.9f64.powf(x.floor() + 1.0);
    let share = share_used(["1", "1 - 0.9*exp(-X)"], 1.0, 900, &[&[0.0, 10.0]], truth);
    assert!(share <= 1.0, "{share}");
}

/// The figures of a box whose one requirement holds: by the search's cells, and by the box as one cell.
fn figures_of_the_box(text: &str) -> [Interval<f64>; 2] {
    let (spec, problem) = (Spec::parse(text).unwrap(), problem(text));
    let (context, goal) = (spec.source.context(&problem), &problem.objectives[0].goal);
    let work = &mut work(53);
    let Ok(Proof::Step(proof)) = crate::search::propose(&context, goal, None, &[], work) else {
        panic!("{text}")
    };
    let mut cells = proof.cells.unwrap();
    let space = Space::new(&context);
    let structure = space.symbolic().unwrap();
    let which = goal.step_figure().unwrap();
    let family = Family::new(&space, structure.as_loop().unwrap(), which, &cells.decay, work).unwrap();
    let by_cells = family.figure_throughout(&cells, work).unwrap();
    cells.cuts = vec![None];
    [by_cells, family.figure_throughout(&cells, work).unwrap()]
}

#[test]
fn the_cells_of_a_box_enclose_its_best_and_its_worst_plant() {
    // L + T·ln 50
    let text =
        "let L in [1, 2]\nlet T in [1, 2]\nclosed_loop exp(-L*s)/(T*s + 1)\nrequire settling_time <= 9.9";
    for figures in figures_of_the_box(text) {
        assert!(figures.low <= 1.0 + 50f64.ln() && 2.0 + 2.0 * 50f64.ln() <= figures.high, "{figures:?}");
    }
    // The response creeps up to K/(1 + K), which is greatest at a = 1.
    let text =
        "let a in [0, 2]\nplant (1 - (a - 1)^2/10)/(s + 1)\ncontroller p(kp = 1)\nrequire load_peak <= 0.51";
    for figures in figures_of_the_box(text) {
        assert!(figures.low <= 0.9 / 1.9 && 0.5 <= figures.high, "{figures:?}");
    }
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
        let share = share_used([&format!("({zero})*X + 1"), "(X + 1)^2"], 0.25, tenths, &states, truth);
        prop_assert!(share <= 1.0);
    }
}
