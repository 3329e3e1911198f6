//! The lines of a slab that ends at kp = 0, in the other gains divided by kp.
//!
//! Each pole of the loop on the axis has a line that runs into the origin as kp goes to 0. No enclosure
//! tells such lines apart, but divided by kp they stay apart.

use super::coefficients::Coefficients;
use super::family::Family;
use super::half_plane::HalfPlane;
use super::lines::Line;
use super::parts::Parts;
use crate::trusted::algebra::Quasi;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::Wave;
use crate::trusted::kernel::{Checked, Failure, Work};

/// Without the gains, the parts of δ are c = μ·ĉ and q₁ = μ·q̂, where μ is the real factor with those poles.
pub(super) struct PerKp<R> {
    /// ĉ, a and b.
    real: Coefficients<R>,
    /// q₂ and q̂.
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
    ///
    /// Proof: docs/theory/kp-range.md#slabs-that-end-at-0.
    pub(super) fn holds(&self, line: &Line<R>, slab: &Interval<R>, sign: i32) -> HalfPlane<R> {
        let [c, a, b] = &line.holds.0;
        if c.is_zero() {
            return line.holds.signed(sign);
        }
        if let Some(quotient) = self.real_part_over_kp(line) {
            return quotient.signed(sign * line.sign);
        }
        // c + kp·a·X + kp·b·Y
        HalfPlane([c.clone(), a * slab, b * slab])
    }

    /// On a branch μ·q̂ + kp·q₂ = 0, so g/kp = −(q₂/q̂)·ĉ + a·X + b·Y.
    fn real_part_over_kp(&self, line: &Line<R>) -> Option<HalfPlane<R>> {
        let range = line.frequency.as_ref()?;
        if !(range.high.is_positive() && range.is_bounded()) {
            return None;
        }
        let [q2, q_hat, _] = self.imaginary.over(range).0;
        q_hat.sign()?;
        let [c_hat, a, b] = self.real.over(range).0;
        Some(HalfPlane([-(q2 / q_hat) * c_hat, a, b]))
    }
}
