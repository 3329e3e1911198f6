//! Sums, products and quotients of transfer functions, which cancel only what the language says they do.

use rug::Integer;

use super::cancel::{Cancelled, cancelled};
use super::checks::Sign;
use super::fault::Outcome;
use super::meter::{Meter, bounded_function};
use super::product::{ITEMS_PER_UNIT, Product};
use super::weight::total_weight;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Transfer;

/// A transfer function. A number is one with a constant above and 1 below.
#[derive(Clone)]
pub(super) struct Fraction {
    pub(super) above: Product,
    pub(super) below: Product,
}

impl<T: Into<Product>> From<T> for Fraction {
    fn from(above: T) -> Self {
        Self { above: above.into(), below: Number::ONE.into() }
    }
}

impl Fraction {
    fn constant(&self) -> Option<&Number> {
        let is_number =
            self.above.is_constant() && self.below.is_constant() && self.below.scale == Number::ONE;
        if is_number { Some(&self.above.scale) } else { None }
    }

    /// What it costs to copy the fraction.
    pub(super) fn weight(&self) -> u64 {
        1 + self.above.weight() + self.below.weight()
    }

    pub(super) fn negated(mut self) -> Self {
        self.above.scale = -self.above.scale;
        self
    }

    /// The sum over the least common denominator.
    pub(super) fn plus(&self, other: &Self, meter: &mut Meter) -> Outcome<Self> {
        if let (Some(a), Some(b)) = (self.constant(), other.constant()) {
            return Ok(meter.add(a, b)?.into());
        }
        // a/(g·p) + b/(g·q) = (a·q + b·p)/(g·p·q)
        let Cancelled { left: p, right: q, .. } = cancelled(&self.below, &other.below, meter)?;
        let left = self.above.times(&q, meter)?.expanded(meter)?;
        let right = other.above.times(&p, meter)?.expanded(meter)?;
        let above = meter.add_functions(&left, &right)?.into();
        let below = self.below.times(&q, meter)?;
        Ok(Self { above, below })
    }

    pub(super) fn times(&self, other: &Self, meter: &mut Meter) -> Outcome<Self> {
        if let (Some(a), Some(b)) = (self.constant(), other.constant()) {
            return Ok(meter.multiply(a, b)?.into());
        }
        let above = self.above.times(&other.above, meter)?;
        let below = self.below.times(&other.below, meter)?;
        Ok(Self { above, below })
    }

    /// The quotient, without what the two denominators share.
    pub(super) fn over(&self, other: &Self, meter: &mut Meter) -> Outcome<Self> {
        if let Some(number) = other.constant() {
            let mut quotient = self.clone();
            quotient.above.scale = meter.divide(&self.above.scale, number)?;
            return Ok(quotient);
        }
        meter.check_divisor(&other.above.scale)?;
        for factor in &other.above.factors {
            meter.charge(total_weight(factor) / ITEMS_PER_UNIT)?;
            meter.keeps_its_terms(factor)?;
        }
        // (a/(g·p)) / (b/(g·q)) = (a·q)/(p·b)
        let Cancelled { left: p, right: q, .. } = cancelled(&self.below, &other.below, meter)?;
        let above = self.above.times(&q, meter)?;
        let below = p.times(&other.above, meter)?;
        Ok(Self { above, below })
    }

    /// By squaring.
    pub(super) fn power(&self, exponent: &Integer, meter: &mut Meter) -> Outcome<Self> {
        let one = Self::from(Number::ONE);
        let base = if *exponent < 0 { one.over(self, meter)? } else { self.clone() };
        let size = exponent.as_abs();
        let mut result = one;
        for bit in (0..size.significant_bits()).rev() {
            result = result.times(&result, meter)?;
            if size.get_bit(bit) {
                result = result.times(&base, meter)?;
            }
        }
        Ok(result)
    }

    /// Multiplied out, with the denominator's shortest delay at 0.
    pub(super) fn transfer(&self, meter: &mut Meter) -> Outcome<Transfer> {
        let mut numerator = self.above.expanded(meter)?;
        let mut denominator = self.below.expanded(meter)?;
        if denominator.part(&Number::ZERO).is_zero() {
            let shift = -shortest_delay(&denominator, meter)?;
            numerator = with_delays_shifted(&numerator, &shift, meter)?;
            denominator = with_delays_shifted(&denominator, &shift, meter)?;
        }
        Ok(Transfer { numerator, denominator })
    }

    /// Multiplied out, if nothing but a constant and a delay stands below.
    pub(super) fn entire(&self, meter: &mut Meter) -> Outcome<Option<Quasi>> {
        let Transfer { numerator, denominator } = self.transfer(meter)?;
        let Some(below) = denominator.polynomial() else { return Ok(None) };
        if below.degree() > 0 {
            return Ok(None);
        }
        let inverse = meter.divide(&Number::ONE, &below.lead())?;
        let inverse = Product::from(inverse).expanded(meter)?;
        Ok(Some(meter.multiply_functions(&numerator, &inverse)?))
    }
}

/// The function with `shift` added to each delay, of which none may become negative.
fn with_delays_shifted(function: &Quasi, shift: &Number, meter: &mut Meter) -> Outcome<Quasi> {
    let shifted = bounded_function(function.delayed(shift))?;
    for term in shifted.terms() {
        meter
            .check(&term.delay, Sign::NotNegative, "the delay that is left after dividing")
            .map_err(|fault| fault.help("dividing by a delay predicts the future; multiply by it"))?;
    }
    Ok(shifted)
}

/// Among delays that symbols leave unordered, the first counts as the shortest.
fn shortest_delay(function: &Quasi, meter: &mut Meter) -> Outcome<Number> {
    let Some((first, others)) = function.terms().split_first() else { return Ok(Number::ZERO) };
    let mut shortest = &first.delay;
    for term in others {
        let gap = meter.subtract(&term.delay, shortest)?;
        if meter.sign(&gap)? == Some(-1) {
            shortest = &term.delay;
        }
    }
    Ok(shortest.clone())
}
