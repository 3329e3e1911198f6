//! Requirements over an uncertainty box.

use rug::Float;
use serde::{Deserialize, Serialize};

use super::count_system;
use super::interlacing::{Interlacing, interlacing};
use super::margins::AuditProof;
use super::requirement::{Judgement, judgement};
use crate::kernel::audit::shifted;
use crate::kernel::boxes::{self, Plant, Shortfall, Space, stable_throughout};
use crate::kernel::count::{Count, count, is_ill_posed};
use crate::kernel::{Checked, Failure, Real, Recipe, Value, Work, near, require, sign_of};
use crate::model::{Decimal, Measure, Number, Poly, Requirement, Ring, System, Transfer};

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
    pub(crate) fn symbolic(&self) -> Checked<System> {
        self.context
            .with_symbols(&self.names)
            .map(|problem| problem.system)
            .ok_or(Failure::Hypothesis("the spec cannot be built over its box"))
    }

    /// The loop that `--set` gives for a plant of the box.
    pub(crate) fn system_at(&self, plant: &Plant) -> Checked<System> {
        let set: Vec<_> = self
            .values(plant)?
            .into_iter()
            .map(|(name, _)| (name.clone(), plant[&name].to_string()))
            .collect();
        (self.context.rebuild)(&set, &[])
            .map(|problem| problem.system)
            .ok_or(Failure::Hypothesis("a plant that is named is not a valid loop"))
    }
}

pub(crate) fn closes_stable(space: &Space, gain: &Transfer, work: &mut Work) -> Checked<()> {
    let delta = gain.closed();
    require(gain.numerator.is_zero() || !is_ill_posed(gain, &delta), "the loop gain tends to −1")?;
    stable_throughout(
        space,
        &delta,
        gain.numerator.is_zero() || gain.numerator.degree() < gain.denominator.degree(),
        work,
    )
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
        let count = count_system::<R>(&tuned(space.system_at(plant)?)?, work)?;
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

/// Proves that every plant's measure is on the required side of `bound`.
fn holds_throughout(
    space: &Space,
    system: &System,
    requirement: &Requirement,
    bound: &Number,
    proof: &BoxProof,
    work: &mut Work,
) -> Checked<()> {
    let (gain, measure) = (system.loop_gain(), requirement.measure);
    if let Measure::Gain(name) = measure {
        let value = system
            .as_loop()
            .and_then(|feedback| feedback.controller.parallel().value(name).cloned())
            .unwrap_or(Number::ZERO);
        let room = if requirement.at_least { value - bound } else { bound - value };
        // A gain that is linear in one name is worst at an end of its range, where algebra settles a tie.
        let only = space.context.problem.uncertain.iter().find(|it| {
            let slope = room.derivative(&it.name);
            sign_of(&slope).is_some() && !(&room - slope * Number::symbol(&it.name)).mentions(&|_| true)
        });
        if let Some(it) = only {
            let holds_at = |end: &Number| {
                room.substituted(&[(it.name.clone(), end.clone())]).and_then(|room| sign_of(&room)) >= Some(0)
            };
            return require(holds_at(&it.low) && holds_at(&it.high), "a gain is past its bound");
        }
        let room = Recipe::<f64>::new(&room, &space.names, f64::MANTISSA_DIGITS);
        return boxes::cell_by_cell(space, 200, |ranges| room.at(ranges).low >= 0.0, work);
    }
    let varied = |from: &Number, change: &dyn Fn(&Number) -> crate::model::Quasi, work: &mut Work| {
        let (space, symbol) = space.extended(from, bound);
        closes_stable(
            &space,
            &Transfer { numerator: change(&symbol), denominator: gain.denominator.clone() },
            work,
        )
    };
    let is_safe_side = requirement.at_least == measure.is_better_large();
    let beyond = |edge: i32| {
        sign_of(&(bound - Number::whole(edge))) == Some(if requirement.at_least { 1 } else { -1 })
    };
    if measure != Measure::DecayRate {
        closes_stable(space, &gain, work)?;
    }
    match measure {
        _ if !is_safe_side => {
            let (claim, over) = (
                Shortfall { measure, bound: bound.clone(), weight: None },
                boxes::blurred(&gain, &space.names),
            );
            let frequencies: Vec<_> = proof.frequencies.iter().map(|omega| near(&omega.number())).collect();
            boxes::cell_by_cell(
                space,
                30_000 + 500 * frequencies.len(),
                |ranges| claim.holds(&over(ranges), &frequencies),
                work,
            )
        }
        Measure::DecayRate => {
            let [numerator, denominator] =
                [&gain.numerator, &gain.denominator].map(|part| shifted(part, &-bound, work));
            closes_stable(space, &Transfer { numerator: numerator?, denominator: denominator? }, work)
        }
        Measure::GainMargin | Measure::GainMarginDown if beyond(1) => {
            varied(&Number::ONE, &|factor| gain.numerator.scaled(factor), work)
        }
        Measure::DelayMargin if beyond(0) => {
            varied(&Number::ZERO, &|delay| gain.numerator.delayed(delay), work)
        }
        Measure::PhaseMargin => boxes::phase_margin_above(space, &gain, bound, work),
        Measure::PeakSensitivity | Measure::PeakComplementary => {
            boxes::peak_below(space, &gain, measure == Measure::PeakSensitivity, bound, work)
        }
        // Any stable loop meets such a bound.
        _ => require(
            sign_of(&(bound - Number::whole(i32::from(measure != Measure::DelayMargin)))).is_some(),
            "the bound cannot be told from the edge of stability",
        ),
    }
}

pub(crate) fn robust_judgement<R: Real>(
    space: &Space,
    tuned: Tuned,
    requirement: &Requirement,
    proof: &BoxProof,
    work: &mut Work,
) -> Checked<RobustJudgement> {
    let plant = proof.plant.clone().ok_or(Failure::Hypothesis("no plant is named"))?;
    let nominal =
        judgement::<R>(&tuned(space.context.problem.system.clone())?, requirement, &proof.nominal, work)?;
    let at_plant = judgement::<R>(&tuned(space.system_at(&plant)?)?, requirement, &proof.at_plant, work)?;
    let (system, mut proved) = (tuned(space.symbolic()?)?, None);
    if let Some(bound) = proof.bound.as_ref().map(Decimal::number) {
        // The worst value is an extra, so it leaves half the budget for the requirement itself.
        let outcome = work.lend(2, |work| holds_throughout(space, &system, requirement, &bound, proof, work));
        proved = Some(outcome.map(|()| bound)?);
    }
    if at_plant.holds
        && proved.as_ref().and_then(|bound| requirement.judge(&Value::exactly(bound, work), work))
            != Some(true)
    {
        holds_throughout(space, &system, requirement, &requirement.bound, proof, work)?;
        proved = Some(requirement.bound.clone());
    }
    let worst = proved.zip(at_plant.measured.as_ref().ok()).map(|(bound, reached)| {
        let bound = work.number::<Float>(&bound);
        // No crossover has a phase margin above 180°, so then there is none.
        let has_no_crossover =
            requirement.measure == Measure::PhaseMargin && requirement.at_least && bound.low > 180;
        if has_no_crossover { Value::infinite(1) } else { Value::within(&bound.hull(&reached.value.range)) }
    });
    Ok(RobustJudgement { nominal, plant, at_plant, worst })
}
