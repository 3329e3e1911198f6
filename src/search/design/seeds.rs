//! Starting points from all over the stabilizing set.

use rug::Float;

use super::evolve::Random;
use super::judge::is_stable;
use crate::numeric::plain::Plain;
use crate::search::scale::Scale;
use crate::search::sets::frame::natural_sizes;
use crate::search::sets::{Finder, extent};
use crate::search::stand_in::stand_in;
use crate::trusted::algebra::{Number, Poly, Quasi, enclose, enclose_f64};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::objective::{Set, SetQuestion, Shape};
use crate::trusted::kernel::sets::Family;
use crate::trusted::kernel::{Checked, Span, Work};
use crate::trusted::model::{
    Controller, Feedback, Form, Gain, Loop, Margin, Measure, Problem, Requirement, SetGoal, Transfer, Wiring,
};

/// A gain is followed up to this multiple of its largest stable seed.
const REACH: f64 = 1000.0;

fn along(spans: &[Span], size: &Interval<Float>, count: usize) -> Vec<Vec<f64>> {
    let shares = (0..count).map(move |k| (k as f64 + 0.5) / count as f64).chain([0.003, 0.02, 0.98, 0.997]);
    let ranges = spans.iter().map(|span| extent(span, size).to_double());
    ranges
        .flat_map(|range| shares.clone().map(move |share| vec![range.low + share * range.width()]))
        .collect()
}

/// `size` is the natural size of the last free gain.
fn inside(set: &Set, size: &Interval<Float>, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    match &set.shape {
        Shape::Intervals(spans) => along(spans, size, count),
        Shape::Polygons(region) => {
            let point = |polygon: &Vec<[crate::trusted::algebra::Decimal; 2]>| {
                // Uneven weights reach the corners too.
                let weights: Vec<_> = polygon.iter().map(|_| random.next().powi(3) + 1e-4).collect();
                let coordinate = |axis: usize| {
                    polygon
                        .iter()
                        .zip(&weights)
                        .map(|(vertex, weight)| vertex[axis].rational().to_f64() * weight)
                        .sum::<f64>()
                };
                (0..2).map(|axis| coordinate(axis) / weights.iter().sum::<f64>()).collect()
            };
            region.inner.iter().flat_map(|polygon| std::iter::repeat_n(polygon, count)).map(point).collect()
        }
        Shape::Range { slices, .. } => {
            let slice = |(kp, slice): &(crate::trusted::algebra::Decimal, Set)| {
                inside(slice, size, count / 6, random)
                    .into_iter()
                    .map(|rest| [vec![kp.rational().to_f64()], rest].concat())
                    .collect::<Vec<_>>()
            };
            slices.iter().flat_map(slice).collect()
        }
        Shape::Tuning { .. } => Vec::new(),
    }
}

/// Values of the free gains throughout the stabilizing set, as far as that can be found.
fn stabilizing(feedback: &Loop, random: &mut Random, work: &mut Work) -> Vec<Vec<f64>> {
    let (lag, free) = (feedback.controller.filter(), feedback.controller.free());
    let filtered = free.len() > 1 && !lag.is_zero();
    let unfiltered = || {
        let denominator =
            &feedback.plant.denominator * Quasi::from(Poly::new(vec![Number::ONE, lag.clone()]));
        let controller = Controller::new(Form::UNFILTERED, feedback.controller.gains.clone());
        Loop {
            plant: Transfer { numerator: feedback.plant.numerator.clone(), denominator },
            controller,
            wiring: Wiring::Direct,
            tuned: Vec::new(),
        }
    };
    let (feedback, goal) = (
        if filtered { unfiltered() } else { feedback.clone() },
        SetGoal { slices: Some(16), ..SetGoal::default() },
    );
    let set = work.lend(30, |work| {
        *work = Work::rough(1e-3, work.budget);
        let proof = Finder { goal: &goal, doubts: None }.set::<f64>(&feedback, work)?;
        SetQuestion { goal: &goal, space: None }.answer::<f64>(&feedback, &proof, work)
    });
    let size =
        natural_sizes::<f64>(&Family::of(&feedback, None), work).pop().unwrap_or_else(|| Interval::whole(1));
    let mut points = set.map_or(Vec::new(), |set| inside(&set, &size.to_float(), 72, random));
    let lag = enclose_f64(&lag).middle();
    // With the filter in the plant, the gains are other ones.
    for point in points.iter_mut().filter(|_| filtered) {
        let place = |gain: Gain| free.iter().position(|known| *known == gain);
        for (changed, by) in [(Gain::Kp, Gain::Ki), (Gain::Kd, Gain::Kp)]
            .into_iter()
            .filter_map(|(changed, by)| place(changed).zip(place(by)))
        {
            point[changed] -= lag * point[by];
        }
    }
    points
}

/// The frequencies at which the loop might cross over: around its own, and those that its requirements name.
fn frequencies(feedback: &Loop, problem: &Problem) -> Vec<f64> {
    let gain = feedback.gain();
    let scale = Scale::of(&[&gain.denominator, &gain.numerator, &feedback.plant.numerator]);
    let mut lowest = scale.slowest - 5.0;
    let mut highest = scale.fastest + 3.0;
    for requirement in problem.requirements() {
        let octaves = libm::log2(enclose_f64(&requirement.bound).middle().abs());
        let named = match requirement.measure {
            Measure::DecayRate => octaves,
            Measure::Margin(Margin::Delay) => -octaves,
            _ => continue,
        };
        if named.is_finite() {
            lowest = lowest.min(named - 3.0);
            highest = highest.max(named + 3.0);
        }
    }
    let count = (2.0 * (highest - lowest)).clamp(16.0, 60.0) as u32;
    (0..=count).map(|k| libm::exp2(lowest + (highest - lowest) * f64::from(k) / f64::from(count))).collect()
}

/// For each free gain and frequency, the gain that alone would give the loop gain a size of about 1 there.
fn crossing_gains(feedback: &Loop, frequencies: &[f64]) -> Vec<Vec<f64>> {
    let fixed = Plain::new(&feedback.gain().denominator);
    let sizes = |gain: Gain| {
        let moved = Plain::new(&feedback.per_gain(gain));
        frequencies.iter().map(|omega| fixed.on_axis(*omega).norm() / moved.on_axis(*omega).norm()).collect()
    };
    feedback.controller.free().into_iter().map(sizes).collect()
}

pub(super) struct Seeds {
    pub(super) points: Vec<Vec<f64>>,
    /// Those of the points that stabilize the nominal loop.
    pub(super) stable: Vec<Vec<f64>>,
    /// For each free gain, the least size at which it matters, and the size beyond which it is not followed.
    pub(super) floors: Vec<f64>,
    pub(super) reaches: Vec<f64>,
    pub(super) limits: Vec<[f64; 2]>,
}

/// Loops that cross over at each frequency, with all kinds of phases.
fn crossing(feedback: &Loop, problem: &Problem, random: &mut Random) -> Vec<Vec<f64>> {
    let frequencies = frequencies(feedback, problem);
    let crossing = crossing_gains(feedback, &frequencies);
    let mut points = Vec::new();
    for place in 0..frequencies.len() {
        for try_number in 0..4 * crossing.len() {
            let sign = if try_number % 2 == 0 { 1.0 } else { -1.0 };
            let gains = crossing.iter().map(|sizes| sign * sizes[place] * libm::exp2(-4.0 * random.next()));
            points.push(gains.collect());
        }
    }
    points
}

/// Values of the tuned names from all over their ranges, each with some gains.
fn with_tuned_names(
    feedback: &Loop,
    problem: &Problem,
    limits: &[[f64; 2]],
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let has_gains = !feedback.controller.free().is_empty();
    let mut points = Vec::new();
    for _ in 0..if has_gains { 40 } else { 150 * limits.len() } {
        let mut values = Vec::new();
        for [low, high] in limits {
            // Half of the values crowd towards the end that is nearer to 0, since a range may span decades.
            let share = if random.next() < 0.5 { random.next() } else { libm::exp2(-10.0 * random.next()) };
            values.push(if low.abs() < high.abs() {
                low + share * (high - low)
            } else {
                high - share * (high - low)
            });
        }
        let named = feedback.tuned.iter().zip(&values);
        let named: Vec<_> = named
            .map(|(it, value)| (it.name.clone(), Number::within(Interval::exactly(*value), 0)))
            .collect();
        let Some(fixed) = feedback.substituted(&named) else { continue };
        let all_gains = if has_gains { crossing(&fixed, problem, random) } else { vec![Vec::new()] };
        points.extend(
            all_gains
                .into_iter()
                .filter(|_| !has_gains || random.next() < 0.15)
                .map(|gains| [gains, values.clone()].concat()),
        );
    }
    points
}

/// Points of the stabilizing set, and others from all over.
pub(super) fn seeds(judged: &Feedback, problem: &Problem, work: &mut Work) -> Checked<Seeds> {
    let feedback = &stand_in(judged, work)?;
    let mut random = Random::new();
    let gains = feedback.controller.free().len();
    let mut limits = vec![[f64::NEG_INFINITY, f64::INFINITY]; gains];
    // The nearest doubles, so that the decimal at an end of a range counts as inside.
    let nearest = |end: &Number| enclose::<Float>(end, 128).middle().to_f64();
    limits.extend(feedback.tuned.iter().map(|it| [nearest(&it.low), nearest(&it.high)]));
    let mut points = if judged.as_continuous().is_none() {
        (0..3).flat_map(|_| crossing(feedback, problem, &mut random)).collect()
    } else if feedback.tuned.is_empty() {
        [stabilizing(feedback, &mut random, work), crossing(feedback, problem, &mut random)].concat()
    } else {
        with_tuned_names(feedback, problem, &limits[gains..], &mut random)
    };
    points.retain(|point| point.iter().all(|value| value.is_finite()));
    let stable: Vec<Vec<f64>> = work
        .lend(8, |work| points.iter().filter(|values| is_stable(judged, values, work)).cloned().collect());

    let mut floors = Vec::new();
    let mut reaches = Vec::new();
    for (place, gain) in feedback.controller.free().into_iter().enumerate() {
        let known = if stable.is_empty() { &points } else { &stable };
        let mut sizes: Vec<f64> =
            known.iter().map(|values| values[place].abs()).filter(|it| it.is_normal()).collect();
        sizes.sort_by(f64::total_cmp);
        floors.push(0.1 * sizes.get(sizes.len() / 20).unwrap_or(&1.0));
        reaches.push(REACH * sizes.last().unwrap_or(&1.0).max(largest_bound(feedback, problem, gain)));
    }
    for [low, high] in &limits[gains..] {
        floors.push(low.abs().min(high.abs()).max(1e-3 * (high - low)).min(high - low));
        reaches.push(f64::INFINITY);
    }
    let points = if stable.is_empty() { points } else { stable.clone() };
    Ok(Seeds { points, stable, floors, reaches, limits })
}

/// The largest size that a `require` line names for a free gain.
fn largest_bound(feedback: &Loop, problem: &Problem, gain: Gain) -> f64 {
    let per_unit = feedback.controller.with(gain, Some(Number::ONE)).parallel();
    let size = |requirement: &Requirement| {
        let Measure::Gain(named) = requirement.measure else { return None };
        let share = per_unit.value(named).filter(|_| named == gain || gain == Gain::Kc)?;
        Some((enclose_f64(&requirement.bound).middle() / enclose_f64(share).middle()).abs())
            .filter(|size| size.is_finite())
    };
    problem.requirements().filter_map(size).fold(0.0, f64::max)
}
