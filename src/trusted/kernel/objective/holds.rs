//! Which rule decides a `require` line.

use super::answer::Answer;
use super::gains::Gains;
use super::proof::{Proof, WRONG_KIND};
use super::requirement::judgement;
use super::robust::{robust_judgement, robust_stability};
use super::system::{count_system, loop_of, with_gains};
use super::tuned::TunedSpec;
use super::{sampled_holds, step};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::{Checked, Work};
use crate::trusted::model::Goal;

/// Decides `require stable` or a requirement on a measure: over the box if there is one, and else for the
/// nominal loop. The `gains` stand for the free ones.
pub(crate) fn requirement_holds<R: Real>(
    space: &Space,
    gains: Option<&Gains>,
    goal: &Goal,
    proof: &Proof,
    work: &mut Work,
) -> Checked<Answer> {
    if let Some(figure) = goal.step_figure() {
        let Proof::Step(proof) = proof else { return Err(WRONG_KIND) };
        let tuned = gains.map(|gains| TunedSpec::new(&space.context, gains)).transpose()?;
        let context = tuned.as_ref().map_or(space.context, TunedSpec::context);
        return step::answer::<R>(&Space::new(&context), figure, goal, proof, work);
    }
    if let (Some(gains), Some(_)) = (gains, space.context.problem.system.as_sampled()) {
        let tuned = TunedSpec::new(&space.context, gains)?;
        let feedback = tuned.problem.system.as_sampled().ok_or(WRONG_KIND)?;
        return sampled_holds::requirement::<R>(&Space::new(&tuned.context()), feedback, goal, proof, work);
    }
    let nominal = space.context.problem.system.continuous()?;
    if let Some(gains) = gains {
        gains.fit(loop_of(nominal)?)?;
    }
    let has_box = !space.names.is_empty();
    match (goal, proof) {
        (Goal::Stable, Proof::Direct) if !has_box => {
            let system = with_gains(nominal.clone(), gains)?;
            Ok(Answer::Stable(count_system::<R>(&system, work)?))
        }
        (Goal::Require(requirement), Proof::Audit(proof)) if !has_box => {
            let system = with_gains(nominal.clone(), gains)?;
            let found = judgement::<R>(&space.context, &system, requirement, proof, work)?;
            Ok(Answer::Requirement(found))
        }
        (Goal::Stable, Proof::Box(proof)) if has_box => {
            Ok(Answer::RobustStable(robust_stability::<R>(space, gains, proof, work)?))
        }
        (Goal::Require(requirement), Proof::Box(proof)) if has_box => {
            let found = robust_judgement::<R>(space, gains, requirement, proof, work)?;
            Ok(Answer::RobustRequirement(Box::new(found)))
        }
        _ => Err(WRONG_KIND),
    }
}
