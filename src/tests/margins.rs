//! Gain, phase and delay margins, peaks, and requirements on them.

use std::f64::consts::PI;

use proptest::prelude::*;
use serde_json::json;

use super::claim::Claim;
use super::floating::Floating;
use super::{assert_rejected, decimal, feedback, is_near, penniless, seeded, work};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::audit::{self, Measurement, PeakProof};
use crate::trusted::kernel::count::count_closed;
use crate::trusted::kernel::{Answer, Work};
use crate::trusted::model::Transfer;

const INFINITY: f64 = f64::INFINITY;

fn gain(plant: &str) -> Transfer {
    feedback(plant, "p(kp = 1)").gain()
}

fn range(margin: &Measurement) -> Interval<f64> {
    margin.value.range.to_double()
}

#[test]
fn gain_margins_end_at_zero_at_a_crossing_or_at_infinity() {
    for (plant, down, up) in [
        ("1/(s + 1)^3", 0.0, 8.0),
        ("1/(s + 1)", 0.0, INFINITY),
        ("2/(s - 1)", 0.5, INFINITY),
        ("-0.25/(s + 1)", 0.0, 4.0),
        ("exp(-s)/s", 0.0, PI / 2.0),
        ("4*(s + 1)^2/s^3", 0.125, INFINITY),
        ("0.25*(1 - s)/(s + 2)", 0.0, 4.0),
        ("0.5*(s + 1)*exp(-s)/(s + 2)", 0.0, 2.0),
        ("(s^2 + 1)/(s + 1)^3", 0.0, INFINITY),
    ] {
        let found = audit::gain_margins::<f64>(&gain(plant), &mut work(53)).unwrap();
        assert!(is_near(&range(&found.down), down) && is_near(&range(&found.up), up), "{plant}");
    }
}

#[test]
fn each_gain_margin_has_the_frequency_of_its_crossing() {
    // (s + 1)²/s³ is real at ω = 1, and 1/(s + 1)³ at √3.
    let margins = |plant| audit::gain_margins::<f64>(&gain(plant), &mut work(53)).unwrap();
    for (margin, omega) in [(margins("4*(s + 1)^2/s^3").down, 1.0), (margins("1/(s + 1)^3").up, 3f64.sqrt())]
    {
        assert!(is_near(&margin.frequency.unwrap().range.to_double(), omega));
    }
}

#[test]
fn a_resonance_far_beyond_the_first_crossing_sets_the_gain_margin() {
    let plant = "0.05*exp(-s)/((s + 1)*(0.0001*s^2 + 0.00001*s + 1))";
    let found = audit::gain_margins::<f64>(&gain(plant), &mut work(53)).unwrap().up;
    assert!(found.frequency.unwrap().range.low > 90);
}

#[test]
fn a_delay_that_f64_cannot_bound_hides_no_crossing() {
    // The delay is 0.002049, and the resonance at ω = 3000 sets the margin to 2.2852.
    let echo = "(1 + 0.001*exp(-(1e-19/(sqrt(2) - 1.414213562373095))*s))";
    let gain = gain(&format!("-0.1*s/(s + 1e3)*(s^2 + 100*s + 9e6)/(s^2 + 20*s + 9e6)*{echo}"));
    assert_rejected(audit::gain_margins::<f64>(&gain, &mut work(53)), "no precision");
    let found = audit::gain_margins::<rug::Float>(&gain, &mut work(128)).unwrap().up;
    assert!((range(&found).low - 2.2852).abs() < 1e-4);
}

#[test]
fn a_lower_margin_that_is_widened_past_one_hides_no_factor_above_it() {
    // The leading terms cancel at the factor 0.999, and the loop is unstable at 1.02.
    let plant = "(100*s^3 - 0.25)/(-99.9*s^3 + s^2 + 0.5*s + 1.25 + 0.0001*exp(-10*s))";
    let unstable = feedback(plant, "p(kp = 1.02)").gain();
    assert!(!count_closed::<f64>(&unstable, &mut work(53)).unwrap().is_stable());
    let found = audit::gain_margins::<f64>(&gain(plant), &mut Work { tolerance: 0.1, ..work(53) }).unwrap();
    assert!(range(&found.up).high < 1.02, "{:?}", found.up);
}

#[test]
fn gain_margins_need_their_hypotheses() {
    let margins = |plant: &str| audit::gain_margins::<f64>(&gain(plant), &mut work(53));
    assert_rejected(margins("8/(s + 1)^3"), "a gain at which a root reaches the axis");
    assert_rejected(margins("exp(-s)/(4 + 4*exp(-2*s))"), "real at every frequency");
    assert_rejected(audit::gain_margins::<f64>(&gain("exp(-s)/s"), &mut penniless()), "budget");
    let echoes = (1..=8).map(|k| format!("0.01*exp(-{k}*s)")).collect::<Vec<_>>().join(" + ");
    assert_rejected(margins(&format!("({echoes})/(1 + {echoes})")), "too many delays");
}

#[test]
fn gain_margins_look_past_terms_that_cancel_or_never_turn_far() {
    for (plant, down, up) in [
        // δ = 1 + (0.5 − k/4)·z, where adding the sizes of the terms would give 2.
        ("-0.25*exp(-s)/(1 + 0.5*exp(-s))", 0.0, 6.0),
        ("-exp(-s)/(1 + 1.5*exp(-s))", 0.5, 2.5),
        // δ = 1 + k/2 + k·z.
        ("0.5 + exp(-s)", 0.0, 2.0),
        // The phase stays within 30° of −90°, or of 0.
        ("1/(s + 1 - 0.5*exp(-2*s))", 0.0, f64::INFINITY),
        ("(1 + 0.5*exp(-s))/(s + 1)", 0.0, f64::INFINITY),
        ("2 + exp(-s)", 0.0, f64::INFINITY),
    ] {
        let found = audit::gain_margins::<f64>(&gain(plant), &mut work(53)).unwrap();
        for (margin, exact) in [(found.down, down), (found.up, up)] {
            let range = margin.tight(&work(53)).unwrap().value.range;
            assert!(range.low <= exact && exact <= range.high, "{plant}: {range:?}");
        }
    }
    // The first crossing of this one lies beyond a resonance, far past the first tail.
    let late =
        audit::gain_margins::<f64>(&gain("1/((s + 1 - 0.5*exp(-2*s))*(s^2/900 + s/30 + 1))"), &mut work(53));
    assert!((29.0..32.0).contains(&late.unwrap().up.value.range.low.to_f64()));
}

#[test]
fn phase_and_delay_margins_are_the_least_over_the_crossovers() {
    let root = 3f64.sqrt();
    for (plant, count, phase, delay) in [
        ("1/s", 1, 90.0, PI / 2.0),
        ("exp(-s)/s", 1, 90.0 - 180.0 / PI, PI / 2.0 - 1.0),
        ("2/(s - 1)", 1, 60.0, PI / 3.0 / root),
        ("0.5/(s + 1)", 0, INFINITY, INFINITY),
        ("2*(s + 1)/(s + 1.5)", 0, INFINITY, 0.0),
        ("2*s/(s^2 + s + 1)", 2, 120.0, 4.0 * PI / 3.0 / (root + 7f64.sqrt())),
    ] {
        let (gain, work) = (gain(plant), &mut work(53));
        let crossovers = audit::crossovers::<f64>(&gain, work).unwrap();
        assert_eq!(crossovers.len(), count, "{plant}");
        assert!(is_near(&range(&audit::phase_margin(&crossovers, work)), phase), "{plant}");
        assert!(is_near(&range(&audit::delay_margin(&gain, &crossovers, work).unwrap()), delay), "{plant}");
    }
}

#[test]
fn crossovers_need_their_hypotheses() {
    let crossovers = |plant| audit::crossovers::<f64>(&gain(plant), &mut work(53));
    assert_rejected(crossovers("(1 - s)/(1 + s)"), "size 1 at every frequency");
    assert_rejected(crossovers("8/(s + 1)^3"), "the phase at a crossover");
}

#[test]
fn a_phase_margin_ties_only_where_algebra_shows_it() {
    for (plant, degrees, ties) in [
        ("1/s", 90, true),
        ("2/(s - 1)", 60, true),
        ("2/(s + 1)", 120, true),
        ("1/(s + 1e-30)", 90, false),
        ("exp(-1e-30*s)/s", 90, false),
    ] {
        let (gain, work) = (gain(plant), &mut work(53));
        let crossovers = audit::crossovers::<f64>(&gain, work).unwrap();
        let tie = audit::phase_margin_is(&gain, &crossovers, &Number::Whole(degrees), work);
        assert_eq!(tie.is_some(), ties, "{plant}");
    }
}

#[test]
fn a_value_that_equals_its_bound_meets_it() {
    for (plant, requirement) in [
        ("1/(s + 1)^3", "gain_margin >= 8"),
        ("1/(s + 1)^3", "gain_margin <= 8"),
        ("4*(s + 1)^2/s^3", "gain_margin_down <= 1/8"),
        ("1/s", "phase_margin <= 90"),
        ("1/s", "peak_complementary <= 1"),
        ("1/s", "peak_complementary >= 1"),
        ("1/s", "peak_sensitivity >= 1"),
    ] {
        let claim = Claim::new(&format!("plant {plant}\ncontroller p(kp = 1)\nrequire {requirement}"));
        assert!(claim.check(&claim.proof()).unwrap().is_positive(), "{requirement}");
    }
}

#[test]
fn a_bound_within_the_enclosure_of_a_peak_needs_a_proof_of_its_own() {
    // The peak is 2/√3 = 1.15470054, and this proof encloses it from 1.1547002 to 1.154701.
    let proof = json!({"kind": "audit", "peak_complementary": {"frequency": "0.7076", "bound": "1.154701"}});
    let check = |requirement| {
        let text =
            format!("plant 1/(s^2 + s)\ncontroller p(kp = 1)\nrequire peak_complementary {requirement}");
        Claim::new(&text).check(&proof).map(|answer| answer.is_positive())
    };
    assert_eq!(check("<= 1.1547006"), Ok(true));
    for requirement in ["<= 1.1547005", ">= 1.1547005", ">= 1.1547006"] {
        assert_rejected(check(requirement), "equal, or all but equal");
    }
}

#[test]
fn a_bound_a_hair_from_the_value_is_no_tie() {
    for (plant, requirement) in [
        ("1/(s + 1)^3", "gain_margin >= 8 + 1e-30"),
        ("1/(s + 1)^3", "gain_margin <= 8 - 1e-30"),
        ("1/(s + 1)^3", "gain_margin >= 8 - 1e-30"),
        ("1/s", "phase_margin >= 90 + 1e-30"),
        ("1/s", "delay_margin >= pi/2"),
    ] {
        let claim = Claim::new(&format!("plant {plant}\ncontroller p(kp = 1)\nrequire {requirement}"));
        assert_rejected(claim.check(&json!({"kind": "audit"})), "no precision");
    }
}

#[test]
fn a_peak_lies_between_a_value_and_a_bound() {
    // This closes to 1/(s² + s + 1), whose peak is 2/√3 at 1/√2.
    let claim = Claim::new("plant 1/(s^2 + s)\ncontroller p(kp = 1)\nfind margins");
    let Ok(Answer::Margins(Ok(found))) = claim.check(&claim.proof()) else { panic!("no margins") };
    assert!(range(&found.measures[5]).meets(&Interval::exactly(2.0 / 3f64.sqrt())));
    claim.assert_rejects(&[
        ("/peak_complementary", json!(null), "missing"),
        ("/peak_complementary/bound", json!("1.1547"), "a bound fails"),
        ("/peak_complementary/bound", json!("-1.154701"), "bound is negative"),
        ("/peak_complementary/bound", json!("1.2"), "tolerance"),
        ("/peak_complementary/frequency", json!("0.6"), "tolerance"),
        ("/peak_complementary/frequency", json!(null), "tolerance"),
        ("/peak_complementary/frequency", json!("-0.70710678"), "frequency is negative"),
    ]);
}

#[test]
fn a_bound_on_a_peak_holds_at_every_frequency_and_in_the_limit() {
    for (plant, low, high, reason) in [
        ("0.5*(s + 1)*exp(-s)/(s + 2)", "1.999", "2.001", "high frequencies"),
        ("exp(-s)/s", "2.5", "4", "a bound fails"),
        ("(exp(-s) + exp(-1.5*s))/(4*s)", "1.5", "2.5", "a bound fails"),
    ] {
        let quotient = gain(plant).sensitivity();
        let below =
            |bound| audit::stays_below::<f64>(&quotient, &decimal(bound).number(), None, &mut work(53));
        assert_eq!(below(high), Ok(()), "{plant}");
        assert_rejected(below(low), reason);
    }
}

#[test]
fn a_wrong_guess_at_the_top_hides_no_peak() {
    let quotient = gain("exp(-s)/s").sensitivity();
    let height =
        (1..4000).map(|k| f64::from(k) / 1000.0).map(|omega| omega / omega.cos().hypot(omega - omega.sin()));
    let height = height.fold(0.0, f64::max);
    for top in ["0", "1e-9", "0.5", "1.1", "1.3", "1.6", "7", "1e9", "1e999"].map(decimal) {
        let below = |share: f64| {
            let bound = decimal(&format!("{:.6}", height * share)).number();
            audit::stays_below::<f64>(&quotient, &bound, Some(&top), &mut work(53))
        };
        assert_eq!(below(1.0001), Ok(()), "{top}");
        assert_rejected(below(0.9999), "a bound fails");
    }
}

#[test]
fn a_weight_multiplies_a_peak() {
    // The product is 3s/(s + 1)², whose peak is 3/2.
    let quotient = gain("1/s").sensitivity().weighted(Some(&gain("3/(s + 1)")));
    let proof = PeakProof { frequency: Some(1.into()), bound: decimal("1.500000001") };
    assert!(is_near(&range(&audit::peak::<f64>(&quotient, &proof, &mut work(53)).unwrap()), 1.5));
}

#[test]
fn an_unstable_loop_has_no_peaks() {
    let claim = |kp| Claim::new(&format!("plant 1/(s + 1)^3\ncontroller p(kp = {kp})\nfind margins"));
    assert_rejected(claim(9).check(&claim(7).proof()), "not stable");
}

#[test]
fn the_digits_of_a_bound_are_paid_for() {
    let quotient = gain("1/(s + 1)^30").sensitivity();
    let proof = PeakProof { frequency: None, bound: decimal(&format!("900.{}", "7".repeat(4900))) };
    assert_rejected(audit::peak::<f64>(&quotient, &proof, &mut work(53)), "budget");
}

#[test]
fn an_unstable_loop_refutes_either_side_of_a_margin() {
    for requirement in ["gain_margin >= 0", "gain_margin <= 100", "peak_sensitivity <= 100"] {
        let claim = Claim::new(&format!("plant 9/(s + 1)^3\ncontroller p(kp = 1)\nrequire {requirement}"));
        assert!(!claim.check(&json!({"kind": "audit"})).unwrap().is_positive());
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn margins_agree_with_a_fine_grid(lag in 1..9, delay in 2..10, kp in 2..8, ki in 1..4) {
        let plant = format!("exp(-{delay}/10*s)/(({lag}*s + 1)*(s + 1))");
        let controller = format!("pi(kp = {kp}/10, ki = {ki}/20)");
        let claim = Claim::new(&format!("plant {plant}\ncontroller {controller}\nfind margins"));
        let Ok(Answer::Margins(Ok(found))) = claim.check(&claim.proof()) else { panic!("no margins") };
        let gain = feedback(&plant, &controller).gain();
        let [above, below] = [&gain.numerator, &gain.denominator].map(Floating::new);
        let grid = (0..120_000).map(|k| 1e-4 * (f64::from(k) * 1e-4).exp());
        let curve: Vec<_> = grid.map(|omega| (omega, above.at(omega) / below.at(omega))).collect();
        let mut expected = [INFINITY, 0.0, INFINITY, INFINITY, 1.0, 1.0];
        for (&(omega, here), &(_, next)) in curve.iter().zip(&curve[1..]) {
            if here.im * next.im < 0.0 && here.re < 0.0 {
                expected[0] = expected[0].min(-1.0 / here.re);
            }
            if (here.norm() - 1.0) * (next.norm() - 1.0) < 0.0 {
                expected[2] = expected[2].min((-here).arg().abs().to_degrees());
                expected[3] = expected[3].min((here.arg() + PI) / omega);
            }
            expected[4] = expected[4].max((1.0 / (1.0 + here)).norm());
            expected[5] = expected[5].max((here / (1.0 + here)).norm());
        }
        for (margin, expected) in found.measures.iter().zip(expected) {
            prop_assert!((range(margin).low - expected).abs() <= 1e-3 * expected, "{margin:?} {expected}");
        }
    }
}
