//! The signature formula, and the intervals and polygons that follow from it.

use std::f64::consts::FRAC_PI_2;

use proptest::prelude::*;

use super::floating::Floating;
use super::polygon::polygon;
use super::{Solved, assert_rejected, decimal, decimals, family, penniless, seeded, work};
use crate::trusted::algebra::{Decimal, Number, Quasi};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::objective::{Inequality, Shape};
use crate::trusted::kernel::sets::{
    Arrangement, Family, Frame, Outlook, Polygon, edges, stable_along, stable_intervals, turn,
};
use crate::trusted::kernel::{Checked, Proof, Value};

const INFINITY: f64 = f64::INFINITY;

/// Plants of order 1 to 3, with or without a delay.
pub(super) fn plants() -> impl Strategy<Value = String> {
    let poles = prop::collection::vec(prop_oneof![4 => 1..6, 1 => -1..1], 1..4);
    (poles, -2..3, prop_oneof![Just(0), 1..12]).prop_map(|(poles, zero, tenths)| {
        let lags: Vec<_> = poles.iter().map(|pole| format!("(s + ({pole}))")).collect();
        format!("(({zero})*s + 7)*exp(-{tenths}/10*s)/({})", lags.join("*"))
    })
}

pub(super) fn is_stable(family: &Family, gains: &[Decimal]) -> Option<bool> {
    let delta = family.at(&gains.iter().map(Decimal::number).collect::<Vec<_>>());
    let roots = Floating::new(&delta).unstable_roots().filter(|_| delta.degree() >= family.degree);
    roots.map(|roots| roots == 0)
}

fn arrangement(family: &Family, anchor: &str, tail: &str) -> Checked<Arrangement<f64>> {
    Arrangement::new(family.clone(), &Frame { anchor: decimals(anchor), tail: decimal(tail) }, &mut work(53))
}

#[test]
fn algebra_settles_degenerate_families() {
    let outlook = |family: &Family| match family.outlook::<f64>(&mut work(53)) {
        Ok(Outlook::Hopeless(reason)) => reason.to_owned(),
        Ok(Outlook::LastGainZero) => "last gain zero".to_owned(),
        Ok(Outlook::Regular(family)) => format!("regular of degree {}", family.degree),
        Err(failure) => failure.to_string(),
    };
    for (plant, controller, expected) in [
        ("exp(-s)/(s + 1)", "pid", "regular of degree 2"),
        ("(s + 2)*exp(-s)/((s + 2)*(s + 1))", "pi", "regular of degree 2"),
        ("s/(s + 1)^2", "pi", "stays at 0"),
        ("(s - 2)/((s - 2)*(s + 1))", "pi", "no gain moves"),
        ("1/(s + 1)", "pid(kp = -1, kd = -1)", "tends to −1"),
        ("exp(-s)/(s + 1)", "pid(kd = 2)", "chain of roots"),
        ("(s + 2)*exp(-s)/(s + 1)", "pid", "last gain zero"),
        ("(exp(-s) + exp(-2*s))/(s + 1)", "pi", "just one delay"),
        ("exp(-s)/(s + 2 + exp(-2*s))", "pi", "just one delay"),
    ] {
        let found = outlook(&family(plant, controller));
        assert!(found.contains(expected), "{plant}, {controller}: {found}");
    }
    let biproper = family("(s + 2)*exp(-s)/(s + 1)", "pid");
    let base = biproper.at(&[0, 0, 1].map(Number::Whole));
    assert!(outlook(&Family { base, ..biproper }).contains("grows with frequency"));
    let plain = family("exp(-s)/(s + 1)", "p");
    assert!(outlook(&Family { carrier: plain.carrier.mirrored(), ..plain }).contains("known to be positive"));
}

#[test]
fn a_frame_must_meet_each_hypothesis() {
    let delayed = family("exp(-s)/s", "p");
    assert_eq!(arrangement(&delayed, "1", "9").map(|found| (found.offset, found.lines.len())), Ok((0, 4)));
    for (anchor, tail, reason) in [
        ("1", "0", "not positive"),
        ("1", "1e400", "the tail frequency"),
        ("", "9", "a value for each gain"),
        ("1 1", "9", "a value for each gain"),
        ("0", "9", "on which side"),
        ("10", "9", "high frequencies"),
    ] {
        assert_rejected(arrangement(&delayed, anchor, tail), reason);
    }
    // The inner bound holds at every frequency, but the resonance turns the curve right near ω = 10.
    let resonant = family("exp(-s)/(s^2 - 0.1*s + 100)", "p");
    assert_rejected(arrangement(&resonant, "0.001", "5"), "high frequencies");
    assert_rejected(arrangement(&family("1/(s + 1)", "pi"), "1 1", "1"), "both parts");
    assert_rejected(arrangement(&family("(s + 1)/((s + 1)*s^2)", "p"), "1", "1"), "common factor");
}

#[test]
fn points_must_share_a_stable_cell_and_meet_the_inner_bound() {
    let plant = arrangement(&family("exp(-s)/s", "p"), "0.1", "1.2").unwrap();
    let inside = |gains: [f64; 2]| {
        plant.stable_inside(&gains.map(|gain| vec![Interval::exactly(gain)]), &mut work(53))
    };
    assert_eq!(inside([0.0, 1.0]), Ok(vec![1]));
    assert_rejected(inside([-1.0, 1.0]), "passes through");
    assert_rejected(inside([-1.0, -0.5]), "leave roots unstable");
    assert_rejected(inside([0.0, 0.0]), "on which side");
    assert_rejected(inside([1.0, 2.0]), "high frequencies");
}

#[test]
fn one_gain_has_its_known_intervals() {
    for (plant, expected) in [
        ("exp(-s)/s", vec![[0.0, FRAC_PI_2]]),
        ("exp(-s)", vec![[-1.0, 1.0]]),
        ("1/(s + 1)^3", vec![[-1.0, 8.0]]),
        ("(s + 2)/(s + 1)", vec![[-INFINITY, -1.0], [-0.5, INFINITY]]),
        ("2", vec![[-INFINITY, -0.5], [-0.5, INFINITY]]),
        ("(s^2 + s + 3)/(s^3 + s^2 + 4*s)", vec![[0.0, INFINITY]]),
        // Two roots touch the axis at kp = 1 and turn back.
        ("(s^2 + s + 4)/(s^3 + s^2 + s)", vec![[0.0, 1.0], [1.0, INFINITY]]),
        ("1/s^2", vec![]),
        // At kp = 0 one pair of roots crosses to the left and another to the right.
        ("s/((s^2 + 1)*(s^2 + 4))", vec![]),
        ("exp(-2*s)/(s - 1)", vec![]),
    ] {
        let Shape::Intervals(spans) = Solved::new(plant, "p", "").unwrap().set.shape else {
            panic!("{plant}")
        };
        assert_eq!(spans.len(), expected.len(), "{plant}");
        for (span, [from, to]) in spans.iter().zip(expected) {
            let holds = |end: &Value, known: f64| end.range.low <= known && known <= end.range.high;
            assert!(holds(&span.from, from) && holds(&span.to, to), "{plant}: {span:?}");
        }
    }
}

#[test]
fn only_no_derivative_can_stabilize_a_biproper_plant_with_a_delay() {
    for (kp, is_stable) in [(0.1, true), (2.0, false)] {
        let solved =
            Solved::new("(s + 2)*exp(-s)/(s + 1)", &format!("pid(kp = {kp}, ki = 0.1)"), "").unwrap();
        let Shape::Intervals(spans) = solved.set.shape else { panic!("{kp}") };
        let ends: Vec<_> = spans.into_iter().map(|span| [span.from.exact, span.to.exact]).collect();
        assert_eq!(ends, Vec::from_iter(is_stable.then_some([Some(Number::ZERO), Some(Number::ZERO)])));
    }
}

#[test]
fn a_region_without_area_is_a_segment_around_the_stable_ki() {
    let shape = |controller| Solved::new("(s + 2)*exp(-s)/(s + 1)", controller, "").unwrap().set.shape;
    let (Shape::Polygons(region), Shape::Intervals(spans)) = (shape("pid(kp = 0.1)"), shape("pi(kp = 0.1)"))
    else {
        panic!()
    };
    let [from, to] = &region.outer[0][..] else { panic!("{:?}", region.outer) };
    assert!(region.inner.is_empty() && *from[1].rational() == 0 && *to[1].rational() == 0);
    assert!(*from[0].rational() <= spans[0].from.range.low && *to[0].rational() >= spans[0].to.range.high);
}

#[test]
fn a_stable_stretch_cannot_hide_in_a_cluster() {
    // It is stable for kp + 1 between 1e-30 and 4e-30.
    let narrow = family("s/((s^2 + 1)*(s^2 + 4) + s + 1e-30*s^3)", "p");
    let coarse = arrangement(&narrow, "1", "1").unwrap();
    assert_rejected(stable_intervals(&coarse, &mut work(53)), "order of the gains");
    let frame = Frame { anchor: decimals("1"), tail: 1.into() };
    let fine = Arrangement::<rug::Float>::new(narrow, &frame, &mut work(256)).unwrap();
    assert_eq!(stable_intervals(&fine, &mut work(256)).map(|spans| spans.len()), Ok(1));
}

#[test]
fn forged_intervals_are_rejected() {
    let solved = Solved::new("exp(-s)/s", "p", "").unwrap();
    solved.assert_rejects(&[
        (|proof| proof.frame = None, "are missing"),
        (|proof| proof.frame = Some(Frame { anchor: decimals("0.1"), tail: 1.into() }), "high frequencies"),
        (|proof| proof.recommended.as_mut().unwrap().kp = Some(2.into()), "not stabilizing"),
        (|proof| proof.recommended.as_mut().unwrap().ki = Some(2.into()), "not those of the controller"),
    ]);
    assert_rejected(solved.check(&Proof::Direct, &mut work(53)), "not of the kind");
    assert_rejected(solved.check(&Proof::Set(Box::new(solved.proof.clone())), &mut penniless()), "budget");
    let tuning = Solved::new("exp(-s)/s", "p(kp = 1)", "").unwrap();
    tuning.assert_rejects(&[(|proof| proof.each_gain.clear(), "left out")]);
}

#[test]
fn the_inequalities_that_are_said_to_hold_do_so() {
    let solved = Solved::new("exp(-s)/(4*s + 1)", "pid(kp = 3)", "").unwrap();
    let Shape::Polygons(region) = solved.set.shape else { panic!() };
    assert_eq!(region.frequencies[0].range.high, 0.0);
    // The one polygon holds (ki, kd) = (1, 0).
    for Inequality { frequency, above, bound, holds, .. } in region.inequalities {
        let left = if frequency.is_some() { 1.0 } else { 0.0 };
        assert_eq!(holds, [(bound.range.high < left) == above]);
    }
}

#[test]
fn forged_polygons_are_rejected() {
    fn small() -> Polygon {
        [["0.1", "0"], ["0.2", "0"], ["0.1", "0.1"]].map(|vertex| vertex.map(decimal)).to_vec()
    }
    let solved = Solved::new("exp(-s)/(s + 1)^2", "pid(kp = 1)", "(window = 100)").unwrap();
    solved.assert_rejects(&[
        (|proof| proof.inner = proof.outer.clone(), "passes through"),
        (|proof| proof.outer = proof.inner.clone(), "Farkas"),
        (|proof| proof.inner[0].reverse(), "not convex"),
        (|proof| proof.outer[0].reverse(), "not convex"),
        (|proof| proof.inner.push(small()), "between the same lines"),
        (|proof| proof.inner = vec![small()], "too far apart"),
        (|proof| proof.outer.push(polygon(&[[0, 0], [1, 0], [0, 1]])), "do not pair up"),
        (|proof| proof.cases.clear(), "leaves a case out"),
        (|proof| proof.window = Some(1.into()), "not the one asked for"),
        (|proof| proof.recommended.as_mut().unwrap().kp = Some(decimal("1.1")), "fixed gain is changed"),
    ]);
    let unasked = Solved::new("exp(-s)/(s + 1)^2", "pid(kp = 1)", "").unwrap();
    unasked.assert_rejects(&[
        (|proof| proof.window = Some(0.into()), "window is empty"),
        (|proof| proof.window = Some(decimal("0.1")), "beyond the window"),
    ]);
}

#[test]
fn a_segment_is_stable_only_if_no_root_crosses() {
    let check = |plant, from: i32, step: i32, for_ever, tail: f64| {
        let along = family(plant, "p").along(&[Number::Whole(from)], &[Number::Whole(step)]);
        stable_along(&along, for_ever, &tail, &mut work(53))
    };
    assert_eq!(check("1/(s + 1)^3", 0, 7, false, 1.0), Ok(()));
    assert_eq!(check("1/(s + 1)^2", 0, 1, true, 1.0), Ok(()));
    assert_eq!(check("exp(-s)/(s + 1)", 0, 2, false, 3.0), Ok(()));
    assert_rejected(check("1/(s + 1)^3", 0, 9, false, 1.0), "crosses the axis");
    assert_rejected(check("1/(s + 1)^3", 0, 1, true, 1.0), "crosses the axis");
    assert_rejected(check("(s + 2)/(s + 1)", -2, 2, false, 1.0), "crosses the axis");
    assert_rejected(check("1/(s + 1)^3", 9, 1, false, 1.0), "leave roots unstable");
    assert_rejected(check("1/(s + 1)^3", -1, 1, false, 1.0), "order of the gains");
    assert_rejected(check("exp(-s)/(s + 1)", 0, 1, true, 3.0), "for ever");
    assert_rejected(check("exp(-s)/(s + 1)", 0, 3, false, 1.0), "high frequencies");
}

#[test]
fn a_segment_of_an_inexact_plant_keeps_its_delay() {
    let exact = family("exp(-s)/(s + 1)", "p");
    let base = &exact.base + Quasi::whole(1).scaled(&Number::Within(Interval::new(0.0, 0.1), 0));
    assert_eq!(Family { base, ..exact }.along(&[Number::ZERO], &[Number::ONE]).delay(), Number::ONE);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn intervals_agree_with_floating_point(
        plant in plants(),
        controller in prop::sample::select(vec!["p", "pi(kp = 0.3)", "pi(ki = 0.1)", "pid(kp = 0.3, ki = 0.1)"]),
    ) {
        let Shape::Intervals(spans) = Solved::new(&plant, controller, "").unwrap().set.shape else { panic!() };
        let family = family(&plant, controller);
        for gain in (-12..13).map(|k| f64::from(k * k * k) / 128.0 + 0.003_906_25) {
            let claimed = spans.iter().any(|span| span.from.range.high < gain && span.to.range.low > gain);
            prop_assert_ne!(is_stable(&family, &[decimal(&gain.to_string())]), Some(!claimed), "at {}", gain);
        }
    }

    #[test]
    fn polygons_agree_with_floating_point(plant in plants(), kp in -2..9) {
        let controller = format!("pid(kp = {kp}/7 + 0.01)");
        let solved = Solved::new(&plant, &controller, "(window = 50)").unwrap();
        let Shape::Polygons(region) = solved.set.shape else { panic!() };
        let family = family(&plant, &controller);
        for ki in decimals("-0.31 -0.013 0.011 0.13 0.71 3.1") {
            for kd in decimals("-1.3 -0.11 0.017 0.21 0.93 2.3") {
                let point = [ki.clone(), kd];
                let lies_in = |all: &[Polygon]| all.iter().any(|one| edges(one).all(|(a, b)| turn(a, b, &point) > 0));
                match is_stable(&family, &point) {
                    Some(true) => prop_assert!(lies_in(&region.outer), "{point:?}"),
                    Some(false) => prop_assert!(!lies_in(&region.inner), "{point:?}"),
                    None => {}
                }
            }
        }
    }
}
