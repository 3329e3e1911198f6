//! Inner and outer polygons in the (ki, kd) plane.

use rug::Rational;

use super::set::SetProof;
use crate::trusted::algebra::{Decimal, Rounding};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::sets::{Arrangement, Field, HARD, Line, Polygon, area, convex, enclosed};
use crate::trusted::kernel::{Checked, Span, Value, Work, require};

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

fn inequality<R: Real>(line: &Line<R>, holds: Vec<bool>, work: &Work) -> Option<Inequality> {
    let gain = if line.frequency.is_some() { 1 } else { 2 };
    let exact = line.exact.as_ref().and_then(|parts| (-&parts[0]).over(parts.get(gain)?));
    Some(Inequality {
        frequency: line.frequency.as_ref().map(Value::within),
        above: line.holds.0[gain].sign()? > 0,
        bound: exact.map_or_else(
            || Value::within(&(-&line.holds.0[0] / &line.holds.0[gain])),
            |bound| Value::exactly(&bound, work),
        ),
        weight: (line.weight != HARD).then_some(line.weight),
        holds,
    })
}

/// Proves that the outer polygons hold all gains that stabilize every plant, and that their area
/// exceeds that of the inner ones by at most `gap` of it.
pub(crate) fn enclosing<R: Real>(
    plants: &[Arrangement<R>],
    proof: &SetProof,
    gap: Rational,
    work: &mut Work,
) -> Checked<()> {
    proof.inner.iter().chain(&proof.outer).try_for_each(|polygon| convex(polygon, work))?;
    let mut field = Field::new();
    plants.iter().for_each(|plant| field.add_plant(&plant.lines, plant.offset));
    if let Some(window) = &proof.window {
        require(*window.rational() > 0, "the window is empty")?;
        let is_inside = |gain: &Decimal| gain.rational().clone().abs() <= *window.rational();
        require(
            proof.inner.iter().flatten().flatten().all(is_inside),
            "an inner polygon reaches beyond the window",
        )?;
        field.add_window(window, work);
    }
    field.covered(&proof.cases, &proof.outer, work)?;
    let [inner, outer] = [&proof.inner, &proof.outer]
        .map(|polygons| polygons.iter().map(|polygon| area(polygon)).sum::<Rational>());
    require(proof.inner.len() == proof.outer.len(), "the inner and outer polygons do not pair up")?;
    require(outer - &inner <= inner * gap, "the areas of the inner and outer polygons are too far apart")
}

pub(crate) fn region<R: Real>(plant: Arrangement<R>, proof: &SetProof, work: &mut Work) -> Checked<Region> {
    let mut cells: Vec<Vec<i32>> = Vec::new();
    for polygon in &proof.inner {
        let sides = plant.stable_inside(&enclosed(polygon, work), work)?;
        require(!cells.contains(&sides), "two inner polygons lie between the same lines")?;
        cells.push(sides);
    }
    enclosing(std::slice::from_ref(&plant), proof, Rational::from((1, 10_000)), work)?;
    let frequencies = plant.lines.iter().filter_map(|line| line.frequency.as_ref());
    let lines = plant.lines.iter().enumerate();
    Ok(Region {
        inner: proof.inner.clone(),
        outer: proof.outer.clone(),
        frequencies: frequencies
            .map(|frequency| Value::within(frequency).tight(work))
            .collect::<Checked<_>>()?,
        inequalities: lines
            .filter_map(|(k, line)| inequality(line, cells.iter().map(|sides| sides[k] > 0).collect(), work))
            .collect(),
        offset: Some(plant.offset),
        window: proof.window.clone(),
    })
}

/// The region when only kd = 0 can be stable: no area, and a segment around each interval of ki.
pub(crate) fn flat_region(intervals: &[Span]) -> Region {
    let end = |end: &rug::Float, rounding| {
        Some([Decimal::significant(&end.to_rational()?, 6, rounding), Decimal::default()])
    };
    let segment = |Span { from, to }: &Span| {
        Some(vec![end(&from.range.low, Rounding::Down)?, end(&to.range.high, Rounding::Up)?])
    };
    Region { outer: intervals.iter().filter_map(segment).collect(), ..Region::default() }
}
