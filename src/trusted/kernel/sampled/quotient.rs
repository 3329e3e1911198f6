//! Quotients of functions of z, with what algebra knows of them at z = 1, where enclosures could not tell a tie.

use super::function::{Function, Terms, raised};
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::model::Lagged;

/// Terms whose lags are at most this far apart are multiplied out, so that they cancel exactly near z = 1,
const NEAR_LAGS: u32 = 4;
/// as long as that gives no higher degree than this. In y, a long sum of lags would lose its digits near z = −1.
const HIGHEST_MERGED_DEGREE: usize = 12;

/// (z − 1)^ones·rest.
#[derive(Clone)]
pub(super) struct Factored<R> {
    pub(super) ones: usize,
    pub(super) rest: Function<R>,
    /// rest(1) is this times a number, which is the same for both sides of a quotient.
    pub(super) at_one: Number,
}

#[derive(Clone)]
pub(super) struct Quotient<R> {
    pub(super) numerator: Factored<R>,
    pub(super) denominator: Factored<R>,
}

/// The same sum, with near terms as one.
fn merged(terms: &[Lagged]) -> Vec<Lagged> {
    let mut sorted = terms.to_vec();
    sorted.sort_by_key(|term| term.lag);
    let mut merged: Vec<Lagged> = Vec::new();
    for term in sorted {
        if let Some(last) = merged.last_mut() {
            let gap = term.lag - last.lag;
            if gap == 0 || (gap <= NEAR_LAGS && last.poly.degree() + gap as usize <= HIGHEST_MERGED_DEGREE) {
                *last = Lagged { lag: term.lag, poly: raised(&last.poly, gap as usize) + &term.poly };
                continue;
            }
        }
        merged.push(term);
    }
    merged.retain(|term| !term.poly.is_zero());
    merged
}

/// The same term as a sum in y, cut after each long run of zero coefficients: p = low + zᵏ·high.
///
/// A cut that would hide a factor z − 1 is not made.
fn parts_in_y(term: &Lagged) -> Terms<Number> {
    let whole = term.poly.shifted(&Number::ONE);
    let coefficients = term.poly.coefficients();
    let mut parts = Vec::new();
    let mut start = 0;
    let mut zeros = 0;
    for (power, coefficient) in coefficients.iter().enumerate() {
        if coefficient.is_zero() {
            zeros += 1;
            continue;
        }
        if zeros > HIGHEST_MERGED_DEGREE {
            let low = Poly::new(coefficients[start..power].to_vec()).shifted(&Number::ONE);
            if !low.is_zero() && low.order_at_zero() >= whole.order_at_zero() {
                parts.push((i64::from(term.lag) - start as i64, low));
                start = power;
            }
        }
        zeros = 0;
    }
    let high =
        if start == 0 { whole } else { Poly::new(coefficients[start..].to_vec()).shifted(&Number::ONE) };
    parts.push((i64::from(term.lag) - start as i64, high));
    parts
}

/// The same sum, with its polynomials in y = z − 1.
pub(super) fn in_y(terms: &[Lagged]) -> Terms<Number> {
    merged(terms).iter().flat_map(parts_in_y).collect()
}

impl<R: Real> Factored<R> {
    pub(super) fn of_terms(terms: &[Lagged], work: &Work) -> Self {
        Self::of_terms_in_y(in_y(terms), work)
    }

    pub(super) fn of_terms_in_y(in_y: Terms<Number>, work: &Work) -> Self {
        let ones = in_y.iter().map(|(_, poly)| poly.order_at_zero()).min().unwrap_or(0);
        let mut at_one = Number::ZERO;
        for (_, poly) in &in_y {
            at_one = at_one + poly.coefficient(ones);
        }
        let rest = Function::new(in_y.iter().map(|(lag, poly)| (*lag, work.poly(&poly.lowered(ones)))));
        Self { ones, rest, at_one }
    }

    pub(super) fn of_poly(poly: Poly, work: &Work) -> Self {
        Self::of_terms(&[Lagged { lag: 0, poly }], work)
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self {
            ones: self.ones + other.ones,
            rest: &self.rest * &other.rest,
            at_one: &self.at_one * &other.at_one,
        }
    }

    /// For two functions whose values at 1 are known up to the same number.
    pub(super) fn plus(&self, other: &Self) -> Self {
        if self.rest.is_zero() || other.rest.is_zero() {
            return if self.rest.is_zero() { other.clone() } else { self.clone() };
        }
        let ones = self.ones.min(other.ones);
        let mut at_one = Number::ZERO;
        for part in [self, other] {
            if part.ones == ones {
                at_one = at_one + &part.at_one;
            }
        }
        Self { ones, rest: self.rest_times(self.ones - ones) + other.rest_times(other.ones - ones), at_one }
    }

    pub(super) fn scaled(&self, factor: &Number, work: &Work) -> Self {
        Self { ones: self.ones, rest: self.rest.scaled(&work.number(factor)), at_one: &self.at_one * factor }
    }

    /// rest·(z − 1)^power.
    fn rest_times(&self, power: usize) -> Function<R> {
        Function(self.rest.0.iter().map(|(lag, poly)| (*lag, raised(poly, power))).collect())
    }

    pub(super) fn function(&self) -> Function<R> {
        self.rest_times(self.ones)
    }

    /// The value at z = 1, up to the quotient's number.
    pub(super) fn value_at_one(&self) -> Number {
        if self.ones == 0 { self.at_one.clone() } else { Number::ZERO }
    }

    /// A function with the same argument on the unit circle, and at most a simple factor z − 1.
    pub(super) fn direction(&self) -> Function<R> {
        // (z − 1)² = −z·|z − 1|²
        let pairs = self.ones / 2;
        let turned = self.rest_times(self.ones % 2).lagged(-(pairs as i64));
        if pairs.is_multiple_of(2) { turned } else { -turned }
    }
}

impl<R: Real> Function<R> {
    /// A polynomial in z.
    pub(crate) fn of_poly(poly: &Poly, work: &Work) -> Self {
        Factored::of_poly(poly.clone(), work).function()
    }
}

impl<R: Real> Quotient<R> {
    pub(super) fn times(&self, other: &Self) -> Self {
        Self {
            numerator: self.numerator.times(&other.numerator),
            denominator: self.denominator.times(&other.denominator),
        }
    }

    /// δ for this loop gain.
    pub(super) fn closed(&self) -> Factored<R> {
        self.denominator.plus(&self.numerator)
    }
}
