//! Half-planes of gains.

use crate::trusted::arithmetic::{Interval, Real, Ring};

/// The open half-plane c + a·x + b·y > 0, as enclosures of `[c, a, b]`. With one gain, b is zero.
#[derive(Clone, Debug)]
pub(crate) struct HalfPlane<R>(pub(crate) [Interval<R>; 3]);

impl<R: Real> HalfPlane<R> {
    /// From c, a and b in turn. Those that are missing are zero.
    pub(crate) fn new(coefficients: impl IntoIterator<Item = Interval<R>>) -> Self {
        let mut coefficients = coefficients.into_iter();
        Self(std::array::from_fn(|_| coefficients.next().unwrap_or_else(|| Interval::whole(0))))
    }

    /// Encloses every half-plane, so nothing follows from it.
    pub(crate) fn unknown() -> Self {
        Self(std::array::from_fn(|_| Interval::everything()))
    }

    /// c.
    pub(super) fn constant_term(&self) -> &Interval<R> {
        &self.0[0]
    }

    /// a.
    pub(super) fn per_first_gain(&self) -> &Interval<R> {
        &self.0[1]
    }

    /// c + a·x + b·y at the point (x, y).
    pub(crate) fn at(&self, point: &[Interval<R>]) -> Interval<R> {
        let [constant, slopes @ ..] = &self.0;
        let mut sum = constant.clone();
        for (slope, gain) in slopes.iter().zip(point) {
            sum = sum + slope * gain;
        }
        sum
    }

    /// The half-plane itself for a positive sign, else the one across its line.
    pub(crate) fn signed(&self, sign: i32) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient.signed(sign)))
    }
}
