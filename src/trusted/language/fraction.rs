//! Sums, products and quotients of transfer functions, which cancel only what the language says they do.

use rug::Integer;

use super::checks::Sign;
use super::fault::Outcome;
use super::product::Product;
use super::work::{Work, bounded_function, total_weight};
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
        let plain = self.above.is_constant() && self.below.is_constant() && self.below.scale == Number::ONE;
        plain.then_some(&self.above.scale)
    }

    pub(super) fn negated(mut self) -> Self {
        self.above.scale = -self.above.scale;
        self
    }

    /// The sum over the least common denominator.
    pub(super) fn plus(&self, other: &Self, work: &mut Work) -> Outcome<Self> {
        if let Some((a, b)) = self.constant().zip(other.constant()) {
            return Ok(work.add(a, b)?.into());
        }
        let (mine, theirs) = self.below.unshared(&other.below, work)?;
        let left = self.above.times(&theirs, work)?.expanded(work)?;
        let right = other.above.times(&mine, work)?.expanded(work)?;
        Ok(Self { above: work.add_functions(&left, &right)?.into(), below: self.below.times(&theirs, work)? })
    }

    pub(super) fn times(&self, other: &Self, work: &mut Work) -> Outcome<Self> {
        if let Some((a, b)) = self.constant().zip(other.constant()) {
            return Ok(work.multiply(a, b)?.into());
        }
        Ok(Self {
            above: self.above.times(&other.above, work)?,
            below: self.below.times(&other.below, work)?,
        })
    }

    /// The quotient, without what the two denominators share.
    pub(super) fn over(&self, other: &Self, work: &mut Work) -> Outcome<Self> {
        if let Some(number) = other.constant() {
            let mut quotient = self.clone();
            quotient.above.scale = work.divide(&self.above.scale, number)?;
            return Ok(quotient);
        }
        work.divisor(&other.above.scale)?;
        for factor in &other.above.factors {
            work.charge(total_weight(factor) / 4)?;
            work.keeps_its_terms(factor)?;
        }
        let (mine, theirs) = self.below.unshared(&other.below, work)?;
        Ok(Self { above: self.above.times(&theirs, work)?, below: mine.times(&other.above, work)? })
    }

    pub(super) fn power(&self, exponent: &Integer, work: &mut Work) -> Outcome<Self> {
        let one = Self::from(Number::ONE);
        let base = if *exponent < 0 { one.over(self, work)? } else { self.clone() };
        let (size, mut result) = (exponent.as_abs(), one);
        for bit in (0..size.significant_bits()).rev() {
            result = result.times(&result, work)?;
            if size.get_bit(bit) {
                result = result.times(&base, work)?;
            }
        }
        Ok(result)
    }

    /// Multiplied out, with the denominator's shortest delay at 0.
    pub(super) fn transfer(&self, work: &mut Work) -> Outcome<Transfer> {
        let (mut numerator, mut denominator) = (self.above.expanded(work)?, self.below.expanded(work)?);
        if denominator.part(&Number::ZERO).is_zero() {
            let back = -shortest_delay(&denominator, work)?;
            for function in [&mut numerator, &mut denominator] {
                *function = bounded_function(function.delayed(&back))?;
                for term in function.terms() {
                    work.check(&term.delay, Sign::NotNegative, "the delay that is left after dividing")
                        .map_err(|fault| {
                            fault.help("dividing by a delay predicts the future; multiply by it")
                        })?;
                }
            }
        }
        Ok(Transfer { numerator, denominator })
    }

    /// Multiplied out, if nothing but a constant and a delay stands below.
    pub(super) fn entire(&self, work: &mut Work) -> Outcome<Option<Quasi>> {
        let Transfer { numerator, denominator } = self.transfer(work)?;
        let Some(constant) = denominator.polynomial().filter(|poly| poly.degree() == 0) else {
            return Ok(None);
        };
        let inverse = Product::from(work.divide(&Number::ONE, &constant.lead())?).expanded(work)?;
        work.multiply_functions(&numerator, &inverse).map(Some)
    }
}

/// Among delays that symbols leave unordered, the first counts as the shortest.
fn shortest_delay(function: &Quasi, work: &mut Work) -> Outcome<Number> {
    let mut delays = function.terms().iter().map(|term| &term.delay);
    let mut shortest = delays.next().cloned().unwrap_or(Number::ZERO);
    for delay in delays {
        let gap = work.add(delay, &-&shortest)?;
        if work.sign(&gap)? == Some(-1) {
            shortest = delay.clone();
        }
    }
    Ok(shortest)
}
