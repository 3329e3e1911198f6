//! The value of a quasi-polynomial at a complex point.

use crate::trusted::algebra::{Poly, Quasi};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::count::on_axis;

/// A quasi-polynomial whose coefficients and delays are enclosed: each term's delay and polynomial.
#[derive(Clone)]
pub(crate) struct Response<R>(pub(crate) Vec<(Interval<R>, Poly<Interval<R>>)>);

impl<R: Real> Response<R> {
    pub(crate) fn new(function: &Quasi, work: &Work) -> Self {
        Self(function.terms().iter().map(|term| (work.number(&term.delay), work.poly(&term.poly))).collect())
    }

    pub(crate) fn derivative(&self) -> Self {
        Self(self.0.iter().map(|(delay, poly)| (delay.clone(), poly.derivative_with(delay))).collect())
    }

    /// Roughly the operations in one value.
    pub(crate) fn cost(&self) -> usize {
        self.0.iter().map(|(_, poly)| 8 * poly.degree() + 120).sum()
    }

    /// Encloses Σ p(jω)·e^(−jωτ).
    pub(crate) fn on_axis(&self, omega: &Interval<R>) -> Complex<R> {
        let mut sum = Complex::whole(0);
        for (delay, poly) in &self.0 {
            let mut term = on_axis(poly, omega);
            if !delay.is_zero() {
                term = term * Complex::turn(&-(delay * omega));
            }
            sum = sum + term;
        }
        sum
    }

    /// Encloses Σ p(s)·e^(−sτ).
    pub(crate) fn at(&self, s: &Complex<R>) -> Complex<R> {
        self.with_variable(s, s)
    }

    /// Encloses Σ p(variable)·e^(−sτ).
    pub(crate) fn with_variable(&self, variable: &Complex<R>, s: &Complex<R>) -> Complex<R> {
        let mut sum = Complex::whole(0);
        for (delay, poly) in &self.0 {
            let mut term = Complex::<R>::whole(0);
            for coefficient in poly.coefficients().iter().rev() {
                term = term * variable + Complex::new(coefficient.clone(), Interval::whole(0));
            }
            if !delay.is_zero() {
                // e^(−sτ) = e^(−jτ·Im s)·e^(−τ·Re s).
                let turn = Complex::turn(&-(delay * &s.im));
                let decay = (-(delay * &s.re)).exp();
                term = term * turn.scaled(&decay);
            }
            sum = sum + term;
        }
        sum
    }
}
