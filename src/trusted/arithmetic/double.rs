//! `f64` ends. IEEE 754 rounds + × ÷ √ to the nearest, so the neighbours of a result enclose the exact one.

use rug::float::Round;
use rug::{Float, Integer, Rational};

use super::interval::Interval;
use super::real::Real;
use super::series;

/// A number at least one unit in the last place and `extra` below a rounded one, without a branch.
#[inline(always)]
fn lowered(rounded: f64, extra: f64) -> f64 {
    let finite = if rounded > f64::MAX { f64::MAX } else { rounded };
    let unit = finite.abs() * f64::EPSILON;
    finite - if extra == 0.0 { unit } else { unit + extra }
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
        let exactly = |whole: &Integer| {
            whole.to_i64().filter(|whole| whole.unsigned_abs() < 1 << 53).map(|whole| whole as f64)
        };
        match exactly(value.numer()).zip(exactly(value.denom())) {
            Some((above, below)) if value.denom().is_power_of_two() => Interval::exactly(above / below),
            Some((above, below)) => Interval::new(above.div_down(&below), above.div_up(&below)),
            None => Float::enclose(value, f64::MANTISSA_DIGITS).to_double(),
        }
    }

    fn to_float(&self) -> Float {
        Float::exactly(*self)
    }

    fn roughly(&self) -> f64 {
        *self
    }

    fn exponent(&self) -> i32 {
        ((self.to_bits() >> 52) & 0x7ff) as i32 - 1022
    }

    fn scaled(&self, by: i32) -> Self {
        self * f64::from_bits(((by.clamp(-1022, 1023) + 1023) as u64) << 52)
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
        if product.abs() > 0.0 || (*self != 0.0 && *other != 0.0) {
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
        let (sum, size) = (product + c, product.abs());
        if size > 1e-280 && size + sum.abs() < f64::MAX {
            sum - (size + sum.abs()) * (1.5 * f64::EPSILON)
        } else {
            self.mul_down(x).add_down(c)
        }
    }

    #[inline(always)]
    fn mul_add_up(&self, x: &Self, c: &Self) -> Self {
        -(-self).mul_add_down(x, &-c)
    }

    fn pi(_: u32) -> Interval<Self> {
        Interval::new(std::f64::consts::PI, std::f64::consts::PI.next_up())
    }

    fn root(&self, index: u32) -> Interval<Self> {
        match index {
            2 if *self > 0.0 => Interval::new(self.sqrt().next_down(), self.sqrt().next_up()),
            _ => Real::root(&self.to_float(), index).to_double(),
        }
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
    pub(crate) fn to_double(&self) -> Interval<f64> {
        Interval::new(self.low.to_f64_round(Round::Down), self.high.to_f64_round(Round::Up))
    }
}
