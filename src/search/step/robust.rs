//! The proof of a goal on the step response: for the nominal loop and, over a box, for its worst plant and its cells.

use super::cells::cells;
use super::one_loop::{estimate, response_proof};
use crate::search::boxes::{Place, descend, lattice, plant_at, suspects};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::boxes::{Plant, Space};
use crate::trusted::kernel::objective::{NamedProof, StepProof, step_judgement};
use crate::trusted::kernel::{Checked, Failure, Proof, Work};
use crate::trusted::model::{Goal, Requirement, Step};

const MOST_CORNERS: usize = 64;
/// The descent ends with steps of this share of each range.
const FINEST_STEP: f64 = 0.05;
/// A plant's digits are within this share of each range from its place.
const SLACK: f64 = 1e-4;

/// The plant that comes nearest to failing, or fails worst.
fn worst_plant(
    space: &Space,
    which: Step,
    requirement: &Requirement,
    hints: &[Failure],
    work: &mut Work,
) -> Plant {
    // Lower is worse.
    let mut score = |place: &Place| {
        let dynamics = space.dynamics_at(&plant_at(space, place, SLACK), work);
        match dynamics.and_then(|dynamics| estimate(&dynamics, which, work)) {
            Ok(Some(value)) if requirement.at_least => value.high,
            Ok(Some(value)) => -value.low,
            Ok(None) => f64::NEG_INFINITY,
            Err(_) => f64::INFINITY,
        }
    };
    let mut places = suspects(space, hints);
    places.extend(lattice(space.names.len(), MOST_CORNERS));
    let mut worst = (places[0].clone(), f64::INFINITY);
    for place in places {
        let value = score(&place);
        if value < worst.1 {
            worst = (place, value);
        }
    }
    plant_at(space, &descend(worst, FINEST_STEP, score).0, SLACK)
}

pub(crate) fn proof<R: Real>(
    space: &Space,
    which: Step,
    goal: &Goal,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<Proof> {
    let requirement = if let Goal::Require(requirement) = goal { Some(requirement) } else { None };
    let nominal = response_proof::<R>(&space.context.problem.system, which, requirement, work)?;
    let mut proof = StepProof { nominal, ..StepProof::default() };
    if let Some(requirement) = requirement.filter(|_| !space.names.is_empty()) {
        let plant = work.lend(4, |work| worst_plant(space, which, requirement, hints, work));
        let dynamics = space.dynamics_at(&plant, work)?;
        let at_plant = response_proof::<R>(&dynamics, which, Some(requirement), work)?;
        if step_judgement::<R>(&dynamics, which, requirement, &at_plant, work)?.holds {
            // The kernel goes through the cells again.
            proof.cells = Some(
                work.lend(2, |work| work.in_doubles(|work| cells(space, which, requirement, hints, work)))?,
            );
        }
        proof.named = Some(NamedProof { plant, at_plant });
    }
    Ok(Proof::Step(Box::new(proof)))
}
