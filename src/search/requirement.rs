//! Finding the proof of a `require` line.

use super::{audit, boxes, step};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::objective::{BoxProof, Gains, TunedSpec, with_gains};
use crate::trusted::kernel::{Checked, Failure, Proof, Work};
use crate::trusted::model::Goal;

pub(super) fn requirement_proof<R: Real>(
    space: &Space,
    gains: Option<&Gains>,
    goal: &Goal,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<Proof> {
    if let Some(figure) = goal.step_figure() {
        let tuned = gains.map(|gains| TunedSpec::new(&space.context, gains)).transpose()?;
        let context = tuned.as_ref().map_or(space.context, TunedSpec::context);
        return step::proof::<R>(&Space::new(&context), figure, goal, hints, work);
    }
    if space.context.problem.system.as_sampled().is_some() {
        if space.names.is_empty() {
            return Ok(Proof::Direct);
        }
        let tuned = gains.map(|gains| TunedSpec::new(&space.context, gains)).transpose()?;
        let context = tuned.as_ref().map_or(space.context, TunedSpec::context);
        let plant = boxes::worst_sampled_plant::<R>(&Space::new(&context), goal, hints, work)?;
        return Ok(Proof::Box(Box::new(BoxProof { plant, ..BoxProof::default() })));
    }
    let tuned = |system| with_gains(system, gains);
    Ok(match (goal, space.names.is_empty()) {
        (Goal::Require(it), true) => {
            let system = tuned(space.context.problem.system.continuous()?.clone())?;
            // A row of a table that is only enclosed is worked out exactly if this first try fails.
            Proof::Audit(Box::new(if system.is_exact() {
                audit::judged::<R>(&space.context, &system, it, work)?.1
            } else {
                audit::measures::<R>(&system, &[it.measure], Some(&it.bound), hints, work)?
            }))
        }
        (Goal::Require(it), false) => {
            Proof::Box(Box::new(boxes::requirement::<R>(space, &tuned, it, hints, work)?))
        }
        (_, true) => Proof::Direct,
        (_, false) => Proof::Box(Box::new(BoxProof {
            plant: boxes::unstable_plant::<R>(space, &tuned, hints, work)?,
            ..BoxProof::default()
        })),
    })
}
