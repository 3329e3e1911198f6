//! `find` and `require` on a figure of the step response, for one loop or a box.

use serde::{Deserialize, Serialize};

use super::answer::Answer;
use super::margins::Unstable;
use super::requirement::Judgement;
use super::robust::RobustJudgement;
use super::system::{count_system, loop_of};
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::boxes::{INVALID_PLANT, Plant, Space};
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::sampled::{self, LoopGain};
use crate::trusted::kernel::step::{
    Approximation, CellsProof, Equation, Family, StepResponse, at_least_by, figure,
};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Dynamics, Entry, Goal, Measure, Requirement, Step};

pub(crate) const NONE_AT_ALL: &str = "no enclosure can show that there is none at all";
const TIE: Failure = Failure::Hypothesis("the figure cannot be told from its bound");

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct StepProof {
    pub(crate) nominal: ResponseProof,
    /// For a box: a plant that fails, or else the one that comes nearest to failing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) named: Option<NamedProof>,
    /// For a requirement that holds throughout a box.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cells: Option<CellsProof>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct NamedProof {
    pub(crate) plant: Plant,
    pub(crate) at_plant: ResponseProof,
}

/// It is empty for a loop that is not stable.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ResponseProof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) response: Option<Approximation>,
    /// A time at which the response shows the low end of the figure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) time: Option<Decimal>,
}

/// The equation of a loop with every gain fixed, or else the count that shows that it is not stable.
pub(crate) fn equation_of<R: Real>(
    dynamics: &Dynamics,
    entry: Entry,
    work: &mut Work,
) -> Checked<Result<Equation, Count>> {
    require(dynamics.unknowns().is_empty(), "a gain is free")?;
    match dynamics {
        Dynamics::Continuous(system) => {
            let count = count_system::<R>(system, work)?;
            if !count.is_stable() {
                return Ok(Err(count));
            }
            let quotient =
                loop_of(system)?.step_response(entry).ok_or(Failure::Hypothesis("the loop has no plant"))?;
            work.in_doubles(|work| Equation::continuous(&quotient, work)).map(Ok)
        }
        Dynamics::Sampled(feedback) => {
            let gain = LoopGain::<R>::new(feedback, work)?;
            let count = sampled::count(&gain, work)?;
            if !count.is_stable() {
                return Ok(Err(count));
            }
            Equation::sampled(&gain, entry, work).map(Ok)
        }
    }
}

/// The figure of one loop, unless that is not stable.
///
/// Proof: docs/theory/step.md#figures.
fn measured<R: Real>(
    dynamics: &Dynamics,
    which: Step,
    proof: &ResponseProof,
    work: &mut Work,
) -> Checked<Result<Measurement, Unstable>> {
    let equation = match equation_of::<R>(dynamics, which.entry(), work)? {
        Ok(equation) => equation,
        Err(count) => return Ok(Err(Unstable { count, rightmost: None })),
    };
    let approximation = proof.response.as_ref().ok_or(Failure::Hypothesis("the response is missing"))?;
    work.in_doubles(|work| {
        let response = StepResponse::new(&equation, which.entry(), approximation, work)?;
        let mut value = figure(&response, which, work)?.value;
        let mut time = None;
        if let Some(named) = &proof.time {
            // The low end is then one that this time shows by itself.
            value.low = at_least_by(&response, which, &work.decimal(named), work)?;
            time = Some(Value::exactly(&named.number(), work));
        }
        Ok(Ok(Measurement { value: Value::within(&value), frequency: None, time }))
    })
}

/// A loop that is not stable meets no such requirement.
pub(crate) fn judgement<R: Real>(
    dynamics: &Dynamics,
    which: Step,
    requirement: &Requirement,
    proof: &ResponseProof,
    work: &mut Work,
) -> Checked<Judgement> {
    let measured = measured::<R>(dynamics, which, proof, work)?;
    let asks_for_none = requirement.bound.is_zero() && matches!(which, Step::Overshoot | Step::Undershoot);
    let holds = match &measured {
        Ok(found) => requirement.judge(&found.value, work).ok_or(if asks_for_none {
            Failure::Hypothesis(NONE_AT_ALL)
        } else {
            TIE
        })?,
        Err(_) => false,
    };
    Ok(Judgement { holds, measured, is_rough: false })
}

impl Space<'_> {
    /// A plant of the box, continuous or sampled.
    pub(crate) fn dynamics_at(&self, plant: &Plant, work: &mut Work) -> Checked<Dynamics> {
        let values = self.valid_values(plant, work)?;
        self.structure()?.substituted(&values).ok_or(Failure::Hypothesis(INVALID_PLANT))
    }
}

/// The verdict is that of the plant which the proof names: if it fails, it is a counterexample, and otherwise the
/// claim is proved for every plant.
///
/// Proof: docs/theory/step.md#boxes.
fn over_the_box<R: Real>(
    space: &Space,
    which: Step,
    requirement: &Requirement,
    proof: &StepProof,
    work: &mut Work,
) -> Checked<RobustJudgement> {
    let nominal = judgement::<R>(&space.context.problem.system, which, requirement, &proof.nominal, work)?;
    let named = proof.named.as_ref().ok_or(Failure::Hypothesis("no plant is named"))?;
    let at_plant =
        judgement::<R>(&space.dynamics_at(&named.plant, work)?, which, requirement, &named.at_plant, work)?;

    let mut worst = None;
    if at_plant.holds {
        let cells = proof.cells.as_ref().ok_or(Failure::Hypothesis("the cells of the box are missing"))?;
        let structure = space.symbolic()?;
        require(structure.unknowns().is_empty(), "a gain is free")?;
        let figures = work.in_doubles(|work| {
            Family::new(space, loop_of(&structure)?, which, &cells.decay, work)?
                .figure_throughout(cells, work)
        })?;
        let holds = requirement.judge(&Value::within(&figures), work) == Some(true);
        require(holds, "the figure may be past its bound in a cell of the box")?;

        // The worst value lies between the bound on all plants and what the named one reaches.
        let bound = Interval::exactly(if requirement.at_least { figures.low } else { figures.high });
        if let Ok(reached) = &at_plant.measured {
            worst = Some(Value::within(&bound.hull(&reached.value.range)));
        }
    }
    Ok(RobustJudgement { nominal, plant: named.plant.clone(), at_plant, worst })
}

/// The answer to a goal that is [about this figure](Goal::step_figure).
pub(super) fn answer<R: Real>(
    space: &Space,
    which: Step,
    goal: &Goal,
    proof: &StepProof,
    work: &mut Work,
) -> Checked<Answer> {
    let nominal = &space.context.problem.system;
    let Goal::Require(requirement) = goal else {
        return Ok(Answer::Measure(
            Measure::Step(which),
            measured::<R>(nominal, which, &proof.nominal, work)?,
        ));
    };
    if space.names.is_empty() {
        return judgement::<R>(nominal, which, requirement, &proof.nominal, work).map(Answer::Requirement);
    }
    Ok(Answer::RobustRequirement(Box::new(over_the_box::<R>(space, which, requirement, proof, work)?)))
}
