//! Elementary functions of intervals, from their enclosures at points.
//!
//! Proof: docs/theory/arithmetic.md#elementary-functions.

use super::interval::Interval;
use super::real::Real;
use super::ring::Ring;

impl<R: Real> Interval<R> {
    /// The root that is not negative, or the whole line if the interval holds a negative number.
    pub(crate) fn root(&self, index: u32) -> Self {
        if self.low.is_negative() {
            return Self::everything();
        }
        self.image_under_increasing(|x| x.root(index))
    }

    pub(crate) fn exp(&self) -> Self {
        self.image_under_increasing(R::exp)
    }

    pub(crate) fn atan(&self) -> Self {
        self.image_under_increasing(R::atan)
    }

    /// An increasing function takes ends to ends.
    fn image_under_increasing(&self, function: impl Fn(&R) -> Self) -> Self {
        if self.low == self.high {
            return function(&self.low);
        }
        let low = function(&self.low).low;
        let high = function(&self.high).high;
        Self::new(low, high)
    }

    pub(crate) fn sin_cos(&self) -> (Self, Self) {
        R::sin_cos(self)
    }

    /// Holds sin(a + t) and cos(a + t) for each t in this interval, given sin a and cos a.
    ///
    /// The interval must hold 0, so that the bound on cos t reaches up to 1.
    #[inline]
    pub(crate) fn added_to(&self, angle: &(Self, Self)) -> (Self, Self) {
        // |sin t| ≤ |t|
        let sin_t = self.either_sign();
        // 1 − t²/2 ≤ cos t ≤ 1
        let cos_t = Self::whole(1) - self.square() * Self::exactly(0.5);
        Self::angle_sum(angle, sin_t, cos_t)
    }

    /// Holds sin(a + b) and cos(a + b), given the sines and cosines of a and b. Both are cut to [−1, 1].
    #[inline(always)]
    pub(super) fn angle_sum((sin_a, cos_a): &(Self, Self), sin_b: Self, cos_b: Self) -> (Self, Self) {
        let unit = Self::unit();
        let sin_b = sin_b.narrowed(&unit);
        let cos_b = cos_b.narrowed(&unit);
        let sin = sin_a * &cos_b + cos_a * &sin_b;
        let cos = cos_a * cos_b - sin_a * sin_b;
        (sin.narrowed(&unit), cos.narrowed(&unit))
    }
}
