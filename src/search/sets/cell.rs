//! Convex cells cut out by half-planes, in approximate arithmetic.

use crate::search::rough::is_above_zero;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::sets::HalfPlane;

pub(crate) type Point<R> = [Interval<R>; 2];

#[derive(Clone)]
pub(crate) struct Corner<R> {
    pub(crate) point: Point<R>,
    /// The edge that leaves this corner anticlockwise.
    pub(crate) plane: HalfPlane<R>,
    /// The line that the edge lies on, unless it is on the box that the cell was cut from.
    pub(crate) line: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Cell<R> {
    pub(crate) corners: Vec<Corner<R>>,
}

fn meet<R: Real>(p: &HalfPlane<R>, q: &HalfPlane<R>) -> Point<R> {
    let minor = |i: usize, j: usize| (&p.0[i] * &q.0[j] - &p.0[j] * &q.0[i]).centre();
    [(minor(2, 0) / minor(1, 2)).centre(), (minor(0, 1) / minor(1, 2)).centre()]
}

impl<R: Real> Cell<R> {
    /// The box with these half-widths.
    pub(crate) fn boxed(size: &Point<R>) -> Self {
        let sides = [(1, 0, 1), (0, -1, 0), (1, 0, -1), (0, 1, 0)];
        let planes =
            sides.map(|(axis, a, b)| HalfPlane([size[axis].clone(), Interval::whole(a), Interval::whole(b)]));
        let corner = |k: usize| Corner {
            point: meet(&planes[(k + 3) % 4], &planes[k]),
            plane: planes[k].clone(),
            line: None,
        };
        Self { corners: (0..4).map(corner).collect() }
    }

    /// A box far larger than any bounded cell of these lines. Along a gain that they ignore it is ±1.
    pub(crate) fn around<'a>(planes: impl Iterator<Item = &'a HalfPlane<R>> + Clone, margin: f64) -> Self {
        Self::boxed(&[1, 2].map(|axis| {
            let crossing =
                planes.clone().filter(|plane| plane.0[axis].sign().is_some() && plane.0[0].is_bounded());
            let farthest = crossing
                .fold(Interval::whole(0), |far, plane| far.max(&(&plane.0[0] / &plane.0[axis]).abs()));
            if farthest.is_positive() {
                (farthest * Interval::exactly(margin)).centre()
            } else {
                Interval::whole(1)
            }
        }))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.corners.len() < 3
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.corners.iter().all(|corner| corner.line.is_some())
    }

    /// The range of an affine function over the cell.
    pub(crate) fn span(&self, plane: &HalfPlane<R>) -> Interval<R> {
        let values = self.corners.iter().map(|corner| plane.at(&corner.point).centre());
        values.reduce(|span, value| span.hull(&value)).unwrap_or_else(|| Interval::whole(0))
    }

    /// The corners, from the one where an affine function is greatest down.
    pub(crate) fn ranked(&self, plane: &HalfPlane<R>) -> Vec<usize> {
        let values: Vec<_> = self.corners.iter().map(|corner| plane.at(&corner.point).middle()).collect();
        let mut order: Vec<_> = (0..values.len()).collect();
        order.sort_by(|a, b| values[*b].partial_cmp(&values[*a]).unwrap_or(std::cmp::Ordering::Equal));
        order
    }

    pub(crate) fn clipped(&self, plane: &HalfPlane<R>, line: Option<usize>) -> Self {
        let plane = HalfPlane::new(plane.0.iter().map(Interval::centre));
        // A corner that rounding cannot tell from the line is cut off, and comes back as its crossing.
        let inside: Vec<_> =
            self.corners.iter().map(|corner| plane.at(&corner.point).is_positive()).collect();
        let mut corners = Vec::with_capacity(inside.len() + 1);
        for (k, corner) in self.corners.iter().enumerate() {
            let next_inside = inside[(k + 1) % inside.len()];
            if inside[k] {
                corners.push(corner.clone());
            }
            if inside[k] != next_inside {
                let (edge, line) = if next_inside { (&corner.plane, corner.line) } else { (&plane, line) };
                corners.push(Corner { point: meet(&corner.plane, &plane), plane: edge.clone(), line });
            }
        }
        Self { corners }
    }

    pub(crate) fn centroid(&self) -> Point<R> {
        let origin = &self.corners[0].point;
        let relative = |corner: &Corner<R>| [0, 1].map(|axis| (&corner.point[axis] - &origin[axis]).centre());
        let (mut area, mut moment) = (Interval::whole(0), [Interval::whole(0), Interval::whole(0)]);
        for edge in self.corners.windows(2) {
            let (a, b) = (relative(&edge[0]), relative(&edge[1]));
            let weight = (&a[0] * &b[1] - &a[1] * &b[0]).centre();
            moment = [0, 1].map(|axis| &moment[axis] + (&a[axis] + &b[axis]) * &weight);
            area = area + weight;
        }
        if !is_above_zero(&area) {
            return origin.clone();
        }
        [0, 1].map(|axis| {
            (&origin[axis] + moment[axis].centre() / (area.centre() * Interval::whole(3))).centre()
        })
    }

    /// How far each coordinate of a point may move before an edge's value there changes by `share`.
    pub(crate) fn slack(&self, point: &Point<R>, share: f64) -> Point<R> {
        [1, 2].map(|axis| {
            let planes = self
                .corners
                .iter()
                .map(|corner| &corner.plane)
                .filter(|plane| plane.0[axis].sign().is_some());
            let reaches = planes.map(|plane| (plane.at(point) / &plane.0[axis]).abs().centre());
            reaches
                .reduce(|a, b| a.min(&b))
                .map_or_else(|| Interval::whole(0), |reach| reach * Interval::exactly(share / 2.0))
        })
    }
}
