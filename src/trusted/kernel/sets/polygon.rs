//! Convex polygons with exact vertices.

use rug::Rational;

use super::lines::HalfPlane;
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Work, require};

pub(crate) type Vertex = [Decimal; 2];
pub(crate) type Polygon = Vec<Vertex>;

fn step(from: &Vertex, to: &Vertex) -> [Rational; 2] {
    [0, 1].map(|axis| Rational::from(to[axis].rational() - from[axis].rational()))
}

/// Twice the area of a triangle, positive if it runs anticlockwise.
pub(crate) fn turn(a: &Vertex, b: &Vertex, c: &Vertex) -> Rational {
    let ([x1, y1], [x2, y2]) = (step(a, b), step(a, c));
    x1 * y2 - y1 * x2
}

/// Twice the area of a convex polygon.
pub(crate) fn area(polygon: &[Vertex]) -> Rational {
    polygon.windows(2).map(|edge| turn(&polygon[0], &edge[0], &edge[1])).sum()
}

pub(crate) fn edges(polygon: &[Vertex]) -> impl Iterator<Item = (&Vertex, &Vertex)> {
    polygon.iter().zip(polygon.iter().cycle().skip(1))
}

/// Proves that the polygon turns left at each vertex and goes round once.
pub(crate) fn convex(polygon: &[Vertex], work: &mut Work) -> Checked<()> {
    let digits = |gain: &Decimal| {
        gain.rational().numer().significant_bits() + gain.rational().denom().significant_bits()
    };
    work.spend(polygon.iter().flatten().map(|gain| 200 + 4 * digits(gain) as usize).sum())?;
    let n = polygon.len();
    let left = |a: usize, b: usize, c: usize| turn(&polygon[a], &polygon[b % n], &polygon[c % n]) > 0;
    let fans_out = n >= 3 && (2..n).all(|k| left(0, 1, k) && left(0, k - 1, k));
    require(fans_out && (0..n).all(|k| left(k, k + 1, k + 2)), "a polygon is not convex and anticlockwise")
}

/// The open half-plane to the right of an edge.
pub(crate) fn outside<R: Real>(from: &Vertex, to: &Vertex, work: &Work) -> HalfPlane<R> {
    let [dx, dy] = step(from, to);
    let constant = Rational::from(&dx * from[1].rational()) - Rational::from(&dy * from[0].rational());
    HalfPlane::new([constant, dy, -dx].map(|part| work.number(&part.into())))
}

pub(crate) fn enclosed<R: Real>(polygon: &[Vertex], work: &Work) -> Vec<Vec<Interval<R>>> {
    polygon.iter().map(|vertex| vertex.iter().map(|gain| work.decimal(gain)).collect()).collect()
}
