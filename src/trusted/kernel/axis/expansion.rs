//! Taylor expansions that hold throughout a range of frequencies.

use super::part::Part;
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};

/// A Taylor expansion with Lagrange's remainder.
pub(crate) struct Expansion<R> {
    /// Derivatives in ω: the last over the whole range, the others at its centre.
    pub(super) derivatives: Vec<Complex<R>>,
    /// The range less its centre.
    pub(super) step: Interval<R>,
}

impl<R: Real> Expansion<R> {
    /// Holds a part of the value (`order` 0) or of a derivative throughout the range.
    /// The curve must have two derivatives more than that.
    ///
    /// Proof: docs/theory/zeros.md#taylor-enclosures.
    pub(crate) fn derivative(&self, part: Part, order: usize) -> Interval<R> {
        let f = |k: usize| part.of(&self.derivatives[order + k]);
        let last = self.derivatives.len() - 1 - order;

        // f = a + b·t + c·t², where c = (f₂ + (f₃ + (f₄ + …)·t/4)·t/3)/2 and fₖ is the k-th derivative.
        let mut rest = f(last).clone();
        for k in (2..last).rev() {
            rest = f(k) + rest * &self.step / Interval::whole(k as i32 + 1);
        }
        let a = f(0);
        let b = f(1);
        let c = rest * Interval::exactly(0.5);
        let plain = a + b * &self.step + &c * self.step.square();

        // A parabola does not pass its vertex a − b²/4c, which is what settles the range around an extremum.
        let Some(bend) = c.sign() else { return plain };
        let vertex = a - b.square() / (&c * Interval::whole(4));
        if bend > 0 {
            Interval::new(plain.max(&vertex).low, plain.high)
        } else {
            Interval::new(plain.low.clone(), plain.min(&vertex).high)
        }
    }

    /// The value (`order` 0) or the slope (1).
    pub(crate) fn at_the_centre(&self, order: usize) -> &Complex<R> {
        &self.derivatives[order]
    }
}
