//! Requirements over an uncertainty box.

use rug::Float;
use serde::{Deserialize, Serialize};

use super::count_system;
use super::interlacing::{Interlacing, interlacing};
use super::margins::AuditProof;
use super::requirement::{Judgement, judgement};
use crate::trusted::algebra::{Decimal, Poly};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::boxes::{self, Plant, Space, closes_stable, holds_throughout};
use crate::trusted::kernel::count::{Count, count, is_ill_posed};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Margin, Measure, Requirement, System, Uncertain};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct BoxProof {
    /// A plant that fails, or else the one that comes nearest to failing.
    pub(crate) plant: Option<Plant>,
    pub(crate) at_plant: AuditProof,
    pub(crate) nominal: AuditProof,
    /// No plant's value is worse than this.
    pub(crate) bound: Option<Decimal>,
    /// Where to look for a peak that is required to be high.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) frequencies: Vec<Decimal>,
}

#[derive(Clone, Debug)]
pub(crate) struct RobustStability {
    pub(crate) counterexample: Option<(Plant, Count)>,
    pub(crate) kharitonov: Vec<(Poly, Count, Option<Interlacing>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct RobustJudgement {
    pub(crate) nominal: Judgement,
    /// The counterexample if the requirement fails there.
    pub(crate) plant: Plant,
    pub(crate) at_plant: Judgement,
    /// The worst value in the box.
    pub(crate) worst: Option<Value>,
}

/// The loop that a spec describes, for any way of building it. `optimum` puts its gains in here.
pub(crate) type Tuned<'a> = &'a dyn Fn(System) -> Checked<System>;

impl Space<'_> {
    /// The loop with the box's names as symbols.
    pub(crate) fn symbolic(&self) -> Checked<System> {
        let problem = self.context.problem;
        if !problem.uncertain.iter().any(Uncertain::is_ranging) {
            return Ok(problem.system.clone());
        }
        problem.structure.clone().ok_or(Failure::Hypothesis("the spec cannot be built over its box"))
    }

    /// A plant of the box: the box's own structure, with values for its symbols.
    pub(crate) fn system_at(&self, plant: &Plant, work: &mut Work) -> Checked<System> {
        const INVALID: &str = "a plant that is named is not a valid loop";
        let values = self.values(plant)?;
        work.spend(1)?;
        require(self.context.source.allows(&values, &mut work.budget), INVALID)?;
        self.symbolic()?.substituted(&values).ok_or(Failure::Hypothesis(INVALID))
    }
}

pub(crate) fn robust_stability<R: Real>(
    space: &Space,
    tuned: Tuned,
    proof: &BoxProof,
    work: &mut Work,
) -> Checked<RobustStability> {
    let gain = tuned(space.symbolic()?)?.loop_gain();
    let mut kharitonov = Vec::new();
    for (poly, _) in boxes::kharitonov(space, &gain.closed())
        .filter(|_| !is_ill_posed(&gain, &gain.closed()))
        .into_iter()
        .flatten()
    {
        let function = poly.clone().into();
        kharitonov.push((poly, count::<R>(&function, work)?, interlacing::<R>(&function, None, work).ok()));
    }
    if let Some(plant) = &proof.plant {
        let count = count_system::<R>(&tuned(space.system_at(plant, work)?)?, work)?;
        require(!count.is_stable(), "the counterexample is stable")?;
        return Ok(RobustStability { counterexample: Some((plant.clone(), count)), kharitonov });
    }
    if kharitonov.is_empty() {
        closes_stable(space, &gain, work)?;
    }
    require(
        kharitonov.iter().all(|(_, count, _)| count.is_stable()),
        "one of Kharitonov's polynomials is not stable",
    )?;
    Ok(RobustStability { counterexample: None, kharitonov })
}

pub(crate) fn robust_judgement<R: Real>(
    space: &Space,
    tuned: Tuned,
    requirement: &Requirement,
    proof: &BoxProof,
    work: &mut Work,
) -> Checked<RobustJudgement> {
    let plant = proof.plant.clone().ok_or(Failure::Hypothesis("no plant is named"))?;
    let nominal = judgement::<R>(
        &space.context,
        &tuned(space.context.problem.system.clone())?,
        requirement,
        &proof.nominal,
        work,
    )?;
    let at_plant = judgement::<R>(
        &space.context,
        &tuned(space.system_at(&plant, work)?)?,
        requirement,
        &proof.at_plant,
        work,
    )?;
    let (system, mut proved) = (tuned(space.symbolic()?)?, None);
    if let Some(bound) = proof.bound.as_ref().map(Decimal::number) {
        // The worst value is an extra, so it leaves half the budget for the requirement itself.
        let outcome = work
            .lend(2, |work| holds_throughout(space, &system, requirement, &bound, &proof.frequencies, work));
        proved = Some(outcome.map(|()| bound)?);
    }
    if at_plant.holds
        && proved.as_ref().and_then(|bound| requirement.judge(&Value::exactly(bound, work), work))
            != Some(true)
    {
        holds_throughout(space, &system, requirement, &requirement.bound, &proof.frequencies, work)?;
        proved = Some(requirement.bound.clone());
    }
    let worst = proved.zip(at_plant.measured.as_ref().ok()).map(|(bound, reached)| {
        let bound = work.number::<Float>(&bound);
        // No crossover has a phase margin above 180°, so then there is none.
        let has_no_crossover =
            requirement.measure == Measure::Margin(Margin::Phase) && requirement.at_least && bound.low > 180;
        if has_no_crossover { Value::infinite(1) } else { Value::within(&bound.hull(&reached.value.range)) }
    });
    Ok(RobustJudgement { nominal, plant, at_plant, worst })
}
