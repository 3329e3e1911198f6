//! MPFR ends. MPFR rounds each result correctly in the direction asked for.
//!
//! Proof: docs/theory/arithmetic.md#intervals.

use std::cmp::Ordering;

use rug::float::{Constant, Round};
use rug::ops::AssignRound;
use rug::{Float, Rational};

use super::interval::Interval;
use super::real::Real;

/// Exponents are cut to this size, so that sums of a few cannot overflow.
const LARGEST_EXPONENT: i32 = 1 << 20;

fn rounded<T>(bits: u32, value: T, direction: Round) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    let (result, _) = Float::with_val_round(bits, value, direction);
    result
}

/// A result has the precision of its more precise argument.
fn result_bits(a: &Float, b: &Float) -> u32 {
    a.prec().max(b.prec())
}

/// A factor of zero gives zero even beside an infinity, where MPFR would give NaN.
fn product(a: &Float, b: &Float, direction: Round) -> Float {
    let bits = result_bits(a, b);
    if a.is_zero() || b.is_zero() {
        return Float::new(bits);
    }
    rounded(bits, a * b, direction)
}

/// The value rounded down, and the next number up unless that was exact.
fn around<T>(bits: u32, value: T) -> Interval<Float>
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    let (low, order) = Float::with_val_round(bits, value, Round::Down);
    let mut high = low.clone();
    if order != Ordering::Equal {
        high.next_up();
    }
    Interval::new(low, high)
}

impl Real for Float {
    fn exactly(value: f64) -> Self {
        Float::with_val(f64::MANTISSA_DIGITS, value)
    }

    fn carrying(self, bits: u32) -> Self {
        Float::with_val(bits.max(self.prec()), self)
    }

    fn bits(&self) -> u32 {
        self.prec()
    }

    fn enclose(value: &Rational, bits: u32) -> Interval<Self> {
        around(bits, value)
    }

    fn to_float(&self) -> Float {
        self.clone()
    }

    fn roughly(&self) -> f64 {
        self.to_f64()
    }

    fn exponent(&self) -> i32 {
        match self.get_exp() {
            Some(exponent) => exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT),
            None if self.is_zero() => -LARGEST_EXPONENT,
            None => LARGEST_EXPONENT,
        }
    }

    fn scaled(&self, by: i32) -> Self {
        self.clone() << by
    }

    fn is_positive(&self) -> bool {
        self.cmp0() == Some(Ordering::Greater)
    }

    fn is_negative(&self) -> bool {
        self.cmp0() == Some(Ordering::Less)
    }

    fn is_finite(&self) -> bool {
        Float::is_finite(self)
    }

    fn negated(&self) -> Self {
        -self.clone()
    }

    fn add_down(&self, other: &Self) -> Self {
        rounded(result_bits(self, other), self + other, Round::Down)
    }

    fn add_up(&self, other: &Self) -> Self {
        rounded(result_bits(self, other), self + other, Round::Up)
    }

    fn mul_down(&self, other: &Self) -> Self {
        product(self, other, Round::Down)
    }

    fn mul_up(&self, other: &Self) -> Self {
        product(self, other, Round::Up)
    }

    fn div_down(&self, other: &Self) -> Self {
        rounded(result_bits(self, other), self / other, Round::Down)
    }

    fn pi(bits: u32) -> Interval<Self> {
        around(bits, Constant::Pi)
    }

    fn root(&self, index: u32) -> Interval<Self> {
        around(self.prec(), self.root_ref(index))
    }

    fn exp(&self) -> Interval<Self> {
        around(self.prec(), self.exp_ref())
    }

    fn atan(&self) -> Interval<Self> {
        around(self.prec(), self.atan_ref())
    }

    fn sin_cos(x: &Interval<Self>) -> (Interval<Self>, Interval<Self>) {
        let middle = x.middle();
        // The work grows with the exponent, and such an argument has no digit left of its phase.
        if middle.exponent() > middle.prec() as i32 {
            return (Interval::unit(), Interval::unit());
        }
        let sin = around(middle.prec(), middle.sin_ref());
        let cos = around(middle.prec(), middle.cos_ref());
        // The middle is in x, so the offset holds 0.
        let offset = x - Interval::point(&middle);
        offset.added_to(&(sin, cos))
    }
}
