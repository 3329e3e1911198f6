//! The worst plant of a box of sampled loops.

use super::plants::{Place, around, descend, lattice, plant_at, suspects};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::boxes::{Plant, Space};
use crate::trusted::kernel::objective::sampled_judgement;
use crate::trusted::kernel::sampled::{LoopGain, count};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::Goal;

const MOST_CORNERS: usize = 64;
/// The plants that are compared get this tolerance, and digits within this share of each range.
const ROUGHLY: f64 = 1e-4;
/// The descent ends with steps of this share of each range.
const FINEST_STEP: f64 = 0.01;

/// How well a plant does: lower is worse, and −∞ fails.
fn score<R: Real>(space: &Space, goal: &Goal, plant: &Plant, work: &mut Work) -> Checked<f64> {
    let feedback = space.sampled_at(plant, work)?;
    let gain = LoopGain::<R>::new(&feedback, work)?;
    let Goal::Require(requirement) = goal else {
        return Ok(if count(&gain, work)?.is_stable() { 0.0 } else { f64::NEG_INFINITY });
    };
    let judged = sampled_judgement(&feedback, &gain, requirement, work)?;
    let Ok(found) = judged.measured else { return Ok(if judged.holds { 0.0 } else { f64::NEG_INFINITY }) };
    let value = found.value.range.low.to_f64().min(f64::MAX);
    Ok(if requirement.at_least { value } else { -value })
}

/// The plant that comes nearest to failing a requirement, or one that is not stable, if one is found.
pub(crate) fn worst_sampled_plant<R: Real>(
    space: &Space,
    goal: &Goal,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<Option<Plant>> {
    let mut places = lattice(space.names.len(), MOST_CORNERS);
    for suspect in suspects(space, hints) {
        places.extend(around(&suspect));
        places.push(suspect);
    }
    let slack = if hints.is_empty() { ROUGHLY } else { ROUGHLY * ROUGHLY };
    let tolerance = std::mem::replace(&mut work.tolerance, ROUGHLY);
    let mut of_place = |place: &Place| {
        score::<R>(space, goal, &plant_at(space, place, slack), work).unwrap_or(f64::INFINITY)
    };
    let mut worst = (places[0].clone(), f64::INFINITY);
    for place in places {
        let value = of_place(&place);
        if value < worst.1 {
            worst = (place, value);
        }
        if value == f64::NEG_INFINITY {
            break;
        }
    }
    let is_a_requirement = matches!(goal, Goal::Require(_));
    if is_a_requirement {
        worst = descend(worst, FINEST_STEP, of_place);
    }
    work.tolerance = tolerance;
    Ok((is_a_requirement || worst.1 == f64::NEG_INFINITY).then(|| plant_at(space, &worst.0, slack)))
}
