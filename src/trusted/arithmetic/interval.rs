//! Interval arithmetic, rounded outward.

use std::cmp::Ordering;

use rug::Float;

use super::real::Real;
use super::ring::{Ring, operator, operators};

/// The real numbers from `low` to `high`. An infinite end means that there is no bound on that side.
///
/// Each operation returns an interval that holds its result for every choice of numbers from its
/// arguments. Where some choice has no result, it returns the whole line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interval<R> {
    pub(crate) low: R,
    pub(crate) high: R,
}

#[inline(always)]
fn least<R: Real>(a: R, b: R) -> R {
    if a < b { a } else { b }
}

#[inline(always)]
fn greatest<R: Real>(a: R, b: R) -> R {
    if a > b { a } else { b }
}

impl<R: Real> Interval<R> {
    #[inline(always)]
    pub(crate) fn new(low: R, high: R) -> Self {
        Self { low, high }
    }

    #[inline(always)]
    pub(crate) fn point(value: &R) -> Self {
        Self::new(value.clone(), value.clone())
    }

    #[inline(always)]
    pub(crate) fn exactly(value: f64) -> Self {
        Self::point(&R::exactly(value))
    }

    pub(crate) fn everything() -> Self {
        Self::new(R::exactly(f64::NEG_INFINITY), R::exactly(f64::INFINITY))
    }

    #[inline(always)]
    pub(super) fn unit() -> Self {
        Self::new(R::exactly(-1.0), R::exactly(1.0))
    }

    pub(crate) fn to_float(&self) -> Interval<Float> {
        Interval::new(self.low.to_float(), self.high.to_float())
    }

    #[inline(always)]
    pub(crate) fn is_positive(&self) -> bool {
        self.low.is_positive()
    }

    #[inline(always)]
    pub(crate) fn is_negative(&self) -> bool {
        self.high.is_negative()
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// 1 or −1, if every number in the interval has that sign.
    #[inline]
    pub(crate) fn sign(&self) -> Option<i32> {
        if self.is_positive() { Some(1) } else { self.is_negative().then_some(-1) }
    }

    /// The interval itself for a positive sign, else its negative.
    #[inline]
    pub(crate) fn signed(&self, sign: i32) -> Self {
        if sign > 0 { self.clone() } else { -self }
    }

    pub(crate) fn is_below(&self, other: &Self) -> bool {
        self.high < other.low
    }

    /// For sorting by the low ends.
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        self.low.partial_cmp(&other.low).unwrap_or(Ordering::Equal)
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        !self.is_below(other) && !other.is_below(self)
    }

    /// Some finite number in the interval, near its middle.
    #[inline]
    pub(crate) fn middle(&self) -> R {
        let guess = if self.is_bounded() {
            self.low.scaled(-1).add_down(&self.high.scaled(-1))
        } else {
            R::exactly(0.0)
        };
        least(greatest(guess, self.low.clone()), self.high.clone())
    }

    pub(crate) fn centre(&self) -> Self {
        Self::point(&self.middle())
    }

    pub(crate) fn width(&self) -> R {
        self.high.add_up(&self.low.negated())
    }

    #[inline]
    pub(crate) fn abs(&self) -> Self {
        let inner = greatest(R::exactly(0.0), greatest(self.low.clone(), self.high.negated()));
        Self::new(inner, greatest(self.high.clone(), self.low.negated()))
    }

    /// From minus to plus the largest size in the interval.
    #[inline]
    pub(crate) fn either_sign(&self) -> Self {
        let size = self.abs().high;
        Self::new(size.negated(), size)
    }

    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self::new(least(self.low.clone(), other.low.clone()), greatest(self.high.clone(), other.high.clone()))
    }

    /// The overlap of two enclosures of the same numbers.
    pub(crate) fn narrowed(&self, other: &Self) -> Self {
        Self::new(greatest(self.low.clone(), other.low.clone()), least(self.high.clone(), other.high.clone()))
    }

    pub(crate) fn min(&self, other: &Self) -> Self {
        Self::new(least(self.low.clone(), other.low.clone()), least(self.high.clone(), other.high.clone()))
    }

    pub(crate) fn max(&self, other: &Self) -> Self {
        -(-self).min(&-other)
    }

    #[inline]
    pub(crate) fn square(&self) -> Self {
        let size = self.abs();
        Self::new(greatest(R::exactly(0.0), size.low.mul_down(&size.low)), size.high.mul_up(&size.high))
    }

    #[inline]
    fn over(&self, divisor: &Self) -> Self {
        match divisor.sign() {
            Some(1) => Self::new(
                self.low.div_down(if self.low.is_negative() { &divisor.low } else { &divisor.high }),
                self.high.div_up(if self.high.is_positive() { &divisor.low } else { &divisor.high }),
            ),
            Some(_) => (-self).over(&-divisor),
            None => Self::everything(),
        }
    }

    pub(crate) fn root(&self, index: u32) -> Self {
        if self.low.is_negative() { Self::everything() } else { self.rising(|x| x.root(index)) }
    }

    pub(crate) fn exp(&self) -> Self {
        self.rising(R::exp)
    }

    pub(crate) fn atan(&self) -> Self {
        self.rising(R::atan)
    }

    fn rising(&self, function: impl Fn(&R) -> Self) -> Self {
        if self.low == self.high {
            function(&self.low)
        } else {
            Self::new(function(&self.low).low, function(&self.high).high)
        }
    }

    pub(crate) fn sin_cos(&self) -> (Self, Self) {
        R::sin_cos(self)
    }

    /// The sine and cosine of an angle plus this one, which must hold 0. It uses |sin t| ≤ |t| and cos t ≥ 1 − t²/2.
    #[inline]
    pub(crate) fn added_to(&self, angle: &(Self, Self)) -> (Self, Self) {
        Self::angle_sum(angle, self.either_sign(), Self::whole(1) - self.square() * Self::exactly(0.5))
    }

    /// The addition formulas, given the sines and cosines of two angles.
    #[inline(always)]
    pub(super) fn angle_sum((sin, cos): &(Self, Self), other_sin: Self, other_cos: Self) -> (Self, Self) {
        let unit = Self::unit();
        let (other_sin, other_cos) = (other_sin.narrowed(&unit), other_cos.narrowed(&unit));
        (
            (sin * &other_cos + cos * &other_sin).narrowed(&unit),
            (cos * other_cos - sin * other_sin).narrowed(&unit),
        )
    }

    /// The next whole number above the interval, if the interval holds none.
    pub(crate) fn ceiling(&self) -> Option<i64> {
        let guess = self.high.roughly().ceil();
        let agree = guess.abs() < 1e15 && R::exactly(guess - 1.0) < self.low && self.high < R::exactly(guess);
        agree.then_some(guess as i64)
    }
}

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
        Self::new(self.low.add_down(&other.low), self.high.add_up(&other.high))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let (Self { low: a, high: b }, Self { low: c, high: d }) = (self, other);
        if !c.is_negative() {
            Self::new(
                a.mul_down(if a.is_negative() { d } else { c }),
                b.mul_up(if b.is_negative() { c } else { d }),
            )
        } else if !d.is_positive() {
            Self::new(
                b.mul_down(if b.is_negative() { d } else { c }),
                a.mul_up(if a.is_negative() { c } else { d }),
            )
        } else {
            Self::new(least(a.mul_down(d), b.mul_down(c)), greatest(a.mul_up(c), b.mul_up(d)))
        }
    }

    #[inline(always)]
    fn times_plus(&self, x: &Self, c: &Self) -> Self {
        if x.low.is_negative() {
            return self.times(x).plus(c);
        }
        let Self { low, high } = self;
        Self::new(
            low.mul_add_down(if low.is_negative() { &x.high } else { &x.low }, &c.low),
            high.mul_add_up(if high.is_negative() { &x.low } else { &x.high }, &c.high),
        )
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        Self::new(self.high.negated(), self.low.negated())
    }
}

operators!([R: Real] Interval<R>);
operator!([R: Real] Interval<R>, Div, div, over);
