//! A case analysis over the sides of the lines, which shows that nothing stable is left out.

use serde::{Deserialize, Serialize};

use super::farkas::disjoint;
use super::lines::{HARD, HalfPlane, Line};
use super::polygon::{Polygon, edges, outside};
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::{Checked, Failure, Work, require};

/// Something known of the gains in the case at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Premise {
    /// They lie on the case's side of this line.
    Side(usize),
    /// The real part has opposite signs on these two lines, so between them its slope has a known sign.
    Slope(usize, usize),
}

/// A node of the case analysis. Nodes are listed root first, and the side that holds before the other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Step {
    Split(usize),
    /// The violated lines leave a root unstable.
    Unstable,
    /// These premises contradict each other.
    Empty(Vec<Premise>),
    /// The case lies in this outer polygon: for each edge, these premises contradict being beyond it.
    Inside(usize, Vec<Vec<Premise>>),
}

/// Derives the half-plane of [`Premise::Slope`] from two lines and the sign of the real part on the first.
pub(crate) type SlopeRule<'a, R> = Box<dyn Fn(&Line<R>, &Line<R>, i32) -> Option<HalfPlane<R>> + 'a>;

/// The lines of one plant or of several, with a lower bound on the unstable roots of each.
pub(crate) struct Field<'a, R> {
    pub(crate) lines: Vec<(usize, Line<R>)>,
    pub(crate) offsets: Vec<i64>,
    /// For each plant, where its lines move and slopes are of use.
    pub(crate) slopes: Vec<SlopeRule<'a, R>>,
    /// Nothing is claimed of gains beyond this size.
    pub(crate) window: Option<Decimal>,
}

impl<R: Real> Field<'_, R> {
    pub(crate) fn new() -> Self {
        Self { lines: Vec::new(), offsets: Vec::new(), slopes: Vec::new(), window: None }
    }

    pub(crate) fn add_plant(&mut self, lines: &[Line<R>], offset: i64) {
        self.lines.extend(lines.iter().map(|line| (self.offsets.len(), line.clone())));
        self.offsets.push(offset);
    }

    pub(crate) fn add_window(&mut self, window: &Decimal, work: &Work) {
        for (x, y) in [(1, 0), (-1, 0), (0, 1), (0, -1)] {
            self.lines
                .push((0, Line::exact([window.number(), Number::Whole(x), Number::Whole(y)], 1, HARD, work)));
        }
        self.window = Some(window.clone());
    }

    /// 1 for each line that holds in every case, and 0 for those that are yet to be split on.
    pub(crate) fn given_sides(&self) -> Vec<i32> {
        self.lines.iter().map(|(_, line)| i32::from(line.weight == HARD)).collect()
    }

    /// The half-plane that a premise puts the gains in, if it follows from the sides.
    pub(crate) fn premise(&self, premise: Premise, sides: &[i32]) -> Option<HalfPlane<R>> {
        let known = |index: usize| self.lines.get(index).filter(|_| sides[index] != 0);
        match premise {
            Premise::Side(index) => Some(known(index)?.1.holds.signed(sides[index])),
            Premise::Slope(low, high) => {
                let ((plant, first), (other_plant, second)) = (known(low)?, known(high)?);
                let sign = sides[low] * first.sign;
                let fits =
                    low < high && plant == other_plant && first.weight != HARD && second.weight != HARD;
                (fits && sign != sides[high] * second.sign)
                    .then(|| self.slopes.get(*plant)?(first, second, sign))?
            }
        }
    }

    /// Whether an edge lies on the window's border, with the window to its left.
    pub(crate) fn on_window(&self, from: &[Decimal; 2], to: &[Decimal; 2]) -> bool {
        let Some(window) = &self.window else { return false };
        let on = |axis: usize, sign: i32| {
            from[axis] == to[axis] && from[axis].number() == window.number() * Number::Whole(sign)
        };
        let (rises, runs) = (to[1].cmp(&from[1]) as i32, to[0].cmp(&from[0]) as i32);
        (rises != 0 && on(0, rises)) || (runs != 0 && on(1, -runs))
    }

    /// Proves that all gains that stabilize every plant lie in the convex polygons.
    pub(crate) fn covered(&self, steps: &[Step], polygons: &[Polygon], work: &mut Work) -> Checked<()> {
        let (mut sides, mut roots) = (self.given_sides(), self.offsets.clone());
        let (mut path, mut steps) = (Vec::new(), steps.iter());
        // Once for each edge, since exact vertices can be long and many cases can name one polygon.
        let beyond = |(from, to)| (!self.on_window(from, to)).then(|| outside::<R>(from, to, work));
        let polygons: Vec<Vec<_>> =
            polygons.iter().map(|polygon| edges(polygon).map(beyond).collect()).collect();
        let contradict =
            |premises: &[Premise], also: Option<HalfPlane<R>>, sides: &[i32], work: &mut Work| {
                work.spend(400)?;
                let planes: Option<Vec<_>> = premises
                    .iter()
                    .take(4)
                    .map(|premise| self.premise(*premise, sides))
                    .chain(also.map(Some))
                    .collect();
                disjoint(&planes.ok_or(Failure::Hypothesis("a premise does not follow from its case"))?)
            };
        loop {
            work.spend(10 + roots.len())?;
            match steps.next().ok_or(Failure::Hypothesis("the case analysis leaves a case out"))? {
                Step::Split(index) => {
                    require(
                        sides.get(*index) == Some(&0),
                        "a case is split on a line that is missing or decided",
                    )?;
                    sides[*index] = 1;
                    path.push(*index);
                    continue;
                }
                Step::Unstable => {
                    require(roots.iter().any(|roots| *roots > 0), "a case that is left out may be stable")?
                }
                Step::Empty(premises) => contradict(premises, None, &sides, work)?,
                Step::Inside(index, supports) => {
                    let polygon = polygons.get(*index).filter(|polygon| polygon.len() == supports.len());
                    let polygon = polygon
                        .ok_or(Failure::Hypothesis("an outer polygon or one of its vertices is missing"))?;
                    for (beyond, premises) in polygon.iter().zip(supports).filter(|edge| edge.0.is_some()) {
                        contradict(premises, beyond.clone(), &sides, work)?;
                    }
                }
            }
            // Go back to the last split whose violated side is still to do.
            loop {
                let Some(&index) = path.last() else {
                    return require(steps.next().is_none(), "the case analysis has steps to spare");
                };
                let (plant, line) = &self.lines[index];
                roots[*plant] += i64::from(sides[index]) * line.weight;
                sides[index] = if sides[index] > 0 { -1 } else { 0 };
                if sides[index] < 0 {
                    break;
                }
                path.pop();
            }
        }
    }
}
