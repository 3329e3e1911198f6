//! The range of kp for which some stabilizing gains exist.

use serde::{Deserialize, Serialize};

use super::branches::Branches;
use super::cover::{Field, Step};
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};

/// A closed stretch of kp. A missing end is infinite.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Piece {
    pub(crate) from: Option<Decimal>,
    pub(crate) to: Option<Decimal>,
    pub(crate) because: Reason,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Reason {
    Excluded(Exclusion),
    /// A case analysis in the other gains divided by kp, for a stretch that ends at 0.
    ExcludedPerKp(Vec<Step>),
    Stable(Segment),
}

/// A case analysis for each choice of signs at the listed breakpoints, given as (plant, breakpoint).
/// In case number c, the k-th of them is negative if bit k of c is set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Exclusion {
    pub(crate) unsure: Vec<(usize, usize)>,
    pub(crate) cases: Vec<Vec<Step>>,
}

/// The gains `start + t·step` are stable for t from 0 to 1, or from 0 on if the stretch is unbounded.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Segment {
    pub(crate) start: Vec<Decimal>,
    pub(crate) step: Vec<Decimal>,
    pub(crate) tail: Decimal,
}

pub(crate) fn slab<R: Real>(from: Option<&Decimal>, to: Option<&Decimal>, work: &Work) -> Interval<R> {
    let end = |end: Option<&Decimal>| end.map_or_else(Interval::everything, |end| work.decimal(end));
    Interval::new(end(from).low, end(to).high)
}

/// The lines of all plants over a slab, in one case of the signs that are unsure.
pub(crate) fn field<'a, R: Real>(
    plants: &'a [Branches<R>],
    slab: &Interval<R>,
    unsure: &[(usize, usize)],
    case: usize,
    work: &mut Work,
) -> Checked<Field<'a, R>> {
    let mut field = Field::new();
    for (plant, branches) in plants.iter().enumerate() {
        let mut signs = branches.signs(slab);
        for (breakpoint, sign) in signs.iter_mut().enumerate() {
            if let Some(bit) = unsure.iter().position(|listed| *listed == (plant, breakpoint)) {
                *sign = Some(if (case >> bit) & 1 == 1 { -1 } else { 1 });
            }
        }
        branches.add_to(&mut field, slab, &signs, work)?;
    }
    Ok(field)
}

/// The lines of all plants in the other gains divided by kp, over a bounded slab that ends at 0.
pub(crate) fn field_per_kp<'a, R: Real>(
    plants: &[Branches<R>],
    slab: &Interval<R>,
    work: &mut Work,
) -> Checked<Field<'a, R>> {
    let [starts_at_zero, ends_at_zero] = [&slab.low, &slab.high].map(|end| Interval::point(end).is_zero());
    require(slab.is_bounded() && starts_at_zero != ends_at_zero, "the stretch of kp does not end at 0")?;
    let mut field = Field::new();
    for branches in plants {
        branches.add_per_kp_to(&mut field, slab, if starts_at_zero { 1 } else { -1 }, work)?;
    }
    Ok(field)
}

impl Segment {
    /// Whether the kp of the segment, or of the ray, runs from `from` to `to`.
    fn spans(&self, from: Option<&Decimal>, to: Option<&Decimal>) -> bool {
        let Some((start, step)) = self.start.first().zip(self.step.first()) else { return false };
        match (from, to) {
            (Some(from), Some(to)) => start == from && start.number() + step.number() == to.number(),
            (Some(from), None) => start == from && *step.rational() > 0,
            (None, Some(to)) => start == to && *step.rational() < 0,
            (None, None) => false,
        }
    }
}

/// The intervals of kp at which some gains stabilize all the plants. `stable` proves that a segment is
/// stable, for ever if its second argument says so.
pub(crate) fn kp_range<R: Real>(
    plants: &[Branches<R>],
    pieces: &[Piece],
    stable: impl Fn(&Segment, bool, &mut Work) -> Checked<()>,
    work: &mut Work,
) -> Checked<Vec<Span>> {
    // The order comes first, so that no slab has its ends the wrong way round.
    let spans = spans_of(pieces, work)?;
    for Piece { from, to, because } in pieces {
        let (from, to) = (from.as_ref(), to.as_ref());
        match because {
            Reason::Stable(segment) => {
                require(segment.spans(from, to), "a segment of gains does not span its piece of kp")?;
                stable(segment, from.is_none() || to.is_none(), work)?;
            }
            Reason::ExcludedPerKp(steps) => {
                field_per_kp(plants, &slab(from, to, work), work)?.covered(steps, &[], work)?;
            }
            Reason::Excluded(Exclusion { unsure, cases }) => {
                require(unsure.len() <= 8 && cases.len() == 1 << unsure.len(), "a case of signs is missing")?;
                for (case, steps) in cases.iter().enumerate() {
                    field(plants, &slab(from, to, work), unsure, case, work)?.covered(steps, &[], work)?;
                }
            }
        }
    }
    Ok(spans)
}

/// The intervals that the pieces claim. Nothing is claimed inside a gap between two pieces.
pub(crate) fn spans_of(pieces: &[Piece], work: &Work) -> Checked<Vec<Span>> {
    require(pieces.last().is_some_and(|last| last.to.is_none()), "the pieces of kp do not reach infinity")?;
    let (mut spans, mut open) = (Vec::new(), None);
    for (index, Piece { from, to, because }) in pieces.iter().enumerate() {
        require(from.is_none() || to.is_none() || from < to, "a piece of kp is empty")?;
        let (gap, joined) = match (index.checked_sub(1).map(|before| &pieces[before].to), from) {
            (None, None) => (Value::infinite(-1), true),
            (Some(Some(before)), Some(from)) if before <= from => {
                (Value::between(before, from, work), before == from)
            }
            _ => return Err(Failure::Hypothesis("the pieces of kp are out of order")),
        };
        let is_stable = matches!(because, Reason::Stable(_));
        require(joined || is_stable || open.is_some(), "a stretch of kp is left undecided")?;
        if !(joined && is_stable && open.is_some()) {
            spans.extend(open.take().map(|from| Span { from, to: gap.clone() }));
            open = is_stable.then_some(gap);
        }
    }
    spans.extend(open.map(|from| Span { from, to: Value::infinite(1) }));
    Ok(spans)
}
