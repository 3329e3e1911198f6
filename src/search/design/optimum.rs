//! Finding the best gains that meet every requirement.

use super::bound::{Bounder, Outcome};
use super::evolve::{Evolution, MEMBERS, Random};
use super::judge::{CLEARANCE, Judge, Room};
use super::seeds::{Seeds, seeds};
use crate::numeric::simulate::{Care, rounded};
use crate::search::audit;
use crate::search::boxes::corner_plants;
use crate::search::hints::with_hints;
use crate::search::requirement::requirement_proof;
use crate::search::rough::rational;
use crate::search::sets::complete;
use crate::trusted::algebra::{Decimal, Rounding, decimal_exponent, power_of_ten};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::boxes::{Plant, Space};
use crate::trusted::kernel::objective::{
    Aim, AuditProof, Gains, OptimumProof, channel_of, requirement_holds,
};
use crate::trusted::kernel::{Answer, Checked, Failure, Proof, Work};
use crate::trusted::model::{Goal, Loop, System, Target};

const AT_THE_EDGE: &str = "the best value is approached at the edge of stability, so these gains are near it and fragile; \
                           add a requirement such as peak_sensitivity <= 2";
const UNBOUNDED: &str =
    "the value keeps improving as a gain grows, so there is no optimum; bound the gains or a peak";

/// The share by which the gains meet each requirement at least, so that its proof is no tie.
const LEAST_CAUTION: f64 = 1e-4;

/// So many times, the search for a bound may turn up better gains to start again from.
const MOST_BEATINGS: usize = 12;

/// The decimals of so many digits around a point: the nearest and its neighbours in each gain.
fn decimals_around(judge: &Judge, point: &[f64], count: i32) -> Checked<Vec<Vec<Decimal>>> {
    let mut choices = vec![Vec::new()];
    for (value, floor) in point.iter().zip(&judge.floors) {
        let place = decimal_exponent(&rational(&value.abs().max(*floor))?) + 1 - count;
        let value = rational(value)?;
        let options = [0, -1, 1].map(|units| {
            Decimal::at_place(&(power_of_ten(place) * units + &value), place, Rounding::Nearest)
        });
        let longer = |so_far: &Vec<Decimal>| options.clone().map(|option| [&so_far[..], &[option]].concat());
        choices = choices.iter().flat_map(longer).collect();
    }
    Ok(choices)
}

/// The shortest decimals near the best point that meet the requirements and lose little.
fn short_digits(
    judge: &Judge,
    best: &[f64],
    cost: f64,
    room: Room,
    work: &mut Work,
) -> Checked<Vec<Decimal>> {
    let room = Room { caution: room.caution - 0.9 * LEAST_CAUTION, clearance: room.clearance / 2.0 };
    let mut found: Option<(f64, Vec<Decimal>)> = None;
    for count in 4..=9 {
        for choice in decimals_around(judge, best, count)? {
            let (shortfall, cost) = judge.score(&plain(&choice), room, work);
            if shortfall == 0.0 && found.as_ref().is_none_or(|(least, _)| cost < *least) {
                found = Some((cost, choice));
            }
        }
        if found.as_ref().is_some_and(|(least, _)| *least <= cost + 2e-3 * cost.abs()) {
            break;
        }
    }
    let none = Failure::Hypothesis("no short decimals near the best gains meet the requirements");
    found.map(|(_, choice)| choice).ok_or(none)
}

/// The point, and others within a few per cent of it.
fn around(point: &[f64], limits: &[[f64; 2]]) -> Vec<Vec<f64>> {
    let mut random = Random::new();
    let mut points = vec![point.to_vec()];
    for _ in 0..MEMBERS * point.len() - 2 {
        let moved = |(value, [low, high]): (&f64, &[f64; 2])| {
            (value * (0.97 + 0.06 * random.next())).max(*low).min(*high)
        };
        points.push(point.iter().zip(limits).map(moved).collect());
    }
    points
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
        Target::Measure(peak) if aim.weight.is_some() => {
            let quotient = channel_of(&System::Loop(feedback), peak)?.quotient().weighted(aim.weight);
            let mut proof = AuditProof::default();
            proof.set_peak(peak, audit::peak::<R>(&quotient, hints, None, work)?);
            Ok(proof)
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
    let problem = space.context.problem;
    let question = aim.question(space, None)?;
    let feedback = &question.nominal;
    let Seeds { mut points, stable, floors, reaches, limits } = seeds(feedback, problem, work)?;
    let few: Vec<_> = stable.iter().step_by(1 + stable.len() / 40).cloned().collect();
    let mut judge = Judge {
        loops: vec![feedback.clone()],
        requirements: problem.requirements().collect(),
        aim,
        floors,
        reaches,
        limits,
    };
    let mut plants = Vec::new();
    let mut newcomers = corner_plants(space);
    // The work on a box grows as the room shrinks, and the faster the more names it has.
    let mut room = Room {
        caution: LEAST_CAUTION * libm::pow(2.0, space.names.len().min(7) as f64),
        clearance: CLEARANCE,
    };
    let mut failure = Failure::NoneFound;
    let mut times_beaten = 0;
    for _ in 0..10 + MOST_BEATINGS {
        for plant in newcomers.drain(..) {
            judge.loops.push(question.loop_at(Some(&plant), work)?);
            plants.push(plant);
        }
        let score = |values: &[f64], work: &mut Work| judge.score(values, room, work);
        let accuracy = if matches!(aim.target, Target::Measure(_)) { 1e-5 } else { 1e-4 };
        let evolution = Evolution { score: &score, floors: &judge.floors, limits: &judge.limits, accuracy };
        let members = work.lend(3, |work| evolution.run(&points, work));
        let mut bounder = Bounder {
            space,
            judge: &judge,
            plants: &plants,
            tried: few.clone(),
            may_be_beaten: times_beaten < MOST_BEATINGS,
        };
        let Some(best) = members.first().filter(|best| best.score.0 == 0.0 && best.score.1 < f64::MAX) else {
            if room.caution > LEAST_CAUTION
                && failure == Failure::NoneFound
                && members.first().is_some_and(|it| it.score.0 < 10.0 * room.caution)
            {
                room.caution = LEAST_CAUTION;
                continue;
            }
            match bounder.bound::<R>(None, work)? {
                Outcome::Beaten(better) => {
                    points.push(better);
                    times_beaten += 1;
                    room.caution = LEAST_CAUTION;
                    continue;
                }
                Outcome::Bounded(proof) if proof.limit.is_some() || proof.beyond.is_some() => {
                    return Ok(*proof);
                }
                Outcome::Bounded(_) => return Err(failure),
            }
        };
        let short = short_digits(&judge, &best.point, best.score.1, room, work)?;
        let values = plain(&short);
        let gains = complete(&question.structure, short);
        points.extend(members.iter().map(|member| member.point.clone()));

        // The kernel goes through these proofs again, and so do the requirements' own lines.
        let requirements = match work.lend(3, |work| requirement_proofs::<R>(space, &gains, work)) {
            Ok(Ok(proofs)) => proofs,
            Ok(Err(Some(plant))) if !plants.contains(&plant) => {
                newcomers.push(plant);
                continue;
            }
            Ok(Err(_)) => {
                room.caution *= 5.0;
                continue;
            }
            Err(reason @ (Failure::Unfinished(_) | Failure::Near(_))) => {
                failure = reason;
                room = Room {
                    caution: (5.0 * room.caution).min(0.2),
                    clearance: (10.0 * room.clearance).min(0.2),
                };
                continue;
            }
            Err(reason) => return Err(reason),
        };
        let is_timed = !matches!(aim.target, Target::Measure(_));
        let estimate = judge.value(&values, Care::Full, work);
        let warning = warning(&judge, &values, room, work);
        let mut bounded = OptimumProof::default();
        if let Some(value) = estimate
            .filter(|value| values.len() <= 3 && !is_timed && value.is_normal() && warning != Some(UNBOUNDED))
        {
            bounder.tried.push(values.clone());
            match bounder.bound::<R>(Some(value), work)? {
                Outcome::Bounded(proof) => bounded = *proof,
                Outcome::Beaten(better) => {
                    // The members so far would pull the newcomer back to their own hill.
                    points = around(&better, &judge.limits);
                    points.push(values);
                    times_beaten += 1;
                    continue;
                }
            }
        }
        let value = match feedback.as_continuous() {
            Some(feedback) => value_proof::<R>(gains.apply(feedback)?, aim, hints, work)?,
            None => AuditProof::default(),
        };
        return Ok(OptimumProof {
            value,
            recommended: Some(gains),
            requirements,
            estimate: estimate.filter(|_| is_timed).map(rounded),
            warning: warning.map(String::from),
            ..bounded
        });
    }
    Err(failure)
}

/// What is suspect about the best gains that were found.
fn warning(judge: &Judge, values: &[f64], room: Room, work: &mut Work) -> Option<&'static str> {
    if values.iter().zip(&judge.reaches).any(|(value, reach)| value.abs() > reach / 10.0) {
        return Some(UNBOUNDED);
    }
    let share = (15.0 * CLEARANCE).max(1.5 * room.clearance);
    (!judge.is_clear_of_the_edge(values, share, work)).then_some(AT_THE_EDGE)
}
