//! The stabilizing values of one gain.

use super::arrangement::Arrangement;
use super::clusters::{Cluster, Side, UNDECIDED, clusters};
use super::family::Family;
use super::lines::Line;
use super::parts::Parts;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::Dominance;
use crate::trusted::kernel::count::count;
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};

/// Roughly the operations of exact algebra for each pair of coefficients of δ, if they are short.
const ALGEBRA_COST: usize = 200;

/// Every interval of stabilizing values, ascending.
///
/// Proof: docs/theory/sets.md#one-gain.
pub(crate) fn stable_intervals<R: Real>(arrangement: &Arrangement<R>, work: &mut Work) -> Checked<Vec<Span>> {
    let Arrangement { family, lines, offset, .. } = arrangement;
    let clusters = clusters(lines)?;

    // The signature formula, for the stretch below every cluster.
    let violated_below: i64 = clusters.iter().map(|cluster| cluster.violated(Side::Below)).sum();
    let mut roots = offset + always_violated(lines) + violated_below;
    let mut spans = Vec::new();
    let mut below = None;
    for cluster in &clusters {
        spans.extend(stretch(roots, below, Some(cluster), arrangement, work)?);
        let fewest_inside = roots - cluster.violated(Side::Below);
        let roots_above = fewest_inside + cluster.violated(Side::Above);
        // Between two unstable stretches, a cluster could hide a stable one unless it is a single point.
        if fewest_inside <= 0 && roots != 0 && roots_above != 0 {
            cluster.one_point(family, lines, work)?;
        }
        roots = roots_above;
        below = Some(cluster);
    }
    spans.extend(stretch(roots, below, None, arrangement, work)?);
    Ok(spans)
}

/// The weight of the violated lines that do not depend on the gain.
fn always_violated<R: Real>(lines: &[Line<R>]) -> i64 {
    let is_violated =
        |line: &&Line<R>| line.holds.per_first_gain().is_zero() && line.holds.constant_term().is_negative();
    lines.iter().filter(is_violated).map(|line| line.weight).sum()
}

/// The stretch between two clusters if it is stable, given the formula's value there. Without a cluster it
/// is unbounded on that side.
fn stretch<R: Real>(
    roots: i64,
    below: Option<&Cluster<R>>,
    above: Option<&Cluster<R>>,
    arrangement: &Arrangement<R>,
    work: &mut Work,
) -> Checked<Option<Span>> {
    if roots < 0 {
        return Err(Failure::Tail);
    }
    if roots > 0 {
        return Ok(None);
    }
    // The inner bound at both ends makes the formula exact between them, by convexity.
    let from = end(below, Side::Above, arrangement, work)?;
    let to = end(above, Side::Below, arrangement, work)?;
    if !from.range.is_below(&to.range) {
        return Err(UNDECIDED);
    }
    Ok(Some(Span { from, to }))
}

/// One end of a stretch that lies on this side of the cluster, with the inner bound proved there.
fn end<R: Real>(
    cluster: Option<&Cluster<R>>,
    side: Side,
    arrangement: &Arrangement<R>,
    work: &mut Work,
) -> Checked<Value> {
    let Arrangement { family, tail, .. } = arrangement;
    let Some(cluster) = cluster else {
        if !family.delay().is_zero() {
            return Err(Failure::Tail);
        }
        return Ok(Value::infinite(-side.sign()));
    };
    if let Some(gain) = cluster.exact()
        && meets_inner_bound_exactly(family, &gain, tail, work)
    {
        return Ok(Value::exactly(&gain, work));
    }
    let enclosure = cluster.approach(side, work).hull(&cluster.at);
    let inner_bound = family.inner_bound(work);
    inner_bound(&[side.end_of(&enclosure)], tail, work)?;
    Ok(Value::within(&enclosure))
}

/// The inner bound in exact algebra, which can hold even at the limit of a chain.
fn meets_inner_bound_exactly<R: Real>(family: &Family, gain: &Number, tail: &R, work: &mut Work) -> bool {
    let delay = family.delay();
    if delay.is_zero() {
        return true;
    }
    let delta = family.at(std::slice::from_ref(gain));
    let dominance = Dominance::exact(&delta.part(&Number::ZERO), &[&delta.part(&delay)], work);
    dominance.beyond(tail, work).is_ok()
}

/// Proves that a family of one gain is stable from 0 to 1, or from 0 on for ever.
///
/// Proof: docs/theory/kp-range.md#stable-segments.
pub(crate) fn stable_along<R: Real>(
    family: &Family,
    for_ever: bool,
    tail: &R,
    work: &mut Work,
) -> Checked<()> {
    // The gains come from a proof, which can make them thousands of digits long.
    let bits = family.base.numbers().chain(family.carrier.numbers()).map(Number::size).max().unwrap_or(0);
    work.spend((ALGEBRA_COST + bits as usize).saturating_mul((family.base.degree() + 2).pow(2)))?;
    require(!for_ever || family.delay().is_zero(), "with a delay, gains cannot grow for ever")?;

    // No root crosses beyond the tail.
    let inner_bound = family.inner_bound::<R>(work);
    inner_bound(&[Interval::whole(0)], tail, work)?;
    inner_bound(&[Interval::whole(1)], tail, work)?;

    // None crosses up to the tail, or at infinity.
    for Line { holds, .. } in Parts::of(family)?.lines(family, tail, work)? {
        let side = holds.constant_term().sign().ok_or(UNDECIDED)?;
        let keeps_its_side = if for_ever {
            let slope = holds.per_first_gain().signed(side);
            slope.is_positive() || slope.is_zero()
        } else {
            holds.at(&[Interval::whole(1)]).signed(side).is_positive()
        };
        require(keeps_its_side, "a root crosses the axis between two stabilizing gains")?;
    }

    // And none is unstable at 0.
    let is_well_posed = family.base.degree() >= family.degree;
    let is_stable = is_well_posed && count::<R>(&family.base, work)?.is_stable();
    require(is_stable, "gains that are said to stabilize leave roots unstable")
}
