//! How many roots lie outside a circle.

use super::arc::Arc;
use super::function::{Function, Stretch};
use super::loop_gain::LoopGain;
use super::quotient::Quotient;
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::{Checked, Failure, PRECISIONS, Work, require};

const ON_THE_CIRCLE: &str = "whether a root lies on the circle";
/// A root that cannot be told from the unit circle may still have company outside this one.
const WIDER_RADIUS: f64 = 1.000_001;

/// An open half-plane that holds the value, as the quarter turns from east to its middle.
fn half_plane<R: Real>(value: &Complex<R>) -> Option<i64> {
    match (value.re.sign(), value.im.sign()) {
        (Some(1), _) => Some(0),
        (Some(-1), _) => Some(2),
        (_, Some(1)) => Some(1),
        (_, Some(-1)) => Some(3),
        (Some(_) | None, Some(_) | None) => None,
    }
}

/// The roots outside the circle, with multiplicity. None lies on it.
///
/// Proof: docs/theory/sampled.md#counting-roots.
pub(super) fn outside<R: Real>(
    function: &Function<R>,
    radius: &Interval<R>,
    work: &mut Work,
) -> Checked<i64> {
    require(radius.is_positive(), "a radius is not positive")?;
    if !function.lead().abs().is_positive() {
        return Err(Failure::Precision("whether the loop is well posed"));
    }
    // The factor e^(j·spin·θ/2) that is left out makes so many quarter turns.
    let spin = function.spin(function.degree());
    let curve = function.turned_back(spin, function.degree(), radius);
    let mut quarter_turns = spin;
    let mut last: Option<i64> = None;
    let mut pending = Arc::<R>::first_cover(work);
    while let Some(arc) = pending.pop() {
        let [values, ..] = curve.over(&Stretch::on_unit_circle(&arc, work), work)?.over;
        let Some(side) = half_plane(&values) else {
            pending.extend(arc.halves(ON_THE_CIRCLE, work)?);
            continue;
        };
        // Neighbours share a point, so their half-planes are at most a quarter turn apart.
        if let Some(last) = last {
            quarter_turns += (side - last + 1).rem_euclid(4) - 1;
        }
        last = Some(side);
    }
    // Both ends of the curve lie on an axis, and the lower half of the circle turns the function as far again.
    Ok(function.top() - quarter_turns / 2)
}

/// Proof: docs/theory/sampled.md#counting-roots.
pub(super) fn count_closed<R: Real>(gain: &Quotient<R>, work: &mut Work) -> Checked<Count> {
    let denominator = gain.denominator.function();
    let is_causal =
        denominator.lead().abs().is_positive() && gain.numerator.function().top() <= denominator.top();
    require(is_causal, "the loop gain needs a future sample")?;
    let delta = gain.closed();
    if delta.value_at_one().is_zero() {
        return Ok(Count::RootAtOrigin);
    }
    let delta = delta.function();
    // Terms that cancel exactly are dropped, and the top power with them.
    if delta.top() < denominator.top() {
        return Ok(Count::IllPosed);
    }
    match outside(&delta, &Interval::whole(1), work) {
        Ok(roots) => Ok(Count::Right(roots)),
        Err(failure @ Failure::Precision(_)) if work.bits > PRECISIONS[1] => {
            let further_out = outside(&delta, &Interval::exactly(WIDER_RADIUS), work)?;
            if further_out > 0 { Ok(Count::SomeOutside) } else { Err(failure) }
        }
        Err(failure) => Err(failure),
    }
}

/// The roots of δ outside the unit circle.
pub(crate) fn count<R: Real>(feedback: &LoopGain<R>, work: &mut Work) -> Checked<Count> {
    count_closed(&feedback.gain, work)
}
