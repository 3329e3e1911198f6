//! Finding proofs of stabilizing sets.

mod cases;
mod cell;
mod centre;
pub(super) mod frame;
pub(super) mod outline;
pub(super) mod range;
pub(super) mod region;
mod sweep;

use rug::Float;

use super::boxes::sets::Doubts;
use super::boxes::unstable_plant;
use super::rough::within;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::objective::{DEFAULT_SLICES, Gains, SetProof, at_its_kp, loop_of};
use crate::trusted::kernel::sets::{Family, Outlook, stable_intervals};
use crate::trusted::kernel::{Checked, Span, Work};
use crate::trusted::model::{Gain, Loop, SetGoal, System};
use frame::{natural_sizes, with_enough_lines};

/// A proof of the stabilizing values of the first gain, and those values.
pub(super) fn known_spans<R: Real>(family: &Family, work: &mut Work) -> Checked<(SetProof, Vec<Span>)> {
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
            let spans = crate::trusted::kernel::sets::spans_of(&pieces, work)?;
            Ok((SetProof { frame: frames.pop(), pieces, ..SetProof::default() }, spans))
        }
    }
}

/// The part of a span that is proved stable, cut off where it is unbounded.
pub(super) fn extent(span: &Span, natural_size: &Interval<Float>) -> Interval<Float> {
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
pub(super) fn spread(spans: &[Span], natural_size: &Interval<Float>, count: usize) -> Checked<Vec<Decimal>> {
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

/// The controller's gains, with these values for the free ones. One that varies over the box is left out.
pub(super) fn complete(feedback: &Loop, free: Vec<Decimal>) -> Gains {
    let mut free = free.into_iter();
    let value = |(gain, fixed): &(Gain, Option<Number>)| {
        Some((*gain, fixed.as_ref().map_or_else(|| free.next(), Gains::digits_of)?))
    };
    feedback.controller.gains.iter().filter_map(value).collect()
}

pub(super) fn natural_size<R: Real>(family: &Family, work: &Work) -> Interval<Float> {
    natural_sizes::<R>(family, work).swap_remove(0).to_float()
}

/// The middle of the widest span.
pub(super) fn middle(spans: &[Span], size: &Interval<Float>) -> Checked<Option<Decimal>> {
    let widest = spans.iter().max_by(|a, b| extent(a, size).width().total_cmp(&extent(b, size).width()));
    Ok(widest
        .map(|span| spread(std::slice::from_ref(span), size, 1))
        .transpose()?
        .and_then(|mut values| values.pop()))
}

/// An objective, and the box if its loop has symbols.
#[derive(Clone, Copy)]
pub(super) struct Finder<'a> {
    pub(super) goal: &'a SetGoal,
    pub(super) doubts: Option<Doubts<'a>>,
}

impl Finder<'_> {
    /// A proof of the stabilizing values of the first gain, those values, and that gain's natural size.
    fn spans<R: Real>(
        self,
        family: &Family,
        work: &mut Work,
    ) -> Checked<(SetProof, Vec<Span>, Interval<Float>)> {
        let Some(doubts) = self.doubts else {
            return known_spans::<R>(family, work)
                .map(|(proof, spans)| (proof, spans, natural_size::<R>(family, work)));
        };
        let (proof, spans) = doubts.spans::<R>(family, work)?;
        Ok((proof, spans, Interval::whole(1)))
    }

    fn polygons<R: Real>(self, feedback: &Loop, work: &mut Work) -> Checked<SetProof> {
        let (family, window) =
            (Family::of(feedback, None), self.goal.window.as_ref().and_then(Gains::digits_of));
        let (proof, gains) = match self.doubts {
            Some(doubts) => doubts.polygons::<R>(&family, window.as_ref(), work)?,
            None => match family.outlook::<R>(work)? {
                Outlook::Hopeless(_) => (SetProof::default(), None),
                Outlook::LastGainZero => {
                    let (proof, spans, size) = self.spans::<R>(&family.without_last_gain(), work)?;
                    (proof, middle(&spans, &size)?.map(|ki| vec![ki, Decimal::default()]))
                }
                Outlook::Regular(family) if family.is_never_hurwitz::<R>(work)? => {
                    (SetProof::default(), None)
                }
                Outlook::Regular(family) => {
                    let found = with_enough_lines::<R, _>(&[family], work, |plants, work| {
                        region::polygons(&plants[0], window.as_ref(), work)
                    });
                    found.map(|(mut frames, (proof, gains))| {
                        (SetProof { frame: frames.pop(), ..proof }, gains)
                    })?
                }
            },
        };
        Ok(SetProof { recommended: gains.map(|gains| complete(feedback, gains)), ..proof })
    }

    fn tuning<R: Real>(self, feedback: &Loop, work: &mut Work) -> Checked<SetProof> {
        let (controller, rate) = (&feedback.controller, self.goal.decay_rate.as_ref());
        let slice = at_its_kp(feedback).filter(|_| rate.is_none());
        let proof = slice.map(|slice| self.polygons::<R>(&slice, work)).transpose()?.unwrap_or_default();
        let freed = controller
            .gains
            .iter()
            .map(|(gain, _)| Family::of(&feedback.with(controller.with(*gain, None)), rate));
        let each_gain = freed.map(|family| Ok(self.spans::<R>(&family, work)?.0)).collect::<Checked<_>>()?;
        let shifted = |system: System| {
            Ok(System::Characteristic(
                self.goal.apply(loop_of(&system)?).gain().closed().shifted(&-rate.unwrap_or(&Number::ZERO)),
            ))
        };
        let fails_at = self
            .doubts
            .map(|Doubts { space, hints }| unstable_plant::<R>(space, &shifted, hints, work))
            .transpose()?
            .flatten();
        Ok(SetProof { each_gain, fails_at, recommended: None, ..proof })
    }

    /// For a loop that already has the objective's fixed gains.
    pub(super) fn set<R: Real>(self, feedback: &Loop, work: &mut Work) -> Checked<SetProof> {
        let (controller, family) =
            (&feedback.controller, || Family::of(feedback, self.goal.decay_rate.as_ref()));
        match controller.free()[..] {
            [] => self.tuning::<R>(feedback, work),
            [_] => {
                let (proof, spans, size) = self.spans::<R>(&family(), work)?;
                Ok(SetProof {
                    recommended: middle(&spans, &size)?.map(|gain| complete(feedback, vec![gain])),
                    ..proof
                })
            }
            [Gain::Ki, Gain::Kd] => self.polygons::<R>(feedback, work),
            _ => {
                let (mut proof, spans, size) = self.spans::<R>(&family(), work)?;
                for kp in spread(&spans, &size, self.goal.slices.unwrap_or(DEFAULT_SLICES))? {
                    let slice =
                        self.set::<R>(&feedback.with(controller.with(Gain::Kp, Some(kp.number()))), work)?;
                    proof.slices.push(SetProof { kp: Some(kp), ..slice });
                }
                proof.recommended = recommended_slice(&proof.slices);
                Ok(proof)
            }
        }
    }
}

/// The recommendation of the middle slice, among those whose gains agree in sign if there are any.
pub(super) fn recommended_slice(slices: &[SetProof]) -> Option<Gains> {
    let all: Vec<_> = slices.iter().filter_map(|slice| slice.recommended.as_ref()).collect();
    let agree = |gains: &&Gains| {
        gains.list().windows(2).all(|pair| pair[0].1.rational().cmp0() == pair[1].1.rational().cmp0())
    };
    let usual: Vec<_> = all.iter().copied().filter(agree).collect();
    let choices = if usual.is_empty() { all } else { usual };
    choices.get(choices.len().saturating_sub(1) / 2).map(|gains| (*gains).clone())
}
