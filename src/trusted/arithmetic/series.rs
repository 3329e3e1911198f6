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
type Series = LazyLock<Poly<Double>>;

/// A power of two, so that a number of steps divides exactly into half turns.
const STEPS_PER_TURN: i32 = 256;
const STEPS_PER_HALF_TURN: i32 = STEPS_PER_TURN / 2;
const STEPS_PER_QUARTER_TURN: i32 = STEPS_PER_TURN / 4;
/// The table of sines is worked out with a few more bits than an `f64` keeps.
const TABLE_BITS: u32 = 64;
/// Up to this angle, the number of steps is a whole number that an `f64` holds exactly.
const LARGEST_ANGLE: f64 = 1e13;
/// Up to this size of x, the power of two near eˣ is a normal `f64`, and so exact.
const LARGEST_EXPONENT: f64 = 700.0;

/// cos r = 1 − r²/2! + … + [−1, 1]·r⁸/8!, as a polynomial in r².
static COS: Series = LazyLock::new(|| series((0..=8).step_by(2).map(factorial), -1, Double::unit()));
/// (sin r)/r = 1 − r²/3! + … + [−1, 1]·r⁶/7!, as a polynomial in r².
static SIN: Series = LazyLock::new(|| series((1..=7).step_by(2).map(factorial), -1, Double::unit()));
/// (atan r)/r = 1 − r²/3 + … + [0, 1]·r²⁴/25, as a polynomial in r².
static ATAN: Series = LazyLock::new(|| series((1..=25).step_by(2), -1, Double::new(0.0, 1.0)));
/// eʳ = 1 + r + … + [0, 2]·r¹⁵/15!, for |r| < ln 2.
static EXP: Series = LazyLock::new(|| series((0..=15).map(factorial), 1, Double::new(0.0, 2.0)));

/// The sine and cosine of each step around the circle, from MPFR, which keeps the series short.
static CIRCLE: LazyLock<Vec<(Double, Double)>> = LazyLock::new(circle);

/// Σ signᵏ·xᵏ/divisorₖ, whose last coefficient is multiplied by `remainder`.
fn series(divisors: impl Iterator<Item = u64>, sign: i32, remainder: Double) -> Poly<Double> {
    let mut coefficients = Vec::new();
    for (k, divisor) in (0..).zip(divisors) {
        coefficients.push(Double::whole(sign.pow(k)) / Double::exactly(divisor as f64));
    }
    if let Some(last) = coefficients.last_mut() {
        *last = &*last * &remainder;
    }
    Poly::new(coefficients)
}

fn factorial(n: u64) -> u64 {
    (1..=n).product()
}

fn circle() -> Vec<(Double, Double)> {
    let mut first_quarter = Vec::new();
    for step in 0..=STEPS_PER_QUARTER_TURN {
        let half_turns = f64::from(step) / f64::from(STEPS_PER_HALF_TURN);
        let angle = Float::pi(TABLE_BITS) * Interval::exactly(half_turns);
        let (sin, _) = angle.sin_cos();
        first_quarter.push(sin.to_double());
    }
    let sin = |step: i32| {
        // sin(a + π) = −sin a
        let half_turns = step / STEPS_PER_HALF_TURN;
        let sign = if half_turns % 2 == 0 { 1 } else { -1 };
        // sin(π − a) = sin a
        let rest = step % STEPS_PER_HALF_TURN;
        let reflected = rest.min(STEPS_PER_HALF_TURN - rest);
        first_quarter[reflected as usize].signed(sign)
    };
    // cos a = sin(a + π/2)
    (0..STEPS_PER_TURN).map(|step| (sin(step), sin(step + STEPS_PER_QUARTER_TURN))).collect()
}

/// A choice: a whole number near x, for |x| below 2⁵².
fn nearest_whole(x: f64) -> i64 {
    (x + 0.5f64.copysign(x)) as i64
}

/// Holds the sine and the cosine of each number in `x`.
///
/// Lagrange's remainder holds for every argument, since no derivative of sin or cos exceeds 1. So any number
/// of steps would do.
///
/// Proof: docs/theory/arithmetic.md#elementary-functions.
pub(super) fn sin_cos(x: &Double) -> (Double, Double) {
    let middle = x.middle();
    if middle.abs() > LARGEST_ANGLE {
        return (Double::unit(), Double::unit());
    }
    let steps = nearest_whole(middle * FRAC_2_PI * f64::from(STEPS_PER_QUARTER_TURN));

    // x = π·half_turns + rest
    let half_turns = steps as f64 / f64::from(STEPS_PER_HALF_TURN);
    let rest = x - f64::pi(f64::MANTISSA_DIGITS) * Double::exactly(half_turns);
    let square = rest.square();
    let at_the_step = &CIRCLE[steps.rem_euclid(i64::from(STEPS_PER_TURN)) as usize];
    let sin_rest = SIN.at(&square) * rest;
    let cos_rest = COS.at(&square);
    Double::angle_sum(at_the_step, sin_rest, cos_rest)
}

/// Holds eˣ.
///
/// Proof: docs/theory/arithmetic.md#elementary-functions.
pub(super) fn exp(x: f64) -> Double {
    if x.abs() > LARGEST_EXPONENT {
        return Real::exp(&x.to_float()).to_double();
    }
    // eˣ = 2ᵏ·eʳ with r = x − k·ln 2. As |r| < ln 2, the factor e^ξ of Lagrange's remainder is below 2.
    let doublings = nearest_whole(x * LOG2_E) as i32;
    // The `f64` nearest to ln 2 is below it.
    let ln_2 = Double::new(LN_2, LN_2.next_up());
    let rest = Double::exactly(x) - ln_2 * Double::whole(doublings);
    EXP.at(&rest) * Double::exactly(1.0.scaled(doublings))
}

/// Holds atan x.
///
/// Proof: docs/theory/arithmetic.md#elementary-functions.
pub(super) fn atan(x: f64) -> Double {
    let size = x.abs();
    if size <= 1.0 {
        return atan_of_at_most_one(Double::exactly(x));
    }
    // atan |x| = π/2 − atan(1/|x|)
    let inverse = Double::new(1.0.div_down(&size), 1.0.div_up(&size));
    let right_angle = f64::pi(f64::MANTISSA_DIGITS) * Double::exactly(0.5);
    let angle = right_angle - atan_of_at_most_one(inverse);
    if x < 0.0 { -angle } else { angle }
}

/// Two halvings of the angle bring its tangent below 0.2, where the series alternates with falling terms.
fn atan_of_at_most_one(tangent: Double) -> Double {
    let of_half = tangent_of_half(tangent);
    let of_quarter = tangent_of_half(of_half);
    let quarter = ATAN.at(&of_quarter.square()) * of_quarter;
    quarter * Double::whole(4)
}

/// tan(a/2) = tan a / (1 + √(1 + tan² a)).
fn tangent_of_half(tangent: Double) -> Double {
    let secant = (Double::whole(1) + tangent.square()).root(2);
    tangent / (Double::whole(1) + secant)
}
