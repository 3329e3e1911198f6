//! Finding the plant that fails, or comes nearest to failing.

use super::plants::{Place, around, descend, lattice, plant_at, ranges_at, scattered, suspects, tolerance};
use crate::search::audit::judged;
use crate::search::estimate::Estimator;
use crate::search::rough::{attempt, digits, within};
use crate::trusted::algebra::Recipe;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::boxes::{Plant, Space, enclosed_channel, enclosed_gain, kharitonov};
use crate::trusted::kernel::count::{Count, count_closed};
use crate::trusted::kernel::objective::{BoxProof, channel_of, count_system};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::{Channel, Margin, Measure, Requirement, System};

/// Turns a plant's loop into the one to judge, such as by putting in an optimum's gains.
type Tuned<'a> = &'a dyn Fn(System) -> Checked<System>;

/// How near a place its decimals must be, from short to long.
const SLACKS: [f64; 5] = [0.03, 3e-3, 1e-4, 1e-6, 1e-10];

/// A plant that the kernel will find unstable.
pub(crate) fn unstable_plant<R: Real>(
    space: &Space,
    tuned: Tuned,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<Option<Plant>> {
    let gain = tuned(space.symbolic()?)?.loop_gain();
    let (over, names) = (enclosed_gain(&gain, &space.names), space.names.len());
    let corner = |(_, ends): (_, Vec<(String, bool)>)| {
        space.names.iter().map(|name| f64::from(ends.contains(&(name.clone(), true)))).collect()
    };
    let places: Vec<Place> = match kharitonov(space, &gain.closed()) {
        Some(corners) => [vec![0.5; names]].into_iter().chain(corners.map(corner)).collect(),
        None => [
            lattice(names, 256),
            scattered(names, 64),
            suspects(space, hints).iter().flat_map(around).collect(),
        ]
        .concat(),
    };
    for place in places {
        let looks_stable = work.lend(1000, |work| {
            *work = Work::rough(1e-3, work.budget);
            count_closed::<f64>(&over(&ranges_at(space, &place)), work).is_ok_and(Count::is_stable)
        });
        for plant in SLACKS.iter().filter(|_| !looks_stable).map(|slack| plant_at(space, &place, *slack)) {
            let counted = space
                .system_at(&plant, work)
                .and_then(tuned)
                .and_then(|system| count_system::<R>(&system, work));
            if attempt(counted)?.is_some_and(|counted| !counted.is_stable()) {
                return Ok(Some(plant));
            }
        }
    }
    Ok(None)
}

/// The place where the measure is furthest on the wrong side of the requirement, and its value there.
pub(crate) fn worst_place(
    space: &Space,
    system: &System,
    requirement: &Requirement,
    hints: &[Failure],
    work: &mut Work,
) -> (Place, f64) {
    let channel = system.channel(requirement.measure).unwrap_or_else(|| Channel::of_gain(system.loop_gain()));
    let over = enclosed_channel(&channel, &space.names);
    let side = if requirement.at_least { 1.0 } else { -1.0 };
    let fixed = match (requirement.measure, system.as_loop()) {
        (Measure::Gain(gain), Some(feedback)) => feedback
            .controller
            .parallel()
            .value(gain)
            .map(|value| Recipe::<f64>::new(value, &space.names, 53)),
        _ => None,
    };
    let mut score = |place: &Place| {
        let ranges = ranges_at(space, place);
        let value = fixed
            .as_ref()
            .map(|gain| gain.at(&ranges).middle())
            .or_else(|| Estimator { channel: over(&ranges) }.measure(requirement.measure, None, work));
        value.map_or(f64::INFINITY, |value| side * value)
    };
    let names = space.names.len();
    let starts = [lattice(names, 64), scattered(names, 8), suspects(space, hints)].concat();
    let scored = starts.into_iter().map(|place| (score(&place), place)).map(|(value, place)| (place, value));
    let best = scored.reduce(|best, next| if next.1 < best.1 { next } else { best }).unwrap_or_default();
    let (place, value) = descend(best, if hints.is_empty() { 0.01 } else { 1e-4 }, score);
    (place, side * value)
}

pub(crate) fn requirement<R: Real>(
    space: &Space,
    tuned: Tuned,
    requirement: &Requirement,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<BoxProof> {
    let (measure, system) = (requirement.measure, tuned(space.symbolic()?)?);
    let judged = |system: &System, work: &mut Work| judged::<R>(&space.context, system, requirement, work);
    let (_, nominal) = judged(&tuned(space.context.problem.system.continuous()?.clone())?, work)?;
    let needs_stability = !matches!(measure, Measure::Gain(_) | Measure::DecayRate);
    if let Some(plant) =
        needs_stability.then(|| unstable_plant::<R>(space, tuned, hints, work)).transpose()?.flatten()
    {
        let (_, at_plant) = judged(&tuned(space.system_at(&plant, work)?)?, work)?;
        return Ok(BoxProof { plant: Some(plant), at_plant, nominal, ..BoxProof::default() });
    }
    let (place, estimate) = worst_place(space, &system, requirement, hints, work);
    let (tolerance, mut found) = (tolerance(space), None);
    let seems_to_fail = (estimate < crate::trusted::algebra::enclose_f64(&requirement.bound).middle())
        == requirement.at_least;
    for plant in SLACKS.map(|slack| plant_at(space, &place, slack)) {
        let (judgement, proof) = judged(&tuned(space.system_at(&plant, work)?)?, work)?;
        let value = judgement.measured.as_ref().ok().map(|margin| margin.value.range.to_double());
        let is_as_bad = value.as_ref().is_none_or(|value| {
            !value.is_bounded() || (value.middle() - estimate).abs() <= 0.1 * tolerance * estimate.abs()
        });
        found = Some((plant, proof, value));
        if is_as_bad && !(seems_to_fail && judgement.holds) {
            break;
        }
    }
    let (plant, at_plant, value) = found.ok_or(Failure::Budget)?;
    let wants_worst = !hints.iter().any(|hint| matches!(hint, Failure::Unfinished(_)))
        && hints.len() < 12
        && (1..hints.len()).all(|k| !hints[..k].contains(&hints[k]));
    let bound = value.filter(|_| wants_worst).and_then(|value| {
        if !value.is_bounded() {
            return (measure == Measure::Margin(Margin::Phase) && requirement.at_least)
                .then(|| Ok(360.into()));
        }
        if measure == Measure::Margin(Margin::Delay) && requirement.at_least && !value.is_positive() {
            return Some(Ok(0.into()));
        }
        let room = if value.sign().is_some() { value.abs() } else { Interval::exactly(1e-3) }
            * Interval::exactly(tolerance);
        Some(within(
            &(value - room.signed(if requirement.at_least { 1 } else { -1 })),
            &(room * Interval::exactly(0.3)),
        ))
    });
    let mut frequencies = Vec::new();
    let is_a_peak = matches!(measure, Measure::Peak(_) | Measure::DiskMargin);
    if is_a_peak && requirement.at_least != measure.is_better_large() {
        let over = enclosed_channel(&channel_of(&system, measure)?, &space.names);
        for place in [lattice(space.names.len(), 27), vec![place], suspects(space, hints)].concat() {
            let top = Estimator { channel: over(&ranges_at(space, &place)) }.peak(None, work).1;
            frequencies
                .extend(top.is_finite().then(|| digits(&Interval::<f64>::exactly(top), 3)).transpose()?);
        }
    }
    Ok(BoxProof { plant: Some(plant), at_plant, nominal, bound: bound.transpose()?, frequencies })
}
