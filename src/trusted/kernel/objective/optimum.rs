//! `find optimum`: gains that meet every requirement, and a bound on all others.

use rug::Float;

use super::aim::Aim;
use super::answer::Optimum;
use super::gains::Gains;
use super::holds::requirement_holds;
use super::limit::limit;
use super::margins::AuditProof;
use super::proof::{OptimumProof, Proof};
use super::requirement::measured;
use super::sampled_measures::measurement;
use super::system::{channel_of, loop_of};
use super::tuned::TunedSpec;
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::peak;
use crate::trusted::kernel::boxes::{Space, closes_stable, holds_throughout};
use crate::trusted::kernel::sampled::LoopGain;
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Dynamics, Gain, Goal, Loop, Measure, System, Target};

/// An optimum is called proved if its bound is within one part in so many of its value.
const CLOSENESS: i32 = 100;

/// The optimum, or `None` if no gains meet the requirements. The recommended gains are stabilizing and meet
/// each requirement over the whole box, and no such gains do better than the bound.
///
/// Proof: docs/theory/design.md#optima.
pub(super) fn optimum<R: Real>(
    space: &Space,
    aim: Aim,
    proof: &OptimumProof,
    work: &mut Work,
) -> Checked<Option<Optimum>> {
    let mut bound = None;
    if let Some(claim) = &proof.limit {
        limit::<R>(space, aim, claim, work)?;
        bound = claim.bound.clone();
    } else if let Some(claim) = &proof.beyond {
        let question = aim.question(space, claim.bound.as_ref())?;
        let open = question.open_cells(&claim.outside, None, work)?;
        require(open.is_empty(), "a cell of gains is not ruled out")?;
        bound = claim.bound.clone();
    }
    let Some(gains) = &proof.recommended else {
        // A limit without a bound says that there are no such gains.
        let is_limited = proof.limit.is_some() || proof.beyond.is_some();
        require(is_limited && bound.is_none(), "neither gains nor their absence is shown")?;
        return Ok(None);
    };
    meet_requirements::<R>(space, gains, &proof.requirements, work)?;
    let value = match &space.context.problem.system {
        Dynamics::Sampled(_) => Ok(sampled_value::<R>(space, gains, aim, work)?),
        Dynamics::Continuous(system) => {
            digits_meet_too(space, gains, &proof.requirements, work)?;
            let tuned = gains.apply(loop_of(system)?)?;
            match aim.target {
                Target::Measure(measure) => Ok(value_reached::<R>(tuned, measure, aim, &proof.value, work)?),
                Target::Step(_) | Target::Iae => {
                    Err(proof.estimate.ok_or(Failure::Hypothesis("the estimate is missing"))?)
                }
            }
        }
    };
    let is_proved = match (&value, &bound) {
        (Ok(value), Some(bound)) => is_close(value, bound, work),
        (Err(_), _) | (_, None) => false,
    };
    Ok(Some(Optimum { recommended: gains.clone(), value, bound, is_proved, warning: proof.warning.clone() }))
}

/// Proves stability and then each requirement, for these gains.
fn meet_requirements<R: Real>(
    space: &Space,
    gains: &Gains,
    proofs: &[Proof],
    work: &mut Work,
) -> Checked<()> {
    let mut goals = vec![Goal::Stable];
    goals.extend(space.context.problem.requirements().cloned().map(Goal::Require));
    require(goals.len() == proofs.len(), "a requirement is left out")?;
    for (goal, proof) in goals.iter().zip(proofs) {
        let answer = requirement_holds::<R>(space, Some(gains), goal, proof, work)?;
        require(answer.is_positive(), "the recommended gains break a requirement")?;
    }
    Ok(())
}

/// A certificate may list digits for a gain that varies over the box. The requirements were proved for
/// its formula, and a reader will type the digits, so those must meet them as well.
fn digits_meet_too(space: &Space, gains: &Gains, proofs: &[Proof], work: &mut Work) -> Checked<()> {
    let structure = space.symbolic()?;
    let feedback = loop_of(&structure)?;
    let feedback = &gains.solve(feedback)?;
    let varies = |gain: Gain| feedback.controller.value(gain).is_some_and(|value| value.mentions(&|_| true));
    if !gains.list().into_iter().any(|(gain, _)| varies(gain)) {
        return Ok(());
    }
    let typed_in = System::Loop(gains.put_into(feedback));
    let outcome = all_hold_throughout(space, &typed_in, proofs, work);
    require(outcome.is_ok(), "the digits that are listed for an uncertain gain may break a requirement")
}

/// Proves stability and each requirement over the box. The proofs only say where to look for peaks.
fn all_hold_throughout(space: &Space, system: &System, proofs: &[Proof], work: &mut Work) -> Checked<()> {
    closes_stable(space, &system.loop_gain(), work)?;
    // The first proof is that of stability.
    for (requirement, proof) in space.context.problem.requirements().zip(&proofs[1..]) {
        let frequencies = if let Proof::Box(proof) = proof { &proof.frequencies[..] } else { &[] };
        holds_throughout(space, system, requirement, &requirement.bound, frequencies, work)?;
    }
    Ok(())
}

/// Encloses the measure that is optimized, for the nominal loop at the recommended gains.
fn value_reached<R: Real>(
    tuned: Loop,
    measure: Measure,
    aim: Aim,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<Value> {
    let tuned = System::Loop(tuned);
    if aim.weight.is_some() {
        let weighted = channel_of(&tuned, measure)?.quotient().weighted(aim.weight);
        let found = peak::<R>(&weighted, proof.peak(measure)?, work)?;
        return Ok(found.tight(work)?.value);
    }
    match measured::<R>(&tuned, measure, proof, work)? {
        Ok(found) => Ok(found.value),
        Err(_) => Err(Failure::Hypothesis("the recommended gains are not stabilizing")),
    }
}

/// The same for a sampled loop, which the recommended gains are known to stabilize.
fn sampled_value<R: Real>(space: &Space, gains: &Gains, aim: Aim, work: &mut Work) -> Checked<Value> {
    // A gain that varies over the box has no digits.
    gains.fit(&space.structure()?.with_a_controller()?)?;
    let tuned = TunedSpec::new(&space.context, gains)?;
    let (Some(feedback), Target::Measure(measure), None) =
        (tuned.problem.system.as_sampled(), aim.target, aim.weight)
    else {
        return Err(Failure::Hypothesis("no rule optimizes this for a sampled loop"));
    };
    Ok(measurement(feedback, &LoopGain::<R>::new(feedback, work)?, measure, work)?.value)
}

/// Whether the value is finite and |bound − value| ≤ |value| / [`CLOSENESS`].
fn is_close(value: &Value, bound: &Decimal, work: &Work) -> bool {
    let gap = (work.decimal::<Float>(bound) - &value.range).abs();
    (gap * Interval::whole(CLOSENESS)).high <= value.range.abs().low && value.range.is_bounded()
}
