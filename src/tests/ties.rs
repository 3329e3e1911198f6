//! The rules for exact ties: lines that meet at kp = 0 or coincide, crossings at one delay, and gains near 0.

use num_complex::Complex64;
use proptest::prelude::*;

use super::floating::Floating;
use super::{Solved, assert_rejected, decimal, family, feedback, quasi, seeded, work};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::audit::stable_delays;
use crate::trusted::kernel::design::{Integrating, RollingOff};
use crate::trusted::kernel::objective::{SetProof, Shape};
use crate::trusted::kernel::sets::{Piece, Reason, Step};

#[test]
fn algebra_rules_out_only_what_no_gains_stabilize() {
    for (plant, controller, stalls) in [
        ("(s + 1)/(s*(s^2 + 2))", "pi", true),
        ("(s + 1)/(s*(s^2 + 2))", "pid", false),
        ("1/(s*(s^2 + 2)*(s + 1))", "pi", true),
        ("1/(s*(s^2 + 2)*(s + 1))", "pid", false),
        ("1/(s*(s^2 + 0.001*s + 2)*(s + 1))", "pi", false),
        ("exp(-s)/(s*(s^2 + 2))", "pi", false),
        ("1/(s + 1)^6", "pid", false),
        ("(s^2 + 3)/(s*(s^2 + 2)*(s + 1))", "pi", true),
        ("(s^2 + 3)/(s*(s^2 + 2)*(s + 1))", "pi(kp = 1)", true),
        ("(s^2 + 1)/(s*(s^2 + 2)*(s + 1))", "pi", false),
        ("1/(s + 1)", "pid", false),
    ] {
        assert_eq!(
            family(plant, controller).is_never_hurwitz::<f64>(&mut work(53)),
            Ok(stalls),
            "{plant} {controller}"
        );
    }
}

fn per_kp(proof: &mut SetProof) -> &mut Piece {
    proof.pieces.iter_mut().find(|piece| matches!(piece.because, Reason::ExcludedPerKp(_))).unwrap()
}

#[test]
fn forged_pieces_beside_zero_are_rejected() {
    Solved::new("exp(-3*s)/(s*(s^2 + 2)*(s + 1))", "pi", "").unwrap().assert_rejects(&[
        (|proof| per_kp(proof).because = Reason::ExcludedPerKp(vec![Step::Unstable]), "may be stable"),
        (|proof| proof.pieces[0].because = per_kp(proof).because.clone(), "does not end at 0"),
    ]);
    // The same pieces for a plant that small gains do stabilize.
    let mut empty = Solved::new("exp(-3*s)/(s*(s^2 + 2)*(s + 1))", "pi", "").unwrap().proof;
    let stable = Solved::new("exp(-s)/(s*(s^2 + 2)*(s + 1))", "pi", "(slices = 1)").unwrap();
    let beside_zero = per_kp(&mut empty).because.clone();
    let mut forged = stable.proof.clone();
    let last = forged.pieces.len() - 1;
    let excluded =
        Piece { from: Some(decimal("0")), to: forged.pieces[last].from.clone(), because: beside_zero };
    let below = Piece { to: Some(decimal("0")), ..forged.pieces[0].clone() };
    forged.pieces = vec![below, excluded, forged.pieces[last].clone()];
    forged.slices.clear();
    assert!(stable.check(&crate::trusted::kernel::Proof::Set(Box::new(forged)), &mut work(53)).is_err());
}

#[test]
fn crossings_a_hair_apart_are_not_taken_for_one() {
    let windows = |gain: &str, bits: u32| {
        let delta = quasi(&format!("s^2 + 1 + {gain}*exp(-s)"));
        stable_delays::<rug::Float>(&delta, &Number::Whole(30), &mut work(bits)).map(|spans| spans.len())
    };
    assert_eq!(windows("0.6", 53), Ok(0));
    assert_rejected(windows("(0.6 - 1e-25)", 53), "the order of the delays");
    assert_eq!(windows("(0.6 - 1e-25)", 256), Ok(1));
    assert_eq!(windows("(0.6 + 1e-25)", 256), Ok(0));
}

#[test]
fn small_gains_cross_over_where_the_integrators_point() {
    let near = |plant: &str, controller: &str, [low, high]: [f64; 2], distance: f64, omega: f64| {
        let integrating = Integrating::of(&feedback(plant, controller))?;
        Some(integrating.crosses_within(
            &Interval::new(low, high),
            &Interval::exactly(distance),
            &[Interval::exactly(omega)],
        ))
    };
    // At ω = 0.01 the phase is 2.3° from −180°, which is a distance of 0.04.
    let double = |cell, distance| near("exp(-s)/s", "ideal(ti = 5)", cell, distance, 0.01);
    assert_eq!(double([0.0, 1e-4], 0.2), Some(true));
    assert_eq!(double([0.0, 1e-4], 0.03), Some(false));
    assert_eq!(double([0.0, 1e-3], 0.2), Some(false));
    assert_eq!(double([-1e-4, 0.0], 0.2), Some(false));
    assert_eq!(double([-1e-5, 1e-4], 0.2), Some(false));
    assert_eq!(near("exp(-s)/s", "p", [0.0, 1e-4], 1.0, 0.01), Some(false));
    assert_eq!(near("exp(-s)/(s + 1)", "p", [0.0, 1e-4], 1.0, 0.01), None);
    assert_eq!(near("exp(-s)/s", "pi(ki = 1)", [0.0, 1e-4], 1.0, 0.01), None);
    assert_eq!(near("s/s^3", "p", [0.0, 1e-6], 1.0, 0.01), None);
}

#[test]
fn large_gains_cross_over_where_the_loop_rolls_off() {
    let far = |plant: &str, [low, high]: [f64; 2], distance: f64| {
        let rolling = RollingOff::of(&feedback(plant, "p"))?;
        let frequency = Interval::exactly(100.0);
        Some(rolling.crosses_within(&Interval::new(low, high), &Interval::exactly(distance), &[frequency]))
    };
    // At ω = 100 the phase of 1/(s·(s + 1)) is 0.57° from −180°, a distance of 0.01, and its size is 1e-4.
    assert_eq!(far("1/(s*(s + 1))", [2e4, f64::INFINITY], 0.1), Some(true));
    assert_eq!(far("1/(s*(s + 1))", [2e4, f64::INFINITY], 0.009), Some(false));
    assert_eq!(far("1/(s*(s + 1))", [5e3, f64::INFINITY], 0.1), Some(false));
    assert_eq!(far("1/(s*(s + 1))", [f64::NEG_INFINITY, -2e4], 0.1), Some(false));
    assert_eq!(far("-1/(s*(s + 1))", [f64::NEG_INFINITY, -2e4], 0.1), Some(true));
    assert_eq!(far("1/(s + 1)", [2e4, f64::INFINITY], 1.0), Some(false));
    assert_eq!(far("(s + 2)/(s + 1)", [2e4, f64::INFINITY], 1.0), None);
    assert_eq!(far("exp(-s)/s^2", [2e4, f64::INFINITY], 1.0), None);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn with_poles_on_the_axis_no_stable_gains_lie_outside_the_range(pole in 1..5, zero in 0..6, lag in 0..3, tenths in 0..30) {
        let above = if zero == 0 || zero == pole { "1".into() } else { format!("(s^2 + {zero})") };
        let (above, below) = (format!("{above}*exp(-{tenths}/10*s)"), format!("s*(s^2 + {pole})*({lag}*s + 1)"));
        let solved = Solved::new(&format!("{above}/({below})"), "pi", "(slices = 1)").unwrap();
        let Shape::Range { kp: spans, .. } = &solved.set.shape else { panic!() };
        for kp in [-0.3, -0.02, 0.02, 0.3] {
            let is_inside = spans.iter().any(|span| span.from.range.low < kp && kp < span.to.range.high);
            for ratio in [0.003, 0.03, 0.3].into_iter().filter(|_| !is_inside) {
                let delta = quasi(&format!("s*{below} + {kp}*(s + {ratio})*{above}"));
                prop_assert_ne!(Floating::new(&delta).unstable_roots(), Some(0), "kp {} ki/kp {}", kp, ratio);
            }
        }
    }

    #[test]
    fn a_crossover_far_out_is_as_near_to_minus_one_as_claimed(pole in 1..20, distance in 0.05..1.0f64, octave in 0..14) {
        let rolling = RollingOff::of(&feedback(&format!("1/(s*(s + {pole}))"), "p")).unwrap();
        let frequencies: Vec<_> = (0..14).map(|k| Interval::exactly(2f64.powi(k))).collect();
        let (gain, pole) = (4f64.powi(octave), f64::from(pole));
        if rolling.crosses_within(&Interval::new(gain, f64::INFINITY), &Interval::exactly(distance), &frequencies) {
            let crossover = ((pole.powi(4) / 4.0 + gain * gain).sqrt() - pole * pole / 2.0).sqrt();
            let s = Complex64::new(0.0, crossover);
            prop_assert!((gain / (s * (s + pole)) + 1.0).norm() < distance);
        } else {
            prop_assert!(octave < 12);
        }
    }

    #[test]
    fn a_crossover_near_zero_is_as_near_to_minus_one_as_claimed(ti in 2..20, distance in 0.05..1.0f64, octave in 3..12) {
        let integrating = Integrating::of(&feedback("exp(-s)/s", &format!("ideal(ti = {ti})"))).unwrap();
        let frequencies: Vec<_> = (1..12).map(|k| Interval::exactly(0.5f64.powi(k))).collect();
        let gain = 0.25f64.powi(octave);
        if integrating.crosses_within(&Interval::new(0.0, gain), &Interval::exactly(distance), &frequencies) {
            let at = |omega: f64| {
                let s = Complex64::new(0.0, omega);
                gain * (1.0 + 1.0 / (f64::from(ti) * s)) * (-s).exp() / s
            };
            let crossover = (0..60).fold([0.0, 1.0], |[low, high], _| {
                let middle = (low + high) / 2.0;
                if at(middle).norm() > 1.0 { [middle, high] } else { [low, middle] }
            });
            prop_assert!((at(crossover[1]) + 1.0).norm() < distance);
        } else {
            prop_assert!(octave < 10);
        }
    }
}
