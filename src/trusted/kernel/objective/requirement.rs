//! `require` on a measure of one loop, decided as finely as it needs.

use rug::Float;

use super::loop_of;
use super::margins::{AuditProof, Unstable};
use super::rough::{RoughProof, rough_value};
use crate::trusted::algebra::{Number, sign_of};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::{self, Measurement};
use crate::trusted::kernel::count::{Count, count_closed};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Context, Margin, Measure, Requirement, System, Transfer};

const NEEDS_A_LOOP: &str = "the measure needs a plant and a controller";
const TIE: Failure = Failure::Precision("a value that is equal, or all but equal, to its bound");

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
        let side = if self.at_least { 1 } else { -1 };
        if let Some(sign) = value.exact.as_ref().and_then(|exact| sign_of(&(exact - &self.bound))) {
            return Some(sign * side >= 0);
        }
        let (value, bound) = (value.range.signed(side), work.number::<Float>(&self.bound).signed(side));
        if value.low >= bound.high { Some(true) } else { value.is_below(&bound).then_some(false) }
    }
}

/// The value of a measure, unless it needs a stable loop and this is none.
pub(crate) fn measured<R: Real>(
    system: &System,
    measure: Measure,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<Result<Measurement, Unstable>> {
    if let Measure::Gain(gain) = measure {
        let value = loop_of(system)?.controller.parallel().value(gain).cloned().unwrap_or(Number::ZERO);
        return Ok(Ok(Measurement::at(Value::exactly(&value, work), None)));
    }
    let gain = system.loop_gain();
    let count = count_closed::<R>(&gain, work)?;
    if !count.is_stable() {
        return proof.unstable::<R>(&gain.closed(), count, work).map(Err);
    }
    require(measure == Measure::DecayRate || system.as_loop().is_some(), NEEDS_A_LOOP)?;
    let margin = match measure {
        Measure::DecayRate => {
            Measurement::at(audit::decay_rate::<R>(&gain.closed(), proof.decay_rate.as_ref(), work)?, None)
        }
        Measure::Peak(peak) => audit::peak::<R>(&gain.closed_loop(peak), proof.peak(peak)?, work)?,
        Measure::Margin(margin) => audit::margin::<R>(&gain, margin, work)?,
        Measure::Gain(_) => return Err(Failure::Hypothesis("the measure is no margin")),
    };
    margin.tight(work).map(Ok)
}

/// Whether the bound is itself critical, and the only critical factor near the margin.
fn is_the_gain_margin<R: Real>(
    gain: &Transfer,
    margin: &Value,
    bound: &Number,
    work: &mut Work,
) -> Checked<bool> {
    // With a delay the list of factors ends at the tail, so the bound could be one that is not listed.
    if gain.numerator.polynomial().and(gain.denominator.polynomial()).is_none() {
        return Ok(false);
    }
    let (criticals, both) =
        (audit::gain_margins::<R>(gain, work)?.criticals, margin.range.hull(&work.number(bound)));
    let near: Vec<_> =
        criticals.iter().map(|it| it.factor.to_float()).filter(|factor| factor.meets(&both)).collect();
    let scaled = Transfer { numerator: gain.numerator.scaled(bound), denominator: gain.denominator.clone() };
    Ok(matches!(&near[..], [only] if only.low <= margin.range.low)
        && matches!(count_closed::<R>(&scaled, work)?, Count::RightAndOnAxis(_)))
}

/// The verdict where the enclosure of a stable loop's measure meets its bound, if algebra gives one.
fn tie<R: Real>(
    gain: &Transfer,
    requirement: &Requirement,
    value: &Value,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<Option<bool>> {
    let Requirement { measure, bound, at_least, .. } = requirement;
    Ok(match measure {
        Measure::Margin(Margin::GainUp | Margin::GainDown) => {
            is_the_gain_margin::<R>(gain, value, bound, work)?.then_some(true)
        }
        Measure::Margin(Margin::Phase) => {
            audit::phase_margin_is(gain, &audit::crossovers::<R>(gain, work)?, bound, work).map(|()| true)
        }
        Measure::Peak(peak) => {
            let (quotient, top) = (gain.closed_loop(*peak), proof.peak(*peak)?.frequency.as_ref());
            let reached = audit::reached::<R>(&quotient, top, work)?;
            match (at_least, requirement.judge(&reached, work)) {
                (true, Some(true)) | (false, Some(false)) => Some(*at_least),
                (true, _) => None,
                (false, _) => match audit::stays_below::<R>(&quotient, bound, top, work) {
                    Err(Failure::Budget) => return Err(Failure::Budget),
                    outcome => outcome.ok().map(|()| true),
                },
            }
        }
        _ => None,
    })
}

/// The verdict on a stable loop from a wide enclosure.
fn rough_judgement<R: Real>(
    context: &Context,
    system: &System,
    requirement: &Requirement,
    proof: &RoughProof,
    work: &mut Work,
) -> Checked<Judgement> {
    let Requirement { measure, bound, at_least, .. } = requirement;
    require(*measure == Measure::DecayRate || system.as_loop().is_some(), NEEDS_A_LOOP)?;
    let gain = system.loop_gain();
    require(count_closed::<R>(&gain, work)?.is_stable(), "the loop is not stable")?;
    let margin = rough_value::<R>(context, &gain, *measure, proof, work)?;
    let mut holds = requirement.judge(&margin.value, work);
    // A decimal is wider as an enclosure than it is, which would hide that it is the bound itself.
    let is_safe_side = *at_least == measure.is_better_large();
    if is_safe_side && proof.bound.as_ref().is_some_and(|proved| proved.number() == *bound) {
        holds = Some(true);
    }
    if *measure == Measure::DecayRate {
        holds = Some(audit::decay_meets::<R>(&gain.closed(), bound, *at_least, work)?);
    }
    let holds = holds.ok_or(Failure::Hypothesis("the enclosure is too wide to decide the requirement"))?;
    Ok(Judgement { holds, measured: Ok(margin), is_rough: true })
}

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
    let measured = measured::<R>(system, requirement.measure, proof, work)?;
    let holds = match (&measured, requirement.measure) {
        (Err(Unstable { count: Count::IllPosed, .. }), Measure::DecayRate) => !requirement.at_least,
        (_, Measure::DecayRate) => {
            audit::decay_meets::<R>(&system.characteristic(), &requirement.bound, requirement.at_least, work)?
        }
        (Err(_), _) => false,
        (Ok(Measurement { value, .. }), _) => match requirement.judge(value, work) {
            Some(holds) => holds,
            None => tie::<R>(&system.loop_gain(), requirement, value, proof, work)?.ok_or(TIE)?,
        },
    };
    Ok(Judgement { holds, measured, is_rough: false })
}
