//! Takes out of two products what they share.

use std::sync::Arc;

use super::checks::has_symbols;
use super::fault::Outcome;
use super::meter::Meter;
use super::product::Product;
use super::weight::{is_formula, total_weight, weight};
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::Ring;

pub(super) struct Cancelled {
    pub(super) left: Product,
    pub(super) right: Product,
    /// The factors that were taken out of both.
    pub(super) shared: Vec<Quasi>,
}

/// Both products, divided by the same function. What is left shares nothing, or is noted as a doubt.
///
/// Proof: docs/theory/structure.md#equal-factors.
pub(super) fn cancelled(left: &Product, right: &Product, meter: &mut Meter) -> Outcome<Cancelled> {
    if could_meet(left, right) || could_meet(right, left) {
        meter.irregular = true;
    }
    let mut left = left.clone();
    let mut right = right.clone();

    let shared_power = left.power.min(right.power);
    let mut shared = Vec::new();
    if shared_power > 0 {
        shared.push(Poly::monomial(shared_power).into());
    }
    left.power -= shared_power;
    right.power -= shared_power;
    if left.delay == right.delay {
        left.delay = Number::ZERO;
        right.delay = Number::ZERO;
    }
    drop_multiples(&mut left, &mut right, &mut shared, meter)?;
    let found_divisors = drop_divisors(&mut left, &mut right, &mut shared, meter)?;
    if found_divisors {
        gather_constants(&mut left, meter)?;
        gather_constants(&mut right, meter)?;
        drop_multiples(&mut left, &mut right, &mut shared, meter)?;
    }
    for a in factors_and_s(&left) {
        for b in factors_and_s(&right) {
            meter.doubt_unless_coprime(&a, &b);
        }
    }
    // Where the scales are equal only for some values of the symbols, just the scaling differs.
    if left.scale == right.scale {
        left.scale = Number::ONE;
        right.scale = Number::ONE;
    }
    Ok(Cancelled { left, right, shared })
}

/// Whether some value of the symbols in `a` might give it a root of `b`.
fn could_meet(a: &Product, b: &Product) -> bool {
    let has_roots = b.power > 0 || !b.factors.is_empty();
    has_roots && a.factors.iter().any(|factor| factor.numbers().any(has_symbols))
}

fn factors_and_s(product: &Product) -> Vec<Arc<Quasi>> {
    let mut factors = product.factors.clone();
    // A power repeats one factor.
    factors.dedup_by(|a, b| Arc::ptr_eq(a, b));
    if product.power > 0 {
        factors.push(Arc::new(Poly::monomial(1).into()));
    }
    factors
}

/// Drops the pairs of factors that are equal up to a constant, which goes into the right scale.
fn drop_multiples(
    left: &mut Product,
    right: &mut Product,
    shared: &mut Vec<Quasi>,
    meter: &mut Meter,
) -> Outcome<()> {
    'factors: for factor in std::mem::take(&mut right.factors) {
        for (index, candidate) in left.factors.iter().enumerate() {
            if let Some(ratio) = ratio(&factor, candidate, meter)? {
                left.factors.remove(index);
                shared.push(Quasi::clone(&factor));
                right.scale = meter.multiply(&right.scale, &ratio)?;
                continue 'factors;
            }
        }
        right.factors.push(factor);
    }
    Ok(())
}

/// Divides pairs of factors by the polynomials that they share, and tells whether there were any.
fn drop_divisors(
    left: &mut Product,
    right: &mut Product,
    shared: &mut Vec<Quasi>,
    meter: &mut Meter,
) -> Outcome<bool> {
    let mut found = false;
    for a in &mut left.factors {
        for b in &mut right.factors {
            if let Some([divisor, rest_of_a, rest_of_b]) = without_common_divisor(a, b, meter)? {
                shared.push(divisor);
                *a = Arc::new(rest_of_a);
                *b = Arc::new(rest_of_b);
                found = true;
            }
        }
    }
    Ok(found)
}

/// Moves constant factors into the scale.
fn gather_constants(product: &mut Product, meter: &mut Meter) -> Outcome<()> {
    for factor in std::mem::take(&mut product.factors) {
        if let Some(poly) = factor.polynomial()
            && poly.degree() == 0
        {
            product.scale = meter.multiply(&product.scale, &poly.lead())?;
        } else {
            product.factors.push(factor);
        }
    }
    Ok(())
}

/// The number k with a = k·b, if algebra finds one.
fn ratio(a: &Quasi, b: &Quasi, meter: &mut Meter) -> Outcome<Option<Number>> {
    meter.charge(1)?;
    if a.degree() != b.degree() || a.terms().len() != b.terms().len() {
        return Ok(None);
    }
    // A difference that is beyond the limits is no reason to refuse the spec.
    if let Ok(difference) = meter.add_functions(a, &-b)
        && difference.is_zero()
    {
        return Ok(Some(Number::ONE));
    }
    // k = lead(a)/lead(b) if lead(b)·a − lead(a)·b = 0, with both leads taken at the same delay.
    let first = &a.terms()[0];
    let lead_a = first.poly.lead();
    let lead_b = b.part(&first.delay).lead();
    meter.charge(total_weight(a).saturating_mul(weight(&lead_b)))?;
    meter.charge(total_weight(b).saturating_mul(weight(&lead_a)))?;
    if lead_b.is_zero_in_disguise() || lead_a.is_zero_in_disguise() {
        return Ok(None);
    }
    let difference = a.scaled(&lead_b) - b.scaled(&lead_a);
    let mut coefficients = difference.terms().iter().flat_map(|term| term.poly.coefficients());
    if !coefficients.all(Number::is_zero_in_disguise) {
        return Ok(None);
    }
    Ok(Some(meter.divide(&lead_a, &lead_b)?))
}

/// g, a/g and b/g, if Euclid's algorithm finds a polynomial g that leaves no remainder in either.
fn without_common_divisor(a: &Quasi, b: &Quasi, meter: &mut Meter) -> Outcome<Option<[Quasi; 3]>> {
    if a.degree() == 0 || b.degree() == 0 {
        return Ok(None);
    }
    meter.charge(cost_of_euclid(a, b))?;
    let divisor = Quasi::common_factor([a, b]);
    if divisor.degree() == 0 {
        return Ok(None);
    }
    let divided_by =
        |divisor: &Poly| Some([divisor.clone().into(), a.quotient(divisor)?, b.quotient(divisor)?]);
    // A divisor that is one of the two factors keeps that factor's scaling.
    let mut polynomials = [a, b].into_iter().filter_map(Quasi::polynomial);
    if let Some(factor) = polynomials.find(|poly| poly.degree() == divisor.degree())
        && let Some(quotients) = divided_by(&factor)
    {
        return Ok(Some(quotients));
    }
    Ok(divided_by(&divisor))
}

/// An estimate. Remainders grow, and those of formulas grow with every step.
fn cost_of_euclid(a: &Quasi, b: &Quasi) -> u64 {
    let has_formulas = a.numbers().chain(b.numbers()).any(is_formula);
    let steps = a.degree().min(b.degree()) as u64;
    let growth = if has_formulas { 16 * steps * steps } else { 1 + steps / 2 };
    total_weight(a).saturating_mul(total_weight(b)).saturating_mul(growth)
}
