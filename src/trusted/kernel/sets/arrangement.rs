//! The signature formula: unstable roots = offset + the weights of the violated lines.

use serde::{Deserialize, Serialize};

use super::family::Family;
use super::lines::{Line, Parts, lines, violated};
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::count::{Count, count};
use crate::trusted::kernel::{Checked, Failure, Work, require};

/// What fixes the lines and the offset.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Frame {
    /// Gains on no line, at which the roots are counted.
    pub(crate) anchor: Vec<Decimal>,
    /// The frequency up to which lines are drawn.
    pub(crate) tail: Decimal,
}

impl Frame {
    pub(crate) fn tail<R: Real>(&self, work: &Work) -> Checked<R> {
        let tail = work.decimal::<R>(&self.tail).high;
        require(tail.is_positive(), "the tail frequency is not positive")?;
        if tail.is_finite() { Ok(tail) } else { Err(Failure::Precision("the tail frequency")) }
    }

    /// The roots at the anchor less the weights that it violates. The anchor meets the inner bound.
    pub(crate) fn offset<R: Real>(
        &self,
        family: &Family,
        lines: &[Line<R>],
        tail: &R,
        work: &mut Work,
    ) -> Checked<i64> {
        require(self.anchor.len() == family.shapes.len(), "the anchor does not have a value for each gain")?;
        let point: Vec<Interval<R>> = self.anchor.iter().map(|gain| work.decimal(gain)).collect();
        family.inner_bound(work)(&point, tail, work)?;
        let gains: Vec<_> = self.anchor.iter().map(Decimal::number).collect();
        // Where kp is among the gains it comes first, and the lines are those of the rest.
        let weight = violated(lines, &point[usize::from(family.leads_with_kp())..])?;
        match count::<R>(&family.at(&gains), work)? {
            Count::Right(roots) => Ok(roots - weight),
            _ => Err(Failure::Hypothesis("the roots at the anchor cannot be counted")),
        }
    }
}

/// Off the lines the formula is a lower bound, and it is exact for gains that meet the inner bound.
pub(crate) struct Arrangement<R> {
    pub(crate) family: Family,
    pub(crate) lines: Vec<Line<R>>,
    pub(crate) offset: i64,
    pub(crate) tail: R,
}

impl<R: Real> Arrangement<R> {
    /// For a family that [`Family::outlook`] found regular.
    pub(crate) fn new(family: Family, frame: &Frame, work: &mut Work) -> Checked<Self> {
        let (tail, parts) = (frame.tail::<R>(work)?, Parts::of(&family)?);
        work.spend(400 * (family.base.degree() + 2).pow(2))?;
        if parts.imaginary.is_zero() {
            require(family.multiplier().0.degree() == 0, "a common factor could not be divided out")?;
            return Ok(Self::symmetric(family, tail, work));
        }
        let gains: Vec<_> = frame.anchor.iter().map(Decimal::number).collect();
        family.outer_bound(&gains, work)(&tail, work)?;
        let lines = lines(&family, &parts, &tail, work)?;
        let offset = frame.offset(&family, &lines, &tail, work)?;
        Ok(Self { family, lines, offset, tail })
    }

    /// Without an imaginary part the roots mirror each other in the axis, so only a constant δ is stable.
    fn symmetric(family: Family, tail: R, work: &Work) -> Self {
        let all: Vec<_> = [family.base.clone()].into_iter().chain(family.directions()).collect();
        let constant = all.iter().all(|f| f.degree() == 0);
        let lines = constant.then(|| Line::exact(all.iter().map(|f| f.at_zero()), 1, 0, work));
        Self { family, lines: Vec::from_iter(lines), offset: i64::from(!constant), tail }
    }

    /// Proves that all gains strictly inside the convex hull of the points are stabilizing.
    /// It returns the side of each line that they are on.
    pub(crate) fn stable_inside(&self, points: &[Vec<Interval<R>>], work: &mut Work) -> Checked<Vec<i32>> {
        let (mut roots, mut sides) = (self.offset, Vec::new());
        for line in &self.lines {
            work.spend(5 * points.len())?;
            let values: Vec<_> = points.iter().map(|point| line.holds.at(point)).collect();
            let side = values.iter().find_map(Interval::sign);
            let Some(side) =
                side.filter(|side| values.iter().all(|value| !value.signed(*side).low.is_negative()))
            else {
                let crosses =
                    values.iter().any(Interval::is_positive) && values.iter().any(Interval::is_negative);
                require(!crosses, "a line on which a root crosses the axis passes through an inner polygon")?;
                return Err(Failure::Precision("on which side of a line a vertex lies"));
            };
            roots += if side < 0 { line.weight } else { 0 };
            sides.push(side);
        }
        require(roots <= 0, "gains that are said to stabilize leave roots unstable")?;
        let inner_bound = self.family.inner_bound(work);
        points.iter().try_for_each(|point| inner_bound(point, &self.tail, work))?;
        Ok(sides)
    }
}
