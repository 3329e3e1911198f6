//! Finding the best gains that meet every requirement.

use super::evolve::evolve;
use super::judge::{CLEARANCE, Judge, is_stable};
use super::limit::limit_proof;
use super::seeds::seeds;
use crate::effort::with_hints;
use crate::kernel::boxes::{Plant, Space};
use crate::kernel::objective::{Aim, AuditProof, Gains, OptimumProof, loop_of, requirement_holds};
use crate::kernel::{Answer, Checked, Failure, Interval, Proof, Real, Work};
use crate::model::{Decimal, Goal, Loop, Measure, Rounding, System, Target, decimal_exponent, power_of_ten};
use crate::report::NONE_FOUND;
use crate::search::boxes::corner_plants;
use crate::search::rough::{digits, rational};
use crate::search::sets::complete;
use crate::search::{audit, requirement_proof};
use crate::simulate::{Care, rounded};

const AT_THE_EDGE: &str = "the best value is approached at the edge of stability, so these gains are near it and fragile; \
                           add a requirement such as peak_sensitivity <= 2";
const UNBOUNDED: &str =
    "the value keeps improving as a gain grows, so there is no optimum; bound the gains or a peak";

/// The shortest decimals near the best point that meet the requirements and lose little.
fn short_digits(judge: &Judge, best: &[f64], cost: f64, caution: f64) -> Checked<Vec<Decimal>> {
    let mut found = None;
    for count in 4..=9 {
        let mut choices = vec![Vec::new()];
        for (value, size) in best.iter().zip(&judge.sizes) {
            let place = decimal_exponent(&rational(&value.abs().max(size * 1e-4))?) + 1 - count;
            let nearest = Decimal::at_place(&rational(value)?, place, Rounding::Nearest);
            let options = [0, -1, 1].map(|units| {
                Decimal::at_place(
                    &(power_of_ten(place) * units + nearest.rational()),
                    place,
                    Rounding::Nearest,
                )
            });
            choices = choices
                .iter()
                .flat_map(|so_far| {
                    options.iter().map(move |option| [&so_far[..], std::slice::from_ref(option)].concat())
                })
                .collect();
        }
        let scored = choices
            .into_iter()
            .map(|choice| (judge.score(&plain(&choice), caution / 10.0, CLEARANCE / 2.0), choice));
        found = scored.filter(|(score, _)| score.0 == 0.0).min_by(|a, b| a.0.1.total_cmp(&b.0.1)).or(found);
        if found.as_ref().is_some_and(|(score, _)| score.1 <= cost + 2e-3 * cost.abs()) {
            break;
        }
    }
    found
        .map(|(_, choice)| choice)
        .ok_or(Failure::Hypothesis("no short decimals near the best gains meet the requirements"))
}

fn plain(values: &[Decimal]) -> Vec<f64> {
    values.iter().map(|value| value.rational().to_f64()).collect()
}

/// Proofs that the gains meet every requirement, or else the plant on which one fails, if it is in a box.
fn requirement_proofs<R: Real>(
    space: &Space,
    gains: &Gains,
    work: &mut Work,
) -> Checked<Result<Vec<Proof>, Option<Plant>>> {
    let mut proofs = Vec::new();
    for goal in
        [Goal::Stable].into_iter().chain(space.context.problem.requirements().cloned().map(Goal::Require))
    {
        let (answer, proof) = with_hints(work, |hints, work| {
            let proof = requirement_proof::<R>(space, Some(gains), &goal, hints, work)?;
            Ok((requirement_holds::<R>(space, Some(gains), &goal, &proof, work)?, proof))
        })?;
        match answer {
            _ if answer.is_positive() => proofs.push(proof),
            Answer::RobustStable(found) => return Ok(Err(found.counterexample.map(|(plant, _)| plant))),
            Answer::RobustRequirement(found) => return Ok(Err(Some(found.plant))),
            _ => return Ok(Err(None)),
        }
    }
    Ok(Ok(proofs))
}

fn value_proof<R: Real>(feedback: Loop, aim: Aim, hints: &[Failure], work: &mut Work) -> Checked<AuditProof> {
    match aim.target {
        Target::Measure(measure) if aim.weight.is_some() => {
            let peak = Some(audit::peak::<R>(
                &feedback.gain().peaked(measure).weighted(aim.weight),
                hints,
                None,
                work,
            )?);
            let (peak_sensitivity, peak_complementary) =
                if measure == Measure::PeakSensitivity { (peak, None) } else { (None, peak) };
            Ok(AuditProof { peak_sensitivity, peak_complementary, ..AuditProof::default() })
        }
        Target::Measure(measure) => {
            audit::measures::<R>(&System::Loop(feedback), &[measure], None, hints, work)
        }
        _ => Ok(AuditProof::default()),
    }
}

pub(crate) fn optimum<R: Real>(
    space: &Space,
    aim: Aim,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<OptimumProof> {
    let (problem, mut plants) = (space.context.problem, corner_plants(space));
    let feedback = loop_of(&problem.system)?;
    let seeds = seeds(feedback, work);
    let stable: Vec<_> = seeds.iter().filter(|values| is_stable(feedback, values)).collect();
    let size = |gain: usize| {
        if stable.is_empty() { seeds.iter().collect() } else { stable.clone() }
            .iter()
            .map(|values| values[gain].abs())
            .fold(0.0, f64::max)
    };
    let sizes: Vec<_> = (0..feedback.controller.free().len()).map(size).collect();
    let mut caution = 1e-4;
    for _ in 0..6 {
        let others = plants.iter().map(|plant| Ok(loop_of(&space.system_at(plant)?)?.clone()));
        let loops = [Ok(feedback.clone())].into_iter().chain(others).collect::<Checked<_>>()?;
        let judge =
            Judge { loops, requirements: problem.requirements().collect(), aim, sizes: sizes.clone() };
        // The estimates keep no account of their own, so the search pays for them in advance.
        let price = 60
            * (feedback.gain().closed().degree() as u64 + 5).pow(2)
            * judge.loops.len() as u64
            * 10
            * sizes.len() as u64;
        let generations = (work.budget / 4 / price).min(60 * sizes.len() as u64);
        work.budget -= generations * price;
        let found =
            evolve(seeds.clone(), generations as usize, |values| judge.score(values, caution, CLEARANCE));
        let few: Vec<_> = stable.iter().step_by(3).take(40).map(|values| (*values).clone()).collect();
        let Some(((_, cost), best)) = found.filter(|(score, _)| score.0 == 0.0 && score.1 < f64::MAX) else {
            let limit = limit_proof::<R>(space, &judge, &plants, None, few, work)?;
            return limit
                .map(|limit| OptimumProof { limit: Some(limit), ..OptimumProof::default() })
                .ok_or(Failure::Hypothesis(NONE_FOUND));
        };
        let short = short_digits(&judge, &best, cost, caution)?;
        let (values, gains) = (
            plain(&short),
            complete(feedback, short).ok_or(Failure::Hypothesis("a fixed gain has no decimal form"))?,
        );
        let requirements = match requirement_proofs::<R>(space, &gains, work)? {
            Ok(proofs) => proofs,
            Err(Some(plant)) if !plants.contains(&plant) => {
                plants.push(plant);
                continue;
            }
            Err(_) => {
                caution *= 5.0;
                continue;
            }
        };
        let is_far = values.iter().zip(&sizes).any(|(value, size)| value.abs() > 100.0 * size);
        let warning = if is_far {
            Some(UNBOUNDED)
        } else {
            (!judge.is_clear_of_the_edge(&values, 15.0 * CLEARANCE)).then_some(AT_THE_EDGE)
        };
        let (estimate, is_timed) =
            (judge.value(&values, Care::Full), !matches!(aim.target, Target::Measure(_)));
        let mut limit = None;
        if let Some(value) = estimate.filter(|value| sizes.len() == 1 && !is_timed && value.is_normal()) {
            let bound = digits(
                &Interval::<f64>::exactly(value + value.abs() * if aim.maximize { 8e-3 } else { -8e-3 }),
                4,
            )?;
            limit =
                limit_proof::<R>(space, &judge, &plants, Some(bound), [few, vec![values]].concat(), work)?;
        }
        let (value, estimate) = (
            value_proof::<R>(gains.apply(feedback)?, aim, hints, work)?,
            estimate.filter(|_| is_timed).map(rounded),
        );
        return Ok(OptimumProof {
            recommended: Some(gains),
            requirements,
            value,
            estimate,
            warning: warning.map(String::from),
            limit,
        });
    }
    Err(Failure::Hypothesis(NONE_FOUND))
}
