//! Stabilizing sets over a box: the common part of a few plants' sets, drawn in a little.

use rug::{Float, Rational};

use super::spans::{known_spans, natural_size};
use super::{frame, outline, range, region};
use crate::search::boxes::{Place, lattice, plant_at, suspects, tolerance};
use crate::search::rough::within;
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::objective::{Member, SetProof, common};
use crate::trusted::kernel::sets::{Family, Outlook, enclosed, spans_of};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work};

/// An inner polygon is this much smaller across than the outer one, which leaves 3.6% of the area.
const SHRINK: f64 = 0.018;

type Members = (Vec<Member>, Vec<Family>);

/// A box, and where the kernel found earlier proposals wanting.
#[derive(Clone, Copy)]
pub(crate) struct Doubts<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) hints: &'a [Failure],
}

impl Doubts<'_> {
    /// Plants with their regular families. If one has no stabilizing gains at all, it alone is the proof.
    fn members<R: Real>(
        &self,
        family: &Family,
        most: usize,
        work: &mut Work,
    ) -> Checked<Result<Members, SetProof>> {
        // The worst plant tends to lie on a face of the box, a little beyond where the kernel stopped.
        let on_faces = |place: &Place| {
            place
                .iter()
                .map(|share| if (share - 0.5).abs() > 0.35 { share.round() } else { *share })
                .collect()
        };
        let suspects = suspects(self.space, self.hints);
        let places =
            [lattice(self.space.names.len(), most), suspects.iter().map(on_faces).collect(), suspects]
                .concat();
        let (mut members, mut families) = (Vec::<Member>::new(), Vec::new());
        for plant in places.iter().map(|place| plant_at(self.space, place, 1e-4)) {
            if members.iter().all(|member| member.plant != plant) {
                let (outlook, member) = (
                    family.for_plant(self.space, &plant)?.outlook::<R>(work)?,
                    Member { plant, frame: None },
                );
                let Outlook::Regular(family) = outlook else {
                    return Ok(Err(SetProof { members: vec![member], ..SetProof::default() }));
                };
                members.push(member);
                families.push(family);
            }
        }
        Ok(Ok((members, families)))
    }

    pub(crate) fn spans<R: Real>(&self, family: &Family, work: &mut Work) -> Checked<(SetProof, Vec<Span>)> {
        let several = family.shapes.len() > 1;
        let (mut members, families) = match self.members::<R>(family, if several { 16 } else { 64 }, work)? {
            Ok(found) => found,
            Err(proof) => return Ok((proof, Vec::new())),
        };
        let tolerance = tolerance(self.space);
        if several {
            let exact = std::mem::replace(&mut work.tolerance, 2.0 * tolerance);
            let found = range::kp_pieces::<R>(&families, work);
            work.tolerance = exact;
            let (frames, pieces) = found?;
            members.iter_mut().zip(frames).for_each(|(member, frame)| member.frame = Some(frame));
            let spans = spans_of(&pieces, work)?;
            return Ok((SetProof { members, pieces, ..SetProof::default() }, spans));
        }
        let mut lists = Vec::new();
        for (member, family) in members.iter_mut().zip(&families) {
            let (proof, spans) = known_spans::<R>(family, work)?;
            member.frame = proof.frame;
            lists.push(spans);
        }
        // Plants that bound nothing would only cost the checker time.
        let outer = common(&lists);
        for index in (0..lists.len()).rev() {
            let list = lists.remove(index);
            if lists.is_empty() || common(&lists) != outer {
                lists.insert(index, list);
            } else {
                members.remove(index);
            }
        }
        let size = natural_size::<R>(&families[0], work);
        let stable: Vec<_> =
            outer.iter().map(|range| drawn_in(range, &size, tolerance)).collect::<Checked<_>>()?;
        let spans = stable
            .iter()
            .map(|ends| ends.each_ref().map(|end| Value::exactly(&end.number(), work)))
            .map(|[from, to]| Span { from, to })
            .collect();
        Ok((SetProof { members, stable, ..SetProof::default() }, spans))
    }

    pub(crate) fn polygons<R: Real>(
        &self,
        family: &Family,
        window: Option<&Decimal>,
        work: &mut Work,
    ) -> Checked<(SetProof, Option<Vec<Decimal>>)> {
        let (mut members, families) = match self.members::<R>(family, 32, work)? {
            Ok(found) => found,
            Err(proof) => return Ok((proof, None)),
        };
        let (frames, (proof, recommended)) =
            frame::with_enough_lines::<R, _>(&families, work, |plants, work| {
                let (mut proof, open, field) = region::outer_polygons(plants, window, work)?;
                for case in &open {
                    let polygon = outline::drawn_in(case, SHRINK, Rational::from((8, 1000)))?;
                    plants.iter().try_for_each(|plant| {
                        plant.stable_inside(&enclosed(&polygon, work), work).map(drop)
                    })?;
                    proof.inner.push(polygon);
                }
                let recommended = region::recommended(&open, &proof.inner, &field, &plants[0].family, work)?;
                Ok((proof, recommended))
            })?;
        members.iter_mut().zip(frames).for_each(|(member, frame)| member.frame = Some(frame));
        Ok((SetProof { members, ..proof }, recommended))
    }
}

/// Decimals just inside the ends of a range. Where it has no end, they go a long way and stop.
fn drawn_in(
    range: &Interval<Float>,
    natural_size: &Interval<Float>,
    tolerance: f64,
) -> Checked<[Decimal; 2]> {
    let ends = [&range.low, &range.high].map(Interval::point);
    let far =
        ends.iter().filter(|end| end.is_bounded()).fold(natural_size.clone(), |far, end| far.max(&end.abs()))
            * Interval::whole(1000);
    let [from, to] = [(0, 1), (1, -1)].map(|(which, inward): (usize, i32)| {
        let end = &ends[which];
        if !end.is_bounded() {
            return within(&far.signed(-inward), &(&far * Interval::exactly(0.3)));
        }
        let is_zero = end.abs().is_below(&(natural_size * Interval::exactly(1e-9)));
        // At 0 the tolerance is absolute, but a box cannot be proved to a billionth of the gain's size.
        let at_zero = (natural_size.min(&Interval::whole(1)) * Interval::exactly(1e-3))
            .max(&(natural_size * Interval::exactly(1e-6)));
        let size = if is_zero { at_zero } else { end.abs() };
        let room = (size * Interval::exactly(tolerance))
            .min(&(Interval::point(&range.width()) * Interval::exactly(0.1)));
        within(&(end + room.signed(inward)), &(room * Interval::exactly(0.3)))
    });
    Ok([from?, to?])
}
