//! Stabilizing sets over an uncertainty box. A few plants bound them from outside, and the gains
//! inside become one more dimension of the box.

use rug::Rational;
use serde::{Deserialize, Serialize};

use super::region::{Region, enclosing};
use super::set::{SetProof, known_spans};
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real, Ring as _};
use crate::trusted::kernel::boxes::{Plant, Space, stable_throughout};
use crate::trusted::kernel::sets::{
    Arrangement, Branches, Family, Frame, Outlook, Segment, edges, kp_range, turn,
};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};

/// A plant of the box, with the frame for its own stabilizing set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Member {
    pub(crate) plant: Plant,
    pub(crate) frame: Option<Frame>,
}

const NO_FRAME: Failure = Failure::Hypothesis("a plant's anchor and tail frequency are missing");

impl Family {
    pub(crate) fn for_plant(&self, space: &Space, plant: &Plant) -> Checked<Family> {
        let values = space.values(plant)?;
        let parts = self.base.substituted(&values).zip(self.carrier.substituted(&values));
        let (base, carrier) = parts.ok_or(Failure::Hypothesis("a plant that is named divides by zero"))?;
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
        let (space, share) = space.extended(&Number::ZERO, &Number::ONE);
        let delta =
            self.at(&start.iter().zip(step).map(|(start, step)| start + step * &share).collect::<Vec<_>>());
        require(delta.part(&Number::ZERO).degree() >= self.degree, "the loop gain tends to −1")?;
        stable_throughout(&space, &delta, false, work)
    }

    /// The members' regular families, unless one of them has no stabilizing gains at all.
    fn members<'a, R: Real>(
        &self,
        space: &Space,
        proof: &'a SetProof,
        work: &mut Work,
    ) -> Checked<Result<Vec<(Family, &'a Frame)>, &'static str>> {
        let mut members = Vec::new();
        for Member { plant, frame } in &proof.members {
            match self.for_plant(space, plant)?.outlook::<R>(work)? {
                Outlook::Hopeless(reason) => return Ok(Err(reason)),
                Outlook::LastGainZero => {
                    return Err(Failure::Hypothesis(
                        "a biproper plant with a delay allows only kd = 0; leave kd out",
                    ));
                }
                Outlook::Regular(family) => members.push((family, frame.as_ref().ok_or(NO_FRAME)?)),
            }
        }
        require(!members.is_empty(), "no plant of the box is named").map(|()| Ok(members))
    }
}

/// The gains that may lie in one interval of each list.
pub(crate) fn common(lists: &[Vec<Span>]) -> Vec<Interval<rug::Float>> {
    lists.iter().fold(vec![Interval::everything()], |so_far, spans| {
        let overlap = |a: &Interval<_>, span: &Span| {
            Some(a.narrowed(&span.from.range.hull(&span.to.range))).filter(|both| both.low < both.high)
        };
        // Where the enclosures of two ends overlap, each further list would double what lies in both.
        let mut overlaps = Vec::new();
        for both in so_far.iter().flat_map(|a| spans.iter().filter_map(move |span| overlap(a, span))) {
            if !overlaps.contains(&both) {
                overlaps.push(both);
            }
        }
        overlaps
    })
}

pub(super) fn spans<R: Real>(
    space: &Space,
    family: &Family,
    proof: &SetProof,
    work: &mut Work,
) -> Checked<(Vec<Span>, Option<&'static str>)> {
    let members = match family.members::<R>(space, proof, work)? {
        Ok(members) => members,
        Err(reason) => return Ok((Vec::new(), Some(reason))),
    };
    if family.shapes.len() > 1 {
        let plants: Vec<_> = members
            .into_iter()
            .map(|(family, frame)| Branches::<R>::new(family, frame, work))
            .collect::<Checked<_>>()?;
        let stable = |segment: &Segment, for_ever: bool, work: &mut Work| {
            require(!for_ever, "over a box, a range of kp that has no end cannot be proved; fix kp")?;
            let [start, step] = [&segment.start, &segment.step]
                .map(|gains| gains.iter().map(Decimal::number).collect::<Vec<_>>());
            require(
                start.len() == family.shapes.len() && step.len() == start.len(),
                "a segment does not have a value for each gain",
            )?;
            family.stable_between(space, &start, &step, work)
        };
        return Ok((kp_range(&plants, &proof.pieces, stable, work)?, None));
    }
    let lists: Vec<_> = members
        .into_iter()
        .map(|(family, frame)| known_spans::<R>(family, frame, work))
        .collect::<Checked<_>>()?;
    let outer = common(&lists);
    require(outer.len() == proof.stable.len(), "an interval is left undecided")?;
    let mut spans = Vec::new();
    for (outer, [from, to]) in outer.iter().zip(&proof.stable) {
        let inner = work.decimal::<rug::Float>(from).hull(&work.decimal(to));
        require(
            from < to && outer.low <= inner.low && inner.high <= outer.high,
            "a stable stretch lies outside its interval",
        )?;
        family.stable_between(space, &[from.number()], &[to.number() - from.number()], work)?;
        let [from, to] = [(&outer.low, from), (&outer.high, to)]
            .map(|(end, proved)| Value::within(&Interval::point(end).hull(&work.decimal(proved))));
        spans.push(Span { from, to });
    }
    Ok((spans, None))
}

pub(super) fn polygons<R: Real>(
    space: &Space,
    family: &Family,
    proof: &SetProof,
    work: &mut Work,
) -> Checked<(Region, Option<&'static str>)> {
    let members = match family.members::<R>(space, proof, work)? {
        Ok(members) => members,
        Err(reason) => return Ok((Region::default(), Some(reason))),
    };
    let plants: Vec<_> = members
        .into_iter()
        .map(|(family, frame)| Arrangement::<R>::new(family, frame, work))
        .collect::<Checked<_>>()?;
    enclosing(&plants, proof, Rational::from((1, 20)), work)?;
    for (k, polygon) in proof.inner.iter().enumerate() {
        let parts =
            |a: &[_], b: &[_]| edges(a).any(|(from, to)| b.iter().all(|vertex| turn(from, to, vertex) <= 0));
        work.spend(proof.inner[..k].iter().map(|other| 400 * other.len() * polygon.len()).sum())?;
        require(
            proof.inner[..k].iter().all(|other| parts(polygon, other) || parts(other, polygon)),
            "two inner polygons overlap",
        )?;
        // The gains move δ(jω) along a line only, so whatever value it takes inside it takes on an edge.
        for (from, to) in edges(polygon) {
            family.stable_between(
                space,
                &from.each_ref().map(Decimal::number),
                &[0, 1].map(|axis| to[axis].number() - from[axis].number()),
                work,
            )?;
        }
    }
    Ok((
        Region {
            inner: proof.inner.clone(),
            outer: proof.outer.clone(),
            window: proof.window.clone(),
            ..Region::default()
        },
        None,
    ))
}
