//! The number types that can be the ends of an interval.

use std::fmt::Debug;

use rug::{Float, Rational};

use super::interval::Interval;
use super::ring::Ring;

/// Binary floating point with directed rounding.
///
/// `x_down` is never above the exact result, and `x_up` never below it.
/// A product with a factor of zero is zero even beside an infinity.
/// The functions that return intervals contain the exact value.
///
/// Proof: docs/theory/arithmetic.md#intervals.
pub(crate) trait Real: Clone + Debug + PartialOrd + Send + Sync + 'static {
    /// The same number, exactly.
    fn exactly(value: f64) -> Self;
    /// The same number, made to carry `bits` of precision into whatever is computed from it.
    fn carrying(self, bits: u32) -> Self;
    fn bits(&self) -> u32;
    fn enclose(value: &Rational, bits: u32) -> Interval<Self>;
    fn to_float(&self) -> Float;
    /// The nearest `f64`: for choices, never for proofs.
    fn roughly(&self) -> f64;
    /// Roughly the binary logarithm of the size: for choices, never for proofs.
    fn exponent(&self) -> i32;
    /// A number near this one times 2^by.
    fn scaled(&self, by: i32) -> Self;
    fn is_positive(&self) -> bool;
    fn is_negative(&self) -> bool;
    fn is_finite(&self) -> bool;
    fn negated(&self) -> Self;

    fn add_down(&self, other: &Self) -> Self;
    fn mul_down(&self, other: &Self) -> Self;
    /// For a positive divisor, and not for two infinities.
    fn div_down(&self, other: &Self) -> Self;

    #[inline(always)]
    fn add_up(&self, other: &Self) -> Self {
        self.negated().add_down(&other.negated()).negated()
    }

    #[inline(always)]
    fn mul_up(&self, other: &Self) -> Self {
        self.negated().mul_down(other).negated()
    }

    #[inline(always)]
    fn div_up(&self, other: &Self) -> Self {
        self.negated().div_down(other).negated()
    }

    /// self·x + c.
    #[inline(always)]
    fn mul_add_down(&self, x: &Self, c: &Self) -> Self {
        self.mul_down(x).add_down(c)
    }

    #[inline(always)]
    fn mul_add_up(&self, x: &Self, c: &Self) -> Self {
        self.mul_up(x).add_up(c)
    }

    /// Holds Σ a·b for every choice from the pairs.
    fn dot<'a>(pairs: impl Iterator<Item = Pair<'a, Self>> + Clone) -> Interval<Self> {
        dot_by_steps(pairs)
    }

    fn pi(bits: u32) -> Interval<Self>;
    /// For a number that is not negative.
    fn root(&self, index: u32) -> Interval<Self>;
    fn exp(&self) -> Interval<Self>;
    fn atan(&self) -> Interval<Self>;
    fn sin_cos(x: &Interval<Self>) -> (Interval<Self>, Interval<Self>);
}

pub(super) type Pair<'a, R> = (&'a Interval<R>, &'a Interval<R>);

/// Σ a·b, rounded at each step.
#[inline(never)]
pub(super) fn dot_by_steps<'a, R: Real>(pairs: impl Iterator<Item = Pair<'a, R>>) -> Interval<R> {
    let mut sum = Interval::whole(0);
    for (a, b) in pairs {
        sum = a.times_plus(b, &sum);
    }
    sum
}

#[inline(always)]
pub(super) fn least<R: Real>(a: R, b: R) -> R {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn greatest<R: Real>(a: R, b: R) -> R {
    if a > b { a } else { b }
}
