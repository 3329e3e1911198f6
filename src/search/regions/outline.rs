//! Polygons inside and around the cells of a survey.

use super::chain::{Point, ceiling_at, raise};
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::Ranges;
use crate::trusted::kernel::regions::{Band, are_apart};
use crate::trusted::kernel::sets::Polygon;

/// The grid has at least so many steps across the region.
const GRID_STEPS: f64 = 3e4;

/// A decimal grid, on which all geometry is exact.
pub(super) struct Grid {
    /// For each axis, the decimal exponent of its step.
    places: Vec<i32>,
}

impl Grid {
    pub(super) fn across(reach: &Ranges) -> Self {
        Self {
            places: reach
                .iter()
                .map(|range| libm::log10(range.width() / GRID_STEPS).floor() as i32)
                .collect(),
        }
    }

    fn units(&self, value: f64, axis: usize) -> f64 {
        (value / libm::pow(10.0, self.places[axis].into())).clamp(-1e15, 1e15)
    }

    /// The range rounded outward and then widened. 0 is on every grid.
    pub(super) fn around(&self, range: &Interval<f64>, axis: usize, widening: i64) -> [i64; 2] {
        let [low, high] = [range.low, range.high].map(|end| self.units(end, axis));
        let slack = |units: f64| if units == 0.0 { 0.0 } else { 1e-4 };
        [(low - slack(low)).floor() as i64 - widening, (high + slack(high)).ceil() as i64 + widening]
    }

    /// An end of the whole box, which the kernel knows exactly.
    pub(super) fn limits(&self, range: &Interval<f64>, axis: usize) -> [i64; 2] {
        [
            (self.units(range.low, axis) + 1e-7).floor() as i64,
            (self.units(range.high, axis) - 1e-7).ceil() as i64,
        ]
    }

    pub(super) fn decimal(&self, units: i64, axis: usize) -> Decimal {
        Decimal::of_units(units, self.places[axis])
    }
}

/// The union of some stretches, with gaps up to `bridged` closed.
pub(super) fn union(mut stretches: Vec<[i64; 2]>, bridged: i64) -> Vec<[i64; 2]> {
    stretches.sort_unstable();
    let mut merged: Vec<[i64; 2]> = Vec::new();
    for [from, to] in stretches {
        match merged.last_mut() {
            Some(last) if from <= last[1] + bridged => last[1] = last[1].max(to),
            _ => merged.push([from, to]),
        }
    }
    merged
}

/// What the ascending stretches leave of a range.
pub(super) fn gaps(stretches: &[[i64; 2]], [mut from, to]: [i64; 2]) -> Vec<[i64; 2]> {
    let mut left = Vec::new();
    for [start, end] in stretches.iter().copied().chain([[to, to]]) {
        if from < start.min(to) {
            left.push([from, start.min(to)]);
        }
        from = from.max(end);
    }
    left
}

/// A stretch of x, and stretches of y over all of it.
struct Column {
    across: [i64; 2],
    runs: Vec<[i64; 2]>,
}

/// The rectangles cut at each of their sides, from one x to another.
fn columns(rectangles: &[[[i64; 2]; 2]], [from, to]: [i64; 2]) -> Vec<Column> {
    let mut sides: Vec<i64> = rectangles.iter().flat_map(|[across, _]| *across).chain([from, to]).collect();
    sides.retain(|x| (from..=to).contains(x));
    sides.sort_unstable();
    sides.dedup();
    let mut columns: Vec<Column> =
        sides.windows(2).map(|pair| Column { across: [pair[0], pair[1]], runs: Vec::new() }).collect();
    for [[left, right], up] in rectangles {
        let first = columns.partition_point(|column| column.across[0] < *left);
        for column in columns[first..].iter_mut().take_while(|column| column.across[1] <= *right) {
            column.runs.push(*up);
        }
    }
    columns
}

/// A polygon between two chains.
#[derive(Clone)]
pub(super) struct Piece {
    lower: Vec<Point>,
    upper: Vec<Point>,
}

/// One stretch of y for each of some columns in a row.
type Strip = Vec<([i64; 2], [i64; 2])>;

/// Follows each run to the right, for as long as it meets just one run that meets no other.
fn strips(columns: &[Column]) -> Vec<Strip> {
    let meet = |a: &[i64; 2], b: &[i64; 2]| a[0].max(b[0]) < a[1].min(b[1]);
    let mut strips: Vec<Strip> = Vec::new();
    let mut before: Vec<([i64; 2], usize)> = Vec::new();
    for Column { across, runs } in columns {
        let mut now = Vec::new();
        for run in runs {
            let mut met = before.iter().filter(|(earlier, _)| meet(earlier, run));
            let place = match (met.next(), met.next()) {
                (Some((earlier, place)), None)
                    if runs.iter().filter(|other| meet(earlier, other)).count() == 1 =>
                {
                    *place
                }
                _ => {
                    strips.push(Vec::new());
                    strips.len() - 1
                }
            };
            strips[place].push((*across, *run));
            now.push((*run, place));
        }
        before = now;
    }
    strips
}

/// A chain that is nowhere below the steps, after each height is multiplied by `sign`.
fn over_steps(strip: &Strip, side: usize, sign: i64) -> Vec<Point> {
    let mut chain: Vec<Point> = Vec::new();
    for ([left, right], run) in strip {
        // The vertices one unit inside keep a wide step from being cut across.
        for x in [*left, left + 1, right - 1, *right] {
            match chain.last_mut() {
                Some(last) if last[0] == x => last[1] = last[1].max(sign * run[side]),
                Some(last) if last[0] > x => {}
                _ => chain.push([x, sign * run[side]]),
            }
        }
    }
    chain
}

/// Pieces around the strips for `outward` 1, and inside them for −1, that differ by at most twice this area.
fn pieces(strips: &[Strip], outward: i64, allowed: i128) -> Vec<Piece> {
    let signs = [-outward, outward];
    let mut chains: Vec<Vec<Point>> =
        strips.iter().flat_map(|strip| [0, 1].map(|side| over_steps(strip, side, signs[side]))).collect();
    let mut added = 0;
    let mut most = 0;
    while most <= allowed {
        let mut next = chains.clone();
        let cost: i128 = next.iter_mut().map(|chain| raise(chain, most)).sum();
        if added + cost > allowed {
            break;
        }
        let count = |chains: &[Vec<Point>]| chains.iter().map(Vec::len).sum::<usize>();
        if count(&next) * 20 >= count(&chains) * 19 {
            most += 1 + most / 3;
        }
        added += cost;
        chains = next;
    }
    let signed = |chain: &[Point], sign: i64| chain.iter().map(|[x, y]| [*x, sign * y]).collect();
    chains
        .chunks(2)
        .map(|pair| Piece { lower: signed(&pair[0], signs[0]), upper: signed(&pair[1], signs[1]) })
        .collect()
}

fn height(chain: &[Point], x: i64, sign: i64) -> i64 {
    let next = chain.partition_point(|point| point[0] < x).clamp(1, chain.len() - 1);
    sign * ceiling_at([chain[next - 1], chain[next]].map(|[x, y]| [x, sign * y]), x)
}

impl Piece {
    /// The stretch of y that is surely inside.
    fn run_at(&self, x: i64) -> [i64; 2] {
        [height(&self.lower, x, 1), height(&self.upper, x, -1)]
    }

    fn twice_the_area(&self) -> i128 {
        let below = |chain: &[Point]| {
            chain
                .windows(2)
                .map(|e| i128::from(e[1][0] - e[0][0]) * i128::from(e[0][1] + e[1][1]))
                .sum::<i128>()
        };
        below(&self.upper) - below(&self.lower)
    }

    /// The parts in which the upper chain is above the lower.
    fn trimmed(&self) -> Vec<Piece> {
        const THINNEST: i64 = 4;
        let is_open = |x: i64| self.run_at(x)[1] - self.run_at(x)[0] >= THINNEST;
        let mut places: Vec<i64> = self.lower.iter().chain(&self.upper).map(|point| point[0]).collect();
        places.sort_unstable();
        places.dedup();
        let mut stretches = Vec::new();
        for pair in places.windows(2).filter(|pair| is_open(pair[0]) || is_open(pair[1])) {
            let (inside, mut outside) =
                if is_open(pair[0]) { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
            let mut end = if is_open(outside) { outside } else { inside };
            while (outside - end).abs() > 1 {
                let middle = end + (outside - end) / 2;
                *(if is_open(middle) { &mut end } else { &mut outside }) = middle;
            }
            stretches.push([inside.min(end), inside.max(end)]);
        }
        let part = |[from, to]: [i64; 2]| {
            let side = |chain: &[Point], side: usize| {
                let between = chain.iter().copied().filter(|point| from < point[0] && point[0] < to);
                [[from, self.run_at(from)[side]]]
                    .into_iter()
                    .chain(between)
                    .chain([[to, self.run_at(to)[side]]])
                    .collect()
            };
            Piece { lower: side(&self.lower, 0), upper: side(&self.upper, 1) }
        };
        union(stretches, 0).into_iter().filter(|[from, to]| from < to).map(part).collect()
    }

    pub(super) fn polygon(&self, grid: &Grid) -> Polygon {
        let vertices = self.lower.iter().chain(self.upper.iter().rev());
        vertices.map(|[x, y]| [grid.decimal(*x, 0), grid.decimal(*y, 1)]).collect()
    }
}

pub(super) fn hull_of(cells: &[&Ranges]) -> Option<Ranges> {
    let mut hull = (*cells.first()?).clone();
    for cell in cells {
        hull = hull.iter().zip(*cell).map(|(range, other)| range.hull(other)).collect();
    }
    Some(hull)
}

pub(super) struct Outline {
    pub(super) grid: Grid,
    pub(super) inner: Vec<Piece>,
    pub(super) outer: Vec<Piece>,
}

/// What a survey has found in the plane.
pub(super) struct Cells<'a> {
    pub(super) root: &'a Ranges,
    pub(super) open: Vec<&'a Ranges>,
    pub(super) inside: Vec<&'a Ranges>,
    pub(super) not_inside: Vec<&'a Ranges>,
}

impl Outline {
    /// Polygons whose areas differ by at most `gap`, unless the survey is too coarse. The inner ones keep the
    /// share `margin` of the region's reach away from all that is not inside.
    pub(super) fn new(cells: &Cells, gap: f64, margin: f64) -> Option<Self> {
        let reach = hull_of(&cells.inside)?;
        let grid = Grid::across(&reach);
        let limits = [0, 1].map(|axis| grid.limits(&cells.root[axis], axis));
        let reach = [0, 1].map(|axis| grid.around(&reach[axis], axis, 0));
        let share_of =
            |axis: usize, share: f64| 1 + (share * (reach[axis][1] - reach[axis][0]) as f64) as i64;

        let clamped = |cell: &&Ranges| {
            [0, 1].map(|axis| {
                grid.around(&cell[axis], axis, 0).map(|end| end.clamp(limits[axis][0], limits[axis][1]))
            })
        };
        let mut around = columns(&cells.open.iter().map(clamped).collect::<Vec<_>>(), limits[0]);
        for column in &mut around {
            column.runs = union(std::mem::take(&mut column.runs), share_of(1, gap / 4.0));
        }

        let margins = [0, 1].map(|axis| share_of(axis, margin));
        let within =
            [0, 1].map(|axis| [reach[axis][0] + 1 + margins[axis], reach[axis][1] - 1 - margins[axis]]);
        let widened = |cell: &&Ranges| [0, 1].map(|axis| grid.around(&cell[axis], axis, margins[axis]));
        let mut inside = columns(&cells.not_inside.iter().map(widened).collect::<Vec<_>>(), within[0]);
        for column in &mut inside {
            column.runs = gaps(&union(std::mem::take(&mut column.runs), 0), within[1]);
        }

        let area = |pieces: &[Piece]| pieces.iter().map(Piece::twice_the_area).sum::<i128>();
        let [around, mut inside] = [around, inside].map(|columns| strips(&columns));
        let whole = area(&pieces(&inside, -1, 0));
        inside.retain(|strip| {
            area(&pieces(std::slice::from_ref(strip), -1, 0)) as f64 > 0.01 * gap * whole as f64
        });
        let least = area(&pieces(&inside, -1, 0));
        // What is left of the gap buys fewer vertices. Each of the inner ones costs a proof.
        let spare = 0.97 * gap * least as f64 - (area(&pieces(&around, 1, 0)) - least) as f64;
        if spare < 0.4 * gap * least as f64 {
            return None;
        }
        let mut inner =
            pieces(&inside, -1, (0.6 * spare) as i128).iter().flat_map(Piece::trimmed).collect::<Vec<_>>();
        // A sliver would read as a second piece of the region.
        inner.retain(|piece| piece.twice_the_area() as f64 > 0.05 * spare);
        inner.sort_by_key(|piece| -piece.twice_the_area());
        let left = spare - (least - area(&inner)) as f64;
        let mut outline = Self { outer: Vec::new(), inner, grid };
        // Outer pieces that grow may run into each other.
        for share in [1.0, 0.3, 0.0] {
            outline.outer = pieces(&around, 1, (share * left) as i128);
            let bands: Result<Vec<_>, _> =
                outline.outer.iter().map(|piece| Band::of(&piece.polygon(&outline.grid))).collect();
            if bands.is_ok_and(|bands| are_apart(&bands)) {
                return Some(outline);
            }
        }
        None
    }

    /// The point that is furthest from the edge, with how far it may move along each axis, in units.
    pub(super) fn centre(&self) -> Option<(Point, Point)> {
        let vertices = || self.inner.iter().flat_map(|piece| piece.lower.iter().chain(&piece.upper));
        let sizes = [0, 1].map(|axis| {
            let values = || vertices().map(|point| point[axis]);
            (values().max().unwrap_or(1) - values().min().unwrap_or(0)) as f64
        });
        let mut best: Option<(f64, Point)> = None;
        for piece in &self.inner {
            let ring: Vec<Point> = piece
                .lower
                .iter()
                .chain(piece.upper.iter().rev())
                .chain(&piece.lower[..1])
                .copied()
                .collect();
            let [from, to] = [piece.lower[0][0], piece.lower[piece.lower.len() - 1][0]];
            for x in (1..40).map(|k| from + (to - from) * k / 40) {
                let [low, high] = piece.run_at(x);
                for point in (1..8).map(|k| [x, low + (high - low) * k / 8]) {
                    let room = ring
                        .windows(2)
                        .map(|edge| distance(point, [edge[0], edge[1]], sizes))
                        .fold(f64::INFINITY, f64::min);
                    if best.is_none_or(|(most, _)| room > most) {
                        best = Some((room, point));
                    }
                }
            }
        }
        best.map(|(room, point)| (point, sizes.map(|size| (0.1 * room * size) as i64)))
    }
}

/// From a point to an edge, with each axis measured in its size.
fn distance(point: Point, [a, b]: [Point; 2], sizes: [f64; 2]) -> f64 {
    let [[px, py], [ex, ey]] =
        [point, b].map(|p| [0, 1].map(|axis| (p[axis] - a[axis]) as f64 / sizes[axis]));
    let share = ((px * ex + py * ey) / (ex * ex + ey * ey)).clamp(0.0, 1.0);
    libm::hypot(px - share * ex, py - share * ey)
}
