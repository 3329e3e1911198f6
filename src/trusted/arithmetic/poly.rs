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
        Self((0..=power).map(|k| T::whole(i32::from(k == power))).collect())
    }

    pub(crate) fn coefficients(&self) -> &[T] {
        &self.0
    }

    pub(crate) fn coefficient(&self, power: usize) -> T {
        self.0.get(power).cloned().unwrap_or_else(|| T::whole(0))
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
        Self::new(self.0.iter().enumerate().skip(1).map(|(k, c)| c.times(&T::whole(k as i32))).collect())
    }

    /// p′ − delay·p, which stands in front of the delay in the derivative of p(x)·e^(−delay·x).
    pub(crate) fn derivative_with(&self, delay: &T) -> Self {
        if delay.is_zero() {
            return self.derivative();
        }
        let rate = delay.negated();
        let coefficient = |(k, c): (usize, &T)| match self.0.get(k + 1) {
            Some(next) => c.times(&rate).plus(&next.times(&T::whole(k as i32 + 1))),
            None => c.times(&rate),
        };
        Self::new(self.0.iter().enumerate().map(coefficient).collect())
    }

    /// p(−x).
    pub(crate) fn mirrored(&self) -> Self {
        Self(
            self.0
                .iter()
                .enumerate()
                .map(|(k, c)| if k % 2 == 0 { c.clone() } else { c.negated() })
                .collect(),
        )
    }

    /// p(x + by).
    pub(crate) fn shifted(&self, by: &T) -> Self {
        let mut c = self.0.clone();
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
        self.map(|c| {
            let stretched = c.times(&scale);
            scale = scale.times(factor);
            stretched
        })
    }

    /// xⁿ·p(1/x), for an n that is at least the degree.
    pub(crate) fn reversed(&self, n: usize) -> Self {
        Self::new((0..=n).rev().map(|k| self.coefficient(k)).collect())
    }

    /// The polynomials e and o with p(jω) = e(ω²) + jω·o(ω²).
    pub(crate) fn on_axis(&self) -> (Self, Self) {
        let part = |first: usize| {
            let signed = |k: usize, c: &T| if k.is_multiple_of(2) { c.clone() } else { c.negated() };
            let length = (self.0.len() + 1 - first) / 2;
            Self::new((0..length).map(|k| signed(k, &self.0[first + 2 * k])).collect())
        };
        (part(0), part(1))
    }

    /// |p(jω)|² as a polynomial in ω².
    pub(crate) fn squared_size(&self) -> Self {
        let coefficient = |power: usize| {
            // The products of coefficients whose powers add up to twice this one, each pair once.
            let pairs = self.0[..power].iter().rev().zip(&self.0[power + 1..]).enumerate();
            let signed = |k: usize, product: T| if k.is_multiple_of(2) { product.negated() } else { product };
            let cross = pairs.map(|(k, (a, b))| signed(k, a.times(b))).reduce(|sum, next| sum.plus(&next));
            let square = self.0[power].times(&self.0[power]);
            cross.map_or_else(|| square.clone(), |cross| square.plus(&cross.plus(&cross)))
        };
        Self::new((0..self.0.len()).map(coefficient).collect())
    }

    /// p(x)·p(−x), which is [`Poly::squared_size`] at −x².
    pub(crate) fn times_mirrored(&self) -> Self {
        let size = self.squared_size().0;
        let coefficient = |k: usize| match k % 4 {
            0 => size[k / 2].clone(),
            2 => size[k / 2].negated(),
            _ => T::whole(0),
        };
        Self((0..(2 * size.len()).saturating_sub(1)).map(coefficient).collect())
    }

    /// The product with the variable.
    pub(crate) fn raised(mut self) -> Self {
        if !self.0.is_empty() {
            self.0.insert(0, T::whole(0));
        }
        self
    }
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
        let sum = |(k, c): (usize, &T)| short.0.get(k).map_or_else(|| c.clone(), |d| c.plus(d));
        Self::new(long.0.iter().enumerate().map(sum).collect())
    }

    fn minus(&self, other: &Self) -> Self {
        let difference = |k: usize| match (self.0.get(k), other.0.get(k)) {
            (Some(a), Some(b)) => a.minus(b),
            (None, Some(b)) => b.negated(),
            _ => self.coefficient(k),
        };
        Self::new((0..self.0.len().max(other.0.len())).map(difference).collect())
    }

    fn times(&self, other: &Self) -> Self {
        let length = (self.0.len() + other.0.len()).saturating_sub(1);
        let mut product: Vec<_> = (0..length).map(|_| T::whole(0)).collect();
        for (i, a) in self.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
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
