//! Exact arithmetic on functions of z.
//!
//! A function of z is a [`Fraction`] whose polynomials are in z and whose delays count samples. It is kept in one
//! form, so that 1 − z⁻¹ and z − 1 are seen to share their root: each power of z is in the numerator's delay, which
//! may be negative, and a factor is one polynomial unless its powers lie far apart.

use rug::Integer;

use super::cancel::{Cancelled, cancelled};
use super::checks::Sign;
use super::fault::{Fault, Outcome};
use super::fraction::Fraction;
use super::limits::{self, SAMPLES};
use super::meter::{Meter, bounded_function};
use super::product::Product;
use super::weight::total_weight;
use crate::trusted::algebra::{Number, Poly, Quasi, Term};
use crate::trusted::model::{Lagged, Pulse};

/// Powers of z that lie no further apart than this go into one polynomial.
const NEAR: i64 = 64;

#[derive(Clone)]
pub(super) struct InZ(Fraction);

impl InZ {
    pub(super) fn one() -> Self {
        Self(Number::ONE.into())
    }

    pub(super) fn z() -> Self {
        Self(Product { delay: -Number::ONE, ..Number::ONE.into() }.into())
    }

    /// Reads a fraction's variable as z, and its delays as samples.
    pub(super) fn new(fraction: &Fraction, meter: &mut Meter) -> Outcome<Self> {
        let mut above = in_one_form(&fraction.above, meter)?;
        let mut below = in_one_form(&fraction.below, meter)?;
        meter.check_divisor(&below.scale)?;
        above.delay = meter.subtract(&above.delay, &below.delay)?;
        below.delay = Number::ZERO;
        samples(&above.delay)?;
        Ok(Self(Fraction { above, below }))
    }

    pub(super) fn fraction(&self) -> &Fraction {
        &self.0
    }

    pub(super) fn plus(&self, other: &Self, meter: &mut Meter) -> Outcome<Self> {
        self.check_what_is_shared(other, meter)?;
        Self::new(&self.0.plus(&other.0, meter)?, meter)
    }

    pub(super) fn times(&self, other: &Self, meter: &mut Meter) -> Outcome<Self> {
        Self::new(&self.0.times(&other.0, meter)?, meter)
    }

    pub(super) fn over(&self, other: &Self, meter: &mut Meter) -> Outcome<Self> {
        self.check_what_is_shared(other, meter)?;
        Self::new(&self.0.over(&other.0, meter)?, meter)
    }

    pub(super) fn power(&self, exponent: &Integer, meter: &mut Meter) -> Outcome<Self> {
        Self::new(&self.0.power(exponent, meter)?, meter)
    }

    /// Refuses two denominators that may share more than algebra finds. A root would then be counted twice.
    fn check_what_is_shared(&self, other: &Self, meter: &mut Meter) -> Outcome<()> {
        let earlier_doubts = meter.doubts.len();
        let Cancelled { left, right, .. } = cancelled(&self.0.below, &other.0.below, meter)?;
        // What `cancelled` knows of factors with delays holds only for functions of s.
        let both_have_roots = !left.factors.is_empty() && !right.factors.is_empty();
        let has_a_long_lag = left.factors.iter().chain(&right.factors).any(|it| it.terms().len() > 1);
        if meter.doubts.len() > earlier_doubts || (both_have_roots && has_a_long_lag) {
            return Err(Fault::new("it cannot be told whether these denominators in z share a factor")
                .help("write this as one numerator over one denominator"));
        }
        Ok(())
    }

    /// Multiplied out, but for its lags.
    pub(super) fn pulse(&self, meter: &mut Meter) -> Outcome<Pulse> {
        let above = self.0.above.expanded(meter)?;
        let below = self.0.below.expanded(meter)?;
        meter.keeps_its_terms(&above)?;
        meter.keeps_its_terms(&below)?;
        let least = least_lag(above.terms().iter().chain(below.terms()))?;
        let pulse = Pulse { numerator: lagged(&above, least)?, denominator: lagged(&below, least)? };
        // The newest sample is solved for by dividing by this.
        let lead = Lagged::by_power(&pulse.denominator).pop_last().map_or(Number::ZERO, |(_, lead)| lead);
        meter.check(&lead, Sign::NotZero, "the first coefficient of the denominator")?;
        Ok(pulse)
    }
}

/// How many samples ahead of its input the output is. Zero is ahead of nothing.
pub(super) fn samples_ahead(pulse: &Pulse) -> Option<i64> {
    let (above, _) = Lagged::by_power(&pulse.numerator).pop_last()?;
    let (below, _) = Lagged::by_power(&pulse.denominator).pop_last()?;
    Some(above - below)
}

fn in_one_form(product: &Product, meter: &mut Meter) -> Outcome<Product> {
    let mut result = Product { factors: Vec::new(), ..product.clone() };
    for factor in &product.factors {
        let mut own = Product { factors: vec![factor.clone()], ..Number::ONE.into() };
        if factor.polynomial().is_none() {
            meter.charge(total_weight(factor))?;
            own = gathered(factor)?;
        }
        result = result.times(&own, meter)?;
    }
    result.delay = meter.subtract(&result.delay, &Number::Whole(result.power as i32))?;
    result.power = 0;
    Ok(result)
}

/// The same sum, with near powers in one polynomial and with the lag of its first term taken out.
fn gathered(sum: &Quasi) -> Outcome<Product> {
    let least = least_lag(sum.terms().iter())?;
    let mut powers = Lagged::by_power(&lagged(sum, least)?);
    let mut terms = Vec::new();
    while let Some((&highest, _)) = powers.last_key_value() {
        let near = powers.split_off(&(highest - NEAR));
        let lowest = near.first_key_value().map_or(highest, |(power, _)| *power);
        let coefficients = (lowest..=highest).map(|power| near.get(&power).cloned().unwrap_or(Number::ZERO));
        let delay = Number::Whole((least - lowest) as i32);
        terms.push(Term { delay, poly: Poly::new(coefficients.collect()) });
    }
    let Some(first) = terms.first() else { return Ok(Number::ZERO.into()) };
    let delay = first.delay.clone();
    let factor = bounded_function(Quasi::new(terms).delayed(&-&delay))?;
    Ok(Product { delay, ..factor.into() })
}

fn least_lag<'t>(terms: impl Iterator<Item = &'t Term>) -> Outcome<i64> {
    let mut lags = Vec::new();
    for term in terms {
        lags.push(samples(&term.delay)?);
    }
    Ok(lags.into_iter().min().unwrap_or(0))
}

/// The terms of sum·z^least, where no term has a lag below `least`.
fn lagged(sum: &Quasi, least: i64) -> Outcome<Vec<Lagged>> {
    let mut terms = Vec::new();
    for Term { delay, poly } in sum.terms() {
        let lag = samples(delay)? - least;
        terms.push(Lagged { lag: lag as u32, poly: poly.clone() });
    }
    Ok(terms)
}

/// A whole number of samples, within the limit.
fn samples(lag: &Number) -> Outcome<i64> {
    if let Some(whole) = lag.integer()
        && let Some(samples) = whole.to_i32()
        && samples.unsigned_abs() <= SAMPLES
    {
        return Ok(samples.into());
    }
    Err(limits::too_many_samples())
}
