//! Which kind of proof each objective takes, and which rule checks it.

use super::aim::Aim;
use super::answer::Answer;
use super::design::{mid, placement};
use super::doubt::rests_on_no_guess;
use super::feasible::feasible;
use super::holds::requirement_holds;
use super::interlacing::interlacing;
use super::margins::{AuditProof, margins};
use super::optimum::optimum;
use super::proof::{Proof, WRONG_KIND, end_of_range};
use super::requirement::measured;
use super::sensitivity::sensitivity;
use super::set::SetQuestion;
use super::set_proof::SetProof;
use super::system::{count_system, loop_of, no_gain_is_free};
use super::tuned::TunedSpec;
use super::tunings::tunings;
use super::{known_set, sampled, step};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::{self, RootsProof};
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::count::is_ill_posed;
use crate::trusted::kernel::design::real_roots;
use crate::trusted::kernel::sets::Family;
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Context, Derivation, Goal, Loop, SetGoal, System};

/// The answer to an objective, if the proof is of its kind and holds.
pub(crate) fn answer<R: Real>(
    context: &Context,
    goal: &Goal,
    proof: &Proof,
    work: &mut Work,
) -> Checked<Answer> {
    if goal.needs_fixed_gains()
        && let Proof::Tuned { gains, proof } = proof
    {
        require(!matches!(**proof, Proof::Tuned { .. }), "the gains are given twice")?;
        let tuned = TunedSpec::new(context, gains)?;
        let answer = answer::<R>(&tuned.context(), goal, proof, work)?;
        return Ok(Answer::Tuned(gains.clone(), Box::new(answer)));
    }
    if let Some(figure) = goal.step_figure() {
        let Proof::Step(proof) = proof else { return Err(WRONG_KIND) };
        let space = Space::new(context);
        let answer = step::answer::<R>(&space, figure, goal, proof, work)?;
        rests_on_no_guess::<R>(&space, goal, &answer, work)?;
        return Ok(answer);
    }
    if let Some(feedback) = context.problem.system.as_sampled() {
        return sampled::answer::<R>(context, feedback, goal, proof, work);
    }
    if goal.needs_fixed_gains() {
        no_gain_is_free(context.problem.system.continuous()?)?;
    } else if !takes_tuned_names(goal) {
        let has_none = context.problem.system.as_loop().is_none_or(|feedback| feedback.tuned.is_empty());
        require(has_none, "a tuned name is free")?;
    }
    let space = Space::new(context);
    let answer = by_its_rule::<R>(&space, goal, proof, work)?;
    rests_on_no_guess::<R>(&space, goal, &answer, work)?;
    Ok(answer)
}

fn takes_tuned_names(goal: &Goal) -> bool {
    matches!(goal, Goal::Region(_) | Goal::Optimum { .. } | Goal::Derivation { .. })
}

fn by_its_rule<R: Real>(space: &Space, goal: &Goal, proof: &Proof, work: &mut Work) -> Checked<Answer> {
    let context = &space.context;
    let system = context.problem.system.continuous()?;
    match goal {
        Goal::Stable | Goal::Require(_) => requirement_holds::<R>(space, None, goal, proof, work),
        Goal::Derivation { symbols } => {
            let Proof::Direct = proof else { return Err(WRONG_KIND) };
            let derivation = Derivation::of(context, symbols)
                .ok_or(Failure::Hypothesis("the longest delay is not known"))?;
            Ok(Answer::Derivation(derivation))
        }
        Goal::Interlacing { up_to } => {
            let up_to = end_of_range(up_to.as_ref(), proof)?;
            interlacing::<R>(&system.characteristic(), up_to.as_ref(), work).map(Answer::Interlacing)
        }
        Goal::StabilizingSet(goal) => {
            let Proof::Set(proof) = proof else { return Err(WRONG_KIND) };
            stabilizing_set::<R>(space, goal, proof, work)
        }
        Goal::Margins => {
            let Proof::Audit(proof) = proof else { return Err(WRONG_KIND) };
            let found = margins::<R>(&loop_of(system)?.gain(), proof, work)?;
            Ok(Answer::Margins(found.map(Box::new)))
        }
        Goal::Measure(measure) => {
            let Proof::Audit(proof) = proof else { return Err(WRONG_KIND) };
            Ok(Answer::Measure(*measure, measured::<R>(system, *measure, proof, work)?))
        }
        Goal::Region(goal) => {
            let Proof::Region(proof) = proof else { return Err(WRONG_KIND) };
            feasible(space, goal, proof, work).map(Answer::Region)
        }
        Goal::StableDelays { up_to } => {
            let up_to = end_of_range(up_to.as_ref(), proof)?;
            let up_to = up_to.ok_or(Failure::Hypothesis("the range of delays is missing"))?;
            let spans = audit::stable_delays::<R>(&system.characteristic(), &up_to, work)?;
            Ok(Answer::StableDelays { up_to, spans })
        }
        Goal::Roots { right_of } => {
            let Proof::Roots(proof) = proof else { return Err(WRONG_KIND) };
            roots::<R>(system, right_of.as_ref(), proof, work)
        }
        Goal::RootsOutside { .. } => Err(Failure::Hypothesis("the loop is not sampled")),
        Goal::DecayRate => {
            let Proof::Audit(proof) = proof else { return Err(WRONG_KIND) };
            decay_rate::<R>(system, proof, work).map(Answer::DecayRate)
        }
        Goal::Placement { decay, frequency } => {
            let Proof::Design(proof) = proof else { return Err(WRONG_KIND) };
            placement::<R>(loop_of(system)?, decay, frequency, proof, work).map(Answer::Placement)
        }
        Goal::Mid => {
            let Proof::Design(proof) = proof else { return Err(WRONG_KIND) };
            mid::<R>(loop_of(system)?, proof, work).map(Answer::Mid)
        }
        Goal::RealRoots => {
            let Proof::Set(proof) = proof else { return Err(WRONG_KIND) };
            gains_with_real_roots::<R>(loop_of(system)?, proof, work)
        }
        Goal::Sensitivity { to } => {
            if let Proof::Audit(proof) = proof {
                return unstable::<R>(system, proof, work);
            }
            let Proof::Peak { peak } = proof else { return Err(WRONG_KIND) };
            require(count_system::<R>(system, work)?.is_stable(), "the loop is not stable")?;
            sensitivity::<R>(context, to, peak.as_ref(), work).map(Answer::Sensitivity)
        }
        // The response of a stable loop is only estimated, so it has no proof.
        Goal::StepResponse { .. } => {
            let Proof::Audit(proof) = proof else { return Err(WRONG_KIND) };
            unstable::<R>(system, proof, work)
        }
        Goal::Tunings { lambda } => {
            let Proof::Rules { rules } = proof else { return Err(WRONG_KIND) };
            tunings::<R>(loop_of(system)?, lambda.as_ref(), rules, work).map(Answer::Tunings)
        }
        Goal::Optimum { maximize, target, weight } => {
            let Proof::Optimum(proof) = proof else { return Err(WRONG_KIND) };
            let aim = Aim { maximize: *maximize, target: *target, weight: weight.as_ref() };
            optimum::<R>(space, aim, proof, work).map(Answer::Optimum)
        }
    }
}

fn stabilizing_set<R: Real>(
    space: &Space,
    goal: &SetGoal,
    proof: &SetProof,
    work: &mut Work,
) -> Checked<Answer> {
    let (question, system) = if space.names.is_empty() {
        (SetQuestion { goal, space: None }, space.context.problem.system.continuous()?.clone())
    } else {
        (SetQuestion { goal, space: Some(space) }, space.symbolic()?)
    };
    let feedback = goal.apply(loop_of(&system)?);
    question.answer::<R>(&feedback, proof, work).map(Answer::Set)
}

/// All roots right of a line: the one that the spec asks for, or else the proof's, or else the axis.
///
/// Proof: docs/theory/roots.md#lists-of-roots.
fn roots<R: Real>(
    system: &System,
    asked: Option<&Number>,
    proof: &RootsProof,
    work: &mut Work,
) -> Checked<Answer> {
    let roots = audit::roots::<R>(&system.characteristic(), asked, proof, work)?;
    let right_of = match (asked, &proof.line) {
        (Some(asked), _) => asked.clone(),
        (None, Some(picked)) => picked.number(),
        (None, None) => Number::ZERO,
    };
    Ok(Answer::Roots { right_of, roots })
}

/// Encloses the decay rate.
///
/// Proof: docs/theory/roots.md#decay-rate.
fn decay_rate<R: Real>(system: &System, proof: &AuditProof, work: &mut Work) -> Checked<Value> {
    let delta = system.characteristic();
    // A loop whose gain tends to −1 has a root at infinity, which is not on the stable side.
    if let Some(feedback) = system.as_loop()
        && is_ill_posed(&feedback.gain(), &delta)
    {
        return Ok(Value::infinite(-1));
    }
    audit::decay_rate::<R>(&delta, proof.decay_rate.as_ref(), work)
}

/// The stabilizing values of the one free gain at which every root is real.
///
/// Proof: docs/theory/design.md#real-roots.
fn gains_with_real_roots<R: Real>(feedback: &Loop, proof: &SetProof, work: &mut Work) -> Checked<Answer> {
    let family = Family::of(feedback, None);
    let stabilizing = known_set::spans::<R>(&family, proof.known_spans(), work)?.found;
    real_roots::<R>(&family, &stabilizing, work).map(Answer::RealRoots)
}

/// Proves that the loop is not stable, for an objective that makes sense only if it is.
fn unstable<R: Real>(system: &System, proof: &AuditProof, work: &mut Work) -> Checked<Answer> {
    let count = count_system::<R>(system, work)?;
    require(!count.is_stable(), "the loop is stable")?;
    proof.unstable::<R>(&system.characteristic(), count, work).map(Answer::Unstable)
}
