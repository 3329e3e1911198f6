//! Arithmetic on numbers: exact if the arguments are, and else in `f64` intervals.
//!
//! Proof: docs/theory/arithmetic.md#numbers-of-the-model.

use std::sync::Arc;

use rug::{Integer, Rational};

use super::enclosure::enclose_f64;
use super::formula::{Atom, Formula};
use super::number::{Number, UNLABELLED};
use crate::trusted::arithmetic::{Interval, Ring, operators};

impl Ring for Number {
    fn whole(value: i32) -> Self {
        Number::Whole(value)
    }

    fn is_zero(&self) -> bool {
        matches!(self, Number::Whole(0))
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Number::Whole(0), x) | (x, Number::Whole(0)) => x.clone(),
            (Number::Within(a, label), Number::Within(b, other_label)) => {
                let are_opposite = *label != UNLABELLED && *label == -other_label;
                if are_opposite { Number::ZERO } else { Number::Within(a + b, UNLABELLED) }
            }
            (Number::Whole(a), Number::Whole(b)) => Number::of_long(i64::from(*a) + i64::from(*b)),
            // The arms above are short cuts. This one is right for any two numbers.
            _ => self.binary(other, |a, b| a + b, Formula::plus, Ring::plus),
        }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Number::Whole(0), _) | (_, Number::Whole(0)) => Number::ZERO,
            (Number::Within(a, _), Number::Within(b, _)) => Number::Within(a * b, UNLABELLED),
            (Number::Whole(1), x) | (x, Number::Whole(1)) => x.clone(),
            (Number::Whole(a), Number::Whole(b)) => Number::of_long(i64::from(*a) * i64::from(*b)),
            // As in `plus`.
            _ => self.binary(other, |a, b| a * b, Formula::times, Ring::times),
        }
    }

    #[inline]
    fn times_plus(&self, x: &Self, c: &Self) -> Self {
        match (self, x, c) {
            (Number::Within(a, _), Number::Within(x, _), Number::Within(c, _)) => {
                Number::Within(a * x + c, UNLABELLED)
            }
            (Number::Within(a, _), Number::Within(x, _), Number::Whole(0)) => {
                Number::Within(a * x, UNLABELLED)
            }
            // As in `plus`.
            _ => self.times(x).plus(c),
        }
    }

    #[inline]
    fn negated(&self) -> Self {
        match self {
            Number::Whole(whole) => Number::of_long(-i64::from(*whole)),
            Number::Ratio(ratio) => Rational::from(-ratio).into(),
            Number::Formula(formula) => formula.negated().into(),
            Number::Within(range, label) => Number::Within(-range, -label),
        }
    }
}

operators!([] Number);

impl Number {
    /// The reciprocal, unless the number is plainly zero.
    pub(crate) fn inverse(&self) -> Option<Self> {
        if self.is_zero() {
            return None;
        }
        if let Number::Whole(1 | -1) = self {
            return Some(self.clone());
        }
        Some(self.unary(Formula::inverse, |x| Interval::whole(1) / x))
    }

    /// The quotient, unless the divisor is plainly zero.
    pub(crate) fn over(&self, divisor: &Self) -> Option<Self> {
        Some(self * divisor.inverse()?)
    }

    pub(crate) fn exp(&self) -> Self {
        self.unary(Formula::exp, Interval::exp)
    }

    pub(crate) fn cos(&self) -> Self {
        let exact = |x: &Formula| Formula::atom(Atom::Cos(Arc::new(x.clone())), 1);
        self.unary(exact, |x| {
            let (_, cos) = x.sin_cos();
            cos
        })
    }

    pub(crate) fn sin(&self) -> Self {
        let exact = |x: &Formula| Formula::atom(Atom::Sin(Arc::new(x.clone())), 1);
        self.unary(exact, |x| {
            let (sin, _) = x.sin_cos();
            sin
        })
    }

    /// The positive root of a number that is not negative.
    pub(crate) fn root(&self, index: u32) -> Self {
        if let Some(value) = self.rational()
            && value >= 0
            && let Some(numerator) = whole_root(value.numer(), index)
            && let Some(denominator) = whole_root(value.denom(), index)
        {
            return Rational::from((numerator, denominator)).into();
        }
        let exact = |x: &Formula| Formula::atom(Atom::Root(Arc::new(x.clone()), index), 1);
        self.unary(exact, |x| x.root(index))
    }

    /// One function, given for formulas and for intervals, in the first form that suits the number.
    fn unary(
        &self,
        exact: impl Fn(&Formula) -> Formula,
        enclosed: impl Fn(&Interval<f64>) -> Interval<f64>,
    ) -> Self {
        match self.formula() {
            Some(formula) => exact(&formula).into(),
            None => Number::Within(enclosed(&enclose_f64(self)), UNLABELLED),
        }
    }

    /// One operation, given for rationals, formulas and intervals, in the first form that suits both numbers.
    #[inline(never)]
    fn binary(
        &self,
        other: &Self,
        rational: impl Fn(Rational, Rational) -> Rational,
        exact: impl Fn(&Formula, &Formula) -> Formula,
        enclosed: impl Fn(&Interval<f64>, &Interval<f64>) -> Interval<f64>,
    ) -> Self {
        if self.is_exact() && other.is_exact() {
            if let Some(a) = self.rational()
                && let Some(b) = other.rational()
            {
                return rational(a, b).into();
            }
            if let Some(a) = self.formula()
                && let Some(b) = other.formula()
            {
                return exact(&a, &b).into();
            }
        }
        let range = enclosed(&enclose_f64(self), &enclose_f64(other));
        Number::Within(range, UNLABELLED)
    }
}

/// The root of a whole number that is not negative, if it is whole too.
fn whole_root(whole: &Integer, index: u32) -> Option<Integer> {
    let (root, remainder) = whole.clone().root_rem(Integer::new(), index);
    if remainder == 0 { Some(root) } else { None }
}
