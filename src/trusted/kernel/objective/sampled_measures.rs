//! The measures of one sampled loop, and requirements on them.

use super::answer::Answer;
use super::margins::{Margins, Unstable};
use super::requirement::{Judgement, TIE};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::{self, Measurement};
use crate::trusted::kernel::sampled::{self, LoopGain};
use crate::trusted::kernel::{Checked, Failure, Value, Work};
use crate::trusted::model::{Frequency, Goal, MARGINS, Margin, Measure, Peak, Requirement, SampledLoop};

/// A value that the tolerance cannot tell from its bound is enclosed again, to this share of it.
const FINER: f64 = 1e-5;

pub(super) fn instability<R: Real>(gain: &LoopGain<R>, work: &mut Work) -> Checked<Option<Unstable>> {
    let count = sampled::count(gain, work)?;
    Ok(if count.is_stable() { None } else { Some(Unstable { count, rightmost: None }) })
}

pub(super) fn margins<R: Real>(gain: &LoopGain<R>, work: &mut Work) -> Checked<Margins> {
    let [up, down] = sampled::gain_margins(gain, work)?;
    let crossovers = sampled::crossovers(gain, work)?;
    let measures = [
        up,
        down,
        audit::phase_margin(&crossovers, work),
        audit::least_extra_delay(&crossovers, work),
        sampled::peak_of(gain, Measure::Peak(Peak::Sensitivity), work)?,
        sampled::peak_of(gain, Measure::Peak(Peak::Complementary), work)?,
    ];
    Margins::tight(measures, &crossovers, work)
}

/// Where the answer to a goal has this measure of the nominal loop.
pub(super) fn measurement_in<'a>(
    answer: &'a mut Answer,
    goal: &Goal,
    measure: Measure,
) -> Option<&'a mut Measurement> {
    let is_required = matches!(goal, Goal::Require(requirement) if requirement.measure == measure);
    if let Answer::Margins(Ok(margins)) = answer {
        let place = MARGINS.iter().position(|listed| *listed == measure)?;
        Some(&mut margins.measures[place])
    } else if let Answer::Measure(asked, measured) = answer {
        measured.as_mut().ok().filter(|_| *asked == measure)
    } else if let Answer::Requirement(judgement) = answer {
        judgement.measured.as_mut().ok().filter(|_| is_required)
    } else if let Answer::RobustRequirement(judgement) = answer {
        judgement.nominal.measured.as_mut().ok().filter(|_| is_required)
    } else {
        None
    }
}

/// The value of a measure, unless it needs a stable loop and this is none.
pub(super) fn measured<R: Real>(
    feedback: &SampledLoop,
    gain: &LoopGain<R>,
    measure: Measure,
    work: &mut Work,
) -> Checked<Result<Measurement, Unstable>> {
    if !matches!(measure, Measure::Gain(_))
        && let Some(unstable) = instability(gain, work)?
    {
        return Ok(Err(unstable));
    }
    measurement(feedback, gain, measure, work).map(Ok)
}

/// The same, where the loop is known to be stable.
pub(crate) fn measurement<R: Real>(
    feedback: &SampledLoop,
    gain: &LoopGain<R>,
    measure: Measure,
    work: &mut Work,
) -> Checked<Measurement> {
    let found = match measure {
        Measure::Gain(which) => {
            let controller = feedback.controller.parallel();
            Measurement::at(Value::exactly(controller.value(which).unwrap_or(&Number::ZERO), work), None)
        }
        Measure::Margin(Margin::GainUp) => sampled::gain_margins(gain, work)?[0].clone(),
        Measure::Margin(Margin::GainDown) => sampled::gain_margins(gain, work)?[1].clone(),
        Measure::Margin(Margin::Phase) => audit::phase_margin(&sampled::crossovers(gain, work)?, work),
        Measure::Margin(Margin::Delay) => audit::least_extra_delay(&sampled::crossovers(gain, work)?, work),
        Measure::Peak(_) | Measure::DiskMargin => sampled::peak_of(gain, measure, work)?,
        Measure::Frequency(Frequency::Bandwidth) => Measurement::at(sampled::bandwidth(gain, work)?, None),
        Measure::Frequency(Frequency::Crossover) => {
            Measurement::at(sampled::highest_crossover(gain, work)?, None)
        }
        Measure::DecayRate => Measurement::at(sampled::decay_rate(gain, work)?, None),
        Measure::Step(_) => return Err(Failure::Hypothesis("a step response has a rule of its own")),
    };
    found.tight(work)
}

/// An unstable loop meets no requirement on a margin or a peak.
pub(crate) fn judgement<R: Real>(
    feedback: &SampledLoop,
    gain: &LoopGain<R>,
    requirement: &Requirement,
    work: &mut Work,
) -> Checked<Judgement> {
    let attempt = |work: &mut Work| -> Checked<Option<Judgement>> {
        let measured = measured(feedback, gain, requirement.measure, work)?;
        let holds = match &measured {
            Ok(found) => requirement.judge(&found.value, work),
            Err(_) if requirement.measure == Measure::DecayRate => {
                requirement.judge(&sampled::decay_rate(gain, work)?, work)
            }
            Err(_) => Some(false),
        };
        Ok(holds.map(|holds| Judgement { holds, measured, is_rough: false }))
    };
    if let Some(judgement) = attempt(work)? {
        return Ok(judgement);
    }
    let tolerance = work.tolerance;
    work.tolerance *= FINER;
    let outcome = attempt(work);
    work.tolerance = tolerance;
    outcome?.ok_or(TIE)
}
