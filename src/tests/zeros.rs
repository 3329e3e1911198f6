//! Values, zeros and tails along the axis.

use std::f64::consts::PI;

use proptest::prelude::*;

use super::counting::functions;
use super::floating::Floating;
use super::{assert_rejected, is_near, penniless, poly, quasi, seeded, work};
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::axis::{
    Curve, Dominance, Part, Wave, Zeros, all_zeros, never_negative, polynomial_zeros, positive_beyond,
    simple_zeros, zeros,
};
use crate::trusted::kernel::{Failure, Work};

fn enclosed(coefficients: &[i32]) -> Poly<Interval<f64>> {
    work(53).poly(&poly(coefficients))
}

fn parts() -> impl Strategy<Value = Part> {
    any::<bool>().prop_map(|odd| if odd { Part::Imaginary } else { Part::Real })
}

fn are(found: &Zeros<f64>, first: i32, list: &[(f64, i32)]) -> bool {
    found.first == first
        && found.list.len() == list.len()
        && found.list.iter().zip(list).all(|(found, known)| is_near(&found.0, known.0) && found.1 == known.1)
}

#[test]
fn waves_have_their_known_zeros() {
    for (function, part, first, list) in [
        ("exp(-s)", Part::Real, 1, vec![(PI / 2.0, -1), (1.5 * PI, 1)]),
        ("exp(-s)", Part::Imaginary, -1, vec![(PI, 1), (2.0 * PI, -1)]),
        ("s^2*exp(-s)", Part::Imaginary, 1, vec![(PI, -1), (2.0 * PI, 1)]),
        ("s + exp(-s)", Part::Imaginary, 1, vec![]),
        ("s^4*exp(-s)", Part::Real, 1, vec![(PI / 2.0, -1), (1.5 * PI, 1)]),
        ("s^2 + 100", Part::Real, 1, vec![(10.0, -1)]),
        ("s*(s^2 + 4)^2", Part::Imaginary, 1, vec![(2.0, 1)]),
    ] {
        let found = zeros(&Wave::new(&quasi(function), part), &7.0, &mut work(53)).unwrap();
        assert!(are(&found, first, &list), "{function}: {:?}", found.list);
    }
}

#[test]
fn unclear_zeros_are_refused() {
    let real = |function, up_to: f64| zeros(&Wave::real(&quasi(function)), &up_to, &mut work(53));
    assert_rejected(real("1 + exp(-s)", 4.0), "changes sign");
    assert_rejected(real("exp(-pi*s)", 0.5), "changes sign");
    for end in [-1.0, 0.0, f64::INFINITY] {
        assert_rejected(real("2 + exp(-s)", end), "the end of a range");
    }
    assert_rejected(real("sqrt(2)*sqrt(3) - sqrt(6)*exp(-s)", 1.0), "changes sign");
    assert_rejected(simple_zeros(&enclosed(&[1, -2, 1]), &mut work(53)), "changes sign");
    assert_rejected(simple_zeros(&enclosed(&[]), &mut work(53)), "changes sign");
    let unsigned_lead = Poly::new(vec![Interval::whole(1), Interval::new(-1.0, 1.0)]);
    assert_rejected(simple_zeros(&unsigned_lead, &mut work(53)), "changes sign");
    assert_rejected(simple_zeros(&enclosed(&[1, 1]), &mut penniless()), "budget");
    assert_rejected(zeros(&Wave::real(&quasi("2 + exp(-s)")), &1.0, &mut penniless()), "budget");
}

#[test]
fn a_share_of_the_budget_is_all_that_can_be_spent_of_it() {
    let mut work = Work::rough(1e-6, 100);
    assert_eq!(work.lend(10, |share| share.spend(4)), Ok(()));
    assert_rejected(work.lend(12, |share| share.spend(9)), "budget");
    assert_eq!(work.budget, 88);
}

#[test]
fn a_polynomial_is_positive_only_past_its_last_zero() {
    for (coefficients, from, holds) in [
        (&[6, -5, 1][..], 3.1, true),
        (&[7, -5, 1], 0.0, true),
        (&[6, -5, 1], 1.0, false),
        (&[6, -5, 1], 2.5, false),
        (&[6, -5, 1], 3.0, false),
        (&[4, -4, 1], 1.0, false),
        (&[-1], 1.0, false),
        (&[9, -1], 1.0, false),
        (&[], 1.0, false),
    ] {
        let outcome = positive_beyond(&enclosed(coefficients), &from, &mut work(53));
        assert_eq!(outcome.is_ok(), holds, "{coefficients:?} from {from}");
    }
}

#[test]
fn dominance_holds_only_past_the_crossover() {
    for (lead, others, from, holds) in [
        (&[0, 1][..], &[&[2][..]][..], 2.1, true),
        (&[0, 1], &[&[2]], 1.9, false),
        (&[0, 1], &[&[2], &[-3]], 5.1, true),
        (&[0, 1], &[&[2], &[-3]], 4.9, false),
        (&[2, 1], &[&[1, 1]], 0.1, true),
        (&[1, 1], &[&[2, 1]], 99.0, false),
        (&[1, 1], &[&[1, -1]], 99.0, false),
        (&[99], &[&[0, 1]], 1.0, false),
    ] {
        let polys: Vec<_> = others.iter().map(|other| poly(other)).collect();
        let claim = Dominance::<f64>::exact(&poly(lead), &polys.iter().collect::<Vec<_>>(), &work(53));
        assert_eq!(claim.beyond(&from, &mut work(53)).is_ok(), holds, "{lead:?}, {others:?} from {from}");
    }
}

#[test]
fn a_wave_that_dips_is_caught() {
    let check = |function| never_negative::<f64>(&Wave::real(&quasi(function)), None, &mut work(53));
    for function in ["s", "(s^2 + 1)^2", "1.1 + exp(-s)", "1 - s^2 - exp(-s)"] {
        assert_eq!(check(function), Ok(()), "{function}");
    }
    for function in ["s^2 + 1", "-s^2 - 1", "1 - s^2 + 20*exp(-s)", "-s^2 - 2*exp(-s)"] {
        assert!(matches!(check(function), Err(Failure::Dips(_))), "{function}");
    }
    for function in ["0.9 + exp(-s)", "s^2 - 2 + exp(-s)", "exp(-s)"] {
        assert_eq!(check(function), Err(Failure::Tail), "{function}");
    }
}

#[test]
fn all_zeros_reach_to_the_tail() {
    // ω = 20·sin ω has five positive solutions.
    let found = all_zeros::<f64>(&Wave::imaginary(&quasi("s + 20*exp(-s)")), &mut work(53)).unwrap();
    assert_eq!((found.first, found.list.len(), found.last()), (-1, 5, 1));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn polynomials_have_the_roots_that_they_are_built_from(
        roots in prop::collection::btree_map(-9..10i32, 1..4u32, 1..5),
    ) {
        let product = roots.iter().fold(poly(&[1, 0, 1]), |p, (root, times)| p * poly(&[-root, 3]).power(*times));
        let sign_above = |x: i32| {
            if roots.range(x + 1..).map(|(_, times)| times).sum::<u32>() % 2 == 0 { 1 } else { -1 }
        };
        let list: Vec<_> = roots.range(1..).map(|(root, _)| (f64::from(*root) / 3.0, sign_above(*root))).collect();
        let found = polynomial_zeros::<f64>(&product, &mut work(53)).unwrap();
        prop_assert!(are(&found, sign_above(0), &list), "{:?}", found.list);
    }

    #[test]
    fn zeros_agree_with_dense_sampling(function in functions(1..3), part in parts(), advance in 0..3i32) {
        let function = function.delayed(&Number::Whole(-advance));
        let found = zeros(&Wave::new(&function, part), &10.01, &mut work(53));
        prop_assume!(found.is_ok());
        let found = found.unwrap();
        let plain = Floating::new(&function);
        for omega in (1..=2000).map(|k| f64::from(k) / 200.0) {
            let value = match part {
                Part::Real => plain.at(omega).re,
                Part::Imaginary => plain.at(omega).im,
            };
            let sign = found.list.iter().rfind(|(at, _)| at.low < omega).map_or(found.first, |zero| zero.1);
            prop_assert!(value * f64::from(sign) > -1e-8, "at {omega}");
        }
    }

    #[test]
    fn an_excess_is_the_difference_of_two_squared_sizes(f in functions(0..3), g in functions(0..3), omega in 0.0..4.0f64) {
        let found = Wave::excess(&f, &g).enclosed::<f64>(&work(53)).value(&Interval::exactly(omega));
        let [f, g] = [f, g].map(|function| Floating::new(&function).at(omega).norm_sqr());
        prop_assert!((found.middle() - (f - g)).abs() < 1e-9 * (1.0 + f + g));
    }

    #[test]
    fn expansions_hold_the_value_and_the_slope(
        function in functions(0..3), low in 0.0..6.0f64, width in 0.001..1.0f64, imaginary: bool,
        share in 0..=2i32,
    ) {
        let range = Interval::new(low, low + width * width);
        let expansion = Curve::new(&function, &work(53)).expand(&range, &(low + width * width * f64::from(share) / 2.0));
        let plain = Floating::new(&function);
        for omega in (0..=20).map(|k| low + width * width * f64::from(k) / 20.0) {
            let slope = (plain.at(omega + 1e-5) - plain.at(omega - 1e-5)) / 2e-5;
            for (order, z) in [plain.at(omega), slope].into_iter().enumerate() {
                let value = if imaginary { z.im } else { z.re };
                let found = expansion.derivative(if imaginary { Part::Imaginary } else { Part::Real }, order);
                let slack = 1e-6 * (1.0 + z.norm());
                prop_assert!(found.low - slack <= value && value <= found.high + slack, "at {omega}");
            }
        }
    }
}
