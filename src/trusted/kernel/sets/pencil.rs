//! The lines that the real part of δ sweeps out over a range of frequencies.

use super::coefficients::Coefficients;
use super::family::Family;
use super::half_plane::HalfPlane;
use super::parts::Parts;
use crate::trusted::algebra::Quasi;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::axis::{Part, Wave};

/// The numerator of the derivative of a quotient.
pub(super) fn wronskian(numerator: &Quasi, denominator: &Quasi) -> Quasi {
    numerator.derivative() * denominator - numerator * denominator.derivative()
}

pub(super) struct Pencil<R> {
    /// g = c + a·x + b·y.
    real: Coefficients<R>,
    /// a alone.
    first_gain: Coefficients<R>,
    /// g′a − g·a′, which is the slope of g/a times a².
    slope: Coefficients<R>,
}

impl<R: Real> Pencil<R> {
    pub(super) fn new(family: &Family, parts: &Parts, work: &Work) -> Self {
        let (multiplier, _) = family.multiplier();
        let directions = family.directions();
        let first = &directions[0] * &multiplier;
        let mut slopes = Vec::new();
        for function in [&family.base].into_iter().chain(&directions) {
            // A derivative in ω is j times one in s, and the turn of the odd case adds (−j)² = −1.
            let wave = Wave::imaginary(&wronskian(&(function * &multiplier), &first));
            slopes.push(match parts.moved {
                Part::Real => wave.negated(),
                Part::Imaginary => wave,
            });
        }
        Self {
            real: Coefficients::new(&parts.real, work),
            first_gain: Coefficients::new(&parts.real[1..2], work),
            slope: Coefficients::new(&slopes, work),
        }
    }

    /// Holds a positive multiple of the real part at each positive frequency in the range.
    ///
    /// Proof: docs/theory/kp-range.md#lines-over-a-slab.
    pub(super) fn real(&self, range: &Interval<R>) -> HalfPlane<R> {
        let plain = self.real.over(range);
        if !(range.is_positive() && range.is_bounded()) {
            return plain;
        }
        let Some(sign_of_a) = plain.per_first_gain().sign() else { return plain };

        // g/a = (g/a)(middle) + (g′a − g·a′)·(ω − middle)/a², which leaves out what g and a have in common.
        let middle = range.centre();
        let slope = self.slope.over(range);
        let at_middle = self.real.at(&middle);
        let step = (range - middle) / plain.per_first_gain().square();
        let pairs = at_middle.0.iter().zip(&slope.0);
        let quotient = pairs.map(|(value, slope)| value / at_middle.per_first_gain() + slope * &step);
        HalfPlane::new(quotient).signed(sign_of_a)
    }

    /// Where the gains are if the real part has this sign low in the range and the other one higher up.
    ///
    /// Proof: docs/theory/kp-range.md#slopes.
    pub(super) fn falling(&self, range: &Interval<R>, sign: i32) -> Option<HalfPlane<R>> {
        let [a, _, _] = self.first_gain.over(range).0;
        let sign_of_a = a.sign()?;
        Some(self.slope.over(range).signed(-sign * sign_of_a))
    }
}
