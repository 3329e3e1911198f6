//! The signature formula: unstable roots = offset + the weights of the violated lines.

use serde::{Deserialize, Serialize};

use super::family::Family;
use super::lines::{Line, violated};
use super::parts::Parts;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::count::{Count, count};
use crate::trusted::kernel::{Checked, Failure, Work, require};

/// Roughly the operations of exact algebra for each pair of coefficients of δ.
const ALGEBRA_COST: usize = 400;
/// Roughly the operations in finding on which side of a line a point lies.
const SIDE_COST: usize = 5;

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
    /// The tail, rounded up, and proved positive and finite.
    pub(crate) fn tail<R: Real>(&self, work: &Work) -> Checked<R> {
        let tail = work.decimal::<R>(&self.tail).high;
        require(tail.is_positive(), "the tail frequency is not positive")?;
        if !tail.is_finite() {
            return Err(Failure::Precision("the tail frequency"));
        }
        Ok(tail)
    }

    /// The roots at the anchor less the weights that it violates. The anchor meets the inner bound.
    ///
    /// Proof: docs/theory/sets.md#the-signature-formula.
    pub(crate) fn offset<R: Real>(
        &self,
        family: &Family,
        lines: &[Line<R>],
        tail: &R,
        work: &mut Work,
    ) -> Checked<i64> {
        require(self.anchor.len() == family.shapes.len(), "the anchor does not have a value for each gain")?;
        let point: Vec<Interval<R>> = self.anchor.iter().map(|gain| work.decimal(gain)).collect();
        let inner_bound = family.inner_bound(work);
        inner_bound(&point, tail, work)?;

        // Where kp is among the gains it comes first, and the lines are those of the rest.
        let in_the_plane = if family.leads_with_kp() { &point[1..] } else { &point[..] };
        let weight = violated(lines, in_the_plane)?;
        let Count::Right(roots) = count::<R>(&family.at(&self.gains()), work)? else {
            return Err(Failure::Hypothesis("the roots at the anchor cannot be counted"));
        };
        Ok(roots - weight)
    }

    fn gains(&self) -> Vec<Number> {
        self.anchor.iter().map(Decimal::number).collect()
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
    /// Proves the formula for a family that [`Family::outlook`] found regular.
    ///
    /// Proof: docs/theory/sets.md#the-signature-formula.
    pub(crate) fn new(family: Family, frame: &Frame, work: &mut Work) -> Checked<Self> {
        let tail = frame.tail::<R>(work)?;
        let parts = Parts::of(&family)?;
        work.spend(ALGEBRA_COST * (family.base.degree() + 2).pow(2))?;
        if parts.imaginary.is_zero() {
            let (multiplier, _) = family.multiplier();
            require(multiplier.degree() == 0, "a common factor could not be divided out")?;
            return Ok(Self::symmetric(family, tail, work));
        }
        let outer_bound = family.outer_bound(&frame.gains(), work);
        outer_bound(&tail, work)?;
        let lines = parts.lines(&family, &tail, work)?;
        let offset = frame.offset(&family, &lines, &tail, work)?;
        Ok(Self { family, lines, offset, tail })
    }

    /// Without an imaginary part the roots mirror each other in the axis, so only a constant δ is stable.
    fn symmetric(family: Family, tail: R, work: &Work) -> Self {
        let functions: Vec<_> = [family.base.clone()].into_iter().chain(family.directions()).collect();
        if functions.iter().any(|f| f.degree() > 0) {
            return Self { family, lines: Vec::new(), offset: 1, tail };
        }
        // A constant has no root on either side of δ = 0, so that line has no weight.
        let vanishing = Line::exact(functions.iter().map(|f| f.at_zero()), 1, 0, work);
        Self { family, lines: vec![vanishing], offset: 0, tail }
    }

    /// Proves that all gains strictly inside the convex hull of the points are stabilizing.
    /// It returns the side of each line that they are on.
    ///
    /// Proof: docs/theory/sets.md#inner-polygons.
    pub(crate) fn stable_inside(&self, points: &[Vec<Interval<R>>], work: &mut Work) -> Checked<Vec<i32>> {
        let mut roots = self.offset;
        let mut sides = Vec::new();
        for line in &self.lines {
            work.spend(SIDE_COST * points.len())?;
            let side = common_side(line, points)?;
            if side < 0 {
                roots += line.weight;
            }
            sides.push(side);
        }
        require(roots <= 0, "gains that are said to stabilize leave roots unstable")?;

        let inner_bound = self.family.inner_bound(work);
        for point in points {
            inner_bound(point, &self.tail, work)?;
        }
        Ok(sides)
    }
}

/// The side of a line that some point is strictly on, while none is on the other.
fn common_side<R: Real>(line: &Line<R>, points: &[Vec<Interval<R>>]) -> Checked<i32> {
    let values: Vec<_> = points.iter().map(|point| line.holds.at(point)).collect();
    if let Some(side) = values.iter().find_map(Interval::sign)
        && values.iter().all(|value| !value.signed(side).low.is_negative())
    {
        return Ok(side);
    }
    let crosses = values.iter().any(Interval::is_positive) && values.iter().any(Interval::is_negative);
    require(!crosses, "a line on which a root crosses the axis passes through an inner polygon")?;
    Err(Failure::Precision("on which side of a line a vertex lies"))
}
