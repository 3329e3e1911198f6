//! Half-planes that have no point in common.

use super::half_plane::HalfPlane;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure};

/// Proves that one, two or three open half-planes do not meet.
///
/// Multipliers that cancel the gains follow from the normals themselves, so they cancel for the true
/// lines and not only for rounded ones. If none is negative and the constants add up to no more than
/// zero, the sum of the inequalities reads 0 > 0.
///
/// Proof: docs/theory/sets.md#farkas.
pub(crate) fn disjoint<R: Real>(planes: &[HalfPlane<R>]) -> Checked<()> {
    let cross = |p: &HalfPlane<R>, q: &HalfPlane<R>| &p.0[1] * &q.0[2] - &p.0[2] * &q.0[1];
    let lack = |gain: usize| planes.iter().all(|plane| plane.0[gain].is_zero());
    let multipliers = match planes {
        [_] if lack(1) && lack(2) => vec![Interval::whole(1)],
        [p, q] if lack(2) => vec![q.0[1].clone(), -&p.0[1]],
        [p, q] if lack(1) => vec![q.0[2].clone(), -&p.0[2]],
        [p, q, r] => vec![cross(q, r), cross(r, p), cross(p, q)],
        _ => return Err(Failure::Hypothesis("these lines cannot cancel the gains")),
    };
    let sign = multipliers
        .iter()
        .find_map(Interval::sign)
        .ok_or(Failure::Precision("the sign of a Farkas multiplier"))?;
    let multipliers: Vec<_> = multipliers.iter().map(|multiplier| multiplier.signed(sign)).collect();
    let sum =
        planes.iter().zip(&multipliers).fold(Interval::whole(0), |sum, (plane, m)| sum + &plane.0[0] * m);
    if sum.is_positive() || multipliers.iter().any(Interval::is_negative) {
        Err(Failure::Hypothesis("stabilizing gains may lie outside the set: Farkas's inequality fails"))
    } else if sum.high.is_positive() || multipliers.iter().any(|multiplier| multiplier.low.is_negative()) {
        Err(Failure::Precision("Farkas's inequality"))
    } else {
        Ok(())
    }
}
