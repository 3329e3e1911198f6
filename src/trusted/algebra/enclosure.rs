//! Enclosures and signs of numbers.

use rug::Float;

use super::number::Number;
use super::recipe::Recipe;
use crate::trusted::arithmetic::{Interval, Real};

/// The precisions at which the sign of a formula is sought after `f64`. The last is the highest of any check.
const SIGN_BITS: [u32; 2] = [256, 4096];

impl<R: Real> Recipe<R> {
    /// A symbol that is not listed stands for any real number.
    pub(crate) fn new(number: &Number, symbols: &[String], bits: u32) -> Self {
        match number {
            Number::Formula(formula) => Self::of_formula(formula, symbols, bits),
            Number::Whole(_) | Number::Ratio(_) | Number::Within(..) => Recipe::Known(enclose(number, bits)),
        }
    }
}

/// An interval that holds the number, for every value of its symbols.
///
/// Proof: docs/theory/arithmetic.md#numbers-of-the-model.
#[inline]
pub(crate) fn enclose<R: Real>(number: &Number, bits: u32) -> Interval<R> {
    let carry = |end: f64| R::exactly(end).carrying(bits);
    match number {
        Number::Whole(whole) => Interval::point(&carry(f64::from(*whole))),
        Number::Within(range, _) => Interval::new(carry(range.low), carry(range.high)),
        Number::Ratio(ratio) => R::enclose(ratio, bits),
        Number::Formula(formula) => Recipe::of_formula(formula, &[], bits).at(&[]),
    }
}

#[inline]
pub(crate) fn enclose_f64(number: &Number) -> Interval<f64> {
    enclose(number, f64::MANTISSA_DIGITS)
}

/// 1, −1 or 0, unless the number has symbols or cannot be told from zero.
///
/// Proof: docs/theory/arithmetic.md#numbers-of-the-model.
pub(crate) fn sign_of(number: &Number) -> Option<i32> {
    match number {
        Number::Whole(whole) => Some(whole.signum()),
        Number::Ratio(ratio) => Some(ratio.cmp0() as i32),
        Number::Within(range, _) => range.sign(),
        Number::Formula(_) => sign_of_formula(number),
    }
}

fn sign_of_formula(number: &Number) -> Option<i32> {
    if number.is_symbolic() {
        return None;
    }
    if let Some(sign) = enclose_f64(number).sign() {
        return Some(sign);
    }
    for bits in SIGN_BITS {
        if let Some(sign) = enclose::<Float>(number, bits).sign() {
            return Some(sign);
        }
    }
    None
}
