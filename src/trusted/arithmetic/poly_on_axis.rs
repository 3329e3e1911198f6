//! A polynomial with real coefficients along the imaginary axis.

use super::poly::{Poly, alternating};
use super::ring::Ring;

impl<T: Ring> Poly<T> {
    /// The polynomials e and o with p(jω) = e(ω²) + jω·o(ω²).
    pub(crate) fn on_axis(&self) -> (Self, Self) {
        // (jω)²ᵏ = (−1)ᵏ·ω²ᵏ
        let part = |first: usize| {
            let every_other = self.coefficients().iter().skip(first).step_by(2);
            Self::new(every_other.enumerate().map(|(k, c)| alternating(k, c)).collect())
        };
        (part(0), part(1))
    }

    /// |p(jω)|² as a polynomial in ω².
    pub(crate) fn squared_size(&self) -> Self {
        let c = self.coefficients();
        Self::new((0..c.len()).map(|n| squared_size_coefficient(c, n)).collect())
    }

    /// p(x)·p(−x), which is [`Poly::squared_size`] at −x².
    pub(crate) fn times_mirrored(&self) -> Self {
        let size = self.squared_size();
        let size = size.coefficients();
        let length = (2 * size.len()).saturating_sub(1);
        let coefficient = |power: usize| {
            if power.is_multiple_of(2) { alternating(power / 2, &size[power / 2]) } else { T::whole(0) }
        };
        Self::new((0..length).map(coefficient).collect())
    }
}

/// The coefficient of ω²ⁿ in |p(jω)|², which is cₙ² + 2·Σ (−1)ᵏ·cₙ₋ₖ·cₙ₊ₖ over k ≥ 1.
fn squared_size_coefficient<T: Ring>(c: &[T], n: usize) -> T {
    let square = c[n].times(&c[n]);
    let farthest = n.min(c.len() - 1 - n);
    if farthest == 0 {
        return square;
    }
    let term = |k: usize| {
        let product = c[n - k].times(&c[n + k]);
        if k.is_multiple_of(2) { product } else { product.negated() }
    };
    let mut sum = term(1);
    for k in 2..=farthest {
        sum = sum.plus(&term(k));
    }
    square.plus(&sum.plus(&sum))
}
