//! Stabilizing sets of a known plant.

use super::region::{Region, flat_region, region};
use super::remark::Remarked;
use super::set_parts::{KnownSpans, Outline};
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::count::count;
use crate::trusted::kernel::sets::{
    Arrangement, Branches, Family, Frame, Outlook, Segment, kp_range, stable_along, stable_intervals,
};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work};

pub(super) const NO_FRAME: Failure = Failure::Hypothesis("the anchor and the tail frequency are missing");

const NEVER_HURWITZ: &str = "the structure of δ fails Hurwitz's test whatever the gains";
const ONLY_ZERO: &str =
    "the plant is biproper and delayed, so any derivative action gives infinitely many unstable roots";

/// The stabilizing values of a family's first gain, where its others are free to be anything.
///
/// Proof: docs/theory/sets.md#what-a-proof-holds.
pub(super) fn spans<R: Real>(
    family: &Family,
    proof: KnownSpans,
    work: &mut Work,
) -> Checked<Remarked<Vec<Span>>> {
    match family.outlook::<R>(work)? {
        Outlook::Hopeless(reason) => Ok(Remarked::empty(reason)),
        Outlook::LastGainZero => {
            let found = if family.shapes.len() == 1 {
                zero_if_stable::<R>(family, work)?
            } else {
                spans::<R>(&family.without_last_gain(), proof, work)?.found
            };
            Ok(Remarked { found, remark: Some(ONLY_ZERO) })
        }
        Outlook::Regular(family) => regular_spans::<R>(family, proof, work),
    }
}

/// The stabilizing values of a family's one gain, where no value but 0 can be.
fn zero_if_stable<R: Real>(family: &Family, work: &mut Work) -> Checked<Vec<Span>> {
    if count::<R>(&family.base, work)?.is_stable() { Ok(only_zero(work)) } else { Ok(Vec::new()) }
}

/// The set that holds 0 and nothing else.
pub(super) fn only_zero(work: &Work) -> Vec<Span> {
    let zero = Value::exactly(&Number::ZERO, work);
    vec![Span { from: zero.clone(), to: zero }]
}

fn regular_spans<R: Real>(
    family: Family,
    proof: KnownSpans,
    work: &mut Work,
) -> Checked<Remarked<Vec<Span>>> {
    let Some(frame) = proof.frame else { return empty_by_structure::<R, _>(&family, work) };
    let spans = if family.shapes.len() == 1 {
        intervals::<R>(family, frame, work)?
    } else {
        let branches = Branches::<R>::new(family.clone(), frame, work)?;
        let is_stable =
            |segment: &Segment, for_ever: bool, work: &mut Work| segment.check::<R>(&family, for_ever, work);
        kp_range(&[branches], proof.pieces, is_stable, work)?
    };
    let spans = spans.into_iter().map(|span| span.tight(work)).collect::<Checked<_>>()?;
    Ok(Remarked::plain(spans))
}

/// Without a frame, all that can be shown is that δ fails Hurwitz's test whatever the gains.
///
/// Proof: docs/theory/sets.md#families.
fn empty_by_structure<R: Real, T: Default>(family: &Family, work: &mut Work) -> Checked<Remarked<T>> {
    if family.is_never_hurwitz::<R>(work)? { Ok(Remarked::empty(NEVER_HURWITZ)) } else { Err(NO_FRAME) }
}

/// The stabilizing values of the one gain of a regular family.
///
/// Proof: docs/theory/sets.md#one-gain.
pub(super) fn intervals<R: Real>(family: Family, frame: &Frame, work: &mut Work) -> Checked<Vec<Span>> {
    let arrangement = Arrangement::<R>::new(family, frame, work)?;
    stable_intervals(&arrangement, work)
}

/// Polygons inside and around the stabilizing values of (ki, kd).
///
/// Proof: docs/theory/sets.md#what-a-proof-holds.
pub(super) fn polygons<R: Real>(
    family: &Family,
    frame: Option<&Frame>,
    outline: Outline,
    work: &mut Work,
) -> Checked<Remarked<Region>> {
    match family.outlook::<R>(work)? {
        Outlook::Hopeless(reason) => Ok(Remarked::empty(reason)),
        Outlook::LastGainZero => {
            let proof = KnownSpans { frame, pieces: &[] };
            let ki = spans::<R>(&family.without_last_gain(), proof, work)?.found;
            Ok(Remarked { found: flat_region(&ki), remark: Some(ONLY_ZERO) })
        }
        Outlook::Regular(family) => {
            let Some(frame) = frame else { return empty_by_structure::<R, _>(&family, work) };
            let arrangement = Arrangement::<R>::new(family, frame, work)?;
            region(arrangement, outline, work).map(Remarked::plain)
        }
    }
}

pub(super) fn numbers(decimals: &[Decimal]) -> Vec<Number> {
    decimals.iter().map(Decimal::number).collect()
}

impl Segment {
    /// Proves that all gains from `start` to `start + step` are stabilizing, and with `for_ever` all beyond.
    ///
    /// Proof: docs/theory/kp-range.md#stable-segments.
    pub(crate) fn check<R: Real>(&self, family: &Family, for_ever: bool, work: &mut Work) -> Checked<()> {
        let frame = Frame { anchor: Vec::new(), tail: self.tail.clone() };
        let tail = frame.tail::<R>(work)?;
        let along = family.along(&numbers(&self.start), &numbers(&self.step));
        stable_along(&along, for_ever, &tail, work)
    }
}
