//! `find optimum`: gains that meet every requirement and, for one free gain, a bound on all others.

use rug::Float;
use serde::{Deserialize, Serialize};

use super::gains::Gains;
use super::limit::{Limit, limit};
use super::margins::AuditProof;
use super::requirement::measured;
use super::{Proof, loop_of, requirement_holds};
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::peak;
use crate::trusted::kernel::boxes::{Space, closes_stable, holds_throughout};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Gain, Goal, Measure, System, Target, Transfer};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct OptimumProof {
    /// None if the claim is that no gains meet the requirements.
    pub(crate) recommended: Option<Gains>,
    /// For stability, and then for each `require` line, at those gains.
    pub(crate) requirements: Vec<Proof>,
    pub(crate) value: AuditProof,
    /// A figure of the step response, which nothing checks.
    pub(crate) estimate: Option<f64>,
    /// What the search suspects, which nothing checks.
    pub(crate) warning: Option<String>,
    pub(crate) limit: Option<Limit>,
}

#[derive(Clone, Debug)]
pub(crate) struct Optimum {
    pub(crate) recommended: Gains,
    /// An enclosure, or an estimate.
    pub(crate) value: Result<Value, f64>,
    pub(crate) bound: Option<Decimal>,
    pub(crate) is_proved: bool,
    pub(crate) warning: Option<String>,
}

/// What is to be optimized.
#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    pub(crate) maximize: bool,
    pub(crate) target: Target,
    pub(crate) weight: Option<&'a Transfer>,
}

/// Older certificates list digits for a gain that varies over the box. The requirements were proved for
/// its formula, and a reader will type the digits, so those must meet them as well.
fn digits_meet_too(space: &Space, gains: &Gains, proof: &OptimumProof, work: &mut Work) -> Checked<()> {
    let structure = space.symbolic()?;
    let feedback = loop_of(&structure)?;
    let varies = |gain: Gain| feedback.controller.value(gain).is_some_and(|value| value.mentions(&|_| true));
    if !gains.list().into_iter().any(|(gain, _)| varies(gain)) {
        return Ok(());
    }
    let typed_in = System::Loop(gains.put_into(feedback));
    let mut outcome = closes_stable(space, &typed_in.loop_gain(), work);
    for (requirement, proof) in space.context.problem.requirements().zip(&proof.requirements[1..]) {
        let frequencies = if let Proof::Box(proof) = proof { &proof.frequencies[..] } else { &[] };
        outcome = outcome.and_then(|()| {
            holds_throughout(space, &typed_in, requirement, &requirement.bound, frequencies, work)
        });
    }
    require(outcome.is_ok(), "the digits that are listed for an uncertain gain may break a requirement")
}

/// The optimum, or `None` if no gains meet the requirements.
pub(super) fn optimum<R: Real>(
    space: &Space,
    aim: Aim,
    proof: &OptimumProof,
    work: &mut Work,
) -> Checked<Option<Optimum>> {
    let problem = space.context.problem;
    proof.limit.iter().try_for_each(|claim| limit::<R>(space, aim, claim, work))?;
    let bound = proof.limit.as_ref().map(|claim| claim.bound.clone());
    let Some(gains) = &proof.recommended else {
        return require(bound == Some(None), "neither gains nor their absence is shown").map(|()| None);
    };
    let goals: Vec<_> =
        [Goal::Stable].into_iter().chain(problem.requirements().cloned().map(Goal::Require)).collect();
    require(goals.len() == proof.requirements.len(), "a requirement is left out")?;
    for (goal, proof) in goals.iter().zip(&proof.requirements) {
        require(
            requirement_holds::<R>(space, Some(gains), goal, proof, work)?.is_positive(),
            "the recommended gains break a requirement",
        )?;
    }
    digits_meet_too(space, gains, proof, work)?;
    let tuned = gains.apply(loop_of(&problem.system)?)?;
    let value = match aim.target {
        Target::Measure(Measure::Peak(which)) if aim.weight.is_some() => Ok(peak::<R>(
            &tuned.gain().closed_loop(which).weighted(aim.weight),
            proof.value.peak(which)?,
            work,
        )?
        .tight(work)?
        .value),
        Target::Measure(measure) => {
            let measured = measured::<R>(&System::Loop(tuned), measure, &proof.value, work)?;
            Ok(measured.map_err(|_| Failure::Hypothesis("the recommended gains are not stabilizing"))?.value)
        }
        _ => Err(proof.estimate.ok_or(Failure::Hypothesis("the estimate is missing"))?),
    };
    let bound = bound.flatten();
    let is_proved = value.as_ref().ok().zip(bound.as_ref()).is_some_and(|(value, bound)| {
        (work.decimal::<Float>(bound) - &value.range).abs().high * 100u32 <= value.range.abs().low
            && value.range.is_bounded()
    });
    Ok(Some(Optimum { recommended: gains.clone(), value, bound, is_proved, warning: proof.warning.clone() }))
}
