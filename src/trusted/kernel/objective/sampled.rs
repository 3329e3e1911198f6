//! Which rule answers each objective of a sampled loop.

use super::answer::Answer;
use super::gains::Gains;
use super::margins::{Margins, Unstable};
use super::proof::{Proof, WRONG_KIND, end_of_range};
use super::requirement::{Judgement, TIE};
use super::sampled_box::over_the_box;
use super::set::{Set, Shape};
use crate::trusted::algebra::{Number, sign_of};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::{self, Measurement, RootsProof};
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::sampled::{self, LoopGain};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{
    Context, Frequency, Goal, Margin, Measure, Peak, Requirement, SampledLoop, SetGoal,
};

const NOT_COVERED: Failure = Failure::Hypothesis("no rule answers this for a sampled loop");
/// A value that the tolerance cannot tell from its bound is enclosed again, to this share of it.
const FINER: f64 = 1e-5;

/// Proof: docs/theory/sampled.md#what-a-proof-holds.
pub(super) fn answer<R: Real>(
    context: &Context,
    feedback: &SampledLoop,
    goal: &Goal,
    proof: &Proof,
    work: &mut Work,
) -> Checked<Answer> {
    if !context.problem.doubts.is_empty() {
        return Err(Failure::Doubt);
    }
    let space = Space::new(context);
    if goal.is_about_the_box() && !space.names.is_empty() {
        return over_the_box::<R>(&space, feedback, goal, proof, work);
    }
    if let Goal::StableDelays { up_to } = goal {
        let up_to = end_of_range(up_to.as_ref(), proof)?
            .ok_or(Failure::Hypothesis("the range of delays is missing"))?;
        let spans = work.in_doubles(|work| sampled::stable_delays(feedback, &up_to, work))?;
        return Ok(Answer::StableDelays { up_to, spans });
    }
    if let Goal::StabilizingSet(goal) = goal {
        let Proof::Set(proof) = proof else { return Err(WRONG_KIND) };
        return set::<R>(feedback, goal, proof.recommended.as_ref(), work).map(Answer::Set);
    }
    let gain = LoopGain::<R>::new(feedback, work)?;
    if let Goal::RootsOutside { radius } = goal {
        let Proof::Roots(proof) = proof else { return Err(WRONG_KIND) };
        return roots(&gain, radius.as_ref(), proof, work);
    }
    let Proof::Direct = proof else { return Err(WRONG_KIND) };
    match goal {
        Goal::Stable => sampled::count(&gain, work).map(Answer::Stable),
        Goal::Require(requirement) => judgement(feedback, &gain, requirement, work).map(Answer::Requirement),
        Goal::Measure(measure) => Ok(Answer::Measure(*measure, measured(feedback, &gain, *measure, work)?)),
        Goal::Margins => Ok(Answer::Margins(match instability(&gain, work)? {
            Some(unstable) => Err(unstable),
            None => Ok(Box::new(margins(&gain, work)?)),
        })),
        Goal::DecayRate => sampled::decay_rate(&gain, work).map(Answer::DecayRate),
        // The response of a stable loop is only estimated, so it has no proof.
        Goal::StepResponse { .. } => {
            instability(&gain, work)?.map(Answer::Unstable).ok_or(Failure::Hypothesis("the loop is stable"))
        }
        Goal::StabilizingSet(_)
        | Goal::RootsOutside { .. }
        | Goal::Derivation { .. }
        | Goal::Interlacing { .. }
        | Goal::Region(_)
        | Goal::StableDelays { .. }
        | Goal::Roots { .. }
        | Goal::Placement { .. }
        | Goal::Mid
        | Goal::RealRoots
        | Goal::Sensitivity { .. }
        | Goal::Tunings { .. }
        | Goal::Optimum { .. } => Err(NOT_COVERED),
    }
}

fn instability<R: Real>(gain: &LoopGain<R>, work: &mut Work) -> Checked<Option<Unstable>> {
    let count = sampled::count(gain, work)?;
    Ok(if count.is_stable() { None } else { Some(Unstable { count, rightmost: None }) })
}

fn margins<R: Real>(gain: &LoopGain<R>, work: &mut Work) -> Checked<Margins> {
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

/// The value of a measure, unless it needs a stable loop and this is none.
fn measured<R: Real>(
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
    };
    found.tight(work).map(Ok)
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

/// The roots outside the circle that the spec asks for, or else the proof's.
fn roots<R: Real>(
    gain: &LoopGain<R>,
    asked: Option<&Number>,
    proof: &RootsProof,
    work: &mut Work,
) -> Checked<Answer> {
    let picked = proof.line.as_ref().map(|radius| radius.number());
    let radius = asked.cloned().or(picked).ok_or(Failure::Hypothesis("the radius is missing"))?;
    require(sign_of(&radius) == Some(1), "the radius is not positive")?;
    let roots = sampled::roots_outside(gain, &work.number(&radius), &proof.discs, work)?;
    Ok(Answer::RootsOutside { radius, roots })
}

impl SetGoal {
    /// The sampled loop with the gains that this objective fixes.
    pub(crate) fn apply_to_sampled(&self, feedback: &SampledLoop) -> SampledLoop {
        let mut fixed = feedback.clone();
        for (gain, value) in &self.fixed {
            fixed.controller = fixed.controller.fixing(*gain, value);
        }
        fixed
    }
}

/// The stabilizing values of one gain. A recommended one lies strictly inside them.
fn set<R: Real>(
    feedback: &SampledLoop,
    goal: &SetGoal,
    recommended: Option<&Gains>,
    work: &mut Work,
) -> Checked<Set> {
    if goal.decay_rate.is_some() {
        return Err(NOT_COVERED);
    }
    let feedback = goal.apply_to_sampled(feedback);
    let spans = sampled::stabilizing_spans::<R>(&feedback, work)?;
    let free = feedback.controller.free();
    if let Some(gains) = recommended {
        require(gains.named.is_empty(), "the gains are not those of the controller")?;
        for (gain, digits) in gains.list() {
            let value = Value::exactly(&digits.number(), work).range;
            let is_right = match feedback.controller.value(gain) {
                Some(fixed) => Gains::digits_of(fixed).as_ref() == Some(digits),
                None => {
                    free.contains(&gain)
                        && spans
                            .iter()
                            .any(|span| span.from.range.is_below(&value) && value.is_below(&span.to.range))
                }
            };
            require(is_right, "the recommended gains are not stabilizing")?;
        }
        require(free.iter().all(|gain| gains.get(*gain).is_some()), "the free gain has no value")?;
    }
    Ok(Set { free, shape: Shape::Intervals(spans), recommended: recommended.cloned(), remark: None })
}
