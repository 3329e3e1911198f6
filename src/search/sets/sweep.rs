//! Covering the kp axis with stretches that are stable and stretches that are excluded.

use super::cases::{exclude, explore};
use super::cell::Cell;
use crate::search::rough::{attempt, within};
use crate::trusted::algebra::{Decimal, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::sets::{Branches, Exclusion, Piece, Reason, Segment, field, field_per_kp, slab};
use crate::trusted::kernel::{Checked, Failure, Work};

/// A value of kp, with gains in each of its stable cells.
#[derive(Clone)]
pub(super) struct Sample {
    pub(super) kp: Decimal,
    pub(super) centres: Vec<Vec<Decimal>>,
}

/// Decides whether the gains along a segment, or for ever along a ray, are stable, and fills in its tail.
pub(super) type Witness<'a> = &'a dyn Fn(Segment, bool, &mut Work) -> Checked<Option<Segment>>;

pub(super) struct Sweep<'a, R> {
    pub(super) plants: &'a [Branches<R>],
    pub(super) witness: Witness<'a>,
    /// The natural size of kp.
    pub(super) size: Interval<R>,
    pub(super) pieces: Vec<Piece>,
}

fn difference(to: &Decimal, from: &Decimal) -> Decimal {
    Decimal::exactly(&(to.rational().clone() - from.rational())).unwrap_or_default()
}

impl<R: Real> Sweep<'_, R> {
    /// The stable cells at exactly this kp, unless it is too near a change to tell.
    fn sample_at(&self, kp: Decimal, work: &mut Work) -> Checked<Option<Sample>> {
        let point = work.decimal::<R>(&kp);
        if self.plants.iter().any(|plant| plant.signs(&point).contains(&None)) {
            return Ok(None);
        }
        if self.plants.iter().any(|plant| plant.offset(&plant.signs(&point)) > 0) {
            return Ok(Some(Sample { kp, centres: Vec::new() }));
        }
        let lines = field(self.plants, &point.centre(), &[], 0, work)?;
        let planes = || lines.lines.iter().map(|(_, line)| &line.holds);
        let Some((_, open)) = attempt(explore(&lines, Cell::around(planes(), 1e9), work))? else {
            return Ok(None);
        };
        let mut centres = Vec::new();
        for case in open {
            if case.roots.iter().any(|roots| *roots < 0) {
                return Err(Failure::Tail);
            }
            let edges = || case.cell.corners.iter().filter(|corner| corner.line.is_some());
            let near = edges()
                .fold(Cell::around(planes(), 3.0), |cell, corner| cell.clipped(&corner.plane, corner.line));
            let cell = if case.cell.is_bounded() || near.is_empty() { &case.cell } else { &near };
            let (centre, family) = (cell.centroid(), &self.plants[0].family);
            let slack = cell.slack(&centre, 0.02);
            let others = (0..family.shapes.len() - 1).map(|axis| within(&centre[axis], &slack[axis]));
            let gains: Vec<_> = [Ok(kp.clone())].into_iter().chain(others).collect::<Checked<_>>()?;
            let enclosed: Vec<Interval<R>> = gains.iter().map(|gain| work.decimal(gain)).collect();
            self.plants
                .iter()
                .try_for_each(|plant| plant.family.inner_bound(work)(&enclosed, &plant.tail(), work))?;
            centres.push(gains);
        }
        Ok(Some(Sample { kp, centres }))
    }

    /// A sample near `kp`, no further from it than `reach`.
    fn sample_near(&self, kp: &Interval<R>, reach: &Interval<R>, work: &mut Work) -> Checked<Sample> {
        for share in [0.063, -0.37, 0.71] {
            let kp = within(&(kp + reach * Interval::exactly(share)), &(reach * Interval::exactly(0.01)))?;
            if let Some(sample) = self.sample_at(kp, work)? {
                return Ok(sample);
            }
        }
        Err(Failure::Precision("whether a polygon is empty"))
    }

    fn halfway(&self, low: &Sample, high: &Sample, work: &mut Work) -> Checked<Sample> {
        let (low, high) = (work.decimal::<R>(&low.kp), work.decimal::<R>(&high.kp));
        self.sample_near(
            &((&low + &high) * Interval::exactly(0.5)),
            &((high - low) * Interval::exactly(0.2)),
            work,
        )
    }

    /// Whether the stretch is at most this share of what the tolerance allows.
    fn is_narrow(&self, low: &Sample, high: &Sample, share: f64, work: &Work) -> bool {
        let range = work.decimal::<R>(&low.kp).hull(&work.decimal(&high.kp));
        let size = if range.sign().is_some() {
            range.abs()
        } else {
            self.size.min(&Interval::whole(1)) * Interval::exactly(1e-3)
        };
        range.width() <= (size * Interval::exactly(work.tolerance * share)).low
    }

    fn excluded(
        &self,
        from: Option<&Decimal>,
        to: Option<&Decimal>,
        work: &mut Work,
    ) -> Checked<Option<Reason>> {
        let slab = slab::<R>(from, to, work);
        let unknown = |(plant, branches): (usize, &Branches<R>)| {
            let signs = branches.signs(&slab).into_iter().enumerate();
            signs
                .filter(|(_, sign)| sign.is_none())
                .map(move |(breakpoint, _)| (plant, breakpoint))
                .collect::<Vec<_>>()
        };
        let unknown: Vec<_> = self.plants.iter().enumerate().flat_map(unknown).collect();
        'choices: for unsure in
            [Some(Vec::new()), (1..=3).contains(&unknown.len()).then_some(unknown)].into_iter().flatten()
        {
            let mut cases = Vec::new();
            for case in 0..1 << unsure.len() {
                let Some(steps) = exclude(&field(self.plants, &slab, &unsure, case, work)?, work)? else {
                    continue 'choices;
                };
                cases.push(steps);
            }
            return Ok(Some(Reason::Excluded(Exclusion { unsure, cases })));
        }
        let Some(per_kp) = attempt(field_per_kp(self.plants, &slab, work))? else { return Ok(None) };
        Ok(exclude(&per_kp, work)?.map(Reason::ExcludedPerKp))
    }

    fn joined(&self, from: &Sample, to: &Sample, for_ever: bool, work: &mut Work) -> Checked<Option<Reason>> {
        for (start, end) in
            from.centres.iter().flat_map(|start| to.centres.iter().map(move |end| (start, end)))
        {
            let towards: Vec<_> = end.iter().zip(start).map(|(end, start)| difference(end, start)).collect();
            let mut level = vec![Decimal::default(); start.len()];
            level[0] = towards[0].clone();
            let scaling = (start[0].rational().cmp0() == level[0].rational().cmp0()).then(|| start.clone());
            for step in
                [Some(towards), for_ever.then_some(level), scaling.filter(|_| for_ever)].into_iter().flatten()
            {
                if let Some(segment) =
                    (self.witness)(Segment { start: start.clone(), step, tail: 1.into() }, for_ever, work)?
                {
                    return Ok(Some(Reason::Stable(segment)));
                }
            }
        }
        Ok(None)
    }

    fn has_poles_on_the_axis(&self) -> bool {
        self.plants
            .iter()
            .any(|plant| Quasi::common_factor([&plant.family.base]).mirror_factor().degree() > 1)
    }

    /// Covers the stretch between two samples, but for narrow gaps where stability begins or ends.
    fn cover(&mut self, low: &Sample, high: &Sample, work: &mut Work) -> Checked<()> {
        if low.kp == high.kp {
            return Ok(());
        }
        if low.centres.is_empty() != high.centres.is_empty() {
            return self.cover_change(low, high, work);
        }
        let because = if low.centres.is_empty() {
            self.excluded(Some(&low.kp), Some(&high.kp), work)?
        } else {
            self.joined(low, high, false, work)?
        };
        if let Some(because) = because {
            self.pieces.push(Piece { from: Some(low.kp.clone()), to: Some(high.kp.clone()), because });
        } else if !self.is_narrow(low, high, 1e-3, work) {
            // The lines of poles on the axis all meet at kp = 0, which only a piece that ends there can handle.
            let spans_zero = *low.kp.rational() < 0 && *high.kp.rational() > 0;
            let middle = match low.centres.is_empty() && spans_zero && self.has_poles_on_the_axis() {
                true => Sample { kp: Decimal::default(), centres: Vec::new() },
                false => self.halfway(low, high, work)?,
            };
            self.cover(low, &middle, work)?;
            self.cover(&middle, high, work)?;
        } else if self.pieces.last().is_some_and(|last| {
            last.to.as_ref().is_some_and(|to| {
                !self.is_narrow(&Sample { kp: to.clone(), centres: Vec::new() }, high, 1.0, work)
            })
        }) {
            return Err(Failure::Precision("where the range of kp ends"));
        }
        Ok(())
    }

    /// Finds the change first, so that the pieces on either side can be as long as possible.
    fn cover_change(&mut self, low: &Sample, high: &Sample, work: &mut Work) -> Checked<()> {
        let (mut below, mut above) = (vec![low.clone()], vec![high.clone()]);
        while let (Some(a), Some(b)) = (below.last(), above.last())
            && !self.is_narrow(a, b, 0.02, work)
        {
            let middle = self.halfway(a, b, work)?;
            if middle.centres.is_empty() == low.centres.is_empty() { &mut below } else { &mut above }
                .push(middle);
        }
        // A piece that ends a little further from the change is far easier to prove.
        let (a, b) = (&below[below.len() - 1], &above[above.len() - 1]);
        let width = (work.decimal::<R>(&b.kp) - work.decimal(&a.kp)).centre();
        let step_back = |from: &Sample, limit: &Sample, sign: i32, work: &mut Work| {
            let sample = self.sample_near(
                &(work.decimal::<R>(&from.kp) + (&width * Interval::whole(10)).signed(sign)),
                &width,
                work,
            )?;
            let fits = limit.kp.cmp(&sample.kp) as i32 == sign
                && sample.centres.is_empty() == limit.centres.is_empty();
            Ok(if fits { sample } else { from.clone() })
        };
        let (a, b) = (step_back(a, low, -1, work)?, step_back(b, high, 1, work)?);
        self.cover(low, &a, work)?;
        self.cover(&b, high, work)
    }

    /// The samples out to where one piece reaches infinity on this side, and that piece.
    fn outward(&self, first: &Sample, side: i32, work: &mut Work) -> Checked<(Vec<Sample>, Piece)> {
        let mut samples = vec![first.clone()];
        while samples.len() < 24 {
            let last = &samples[samples.len() - 1];
            let (from, to) =
                if side > 0 { (Some(last.kp.clone()), None) } else { (None, Some(last.kp.clone())) };
            let kp = work.decimal::<R>(&last.kp);
            let stride = (kp.abs() * Interval::whole(3)).max(&self.size).centre();
            let next =
                self.sample_near(&(kp + stride.signed(side)), &(stride * Interval::exactly(0.1)), work)?;
            let because = if last.centres.is_empty() {
                self.excluded(from.as_ref(), to.as_ref(), work)?
            } else {
                self.joined(last, &next, true, work)?
            };
            if let Some(because) = because {
                return Ok((samples, Piece { from, to, because }));
            }
            samples.push(next);
        }
        Err(Failure::Precision("what happens as kp grows without bound"))
    }

    /// Pieces for the whole axis.
    pub(super) fn run(mut self, work: &mut Work) -> Checked<Vec<Piece>> {
        let points = self.plants.iter().flat_map(|plant| &plant.breakpoints);
        let mut critical: Vec<_> = points
            .filter(|point| point.parts[1].sign().is_some())
            .map(|point| -&point.parts[0] / &point.parts[1])
            .collect();
        critical.sort_by(Interval::order);
        let mut samples = Vec::new();
        for pair in critical.windows(2).filter(|pair| pair[0].is_below(&pair[1])) {
            let middle = ((&pair[0] + &pair[1]) * Interval::exactly(0.5)).centre();
            if self.plants.iter().all(|plant| plant.offset(&plant.signs(&middle)) <= 0) {
                samples.extend(attempt(self.sample_near(
                    &middle,
                    &((&pair[1] - &pair[0]) * Interval::exactly(0.2)),
                    work,
                ))?);
            }
        }
        if samples.is_empty() {
            samples.push(self.sample_near(&Interval::whole(0), &self.size, work)?);
        }
        let (below, first) = self.outward(&samples[0], -1, work)?;
        let (above, last) = self.outward(&samples[samples.len() - 1], 1, work)?;
        let all: Vec<_> = below.into_iter().rev().chain(samples).chain(above).collect();
        self.pieces.push(first);
        all.windows(2).try_for_each(|pair| self.cover(&pair[0], &pair[1], work))?;
        self.pieces.push(last);
        Ok(self.pieces)
    }
}
