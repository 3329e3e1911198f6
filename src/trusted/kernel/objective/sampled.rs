//! Which rule answers each objective of a sampled loop.

use super::aim::Aim;
use super::answer::Answer;
use super::feasible::feasible;
use super::gains::Gains;
use super::optimum::optimum;
use super::proof::{Proof, WRONG_KIND, end_of_range};
use super::sampled_holds::requirement;
use super::sampled_measures::{instability, margins, measured, measurement_in};
use super::set::{Set, Shape};
use crate::trusted::algebra::{Number, sign_of};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::RootsProof;
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::sampled::{self, LoopGain};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Context, Goal, SampledLoop, SetGoal};

const NOT_COVERED: Failure = Failure::Hypothesis("no rule answers this for a sampled loop");

/// The answer to an objective, if the proof is of its kind and holds.
///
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
    if let Proof::PeaksAt { frequencies, proof } = proof {
        let mut answer = answer::<R>(context, feedback, goal, proof, work)?;
        for (measure, stated) in frequencies {
            if let Some(found) = measurement_in(&mut answer, goal, *measure) {
                let gain = LoopGain::<R>::new(feedback, work)?;
                *found = sampled::peak_within(&gain, *measure, found, stated, work)?;
            }
        }
        return Ok(answer);
    }
    let space = Space::new(context);
    // These rules need nothing but the loop.
    let direct = |work: &mut Work| {
        let Proof::Direct = proof else { return Err(WRONG_KIND) };
        LoopGain::<R>::new(feedback, work)
    };
    match goal {
        Goal::Stable | Goal::Require(_) => requirement::<R>(&space, feedback, goal, proof, work),
        Goal::Measure(measure) => {
            Ok(Answer::Measure(*measure, measured(feedback, &direct(work)?, *measure, work)?))
        }
        Goal::Margins => {
            let gain = direct(work)?;
            Ok(Answer::Margins(match instability(&gain, work)? {
                Some(unstable) => Err(unstable),
                None => Ok(Box::new(margins(&gain, work)?)),
            }))
        }
        Goal::DecayRate => sampled::decay_rate(&direct(work)?, work).map(Answer::DecayRate),
        // The response of a stable loop is only estimated, so it has no proof.
        Goal::StepResponse { .. } => instability(&direct(work)?, work)?
            .map(Answer::Unstable)
            .ok_or(Failure::Hypothesis("the loop is stable")),
        Goal::RootsOutside { radius } => {
            let Proof::Roots(proof) = proof else { return Err(WRONG_KIND) };
            roots(&LoopGain::<R>::new(feedback, work)?, radius.as_ref(), proof, work)
        }
        Goal::StableDelays { up_to } => {
            let up_to = end_of_range(up_to.as_ref(), proof)?
                .ok_or(Failure::Hypothesis("the range of delays is missing"))?;
            let spans = work.in_doubles(|work| sampled::stable_delays(feedback, &up_to, work))?;
            Ok(Answer::StableDelays { up_to, spans })
        }
        Goal::StabilizingSet(goal) => {
            let Proof::Set(proof) = proof else { return Err(WRONG_KIND) };
            require(space.names.is_empty(), "a set over a box of sampled loops is a region")?;
            set::<R>(feedback, goal, proof.recommended.as_ref(), work).map(Answer::Set)
        }
        Goal::Region(goal) => {
            let Proof::Region(proof) = proof else { return Err(WRONG_KIND) };
            feasible(&space, goal, proof, work).map(Answer::Region)
        }
        Goal::Optimum { maximize, target, weight } => {
            let Proof::Optimum(proof) = proof else { return Err(WRONG_KIND) };
            let aim = Aim { maximize: *maximize, target: *target, weight: weight.as_ref() };
            optimum::<R>(&space, aim, proof, work).map(Answer::Optimum)
        }
        Goal::Derivation { .. }
        | Goal::Interlacing { .. }
        | Goal::Roots { .. }
        | Goal::Placement { .. }
        | Goal::Mid
        | Goal::RealRoots
        | Goal::Sensitivity { .. }
        | Goal::Tunings { .. } => Err(NOT_COVERED),
    }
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
        SampledLoop { controller: self.fixing(&feedback.controller), ..feedback.clone() }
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
