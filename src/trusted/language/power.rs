//! Exact powers and exponentials of numbers.

use rug::Rational;

use super::checks::Sign;
use super::fault::{Fault, Outcome};
use super::limits;
use super::work::{Work, bounded, weight};
use crate::trusted::algebra::{Number, enclose_f64};
use crate::trusted::arithmetic::Ring;

/// A root of a higher index is taken as a root of roots, whose powers stay small.
const LARGEST_INDEX: u32 = 1000;
/// Each root of a root takes three decimals of the exponent.
const ROOTS_OF_ROOTS: usize = 8;
/// Above the natural logarithm of the largest number.
const LARGEST_LOGARITHM: f64 = 2400.0;

impl Work {
    pub(super) fn power(&mut self, base: &Number, exponent: &Rational) -> Outcome<Number> {
        if *exponent < 0 && (exponent.is_integer() || base.is_zero()) {
            let inverse = self.divide(&Number::ONE, base)?;
            return self.power(&inverse, &Rational::from(-exponent));
        }
        if !exponent.is_integer() {
            self.check(base, Sign::NotNegative, "a number under a root or a fractional power")?;
            let (fraction, whole) = exponent.clone().fract_floor(rug::Integer::new());
            let (whole, fraction) =
                (self.power(base, &whole.into())?, self.fractional_power(base, fraction)?);
            return self.multiply(&whole, &fraction);
        }
        let mut result = Number::ONE;
        for bit in (0..exponent.numer().significant_bits()).rev() {
            result = self.multiply(&result, &result)?;
            if exponent.numer().get_bit(bit) {
                result = self.multiply(&result, base)?;
            }
            self.in_range(&result)?;
        }
        Ok(result)
    }

    /// For an exponent between 0 and 1.
    fn fractional_power(&mut self, base: &Number, mut exponent: Rational) -> Outcome<Number> {
        let (mut root, mut result) = (base.clone(), Number::ONE);
        for _ in 0..ROOTS_OF_ROOTS {
            let index = exponent.denom().to_u32().map_or(LARGEST_INDEX, |index| index.min(LARGEST_INDEX));
            self.charge(weight(&root).saturating_mul(4))?;
            root = bounded(root.root(index))?;
            let (rest, whole) = (exponent * index).fract_floor(rug::Integer::new());
            let factor = self.power(&root, &whole.into())?;
            result = self.multiply(&result, &factor)?;
            if rest == 0 {
                return Ok(result);
            }
            exponent = rest;
        }
        Err(Fault::new("this exponent is beyond the limit of 24 decimals").help("round it"))
    }

    pub(super) fn exp(&mut self, exponent: &Number) -> Outcome<Number> {
        self.charge(weight(exponent).saturating_mul(4))?;
        if enclose_f64(exponent).abs().low > LARGEST_LOGARITHM {
            return Err(limits::out_of_range());
        }
        bounded(exponent.exp())
    }
}
