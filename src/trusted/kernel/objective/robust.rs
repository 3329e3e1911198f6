//! Requirements over an uncertainty box.

use rug::Float;
use serde::{Deserialize, Serialize};

use super::gains::Gains;
use super::interlacing::{Interlacing, interlacing};
use super::margins::AuditProof;
use super::requirement::{Judgement, judgement};
use super::system::{count_system, with_gains};
use crate::trusted::algebra::{Decimal, Number, Poly};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::boxes::{self, INVALID_PLANT, Plant, Space, closes_stable, holds_throughout};
use crate::trusted::kernel::count::{Count, count, is_ill_posed};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Dynamics, Margin, Measure, Requirement, System, Transfer, Uncertain};

/// The worst value is an extra, so it gets one part of the budget in so many. The rest is for the requirement.
const WORST_VALUE_SHARE: u64 = 2;
/// No crossover has a phase margin above this, in degrees.
const HALF_TURN: i32 = 180;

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

impl Space<'_> {
    /// The loop with the box's names as symbols.
    pub(crate) fn structure(&self) -> Checked<&Dynamics> {
        let problem = self.context.problem;
        if !problem.uncertain.iter().any(Uncertain::is_ranging) {
            return Ok(&problem.system);
        }
        problem.structure.as_ref().ok_or(Failure::Hypothesis("the spec cannot be built over its box"))
    }

    /// The same, for a continuous loop.
    pub(crate) fn symbolic(&self) -> Checked<System> {
        self.structure()?.continuous().cloned()
    }

    /// A plant of the box: the box's own structure, with values for its symbols.
    pub(crate) fn system_at(&self, plant: &Plant, work: &mut Work) -> Checked<System> {
        let values = self.valid_values(plant, work)?;
        self.symbolic()?.substituted(&values).ok_or(Failure::Hypothesis(INVALID_PLANT))
    }
}

/// Proves that the plant which the proof names is not stable or, if it names none, that every plant is.
///
/// Proof: docs/theory/boxes.md#stability.
pub(super) fn robust_stability<R: Real>(
    space: &Space,
    gains: Option<&Gains>,
    proof: &BoxProof,
    work: &mut Work,
) -> Checked<RobustStability> {
    let gain = with_gains(space.symbolic()?, gains)?.loop_gain();
    let kharitonov = kharitonov::<R>(space, &gain, work)?;
    if let Some(plant) = &proof.plant {
        let system = with_gains(space.system_at(plant, work)?, gains)?;
        let count = count_system::<R>(&system, work)?;
        require(!count.is_stable(), "the counterexample is stable")?;
        return Ok(RobustStability { counterexample: Some((plant.clone(), count)), kharitonov });
    }
    if kharitonov.is_empty() {
        closes_stable(space, &gain, work)?;
    } else {
        let are_stable = kharitonov.iter().all(|(_, count, _)| count.is_stable());
        require(are_stable, "one of Kharitonov's polynomials is not stable")?;
    }
    Ok(RobustStability { counterexample: None, kharitonov })
}

/// Kharitonov's four polynomials, each with its count and its interlacing, or none where his theorem does
/// not apply. Every plant is stable if all four are.
///
/// Proof: docs/theory/boxes.md#kharitonovs-polynomials.
fn kharitonov<R: Real>(
    space: &Space,
    gain: &Transfer,
    work: &mut Work,
) -> Checked<Vec<(Poly, Count, Option<Interlacing>)>> {
    let delta = gain.closed();
    if is_ill_posed(gain, &delta) {
        return Ok(Vec::new());
    }
    let Some(corners) = boxes::kharitonov(space, &delta) else { return Ok(Vec::new()) };
    let mut counted = Vec::new();
    for (poly, _) in corners {
        let function = poly.clone().into();
        let count = count::<R>(&function, work)?;
        // The interlacing is only a description, so the verdict can do without it.
        let interlacing = interlacing::<R>(&function, None, work).ok();
        counted.push((poly, count, interlacing));
    }
    Ok(counted)
}

/// Decides a requirement over the box. The verdict is that of the plant which the proof names: if it fails
/// there, that is a counterexample, and if it holds there, it is proved for every plant.
///
/// Proof: docs/theory/boxes.md#requirements.
pub(super) fn robust_judgement<R: Real>(
    space: &Space,
    gains: Option<&Gains>,
    requirement: &Requirement,
    proof: &BoxProof,
    work: &mut Work,
) -> Checked<RobustJudgement> {
    let context = &space.context;
    let plant = proof.plant.clone().ok_or(Failure::Hypothesis("no plant is named"))?;

    let nominal_system = with_gains(context.problem.system.continuous()?.clone(), gains)?;
    let nominal = judgement::<R>(context, &nominal_system, requirement, &proof.nominal, work)?;
    let named_system = with_gains(space.system_at(&plant, work)?, gains)?;
    let at_plant = judgement::<R>(context, &named_system, requirement, &proof.at_plant, work)?;

    // No plant's value is worse than `proved`. The proof's own bound is checked whatever the verdict.
    let structure = with_gains(space.symbolic()?, gains)?;
    let mut proved = None;
    if let Some(bound) = &proof.bound {
        let bound = bound.number();
        work.lend(WORST_VALUE_SHARE, |work| {
            holds_throughout(space, &structure, requirement, &bound, &proof.frequencies, work)
        })?;
        proved = Some(bound);
    }
    if at_plant.holds && !follows_from(requirement, proved.as_ref(), work) {
        holds_throughout(space, &structure, requirement, &requirement.bound, &proof.frequencies, work)?;
        proved = Some(requirement.bound.clone());
    }

    let mut worst = None;
    if let (Some(bound), Ok(reached)) = (&proved, &at_plant.measured) {
        worst = Some(worst_value(requirement, bound, &reached.value, work));
    }
    Ok(RobustJudgement { nominal, plant, at_plant, worst })
}

/// Whether there is a bound on every plant's value, and it meets the requirement itself.
fn follows_from(requirement: &Requirement, proved: Option<&Number>, work: &Work) -> bool {
    let Some(bound) = proved else { return false };
    requirement.judge(&Value::exactly(bound, work), work) == Some(true)
}

/// The worst value lies between a bound on every plant's value and the value that one plant reaches.
pub(super) fn worst_value(requirement: &Requirement, bound: &Number, reached: &Value, work: &Work) -> Value {
    let bound = work.number::<Float>(bound);
    let is_least_phase_margin = requirement.measure == Measure::Margin(Margin::Phase) && requirement.at_least;
    if is_least_phase_margin && bound.low > HALF_TURN {
        // No plant has a crossover.
        return Value::infinite(1);
    }
    Value::within(&bound.hull(&reached.range))
}
