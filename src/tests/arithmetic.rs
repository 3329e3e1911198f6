//! Every interval operation holds what MPFR computes at a far higher precision.

use proptest::prelude::*;
use rug::{Float, Rational};

use super::{quasi, seeded};
use crate::trusted::algebra::{Number, Recipe, enclose, sign_of};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};

/// Enough for the sum of any two `f64` to be exact.
const BITS: u32 = 2200;
const INFINITY: f64 = f64::INFINITY;

/// An interval's ends, and a number between them.
type Sample = ([f64; 2], f64);

fn finite() -> impl Strategy<Value = f64> {
    use std::f64::consts::{FRAC_PI_2, LN_2};
    let edges = vec![0.0, 1.0, 5e-324, f64::MIN_POSITIVE, 1e-160, 1e160, f64::MAX, 700.0, 709.9, 745.2, 1e14];
    let size = prop_oneof![
        prop::sample::select(edges),
        (0..INFINITY.to_bits()).prop_map(f64::from_bits),
        0.0..4.0,
        0.0..800.0,
        (0..400).prop_map(|k| f64::from(k) * FRAC_PI_2 / 2.0),
        (0..400).prop_map(|k| f64::from(k) * LN_2 / 2.0),
    ];
    (size, any::<bool>()).prop_map(|(size, negative)| if negative { -size } else { size })
}

fn sample() -> impl Strategy<Value = Sample> {
    (finite(), finite(), finite(), 0..8).prop_map(|(x, a, b, kind)| match kind {
        0 | 1 => ([x, x], x),
        2 => ([-INFINITY, x.max(a)], x),
        3 => ([x.min(a), INFINITY], x),
        4 => ([-INFINITY, INFINITY], x),
        5 => ([x - (a % 1.0).abs(), x + (b % 1.0).abs()], x),
        _ => ([x.min(a).min(b), x.max(a).max(b)], x),
    })
}

fn holds<R: Real>(range: &Interval<R>, value: &Float) -> bool {
    range.low.to_float() <= *value && *value <= range.high.to_float()
}

fn assert_contained<R: Real>(bits: u32, first: Sample, second: Sample) {
    let end = |end: f64| R::exactly(end).carrying(bits);
    let [a, b] = [first, second].map(|([low, high], _)| Interval::new(end(low), end(high)));
    let [x, y] = [first, second].map(|(_, inside)| Float::with_val(BITS, inside));
    let of = |function: fn(Float) -> Float| function(x.clone());
    let (z, w) = (Complex::new(a.clone(), b.clone()), Complex::new(b.clone(), a.clone()));
    let [xx, xy, yy] = [x.clone() * &x, x.clone() * &y, y.clone() * &y];
    let squared_size = xx.clone() + &yy;
    let results = [
        ("neg", -&a, -x.clone()),
        ("add", &a + &b, x.clone() + &y),
        ("sub", &a - &b, x.clone() - &y),
        ("mul", &a * &b, xy.clone()),
        ("horner", a.times_plus(&b, &a), xy.clone() + &x),
        ("horner", a.times_plus(&b, &-&b), xy.clone() - &y),
        ("dot", R::dot([(&a, &b), (&b, &b)].into_iter()), xy.clone() + &yy),
        ("dot", R::dot([(&a, &b.abs()), (&-&b, &a.abs())].into_iter()), {
            x.clone() * y.clone().abs() - y.clone() * x.clone().abs()
        }),
        ("dot", R::dot([(&a, &a.abs()), (&b, &b.abs()), (&a, &b.abs())].into_iter()), {
            x.clone() * x.clone().abs() + (y.clone() + &x) * y.clone().abs()
        }),
        ("div", &a / &b, x.clone() / &y),
        ("square", a.square(), xx.clone()),
        ("cube", a.power(3), xx.clone() * &x),
        ("sqrt", a.root(2), of(Float::sqrt)),
        ("cbrt", a.root(3), of(Float::cbrt)),
        ("exp", a.exp(), of(Float::exp)),
        ("atan", a.atan(), of(Float::atan)),
        ("sin", a.sin_cos().0, of(Float::sin)),
        ("cos", a.sin_cos().1, of(Float::cos)),
        ("abs", a.abs(), of(Float::abs)),
        ("either sign", a.either_sign(), -x.clone()),
        ("min", a.min(&b), x.clone().min(&y)),
        ("max", a.max(&b), x.clone().max(&y)),
        ("hull", a.hull(&b), x.clone()),
        ("hull", a.hull(&b), y.clone()),
        ("narrowed", a.narrowed(&a.hull(&b)), x.clone()),
        ("middle", a.clone(), a.middle().to_float()),
        ("size", z.size(), squared_size.clone().sqrt()),
        ("along", z.along(&w), xy.clone() * 2),
        ("product", (&z * &w).im, squared_size.clone()),
        ("product", (&z * &z).re, xx.clone() - &yy),
        ("quotient", (&z / &w).re, xy * 2 / &squared_size),
        ("quotient", (&z / &w).im, (yy - xx) / &squared_size),
        ("argument", z.argument().unwrap_or_else(Interval::everything), y.clone().atan2(&x)),
    ];
    for (name, range, value) in results {
        let fits = if value.is_nan() { range == Interval::everything() } else { holds(&range, &value) };
        assert!(fits, "{name} of {first:?} and {second:?} at {bits} bits gives {range:?}");
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn operations_hold_the_true_result(first in sample(), second in sample()) {
        assert_contained::<f64>(53, first, second);
        assert_contained::<Float>(53, first, second);
        assert_contained::<Float>(128, first, second);
    }

    #[test]
    fn functions_of_a_point_are_narrow(x in -20.0..20.0f64) {
        let point = Interval::<f64>::exactly(x);
        let (sin, cos) = point.sin_cos();
        for range in [sin, cos, point.atan(), point.exp() / point.exp().centre()] {
            prop_assert!(range.width() < 1e-13, "{range:?}");
        }
    }

    #[test]
    fn rationals_are_enclosed(numerator: i64, denominator in 1..i64::MAX, shift in -1200..1200i32) {
        let value = Rational::from((numerator, denominator)) << shift;
        let number = Number::from(value.clone());
        for range in [enclose::<f64>(&number, 53).to_float(), enclose(&number, 128)] {
            prop_assert!(range.low <= value && value <= range.high);
        }
    }
}

#[test]
fn whole_numbers_too_long_for_f64_are_not_taken_to_be_exact() {
    for (above, below) in [(54, 0), (54, 55), (60, 62), (0, 54)] {
        let value = Rational::from(((1i64 << above) + 1, 1i64 << below));
        for value in [value.clone(), value.recip()] {
            let range = f64::enclose(&value, 53);
            assert!(range.low <= value && value <= range.high, "{value}");
        }
    }
}

#[test]
fn formulas_are_enclosed() {
    let whole = |value: i32| Float::with_val(BITS, value);
    let constant = |text: &str| quasi(&format!("s + {text}")).at_zero();
    for (number, value) in [
        (Number::pi(), whole(-1).acos()),
        (constant("exp(-3)*sqrt(2)"), whole(-3).exp() * whole(2).sqrt()),
        (constant("1/(1 - pi)^2"), (whole(1) - whole(-1).acos()).square().recip()),
        (constant("2^(1/3) - 7"), whole(2).cbrt() - 7),
        (Number::Whole(2).cos() * Number::Whole(5).sin(), whole(2).cos() * whole(5).sin()),
    ] {
        let (double, long) = (enclose::<f64>(&number, 53), enclose::<Float>(&number, 256));
        assert!(holds(&double, &value) && double.width() < 1e-12, "{number:?}");
        assert!(holds(&long, &value) && long.width() < 1e-70, "{number:?}");
    }
}

#[test]
fn no_work_goes_into_the_sine_of_an_angle_that_has_no_phase_left() {
    let angle = Interval::point(&(Float::with_val(128, 1) << 1000u32));
    assert_eq!(angle.sin_cos().0.to_double(), Interval::new(-1.0, 1.0));
}

#[test]
fn a_symbol_takes_its_range_or_any_value() {
    let square = Number::symbol("x").power(2);
    let range = Recipe::<f64>::new(&square, &["x".into()], 53).at(&[Interval::new(-1.0, 2.0)]);
    assert!(range.low == 0.0 && (4.0..4.001).contains(&range.high));
    assert_eq!(enclose::<f64>(&Number::symbol("x"), 53), Interval::everything());
}

#[test]
fn a_sign_is_given_only_where_it_is_certain() {
    let root = |value| Number::Whole(value).root(2);
    let disguised_zero = root(2) * root(3) - root(6);
    for (number, sign) in [
        (Number::ZERO, Some(0)),
        (Number::fraction(-1, 3), Some(-1)),
        (&disguised_zero + Number::fraction(1, 1000).power(20), Some(1)),
        (disguised_zero, None),
        (Number::symbol("x").exp(), None),
        (Number::Within(Interval::new(0.0, 1.0), 0), None),
    ] {
        assert_eq!(sign_of(&number), sign, "{number:?}");
    }
}

#[test]
fn a_ceiling_needs_an_interval_without_a_whole_number() {
    for (low, high, ceiling) in [
        (0.1, 0.9, Some(1)),
        (-0.9, -0.1, Some(0)),
        (0.0, 0.5, None),
        (0.5, 1.0, None),
        (0.5, 1.5, None),
        (2e15 + 0.5, 2e15 + 0.5, None),
        (0.5, INFINITY, None),
    ] {
        assert_eq!(Interval::new(low, high).ceiling(), ceiling, "[{low}, {high}]");
    }
}

#[test]
fn no_argument_is_given_on_the_cut() {
    for (re, im) in [([-2.0, -1.0], [-1.0, 1.0]), ([-2.0, -1.0], [0.0, 1.0]), ([0.0, 1.0], [0.0, 1.0])] {
        assert_eq!(Complex::new(Interval::new(re[0], re[1]), Interval::new(im[0], im[1])).argument(), None);
    }
}
