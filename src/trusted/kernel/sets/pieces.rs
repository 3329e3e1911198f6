//! The pieces into which a proof cuts the axis of kp, and the intervals that they claim.

use serde::{Deserialize, Serialize};

use super::cover::Step;
use crate::trusted::algebra::Decimal;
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

impl Reason {
    fn claims_stable_gains(&self) -> bool {
        match self {
            Self::Stable(_) => true,
            Self::Excluded(_) | Self::ExcludedPerKp(_) => false,
        }
    }
}

impl Segment {
    /// Whether the kp of the segment, or of the ray, runs from `from` to `to`.
    pub(super) fn spans(&self, from: Option<&Decimal>, to: Option<&Decimal>) -> bool {
        let Some(start) = self.start.first() else { return false };
        let Some(step) = self.step.first() else { return false };
        match (from, to) {
            (Some(from), Some(to)) => start == from && start.number() + step.number() == to.number(),
            (Some(from), None) => start == from && *step.rational() > 0,
            (None, Some(to)) => start == to && *step.rational() < 0,
            (None, None) => false,
        }
    }
}

/// What lies between a piece and the one before it.
struct Gap {
    range: Value,
    is_empty: bool,
}

/// Proves that the first piece starts at −∞, and that any other starts no lower than the one before it ends.
fn gap_between(previous: Option<&Piece>, piece: &Piece, work: &Work) -> Checked<Gap> {
    if previous.is_none() && piece.from.is_none() {
        return Ok(Gap { range: Value::infinite(-1), is_empty: true });
    }
    if let Some(Piece { to: Some(end), .. }) = previous
        && let Some(start) = &piece.from
        && end <= start
    {
        return Ok(Gap { range: Value::between(end, start, work), is_empty: end == start });
    }
    Err(Failure::Hypothesis("the pieces of kp are out of order"))
}

/// The intervals that the pieces claim. They are proved to ascend from −∞ to ∞, with a stable piece beside
/// each gap. Nothing is claimed inside a gap.
///
/// Proof: docs/theory/kp-range.md#pieces.
pub(crate) fn spans_of(pieces: &[Piece], work: &Work) -> Checked<Vec<Span>> {
    require(pieces.last().is_some_and(|last| last.to.is_none()), "the pieces of kp do not reach infinity")?;
    let mut spans = Vec::new();
    let mut previous = None;
    // The start of the interval that the previous piece is in, if that piece is stable.
    let mut stable_from = None;
    for piece in pieces {
        if let Piece { from: Some(from), to: Some(to), .. } = piece {
            require(from < to, "a piece of kp is empty")?;
        }
        let gap = gap_between(previous, piece, work)?;
        previous = Some(piece);

        let is_stable = piece.because.claims_stable_gains();
        let follows_stable = stable_from.is_some();
        require(gap.is_empty || is_stable || follows_stable, "a stretch of kp is left undecided")?;
        if gap.is_empty && is_stable && follows_stable {
            // Stable pieces that touch form one interval.
            continue;
        }
        if let Some(from) = stable_from.take() {
            spans.push(Span { from, to: gap.range.clone() });
        }
        if is_stable {
            stable_from = Some(gap.range);
        }
    }
    if let Some(from) = stable_from {
        spans.push(Span { from, to: Value::infinite(1) });
    }
    Ok(spans)
}
