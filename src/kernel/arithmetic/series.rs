//! Elementary functions of an `f64`, by series in interval arithmetic with their remainders.
//!
//! The platform's own functions promise no error bound, so no proof uses them.

use std::f64::consts::{FRAC_2_PI, LN_2, LOG2_E};
use std::sync::LazyLock;

use rug::Float;

use super::interval::Interval;
use super::real::Real;
use crate::model::Ring;

type Double = Interval<f64>;

static INVERSE_FACTORIALS: LazyLock<Vec<Double>> = LazyLock::new(|| {
    let factorials = (0..16).map(|n| (1..=n).product::<u64>() as f64);
    factorials.map(|factorial| Double::whole(1) / Double::exactly(factorial)).collect()
});

static INVERSE_ODDS: LazyLock<Vec<Double>> =
    LazyLock::new(|| (0..13).map(|k| Double::whole(1) / Double::whole(2 * k + 1)).collect());

const STEPS_PER_TURN: i32 = 256;

/// The sine and cosine of each step around the circle, from MPFR, which keeps the series short.
static CIRCLE: LazyLock<Vec<(Double, Double)>> = LazyLock::new(|| {
    let quarter: Vec<_> = (0..=STEPS_PER_TURN / 4)
        .map(|step| {
            (Float::pi(64) * Interval::exactly(f64::from(step) / f64::from(STEPS_PER_TURN / 2)))
                .sin_cos()
                .0
                .to_double()
        })
        .collect();
    let sin = |step: i32| {
        let (half, within) = (step / (STEPS_PER_TURN / 2), step % (STEPS_PER_TURN / 2));
        quarter[within.min(STEPS_PER_TURN / 2 - within) as usize].signed(if half % 2 == 0 { 1 } else { -1 })
    };
    (0..STEPS_PER_TURN).map(|step| (sin(step), sin(step + STEPS_PER_TURN / 4))).collect()
});

/// Σ cₖ·xᵏ, where the last coefficient is only known to lie in `last` times its value.
#[inline(always)]
fn sum<'a>(coefficients: impl DoubleEndedIterator<Item = &'a Double>, last: Double, x: &Double) -> Double {
    let mut from_the_top = coefficients.rev();
    let remainder = from_the_top.next().map_or_else(Double::everything, |c| c * last);
    from_the_top.fold(remainder, |sum, c| sum * x + c)
}

/// A whole number near x, for |x| below 2⁵². Any would do.
fn nearest_whole(x: f64) -> i64 {
    (x + 0.5f64.copysign(x)) as i64
}

/// Lagrange's remainder holds for every argument, since no derivative of sin or cos exceeds 1.
pub(super) fn sin_cos(x: f64) -> (Double, Double) {
    let unit = Double::new(-1.0, 1.0);
    if x.abs() > 1e13 {
        return (unit.clone(), unit);
    }
    let steps = nearest_whole(x * FRAC_2_PI * f64::from(STEPS_PER_TURN / 4));
    let rest =
        Double::exactly(x) - f64::pi(0) * Double::exactly(steps as f64 / f64::from(STEPS_PER_TURN / 2));
    let minus_square = -rest.square();
    let cos = sum(INVERSE_FACTORIALS[..9].iter().step_by(2), unit.clone(), &minus_square);
    let sin = sum(INVERSE_FACTORIALS[1..8].iter().step_by(2), unit, &minus_square) * rest;
    let (sin_steps, cos_steps) = &CIRCLE[steps.rem_euclid(i64::from(STEPS_PER_TURN)) as usize];
    (sin_steps * &cos + cos_steps * &sin, cos_steps * cos - sin_steps * sin)
}

/// eˣ = 2ᵏ·eʳ with |r| < ln 2, so the factor e^ξ of Lagrange's remainder is below 2.
pub(super) fn exp(x: f64) -> Double {
    if x.abs() > 700.0 {
        return Real::exp(&x.to_float()).to_double();
    }
    let doublings = nearest_whole(x * LOG2_E) as i32;
    let rest = Double::exactly(x) - Double::new(LN_2, LN_2.next_up()) * Double::whole(doublings);
    sum(INVERSE_FACTORIALS.iter(), Double::new(0.0, 2.0), &rest) * Double::exactly(1.0.scaled(doublings))
}

/// Two halvings of the angle bring x below 0.2, where the series alternates with falling terms.
pub(super) fn atan(x: f64) -> Double {
    let of_at_most_one = |x: Double| {
        let halve = |x: Double| &x / (Double::whole(1) + (Double::whole(1) + x.square()).root(2));
        let small = halve(halve(x));
        sum(INVERSE_ODDS.iter(), Double::new(0.0, 1.0), &-small.square()) * small * Double::whole(4)
    };
    if x.abs() <= 1.0 {
        return of_at_most_one(Double::exactly(x));
    }
    let inverse = Double::new(1.0.div_down(&x.abs()), 1.0.div_up(&x.abs()));
    let angle = f64::pi(0) * Double::exactly(0.5) - of_at_most_one(inverse);
    if x < 0.0 { -angle } else { angle }
}
