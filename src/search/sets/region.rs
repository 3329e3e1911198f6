//! The polygons at one kp.

use super::cases::{Case, explore};
use super::cell::{Cell, Corner};
use super::centre::deepest;
use super::frame::natural_sizes;
use super::outline::{inner, outer};
use crate::search::rough::{rational, within};
use crate::trusted::algebra::{Decimal, Rounding, decimal_exponent, power_of_ten};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::objective::SetProof;
use crate::trusted::kernel::sets::{Arrangement, Family, Field, Polygon, Step, area, enclosed};
use crate::trusted::kernel::{Checked, Failure, Work};

/// Each polygon differs from its cell by twice this share of the area, and the two may differ by 1e-4.
pub(crate) const MARGIN: f64 = 1e-5;

pub(crate) fn field_of<'a, R: Real>(
    plants: &[Arrangement<R>],
    window: Option<&Decimal>,
    work: &Work,
) -> Field<'a, R> {
    let mut field = Field::new();
    plants.iter().for_each(|plant| field.add_plant(&plant.lines, plant.offset));
    window.into_iter().for_each(|window| field.add_window(window, work));
    field
}

fn cells<R: Real>(field: &Field<R>, work: &mut Work) -> Checked<(Vec<Step>, Vec<Case<R>>)> {
    let (steps, open) =
        explore(field, Cell::around(field.lines.iter().map(|(_, line)| &line.holds), 1e9), work)?;
    if open.iter().any(|case| case.roots.iter().any(|roots| *roots < 0)) {
        Err(Failure::Tail)
    } else {
        Ok((steps, open))
    }
}

/// A power of ten beyond every finite vertex.
fn default_window<R: Real>(open: &[Case<R>], plant: &Arrangement<R>, work: &Work) -> Checked<Decimal> {
    let mut size =
        natural_sizes::<R>(&plant.family, work).into_iter().fold(Interval::whole(0), |a, b| a.max(&b));
    for corners in open.iter().map(|case| &case.cell.corners) {
        let pairs = corners.iter().zip(corners.iter().cycle().skip(1));
        let finite = pairs.filter(|(before, corner)| before.line.is_some() && corner.line.is_some());
        size = finite.flat_map(|(_, corner)| &corner.point).fold(size, |size, gain| size.max(&gain.abs()));
        let axes = corners.iter().filter(|corner| corner.line.is_some()).map(|corner| &corner.plane.0);
        size = axes.fold(size, |size, [c, a, b]| size.max(&(c.abs() / a.abs().max(&b.abs()))));
    }
    let exponent = decimal_exponent(&(rational(&size.high)? * 4)) + 1;
    Ok(Decimal::significant(&power_of_ten(exponent), 1, Rounding::Nearest))
}

/// The outer polygons of the gains that stabilize all the plants, with their cells and the lines.
pub(crate) fn outer_polygons<'a, R: Real>(
    plants: &[Arrangement<R>],
    asked: Option<&Decimal>,
    work: &mut Work,
) -> Checked<(SetProof, Vec<Case<R>>, Field<'a, R>)> {
    let mut field = field_of(plants, None, work);
    let (mut steps, mut open) = cells(&field, work)?;
    let unbounded = open.iter().any(|case| !case.cell.is_bounded());
    let mut gains = open.iter().flat_map(|case| &case.cell.corners).flat_map(|corner| &corner.point);
    let window = match asked {
        _ if unbounded && plants.iter().any(|plant| !plant.family.delay().is_zero()) => {
            return Err(Failure::Tail);
        }
        Some(window) => {
            gains.any(|gain| unbounded || !gain.abs().is_below(&work.decimal(window))).then(|| window.clone())
        }
        None => unbounded.then(|| default_window(&open, &plants[0], work)).transpose()?,
    };
    if window.is_some() {
        field = field_of(plants, window.as_ref(), work);
        (steps, open) = cells(&field, work)?;
    }
    let mut polygons = Vec::new();
    for step in &mut steps {
        if let Step::Inside(index, supports) = step {
            let (polygon, premises) = outer(&field, &open[*index], MARGIN, work)?;
            *supports = premises;
            polygons.push(polygon);
        }
    }
    Ok((SetProof { cases: steps, outer: polygons, window, ..SetProof::default() }, open, field))
}

/// The part of a cell in which each gain is of the plant's own size, or of that of the cell's true corners.
/// The window is one size for two gains of different units, so its corners say nothing.
fn near_part<R: Real>(cell: &Cell<R>, field: &Field<R>, family: &Family, work: &Work) -> Cell<R> {
    let is_true = |corner: &Corner<R>| corner.line.is_some_and(|line| line + 4 < field.lines.len());
    if field.window.is_none() || cell.corners.iter().all(is_true) {
        return cell.clone();
    }
    let mut sizes = natural_sizes::<R>(family, work);
    for (before, corner) in cell.corners.iter().zip(cell.corners.iter().cycle().skip(1)) {
        if is_true(before) && is_true(corner) {
            sizes = sizes.iter().zip(&corner.point).map(|(size, gain)| size.max(&gain.abs())).collect();
        }
    }
    let within_reach = |octaves: i32| {
        let reach = [0, 1].map(|axis| Interval::point(&sizes[axis].high.scaled(octaves)));
        Cell::boxed(&reach).corners.iter().fold(cell.clone(), |part, side| part.clipped(&side.plane, None))
    };
    // The first box that meets the cell may only graze it.
    let first = (0..60).find(|octaves| !within_reach(*octaves).is_empty());
    first.map_or_else(|| cell.clone(), |octaves| within_reach(octaves + 1))
}

/// Short decimals well inside the largest of some cells.
pub(crate) fn recommended<R: Real>(
    open: &[Case<R>],
    inner: &[Polygon],
    field: &Field<R>,
    family: &Family,
    work: &Work,
) -> Checked<Option<Vec<Decimal>>> {
    let largest = inner.iter().zip(open).max_by_key(|(polygon, _)| area(polygon));
    largest.map(|(_, case)| well_inside(&near_part(&case.cell, field, family, work))).transpose()
}

fn well_inside<R: Real>(cell: &Cell<R>) -> Checked<Vec<Decimal>> {
    let centre = deepest(cell);
    let slack = cell.slack(&centre, 0.1);
    (0..2)
        .map(|axis| {
            within(
                &centre[axis],
                &slack[axis].min(
                    &(centre[axis].abs() * Interval::exactly(1e-4))
                        .max(&(&slack[axis] * Interval::exactly(1e-3))),
                ),
            )
        })
        .collect()
}

/// The polygons, and gains to recommend if there are any.
pub(crate) fn polygons<R: Real>(
    plant: &Arrangement<R>,
    window: Option<&Decimal>,
    work: &mut Work,
) -> Checked<(SetProof, Option<Vec<Decimal>>)> {
    let (mut proof, open, field) = outer_polygons(std::slice::from_ref(plant), window, work)?;
    for case in &open {
        let polygon = inner(&field, case, MARGIN)?;
        plant.stable_inside(&enclosed(&polygon, work), work)?;
        proof.inner.push(polygon);
    }
    let recommended = recommended(&open, &proof.inner, &field, &plant.family, work)?;
    Ok((proof, recommended))
}
