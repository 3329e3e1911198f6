//! The value of a quasi-polynomial at a complex point.

use crate::trusted::algebra::{Poly, Quasi};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::count::on_axis;

/// A quasi-polynomial whose coefficients and delays are enclosed.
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

    pub(crate) fn on_axis(&self, omega: &Interval<R>) -> Complex<R> {
        self.0.iter().fold(Complex::whole(0), |sum, (delay, poly)| {
            let value = on_axis(poly, omega);
            sum + if delay.is_zero() { value } else { value * Complex::turn(&-(delay * omega)) }
        })
    }

    pub(crate) fn at(&self, s: &Complex<R>) -> Complex<R> {
        self.0.iter().fold(Complex::whole(0), |sum, (delay, poly)| {
            let step =
                |value: Complex<R>, c: &Interval<R>| value * s + Complex::new(c.clone(), Interval::whole(0));
            let value = poly.coefficients().iter().rev().fold(Complex::whole(0), step);
            sum + if delay.is_zero() {
                value
            } else {
                value * Complex::turn(&-(delay * &s.im)).scaled(&(-(delay * &s.re)).exp())
            }
        })
    }
}
