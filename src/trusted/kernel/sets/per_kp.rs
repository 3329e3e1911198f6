//! The lines of a slab that ends at kp = 0, in the other gains divided by kp
//! (`docs/theory/kp-range.md#slabs-that-end-at-0`).
//!
//! Each pole of the loop on the axis has a line that runs into the origin as kp goes to 0. No enclosure
//! tells such lines apart, but divided by kp they stay apart.

use super::family::Family;
use super::lines::{HalfPlane, Line, Parts};
use super::pencil::Coefficients;
use crate::trusted::algebra::Quasi;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::Wave;
use crate::trusted::kernel::{Checked, Failure, Work};

/// The parts of δ without the gains are μ·g₀ and μ·q₁, where μ is the real factor with those poles.
pub(super) struct PerKp<R> {
    /// g₀, and the real part per unit of each gain.
    real: Coefficients<R>,
    /// q₂ and q₁.
    imaginary: Coefficients<R>,
}

impl<R: Real> PerKp<R> {
    /// For the family of the gains after kp, and the imaginary part q₂ per unit of kp.
    pub(super) fn new(others: &Family, per_kp: &Wave, work: &Work) -> Checked<Self> {
        let mirror = Quasi::common_factor([&others.base]).mirror_factor();
        let even = mirror.lowered(mirror.degree() % 2);
        let base =
            others.base.quotient(&even).ok_or(Failure::Hypothesis("a common factor does not divide"))?;
        let parts = Parts::of(&Family { base, ..others.clone() })?;
        Ok(Self {
            real: Coefficients::new(&parts.real, work),
            imaginary: Coefficients::new(&[per_kp.clone(), parts.imaginary], work),
        })
    }

    /// The side on which a line holds, for the kp of the slab, which all have this `sign`.
    pub(super) fn holds(&self, line: &Line<R>, slab: &Interval<R>, sign: i32) -> HalfPlane<R> {
        let [constant, first, second] = &line.holds.0;
        if constant.is_zero() {
            return line.holds.signed(sign);
        }
        // On a branch μ·q₁ + kp·q₂ = 0, so g/kp = −(q₂/q₁)·g₀ + a·x/kp + b·y/kp.
        if let Some(range) =
            line.frequency.as_ref().filter(|range| range.high.is_positive() && range.is_bounded())
        {
            let [q2, q1, _] = self.imaginary.over(range).0;
            if q1.sign().is_some() {
                let [g0, a, b] = self.real.over(range).0;
                return HalfPlane([-(q2 / q1) * g0, a, b]).signed(sign * line.sign);
            }
        }
        HalfPlane([constant.clone(), first * slab, second * slab])
    }
}
