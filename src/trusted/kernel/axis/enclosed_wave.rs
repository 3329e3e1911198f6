//! Enclosures of a wave.

use super::curve::Curve;
use super::part::Part;
use crate::trusted::arithmetic::{Interval, Real};

/// One part of a curve.
pub(crate) struct EnclosedWave<R> {
    pub(crate) curve: Curve<R>,
    pub(super) part: Part,
}

impl<R: Real> EnclosedWave<R> {
    /// The value and the next `N − 1` derivatives. It is sharp only for a narrow interval.
    pub(crate) fn at<const N: usize>(&self, omega: &Interval<R>) -> [Interval<R>; N] {
        self.curve.at(omega).map(|z| match self.part {
            Part::Real => z.re,
            Part::Imaginary => z.im,
        })
    }

    pub(crate) fn value(&self, omega: &Interval<R>) -> Interval<R> {
        let [value] = self.at(omega);
        value
    }

    /// Holds the wave throughout a bounded range.
    ///
    /// Proof: docs/theory/zeros.md#taylor-enclosures.
    pub(crate) fn over(&self, range: &Interval<R>) -> Interval<R> {
        let expansion = self.curve.expand(range, &range.middle());
        let by_taylor = expansion.derivative(self.part, 0);
        by_taylor.narrowed(&self.value(range))
    }
}
