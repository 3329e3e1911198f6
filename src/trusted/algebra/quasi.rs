//! Quasi-polynomials: sums of polynomials in s times delays.

use super::Poly;
use super::number::Number;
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
        self.0.iter().find(|term| same(&term.delay, delay)).map_or_else(|| Poly::whole(0), |t| t.poly.clone())
    }

    /// The function as a polynomial, if it has no delay.
    pub(crate) fn polynomial(&self) -> Option<Poly> {
        self.0.iter().all(|term| term.delay.is_zero()).then(|| self.part(&Number::ZERO))
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.iter().map(|term| term.poly.degree()).max().unwrap_or(0)
    }

    /// Every coefficient and delay.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Number> {
        self.0.iter().flat_map(|term| term.poly.coefficients().iter().chain([&term.delay]))
    }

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
        self.map(|term| term.poly.shifted(by).scaled(&(-(&term.delay * by)).exp()))
    }

    pub(crate) fn derivative(&self) -> Self {
        self.map(|term| term.poly.derivative_with(&term.delay))
    }

    /// The derivative with respect to a symbol in the coefficients or the delays.
    pub(crate) fn partial(&self, symbol: &str) -> Self {
        self.map(|term| {
            term.poly.map(|c| c.derivative(symbol))
                - term.poly.scaled(&term.delay.derivative(symbol)).raised()
        })
    }

    /// The function with values for some of its symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        let term = |Term { delay, poly }: &Term| {
            let coefficients =
                poly.coefficients().iter().map(|c| c.substituted(values)).collect::<Option<_>>()?;
            Some(Term { delay: delay.substituted(values)?, poly: Poly::new(coefficients) })
        };
        self.0.iter().map(term).collect::<Option<Vec<_>>>().map(Self::new)
    }

    pub(crate) fn at_zero(&self) -> Number {
        self.0.iter().fold(Number::ZERO, |sum, term| sum + term.poly.coefficient(0))
    }

    /// How many of the derivatives at s = 0, from the function itself on, are plainly zero.
    pub(crate) fn order_at_zero(&self) -> usize {
        // A function of this kind that is not zero has fewer vanishing derivatives than coefficients.
        let derivatives =
            std::iter::successors(Some(self.clone()), |f| f.at_zero().is_zero().then(|| f.derivative()));
        derivatives.take(self.numbers().count() + 1).count() - 1
    }

    /// A monic polynomial that divides every term; see [`Poly::common_divisor`].
    pub(crate) fn common_factor<'a>(functions: impl IntoIterator<Item = &'a Quasi>) -> Poly {
        let mut polys = functions.into_iter().flat_map(|f| &f.0).map(|term| &term.poly);
        let Some(first) = polys.next() else { return Poly::whole(1) };
        let start = first.common_divisor(polys.next().unwrap_or(&Poly::whole(0)));
        polys.fold(start, |divisor, poly| divisor.common_divisor(poly))
    }

    /// The quotient, if algebra shows that the polynomial divides every term.
    pub(crate) fn quotient(&self, divisor: &Poly) -> Option<Self> {
        let divide =
            |term: &Term| Some(Term { delay: term.delay.clone(), poly: term.poly.quotient(divisor)? });
        self.0.iter().map(divide).collect::<Option<_>>().map(Self)
    }
}

/// Whether two numbers are known to be equal. Equal intervals may well hold different numbers.
pub(crate) fn same(a: &Number, b: &Number) -> bool {
    a == b && !matches!(a, Number::Within(_, 0))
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
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Self::new(pairs.map(|(a, b)| Term { delay: &a.delay + &b.delay, poly: &a.poly * &b.poly }))
    }

    fn negated(&self) -> Self {
        self.map(|term| -&term.poly)
    }
}

operators!([] Quasi);
