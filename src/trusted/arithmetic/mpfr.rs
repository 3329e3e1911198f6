//! MPFR ends. MPFR rounds each result correctly in the direction asked for.

use std::cmp::Ordering;

use rug::float::{Constant, Round};
use rug::ops::AssignRound;
use rug::{Float, Rational};

use super::interval::Interval;
use super::real::Real;

fn down<T>(bits: u32, value: T) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(bits, value, Round::Down).0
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
        self.get_exp().unwrap_or(if self.is_zero() { -1 << 20 } else { 1 << 20 }).clamp(-1 << 20, 1 << 20)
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
        down(self.prec().max(other.prec()), self + other)
    }

    fn add_up(&self, other: &Self) -> Self {
        Float::with_val_round(self.prec().max(other.prec()), self + other, Round::Up).0
    }

    fn mul_down(&self, other: &Self) -> Self {
        let bits = self.prec().max(other.prec());
        if self.is_zero() || other.is_zero() { Float::new(bits) } else { down(bits, self * other) }
    }

    fn mul_up(&self, other: &Self) -> Self {
        let bits = self.prec().max(other.prec());
        if self.is_zero() || other.is_zero() {
            Float::new(bits)
        } else {
            Float::with_val_round(bits, self * other, Round::Up).0
        }
    }

    fn div_down(&self, other: &Self) -> Self {
        down(self.prec().max(other.prec()), self / other)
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
        let at_the_middle =
            (around(middle.prec(), middle.sin_ref()), around(middle.prec(), middle.cos_ref()));
        (x - Interval::point(&middle)).added_to(&at_the_middle)
    }
}
