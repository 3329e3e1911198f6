//! Optima, their bounds, and the claim that no gains meet the requirements.

use num_complex::Complex64;
use proptest::prelude::*;

use super::design::{Question, middle};
use super::floating::Floating;
use super::{Solved, assert_rejected, decimal, family, feedback, penniless, seeded, work};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::Shortfall;
use crate::trusted::kernel::objective::{Limit, Optimum, OptimumProof};
use crate::trusted::kernel::{Answer, Proof};
use crate::trusted::model::{Margin, Measure};

const LAG: &str = "exp(-s)/(s + 1)";

#[track_caller]
fn optimum(plant: &str, controller: &str, rest: &str) -> Option<Optimum> {
    let Answer::Optimum(found) = Question::new(plant, controller, rest).answer() else { panic!() };
    found
}

#[test]
fn optima_of_one_gain_are_proved() {
    let pi = std::f64::consts::PI;
    for (plant, controller, rest, best) in [
        (LAG, "p", "find optimum(maximize = decay_rate)", 2.0),
        ("exp(-s)/s", "p", "require gain_margin >= 2\nfind optimum(maximize = kp)", pi / 4.0),
        ("exp(-s)/s", "p", "require phase_margin >= 60\nfind optimum(maximize = kp)", pi / 6.0),
        (LAG, "ideal(ti = 1)", "require phase_margin >= 45\nfind optimum(maximize = ki)", pi / 4.0),
        ("exp(-0.1*s)/(s - 1)", "p", "require gain_margin_down <= 0.5\nfind optimum(minimize = kp)", 2.0),
        (
            "K*exp(-s)/s",
            "p",
            "let K in [1, 2];require gain_margin >= 2\nfind optimum(maximize = kp)",
            pi / 8.0,
        ),
    ] {
        let found = optimum(plant, controller, rest).unwrap();
        let (value, bound) = (middle(&found.value.unwrap()), found.bound.map(|it| it.rational().to_f64()));
        let holds = bound.is_some_and(|bound| (value - best) * (bound - best) <= 0.0);
        assert!(found.is_proved && holds, "{rest}: {value}, {bound:?}");
    }
}

#[test]
fn impossible_requirements_are_refuted() {
    for (plant, controller, requirements) in [
        (LAG, "p", "require gain_margin >= 2\nrequire kp >= 2"),
        (LAG, "p", "require decay_rate >= 2.1"),
        (LAG, "pi", "require decay_rate >= 3"),
        ("exp(-3*s)/(s - 1)", "pid", "require stable"),
        ("exp(-3*s)/(s - 1)", "pid(filter = 0.1)", "require stable"),
    ] {
        let found = optimum(plant, controller, &format!("{requirements}\nfind optimum(maximize = kp)"));
        assert!(found.is_none(), "{controller}: {requirements}");
    }
}

#[test]
fn a_decay_rate_that_can_be_had_is_not_refuted() {
    // The best decay rate is 2.
    let question =
        |rate| Question::new(LAG, "p", &format!("require decay_rate >= {rate}\nfind optimum(maximize = kp)"));
    let (_, refutation) = question(2.01).solve().unwrap();
    assert_rejected(question(1.99).check(&refutation, &mut work(53)), "not within its margin");
}

#[test]
fn a_fixed_gain_beside_two_free_ones_refutes_no_decay_rate_that_can_be_had() {
    let question =
        Question::new(LAG, "pid(ki = 0.6)", "require decay_rate >= 0.9\nfind optimum(maximize = kp)");
    assert!(question.answer().is_positive());
    // No loop with kd ≥ 1 is stable. That is the reason here, so the proof says nothing without it.
    let rest = "require decay_rate >= 0.9\nrequire kd >= 2\nfind optimum(maximize = kp)";
    let (answer, refutation) = Question::new(LAG, "pid(ki = 0.6)", rest).solve().unwrap();
    assert!(!answer.is_positive());
    assert!(question.check(&refutation, &mut work(53)).is_err());
}

#[test]
fn a_value_that_keeps_improving_gets_a_warning() {
    let found = optimum("1/(s + 1)", "p", "find optimum(maximize = decay_rate)").unwrap();
    assert!(found.warning.is_some_and(|warning| warning.contains("no optimum")) && !found.is_proved);
}

type Forgery = (fn(&mut OptimumProof), &'static str);

fn limit(proof: &mut OptimumProof) -> &mut Limit {
    proof.limit.get_or_insert_default()
}

#[track_caller]
fn assert_rejects(controller: &str, claim: Option<Limit>, forgeries: &[Forgery]) {
    let question =
        Question::new(LAG, controller, "require peak_sensitivity <= 1.5\nfind optimum(maximize = ki)");
    let (_, Proof::Optimum(mut proof)) = question.solve().unwrap() else { panic!() };
    proof.beyond = None;
    proof.limit = claim;
    question.check(&Proof::Optimum(proof.clone()), &mut work(53)).unwrap();
    for (forge, reason) in forgeries {
        let mut forged = proof.clone();
        forge(&mut forged);
        assert_rejected(question.check(&Proof::Optimum(forged), &mut work(53)), reason);
    }
    assert_rejected(question.check(&Proof::Optimum(proof), &mut penniless()), "budget");
}

#[test]
fn an_optimum_needs_each_hypothesis() {
    // The bound from the stabilizing set, which the search tries only where a tree fails.
    let claim = Limit {
        bound: Some(decimal("0.45")),
        plants: vec![(None, Solved::new(LAG, "pi(kp = 0.3)", "").unwrap().proof)],
        frequencies: (1..30).map(|tenths| decimal(&format!("{tenths}e-1"))).collect(),
    };
    assert_rejects(
        "pi(kp = 0.3)",
        Some(claim),
        &[
            (|proof| proof.recommended = None, "neither gains nor their absence"),
            (|proof| proof.requirements.truncate(1), "left out"),
            (|proof| proof.requirements.reverse(), "not of the kind"),
            (|proof| proof.recommended.as_mut().unwrap().kp = Some(decimal("0.4")), "fixed gain is changed"),
            (|proof| proof.recommended.as_mut().unwrap().ki = Some(decimal("9")), "break a requirement"),
            (|proof| limit(proof).bound = Some(decimal("0.2")), "could not be settled"),
            (|proof| limit(proof).bound = None, "could not be settled"),
            (|proof| limit(proof).frequencies.clear(), "could not be settled"),
            (|proof| limit(proof).plants.clear(), "could not be settled"),
            (|proof| limit(proof).plants[0].1.frame = None, "missing"),
        ],
    );
    assert_rejects(
        "pi",
        None,
        &[
            (|proof| limit(proof).bound = Some(decimal("9")), "only one free gain"),
            (|proof| limit(proof).bound = None, "only one free gain"),
        ],
    );
}

#[test]
fn a_single_stabilizing_gain_is_not_overlooked() {
    let question =
        Question::new("(s + 2)*exp(-s)/(s + 1)", "pid(kp = 0.1, ki = 0.1)", "find optimum(maximize = kd)");
    let limit = Some(Limit { plants: vec![Default::default()], ..Limit::default() });
    let proof = Proof::Optimum(Box::new(OptimumProof { limit, ..OptimumProof::default() }));
    assert_rejected(question.check(&proof, &mut work(53)), "a single gain is stabilizing");
}

#[test]
fn only_small_margins_fall_short_at_the_edge() {
    // With kp = 1 the gain margin is 1.57, and the phase margin is 32.7° at ω = 1.
    let gain = feedback("exp(-s)/s", "p(kp = 1)").gain();
    for (measure, bound, omega, holds) in [
        (Measure::Margin(Margin::GainUp), Number::Whole(3), 1.0, true),
        (Measure::Margin(Margin::GainUp), Number::fraction(3, 2), 1.0, false),
        (Measure::Margin(Margin::GainUp), Number::Whole(-3), 1.0, false),
        (Measure::Margin(Margin::GainDown), Number::fraction(1, 2), 1.0, false),
        (Measure::Margin(Margin::GainDown), Number::Whole(3), 1.0, false),
        (Measure::Margin(Margin::Phase), Number::Whole(34), 1.0, true),
        (Measure::Margin(Margin::Phase), Number::Whole(32), 1.0, false),
        (Measure::Margin(Margin::Phase), Number::Whole(32), 1.3, false),
        (Measure::Margin(Margin::Phase), Number::Whole(-600), 1.0, false),
    ] {
        let claim = Shortfall { measure, bound, weight: None };
        assert_eq!(claim.holds_at_the_edge(&gain, &[Interval::exactly(omega)]), holds, "{:?}", claim.bound);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn no_feasible_gain_beats_a_bound(
        (order, delay, kp, peak) in (1..4, 1..8, 1..4, 14..22),
        tries in prop::collection::vec(1..1500, 30),
    ) {
        let (delay, kp, peak) = (f64::from(delay) / 4.0, f64::from(kp) / 10.0, f64::from(peak) / 10.0);
        let (plant, controller) = (format!("exp(-{delay}*s)/(s + 1)^{order}"), format!("pi(kp = {kp})"));
        let rest = format!("require peak_sensitivity <= {peak}\nfind optimum(maximize = ki)");
        let found = optimum(&plant, &controller, &rest).unwrap();
        prop_assert!(found.is_proved);
        let is_feasible = |ki: f64| {
            let size = |k: i32| {
                let s = Complex64::new(0.0, f64::from(k) / 400.0);
                1.0 / (1.0 + (kp + ki / s) * (-delay * s).exp() / (s + 1.0).powi(order)).norm()
            };
            let delta = family(&plant, &controller).at(&[rug::Rational::from_f64(ki).unwrap().into()]);
            (1..4000).map(size).all(|size| size <= peak) && Floating::new(&delta).unstable_roots() == Some(0)
        };
        prop_assert!(is_feasible(middle(&found.value.unwrap())));
        let bound = found.bound.unwrap().rational().to_f64();
        for excess in tries.into_iter().chain([1]) {
            prop_assert!(!is_feasible(bound * (1.0 + f64::from(excess * excess) / 1e5)));
        }
    }
}
