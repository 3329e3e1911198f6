//! Convex polygons with exact vertices.

use rug::Rational;

use super::half_plane::HalfPlane;
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Work, require};

/// Roughly the operations that a coordinate costs the test of convexity, if it is short.
const COORDINATE_COST: usize = 200;
/// And what each of its bits adds.
const BIT_COST: usize = 4;

pub(crate) type Vertex = [Decimal; 2];
pub(crate) type Polygon = Vec<Vertex>;

fn step(from: &Vertex, to: &Vertex) -> [Rational; 2] {
    [0, 1].map(|axis| Rational::from(to[axis].rational() - from[axis].rational()))
}

/// Twice the area of a triangle, positive if it runs anticlockwise.
pub(crate) fn turn(a: &Vertex, b: &Vertex, c: &Vertex) -> Rational {
    let [x1, y1] = step(a, b);
    let [x2, y2] = step(a, c);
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
///
/// Proof: docs/theory/sets.md#inner-polygons.
pub(crate) fn convex(polygon: &[Vertex], work: &mut Work) -> Checked<()> {
    work.spend(polygon.iter().flatten().map(cost).sum())?;
    let n = polygon.len();
    let turns_left = |a: usize, b: usize, c: usize| turn(&polygon[a], &polygon[b % n], &polygon[c % n]) > 0;
    // Seen from vertex 0, the others ascend within half a turn.
    let goes_round_once = n >= 3 && (2..n).all(|k| turns_left(0, 1, k) && turns_left(0, k - 1, k));
    let is_convex = goes_round_once && (0..n).all(|k| turns_left(k, k + 1, k + 2));
    require(is_convex, "a polygon is not convex and anticlockwise")
}

fn cost(coordinate: &Decimal) -> usize {
    let fraction = coordinate.rational();
    let bits = fraction.numer().significant_bits() + fraction.denom().significant_bits();
    COORDINATE_COST + BIT_COST * bits as usize
}

/// The open half-plane to the right of an edge.
pub(crate) fn outside<R: Real>(from: &Vertex, to: &Vertex, work: &Work) -> HalfPlane<R> {
    // dy·(x − x₀) − dx·(y − y₀) > 0
    let [dx, dy] = step(from, to);
    let constant = Rational::from(&dx * from[1].rational()) - Rational::from(&dy * from[0].rational());
    HalfPlane::new([constant, dy, -dx].map(|part| work.number(&part.into())))
}

pub(crate) fn enclosed<R: Real>(polygon: &[Vertex], work: &Work) -> Vec<Vec<Interval<R>>> {
    polygon.iter().map(|vertex| vertex.iter().map(|gain| work.decimal(gain)).collect()).collect()
}
