//! `require` on a measure of one loop, decided as finely as it needs.

use std::borrow::Cow;

use rug::Float;

use super::margins::{AuditProof, Unstable};
use super::rough::{RoughProof, rough_value};
use super::system::{channel_of, loop_of};
use crate::trusted::algebra::{Number, sign_of};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::audit::{self, Measurement};
use crate::trusted::kernel::count::{Count, count_closed};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Context, Margin, Measure, Requirement, System, Transfer};

pub(super) const TIE: Failure = Failure::Precision("a value that is equal, or all but equal, to its bound");

#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub(crate) holds: bool,
    pub(crate) measured: Result<Measurement, Unstable>,
    /// Whether the enclosure may be wider than the tolerance.
    pub(crate) is_rough: bool,
}

impl Requirement {
    /// Whether a value meets the bound, if its enclosure or its exact form shows that.
    pub(crate) fn judge(&self, value: &Value, work: &Work) -> Option<bool> {
        // The requirement is side·value ≥ side·bound.
        let side = if self.at_least { 1 } else { -1 };
        if let Some(exact) = &value.exact
            && let Some(sign) = sign_of(&(exact - &self.bound))
        {
            return Some(sign * side >= 0);
        }
        let value = value.range.signed(side);
        let bound = work.number::<Float>(&self.bound).signed(side);
        if value.low >= bound.high {
            Some(true)
        } else if value.is_below(&bound) {
            Some(false)
        } else {
            None
        }
    }
}

/// Decides a requirement for one loop with no free gain. An unstable loop meets none on a margin or a peak.
///
/// Proof: docs/theory/margins.md#requirements-and-ties.
pub(crate) fn judgement<R: Real>(
    context: &Context,
    system: &System,
    requirement: &Requirement,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<Judgement> {
    if let Some(rough) = &proof.rough {
        return rough_judgement::<R>(context, system, requirement, rough, work);
    }
    let Requirement { measure, bound, at_least, .. } = requirement;
    let measured = measured::<R>(system, *measure, proof, work)?;
    let holds = match measure {
        Measure::DecayRate => {
            if let Err(Unstable { count: Count::IllPosed, .. }) = measured {
                // The rate is −∞.
                !at_least
            } else {
                audit::decay_meets::<R>(&system.characteristic(), bound, *at_least, work)?
            }
        }
        Measure::Margin(_)
        | Measure::Peak(_)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::Gain(_)
        | Measure::Step(_) => match &measured {
            Ok(found) => meets::<R>(system, requirement, &found.value, proof, work)?,
            Err(_) => false,
        },
    };
    Ok(Judgement { holds, measured, is_rough: false })
}

/// The value of a measure, unless it needs a stable loop and this is none.
pub(super) fn measured<R: Real>(
    system: &System,
    measure: Measure,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<Result<Measurement, Unstable>> {
    if let Measure::Gain(gain) = measure {
        let controller = loop_of(system)?.controller.parallel();
        let value = controller.value(gain).unwrap_or(&Number::ZERO);
        let found = Measurement::at(Value::exactly(value, work), None);
        return Ok(Ok(found));
    }
    // An unstable loop is said to be so, even if it would lack the measure.
    let channel = channel_of(system, measure);
    let gain =
        &channel.as_ref().map_or_else(|_| Cow::Owned(system.loop_gain()), |it| Cow::Borrowed(&it.gain));
    let count = count_closed::<R>(gain, work)?;
    if !count.is_stable() {
        let unstable = proof.unstable::<R>(&gain.closed(), count, work)?;
        return Ok(Err(unstable));
    }
    let channel = channel.as_ref().map_err(Failure::clone)?;
    let found = match measure {
        Measure::DecayRate => {
            let rate = audit::decay_rate::<R>(&gain.closed(), proof.decay_rate.as_ref(), work)?;
            Measurement::at(rate, None)
        }
        Measure::Peak(_) => audit::peak::<R>(&channel.quotient(), proof.peak(measure)?, work)?,
        Measure::DiskMargin => {
            let peak = audit::peak::<R>(&channel.quotient(), proof.peak(measure)?, work)?;
            let reciprocal = Interval::point(&work.real::<Float>(1.0)) / peak.value.range;
            Measurement::at(Value::within(&reciprocal), peak.frequency)
        }
        Measure::Frequency(which) => audit::frequency::<R>(channel, which, work)?,
        Measure::Margin(margin) => audit::margin::<R>(gain, margin, work)?,
        Measure::Gain(_) | Measure::Step(_) => return Err(Failure::Hypothesis("the measure is no margin")),
    };
    found.tight(work).map(Ok)
}

/// Whether a value meets the bound. Where its enclosure cannot tell, algebra may.
fn meets<R: Real>(
    system: &System,
    requirement: &Requirement,
    value: &Value,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<bool> {
    if let Some(holds) = requirement.judge(value, work) {
        return Ok(holds);
    }
    let gain = system.loop_gain();
    let equals_bound = match requirement.measure {
        Measure::Peak(_) => return tied_peak_meets::<R>(system, requirement, proof, work),
        Measure::DiskMargin => {
            // 1/peak ≥ B is peak ≤ 1/B. The enclosure is positive and meets B, so B is positive.
            require(sign_of(&requirement.bound) == Some(1), "a disk margin's bound is not positive")?;
            let bound = requirement.bound.inverse().ok_or(TIE)?;
            let of_the_peak = Requirement { at_least: !requirement.at_least, bound, ..requirement.clone() };
            return tied_peak_meets::<R>(system, &of_the_peak, proof, work);
        }
        Measure::Margin(Margin::GainUp | Margin::GainDown) => {
            is_the_gain_margin::<R>(&gain, value, &requirement.bound, work)?
        }
        Measure::Margin(Margin::Phase) => {
            let crossovers = audit::crossovers::<R>(&gain, work)?;
            audit::phase_margin_is(&gain, &crossovers, &requirement.bound, work).is_some()
        }
        Measure::Margin(Margin::Delay)
        | Measure::Frequency(_)
        | Measure::DecayRate
        | Measure::Gain(_)
        | Measure::Step(_) => {
            return Err(TIE);
        }
    };
    if equals_bound { Ok(true) } else { Err(TIE) }
}

/// Whether the bound is itself critical, and the only critical factor near the margin.
///
/// Proof: docs/theory/margins.md#requirements-and-ties.
fn is_the_gain_margin<R: Real>(
    gain: &Transfer,
    margin: &Value,
    bound: &Number,
    work: &mut Work,
) -> Checked<bool> {
    // With a delay the list of factors ends at the tail, so the bound could be one that is not listed.
    if gain.numerator.polynomial().is_none() || gain.denominator.polynomial().is_none() {
        return Ok(false);
    }
    let criticals = audit::gain_margins::<R>(gain, work)?.criticals;
    let both = margin.range.hull(&work.number(bound));
    let factors = criticals.iter().map(|critical| critical.factor.to_float());
    let near: Vec<_> = factors.filter(|factor| factor.meets(&both)).collect();
    let [only] = &near[..] else { return Ok(false) };
    let reaches_as_low = only.low <= margin.range.low;
    if !reaches_as_low {
        return Ok(false);
    }
    // The bound is critical if D + bound·N has a root on the axis.
    let scaled = Transfer { numerator: gain.numerator.scaled(bound), denominator: gain.denominator.clone() };
    Ok(matches!(count_closed::<R>(&scaled, work)?, Count::RightAndOnAxis(_)))
}

/// Decides a requirement on a peak whose enclosure meets the bound.
///
/// Proof: docs/theory/margins.md#requirements-and-ties.
fn tied_peak_meets<R: Real>(
    system: &System,
    requirement: &Requirement,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<bool> {
    let quotient = channel_of(system, requirement.measure)?.quotient();
    let top = proof.peak(requirement.measure)?.frequency.as_ref();
    // The peak is no less than the value that is reached at one frequency.
    let reached = audit::reached::<R>(&quotient, top, work)?;
    let at_top = requirement.judge(&reached, work);
    if requirement.at_least {
        return if at_top == Some(true) { Ok(true) } else { Err(TIE) };
    }
    if at_top == Some(false) {
        return Ok(false);
    }
    match audit::stays_below::<R>(&quotient, &requirement.bound, top, work) {
        Ok(()) => Ok(true),
        Err(Failure::Budget) => Err(Failure::Budget),
        Err(_) => Err(TIE),
    }
}

/// The verdict on a stable loop from a wide enclosure.
///
/// Proof: docs/theory/margins.md#rough-values.
fn rough_judgement<R: Real>(
    context: &Context,
    system: &System,
    requirement: &Requirement,
    proof: &RoughProof,
    work: &mut Work,
) -> Checked<Judgement> {
    const TOO_WIDE: Failure = Failure::Hypothesis("the enclosure is too wide to decide the requirement");
    let Requirement { measure, bound, at_least, .. } = requirement;
    let channel = channel_of(system, *measure)?;
    let gain = &channel.gain;
    require(count_closed::<R>(gain, work)?.is_stable(), "the loop is not stable")?;
    let found = rough_value::<R>(context, &channel, *measure, proof, work)?;

    let asks_safe_side = *at_least == measure.is_better_large();
    let has_same_bound = proof.bound.as_ref().is_some_and(|proved| proved.number() == *bound);
    let holds = if *measure == Measure::DecayRate {
        audit::decay_meets::<R>(&gain.closed(), bound, *at_least, work)?
    } else if asks_safe_side && has_same_bound {
        // A decimal is wider as an enclosure than it is, which would hide that it is the bound itself.
        true
    } else {
        requirement.judge(&found.value, work).ok_or(TOO_WIDE)?
    };
    Ok(Judgement { holds, measured: Ok(found), is_rough: true })
}
