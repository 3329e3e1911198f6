//! Lists of roots, decay rates and stable delays.

use std::f64::consts::PI;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::claim::Claim;
use super::floating::Floating;
use super::{assert_rejected, decimal, is_near, penniless, quasi, seeded, work};
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Complex, Interval, Ring};
use crate::trusted::kernel::audit::{Response, decay_meets, decay_rate, rouche, stable_delays};
use crate::trusted::kernel::{Answer, Checked, Work};

/// Each disc is its real part, imaginary part, radius and multiplicity.
fn listed(delta: &str, right_of: &str, line: Option<&str>, discs: &[&str]) -> Checked<usize> {
    let disc = |text: &&str| {
        let parts: Vec<_> = text.split(' ').collect();
        json!({"re": parts[0], "im": parts[1], "radius": parts[2], "multiplicity": parts[3].parse::<u16>().unwrap()})
    };
    let discs: Vec<Value> = discs.iter().map(disc).collect();
    let claim = Claim::new(&format!("characteristic {delta}\nfind roots{right_of}"));
    let answer = claim.check(&json!({"kind": "roots", "line": line, "discs": discs}))?;
    let Answer::Roots { roots, .. } = answer else { panic!("the answer is no list of roots") };
    Ok(roots.len())
}

const CUBIC: &str = "(s + 1)*(s^2 + 4*s + 5)";
const REAL: &str = "-1 0 1e-7 1";
const PAIR: &str = "-2 1 1e-7 1";

#[test]
fn discs_that_add_up_to_the_count_are_accepted() {
    assert_eq!(listed(CUBIC, "(right_of = -3)", None, &[REAL, PAIR]), Ok(2));
    assert_eq!(listed(CUBIC, "(right_of = -1.5)", Some("-3"), &[REAL, PAIR]), Ok(1));
    assert_eq!(listed(CUBIC, "(right_of = -1)", Some("-1.5"), &[REAL]), Ok(0));
    assert_eq!(listed("(s + 1)^2", "", Some("-3"), &["-1 0 4e-7 2"]), Ok(1));
}

#[test]
fn each_hypothesis_on_discs_is_checked() {
    for (discs, reason) in [
        (&[REAL][..], "add up"),
        (&[PAIR, REAL], "rightmost first"),
        (&[REAL, PAIR, "-2.5 0 1e-7 0"], "multiplicity is impossible"),
        (&["-1.1 0 1e-7 1", PAIR], "how many roots a disc holds"),
        (&["-1 0 1e-7 3"], "how many roots a disc holds"),
        (&["-1 0 -1e-7 1", PAIR], "how many roots a disc holds"),
        (&["-1 0 0.01 1", PAIR], "a root's place"),
        (&[REAL, REAL, REAL], "a root's place"),
        (&[REAL, "-1 1e-9 1e-7 1"], "a root's place"),
        (&[REAL, "-2 -1 1e-7 1"], "a root's place"),
    ] {
        assert_rejected(listed(CUBIC, "(right_of = -3)", None, discs), reason);
    }
}

#[test]
fn a_disc_holds_its_roots_only_once_it_reaches_them() {
    for order in 1..5 {
        let function = Response::<f64>::new(&quasi(&format!("s^{order} - 1")), &work(53));
        let derivatives: Vec<_> =
            std::iter::successors(Some(function), |f| Some(f.derivative())).take(order + 2).collect();
        let holds =
            |radius| rouche(&derivatives, &Complex::whole(0), &Interval::exactly(radius), order).is_ok();
        assert_eq!((holds(0.99), holds(1.01)), (false, true), "{order}");
    }
}

#[test]
fn discs_leave_room_to_be_rounded_outward() {
    let pair = |second: &str| {
        let discs = ["-1 0 4.5e-7 1", &format!("-{second} 0 4.5e-7 1")];
        listed(&format!("(s + 1)*(s + {second})"), "", Some("-3"), &discs)
    };
    assert_eq!(pair("1.0000014"), Ok(2));
    assert_rejected(pair("1.0000013"), "a root's place");
}

#[test]
fn each_hypothesis_on_the_line_is_checked() {
    assert_rejected(listed(CUBIC, "", None, &[]), "the line is missing");
    assert_rejected(listed(CUBIC, "(right_of = -3)", Some("-1.5"), &[REAL]), "that was asked for");
    assert_rejected(listed("(s + 1)*(s + 2)", "", Some("-1.5"), &["-2 0 1e-7 1"]), "a root's place");
    assert_rejected(listed(CUBIC, "(right_of = -1.00000001)", Some("-1.5"), &[REAL]), "which side");
    assert_rejected(listed("2*s + 1 + s*exp(-s)", "", Some("-1"), &[]), "cannot be counted");
}

#[test]
fn the_digits_of_a_line_are_paid_for() {
    let line = format!("-0.{}", "7".repeat(4900));
    assert_rejected(listed("(s + 1)^40", "", Some(&line), &[]), "budget");
    let bounds = [decimal(&line), decimal("2")];
    assert_rejected(decay_rate::<f64>(&quasi("(s + 1)^40"), Some(&bounds), &mut work(53)), "budget");
}

#[test]
fn each_disc_is_paid_for() {
    // There are 175 pairs.
    let claim = Claim::new("characteristic s + exp(-s)\nfind roots(right_of = -7)");
    assert_rejected(claim.check_with(&claim.proof(), &mut Work::rough(1e-6, 100_000)), "budget");
}

#[test]
fn roots_with_the_same_real_part_have_no_rightmost() {
    let has_rightmost = |plant: &str| {
        let claim = Claim::new(&format!("plant {plant}\ncontroller p(kp = 1)\nfind margins"));
        let Ok(Answer::Margins(Err(found))) = claim.check(&claim.proof()) else { panic!("not refuted") };
        found.rightmost.is_some()
    };
    assert!(has_rightmost("1/((s - 2)*(s^2 - 2*s + 2) - 1)"));
    assert!(!has_rightmost("1/((s - 1)*(s^2 - 2*s + 2) - 1)"));
}

#[test]
fn a_decay_rate_lies_between_two_counts() {
    let rate = |delta, bounds: Option<[&str; 2]>| {
        let bounds = bounds.map(|bounds| bounds.map(decimal));
        decay_rate::<f64>(&quasi(delta), bounds.as_ref(), &mut work(53)).map(|rate| rate.range.to_double())
    };
    assert!(is_near(&rate(CUBIC, Some(["0.999999999", "1"])).unwrap(), 1.0));
    assert!(is_near(&rate("2 + exp(-s)", Some(["0.69314718", "0.693147181"])).unwrap(), 2f64.ln()));
    assert!(is_near(&rate("1 + s*exp(-s)", None).unwrap(), f64::NEG_INFINITY));
    assert!(is_near(&rate("3", None).unwrap(), f64::INFINITY));
    let everywhere_zero = decay_rate::<f64>(&Quasi::default(), None, &mut work(53)).unwrap();
    assert_eq!(everywhere_zero.range.high, f64::NEG_INFINITY);
    assert_rejected(rate(CUBIC, None), "missing");
    assert_rejected(rate(CUBIC, Some(["1.0000001", "1.0000002"])), "not between");
    assert_rejected(rate(CUBIC, Some(["0.9999998", "0.9999999"])), "not between");
    assert_rejected(rate(CUBIC, Some(["0.9", "1.1"])), "tolerance");
}

#[test]
fn a_required_decay_rate_is_counted_on_its_own_line() {
    let meets = |delta, bound, at_least| {
        decay_meets::<f64>(&quasi(delta), &Number::Whole(bound), at_least, &mut work(53))
    };
    for (bound, at_least, at_most) in [(0, true, false), (1, true, true), (2, false, true)] {
        assert_eq!((meets(CUBIC, bound, true), meets(CUBIC, bound, false)), (Ok(at_least), Ok(at_most)));
    }
    for delta in ["s - 1 + exp(-2*s)", "s + 2 + s*exp(-s)"] {
        assert_rejected(meets(delta, 0, true), "exactly at the required decay rate");
        assert_eq!(meets(delta, 0, false), Ok(true));
    }
}

#[test]
fn stable_delays_match_closed_forms() {
    let (slow, fast) = (0.5f64.sqrt(), 1.5f64.sqrt());
    for (delta, expected) in [
        ("s + exp(-s)", vec![[0.0, PI / 2.0]]),
        ("s + 2 + exp(-s)", vec![[0.0, 10.0]]),
        ("s - 2 + exp(-s)", vec![]),
        ("s + 1 - exp(-s)", vec![]),
        ("(s^2 + 1)*(s + exp(-s))", vec![]),
        ("s + 1 + 2*s*exp(-s)", vec![[0.0, 0.0]]),
        ("s + 1 - s*exp(-s)", vec![]),
        ("s^2 + 1 - 0.5*exp(-s)", vec![[0.0, PI / fast]]),
        ("s^2 + 1 + 0.5*exp(-s)", vec![[PI / slow, 2.0 * PI / fast]]),
        ("s^2 + s + 1 + s*exp(-s)", vec![[0.0, PI], [PI, 3.0 * PI], [3.0 * PI, 10.0]]),
    ] {
        let spans = stable_delays::<f64>(&quasi(delta), &Number::Whole(10), &mut work(53)).unwrap();
        assert_eq!(spans.len(), expected.len(), "{delta}");
        for (span, [from, to]) in spans.iter().zip(expected) {
            assert!(is_near(&span.from.range.to_double(), from), "{delta}");
            assert!(is_near(&span.to.range.to_double(), to), "{delta}");
        }
    }
}

#[test]
fn stable_delays_need_their_hypotheses() {
    let spans = |delta, end: &Number| stable_delays::<f64>(&quasi(delta), end, &mut work(53));
    assert_rejected(spans("s + exp(-s) + exp(-2*s)", &Number::ONE), "just one delay");
    assert_rejected(spans("s^2 + s + 1 + s*exp(-s)", &Number::pi()), "the order of the delays");
    assert_rejected(stable_delays::<f64>(&quasi("s + exp(-s)"), &Number::ONE, &mut penniless()), "budget");
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn stable_delays_agree_with_a_floating_count(damping in -2..6, k in 1..9, negative: bool) {
        let sign = if negative { '-' } else { '+' };
        let delta = |delay: f64| quasi(&format!("s^2 + {damping}/23*s + 1 {sign} {k}/11*exp(-{delay}*s)"));
        let spans = stable_delays::<f64>(&delta(1.0), &Number::Whole(12), &mut work(53)).unwrap();
        for delay in (0..12).map(|whole| f64::from(whole) + 0.375) {
            let inside = spans.iter().any(|span| span.from.range.high < delay && span.to.range.low > delay);
            prop_assert_eq!(Floating::new(&delta(delay)).unstable_roots().map(|n| n == 0), Some(inside));
        }
    }

    #[test]
    fn listed_roots_are_roots_and_add_up_to_a_floating_count(a in 1..9, k in -20..20, delay in 1..4) {
        let delta = format!("s^2 + {a}/3*s + 1 + ({k} + 0.5)*exp(-{delay}*s)");
        let claim = Claim::new(&format!("characteristic {delta}\nfind roots(right_of = 0)"));
        let Ok(Answer::Roots { roots, .. }) = claim.check(&claim.proof()) else { panic!("no roots") };
        let mut total = 0;
        for root in roots {
            let s = num_complex::Complex64::new(root.re.range.low.to_f64(), root.im.range.low.to_f64());
            let delayed = (f64::from(k) + 0.5) * (-s * f64::from(delay)).exp();
            prop_assert!((s * s + s * f64::from(a) / 3.0 + 1.0 + delayed).norm() < 1e-3);
            total += i64::from(root.multiplicity) * if s.im > 0.0 { 2 } else { 1 };
        }
        prop_assert_eq!(Floating::new(&quasi(&delta)).unstable_roots(), Some(total));
    }
}
