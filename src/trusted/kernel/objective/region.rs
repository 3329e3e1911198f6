//! Inner and outer polygons in the (ki, kd) plane.

use rug::{Float, Rational};

use super::set_parts::Outline;
use crate::trusted::algebra::{Decimal, Rounding};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::sets::{Arrangement, Field, HARD, Line, Polygon, area, convex, enclosed};
use crate::trusted::kernel::{Checked, Span, Value, Work, require};

/// For a known plant, the outer area may exceed the inner by 10⁻⁴ of it.
const AREA_GAP: (i32, i32) = (1, 10_000);
/// The significant digits of the ends of a region without area, which are rounded outwards.
const FLAT_DIGITS: u32 = 6;

// The places of a half-plane's coefficients: it is where constant + a·ki + b·kd > 0.
const CONSTANT: usize = 0;
const KI: usize = 1;
const KD: usize = 2;

/// A line that holds where ki − frequency²·kd is above the bound, or below it.
/// Without a frequency it is kd itself that is bounded.
#[derive(Clone, Debug)]
pub(crate) struct Inequality {
    pub(crate) frequency: Option<Value>,
    pub(crate) above: bool,
    pub(crate) bound: Value,
    /// How many more roots are unstable where it fails: `None` for infinitely many.
    pub(crate) weight: Option<i64>,
    /// For each inner polygon, whether the inequality holds in it.
    pub(crate) holds: Vec<bool>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Region {
    pub(crate) inner: Vec<Polygon>,
    pub(crate) outer: Vec<Polygon>,
    pub(crate) frequencies: Vec<Value>,
    pub(crate) inequalities: Vec<Inequality>,
    /// The unstable roots if no inequality failed.
    pub(crate) offset: Option<i64>,
    /// The size of gains beyond which nothing is claimed.
    pub(crate) window: Option<Decimal>,
}

impl Region {
    /// The polygons of an outline that has been checked, without the lines that bound them.
    pub(super) fn of(outline: Outline) -> Self {
        Self {
            inner: outline.inner.to_vec(),
            outer: outline.outer.to_vec(),
            window: outline.window.cloned(),
            ..Self::default()
        }
    }
}

/// Proves that the outer polygons hold all gains that stabilize every plant, and that their area
/// exceeds that of the inner ones by at most `gap` of it.
///
/// Proof: docs/theory/sets.md#the-case-analysis.
pub(super) fn enclosing<R: Real>(
    plants: &[Arrangement<R>],
    outline: Outline,
    gap: Rational,
    work: &mut Work,
) -> Checked<()> {
    let Outline { inner, outer, cases, window } = outline;
    for polygon in inner.iter().chain(outer) {
        convex(polygon, work)?;
    }
    let mut field = Field::new();
    for plant in plants {
        field.add_plant(&plant.lines, plant.offset);
    }
    if let Some(window) = window {
        require(*window.rational() > 0, "the window is empty")?;
        let is_inside = |gain: &Decimal| gain.rational().clone().abs() <= *window.rational();
        require(
            inner.iter().flatten().flatten().all(is_inside),
            "an inner polygon reaches beyond the window",
        )?;
        field.add_window(window, work);
    }
    field.covered(cases, outer, work)?;

    require(inner.len() == outer.len(), "the inner and outer polygons do not pair up")?;
    let inner_area = total_area(inner);
    let excess = total_area(outer) - &inner_area;
    require(excess <= inner_area * gap, "the areas of the inner and outer polygons are too far apart")
}

fn total_area(polygons: &[Polygon]) -> Rational {
    polygons.iter().map(|polygon| area(polygon)).sum()
}

/// Proves that all gains in the inner polygons stabilize a known plant, and none outside the outer ones.
///
/// Proof: docs/theory/sets.md#inner-polygons.
pub(super) fn region<R: Real>(plant: Arrangement<R>, outline: Outline, work: &mut Work) -> Checked<Region> {
    // For each inner polygon, its side of each line. Polygons whose sides differ cannot overlap.
    let mut cells: Vec<Vec<i32>> = Vec::new();
    for polygon in outline.inner {
        let sides = plant.stable_inside(&enclosed(polygon, work), work)?;
        require(!cells.contains(&sides), "two inner polygons lie between the same lines")?;
        cells.push(sides);
    }
    enclosing(std::slice::from_ref(&plant), outline, Rational::from(AREA_GAP), work)?;

    let mut frequencies = Vec::new();
    let mut inequalities = Vec::new();
    for (index, line) in plant.lines.iter().enumerate() {
        if let Some(frequency) = &line.frequency {
            frequencies.push(Value::within(frequency).tight(work)?);
        }
        let holds = cells.iter().map(|sides| sides[index] > 0).collect();
        inequalities.extend(inequality(line, holds, work));
    }
    Ok(Region { frequencies, inequalities, offset: Some(plant.offset), ..Region::of(outline) })
}

/// A line solved for ki, or for kd if it has no frequency. There is none if that gain's sign is not known.
fn inequality<R: Real>(line: &Line<R>, holds: Vec<bool>, work: &Work) -> Option<Inequality> {
    let gain = if line.frequency.is_some() { KI } else { KD };
    let coefficients = &line.holds.0;
    let above = coefficients[gain].sign()? > 0;
    // bound = −constant / (the gain's coefficient)
    let exact = line.exact.as_ref().and_then(|exact| (-&exact[CONSTANT]).over(exact.get(gain)?));
    let bound = match exact {
        Some(bound) => Value::exactly(&bound, work),
        None => Value::within(&(-&coefficients[CONSTANT] / &coefficients[gain])),
    };
    let weight = if line.weight == HARD { None } else { Some(line.weight) };
    Some(Inequality { frequency: line.frequency.as_ref().map(Value::within), above, bound, weight, holds })
}

/// The region when only kd = 0 can be stable: no area, and a segment around each bounded interval of ki.
pub(super) fn flat_region(intervals: &[Span]) -> Region {
    let mut outer = Vec::new();
    for span in intervals {
        let from = on_ki_axis(&span.from.range.low, Rounding::Down);
        let to = on_ki_axis(&span.to.range.high, Rounding::Up);
        if let (Some(from), Some(to)) = (from, to) {
            outer.push(vec![from, to]);
        }
    }
    Region { outer, ..Region::default() }
}

/// The vertex (ki, 0), if ki is finite.
fn on_ki_axis(ki: &Float, rounding: Rounding) -> Option<[Decimal; 2]> {
    let ki = Decimal::significant(&ki.to_rational()?, FLAT_DIGITS, rounding);
    Some([ki, Decimal::default()])
}
