//! The stabilizing values of a family's first gain, and decimals picked from them.

use rug::Float;

use super::frame::{natural_sizes, with_enough_lines};
use super::range;
use crate::search::rough::within;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::objective::{Gains, SetProof};
use crate::trusted::kernel::sets::{Family, Outlook, spans_of, stable_intervals};
use crate::trusted::kernel::{Checked, Span, Work};
use crate::trusted::model::{Gain, Tunable};

/// A proof of the stabilizing values of the first gain, and those values.
pub(crate) fn known_spans<R: Real>(family: &Family, work: &mut Work) -> Checked<(SetProof, Vec<Span>)> {
    match family.outlook::<R>(work)? {
        Outlook::LastGainZero if family.shapes.len() > 1 => {
            known_spans::<R>(&family.without_last_gain(), work)
        }
        Outlook::Hopeless(_) | Outlook::LastGainZero => Ok((SetProof::default(), Vec::new())),
        Outlook::Regular(family) if family.is_never_hurwitz::<R>(work)? => {
            Ok((SetProof::default(), Vec::new()))
        }
        Outlook::Regular(family) if family.shapes.len() == 1 => {
            let (mut frames, spans) = with_enough_lines::<R, _>(&[family], work, |plants, work| {
                stable_intervals(&plants[0], work)
            })?;
            Ok((SetProof { frame: frames.pop(), ..SetProof::default() }, spans))
        }
        Outlook::Regular(family) => {
            let (mut frames, pieces) = range::kp_pieces::<R>(&[family], work)?;
            let spans = spans_of(&pieces, work)?;
            Ok((SetProof { frame: frames.pop(), pieces, ..SetProof::default() }, spans))
        }
    }
}

/// The part of a span that is proved stable, cut off where it is unbounded.
pub(crate) fn extent(span: &Span, natural_size: &Interval<Float>) -> Interval<Float> {
    let (low, high) = (Interval::point(&span.from.range.high), Interval::point(&span.to.range.low));
    let reach = |end: &Interval<Float>| end.abs().max(natural_size) * Interval::whole(10);
    match (span.from.is_infinite(), span.to.is_infinite()) {
        (false, false) => low.hull(&high),
        (false, true) => low.hull(&(&low + reach(&low))),
        (true, false) => high.hull(&(&high - reach(&high))),
        (true, true) => Interval::whole(0).hull(&reach(natural_size)),
    }
}

/// Short decimals spread evenly over the spans.
pub(crate) fn spread(spans: &[Span], natural_size: &Interval<Float>, count: usize) -> Checked<Vec<Decimal>> {
    let extents: Vec<_> = spans.iter().map(|span| extent(span, natural_size)).collect();
    let width = |extent: &Interval<Float>| Interval::point(&extent.width());
    let (mut values, mut left) = (Vec::new(), count);
    for (k, extent) in extents.iter().enumerate() {
        let later = extents[k..].iter().fold(Interval::whole(0), |sum, extent| sum + width(extent));
        let share = ((width(extent) / later).middle().roughly() * left as f64).round() as usize;
        // Every span gets a value while there are enough to go round.
        let taken = share.min(left.saturating_sub(extents.len() - k - 1)).max(1).min(left);
        let taken = if k + 1 == extents.len() { left } else { taken };
        let step = width(extent) / Interval::whole(taken.max(1) as i32);
        for place in 0..taken {
            let value = Interval::point(&extent.low) + &step * Interval::exactly(place as f64 + 0.5);
            values.push(within(&value, &(&step * Interval::exactly(if count == 1 { 1e-4 } else { 0.03 })))?);
        }
        left -= taken;
    }
    Ok(values)
}

/// The controller's gains, with these values for its unknowns. One that varies over the box is left out.
pub(crate) fn complete(feedback: &impl Tunable, free: Vec<Decimal>) -> Gains {
    let mut free = free.into_iter();
    let value = |(gain, fixed): &(Gain, Option<Number>)| {
        Some((*gain, fixed.as_ref().map_or_else(|| free.next(), Gains::digits_of)?))
    };
    let mut gains: Gains = feedback.controller().gains.iter().filter_map(value).collect();
    for (range, value) in feedback.tuned().iter().zip(free) {
        gains.set(&range.name, value);
    }
    gains
}

pub(crate) fn natural_size<R: Real>(family: &Family, work: &Work) -> Interval<Float> {
    natural_sizes::<R>(family, work).swap_remove(0).to_float()
}

/// The middle of the widest span.
pub(crate) fn middle(spans: &[Span], size: &Interval<Float>) -> Checked<Option<Decimal>> {
    let widest = spans.iter().max_by(|a, b| extent(a, size).width().total_cmp(&extent(b, size).width()));
    Ok(widest
        .map(|span| spread(std::slice::from_ref(span), size, 1))
        .transpose()?
        .and_then(|mut values| values.pop()))
}
