//! The stretch of each free name that a picture shows.

use super::sampler::Sampler;
use crate::report::html::axis::Axis;
use crate::trusted::kernel::Work;

/// A stabilizing set may have no end, so a view doubles at most so often on each side.
const DOUBLINGS: usize = 4;
const SAMPLES_ON_A_SIDE: u32 = 16;

/// For each free name, an axis that holds the points. With none, it holds the name's typical values.
pub(super) fn around(sampler: &Sampler, points: &[Vec<f64>]) -> Vec<Axis> {
    let mut axes = Vec::new();
    for (place, dimension) in sampler.dimensions.iter().enumerate() {
        let mut values: Vec<f64> = points.iter().map(|point| point[place]).collect();
        if values.is_empty() {
            values.extend(dimension.typical);
        }
        axes.push(Axis::around(&dimension.title, values));
    }
    axes
}

/// The part of each axis that lies in its name's range.
pub(super) fn in_range(sampler: &Sampler, axes: &[Axis]) -> Vec<[f64; 2]> {
    let ranges = sampler.dimensions.iter().map(|dimension| dimension.range);
    ranges.zip(axes).map(|(range, axis)| range.map(|end| axis.nearest(end))).collect()
}

/// Whether the stabilizing set crosses the side of the view at which one name has this value.
fn is_crossed(sampler: &Sampler, axes: &[Axis], place: usize, value: f64, work: &mut Work) -> bool {
    if axes.len() == 1 {
        return sampler.is_stable(&[value], work);
    }
    let [low, high] = in_range(sampler, axes)[1 - place];
    for step in 0..=SAMPLES_ON_A_SIDE {
        let mut point = [low + (high - low) * f64::from(step) / f64::from(SAMPLES_ON_A_SIDE); 2];
        point[place] = value;
        if sampler.is_stable(&point, work) {
            return true;
        }
    }
    false
}

/// A view of one or two names, widened until it holds the stabilizing set that reaches into it.
pub(super) fn widened(sampler: &Sampler, mut axes: Vec<Axis>, work: &mut Work) -> Vec<Axis> {
    for _ in 0..DOUBLINGS {
        let mut has_grown = false;
        for (place, dimension) in sampler.dimensions.iter().enumerate() {
            let [least, most] = dimension.range;
            let Axis { low, high, .. } = axes[place];
            if low > least && is_crossed(sampler, &axes, place, low, work) {
                axes[place].low = least.max(low - (high - low));
                has_grown = true;
            }
            if high < most && is_crossed(sampler, &axes, place, high, work) {
                axes[place].high = most.min(high + (high - low));
                has_grown = true;
            }
        }
        if !has_grown {
            break;
        }
    }
    axes
}
