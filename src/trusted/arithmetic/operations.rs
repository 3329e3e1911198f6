//! Sums, products and quotients of intervals, rounded outward.
//!
//! Each result holds the exact value for every choice of numbers from the arguments. Where the arguments keep
//! their signs an operation is monotonic in each, so the signs pick the ends at which its extremes lie.
//!
//! Proof: docs/theory/arithmetic.md#intervals.

use super::interval::Interval;
use super::real::{Real, greatest, least};
use super::ring::{Ring, operator, operators};

impl<R: Real> Ring for Interval<R> {
    #[inline(always)]
    fn whole(value: i32) -> Self {
        Self::exactly(f64::from(value))
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        !self.low.is_negative() && !self.high.is_positive()
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let low = self.low.add_down(&other.low);
        let high = self.high.add_up(&other.high);
        Self::new(low, high)
    }

    /// [a, b]·[c, d] = [min(ac, ad, bc, bd), max(ac, ad, bc, bd)].
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let Self { low: a, high: b } = self;
        let Self { low: c, high: d } = other;
        if !c.is_negative() {
            // 0 ≤ c: the product rises with the first factor.
            let low = a.mul_down(if a.is_negative() { d } else { c });
            let high = b.mul_up(if b.is_negative() { c } else { d });
            Self::new(low, high)
        } else if !d.is_positive() {
            // d ≤ 0: the product falls with the first factor.
            let low = b.mul_down(if b.is_negative() { d } else { c });
            let high = a.mul_up(if a.is_negative() { c } else { d });
            Self::new(low, high)
        } else {
            // c < 0 < d: then ad ≤ bd and bc ≤ ac, which leaves two candidates for each end.
            let low = least(a.mul_down(d), b.mul_down(c));
            let high = greatest(a.mul_up(c), b.mul_up(d));
            Self::new(low, high)
        }
    }

    #[inline(always)]
    fn times_plus(&self, x: &Self, c: &Self) -> Self {
        if x.low.is_negative() {
            return self.times(x).plus(c);
        }
        // The first case of `times`, with each product and its sum rounded together.
        let low_factor = if self.low.is_negative() { &x.high } else { &x.low };
        let low = self.low.mul_add_down(low_factor, &c.low);
        let high_factor = if self.high.is_negative() { &x.low } else { &x.high };
        let high = self.high.mul_add_up(high_factor, &c.high);
        Self::new(low, high)
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        Self::new(self.high.negated(), self.low.negated())
    }
}

impl<R: Real> Interval<R> {
    /// The quotient, or the whole line if the divisor holds 0.
    #[inline]
    fn over(&self, divisor: &Self) -> Self {
        if divisor.is_positive() {
            // The least divisor moves an end farthest from 0, and the greatest brings it nearest.
            let low_divisor = if self.low.is_negative() { &divisor.low } else { &divisor.high };
            let low = self.low.div_down(low_divisor);
            let high_divisor = if self.high.is_positive() { &divisor.low } else { &divisor.high };
            let high = self.high.div_up(high_divisor);
            Self::new(low, high)
        } else if divisor.is_negative() {
            (-self).over(&-divisor)
        } else {
            Self::everything()
        }
    }

    /// Holds x², and no negative number. A product of the interval with itself may hold some.
    #[inline]
    pub(crate) fn square(&self) -> Self {
        let size = self.abs();
        let low = greatest(R::exactly(0.0), size.low.mul_down(&size.low));
        let high = size.high.mul_up(&size.high);
        Self::new(low, high)
    }

    /// The interval itself for a positive sign, else its negative.
    #[inline]
    pub(crate) fn signed(&self, sign: i32) -> Self {
        if sign > 0 { self.clone() } else { -self }
    }

    /// |[a, b]| = [max(0, a, −b), max(b, −a)].
    #[inline]
    pub(crate) fn abs(&self) -> Self {
        let low = greatest(R::exactly(0.0), greatest(self.low.clone(), self.high.negated()));
        let high = greatest(self.high.clone(), self.low.negated());
        Self::new(low, high)
    }

    /// From minus to plus the largest size in the interval.
    #[inline]
    pub(crate) fn either_sign(&self) -> Self {
        let size = self.abs().high;
        Self::new(size.negated(), size)
    }

    pub(crate) fn min(&self, other: &Self) -> Self {
        let low = least(self.low.clone(), other.low.clone());
        let high = least(self.high.clone(), other.high.clone());
        Self::new(low, high)
    }

    /// max(x, y) = −min(−x, −y).
    pub(crate) fn max(&self, other: &Self) -> Self {
        -(-self).min(&-other)
    }
}

operators!([R: Real] Interval<R>);
operator!([R: Real] Interval<R>, Div, div, over);
