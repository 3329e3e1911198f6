//! Polynomials in one variable.

use super::ring::{Ring, operators};

/// Coefficients from the constant up. The last one is not known to be zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Poly<T>(Vec<T>);

impl<T: Ring> Poly<T> {
    pub(crate) fn new(mut coefficients: Vec<T>) -> Self {
        while coefficients.last().is_some_and(T::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub(crate) fn constant(value: T) -> Self {
        Self::new(vec![value])
    }

    /// The variable to this power.
    pub(crate) fn monomial(power: usize) -> Self {
        let mut coefficients = vec![T::whole(0); power + 1];
        coefficients[power] = T::whole(1);
        Self(coefficients)
    }

    pub(crate) fn coefficients(&self) -> &[T] {
        &self.0
    }

    pub(crate) fn coefficient(&self, power: usize) -> T {
        match self.0.get(power) {
            Some(c) => c.clone(),
            None => T::whole(0),
        }
    }

    /// The degree, which is 0 for the zero polynomial too.
    pub(crate) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn lead(&self) -> T {
        self.coefficient(self.degree())
    }

    /// How many times the variable plainly divides the polynomial.
    pub(crate) fn order_at_zero(&self) -> usize {
        self.0.iter().take_while(|c| c.is_zero()).count()
    }

    /// The quotient by the variable to this power.
    pub(crate) fn lowered(&self, power: usize) -> Self {
        Self(self.0.iter().skip(power).cloned().collect())
    }

    pub(crate) fn map<U: Ring>(&self, convert: impl FnMut(&T) -> U) -> Poly<U> {
        Poly::new(self.0.iter().map(convert).collect())
    }

    pub(crate) fn scaled(&self, factor: &T) -> Self {
        self.map(|c| c.times(factor))
    }

    /// p(x), by Horner's rule.
    #[inline(always)]
    pub(crate) fn at(&self, x: &T) -> T {
        let Some((lead, rest)) = self.0.split_last() else { return T::whole(0) };
        let mut sum = lead.clone();
        for c in rest.iter().rev() {
            sum = sum.times_plus(x, c);
        }
        sum
    }

    pub(crate) fn derivative(&self) -> Self {
        // (cₖ·xᵏ)′ = k·cₖ·xᵏ⁻¹
        let terms = self.0.iter().enumerate().skip(1);
        Self::new(terms.map(|(k, c)| c.times(&T::whole(k as i32))).collect())
    }

    /// p′ − delay·p, which stands in front of the delay in the derivative of p(x)·e^(−delay·x).
    pub(crate) fn derivative_with(&self, delay: &T) -> Self {
        if delay.is_zero() {
            return self.derivative();
        }
        let rate = delay.negated();
        let mut coefficients = Vec::with_capacity(self.0.len());
        // The coefficient of xᵏ is −delay·cₖ + (k + 1)·cₖ₊₁.
        for (k, c) in self.0.iter().enumerate() {
            let mut coefficient = c.times(&rate);
            if let Some(next) = self.0.get(k + 1) {
                let of_derivative = next.times(&T::whole(k as i32 + 1));
                coefficient = coefficient.plus(&of_derivative);
            }
            coefficients.push(coefficient);
        }
        Self::new(coefficients)
    }

    /// p(−x).
    pub(crate) fn mirrored(&self) -> Self {
        Self(self.0.iter().enumerate().map(|(k, c)| alternating(k, c)).collect())
    }

    /// p(x + by).
    pub(crate) fn shifted(&self, by: &T) -> Self {
        let mut c = self.0.clone();
        // Each pass divides by x − by, and its remainder is the next coefficient of the result.
        for done in 0..self.degree() {
            for k in (done..self.degree()).rev() {
                c[k] = c[k + 1].times_plus(by, &c[k]);
            }
        }
        Self(c)
    }

    /// p(factor·x).
    pub(crate) fn stretched(&self, factor: &T) -> Self {
        let mut scale = T::whole(1);
        let mut coefficients = Vec::with_capacity(self.0.len());
        for c in &self.0 {
            coefficients.push(c.times(&scale));
            scale = scale.times(factor);
        }
        Self::new(coefficients)
    }

    /// xⁿ·p(1/x), for an n that is at least the degree.
    pub(crate) fn reversed(&self, n: usize) -> Self {
        Self::new((0..=n).rev().map(|k| self.coefficient(k)).collect())
    }

    /// The product with the variable.
    pub(crate) fn raised(mut self) -> Self {
        if !self.0.is_empty() {
            self.0.insert(0, T::whole(0));
        }
        self
    }
}

/// (−1)ᵏ·c.
#[inline]
pub(super) fn alternating<T: Ring>(k: usize, c: &T) -> T {
    if k.is_multiple_of(2) { c.clone() } else { c.negated() }
}

impl<T: Ring> Ring for Poly<T> {
    fn whole(value: i32) -> Self {
        Self::constant(T::whole(value))
    }

    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn plus(&self, other: &Self) -> Self {
        let (long, short) = if self.0.len() >= other.0.len() { (self, other) } else { (other, self) };
        let mut sum = Vec::with_capacity(long.0.len());
        for (a, b) in long.0.iter().zip(&short.0) {
            sum.push(a.plus(b));
        }
        sum.extend_from_slice(&long.0[short.0.len()..]);
        Self::new(sum)
    }

    fn minus(&self, other: &Self) -> Self {
        let mut difference = Vec::with_capacity(self.0.len().max(other.0.len()));
        for (a, b) in self.0.iter().zip(&other.0) {
            difference.push(a.minus(b));
        }
        // At most one of the two has coefficients left.
        let shared = difference.len();
        difference.extend_from_slice(&self.0[shared..]);
        difference.extend(other.0[shared..].iter().map(T::negated));
        Self::new(difference)
    }

    fn times(&self, other: &Self) -> Self {
        let length = (self.0.len() + other.0.len()).saturating_sub(1);
        let mut product: Vec<_> = (0..length).map(|_| T::whole(0)).collect();
        for (i, a) in self.0.iter().enumerate() {
            if a.is_zero() {
                continue;
            }
            // aᵢ·bₖ goes to the coefficient of xⁱ⁺ᵏ.
            for (sum, b) in product[i..].iter_mut().zip(&other.0) {
                *sum = a.times_plus(b, sum);
            }
        }
        Self::new(product)
    }

    fn negated(&self) -> Self {
        self.map(T::negated)
    }
}

operators!([T: Ring] Poly<T>);
