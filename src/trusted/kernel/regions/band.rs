//! Polygons that every vertical line meets in one piece, in exact fractions.

use rug::Rational;

use crate::trusted::kernel::sets::Polygon;
use crate::trusted::kernel::{Checked, require};

type Point = [Rational; 2];
/// From one number to a greater one.
pub(crate) type Stretch = [Rational; 2];

/// All points between two chains. Both run strictly from left to right, from one x to another.
pub(crate) struct Band {
    lower: Vec<Point>,
    upper: Vec<Point>,
}

/// The height of a chain at an x that it reaches.
fn height(chain: &[Point], x: &Rational) -> Rational {
    let next = chain.partition_point(|[at, _]| at < x).clamp(1, chain.len() - 1);
    let [x0, y0] = &chain[next - 1];
    let [x1, y1] = &chain[next];
    if y0 == y1 {
        return y0.clone();
    }
    let share = Rational::from(x - x0) / Rational::from(x1 - x0);
    share * Rational::from(y1 - y0) + y0
}

/// The x of each vertex strictly inside the stretch.
fn breaks<'a>(chain: &'a [Point], [from, to]: &Stretch) -> impl Iterator<Item = &'a Rational> + use<'a> {
    let first = chain.partition_point(|[at, _]| at <= from);
    let end = chain.partition_point(|[at, _]| at < to).max(first);
    chain[first..end].iter().map(|[at, _]| at)
}

/// Whether the first chain is nowhere above the second over the stretch. Both are straight between their vertices.
fn stays_below(first: &[Point], second: &[Point], stretch: &Stretch) -> bool {
    let mut places = stretch.iter().chain(breaks(first, stretch)).chain(breaks(second, stretch));
    places.all(|x| height(first, x) <= height(second, x))
}

impl Band {
    /// The polygon must run anticlockwise from its lower left corner, and have a vertical edge at each end.
    ///
    /// Proof: docs/theory/regions.md#polygons.
    pub(crate) fn of(polygon: &Polygon) -> Checked<Self> {
        let mut lower: Vec<Point> =
            polygon.iter().map(|[x, y]| [x.rational().clone(), y.rational().clone()]).collect();
        let ascending = lower.windows(2).take_while(|edge| edge[0][0] < edge[1][0]).count();
        require(ascending >= 1 && ascending + 3 <= lower.len(), "a polygon lacks a chain")?;
        let mut upper = lower.split_off(ascending + 1);
        upper.reverse();
        let has_the_same_ends =
            upper[0][0] == lower[0][0] && upper[upper.len() - 1][0] == lower[ascending][0];
        require(has_the_same_ends && upper.is_sorted_by(|a, b| a[0] < b[0]), "a polygon doubles back")?;

        let band = Self { lower, upper };
        require(band.columns().iter().all(|(_, [low, high])| low < high), "a polygon's chains meet")?;
        Ok(band)
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = &Point> {
        self.lower.iter().chain(&self.upper)
    }

    /// The x of each vertex, ascending, with the band's lower and upper end there. Between two it is a trapezoid.
    pub(crate) fn columns(&self) -> Vec<(&Rational, Stretch)> {
        let mut places: Vec<&Rational> = self.vertices().map(|[x, _]| x).collect();
        places.sort();
        places.dedup();
        places.into_iter().map(|x| (x, [height(&self.lower, x), height(&self.upper, x)])).collect()
    }

    pub(crate) fn area(&self) -> Rational {
        let mut area = Rational::new();
        for pair in self.columns().windows(2) {
            let [(x0, [low0, high0]), (x1, [low1, high1])] = pair else { continue };
            let heights = Rational::from(high0 - low0) + Rational::from(high1 - low1);
            area += heights * Rational::from(*x1 - *x0) / 2u8;
        }
        area
    }

    /// Whether the point lies inside or on the edge.
    pub(crate) fn holds(&self, [x, y]: &Point) -> bool {
        let [from, to] = self.reach();
        from <= *x && *x <= to && height(&self.lower, x) <= *y && *y <= height(&self.upper, x)
    }

    fn reach(&self) -> Stretch {
        [self.lower[0][0].clone(), self.lower[self.lower.len() - 1][0].clone()]
    }

    /// The part of a stretch of x that the band reaches, if that is more than a point.
    fn within(&self, [from, to]: &Stretch) -> Option<Stretch> {
        let from = from.max(&self.lower[0][0]);
        let to = to.min(&self.lower[self.lower.len() - 1][0]);
        if from < to { Some([from.clone(), to.clone()]) } else { None }
    }
}

/// Whether no two of the bands share an inner point.
pub(crate) fn are_apart(bands: &[Band]) -> bool {
    for (place, band) in bands.iter().enumerate() {
        for other in &bands[..place] {
            let Some(shared) = band.within(&other.reach()) else { continue };
            if !stays_below(&band.upper, &other.lower, &shared)
                && !stays_below(&other.upper, &band.lower, &shared)
            {
                return false;
            }
        }
    }
    true
}

/// True only if the rectangle lies in the bands: each of its columns in one of them.
pub(crate) fn cover(bands: &[Band], across: &Stretch, [bottom, top]: &Stretch) -> bool {
    let level = |y: &Rational| across.clone().map(|x| [x, y.clone()]);
    let mut covered = Vec::new();
    for band in bands {
        if let Some(shared) = band.within(across)
            && stays_below(&band.lower, &level(bottom), &shared)
            && stays_below(&level(top), &band.upper, &shared)
        {
            covered.push(shared);
        }
    }
    covered.sort();
    let mut reached = &across[0];
    for [from, to] in &covered {
        if from <= reached {
            reached = reached.max(to);
        }
    }
    *reached >= across[1]
}
