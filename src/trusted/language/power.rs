//! Exact powers and exponentials of numbers.

use rug::{Integer, Rational};

use super::checks::Sign;
use super::fault::{Fault, Outcome};
use super::limits;
use super::meter::{Meter, bounded};
use super::weight::evaluation_cost;
use crate::trusted::algebra::{Number, enclose_f64};
use crate::trusted::arithmetic::Ring;

/// A root of a higher index is taken as a root of roots, whose powers stay small.
const LARGEST_INDEX: u32 = 1000;
/// Each root of a root takes three decimals of the exponent.
const ROOTS_OF_ROOTS: usize = 8;
/// Above the natural logarithm of the largest number.
const LARGEST_LOGARITHM: f64 = 2400.0;

impl Meter {
    pub(super) fn power(&mut self, base: &Number, exponent: &Rational) -> Outcome<Number> {
        // b^−x = (1/b)^x. A base of zero comes here to be refused as a divisor.
        if *exponent < 0 && (exponent.is_integer() || base.is_zero()) {
            let inverse = self.divide(&Number::ONE, base)?;
            return self.power(&inverse, &Rational::from(-exponent));
        }
        if exponent.is_integer() {
            return self.natural_power(base, exponent.numer());
        }
        // b^x = b^⌊x⌋ · b^(x − ⌊x⌋)
        self.check(base, Sign::NotNegative, "a number under a root or a fractional power")?;
        let (fraction, whole) = exponent.clone().fract_floor(Integer::new());
        let whole_power = self.power(base, &whole.into())?;
        let fractional_power = self.fractional_power(base, fraction)?;
        self.multiply(&whole_power, &fractional_power)
    }

    /// By squaring, for an exponent that is not negative.
    fn natural_power(&mut self, base: &Number, exponent: &Integer) -> Outcome<Number> {
        let mut result = Number::ONE;
        for bit in (0..exponent.significant_bits()).rev() {
            result = self.multiply(&result, &result)?;
            if exponent.get_bit(bit) {
                result = self.multiply(&result, base)?;
            }
            self.check_magnitude(&result)?;
        }
        Ok(result)
    }

    /// For an exponent between 0 and 1.
    fn fractional_power(&mut self, base: &Number, mut exponent: Rational) -> Outcome<Number> {
        // The answer is always result·root^exponent.
        let mut result = Number::ONE;
        let mut root = base.clone();
        for _ in 0..ROOTS_OF_ROOTS {
            // With r the n-th root of b: b^x = r^⌊nx⌋ · r^(nx − ⌊nx⌋).
            let index = exponent.denom().to_u32().unwrap_or(LARGEST_INDEX).min(LARGEST_INDEX);
            self.charge(evaluation_cost(&root))?;
            root = bounded(root.root(index))?;
            let (rest, whole) = (exponent * index).fract_floor(Integer::new());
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
        self.charge(evaluation_cost(exponent))?;
        if enclose_f64(exponent).abs().low > LARGEST_LOGARITHM {
            return Err(limits::out_of_range());
        }
        bounded(exponent.exp())
    }
}
