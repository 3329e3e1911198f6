//! Quasi-polynomials: sums of polynomials in s times delays.

use super::number::{Number, Poly, same};
use crate::trusted::arithmetic::{Ring, operators};

/// poly(s)·e^(−delay·s).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub(crate) delay: Number,
    pub(crate) poly: Poly,
}

/// Terms in no particular order. None is plainly zero, and no two have plainly the same delay.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Quasi(Vec<Term>);

impl From<Poly> for Quasi {
    fn from(poly: Poly) -> Self {
        Self::new([Term { delay: Number::ZERO, poly }])
    }
}

impl Quasi {
    pub(crate) fn new(terms: impl IntoIterator<Item = Term>) -> Self {
        let mut merged: Vec<Term> = Vec::new();
        for term in terms {
            match merged.iter_mut().find(|known| same(&known.delay, &term.delay)) {
                Some(known) => known.poly = &known.poly + &term.poly,
                None => merged.push(term),
            }
        }
        merged.retain(|term| !term.poly.is_zero());
        Self(merged)
    }

    pub(crate) fn terms(&self) -> &[Term] {
        &self.0
    }

    /// The polynomial that goes with this delay.
    pub(crate) fn part(&self, delay: &Number) -> Poly {
        match self.0.iter().find(|term| same(&term.delay, delay)) {
            Some(term) => term.poly.clone(),
            None => Poly::whole(0),
        }
    }

    /// The function as a polynomial, if it has no delay.
    pub(crate) fn polynomial(&self) -> Option<Poly> {
        if self.0.iter().any(|term| !term.delay.is_zero()) {
            return None;
        }
        Some(self.part(&Number::ZERO))
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.iter().map(|term| term.poly.degree()).max().unwrap_or(0)
    }

    /// Every coefficient and delay.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Number> {
        self.0.iter().flat_map(|term| term.poly.coefficients().iter().chain([&term.delay]))
    }

    /// The same delays, each with a new polynomial.
    fn map(&self, convert: impl Fn(&Term) -> Poly) -> Self {
        let terms = self.0.iter().map(|term| Term { delay: term.delay.clone(), poly: convert(term) });
        Self(terms.filter(|term| !term.poly.is_zero()).collect())
    }

    pub(crate) fn scaled(&self, factor: &Number) -> Self {
        self.map(|term| term.poly.scaled(factor))
    }

    /// The product with e^(−by·s).
    pub(crate) fn delayed(&self, by: &Number) -> Self {
        Self::new(self.0.iter().map(|term| Term { delay: &term.delay + by, poly: term.poly.clone() }))
    }

    /// f(−s), which on the imaginary axis is the conjugate.
    pub(crate) fn mirrored(&self) -> Self {
        Self(self.0.iter().map(|term| Term { delay: -&term.delay, poly: term.poly.mirrored() }).collect())
    }

    /// f(s + by).
    pub(crate) fn shifted(&self, by: &Number) -> Self {
        // p(s + by)·e^(−delay·by)·e^(−delay·s)
        self.map(|term| {
            let exponent = -(&term.delay * by);
            term.poly.shifted(by).scaled(&exponent.exp())
        })
    }

    pub(crate) fn derivative(&self) -> Self {
        self.map(|term| term.poly.derivative_with(&term.delay))
    }

    /// The derivative with respect to a symbol in the coefficients or the delays.
    pub(crate) fn partial(&self, symbol: &str) -> Self {
        // ∂(p·e^(−delay·s)) = (∂p − s·p·∂delay)·e^(−delay·s)
        self.map(|term| {
            let by_coefficients = term.poly.map(|c| c.derivative(symbol));
            let by_delay = term.poly.scaled(&term.delay.derivative(symbol)).raised();
            by_coefficients - by_delay
        })
    }

    /// The function with values for some of its symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        let mut terms = Vec::with_capacity(self.0.len());
        for term in &self.0 {
            let mut coefficients = Vec::with_capacity(term.poly.coefficients().len());
            for c in term.poly.coefficients() {
                coefficients.push(c.substituted(values)?);
            }
            let delay = term.delay.substituted(values)?;
            terms.push(Term { delay, poly: Poly::new(coefficients) });
        }
        Some(Self::new(terms))
    }

    /// f(0), where each delay's factor is 1.
    pub(crate) fn at_zero(&self) -> Number {
        let mut sum = Number::ZERO;
        for term in &self.0 {
            sum = sum + term.poly.coefficient(0);
        }
        sum
    }

    /// How many of the derivatives at s = 0, from the function itself on, are plainly zero.
    pub(crate) fn order_at_zero(&self) -> usize {
        // A function of this kind that is not zero has fewer vanishing derivatives than coefficients.
        let highest_order = self.numbers().count();
        let mut order = 0;
        let mut derivative = self.clone();
        while order < highest_order && derivative.at_zero().is_zero() {
            derivative = derivative.derivative();
            order += 1;
        }
        order
    }

    /// A monic polynomial that divides every term; see [`Poly::common_divisor`].
    pub(crate) fn common_factor<'a>(functions: impl IntoIterator<Item = &'a Quasi>) -> Poly {
        let mut polys = functions.into_iter().flat_map(|f| &f.0).map(|term| &term.poly);
        let Some(first) = polys.next() else { return Poly::whole(1) };
        let mut divisor = match polys.next() {
            Some(second) => first.common_divisor(second),
            // Everything divides zero, so this is a monic divisor of the only polynomial.
            None => first.common_divisor(&Poly::whole(0)),
        };
        for poly in polys {
            divisor = divisor.common_divisor(poly);
        }
        divisor
    }

    /// The quotient, if algebra shows that the polynomial divides every term.
    pub(crate) fn quotient(&self, divisor: &Poly) -> Option<Self> {
        let mut terms = Vec::with_capacity(self.0.len());
        for term in &self.0 {
            let poly = term.poly.quotient(divisor)?;
            terms.push(Term { delay: term.delay.clone(), poly });
        }
        Some(Self(terms))
    }
}

impl Ring for Quasi {
    fn whole(value: i32) -> Self {
        Poly::whole(value).into()
    }

    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn plus(&self, other: &Self) -> Self {
        Self::new(self.0.iter().chain(&other.0).cloned())
    }

    fn times(&self, other: &Self) -> Self {
        // p·e^(−as) · q·e^(−bs) = pq·e^(−(a + b)s)
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Self::new(pairs.map(|(a, b)| Term { delay: &a.delay + &b.delay, poly: &a.poly * &b.poly }))
    }

    fn negated(&self) -> Self {
        self.map(|term| -&term.poly)
    }
}

operators!([] Quasi);
