//! The lines in the plane of the gains on which δ has a root on the axis, or at infinity.

use super::family::Family;
use super::half_plane::HalfPlane;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::count::size;
use crate::trusted::kernel::{Checked, Failure, Work};

/// The weight of a line beyond which nothing is stable, or nothing is asked. It outweighs any offset.
pub(crate) const HARD: i64 = 1 << 40;
/// The weight of a line on which a real root passes through 0 or through infinity.
pub(super) const ONE_ROOT: i64 = 1;
/// The weight of a line on which two conjugate roots cross the axis.
pub(super) const PAIR_OF_ROOTS: i64 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Line<R> {
    /// The side on which the line holds. On the other it is violated.
    pub(crate) holds: HalfPlane<R>,
    /// How many more roots are unstable where it is violated.
    pub(crate) weight: i64,
    /// The frequency of the root on the line, unless it is at infinity.
    pub(crate) frequency: Option<Interval<R>>,
    /// The sign of the real part where the line holds.
    pub(crate) sign: i32,
    /// The coefficients of `holds`, where they are exact.
    pub(crate) exact: Option<Vec<Number>>,
}

impl<R: Real> Line<R> {
    /// The line that holds where the affine function with these coefficients has this sign.
    pub(crate) fn exact(
        coefficients: impl IntoIterator<Item = Number>,
        sign: i32,
        weight: i64,
        work: &Work,
    ) -> Self {
        let exact: Vec<_> = coefficients.into_iter().map(|c| c * Number::whole(sign)).collect();
        let holds = HalfPlane::new(exact.iter().map(|c| work.number(c)));
        Self { holds, weight, frequency: None, sign, exact: Some(exact) }
    }

    /// Keeps the number of a line that is absent or unknown. It has no weight and gives no usable premise.
    pub(super) fn absent() -> Self {
        Self { holds: HalfPlane::unknown(), weight: 0, frequency: None, sign: 0, exact: None }
    }

    /// The line itself for a positive sign, else the one that holds where this one is violated.
    pub(super) fn signed(&self, sign: i32) -> Self {
        let signed = |exact: &Vec<Number>| exact.iter().map(|c| c * Number::whole(sign)).collect();
        Self {
            holds: self.holds.signed(sign),
            weight: self.weight,
            frequency: self.frequency.clone(),
            sign: self.sign * sign,
            exact: self.exact.as_ref().map(signed),
        }
    }
}

/// With a delay: the pair of affine functions of the gains that are positive exactly where the
/// undelayed leading coefficient outweighs the delayed one. There are none if the gains do not matter.
///
/// Proof: docs/theory/sets.md#the-lines.
pub(crate) fn chain_limits(family: &Family) -> Checked<Vec<Vec<Number>>> {
    let delay = family.delay();
    let delayed_lead = |f: &Quasi| f.part(&delay).coefficient(family.degree);
    let slopes: Vec<_> = family.directions().iter().map(delayed_lead).collect();
    if delay.is_zero() || slopes.iter().all(Number::is_zero) {
        return Ok(Vec::new());
    }

    // |p| + q and |p| − q, where p leads the undelayed term and q = q₀ + Σ slopeᵢ·gainᵢ the delayed one.
    let undelayed_size = size(&family.base.part(&Number::ZERO).lead())?;
    let mut limits = Vec::new();
    for sign in [Number::ONE, -Number::ONE] {
        let mut limit = vec![&undelayed_size + delayed_lead(&family.base) * &sign];
        limit.extend(slopes.iter().map(|slope| slope * &sign));
        limits.push(limit);
    }
    Ok(limits)
}

/// The total weight of the lines that a point violates. It must lie on none.
pub(crate) fn violated<R: Real>(lines: &[Line<R>], point: &[Interval<R>]) -> Checked<i64> {
    let mut weight = 0;
    for line in lines {
        let Some(side) = line.holds.at(point).sign() else {
            return Err(Failure::Precision("on which side of a line a point lies"));
        };
        if side < 0 {
            weight += line.weight;
        }
    }
    Ok(weight)
}
