//! Numerators and denominators as lists of factors, so that what two of them share can be found.

use std::rc::Rc;

use super::checks::has_symbols;
use super::fault::Outcome;
use super::limits::{self, DELAYS, ORDER};
use super::work::{Work, total_weight, weight};
use crate::trusted::algebra::{Number, Poly, Quasi, Term};
use crate::trusted::arithmetic::Ring;

/// scale·s^power·e^(−delay·s) times the factors, each scaled as the user wrote it.
#[derive(Clone)]
pub(super) struct Product {
    pub(super) scale: Number,
    pub(super) power: usize,
    pub(super) delay: Number,
    pub(super) factors: Vec<Rc<Quasi>>,
}

impl From<Number> for Product {
    fn from(scale: Number) -> Self {
        Self { scale, power: 0, delay: Number::ZERO, factors: Vec::new() }
    }
}

impl From<Quasi> for Product {
    fn from(function: Quasi) -> Self {
        let Some(power) = function.terms().iter().map(|term| term.poly.order_at_zero()).min() else {
            return Number::ZERO.into();
        };
        let lowered = |term: &Term| Term { delay: term.delay.clone(), poly: term.poly.lowered(power) };
        let (scale, delay, factor) = match function.terms() {
            [only] if only.poly.degree() == power => (only.poly.lead(), only.delay.clone(), None),
            [only] => (Number::ONE, only.delay.clone(), Some(only.poly.lowered(power).into())),
            terms => (Number::ONE, Number::ZERO, Some(Quasi::new(terms.iter().map(lowered)))),
        };
        Self { scale, power, delay, factors: factor.into_iter().map(Rc::new).collect() }
    }
}

impl Product {
    pub(super) fn is_constant(&self) -> bool {
        self.power == 0 && self.delay.is_zero() && self.factors.is_empty()
    }

    /// What it costs to copy the product.
    pub(super) fn weight(&self) -> u64 {
        (self.scale.size() + self.delay.size()) / 512 + self.factors.len() as u64 / 4
    }

    pub(super) fn times(&self, other: &Self, work: &mut Work) -> Outcome<Self> {
        let scale = work.multiply(&self.scale, &other.scale)?;
        if scale.is_zero() {
            return Ok(scale.into());
        }
        let delay =
            if other.delay.is_zero() { self.delay.clone() } else { work.add(&self.delay, &other.delay)? };
        let factors: Vec<_> = self.factors.iter().chain(&other.factors).cloned().collect();
        work.charge(factors.iter().map(|factor| factor.terms().len() as u64).sum::<u64>() / 4)?;
        let power = self.power + other.power;
        if power + factors.iter().map(|factor| factor.degree()).sum::<usize>() > ORDER {
            return Err(limits::order_too_high());
        }
        if factors.iter().filter(|factor| factor.terms().len() > 1).count() > DELAYS {
            return Err(limits::too_many_delays());
        }
        Ok(Self { scale, power, delay, factors })
    }

    pub(super) fn expanded(&self, work: &mut Work) -> Outcome<Quasi> {
        work.charge(2 + self.power as u64 / 4)?;
        let poly = Poly::monomial(self.power).scaled(&self.scale);
        let first = Quasi::new([Term { delay: self.delay.clone(), poly }]);
        self.factors.iter().try_fold(first, |product, factor| work.multiply_functions(&product, factor))
    }

    fn has_symbolic_factor(&self) -> bool {
        self.factors.iter().any(|factor| factor.numbers().any(has_symbols))
    }

    /// Both products without what they share.
    pub(super) fn unshared(&self, other: &Self, work: &mut Work) -> Outcome<(Self, Self)> {
        let could_meet =
            |a: &Self, b: &Self| (b.power > 0 || !b.factors.is_empty()) && a.has_symbolic_factor();
        work.irregular |= could_meet(self, other) || could_meet(other, self);

        let (mut left, mut right) = (self.clone(), other.clone());
        let power = left.power.min(right.power);
        (left.power, right.power) = (left.power - power, right.power - power);
        if left.delay == right.delay {
            (left.delay, right.delay) = (Number::ZERO, Number::ZERO);
        }
        left.drop_multiples(&mut right, work)?;
        if left.drop_divisors(&mut right, work)? {
            left.drop_multiples(&mut right, work)?;
        }
        for a in left.factors_and_s() {
            for b in right.factors_and_s() {
                work.doubt_unless_coprime(&a, &b);
            }
        }
        if left.scale == right.scale {
            // Where the scales are equal only for some values of the symbols, just the scaling differs.
            (left.scale, right.scale) = (Number::ONE, Number::ONE);
        }
        Ok((left, right))
    }

    fn factors_and_s(&self) -> Vec<Rc<Quasi>> {
        let mut factors = self.factors.clone();
        // A power repeats one factor.
        factors.dedup_by(|a, b| Rc::ptr_eq(a, b));
        if self.power > 0 {
            factors.push(Rc::new(Poly::monomial(1).into()));
        }
        factors
    }

    /// Drops the pairs of factors that are equal up to a constant.
    fn drop_multiples(&mut self, other: &mut Self, work: &mut Work) -> Outcome<()> {
        for factor in std::mem::take(&mut other.factors) {
            let mut found = None;
            for (place, candidate) in self.factors.iter().enumerate() {
                found = ratio(&factor, candidate, work)?.map(|ratio| (place, ratio));
                if found.is_some() {
                    break;
                }
            }
            match found {
                Some((place, ratio)) => {
                    self.factors.remove(place);
                    other.scale = work.multiply(&other.scale, &ratio)?;
                }
                None => other.factors.push(factor),
            }
        }
        Ok(())
    }

    /// Divides pairs of factors by the polynomials that they share, and tells whether there were any.
    fn drop_divisors(&mut self, other: &mut Self, work: &mut Work) -> Outcome<bool> {
        let mut divided = false;
        for a in &mut self.factors {
            for b in &mut other.factors {
                if let Some((rest_of_a, rest_of_b)) = without_common_divisor(a, b, work)? {
                    (*a, *b, divided) = (Rc::new(rest_of_a), Rc::new(rest_of_b), true);
                }
            }
        }
        if divided {
            self.gather_constants(work)?;
            other.gather_constants(work)?;
        }
        Ok(divided)
    }

    fn gather_constants(&mut self, work: &mut Work) -> Outcome<()> {
        for factor in std::mem::take(&mut self.factors) {
            match factor.polynomial().filter(|poly| poly.degree() == 0) {
                Some(constant) => self.scale = work.multiply(&self.scale, &constant.lead())?,
                None => self.factors.push(factor),
            }
        }
        Ok(())
    }
}

/// The number k with a = k·b, if algebra finds one.
fn ratio(a: &Quasi, b: &Quasi, work: &mut Work) -> Outcome<Option<Number>> {
    work.charge(1)?;
    if a.degree() != b.degree() || a.terms().len() != b.terms().len() {
        return Ok(None);
    }
    if work.add_functions(a, &-b).is_ok_and(|difference| difference.is_zero()) {
        return Ok(Some(Number::ONE));
    }
    let (above, below) = (a.terms()[0].poly.lead(), b.part(&a.terms()[0].delay).lead());
    work.charge(total_weight(a).saturating_mul(weight(&below)))?;
    work.charge(total_weight(b).saturating_mul(weight(&above)))?;
    if below.is_zero_in_disguise() || above.is_zero_in_disguise() {
        return Ok(None);
    }
    let difference = a.scaled(&below) - b.scaled(&above);
    if !difference.terms().iter().flat_map(|term| term.poly.coefficients()).all(Number::is_zero_in_disguise) {
        return Ok(None);
    }
    work.divide(&above, &below).map(Some)
}

fn without_common_divisor(a: &Quasi, b: &Quasi, work: &mut Work) -> Outcome<Option<(Quasi, Quasi)>> {
    if a.degree() == 0 || b.degree() == 0 {
        return Ok(None);
    }
    // Remainders grow, and those of formulas grow with every step.
    let rational = a.numbers().chain(b.numbers()).all(|number| !matches!(number, Number::Formula(_)));
    let steps = a.degree().min(b.degree()) as u64;
    let growth = if rational { 1 + steps / 2 } else { 16 * steps * steps };
    work.charge(total_weight(a).saturating_mul(total_weight(b)).saturating_mul(growth))?;
    let divisor = Quasi::common_factor([a, b]);
    if divisor.degree() == 0 {
        return Ok(None);
    }
    // A divisor that is one of the two factors keeps that factor's scaling.
    let whole =
        [a, b].into_iter().filter_map(Quasi::polynomial).find(|poly| poly.degree() == divisor.degree());
    let divided = |divisor: &Poly| a.quotient(divisor).zip(b.quotient(divisor));
    Ok(whole.and_then(|whole| divided(&whole)).or_else(|| divided(&divisor)))
}
