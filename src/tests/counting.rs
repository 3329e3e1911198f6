//! The root counts.

use std::ops::Range;

use proptest::prelude::*;
use rug::Float;

use super::floating::Floating;
use super::{assert_rejected, feedback, penniless, poly, quasi, seeded, work};
use crate::trusted::algebra::{Number, Quasi, Term};
use crate::trusted::arithmetic::Ring;
use crate::trusted::kernel::count::{Count, count, count_closed, crossings, gained, routh, winding};

/// Functions with so many delayed terms, whose leading coefficients the undelayed one outweighs.
pub(super) fn functions(delayed: Range<usize>) -> impl Strategy<Value = Quasi> {
    let coefficients = || prop::collection::vec(-9..10, 4);
    let terms = prop::collection::vec((1..30, coefficients(), -1..2), delayed);
    (1..5usize, coefficients(), prop_oneof![Just(3), Just(-4)], terms).prop_map(
        |(degree, low, lead, terms)| {
            let with_lead = |low: &[i32], lead: i32| poly(&[&low[..degree], &[lead]].concat());
            let term = |(tenths, low, lead): &(i32, Vec<i32>, i32)| Term {
                delay: Number::fraction(*tenths, 10),
                poly: with_lead(low, *lead),
            };
            Quasi::from(with_lead(&low, lead)) + Quasi::new(terms.iter().map(term))
        },
    )
}

#[test]
fn known_functions_have_their_counts() {
    for (function, expected) in [
        ("3", Count::Right(0)),
        ("(s - 1)^2*(s + 2)", Count::Right(2)),
        ("s^4 + s^3 + 2*s^2 + 2*s + 3", Count::Right(2)),
        ("s^4 + 4", Count::Right(2)),
        ("(s^2 - 1)*(s - 2)", Count::Right(2)),
        ("s*(s^2 + 1)^2*(s^2 - 4)*(s - 3)", Count::RightAndOnAxis(2)),
        ("(s^2 + 2)*(s + 2*exp(-s))", Count::RightAndOnAxis(2)),
        ("s + 1.57*exp(-s)", Count::Right(0)),
        ("s + 1.58*exp(-s)", Count::Right(2)),
        ("s + exp(-1000000*s)", Count::Right(318_310)),
        ("s*exp(-2*s) - exp(-3*s)", Count::Right(1)),
        ("2*s^2 + 8 - 6*exp(-2.5*s)", Count::Right(2)),
        ("s + 1 + exp(-s)", Count::Right(0)),
        ("s + 3 + exp(-s) + exp(-sqrt(2)*s)", Count::Right(0)),
        ("s + 1 - exp(-s)", Count::RootAtOrigin),
        ("1 + s*exp(-s)", Count::Infinite),
        ("s + 1 - 2*s*exp(-s)", Count::Infinite),
        ("s + 1 + s*exp(-s)", Count::ChainOnAxis),
        ("1 + 0.6*exp(-s) + 0.6*exp(-2*s)", Count::Fragile),
        // Its roots all have the real part −(ln 2)/2, but small changes of the delays take them to the axis.
        ("1 + 0.5*exp(-s) + 0.5*exp(-2*s)", Count::ChainOnAxis),
        ("1 + 0.5*exp(-s) + 0.4*exp(-2*s)", Count::Right(0)),
    ] {
        assert_eq!(count::<f64>(&quasi(function), &mut work(53)), Ok(expected), "{function}");
        assert_eq!(count::<Float>(&quasi(function), &mut work(128)), Ok(expected), "{function}");
    }
}

#[test]
fn what_cannot_be_told_is_not_counted() {
    for (function, reason) in [
        ("s + pi/2*exp(-s)", "on the axis"),
        ("s + pi/2*exp(-s) + exp(-4*s) - exp(-8*s)", "on the axis"),
        ("s + sqrt(2)*sqrt(3) - sqrt(6)", "on the axis"),
        ("sqrt(2)*sqrt(3)*s + 1 + sqrt(6)*s*exp(-s)", "leading coefficients"),
    ] {
        assert_rejected(count::<f64>(&quasi(function), &mut work(53)), reason);
    }
    assert_rejected(count::<f64>(&quasi("s + 1"), &mut penniless()), "budget");
    assert_rejected(winding::<f64>(&quasi("s^2 + 2"), &mut work(53)), "on the axis");
}

#[test]
fn crossings_must_be_regular() {
    let of = |p: &[i32], q: &[i32]| {
        crossings::<f64>(&work(53).poly(&poly(p)), &work(53).poly(&poly(q)), &mut work(53))
    };
    assert_rejected(of(&[8, 0, 2], &[-6]), "without the delay");
    assert_rejected(of(&[1, 1, 1], &[0, 1]), "changes sign");
    assert_eq!(routh::<f64>(&work(53).poly(&poly(&[1, 1, 1, 1]))), None);
}

#[test]
fn a_loop_is_counted_right_of_its_decay_rate_unless_ill_posed() {
    let of = |plant, controller, rate: i32| {
        let gain = feedback(plant, controller).gain().shifted(&Number::Whole(-rate));
        count_closed::<f64>(&gain, &mut work(53))
    };
    assert_eq!(of("(s + 2)/(s + 1)", "p(kp = -1)", 0), Ok(Count::IllPosed));
    assert_eq!(of("(s + 2)/(s + 1)", "p(kp = -1)", 1), Ok(Count::IllPosed));
    assert_eq!(of("1/(s + 1)", "p(kp = 1)", 1), Ok(Count::Right(0)));
    assert_eq!(of("1/(s + 1)", "p(kp = 1)", 3), Ok(Count::Right(1)));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn counts_agree_with_floating_point(function in functions(0..3)) {
        let plain = Floating::new(&function).unstable_roots();
        prop_assume!(plain.is_some());
        prop_assert_eq!(count::<f64>(&function, &mut work(53)), Ok(Count::Right(plain.unwrap())));
        prop_assert_eq!(winding::<f64>(&function, &mut work(53)).ok(), plain);
    }

    #[test]
    fn crossings_agree_with_winding(function in functions(1..2)) {
        let [first, second] = function.terms() else { return Err(TestCaseError::reject("no delay")) };
        let work = &mut work(53);
        let (p, q) = (work.poly::<f64>(&first.poly), work.poly(&second.poly));
        let (Some(undelayed), Ok(list)) = (routh(&p.plus(&q)), crossings(&p, &q, work)) else {
            return Err(TestCaseError::reject("not regular"));
        };
        let total = undelayed + gained(&list, &work.number(&second.delay), work).unwrap();
        prop_assert_eq!(winding::<f64>(&function, work), Ok(total));
    }
}
