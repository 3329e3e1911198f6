//! Numerators and denominators as lists of factors, so that what two of them share can be found.

use std::sync::Arc;

use super::fault::Outcome;
use super::limits::{self, DELAYS, ORDER};
use super::meter::Meter;
use super::weight::FRACTION_BITS;
use crate::trusted::algebra::{Number, Poly, Quasi, Term};
use crate::trusted::arithmetic::Ring;

/// So many factors, terms or coefficients can be passed over for one unit of work.
pub(super) const ITEMS_PER_UNIT: u64 = 4;

/// scale·s^power·e^(−delay·s) times the factors, each scaled as the user wrote it.
#[derive(Clone)]
pub(super) struct Product {
    pub(super) scale: Number,
    pub(super) power: usize,
    pub(super) delay: Number,
    pub(super) factors: Vec<Arc<Quasi>>,
}

impl From<Number> for Product {
    fn from(scale: Number) -> Self {
        Self { scale, power: 0, delay: Number::ZERO, factors: Vec::new() }
    }
}

impl From<Quasi> for Product {
    /// Takes the powers of s out, and the delay if there is only one.
    fn from(function: Quasi) -> Self {
        let terms = function.terms();
        let Some(power) = terms.iter().map(|term| term.poly.order_at_zero()).min() else {
            return Number::ZERO.into();
        };
        let [only] = terms else {
            let lowered = |term: &Term| Term { delay: term.delay.clone(), poly: term.poly.lowered(power) };
            let factor = Quasi::new(terms.iter().map(lowered));
            return Self { scale: Number::ONE, power, delay: Number::ZERO, factors: vec![Arc::new(factor)] };
        };
        let delay = only.delay.clone();
        if only.poly.degree() == power {
            return Self { scale: only.poly.lead(), power, delay, factors: Vec::new() };
        }
        let factor = Quasi::from(only.poly.lowered(power));
        Self { scale: Number::ONE, power, delay, factors: vec![Arc::new(factor)] }
    }
}

impl Product {
    pub(super) fn is_constant(&self) -> bool {
        self.power == 0 && self.delay.is_zero() && self.factors.is_empty()
    }

    /// What it costs to copy the product.
    pub(super) fn weight(&self) -> u64 {
        let bits = self.scale.size() + self.delay.size();
        bits / FRACTION_BITS + self.factors.len() as u64 / ITEMS_PER_UNIT
    }

    pub(super) fn times(&self, other: &Self, meter: &mut Meter) -> Outcome<Self> {
        let scale = meter.multiply(&self.scale, &other.scale)?;
        if scale.is_zero() {
            return Ok(scale.into());
        }
        let delay =
            if other.delay.is_zero() { self.delay.clone() } else { meter.add(&self.delay, &other.delay)? };
        let power = self.power + other.power;
        let factors: Vec<_> = self.factors.iter().chain(&other.factors).cloned().collect();

        let terms: u64 = factors.iter().map(|factor| factor.terms().len() as u64).sum();
        meter.charge(terms / ITEMS_PER_UNIT)?;
        let degree_of_factors: usize = factors.iter().map(|factor| factor.degree()).sum();
        if power + degree_of_factors > ORDER {
            return Err(limits::order_too_high());
        }
        let delayed_factors = factors.iter().filter(|factor| factor.terms().len() > 1).count();
        if delayed_factors > DELAYS {
            return Err(limits::too_many_delays());
        }
        Ok(Self { scale, power, delay, factors })
    }

    pub(super) fn expanded(&self, meter: &mut Meter) -> Outcome<Quasi> {
        meter.charge(2 + self.power as u64 / ITEMS_PER_UNIT)?;
        let poly = Poly::monomial(self.power).scaled(&self.scale);
        let mut expanded = Quasi::new([Term { delay: self.delay.clone(), poly }]);
        for factor in &self.factors {
            expanded = meter.multiply_functions(&expanded, factor)?;
        }
        Ok(expanded)
    }
}
