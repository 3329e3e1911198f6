//! `require` for a sampled loop, and for a box of them.

use super::answer::Answer;
use super::proof::{Proof, WRONG_KIND};
use super::robust::{RobustJudgement, RobustStability, worst_value};
use super::sampled_measures::judgement;
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::boxes::{INVALID_PLANT, Plant, Space};
use crate::trusted::kernel::sampled::{self, LoopGain};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Dynamics, Goal, SampledLoop};

const NO_STRUCTURE: Failure = Failure::Hypothesis("the spec cannot be built over its box");

impl Space<'_> {
    /// The sampled loop with the box's names as symbols.
    pub(crate) fn sampled_structure(&self) -> Checked<&SampledLoop> {
        self.context.problem.structure.as_ref().and_then(Dynamics::as_sampled).ok_or(NO_STRUCTURE)
    }

    /// A plant of the box: the box's own structure, with values for its symbols.
    pub(crate) fn sampled_at(&self, plant: &Plant, work: &mut Work) -> Checked<SampledLoop> {
        let values = self.valid_values(plant, work)?;
        let structure = self.context.problem.structure.as_ref().ok_or(NO_STRUCTURE)?;
        let with_values = structure.substituted(&values).ok_or(Failure::Hypothesis(INVALID_PLANT))?;
        with_values.as_sampled().cloned().ok_or(NO_STRUCTURE)
    }
}

/// Decides `require stable` or a requirement on a measure: over the box if there is one.
pub(super) fn requirement<R: Real>(
    space: &Space,
    feedback: &SampledLoop,
    goal: &Goal,
    proof: &Proof,
    work: &mut Work,
) -> Checked<Answer> {
    if !space.names.is_empty() {
        return over_the_box::<R>(space, feedback, goal, proof, work);
    }
    let gain = LoopGain::<R>::new(feedback, work)?;
    let Proof::Direct = proof else { return Err(WRONG_KIND) };
    if let Goal::Require(requirement) = goal {
        return judgement(feedback, &gain, requirement, work).map(Answer::Requirement);
    }
    sampled::count(&gain, work).map(Answer::Stable)
}

/// The verdict is that of the plant which the proof names: if it fails, it is a counterexample, and otherwise the
/// claim is proved for every plant.
///
/// Proof: docs/theory/sampled.md#what-a-proof-holds.
fn over_the_box<R: Real>(
    space: &Space,
    nominal: &SampledLoop,
    goal: &Goal,
    proof: &Proof,
    work: &mut Work,
) -> Checked<Answer> {
    let Proof::Box(proof) = proof else { return Err(WRONG_KIND) };
    let structure = space.sampled_structure()?;
    if let Goal::Require(requirement) = goal {
        let plant = proof.plant.clone().ok_or(Failure::Hypothesis("no plant is named"))?;
        let nominal = judgement(nominal, &LoopGain::<R>::new(nominal, work)?, requirement, work)?;
        let named = space.sampled_at(&plant, work)?;
        let at_plant = judgement(&named, &LoopGain::<R>::new(&named, work)?, requirement, work)?;
        let mut worst = None;
        if at_plant.holds {
            work.in_doubles(|work| sampled::holds_throughout(space, structure, requirement, work))?;
            worst = at_plant
                .measured
                .as_ref()
                .ok()
                .map(|reached| worst_value(requirement, &requirement.bound, &reached.value, work));
        }
        return Ok(Answer::RobustRequirement(Box::new(RobustJudgement { nominal, plant, at_plant, worst })));
    }

    require(matches!(goal, Goal::Stable), "no rule answers this over a box of sampled loops")?;
    let mut counterexample = None;
    if let Some(plant) = &proof.plant {
        let named = space.sampled_at(plant, work)?;
        let count = sampled::count(&LoopGain::<R>::new(&named, work)?, work)?;
        require(!count.is_stable(), "the counterexample is stable")?;
        counterexample = Some((plant.clone(), count));
    } else {
        work.in_doubles(|work| sampled::stable_throughout(space, structure, work))?;
    }
    Ok(Answer::RobustStable(RobustStability { counterexample, kharitonov: Vec::new() }))
}
