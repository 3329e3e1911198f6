//! Stabilizing sets over an uncertainty box. A few plants bound them from outside, and the gains
//! inside become one more dimension of the box.

use rug::{Float, Rational};

use super::known_set::{intervals, numbers};
use super::region::{Region, enclosing};
use super::remark::Remarked;
use super::set_parts::{Outline, RobustSpans};
use super::set_proof::Member;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real, Ring as _};
use crate::trusted::kernel::boxes::{Plant, Space, stable_throughout};
use crate::trusted::kernel::sets::{
    Arrangement, Branches, Family, Frame, Outlook, Polygon, Segment, edges, kp_range, turn,
};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};

/// The outer area may exceed the inner by 5%. Near the edge of the set, a proof over a box costs too much.
const AREA_GAP: (i32, i32) = (1, 20);
/// What it costs to place one vertex against one edge, in exact fractions.
const TURN_COST: usize = 400;

const NO_FRAME: Failure = Failure::Hypothesis("a plant's anchor and tail frequency are missing");
const ONLY_ZERO: Failure =
    Failure::Hypothesis("a biproper plant with a delay allows only kd = 0; leave kd out");

/// The plants that a proof names.
enum Members<'a> {
    /// One has no stabilizing gains, for this reason, and so the box has none.
    Hopeless(&'static str),
    /// There is at least one, and each has a regular family.
    Regular(Vec<(Family, &'a Frame)>),
}

impl Family {
    /// The family of one plant of the box.
    pub(crate) fn for_plant(&self, space: &Space, plant: &Plant) -> Checked<Family> {
        const DIVIDES_BY_ZERO: Failure = Failure::Hypothesis("a plant that is named divides by zero");
        let values = space.values(plant)?;
        let base = self.base.substituted(&values).ok_or(DIVIDES_BY_ZERO)?;
        let carrier = self.carrier.substituted(&values).ok_or(DIVIDES_BY_ZERO)?;
        let keeps_its_order = base.part(&Number::ZERO).degree() == self.base.part(&Number::ZERO).degree();
        require(
            keeps_its_order && !carrier.is_zero(),
            "a plant of the box loses its leading term or its gain",
        )?;
        Ok(Family { base, carrier, ..self.clone() })
    }

    /// Proves that every plant is stable for all gains from `start` to `start + step`.
    fn stable_between(
        &self,
        space: &Space,
        start: &[Number],
        step: &[Number],
        work: &mut Work,
    ) -> Checked<()> {
        // The gains are start + step·share, with the share in [0, 1] as one more symbol of the box.
        let (space, share) = space.extended(&Number::ZERO, &Number::ONE);
        let gains: Vec<_> = start.iter().zip(step).map(|(start, step)| start + step * &share).collect();
        let delta = self.at(&gains);
        require(delta.part(&Number::ZERO).degree() >= self.degree, "the loop gain tends to −1")?;
        stable_throughout(&space, &delta, false, work)
    }
}

fn members<'a, R: Real>(
    space: &Space,
    family: &Family,
    named: &'a [Member],
    work: &mut Work,
) -> Checked<Members<'a>> {
    let mut members = Vec::new();
    for Member { plant, frame } in named {
        match family.for_plant(space, plant)?.outlook::<R>(work)? {
            Outlook::Hopeless(reason) => return Ok(Members::Hopeless(reason)),
            Outlook::LastGainZero => return Err(ONLY_ZERO),
            Outlook::Regular(family) => members.push((family, frame.as_ref().ok_or(NO_FRAME)?)),
        }
    }
    require(!members.is_empty(), "no plant of the box is named")?;
    Ok(Members::Regular(members))
}

/// The gains that may lie in one interval of each list.
pub(crate) fn common(lists: &[Vec<Span>]) -> Vec<Interval<Float>> {
    let mut so_far = vec![Interval::<Float>::everything()];
    for spans in lists {
        let mut overlaps = Vec::new();
        for interval in &so_far {
            for span in spans {
                let overlap = interval.narrowed(&span.from.range.hull(&span.to.range));
                // Where the enclosures of two ends overlap, each further list would double what lies in both.
                if overlap.low < overlap.high && !overlaps.contains(&overlap) {
                    overlaps.push(overlap);
                }
            }
        }
        so_far = overlaps;
    }
    so_far
}

/// The values of a family's first gain that stabilize every plant, for some values of its others.
///
/// Proof: docs/theory/boxes.md#stabilizing-sets.
pub(super) fn spans<R: Real>(
    family: &Family,
    proof: RobustSpans,
    work: &mut Work,
) -> Checked<Remarked<Vec<Span>>> {
    let members = match members::<R>(proof.space, family, proof.members, work)? {
        Members::Hopeless(reason) => return Ok(Remarked::empty(reason)),
        Members::Regular(members) => members,
    };
    let spans = if family.shapes.len() > 1 {
        range_of_kp::<R>(family, members, proof, work)?
    } else {
        one_gain::<R>(family, members, proof, work)?
    };
    Ok(Remarked::plain(spans))
}

/// The members rule out pieces of kp, and segments that are stable over the box rule pieces in.
fn range_of_kp<R: Real>(
    family: &Family,
    members: Vec<(Family, &Frame)>,
    proof: RobustSpans,
    work: &mut Work,
) -> Checked<Vec<Span>> {
    let mut plants = Vec::new();
    for (member, frame) in members {
        plants.push(Branches::<R>::new(member, frame, work)?);
    }
    let is_stable = |segment: &Segment, for_ever: bool, work: &mut Work| {
        require(!for_ever, "over a box, a range of kp that has no end cannot be proved; fix kp")?;
        let start = numbers(&segment.start);
        let step = numbers(&segment.step);
        let is_complete = start.len() == family.shapes.len() && step.len() == start.len();
        require(is_complete, "a segment does not have a value for each gain")?;
        family.stable_between(proof.space, &start, &step, work)
    };
    kp_range(&plants, proof.pieces, is_stable, work)
}

/// Each interval that the members share holds a stretch that is stable over the box. The true ends lie
/// between those of the interval and those of its stretch.
fn one_gain<R: Real>(
    family: &Family,
    members: Vec<(Family, &Frame)>,
    proof: RobustSpans,
    work: &mut Work,
) -> Checked<Vec<Span>> {
    let mut lists = Vec::new();
    for (member, frame) in members {
        lists.push(intervals::<R>(member, frame, work)?);
    }
    let shared = common(&lists);
    require(shared.len() == proof.stable.len(), "an interval is left undecided")?;
    let mut spans = Vec::new();
    for (outer, [from, to]) in shared.iter().zip(proof.stable) {
        let inner_from = work.decimal::<Float>(from);
        let inner_to = work.decimal::<Float>(to);
        let inner = inner_from.hull(&inner_to);
        let is_inside = outer.low <= inner.low && inner.high <= outer.high;
        require(from < to && is_inside, "a stable stretch lies outside its interval")?;
        family.stable_between(proof.space, &[from.number()], &[to.number() - from.number()], work)?;
        spans.push(Span {
            from: Value::within(&Interval::point(&outer.low).hull(&inner_from)),
            to: Value::within(&Interval::point(&outer.high).hull(&inner_to)),
        });
    }
    Ok(spans)
}

/// Polygons inside and around the values of (ki, kd) that stabilize every plant.
///
/// Proof: docs/theory/boxes.md#stabilizing-sets.
pub(super) fn polygons<R: Real>(
    space: &Space,
    family: &Family,
    named: &[Member],
    outline: Outline,
    work: &mut Work,
) -> Checked<Remarked<Region>> {
    let members = match members::<R>(space, family, named, work)? {
        Members::Hopeless(reason) => return Ok(Remarked::empty(reason)),
        Members::Regular(members) => members,
    };
    let mut plants = Vec::new();
    for (member, frame) in members {
        plants.push(Arrangement::<R>::new(member, frame, work)?);
    }
    enclosing(&plants, outline, Rational::from(AREA_GAP), work)?;
    for (index, polygon) in outline.inner.iter().enumerate() {
        overlaps_none(polygon, &outline.inner[..index], work)?;
        // The gains move δ(jω) along a line only, so whatever value it takes inside it takes on an edge.
        for (from, to) in edges(polygon) {
            let start = from.each_ref().map(Decimal::number);
            let step = [0, 1].map(|axis| to[axis].number() - from[axis].number());
            family.stable_between(space, &start, &step, work)?;
        }
    }
    Ok(Remarked::plain(Region::of(outline)))
}

/// Proves that an edge separates a convex polygon from each of the others, so that no area counts twice.
fn overlaps_none(polygon: &Polygon, others: &[Polygon], work: &mut Work) -> Checked<()> {
    work.spend(others.iter().map(|other| TURN_COST * other.len() * polygon.len()).sum())?;
    for other in others {
        let are_apart = is_beyond_an_edge(other, polygon) || is_beyond_an_edge(polygon, other);
        require(are_apart, "two inner polygons overlap")?;
    }
    Ok(())
}

/// Whether all of `other` lies on or right of one edge of an anticlockwise polygon.
fn is_beyond_an_edge(other: &Polygon, polygon: &Polygon) -> bool {
    edges(polygon).any(|(from, to)| other.iter().all(|vertex| turn(from, to, vertex) <= 0))
}
