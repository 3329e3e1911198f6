//! Plants of a box to try.

use rug::Rational;

use crate::trusted::algebra::{Decimal, Number, Rounding, enclose};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::Failure;
use crate::trusted::kernel::boxes::{Plant, Space};

/// A plant as the share of each range, from 0 to 1.
pub(crate) type Place = Vec<f64>;

/// The middle, the corners and, for few names, the middles of edges and faces.
pub(crate) fn lattice(names: usize, most: usize) -> Vec<Place> {
    let levels: &[f64] =
        if 3usize.saturating_pow(names as u32) <= most { &[0.0, 1.0, 0.5] } else { &[0.0, 1.0] };
    let count = levels.len().saturating_pow(names as u32);
    // With too many corners to try, an odd stride visits a scattered few.
    let index = |k: usize| if count <= most { k } else { k.wrapping_mul(40_503) % count };
    let place = |k: usize| {
        (0..names).map(|axis| levels[index(k) / levels.len().pow(axis as u32) % levels.len()]).collect()
    };
    let middle = vec![0.5; names];
    let others: Vec<Place> = (0..count.min(most)).map(place).filter(|place| *place != middle).collect();
    [vec![middle], others].concat()
}

/// Points that fill the box evenly, by the fractional parts of multiples of square roots.
pub(super) fn scattered(names: usize, count: usize) -> Vec<Place> {
    const PRIMES: [f64; 16] = [2., 3., 5., 7., 11., 13., 17., 19., 23., 29., 31., 37., 41., 43., 47., 53.];
    (1..=count)
        .map(|k| PRIMES[..names].iter().map(|prime| (k as f64 * prime.sqrt()).fract()).collect())
        .collect()
}

/// The places at which the kernel could not prove a claim.
pub(crate) fn suspects(space: &Space, hints: &[Failure]) -> Vec<Place> {
    let place = |values: &Vec<f64>| {
        values
            .iter()
            .zip(&space.ranges)
            .map(|(value, range)| ((value - range.low) / range.width()).clamp(0.0, 1.0))
            .collect()
    };
    hints
        .iter()
        .filter_map(|hint| if let Failure::Near(values) = hint { Some(place(values)) } else { None })
        .collect()
}

/// The neighbours of a place along each axis, from far to very near.
pub(super) fn around(place: &Place) -> Vec<Place> {
    let moved = |step: f64, axis: usize| {
        place
            .iter()
            .enumerate()
            .map(|(k, share)| if k == axis { (share + step).clamp(0.0, 1.0) } else { *share })
            .collect()
    };
    let steps = [0.1, 0.02, 3e-3, 3e-4, 1e-5, 1e-7].into_iter().flat_map(|step| [step, -step]);
    steps
        .flat_map(|step| (0..place.len()).map(move |axis| moved(step, axis)))
        .chain([place.clone()])
        .collect()
}

pub(super) fn ranges_at(space: &Space, place: &Place) -> Vec<Interval<f64>> {
    let value = |(share, range): (&f64, &Interval<f64>)| {
        Interval::exactly((range.low + share * range.width()).clamp(range.low, range.high))
    };
    place.iter().zip(&space.ranges).map(value).collect()
}

/// Short decimals inside the box, within `slack` of each range from the place.
pub(crate) fn plant_at(space: &Space, place: &Place, slack: f64) -> Plant {
    let end = |end: &Number, inward: Rounding| {
        let range = enclose::<rug::Float>(end, 256);
        let rounded = || {
            Decimal::significant(
                &if inward == Rounding::Up { &range.high } else { &range.low }
                    .to_rational()
                    .unwrap_or_default(),
                12,
                inward,
            )
        };
        end.rational().as_ref().and_then(Decimal::exactly).unwrap_or_else(rounded)
    };
    let value = |it: &crate::trusted::model::Uncertain| {
        let (low, high) = (end(&it.low, Rounding::Up), end(&it.high, Rounding::Down));
        let share = space.names.iter().position(|name| *name == it.name).map_or(0.0, |axis| place[axis]);
        let at = |share: f64| {
            Rational::from(high.rational() - low.rational())
                * Rational::from_f64(share.clamp(0.0, 1.0)).unwrap_or_default()
                + low.rational()
        };
        let value = if share == 0.0 {
            low.clone()
        } else if share == 1.0 {
            high.clone()
        } else {
            Decimal::between(&at(share - slack), &at(share + slack))
        };
        (low <= high).then(|| (it.name.clone(), value))
    };
    space.context.problem.uncertain.iter().filter_map(value).collect()
}

/// Improves a place by steps along the axes, which shrink as they stop paying.
pub(crate) fn descend(
    mut best: (Place, f64),
    finest: f64,
    mut score: impl FnMut(&Place) -> f64,
) -> (Place, f64) {
    let (mut step, mut moves) = (1.0, 0);
    while step >= finest && best.1.is_finite() && moves < 40 {
        let before = best.1;
        for (axis, sign) in (0..best.0.len()).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let mut place = best.0.clone();
            place[axis] = (place[axis] + sign * step).clamp(0.0, 1.0);
            if place != best.0 {
                let value = score(&place);
                best = if value < best.1 { (place, value) } else { best };
            }
        }
        (step, moves) = if best.1 < before { (step, moves + 1) } else { (step.scaled(-2), moves) };
    }
    best
}

/// The relative half-width that results over a box aim for.
pub(crate) fn tolerance(space: &Space) -> f64 {
    space.context.problem.tolerance.as_ref().map_or(1e-2, rug::Rational::to_f64)
}

/// Some corners of the box, or none if there is no box.
pub(crate) fn corner_plants(space: &Space) -> Vec<Plant> {
    let corners = lattice(space.names.len(), 8.min(1 << space.names.len())).into_iter().skip(1);
    corners.map(|place| plant_at(space, &place, 1e-4)).collect()
}
