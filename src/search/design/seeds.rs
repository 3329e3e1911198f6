//! Starting points from all over the stabilizing set.

use super::evolve::Random;
use crate::kernel::objective::{Set, SetQuestion, Shape};
use crate::kernel::sets::Family;
use crate::kernel::{Real, Span, Work, near};
use crate::model::{Controller, Form, Gain, Loop, Number, Poly, Quasi, Ring, SetGoal, Transfer};
use crate::search::sets::frame::natural_sizes;
use crate::search::sets::{Finder, extent};

fn along(spans: &[Span], count: usize) -> Vec<Vec<f64>> {
    let shares = (0..count).map(move |k| (k as f64 + 0.5) / count as f64).chain([0.003, 0.02, 0.98, 0.997]);
    let ranges = spans.iter().map(|span| extent(span, &Ring::whole(1)).to_double());
    ranges
        .flat_map(|range| shares.clone().map(move |share| vec![range.low + share * range.width()]))
        .collect()
}

fn inside(set: &Set, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    match &set.shape {
        Shape::Intervals(spans) => along(spans, count),
        Shape::Polygons(region) => {
            let point = |polygon: &Vec<[crate::model::Decimal; 2]>| {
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
            let slice = |(kp, slice): &(crate::model::Decimal, Set)| {
                inside(slice, count / 6, random)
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
        let controller = Controller {
            form: Form::Parallel { filter: Number::ZERO },
            gains: feedback.controller.gains.clone(),
        };
        Loop { plant: Transfer { numerator: feedback.plant.numerator.clone(), denominator }, controller }
    };
    let (feedback, goal) = (
        if filtered { unfiltered() } else { feedback.clone() },
        SetGoal { slices: Some(16), ..SetGoal::default() },
    );
    let set = work.lend(8, |work| {
        *work = Work::rough(1e-3, work.budget);
        let proof = Finder { goal: &goal, doubts: None }.set::<f64>(&feedback, work)?;
        SetQuestion { goal: &goal, space: None }.answer::<f64>(&feedback, &proof, work)
    });
    let (mut points, lag) = (set.map_or(Vec::new(), |set| inside(&set, 72, random)), near(&lag).middle());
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

/// Those points, and some of every size and sign in case they are too few.
pub(super) fn seeds(feedback: &Loop, work: &mut Work) -> Vec<Vec<f64>> {
    let mut random = Random::new();
    let points = stabilizing(feedback, &mut random, work);
    let sizes = natural_sizes::<f64>(&Family::of(feedback, None), work);
    let scattered = (0..if points.is_empty() { 600 } else { 30 }).map(|k| {
        let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
        sizes
            .iter()
            .map(|size| sign * size.middle().roughly() * libm::exp2(4.0 - 14.0 * random.next()))
            .collect()
    });
    points.into_iter().chain(scattered).collect()
}
