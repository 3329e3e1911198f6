//! The coefficients of a loop.

use std::borrow::Cow;
use std::sync::Arc;

use rug::{Integer, Rational};

use super::formula::{self, Atom, Formula};
use crate::trusted::arithmetic::{self, Interval, Ring};

/// The label of a [`Number::Within`] that is not known to equal any other number.
pub(super) const UNLABELLED: i32 = 0;

/// The bits of an interval's two ends.
const INTERVAL_SIZE: u64 = 128;
/// A step on machine words or `f64` intervals: a product and a sum.
const WORD_COST: u64 = 2;
/// A step on the smallest fractions, which is mostly allocation.
const RATIO_COST: u64 = 50;
/// A step on the smallest formulas, which builds a map as well.
const FORMULA_COST: u64 = 100;

/// A polynomial whose coefficients are [`Number`]s, unless another ring is named.
pub(crate) type Poly<T = Number> = arithmetic::Poly<T>;

/// A real number: exact wherever it can be.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    /// Small whole numbers, zero above all, need no allocation.
    Whole(i32),
    Ratio(Rational),
    Formula(Arc<Formula>),
    /// Some number in the interval: what is proved with it holds for each of them.
    ///
    /// A label other than 0 says which number it is, and its negative has the negative label. That is
    /// how a delay less itself comes to exactly zero.
    Within(Interval<f64>, i32),
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        match value.numer().to_i32() {
            Some(whole) if value.is_integer() => Number::Whole(whole),
            _ => Number::Ratio(value),
        }
    }
}

impl From<Formula> for Number {
    fn from(formula: Formula) -> Self {
        match formula.rational() {
            Some(value) => Number::from(value),
            None => Number::Formula(Arc::new(formula)),
        }
    }
}

impl Number {
    pub(crate) const ZERO: Number = Number::Whole(0);
    pub(crate) const ONE: Number = Number::Whole(1);

    pub(super) fn of_long(whole: i64) -> Self {
        match i32::try_from(whole) {
            Ok(small) => Number::Whole(small),
            Err(_) => Number::Ratio(whole.into()),
        }
    }

    pub(crate) fn fraction(numerator: i32, denominator: i32) -> Self {
        Rational::from((numerator, denominator)).into()
    }

    /// Some number in the interval, with a label as [`Number::Within`] describes.
    pub(crate) fn within(range: Interval<f64>, label: i32) -> Self {
        if range.is_zero() { Number::ZERO } else { Number::Within(range, label) }
    }

    pub(crate) fn pi() -> Self {
        Formula::atom(Atom::Pi, 1).into()
    }

    pub(crate) fn symbol(name: &str) -> Self {
        Formula::atom(Atom::Symbol(name.into()), 1).into()
    }

    pub(crate) fn rational(&self) -> Option<Rational> {
        match self {
            Number::Whole(whole) => Some(Rational::from(*whole)),
            Number::Ratio(ratio) => Some(ratio.clone()),
            Number::Formula(_) | Number::Within(..) => None,
        }
    }

    pub(crate) fn integer(&self) -> Option<Cow<'_, Integer>> {
        match self {
            Number::Whole(whole) => Some(Cow::Owned(Integer::from(*whole))),
            Number::Ratio(ratio) if ratio.is_integer() => Some(Cow::Borrowed(ratio.numer())),
            Number::Ratio(_) | Number::Formula(_) | Number::Within(..) => None,
        }
    }

    /// The number as a formula, unless it is only known to lie in an interval.
    pub(crate) fn formula(&self) -> Option<Arc<Formula>> {
        match self {
            Number::Formula(formula) => Some(formula.clone()),
            Number::Whole(whole) => Some(Arc::new(Formula::constant(Rational::from(*whole)))),
            Number::Ratio(ratio) => Some(Arc::new(Formula::constant(ratio.clone()))),
            Number::Within(..) => None,
        }
    }

    pub(crate) fn is_exact(&self) -> bool {
        match self {
            Number::Whole(_) | Number::Ratio(_) | Number::Formula(_) => true,
            Number::Within(..) => false,
        }
    }

    /// Whether the number depends on a symbol whose name is `wanted`.
    pub(crate) fn mentions(&self, wanted: &impl Fn(&str) -> bool) -> bool {
        match self {
            Number::Formula(formula) => formula.mentions(wanted),
            Number::Whole(_) | Number::Ratio(_) | Number::Within(..) => false,
        }
    }

    /// Whether the number depends on any symbol.
    pub(super) fn is_symbolic(&self) -> bool {
        self.mentions(&|_| true)
    }

    /// Roughly the bits that it takes to write the number down.
    pub(crate) fn size(&self) -> u64 {
        match self {
            Number::Whole(whole) => {
                let digits = u32::BITS - whole.unsigned_abs().leading_zeros();
                // As for a fraction, the denominator 1 takes a bit too.
                u64::from(digits + 1)
            }
            Number::Ratio(ratio) => formula::bits(ratio),
            Number::Formula(formula) => formula.size(),
            Number::Within(..) => INTERVAL_SIZE,
        }
    }

    /// Roughly what one step of arithmetic with the number costs, in operations on `f64` intervals.
    pub(crate) fn cost(&self) -> u64 {
        match self {
            Number::Whole(_) | Number::Within(..) => WORD_COST,
            Number::Ratio(_) => {
                // Copying grows with the length, and bringing to lowest terms with its square.
                let copying = self.size() / 8;
                let reducing = (self.size() / 128).pow(2);
                RATIO_COST + copying + reducing
            }
            Number::Formula(_) => FORMULA_COST + self.size() / 2,
        }
    }
}

/// Whether two numbers are known to be equal. Equal intervals may well hold different numbers.
pub(crate) fn same(a: &Number, b: &Number) -> bool {
    let names_one_number = match a {
        Number::Whole(_) | Number::Ratio(_) | Number::Formula(_) => true,
        Number::Within(_, label) => *label != UNLABELLED,
    };
    names_one_number && a == b
}
