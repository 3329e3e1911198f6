//! `f64` ends. IEEE 754 rounds + × ÷ √ to the nearest, so the neighbours of a result enclose the exact one.
//!
//! Proof: docs/theory/arithmetic.md#intervals.

use std::f64::consts::PI;

use rug::float::Round;
use rug::{Float, Integer, Rational};

use super::interval::Interval;
use super::real::{Pair, Real, dot_by_steps, greatest, least};
use super::series;

/// The bits of an `f64` below its exponent.
const FRACTION_BITS: u32 = 52;
/// The eleven bits of the exponent, once they are shifted down.
const EXPONENT_MASK: u64 = 0x7ff;
/// What an `f64` adds to its exponent before storing it.
const EXPONENT_BIAS: i32 = 1023;
/// A product above this size is so far from underflow that each error in a step of Horner's rule is relative.
const SMALLEST_ORDINARY_PRODUCT: f64 = 1e-280;
/// A sum below this size is far from overflow.
const LARGEST_ORDINARY_SUM: f64 = 1e300;
/// 3·2⁻⁵³, for the three roundings in a step of Horner's rule.
const HORNER_ERROR: f64 = 1.5 * f64::EPSILON;

/// A number at least one unit in the last place and `extra` below a rounded one, without a branch.
#[inline(always)]
fn lowered(rounded: f64, extra: f64) -> f64 {
    // What overflowed to +∞ is only known to exceed the largest number.
    let finite = if rounded > f64::MAX { f64::MAX } else { rounded };
    // |x|·2⁻⁵² is at least the distance from a normal x to either neighbour.
    let unit = finite.abs() * f64::EPSILON;
    // `extra` is a constant at each call, so the compiler settles this test.
    let distance = if extra == 0.0 { unit } else { unit + extra };
    finite - distance
}

/// The same whole number, if it is below 2⁵³ in size.
fn exact_double(whole: &Integer) -> Option<f64> {
    let whole = whole.to_i64()?;
    if whole.unsigned_abs() < 1 << f64::MANTISSA_DIGITS { Some(whole as f64) } else { None }
}

impl Real for f64 {
    #[inline(always)]
    fn exactly(value: f64) -> Self {
        value
    }

    fn carrying(self, _: u32) -> Self {
        self
    }

    fn bits(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }

    fn enclose(value: &Rational, _: u32) -> Interval<Self> {
        if let Some(numerator) = exact_double(value.numer())
            && let Some(denominator) = exact_double(value.denom())
        {
            if value.denom().is_power_of_two() {
                return Interval::exactly(numerator / denominator);
            }
            return Interval::new(numerator.div_down(&denominator), numerator.div_up(&denominator));
        }
        Float::enclose(value, f64::MANTISSA_DIGITS).to_double()
    }

    fn to_float(&self) -> Float {
        Float::exactly(*self)
    }

    fn roughly(&self) -> f64 {
        *self
    }

    fn exponent(&self) -> i32 {
        let stored = (self.to_bits() >> FRACTION_BITS) & EXPONENT_MASK;
        // As in MPFR, the fraction is taken to lie between 1/2 and 1.
        stored as i32 - (EXPONENT_BIAS - 1)
    }

    fn scaled(&self, by: i32) -> Self {
        // The power of two is kept among the normal numbers.
        let stored = by.clamp(1 - EXPONENT_BIAS, EXPONENT_BIAS) + EXPONENT_BIAS;
        let power_of_two = f64::from_bits((stored as u64) << FRACTION_BITS);
        self * power_of_two
    }

    #[inline(always)]
    fn is_positive(&self) -> bool {
        *self > 0.0
    }

    #[inline(always)]
    fn is_negative(&self) -> bool {
        *self < 0.0
    }

    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        -self
    }

    #[inline(always)]
    fn add_down(&self, other: &Self) -> Self {
        // A sum that is too small to be lowered this way is subnormal, and then it is exact.
        lowered(self + other, 0.0)
    }

    #[inline(always)]
    fn mul_down(&self, other: &Self) -> Self {
        let product = self * other;
        // The first test is the quick one. The second tells underflow from a factor of zero, also beside ∞.
        if product.abs() > 0.0 || (*self != 0.0 && *other != 0.0) {
            // A subnormal product errs by less than the least normal number.
            lowered(product, f64::MIN_POSITIVE)
        } else {
            0.0
        }
    }

    #[inline(always)]
    fn div_down(&self, other: &Self) -> Self {
        if *self == 0.0 { 0.0 } else { (self / other).next_down() }
    }

    /// The three roundings err by at most 2⁻⁵³ of the product, the sum and the result in turn.
    #[inline(always)]
    fn mul_add_down(&self, x: &Self, c: &Self) -> Self {
        let product = self * x;
        let sum = product + c;
        let size = product.abs() + sum.abs();
        if product.abs() > SMALLEST_ORDINARY_PRODUCT && size < f64::MAX {
            // p + c − 1.5·2⁻⁵²·(|p| + |p + c|)
            sum - size * HORNER_ERROR
        } else {
            self.mul_down(x).add_down(c)
        }
    }

    #[inline(always)]
    fn mul_add_up(&self, x: &Self, c: &Self) -> Self {
        -(-self).mul_add_down(x, &-c)
    }

    /// The whole sum is moved once, where no b is negative.
    #[inline]
    fn dot<'a>(pairs: impl Iterator<Item = Pair<'a, Self>> + Clone) -> Interval<Self> {
        let mut low = 0.0;
        let mut high = 0.0;
        // Σ max |a·b|, which is not finite if any end is not.
        let mut size = 0.0;
        let mut least_b = 0.0;
        let mut roundings = 1.0;
        for (a, b) in pairs.clone() {
            low += least(a.low * b.low, a.low * b.high);
            high += greatest(a.high * b.low, a.high * b.high);
            size += greatest(-a.low, a.high) * b.high;
            least_b = least(least_b, b.low);
            roundings += 1.0;
        }
        if !(least_b >= 0.0 && size > SMALLEST_ORDINARY_PRODUCT && size < LARGEST_ORDINARY_SUM) {
            return dot_by_steps(pairs);
        }
        // The products together, each sum after the first, and this move err by about 2⁻⁵³·size each. Allow twice that.
        let error = size * (roundings * f64::EPSILON);
        Interval::new(low - error, high + error)
    }

    fn pi(_: u32) -> Interval<Self> {
        // The `f64` nearest to π is below it.
        Interval::new(PI, PI.next_up())
    }

    fn root(&self, index: u32) -> Interval<Self> {
        if index == 2 && *self > 0.0 {
            let nearest = self.sqrt();
            return Interval::new(nearest.next_down(), nearest.next_up());
        }
        Real::root(&self.to_float(), index).to_double()
    }

    fn exp(&self) -> Interval<Self> {
        series::exp(*self)
    }

    fn atan(&self) -> Interval<Self> {
        series::atan(*self)
    }

    fn sin_cos(x: &Interval<Self>) -> (Interval<Self>, Interval<Self>) {
        series::sin_cos(x)
    }
}

impl Interval<Float> {
    /// The least interval with `f64` ends that holds this one.
    pub(crate) fn to_double(&self) -> Interval<f64> {
        Interval::new(self.low.to_f64_round(Round::Down), self.high.to_f64_round(Round::Up))
    }
}
