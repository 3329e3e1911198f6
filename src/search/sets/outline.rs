//! Polygons with decimal vertices just inside and just outside a cell.

use rug::Rational;

use super::cases::{Case, support};
use super::cell::Cell;
use crate::search::rough::{rational, within};
use crate::trusted::algebra::{Decimal, Rounding, decimal_exponent, power_of_ten};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::sets::{Field, HalfPlane, Polygon, Premise, Vertex, area, edges, outside, turn};
use crate::trusted::kernel::{Checked, Failure, Work};

const THIN: Failure = Failure::Precision("the shape of a very thin polygon");

fn hull(mut points: Vec<Vertex>) -> Polygon {
    points.sort();
    points.dedup();
    let chain = |points: &mut dyn Iterator<Item = &Vertex>| {
        let mut chain: Polygon = Vec::new();
        for point in points {
            while matches!(&chain[..], [.., a, b] if turn(a, b, point) <= 0) {
                chain.pop();
            }
            chain.push(point.clone());
        }
        chain.pop();
        chain
    };
    [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
}

/// The edge moved outward by `margin` of its distance from the centre. An axis or the window stays put,
/// since the kernel can check a vertex that lies exactly on those.
fn moved<R: Real>(
    field: &Field<R>,
    index: usize,
    side: i32,
    centre: &[Interval<R>],
    margin: f64,
) -> HalfPlane<R> {
    let mut plane = field.lines[index].1.holds.signed(side);
    let is_axis = plane.0[0].is_zero() && (plane.0[1].is_zero() || plane.0[2].is_zero());
    let is_window = field.window.is_some() && index + 4 >= field.lines.len();
    if !is_axis && !is_window {
        plane.0[0] = &plane.0[0] + plane.at(centre) * Interval::exactly(margin);
    }
    plane
}

/// The cell grown or shrunk by a margin and rounded. `jitter` nudges the vertices off a special position.
fn rounded<R: Real>(
    field: &Field<R>,
    case: &Case<R>,
    lines: &[(usize, i32)],
    margin: f64,
    jitter: usize,
) -> Checked<Polygon> {
    let centre = case.cell.centroid();
    let start = Cell::around(field.lines.iter().map(|(_, line)| &line.holds), 1e9);
    let cell = lines.iter().fold(start, |cell, (index, side)| {
        cell.clipped(&moved(field, *index, *side, &centre, margin), Some(*index))
    });
    if cell.is_empty() || !cell.is_bounded() {
        return Err(THIN);
    }
    let slack = cell.slack(&centre, margin.abs() * if jitter == 0 { 1.6 } else { 0.3 });
    let places =
        [rational(&slack[0].middle())?, rational(&slack[1].middle())?].map(|slack| decimal_exponent(&slack));
    let mut vertices = Vec::new();
    for (k, corner) in cell.corners.iter().enumerate() {
        let coordinate = |axis: usize| {
            let (value, unit) = (rational(&corner.point[axis].middle())?, power_of_ten(places[axis]));
            let window =
                field.window.iter().flat_map(|size| [size.rational().clone(), -size.rational().clone()]);
            let pin =
                window.chain([Rational::new()]).find(|pin| Rational::from(pin - &value).abs() * 100 < unit);
            let scrambled = ((2 * k + axis + 1) * jitter).pow(2) * 7919 % 101;
            let nudge = unit * ((scrambled % 3) as i32 - i32::from(jitter > 0));
            Ok(pin
                .as_ref()
                .and_then(Decimal::exactly)
                .unwrap_or_else(|| Decimal::at_place(&(value + nudge), places[axis], Rounding::Nearest)))
        };
        vertices.push([coordinate(0)?, coordinate(1)?]);
    }
    Some(hull(vertices)).filter(|polygon| polygon.len() >= 3).ok_or(THIN)
}

/// A polygon inside the cell and on one side of every line, without vertices that add next to no area.
pub(crate) fn inner<R: Real>(field: &Field<R>, case: &Case<R>, margin: f64) -> Checked<Polygon> {
    let centre = case.cell.centroid();
    let side = |(index, (_, line)): (usize, &(usize, crate::trusted::kernel::sets::Line<R>))| {
        Some((index, line.holds.at(&centre).sign()?))
    };
    let lines: Vec<_> = field.lines.iter().enumerate().map(side).collect::<Option<_>>().ok_or(THIN)?;
    let polygon = rounded(field, case, &lines, -margin, 0)?;
    Ok(simplified(polygon, Rational::from_f64(margin / 2.0).unwrap_or_default()))
}

/// The polygon without the vertices that matter least, at the cost of at most this share of its area.
fn simplified(mut polygon: Polygon, share: Rational) -> Polygon {
    let loss = |polygon: &Polygon, k: usize| {
        turn(
            &polygon[(k + polygon.len() - 1) % polygon.len()],
            &polygon[k],
            &polygon[(k + 1) % polygon.len()],
        )
    };
    let (mut spare, mut losses): (_, Vec<_>) =
        (area(&polygon) * share, (0..polygon.len()).map(|k| loss(&polygon, k)).collect());
    while let Some(k) =
        (0..polygon.len()).min_by_key(|k| &losses[*k]).filter(|k| polygon.len() > 3 && losses[*k] <= spare)
    {
        polygon.remove(k);
        spare -= losses.remove(k);
        for neighbour in [k % polygon.len(), (k + polygon.len() - 1) % polygon.len()] {
            losses[neighbour] = loss(&polygon, neighbour);
        }
    }
    polygon
}

/// The cell shrunk towards its centroid, clear of every edge and with few vertices.
pub(crate) fn drawn_in<R: Real>(case: &Case<R>, margin: f64, spare_area: Rational) -> Checked<Polygon> {
    let centre = case.cell.centroid();
    let slack = case.cell.slack(&centre, margin / 10.0);
    let vertex = |point: &[Interval<R>; 2]| {
        let [x, y] = [0, 1].map(|axis| {
            within(&(&point[axis] + (&centre[axis] - &point[axis]) * Interval::exactly(margin)), &slack[axis])
        });
        Ok([x?, y?])
    };
    let polygon = hull(case.cell.corners.iter().map(|corner| vertex(&corner.point)).collect::<Checked<_>>()?);
    if polygon.len() < 3 { Err(THIN) } else { Ok(simplified(polygon, spare_area)) }
}

/// A polygon around the cell, with the lines that keep the cell behind each of its edges.
pub(crate) fn outer<R: Real>(
    field: &Field<R>,
    case: &Case<R>,
    margin: f64,
    work: &mut Work,
) -> Checked<(Polygon, Vec<Vec<Premise>>)> {
    let lines: Vec<_> = case
        .cell
        .corners
        .iter()
        .filter_map(|corner| corner.line)
        .map(|index| (index, case.sides[index]))
        .collect();
    for jitter in 0..12 {
        work.spend(20 * lines.len().pow(2))?;
        let polygon = rounded(field, case, &lines, margin, jitter)?;
        let premises = |(from, to)| match field.on_window(from, to) {
            true => Some(Vec::new()),
            false => support(field, &case.sides, &case.cell, &outside(from, to, work)),
        };
        let supports: Option<Vec<_>> = edges(&polygon).map(premises).collect();
        if let Some(supports) = supports {
            return Ok((polygon, supports));
        }
    }
    Err(THIN)
}
