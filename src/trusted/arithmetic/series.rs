//! Elementary functions of an `f64`, by series in interval arithmetic with their remainders.
//!
//! The platform's own functions promise no error bound, so no proof uses them.

use std::f64::consts::{FRAC_2_PI, LN_2, LOG2_E};
use std::sync::LazyLock;

use rug::Float;

use super::interval::Interval;
use super::poly::Poly;
use super::real::Real;
use super::ring::Ring;

type Double = Interval<f64>;

/// Σ signᵏ·xᵏ/divisorₖ, whose last coefficient is multiplied by `remainder`.
fn series(divisors: impl Iterator<Item = u64>, sign: i32, remainder: Double) -> Poly<Double> {
    let term = |(k, divisor)| Double::whole(sign.pow(k)) / Double::exactly(divisor as f64);
    let mut coefficients: Vec<_> = (0..).zip(divisors).map(term).collect();
    coefficients.last_mut().into_iter().for_each(|last| *last = &*last * &remainder);
    Poly::new(coefficients)
}

fn factorial(n: u64) -> u64 {
    (1..=n).product()
}

type Series = LazyLock<Poly<Double>>;

/// These three are in the square of the argument, and those of sin and atan lack a factor of it.
static COS: Series = LazyLock::new(|| series((0..=8).step_by(2).map(factorial), -1, Double::unit()));
static SIN: Series = LazyLock::new(|| series((1..=7).step_by(2).map(factorial), -1, Double::unit()));
static ATAN: Series = LazyLock::new(|| series((1..=25).step_by(2), -1, Double::new(0.0, 1.0)));
static EXP: Series = LazyLock::new(|| series((0..=15).map(factorial), 1, Double::new(0.0, 2.0)));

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

/// A whole number near x, for |x| below 2⁵². Any would do.
fn nearest_whole(x: f64) -> i64 {
    (x + 0.5f64.copysign(x)) as i64
}

/// Lagrange's remainder holds for every argument, since no derivative of sin or cos exceeds 1.
pub(super) fn sin_cos(x: &Double) -> (Double, Double) {
    let middle = x.middle();
    if middle.abs() > 1e13 {
        return (Double::unit(), Double::unit());
    }
    let steps = nearest_whole(middle * FRAC_2_PI * f64::from(STEPS_PER_TURN / 4));
    let rest = x - f64::pi(0) * Double::exactly(steps as f64 / f64::from(STEPS_PER_TURN / 2));
    let square = rest.square();
    Double::angle_sum(
        &CIRCLE[steps.rem_euclid(i64::from(STEPS_PER_TURN)) as usize],
        SIN.at(&square) * rest,
        COS.at(&square),
    )
}

/// eˣ = 2ᵏ·eʳ with |r| < ln 2, so the factor e^ξ of Lagrange's remainder is below 2.
pub(super) fn exp(x: f64) -> Double {
    if x.abs() > 700.0 {
        return Real::exp(&x.to_float()).to_double();
    }
    let doublings = nearest_whole(x * LOG2_E) as i32;
    let rest = Double::exactly(x) - Double::new(LN_2, LN_2.next_up()) * Double::whole(doublings);
    EXP.at(&rest) * Double::exactly(1.0.scaled(doublings))
}

/// Two halvings of the angle bring x below 0.2, where the series alternates with falling terms.
pub(super) fn atan(x: f64) -> Double {
    let of_at_most_one = |x: Double| {
        let halve = |x: Double| &x / (Double::whole(1) + (Double::whole(1) + x.square()).root(2));
        let small = halve(halve(x));
        ATAN.at(&small.square()) * small * Double::whole(4)
    };
    if x.abs() <= 1.0 {
        return of_at_most_one(Double::exactly(x));
    }
    let inverse = Double::new(1.0.div_down(&x.abs()), 1.0.div_up(&x.abs()));
    let angle = f64::pi(0) * Double::exactly(0.5) - of_at_most_one(inverse);
    if x < 0.0 { -angle } else { angle }
}
