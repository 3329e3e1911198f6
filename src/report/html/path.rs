//! Points as short SVG paths.

use crate::numeric::plain::turn;

pub(super) type Point = (f64, f64);

/// Points closer together than this, in the units of the picture, are drawn as one.
const GRAIN: f64 = 0.6;

/// The part of a segment that lies in the unit square.
pub(super) fn clipped(a: Point, b: Point) -> Option<[Point; 2]> {
    let (mut enters, mut leaves) = (0.0f64, 1.0f64);
    for (start, change) in [(a.0, b.0 - a.0), (a.1, b.1 - a.1)] {
        if !change.is_finite() || (change == 0.0 && !(0.0..=1.0).contains(&start)) {
            return None;
        }
        if change != 0.0 {
            let (first, second) = (-start / change, (1.0 - start) / change);
            (enters, leaves) = (enters.max(first.min(second)), leaves.min(first.max(second)));
        }
    }
    let at = |t: f64| (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1));
    (enters <= leaves).then(|| [at(enters), at(leaves)])
}

fn is_near(a: Point, b: Point) -> bool {
    (a.0 - b.0).abs().max((a.1 - b.1).abs()) < GRAIN
}

fn step(command: char, (x, y): Point) -> String {
    format!("{command}{x:.1} {y:.1}")
}

/// A line through points of the unit square, which `place` puts in the picture. It breaks where it leaves.
pub(super) fn line(points: &[Point], place: impl Fn(Point) -> Point) -> String {
    let (mut path, mut pen) = (String::new(), None);
    for [from, to] in points.windows(2).filter_map(|pair| clipped(pair[0], pair[1])).map(|it| it.map(&place))
    {
        let start = pen.filter(|pen| is_near(*pen, from)).unwrap_or_else(|| {
            path += &step('M', from);
            from
        });
        pen = Some(if is_near(start, to) { start } else { to });
        if !is_near(start, to) {
            path += &step('L', to);
        }
    }
    path
}

pub(super) fn polygon(corners: impl Iterator<Item = Point>) -> String {
    let steps = corners.enumerate().map(|(k, corner)| step(if k == 0 { 'M' } else { 'L' }, corner));
    steps.collect::<String>() + "Z"
}

/// A triangle about one point of the picture, which points away from another.
pub(super) fn arrowhead(from: Point, at: Point) -> String {
    let direction = turn(libm::atan2(at.1 - from.1, at.0 - from.0));
    let corners = [(7.0, 0.0), (-5.0, 4.5), (-5.0, -4.5)]
        .map(|(along, across)| direction * num_complex::Complex64::new(along, across));
    polygon(corners.iter().map(|corner| (at.0 + corner.re, at.1 + corner.im)))
}

/// A circle about a point of the real axis.
pub(super) fn circle(centre: f64, radius: f64) -> impl Iterator<Item = Point> {
    (0..=120).map(move |k| turn(f64::from(3 * k).to_radians()) * radius + centre).map(|z| (z.re, z.im))
}

/// Of a graph over the unit interval, the highest and the lowest point in each narrow column.
pub(super) fn envelope(points: &[Point]) -> Vec<Point> {
    let column = |point: &Point| (point.0 * 700.0).floor();
    let extremes = |points: &[Point]| {
        let by_height = |a: &usize, b: &usize| points[*a].1.total_cmp(&points[*b].1);
        let lowest = (0..points.len()).min_by(by_height).unwrap_or(0);
        let highest = (0..points.len()).max_by(by_height).unwrap_or(0);
        // The two ends of a jump have the same x, so only their places say which comes first.
        [points[lowest.min(highest)], points[lowest.max(highest)]]
    };
    points.chunk_by(|a, b| column(a) == column(b)).flat_map(extremes).collect()
}

#[derive(Clone, Copy)]
pub(super) enum Marker {
    Dot,
    Square,
    Diamond,
    Up,
    Down,
    Star,
    Cross,
    Ring,
    Sample,
}

impl Marker {
    /// Filled markers stand for proved values.
    pub(super) fn class(self) -> &'static str {
        match self {
            Marker::Dot => "marker c0",
            Marker::Square => "marker c1",
            Marker::Diamond => "marker c3",
            Marker::Up => "marker c2",
            Marker::Down => "marker c4",
            Marker::Star => "marker c1",
            Marker::Cross | Marker::Ring => "pointer",
            Marker::Sample => "pointer c1",
        }
    }

    pub(super) fn at(self, centre: Point) -> String {
        step('M', centre)
            + match self {
                Marker::Dot => "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z",
                Marker::Square => "m-4-4h8v8h-8z",
                Marker::Diamond => "m0-6l6 6-6 6-6-6z",
                Marker::Up => "m0-6l5.5 10h-11z",
                Marker::Down => "m0 6l5.5-10h-11z",
                Marker::Star => "m0-8l2.1 5.2 5.5.4-4.2 3.6 1.3 5.3-4.7-2.9-4.7 2.9 1.3-5.3-4.2-3.6 5.5-.4z",
                Marker::Sample => "m-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0-4.4 0z",
                Marker::Cross => "m-5-5l10 10m0-10l-10 10",
                Marker::Ring => "m-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0z",
            }
    }
}
